"""The linear estimate of spreading, in which the chances of all walks simply add up.

W is the matrix of the chances of single steps, and D_k the chance that k steps are done in time.
Where the chances are small, the chance that any of several walks gets through is nearly the sum of
theirs. Node u then reaches t with about the sum over k of D_k (W^k)_ut. For all targets together,
that takes one pass over the edges for each k.

The estimate is always too high. `overlaps` and `bounds` say by how much.
"""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, row_sums

_LONGEST_PROVABLE = 40  # steps; if longer walks still matter, they overlap too much for any proof
_HUGE = 1e300  # unlike inf, it gives 0 when multiplied by 0


def weighted_sum(factors: Floats, rows: Floats, first: int) -> Floats:
    """The sum of factors[k] * rows[k], from k = `first` to the end of the shorter."""
    end = min(len(factors), len(rows))
    sums: Floats = np.einsum("k,kn->n", factors[first:end], rows[first:end])
    return sums


def chances_from(ratios: Floats, level: int) -> Floats:
    """For k = 0, 1, ...: the chance that k more steps are done in time, after `level` were."""
    return np.cumprod(np.append(1.0, ratios[level:]))


class Walks:
    """The total weight of the walks from each node, by their length. It is computed as needed."""

    def __init__(self, steps: _core.Csr, ratios: Floats) -> None:
        self.steps = steps
        self._chances = chances_from(ratios, 0)
        self._sums = [np.ones(steps.n), row_sums(steps)]
        self._stacked = np.empty((0, steps.n))  # the first few of `_sums`, as one array

    def sums(self, length: int) -> Floats:
        """For k = 0 to `length`, a row with the weight of the walks of k steps from each node."""
        if len(self._stacked) <= length:
            self._stacked = np.array([self._sum(k) for k in range(length + 1)])
            self._sums[: length + 1] = self._stacked  # as views, so that nothing is held twice
        return self._stacked[: length + 1]

    def _sum(self, length: int) -> Floats:
        while len(self._sums) <= length:
            self._sums.append(_core.multiply(self.steps, self._sums[-1]))
        return self._sums[length]

    def tail(self, length: int) -> Floats:
        """A bound on what the walks of more than `length` >= 2 steps add to each node's reach.

        If two steps multiply no node's sum by more than some growth, neither do the next two. The
        growth in one step would not do, since on a star the sums rise and fall in turn.
        """
        if length + 1 >= len(self._chances):
            return np.zeros(self.steps.n)
        last = self._sum(length)
        two_before = self._sum(length - 2)
        growths = last / np.where(two_before > 0, two_before, 1)
        growth = float(np.max(growths, initial=0))
        even_extensions = self._extension_factor(length, growth) * last
        odd_extensions = self._extension_factor(length - 1, growth) * self._sum(length - 1)
        return even_extensions + odd_extensions

    def _extension_factor(self, length: int, growth: float) -> float:
        """The sum over j >= 1 of D_(length + 2j) * growth^j."""
        chances = self._chances[length + 2 :: 2]
        powers = np.arange(1, len(chances) + 1)
        logs = np.log(chances) + powers * np.log(growth)  # since growth^j alone could overflow
        return min(float(np.exp(logs).sum()), _HUGE)

    def needed_length(self, tolerance: float, *, of_first_step: bool = False) -> int | None:
        """The fewest steps beyond which walks add at most `tolerance` times each node's reach.

        With `of_first_step`, only what a node reaches in one step is taken for its reach, since
        that is sure even if walks overlap. Returns None if too many steps are needed.
        """
        longest = len(self._chances) - 1
        reach = np.zeros(self.steps.n)
        for length in range(1, min(longest, _LONGEST_PROVABLE) + 1):
            if length == 1 or not of_first_step:
                reach += self._chances[length] * self._sum(length)
            if length > 2 and (self.tail(length) <= tolerance * reach).all():
                return length
        if longest > _LONGEST_PROVABLE:
            return None
        return longest
