"""How often nodes occur in walks (Mazalov and Khitraya 2019); see docs/myerson.md."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, degrees
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.costs import counting, searches, units
from netsway.errors import InputError
from netsway.execution import Cost, Progress, Run, long_call
from netsway.execution.limits import require_work
from netsway.graph import GraphLike, Node, as_graph, csr_of, labels_of
from netsway.measures.artefacts import checked_for_ties
from netsway.results import Scores


def walk_occurrences(graph: GraphLike, length: int, *, start: Node = None) -> dict[Node, int]:
    """How often each node occurs in all walks of `length` edges, as exact integers.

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
    graph, length = as_graph(graph), checks.integer("length", length, 0)
    csr = csr_of(graph)
    busiest = max(degrees(csr).max(initial=1), np.bincount(csr.heads).max(initial=1))
    bits = (length + 1) * math.log2(busiest) + math.log2((length + 1) * (csr.n + 1))
    advice = "a smaller length, or modified_myerson(relative=True)"
    cost = counting.integer_walks(csr, length, bits, advice)
    require_work("walk_occurrences", cost.work, advice)
    require_memory("walk_occurrences", cost.memory, advice)
    ones = np.ones(csr.n, np.int64 if bits < 62 else object)
    first = ones.copy()
    if start is not None:
        first[np.arange(csr.n) != labels_of(graph).position(start, "start")] = 0
    onward = list(_integer_powers(csr, ones, length))
    total = ones * 0
    for arriving in _integer_powers(csr.reversed(), first, length):
        total += arriving * onward.pop()
    return dict(zip(graph.nodes, total.tolist(), strict=True))


def _integer_powers(csr: _core.Csr, vector: Any, length: int) -> Iterator[Any]:
    rows = np.flatnonzero(degrees(csr))
    yield vector
    for _ in range(length):
        sums = np.add.reduceat(vector[csr.heads], csr.offsets[rows])
        vector = vector * 0
        vector[rows] = sums
        yield vector


@long_call
@checked_for_ties
def modified_myerson(
    graph: GraphLike,
    length: int = 5,
    *,
    relative: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """A node's occurrences in all walks of `length` edges, over `length + 1`.

    It takes `length` passes over the edges, so it suits the largest graphs.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        length: The number of edges in each walk.
        relative: Give shares that sum to 1, which never overflow.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> modified_myerson([("a", "b"), ("b", "a")], 2)["a"]
        1.0

    References:
        Mazalov and Khitraya (2019), A modified Myerson value for determining the centrality of
        graph vertices.
    """
    graph, length = as_graph(graph), checks.integer("length", length, 0)
    arguments = {"length": length, "relative": checks.flag("relative", relative)}
    run = Run("modified_myerson", graph, arguments, threads, progress)
    csr = csr_of(graph)
    work, memory = (
        2 * length * (searches.passes(csr).work + units.JOB),
        (length + 4) * (8 * csr.n + 200),
    )
    run.require(Cost(work, "a smaller length", memory))
    onward = list(_scaled_powers(run, csr, length))
    arriving = _scaled_powers(run, csr.reversed(), length) if graph.directed else iter(onward)
    # Every position of a walk sums to the number of walks, which gives the terms one scale.
    count, shift = float(onward[-1][0].sum()), onward[-1][1]
    total = np.zeros(csr.n)
    for (before, one), (after, other) in zip(arriving, reversed(onward), strict=True):
        total += np.ldexp(before * after, one + other - shift) if count else 0
    if not math.isclose(total.sum(), count * (length + 1), rel_tol=1e-9):
        raise InputError(
            "The counts of walks span more than floats can hold; use walk_occurrences."
        )
    if relative:
        return Scores(labels_of(graph), total / (total.sum() or 1), run.params)
    if count and math.log2(total.max() / (length + 1)) + shift >= 1024:
        digits = shift * math.log10(2) + math.log10(count)
        raise InputError(
            f"At length {length} the counts reach about 1e{digits:.0f}, beyond the range of "
            f"floats. Use {arg('relative', True)} for shares, or walk_occurrences for exact "
            "integers."
        )
    return Scores(labels_of(graph), np.ldexp(total / (length + 1), shift), run.params)


def _scaled_powers(run: Run, csr: _core.Csr, length: int) -> Iterator[tuple[Floats, int]]:
    """Walks from each node, as (vector, shift) for vector * 2 ** shift."""
    vector, shift = np.ones(csr.n), 0
    yield vector, shift
    for step in range(length):
        if step == 0:
            vector = degrees(csr).astype(float)
        else:
            vector = run.fold(searches.passes(csr), _core.neighbour_sums, csr, vector)
        if abs(exponent := math.frexp(vector.max(initial=0))[1]) > 400:
            vector, shift = np.ldexp(vector, -exponent), shift + exponent
        yield vector, shift
