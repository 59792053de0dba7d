"""Counting paths, walks and coalitions."""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, degrees, sums_by
from netsway.costs import units
from netsway.execution import Cost

_HUGE = 1e100
_BITS_PER_WORD = 60  # two digits of a Python integer
_KARATSUBA = 1.6  # the power of their length that a product of long integers takes


def simple_paths(csr: _core.Csr, paths: Floats, length: int, advice: str) -> Cost:
    """`paths` counts those of 0, 1, ... edges. The last two edges of each are not listed."""
    listed, last = np.cumsum(paths), len(paths) - 1
    work = units.NODE * listed[min(length - 2, last)] + units.SCAN * listed[min(length - 1, last)]
    return Cost(float(work), advice, memory=40 * csr.m)


def listed_walks(csr: _core.Csr, length: int, advice: str) -> Cost:
    walks, work, cost = np.ones(csr.n), 0.0, Cost(0)
    for _ in range(length):
        work += units.NODE * walks.sum()
        walks = sums_by(csr.heads, np.repeat(walks, degrees(csr)), csr.n)
        cost = Cost(work + units.SCAN * walks.sum(), advice, scratch=32 * (length + 1))
        if not 0 < walks.sum() < _HUGE:
            break
    return cost


def descents(csr: _core.Csr, lengths: list[int], samples: int) -> Cost:
    longest = max(lengths, default=0)
    guides = 16 * (longest + 1) * csr.m
    steps = csr.n * samples * longest + csr.m * (sum(lengths) + longest)
    work = steps * units.SEARCH * units.slowdown(guides / 8)
    return Cost(work, "fewer samples, or a smaller length", guides)


def integer_walks(csr: _core.Csr, length: int, bits: float, advice: str) -> Cost:
    """Counts of so many `bits` are Python integers, unless they fit a word."""
    words = bits / _BITS_PER_WORD
    sums = csr.m * (units.PYTHON_OPERATION + units.SCATTER * words)
    products = csr.n * (units.PYTHON_OPERATION + words**_KARATSUBA)
    size = (length * csr.n + csr.m) * (8 if words < 1 else 40 + 4 * words) + 200 * length
    return Cost(length * (sums + products + 8 * units.PYTHON_CALL), advice, size)


def coalitions(n: int, calls: int) -> float:
    return calls * (units.PYTHON_CALL + 1.5 * units.NODE * n)
