"""Sums over critical groups: SRIC, and the bundle and pivotal indices."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, degrees, sums_by, tails
from netsway.base.doubts import warn
from netsway.base.files import PathLike
from netsway.base.messages import arg, listed
from netsway.costs import lric as costs
from netsway.errors import InputError, TooLargeError
from netsway.execution import Executor, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, PerNode, labels_of
from netsway.graph.blocs import Bloc
from netsway.measures.lric.rule import Rule, Weighing
from netsway.results import Influence, Scores

_AUTO_SAMPLES = 2048
_AUTO_STEPS = 4e9  # for all exact sums together, shared among the nodes that are not trivial
_TRIVIAL, _AUTO_NODE_STEPS = (
    3e6,
    1e9,
)  # a node below the first is always exact, above the second never
_STEPS_PER_VOTER = 100  # sampling takes no less
_LOG_LARGEST = 709.0


@dataclass
class _Sums:
    """By node; for SRIC also by edge of the reversed graph."""

    values: Floats
    variances: Floats
    log_scales: Floats
    shares: Floats
    share_variances: Floats
    sampled: bool


def _group_sums(run: Run, rule: Rule, payoff: _core.Payoff, size: Floats) -> _Sums:
    into, n, samples = rule.into, len(rule.graph), checks.samples(run.params["samples"])
    voting, voters = (into, rule.thresholds, rule.max_group), degrees(into).astype(float)
    exact_cost, draws = np.zeros(n), np.zeros(n, np.int64)
    if isinstance(samples, int):
        draws[voters > 0] = samples
    else:
        exact_cost = run.probe(costs.planning(into), _core.group_costs, *voting, payoff)
        if samples == "auto":
            each = np.clip(
                _AUTO_STEPS / max(1, int((exact_cost > _TRIVIAL).sum())), _TRIVIAL, _AUTO_NODE_STEPS
            )
            draws[exact_cost > np.maximum(each, _STEPS_PER_VOTER * voters)] = _AUTO_SAMPLES
    advice = (
        "fewer samples"
        if isinstance(samples, int)
        else f"{arg('samples', 'auto')}, or a small max_group"
    )
    cost = costs.group_sums(into, exact_cost, draws, payoff == _core.Payoff.sric, advice)
    if math.isinf(cost.work):
        j = int(exact_cost.argmax())
        raise TooLargeError(
            f"The exact {run.measure} of node {rule.graph.nodes[j]!r}, with {voters[j]:.0f} "
            f"in-neighbours, would take some 1e{voters[j] * 0.15 + 2:.0f} steps and more memory "
            f"than exists. Try {advice}."
        )
    cells = run.fold(cost, _core.group_sums, *voting, payoff, draws, size, run.seed)
    values, variances, log_scales = cells[: 3 * n].reshape(n, 3).T
    if len(missed := np.flatnonzero(variances < 0)):
        warn(
            "The sample met no pivotal group of "
            f"{listed(labels_of(rule.graph).take(missed).all, 5)}, "
            "though there are some; they count as 0. Raise samples."
        )
    shares, share_variances = cells[3 * n :].reshape(-1, 2).T
    sampled = isinstance(samples, int) or bool(draws.any())
    return _Sums(values, np.maximum(variances, 0), log_scales, shares, share_variances, sampled)


def _arguments(rule: Rule, samples: int | str | None, rng: Rng) -> dict[str, Any]:
    return {**rule.arguments, "samples": checks.samples(samples), "rng": rng}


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

    In each critical group S of j in which i is pivotal, i earns w_ij plus min(w_ih, w_hj) for each
    other member h, all over |S|. Each j's earnings are scaled to sum 1, weighted by `size`, and
    the scores are scaled to sum 1.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        samples: `None` is exact, a number samples that many groups for each node and band of
            weights, and `"auto"` is exact for the nodes where that is quick.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        size, direction: As in `lric`.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        over: The nodes over which sway is counted: a label, several, or a bloc such as `"EU27"`.
            `size` then defaults to their supply, or without production to their in-weight.

    Examples:
        >>> sric([("a", "t", 7), ("b", "t", 9), ("c", "t", 2)], threshold=4.5, size=1).top(1)
        [('b', 0.5625)]

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    weighing = Weighing.scores(rule.graph, size, direction, over)
    arguments = _arguments(rule, samples, rng) | weighing.arguments
    run = Run("sric", rule.graph, arguments, threads, progress, executor, checkpoint)
    sums = _group_sums(run, rule, _core.Payoff.sric, weighing.size)
    if direction == "out":  # each column sums to 1, so the total is certain
        into = rule.into
        sizes = weighing.size[tails(into)]
        values = sums_by(into.heads, sums.shares * sizes, into.n)
        total = values.sum() or 1.0
        variances = sums_by(into.heads, sums.share_variances * sizes**2, into.n)
    else:
        values, own = sums.values, sums.variances
        total = values.sum() or 1.0
        variances = (1 - values / total) ** 2 * own + (values / total) ** 2 * (own.sum() - own)
    stderr = np.sqrt(np.maximum(variances, 0)) / total if sums.sampled else None
    return rule.checked(Scores(labels_of(rule.graph), values / total, run.params, stderr), weighing)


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
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        samples: How many random draws to estimate from; `None` is exact, and `"auto"` chooses.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> sric_influence([("a", "t", 7), ("b", "t", 9), ("c", "t", 2)], threshold=4.5)["a", "t"]
        0.4375

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    arguments = _arguments(rule, samples, rng)
    run = Run("sric_influence", rule.graph, arguments, threads, progress, executor, checkpoint)
    sums = _group_sums(run, rule, _core.Payoff.sric, np.zeros(len(rule.graph)))

    def matrix(by_edge: Floats) -> _core.Csr:
        return rule.into.with_weights(by_edge).without_zeros().reversed()

    stderr = matrix(np.sqrt(sums.share_variances)) if sums.sampled else None
    labels = labels_of(rule.graph)
    rule.warn_of_artefacts()
    return Influence(labels, labels, matrix(sums.shares), run.params, stderr)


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

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota, threshold, max_group, samples: As in `sric`.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        log: Give natural logarithms, for counts beyond the range of floats. A count of 0 gives 0.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> bundle_index([("a", "t", 1), ("b", "t", 1)])["t"]
        3.0

    References:
        Aleskerov and Yakuba (2020), HSE working paper.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    arguments = _arguments(rule, samples, rng) | {"log": checks.flag("log", log)}
    run = Run("bundle_index", rule.graph, arguments, threads, progress, executor, checkpoint)
    return _index(run, rule, _core.Payoff.bundle, log)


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

    The arguments are those of `bundle_index`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        samples: How many random draws to estimate from; `None` is exact, and `"auto"` chooses.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        log: Give natural logarithms, which do not overflow; a count of 0 stays 0.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> pivotal_index([("a", "t", 1), ("b", "t", 1)], quota=1)["t"]
        4.0

    References:
        Aleskerov and Yakuba (2020), HSE working paper.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    arguments = _arguments(rule, samples, rng) | {"log": checks.flag("log", log)}
    run = Run("pivotal_index", rule.graph, arguments, threads, progress, executor, checkpoint)
    return _index(run, rule, _core.Payoff.pivotal, log)


def _index(run: Run, rule: Rule, payoff: _core.Payoff, log: bool) -> Scores:
    sums = _group_sums(run, rule, payoff, np.zeros(len(rule.graph)))
    values = np.where(sums.values > 0, sums.values, 1)
    logs, relative_error = np.log(values) + sums.log_scales, np.sqrt(sums.variances) / values
    labels = labels_of(rule.graph)
    if log:
        return Scores(labels, logs, run.params, relative_error if sums.sampled else None)
    if logs.max(initial=0) > _LOG_LARGEST:
        raise InputError(
            f"The {run.measure} of node {rule.graph.nodes[logs.argmax()]!r} is about "
            f"1e{logs.max() / math.log(10):.0f}, beyond the range of floats. Use "
            f"{arg('log', True)}."
        )
    counts = np.where(sums.log_scales == 0, sums.values, np.exp(logs))
    return Scores(labels, counts, run.params, counts * relative_error if sums.sampled else None)
