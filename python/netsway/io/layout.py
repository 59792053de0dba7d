"""Where an edge list stands among titles and notes, and what its columns are."""

import re
from collections import Counter
from dataclasses import dataclass

from netsway.errors import InputError, counted, warn
from netsway.graph.columns import END_NAMES, Columns, Kind, Roles, is_usual_name, simplified
from netsway.io.cells import PLAIN_INTEGER, is_number, kind_of
from netsway.io.options import Options
from netsway.io.rows import MOST_TITLES, Rows, filled, width

_SAMPLE = 1000  # rows
_NOTE = re.compile(r"(sources?|notes?|quelle|data|units?|last updated?)\s*:|[©*†]\s", re.IGNORECASE)
_WITH_UNIT = re.compile(r"[0-9][0-9., ]* [A-Za-z]{1,8}|[A-Z]{3} [0-9][0-9., ]*")
_YEAR = re.compile(r"(19|20)[0-9]{2}")
_LIKELY_LABELS = ("u", "i", "node1")  # of the usual names, those that nodes often have too


@dataclass
class Layout:
    first: int  # the first row of data
    width: int
    roles: Roles


def find_layout(rows: Rows, options: Options) -> Layout:
    header = None if options.header is False else named_header(rows, options)
    first, header = _start_by_shape(rows, options) if header is None else (header + 1, header)
    _report_titles(rows, first if header is None else header, header is not None, options)
    body = rows.take(range(first, min(len(rows), first + _SAMPLE)))
    body = body.take(range(end_of_table(body)))
    if header is None:
        options.notes.append("No header: the first row is an edge (header=True changes it).")
    names = None if header is None else _column_names(rows.cells[header], body)
    count = _headless_width(body) if names is None else len(names)

    def kind(k: int) -> Kind:
        found = kind_of(body.column(k))
        return kind_of(rows.column(k)[first:]) if found == "empty" else found

    roles = Columns(names, count, kind).roles(options.source, options.target, options.weight)
    ends = (roles.source, roles.target)
    for given, own, other in zip((options.source, options.target), ends, ends[::-1], strict=True):
        guessed = given is None and not (names and is_usual_name(names[own]))
        amounts = kind(own) == "number" and all(map(is_number, filter(None, body.column(own))))
        if guessed and amounts and kind(other) != "number":
            raise InputError(
                f"Column {own} (counting from 0) holds amounts, not labels, so this may be no edge "
                "list. Name the ends with source= and target=, or read it with format='matrix'."
            )
    if roles.weight is None and options.weight == "auto":
        _warn_of_units(body, set(range(count)).difference(ends))
    return Layout(first, count, roles)


def _warn_of_units(body: Rows, columns: set[int]) -> None:
    for k in columns:
        cells = list(filter(None, body.column(k)))
        if cells and all(map(_WITH_UNIT.fullmatch, cells)):
            warn(
                f"Amounts such as {cells[0]!r} were not taken as weights. Remove the unit to use "
                "them, or confirm with weight=None."
            )


def _report_titles(rows: Rows, count: int, headed: bool, options: Options) -> None:
    if not count:
        return
    message = f"Skipped {counted(count, 'line')} above the table, from {rows.quote(0)}."
    if not headed and any(filled(row) == 2 for row in rows.cells[:count]):  # it could be an edge
        warn(message)
    else:
        options.notes.append(message)


def _column_names(header: list[str], body: Rows) -> list[str]:
    names = header[: width(header)]
    numbered = all(  # R writes row numbers with no name above them
        width(row) == len(names) + 1 and row[0] == str(k) for k, row in enumerate(body.cells, 1)
    )
    return ["", *names] if numbered and len(body) > 1 else names


def _headless_width(body: Rows) -> int:
    """The usual width; but where only some edges have a weight, 3."""
    widths = Counter(map(width, body.cells))
    widest = max(widths, default=2)
    return widest if widest <= 3 else widths.most_common(1)[0][0]


def named_header(rows: Rows, options: Options) -> int | None:
    """The row that names both ends, in the usual words or the caller's."""
    asked = (options.source, options.target, options.weight)
    given = {simplified(name) for name in asked if isinstance(name, str)} - {"auto"}
    for i, row in enumerate(rows.cells[:MOST_TITLES]):
        keys = set(map(simplified, filter(None, row)))
        pair = next((pair for pair in END_NAMES if keys.issuperset(pair)), ())
        if filled(row) < 2 or not (pair or given & keys):
            continue
        below = [other for other in rows.cells[i + 1 : i + _SAMPLE] if other != row]
        prose = rows.delimiter == " " and len(row) > max(map(len, below[:5]), default=len(row))
        if not prose and (given & keys or not _is_an_edge_after_all(row, pair, below)):
            return i
    return None


