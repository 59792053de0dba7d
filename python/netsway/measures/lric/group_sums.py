"""Adding something up over each node's critical groups: exactly if quick, or else by sampling."""

import math
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, degrees
from netsway.base.doubts import warn
from netsway.base.messages import arg, listed
from netsway.costs import lric as costs
from netsway.errors import TooLargeError
from netsway.execution import Run
from netsway.graph import labels_of
from netsway.measures.lric.rule import Rule

# For samples="auto":
_AUTO_SAMPLES = 2048
_TRIVIAL_STEPS = 3e6  # a node whose exact sum takes fewer is never sampled
_MOST_NODE_STEPS = 1e9  # a node whose exact sum takes more is sampled
_SHARED_STEPS = 4e9  # for the exact sums of all the nodes that are not trivial
_SAMPLING_STEPS_PER_NEIGHBOUR = 100  # at least; so a cheaper exact sum is always taken

# An exact sum meets in the middle, so d in-neighbours take about 100 * 2^(d / 2) steps.
_DIGITS_PER_NEIGHBOUR = 0.15
_OVERHEAD_DIGITS = 2

# The layout of the kernel's result:
_CELLS_PER_NODE = 3
_CELLS_PER_EDGE = 2


@dataclass
class GroupSums:
    """The sum over each node's critical groups, and for SRIC each edge's share in it."""

    values: Floats
    variances: Floats
    log_scales: Floats  # a sum that would overflow is its value times exp of this
    shares: Floats  # in the order of the edges of `Rule.in_edges`
    share_variances: Floats
    is_sampled: bool


def sum_over_groups(
    run: Run, rule: Rule, payoff: _core.Payoff, sizes: Floats | None = None
) -> GroupSums:
    """Add up `payoff` for each node. SRIC weighs what its in-neighbours earn by their `sizes`."""
    into = rule.in_edges
    if sizes is None:
        sizes = np.zeros(into.n)
    samples = checks.samples(run.params["samples"])
    exact_steps, draws = _plan_sums(run, rule, payoff, samples)
    if isinstance(samples, int):
        advice = "fewer samples"
    else:
        advice = f"{arg('samples', 'auto')}, or a small max_group"
    cost = costs.group_sums(into, exact_steps, draws, payoff == _core.Payoff.sric, advice)
    if math.isinf(cost.work):
        _refuse_exact_sum(run, rule, int(exact_steps.argmax()), advice)

    cells = run.fold(
        cost,
        _core.group_sums,
        into,
        rule.thresholds,
        rule.max_group,
        payoff,
        draws,
        sizes,
        run.seed,
    )
    by_node, by_edge = np.split(cells, [_CELLS_PER_NODE * into.n])
    values, variances, log_scales = by_node.reshape(-1, _CELLS_PER_NODE).T
    shares, share_variances = by_edge.reshape(-1, _CELLS_PER_EDGE).T
    _warn_of_missed_groups(rule, variances)
    is_sampled = isinstance(samples, int) or bool(draws.any())
    return GroupSums(
        values, np.maximum(variances, 0), log_scales, shares, share_variances, is_sampled
    )


def _plan_sums(
    run: Run, rule: Rule, payoff: _core.Payoff, samples: int | str | None
) -> tuple[Floats, Ints]:
    """For each node, the steps of an exact sum, and how many groups to draw instead (or 0)."""
    into = rule.in_edges
    in_degrees = degrees(into).astype(float)
    draws = np.zeros(into.n, np.int64)
    if isinstance(samples, int):
        draws[in_degrees > 0] = samples
        return np.zeros(into.n), draws

    exact_steps = run.probe(
        costs.planning(into), _core.group_costs, into, rule.thresholds, rule.max_group, payoff
    )
    if samples == "auto":
        hard_nodes = int(np.count_nonzero(exact_steps > _TRIVIAL_STEPS))
        allowance = np.clip(_SHARED_STEPS / max(1, hard_nodes), _TRIVIAL_STEPS, _MOST_NODE_STEPS)
        sampling_steps = _SAMPLING_STEPS_PER_NEIGHBOUR * in_degrees
        draws[exact_steps > np.maximum(allowance, sampling_steps)] = _AUTO_SAMPLES
    return exact_steps, draws


def _refuse_exact_sum(run: Run, rule: Rule, node: int, advice: str) -> NoReturn:
    in_degree = int(degrees(rule.in_edges)[node])
    digits = in_degree * _DIGITS_PER_NEIGHBOUR + _OVERHEAD_DIGITS
    raise TooLargeError(
        f"The exact {run.measure} of node {rule.graph.nodes[node]!r}, with {in_degree} "
        f"in-neighbours, would take some 1e{digits:.0f} steps and more memory "
        f"than exists. Try {advice}."
    )


def _warn_of_missed_groups(rule: Rule, variances: Floats) -> None:
    """Warn of nodes whose sample held no group that counts. The kernel marks them as negative."""
    missed = np.flatnonzero(variances < 0)
    if len(missed):
        nodes = labels_of(rule.graph).take(missed).all
        warn(
            f"The sample met no pivotal group of {listed(nodes, 5)}, "
            "though there are some; they count as 0. Raise samples."
        )
