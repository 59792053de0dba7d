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
    group_by_attribute,
)

_ACCEPTED = (
    "a NetworkX or igraph graph, a square array or sparse matrix, a data frame, "
    "or a list of (source, target) or (source, target, weight)"
)
_BYTES_PER_NODE = 100  # its label, and its row in the arrays
_PAIR = 2  # items in (source, target)
_TRIPLE = 3  # items in (source, target, weight)


def parse_object(data: Any, options: Options, log: Log) -> list[Part]:
    """Read whatever was passed to `Graph` or `Panel`."""
    if isinstance(data, Records):
        return [Part(data, log)]
    if isinstance(data, str | bytes | os.PathLike):
        reader = "read_panel" if options.panel else "read"
        raise InputError(f"To read a file, use netsway.{reader}({data!r}). A graph is {_ACCEPTED}.")
    if _is_instance(data, "networkx", "Graph"):
        return [Part(_networkx_records(data), log)]
    if _is_instance(data, "igraph", "Graph"):
        return [Part(_igraph_records(data), log)]
    if _is_array(data):
        return [Part(_matrix_records(data), log)]
    frame = frames.as_frame(data)
    if frame is not None:
        return frames.frame_parts(frame, options, log)
    if _is_instance(data, "networkx.classes.reportviews", "OutMultiEdgeView"):
        data = data()  # the view itself yields (u, v, key), and a key is no weight
    # NetworkX's `graph.edges` is a mapping, but unlike a dictionary it has a method `data`.
    is_dictionary = isinstance(data, Mapping) and not hasattr(data, "data")
    if isinstance(data, Iterable) and not is_dictionary:
        return [Part(tuple_records(list(data), options), log)]
    raise InputError(f"Cannot make a graph from {type(data).__name__}; pass {_ACCEPTED}.")


def _is_instance(data: object, module_name: str, class_name: str) -> bool:
    """Test for a library's class without importing it. If nobody has, no instance can exist."""
    library_class = getattr(sys.modules.get(module_name), class_name, None)
    return library_class is not None and isinstance(data, library_class)


def _is_array(data: object) -> bool:
    is_sparse = any(_is_instance(data, "scipy.sparse", name) for name in ("sparray", "spmatrix"))
    return is_sparse or isinstance(data, np.ndarray)


def _networkx_records(graph: Any) -> Records:
    """Read a NetworkX graph from its adjacency dictionaries, which can be gone through in bulk."""
    index = {node: i for i, node in enumerate(graph)}
    adjacency = dict(graph.adjacency())
    degrees = np.fromiter(map(len, adjacency.values()), np.int64, len(adjacency))
    tails = np.repeat(np.array([index[node] for node in adjacency], np.int32), degrees)
    neighbours = chain.from_iterable(adjacency.values())
    heads = np.fromiter(map(index.__getitem__, neighbours), np.int32, len(tails))
    attributes = list(chain.from_iterable(row.values() for row in adjacency.values()))
    if not graph.is_directed():  # each edge is listed under both its ends
        kept = np.flatnonzero(tails <= heads)
        tails = tails[kept]
        heads = heads[kept]
        attributes = [attributes[i] for i in kept.tolist()]
    if graph.is_multigraph():  # each pair holds the attributes of its parallel edges, by key
        edge_counts = np.fromiter(map(len, attributes), np.int64, len(attributes))
        tails = np.repeat(tails, edge_counts)
        heads = np.repeat(heads, edge_counts)
        attributes = list(chain.from_iterable(by_key.values() for by_key in attributes))
    network = Network(list(index), tails, heads, group_by_attribute(graph.nodes(data=True)))
    return attribute_records(network, attributes, graph.is_directed())


def _igraph_records(graph: Any) -> Records:
    labels = range(graph.vcount())
    if "name" in graph.vs.attributes():
        labels = graph.vs["name"]
    if len(set(labels)) < graph.vcount():
        raise InputError("Two vertices of the igraph graph have one 'name'; make the names unique.")
    ends = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    attributes = {}
    for name in graph.vs.attributes():
        attributes[name] = dict(zip(labels, graph.vs[name], strict=True))
    columns = [Column(name, graph.es[name]) for name in graph.es.attributes()]
    network = Network(list(labels), ends[:, 0], ends[:, 1], attributes)
    return Records(columns, len(ends), network, graph.is_directed())


