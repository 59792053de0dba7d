"""Whether a table is a matrix, and where that stands among its titles and labels."""

import re
from dataclasses import dataclass

from netsway.base.messages import arg
from netsway.errors import InputError, Question
from netsway.reading.cells import TICKS, is_blank, is_number
from netsway.reading.headings import CODE_WORDS, has_word
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, filled, width

MOST_LABEL_COLUMNS = 8
"""Left of the cells, as in `Year,Sort order,Region,Notes,Code,Afghanistan,...`."""

_LEADING_ZERO = re.compile(r"0[0-9]")
_SAMPLE = 40  # rows and columns whose cells are looked at
_LARGEST_DOUBTFUL_SQUARE = 4  # rows; a list has up to so many columns of numbers


@dataclass
class MatrixLayout:
    first: int  # row of cells
    left: int  # column of cells
    columns: list[str]
    side: int | None = None  # the column of the rows' labels, if they have any
    shared: int = 0  # labels of both a row and a column


def is_matrix_cell(cell: str) -> bool:
    return is_blank(cell) or cell.casefold() in TICKS or is_number(cell)


def with_labels_first(rows: Rows) -> Rows:
    """Moves the rows' labels to the left if they stand right of cells, as in `A,B,/0,5,A/2,0,B`."""
    for h, header in enumerate(rows.cells[:MOST_TITLES]):
        below = rows.cells[h + 1 : h + 1 + _SAMPLE]
        if len(below) < 2 or not (header[0] and is_number(below[0][0])):
            continue
        names = {cell for cell in header if cell and not is_number(cell)}
        for side in (k for k, cell in enumerate(below[0]) if cell in names and header[0] in names):
            labels = set(rows.column(side)[h + 1 :]) & names
            if header[0] in labels and len(labels) >= max(2, len(below) - 1):
                padded = (row + [""] * (side + 1 - len(row)) for row in rows.cells[h:])
                moved = [[row[side], *row[:side], *row[side + 1 :]] for row in padded]
                return Rows(rows.cells[:h] + moved, rows.lines, rows.delimiter)
    return rows


def find_matrix(rows: Rows, forced: bool) -> MatrixLayout | None:
    """None if the table is more like a list of edges."""
    margin = min(next(k for k, cell in enumerate(row) if cell) for row in rows.cells)
    headers = range(min(len(rows) - 1, MOST_TITLES))
    plain = filter(None, (_labelled(rows, h, margin, forced) for h in headers))
    best = max(plain, key=lambda layout: layout.shared, default=None)
    for side in range(margin, margin + MOST_LABEL_COLUMNS):
        for layout in _among_other_columns(rows, side, margin):
            if best is None or _merit(layout) > _merit(best):
                best = layout
    best = best and _first_of_stack(rows, best)
    if not forced:
        return best or _unlabelled(rows, margin, forced)
    if best and best.shared and not is_number(rows.cells[best.first - 1][margin]):
        return best
    if found := _unlabelled(rows, margin, forced) or best:
        return found
    raise InputError(
        f"{arg('format', 'matrix')} needs labels along the top and the left side, or else a "
        "square of numbers."
    )


def _first_of_stack(rows: Rows, best: MatrixLayout) -> MatrixLayout:
    """The best header may be that of a later matrix, which has more nodes than the first."""
    side, left = best.side or 0, best.left
    for h, row in enumerate(rows.cells[: max(best.first - 2, 0)]):
        columns, below = row[left : width(row)], rows.take(range(h + 1, best.first - 1))
        shared = len(set(below.column(side)).intersection(filter(None, columns)))
        if shared >= max(2, len(columns) / 2) and _mostly_cells(below.cells, left):
            return MatrixLayout(h + 1, left, columns, side, shared)
    return best


def _merit(layout: MatrixLayout) -> tuple[int, int, int]:
    """Of codes and names that match equally well, names stand further right."""
    return layout.shared, layout.side or 0, layout.left


def _mostly_cells(rows: list[list[str]], left: int, *, ticks: bool = True) -> bool:
    sample = (row for row in rows[:_SAMPLE] if filled(row) > 1)
    cells = [cell for row in sample for cell in row[left : left + _SAMPLE]]
    fits = sum(is_matrix_cell(x) and (ticks or x.casefold() not in TICKS) for x in cells)
    return bool(cells) and fits >= 0.75 * len(cells)


def _lacks_corner(header: list[str], sides: list[str], longest: int) -> bool:
    """R writes nothing above the row labels, not even an empty cell."""
    if longest != len(header) + 1 or header[0] not in sides:
        return False
    mostly_shared = 2 * len(set(header) & set(sides)) > len(header)
    return header == sides or (mostly_shared and not any(map(is_number, header)))


