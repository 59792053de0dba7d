"""The largest eigenvalue of a strongly connected graph, between bounds that are proved.

For any positive x, the least and the greatest of (W x)_i / x_i enclose it (Collatz and Wielandt).
Those ratios are sums of positive terms, so no scaling of the weights can spoil them. General
solvers have no such defence: on a directed ring of 60 with weights 100 and 1, LAPACK is off by
half.
"""

import math
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, as_scipy, sums_by, tails
from netsway.errors import InputError
from netsway.measures.spectrum.factors import require_factorable, with_factors

_CLOSED = 1e-13  # the relative width of a bracket that is as tight as rounding lets it be
_TIGHT = 4e-15  # the same, where rounding is kind
_POWER_STEPS = 150  # settle most real graphs, for less than one factorisation
_SMALLEST = 1e-200  # of the largest entry; beyond this the power method could underflow
_USUAL_SOLVES, _MOST_SOLVES = 20, 1000
_POLISHING_SOLVES = 25  # each extends the accurate entries by 13 orders of magnitude


def perron_pair(csr: _core.Csr, start: Floats) -> tuple[float, Floats]:
    """The eigenvalue, and its vector with a largest entry of 1."""
    x = start
    for _ in range(_POWER_STEPS):
        image = _core.multiply(csr, x)
        ratios = image / x
        if np.ptp(ratios) <= _TIGHT * ratios.max():
            return float(ratios.mean()), x / x.max()
        if not image.min() > _SMALLEST * image.max():
            break
        x = image / image.max()
    why = "The largest eigenvalue is hard to tell from the others"
    require_factorable(csr, why, "pagerank, or the graph without its weights", _USUAL_SOLVES)
    return _inverse_iteration(_Rescaled(csr, start))


class _Rescaled:
    """The matrix W_ij x_j / x_i, whose row sums are the ratios. It has W's eigenvalues.

    x keeps its exponents apart, since it may span more orders of magnitude than floats do.
    """

    def __init__(self, csr: _core.Csr, x: Floats) -> None:
        self._csr, self._rows, self._matrix = csr, tails(csr), as_scipy(csr)
        self._digits, self._exponents = np.ones(csr.n), np.zeros(csr.n, np.int32)
        self.multiply_by(x)

    def multiply_by(self, y: Floats) -> None:
        self._digits, more = np.frexp(self._digits * y)
        self._exponents += more
        rows, heads = self._rows, self._csr.heads
        self._matrix.data = np.ldexp(
            self._csr.weights * self._digits[heads] / self._digits[rows],
            self._exponents[heads] - self._exponents[rows],
        )
        self.ratios = sums_by(rows, self._matrix.data, self._csr.n)

    def vector(self) -> Floats:
        x: Floats = np.ldexp(self._digits, self._exponents - self._exponents.max())
        return x / float(x.max())

    def walks(self, shift: float) -> Floats | None:
        """(I - matrix / shift)^-1 1. It is positive just if the shift is above the eigenvalue.

        None if it overflows, which shows nothing either way.
        """
        from scipy.sparse import identity

        ones = np.ones(self._csr.n)
        system = identity(len(ones), format="csr") - self._matrix / shift

        def solved(factors: Any) -> Floats | None:
            is_sound = np.isfinite(factors.L.data).all() and np.isfinite(factors.U.data).all()
            y: Floats = factors.solve(ones)
            return y if is_sound and np.isfinite(y).all() else None

        return with_factors(system, solved, dominant=True)


def _inverse_iteration(matrix: _Rescaled) -> tuple[float, Floats]:
    """Noda's method shifts by the upper bound. Where that crawls, a shift halves the bracket."""
    low, high = float(matrix.ratios.min()), float(matrix.ratios.max())
    width, boldness, polished = math.inf, 0.5, 0
    for _ in range(_MOST_SOLVES):
        low = max(low, high * _SMALLEST)
        width, before = math.log(high / low), width
        is_bold = 2 * _CLOSED < width > before / 2
        shift = high * (math.exp(-boldness * width) if is_bold else 1 + _CLOSED)
        y = matrix.walks(shift)
        if y is None:  # too far for one step
            boldness /= 4
            high = high if is_bold else shift
        elif y.min() <= 0:
            low, high = (shift, high) if is_bold else (high, shift)
        else:
            matrix.multiply_by(y)
            low, high = max(low, float(matrix.ratios.min())), float(matrix.ratios.max())
            if low > high * (1 + _CLOSED):  # rounding has misled a test of signs
                low, polished = float(matrix.ratios.min()), 0
            boldness = min(2 * boldness, 0.5)
            polished += max(width, math.log(high / max(low, high * _SMALLEST))) <= 2 * _CLOSED
            is_level = polished and np.ptp(matrix.ratios) <= _CLOSED * high
            if is_level or polished == _POLISHING_SOLVES:
                x = matrix.vector()
                return float(np.average(matrix.ratios, weights=x * x)), x
    raise InputError(
        f"The largest eigenvalue could not be settled to better than {width:.0e}: the weights span "
        "too many orders of magnitude. Rescale them, or use pagerank."
    )
