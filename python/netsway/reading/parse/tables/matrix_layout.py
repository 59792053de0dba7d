"""Whether a table is a matrix, and where that stands among its titles and labels.

Each of the first rows is tried as the header, and each of the first columns as that of the row
labels. The best layout is the one in which most labels name both a row and a column.

Throughout, `margin` is the number of empty columns on the left, and `forced` says that the user
has declared the table a matrix, so that less evidence is needed.
"""

import re
from dataclasses import dataclass

from netsway.base.messages import arg
from netsway.errors import InputError, Question
from netsway.reading.cells import TICKS, is_blank, is_number
from netsway.reading.headings import CODE_WORDS, has_word
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, count_filled, row_width

MOST_LABEL_COLUMNS = 8
"""How many columns may stand left of the values, as in `Year,Order,Region,Notes,Code,Albania`."""

_SAMPLE = 40  # rows and columns whose cells are looked at
_MOSTLY = 0.75  # the share of a matrix's cells that must be values
_NEARLY_ALL = 0.9  # the share of its headings that must name rows, if they are numbers
_LEAST_NUMBERED_NODES = 3
_LARGEST_DOUBTFUL_SQUARE = 4  # rows; a list has up to so many columns of numbers
_PLAIN_LIST_WIDTH = 3  # two ends and a weight
_LEADING_ZERO = re.compile(r"0[0-9]")
_DESCRIPTIVE_WORDS = CODE_WORDS | {"year", "order", "notes"}  # head numbers that are no amounts


@dataclass
class MatrixLayout:
    first_row: int  # of values
    first_column: int  # of values
    column_labels: list[str]
    label_column: int | None = None  # where the labels of the rows are, if they have any
    shared_count: int = 0  # of the labels that name both a row and a column

    @property
    def end_column(self) -> int:
        """The position after the last column of values."""
        return self.first_column + len(self.column_labels)


def is_matrix_value(cell: str) -> bool:
    """Tell whether the cell is a number, a blank, or a tick such as `x` or `yes`."""
    return is_blank(cell) or cell.casefold() in TICKS or is_number(cell)


def find_matrix(rows: Rows, forced: bool) -> MatrixLayout | None:
    """Find the layout of the matrix, or return None if the table is more like a list of edges."""
    margin = min(map(_first_filled_column, rows.cells))
    labelled = _best_labelled_layout(rows, margin, forced)
    if not forced:
        return labelled or _square_layout(rows, margin, forced)
    if labelled and labelled.shared_count:
        # With a number in the corner, the "labels" may be the first row and column of values.
        corner = rows.cells[labelled.first_row - 1][margin]
        if not is_number(corner):
            return labelled
    layout = _square_layout(rows, margin, forced) or labelled
    if layout is None:
        raise InputError(
            f"{arg('format', 'matrix')} needs labels along the top and the left side, or else a "
            "square of numbers."
        )
    return layout


def _first_filled_column(row: list[str]) -> int:
    return next(k for k, cell in enumerate(row) if cell)


def _best_labelled_layout(rows: Rows, margin: int, forced: bool) -> MatrixLayout | None:
    """Find the best layout that has labels both along the top and down a column."""
    header_rows = range(min(len(rows) - 1, MOST_TITLES))
    layouts = [_simple_layout(rows, header_row, margin, forced) for header_row in header_rows]
    for label_column in range(margin, margin + MOST_LABEL_COLUMNS):
        row_labels = set(rows.column(label_column)) - {""}
        for header_row in header_rows:
            layouts.append(_layout_by_labels(rows, header_row, label_column, row_labels, margin))
    best = max(filter(None, layouts), key=_merit, default=None)
    if best is None:
        return None
    return _first_of_stack(rows, best)


def _merit(layout: MatrixLayout) -> tuple[int, int, int]:
    """Rate a layout. If codes and names match equally well, the names win by standing right."""
    return layout.shared_count, layout.label_column or 0, layout.first_column


def _first_of_stack(rows: Rows, best: MatrixLayout) -> MatrixLayout:
    """Return the layout of a matrix above the best one, if there is one, and else the best.

    If `,A,B` heads the matrix for 2019 and `,A,B,C` that for 2020, the second header is the best.
    """
    label_column = best.label_column or 0
    best_header_row = best.first_row - 1
    for header_row in range(best_header_row - 1):
        header = rows.cells[header_row]
        labels = header[best.first_column : row_width(header)]
        below = rows.take(range(header_row + 1, best_header_row))
        shared = set(below.column(label_column)).intersection(filter(None, labels))
        shares_enough = len(shared) >= max(2, len(labels) / 2)
        if shares_enough and _has_mostly_values(below.cells, best.first_column):
            return MatrixLayout(
                header_row + 1, best.first_column, labels, label_column, len(shared)
            )
    return best


