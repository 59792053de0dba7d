"""Spreading as if chances added up, and the sizes that bound what that gets wrong.

W holds the chances of single steps. Where they are small, a union of chances is nearly their sum,
and node u reaches t with about the sum over k of D_k (W^k)_ut. That overcounts in two ways: walks
that return to a node, and two walks from one node that meet at the same target. Both are inner
products of rows of powers of W, which Euclidean norms bound without forming any row.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, row_sums
from netsway.costs import searches
from netsway.execution import Run

MOST_LEVELS = 40
"""If longer walks still matter, so does their overlap, and nothing can be proved."""

_NORM_ITERATIONS = 5
_LOCAL_LEVELS = 4  # beyond these the matrix's norm bounds a symmetric row as well as its neighbours


def combined(factors: Floats, rows: Floats, first: int) -> Floats:
    """The sum of factors[k] * rows[k], from k = `first` to the end of the shorter."""
    last = min(len(factors), len(rows))
    sums: Floats = np.einsum("k,kn->n", factors[first:last], rows[first:last])
    return sums


def chances_from(ratios: Floats, level: int) -> Floats:
    """For k = 0, 1, ...: the chance that k more steps are done in time, after `level` were."""
    return np.cumprod(np.append(1.0, ratios[level:]))


class Walks:
    """`sums[k]` is W^k 1: the weight of the walks of k steps from each node."""

    def __init__(self, steps: _core.Csr, ratios: Floats) -> None:
        self.steps, self._chances = steps, chances_from(ratios, 0)
        self._sums = [np.ones(steps.n), row_sums(steps)]
        self._stacked = np.empty((0, steps.n))

    def sums(self, length: int) -> Floats:
        if len(self._stacked) <= length:
            self._stacked = np.array([self._sum(k) for k in range(length + 1)])
            self._sums[: length + 1] = self._stacked  # as views, so that nothing is held twice
        return self._stacked[: length + 1]

    def _sum(self, k: int) -> Floats:
        while len(self._sums) <= k:
            self._sums.append(_core.multiply(self.steps, self._sums[-1]))
        return self._sums[k]

    def tail(self, length: int) -> Floats:
        """A bound on what the walks of more than `length` >= 2 steps add to each node's sum.

        If two steps multiply no sum by more than g, neither do the next two. One step would not do,
        since on a star the sums rise and fall in turn.
        """
        if length + 1 >= len(self._chances):
            return np.zeros(self.steps.n)
        last, before = self._sum(length), self._sum(length - 2)
        growth = float(np.max(last / np.where(before > 0, before, 1), initial=0))

        def factor(k: int) -> float:
            chances = self._chances[k + 2 :: 2]
            logs = np.log(chances) + np.arange(1, len(chances) + 1) * np.log(growth)
            return min(float(np.exp(logs).sum()), 1e300)

        return factor(length) * last + factor(length - 1) * self._sum(length - 1)

    def needed_length(self, tolerance: float, *, of_first_step: bool = False) -> int | None:
        """The fewest steps whose tail is within the tolerance of each sum, or of its first term."""
        longest, total = len(self._chances) - 1, np.zeros(self.steps.n)
        for length in range(1, min(longest, MOST_LEVELS) + 1):
            term = self._chances[length] * self._sum(length)
            total += 0 if of_first_step and length > 1 else term
            if length > 2 and (self.tail(length) <= tolerance * total).all():
                return length
        return longest if longest <= MOST_LEVELS else None


@dataclass
class Overlaps:
    """Bounds for each node, by the number of steps k. Row k means that of W^k."""

    norms: Floats  # of row k, at most
    meetings: Floats  # row 1 times row k, at most
    returns: Floats  # the closed walks of k steps, at most; exact for k = 2
    firm: Floats  # the meetings of one step with two, at least


class Rows:
    """The rows of the powers of W. `emphasis` weighs the targets in a second set of bounds."""

    def __init__(self, steps: _core.Csr, length: int, emphasis: Floats | None = None) -> None:
        self.steps, self._length, self._emphasis = steps, max(length, 2), emphasis
        self._is_symmetric = steps.symmetric()
        self.counted = np.zeros(steps.n, bool)
        self._census = np.full((5, steps.n), np.inf)
        self._census[0] = 0

    @cached_property
    def squares(self) -> _core.Csr:
        return self.steps.with_weights(self.steps.weights**2)

    @cached_property
    def mutual(self) -> _core.Csr:
        """W_uv W_vu."""
        return self.squares if self._is_symmetric else _core.mutual_products(self.steps)

    @cached_property
    def _first_norms(self) -> tuple[Floats, Floats, Floats]:
        """Of W's rows and of its columns; and the closed walks of two steps."""
        rows = np.sqrt(row_sums(self.squares))
        if self._is_symmetric:
            return rows, rows, rows**2
        return rows, np.sqrt(row_sums(self.squares.reversed())), row_sums(self.mutual)

    @cached_property
    def _matrix_norm(self) -> float:
        """At most; by Collatz's bound on the largest eigenvalue of W W', for any positive x."""
        x, best = self._first_norms[0], math.inf
        for _ in range(_NORM_ITERATIONS):
            x = np.maximum(x / (x.max() or 1), 1e-100)
            image = _core.multiply(self.steps, _core.multiply(self.steps.reversed(), x))
            best, x = min(best, float((image / x).max())), image
        return math.sqrt(best)

    def count(self, run: Run, nodes: Ints) -> None:
        """Find the second rows of these nodes exactly, which tightens every bound near them."""
        nodes = nodes[~self.counted[nodes]]
        emphasis = () if self._emphasis is None else self._emphasis
        cost = searches.two_steps(self.steps, "a larger tolerance", nodes)
        cells = run.fold(cost, _core.two_step_census, self.steps, emphasis, nodes)
        self._census[:, nodes], self.counted[nodes] = cells.reshape(-1, 5).T, True

    def _is_local(self, k: int) -> bool:
        """Whether row k is also to be bounded by the rows that it is a sum of."""
        return k <= _LOCAL_LEVELS or not self._is_symmetric

    def overlaps(self) -> Overlaps:
        firm, meeting, _, square, _ = self._census
        first, columns, pairs = self._first_norms
        norms = np.zeros((self._length + 1, self.steps.n))
        norms[1] = first
        for k in range(2, len(norms)):
            norms[k] = self._matrix_norm * norms[k - 1]
            if self._is_local(k):
                np.minimum(norms[k], _core.multiply(self.steps, norms[k - 1]), out=norms[k])
            if k == 2:
                np.minimum(norms[k], np.sqrt(square), out=norms[k])
        meetings, returns = first * norms, np.zeros_like(norms)
        np.minimum(meetings[2], meeting, out=meetings[2])
        if self._is_symmetric:  # then a step can move from one factor to the other
            np.minimum(meetings[3:], norms[2] * norms[2:-1], out=meetings[3:])
        returns[2] = pairs
        returns[3:] = meetings[2:-1] if self._is_symmetric else columns * norms[2:-1]
        return Overlaps(norms, meetings, returns, firm)

    def emphasised(self, plain: Overlaps) -> tuple[Floats, Floats]:
        """The norms and meetings, with each target counted `emphasis` times."""
        assert self._emphasis is not None
        _, _, meeting, _, square = self._census
        norms = math.sqrt(self._emphasis.max(initial=0)) * plain.norms
        norms[1] = np.sqrt(_core.multiply(self.squares, self._emphasis))
        np.minimum(norms[2], np.sqrt(square), out=norms[2])
        for k in filter(self._is_local, range(2, len(norms))):
            np.minimum(norms[k], _core.multiply(self.steps, norms[k - 1]), out=norms[k])
        whole_on_first = np.sqrt(_core.multiply(self.squares, self._emphasis**2))
        meetings = np.minimum(norms[1] * norms, whole_on_first * plain.norms)
        np.minimum(meetings[2], meeting, out=meetings[2])
        return norms, meetings
