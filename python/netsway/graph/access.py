"""What the rest of the package may see inside a graph. Users have its public methods."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, column_sums, read_only, row_sums, tails, unweighted
from netsway.graph.labels import Node
from netsway.graph.parts import AnyGraph, G, parts_of
from netsway.reading.build.beyond import LeftOut
from netsway.reading.build.merging import Merging, undirected_csr
from netsway.reading.log import Log

if TYPE_CHECKING:
    from netsway.reading.records import Records

T = TypeVar("T")


def csr_of(graph: AnyGraph) -> _core.Csr:
    """The edges as the kernels take them. An undirected edge stands both ways."""
    return parts_of(graph).csr


def oriented_csr(graph: AnyGraph, direction: str) -> _core.Csr:
    """The edges as they are for `"out"`, and turned for `"in"`."""
    checks.choice("direction", direction, ("out", "in"))
    if direction == "in":
        return csr_of(graph).reversed()
    return csr_of(graph)


def symmetric_csr(graph: AnyGraph) -> _core.Csr:
    """The edges without their directions. Of two opposite edges the heavier counts."""
    if graph.directed:
        return undirected_csr(csr_of(graph), "max", Log())
    return csr_of(graph)


def links_of(graph: AnyGraph) -> _core.Csr:
    """The edges without their directions, and each with the weight 1."""
    return unweighted(symmetric_csr(graph))


def edges_of(graph: AnyGraph) -> tuple[Ints, Ints, Floats]:
    """The tails, heads and weights. An undirected edge stands once."""
    csr = csr_of(graph)
    rows = tails(csr)
    if graph.directed:
        return rows, csr.heads, csr.weights
    once = np.flatnonzero(rows < csr.heads)
    return rows[once], csr.heads[once], csr.weights[once]


def labelled_edges(graph: AnyGraph) -> Iterator[tuple[Node, Node, float]]:
    """Like `edges_of`, but edge by edge and with labels."""
    rows, heads, weights = edges_of(graph)
    label_at = graph.nodes.__getitem__
    sources = map(label_at, rows.tolist())
    targets = map(label_at, heads.tolist())
    return zip(sources, targets, weights.tolist(), strict=True)


def records_of(graph: AnyGraph) -> "Records":
    """The graph as input, to be read again with other options."""
    from netsway.reading.records import Column, Network, Records

    rows, heads, weights = edges_of(graph)
    network = Network(graph.nodes, rows, heads, attributes_of(graph), is_matrix=True)
    return Records([Column("weight", weights)], len(rows), network, graph.directed)


def attributes_of(graph: AnyGraph) -> dict[Any, dict[Any, Any]]:
    """The node attributes: for each name, the values by label."""
    return parts_of(graph).attributes


def merging_of(graph: AnyGraph) -> Merging:
    """What building it did to repeated edges and to edges of weight 0."""
    return parts_of(graph).merging


def doubts_of(graph: AnyGraph) -> tuple[str, ...]:
    """The warnings that reading it gave."""
    return parts_of(graph).doubts


def is_non_reporter(graph: AnyGraph, node: Node) -> bool:
    """Whether the node's flows are known only from its partners' reports."""
    return str(node) in parts_of(graph).non_reporters


def left_out_of(graph: AnyGraph) -> LeftOut:
    """Each node's flows with nodes and on edges that are no longer in the graph."""
    return parts_of(graph).left_out or LeftOut.nothing(len(graph))


def has_left_out(graph: AnyGraph) -> bool:
    return parts_of(graph).left_out is not None


def second_reports_of(graph: AnyGraph) -> _core.Csr | None:
    """The graph's edges with the other side's figures, or 0; None if no flow has two reports."""
    return parts_of(graph).second_reports


def has_production(graph: AnyGraph) -> bool:
    return parts_of(graph).production is not None


def given_production(graph: AnyGraph) -> Floats | None:
    """The production, if it was given in figures and is not merely implied by the flows."""
    production = parts_of(graph).production
    if isinstance(production, np.ndarray):
        return production
    return None


def is_weighted(graph: AnyGraph) -> bool:
    csr = csr_of(graph)
    if csr.m == 0:
        return False
    return not (csr.uniform() and csr.weights[0] == 1)


def is_hypothetical(graph: AnyGraph) -> bool:
    """Whether its flows were changed for a study, and so need not fit its production."""
    return parts_of(graph).is_hypothetical


def once_per_graph(function: Callable[[G], T]) -> Callable[[G], T]:
    """Cache a function's result in the graph, which never changes. Callers must not change it."""
    key = function.__qualname__

    @wraps(function)
    def look_up(graph: G) -> T:
        known = parts_of(graph).derived
        if key not in known:
            known[key] = function(graph)
        return cast(T, known[key])

    return look_up


@once_per_graph
def in_strengths(graph: AnyGraph) -> Floats:
    return read_only(column_sums(csr_of(graph)))


@once_per_graph
def out_strengths(graph: AnyGraph) -> Floats:
    return read_only(row_sums(csr_of(graph)))
