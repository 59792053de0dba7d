"""The largest eigenvalue of a symmetric graph, where it stands well clear of the next.

That is so in most large networks, and then plain Lanczos steps do. Their basis loses its
orthogonality only as the eigenvalue converges (Paige 1980), so it need not be restored, which is
what ARPACK spends a third of its time on.
"""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, dot
from netsway.measures.spectrum.eigenpair import Eigenpair

_MOST_STEPS = 45  # each keeps a vector in memory
_LEAST_RESIDUAL = 2e-13  # that can be reached, given the rounding in a hub's sum
_RESIDUAL_SLACK = 10  # how many times the true residual may be above the one asked for


def lanczos(csr: _core.Csr, start: Floats, residual: float) -> Eigenpair | None:
    """Find the eigenpair, or None if its residual is not confirmed to be as small as asked.

    The `residual` is the length of W x - radius * x, relative to that of radius * x.
    """
    residual = max(residual, _LEAST_RESIDUAL)
    vector = _approximate_vector(csr, start, residual)
    if vector is None:
        return None

    product = _core.multiply(csr, vector)
    # `np.sum` adds in pairs, which keeps the last digits better than `dot` does.
    radius = float(np.sum(vector * product) / np.sum(vector * vector))
    miss = product - radius * vector
    allowed = _RESIDUAL_SLACK * residual * radius
    if dot(miss, miss) <= allowed**2 * dot(vector, vector):
        return Eigenpair(radius, vector / vector.max())
    return None


def _approximate_vector(csr: _core.Csr, start: Floats, residual: float) -> Floats | None:
    """Take Lanczos steps until they promise the `residual`. None if that takes too many.

    Each step multiplies the last vector of the basis by W, and makes the product orthogonal to the
    last two. In that basis W is a small tridiagonal matrix, whose eigenvalues are quickly found.
    """
    basis = [start / dot(start, start) ** 0.5]
    tridiagonal = np.zeros((_MOST_STEPS + 1, _MOST_STEPS + 1))  # `eigh` reads only its lower half
    scratch = np.empty(csr.n)  # saves making a long array for each product with a number
    length = 0.0
    for k in range(_MOST_STEPS):
        product = _core.multiply(csr, basis[k])
        if k > 0:
            product -= np.multiply(basis[k - 1], length, out=scratch)
        tridiagonal[k, k] = dot(product, basis[k])
        product -= np.multiply(basis[k], tridiagonal[k, k], out=scratch)
        length = dot(product, product) ** 0.5
        tridiagonal[k + 1, k] = length

        eigenvalues, eigenvectors = np.linalg.eigh(tridiagonal[: k + 1, : k + 1])
        radius = eigenvalues[-1]
        coefficients = eigenvectors[:, -1]
        promised_miss = length * abs(coefficients[-1])
        if promised_miss <= residual * radius:
            return abs(_combine(basis, coefficients, scratch))  # its sign is arbitrary
        product *= 1 / length
        basis.append(product)
    return None


def _combine(basis: list[Floats], coefficients: Floats, scratch: Floats) -> Floats:
    """The sum of the vectors, each times its coefficient."""
    total = np.zeros(len(scratch))
    for vector, coefficient in zip(basis, coefficients, strict=True):
        total += np.multiply(vector, coefficient, out=scratch)
    return total
