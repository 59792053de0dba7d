"""Node labels and their positions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import compress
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
        """Leave the cached index out of a pickle."""
        return Labels, (self.all, self.provenance)

    @cached_property
    def index(self) -> dict[Node, int]:
        return {label: i for i, label in enumerate(self.all)}

    def holds(self, label: object) -> bool:
        """Whether it is one of the labels. A list or another unhashable value is not."""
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
        """The positions of the nodes that an argument names, without repeats.

        It may be one label, several, a mask, a mapping or a pandas Series. `None` means all.
        """
        if labels is None:
            return np.arange(len(self))
        is_single = isinstance(labels, str | bytes) or not isinstance(labels, Iterable)
        if is_single or (isinstance(labels, Hashable) and self.holds(labels)):
            labels = [labels]
        labels = self._extract_labels(labels, argument)
        distinct = dict.fromkeys(self.position(label, argument) for label in labels)
        return np.fromiter(distinct, np.int64, len(distinct))

    def _extract_labels(self, collection: Any, argument: str) -> Iterable[Node]:
        """The labels that a collection names. In a mask or a Series they may not be its values."""
        if hasattr(collection, "columns"):
            raise InputError(f"{argument} takes labels, not a frame; pass its index or one column.")
        if isinstance(collection, Mapping):
            keys = list(collection)
            values = list(collection.values())
            return _apply_mask(values, keys, argument) if _is_mask(values) else keys
        values = list(collection)
        if hasattr(collection, "iloc"):
            return self._labels_in_series(collection, values, argument)
        if _is_mask(values) and not any(isinstance(label, bool) for label in self.all):
            return _apply_mask(values, self.all, argument)
        return values

    def _labels_in_series(self, series: Any, values: list[Any], argument: str) -> list[Node]:
        """A Series' labels: its values (`frame["country"]`) or its index (`x.nlargest(2)`)."""
        keys = list(series.keys())
        if _is_mask(values):
            return _apply_mask(values, keys, argument)
        has_row_numbers = keys == list(range(len(keys))) and series.index.name is None
        is_numeric = series.dtype.kind in "iuf"
        if has_row_numbers or not is_numeric or not all(map(self.holds, keys)):
            return values
        is_scores = series.dtype.kind == "f" or series.index.name == "node"
        if is_scores or not all(map(self.holds, values)):
            return keys
        warn(
            f"{argument} is a Series whose values and index could both be nodes. Its values were "
            "taken; pass its .index or its .tolist() to say which."
        )
        return values

    def take(self, positions: Ints) -> "Labels":
        return Labels((self.all[i] for i in positions.tolist()), self.provenance)


def _is_mask(values: list[Any]) -> bool:
    return len(values) > 0 and all(isinstance(value, bool | np.bool_) for value in values)


def _apply_mask(mask: list[Any], labels: Sequence[Node], argument: str) -> list[Node]:
    if len(mask) != len(labels):
        raise InputError(f"{argument} is a mask of {len(mask):,} for {len(labels):,} nodes.")
    return list(compress(labels, mask))


class Labelled(Protocol):
    @property
    def _labels(self) -> Labels: ...


def labels_of(owner: Labelled) -> Labels:
    """The labels of a graph, of scores or of a table. Users have the plain tuples."""
    return owner._labels
