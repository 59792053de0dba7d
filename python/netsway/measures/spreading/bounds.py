"""Proved bounds on each node's spreading, from some hundred passes over the edges in all.

Read `linear` and `overlaps` first. What is bounded is the recursion of docs/spreading.md. The level
of a node on a walk is the number of steps before it, and a node's reach is the sum of its chances
to reach each other node.

The chance that any of several events happens is at least the sum of their chances, less the sum of
their pairwise products. With A the single step to a target and B the sum of all longer ways to it,
those products are at most A B + B^2 / 2. And the sum is too high by at least A times the chance
that one of the longer ways gets through.

The functions share these arguments:

    rows        what is known of the rows of the powers of W
    columns     the same for the reversed graph
    ratios      D_(l+1) / D_l, for each level l
    walk_sums   for each k, the weight of each node's walks of k steps
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats
from netsway.measures.spreading.linear import Walks, chances_from, weighted_sum
from netsway.measures.spreading.overlaps import Overlaps, Rows

_ROUNDING = 1e-12
_TINY = np.finfo(float).tiny


class Interval(NamedTuple):
    """For each node, two numbers between which the true value lies."""

    low: Floats
    high: Floats

    def estimate(self) -> Floats:
        """The harmonic mean, whose relative distance from the two ends is the same."""
        both = self.low + self.high
        return np.where(both > 0, 2 * self.low * (self.high / both), 0)

    def errors(self) -> Floats:
        """How far `estimate` may be from the true value, as a share of that value."""
        low = np.maximum(self.low, 0)
        both = low + self.high
        errors = np.where(both > 0, abs(self.high - low) / both + _ROUNDING, 0)
        return np.where(np.isfinite(both), errors, np.inf)


def _chance_of(chances: Floats, steps: int) -> float:
    """The chance that so many steps are done. It is 0 beyond the greatest length."""
    if steps >= len(chances):
        return 0.0
    return float(chances[steps])


def _most_overlap(chances: Floats, norms: Floats, meetings: Floats) -> Floats:
    """A B + B^2 / 2, summed over the targets, at most."""
    step_meets_longer = _chance_of(chances, 1) * weighted_sum(chances, meetings, first=2)
    longer_meet_each_other = weighted_sum(chances, norms, first=2) ** 2 / 2
    return step_meets_longer + longer_meet_each_other


def _least_returns(chances: Floats, rows: Rows, overlaps: Overlaps) -> Floats:
    """The chance that walks come back to the node that they left, at least."""
    returns: Floats = _chance_of(chances, 2) * overlaps.returns[2]
    if rows.steps.symmetric():  # only then does a meeting of one step with two close a triangle
        returns += _chance_of(chances, 3) * overlaps.sure_meetings
    return returns


def _step_back(rows: Rows, chance: float, next_reach: Floats, walk_sums: Floats) -> Floats:
    """The linear reach one level up: each step counts for its end, and for what that reaches."""
    reach = np.zeros(len(next_reach))
    if next_reach.any():
        reach = _core.multiply(rows.steps, next_reach)
    reach += walk_sums[1]
    reach *= chance
    return reach


def least_reach_by_walks(
    rows: Rows, overlaps: Overlaps, ratios: Floats, walk_sums: Floats
) -> Iterator[Floats]:
    """Yield a lower bound on each node's reach at each level, from the deepest level to 0."""
    low = np.zeros(rows.steps.n)
    for level in reversed(range(len(ratios))):
        chances = chances_from(ratios, level)
        low = _step_back(rows, chances[1], low, walk_sums)
        low -= _most_overlap(chances, overlaps.norms, overlaps.meetings)
        low -= weighted_sum(chances, overlaps.returns, first=2)
        single_steps = chances[1] * walk_sums[1]  # which never overlap with each other
        yield np.maximum(low, single_steps, out=low)


def most_reach_by_walks(
    rows: Rows, overlaps: Overlaps, ratios: Floats, walk_sums: Floats
) -> Iterator[Floats]:
    """Yield an upper bound on each node's reach at each level, from the deepest level to 0."""
    high = np.zeros(rows.steps.n)
    for level in reversed(range(len(ratios))):
        chances = chances_from(ratios, level)
        high = _step_back(rows, chances[1], high, walk_sums)
        sure_overlap = chances[1] * _chance_of(chances, 2) * overlaps.sure_meetings
        high -= sure_overlap + _least_returns(chances, rows, overlaps)
        yield high