def _is_an_edge_after_all(row: list[str], pair: tuple[str, ...], below: list[list[str]]) -> bool:
    """Nodes too may be called u and v, or source and target. It takes two signs to think so."""
    names = [cell for cell in row if simplified(cell) in pair]
    recur = any(name in other for other in below for name in names)
    likely_labels = pair[0] in _LIKELY_LABELS and not any(map(is_usual_name, row[2:]))
    return recur + likely_labels + any(map(is_number, row)) >= 2


class _Shape:
    """What the rows of a table mostly look like."""

    def __init__(self, sample: Rows) -> None:
        self.size = len(sample)
        self.width = Counter(map(width, reversed(sample.cells))).most_common(1)[0][0]
        self.uses = Counter(cell for row in sample.cells for cell in set(row))
        full = [row for row in sample.cells[: end_of_table(sample)] if width(row) == self.width]
        columns = enumerate(zip(*(row[: self.width] for row in full[1:]), strict=True))
        self.numeric = [
            k
            for k, cells in columns
            if sum(self._is_number(k, cell) for cell in cells) > 0.9 * sum(map(bool, cells))
        ]

    @staticmethod
    def _is_number(k: int, cell: str) -> bool:
        """An end counts as one only if it is a plain integer."""
        return is_number(cell) if k > 1 else bool(PLAIN_INTEGER.fullmatch(cell))

    def fits(self, row: list[str]) -> bool:
        if filled(row) < 2:
            return False
        cells = ((k, row[k]) for k in self.numeric if k < len(row) and row[k])
        misfits = sum(not self._is_number(k, cell) for k, cell in cells)
        if width(row) == self.width and not misfits:
            return not any(map(is_usual_name, row[2:]))
        if misfits > 1 or width(row) > max(self.width, 3) or any(map(is_usual_name, row)):
            return False
        return any(self.uses[cell] > 1 for cell in row[:2] if cell) or all(map(is_number, row[:2]))

    def looks_like_names(self, row: list[str]) -> bool:
        """For a row that fits: in a table of text alone, or with a year above the weights."""
        if any(self.uses[cell] > 1 for cell in row[:2]):
            return False
        if any(map(is_number, row[:2])) or any(
            is_number(x) and not _YEAR.fullmatch(x) for x in row
        ):
            return False
        if any(map(is_usual_name, row[:2])):
            return True
        labels = [count for cell, count in self.uses.items() if not is_number(cell)]
        if self.size >= 10 and labels.count(1) <= 2 + len(labels) // 10:
            raise InputError(
                f"The first row, {row[0]!r} and {row[1]!r}, names nodes that occur nowhere else, "
                "so it may be a header. Say which with header=True or header=False."
            )
        return False


def _start_by_shape(rows: Rows, options: Options) -> tuple[int, int | None]:
    """The first row of data and the header above it, told by what the columns mostly hold."""
    sample = rows.take([i for i, row in enumerate(rows.cells[:_SAMPLE]) if filled(row) > 1])
    if not sample:
        raise InputError(
            f"{rows.place(0)}, {rows.quote(0)}, has only one column, like all the rest; an edge "
            "needs two. If some other mark separates them, name it with delimiter=."
        )
    shape = _Shape(sample)
    first = next((i for i, row in enumerate(rows.cells[:MOST_TITLES]) if shape.fits(row)), 1)
    above = rows.cells[first - 1] if first else []
    if filled(above) > 1 and width(above) == shape.width:
        return (first - 1, None) if options.header is False else (first, first - 1)
    if options.header or (options.header is None and shape.looks_like_names(rows.cells[first])):
        return first + 1, first
    return first, None


def end_of_table(rows: Rows, known: frozenset[str] = frozenset()) -> int:
    """Where the notes begin. `known` are labels from earlier rows."""
    end = len(rows)
    top = max(end - MOST_TITLES, 0)
    body = rows.cells[: top + MOST_TITLES // 2][-_SAMPLE:]
    widths = Counter(width(row) for row in body if filled(row) > 1)
    usual_width = max(widths, key=widths.__getitem__, default=2)
    has_numbers = any(is_number(cell) for row in rows.cells[:3] for cell in row)

    def is_note(i: int) -> bool:
        """It names no known node, and says what it is, or stands apart in another shape."""
        row = rows.cells[i]
        earlier = {cell for other in rows.cells[max(i - _SAMPLE, 0) : i] for cell in other[:2]}
        if any(cell in earlier or cell in known for cell in row[:2] if cell):
            return False
        if _NOTE.match(" ".join(row).strip()) or (filled(row) == 1 and " " in "".join(row)):
            return True
        set_apart = any(
            rows.lines[k] > rows.lines[k - 1] + 1 or _NOTE.match(rows.cells[k][0])
            for k in range(max(top, i - 8, 1), i + 1)
        )
        misshapen = width(row) != usual_width or (has_numbers and not any(map(is_number, row)))
        return set_apart and misshapen and not all(map(is_number, row))

    while end > top and is_note(end - 1):
        end -= 1
    return end
