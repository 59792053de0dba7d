"""Crediting nodes and edges for the shortest paths, or geodesics, that pass through them.

Betweenness, the Myerson value of shortest paths and the NetworkX backend all use this one kernel.
Where a graph `has_lengths`, they are its weights. Otherwise a path's length is its number of hops.
"""

from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints
from netsway.base.messages import arg
from netsway.costs import searches
from netsway.execution import Cost, Run
from netsway.measures.classical.lengths import without_detours


class Credits(NamedTuple):
    """For each node, the sum of its credits from the sources, and the sum of their squares."""

    sums: Floats
    squares: Floats


def credit_rule(
    worth: Floats,
    *,
    has_lengths: bool = False,
    counts: bool = False,
    ends: bool = False,
    edges: bool = False,
    exact_ties: bool = False,
) -> _core.Geodesics:
    """Tell the kernel what a shortest path is worth, and who is credited with it.

    Args:
        worth: What a pair of nodes is worth, by the hops between them. It is not used with lengths.
        has_lengths: The weights are the lengths of the edges.
        counts: Each path has the pair's whole worth. Otherwise the pair's paths share it.
        ends: The two ends of a path are credited too.
        edges: The edges of a path are credited too.
        exact_ties: Lengths tie only if they are equal to the last bit.
    """
    return _core.Geodesics(has_lengths, counts, ends, worth, edges, exact_ties)


def equal_worth(n: int) -> Floats:
    """The `worth` under which all pairs of different nodes count alike."""
    return np.append(0.0, np.ones(n))


def search_cost(csr: _core.Csr, source_count: int, advice: str, *, has_lengths: bool) -> Cost:
    if has_lengths:
        return searches.dijkstra(csr, source_count, advice)
    return searches.brandes(csr, source_count, advice)


def _in_search_order(csr: _core.Csr, sources: Ints) -> Ints:
    """Put nearby sources side by side, since the kernel searches from several at once."""
    order = _core.breadth_first_order(csr)
    return order[np.isin(order, sources)]


def node_credits(
    run: Run,
    csr: _core.Csr,
    rule: _core.Geodesics,
    sources: Ints,
    *,
    has_lengths: bool,
    mass: Floats | None = None,
) -> Credits:
    """Credit each node for the shortest paths that start at `sources`.

    A node stands for `mass` nodes, as the source of a path and as its target. By default that is 1.
    """
    # The order is part of a checkpoint's format, and is that of the graph with all its edges.
    ordered_sources = _in_search_order(csr, sources)
    if has_lengths:
        csr = without_detours(csr, len(sources))
    if mass is None:
        mass = np.ones(csr.n)

    advice = "a smaller graph"
    if run.measure == "betweenness":  # the only caller that can sample
        advice = f"{arg('tolerance', 0.01)} or {arg('samples', 1000)}"
    cost = search_cost(csr, len(sources), advice, has_lengths=has_lengths)
    cells = run.fold(cost, _core.geodesic_credits, csr, rule, ordered_sources, mass)
    return Credits(*cells.reshape(2, csr.n))


def edge_credits(
    run: Run, csr: _core.Csr, sources: Ints, *, has_lengths: bool, exact_ties: bool = False
) -> _core.Csr:
    """The same edges, each weighted by its share of the shortest paths from `sources`."""
    worth = equal_worth(csr.n)
    rule = credit_rule(worth, has_lengths=has_lengths, edges=True, exact_ties=exact_ties)
    ordered_sources = _in_search_order(csr, sources)
    cost = search_cost(csr, len(sources), "a smaller graph", has_lengths=has_lengths)
    mass = np.ones(csr.n)
    cells = run.fold(cost, _core.geodesic_credits, csr, rule, ordered_sources, mass)
    node_cells = 2 * csr.n  # the nodes' sums and squares come before the edges
    return csr.with_weights(cells[node_cells:])
