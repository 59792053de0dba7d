"""The form in which rows pass through the select stage, once their ends are known."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints, gathered, sums_by
from netsway.reading import ledger
from netsway.reading.layouts import Layout
from netsway.reading.ledger import Reason
from netsway.reading.log import Log, merge_logs
from netsway.reading.records import Attributes, Coded, Column

NO_NODE = -1
"""In place of a node's position: an end that is blank, or a node that has gone."""

# The fields of `Edges` that are None, or an array with an item for each row.
_ROW_ARRAYS = ("tails", "heads", "weights", "mutual", "counts", "flows", "seconds", "keys")
# What each row gets when its piece lacks an array that another piece has.
_ROW_DEFAULTS = {"weights": 1.0, "counts": 1, "flows": 0, "seconds": 0.0}


@dataclass
class Edges:
    """Edges as positions in `labels`, not yet checked or merged. Each runs from tail to head."""

    labels: Sequence[Any]
    tails: Ints
    heads: Ints
    log: Log
    weights: Floats | None = None
    mutual: Bools | None = None  # which are undirected, if each says so itself
    counts: Ints | None = None  # how many rows each stands for, if the scanner added some up
    flows: Ints | None = None  # a `Flow` for each, while tails are reporters and heads partners
    seconds: Floats | None = None  # the other side's figure for each; 0 if only one side reports
    keys: Ints | None = None  # each row's graph, in rising order, until a panel is split
    layout: Layout = field(default_factory=Layout)
    has_ids: bool = False  # whether a column gives each row a name of its own
    dimensions: list[Column] = field(default_factory=list)  # such as year and good
    directed: bool | None = None  # None if the input does not say
    attributes: Attributes = field(default_factory=dict)
    ends: tuple[str, str] | None = None  # what the tails and heads were, in the input's terms
    implied: bool = False  # whether nodes exist only by being the ends of edges
    from_file: bool = False  # a file has no types, so its label "7" may become the number 7
    from_table: bool = False  # a list or matrix, which may hold totals as a graph format does not
    reporters: set[Any] | None = None  # the labels that report, once the flows are settled
    has_partners: bool = False  # whether it is a table of reporters and partners
    # For each node that may be a total, the warning to give if it is still there at the end.
    suspects: dict[Any, str] = field(default_factory=dict)
    aside: tuple["Edges", ...] = ()  # flows with nodes that were left out; they count as supply

    def take(self, rows: Any) -> "Edges":
        """Return only these rows. `rows` holds positions; with no dimensions it may be a slice."""
        arrays: dict[str, Any] = {}
        for name in _ROW_ARRAYS:
            array = getattr(self, name)
            if array is not None:
                arrays[name] = gathered(array, rows)
        dimensions = [column.take(rows) for column in self.dimensions]
        return replace(self, **arrays, dimensions=dimensions)

    def rows_and_weight(self, rows: Bools | None = None) -> tuple[int, float]:
        """Return how many input rows the marked rows, or all, stand for; and their weight."""
        chosen = slice(None) if rows is None else np.flatnonzero(rows)
        count = len(self.tails[chosen])
        if self.counts is not None:
            count = int(self.counts[chosen].sum())
        if self.weights is None:
            return count, count
        return count, finite_sum(self.weights[chosen])

    def enter_in_ledger(self) -> None:
        """Count all the rows as having come in."""
        count, weight = self.rows_and_weight()
        unsigned_weight = weight
        # A blank makes the minimum NaN, which fails the test and may hide a negative weight.
        if self.weights is not None and not self.weights.min(initial=0) >= 0:
            unsigned_weight = finite_sum(abs(self.weights))
        ledger.enter(self.log.ledger, count, weight, unsigned_weight)

    def remove(self, rows: Bools, reason: Reason, text: str = "", **answer: Any) -> "Edges":
        """Book the marked rows, and return the others. The labels all stay."""
        if not rows.any():
            return self
        self.log.remove(reason, *self.rows_and_weight(rows), text, **answer)
        return self.take(np.flatnonzero(~rows))

    def without_unmentioned(self) -> "Edges":
        """Keep only the labels that some row has, in the order in which they first appear.

        An input that declares its nodes keeps them all.
        """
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
        """Return the same edges among these nodes, which must include the ends of all rows."""
        index = {label: position for position, label in enumerate(labels)}
        moved = np.array([index.get(label, NO_NODE) for label in self.labels], np.int32)
        edges = replace(self, labels=labels, tails=moved[self.tails], heads=moved[self.heads])
        if NO_NODE not in moved:
            return edges
        edges.attributes = {}
        for name, values in self.attributes.items():
            edges.attributes[name] = {node: values[node] for node in values if node in index}
        return edges

    def without_nodes(
        self, gone: Collection[Any], real: Collection[Any], reason: Reason, text: str
    ) -> "Edges":
        """Leave out the nodes `gone`, and book their rows.

        `real` are those of them that are not sums of other nodes. Their flows are set aside.
        """
        rows = self.touching([label in gone for label in self.labels])
        self.log.remove(reason, *self.rows_and_weight(rows), text)
        kept = self.take(np.flatnonzero(~rows))
        kept = kept.with_nodes([label for label in self.labels if label not in gone])
        return replace(kept, aside=(*self.aside, self._real_flows(real, gone)))

    def _real_flows(self, real: Collection[Any], gone: Collection[Any]) -> "Edges":
        """Return the rows of the `real` nodes, except those whose other end is a sum that goes."""
        is_real = [label in real for label in self.labels]
        is_sum = [label in gone and label not in real for label in self.labels]
        rows = self.touching(is_real) & ~self.touching(is_sum)
        return replace(self, dimensions=[], aside=()).take(np.flatnonzero(rows))

    def renamed(self, name_of: Callable[[Any], Any]) -> "Edges":
        """Give each label a new name. Labels that get one name become one node."""
        labels, moved = Coded.of(list(map(name_of, self.labels)))
        attributes = {}
        for name, values in self.attributes.items():
            attributes[name] = {name_of(label): value for label, value in values.items()}
        edges = replace(self, labels=labels, attributes=attributes)
        if len(labels) < len(self.labels):
            edges.tails = moved[self.tails]
            edges.heads = moved[self.heads]
        return edges

    def touching(self, is_marked: Sequence[bool]) -> Bools:
        """Tell for each row whether one of its ends is a marked node."""
        marked = np.array(is_marked, bool)
        return np.asarray(marked[self.tails] | marked[self.heads])

    def weights_or_ones(self) -> Floats:
        if self.weights is None:
            return np.ones(len(self.tails))
        return self.weights

    def heaviest_nodes_first(self) -> list[int]:
        """Return the positions of the nodes, sorted by their weight in and out."""
        weights = np.nan_to_num(self.weights_or_ones())
        n = len(self.labels)
        with np.errstate(all="ignore"):  # weights that are not finite are refused later
            strengths = sums_by(self.tails, weights, n) + sums_by(self.heads, weights, n)
        return list(np.argsort(-strengths, kind="stable").tolist())

    def first_rows(self, *also: Ints) -> Ints:
        """Return for each row the first row with its graph, its ends, and its code in each `also`.

        That position serves as the number of the row's group: a-b, c-d, a-b give 0, 1, 0.
        """
        tails, heads = self.tails, self.heads
        if self.directed is False:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        starts = self.graph_starts()
        first = _core.first_of_pair(starts, tails, heads)
        for codes in also:
            first = _core.first_of_pair(starts, first, codes)
        return first

    def graph_starts(self) -> Ints:
        """Return the first row of each graph, followed by the number of rows."""
        if self.keys is None or not len(self.keys):
            return np.array([0, len(self.tails)])
        graph_count = self.keys[-1] + 1
        return np.searchsorted(self.keys, np.arange(graph_count + 1, dtype=self.keys.dtype))

    def describe(self, row: int) -> str:
        """Return a row as `'a' -> 'b'`, for a message."""
        return f"{self.labels[self.tails[row]]!r} -> {self.labels[self.heads[row]]!r}"


