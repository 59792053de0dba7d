"""Solving (I - a W) x = b so that every entry of x is accurate, however small.

The solution is the sum over all walks, b + a W b + (a W)^2 b + ..., if that converges. Then
iteration is tried first. Gaussian elimination is the last resort.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, as_scipy, dot
from netsway.base.doubts import warn
from netsway.measures.spectrum.factors import require_factorable, with_factors

_ROUNDING = float(np.finfo(float).eps)
_EXTREME = 1e30  # a b that is beyond this or its inverse is rescaled
_MOST_TERMS = 1000  # enough for a series whose terms shrink by 4% each
_MANY_EDGES = 50_000  # from here on, saving products matters more than the cost of a Python step
_RESIDUAL = 1e-12  # that each equation may have, relative to its own terms
_KRYLOV_PRODUCTS = 400  # with the matrix, in one round
_KRYLOV_ROUNDS = 4
# Estimated errors, relative to the largest entry: one that gets a warning, and one that is no use.
_DOUBTFUL = 1e-7
_SINGULAR = 1e-3


@dataclass
class Matrix:
    """A graph's weights, with each column times its `scale`."""

    csr: _core.Csr
    scale: Floats | None = None

    def __matmul__(self, x: Floats) -> Floats:
        return _core.multiply(self.csr, self.scaled(x))

    def scaled(self, x: Floats) -> Floats:
        """Each entry of `x` times the scale of its column."""
        if self.scale is None:
            return x
        return x * self.scale


def solve(
    matrix: Matrix, factor: float, b: Floats, advice: str, *, convergent: bool = True
) -> Floats | None:
    """Find the x with (I - factor * matrix) x = b, or None if the system is singular.

    It is `convergent` if |factor| is below the inverse of the spectral radius. `advice` tells the
    user what to try if the system is too large.
    """
    largest = float(abs(b).max(initial=0))
    is_moderate = 1 / _EXTREME < largest < _EXTREME
    if not is_moderate and 0 < largest < math.inf:
        # With weights and b both near 1e-170, their products would vanish. Dividing by a power of
        # 2 loses no digits.
        _, exponent = math.frexp(largest)
        unit = math.ldexp(1, exponent)
        x = solve(matrix, factor, b / unit, advice, convergent=convergent)
        if x is None:
            return None
        return x * unit

    if convergent:
        x = _solve_by_iteration(matrix, factor, b)
        if x is not None:
            return x
        why = "The sum over walks settles too slowly"
    else:
        why = "The sum over walks does not converge"
    require_factorable(matrix.csr, why, advice)
    return _solve_by_elimination(matrix, factor, b, convergent)


def _solve_by_iteration(matrix: Matrix, factor: float, b: Floats) -> Floats | None:
    """Solve a convergent system by products with the matrix alone. None if it does not settle."""
    with np.errstate(all="ignore"):
        if matrix.csr.m > _MANY_EDGES:
            x = _solve_by_krylov(matrix, factor, b)
            if x is not None:
                return x
        return _sum_series(matrix, factor, b)


def _sum_series(matrix: Matrix, factor: float, b: Floats) -> Floats | None:
    """Add up the walks of 0, 1, 2, ... edges. None if `_MOST_TERMS` are not enough."""
    scale = matrix.scale
    if scale is None:
        scale = np.zeros(0)  # which the kernel takes as no scale
    x = _core.sum_of_powers(matrix.csr, scale, factor, b, _MOST_TERMS)
    if len(x) != len(b):  # the kernel gave up, and returned nothing
        return None
    return x


def _solve_by_krylov(matrix: Matrix, factor: float, b: Floats) -> Floats | None:
    """Solve with about a quarter of the products that the series needs. None if it fails.

    The residual that these methods keep drifts from the true one. So the true one is computed
    after each round, and only that is trusted.
    """
    x = np.zeros(len(b))
    residual = b.copy()

    def is_settled() -> bool:
        return bool((abs(residual) <= _RESIDUAL * (abs(x) + abs(b))).all())

    for _ in range(_KRYLOV_ROUNDS):
        if matrix.csr.symmetric():
            _run_conjugate_gradients(matrix, factor, x, residual, is_settled)
        else:
            _run_bicgstab(matrix, factor, x, residual, is_settled)
        x = b + factor * (matrix @ x)  # this makes nodes with the same neighbours tie exactly
        residual = b - x + factor * (matrix @ x)
        if not np.isfinite(residual).all():
            return None
        if is_settled():
            return x
    return None


def _is_positive(number: float) -> bool:
    """False for NaN too, which is what a method that has broken down gives."""
    return number > 0


