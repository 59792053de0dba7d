"""NetworkX's measures of shortest paths and currents, with its signatures and its scaling."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx
import numpy as np

from netsway.backend.arguments import served
from netsway.backend.conversion import Converted
from netsway.base.arrays import Ints
from netsway.execution import Run
from netsway.execution.limits import limits
from netsway.graph import Labels
from netsway.graph.graph import graph_from_csr
from netsway.measures.classical.betweenness import (
    credit_rule,
    edge_credits,
    every_pair,
    geodesic_credits,
)
from netsway.measures.classical.currents import random_walk_betweenness
from netsway.measures.classical.nearness import exact_sums, sums_over


@contextmanager
def _running(name: str) -> Iterator[Run]:
    """NetworkX refuses nothing for its length, and prints nothing."""
    with limits(work=None):
        yield Run(name, None, {})


def _sources(graph: Converted, k: int | None, seed: Any) -> Ints:
    if k is None:
        return np.arange(len(graph))
    if k == 0:
        raise ZeroDivisionError("A sample of no nodes estimates nothing.")
    return graph.positions(nx.utils.create_py_random_state(seed).sample(graph.nodes, k))


def _scale(graph: Converted, ends: int, sources: Any, normalized: bool) -> Any:
    """So many nodes can be `ends` of a path that counts, and so many `sources` were tried."""
    if ends < 2:
        return 1
    tried = np.where(sources > 0, sources, math.nan)
    return (
        1 / (tried * (ends - 1))
        if normalized
        else ends / (tried * (1 if graph.is_directed() else 2))
    )


@served
def betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    n, lengths = len(G), weight is not None
    sources = _sources(G, None if k == n else k, seed)
    rule = credit_rule(every_pair(n), lengths=lengths, ends=endpoints, exact_ties=True)
    with _running("betweenness_centrality") as run:
        totals = geodesic_credits(run, G.lengths(weight), rule, lengths, sources)[0]
    tried = len(sources) - np.isin(np.arange(n), sources) * (not endpoints)
    return G.labelled(totals * _scale(G, n if endpoints else n - 1, tried, normalized))


@served
def edge_betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    seed: Any = None,
) -> dict[Any, float]:
    sources, lengths = _sources(G, k, seed), G.lengths(weight)
    with _running("edge_betweenness_centrality") as run:
        credits = edge_credits(run, lengths, weight is not None, sources, exact_ties=True)
    scale, found = float(_scale(G, len(G), len(sources), normalized)), {}
    for u, v in G.graph.edges():
        i, j = G.index[u], G.index[v]
        found[u, v] = scale * (
            credits.weight(i, j) + (0 if G.is_directed() else credits.weight(j, i))
        )
    if not G.is_multigraph():
        return found
    by_key = dict.fromkeys(G.graph.edges(keys=True), 0.0)
    for (u, v), credit in found.items():  # the shortest of parallel edges share it
        own = {key: 1 if weight is None else x.get(weight, 1) for key, x in G.graph[u][v].items()}
        shortest = [(u, v, key) for key, length in own.items() if length == min(own.values())]
        by_key |= dict.fromkeys(shortest, credit / len(shortest))
    return by_key


@served
def closeness_centrality(
    G: Converted, u: Any = None, distance: Any = None, wf_improved: bool = True
) -> Any:
    if u is not None and u not in G.graph:
        raise nx.NodeNotFound(f"The graph has no node {u!r}.")
    with _running("closeness_centrality") as run:
        reached, total = exact_sums(
            run, G.lengths(distance).reversed(), None if distance is None else "weight", [0, 1]
        )
    share = reached / max(len(G) - 1, 1) if wf_improved else 1
    found = G.labelled(reached / np.where(total > 0, total, 1) * share)
    return found if u is None else found[u]


@served
def harmonic_centrality(
    G: Converted, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> dict[Any, float]:
    csr = G.lengths(distance).reversed()
    with _running("harmonic_centrality") as run:
        if sources is None:
            totals = exact_sums(run, csr, None if distance is None else "weight", [-1])[0]
        else:
            totals = sums_over(
                run,
                csr,
                distance is not None,
                -1,
                np.unique(G.positions(G.graph.nbunch_iter(sources))),
            )
    found = G.labelled(totals)
    return {node: found[node] for node in G.graph.nbunch_iter(nbunch)}


@served
def current_flow_betweenness_centrality(
    G: Converted,
    normalized: bool = True,
    weight: Any = None,
    dtype: Any = float,
    solver: str = "full",
) -> dict[Any, float]:
    if not nx.is_connected(G.graph):
        raise nx.NetworkXError("Graph not connected.")
    graph = graph_from_csr(Labels(G.nodes), G.strengths(weight)[0])
    with limits(work=None):
        scores = random_walk_betweenness(graph, progress=False)
    scale = 2 / ((len(G) - 1) * (len(G) - 2)) if normalized else 1
    return G.labelled(scale * scores.to_numpy())
