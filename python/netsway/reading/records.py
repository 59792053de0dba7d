"""What parsing yields: records in named columns, or a labelled matrix."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints, gathered, plain
from netsway.errors import InputError
from netsway.reading.cells import Kind, NumberReader, is_blank, kind_of, text_of
from netsway.reading.log import Log

SAMPLE = 1000
"""How many rows are looked at to tell what a column holds."""

MOST_NODES = 2**31 - 2
"""The core numbers nodes in 31 bits."""

Attributes: TypeAlias = dict[str, dict[Any, Any]]
"""The attributes of nodes: first by the attribute's name, then by the node's label."""


class Coded(NamedTuple):
    """Cells as positions among the distinct values, so that a rule is applied once to each.

    The cells a, b, a are the values [a, b] with the codes [0, 1, 0].
    """

    values: Sequence[Any]  # may hold some that no row has any longer
    codes: Ints

    @classmethod
    def of(cls, cells: Sequence[Any] | np.ndarray[Any, Any]) -> "Coded":
        """Code the cells. NumPy's scalars among them become Python's."""
        if isinstance(cells, np.ndarray) and cells.dtype.kind == "i":
            codes, values = _core.intern_integers(cells.astype(np.int64, copy=False))
            return cls(values.tolist(), codes)
        if isinstance(cells, np.ndarray):
            distinct, inverse = np.unique(cells, return_inverse=True)
            return cls(distinct.tolist(), inverse.astype(np.int32))
        try:
            code_of = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
        except TypeError as error:
            raise InputError(f"Labels must be hashable, such as text ({error}).") from None
        codes = np.fromiter(map(code_of.__getitem__, cells), np.int32, len(cells))
        is_plain_already = set(map(type, code_of)) <= {str, int}
        if is_plain_already:
            return cls(list(code_of), codes)
        return cls(list(map(plain, code_of)), codes)

    def renamed(self, values: list[Any]) -> "Coded":
        """Return the cells with a new value in place of each old one. Equal ones get one code."""
        if values == self.values:
            return Coded(values, self.codes)
        distinct = Coded.of(values)
        return Coded(distinct.values, distinct.codes[self.codes])

    def expanded(self) -> list[Any]:
        """Return the value of each row."""
        return list(map(self.values.__getitem__, self.codes.tolist()))

    def present(self) -> list[Any]:
        """Return the values that some row has."""
        used = np.flatnonzero(np.bincount(self.codes, minlength=len(self.values)))
        return [self.values[code] for code in used.tolist()]


class Scanned(NamedTuple):
    """A column of amounts, of which the core's scanner has read the plain ones."""

    numbers: Floats  # NaN for each cell that it could not read, such as "1 234,5"
    rest: Coded  # those cells, in the order of their rows


Cells: TypeAlias = list[Any] | np.ndarray[Any, Any] | Coded | Scanned


class Column:
    """The cells under one heading. They are fetched only if some rule looks at them."""

    def __init__(
        self,
        name: Any,
        cells: Cells | Callable[[], Cells],
        *,
        aliases: Sequence[str] = (),
        separate: bool = False,
    ) -> None:
        self.name = name  # its position, if the table has no header
        self.aliases = aliases  # other names that `where`, `pool` and `by` may use
        self.separate = separate  # whether each value is a network of its own, as a relation is
        self.is_read = True  # False if the scanner passed over it
        self._fetch = cells

    @cached_property
    def cells(self) -> Cells:
        if callable(self._fetch):
            return self._fetch()
        return self._fetch

    @cached_property
    def coded(self) -> Coded:
        if isinstance(self.cells, Coded):
            return self.cells
        if isinstance(self.cells, Scanned):
            numbers, rest = self.cells
            cells = numbers.astype(object)
            cells[np.isnan(numbers)] = rest.expanded()
            return Coded.of(cells.tolist())
        return Coded.of(self.cells)

    @cached_property
    def sample(self) -> list[Any]:
        """Its first cells that are not blank."""
        cells = self.cells
        if isinstance(cells, np.ndarray):
            has_early_gap = cells.dtype.kind == "f" and np.isnan(cells[:SAMPLE]).any()
            if has_early_gap:
                cells = cells[~np.isnan(cells)]
            return list(cells[:SAMPLE].tolist())
        if isinstance(cells, list):
            filled = (cell for cell in cells if not is_blank(cell))
            return list(islice(filled, SAMPLE))
        values, codes = self.coded
        if len(values) <= SAMPLE:  # so few that it is cheap to skip blanks in the whole column
            is_blank_value = list(map(is_blank, values))
            if any(is_blank_value):
                codes = codes[~np.array(is_blank_value)[codes]]
        return [values[code] for code in codes[:SAMPLE].tolist() if not is_blank(values[code])]

    @cached_property
    def texts(self) -> set[str]:
        """The different cells in the sample, as text."""
        if all(type(cell) is str for cell in self.sample):
            return set(self.sample)
        return set(map(text_of, self.sample))

    @cached_property
    def kind(self) -> Kind:
        return kind_of(self.sample)

    def take(self, rows: Ints) -> "Column":
        """Return the column with only these rows. They are copied when they are first needed."""
        if not self.is_read:
            return self
        return self.with_cells(lambda: self._cells_at(rows))

    def _cells_at(self, rows: Ints) -> Cells:
        if isinstance(self.cells, np.ndarray):
            return self.cells[rows]
        if isinstance(self.cells, list):
            return list(map(self.cells.__getitem__, rows.tolist()))
        values, codes = self.coded
        if len(values) == 1:  # as the year of a yearly file; untouched zeros take no memory
            return Coded(values, np.zeros(len(rows), np.int32))
        return Coded(values, gathered(codes, rows))

    def left_out(self) -> "Column":
        """Return a stand-in for a column that the scanner skips. It keeps its name and sample."""
        column = self.with_cells(lambda: self.cells)
        column.is_read = False
        return column

    def with_cells(self, cells: Cells | Callable[[], Cells]) -> "Column":
        return Column(self.name, cells, aliases=self.aliases, separate=self.separate)


