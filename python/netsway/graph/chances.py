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
from netsway.graph.labels import labels_of

Chances: TypeAlias = float | str | Mapping[tuple[Any, Any], float]


def edge_position(graph: Graph, edge: Any, name: str) -> int:
    """Where a pair of labels stands among the edges."""
    if not isinstance(edge, tuple | list) or len(edge) != 2:
        raise InputError(f"{name} names edges by pairs such as ('A', 'B'), not by {edge!r}.")
    csr, (u, v) = csr_of(graph), (labels_of(graph).position(end, name) for end in edge)
    if not csr.weight(u, v):
        turned = " There is one the other way." * bool(csr.weight(v, u))
        raise InputError(f"{name}: there is no edge {edge[0]!r} -> {edge[1]!r}.{turned}")
    first, last = csr.offsets[u : u + 2]
    return int(first + np.searchsorted(csr.heads[first:last], v))


def _given_chances(graph: Graph, name: str, by_edge: Any) -> _core.Csr:
    """In an undirected graph a pair serves both ways, unless its opposite is given too."""
    csr = csr_of(graph)
    chances = np.full(csr.m, np.nan)
    for edge, value in by_edge.items():
        e = edge_position(graph, edge, name)
        chances[e] = checks.number(f"{name} of {edge!r}", value, 0, 1)
        if not graph.directed and np.isnan(chances[back := edge_position(graph, edge[::-1], name)]):
            chances[back] = chances[e]
    if len(missing := np.flatnonzero(np.isnan(chances))):
        edge = graph.nodes[tails(csr)[missing[0]]], graph.nodes[csr.heads[missing[0]]]
        raise InputError(f"{name} has no value for the edge {edge!r}; every edge needs one.")
    return csr.with_weights(chances)


def edge_chances(graph: Graph, name: str, value: Chances, rules: tuple[str, str]) -> _core.Csr:
    """A probability on each edge: one number, its own, its weight, or a share of its head's."""
    csr = csr_of(graph)
    if hasattr(value, "items"):
        return _given_chances(graph, name, value)
    if not isinstance(value, str):
        return csr.with_weights(np.full(csr.m, checks.number(name, value, 0, 1)))
    checks.choice(name, value, rules)
    if value == "share":
        return csr.with_weights(np.minimum(csr.weights / column_sums(csr)[csr.heads], 1))
    if value == "indegree":
        return csr.with_weights(1 / np.bincount(csr.heads)[csr.heads])
    if csr.weights.max(initial=0) > 1:
        e = csr.weights.argmax()
        edge = f"{graph.nodes[tails(csr)[e]]!r} -> {graph.nodes[csr.heads[e]]!r}"
        raise InputError(
            f"{arg(name, 'weight')} needs weights in [0, 1], but the edge {edge} has "
            f"{csr.weights[e]:g}. Rescale them, or use {arg(name, rules[1])}."
        )
    if merging_of(graph).added:
        warn(
            f"{counted(merging_of(graph).added, 'repeated edge')} were added up when the graph was "
            "built, but chances do not add: two of 0.5 make 0.75. Build it with "
            f"{arg('parallel', 'any')}."
        )
    return csr
