"""LRIC by simulation: who is needed for a cascade to reach whom."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, standard_error
from netsway.base.files import PathLike
from netsway.errors import InputError
from netsway.execution import Executor, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, Node, PerNode, csr_of, labels_of
from netsway.graph.blocs import Bloc
from netsway.measures.lric.credits import ScoreSums, count_credits
from netsway.measures.lric.rule import Rule, Weighing, share_divisor
from netsway.results import Influence, Scores

Groups = Mapping[Any, float]
"""The probability of each starting group."""

_MATRICES_HELD = 3  # the counts, the influences and their standard errors


def threshold_cascade(
    graph: GraphLike,
    seeds: Iterable[Node],
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_steps: int | None = None,
) -> dict[Node, int]:
    """Who falls, and at which step, if `seeds` fall at step 0.

    At each step, every node falls whose in-weight from those already fallen reaches its threshold.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        seeds: The nodes that fall first.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_steps: The most steps that a cascade runs; any number by default.

    Returns:
        The step of each node that falls, the earliest first.

    Examples:
        >>> threshold_cascade([("a", "b", 1), ("b", "c", 1), ("d", "c", 3)], ["a"])
        {'a': 0, 'b': 1}

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold)
    step_limit = checks.limit("max_steps", max_steps, 0)
    is_minimal = False  # a rule for giving credit, which plays no part here
    cascade = _core.CascadeRule(rule.thresholds, step_limit, is_minimal)
    if seeds is None:  # `positions` would take it for every node
        seeds = ()
    starts = labels_of(rule.graph).positions(seeds, "seeds")
    steps = _core.cascade_steps(csr_of(rule.graph), cascade, starts)  # -1 if a node never falls
    by_step = np.argsort(steps, kind="stable")
    fallen = by_step[steps[by_step] >= 0]
    rule.warn_of_artefacts()
    return {rule.graph.nodes[v]: int(steps[v]) for v in fallen.tolist()}


@long_call
def lric_sim(
    graph: GraphLike,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_seeds: int | None = 3,
    max_steps: int | None = None,
    credit: str = "pivotal",
    groups: Groups | None = None,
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
    """LRIC by simulation: how often a node is needed for a cascade to reach the others.

    A `threshold_cascade` is started from each of many groups. The influence of i on j is the share,
    among the starting groups that hold i and not j, in which i gets the credit for j's fall.
    Influences are weighted by `size`, and the scores are scaled to sum 1.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_seeds: The most nodes in a starting group. `None` allows any number.
        max_steps: The most steps that a cascade runs; any number by default.
        credit: When a node gets the credit for another's fall. With `"pivotal"`, i gets it if j
            does not fall without i. With `"minimal"`, i gets it if it belongs to a part of the
            group that makes j fall and has no member to spare.
        groups: A mapping from starting group to its probability, in place of all groups alike. The
            result is then exact, and `max_seeds` and `samples` play no part.
        samples: How many starting groups to sample; every node joins each of them in turn. `None`
            is exact, and `"auto"` is exact if that is quick.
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
        >>> lric_sim([("a", "b", 1), ("b", "c", 1)], max_seeds=1, size=1).top(1)
        [('a', 0.6666666666666666)]

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold)
    weighing = Weighing.scores(rule.graph, size, direction, over)
    arguments = _checked_arguments(rule, max_seeds, max_steps, credit, groups, samples, rng)
    arguments |= weighing.arguments
    run = Run("lric_sim", rule.graph, arguments, threads, progress, executor, checkpoint)
    credits = count_credits(run, rule, weighing)

    sums = credits.score_sums(len(rule.graph))
    total = share_divisor(sums.scores)
    shares = sums.scores / total
    stderr = None
    if credits.samples:
        stderr = _share_errors(sums, credits.samples, shares, total)
    scores = Scores(labels_of(rule.graph), shares, run.params, stderr)
    rule.warn_of_misleading(scores, weighing)
    return scores


def _share_errors(sums: ScoreSums, samples: int, shares: Floats, total: float) -> Floats:
    """The standard error of each share, which is a ratio of two sums over the samples.

    Let x be a node's score in one sample, and t that of all nodes. By the delta method, the error
    is that of the sum of x - share * t, over `total`.
    """
    spread = sums.squares - 2 * shares * sums.products + shares**2 * sums.products.sum()
    variances = np.maximum(spread, 0) * samples / (samples - 1)
    errors: Floats = np.sqrt(variances) / total
    return errors


@long_call
def lric_sim_influence(
    graph: GraphLike,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_seeds: int | None = 3,
    max_steps: int | None = None,
    credit: str = "pivotal",
    groups: Groups | None = None,
    samples: int | str | None = "auto",
    rng: Rng = 0,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Influence:
    """The share of starting groups in which each node is credited with each other; see `lric_sim`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_seeds: The most nodes in a starting group. `None` allows any number.
        max_steps: The most steps that a cascade runs; any number by default.
        credit: When a node gets the credit for another's fall. With `"pivotal"`, i gets it if j
            does not fall without i. With `"minimal"`, i gets it if it belongs to a part of the
            group that makes j fall and has no member to spare.
        groups: A mapping from starting group to its probability, in place of all groups alike. The
            result is then exact, and `max_seeds` and `samples` play no part.
        samples: How many starting groups to sample; every node joins each of them in turn. `None`
            is exact, and `"auto"` is exact if that is quick.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> lric_sim_influence([("a", "b", 1), ("b", "c", 1)], max_seeds=2)["a", "c"]
        0.5

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold)
    weighing = Weighing.matrix(rule.graph, "lric_sim", copies=_MATRICES_HELD)
    arguments = _checked_arguments(rule, max_seeds, max_steps, credit, groups, samples, rng)
    run = Run("lric_sim_influence", rule.graph, arguments, threads, progress, executor, checkpoint)
    labels = labels_of(rule.graph)
    credits = count_credits(run, rule, weighing)

    counts = credits.sums.reshape(len(labels), len(labels))
    stderr = None
    if credits.samples:
        # A credit is 0 or 1, so the counts are also the sums of the squares.
        stderr = standard_error(counts, counts, credits.samples) * credits.samples / credits.chances
    rule.warn_of_artefacts()
    return Influence(labels, labels, np.minimum(counts / credits.chances, 1), run.params, stderr)


def _checked_arguments(
    rule: Rule,
    max_seeds: int | None,
    max_steps: int | None,
    credit: str,
    groups: Groups | None,
    samples: int | str | None,
    rng: Rng,
) -> dict[str, Any]:
    checks.limit("max_seeds", max_seeds)
    checks.limit("max_steps", max_steps, 0)
    checks.choice("credit", credit, ("pivotal", "minimal"))
    if groups is not None and (not hasattr(groups, "items") or len(groups) == 0):
        raise InputError(
            "groups must map each starting group, such as a tuple of nodes, to its probability."
        )
    return {
        "quota": rule.arguments["quota"],
        "threshold": rule.arguments["threshold"],
        "max_seeds": max_seeds,
        "max_steps": max_steps,
        "credit": credit,
        "groups": groups,
        "samples": checks.samples(samples),
        "rng": rng,
    }
