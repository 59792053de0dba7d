"""A NetworkX graph as arrays, by NetworkX's own rules for weights, loops and parallel edges."""

from functools import cached_property
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, sums_by


class Converted:
    """Weights are read at each use, since NetworkX caches this and cannot see them change."""

    __networkx_backend__ = "netsway"

    def __init__(self, graph: Any) -> None:
        self.graph, self.nodes = graph, list(graph)
        self.index = {node: k for k, node in enumerate(self.nodes)}

    def refreshed(self) -> "Converted":
        """NetworkX clears a graph's cache when it changes, but not the caches of its views."""
        is_view = nx.is_frozen(self.graph)
        return Converted(self.graph) if is_view else self

    def __len__(self) -> int:
        return len(self.nodes)

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        """In the order of `edge_attributes`."""
        rows = dict(self.graph.adjacency())
        tails = np.repeat([self.index[u] for u in rows], list(map(len, rows.values()))).astype(
            np.int64
        )
        heads = np.fromiter(
            map(self.index.__getitem__, chain.from_iterable(rows.values())), np.int64
        )
        if not self.is_multigraph():
            return tails, heads
        counts = [len(keys) for row in rows.values() for keys in row.values()]
        return np.repeat(tails, counts), np.repeat(heads, counts)

    def weights(self, name: Any) -> Floats:
        if name is None:
            return np.ones(len(self.ends[0]))
        return np.fromiter((own.get(name, 1) for own in edge_attributes(self.graph)), np.float64)

    def lengths(self, name: Any) -> _core.Csr:
        return _core.from_edges(len(self), *self.ends, self.weights(name), _core.Combine.min)

    def strengths(self, name: Any) -> tuple[_core.Csr, Floats]:
        """With each node's loops apart."""
        (tails, heads), weights = self.ends, self.weights(name)
        loops = sums_by(tails, weights * (tails == heads), len(self))
        return _core.from_edges(len(self), tails, heads, weights, _core.Combine.sum), loops

    def positions(self, nodes: Any) -> Ints:
        return np.array([self.index[node] for node in nodes], np.int64)

    def vector(self, by_node: Any) -> Floats:
        return np.array([by_node.get(node, 0) for node in self.nodes], np.float64)

    def labelled(self, values: Any) -> dict[Any, Any]:
        return dict(zip(self.nodes, values.tolist(), strict=True))


def edge_attributes(graph: Any) -> Any:
    """An undirected edge stands both ways, and a loop once."""
    pairs = chain.from_iterable(row.values() for _, row in graph.adjacency())
    return chain.from_iterable(keys.values() for keys in pairs) if graph.is_multigraph() else pairs


def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> Converted:
    return Converted(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.graph if isinstance(result, Converted) else result
