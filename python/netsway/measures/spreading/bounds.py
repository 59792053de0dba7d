"""Proved bounds on each node's spreading, from some hundred passes over the edges in all.

All sums here leave out a node's reach of itself. `linear` explains the idea, and the recursion that
is bounded is that of docs/spreading.md. A union of chances p is at least their sum less the sum of
their pairwise products. With A the single step to the target and B the rest, those products are at
most A B + B^2 / 2, and the union falls short of the sum by at least A times the union of B.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats
from netsway.measures.spreading.linear import Overlaps, Rows, Walks, chances_from, combined

_ROUNDING = 1e-12


class Interval(NamedTuple):
    low: Floats
    high: Floats

    def errors(self) -> Floats:
        """How far `estimate` may be from a true value, relative to that."""
        both = np.maximum(self.low, 0) + self.high
        width = np.where(both > 0, abs(self.high - np.maximum(self.low, 0)) / both + _ROUNDING, 0)
        return np.where(np.isfinite(both), width, np.inf)

    def estimate(self) -> Floats:
        """The harmonic mean, which is relatively as far from the one end as from the other."""
        both = self.low + self.high
        return np.where(both > 0, 2 * self.low * (self.high / both), 0)


def _at(chances: Floats, k: int) -> float:
    return float(chances[k]) if k < len(chances) else 0.0


def _most_overlap(chances: Floats, norms: Floats, meetings: Floats) -> Floats:
    return _at(chances, 1) * combined(chances, meetings, 2) + combined(chances, norms, 2) ** 2 / 2


def _least_returns(chances: Floats, rows: Rows, sizes: Overlaps) -> Floats:
    """Only in a symmetric graph is a meeting of one step with two also a closed walk."""
    triangles = _at(chances, 3) * sizes.firm if rows.steps.symmetric() else 0
    returns: Floats = _at(chances, 2) * sizes.returns[2] + triangles
    return returns


def least_onward(rows: Rows, sizes: Overlaps, ratios: Floats, sums: Floats) -> Iterator[Floats]:
    """What each node surely reaches at each level of a walk, from the deepest level to 0."""
    low = np.zeros(rows.steps.n)
    for level in reversed(range(len(ratios))):
        chances = chances_from(ratios, level)
        low = _step_back(rows, chances[1], low, sums)
        low -= _most_overlap(chances, sizes.norms, sizes.meetings)
        low -= combined(chances, sizes.returns, 2)
        yield np.maximum(low, chances[1] * sums[1], out=low)


def most_onward(rows: Rows, sizes: Overlaps, ratios: Floats, sums: Floats) -> Iterator[Floats]:
    """The same, at most."""
    high = np.zeros(rows.steps.n)
    for level in reversed(range(len(ratios))):
        chances = chances_from(ratios, level)
        high = _step_back(rows, chances[1], high, sums)
        high -= chances[1] * _at(chances, 2) * sizes.firm + _least_returns(chances, rows, sizes)
        yield high


def _step_back(rows: Rows, chance: float, beyond: Floats, sums: Floats) -> Floats:
    """Each step counts for the node that it leads to, and for what lies `beyond` that."""
    reach: Floats = _core.multiply(rows.steps, beyond) if beyond.any() else np.zeros(len(beyond))
    reach += sums[1]
    reach *= chance
    return reach


def onward_paths(
    rows: Rows, sizes: Overlaps, ratios: Floats, sums: Floats, *, overlap: bool = True
) -> Interval:
    """The same over simple paths, at level 0. Without `overlap`, of their plain sum.

    A walk that is not simple has a closed part, so taking away each of those with all that follows
    it takes away too much. Taking away only those that turn straight back takes too little.
    """
    length, zero = len(ratios), np.zeros(rows.steps.n)
    linear = np.array([combined(chances_from(ratios, k), sums, 1) for k in range(length + 1)])
    heaviest_pair = np.minimum(sizes.returns[2], rows.mutual.weights.max(initial=0))
    lows, high = [zero, zero], zero  # at the next two levels
    for level in reversed(range(length)):
        chances = chances_from(ratios, level)
        low, high = (chances[1] * _core.multiply(rows.steps, 1 + x) for x in (lows[0], high))
        for k in range(2, len(chances)):
            low -= chances[k] * sizes.returns[k] * (1 + linear[level + k])
        if overlap:
            low -= _most_overlap(chances, sizes.norms, sizes.meetings)
        if len(chances) > 2:  # after u, v, u any step follows but that to v, which has gone already
            beyond = sizes.returns[2] * lows[1] - heaviest_pair * linear[level + 2]
            high -= chances[2] * (sizes.returns[2] + np.maximum(beyond, 0))
        lows = [np.maximum(low, chances[1] * sums[1]), lows[0]]
    return Interval(lows[0], high)


def emphasis_of(ratios: Floats, arriving: Floats) -> Floats:
    """How often an overlap at each node counts in a target's sum, against once at level 0."""
    whole, factors = chances_from(ratios, 0), np.zeros(len(ratios) + 1)
    for level in range(len(ratios) - 1):
        own = chances_from(ratios, level)
        scales = own[1:] / np.maximum(whole[1 : len(own)], np.finfo(float).tiny)
        factors[level] = whole[level] * scales.max() * scales[1:].max()
    return combined(factors, arriving, 0)


