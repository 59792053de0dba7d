"""The spreading matrix, and the measures that are read from it."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.files import PathLike
from netsway.errors import InputError
from netsway.execution import Executor, Progress, Rng, long_call
from netsway.graph import GraphLike, Node, PerNode, labels_of
from netsway.graph.chances import Chances
from netsway.measures.spreading.cells import matrix_cells, reach_from
from netsway.measures.spreading.model import Model, warn_if_saturated
from netsway.measures.spreading.removal import lost_shares, sampled_lost_shares
from netsway.measures.spreading.sums import matrix_sums
from netsway.measures.spreading.timing import Timing
from netsway.results import Influence, Scores

_FEWEST_SAMPLES = 3  # a variance needs two, and one may be the removed node's own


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

    It travels along every path at once. Paths that begin alike share that beginning, and are
    otherwise independent. A step along u -> v succeeds with chance `link_weight * node_weight[v]`,
    and takes a random time.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. Give a number, the name of a
            node attribute, or a mapping by label. `"auto"` is 1 over the spectral radius of the
            links, at most 1, which keeps walks from making everything certain.
        link_weight: The chance that a link passes on what reaches it. Give a number from 0 to 1,
            `"weight"` for the edge's weight, `"share"` for its share of its target's in-weight, or
            a mapping from each edge `(u, v)` to its chance.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a path. `"auto"` is 20 for walks and 8 for simple paths. For
            simple paths, `None` allows any number.
        timing: The distribution of the time that a step takes. Give `"poisson"`, `"uniform"`, or a
            function of (steps, time) that returns the chance that at least so many steps are done.
        sources: The nodes whose rows to compute; all by default.
        targets: The nodes whose columns to compute; all by default.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> chain = [("a", "b"), ("b", "c")]
        >>> spreading_influence(chain, time=float("inf"), node_weight=0.5)["a", "c"]
        0.25

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing)
    labels = labels_of(model.graph)
    rows = labels.positions(sources, "sources")
    columns = labels.positions(targets, "targets")
    row_labels = labels.take(rows)
    column_labels = labels.take(columns)
    arguments: dict[str, Any] = {"sources": None, "targets": None}
    if sources is not None:
        arguments["sources"] = row_labels.all
    if targets is not None:
        arguments["targets"] = column_labels.all
    run = model.start_run("spreading_influence", arguments, threads, progress, executor, checkpoint)
    cells = matrix_cells(run, model, rows, columns)
    if sources is None and targets is None:
        warn_if_saturated(cells.sum(axis=1))
    return Influence(row_labels, column_labels, cells, run.params)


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

    These are the means of the rows or columns of `spreading_influence`, whose matrix is never held.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` scores reaching others, and `"in"` being reached.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. Give a number, the name of a
            node attribute, or a mapping by label. `"auto"` is 1 over the spectral radius of the
            links, at most 1, which keeps walks from making everything certain.
        link_weight: The chance that a link passes on what reaches it. Give a number from 0 to 1,
            `"weight"` for the edge's weight, `"share"` for its share of its target's in-weight, or
            a mapping from each edge `(u, v)` to its chance.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a path. `"auto"` is 20 for walks and 8 for simple paths. For
            simple paths, `None` allows any number.
        timing: The distribution of the time that a step takes. Give `"poisson"`, `"uniform"`, or a
            function of (steps, time) that returns the chance that at least so many steps are done.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        tolerance: The relative error allowed in each score, without the node's reach of itself.
            With 1e-3 and the default weights, a million nodes take seconds.

    Examples:
        >>> spreading_centrality([("a", "b")], time=float("inf"), node_weight=0.5)["a"]
        0.75

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    checks.choice("direction", direction, ("out", "in"))
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing, tolerance)
    arguments = {"direction": direction}
    run = model.start_run(
        "spreading_centrality", arguments, threads, progress, executor, checkpoint
    )
    sums = matrix_sums(run, model, direction)
    warn_if_saturated(sums)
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

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. Give a number, the name of a
            node attribute, or a mapping by label. `"auto"` is 1 over the spectral radius of the
            links, at most 1, which keeps walks from making everything certain.
        link_weight: The chance that a link passes on what reaches it. Give a number from 0 to 1,
            `"weight"` for the edge's weight, `"share"` for its share of its target's in-weight, or
            a mapping from each edge `(u, v)` to its chance.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a path. `"auto"` is 20 for walks and 8 for simple paths. For
            simple paths, `None` allows any number.
        timing: The distribution of the time that a step takes. Give `"poisson"`, `"uniform"`, or a
            function of (steps, time) that returns the chance that at least so many steps are done.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        tolerance: The error allowed, relative to the mean without the matrix's diagonal.

    Examples:
        >>> spreading_cohesion([("a", "b")], time=float("inf"), node_weight=0.5)
        0.625

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing, tolerance)
    if len(model.graph) == 0:
        raise InputError("A graph with no nodes has no cohesion.")
    run = model.start_run("spreading_cohesion", {}, threads, progress, executor, checkpoint)
    sums = matrix_sums(run, model, "out", only_total=True)
    warn_if_saturated(sums)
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

    The model is that of `spreading_influence`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        seeds: The nodes at which the spreading starts.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. Give a number, the name of a
            node attribute, or a mapping by label. `"auto"` is 1 over the spectral radius of the
            links, at most 1, which keeps walks from making everything certain.
        link_weight: The chance that a link passes on what reaches it. Give a number from 0 to 1,
            `"weight"` for the edge's weight, `"share"` for its share of its target's in-weight, or
            a mapping from each edge `(u, v)` to its chance.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a path. `"auto"` is 20 for walks and 8 for simple paths. For
            simple paths, `None` allows any number.
        timing: The distribution of the time that a step takes. Give `"poisson"`, `"uniform"`, or a
            function of (steps, time) that returns the chance that at least so many steps are done.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        tolerance: The sum of all nodes' errors that is allowed, as a share of their chances' sum.

    Examples:
        >>> edges = [("a", "c"), ("b", "c")]
        >>> spreading_reach(edges, ["a", "b"], time=float("inf"), node_weight=0.5)["c"]
        0.75

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing, tolerance)
    labels = labels_of(model.graph)
    if seeds is None:  # `positions` would take it for every node
        seeds = ()
    starts = labels.positions(seeds, "seeds")
    arguments = {"seeds": labels.take(starts).all}
    run = model.start_run("spreading_reach", arguments, threads, progress, executor, checkpoint)
    return Scores(labels, reach_from(run, model, starts), run.params)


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
    """The share of all `spreading_influence` in the network that is lost when a node is removed.

    Done exactly, each node scored costs as much as `spreading_centrality` does in all.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. Give a number, the name of a
            node attribute, or a mapping by label. `"auto"` is 1 over the spectral radius of the
            links, at most 1, which keeps walks from making everything certain.
        link_weight: The chance that a link passes on what reaches it. Give a number from 0 to 1,
            `"weight"` for the edge's weight, `"share"` for its share of its target's in-weight, or
            a mapping from each edge `(u, v)` to its chance.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a path. `"auto"` is 20 for walks and 8 for simple paths. For
            simple paths, `None` allows any number.
        timing: The distribution of the time that a step takes. Give `"poisson"`, `"uniform"`, or a
            function of (steps, time) that returns the chance that at least so many steps are done.
        only: The nodes to score; all by default.
        samples: How many random targets to estimate each loss from, or sources for simple paths. By
            default all are used, which is exact.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        tolerance: The relative error allowed in each node's share. With 1e-2 and the default
            weights, all nodes together take some hundred passes over the edges.
        form: How the score is expressed. `"loss"` gives the share that is lost, `"ratio"` the share
            that is left (the paper's equation 13), and `"remainder"` the cohesion that is left
            (equation 12). In the last two, the most important node scores lowest.

    Examples:
        >>> spreading_betweenness([("a", "b")], time=float("inf"), node_weight=0.5)["a"]
        0.6

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    model = Model(graph, time, rate, node_weight, link_weight, paths, max_length, timing, tolerance)
    n = len(model.graph)
    removed = np.sort(labels_of(model.graph).positions(only, "only"))
    labels = labels_of(model.graph).take(removed)
    sample_count = n
    if samples is not None:
        sample_count = min(n, checks.integer("samples", samples, _FEWEST_SAMPLES, ", or None"))
    checks.choice("form", form, ("loss", "ratio", "remainder"))
    arguments: dict[str, Any] = {"only": None, "samples": samples, "rng": rng}
    if only is not None:
        arguments["only"] = labels.all
    if form != "loss":  # a default stays out of the checkpoint's fingerprint
        arguments["form"] = form
    run = model.start_run(
        "spreading_betweenness", arguments, threads, progress, executor, checkpoint
    )

    if samples is None:
        values = lost_shares(run, model, removed)
        stderr = None
    elif tolerance:
        raise InputError("Give either tolerance or samples, not both.")
    else:
        values, stderr = sampled_lost_shares(run, model, removed, sample_count)

    if form != "loss":
        values = 1 - values
    if form == "remainder" and n > 0:
        cohesion = matrix_sums(run, model, "out", only_total=True).sum() / n**2
        values = cohesion * values
        if stderr is not None:
            stderr = cohesion * stderr
    return Scores(labels, values, run.params, stderr)