@dataclass
class Network:
    """Nodes, and edges as positions among them. A graph format such as GML declares these."""

    labels: Sequence[Any]
    tails: Ints
    heads: Ints
    attributes: Attributes = field(default_factory=dict)
    mutual: Bools | None = None  # which edges are undirected, if each says so itself
    ends: tuple[str, str] | None = None  # what the tails and heads were, in the input's terms
    implied: bool = False  # whether nodes exist only by being the ends of edges
    is_matrix: bool = False  # then 0 is no edge, and the weights have no name

    def take(self, rows: Ints) -> "Network":
        """Return the network with all its nodes, and only these edges."""
        network = replace(self, tails=self.tails[rows], heads=self.heads[rows])
        if self.mutual is not None:
            network.mutual = self.mutual[rows]
        return network


@dataclass
class Records:
    """Rows that will be edges. With a `network`, the columns are only their attributes."""

    columns: list[Column]
    size: int  # the number of rows
    network: Network | None = None
    directed: bool | None = None  # None if the input does not say
    named: bool = True  # whether the columns have headings
    from_file: bool = False  # a file has no types, so its label "7" may become the number 7
    delimiter: str = ""  # empty for a sheet or a frame
    lines: Ints | None = None  # the line of the file, or row of the sheet, that each came from
    counts: Ints | None = None  # how many rows each stands for, if the scanner added some up
    sifted: bool = False  # whether the scanner has applied `where` and `missing`

    def take(self, rows: Ints) -> "Records":
        columns = [column.take(rows) for column in self.columns]
        records = replace(self, columns=columns, size=len(rows))
        if self.network is not None:
            records.network = self.network.take(rows)
        if self.lines is not None:
            records.lines = self.lines[rows]
        if self.counts is not None:
            records.counts = self.counts[rows]
        return records

    def count(self, rows: Bools) -> int:
        """Return how many rows of the input the marked rows stand for."""
        if self.counts is None:
            return int(rows.sum())
        return int(self.counts[rows].sum())

    def place(self, row: int) -> str:
        """Return where a row is, such as "Line 7", for the start of a message."""
        if self.network is not None:
            source = self.network.labels[self.network.tails[row]]
            target = self.network.labels[self.network.heads[row]]
            return f"The edge {source!r} -> {target!r}"
        if self.lines is None:
            return "A row"
        if self.delimiter:
            return f"Line {self.lines[row]}"
        return f"Row {self.lines[row]}"


def attribute_records(
    network: Network, attributes: Sequence[Mapping[Any, Any]], directed: bool | None
) -> Records:
    """Return the records of a network whose edges each have a mapping of attributes."""

    def lazy_column(name: Any) -> Column:
        return Column(name, lambda: [record.get(name) for record in attributes])

    names = dict.fromkeys(chain.from_iterable(attributes))
    return Records(list(map(lazy_column, names)), len(attributes), network, directed)


def group_by_attribute(nodes: Iterable[tuple[Any, Mapping[str, Any]]]) -> Attributes:
    """Turn each node's attributes into each attribute's values by node."""
    attributes: Attributes = {}
    for node, values in nodes:
        for name, value in values.items():
            attributes.setdefault(name, {})[node] = value
    return attributes


@dataclass
class Matrix:
    """A matrix whose rows influence its columns. Their labels may differ, and include totals."""

    rows: list[Any]
    columns: list[Any]
    cells: Floats  # NaN where blank
    axes: Sequence[Any] = ()  # what the corner calls the rows, and perhaps the columns
    from_file: bool = False


Sieve: TypeAlias = tuple[int, Callable[[Sequence[Any]], Bools]]
"""The position of a column, and a function that tells which of its values to keep."""


def _no_amounts(*_: Any) -> Floats:
    """Stand in for the readers of amounts in a request that has no such columns."""
    return np.zeros(0)


@dataclass
class Request:
    """What the select stage wants of a long table, having seen its first rows.

    Columns are given by their positions. The scanner skips those that are not listed.
    """

    ends: tuple[int, ...]
    amounts: Sequence[int]  # the columns to read as numbers
    labels: Sequence[int]  # the other columns to keep
    sieves: Sequence[Sieve]
    read_amounts: Callable[[Column, NumberReader, Callable[[int], str]], Floats]
    read_leniently: Callable[[Column, str | None], Floats]  # for the rows that are turned away
    keys: Sequence[int] | None = None  # if given, rows alike in these and the ends are added up

    @classmethod
    def everything(cls, sample: Records) -> "Request":
        """Return the request for every cell as it stands."""
        return cls((), (), range(len(sample.columns)), (), _no_amounts, _no_amounts)


class LongTable(Protocol):
    """A list that is read piece by piece, so that only what is asked for stays in memory."""

    sample: Records  # its first rows

    @property
    def size(self) -> int:
        """The length of the input, in bytes."""

    def scan(self, request: Request, log: Log) -> Records:
        """Read the whole table, and return the rows and columns that are asked for."""


Content: TypeAlias = Records | Matrix | LongTable


@dataclass
class Part:
    """A file, a sheet, or one of several stacked matrices."""

    content: Content
    log: Log
    keys: dict[str, Any] = field(default_factory=dict)  # such as {"sheet": "2015"}


@dataclass
class NodeTable:
    """A table with one node to a row, or one node and period. A blank cell is None."""

    columns: dict[str, list[Any]]
    texts: dict[str, list[str]] | None = None  # for a file: the same cells, all still text
