"""The measures that are sums over critical groups: SRIC, and the bundle and pivotal indices."""

import math
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, sums_by, tails
from netsway.base.files import PathLike
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.execution import Executor, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, PerNode, labels_of
from netsway.graph.blocs import Bloc
from netsway.measures.lric.group_sums import GroupSums, sum_over_groups
from netsway.measures.lric.rule import Rule, Weighing, share_divisor
from netsway.results import Influence, Scores

_LOG_LARGEST = 709.0  # exp(710) overflows a float


@long_call
def sric(
    graph: GraphLike,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    samples: int | str | None = "auto",
    rng: Rng = 0,
    size: PerNode | None = None,
    direction: str = "out",
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    over: Bloc | None = None,
) -> Scores:
    """Short-range interaction centrality: how often, and how heavily, a node is pivotal.

    A group of j's in-neighbours is critical if its weight reaches j's threshold, and a member is
    pivotal if the group is not critical without it. In each critical group in which i is pivotal, i
    earns w_ij plus min(w_ih, w_hj) for each other member h, all divided by the number of members.
    The earnings from each j are scaled to sum 1 and weighted by `size`. The scores are scaled to
    sum 1.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        samples: How many groups to sample for each node and band of similar weights. `None` is
            exact, and `"auto"` is exact for the nodes where that is quick.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        size: How much influence on each node counts. By default it is the node's out-weight, or its
            supply if the graph has a production. Give a number, the name of a node attribute, or a
            mapping by label.
        direction: `"out"` scores how much a node sways others, and `"in"` how much it is swayed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        over: The nodes on which influence is counted: a label, several, or a bloc such as `"EU27"`.
            `size` then defaults to their supply, or without production to their in-weight.

    Examples:
        >>> sric([("a", "t", 7), ("b", "t", 9), ("c", "t", 2)], threshold=4.5, size=1).top(1)
        [('b', 0.5625)]

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    weighing = Weighing.scores(rule.graph, size, direction, over)
    arguments = _checked_arguments(rule, samples, rng) | weighing.arguments
    run = Run("sric", rule.graph, arguments, threads, progress, executor, checkpoint)
    sums = sum_over_groups(run, rule, _core.Payoff.sric, weighing.size)
    if direction == "out":
        values, variances = _influence_given(sums, rule.in_edges, weighing.size)
    else:
        values, variances = _influence_received(sums)

    total = share_divisor(values)
    stderr = None
    if sums.is_sampled:
        stderr = np.sqrt(np.maximum(variances, 0)) / total
    scores = Scores(labels_of(rule.graph), values / total, run.params, stderr)
    rule.warn_of_misleading(scores, weighing)
    return scores


def _influence_given(sums: GroupSums, into: _core.Csr, sizes: Floats) -> tuple[Floats, Floats]:
    """Each node's influence on others, weighted by their sizes, and its variance.

    The shares in each target sum to 1, so the total is certain, and dividing by it adds no error.
    """
    sources = into.heads
    target_sizes = sizes[tails(into)]
    values = sums_by(sources, sums.shares * target_sizes, into.n)
    variances = sums_by(sources, sums.share_variances * target_sizes**2, into.n)
    return values, variances


def _influence_received(sums: GroupSums) -> tuple[Floats, Floats]:
    """The influence on each node, and a variance that allows for the error in their total.

    By the delta method, a share of the total has the variance returned here over the total squared.
    """
    shares = sums.values / share_divisor(sums.values)
    variance_of_others = sums.variances.sum() - sums.variances
    variances = (1 - shares) ** 2 * sums.variances + shares**2 * variance_of_others
    return sums.values, variances


@long_call
def sric_influence(
    graph: GraphLike,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    samples: int | str | None = "auto",
    rng: Rng = 0,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Influence:
    """Each node's share of the short-range influence on each other; see `sric`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        samples: How many groups to sample for each node and band of similar weights. `None` is
            exact, and `"auto"` is exact for the nodes where that is quick.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> sric_influence([("a", "t", 7), ("b", "t", 9), ("c", "t", 2)], threshold=4.5)["a", "t"]
        0.4375

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    arguments = _checked_arguments(rule, samples, rng)
    run = Run("sric_influence", rule.graph, arguments, threads, progress, executor, checkpoint)
    sums = sum_over_groups(run, rule, _core.Payoff.sric)

    def as_matrix(by_edge: Floats) -> _core.Csr:
        return rule.in_edges.with_weights(by_edge).without_zeros().reversed()

    stderr = None
    if sums.is_sampled:
        stderr = as_matrix(np.sqrt(sums.share_variances))
    labels = labels_of(rule.graph)
    rule.warn_of_artefacts()
    return Influence(labels, labels, as_matrix(sums.shares), run.params, stderr)


