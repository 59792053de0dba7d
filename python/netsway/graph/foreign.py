"""Other libraries' graphs, matrices and plain lists, as edge lists."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from netsway.errors import InputError
from netsway.graph import frames
from netsway.graph.columns import Column, Columns
from netsway.graph.edges import EdgeList, as_weights, by_attribute, weight_attribute
from netsway.graph.labels import Node, plain

_ACCEPTED = (
    "a NetworkX or igraph graph, a square array or sparse matrix, a data frame, "
    "or a list of (source, target) or (source, target, weight)"
)


def _is_instance(data: object, module: str, name: str) -> bool:
    """Without importing the library: if nobody has, the data cannot be its."""
    return isinstance(data, getattr(sys.modules.get(module), name, ()))


def is_bare_matrix(data: object) -> bool:
    sparse = any(_is_instance(data, "scipy.sparse", name) for name in ("sparray", "spmatrix"))
    return sparse or isinstance(data, np.ndarray)


def to_edges(data: Any, source: Column, target: Column, weight: Column) -> EdgeList:
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError(f"To read a file, use netsway.read({data!r}). A graph is {_ACCEPTED}.")
    if _is_instance(data, "networkx", "Graph"):
        return _from_networkx(data, weight)
    if _is_instance(data, "igraph", "Graph"):
        return _from_igraph(data, weight)
    if is_bare_matrix(data):
        return with_matrix_weights(_from_matrix(data), weight)
    unnamed = source is None and target is None
    if unnamed and frames.is_labelled_matrix(data):
        return with_matrix_weights(_from_labelled_matrix(data), weight)
    if (frame := frames.as_frame(data)) is not None:
        if unnamed and (matrix := frames.frame_matrix(frame)):
            return with_matrix_weights(matrix, weight)
        return frames.frame_edges(frame, source, target, weight)
    if isinstance(data, Iterable) and (not isinstance(data, Mapping) or hasattr(data, "data")):
        return _from_rows(list(data), source, target, weight)
    raise InputError(f"Cannot make a graph from {type(data).__name__}; pass {_ACCEPTED}.")


def with_matrix_weights(edges: EdgeList, weight: Column) -> EdgeList:
    """For input that has one set of weights, with no name."""
    if weight not in ("auto", "weight", None):
        raise InputError(f"weight={weight!r}: this input has no such weights; use 'auto' or None.")
    if weight is None and edges.weights is not None:
        return replace(edges.select(edges.weights != 0), weights=None)
    return edges


def _weighted(edges: EdgeList, records: Sequence[Mapping[str, Any]], weight: Column) -> EdgeList:
    if (name := weight_attribute(weight, records)) is not None:
        try:
            edges.weights = np.array([float(record.get(name, 1)) for record in records])
        except (TypeError, ValueError, OverflowError):
            edges.weights = as_weights([record.get(name) for record in records], edges)
    return edges


def _from_networkx(graph: Any, weight: Column) -> EdgeList:
    index = {node: i for i, node in enumerate(graph)}
    rows = dict(graph.adjacency())
    counts = np.fromiter(map(len, rows.values()), np.int64, len(rows))
    tails = np.repeat(np.array([index[node] for node in rows], np.int32), counts)
    neighbours = chain.from_iterable(rows.values())
    heads = np.fromiter(map(index.__getitem__, neighbours), np.int32, len(tails))
    records = list(chain.from_iterable(row.values() for row in rows.values()))
    attributes = by_attribute(graph.nodes(data=True))
    edges = EdgeList(list(index), tails, heads, None, graph.is_directed(), attributes)
    if not graph.is_directed():
        once = np.flatnonzero(tails <= heads)
        edges, records = edges.select(once), [records[i] for i in once.tolist()]
    if graph.is_multigraph():
        edges = edges.select(np.repeat(np.arange(len(records)), [len(keys) for keys in records]))
        records = [record for keys in records for record in keys.values()]
    return _weighted(edges, records, weight)


def _from_igraph(graph: Any, weight: Column) -> EdgeList:
    labels = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(set(labels)) < graph.vcount():
        raise InputError("Two vertices of the igraph graph have one 'name'; make the names unique.")
    ends = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    attributes = {x: dict(zip(labels, graph.vs[x], strict=True)) for x in graph.vs.attributes()}
    edges = EdgeList(list(labels), ends[:, 0], ends[:, 1], None, graph.is_directed(), attributes)
    if graph.es.attributes():
        return _weighted(edges, [edge.attributes() for edge in graph.es], weight)
    return _weighted(edges, [{}] * graph.ecount(), weight)


def _from_matrix(matrix: Any) -> EdgeList:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"A matrix must be square, and this one has the shape {matrix.shape}. "
            "If its rows are edges, pass array.tolist()."
        )
    labels = list(range(matrix.shape[0]))
    if isinstance(matrix, np.ndarray):
        return frames.matrix_edges(labels, labels, frames.real_cells(matrix))
    cells = matrix.tocoo()
    return EdgeList(labels, cells.row, cells.col, frames.real_cells(cells.data))


def _from_labelled_matrix(frame: Any) -> EdgeList:
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    cells = frames.real_cells(frame.to_numpy())
    edges = frames.matrix_edges(rows, columns, cells, (frame.index.name, frame.columns.name))
    if "Total" in rows or "Total" in columns:
        edges.notes.append("In a frame 'Total' is a node like any other; drop= leaves it out.")
    return edges


def _from_rows(rows: list[Any], source: Column, target: Column, weight: Column) -> EdgeList:
    for row in rows:
        if not isinstance(row, tuple | list | np.ndarray) or len(row) not in (2, 3):
            raise InputError(
                f"{row!r} is not an edge; write (source, target) or (source, target, weight), or "
                "pass a matrix as a NumPy array."
            )
    if len(rows) == 3 and all(type(x) is list and x[k : k + 1] == [0] for k, x in enumerate(rows)):
        raise InputError(
            "These three lists could be a matrix or three edges; pass a NumPy array or tuples."
        )
    tail, head, third = 0, 1, 2
    if source is not None or target is not None:
        width = min(map(len, rows), default=3)
        roles = Columns(None, width, lambda _: "text").roles(source, target, None)
        tail, head, third = roles.source, roles.target, 3 - roles.source - roles.target
    edges = EdgeList.from_ends([row[tail] for row in rows], [row[head] for row in rows])
    extras = [row[third] if len(row) > 2 else None for row in rows]
    if any(isinstance(extra, dict) for extra in extras):
        records = [x if isinstance(x, dict) else {"weight": x} for x in extras]
        return _weighted(edges, records, weight)
    present = any(extra is not None for extra in extras)
    if weight not in ("auto", None) and not (present and weight in ("weight", third)):
        raise InputError(f"weight={weight!r}: these edges have no such item; use 'auto' or None.")
    if present and weight is not None:
        edges.weights = as_weights(extras, edges)
    return edges


def node_table(nodes: Any, known: Sequence[Node]) -> dict[Node, Mapping[str, Any]]:
    """What `nodes=` says: labels, perhaps with attributes."""
    rows: list[tuple[Node, Any]]
    if (frame := frames.as_frame(nodes)) is not None:
        rows = frames.frame_nodes(frame, set(known))
    elif isinstance(nodes, Mapping) and all(isinstance(x, Mapping) for x in nodes.values()):
        rows = list(nodes.items())
    elif isinstance(nodes, Iterable) and not isinstance(nodes, str | bytes | Mapping):
        rows = [(label, {}) for label in nodes]
    else:
        raise InputError(
            "nodes= takes a list of labels, a data frame, or a mapping from label to a mapping of "
            "attributes; netsway.read also takes the path of a node table."
        )
    return unique_nodes(rows)


def unique_nodes(rows: Iterable[tuple[Node, Mapping[str, Any]]]) -> dict[Node, Mapping[str, Any]]:
    table: dict[Node, Mapping[str, Any]] = {}
    for label, attributes in rows:
        try:
            repeated = label in table
        except TypeError:
            raise InputError(f"nodes: {label!r} cannot be a label; use text or a tuple.") from None
        if repeated:
            raise InputError(f"nodes: {label!r} is listed twice; list each node once.")
        table[plain(label)] = attributes
    return table
