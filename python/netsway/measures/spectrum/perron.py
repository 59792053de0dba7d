"""The largest eigenvalue and its vector for one strongly connected graph, with their checks.

Where the two largest eigenvalues nearly tie, any blend of their vectors has a tiny residual, and
a solver returns whichever it drifts to. So the vector is computed from two starts. If they differ,
the nodes that must have equal entries are merged, which removes the second eigenvalue where it
comes from a symmetry, as in a barbell. What difference is left is reported.
"""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, as_scipy, dot
from netsway.measures.spectrum.bracket import bracketed_pair
from netsway.measures.spectrum.eigenpair import CheckedEigenpair, Eigenpair
from netsway.measures.spectrum.lanczos import lanczos
from netsway.measures.spectrum.symmetry import find_kinds, graph_of_kinds

RELIABLE = 1e-7
"""An error in the vector, relative to its largest entry, that is not worth a warning."""

_SMALL = 400  # nodes; up to here ARPACK is not worth starting
_LARGE = 20_000  # nodes; from here on plain Lanczos steps are tried first
# ARPACK crawls on thin graphs, such as roads. They factorise cheaply, so it gives up on them early.
_THIN = 4.5  # edges to a node
_THIN_RESTARTS = 30
_RESTARTS = 1500
_BASIS = 14  # vectors; on a million nodes, more cost more to keep orthogonal than they save
_RESIDUAL = 1e-14
# Enough for a second opinion, and for a symmetric graph's radius, whose error is its square.
_ROUGH_RESIDUAL = 1e-9
_RADIUS_ERROR = 1e-10  # the most that is accepted, relative to the radius


def radius_of(csr: _core.Csr) -> float:
    """The largest eigenvalue of a graph that is strongly connected or symmetric."""
    if csr.symmetric() and csr.n <= _SMALL:
        eigenvalues = np.linalg.eigvalsh(as_scipy(csr).toarray())
        return float(eigenvalues[-1])
    return _find_pair(csr, np.ones(csr.n), _RESIDUAL).radius


def symmetric_radius(csr: _core.Csr) -> float | None:
    """The largest eigenvalue of a symmetric graph, connected or not, by the quick method.

    None if the graph is too small for that method, or the method fails.
    """
    if csr.n <= _SMALL:
        return None
    pair = _krylov_pair(csr, np.ones(csr.n), _ROUGH_RESIDUAL)
    if pair is None:
        return None
    return pair.radius


def checked_pair(csr: _core.Csr) -> CheckedEigenpair:
    """Find the eigenpair from two starts, and again with like nodes merged if those differ."""
    pair = _pair_from_two_starts(csr)
    if pair.error <= RELIABLE:
        return pair
    kinds = find_kinds(csr)
    if kinds is None or kinds.max() + 1 == csr.n:  # no nodes can be merged
        return pair
    merged = _pair_from_two_starts(graph_of_kinds(csr, kinds))
    return CheckedEigenpair(merged.radius, merged.vector[kinds], merged.error)


def _pair_from_two_starts(csr: _core.Csr) -> CheckedEigenpair:
    """The eigenpair from an even start. Its error is how far that from an uneven start differs."""
    radius, vector = _find_pair(csr, np.ones(csr.n), _RESIDUAL)
    uneven_start = 1.5 + np.cos(np.arange(csr.n) ** 2.0)  # positive, and as if drawn at random
    for residual in (_ROUGH_RESIDUAL, _RESIDUAL):  # a rough second opinion is cheaper
        second = _find_pair(csr, uneven_start, residual, known_radius=radius)
        error = float(abs(second.vector - vector).max())
        if error <= RELIABLE:
            break
    return CheckedEigenpair(radius, vector, error)


def _find_pair(
    csr: _core.Csr, start: Floats, residual: float, known_radius: float | None = None
) -> Eigenpair:
    """Use the quick method if its answer can be trusted, and otherwise the one with proofs."""
    if csr.n > _SMALL:
        pair = _krylov_pair(csr, start, residual)
        if pair is not None and _is_trustworthy(csr, pair, known_radius):
            return pair
    return bracketed_pair(csr, start)


def _krylov_pair(csr: _core.Csr, start: Floats, residual: float) -> Eigenpair | None:
    """The quick method: plain Lanczos steps where they suit, or else ARPACK. None if it fails."""
    if csr.n >= _LARGE and csr.symmetric():
        pair = lanczos(csr, start, residual)
        if pair is not None:
            return pair
    return _arpack_pair(csr, start, residual)


def _arpack_pair(csr: _core.Csr, start: Floats, residual: float) -> Eigenpair | None:
    from scipy.sparse import linalg

    def multiply(vector: Floats) -> Floats:
        return _core.multiply(csr, vector)

    operator = linalg.LinearOperator((csr.n, csr.n), multiply, dtype=float)
    if csr.symmetric():
        solver = linalg.eigsh
        which = "LA"  # the largest, with its sign
    else:
        solver = linalg.eigs
        which = "LR"  # that with the largest real part
    is_thin = csr.m < _THIN * csr.n
    restarts = _THIN_RESTARTS if is_thin else _RESTARTS
    try:
        eigenvalues, eigenvectors = solver(
            operator, k=1, which=which, v0=start, ncv=_BASIS, maxiter=restarts, tol=residual
        )
    except linalg.ArpackError:
        return None
    vector = abs(eigenvectors[:, 0])
    return Eigenpair(float(eigenvalues[0].real), vector / vector.max())


def _is_trustworthy(csr: _core.Csr, pair: Eigenpair, known_radius: float | None) -> bool:
    """Whether the pair's small residual means that its eigenvalue is accurate.

    An eigenvalue may be off by its residual over the cosine between its left and right vectors. In
    a symmetric graph that cosine is 1, but in a directed one it can be tiny.
    """
    if csr.symmetric():
        return True
    radius, right = pair
    if known_radius is not None:
        return abs(radius - known_radius) <= RELIABLE * known_radius

    left_pair = _krylov_pair(csr.reversed(), np.ones(csr.n), _ROUGH_RESIDUAL)
    if left_pair is None or abs(left_pair.radius - radius) > RELIABLE * radius:
        return False
    left = left_pair.vector
    miss = _core.multiply(csr, right) - radius * right
    # The error is |miss| |left| / (right . left). The divisor may be 0, so it changes sides.
    lengths = (dot(miss, miss) * dot(left, left)) ** 0.5
    return bool(lengths <= _RADIUS_ERROR * radius * dot(right, left))