@long_call
def bundle_index(
    graph: GraphLike,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    samples: int | str | None = "auto",
    rng: Rng = 0,
    log: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """The number of critical groups of each node: in how many ways it can be swayed.

    A group of a node's in-neighbours is critical if its weight reaches the node's threshold.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        samples: How many groups to sample for each node and band of similar weights. `None` is
            exact, and `"auto"` is exact for the nodes where that is quick.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        log: Give natural logarithms, for counts beyond the range of floats. A count of 0 gives 0.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> bundle_index([("a", "t", 1), ("b", "t", 1)])["t"]
        3.0

    References:
        Aleskerov and Yakuba (2020), HSE working paper.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    arguments = _checked_arguments(rule, samples, rng) | {"log": checks.flag("log", log)}
    run = Run("bundle_index", rule.graph, arguments, threads, progress, executor, checkpoint)
    return _index_scores(run, rule, _core.Payoff.bundle, log)


@long_call
def pivotal_index(
    graph: GraphLike,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    samples: int | str | None = "auto",
    rng: Rng = 0,
    log: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """For each node, the sum over its critical groups of their size times their pivotal members.

    A group of a node's in-neighbours is critical if its weight reaches the node's threshold, and a
    member is pivotal if the group is not critical without it.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        samples: How many groups to sample for each node and band of similar weights. `None` is
            exact, and `"auto"` is exact for the nodes where that is quick.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        log: Give natural logarithms, for counts beyond the range of floats. A count of 0 gives 0.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> pivotal_index([("a", "t", 1), ("b", "t", 1)], quota=1)["t"]
        4.0

    References:
        Aleskerov and Yakuba (2020), HSE working paper.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    arguments = _checked_arguments(rule, samples, rng) | {"log": checks.flag("log", log)}
    run = Run("pivotal_index", rule.graph, arguments, threads, progress, executor, checkpoint)
    return _index_scores(run, rule, _core.Payoff.pivotal, log)


def _checked_arguments(rule: Rule, samples: int | str | None, rng: Rng) -> dict[str, Any]:
    return {**rule.arguments, "samples": checks.samples(samples), "rng": rng}


def _index_scores(run: Run, rule: Rule, payoff: _core.Payoff, log: bool) -> Scores:
    """The bundle or pivotal index of each node, or its natural logarithm."""
    sums = sum_over_groups(run, rule, payoff)
    positive_values = np.where(sums.values > 0, sums.values, 1)  # a count of 0 gets the log 0
    logs = np.log(positive_values) + sums.log_scales
    values = logs
    if not log:
        _check_range(run, rule, logs)
        # A count that was never scaled is taken as it is, so that whole numbers stay whole.
        values = np.where(sums.log_scales == 0, sums.values, np.exp(logs))

    labels = labels_of(rule.graph)
    if not sums.is_sampled:
        return Scores(labels, values, run.params)
    relative_errors = np.sqrt(sums.variances) / positive_values
    if log:  # to first order, the error of a logarithm is the relative error of the count
        return Scores(labels, values, run.params, relative_errors)
    return Scores(labels, values, run.params, values * relative_errors)


def _check_range(run: Run, rule: Rule, logs: Floats) -> None:
    """Refuse counts that a float cannot hold, given their logarithms."""
    if logs.max(initial=0) > _LOG_LARGEST:
        node = rule.graph.nodes[logs.argmax()]
        digits = logs.max() / math.log(10)
        raise InputError(
            f"The {run.measure} of node {node!r} is about 1e{digits:.0f}, beyond the range of "
            f"floats. Use {arg('log', True)}."
        )