def _matrix_records(matrix: Any) -> Records:
    """Read a NumPy array or a SciPy sparse matrix."""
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
        cells = _as_floats(matrix)
        tails, heads = np.nonzero(cells)
        network = Network(range(n), tails, heads, ends=("each row", "each column"), is_matrix=True)
        return Records([Column("weight", cells[tails, heads])], len(tails), network)
    entries = matrix.tocoo()
    network = Network(range(n), entries.row, entries.col, is_matrix=True)
    return Records([Column("weight", _as_floats(entries.data))], len(entries.row), network)


def _as_floats(values: Any) -> Floats:
    """Convert an array, with 0 for masked cells; or name the first cell that is no real number."""
    remedy = "A matrix must hold real numbers only; put 0 where there is no edge."
    if np.iscomplexobj(values):
        raise InputError(remedy)
    try:
        return np.asarray(np.ma.filled(values, 0), np.float64)
    except (TypeError, ValueError, OverflowError):
        for place, cell in np.ndenumerate(values):
            if not _converts_to_float(cell):
                raise InputError(f"The cell at {place} is {cell!r}. {remedy}") from None
        raise InputError(remedy) from None


def _converts_to_float(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def tuple_records(rows: list[Any], options: Options) -> Records:
    """Read rows like `("a", "b")`, `("a", "b", 2.5)` or `("a", "b", {"weight": 2.5})`."""
    _check_tuples(rows)
    tail, head = _end_positions(options, min(map(len, rows), default=_TRIPLE))
    # The two ends of each edge come in turn, so that nodes are numbered as they first appear.
    ends: list[Any] = [None] * (2 * len(rows))
    ends[0::2] = [row[tail] for row in rows]
    ends[1::2] = [row[head] for row in rows]
    labels, codes = Coded.of(ends)
    network = Network(labels, codes[0::2], codes[1::2], implied=True)

    (value_position,) = set(range(_TRIPLE)) - {tail, head}
    values = [row[value_position] if len(row) == _TRIPLE else None for row in rows]
    if any(isinstance(value, dict) for value in values):
        attributes = [value if isinstance(value, dict) else {"weight": value} for value in values]
        return attribute_records(network, attributes, None)
    columns = []
    if any(value is not None for value in values):
        columns.append(Column("weight", values, aliases=[str(value_position)]))
    return Records(columns, len(rows), network)


def _check_tuples(rows: list[Any]) -> None:
    for row in rows:
        if not isinstance(row, tuple | list | np.ndarray) or len(row) not in (_PAIR, _TRIPLE):
            raise InputError(
                f"{row!r} is not an edge; write (source, target) or (source, target, weight), or "
                "pass a matrix as a NumPy array."
            )
    if _may_be_matrix(rows):
        raise InputError(
            "These three lists could be a matrix or three edges; pass a NumPy array or tuples."
        )


def _may_be_matrix(rows: list[Any]) -> bool:
    """Tell whether the rows are like `[[0, 1, 2], [1, 0, 3], [2, 1, 0]]`, with a zero diagonal."""
    if len(rows) != _TRIPLE:
        return False
    return all(type(row) is list and row[k : k + 1] == [0] for k, row in enumerate(rows))


def _end_positions(options: Options, width: int) -> tuple[int, int]:
    """Return where the source and the target stand: as the user says, or the first free places."""
    chosen = {"source": options.source, "target": options.target}
    free_positions = [k for k in range(width) if k not in chosen.values()]
    positions = []
    for name, position in chosen.items():
        if position is None:
            positions.append(free_positions.pop(0))
        elif position in range(width):
            positions.append(int(position))
        else:
            raise InputError(
                f"{arg(name, position)} is not a column. There is no header, so columns go by "
                f"position, 0 to {width - 1}."
            )
    tail, head = positions
    if tail == head:
        raise InputError(f"{arg('source')} and {arg('target')} must be different columns.")
    return tail, head
