"""Solving (I - a W) x = b so that every entry of x is accurate, however small."""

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
_MOST_TERMS = 1000  # enough for a series whose terms shrink by 4% each
_MANY_EDGES = 50_000  # from here on, saving products matters more than the cost of a Python step
_RESIDUAL = 1e-12  # of the terms in each equation
_EXTREME = 1e30
_KRYLOV_STEPS, _KRYLOV_ROUNDS = 400, 4
_DOUBTFUL, _SINGULAR = 1e-7, 1e-3  # estimated errors, relative to the largest entry


@dataclass
class Matrix:
    """A graph's weights, with each column times its `scale`."""

    csr: _core.Csr
    scale: Floats | None = None

    def __matmul__(self, x: Floats) -> Floats:
        return _core.multiply(self.csr, self.scaled(x))

    def scaled(self, x: Floats) -> Floats:
        return x if self.scale is None else x * self.scale


def solve(
    matrix: Matrix, factor: float, b: Floats, advice: str, *, convergent: bool = True
) -> Floats | None:
    """x with (I - factor * matrix) x = b, or None if the system is singular.

    It is `convergent` if |factor| is below the inverse of the spectral radius.
    """
    # With weights and b both near 1e-170, their products would vanish. A power of 2 is exact.
    largest = float(abs(b).max(initial=0))
    if largest > 0 and not 1 / _EXTREME < largest < _EXTREME and math.isfinite(largest):
        unit = math.ldexp(1, math.frexp(largest)[1])
        x = solve(matrix, factor, b / unit, advice, convergent=convergent)
        return None if x is None else x * unit
    if convergent:
        for method in (_krylov, _series) if matrix.csr.m > _MANY_EDGES else (_series,):
            with np.errstate(all="ignore"):
                if (x := method(matrix, factor, b)) is not None:
                    return x
    why = "The sum over walks " + ("settles too slowly" if convergent else "does not converge")
    require_factorable(matrix.csr, why, advice)
    return _eliminated(matrix, factor, b, convergent)


def _series(matrix: Matrix, factor: float, b: Floats) -> Floats | None:
    scale = np.zeros(0) if matrix.scale is None else matrix.scale
    x = _core.sum_of_powers(matrix.csr, scale, factor, b, _MOST_TERMS)
    return x if len(x) == len(b) else None


def _krylov(matrix: Matrix, factor: float, b: Floats) -> Floats | None:
    """Some 4 times fewer products than the series. It is trusted only on its true residual."""
    method = _conjugate_gradients if matrix.csr.symmetric() else _stabilised_gradients
    x, residual = np.zeros(len(b)), b.copy()

    def settled() -> bool:
        return bool((abs(residual) <= _RESIDUAL * (abs(x) + abs(b))).all())

    for _ in range(_KRYLOV_ROUNDS):
        method(matrix, factor, x, residual, settled)
        x = b + factor * (matrix @ x)  # which makes nodes with the same neighbours tie exactly
        residual = b - x + factor * (matrix @ x)
        if not np.isfinite(residual).all():
            return None
        if settled():
            return x
    return None


def _conjugate_gradients(
    matrix: Matrix, factor: float, x: Floats, residual: Floats, settled: Callable[[], bool]
) -> None:
    """Improves x and its residual in place. The matrix is symmetric in the scaled inner product."""
    direction, size = residual.copy(), dot(matrix.scaled(residual), residual)
    goal = size * _RESIDUAL  # the full test is dear, and cannot pass before this
    for _ in range(_KRYLOV_STEPS):
        scaled = matrix.scaled(direction)
        image = _core.multiply(matrix.csr, scaled)
        image *= -factor
        image += direction
        if not (curvature := dot(scaled, image)) > 0:
            return
        residual -= np.multiply(image, size / curvature, out=image)
        x += np.multiply(direction, size / curvature, out=image)
        size, before = dot(matrix.scaled(residual), residual), size
        if not size > 0 or (size < goal * _RESIDUAL**0.5 and settled()):
            return
        direction *= size / before
        direction += residual


def _stabilised_gradients(
    matrix: Matrix, factor: float, x: Floats, residual: Floats, settled: Callable[[], bool]
) -> None:
    """BiCGSTAB (van der Vorst 1992), in place. SciPy's stops on a norm, which hubs dominate."""
    # Not the usual first residual: for PageRank that is a left eigenvector, and breaks down.
    shadow, direction = np.cos(np.arange(len(x))), residual.copy()
    overlap = dot(shadow, residual)
    for _ in range(_KRYLOV_STEPS // 2):
        image = direction - factor * (matrix @ direction)
        if not (overlap and (slope := dot(shadow, image))):
            return
        x += overlap / slope * direction
        residual -= overlap / slope * image
        turned = residual - factor * (matrix @ residual)
        if not (size := dot(turned, turned)) > 0 or not (step := dot(turned, residual) / size):
            return
        x += step * residual
        residual -= step * turned
        if settled():
            return
        overlap = dot(shadow, residual)
        direction = residual + overlap / slope / step * (direction - step * image)


def _eliminated(matrix: Matrix, factor: float, b: Floats, convergent: bool) -> Floats | None:
    from scipy.sparse import identity

    weights = as_scipy(matrix.csr)
    weights.data *= factor * matrix.scaled(np.ones(len(b)))[weights.indices]
    system = identity(len(b), format="csr") - weights

    def solved(factors: Any) -> tuple[Floats, float]:
        """With how far x moves if each equation is off by its residual, or by rounding."""
        x = factors.solve(b)
        x += factors.solve(b - system @ x) if not convergent else 0
        slack = abs(b - system @ x) + _ROUNDING * (abs(system) @ abs(x))
        moved = factors.solve(slack * np.cos(np.arange(len(b)) ** 2.0))
        return x, float(abs(moved).max() / (abs(x).max() or 1))

    x, error = with_factors(system, solved, dominant=convergent) or (None, np.inf)
    if not (convergent or error < _SINGULAR):
        return None
    if _DOUBTFUL < error < np.inf:
        warn(
            f"The equations are nearly singular, and the scores may be off by {error:.0e} of the "
            "largest. Choose a discount that is further from the inverse of an eigenvalue."
        )
    return x