def reach_by_simple_paths(
    rows: Rows, overlaps: Overlaps, ratios: Floats, walk_sums: Floats, *, as_sum: bool = False
) -> Interval:
    """Bounds on each node's reach at level 0, or `as_sum` on the plain sum of its paths' chances.

    A walk that is not simple has a closed part. Subtracting every closed walk, with all that
    follows it, subtracts too much. Subtracting only those that turn straight back subtracts too
    little.
    """
    length = len(ratios)
    linear_reach = [
        weighted_sum(chances_from(ratios, level), walk_sums, first=1) for level in range(length + 1)
    ]
    heaviest_return = np.minimum(overlaps.returns[2], rows.mutual.weights.max(initial=0))
    next_low = np.zeros(rows.steps.n)  # one level deeper
    second_next_low = np.zeros(rows.steps.n)  # two levels deeper
    high = np.zeros(rows.steps.n)
    for level in reversed(range(length)):
        chances = chances_from(ratios, level)
        low = chances[1] * _core.multiply(rows.steps, 1 + next_low)
        for k in range(2, len(chances)):
            low -= chances[k] * overlaps.returns[k] * (1 + linear_reach[level + k])
        if not as_sum:
            low -= _most_overlap(chances, overlaps.norms, overlaps.meetings)

        high = chances[1] * _core.multiply(rows.steps, 1 + high)
        if len(chances) > 2:
            # Walks that begin u, v, u go, with all that follows. Those that go on to v again were
            # already subtracted at v.
            already_gone = heaviest_return * linear_reach[level + 2]
            following = overlaps.returns[2] * second_next_low - already_gone
            high -= chances[2] * (overlaps.returns[2] + np.maximum(following, 0))

        second_next_low = next_low
        single_steps = chances[1] * walk_sums[1]
        next_low = np.maximum(low, single_steps)
    return Interval(next_low, high)


def emphasis_of(ratios: Floats, arriving_sums: Floats) -> Floats:
    """How many times an overlap at each node can count in a target's column sum.

    It counts once for the node itself as a source, and again for each walk that arrives at the
    node. After such a walk, the overlap of two onward walks is scaled by how the chances that they
    are done in time compare with those at level 0.
    """
    chances = chances_from(ratios, 0)
    factors = np.zeros(len(ratios) + 1)
    for level in range(len(ratios) - 1):
        onward_chances = chances_from(ratios, level)
        scales = onward_chances[1:] / np.maximum(chances[1 : len(onward_chances)], _TINY)
        # Of two walks that meet, at most one is a single step.
        factors[level] = chances[level] * scales.max() * scales[1:].max()
    return weighted_sum(factors, arriving_sums, first=0)


def arrivals(
    columns: Rows, overlaps: Overlaps, ratios: Floats, walk_sums: Floats, *, by_walks: bool
) -> Interval:
    """Bounds on the sum of the others' chances to reach each node.

    `overlaps` and `walk_sums` are those of the reversed graph.
    """
    if by_walks:
        low, high = _first_arrivals_in_time(columns, overlaps, ratios, walk_sums)
    else:
        low, high = reach_by_simple_paths(columns, overlaps, ratios, walk_sums, as_sum=True)
    chances = chances_from(ratios, 0)
    norms, meetings = columns.emphasised(overlaps)
    low = low - _most_overlap(chances, norms, meetings)
    single_steps = chances[1] * walk_sums[1]
    return Interval(np.maximum(low, single_steps), high)


def _first_arrivals_in_time(
    columns: Rows, overlaps: Overlaps, ratios: Floats, walk_sums: Floats
) -> Interval:
    """The linear sum of the walks to each node, less those that were there before.

    The upper end also leaves out the overlap that is sure.
    """
    chances = chances_from(ratios, 0)
    low = weighted_sum(chances, walk_sums, first=1)
    high = low - chances[1] * _chance_of(chances, 2) * overlaps.sure_meetings
    for level in range(len(ratios) - 1):
        arrived = chances[level] * walk_sums[level]
        onward_chances = chances_from(ratios, level)
        low -= arrived * weighted_sum(onward_chances, overlaps.returns, first=2)
        high -= arrived * _least_returns(onward_chances, columns, overlaps)
    return Interval(low, high)


