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
_LONGEST_PATH = 1e300  # safely below the largest float
_TIE = 2e-10  # twice the relative gap within which cpp/distance/dijkstra.hpp lets lengths tie
_WORTH_PRUNING = 10  # the searches must cost this many times what the pruning does


def with_lengths(graph: Graph, direction: str, distance: str | None) -> _core.Csr:
    """The graph's edges in that `direction`, with the lengths that `distance` asks for as weights.

    With no `distance` the weights stay as they are, and the caller must count hops.
    """
    checks.choice("distance", distance, _DISTANCES)
    csr = oriented_csr(graph, direction)
    if distance == "weight":
        _warn_if_merged_as_strengths(graph)
    if distance is None or csr.m == 0:
        return csr

    weights = csr.weights
    if distance == "complement":
        lengths = weights.max() - weights + 1
    elif distance == "inverse":
        with np.errstate(over="ignore"):  # refused below
            lengths = 1 / weights
    else:
        lengths = weights
    if lengths.max() >= _LONGEST_PATH / csr.n:
        raise InputError(
            f"With {arg('distance', distance)} path lengths overflow floats; rescale the weights."
        )
    return csr.with_weights(lengths)


def _warn_if_merged_as_strengths(graph: Graph) -> None:
    """Building a graph adds up repeated edges and drops zeros. That is wrong for lengths."""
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


def without_detours(lengths: _core.Csr, source_count: int) -> _core.Csr:
    """Leave out each edge that is longer than some path of two edges between its ends.

    No shortest path uses such an edge, and in a dense graph with varied lengths most edges are
    such. The graph is left whole if there are too few sources to repay the pruning.
    """
    if lengths.uniform():
        return lengths
    pruning = searches.two_steps(lengths, advice="").work
    searching = searches.dijkstra(lengths, source_count, advice="").work
    if searching < _WORTH_PRUNING * pruning:
        return lengths
    # An edge that is longer by less than this could still tie, as part of the longest path.
    margin = _TIE * lengths.n * lengths.weights.max()
    return _core.without_detoured_edges(lengths, margin)
