"""The largest eigenvalue of a strongly connected graph, between bounds that are proved.

For any positive x, the least and the greatest of the ratios (W x)_i / x_i enclose it (Collatz and
Wielandt). Those ratios are sums of positive terms, so no scaling of the weights can spoil them.
General solvers have no such defence: on a directed ring of 60 with weights 100 and 1, LAPACK is off
by half.
"""

import math
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, as_scipy, sums_by, tails
from netsway.errors import InputError
from netsway.measures.spectrum.eigenpair import Eigenpair
from netsway.measures.spectrum.factors import require_factorable, with_factors

# Relative widths of the bracket. Rounding allows the first always, and the second on most graphs.
_CLOSED = 1e-13
_TIGHT = 4e-15
_SMALLEST = 1e-200  # as a share of the largest entry or bound; anything less could underflow
_POWER_STEPS = 150  # they settle most real graphs, for less than one factorisation costs
_USUAL_SOLVES = 20
_MOST_SOLVES = 1000
_POLISHING_SOLVES = 25  # each makes entries accurate that are 13 orders of magnitude smaller
_MOST_BOLDNESS = 0.5  # a shift in the middle of the bracket


def bracketed_pair(csr: _core.Csr, start: Floats) -> Eigenpair:
    """Find the eigenpair from a positive `start`: by the power method, or else by factorising."""
    pair = _power_method(csr, start)
    if pair is not None:
        return pair
    require_factorable(
        csr,
        why="The largest eigenvalue is hard to tell from the others",
        advice="pagerank, or the graph without its weights",
        times=_USUAL_SOLVES,
    )
    return _InverseIteration(_RescaledMatrix(csr, start)).run()


def _power_method(csr: _core.Csr, start: Floats) -> Eigenpair | None:
    """Multiply by W until all ratios agree. None if they do not do so soon."""
    vector = start
    for _ in range(_POWER_STEPS):
        product = _core.multiply(csr, vector)
        ratios = product / vector
        if np.ptp(ratios) <= _TIGHT * ratios.max():
            return Eigenpair(float(ratios.mean()), vector / vector.max())
        is_within_range = product.min() > _SMALLEST * product.max()  # false for NaN too
        if not is_within_range:
            return None
        vector = product / product.max()
    return None


class _RescaledMatrix:
    """The matrix W_ij x_j / x_i for a guess x. It has W's eigenvalues, and `ratios` as row sums.

    x is held as mantissas and exponents, since it may span more orders of magnitude than floats do.
    """

    def __init__(self, csr: _core.Csr, guess: Floats) -> None:
        self._csr = csr
        self._tails = tails(csr)
        self._matrix = as_scipy(csr)
        self._mantissas = np.ones(csr.n)
        self._exponents = np.zeros(csr.n, np.int32)
        self.multiply_guess(guess)

    def multiply_guess(self, factors: Floats) -> None:
        """Multiply each entry of x by its factor, and bring the matrix and `ratios` up to date."""
        self._mantissas, carried = np.frexp(self._mantissas * factors)
        self._exponents += carried
        heads = self._csr.heads
        self._matrix.data = np.ldexp(
            self._csr.weights * self._mantissas[heads] / self._mantissas[self._tails],
            self._exponents[heads] - self._exponents[self._tails],
        )
        self.ratios = sums_by(self._tails, self._matrix.data, self._csr.n)

    def eigenpair(self) -> Eigenpair:
        """The guess, with the mean of its ratios. That mean is led by the largest entries."""
        vector: Floats = np.ldexp(self._mantissas, self._exponents - self._exponents.max())
        vector = vector / float(vector.max())
        radius = float(np.average(self.ratios, weights=vector * vector))
        return Eigenpair(radius, vector)

    def solve_shifted(self, shift: float) -> Floats | None:
        """Solve (I - matrix / shift) y = 1. That y is positive just if shift > the radius.

        None if it overflows, which shows nothing either way.
        """
        from scipy.sparse import identity

        n = self._csr.n
        system = identity(n, format="csr") - self._matrix / shift

        def solve_if_finite(factors: Any) -> Floats | None:
            if not (np.isfinite(factors.L.data).all() and np.isfinite(factors.U.data).all()):
                return None
            solution: Floats = factors.solve(np.ones(n))
            if not np.isfinite(solution).all():
                return None
            return solution

        return with_factors(system, solve_if_finite, dominant=True)


class _InverseIteration:
    """Narrows the bracket from `low` to `high` around the radius, by solving shifted systems.

    Noda's method shifts by the upper bound. That is safe, but it can crawl. So whenever a step
    fails to halve the bracket, the next one is bold: its shift lies inside the bracket, and the
    signs of the solution tell on which side of it the radius is.
    """

    def __init__(self, matrix: _RescaledMatrix) -> None:
        self._matrix = matrix
        self._low = float(matrix.ratios.min())
        self._high = float(matrix.ratios.max())
        self._boldness = _MOST_BOLDNESS  # how far down a bold shift is, as a share of the width
        self._polishing_solves = 0  # those made with the bracket closed, for the small entries

    def run(self) -> Eigenpair:
        width = math.inf
        for _ in range(_MOST_SOLVES):
            self._low = self._usable_low()
            previous_width = width
            width = self._width()
            is_bold = width > 2 * _CLOSED and width > previous_width / 2
            if is_bold:
                shift = self._high * math.exp(-self._boldness * width)
            else:
                shift = self._high * (1 + _CLOSED)

            solution = self._matrix.solve_shifted(shift)
            if solution is None:
                self._note_overflow(shift, is_bold)
            elif solution.min() <= 0:
                self._note_shift_too_low(shift, is_bold)
            else:
                self._improve_guess(solution, width)
                if self._is_settled():
                    return self._matrix.eigenpair()
        raise InputError(
            f"The largest eigenvalue could not be settled to better than {width:.0e}: the weights "
            "span too many orders of magnitude. Rescale them, or use pagerank."
        )

    def _usable_low(self) -> float:
        """The lower bound, unless it is too near to 0 to divide by."""
        return max(self._low, self._high * _SMALLEST)

    def _width(self) -> float:
        """The width of the bracket on a logarithmic scale."""
        return math.log(self._high / self._usable_low())

    def _note_overflow(self, shift: float, is_bold: bool) -> None:
        """The step was too large to take, so the next one is more timid."""
        self._boldness /= 4
        if not is_bold:
            self._high = shift

    def _note_shift_too_low(self, shift: float, is_bold: bool) -> None:
        if is_bold:
            self._low = shift
        else:  # only rounding can put the radius above the upper bound, so it is very near
            self._low = self._high
            self._high = shift

    def _improve_guess(self, solution: Floats, width_before: float) -> None:
        """Take a positive solution into the guess, and read the new bounds off its ratios."""
        self._matrix.multiply_guess(solution)
        least_ratio = float(self._matrix.ratios.min())
        self._low = max(self._low, least_ratio)
        self._high = float(self._matrix.ratios.max())
        if self._low > self._high * (1 + _CLOSED):  # rounding misled an earlier test of signs
            self._low = least_ratio
            self._polishing_solves = 0
        self._boldness = min(2 * self._boldness, _MOST_BOLDNESS)
        if max(width_before, self._width()) <= 2 * _CLOSED:
            self._polishing_solves += 1

    def _is_settled(self) -> bool:
        """Whether the bracket is closed, and the vector is as good as it will get."""
        if self._polishing_solves == 0:
            return False
        ratios_agree = bool(np.ptp(self._matrix.ratios) <= _CLOSED * self._high)
        return ratios_agree or self._polishing_solves == _POLISHING_SOLVES
