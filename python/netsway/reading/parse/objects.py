"""Other libraries' graphs, matrices and plain lists, as records."""

import os
import sys
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.errors import InputError, TooLargeError
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse import frames
from netsway.reading.records import (
    MOST_NODES,
    Coded,
    Column,
    Network,
    Part,
    Records,
    attribute_records,
    by_attribute,
)

_ACCEPTED = (
    "a NetworkX or igraph graph, a square array or sparse matrix, a data frame, "
    "or a list of (source, target) or (source, target, weight)"
)
_BYTES_PER_NODE = 100  # its label, and its row in the arrays


def _is_instance(data: object, module: str, name: str) -> bool:
    """Without importing the library: if nobody has, the data cannot be its."""
    return isinstance(data, getattr(sys.modules.get(module), name, ()))


def is_bare_matrix(data: object) -> bool:
    sparse = any(_is_instance(data, "scipy.sparse", name) for name in ("sparray", "spmatrix"))
    return sparse or isinstance(data, np.ndarray)


def parse_object(data: Any, options: Options, log: Log) -> list[Part]:
    if isinstance(data, Records):
        return [Part(data, log)]
    if isinstance(data, str | bytes | os.PathLike):
        reader = "read_panel" if options.panel else "read"
        raise InputError(f"To read a file, use netsway.{reader}({data!r}). A graph is {_ACCEPTED}.")
    if _is_instance(data, "networkx", "Graph"):
        return [Part(_from_networkx(data), log)]
    if _is_instance(data, "igraph", "Graph"):
        return [Part(_from_igraph(data), log)]
    if is_bare_matrix(data):
        return [Part(_from_matrix(data), log)]
    if (frame := frames.as_frame(data)) is not None:
        return frames.frame_parts(frame, options, log)
    if _is_instance(data, "networkx.classes.reportviews", "OutMultiEdgeView"):
        data = data()  # the view itself yields (u, v, key), and a key is no weight
    if isinstance(data, Iterable) and (not isinstance(data, Mapping) or hasattr(data, "data")):
        return [Part(tuple_records(list(data), options), log)]
    raise InputError(f"Cannot make a graph from {type(data).__name__}; pass {_ACCEPTED}.")


def _from_networkx(graph: Any) -> Records:
    index = {node: i for i, node in enumerate(graph)}
    rows = dict(graph.adjacency())
    counts = np.fromiter(map(len, rows.values()), np.int64, len(rows))
    tails = np.repeat(np.array([index[node] for node in rows], np.int32), counts)
    neighbours = chain.from_iterable(rows.values())
    heads = np.fromiter(map(index.__getitem__, neighbours), np.int32, len(tails))
    records = list(chain.from_iterable(row.values() for row in rows.values()))
    if not graph.is_directed():
        once = np.flatnonzero(tails <= heads)
        tails, heads, records = tails[once], heads[once], [records[i] for i in once.tolist()]
    if graph.is_multigraph():
        repeats = np.fromiter(map(len, records), np.int64, len(records))
        tails, heads = np.repeat(tails, repeats), np.repeat(heads, repeats)
        records = [record for keys in records for record in keys.values()]
    network = Network(list(index), tails, heads, by_attribute(graph.nodes(data=True)))
    return attribute_records(network, records, graph.is_directed())


def _from_igraph(graph: Any) -> Records:
    labels = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(set(labels)) < graph.vcount():
        raise InputError("Two vertices of the igraph graph have one 'name'; make the names unique.")
    ends = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    attributes = {x: dict(zip(labels, graph.vs[x], strict=True)) for x in graph.vs.attributes()}
    columns = [Column(name, graph.es[name]) for name in graph.es.attributes()]
    network = Network(list(labels), ends[:, 0], ends[:, 1], attributes)
    return Records(columns, len(ends), network, graph.is_directed())


def _from_matrix(matrix: Any) -> Records:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"A matrix must be square, and this one has the shape {matrix.shape}. "
            "If its rows are edges, pass array.tolist()."
        )
    n = matrix.shape[0]
    if n > MOST_NODES:
        raise TooLargeError(
            f"The matrix has {n:,} rows, and a graph has at most {MOST_NODES:,} nodes."
        )
    require_memory(f"A graph of {n:,} nodes", _BYTES_PER_NODE * n, "a list of its edges")
    if isinstance(matrix, np.ndarray):
        cells = _real(matrix)
        tails, heads = np.nonzero(cells)
        network = Network(range(n), tails, heads, ends=("each row", "each column"), is_matrix=True)
        return Records([Column("weight", cells[tails, heads])], len(tails), network)
    entries = matrix.tocoo()
    network = Network(range(n), entries.row, entries.col, is_matrix=True)
    return Records([Column("weight", _real(entries.data))], len(entries.row), network)


def _real(values: Any) -> Floats:
    remedy = "A matrix must hold real numbers only; put 0 where there is no edge."
    if np.iscomplexobj(values):
        raise InputError(remedy)
    try:
        return np.asarray(np.ma.filled(values, 0), np.float64)
    except (TypeError, ValueError, OverflowError):
        for place, cell in np.ndenumerate(values):
            try:
                float(cell)
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"The cell at {place} is {cell!r}. {remedy}") from None
        raise InputError(remedy) from None


def tuple_records(rows: list[Any], options: Options) -> Records:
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
    tail, head = _end_positions(options, min(map(len, rows), default=3))
    third = 3 - tail - head
    ends: list[Any] = [None] * (2 * len(rows))
    ends[0::2], ends[1::2] = [row[tail] for row in rows], [row[head] for row in rows]
    labels, codes = Coded.of(ends)
    network = Network(labels, codes[0::2], codes[1::2], implied=True)
    extras = [row[third] if len(row) > 2 else None for row in rows]
    if any(isinstance(extra, dict) for extra in extras):
        records = [x if isinstance(x, dict) else {"weight": x} for x in extras]
        return attribute_records(network, records, None)
    present = any(extra is not None for extra in extras)
    return Records([Column("weight", extras, aliases=[str(third)])] * present, len(rows), network)


def _end_positions(options: Options, width: int) -> tuple[int, int]:
    given = {"source": options.source, "target": options.target}
    for name, position in given.items():
        if position is not None and position not in range(width):
            raise InputError(
                f"{arg(name, position)} is not a column. There is no header, so columns go by "
                f"position, 0 to {width - 1}."
            )
    free = (k for k in range(width) if k not in given.values())
    tail, head = (next(free) if position is None else int(position) for position in given.values())
    if tail == head:
        raise InputError(f"{arg('source')} and {arg('target')} must be different columns.")
    return tail, head
