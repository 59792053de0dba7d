"""Data frames of any library, read through narwhals: lists, labelled matrices and node tables."""

from functools import partial
from typing import Any

import numpy as np

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.headings import END_NAMES, paired_sides, simplify_heading
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.frame_matrices import FrameColumns, find_matrix_place, matrix_parts
from netsway.reading.parse.tables.reshaping import LEVEL_SEPARATOR
from netsway.reading.records import Cells, Column, NodeTable, Part, Records

_LIST_WIDTHS = (2, 3)  # two ends, and perhaps a weight
_INDEX_NAME = "(index)"  # for an index that has none


def as_frame(data: Any) -> Any:
    """Return the data as a narwhals frame, or None if it is no frame."""
    is_pandas = hasattr(data, "iloc")
    if is_pandas and data.ndim == 1:
        data = _series_to_frame(data)
    elif is_pandas:
        data = _join_levels(data)
    if not hasattr(data, "collect_schema") and not hasattr(data, "columns"):
        return None
    import narwhals as nw

    try:
        frame = nw.from_native(data, pass_through=True)
    except ValueError as error:
        raise InputError(f"The frame cannot be used: {error}") from None
    if isinstance(frame, nw.LazyFrame):
        return frame.collect()
    if isinstance(frame, nw.DataFrame):
        return frame
    return None


def _series_to_frame(series: Any) -> Any:
    """Turn what `groupby(["from", "to"])["value"].sum()` gives into a frame. Other Series stay."""
    if series.index.nlevels < 2:
        return series
    if series.name is None:
        series = series.rename("weight")
    return series.reset_index()


def _join_levels(frame: Any) -> Any:
    """Give a pandas matrix by region and sector labels like `DEU / Cars`. Other frames stay."""
    if frame.columns.nlevels < 2 or frame.index.nlevels != frame.columns.nlevels:
        return frame
    rows = [LEVEL_SEPARATOR.join(map(str, levels)) for levels in frame.index]
    columns = [LEVEL_SEPARATOR.join(map(str, levels)) for levels in frame.columns]
    return frame.set_axis(rows).set_axis(columns, axis=1)


def frame_parts(frame: Any, options: Options, log: Log) -> list[Part]:
    """Read a narwhals frame as a matrix if it looks like one, and otherwise as a list of edges."""
    names = list(frame.columns)
    columns = [Column(name, partial(_column_cells, frame, name)) for name in names]
    index = _index_columns(frame)
    has_headings = names != list(range(len(names)))
    names_ends = _names_both_ends([*index, *columns])
    is_list = options.format == "edges" or options.source is not None or options.target is not None

    if not is_list and len(frame):
        if not index and not has_headings and _is_unlabelled_matrix(frame, columns, log):
            index = [Column("", names)]
        table = FrameColumns([*index, *columns], len(index), len(frame), _columns_axis_name(frame))
        place = find_matrix_place(table, names_ends, log)
        if place is not None:
            return matrix_parts(table, place, options, log)

    may_need_index = len(columns) < 2 or names_ends or is_list or bool(options.named_dimensions)
    if may_need_index and has_headings:
        # Positions such as `source=0` count the frame's own columns, so the index comes last.
        columns += [level for level in index if level.name != "" and level.name not in names]
    records = Records(columns, len(frame), named=has_headings, lines=np.arange(len(frame)))
    return [Part(records, log)]


def _names_both_ends(columns: list[Column]) -> bool:
    """Tell whether the headings include a pair such as `from` and `to`."""
    headings = [str(column.name) for column in columns]
    if paired_sides(headings):
        return True
    names = set(map(simplify_heading, headings))
    return any(names.issuperset(pair) for pair in END_NAMES)


def _columns_axis_name(frame: Any) -> Any:
    """Return pandas' name for the columns, as after `pivot(columns="importer")`, or None."""
    native_columns = getattr(frame.to_native(), "columns", None)
    return getattr(native_columns, "name", None)


def _is_unlabelled_matrix(frame: Any, columns: list[Column], log: Log) -> bool:
    """Tell whether a frame whose rows and columns are only numbered is a matrix.

    A square of numbers is one, unless it is as narrow as a list and its diagonal is not zero.
    Then rows like `1, 2, 0.5` are edges, and rows of integers alone are a matrix with a doubt.
    """
    n = len(frame)
    if n != len(columns) or any(column.kind == "text" for column in columns):
        return False
    if n not in _LIST_WIDTHS or not any(frame.item(k, k) for k in range(n)):
        return True
    kinds = [column.kind for column in columns]
    if kinds[:2] != ["integer", "integer"]:
        return True
    if kinds[2:] == ["number"]:
        return False
    log.doubt(
        "shape",
        f"This {n} by {n} frame was read as a matrix. If its rows are edges, say so with "
        f"{arg('source', 0)} and {arg('target', 1)}; if not, pass it as a NumPy array.",
    )
    return True


def frame_nodes(frame: Any) -> NodeTable:
    """Read a narwhals frame that has a row for each node."""
    import narwhals as nw

    columns = {str(name): _series_to_list(frame.get_column(name)) for name in frame.columns}
    levels = {}
    for level in _index_columns(frame):
        levels[str(level.name) or _INDEX_NAME] = level.coded.expanded()
    index = nw.maybe_get_index(frame)
    if not levels and index is not None:
        # Row numbers may be the labels, but they come last so that other columns are tried first.
        return NodeTable(columns | {_INDEX_NAME: index.tolist()})
    return NodeTable(levels | columns)


def _column_cells(frame: Any, name: Any) -> Cells:
    """Return a column as an array if int64 or float64 can hold it, and otherwise as a list."""
    import narwhals as nw

    series = frame.get_column(name)
    if series.dtype.is_integer() and series.dtype != nw.UInt64 and not series.null_count():
        return np.asarray(series.to_numpy(), np.int64)
    if series.dtype.is_float():
        values = series.to_numpy()
        if values.dtype.kind == "f":  # a nullable type of pandas may give objects
            return np.asarray(values, np.float64)
    return _series_to_list(series)


def _series_to_list(series: Any) -> list[Any]:
    """Return the cells, with None for each library's own missing value, such as `pd.NA`."""
    cells: list[Any] = series.to_list()
    if series.null_count():
        for row in np.flatnonzero(series.is_null().to_numpy()).tolist():
            cells[row] = None
    return cells


def _index_columns(frame: Any) -> list[Column]:
    """Return a column for each level of a pandas index, unless it only numbers the rows.

    A range from 1 is no default of pandas, so it is taken for labels.
    """
    import narwhals as nw

    index = nw.maybe_get_index(frame)
    if index is None:
        return []
    if type(index).__name__ == "RangeIndex" and index[:1].tolist() != [1]:
        return []
    columns = []
    for level, name in enumerate(index.names):
        heading = "" if name is None else name
        columns.append(Column(heading, partial(_level_cells, index, level)))
    return columns


def _level_cells(index: Any, level: int) -> list[Any]:
    values = index.get_level_values(level)
    cells: list[Any] = list(values.tolist())
    for row in np.flatnonzero(values.isna()).tolist():
        cells[row] = None
    return cells
