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
from netsway.reading.cells import Kind, Numbers, is_blank, kind_of, text_of
from netsway.reading.log import Log

SAMPLE = 1000
"""How many rows are looked at to tell what a column holds."""

MOST_NODES = 2**31 - 2
"""The core numbers nodes in 31 bits."""

Attributes: TypeAlias = dict[str, dict[Any, Any]]
"""Of nodes: by name, then by label."""


class Coded(NamedTuple):
    """Cells as positions among the distinct values, so that a rule is applied once to each."""

    values: Sequence[Any]  # may hold some that no row has any longer
    codes: Ints

    @classmethod
    def of(cls, cells: Sequence[Any] | np.ndarray[Any, Any]) -> "Coded":
        if isinstance(cells, np.ndarray) and cells.dtype.kind == "i":
            codes, values = _core.intern_integers(cells.astype(np.int64, copy=False))
            return cls(values.tolist(), codes)
        if isinstance(cells, np.ndarray):
            distinct, inverse = np.unique(cells, return_inverse=True)
            return cls(distinct.tolist(), inverse.astype(np.int32))
        try:
            index = {cell: i for i, cell in enumerate(dict.fromkeys(cells))}
        except TypeError as error:
            raise InputError(f"Labels must be hashable, such as text ({error}).") from None
        codes = np.fromiter(map(index.__getitem__, cells), np.int32, len(cells))
        is_plain = set(map(type, index)) <= {str, int}
        return cls(list(index if is_plain else map(plain, index)), codes)

    def renamed(self, values: list[Any]) -> "Coded":
        """With other values in the same order, of which some may now be equal."""
        if values == self.values:
            return Coded(values, self.codes)
        distinct = Coded.of(values)
        return Coded(distinct.values, distinct.codes[self.codes])

    def expanded(self) -> list[Any]:
        return list(map(self.values.__getitem__, self.codes.tolist()))

    def present(self) -> list[Any]:
        """The values that some row has."""
        used = np.flatnonzero(np.bincount(self.codes, minlength=len(self.values)))
        return [self.values[code] for code in used.tolist()]


class Scanned(NamedTuple):
    """Amounts of which the core has read the plain ones. The others are NaN, and are in `rest`."""

    numbers: Floats
    rest: Coded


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
        self.separate = separate  # whether its values are different networks, as relations are
        self.is_read = True  # False if the scanner passed over it
        self._fetch = cells

    @cached_property
    def cells(self) -> Cells:
        return self._fetch() if callable(self._fetch) else self._fetch

    @cached_property
    def coded(self) -> Coded:
        if isinstance(self.cells, Coded):
            return self.cells
        if isinstance(self.cells, Scanned):
            numbers, rest = self.cells
            cells = numbers.astype(object)
            cells[np.isnan(numbers)] = [rest.values[code] for code in rest.codes.tolist()]
            return Coded.of(cells.tolist())
        return Coded.of(self.cells)

    @cached_property
    def sample(self) -> list[Any]:
        """Its first cells that are not blank."""
        cells = self.cells
        if isinstance(cells, np.ndarray):
            gaps = cells.dtype.kind == "f" and np.isnan(cells[:SAMPLE]).any()
            return list((cells[~np.isnan(cells)] if gaps else cells)[:SAMPLE].tolist())
        if isinstance(cells, list):
            return list(islice((cell for cell in cells if not is_blank(cell)), SAMPLE))
        values, codes = self.coded
        if len(values) <= SAMPLE and any(blank := list(map(is_blank, values))):
            codes = codes[~np.array(blank)[codes]]
        return [values[code] for code in codes[:SAMPLE].tolist() if not is_blank(values[code])]

    @cached_property
    def texts(self) -> set[str]:
        """The different cells in the sample."""
        is_text = all(type(cell) is str for cell in self.sample)
        return set(self.sample if is_text else map(text_of, self.sample))

    @cached_property
    def kind(self) -> Kind:
        return kind_of(self.sample)

    def take(self, rows: Ints) -> "Column":
        def taken() -> Cells:
            if isinstance(self.cells, np.ndarray):
                return self.cells[rows]
            if isinstance(self.cells, list):
                return list(map(self.cells.__getitem__, rows.tolist()))
            values, codes = self.coded
            if len(values) == 1:  # as the year of a yearly file; untouched zeros take no memory
                return Coded(values, np.zeros(len(rows), np.int32))
            return Coded(values, gathered(codes, rows))

        return self.with_cells(taken) if self.is_read else self

    def left_out(self) -> "Column":
        """It keeps its name and its sample, but has no rows."""
        column = self.with_cells(lambda: self.cells)
        column.is_read = False
        return column

    def with_cells(self, cells: Cells | Callable[[], Cells]) -> "Column":
        return Column(self.name, cells, aliases=self.aliases, separate=self.separate)