def _has_mostly_values(rows: list[list[str]], first_column: int, *, ticks: bool = True) -> bool:
    """Tell whether the rows mostly hold values from that column on. `ticks` lets `x` be one."""
    cells = []
    for row in rows[:_SAMPLE]:
        if count_filled(row) > 1:
            cells += row[first_column : first_column + _SAMPLE]
    values = list(filter(is_matrix_value, cells))
    if not ticks:
        values = [cell for cell in values if cell.casefold() not in TICKS]
    return bool(cells) and len(values) >= _MOSTLY * len(cells)


def _shares_enough(shared_count: int, column_count: int, row_count: int) -> bool:
    """Tell whether at least two labels, and half of those on the shorter side, are on both."""
    return shared_count >= max(2, min(column_count, row_count) / 2)


def _simple_layout(rows: Rows, header_row: int, margin: int, forced: bool) -> MatrixLayout | None:
    """Try a layout whose first column holds the labels, and all the others values.

    Rows and columns may name the same nodes, as on the left, or different ones, as on the right:

        ,A,B        ,Firm 1,Firm 2
        A,0,5       Bank 1,3,5
        B,2,0       Bank 2,2,0
    """
    header = rows.cells[header_row]
    header = header[margin : row_width(header)]
    below = rows.cells[header_row + 1 :]
    row_labels = [row[margin] for row in below if len(row) > margin and row[margin]]
    if not header:
        return None
    if _lacks_corner(header, row_labels, max(map(len, below[:_SAMPLE])) - margin):
        header = ["", *header]
    corner, *column_labels = header
    if len(column_labels) < 2 or (is_number(corner) and not forced):
        return None

    is_as_wide_as_rows = len(header) >= max(map(row_width, below[:_SAMPLE])) - margin
    distinct_labels = set(row_labels)
    shared_count = len(distinct_labels.intersection(column_labels))
    # In a list, each source comes again and again.
    is_mostly_distinct = len(distinct_labels) > len(row_labels) / 2
    shares_enough = _shares_enough(shared_count, len(column_labels), len(row_labels))
    has_same_nodes = is_mostly_distinct and shares_enough
    if not has_same_nodes:
        if not is_as_wide_as_rows:
            return None
        if not forced and not _has_two_kinds_of_nodes(header, row_labels):
            return None
    # Under a full header such as `Name,Member,Active,Listed`, `yes` and `no` prove no matrix.
    accepts_ticks = has_same_nodes or forced or not corner
    if not _has_mostly_values(below, margin + 1, ticks=accepts_ticks):
        return None
    return MatrixLayout(header_row + 1, margin + 1, column_labels, margin, shared_count)


def _lacks_corner(header: list[str], row_labels: list[str], row_length: int) -> bool:
    """Tell whether the header has no cell above the row labels, as R puts `A B` above `A 0 5`."""
    if row_length != len(header) + 1 or header[0] not in row_labels:
        return False
    if header == row_labels:
        return True
    is_mostly_shared = len(set(header) & set(row_labels)) > len(header) / 2
    return is_mostly_shared and not any(map(is_number, header))


def _has_two_kinds_of_nodes(header: list[str], row_labels: list[str]) -> bool:
    """Tell whether the labels could be those of banks in the rows and firms in the columns."""
    corner, *column_labels = header
    if corner and len(header) <= _PLAIN_LIST_WIDTH:  # `Bank,Firm,Loan` heads a list
        return False
    if not all(column_labels) or len(set(row_labels)) < len(row_labels):
        return False
    return not any(map(is_number, header + row_labels[:_SAMPLE]))


