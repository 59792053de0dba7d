"""The one reader of tables, whether they came as text or as a sheet."""

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.cells import is_number
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables.list_layout import ListLayout, find_list, named_header
from netsway.reading.parse.tables.lists import adjacency_records, list_records
from netsway.reading.parse.tables.matrices import matrix_parts
from netsway.reading.parse.tables.matrix_layout import MatrixLayout, find_matrix, with_labels_first
from netsway.reading.parse.tables.reshaping import with_first_cell_unpacked, with_levels_joined
from netsway.reading.parse.tables.rows import Rows, filled
from netsway.reading.records import Part


def find_shape(rows: Rows, options: Options, log: Log) -> ListLayout | MatrixLayout:
    if not rows:
        raise InputError("The file holds no data.")
    forced = options.format == "matrix"
    listing = options.format == "edges" or options.source is not None or options.target is not None
    if forced or not (listing or named_header(rows, options) is not None):
        layout = find_matrix(rows, forced)
        if layout is not None:
            log.note(f"Read as a matrix ({arg('format', 'edges')} changes it).")
            return layout
    return find_list(rows, options, log)


def _refuse_lone_header(rows: Rows, options: Options) -> None:
    """Such as `,A,B,C`, which is all that is left of a matrix, and not the edge A -> B."""
    row = rows.cells[0] if len(rows) == 1 and options.header is None else []
    if filled(row) > 2 and not row[0] and not any(map(is_number, row)):
        raise InputError(
            f"The file holds only the heading {rows.quote(0)}. If that is an edge, use "
            f"{arg('header', False)}."
        )


def table_parts(rows: Rows, options: Options, log: Log) -> list[Part]:
    if options.cells is not None:
        rows = rows.within(options.cells)
    if options.format == "adjacency":
        return [Part(adjacency_records(rows.take(range(bool(options.header), len(rows)))), log)]
    rows = with_first_cell_unpacked(rows, log)
    if options.format != "edges" and options.source is None and options.target is None:
        _refuse_lone_header(rows, options)
        rows = with_labels_first(with_levels_joined(rows, log))
    layout = find_shape(rows, options, log)
    if isinstance(layout, MatrixLayout):
        return matrix_parts(rows, layout, options, log)
    return [Part(list_records(rows, layout, log), log)]
