"""Probabilities on edges."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import column_sums, tails
from netsway.base.doubts import warn
from netsway.base.messages import arg, counted
from netsway.errors import InputError
from netsway.graph.access import csr_of, merging_of
from netsway.graph.graph import Graph
from netsway.graph.labels import Node, labels_of

Chances: TypeAlias = float | str | Mapping[tuple[Any, Any], float]


def edge_position(graph: Graph, edge: Any, name: str) -> int:
    """Where a pair of labels stands among the edges."""
    if not isinstance(edge, tuple | list) or len(edge) != 2:
        raise InputError(f"{name} names edges by pairs such as ('A', 'B'), not by {edge!r}.")
    source, target = edge
    u = labels_of(graph).position(source, name)
    v = labels_of(graph).position(target, name)
    csr = csr_of(graph)
    if not csr.weight(u, v):
        message = f"{name}: there is no edge {source!r} -> {target!r}."
        if csr.weight(v, u):
            message += " There is one the other way."
        raise InputError(message)
    first, last = csr.offsets[u : u + 2]
    return int(first + np.searchsorted(csr.heads[first:last], v))


def edge_chances(graph: Graph, name: str, value: Chances, rules: tuple[str, str]) -> _core.Csr:
    """The graph's edges with a probability on each, from the argument `name`.

    Args:
        value: One number for all, a mapping by edge, or one of the `rules`.
        rules: `"weight"`, which takes the weights as they are; and either `"share"` of the
            receiver's weight, or `"indegree"`, which is 1 over the receiver's number of edges.
    """
    csr = csr_of(graph)
    if hasattr(value, "items"):
        return _chances_by_edge(graph, name, value)
    if not isinstance(value, str):
        return csr.with_weights(np.full(csr.m, checks.number(name, value, 0, 1)))
    checks.choice(name, value, rules)
    if value == "share":
        shares = csr.weights / column_sums(csr)[csr.heads]
        return csr.with_weights(np.minimum(shares, 1))  # rounding may pass 1
    if value == "indegree":
        return csr.with_weights(1 / np.bincount(csr.heads)[csr.heads])
    _check_weights_are_chances(graph, name, other_rule=rules[1])
    return csr


def _ends_of(graph: Graph, position: int) -> tuple[Node, Node]:
    csr = csr_of(graph)
    return graph.nodes[tails(csr)[position]], graph.nodes[csr.heads[position]]


def _chances_by_edge(graph: Graph, name: str, by_edge: Any) -> _core.Csr:
    """The edges with the chances that a mapping gives them.

    In an undirected graph a pair serves both ways, unless its opposite is given too.
    """
    csr = csr_of(graph)
    chances = np.full(csr.m, np.nan)
    for edge, value in by_edge.items():
        position = edge_position(graph, edge, name)
        chances[position] = checks.number(f"{name} of {edge!r}", value, 0, 1)
        if not graph.directed:
            opposite = edge_position(graph, edge[::-1], name)
            if np.isnan(chances[opposite]):
                chances[opposite] = chances[position]
    missing = np.flatnonzero(np.isnan(chances))
    if len(missing):
        edge = _ends_of(graph, missing[0])
        raise InputError(f"{name} has no value for the edge {edge!r}; every edge needs one.")
    return csr.with_weights(chances)


def _check_weights_are_chances(graph: Graph, name: str, other_rule: str) -> None:
    weights = csr_of(graph).weights
    if weights.max(initial=0) > 1:
        source, target = _ends_of(graph, int(weights.argmax()))
        raise InputError(
            f"{arg(name, 'weight')} needs weights in [0, 1], but the edge {source!r} -> {target!r} "
            f"has {weights.max():g}. Rescale them, or use {arg(name, other_rule)}."
        )
    added_up = merging_of(graph).added
    if added_up:
        warn(
            f"{counted(added_up, 'repeated edge')} were added up when the graph was built, but "
            f"chances do not add: two of 0.5 make 0.75. Build it with {arg('parallel', 'any')}."
        )
