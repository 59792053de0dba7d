"""Turning weights, which are strengths, into the lengths that shortest paths need."""

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.doubts import warn
from netsway.base.messages import arg, counted
from netsway.costs import searches
from netsway.errors import InputError
from netsway.graph import Graph
from netsway.graph.access import merging_of, oriented_csr

_DISTANCES = (None, "inverse", "weight", "complement")
_TIE = 2e-10  # twice that of cpp/distance/dijkstra.hpp
_WORTH_PRUNING = 10  # times what pruning costs


def _warn_if_merged_as_strengths(graph: Graph) -> None:
    added, zeros = merging_of(graph)
    if added:
        warn(
            f"{counted(added, 'repeated edge')} were added up when the graph was built, but of "
            f"parallel lengths only the shortest counts. Build it with {arg('parallel', 'min')}."
        )
    if zeros:
        warn(
            f"{counted(zeros, 'edge')} of weight 0 were left out when the graph was built, but a "
            "length of 0 is a link. Give them a small length, or merge their ends."
        )


def with_lengths(graph: Graph, direction: str, distance: str | None) -> _core.Csr:
    checks.choice("distance", distance, _DISTANCES)
    csr = oriented_csr(graph, direction)
    if distance == "weight":
        _warn_if_merged_as_strengths(graph)
    if distance is None or csr.m == 0:
        return csr
    lengths = csr.weights
    if distance == "complement":
        lengths = lengths.max() - lengths + 1
    elif distance == "inverse":
        with np.errstate(over="ignore"):
            lengths = 1 / lengths
    if not lengths.max() < 1e300 / csr.n:
        raise InputError(
            f"With {arg('distance', distance)} path lengths overflow floats; rescale the weights."
        )
    return csr.with_weights(lengths)


def without_detours(lengths: _core.Csr, sources: int) -> _core.Csr:
    """Leaves out the edges that no shortest path uses because two others are shorter together.

    In a dense graph with varied lengths that is most of them. The margin keeps those that could
    tie.
    """
    pruning = searches.two_steps(lengths, "").work
    if lengths.uniform() or searches.dijkstra(lengths, sources, "").work < _WORTH_PRUNING * pruning:
        return lengths
    return _core.without_detoured_edges(lengths, _TIE * lengths.n * lengths.weights.max())
