"""The graph that every measure takes."""

import copy
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from netsway import _core, checks
from netsway.arrays import as_scipy, tails
from netsway.errors import counted
from netsway.graph import foreign
from netsway.graph.columns import Column
from netsway.graph.edges import Attributes, EdgeList, assemble, checked, undirected_csr
from netsway.graph.labels import Labels, Node

GraphLike: TypeAlias = Any
"""Whatever `Graph` takes."""


class Graph:
    """A network in which an edge u -> v means that u influences v, as strongly as its weight.

    A graph never changes. Build one once if several measures are to use it.

    Args:
        data: A NetworkX or igraph graph, a square array, sparse matrix or labelled data frame
            (rows influence columns), an edge-list frame (pandas, polars, Arrow), an iterable of
            `(u, v)` or `(u, v, weight)`, or a `Graph`.
        source, target: The columns of the two ends, by name or by position from 0.
        weight: A column or an edge attribute; `"auto"` finds it, and `None` ignores weights.
        directed: Overrides the data. Lists and matrices are directed unless told otherwise.
        reverse: Turn every edge, for data that runs from the influenced to the influencer.
        nodes: Labels that come first, in this order, and may be isolated; or a table of them,
            whose other columns become attributes. For a bare matrix, the names of its rows.
        drop: Labels to leave out, with their edges.
        parallel: How repeated edges combine: `"sum"`, `"min"` or `"max"`.
        opposite: How u -> v and v -> u combine in an undirected graph.
        negative: `"drop"` leaves out edges of negative weight, which are otherwise an error.

    >>> Graph([("oil", "steel", 3), ("steel", "cars", 5)])
    <Graph: 3 nodes, 2 directed edges>
    """

    _labels: Labels
    _csr: _core.Csr  # an undirected edge stands both ways
    _directed: bool
    _attributes: Attributes
    _notes: tuple[str, ...]

    def __init__(
        self,
        data: GraphLike,
        *,
        source: Column = None,
        target: Column = None,
        weight: Column = "auto",
        directed: bool | None = None,
        reverse: bool = False,
        nodes: Any = None,
        drop: Any = (),
        parallel: str = "sum",
        opposite: str = "max",
        negative: str = "error",
    ) -> None:
        checks.choice("parallel", parallel, _core.Combine.__members__)
        checks.choice("opposite", opposite, _core.Combine.__members__)
        checks.choice("negative", negative, ("error", "drop"))
        if isinstance(data, EdgeList):
            edges = data
        elif isinstance(data, Graph):
            edges = foreign.with_matrix_weights(data._edges(), weight)
        else:
            edges = foreign.to_edges(data, source, target, weight)
        if nodes is not None:
            table = foreign.node_table(nodes, edges.labels)
            names_rows = len(table) == len(edges.labels) and table.keys() != set(edges.labels)
            if names_rows and foreign.is_bare_matrix(data):
                edges = replace(edges, labels=list(table))
            edges = edges.with_nodes(table)
        edges = checked(edges.without(drop), negative)
        if directed is None:
            directed = edges.directed is not False
        self._directed = checks.flag("directed", directed)
        self._csr, notes = assemble(
            edges,
            directed=self._directed,
            reverse=checks.flag("reverse", reverse),
            parallel=parallel,
            opposite=opposite,
        )
        self._labels, self._attributes = Labels(edges.labels), edges.attributes
        self._notes = tuple(notes)

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The labels, in the order that all results follow."""
        return self._labels.all

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def edge_count(self) -> int:
        """An undirected edge counts once."""
        return self._csr.m if self._directed else self._csr.m // 2

    @property
    def notes(self) -> tuple[str, ...]:
        """What was guessed, merged or left out in building it, as sentences."""
        return self._notes

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        kind = "directed" if self._directed else "undirected"
        return f"<Graph: {counted(len(self), 'node')}, {counted(self.edge_count, f'{kind} edge')}>"

    def reversed(self) -> "Graph":
        """The graph with every edge turned."""
        return self._with(self._csr.reversed(), self._directed)

    def undirected(self, opposite: str = "max") -> "Graph":
        """The graph without directions; u -> v and v -> u combine by `opposite`."""
        checks.choice("opposite", opposite, _core.Combine.__members__)
        return self._with(undirected_csr(self._csr, opposite), False) if self._directed else self

    def to_scipy(self) -> Any:
        """The weights as a sparse array whose rows influence its columns."""
        return as_scipy(self._csr)

    def to_networkx(self) -> Any:
        """A `DiGraph` or `Graph`, with the edge attribute `weight` and the nodes' attributes."""
        import networkx as nx

        graph: Any = nx.DiGraph() if self._directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        for name, values in self._attributes.items():
            nx.set_node_attributes(graph, values, name)
        edges = self._edges()
        ends = ([self.nodes[v] for v in ids.tolist()] for ids in (edges.tails, edges.heads))
        graph.add_weighted_edges_from(zip(*ends, np.asarray(edges.weights).tolist(), strict=True))
        return graph

    def _with(self, csr: _core.Csr, directed: bool) -> "Graph":
        graph = copy.copy(self)
        graph._csr, graph._directed, graph._notes = csr, directed, ()
        return graph

    def _edges(self) -> EdgeList:
        csr = self._csr
        edges = EdgeList(
            self.nodes, tails(csr), csr.heads, csr.weights, self._directed, self._attributes
        )
        return edges if self._directed else edges.select(np.less(edges.tails, edges.heads))

    def _oriented(self, direction: str) -> _core.Csr:
        checks.choice("direction", direction, ("out", "in"))
        return self._csr if direction == "out" else self._csr.reversed()

    def _both_ways(self) -> _core.Csr:
        """For measures that ignore direction."""
        return undirected_csr(self._csr, "max", quiet=True) if self._directed else self._csr


def as_graph(data: GraphLike) -> Graph:
    return data if isinstance(data, Graph) else Graph(data)
