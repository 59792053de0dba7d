"""LRIC by simulation: who is needed for a cascade to reach whom."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, standard_error
from netsway.base.files import PathLike
from netsway.base.messages import arg
from netsway.costs import lric as costs
from netsway.errors import InputError
from netsway.execution import Executor, Progress, Rng, Run, long_call
from netsway.execution.limits import too_much_work
from netsway.graph import GraphLike, Node, PerNode, csr_of, labels_of
from netsway.graph.blocs import Bloc
from netsway.measures.lric.rule import Rule, Weighing
from netsway.results import Influence, Scores

Groups = Mapping[Any, float]

_AUTO_STEPS = 4e10  # up to which "auto" is exact
_SAMPLED_STEPS = 4e9
_AUTO_SAMPLES = 200, 20_000  # the fewest and the most
_STEPS_PER_BASE = 200  # that the kernel does not count
_PILOT_SAMPLES = 16
_MOST_BASES = 1e14  # that the kernel can number
_ADVICE = "a smaller max_seeds, or a number of samples"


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
        seeds: The nodes at which it starts.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_steps: The most steps that a cascade runs; `None` for any number.

    Examples:
        >>> threshold_cascade([("a", "b", 1), ("b", "c", 1), ("d", "c", 3)], ["a"])
        {'a': 0, 'b': 1}

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold)
    cascade = _core.CascadeRule(rule.thresholds, checks.limit("max_steps", max_steps, 0), False)
    starts = labels_of(rule.graph).positions(() if seeds is None else seeds, "seeds")
    steps = _core.cascade_steps(csr_of(rule.graph), cascade, starts)
    order = np.argsort(steps, kind="stable")[(steps < 0).sum() :]
    rule.warn_of_artefacts()
    return {rule.graph.nodes[i]: int(steps[i]) for i in order.tolist()}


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

    The influence of i on j is the share, among starting groups that hold i and not j, in which i is
    credited with j's fall. Influences are weighted by `size`, and the scores scaled to sum 1.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota, threshold, max_steps: As in `threshold_cascade`.
        max_seeds: The largest starting group; `None` for any size.
        credit: `"pivotal"` if j does not fall without i; `"minimal"` if i belongs to a minimal part
            of the group that makes j fall.
        groups: A mapping from starting group to its probability, in place of all groups alike.
            The result is then exact, and `max_seeds` and `samples` play no part.
        samples: `None` is exact, a number samples that many groups (each of which every node
            joins in turn), and `"auto"` is exact if that is quick.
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
        >>> lric_sim([("a", "b", 1), ("b", "c", 1)], max_seeds=1, size=1).top(1)
        [('a', 0.6666666666666666)]

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold)
    weighing = Weighing.scores(rule.graph, size, direction, over)
    arguments = _arguments(rule, max_seeds, max_steps, credit, groups, samples, rng)
    arguments |= weighing.arguments
    run = Run("lric_sim", rule.graph, arguments, threads, progress, executor, checkpoint)
    n, stderr = len(rule.graph), None
    cells, drawn, _ = _credits(run, rule, weighing)
    total = cells[:n].sum() or 1.0
    shares = cells[:n] / total
    if drawn:  # a share is a ratio of two sums over the samples
        squares, products = cells[n : 2 * n], cells[2 * n : 3 * n]
        spread = squares - 2 * shares * products + shares**2 * products.sum()
        stderr = np.sqrt(np.maximum(spread, 0) * drawn / (drawn - 1)) / total
    return rule.checked(Scores(labels_of(rule.graph), shares, run.params, stderr), weighing)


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
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_seeds: The most nodes in a group that starts a cascade; `None` for any number.
        max_steps: The most steps that a cascade runs; `None` for any number.
        credit: When a node is credited with another's fall: `"pivotal"` if it would not fall
            without it, `"minimal"` if it is in a least group that makes it fall.
        groups: The starting groups, mapped to their probabilities, in place of all small ones.
        samples: How many random draws to estimate from; `None` is exact, and `"auto"` chooses.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> lric_sim_influence([("a", "b", 1), ("b", "c", 1)], max_seeds=2)["a", "c"]
        0.5

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold)
    weighing = Weighing.matrix(rule.graph, "lric_sim", 3)
    arguments = _arguments(rule, max_seeds, max_steps, credit, groups, samples, rng)
    run = Run("lric_sim_influence", rule.graph, arguments, threads, progress, executor, checkpoint)
    labels = labels_of(rule.graph)
    cells, drawn, chances = _credits(run, rule, weighing)
    cells = cells.reshape(len(labels), len(labels))
    stderr = standard_error(cells, cells, drawn) * drawn / chances if drawn else None
    rule.warn_of_artefacts()
    return Influence(labels, labels, np.minimum(cells / chances, 1), run.params, stderr)


def _arguments(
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
    if groups is not None and not (hasattr(groups, "items") and len(groups)):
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


def _log_binomials(n: int, count: int) -> Floats:
    """log C(n, k) for the first `count` k."""
    k = np.arange(1, min(count, n + 1))
    return np.concatenate(([0.0], np.cumsum(np.log((n - k + 1) / k))))


def _log_sum(logs: Floats) -> float:
    return float(np.logaddexp.reduce(logs))


def _capped_exp(x: float) -> float:
    return math.exp(min(x, 240))


def _credits(run: Run, rule: Rule, weighing: Weighing) -> tuple[Floats, int, float]:
    """The kernel's sums, the samples drawn (0 if exact), and how many bases lack a given pair."""
    params, csr = run.params, csr_of(rule.graph)
    minimal, samples = params["credit"] == "minimal", params["samples"]
    max_steps = checks.limit("max_steps", params["max_steps"], 0)
    cascade = _core.CascadeRule(rule.thresholds, max_steps, minimal)
    if params["groups"] is not None:
        return _given_groups(run, rule, cascade, weighing), 0, 1.0
    if csr.m == 0:
        return np.zeros(csr.n**2 if weighing.keep == _core.Keep.matrix else csr.n), 0, 1.0

    # A base is a starting group without the member whose credit is at stake.
    seeds = min(checks.limit("max_seeds", params["max_seeds"]), csr.n - 1)
    by_size = _log_binomials(csr.n, seeds)
    log_bases = _log_sum(by_size)
    bases, odds = _capped_exp(log_bases), np.cumsum(np.exp(by_size - log_bases))
    if minimal:  # then even the pilot could be hopeless, since it tries every subset of a base
        subsets = _capped_exp(_log_sum(by_size + np.arange(seeds) * math.log(2)) - log_bases)
        advice = f"a smaller max_seeds, or {arg('credit', 'pivotal')}"
        run.require(costs.subset_cascades(csr, subsets * _PILOT_SAMPLES, advice))
    problem, sums = (csr, cascade, seeds, odds), _core.Summary(_core.Keep.row_sums, weighing.size)
    pilot = run.probe(costs.planning(csr), _core.cascade_credits, *problem, _PILOT_SAMPLES, 0, sums)
    each = _STEPS_PER_BASE + pilot[-1] / _PILOT_SAMPLES
    if samples == "auto":
        drawn = int(np.clip(_SAMPLED_STEPS / each, *_AUTO_SAMPLES))
        samples = None if bases * each <= _AUTO_STEPS or bases <= drawn else drawn
    if samples is None and bases > _MOST_BASES:
        raise too_much_work(run.measure, bases * each, _ADVICE, run.cores)

    advice = "fewer samples" if samples else _ADVICE
    cost = costs.cascades(csr, samples or bases, each, advice)
    drawn = samples or 0
    cells = run.fold(cost, _core.cascade_credits, *problem, drawn, run.seed, weighing.summary)
    if drawn:
        lacking_a_pair = math.exp(_log_sum(_log_binomials(csr.n - 2, seeds)) - log_bases)
        return cells, drawn, drawn * lacking_a_pair
    return cells, 0, float(sum(math.comb(csr.n - 2, k) for k in range(seeds)))


def _given_groups(run: Run, rule: Rule, cascade: _core.CascadeRule, weighing: Weighing) -> Floats:
    csr, groups = csr_of(rule.graph), run.params["groups"]
    members = [labels_of(rule.graph).positions(group, "groups") for group, _ in groups.items()]
    chances = [
        checks.number(f"The probability of the group {group!r}", p, 0)
        for group, p in groups.items()
    ]
    if not any(chances):
        raise InputError("groups: every probability is 0; at least one must be above 0.")
    sizes = np.array([len(group) for group in members])
    tries = 2.0 ** np.minimum(sizes, 300) if run.params["credit"] == "minimal" else sizes
    cost = costs.given_groups(
        csr, float(sizes @ tries), f"smaller groups, or {arg('credit', 'pivotal')}"
    )
    listing = (np.cumsum([0, *sizes]), np.concatenate(members), chances)
    return run.fold(cost, _core.group_credits, csr, cascade, *listing, weighing.summary)