def _first_arrivals_by_level(overlaps: Overlaps, walk_sums: Floats, level_count: int) -> Interval:
    """For each level, the weight of the walks that come to each node then for the first time.

    Any other walk that arrives is an earlier first arrival, followed by a closed walk.
    """
    fewest, most = np.ones((2, level_count, walk_sums.shape[1]))
    for level in range(1, level_count):
        earlier = most[: level - 1][::-1]  # 2, 3, ... steps earlier
        repeated = np.einsum("kn,kn->n", earlier, overlaps.returns[2 : level + 1])
        fewest[level] = np.maximum(walk_sums[level] - repeated, 0)
        most[level] = walk_sums[level]
        if level >= 2:
            most[level] -= fewest[level - 2] * overlaps.returns[2]
    return Interval(fewest, most)


def passing_through(
    columns: Rows, overlaps: Overlaps, ratios: Floats, walk_sums: Floats, reach: list[Interval]
) -> Interval:
    """Bounds on the influence among other nodes that is lost if a node v is removed.

    It is each first arrival at v times v's reach from there, less the targets that are covered
    anyway: those on the way to v, and those that another branch reaches from that way. The covered
    targets form a vector, whose norm bounds its inner product with v's reach. Only the step
    straight back to the previous node is counted exactly.

    `overlaps` are of the graph, `walk_sums` of the reversed graph, and `reach` is by level.
    """
    n = columns.steps.n
    chances = chances_from(ratios, 0)
    heaviest_step = columns.steps.weights.max(initial=0)
    fewest, most = _first_arrivals_by_level(overlaps, walk_sums, len(ratios))
    low = np.zeros(n)
    high = np.zeros(n)
    covered_norm = np.zeros(n)
    reach_norm = weighted_sum(chances, overlaps.norms, first=1)
    for level in range(1, len(ratios)):
        at_previous = walk_sums[level - 1]
        covered_norm = _core.multiply(columns.steps, covered_norm + at_previous * reach_norm)
        reach_norm = weighted_sum(chances_from(ratios, level), overlaps.norms, first=1)
        previous_node_norm = np.sqrt(_core.multiply(columns.squares, at_previous**2))

        straight_back = ratios[level] * _core.multiply(columns.mutual, at_previous)
        longer_reach_norm = reach_norm - ratios[level] * overlaps.norms[1]
        back_by_detours = longer_reach_norm * previous_node_norm
        most_covered = straight_back + reach_norm * covered_norm + back_by_detours
        back_after_repeats = ratios[level] * heaviest_step * (walk_sums[level] - fewest[level])
        least_covered = np.maximum(straight_back - back_after_repeats, 0)

        low += chances[level] * np.maximum(fewest[level] * reach[level].low - most_covered, 0)
        high += chances[level] * (most[level] * reach[level].high - least_covered)
        covered_norm += previous_node_norm
    return Interval(low, high)


def passing_tail(forward: Walks, backward: Walks, ratios: Floats, length: int) -> Floats:
    """A bound on the walks of more than `length` steps that pass through each node.

    Such a walk has a part that arrives at the node, and a part that leaves it.
    """
    chances = chances_from(ratios, 0)
    leaving = forward.sums(length)
    arriving = backward.sums(length)
    both_parts_short = np.zeros(forward.steps.n)
    for level in range(1, length + 1):
        too_long_in_all = weighted_sum(chances[level:], leaving, first=length + 1 - level)
        both_parts_short += arriving[level] * too_long_in_all

    long_leaving = forward.tail(length)
    long_arriving = backward.tail(length)
    short_leaving = weighted_sum(chances, leaving, first=1)
    short_arriving = weighted_sum(chances, arriving, first=1)
    some_part_long = long_leaving * (short_arriving + long_arriving) + long_arriving * short_leaving
    # Those products give parts of a and b steps the chance D_a * D_b to be in time. The true
    # D_(a+b) is no larger if the ratios fall, and otherwise at most 1 / (the last D) times larger.
    excess = 1.0
    ratios_fall = (np.diff(ratios) <= 0).all()
    if not ratios_fall:
        excess = 1 / max(float(chances[-1]), _TINY)
    return both_parts_short + excess * some_part_long
