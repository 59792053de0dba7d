"""Blocking and dismantling, by going through every case."""

import networkx as nx

from reference.epidemics import sir


def remaining_outbreak(chances, recovery, seeds, blocked):
    """With no seeds, from a random node."""
    n = len(chances)
    open_ = [[0 if v in blocked else p for v, p in enumerate(row)] for row in chances]
    if seeds:
        return sum(sir(open_, recovery, seeds)[0])
    return sum(sum(sir(open_, recovery, [v])[0]) for v in range(n) if v not in blocked) / n


def largest_shares(w, order):
    graph = nx.Graph([(u, v) for u, row in enumerate(w) for v, x in enumerate(row) if x])
    graph.add_nodes_from(range(len(w)))
    shares = []
    for k in range(len(w) + 1):
        parts = nx.connected_components(graph.subgraph(order[k:]))
        shares.append(max(map(len, parts), default=0) / len(w))
    return shares
