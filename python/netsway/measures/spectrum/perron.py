"""The largest eigenvalue and its vector for one strongly connected graph, with their checks.

Where the two largest eigenvalues nearly tie, any blend of their vectors has a tiny residual, and
a solver returns whichever it drifts to. So the vector is computed from two starts. If they differ,
the nodes that must have equal entries are merged, which removes the twin of a symmetric graph such
as a barbell. What difference is left is reported.
"""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, as_scipy, dot, tails
from netsway.measures.spectrum.bracket import perron_pair
from netsway.measures.spectrum.lanczos import lanczos

RELIABLE = 1e-7
"""An error in the vector, relative to its largest entry, that is not worth a warning."""

_SMALL, _LARGE = 400, 20_000  # nodes
_THIN = 4.5  # edges to a node: ARPACK crawls on such graphs, which are those that factorise cheaply
_THIN_RESTARTS, _RESTARTS = 30, 1500
_BASIS = 14  # vectors; on a million nodes, more cost more to keep orthogonal than they save
_RESIDUAL = 1e-14
_ROUGH_RESIDUAL = 1e-9  # for a second opinion, and for a symmetric eigenvalue, which squares it
_ROOT_ERROR = 1e-10
_MERGING_WORK = 1e8  # edges visited, in all rounds


def radius_of(csr: _core.Csr) -> float:
    """A symmetric graph need not be connected."""
    if csr.symmetric() and csr.n <= _SMALL:
        return float(np.linalg.eigvalsh(as_scipy(csr).toarray())[-1])
    return _pair(csr, np.ones(csr.n), _RESIDUAL)[0]


def symmetric_radius(csr: _core.Csr) -> float | None:
    """Of any large symmetric graph, connected or not; None if the quick method fails."""
    found = _arnoldi(csr, np.ones(csr.n), _ROUGH_RESIDUAL) if csr.n > _SMALL else None
    return found and found[0]


def checked_pair(csr: _core.Csr, *, may_merge: bool = True) -> tuple[float, Floats, float]:
    """The eigenvalue, its vector with a largest entry of 1, and the estimated error of that."""
    radius, x = _pair(csr, np.ones(csr.n), _RESIDUAL)
    uneven = 1.5 + np.cos(np.arange(csr.n) ** 2.0)
    for residual in (_ROUGH_RESIDUAL, _RESIDUAL):
        error = float(abs(_pair(csr, uneven, residual, radius)[1] - x).max())
        if error <= RELIABLE:
            return radius, x, error
    kinds = _kinds(csr) if may_merge else None
    if kinds is None or kinds.max() + 1 == csr.n:
        return radius, x, error
    radius, x, error = _merged_pair(csr, kinds)
    return radius, x[kinds], error


def _pair(
    csr: _core.Csr, start: Floats, residual: float, known: float | None = None
) -> tuple[float, Floats]:
    found = _arnoldi(csr, start, residual) if csr.n > _SMALL else None
    if found and (csr.symmetric() or _is_well_conditioned(csr, *found, known)):
        return found
    return perron_pair(csr, start)


def _arnoldi(csr: _core.Csr, start: Floats, residual: float) -> tuple[float, Floats] | None:
    if csr.n >= _LARGE and csr.symmetric() and (found := lanczos(csr, start, residual)):
        return found
    from scipy.sparse import linalg

    operator = linalg.LinearOperator((csr.n,) * 2, lambda x: _core.multiply(csr, x), dtype=float)
    solver, largest = (linalg.eigsh, "LA") if csr.symmetric() else (linalg.eigs, "LR")
    restarts = _THIN_RESTARTS if csr.m < _THIN * csr.n else _RESTARTS
    try:
        values, vectors = solver(
            operator, 1, which=largest, v0=start, ncv=_BASIS, maxiter=restarts, tol=residual
        )
    except linalg.ArpackError:
        return None
    x = abs(vectors[:, 0])
    return float(values[0].real), x / x.max()


def _is_well_conditioned(csr: _core.Csr, radius: float, x: Floats, known: float | None) -> bool:
    """An eigenvalue is off by its residual over the cosine of its left and right vectors."""
    if known is not None:
        return abs(radius - known) <= RELIABLE * known
    left = _arnoldi(csr.reversed(), np.ones(csr.n), _ROUGH_RESIDUAL)
    if left is None or abs(left[0] - radius) > RELIABLE * radius:
        return False
    y, residual = left[1], _core.multiply(csr, x) - radius * x
    return bool((dot(residual, residual) * dot(y, y)) ** 0.5 <= _ROOT_ERROR * radius * dot(x, y))


def _kinds(csr: _core.Csr) -> Ints | None:
    """The fewest kinds such that nodes of a kind have the same edges into each kind.

    Each round splits the kinds by a hash of their edges. None if that takes too many rounds.
    """

    def mixed(x: Ints) -> Ints:  # the finaliser of SplitMix64
        x = (x ^ (x >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
        x = (x ^ (x >> 27)) * np.uint64(0x94D049BB133111EB)
        return x ^ (x >> 31)

    kinds, weights = np.zeros(csr.n, np.uint64), mixed(csr.weights.view(np.uint64))
    for _ in range(int(_MERGING_WORK / csr.m) + 2):
        hashes = np.add.reduceat(mixed(weights + kinds[csr.heads]), csr.offsets[:-1])
        finer = np.unique(hashes + mixed(kinds), return_inverse=True)[1]
        if finer.max() == kinds.max():
            return finer
        kinds = finer.astype(np.uint64)
    return None


def _merged_pair(csr: _core.Csr, kinds: Ints) -> tuple[float, Floats, float]:
    """On the graph of kinds, whose edges are those of one node of each."""
    count, rows = int(kinds.max()) + 1, tails(csr)
    stands_for_kind = np.zeros(csr.n, bool)
    stands_for_kind[np.unique(kinds, return_index=True)[1]] = True
    own = stands_for_kind[rows]
    ends = [kinds[rows[own]], kinds[csr.heads[own]]]
    # A graph has no loops. So each kind gets a double, with the same edges, to take its loop.
    looped = np.unique(ends[0][ends[0] == ends[1]])
    double = np.zeros(count, np.int64)
    double[looped] = count + np.arange(len(looped))
    copied = np.flatnonzero(double[ends[0]])
    weights = csr.weights[own]
    merged = _core.from_edges(
        count + len(looped),
        np.append(ends[0], double[ends[0][copied]]),
        np.append(np.where(ends[0] == ends[1], double[ends[1]], ends[1]), ends[1][copied]),
        np.append(weights, weights[copied]),
        _core.Combine.sum,
    )
    return checked_pair(merged, may_merge=False)
