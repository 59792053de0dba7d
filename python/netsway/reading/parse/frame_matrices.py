"""Whether a data frame is a labelled matrix, and its labels and values if it is."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.messages import arg
from netsway.reading.cells import TICKS, NumberReader, is_number, kind_of, period_of, text_of
from netsway.reading.headings import ROW_NUMBERS, is_usual_name, side_of, simplify_heading
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables.matrix_layout import MOST_LABEL_COLUMNS
from netsway.reading.parse.tables.stacks import split_by_columns
from netsway.reading.records import Column, Matrix, Part

_MOST_MATRICES = 1000  # in a stack; a frame with more rows for each column is a list
_PLAIN_LIST_WIDTH = 3  # two ends and a weight


class FrameColumns(NamedTuple):
    """A frame as plain columns."""

    columns: list[Column]  # the levels of its index, and then its own
    index_levels: int
    row_count: int
    axis_name: Any  # pandas' name for the columns as a whole, such as "importer", or None

    @property
    def own_column_count(self) -> int:
        return len(self.columns) - self.index_levels


class MatrixPlace(NamedTuple):
    """Where a matrix stands among `FrameColumns.columns`."""

    label_column: int
    first_column: int  # of values


def find_matrix_place(table: FrameColumns, names_ends: bool, log: Log) -> MatrixPlace | None:
    """Find the matrix in a frame, or return None if the frame is more like a list.

    `names_ends` says that it has headings like `from` and `to`, which speak for a list.
    """
    if table.row_count > _MOST_MATRICES * table.own_column_count:
        return None
    place = _find_same_nodes(table, names_ends)
    if place is not None:
        return place
    if not names_ends and _has_two_kinds_of_nodes(table, log):
        return MatrixPlace(label_column=0, first_column=1)
    return None


def _label_text(cell: Any) -> str:
    """Write a label so that the heading "7" matches the cells 7 and 7.0."""
    return text_of(cell).strip()


def _find_same_nodes(table: FrameColumns, names_ends: bool) -> MatrixPlace | None:
    """Find the column whose cells are the headings of most others, and the first column of values.

    In `DataFrame({"name": ["A", "B"], "A": [0, 2], "B": [5, 0]})`, those are `name` and `A`.
    """
    columns = table.columns
    headings = [_label_text(column.name) for column in columns]
    best = None
    # One heading may match a label by chance, so it takes two, unless the frame has only one.
    least_shared = 1 if table.own_column_count == 1 else 2
    for label_column in range(min(MOST_LABEL_COLUMNS, len(columns) - 1)):
        is_index = label_column < table.index_levels
        if not is_index and not isinstance(columns[label_column].name, str):
            break  # in a frame with numbered columns, only the index can hold labels
        labels = set(map(_label_text, columns[label_column].coded.values))
        start = max(label_column + 1, table.index_levels)
        node_columns = [k for k in range(start, len(columns)) if headings[k] in labels]
        shared_count = len(node_columns)
        if shared_count < least_shared:
            continue
        if any(_holds_words(columns[k]) for k in node_columns[:2]):
            continue  # a list of edges, whose nodes happen to be named like its headings
        first_column = node_columns[0]
        while first_column > start and _holds_amounts(columns[first_column - 1]):
            first_column -= 1
        width = len(columns) - first_column
        shares_half = shared_count >= min(width, len(labels)) / 2
        if shared_count == width or (shares_half and not names_ends):
            best = MatrixPlace(label_column, first_column)
            least_shared = shared_count + 1  # a later column must do better
    return best


def _holds_words(column: Column) -> bool:
    """Tell whether most cells are text that is neither a number nor a tick such as `x`."""
    texts = [cell for cell in column.sample if isinstance(cell, str)]
    words = [text for text in texts if text.casefold() not in TICKS and not is_number(text)]
    return len(words) > len(column.sample) / 2


def _holds_amounts(column: Column) -> bool:
    """Tell whether a column belongs to the values, like a leading `Total` and unlike `Code`."""
    return column.kind != "text" and "code" not in _label_text(column.name).lower()


def _has_two_kinds_of_nodes(table: FrameColumns, log: Log) -> bool:
    """Tell whether the first column could name banks, say, and the other headings firms.

    The result of `pivot(index="bank", columns="firm")` is such a matrix. So is a frame of numbers
    with a distinct name for each row and each column.
    """
    labels, *values = table.columns
    if any(period_of(column.name) or column.kind == "text" for column in values):
        return False
    if table.index_levels > 1:
        return False
    has_index = table.index_levels == 1
    has_usual_heading = any(is_usual_name(column.name) for column in values)
    index_names_an_end = bool(side_of(labels.name)) and not has_usual_heading
    is_pivot = has_index and (bool(table.axis_name) or index_names_an_end)
    if is_pivot and _has_distinct_cells(labels, table.row_count):
        return True

    # `Bank,Firm,Loan` may head a list whose firms are numbered, but `,Firm 1,Firm 2` cannot.
    has_corner = has_index or simplify_heading(labels.name) not in ROW_NUMBERS
    may_be_list = has_corner and len(table.columns) <= _PLAIN_LIST_WIDTH
    if may_be_list or len(values) < 2 or labels.kind != "text":
        return False
    if not all(isinstance(column.name, str) for column in values):
        return False
    if not _has_distinct_cells(labels, table.row_count):
        return False
    if has_index and _may_be_numbered_edges(values):
        if not has_usual_heading:
            _doubt_list(values[0].name, values[1].name, log)
        return False
    return True


def _has_distinct_cells(column: Column, row_count: int) -> bool:
    return len(column.coded.values) == row_count


def _may_be_numbered_edges(columns: list[Column]) -> bool:
    """Tell whether rows are like `1, 2, 0.5`. An index of words then only names the edges."""
    if len(columns) != _PLAIN_LIST_WIDTH:
        return False
    return kind_of(columns[0].sample + columns[1].sample) == "integer"


def _doubt_list(source: str, target: str, log: Log) -> None:
    """Warn that a frame which could be a matrix was read as a list."""
    log.doubt(
        "shape",
        f"This frame was read as a list of edges from {source!r} to {target!r}; confirm that with "
        f"{arg('source')} and {arg('target')}. If it is a matrix, name its columns with "
        "rename_axis(columns=...).",
    )


def matrix_parts(table: FrameColumns, place: MatrixPlace, options: Options, log: Log) -> list[Part]:
    """Read the matrix, or one for each value of a column such as `year` beside its labels."""
    label_column = table.columns[place.label_column]
    row_labels = list(map(_strip, label_column.coded.expanded()))
    row_labels = ["" if label is None else label for label in row_labels]
    row_label_by_text = {_label_text(label): label for label in row_labels}

    value_columns = []
    column_labels = []
    for column in table.columns[place.first_column :]:
        text = _label_text(column.name)
        if text not in row_label_by_text and column.kind == "text":
            log.note(f"Skipped the column {column.name!r}, which holds only words.")
            continue
        value_columns.append(column)
        column_labels.append(row_label_by_text.get(text, _strip(column.name)))
    amounts = [_read_amounts(column, row_labels, options, log) for column in value_columns]
    axes = _axis_names(label_column.name, table.axis_name)
    matrix = Matrix(row_labels, column_labels, np.column_stack(amounts), axes)

    beside_labels = {}
    for column in table.columns[: place.first_column]:
        if column is not label_column:
            beside_labels[str(column.name) or "period"] = column.coded.expanded()
    return split_by_columns(matrix, beside_labels, log)


def _strip(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell.strip()
    return cell


def _axis_names(label_heading: Any, axis_name: Any) -> list[Any]:
    """Return what the rows and perhaps the columns are called, as in `Importer / Exporter`."""
    corner = str(label_heading)
    if simplify_heading(label_heading) in ROW_NUMBERS:
        corner = ""
    if axis_name:
        return [corner, axis_name]
    return [name.strip() for name in corner.replace("/", "\\").split("\\")]


def _read_amounts(column: Column, row_labels: Sequence[Any], options: Options, log: Log) -> Floats:
    """Return a column's values, with NaN for blanks and for the codes declared as missing."""

    def place(row: int) -> str:
        return f"Row {row_labels[row]!r}, column {column.name!r}"

    if isinstance(column.cells, np.ndarray):
        values = column.cells.astype(np.float64)
    else:
        known_values = TICKS | {str(code).casefold(): np.nan for code in options.missing}
        cells = []
        for cell in column.coded.expanded():
            if isinstance(cell, str):
                text = cell.strip()
                cell = known_values.get(text.casefold(), text)
            cells.append(cell)
        values = NumberReader(None, "", log).read(cells, place)
    missing_numbers = [float(code) for code in options.missing if is_number(code)]
    if not missing_numbers:
        return values
    return np.where(np.isin(values, missing_numbers), np.nan, values)
