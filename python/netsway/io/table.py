"""The one reader of tables, whether they came as text or as a spreadsheet."""

from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.io.edge_table import table_edges
from netsway.io.layout import Layout, find_layout, named_header
from netsway.io.matrix_frame import Frame, find_frame
from netsway.io.matrix_table import table_matrix
from netsway.io.options import Options
from netsway.io.rows import Rows


def find_shape(rows: Rows, options: Options) -> Layout | Frame:
    if not rows:
        raise InputError("The file holds no data.")
    forced = options.format == "matrix"
    listing = options.format == "edges" or options.source is not None or options.target is not None
    if forced or not (listing or named_header(rows, options) is not None):
        frame = find_frame(rows, forced)
        if frame is not None:
            options.notes.append("Read as a matrix (format='edges' changes it).")
            return frame
    layout = find_layout(rows, options)
    options.notes.append(layout.roles.note)
    return layout


def read_rows(rows: Rows, options: Options) -> EdgeList:
    shape = find_shape(rows, options)
    if isinstance(shape, Frame):
        return table_matrix(rows, shape, options)
    return table_edges(rows.take(range(shape.first, len(rows))), shape, options)