def _layout_by_labels(
    rows: Rows, header_row: int, label_column: int, row_labels: set[str], margin: int
) -> MatrixLayout | None:
    """Try a layout whose values begin where the header starts to repeat the row labels.

    Other columns may stand beside the labels, and the labels may come again in each period:

        Year,Name,Code,A,B
        2019,A,101,0,5
        2019,B,102,2,0
        2020,A,101,0,7
        2020,B,102,3,0
    """
    header = rows.cells[header_row]
    header = header[: row_width(header)]
    below = rows.cells[header_row + 1 : header_row + 1 + _SAMPLE]
    node_columns = [k for k in range(label_column + 1, len(header)) if header[k] in row_labels]
    if len(node_columns) < 2:
        return None
    first_column = node_columns[0]
    while first_column > label_column + 1 and _holds_amounts(header, below, first_column - 1):
        first_column -= 1

    column_labels = header[first_column:]
    shared_count = len(row_labels.intersection(column_labels))
    has_numbered_nodes = any(is_number(header[k]) for k in node_columns[:2])
    if has_numbered_nodes:
        # Any row of a list of numbers might pass for such a header, so it takes more evidence.
        least_shared = max(_LEAST_NUMBERED_NODES, _NEARLY_ALL * len(column_labels))
        begins_with_words = not any(map(is_number, header[margin:first_column]))
        is_header = shared_count >= least_shared and begins_with_words
    else:
        is_header = _shares_enough(shared_count, len(column_labels), len(row_labels))
    if not is_header or not _has_mostly_values(below, first_column):
        return None
    return MatrixLayout(header_row + 1, first_column, column_labels, label_column, shared_count)


def _holds_amounts(header: list[str], below: list[list[str]], k: int) -> bool:
    """Tell whether column `k` belongs to the values, like a leading `Total` and unlike `Code`."""
    if not header[k] or has_word(header[k], _DESCRIPTIVE_WORDS):
        return False
    cells = [row[k] for row in below if k < len(row) and not is_blank(row[k])]
    numbers = list(filter(is_number, cells))
    return len(numbers) >= _MOSTLY * len(cells)


def _square_layout(rows: Rows, margin: int, forced: bool) -> MatrixLayout | None:
    """Try a layout with no row labels: a square of values that ends the table.

    It may have a row of labels above it, such as `A,B,C`. Otherwise its nodes are numbered.
    """
    n = row_width(rows.cells[-1]) - margin
    first_row = len(rows) - n
    if n < 2 or not 0 <= first_row <= MOST_TITLES:
        return None
    square = rows.cells[first_row:]
    if any(row_width(row) != margin + n for row in square):
        return None
    if not _has_mostly_values(square, margin):
        return None

    titles = rows.cells[:first_row]
    labels = None
    if titles and _is_header_of_square(titles[-1][margin:], square[0][margin:], n, forced):
        labels = titles.pop()[margin : margin + n]
        has_codes_above = bool(titles) and count_filled(titles[-1]) == n
        if has_codes_above and n > _LARGEST_DOUBTFUL_SQUARE:
            titles.pop()
    if any(count_filled(row) > 1 for row in titles):  # the square is only the end of a table
        return None
    if not forced and _may_be_short_list(square, margin, has_header=labels is not None):
        return None
    if labels is None:
        labels = [str(k) for k in range(n)]
    return MatrixLayout(first_row, margin, labels)


def _is_header_of_square(cells: list[str], first_values: list[str], n: int, forced: bool) -> bool:
    """Tell whether the cells above a square are `n` labels: words like `A,B,C`, or codes."""
    if count_filled(cells) != n:
        return False
    return forced or not any(map(is_number, cells)) or _are_codes(cells, first_values)


def _are_codes(cells: list[str], first_values: list[str]) -> bool:
    """Tell whether numbers are codes like `0101,0102,1801`, and not one more row of values.

    Codes are distinct and of one length, and some begin with a zero, as no value does.
    """
    if len(cells) <= _LARGEST_DOUBTFUL_SQUARE or not all(map(str.isdigit, cells)):
        return False
    if len(set(map(len, cells))) != 1 or len(set(cells)) != len(cells):
        return False
    return any(map(_LEADING_ZERO.match, cells)) and not any(map(_LEADING_ZERO.match, first_values))


def _may_be_short_list(square: list[list[str]], margin: int, *, has_header: bool) -> bool:
    """Tell whether a small square is better read as edges, as the rows `1 2` and `2 3` are.

    A diagonal of zeros speaks for a matrix. For three bare rows that is not enough: they may be
    edges with weights, so the user is asked.
    """
    n = len(square)
    if n > _LARGEST_DOUBTFUL_SQUARE:
        return False
    diagonal = [row[margin + k] for k, row in enumerate(square)]
    has_zero_diagonal = not any(cell.strip("0.,-") for cell in diagonal)
    if n == 2 or not has_zero_diagonal:
        return True
    if n == _PLAIN_LIST_WIDTH and not has_header:
        raise Question(
            "These three rows could be a matrix or three edges; say which with "
            f"{arg('format', 'matrix')} or {arg('format', 'edges')}.",
            format="matrix",
        )
    return False
