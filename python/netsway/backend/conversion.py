"""A NetworkX graph as arrays, by NetworkX's own rules for weights, loops and parallel edges."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, sums_by

DEFAULT_WEIGHT = 1
"""The weight that NetworkX gives to an edge which lacks the attribute."""


class Converted:
    """A NetworkX graph with its nodes numbered, which is what the backend's functions get as `G`.

    NetworkX caches this object, and cannot see when a weight changes. So the weights are read anew
    at each use. A `weight` below is the name of an edge attribute, or None for weights of 1.
    """

    __networkx_backend__ = "netsway"

    def __init__(self, graph: Any) -> None:
        self.graph = graph
        self.nodes = list(graph)
        self.index = {node: position for position, node in enumerate(self.nodes)}

    def up_to_date(self) -> "Converted":
        """This object, or a new one if it is of a view.

        NetworkX clears a graph's cache when the graph changes, but not the caches of its views.
        """
        is_view = nx.is_frozen(self.graph)
        if is_view:
            return Converted(self.graph)
        return self

    def __len__(self) -> int:
        return len(self.nodes)

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        """The positions of the edges' tails and heads, in the order of `edge_attributes`."""
        adjacency = dict(self.graph.adjacency())
        rows = adjacency.values()  # each maps a node's neighbours to their edges
        row_nodes = [self.index[node] for node in adjacency]
        row_lengths = list(map(len, rows))
        tails = np.repeat(row_nodes, row_lengths).astype(np.int64)
        neighbours = chain.from_iterable(rows)
        heads = np.fromiter(map(self.index.__getitem__, neighbours), np.int64)
        if not self.is_multigraph():
            return tails, heads
        parallel_edges = chain.from_iterable(row.values() for row in rows)
        edge_counts = list(map(len, parallel_edges))
        return np.repeat(tails, edge_counts), np.repeat(heads, edge_counts)

    def _weights(self, weight: Any) -> Floats:
        if weight is None:
            tails, _ = self.ends
            return np.ones(len(tails))
        edges = edge_attributes(self.graph)
        return np.fromiter((edge.get(weight, DEFAULT_WEIGHT) for edge in edges), np.float64)

    def lengths(self, weight: Any) -> _core.Csr:
        """The edges without loops. Of parallel edges, the shortest counts."""
        tails, heads = self.ends
        return _core.from_edges(len(self), tails, heads, self._weights(weight), _core.Combine.min)

    def strengths(self, weight: Any) -> tuple[_core.Csr, Floats]:
        """The edges without loops, with parallel ones added up; and the loops' weight by node."""
        tails, heads = self.ends
        weights = self._weights(weight)
        loops = sums_by(tails, np.where(tails == heads, weights, 0), len(self))
        return _core.from_edges(len(self), tails, heads, weights, _core.Combine.sum), loops

    def positions(self, nodes: Any) -> Ints:
        return np.array([self.index[node] for node in nodes], np.int64)

    def to_array(self, by_node: Any) -> Floats:
        """Turn a mapping from nodes to numbers into an array. A node that it lacks gets 0."""
        return np.array([by_node.get(node, 0) for node in self.nodes], np.float64)

    def to_dict(self, values: Any) -> dict[Any, Any]:
        """Turn an array into a dictionary by node, as NetworkX returns its results."""
        return dict(zip(self.nodes, values.tolist(), strict=True))


def edge_attributes(graph: Any) -> Iterator[Any]:
    """Each edge's dictionary of attributes. An undirected edge comes twice, and a loop once."""
    by_pair = chain.from_iterable(row.values() for _, row in graph.adjacency())
    if graph.is_multigraph():  # then a pair of nodes has a dictionary of edges by their keys
        return chain.from_iterable(edges.values() for edges in by_pair)
    return by_pair


def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> Converted:
    """NetworkX calls this on a graph before it passes that to the backend."""
    return Converted(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """NetworkX calls this on what the backend returns, to get its own kind of graph back."""
    if isinstance(result, Converted):
        return result.graph
    return result
