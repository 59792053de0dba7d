"""NetworkX's measures of shortest paths and currents, with its signatures and its scaling."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx
import numpy as np

from netsway.backend.arguments import serve
from netsway.backend.conversion import DEFAULT_WEIGHT, Converted
from netsway.base.arrays import Ints
from netsway.execution import Run
from netsway.execution.limits import limits
from netsway.graph import Labels
from netsway.graph.graph import graph_from_csr
from netsway.measures.classical.currents import random_walk_betweenness
from netsway.measures.classical.distances import distance_sums, sums_to_targets
from netsway.measures.classical.geodesics import (
    credit_rule,
    edge_credits,
    equal_worth,
    node_credits,
)


@contextmanager
def _unlimited_run(name: str) -> Iterator[Run]:
    """A run that, like NetworkX, is never refused for its length and shows no progress."""
    with limits(work=None):
        yield Run(name, graph=None, arguments={})


def _choose_sources(graph: Converted, k: int | None, seed: Any) -> Ints:
    """All nodes, or the very `k` that NetworkX would draw with this seed."""
    if k is None:
        return np.arange(len(graph))
    if k == 0:
        raise ZeroDivisionError("A sample of no nodes estimates nothing.")
    generator = nx.utils.create_py_random_state(seed)
    return graph.positions(generator.sample(graph.nodes, k))


def _betweenness_scale(
    graph: Converted, end_count: int, source_counts: Any, normalized: bool
) -> Any:
    """NetworkX's factor on a sum of credits.

    `end_count` nodes can be the ends of a path that counts, and `source_counts` of them were tried
    as sources. That is one number, or one for each node. Where it is 0, the factor is NaN.
    """
    if end_count < 2:
        return 1
    tried = np.where(source_counts > 0, source_counts, math.nan)
    if normalized:
        return 1 / (tried * (end_count - 1))
    if graph.is_directed():
        return end_count / tried
    return end_count / (tried * 2)  # each pair was counted both ways


@serve
def betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    n = len(G)
    if k == n:  # then NetworkX draws no random numbers
        k = None
    sources = _choose_sources(G, k, seed)
    has_lengths = weight is not None
    rule = credit_rule(equal_worth(n), has_lengths=has_lengths, ends=endpoints, exact_ties=True)
    with _unlimited_run("betweenness_centrality") as run:
        credits = node_credits(run, G.lengths(weight), rule, sources, has_lengths=has_lengths)

    end_count = n
    source_counts = np.full(n, len(sources))
    if not endpoints:  # a node earns nothing from the paths that start or end at it
        end_count -= 1
        source_counts[sources] -= 1
    return G.to_dict(credits.sums * _betweenness_scale(G, end_count, source_counts, normalized))


@serve
def edge_betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    seed: Any = None,
) -> dict[Any, float]:
    sources = _choose_sources(G, k, seed)
    lengths = G.lengths(weight)
    has_lengths = weight is not None
    with _unlimited_run("edge_betweenness_centrality") as run:
        credits = edge_credits(run, lengths, sources, has_lengths=has_lengths, exact_ties=True)

    scale = float(_betweenness_scale(G, len(G), len(sources), normalized))
    is_directed = G.is_directed()
    score_by_pair = {}
    for u, v in G.graph.edges():
        tail = G.index[u]
        head = G.index[v]
        credit = credits.weight(tail, head)
        if not is_directed:
            credit += credits.weight(head, tail)
        score_by_pair[u, v] = scale * credit
    if G.is_multigraph():
        return _share_among_parallel_edges(G.graph, score_by_pair, weight)
    return score_by_pair


def _share_among_parallel_edges(
    multigraph: Any, score_by_pair: dict[Any, float], weight: Any
) -> dict[Any, float]:
    """Give each pair's score in equal parts to its shortest edges, known as (u, v, key)."""
    score_by_edge = dict.fromkeys(multigraph.edges(keys=True), 0.0)
    for (u, v), score in score_by_pair.items():
        edges = multigraph[u][v]
        if weight is None:
            shortest_keys = list(edges)
        else:
            lengths = {key: edge.get(weight, DEFAULT_WEIGHT) for key, edge in edges.items()}
            least_length = min(lengths.values())
            shortest_keys = [key for key, length in lengths.items() if length == least_length]
        for key in shortest_keys:
            score_by_edge[u, v, key] = score / len(shortest_keys)
    return score_by_edge


@serve
def closeness_centrality(
    G: Converted, u: Any = None, distance: Any = None, wf_improved: bool = True
) -> Any:
    if u is not None and u not in G.graph:
        raise nx.NodeNotFound(f"The graph has no node {u!r}.")
    into = G.lengths(distance).reversed()  # NetworkX uses the distances to a node
    with _unlimited_run("closeness_centrality") as run:
        reached, total = distance_sums(run, into, powers=[0, 1], has_lengths=distance is not None)
    scores = reached / np.where(total > 0, total, 1)
    if wf_improved:  # Wasserman and Faust's factor, which is the share of the others reached
        scores *= reached / max(len(G) - 1, 1)
    score_by_node = G.to_dict(scores)
    if u is None:
        return score_by_node
    return score_by_node[u]


@serve
def harmonic_centrality(
    G: Converted, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> dict[Any, float]:
    into = G.lengths(distance).reversed()  # NetworkX uses the distances to a node
    has_lengths = distance is not None
    with _unlimited_run("harmonic_centrality") as run:
        if sources is None:
            [scores] = distance_sums(run, into, powers=[-1], has_lengths=has_lengths)
        else:
            positions = np.unique(G.positions(G.graph.nbunch_iter(sources)))
            scores = sums_to_targets(run, into, positions, power=-1, has_lengths=has_lengths)
    score_by_node = G.to_dict(scores)
    return {node: score_by_node[node] for node in G.graph.nbunch_iter(nbunch)}


@serve
def current_flow_betweenness_centrality(
    G: Converted,
    normalized: bool = True,
    weight: Any = None,
    dtype: Any = float,
    solver: str = "full",
) -> dict[Any, float]:
    """`dtype` and `solver` only tell NetworkX how to compute, and are ignored."""
    if not nx.is_connected(G.graph):
        raise nx.NetworkXError("Graph not connected.")
    conductances, _ = G.strengths(weight)  # a loop carries no current
    graph = graph_from_csr(Labels(G.nodes), conductances)
    with limits(work=None):
        scores = random_walk_betweenness(graph, progress=False).to_numpy()
    if normalized:
        ordered_pairs = (len(G) - 1) * (len(G) - 2)
        scores *= 2 / ordered_pairs
    return G.to_dict(scores)
