"""How often nodes occur in walks (Mazalov and Khitraya 2019); see docs/myerson.md.

A walk that has a node at position m is a walk of m edges that arrives there, and then one of the
remaining edges that leads onward. So the node's occurrences are the sum, over m, of the product of
those two counts. Each count follows from the one before by a pass over the edges.
"""

import math
import sys
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, degrees
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.costs import counting, searches
from netsway.errors import InputError
from netsway.execution import Progress, Run, long_call
from netsway.execution.limits import require_work
from netsway.graph import Graph, GraphLike, Node, as_graph, csr_of, labels_of
from netsway.measures.artefacts import warn_on_ties
from netsway.results import Scores

_INT64_BITS = 62  # counts with fewer bits surely fit NumPy's integers
_MOST_EXPONENT = 400  # of 2, so that the product of two counts is well within the range of floats
_ROUNDING = 1e-9  # by which the occurrences may miss their known sum


def walk_occurrences(graph: GraphLike, length: int, *, start: Node = None) -> dict[Node, int]:
    """Count how often each node occurs in all walks of `length` edges, as exact integers.

    A walk may repeat nodes, and each visit counts. Weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        length: The number of edges in each walk.
        start: Count only the walks that begin at this node.

    Examples:
        >>> walk_occurrences([("a", "b"), ("b", "a")], 2)
        {'a': 3, 'b': 3}

    References:
        Mazalov and Khitraya (2019), A modified Myerson value for determining the centrality of
        graph vertices.
    """
    graph = as_graph(graph)
    length = checks.integer("length", length, least=0)
    csr = csr_of(graph)
    bits = _most_bits(csr, length)
    advice = "a smaller length, or modified_myerson(relative=True)"
    cost = counting.integer_walks(csr, length, bits, advice)
    require_work("walk_occurrences", cost.work, advice)
    require_memory("walk_occurrences", cost.memory, advice)

    integer_type = np.int64 if bits < _INT64_BITS else object  # Python's integers have any size
    may_end = np.ones(csr.n, integer_type)
    if start is None:
        may_start = np.ones(csr.n, integer_type)
    else:
        may_start = np.zeros(csr.n, integer_type)
        may_start[labels_of(graph).position(start, "start")] = 1

    onward_by_length = list(_count_walks_exactly(csr, may_end, length))
    occurrences = np.zeros(csr.n, integer_type)
    for arriving in _count_walks_exactly(csr.reversed(), may_start, length):
        occurrences += arriving * onward_by_length.pop()
    return dict(zip(graph.nodes, occurrences.tolist(), strict=True))


def _most_bits(csr: _core.Csr, length: int) -> float:
    """A bound on the bits of any count: no walk has more ways on than the busiest node gives."""
    most_out = degrees(csr).max(initial=1)
    most_in = np.bincount(csr.heads).max(initial=1)
    positions = length + 1
    return positions * math.log2(max(most_out, most_in)) + math.log2(positions * (csr.n + 1))


def _count_walks_exactly(csr: _core.Csr, may_end: Any, length: int) -> Iterator[Any]:
    """Yield, for 0 to `length` edges, the walks from each node to one where `may_end` is 1."""
    has_edges = np.flatnonzero(degrees(csr))  # `reduceat` cannot sum an empty row
    counts = may_end
    yield counts
    for _ in range(length):
        sums_over_neighbours = np.add.reduceat(counts[csr.heads], csr.offsets[has_edges])
        counts = np.zeros(csr.n, counts.dtype)
        counts[has_edges] = sums_over_neighbours
        yield counts


class _ScaledCounts(NamedTuple):
    """Counts that may be beyond the range of floats. They are `mantissas` * 2 ** `exponent`."""

    mantissas: Floats
    exponent: int


@long_call
@warn_on_ties
def modified_myerson(
    graph: GraphLike,
    length: int = 5,
    *,
    relative: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """Score each node by how often it occurs in all walks of `length` edges.

    Each walk is worth 1, which its `length` + 1 visits to nodes share equally. Weights are ignored.
    This takes only `length` passes over the edges, so it suits the largest graphs.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        length: The number of edges in each walk.
        relative: Give shares that sum to 1. They cannot overflow, as the counts of long walks do.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> modified_myerson([("a", "b"), ("b", "a")], 2)["a"]
        1.0

    References:
        Mazalov and Khitraya (2019), A modified Myerson value for determining the centrality of
        graph vertices.
    """
    graph = as_graph(graph)
    length = checks.integer("length", length, least=0)
    arguments = {"length": length, "relative": checks.flag("relative", relative)}
    run = Run("modified_myerson", graph, arguments, threads, progress)
    run.require(counting.scaled_walks(csr_of(graph), length))

    onward_by_length = list(_count_walks(run, csr_of(graph), length))
    # Both `walk_count` and `occurrences` are in units of 2 ** `exponent`.
    exponent = onward_by_length[-1].exponent
    walk_count = float(onward_by_length[-1].mantissas.sum())
    occurrences = _sum_occurrences(run, graph, onward_by_length, walk_count)
    if walk_count == 0:
        return Scores(labels_of(graph), occurrences, run.params)
    if relative:
        return Scores(labels_of(graph), occurrences / occurrences.sum(), run.params)

    shares = occurrences / (length + 1)
    if math.log2(shares.max()) + exponent >= sys.float_info.max_exp:
        digits = exponent * math.log10(2) + math.log10(walk_count)
        raise InputError(
            f"At length {length} the counts reach about 1e{digits:.0f}, beyond the range of "
            f"floats. Use {arg('relative', True)} for shares, or walk_occurrences for exact "
            "integers."
        )
    return Scores(labels_of(graph), np.ldexp(shares, exponent), run.params)


def _count_walks(run: Run, csr: _core.Csr, length: int) -> Iterator[_ScaledCounts]:
    """Yield, for 0 to `length` edges, the number of walks from each node."""
    mantissas = np.ones(csr.n)
    exponent = 0
    yield _ScaledCounts(mantissas, exponent)
    for edge_count in range(1, length + 1):
        if edge_count == 1:
            mantissas = degrees(csr).astype(float)
        else:
            mantissas = run.fold(searches.passes(csr), _core.neighbour_sums, csr, mantissas)
        _, largest_exponent = math.frexp(mantissas.max(initial=0))
        if abs(largest_exponent) > _MOST_EXPONENT:
            mantissas = np.ldexp(mantissas, -largest_exponent)
            exponent += largest_exponent
        yield _ScaledCounts(mantissas, exponent)


def _sum_occurrences(
    run: Run, graph: Graph, onward_by_length: list[_ScaledCounts], walk_count: float
) -> Floats:
    """Each node's occurrences, in the same unit as the counts of the longest walks.

    At each position the occurrences of all nodes add up to the number of walks. So that one unit
    suits every position, and the sum shows whether any count was lost to underflow.
    """
    length = len(onward_by_length) - 1
    exponent = onward_by_length[-1].exponent
    arriving_by_length: Iterable[_ScaledCounts] = onward_by_length
    if graph.directed:
        arriving_by_length = _count_walks(run, csr_of(graph).reversed(), length)

    occurrences = np.zeros(len(graph))
    for arriving, onward in zip(arriving_by_length, reversed(onward_by_length), strict=True):
        if walk_count > 0:
            products = arriving.mantissas * onward.mantissas
            occurrences += np.ldexp(products, arriving.exponent + onward.exponent - exponent)
    if not math.isclose(occurrences.sum(), walk_count * (length + 1), rel_tol=_ROUNDING):
        raise InputError(
            "The counts of walks span more than floats can hold; use walk_occurrences."
        )
    return occurrences
