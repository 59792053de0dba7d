"""NetworkX's degree centralities, with its signatures."""

from typing import Any

import numpy as np

from netsway.backend.arguments import serve
from netsway.backend.conversion import Converted
from netsway.base.arrays import Ints


def _per_other_node(graph: Converted, edge_ends: Ints) -> dict[Any, float]:
    """How often each node is among `edge_ends`, over the number of other nodes."""
    n = len(graph)
    if n <= 1:
        return graph.to_dict(np.ones(n, int))  # NetworkX gives a lone node the score 1
    return graph.to_dict(np.bincount(edge_ends, minlength=n) * (1 / (n - 1)))


@serve
def degree_centrality(G: Converted) -> dict[Any, float]:
    tails, heads = G.ends
    if G.is_directed():
        return _per_other_node(G, np.append(tails, heads))
    # An undirected edge is listed from both its ends. A loop is listed once, but counts twice.
    loops = tails[tails == heads]
    return _per_other_node(G, np.append(tails, loops))


@serve
def in_degree_centrality(G: Converted) -> dict[Any, float]:
    _, heads = G.ends
    return _per_other_node(G, heads)


@serve
def out_degree_centrality(G: Converted) -> dict[Any, float]:
    tails, _ = G.ends
    return _per_other_node(G, tails)
