"""The form in which rows pass through the select stage, once their ends are known."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints, gathered, sums_by
from netsway.reading import ledger
from netsway.reading.layouts import Layout
from netsway.reading.ledger import Reason
from netsway.reading.log import Log, merged
from netsway.reading.records import Attributes, Coded, Column

_ROW_ARRAYS = ("tails", "heads", "weights", "mutual", "counts", "flows", "seconds", "keys")


@dataclass
class Edges:
    """Edges as positions in `labels`, not yet checked or merged."""

    labels: Sequence[Any]
    tails: Ints
    heads: Ints
    log: Log
    weights: Floats | None = None
    mutual: Bools | None = None  # which are undirected, if each says so itself
    counts: Ints | None = None  # how many rows each stands for, if the scanner added some up
    flows: Ints | None = None  # a `Flow` for each, while tails are reporters and heads partners
    seconds: Floats | None = None  # the other side's figure for each; 0 if only one side reports
    keys: Ints | None = (
        None  # the graph that each belongs to, rising, while a panel is in one piece
    )
    layout: Layout = field(default_factory=Layout)
    has_ids: bool = False  # whether a column gives each row a name of its own
    dimensions: list[Column] = field(default_factory=list)  # such as year and good
    directed: bool | None = None  # None if the input does not say
    attributes: Attributes = field(default_factory=dict)
    ends: tuple[str, str] | None = None  # what the tails and heads were, in the input's terms
    implied: bool = False  # whether nodes exist only by being the ends of edges
    from_file: bool = False  # then labels such as "7" are text only for want of types
    from_table: bool = False  # a list or matrix, which may hold totals as a graph format does not
    reporters: set[Any] | None = None  # once the flows are settled
    has_partners: bool = False  # whether it is a table of reporters and partners
    suspects: dict[Any, str] = field(default_factory=dict)  # doubts that stand if a node stays
    aside: tuple["Edges", ...] = ()  # flows with nodes that were left out; they count as supply

    def take(self, rows: Any) -> "Edges":
        """By positions; or by a slice, if there are no dimensions."""
        arrays: dict[str, Any] = {
            name: gathered(array, rows)
            for name in _ROW_ARRAYS
            if (array := getattr(self, name)) is not None
        }
        return replace(self, **arrays, dimensions=[x.take(rows) for x in self.dimensions])

    def amount(self, rows: Bools | None = None) -> tuple[int, float]:
        """How many rows of the input these stand for, and their weight."""
        chosen = slice(None) if rows is None else np.flatnonzero(rows)
        count = len(self.tails[chosen]) if self.counts is None else int(self.counts[chosen].sum())
        return count, count if self.weights is None else finite_sum(self.weights[chosen])

    def enter(self) -> None:
        """Opens the account with all the rows that are here."""
        count, weight = self.amount()
        size = weight
        if self.weights is not None and not self.weights.min(initial=0) >= 0:
            size = finite_sum(abs(self.weights))
        ledger.enter(self.log.ledger, count, weight, size)

    def remove(self, rows: Bools, reason: Reason, text: str = "", **answer: Any) -> "Edges":
        """The one way to take rows out. Their ends stay, until `without_unmentioned`."""
        if not rows.any():
            return self
        self.log.remove(reason, *self.amount(rows), text, **answer)
        return self.take(np.flatnonzero(~rows))

    def without_unmentioned(self) -> "Edges":
        """Where nodes are only the ends of edges: just those, in order of first mention."""
        if not self.implied:
            return self
        order = _core.mentioned_nodes(len(self.labels), self.tails, self.heads)
        if np.array_equal(order, np.arange(len(self.labels))):
            return self
        moved = np.zeros(len(self.labels), np.int32)
        moved[order] = np.arange(len(order))
        labels = list(map(self.labels.__getitem__, order.tolist()))
        return replace(self, labels=labels, tails=moved[self.tails], heads=moved[self.heads])

    def with_nodes(self, labels: Sequence[Any]) -> "Edges":
        """In the order of `labels`, which must hold the ends of all edges."""
        index = {label: i for i, label in enumerate(labels)}
        moved = np.array([index.get(label, -1) for label in self.labels], np.int32)
        edges = replace(self, labels=labels, tails=moved[self.tails], heads=moved[self.heads])
        if -1 not in moved:
            return edges
        edges.attributes = {
            name: {label: value for label, value in values.items() if label in index}
            for name, values in self.attributes.items()
        }
        return edges

    def without_nodes(
        self, gone: Collection[Any], real: Collection[Any], reason: Reason, text: str
    ) -> "Edges":
        """The flows of those that are `real`, and not sums of other nodes, are set aside."""
        rows = self.touching([label in gone for label in self.labels])
        self.log.remove(reason, *self.amount(rows), text)
        kept = self.take(np.flatnonzero(~rows))
        kept = kept.with_nodes([label for label in self.labels if label not in gone])
        return replace(kept, aside=(*self.aside, self.flows_of(real, gone)))

    def flows_of(self, real: Collection[Any], gone: Collection[Any]) -> "Edges":
        is_sum = [label in gone and label not in real for label in self.labels]
        rows = self.touching([label in real for label in self.labels]) & ~self.touching(is_sum)
        return replace(self, dimensions=[], aside=()).take(np.flatnonzero(rows))

    def renamed(self, name_of: Callable[[Any], Any]) -> "Edges":
        """Labels that get one name become one node."""
        labels, moved = Coded.of(list(map(name_of, self.labels)))
        attributes = {
            name: {name_of(label): value for label, value in values.items()}
            for name, values in self.attributes.items()
        }
        if len(labels) == len(self.labels):
            return replace(self, labels=labels, attributes=attributes)
        tails, heads = moved[self.tails], moved[self.heads]
        return replace(self, labels=labels, tails=tails, heads=heads, attributes=attributes)

    def touching(self, nodes: Sequence[bool]) -> Bools:
        """Which edges have an end among the nodes marked."""
        marked = np.array(nodes, bool)
        return np.asarray(marked[self.tails] | marked[self.heads])

    def sizes(self) -> Floats:
        """Each node's weight, in and out."""
        weights = np.ones(len(self.tails)) if self.weights is None else np.nan_to_num(self.weights)
        with np.errstate(all="ignore"):
            n = len(self.labels)
            return sums_by(self.tails, weights, n) + sums_by(self.heads, weights, n)

    def first_rows(self, *also: Ints) -> Ints:
        """For each row, the first that has its graph, its ends, and its code in each of `also`."""
        tails, heads = self.tails, self.heads
        if self.directed is False:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        starts = self.starts()
        first = _core.first_of_pair(starts, tails, heads)
        for codes in also:
            first = _core.first_of_pair(starts, first, codes)
        return first

    def starts(self) -> Ints:
        """Where the rows of each graph begin, and where the last end."""
        if self.keys is None or not len(self.keys):
            return np.array([0, len(self.tails)])
        return np.searchsorted(self.keys, np.arange(self.keys[-1] + 2, dtype=self.keys.dtype))

    def name(self, edge: int) -> str:
        return f"{self.labels[self.tails[edge]]!r} -> {self.labels[self.heads[edge]]!r}"


