"""The Myerson value of games of paths (Mazalov and Khitraya 2019); see docs/myerson.md."""

from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, degrees, standard_error
from netsway.base.files import PathLike
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.costs import counting
from netsway.errors import InputError
from netsway.execution import Cost, Executor, Progress, Rng, Run, long_call
from netsway.graph import Graph, GraphLike, as_graph, csr_of, labels_of
from netsway.measures.artefacts import checked_for_ties
from netsway.measures.classical.betweenness import credit_rule, geodesic_credits
from netsway.results import Scores

_SAMPLES = 500  # for a median error of about 2%


def _advice() -> str:
    return f"{arg('samples', _SAMPLES)}, a smaller length, or modified_myerson"


@long_call
@checked_for_ties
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
    samples: int | None = None,
    rng: Rng = 0,
) -> Scores:
    """Each path of `length` edges shares a worth of 1 equally among its distinct nodes.

    Weights are ignored. In an undirected graph a path counts once, and a walk once each way.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        length: `None`, for shortest paths only, counts every length.
        paths: `"simple"`, `"shortest"` or `"walks"`.
        discount: With r here, each length m up to `length` counts, and is worth r ** m.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        samples: Estimate it from this many random paths or walks through each node.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.

    Examples:
        >>> myerson([("a", "b"), ("b", "c")], 1)["b"]
        1.0

    References:
        Mazalov and Khitraya (2019), A modified Myerson value for determining the centrality of
        graph vertices.
    """
    graph = as_graph(graph)
    checks.choice("paths", paths, ("simple", "shortest", "walks"))
    if length is None and paths != "shortest":
        raise InputError(
            f"{arg('length', None)} needs {arg('paths', 'shortest')}; give a number of edges."
        )
    longest = checks.limit("length", length)
    longest = longest if paths == "walks" else min(longest, len(graph))
    arguments = {"length": length, "paths": paths, "discount": discount} | checks.sampling(
        samples, rng
    )
    if samples and paths == "shortest":
        raise InputError(
            "samples is for simple paths and walks. Shortest paths are counted exactly."
        )
    run = Run("myerson", graph, arguments, threads, progress, executor, checkpoint)
    require_memory("myerson", 64 * longest, "a smaller length")
    lengths = np.arange(longest + 1)
    if discount is None:
        worth = (lengths > 0 if length is None else lengths == length).astype(float)
    else:
        worth = checks.number("discount", discount, 0, 1) ** lengths * (lengths > 0)
    if samples:
        return _sampled_shares(run, graph, worth, paths == "simple", samples)
    if paths == "walks":
        cost = counting.listed_walks(csr_of(graph), longest, _advice())
        return Scores(
            labels_of(graph),
            run.fold(cost, _core.walk_shares, csr_of(graph), worth[1:]),
            run.params,
        )
    worth /= (lengths + 1) * (1 if graph.directed else 2)
    if paths == "simple":
        return Scores(labels_of(graph), _simple_shares(run, graph, worth), run.params)
    rule = credit_rule(worth, counts=True, ends=True)
    shares = geodesic_credits(run, csr_of(graph), rule, False, np.arange(len(graph)))[0]
    if not np.isfinite(shares).all():
        raise InputError(
            "The number of shortest paths is beyond the range of floats; give a smaller length."
        )
    return Scores(labels_of(graph), shares, run.params)


def _simple_shares(run: Run, graph: Graph, worth: Floats) -> Floats:
    """`worth` is for each node of a directed path."""
    csr, lengths = csr_of(graph), np.flatnonzero(worth).tolist()
    shares = np.zeros(csr.n)
    if not lengths:
        return shares
    paths = _core.estimate_path_counts(csr, max(lengths[-1] - 1, 1))
    sides = (csr, csr.reversed()) if graph.directed else (csr,)
    costs = {m: counting.simple_paths(csr, paths, m, _advice()) for m in lengths if m > 1}

    def first_halves(side: _core.Csr, length: int) -> Any:
        if length == 1:
            return degrees(side)
        return run.fold(costs[length], _core.first_half_counts, side, length)

    run.require(Cost(len(sides) * sum(cost.work for cost in costs.values()), _advice()))
    for length in lengths:
        halves = [first_halves(side, length) for side in sides]
        counts = halves[0] + halves[-1]
        if not counts.any():
            break
        shares += worth[length] * counts
    return shares


def _sampled_shares(run: Run, graph: Graph, worth: Floats, simple: bool, samples: int) -> Scores:
    cost = counting.descents(csr_of(graph), np.flatnonzero(worth).tolist(), samples)
    cells = run.fold(cost, _core.sampled_shares, csr_of(graph), worth, simple, samples, run.seed)
    total, squares, unit = cells.reshape(-1, 3).T
    unit = unit / (2 if simple and not graph.directed else 1)
    # Where few draws are simple paths, or none, the error is at least what one more would add.
    error = np.hypot(standard_error(total, squares, samples), 1 / len(worth) / samples)
    with np.errstate(all="ignore"):  # Scores reports an overflow
        return Scores(labels_of(graph), unit * total / samples, run.params, unit * error)
