"""Data frames: lists, labelled matrices and node tables."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.cells import TICKS, Numbers, is_number, kind_of, period_of, text_of
from netsway.reading.headings import (
    END_NAMES,
    ROW_NUMBERS,
    is_usual_name,
    paired_sides,
    side_of,
    simplified,
)
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables.matrix_layout import MOST_LABEL_COLUMNS
from netsway.reading.parse.tables.reshaping import LEVEL_JOINT
from netsway.reading.parse.tables.stacks import split_by_columns
from netsway.reading.records import Cells, Column, Matrix, NodeTable, Part, Records

_MOST_MATRICES = 1000  # in a stack; a frame with more rows for each column is a list


def as_frame(data: Any) -> Any:
    """The data as a narwhals frame, or None if it is no frame."""
    if hasattr(data, "iloc"):
        data = _with_plain_labels(data)
    if not hasattr(data, "collect_schema") and not hasattr(data, "columns"):
        return None
    import narwhals as nw

    try:
        frame = nw.from_native(data, pass_through=True)
    except ValueError as error:
        raise InputError(f"The frame cannot be used: {error}") from None
    if isinstance(frame, nw.LazyFrame):
        return frame.collect()
    return frame if isinstance(frame, nw.DataFrame) else None


def _with_plain_labels(data: Any) -> Any:
    """For pandas: the Series of `groupby([a, b]).sum()`, and a matrix by region and sector."""
    if data.ndim == 1:
        if data.index.nlevels < 2:
            return data
        return data.rename("weight" if data.name is None else data.name).reset_index()
    if data.columns.nlevels < 2 or data.index.nlevels != data.columns.nlevels:
        return data
    rows, columns = ([LEVEL_JOINT.join(map(str, x)) for x in axis] for axis in data.axes)
    return data.set_axis(rows).set_axis(columns, axis=1)


def _listed(series: Any) -> list[Any]:
    """With None for each library's own sign of a gap."""
    cells: list[Any] = series.to_list()
    for row in np.flatnonzero(series.is_null().to_numpy()).tolist() if series.null_count() else ():
        cells[row] = None
    return cells


def _cells(frame: Any, name: Any) -> Cells:
    import narwhals as nw

    series = frame.get_column(name)
    if series.dtype.is_integer() and series.dtype != nw.UInt64 and not series.null_count():
        return np.asarray(series.to_numpy(), np.int64)
    if series.dtype.is_float() and (values := series.to_numpy()).dtype.kind == "f":
        return np.asarray(values, np.float64)
    return _listed(series)


def _index_columns(frame: Any) -> list[Column]:
    """The levels of a pandas index, unless it only numbers the rows."""
    import narwhals as nw

    index = nw.maybe_get_index(frame)
    if index is None or (type(index).__name__ == "RangeIndex" and index[:1].tolist() != [1]):
        return []

    def level(k: int) -> list[Any]:
        values = index.get_level_values(k)
        return [None if gap else x for x, gap in zip(values.tolist(), values.isna(), strict=True)]

    names = ["" if name is None else name for name in index.names]
    return [Column(name, partial(level, k)) for k, name in enumerate(names)]


def frame_parts(frame: Any, options: Options, log: Log) -> list[Part]:
    names = list(frame.columns)
    columns = [Column(name, partial(_cells, frame, name)) for name in names]
    index = _index_columns(frame)
    named = names != list(range(len(names)))
    headings = [str(column.name) for column in (*index, *columns)]
    keys = set(map(simplified, headings))
    has_ends = paired_sides(headings) or any(keys.issuperset(pair) for pair in END_NAMES)
    listing = options.source is not None or options.target is not None or options.format == "edges"
    if not listing and len(frame):
        axis = getattr(getattr(frame.to_native(), "columns", None), "name", None)
        if not index and not named and _is_bare_matrix(frame, columns, log):
            index = [Column("", names)]
        parts = _matrices(index, columns, len(frame), axis, bool(has_ends), options, log)
        if parts is not None:
            return parts
    # Positions count the frame's own columns, so a named index comes after them.
    wanted = len(columns) < 2 or has_ends or listing or options.named_dimensions
    columns += [x for x in index if x.name != "" and x.name not in names and wanted and named]
    lines = np.arange(len(frame))
    return [Part(Records(columns, len(frame), named=named, lines=lines), log)]


def _is_bare_matrix(frame: Any, columns: list[Column], log: Log) -> bool:
    """For a frame whose rows and columns are only numbered. Up to 3 by 3 it may be a list."""
    if len(frame) != len(columns) or any(column.kind == "text" for column in columns):
        return False
    if len(frame) not in (2, 3) or not any(frame.item(k, k) for k in range(len(frame))):
        return True
    kinds = [column.kind for column in columns]
    if kinds[:2] != ["integer", "integer"]:
        return True
    if kinds[2:] == ["number"]:
        return False
    log.doubt(
        "shape",
        f"This {len(frame)} by {len(frame)} frame was read as a matrix. If its rows are edges, say "
        f"so with {arg('source', 0)} and {arg('target', 1)}; if not, pass it as a NumPy array.",
    )
    return True


def _label(cell: Any) -> str:
    return text_of(cell).strip()


