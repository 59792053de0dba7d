"""Counting the cascades in which each node gets the credit for each other's fall.

A base is a starting group without the member whose credit is at stake. The kernel goes through all
bases, or a sample of them, and lets every node join each in turn.
"""

import math
from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats
from netsway.base.messages import arg
from netsway.costs import lric as costs
from netsway.errors import InputError
from netsway.execution import Run
from netsway.execution.limits import work_refusal
from netsway.graph import csr_of, labels_of
from netsway.measures.lric.rule import Rule, Weighing

# For samples="auto":
_MOST_EXACT_STEPS = 4e10
_SAMPLED_STEPS = 4e9  # what a sample should take
_FEWEST_SAMPLES = 200
_MOST_SAMPLES = 20_000

_PILOT_SAMPLES = 16
_PILOT_SEED = 0
_UNCOUNTED_STEPS = 200  # for each base, beyond those that the kernel counts
_MOST_BASES = 1e14  # that the kernel can number
_ADVICE = "a smaller max_seeds, or a number of samples"

# Counts are capped far beyond any limit on work, so that their products stay finite.
_MOST_LOG_COUNT = 240
_MOST_COUNTED_MEMBERS = 300


class ScoreSums(NamedTuple):
    """For each node, three sums over the bases. x is its score in one base, and t that of all."""

    scores: Floats  # of x
    squares: Floats  # of x * x
    products: Floats  # of x * t; over all nodes, these add up to the sum of t * t


class Credits(NamedTuple):
    """What the kernel counted."""

    sums: Floats  # the flat matrix; or else the three parts that `ScoreSums` names
    samples: int = 0  # how many bases were drawn; 0 if the result is exact
    chances: float = 1.0  # of one node to be credited with another: the bases that hold neither

    def score_sums(self, n: int) -> ScoreSums:
        """Split `sums` for n nodes. Only a sampled result is sure to have more than the scores."""
        scores, squares, products, _steps = np.split(self.sums, [n, 2 * n, 3 * n])
        return ScoreSums(scores, squares, products)


class _Bases:
    """All the groups of fewer than `max_seeds` among n nodes.

    Their numbers can overflow floats, so they are held as logarithms.
    """

    def __init__(self, n: int, max_seeds: int) -> None:
        self._n = n
        self.max_seeds = max_seeds
        self._log_counts = _log_binomials(n, max_seeds)  # by size
        self._log_total = _log_sum(self._log_counts)
        self.count = _capped_exp(self._log_total)
        # [k] is the chance that a random base has at most k members.
        self.size_odds = np.cumsum(np.exp(self._log_counts - self._log_total))

    def mean_subsets(self) -> float:
        """How many subsets a base has on average. One of k members has 2^k."""
        log_subsets = self._log_counts + np.arange(self.max_seeds) * math.log(2)
        return _capped_exp(_log_sum(log_subsets) - self._log_total)

    def count_without_a_pair(self) -> float:
        """How many bases hold neither of two given nodes."""
        return float(sum(math.comb(self._n - 2, size) for size in range(self.max_seeds)))

    def share_without_a_pair(self) -> float:
        log_count = _log_sum(_log_binomials(self._n - 2, self.max_seeds))
        return math.exp(log_count - self._log_total)


def _log_binomials(n: int, count: int) -> Floats:
    """log C(n, k) for k = 0, 1, ..., `count` - 1, as far as k <= n."""
    k = np.arange(1, min(count, n + 1))
    log_ratios = np.log((n - k + 1) / k)  # of C(n, k) to C(n, k - 1)
    return np.concatenate(([0.0], np.cumsum(log_ratios)))


def _log_sum(logs: Floats) -> float:
    """The logarithm of the sum of the numbers that have these logarithms."""
    return float(np.logaddexp.reduce(logs))


def _capped_exp(log_count: float) -> float:
    return math.exp(min(log_count, _MOST_LOG_COUNT))