def _labelled(rows: Rows, h: int, side: int, forced: bool) -> MatrixLayout | None:
    """With row h as the header, and one column of labels."""
    header, below = rows.cells[h][side : width(rows.cells[h])], rows.cells[h + 1 :]
    sides = [row[side] for row in below if len(row) > side and row[side]]
    if header and _lacks_corner(header, sides, max(map(len, below[:_SAMPLE])) - side):
        header = ["", *header]
    corner, *columns = header or [""]
    if len(columns) < 2 or (is_number(corner) and not forced):
        return None
    covers_rows = len(header) >= max(map(width, below[:_SAMPLE])) - side
    distinct = set(sides)
    shared = len(distinct.intersection(columns))
    same_nodes = (
        shared >= 2
        and 2 * shared >= min(len(columns), len(sides))
        and 2 * len(distinct) > len(sides)
    )
    other_nodes = (  # as with banks in the rows and firms in the columns
        covers_rows
        and all(columns)
        and (len(columns) > 2 or not corner)
        and len(distinct) == len(sides)
        and not any(map(is_number, header + sides[:_SAMPLE]))
    )
    if not (same_nodes or other_nodes or (forced and covers_rows)):
        return None
    if not _mostly_cells(below, side + 1, ticks=same_nodes or forced or not corner):
        return None
    return MatrixLayout(h + 1, side + 1, columns, side, shared)


def _among_other_columns(rows: Rows, side: int, margin: int) -> list[MatrixLayout]:
    """Labels in a column beside codes or years, or labels that come round again in each period."""
    sides = set(rows.column(side)) - {""}
    found = []
    for h, whole in enumerate(rows.cells[: min(len(rows) - 1, MOST_TITLES)]):
        header, below = whole[: width(whole)], rows.cells[h + 1 : h + 1 + _SAMPLE]
        named = [k for k in range(side + 1, len(header)) if header[k] in sides]
        if len(named) < 2:
            continue
        left = named[0]
        while left > side + 1 and _is_column_of_cells(header[left - 1], below, left - 1):
            left -= 1  # such as a total that comes first
        columns = header[left:]
        shared = len(sides.intersection(columns))
        enough = shared >= 2 and 2 * shared >= min(len(columns), len(sides))
        if any(is_number(header[k]) for k in named[:2]):  # any row of a list of numbers might fit
            lead = header[margin:left]
            enough = shared >= max(3, 0.9 * len(columns)) and not any(map(is_number, lead))
        if enough and _mostly_cells(below, left):
            found.append(MatrixLayout(h + 1, left, columns, side, shared))
    return found


def _is_column_of_cells(heading: str, below: list[list[str]], k: int) -> bool:
    cells = [row[k] for row in below if k < len(row) and not is_blank(row[k])]
    is_code = has_word(heading, CODE_WORDS | {"year", "order", "notes"})
    return bool(heading) and not is_code and sum(map(is_number, cells)) >= 0.75 * len(cells)


def _unlabelled(rows: Rows, margin: int, forced: bool) -> MatrixLayout | None:
    """A square of numbers, perhaps with labels above it, and codes above those."""
    n = width(rows.cells[-1]) - margin
    first = len(rows) - n
    if n < 2 or not 0 <= first <= MOST_TITLES:
        return None
    square = rows.cells[first:]
    if any(width(row) != margin + n for row in square) or not _mostly_cells(square, margin):
        return None
    above = rows.cells[first - 1][margin:] if first else []
    is_header = forced or not any(map(is_number, above)) or _are_codes(above, square, margin)
    named = filled(above) == n and is_header
    titles = rows.cells[: first - named]
    coded = named and n > _LARGEST_DOUBTFUL_SQUARE and bool(titles) and filled(titles[-1]) == n
    if any(filled(row) > 1 for row in titles[: len(titles) - coded]):
        return None
    zero_diagonal = not any(row[margin + k].strip("0.,-") for k, row in enumerate(square))
    if not forced and (n == 2 or (n <= _LARGEST_DOUBTFUL_SQUARE and not zero_diagonal)):
        return None
    if not forced and n == 3 and not named:
        raise Question(
            "These three rows could be a matrix or three edges; say which with "
            f"{arg('format', 'matrix')} or {arg('format', 'edges')}.",
            format="matrix",
        )
    return MatrixLayout(first, margin, above[:n] if named else [str(k) for k in range(n)])


def _are_codes(cells: list[str], square: list[list[str]], margin: int) -> bool:
    """As in `0101,0102,1801`: digits of one length, some led by a zero, unlike the amounts."""
    is_even = len(set(map(len, cells))) == 1 and len(set(cells)) == len(cells)
    if not (is_even and all(map(str.isdigit, cells)) and len(cells) > _LARGEST_DOUBTFUL_SQUARE):
        return False
    return any(_LEADING_ZERO.match(cell) for cell in cells) and not any(
        _LEADING_ZERO.match(cell) for cell in square[0][margin:]
    )