def _matrices(
    index: list[Column],
    columns: list[Column],
    size: int,
    axis: Any,
    has_ends: bool,
    options: Options,
    log: Log,
) -> list[Part] | None:
    """None if the frame is more like a list."""
    every = [*index, *columns]
    place = None
    if size <= _MOST_MATRICES * len(columns):
        place = _same_nodes(every, len(index), has_ends) or (
            None if has_ends else _other_nodes(every, len(index), size, axis, log)
        )
    if place is None:
        return None
    side, left = place
    rows = [x.strip() if isinstance(x, str) else x for x in every[side].coded.expanded()]
    rows = ["" if label is None else label for label in rows]
    by_text = {_label(label): label for label in rows}
    cells = [x for x in every[left:] if _label(x.name) in by_text or x.kind != "text"]
    for column in every[left:]:
        if column not in cells:
            log.note(f"Skipped the column {column.name!r}, which holds only words.")
    tops = [
        by_text.get(_label(x.name), x.name.strip() if isinstance(x.name, str) else x.name)
        for x in cells
    ]
    values = np.column_stack([_amounts(column, rows, options, log) for column in cells])
    corner = "" if simplified(every[side].name) in ROW_NUMBERS else str(every[side].name)
    axes = (
        [corner, axis] if axis else [part.strip() for part in corner.replace("/", "\\").split("\\")]
    )
    beside = {
        str(x.name) or "period": x.coded.expanded() for x in every[:left] if x is not every[side]
    }
    return split_by_columns(Matrix(rows, tops, values, axes), beside, log)


def _same_nodes(columns: list[Column], levels: int, has_ends: bool) -> tuple[int, int] | None:
    """The column that holds the names of the others, and the first column of cells."""
    names = [_label(column.name) for column in columns]
    best, most = None, 1 - (len(columns) == levels + 1)
    for side, column in enumerate(columns[: min(MOST_LABEL_COLUMNS, len(columns) - 1)]):
        if side >= levels and not isinstance(column.name, str):
            break
        labels = set(map(_label, column.coded.values))
        start = max(side + 1, levels)
        named = [k for k in range(start, len(columns)) if names[k] in labels]
        if len(named) <= most or any(_is_words(columns[k]) for k in named[:2]):
            continue
        left = named[0]
        while (
            left > start
            and columns[left - 1].kind != "text"
            and "code" not in names[left - 1].lower()
        ):
            left -= 1
        width = len(columns) - left
        if len(named) == width or (not has_ends and 2 * len(named) >= min(width, len(labels))):
            best, most = (side, left), len(named)
    return best


def _is_words(column: Column) -> bool:
    words = [x for x in column.sample if isinstance(x, str) and x.casefold() not in TICKS]
    return 2 * sum(not is_number(word) for word in words) > len(column.sample)


def _other_nodes(
    columns: list[Column], levels: int, size: int, axis: Any, log: Log
) -> tuple[int, int] | None:
    """As with banks in the rows and firms in the columns. `axis` is the name of the columns."""
    side, *cells = columns
    if any(period_of(x.name) or x.kind == "text" for x in cells):
        return None
    is_pivot = axis or (side_of(side.name) and not any(is_usual_name(x.name) for x in cells))
    if levels == 1 and is_pivot and len(side.coded.values) == size:
        return 0, 1
    corner = simplified(side.name) not in ROW_NUMBERS or levels
    if levels > 1 or len(cells) < 2 + bool(corner) or side.kind != "text":
        return None
    if any(not isinstance(x.name, str) for x in cells) or len(side.coded.values) != size:
        return None
    if levels and len(cells) == 3 and kind_of(cells[0].sample + cells[1].sample) == "integer":
        if not any(is_usual_name(x.name) for x in cells):
            log.doubt(
                "shape",
                f"This frame was read as a list of edges from {cells[0].name!r} to "
                f"{cells[1].name!r}; confirm that with {arg('source')} and {arg('target')}. If it "
                "is a matrix, name its columns with rename_axis(columns=...).",
            )
        return None  # a list whose rows have names
    return 0, 1


def _amounts(column: Column, rows: Sequence[Any], options: Options, log: Log) -> Any:
    if isinstance(column.cells, np.ndarray):
        values = column.cells.astype(np.float64)
    else:
        known = TICKS | {str(code).casefold(): np.nan for code in options.missing}
        cells = [x.strip() if isinstance(x, str) else x for x in column.coded.expanded()]
        cells = [known.get(x.casefold(), x) if isinstance(x, str) else x for x in cells]
        place = f"column {column.name!r}"
        values = Numbers(None, "", log).read(cells, lambda i: f"Row {rows[i]!r}, {place}")
    codes = [float(code) for code in options.missing if is_number(code)]
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


def frame_nodes(frame: Any) -> NodeTable:
    import narwhals as nw

    columns = {str(name): _listed(frame.get_column(name)) for name in frame.columns}
    levels = {str(x.name) or "(index)": x.coded.expanded() for x in _index_columns(frame)}
    if not levels and (index := nw.maybe_get_index(frame)) is not None:
        return NodeTable(columns | {"(index)": index.tolist()})  # row numbers are the last resort
    return NodeTable(levels | columns)