def count_credits(run: Run, rule: Rule, weighing: Weighing) -> Credits:
    """Run the cascades that the arguments of `run` ask for."""
    params = run.params
    csr = csr_of(rule.graph)
    is_minimal = params["credit"] == "minimal"
    max_steps = checks.limit("max_steps", params["max_steps"], 0)
    cascade = _core.CascadeRule(rule.thresholds, max_steps, is_minimal)
    if params["groups"] is not None:
        return Credits(_count_over_given_groups(run, rule, cascade, weighing))
    if csr.m == 0:
        cell_count = csr.n**2 if weighing.keep == _core.Keep.matrix else csr.n
        return Credits(np.zeros(cell_count))

    max_seeds = min(checks.limit("max_seeds", params["max_seeds"]), csr.n - 1)
    bases = _Bases(csr.n, max_seeds)
    if is_minimal:  # then even the pilot could be hopeless, since it tries every subset of a base
        advice = f"a smaller max_seeds, or {arg('credit', 'pivotal')}"
        run.require(costs.subset_cascades(csr, bases.mean_subsets() * _PILOT_SAMPLES, advice))
    return _count_over_bases(run, csr, cascade, bases, weighing)


def _count_over_bases(
    run: Run, csr: _core.Csr, cascade: _core.CascadeRule, bases: _Bases, weighing: Weighing
) -> Credits:
    """Count over all bases or over a sample, after a small pilot has shown what a base costs."""
    problem = (csr, cascade, bases.max_seeds, bases.size_odds)
    row_sums = _core.Summary(_core.Keep.row_sums, weighing.size)
    pilot = run.probe(
        costs.planning(csr), _core.cascade_credits, *problem, _PILOT_SAMPLES, _PILOT_SEED, row_sums
    )
    pilot_steps = pilot[-1]
    steps_per_base = _UNCOUNTED_STEPS + pilot_steps / _PILOT_SAMPLES

    samples = _sample_count(run.params["samples"], bases.count, steps_per_base)
    if samples:
        cost = costs.cascades(csr, samples, steps_per_base, "fewer samples")
    elif bases.count <= _MOST_BASES:
        cost = costs.cascades(csr, bases.count, steps_per_base, _ADVICE)
    else:
        raise work_refusal(run.measure, bases.count * steps_per_base, _ADVICE, run.cores)

    sums = run.fold(cost, _core.cascade_credits, *problem, samples, run.seed, weighing.summary)
    if samples:
        return Credits(sums, samples, chances=samples * bases.share_without_a_pair())
    return Credits(sums, chances=bases.count_without_a_pair())


def _sample_count(samples: int | str | None, base_count: float, steps_per_base: float) -> int:
    """How many bases to draw for the argument `samples`, or 0 to go through them all."""
    if samples is None:
        return 0
    if samples != "auto":
        return int(samples)
    affordable = int(np.clip(_SAMPLED_STEPS / steps_per_base, _FEWEST_SAMPLES, _MOST_SAMPLES))
    if base_count * steps_per_base <= _MOST_EXACT_STEPS or base_count <= affordable:
        return 0
    return affordable


def _count_over_given_groups(
    run: Run, rule: Rule, cascade: _core.CascadeRule, weighing: Weighing
) -> Floats:
    """Count over the starting groups that the user listed, each weighted by its probability."""
    csr = csr_of(rule.graph)
    labels = labels_of(rule.graph)
    groups = list(run.params["groups"].items())
    members = [labels.positions(group, "groups") for group, _ in groups]
    probabilities = [
        checks.number(f"The probability of the group {group!r}", probability, 0)
        for group, probability in groups
    ]
    if not any(probabilities):
        raise InputError("groups: every probability is 0; at least one must be above 0.")

    sizes = np.array([len(group) for group in members])
    cascades_per_group: Floats = sizes  # one without each member
    if run.params["credit"] == "minimal":
        cascades_per_group = 2.0 ** np.minimum(sizes, _MOST_COUNTED_MEMBERS)  # one for each subset
    advice = f"smaller groups, or {arg('credit', 'pivotal')}"
    cost = costs.given_groups(csr, float(sizes @ cascades_per_group), advice)
    starts = np.cumsum([0, *sizes])
    all_members = np.concatenate(members)
    summary = weighing.summary
    return run.fold(
        cost, _core.group_credits, csr, cascade, starts, all_members, probabilities, summary
    )
