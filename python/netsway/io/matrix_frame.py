"""Whether a table is a matrix, and where that stands among its titles and labels."""

from dataclasses import dataclass

from netsway.errors import InputError
from netsway.io.cells import is_matrix_cell, is_number, kind_of
from netsway.io.rows import MOST_TITLES, Rows, filled, width

_SAMPLE = 40  # rows and columns whose cells are looked at


@dataclass
class Frame:
    first: int  # row of cells
    left: int  # column of cells
    columns: list[str]
    side: int | None = None  # the column of the rows' labels, if they have any
    shared: int = 0  # labels of both a row and a column


def find_frame(rows: Rows, forced: bool) -> Frame | None:
    """None if the table is more like a list of edges."""
    margin = min(next(k for k, cell in enumerate(row) if cell) for row in rows.cells)
    best = _best_labelled(rows, margin, margin + 1, forced)
    if kind_of(rows.column(margin + 1)[:_SAMPLE]) == "text":  # a code and a name for each row
        tries = (_best_labelled(rows, side, margin + 2, False) for side in (margin, margin + 1))
        least = max(3, best.shared if best else 0)
        best = next((frame for frame in tries if frame and frame.shared >= least), best)
    if not forced:
        return best or _unlabelled(rows, margin, forced)
    if best and best.shared and not is_number(rows.cells[best.first - 1][margin]):
        return best
    if frame := _unlabelled(rows, margin, forced) or best:
        return frame
    raise InputError(
        "format='matrix' needs labels along the top and the left side, or else a square of numbers."
    )


def _best_labelled(rows: Rows, side: int, left: int, forced: bool) -> Frame | None:
    headers = range(min(len(rows) - 1, MOST_TITLES))
    frames = filter(None, (_labelled(rows, h, side, left, forced) for h in headers))
    return max(frames, key=lambda frame: frame.shared, default=None)


def _mostly_cells(rows: list[list[str]], left: int) -> bool:
    sample = (row for row in rows[:_SAMPLE] if filled(row) > 1)
    cells = [cell for row in sample for cell in row[left : left + _SAMPLE]]
    return bool(cells) and sum(map(is_matrix_cell, cells)) >= 0.75 * len(cells)


def _lacks_corner(header: list[str], sides: list[str], longest: int) -> bool:
    """R writes nothing above the row labels, not even an empty cell."""
    if longest != len(header) + 1 or header[0] not in sides:
        return False
    mostly_shared = 2 * len(set(header) & set(sides)) > len(header)
    return header == sides or (mostly_shared and not any(map(is_number, header)))


def _labelled(rows: Rows, h: int, side: int, left: int, forced: bool) -> Frame | None:
    """With row h as the header."""
    margin = left - 1
    header, below = rows.cells[h][margin : width(rows.cells[h])], rows.cells[h + 1 :]
    sides = [row[side] for row in below if len(row) > side and row[side]]
    if header and _lacks_corner(header, sides, max(map(len, below[:_SAMPLE])) - margin):
        header = ["", *header]
    corner, *columns = header or [""]
    if len(columns) < 2 or not _mostly_cells(below, left):
        return None
    if is_number(corner) and not forced:
        return None
    covers_rows = len(header) >= max(map(width, below[:_SAMPLE])) - margin
    distinct = set(sides)
    shared = len(distinct.intersection(columns))
    same_nodes = (
        shared >= 2
        and 2 * shared >= min(len(columns), len(sides))
        and 2 * len(distinct) > len(sides)
    )
    other_nodes = (
        covers_rows
        and all(columns)
        and (len(columns) > 2 or not corner)
        and len(distinct) == len(sides)
        and not any(map(is_number, header + sides[:_SAMPLE]))
    )
    if same_nodes or other_nodes or (forced and covers_rows):
        return Frame(h + 1, left, columns, side, shared)
    return None


def _unlabelled(rows: Rows, margin: int, forced: bool) -> Frame | None:
    """A square of numbers, perhaps with labels above it."""
    n = width(rows.cells[-1]) - margin
    first = len(rows) - n
    if n < 2 or not 0 <= first <= MOST_TITLES:
        return None
    square = rows.cells[first:]
    if any(width(row) != margin + n for row in square) or not _mostly_cells(square, margin):
        return None
    above = rows.cells[first - 1][margin:] if first else []
    named = filled(above) == n and (forced or not any(map(is_number, above)))
    if any(filled(row) > 1 for row in rows.cells[: first - named]):
        return None
    zero_diagonal = not any(row[margin + k].strip("0.,-") for k, row in enumerate(square))
    if not forced and (n == 2 or (n <= 4 and not zero_diagonal)):
        return None
    if not forced and n == 3 and not named:
        raise InputError(
            "These three rows could be a matrix or three edges; say which with format='matrix' "
            "or format='edges'."
        )
    return Frame(first, margin, above[:n] if named else [str(k) for k in range(n)])