@dataclass
class Network:
    """The nodes and the ends of edges, where the input declares them and no guess is needed."""

    labels: Sequence[Any]
    tails: Ints
    heads: Ints
    attributes: Attributes = field(default_factory=dict)
    mutual: Bools | None = None  # which edges are undirected, if each says so itself
    ends: tuple[str, str] | None = None  # what the tails and heads were, in the input's terms
    implied: bool = False  # whether nodes exist only by being the ends of edges
    is_matrix: bool = False  # then 0 is no edge, and the weights have no name


@dataclass
class Records:
    """Rows that will be edges. With a `network`, the columns are only their attributes."""

    columns: list[Column]
    size: int
    network: Network | None = None
    directed: bool | None = None  # None if the input does not say
    named: bool = True  # whether the columns have headings
    from_file: bool = False  # then labels such as "7" are text only for want of types
    delimiter: str = ""  # none in a sheet or a frame
    lines: Ints | None = None  # where each row came from
    counts: Ints | None = None  # how many rows each stands for, if the scanner added some up
    sifted: bool = False  # whether the scanner has applied `where` and `missing`

    def take(self, rows: Ints) -> "Records":
        network = self.network
        if network is not None:
            mutual = None if network.mutual is None else network.mutual[rows]
            tails, heads = network.tails[rows], network.heads[rows]
            network = replace(network, tails=tails, heads=heads, mutual=mutual)
        return replace(
            self,
            columns=[column.take(rows) for column in self.columns],
            size=len(rows),
            network=network,
            lines=None if self.lines is None else self.lines[rows],
            counts=None if self.counts is None else self.counts[rows],
        )

    def count(self, rows: Bools) -> int:
        """How many rows of the input these stand for."""
        return int(rows.sum() if self.counts is None else self.counts[rows].sum())

    def place(self, row: int) -> str:
        if self.network is not None:
            labels, tails, heads = self.network.labels, self.network.tails, self.network.heads
            return f"The edge {labels[tails[row]]!r} -> {labels[heads[row]]!r}"
        if self.lines is None:
            return "A row"
        return f"{'Line' if self.delimiter else 'Row'} {self.lines[row]}"


def attribute_records(
    network: Network, attributes: Sequence[Mapping[Any, Any]], directed: bool | None
) -> Records:
    """For a network with a mapping of attributes on each edge."""

    def column(name: Any) -> Column:
        return Column(name, lambda: [record.get(name) for record in attributes])

    names = dict.fromkeys(chain.from_iterable(attributes))
    return Records(list(map(column, names)), len(attributes), network, directed)


def by_attribute(nodes: Iterable[tuple[Any, Mapping[str, Any]]]) -> Attributes:
    attributes: Attributes = {}
    for node, values in nodes:
        for name, value in values.items():
            attributes.setdefault(name, {})[node] = value
    return attributes


@dataclass
class Matrix:
    """Rows influence columns. The two may hold different labels, and totals are still there."""

    rows: list[Any]
    columns: list[Any]
    cells: Floats  # NaN where blank
    axes: Sequence[Any] = ()  # what the corner calls the rows, and perhaps the columns
    from_file: bool = False


def _no_amounts(*_: Any) -> Floats:
    return np.zeros(0)


@dataclass
class Request:
    """What the select stage wants of a long table, having seen its first rows."""

    ends: tuple[int, ...]
    amounts: Sequence[int]
    labels: Sequence[int]
    sieves: Sequence[
        tuple[int, Callable[[Sequence[Any]], Bools]]
    ]  # which of a column's values to keep
    read_amounts: Callable[[Column, Numbers, Callable[[int], str]], Floats]
    read_leniently: Callable[[Column, str | None], Floats]  # those of the rows that are turned away
    keys: Sequence[int] | None = None  # if given, rows alike in these and the ends are added up

    @classmethod
    def everything(cls, sample: Records) -> "Request":
        """Every cell as it stands."""
        return cls((), (), range(len(sample.columns)), (), _no_amounts, _no_amounts)


class LongTable(Protocol):
    """A list that is read piece by piece, so that only what is asked for stays in memory."""

    sample: Records

    @property
    def size(self) -> int:
        """In bytes."""

    def scan(self, request: Request, log: Log) -> Records: ...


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
    texts: dict[str, list[str]] | None = None  # in a file, the same cells before any was a number
