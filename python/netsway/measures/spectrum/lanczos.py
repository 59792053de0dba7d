"""The largest eigenvalue of a symmetric graph, where it stands well clear of the next.

That is so in most large networks, and then plain Lanczos steps do. Their basis loses its
orthogonality only as the eigenvalue converges (Paige 1980), so it need not be restored, which is
what ARPACK spends a third of its time on.
"""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, dot

_MOST_STEPS = 45  # each keeps a vector
_LEAST_RESIDUAL = 2e-13  # that can be reached, given the rounding in a hub's sum


def lanczos(csr: _core.Csr, start: Floats, residual: float) -> tuple[float, Floats] | None:
    """The eigenvalue and its vector; None unless the residual, relative to it, is confirmed."""
    residual = max(residual, _LEAST_RESIDUAL)
    basis = [start / dot(start, start) ** 0.5]
    projected, scratch, length = np.zeros((_MOST_STEPS + 1,) * 2), np.empty(csr.n), 0.0
    for k in range(_MOST_STEPS):
        image = _core.multiply(csr, basis[k])
        image -= np.multiply(basis[k - 1], length, out=scratch)
        projected[k, k] = dot(image, basis[k])
        image -= np.multiply(basis[k], projected[k, k], out=scratch)
        projected[k + 1, k] = length = dot(image, image) ** 0.5
        values, vectors = np.linalg.eigh(projected[: k + 1, : k + 1])
        if length * abs(vectors[-1, -1]) <= residual * values[-1]:
            break
        basis.append(np.multiply(image, 1 / length, out=image))
    else:
        return None
    x = np.zeros(csr.n)
    for vector, part in zip(basis, vectors[:, -1], strict=True):
        x += np.multiply(vector, part, out=scratch)
    x = abs(x)
    image = _core.multiply(csr, x)
    radius = float(np.sum(x * image) / np.sum(x * x))  # pairwise sums keep the last digits
    image -= radius * x
    allowed = 10 * residual * radius
    return (radius, x / x.max()) if dot(image, image) <= allowed**2 * dot(x, x) else None
