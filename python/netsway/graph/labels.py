"""Node labels and their positions."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from netsway.arrays import Ints
from netsway.errors import InputError, suggestion

Node: TypeAlias = Any
"""Any hashable label."""


class Labels:
    """Distinct labels in order. A graph and its results share one, and so its index."""

    def __init__(self, labels: Iterable[Node]) -> None:
        self.all = tuple(labels)

    def __len__(self) -> int:
        return len(self.all)

    def __reduce__(self) -> tuple[type["Labels"], tuple[tuple[Node, ...]]]:
        return Labels, (self.all,)

    @cached_property
    def index(self) -> dict[Node, int]:
        return {label: i for i, label in enumerate(self.all)}

    def holds(self, label: object) -> bool:
        try:
            return label in self.index
        except TypeError:
            return False

    def position(self, label: Node, argument: str) -> int:
        if not self.holds(label):
            raise InputError(
                f"{argument}: the graph has no node {label!r}.{suggestion(label, self.all)}"
            )
        return self.index[label]

    def positions(self, labels: Any, argument: str) -> Ints:
        """Of a collection of labels, or of a single one, without repeats. `None` means all."""
        if labels is None:
            return np.arange(len(self))
        single = isinstance(labels, str | bytes) or not isinstance(labels, Iterable)
        if single or (isinstance(labels, Hashable) and self.holds(labels)):
            labels = [labels]
        found = dict.fromkeys(self.position(label, argument) for label in labels)
        return np.fromiter(found, np.int64, len(found))

    def take(self, positions: Ints) -> "Labels":
        return Labels(self.all[i] for i in positions.tolist())


def plain(label: Node) -> Node:
    """Turn a NumPy scalar into the Python value that it equals."""
    return label.item() if isinstance(label, np.number | np.str_) else label