def finite_sum(values: Floats) -> float:
    """A blank is NaN, and counts 0. What is infinite is refused later."""
    with np.errstate(all="ignore"):
        total = float(values.sum())
        if not math.isfinite(total):
            total = float(values[np.isfinite(values)].sum())
    return total if math.isfinite(total) else 0.0


def joined(pieces: dict[Any, Edges]) -> Edges:
    """The edges of several sheets, files or matrices, by their names, as one list."""
    first, *others = pieces.values()
    if not others:
        return first
    labels = list(dict.fromkeys(label for piece in pieces.values() for label in piece.labels))
    parts = [piece.with_nodes(labels) for piece in pieces.values()]
    blanks = {
        "weights": 1.0,
        "counts": 1,
        "flows": 0,
        "seconds": 0.0,
    }  # for a part that has no such array
    arrays: dict[str, Any] = {}
    for name in _ROW_ARRAYS:
        own = [getattr(part, name) for part in parts]
        if any(array is not None for array in own):
            defaults = (np.full(len(x.tails), blanks.get(name, x.directed is False)) for x in parts)
            arrays[name] = np.concatenate(
                [y if x is None else x for x, y in zip(own, defaults, strict=True)]
            )
    directions = {part.directed for part in parts}
    if len(directions) > 1 and "mutual" not in arrays:
        arrays["mutual"] = np.repeat(
            [x.directed is False for x in parts], [len(x.tails) for x in parts]
        )
    attributes: Attributes = {}
    for part in parts:
        for name, values in part.attributes.items():
            attributes.setdefault(name, {}).update(values)
    by_name = {column.name: column for part in reversed(parts) for column in part.dimensions}
    return replace(
        parts[0],
        **arrays,
        log=merged({name: piece.log for name, piece in pieces.items()}),
        dimensions=[
            column.with_cells(_joined_cells(parts, name)) for name, column in by_name.items()
        ],
        attributes=attributes,
        implied=all(part.implied for part in parts),
        suspects={label: text for part in parts for label, text in part.suspects.items()},
    )


def _joined_cells(parts: list[Edges], name: Any) -> Coded:
    values: list[Any] = []
    codes = []
    for part in parts:
        absent = Coded([""], np.zeros(len(part.tails), np.int32))
        own = next((column.coded for column in part.dimensions if column.name == name), absent)
        codes.append(own.codes + len(values))
        values += own.values
    distinct = Coded.of(values)
    return Coded(distinct.values, distinct.codes[np.concatenate(codes)])
