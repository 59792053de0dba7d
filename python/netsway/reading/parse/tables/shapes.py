"""The one reader of tables, whether they came as text or as a sheet."""

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.cells import is_number
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables.list_layout import ListLayout, find_list, find_named_header
from netsway.reading.parse.tables.lists import adjacency_records, list_records
from netsway.reading.parse.tables.matrices import matrix_parts
from netsway.reading.parse.tables.matrix_layout import MatrixLayout, find_matrix
from netsway.reading.parse.tables.reshaping import (
    join_label_levels,
    move_labels_left,
    unpack_first_cells,
)
from netsway.reading.parse.tables.rows import Rows, count_filled
from netsway.reading.records import Part


def table_parts(rows: Rows, options: Options, log: Log) -> list[Part]:
    """Read rows as a list of edges or as a matrix. Stacked matrices give a part each."""
    if options.cells is not None:
        rows = rows.within(options.cells)
    if options.format == "adjacency":
        if options.header:
            rows = rows.take(range(1, len(rows)))
        return [Part(adjacency_records(rows), log)]
    rows = unpack_first_cells(rows, log)
    if not asks_for_list(options):
        _refuse_lone_header(rows, options)
        rows = join_label_levels(rows, log)
        rows = move_labels_left(rows)
    layout = find_shape(rows, options, log)
    if isinstance(layout, MatrixLayout):
        return matrix_parts(rows, layout, options, log)
    return [Part(list_records(rows, layout, log), log)]


def asks_for_list(options: Options) -> bool:
    """Tell whether the user has said that the table is a list, outright or by naming an end."""
    return options.format == "edges" or options.source is not None or options.target is not None


def find_shape(rows: Rows, options: Options, log: Log) -> ListLayout | MatrixLayout:
    """Decide between a list and a matrix. A header such as `from,to` settles it for a list."""
    if not rows:
        raise InputError("The file holds no data.")
    must_be_matrix = options.format == "matrix"
    is_list = asks_for_list(options) or find_named_header(rows, options) is not None
    if is_list and not must_be_matrix:
        return find_list(rows, options, log)
    layout = find_matrix(rows, must_be_matrix)
    if layout is None:
        return find_list(rows, options, log)
    log.note(f"Read as a matrix ({arg('format', 'edges')} changes it).")
    return layout


def _refuse_lone_header(rows: Rows, options: Options) -> None:
    """Refuse a file that is only `,A,B,C`: the top of an empty matrix, and not the edge A -> B."""
    if len(rows) != 1 or options.header is not None:
        return
    row = rows.cells[0]
    if count_filled(row) > 2 and not row[0] and not any(map(is_number, row)):
        raise InputError(
            f"The file holds only the heading {rows.quote(0)}. If that is an edge, use "
            f"{arg('header', False)}."
        )
