"""Where a list begins below its titles, and whether it has a header.

A header is first sought by its words, such as `from,to`. Failing that, it is told by its shape:
it is the row that is unlike the rest.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netsway.base.messages import arg, counted
from netsway.errors import InputError, Question
from netsway.reading.cells import PLAIN_INTEGER, is_number, period_of
from netsway.reading.headings import (
    END_NAMES,
    is_usual_name,
    paired_sides,
    side_of,
    simplify_heading,
)
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables.footnotes import end_of_table
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, count_filled, row_width
from netsway.reading.records import SAMPLE

_ENDS = 2  # without a header, the first two columns are the ends of an edge
_WIDEST_PLAIN_LIST = 3  # two ends and a weight
_LIKELY_LABELS = ("u", "i", "node1")  # usual headings for a source that nodes often have too
_ROWS_BELOW_TITLE = 5  # whose lengths show that a line of words is a title
_ROWS_BELOW_PERIODS = 3  # that show whether periods are headings or data
_NUMERIC_SHARE = 0.9  # of its cells, above which a column counts as one of numbers
_LEAST_ROWS_TO_ASK = 10  # in fewer, it is no surprise that a node occurs only once


@dataclass
class ListLayout:
    first_row: int  # of data
    width: int
    names: list[str] | None  # None without a header


class _Start(NamedTuple):
    first_row: int  # of data
    header_row: int | None


def find_list(rows: Rows, options: Options, log: Log) -> ListLayout:
    """Find where the edges begin, and the names and number of their columns."""
    start = _find_start(rows, options)
    _report_titles(rows, start, log)
    log.decide(header=start.header_row is not None)
    body = rows.take(range(start.first_row, min(len(rows), start.first_row + SAMPLE)))
    body = body.take(range(end_of_table(body)))
    if start.header_row is None:
        log.note(f"No header: the first row is an edge ({arg('header', True)} changes it).")
        return ListLayout(start.first_row, _width_without_header(body), None)
    names = _column_names(rows.cells[start.header_row], body)
    return ListLayout(start.first_row, len(names), names)


def is_amount(cell: str) -> bool:
    """Tell whether a cell is a number that could not be a heading, as the year `2020` could."""
    return is_number(cell) and not period_of(cell)


def _find_start(rows: Rows, options: Options) -> _Start:
    """Find the header by its words if it has the usual ones, and otherwise by its shape."""
    if options.header is not False:
        header_row = find_named_header(rows, options)
        if header_row is not None:
            return _Start(header_row + 1, header_row)
    return _find_start_by_shape(rows, options)


def _report_titles(rows: Rows, start: _Start, log: Log) -> None:
    """Report the lines above the table. Without a header, one like `a,b` may be a lost edge."""
    if start.header_row is None:
        titles = rows.cells[: start.first_row]
        may_hold_edge = any(count_filled(row) == _ENDS for row in titles)
        count = start.first_row
    else:
        may_hold_edge = False
        count = start.header_row
    if not count:
        return
    message = f"Skipped {counted(count, 'line')} above the table, from {rows.quote(0)}."
    if may_hold_edge:
        log.doubt("titles", message)
    else:
        log.note(message)


def _column_names(header: list[str], body: Rows) -> list[str]:
    """Return a name for each column. R writes `from to` above `1 a b` and `2 b c`: one too few."""
    names = header[: row_width(header)]
    has_row_numbers = all(
        row_width(row) == len(names) + 1 and row[0] == str(number)
        for number, row in enumerate(body.cells, 1)
    )
    if has_row_numbers and len(body) > 1:
        return ["", *names]
    return names


def _width_without_header(body: Rows) -> int:
    """Return the commonest width; but 3 if only some edges have a weight, as `a b` and `b c 2`."""
    widths = Counter(map(row_width, body.cells))
    widest = max(widths, default=_ENDS)
    if widest <= _WIDEST_PLAIN_LIST:
        return widest
    return _commonest(widths)


def _commonest(counts: Counter[int]) -> int:
    """Return the value with the highest count; of several, the one that was counted first."""
    value, _ = counts.most_common(1)[0]
    return value


def find_named_header(rows: Rows, options: Options) -> int | None:
    """Find the row that is a header by its words, if there is one.

    It names both ends, as `from,to` and `Reporter ISO,Partner ISO` do. Or it has a name that the
    caller gave as `source`, `target` or `weight`.
    """
    arguments = (options.source, options.target, options.weight)
    callers_names = {simplify_heading(name) for name in arguments if isinstance(name, str)} - {
        "auto"
    }
    for i, row in enumerate(rows.cells[:MOST_TITLES]):
        if count_filled(row) < _ENDS:
            continue
        names = set(map(simplify_heading, filter(None, row)))
        has_callers_name = not callers_names.isdisjoint(names)
        end_names = next((pair for pair in END_NAMES if names.issuperset(pair)), None)
        if not (end_names or has_callers_name or paired_sides(row)):
            continue
        below = [other for other in rows.cells[i + 1 : i + SAMPLE] if other != row]
        if rows.delimiter == " " and _is_sentence(row, below):
            continue
        if has_callers_name or not _is_edge_after_all(row, end_names, below):
            return i
    return None


def _is_sentence(row: list[str], below: list[list[str]]) -> bool:
    """Tell whether the row has more words than those below, as `Loans from banks to firms` has."""
    return len(row) > max(map(len, below[:_ROWS_BELOW_TITLE]), default=len(row))


def _is_edge_after_all(
    row: list[str], end_names: tuple[str, str] | None, below: list[list[str]]
) -> bool:
    """Tell whether a row that reads like a header is an edge, since nodes may have any name.

    It takes two of three signs. `u,v,3` has two. `source,target,3` needs the third: a row below
    it such as `target,sink,1`.
    """
    if end_names is None:
        headings = [cell for cell in row if side_of(cell)]
    else:
        headings = [cell for cell in row if simplify_heading(cell) in end_names]
    could_name_nodes = end_names is None or end_names[0] in _LIKELY_LABELS

    names_recur = any(not set(headings).isdisjoint(other) for other in below)
    names_are_likely_labels = could_name_nodes and not any(map(is_usual_name, row[_ENDS:]))
    has_amount = any(map(is_amount, row))
    signs = [names_recur, names_are_likely_labels, has_amount]
    return signs.count(True) >= 2


def _find_start_by_shape(rows: Rows, options: Options) -> _Start:
    """Find the first row that looks like the rest, and take a full row above it for the header.

    In `Bank,Client,Loan` above `a,b,5`, the word `Loan` does not fit a column of numbers.
    """
    sample = rows.take([i for i, row in enumerate(rows.cells[:SAMPLE]) if count_filled(row) > 1])
    if not sample:
        raise InputError(
            f"{rows.place(0)}, {rows.quote(0)}, has only one column, like all the rest; an edge "
            f"needs two. If some other mark separates them, name it with {arg('delimiter')}."
        )
    if options.header is not False:
        header_row = _find_period_header(rows)
        if header_row is not None:
            return _Start(header_row + 1, header_row)

    usual = _UsualRow(sample)
    fitting_rows = (i for i, row in enumerate(rows.cells[:MOST_TITLES]) if usual.fits(row))
    first = next(fitting_rows, 1)  # if none fits, the very first row is the likeliest header
    if first > 0 and usual.is_as_wide(rows.cells[first - 1]):
        if options.header is False:
            return _Start(first - 1, None)
        return _Start(first, first - 1)

    if first >= len(rows):
        return _Start(first, None)
    is_header = options.header
    if is_header is None:
        is_header = usual.looks_like_header(rows.cells[first])
    if is_header:
        return _Start(first + 1, first)
    return _Start(first, None)


def _find_period_header(rows: Rows) -> int | None:
    """Find a row such as `Bank,Client,2019,2020`, whose periods are all different and in order.

    It is no header if the rows below have as many periods, as with the start and end of loans.
    """
    for i, row in enumerate(rows.cells[:MOST_TITLES]):
        if any(map(is_amount, row)):
            return None
        periods = _periods_in(row)
        ascending = sorted(set(periods))
        is_in_order = periods in (ascending, ascending[::-1])
        has_ends = count_filled(row) - len(periods) >= _ENDS
        if len(periods) > 1 and is_in_order and has_ends:
            below = rows.cells[i + 1 : i + 1 + _ROWS_BELOW_PERIODS]
            if all(len(_periods_in(other)) >= len(periods) for other in below):
                return None
            return i
    return None


def _periods_in(row: list[str]) -> list[str]:
    return list(filter(None, map(period_of, row)))


class _UsualRow:
    """What the rows of a table mostly look like."""

    def __init__(self, sample: Rows) -> None:
        self.row_count = len(sample)
        # Counted from the bottom, so that the data wins a tie with the titles.
        self.width = _commonest(Counter(map(row_width, reversed(sample.cells))))
        self.rows_with: Counter[str] = Counter()  # for each text, how many rows hold it
        for row in sample.cells:
            self.rows_with.update(set(row))

        body = sample.cells[: end_of_table(sample)]
        full_rows = [row[: self.width] for row in body if row_width(row) == self.width]
        columns = zip(*full_rows[1:], strict=True)  # the first may be the header
        self.numeric_columns = [k for k, cells in enumerate(columns) if _is_numeric(k, cells)]

    def is_as_wide(self, row: list[str]) -> bool:
        """Tell whether the row spans the table, like a header and unlike a title in one cell."""
        return count_filled(row) > 1 and row_width(row) == self.width

    def fits(self, row: list[str]) -> bool:
        """Tell whether the row could be an edge of this table.

        Among rows like `a,b,5`, the row `c,d,7` fits, and `Bank,Client,Loan` does not. One with a
        small flaw, such as `a,c` or `a,c,n/a`, fits if its ends are numbers or known nodes.
        """
        if count_filled(row) < _ENDS:
            return False
        misfits = self._count_misfits(row)
        if row_width(row) == self.width and not misfits:
            return not any(map(is_usual_name, row[_ENDS:]))
        is_too_wide = row_width(row) > max(self.width, _WIDEST_PLAIN_LIST)
        if misfits > 1 or is_too_wide or any(map(is_usual_name, row)):
            return False
        ends = row[:_ENDS]
        has_known_node = any(self.rows_with[end] > 1 for end in ends if end)
        return has_known_node or all(map(is_number, ends))

    def _count_misfits(self, row: list[str]) -> int:
        """Count the cells that hold something else where the table has numbers."""
        count = 0
        for k in self.numeric_columns:
            if k < len(row) and row[k] and not _is_number_for_column(k, row[k]):
                count += 1
        return count

    def looks_like_header(self, row: list[str]) -> bool:
        """Tell whether a row that fits is a header all the same.

        The shape cannot tell `Lender,Firm` from `a,b`, nor `Lender,Firm,2020` from `a,b,5`. A
        usual word such as `Lender` does. Without one, the user is asked if the row's labels occur
        nowhere else, while nearly all other labels do.
        """
        ends = row[:_ENDS]
        if any(self.rows_with[end] > 1 for end in ends):
            return False
        if any(map(is_number, ends)) or any(map(is_amount, row)):
            return False
        if any(map(is_usual_name, ends)):
            return True
        if self.row_count >= _LEAST_ROWS_TO_ASK and self._do_most_labels_recur():
            raise Question(
                f"The first row, {row[0]!r} and {row[1]!r}, names nodes that occur nowhere else, "
                f"so it may be a header. Say which with {arg('header', True)} or "
                f"{arg('header', False)}.",
                header=True,
            )
        return False

    def _do_most_labels_recur(self) -> bool:
        """Tell whether at most one label in ten occurs only once, beside the first row's two."""
        counts = [count for cell, count in self.rows_with.items() if not is_number(cell)]
        return counts.count(1) <= _ENDS + len(counts) // 10


def _is_numeric(k: int, cells: Sequence[str]) -> bool:
    """Tell whether nearly all that column `k` holds is numbers."""
    numbers = [cell for cell in cells if _is_number_for_column(k, cell)]
    filled_count = len(cells) - cells.count("")
    return len(numbers) > _NUMERIC_SHARE * filled_count


def _is_number_for_column(k: int, cell: str) -> bool:
    """Tell whether the cell is a number. In the column of an end, `1.5` and `007` are labels."""
    if k < _ENDS:
        return bool(PLAIN_INTEGER.fullmatch(cell))
    return is_number(cell)
