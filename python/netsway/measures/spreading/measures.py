"""The spreading matrix and what is read from it."""

from collections.abc import Iterable

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.base.files import PathLike
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.execution import Executor, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, Node, PerNode, labels_of
from netsway.graph.chances import Chances
from netsway.measures.spreading.model import Model, warn_if_saturated
from netsway.measures.spreading.proofs import Prover
from netsway.measures.spreading.sums import (
    USUAL_TOLERANCE,
    WORTH_A_SHORT_CUT,
    advising,
    matrix_sums,
)
from netsway.measures.spreading.timing import Timing
from netsway.results import Influence, Scores

_SEEDS_PER_PROOF = 10  # whose rows cost as much as the bounds do


@long_call
def spreading_influence(
    graph: GraphLike,
    *,
    time: float = 1.0,
    rate: float = 1.0,
    node_weight: PerNode = "auto",
    link_weight: Chances = 1.0,
    paths: str = "walks",
    max_length: int | str | None = "auto",
    timing: Timing = "poisson",
    sources: Iterable[Node] | None = None,
    targets: Iterable[Node] | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Influence:
    """The chance that something starting at each node reaches each other within `time`.

    Every path is a chance to get through, and paths that begin alike share that beginning. A step
    along u -> v succeeds with chance `link_weight * node_weight[v]`, and steps take random time.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        time: How long spreading goes on; `inf` removes the limit.
        rate: Steps per unit of time.
        node_weight: In [0, 1]. `"auto"` is 1 over the links' spectral radius, at most 1, which
            keeps walks from saturating.
        link_weight: A number in [0, 1], `"weight"`, `"share"` of the head's in-weight, or a
            mapping from each edge `(u, v)` to its own.
        paths: `"walks"` may revisit nodes, and scale to large graphs; `"simple"` paths may not.
        max_length: `"auto"` is 20 for walks and 8 for simple paths, which also take `None`.
        timing: `"poisson"`, `"uniform"`, or a function of (steps, time) giving the chance that so
            many steps are done.
        sources, targets: The rows and columns to keep; all by default.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> chain = [("a", "b"), ("b", "c")]
        >>> spreading_influence(chain, time=float("inf"), node_weight=0.5)["a", "c"]
        0.25

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing)
    labels = labels_of(model.graph)
    rows, columns = labels.positions(sources, "sources"), labels.positions(targets, "targets")
    row_labels, column_labels = labels.take(rows), labels.take(columns)
    own = {
        "sources": None if sources is None else row_labels.all,
        "targets": None if targets is None else column_labels.all,
    }
    run = model.run("spreading_influence", own, threads, progress, executor, checkpoint)
    cells = _matrix(run, model, rows, columns)
    if sources is None and targets is None:
        warn_if_saturated(cells.sum(axis=1))
    return Influence(row_labels, column_labels, cells, run.params)


def _matrix(run: Run, model: Model, rows: Ints, columns: Ints) -> Floats:
    slices, across = (columns, rows) if model.walks else (rows, columns)
    advice = "fewer sources or targets, or spreading_centrality"
    require_memory(run.measure, 16 * len(rows) * len(columns), advice)
    core, order, cost = model.prepare(run, slices)
    cells = np.empty((len(rows), len(columns)))
    computed = run.fold(cost, _core.spreading_matrix, core, slices[order], across)
    (cells.T if model.walks else cells)[order] = computed.reshape(len(slices), len(across))
    return cells


@long_call
def spreading_centrality(
    graph: GraphLike,
    direction: str = "out",
    *,
    time: float = 1.0,
    rate: float = 1.0,
    node_weight: PerNode = "auto",
    link_weight: Chances = 1.0,
    paths: str = "walks",
    max_length: int | str | None = "auto",
    timing: Timing = "poisson",
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    tolerance: float = 0.0,
) -> Scores:
    """A node's mean chance to reach the nodes (`"out"`) or be reached (`"in"`), itself included.

    The other arguments are those of `spreading_influence`, whose matrix is never held.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` scores swaying or reaching others, and `"in"` being swayed or reached.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. `"auto"` keeps walks from
            making everything certain.
        link_weight: The chance that a link passes it on: a number, `"weight"`, `"share"` of the
            head's in-weight, or a mapping by edge.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a chain of influence.
        timing: The law of the steps' delays: `"poisson"`, `"uniform"`, or a function of (steps,
            time).
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        tolerance: The relative error allowed in each node's reach of the others. With 1e-3 and the
            default weights, a million nodes take seconds.

    Examples:
        >>> spreading_centrality([("a", "b")], time=float("inf"), node_weight=0.5)["a"]
        0.75

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    checks.choice("direction", direction, ("out", "in"))
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing, tolerance)
    own = {"direction": direction}
    run = model.run("spreading_centrality", own, threads, progress, executor, checkpoint)
    warn_if_saturated(sums := matrix_sums(run, model, direction))
    return Scores(labels_of(model.graph), sums / len(model.graph), run.params)


@long_call
def spreading_cohesion(
    graph: GraphLike,
    *,
    time: float = 1.0,
    rate: float = 1.0,
    node_weight: PerNode = "auto",
    link_weight: Chances = 1.0,
    paths: str = "walks",
    max_length: int | str | None = "auto",
    timing: Timing = "poisson",
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    tolerance: float = 0.0,
) -> float:
    """The mean of the `spreading_influence` matrix: how well the network holds together.

    `tolerance` is relative to the mean without the diagonal.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. `"auto"` keeps walks from
            making everything certain.
        link_weight: The chance that a link passes it on: a number, `"weight"`, `"share"` of the
            head's in-weight, or a mapping by edge.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a chain of influence.
        timing: The law of the steps' delays: `"poisson"`, `"uniform"`, or a function of (steps,
            time).
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        tolerance: The relative error allowed.

    Examples:
        >>> spreading_cohesion([("a", "b")], time=float("inf"), node_weight=0.5)
        0.625

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing, tolerance)
    if not len(model.graph):
        raise InputError("A graph with no nodes has no cohesion.")
    run = model.run("spreading_cohesion", {}, threads, progress, executor, checkpoint)
    warn_if_saturated(sums := matrix_sums(run, model, "out", only_total=True))
    return float(sums.sum() / len(model.graph) ** 2)


@long_call
def spreading_reach(
    graph: GraphLike,
    seeds: Iterable[Node],
    *,
    time: float = 1.0,
    rate: float = 1.0,
    node_weight: PerNode = "auto",
    link_weight: Chances = 1.0,
    paths: str = "walks",
    max_length: int | str | None = "auto",
    timing: Timing = "poisson",
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    tolerance: float = 0.0,
) -> Scores:
    """Each node's chance of being reached from any of `seeds`, which act independently.

    `tolerance` bounds the sum of all nodes' errors, relative to the sum of their chances.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        seeds: The nodes at which it starts.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. `"auto"` keeps walks from
            making everything certain.
        link_weight: The chance that a link passes it on: a number, `"weight"`, `"share"` of the
            head's in-weight, or a mapping by edge.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a chain of influence.
        timing: The law of the steps' delays: `"poisson"`, `"uniform"`, or a function of (steps,
            time).
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        tolerance: The relative error allowed.

    Examples:
        >>> edges = [("a", "c"), ("b", "c")]
        >>> spreading_reach(edges, ["a", "b"], time=float("inf"), node_weight=0.5)["c"]
        0.75

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing, tolerance)
    labels = labels_of(model.graph)
    rows = labels.positions(() if seeds is None else seeds, "seeds")
    own = {"seeds": labels.take(rows).all}
    run = model.run("spreading_reach", own, threads, progress, executor, checkpoint)
    cost = model.cost(len(labels) if model.walks else len(rows), 1, "")
    proof = None
    if tolerance and cost.work > WORTH_A_SHORT_CUT * (1 + len(rows) / _SEEDS_PER_PROOF):
        proof = Prover(run, model, tolerance).reach(rows)
        if proof and proof.errors.max() <= tolerance:
            return Scores(labels, proof.values, run.params)
    with advising(lambda: proof or Prover(run, model, USUAL_TOLERANCE).reach(rows)):
        run.require(cost)
    reach = np.zeros(len(labels))
    for row in _matrix(run, model, rows, np.arange(len(labels))):
        reach = reach * (1 - row) + row
    return Scores(labels, reach, run.params)


@long_call
def spreading_betweenness(
    graph: GraphLike,
    *,
    time: float = 1.0,
    rate: float = 1.0,
    node_weight: PerNode = "auto",
    link_weight: Chances = 1.0,
    paths: str = "walks",
    max_length: int | str | None = "auto",
    timing: Timing = "poisson",
    only: Iterable[Node] | None = None,
    samples: int | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    tolerance: float = 0.0,
    form: str = "loss",
) -> Scores:
    """The share of all influence in the network that is lost when a node is removed.

    Done exactly, each node scored costs as much as `spreading_centrality` does in all.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. `"auto"` keeps walks from
            making everything certain.
        link_weight: The chance that a link passes it on: a number, `"weight"`, `"share"` of the
            head's in-weight, or a mapping by edge.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a chain of influence.
        timing: The law of the steps' delays: `"poisson"`, `"uniform"`, or a function of (steps,
            time).
        only: The nodes to score.
        samples: Estimate the loss from this many targets (sources, for simple paths).
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        tolerance: The relative error allowed in what each node's removal costs the others. With
            1e-2 and the default weights, all nodes together take some hundred passes.
        form: `"ratio"` gives the share that is left (the paper's equation 13), and `"remainder"`
            the cohesion that is left (equation 12). In both, the lowest is the most between.

    Examples:
        >>> spreading_betweenness([("a", "b")], time=float("inf"), node_weight=0.5)["a"]
        0.6

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing, tolerance)
    labels, n = labels_of(model.graph), len(model.graph)
    removed = np.sort(labels.positions(only, "only"))
    count = n if samples is None else min(n, checks.integer("samples", samples, 3, ", or None"))
    scored = labels.take(removed)
    own: dict[str, object] = {
        "only": None if only is None else scored.all,
        "samples": samples,
        "rng": rng,
    }
    checks.choice("form", form, ("loss", "ratio", "remainder"))
    own |= {} if form == "loss" else {"form": form}
    run = model.run("spreading_betweenness", own, threads, progress, executor, checkpoint)
    if tolerance and samples is not None:
        raise InputError("Give either tolerance or samples, not both.")
    shares, proof, doubtful = np.zeros(n), None, removed
    if tolerance and model.cost(n, len(removed), "").work > WORTH_A_SHORT_CUT:
        proof = Prover(run, model, tolerance).losses(removed)
    if proof:
        shares, doubtful = proof.values, np.flatnonzero(proof.errors > tolerance)
    stderr = None
    if len(doubtful) or not proof:
        with advising(lambda: proof or Prover(run, model, USUAL_TOLERANCE).losses(removed)):
            shares[doubtful], stderr = _losses(run, model, doubtful, count)
    whole = 1.0
    if form == "remainder" and n:
        whole = matrix_sums(run, model, "out", only_total=True).sum() / n**2
    values = shares[removed] if form == "loss" else whole * (1 - shares[removed])
    return Scores(
        scored, values, run.params, None if samples is None or stderr is None else whole * stderr
    )


def _losses(run: Run, model: Model, removed: Ints, count: int) -> tuple[Floats, Floats]:
    """The shares lost and their errors, from `count` slices of the matrix."""
    n = len(model.graph)
    drawn = run.choose(n, count)
    core, order, cost = model.prepare(
        run, drawn, len(removed), f"{arg('only')}, {arg('samples')}, "
    )

    # A removed node's own slice is always counted in full; the others stand for all.
    drawn, known = drawn[order], np.union1d(drawn, removed)
    whole = np.zeros(n)
    whole[known] = run.fold(model.cost(len(known), 1, ""), _core.spreading_sums, core, known)
    warn_if_saturated(whole[known])
    sums = run.fold(cost, _core.spreading_losses, core, drawn, whole[drawn], removed)
    return _loss_shares(sums.reshape(-1, 3), whole, drawn, removed, len(known) == n)


def _loss_shares(
    sums: Floats, whole: Floats, drawn: Ints, removed: Ints, total_known: bool
) -> tuple[Floats, Floats]:
    """The estimate and its error, for a sample without replacement of the other nodes' slices."""
    loss, squares, products = sums.T
    n, own, in_sample = len(whole), whole[removed], np.isin(removed, drawn)
    count = np.maximum(len(drawn) - in_sample, 1)
    others = whole[drawn].sum() - own * in_sample
    total = whole.sum() if total_known else own + others * (n - 1) / count
    shares = np.clip((own + loss * (n - 1) / count) / total, 0, 1)
    if not total_known:  # a ratio of estimates: the error is that of loss - share * whole
        other_squares = (whole[drawn] ** 2).sum() - own**2 * in_sample
        loss = loss - shares * others
        squares = squares - 2 * shares * products + shares**2 * other_squares
    variance = np.maximum(squares - loss**2 / count, 0) / np.maximum(count - 1, 1) / count
    return shares, np.sqrt(variance * (n - 1) * np.maximum(n - 1 - count, 0)) / total
