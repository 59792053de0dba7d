"""The centralities of Mazalov and Khitraya (2019); see docs/myerson.md."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from netsway import _core, checks
from netsway.arrays import Floats, degrees, sums_by
from netsway.errors import InputError
from netsway.execution import Cost, Executor, Progress, Run
from netsway.execution.limits import require_memory, require_work
from netsway.files import PathLike
from netsway.graph import Graph, GraphLike, Node, as_graph
from netsway.measures.classical.geodesic import geodesic_credits
from netsway.results import Scores

_ADVICE = "a smaller length, or modified_myerson"


def myerson(
    graph: GraphLike,
    length: int | None = 3,
    *,
    paths: str = "simple",
    discount: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """Each path of `length` edges shares a worth of 1 equally among its distinct nodes.

    Weights are ignored. In an undirected graph a path counts once, and a walk once each way.

    Args:
        length: `None`, for shortest paths only, counts every length.
        paths: `"simple"`, `"shortest"` or `"walks"`.
        discount: With r here, each length m up to `length` counts, and is worth r ** m.

    >>> myerson([("a", "b"), ("b", "c")], 1)["b"]
    1.0
    """
    graph = as_graph(graph)
    checks.choice("paths", paths, ("simple", "shortest", "walks"))
    if length is None and paths != "shortest":
        raise InputError("length=None needs paths='shortest'; give a number of edges.")
    longest = checks.limit("length", length)
    longest = longest if paths == "walks" else min(longest, len(graph))
    run = Run(
        "myerson",
        graph,
        {"length": length, "paths": paths, "discount": discount},
        threads,
        progress,
        executor,
        checkpoint,
    )
    require_memory("myerson", 64 * longest, _ADVICE)
    lengths = np.arange(longest + 1)
    if discount is None:
        worth = (lengths > 0 if length is None else lengths == length).astype(float)
    else:
        worth = checks.number("discount", discount, 0, 1) ** lengths * (lengths > 0)
    if paths == "walks":
        return Scores(graph._labels, _walk_shares(run, graph._csr, worth), run.params)
    worth /= (lengths + 1) * (1 if graph.directed else 2)
    if paths == "simple":
        return Scores(graph._labels, _simple_shares(run, graph, worth), run.params)
    rule = _core.Geodesics(False, True, True, worth)
    shares = geodesic_credits(run, graph._csr, rule, False, np.arange(len(graph)))[0]
    if not np.isfinite(shares).all():
        raise InputError(
            "The number of shortest paths is beyond the range of floats; give a smaller length."
        )
    return Scores(graph._labels, shares, run.params)


def _simple_shares(run: Run, graph: Graph, worth: Floats) -> Floats:
    """`worth` is for each node of a directed path."""
    csr, lengths = graph._csr, np.flatnonzero(worth).tolist()
    shares = np.zeros(csr.n)
    if not lengths:
        return shares
    listed_paths = np.cumsum(_core.estimate_path_counts(csr, max(lengths[-1] - 1, 1)))
    sides = (csr, csr.reversed()) if graph.directed else (csr,)

    def cost(length: int) -> float:
        beginnings, steps = (
            listed_paths[min(k, len(listed_paths) - 1)] for k in (length - 2, length - 1)
        )
        return float(10 * beginnings + steps)

    run.require(Cost(len(sides) * sum(cost(m) for m in lengths if m > 1), _ADVICE))
    for length in lengths:
        halves = [
            degrees(side)
            if length == 1
            else run.fold(
                Cost(cost(length), _ADVICE, 40 * csr.m), _core.first_half_counts, side, length
            )
            for side in sides
        ]
        counts = halves[0] + halves[-1]
        if not counts.any():
            break
        shares += worth[length] * counts
    return shares


def _walk_shares(run: Run, csr: _core.Csr, worth: Floats) -> Floats:
    walks, work, cost = np.ones(csr.n), 0.0, Cost(0)
    for _ in range(len(worth) - 1):
        work += 15 * walks.sum()
        walks = sums_by(csr.heads, np.repeat(walks, degrees(csr)), csr.n)
        cost = Cost(work + 2 * walks.sum(), _ADVICE, scratch=32 * len(worth))
        if not 0 < walks.sum() < 1e100:
            break
    run.require(cost)
    return run.fold(cost, _core.walk_shares, csr, worth[1:])


def walk_occurrences(graph: GraphLike, length: int, *, start: Node = None) -> dict[Node, int]:
    """How often each node occurs in all walks of `length` edges, as exact integers.

    Args:
        start: Count only the walks that begin at this node.

    >>> walk_occurrences([("a", "b"), ("b", "a")], 2)
    {'a': 3, 'b': 3}
    """
    graph, length = as_graph(graph), checks.integer("length", length, 0)
    csr = graph._csr
    bits = (length + 1) * math.log2(
        max(degrees(csr).max(initial=0), np.bincount(csr.heads).max(initial=0), 1)
    )
    bits += math.log2((length + 1) * (csr.n + 1))
    words, advice = bits / 60, "a smaller length, or modified_myerson(relative=True)"
    require_work(
        "walk_occurrences",
        length * (csr.m * (60 + 2 * words) + csr.n * (60 + words**1.6) + 2e4),
        advice,
    )
    require_memory(
        "walk_occurrences",
        (length * csr.n + csr.m) * (8 if bits < 62 else 40 + 4 * words) + 200 * length,
        advice,
    )
    ones = np.ones(csr.n, np.int64 if bits < 62 else object)
    first = ones.copy()
    if start is not None:
        first[np.arange(csr.n) != graph._labels.position(start, "start")] = 0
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
        relative: Give shares that sum to 1, which never overflow.

    >>> modified_myerson([("a", "b"), ("b", "a")], 2)["a"]
    1.0
    """
    graph, length = as_graph(graph), checks.integer("length", length, 0)
    run = Run(
        "modified_myerson",
        graph,
        {"length": length, "relative": checks.flag("relative", relative)},
        threads,
        progress,
    )
    csr = graph._csr
    run.require(
        Cost(
            length * (4 * csr.m + 20 * csr.n + 4e5),
            "a smaller length",
            (length + 4) * (8 * csr.n + 200),
        )
    )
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
        return Scores(graph._labels, total / (total.sum() or 1), run.params)
    if count and math.log2(total.max() / (length + 1)) + shift >= 1024:
        raise InputError(
            f"At length {length} the counts reach about "
            f"1e{shift * math.log10(2) + math.log10(count):.0f}, beyond the "
            "range of floats. Use relative=True for shares, or walk_occurrences for exact integers."
        )
    return Scores(graph._labels, np.ldexp(total / (length + 1), shift), run.params)


def _scaled_powers(run: Run, csr: _core.Csr, length: int) -> Iterator[tuple[Floats, int]]:
    """Walks from each node, as (vector, shift) for vector * 2 ** shift."""
    vector, shift = np.ones(csr.n), 0
    yield vector, shift
    for step in range(length):
        vector = (
            run.fold(Cost(2.0 * csr.m), _core.neighbour_sums, csr, vector)
            if step
            else degrees(csr).astype(float)
        )
        if abs(exponent := math.frexp(vector.max(initial=0))[1]) > 400:
            vector, shift = np.ldexp(vector, -exponent), shift + exponent
        yield vector, shift
