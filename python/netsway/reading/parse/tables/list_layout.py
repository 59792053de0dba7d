"""Where a list stands among titles and notes, and whether it has a header."""

import re
from collections import Counter
from dataclasses import dataclass

from netsway.base.messages import arg, counted
from netsway.errors import InputError, Question
from netsway.reading.cells import PLAIN_INTEGER, is_number, period_of
from netsway.reading.headings import END_NAMES, is_usual_name, paired_sides, side_of, simplified
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, filled, width
from netsway.reading.records import SAMPLE

_NOTE = re.compile(r"(sources?|notes?|quelle|data|units?|last updated?)\s*:|[©*†]\s", re.IGNORECASE)
_LIKELY_LABELS = ("u", "i", "node1")  # of the usual names, those that nodes often have too
_WIDEST_PLAIN_LIST = 3  # two ends and a weight
_NOTE_BLOCK = 8  # lines that one "Notes:" or one blank line sets apart


@dataclass
class ListLayout:
    first: int  # the first row of data
    width: int
    names: list[str] | None  # None without a header


def find_list(rows: Rows, options: Options, log: Log) -> ListLayout:
    header = None if options.header is False else named_header(rows, options)
    first, header = _start_by_shape(rows, options) if header is None else (header + 1, header)
    _report_titles(rows, first if header is None else header, header is not None, log)
    log.decide(header=header is not None)
    body = rows.take(range(first, min(len(rows), first + SAMPLE)))
    body = body.take(range(end_of_table(body)))
    if header is None:
        log.note(f"No header: the first row is an edge ({arg('header', True)} changes it).")
        return ListLayout(first, _headless_width(body), None)
    names = _column_names(rows.cells[header], body)
    return ListLayout(first, len(names), names)


def _report_titles(rows: Rows, count: int, headed: bool, log: Log) -> None:
    if not count:
        return
    message = f"Skipped {counted(count, 'line')} above the table, from {rows.quote(0)}."
    if not headed and any(filled(row) == 2 for row in rows.cells[:count]):  # it could be an edge
        log.doubt("titles", message)
    else:
        log.note(message)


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
    return widest if widest <= _WIDEST_PLAIN_LIST else widths.most_common(1)[0][0]


def named_header(rows: Rows, options: Options) -> int | None:
    """The row that names both ends, in the usual words or the caller's."""
    asked = (options.source, options.target, options.weight)
    given = {simplified(name) for name in asked if isinstance(name, str)} - {"auto"}
    for i, row in enumerate(rows.cells[:MOST_TITLES]):
        keys = set(map(simplified, filter(None, row)))
        pair = next((pair for pair in END_NAMES if keys.issuperset(pair)), ())
        if filled(row) < 2 or not (pair or given & keys or paired_sides(row)):
            continue
        below = [other for other in rows.cells[i + 1 : i + SAMPLE] if other != row]
        prose = rows.delimiter == " " and len(row) > max(map(len, below[:5]), default=len(row))
        if not prose and (given & keys or not _is_an_edge_after_all(row, pair, below)):
            return i
    return None


def _is_an_edge_after_all(row: list[str], pair: tuple[str, ...], below: list[list[str]]) -> bool:
    """Nodes too may be called u and v, or source and target. It takes two signs to think so."""
    names = [cell for cell in row if (simplified(cell) in pair if pair else side_of(cell))]
    recur = any(name in other for other in below for name in names)
    weak = not pair or pair[0] in _LIKELY_LABELS
    likely_labels = weak and not any(map(is_usual_name, row[2:]))
    return recur + likely_labels + any(map(_is_amount, row)) >= 2


def _is_amount(cell: str) -> bool:
    return is_number(cell) and not period_of(cell)