def arriving(columns: Rows, sizes: Overlaps, ratios: Floats, sums: Floats, walks: bool) -> Interval:
    """How much reaches each node. `columns` and `sums` are those of the reversed graph."""
    whole = chances_from(ratios, 0)
    if walks:  # each walk that arrives loses what it would add by going round and arriving again
        low = combined(whole, sums, 1)
        high = low - whole[1] * _at(whole, 2) * sizes.firm
        for level in range(len(ratios) - 1):
            chances = chances_from(ratios, level)
            low -= whole[level] * sums[level] * combined(chances, sizes.returns, 2)
            high -= whole[level] * sums[level] * _least_returns(chances, columns, sizes)
    else:
        low, high = onward_paths(columns, sizes, ratios, sums, overlap=False)
    low = low - _most_overlap(whole, *columns.emphasised(sizes))
    return Interval(np.maximum(low, whole[1] * sums[1]), high)


def passing(
    columns: Rows, sizes: Overlaps, ratios: Floats, sums: Floats, onward: list[Interval]
) -> Interval:
    """What others lose of their walks through each node v, if it is removed.

    It is each first arrival at v times v's onward reach, less the part whose target lies on the way
    to v, or is reached from there by another branch. `sizes` are of rows, `columns` and `sums` of
    the reversed graph, and `onward` is by level.
    """
    whole, n = chances_from(ratios, 0), columns.steps.n
    heaviest = columns.steps.weights.max(initial=0)
    fewest, most = np.ones((2, len(ratios), n))  # the first arrivals, by level
    low, high, doubt = np.zeros((3, n))
    norm = combined(whole, sizes.norms, 1)  # of a node's onward reach, over the targets
    for a in range(1, len(ratios)):
        again = np.einsum("kn,kn->n", most[: a - 1][::-1], sizes.returns[2 : a + 1])
        fewest[a] = np.maximum(sums[a] - again, 0)
        most[a] = sums[a] - (fewest[a - 2] * sizes.returns[2] if a > 1 else 0)
        doubt = _core.multiply(columns.steps, doubt + sums[a - 1] * norm)
        norm = combined(chances_from(ratios, a), sizes.norms, 1)
        last_node = np.sqrt(_core.multiply(columns.squares, sums[a - 1] ** 2))
        back = ratios[a] * _core.multiply(columns.mutual, sums[a - 1])  # to that very node
        lost = back + norm * doubt + (norm - ratios[a] * sizes.norms[1]) * last_node
        surely_lost = np.maximum(back - ratios[a] * heaviest * (sums[a] - fewest[a]), 0)
        low += whole[a] * np.maximum(fewest[a] * onward[a].low - lost, 0)
        high += whole[a] * (most[a] * onward[a].high - surely_lost)
        doubt += last_node
    return Interval(low, high)


def passing_tail(forward: Walks, backward: Walks, ratios: Floats, length: int) -> Floats:
    """A bound on the walks of more than `length` steps that pass through each node."""
    whole, leaving, coming = chances_from(ratios, 0), forward.sums(length), backward.sums(length)
    total = np.zeros(forward.steps.n)
    for a in range(1, length + 1):
        total += coming[a] * combined(whole[a:], leaving, length + 1 - a)
    # Where one of the two parts is itself too long. D_(a+b) <= excess * D_a * D_b.
    is_falling = (np.diff(ratios) <= 0).all()
    excess = 1.0 if is_falling else 1 / max(float(whole[-1]), np.finfo(float).tiny)
    ahead, behind = forward.tail(length), backward.tail(length)
    longer = ahead * (combined(whole, coming, 1) + behind) + behind * combined(whole, leaving, 1)
    return total + excess * longer