def _run_conjugate_gradients(
    matrix: Matrix, factor: float, x: Floats, residual: Floats, is_settled: Callable[[], bool]
) -> None:
    """Improve `x` and its `residual` in place, for a symmetric graph.

    The scale makes the matrix unsymmetric. But it is symmetric in the inner product that weighs
    each entry by its scale, so that is the one used.
    """
    direction = residual.copy()
    squared_norm = dot(matrix.scaled(residual), residual)
    # `is_settled` is dear, and cannot pass until the norm is down to about this.
    worth_testing = squared_norm * _RESIDUAL * _RESIDUAL**0.5
    for _ in range(_KRYLOV_PRODUCTS):
        # This is (I - factor * matrix) @ direction, without temporary arrays.
        scaled_direction = matrix.scaled(direction)
        product = _core.multiply(matrix.csr, scaled_direction)
        product *= -factor
        product += direction
        curvature = dot(scaled_direction, product)
        if not _is_positive(curvature):
            return

        step = squared_norm / curvature
        scratch = product  # which is not needed after the next line
        residual -= np.multiply(product, step, out=scratch)
        x += np.multiply(direction, step, out=scratch)
        previous_norm = squared_norm
        squared_norm = dot(matrix.scaled(residual), residual)
        if not _is_positive(squared_norm):
            return
        if squared_norm < worth_testing and is_settled():
            return
        direction *= squared_norm / previous_norm
        direction += residual


def _run_bicgstab(
    matrix: Matrix, factor: float, x: Floats, residual: Floats, is_settled: Callable[[], bool]
) -> None:
    """Improve `x` and its `residual` in place by BiCGSTAB (van der Vorst 1992), for any graph.

    `rho`, `alpha` and `omega` are the paper's symbols. SciPy's version will not do, since it stops
    on the residual's norm, which hubs dominate.
    """
    # The usual shadow is the first residual. For PageRank that is a left eigenvector, on which the
    # method breaks down, so this one has no pattern.
    shadow = np.cos(np.arange(len(x)))
    direction = residual.copy()
    rho = dot(shadow, residual)
    for _ in range(_KRYLOV_PRODUCTS // 2):
        direction_product = direction - factor * (matrix @ direction)
        slope = dot(shadow, direction_product)
        if rho == 0 or slope == 0:
            return
        alpha = rho / slope
        x += alpha * direction
        residual -= alpha * direction_product

        residual_product = residual - factor * (matrix @ residual)
        squared_norm = dot(residual_product, residual_product)
        if not _is_positive(squared_norm):
            return
        omega = dot(residual_product, residual) / squared_norm
        if omega == 0:
            return
        x += omega * residual
        residual -= omega * residual_product
        if is_settled():
            return

        rho = dot(shadow, residual)
        direction = residual + rho / slope / omega * (direction - omega * direction_product)


def _solve_by_elimination(
    matrix: Matrix, factor: float, b: Floats, convergent: bool
) -> Floats | None:
    """Solve by LU factors. Warn if the system is nearly singular, and return None if it is so."""
    from scipy.sparse import identity

    weights = as_scipy(matrix.csr)
    column_scales = matrix.scaled(np.ones(len(b)))
    weights.data *= factor * column_scales[weights.indices]
    system = identity(len(b), format="csr") - weights

    def solve_with_error(factors: Any) -> tuple[Floats, float]:
        x = factors.solve(b)
        if not convergent:  # rows were exchanged, which costs digits that one more solve regains
            x += factors.solve(b - system @ x)
        return x, _estimate_error(system, factors, x, b)

    outcome = with_factors(system, solve_with_error, dominant=convergent)
    if outcome is None:
        return None
    x, error = outcome
    is_usable = convergent or error < _SINGULAR
    if not is_usable:
        return None
    if _DOUBTFUL < error < np.inf:
        warn(
            f"The equations are nearly singular, and the scores may be off by {error:.0e} of the "
            "largest. Choose a discount that is further from the inverse of an eigenvalue."
        )
    return x


def _estimate_error(system: Any, factors: Any, x: Floats, b: Floats) -> float:
    """How far `x` moves, relative to its largest entry, if each equation is a little off.

    Each is put off by up to its residual and its rounding error, with a sign as if drawn at random.
    """
    slack = abs(b - system @ x) + _ROUNDING * (abs(system) @ abs(x))
    noise = np.cos(np.arange(len(b)) ** 2.0)
    largest_move = abs(factors.solve(slack * noise)).max()
    largest_entry = abs(x).max()
    if largest_entry == 0:
        return float(largest_move)
    return float(largest_move / largest_entry)
