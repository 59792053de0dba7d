"""Node labels and their positions."""

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, Protocol, TypeAlias

import numpy as np

from netsway.base.arrays import Ints
from netsway.base.doubts import warn
from netsway.base.messages import suggestion
from netsway.errors import InputError
from netsway.reading.provenance import Provenance

Node: TypeAlias = Any
"""Any hashable label."""


class Labels:
    """Distinct labels in order. A graph and its results share one, and so its index."""

    provenance: Provenance | None = None  # how the graph was read, which its results thus carry

    def __init__(self, labels: Iterable[Node], provenance: Provenance | None = None) -> None:
        self.all = tuple(labels)
        self.provenance = provenance

    def __len__(self) -> int:
        return len(self.all)

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.all, self.provenance)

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
        labels = self._meant(labels, argument)
        found = dict.fromkeys(self.position(label, argument) for label in labels)
        return np.fromiter(found, np.int64, len(found))

    def _meant(self, given: Any, argument: str) -> Iterable[Node]:
        """The labels in a mask or a pandas Series. Going through either would yield its values."""
        if hasattr(given, "columns"):
            raise InputError(f"{argument} takes labels, not a frame; pass its index or one column.")
        is_series = hasattr(given, "iloc")
        labelled = is_series or isinstance(given, Mapping)
        values = list(given.values() if isinstance(given, Mapping) else given)
        keys = list(given.keys()) if labelled else self.all
        if values and all(isinstance(value, bool | np.bool_) for value in values):
            if not labelled and any(isinstance(label, bool) for label in self.all):
                return values
            if len(values) != len(keys):
                raise InputError(
                    f"{argument} is a mask of {len(values):,} for {len(keys):,} nodes."
                )
            return [key for key, chosen in zip(keys, values, strict=True) if chosen]
        if not is_series:
            return keys if labelled else values
        is_numbered = keys == list(range(len(keys))) and given.index.name is None
        if not all(map(self.holds, keys)) or is_numbered or given.dtype.kind not in "iuf":
            return values
        if (
            given.dtype.kind == "f"
            or given.index.name == "node"
            or not all(map(self.holds, values))
        ):
            return keys  # scores, as from `degrees.nlargest(2)`
        warn(
            f"{argument} is a Series whose values and index could both be nodes. Its values were "
            "taken; pass its .index or its .tolist() to say which."
        )
        return values

    def take(self, positions: Ints) -> "Labels":
        return Labels((self.all[i] for i in positions.tolist()), self.provenance)


class Labelled(Protocol):
    @property
    def _labels(self) -> Labels: ...


def labels_of(owner: Labelled) -> Labels:
    """Of a graph, or of scores or a table. For the package only; users have the plain tuples."""
    return owner._labels