def finite_sum(values: Floats) -> float:
    """Add up the finite values. NaN is a blank, and an infinite weight or sum is refused later."""
    with np.errstate(all="ignore"):
        total = float(values.sum())
        if not math.isfinite(total):
            total = float(values[np.isfinite(values)].sum())
    return total if math.isfinite(total) else 0.0


def join_edges(pieces: dict[Any, Edges]) -> Edges:
    """Make one list of the edges of several sheets, files or matrices, given by their names."""
    if len(pieces) == 1:
        return next(iter(pieces.values()))
    labels = list(dict.fromkeys(chain.from_iterable(piece.labels for piece in pieces.values())))
    parts = [piece.with_nodes(labels) for piece in pieces.values()]
    attributes: Attributes = {}
    suspects: dict[Any, str] = {}
    for part in parts:
        suspects |= part.suspects
        for name, values in part.attributes.items():
            attributes.setdefault(name, {}).update(values)
    return replace(
        parts[0],
        **_join_row_arrays(parts),
        log=merge_logs({name: piece.log for name, piece in pieces.items()}),
        dimensions=_join_dimensions(parts),
        attributes=attributes,
        implied=all(part.implied for part in parts),
        suspects=suspects,
    )


def _join_row_arrays(parts: list[Edges]) -> dict[str, Any]:
    """Concatenate each of the arrays that some part has."""
    names: set[str] = set()
    for part in parts:
        names.update(name for name in _ROW_ARRAYS if getattr(part, name) is not None)
    if len({part.directed for part in parts}) > 1:  # then each row must say whether it is directed
        names.add("mutual")
    return {name: np.concatenate([_row_array(part, name) for part in parts]) for name in names}


def _row_array(edges: Edges, name: str) -> Any:
    """Return one of the `_ROW_ARRAYS`, made of its default if these edges lack it."""
    array = getattr(edges, name)
    if array is not None:
        return array
    if name in _ROW_DEFAULTS:
        return np.full(len(edges.tails), _ROW_DEFAULTS[name])
    is_undirected = edges.directed is False
    return np.full(len(edges.tails), is_undirected)


def _join_dimensions(parts: list[Edges]) -> list[Column]:
    """Return a column for each dimension of any part, with the aliases that it has in the first."""
    by_name: dict[Any, Column] = {}
    for part in reversed(parts):
        by_name |= {column.name: column for column in part.dimensions}
    return [column.with_cells(_join_cells(parts, name)) for name, column in by_name.items()]


def _join_cells(parts: list[Edges], name: Any) -> Coded:
    values: list[Any] = []
    codes = []
    for part in parts:
        cells = _cells_or_blanks(part, name)
        codes.append(cells.codes + len(values))
        values += cells.values
    distinct = Coded.of(values)
    return Coded(distinct.values, distinct.codes[np.concatenate(codes)])


def _cells_or_blanks(edges: Edges, dimension: Any) -> Coded:
    for column in edges.dimensions:
        if column.name == dimension:
            return column.coded
    return Coded([""], np.zeros(len(edges.tails), np.int32))
