"""NetworkX's core numbers, and the subgraphs that are cut by them, with NetworkX's signatures."""

from typing import Any

import networkx as nx

from netsway import _core
from netsway.backend.arguments import serve
from netsway.backend.conversion import Converted


@serve
def core_number(G: Converted) -> dict[Any, int]:
    tails, heads = G.ends
    if (tails == heads).any():
        raise nx.NetworkXNotImplemented("Input graph has self loops which is not permitted.")
    links, _ = _core.symmetrized(G.lengths(weight=None), _core.Combine.max)
    return G.to_dict(_core.core_numbers(links))


def _shells(graph: Converted, known_shells: dict[Any, int] | None) -> dict[Any, int]:
    """Each node's core number: those that the caller passed, or else computed."""
    if known_shells is None:
        return core_number(graph)
    return known_shells


@serve
def k_core(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
    """The subgraph of shell `k` and all deeper ones. By default `k` is the deepest."""
    shells = _shells(G, core_number)
    if k is None:
        k = max(shells.values())
    return G.graph.subgraph(node for node, shell in shells.items() if shell >= k).copy()


@serve
def k_shell(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
    """The subgraph of shell `k`. By default that is the deepest."""
    shells = _shells(G, core_number)
    if k is None:
        k = max(shells.values())
    return G.graph.subgraph(node for node, shell in shells.items() if shell == k).copy()


@serve
def k_crust(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
    """The subgraph of shell `k` and all outside it. By default that is all but the deepest."""
    shells = _shells(G, core_number)
    if k is None:
        k = max(shells.values()) - 1
    return G.graph.subgraph(node for node, shell in shells.items() if shell <= k).copy()