class _UsualRow:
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
        too_wide = width(row) > max(self.width, _WIDEST_PLAIN_LIST)
        if misfits > 1 or too_wide or any(map(is_usual_name, row)):
            return False
        return any(self.uses[cell] > 1 for cell in row[:2] if cell) or all(map(is_number, row[:2]))

    def looks_like_names(self, row: list[str]) -> bool:
        """For a row that fits: in a table of text alone, or with a year above the weights."""
        if any(self.uses[cell] > 1 for cell in row[:2]):
            return False
        if any(map(is_number, row[:2])) or any(map(_is_amount, row)):
            return False
        if any(map(is_usual_name, row[:2])):
            return True
        labels = [count for cell, count in self.uses.items() if not is_number(cell)]
        if self.size >= 10 and labels.count(1) <= 2 + len(labels) // 10:
            raise Question(
                f"The first row, {row[0]!r} and {row[1]!r}, names nodes that occur nowhere else, "
                f"so it may be a header. Say which with {arg('header', True)} or "
                f"{arg('header', False)}.",
                header=True,
            )
        return False


def _period_header(rows: Rows) -> int | None:
    """A row such as `Bank,Client,2019,2020`, whose periods are all different and in order."""
    for i, row in enumerate(rows.cells[:MOST_TITLES]):
        periods = list(filter(None, map(period_of, row)))
        in_order = periods in (sorted(set(periods)), sorted(set(periods), reverse=True))
        if any(map(_is_amount, row)):
            return None
        if len(periods) > 1 and in_order and filled(row) - len(periods) > 1:
            below = rows.cells[i + 1 : i + 4]
            dated = [sum(bool(period_of(x)) for x in other) >= len(periods) for other in below]
            return None if all(dated) else i
    return None


def _start_by_shape(rows: Rows, options: Options) -> tuple[int, int | None]:
    """The first row of data and the header above it, told by what the columns mostly hold."""
    sample = rows.take([i for i, row in enumerate(rows.cells[:SAMPLE]) if filled(row) > 1])
    if not sample:
        raise InputError(
            f"{rows.place(0)}, {rows.quote(0)}, has only one column, like all the rest; an edge "
            f"needs two. If some other mark separates them, name it with {arg('delimiter')}."
        )
    if options.header is not False and (header := _period_header(rows)) is not None:
        return header + 1, header
    usual = _UsualRow(sample)
    first = next((i for i, row in enumerate(rows.cells[:MOST_TITLES]) if usual.fits(row)), 1)
    above = rows.cells[first - 1] if first else []
    if filled(above) > 1 and width(above) == usual.width:
        return (first - 1, None) if options.header is False else (first, first - 1)
    if first < len(rows) and (
        options.header or (options.header is None and usual.looks_like_names(rows.cells[first]))
    ):
        return first + 1, first
    return first, None


def end_of_table(rows: Rows) -> int:
    """Where the notes begin."""
    end = len(rows)
    top = max(end - MOST_TITLES, 0)
    body = rows.cells[: top + MOST_TITLES // 2][-SAMPLE:]
    widths = Counter(width(row) for row in body if filled(row) > 1)
    usual_width = max(widths, key=widths.__getitem__, default=2)
    has_numbers = any(is_number(cell) for row in rows.cells[:3] for cell in row)

    def is_note(i: int) -> bool:
        """It names no known node, and says what it is, or stands apart in another shape."""
        row = rows.cells[i]
        earlier = {cell for other in rows.cells[max(i - SAMPLE, 0) : i] for cell in other[:2]}
        if any(cell in earlier for cell in row[:2] if cell):
            return False
        if _NOTE.match(" ".join(row).strip()) or (filled(row) == 1 and " " in "".join(row)):
            return True
        set_apart = any(
            rows.lines[k] > rows.lines[k - 1] + 1 or _NOTE.match(rows.cells[k][0])
            for k in range(max(top, i - _NOTE_BLOCK, 1), i + 1)
        )
        misshapen = width(row) != usual_width or (has_numbers and not any(map(is_number, row)))
        return set_apart and misshapen and not all(map(is_number, row))

    while end > top and is_note(end - 1):
        end -= 1
    return end
