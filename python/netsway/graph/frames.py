"""Data frames: edge lists, labelled matrices and node tables."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from netsway.errors import InputError
from netsway.graph.columns import (
    END_NAMES,
    Column,
    Columns,
    Kind,
    simplified,
    undirected_rows,
    warn_of_gaps,
)
from netsway.graph.edges import EdgeList, as_weights
from netsway.graph.labels import Node

LABEL_NAMES = ("id", "node", "label", "name")


def as_frame(data: Any) -> Any:
    """The data as a narwhals frame, or None if it is no frame."""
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


def is_labelled_matrix(data: Any) -> bool:
    """Whether a pandas frame's rows and columns name the same nodes."""
    if not (hasattr(data, "iloc") and hasattr(data, "columns")) or data.empty:
        return False
    rows, columns = set(data.index), set(data.columns)
    return rows == columns or (
        type(data.index).__name__ != "RangeIndex"
        and 2 * len(rows & columns) > max(len(rows), len(columns))
    )


def matrix_edges(
    rows: list[Node], columns: list[Node], cells: Any, axes: Sequence[object] = ()
) -> EdgeList:
    """Each row influences the columns. The two may hold different labels, in any order.

    `axes` are the names of the rows and of the columns, if they have any.
    """
    for side, labels in (("rows", rows), ("columns", columns)):
        if len(set(labels)) < len(labels):
            twice = Counter(labels).most_common(1)[0][0]
            raise InputError(
                f"Two {side} of the matrix are called {twice!r}; rename or merge them."
            )
    index = {label: i for i, label in enumerate(dict.fromkeys(rows + columns))}
    tails, heads = np.nonzero(cells)
    positions = np.array([index[label] for label in columns], np.int32)
    edges = EdgeList(list(index), tails, positions[heads], cells[tails, heads])
    if len(axes) != 2 or not all(axes):
        return replace(edges, ends=("each row", "the columns"))
    ends = (f"each row ({axes[0]})", f"the columns ({axes[1]})")
    backwards = (simplified(axes[1]), simplified(axes[0])) in END_NAMES
    return replace(edges, ends=ends, backwards=backwards)


def frame_matrix(frame: Any) -> EdgeList | None:
    """If the first column holds the names of the others, as when a matrix is read as a table."""
    if not 2 <= len(frame) == len(frame.columns) - 1:
        return None
    corner, *columns = frame.columns
    rows = frame.get_column(corner).to_list()
    if not all(isinstance(label, str) for label in rows) or set(rows) != set(columns):
        return None
    return matrix_edges(rows, columns, real_cells(frame.select(columns).to_numpy()))


def real_cells(values: Any) -> Any:
    with suppress(TypeError, ValueError):
        if not np.iscomplexobj(values):
            return np.asarray(np.ma.filled(values, 0), np.float64)
    raise InputError("A matrix must hold real numbers only; put 0 where there is no edge.")


def frame_edges(frame: Any, source: Column, target: Column, weight: Column) -> EdgeList:
    import narwhals as nw

    names = list(frame.columns)

    def kind(i: int) -> Kind:
        column = frame.get_column(names[i])
        if column.null_count() == len(column):
            return "empty"
        if column.dtype.is_numeric():
            return "integer" if column.dtype.is_integer() else "number"
        try:  # numbers kept as objects or text
            np.array(column.drop_nulls().head(1000).to_list(), dtype=str).astype(float)
        except ValueError:
            return "text"
        return "integer"

    header = None if names == list(range(len(names))) else names
    roles = Columns(header, len(names), kind).roles(source, target, weight)
    ends = [frame.get_column(names[i]) for i in (roles.source, roles.target)]
    complete = frame.filter(~(ends[0].is_null() | ends[1].is_null()))

    def labels(i: int) -> Any:
        column = complete.get_column(names[i])
        exact = column.dtype.is_integer() and column.dtype != nw.UInt64
        return column.to_numpy().astype(np.int64) if exact else column.to_list()

    edges = EdgeList.from_ends(labels(roles.source), labels(roles.target))
    missing = 0
    if roles.weight is not None:
        column = complete.get_column(names[roles.weight])
        if column.dtype.is_numeric() and not column.null_count():
            edges.weights = column.to_numpy().astype(np.float64)
        else:  # NaN stays NaN, and is refused later
            values = [None if type(w).__name__ == "NAType" else w for w in column.to_list()]
            edges.weights, missing = as_weights(values, edges), values.count(None)
    warn_of_gaps(len(frame) - len(complete), missing)
    edges = replace(edges, notes=[roles.note], ends=roles.ends)
    if roles.kind is not None:
        mutual = undirected_rows(complete.get_column(names[roles.kind]).to_list())
        return edges.with_mutual(mutual) if mutual else edges
    return edges


def best_labels(columns: dict[str, list[Any]], known: set[Node]) -> str:
    """The column of a node table that names most of `known`; among equals, one called id or so."""

    def merit(name: str) -> tuple[int, bool]:
        return len(known.intersection(columns[name])), simplified(name) in LABEL_NAMES

    return max(columns, key=merit)


def frame_nodes(frame: Any, known: set[Node]) -> list[tuple[Node, dict[str, Any]]]:
    """The rows of a node table."""
    columns = {str(name): frame.get_column(name).to_list() for name in frame.columns}
    index = getattr(frame.to_native(), "index", None)
    choices = columns if index is None else {**columns, "(index)": index.tolist()}
    if index is not None and type(index).__name__ != "RangeIndex":
        choices = {"(index)": index.tolist(), **columns}
    labels = choices[best_labels(choices, known)] if choices else []
    return [
        (x, {name: values[i] for name, values in columns.items()}) for i, x in enumerate(labels)
    ]
