"""Where to draw the nodes.

Sparse stress (Ortmann, Klimenta and Brandes 2016): keep each node at its distance from its
neighbours and from a few pivots. NetworkX's layouts compare all pairs, which is too slow at 4,000.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from netsway import _core
from netsway.base.arrays import Floats, Ints, sums_by, tails

Points: TypeAlias = NDArray[np.complex128]

_AXES = np.array([1, 1j])
_ALL_PAIRS = 400  # nodes
_PIVOTS = 60
_DENSE = 6  # edges to a node
_MOST_PUSHES = 80


def backbone(csr: _core.Csr) -> Ints:
    """The edges worth drawing.

    Of a dense weighted graph, each node's two heaviest in-edges and its heaviest out-edge.
    """
    if csr.m <= _DENSE * csr.n or csr.uniform():
        return np.arange(csr.m)
    return heaviest_edges(csr, 2, 1)


def heaviest_edges(csr: _core.Csr, into: int, out: int) -> Ints:
    """So many into each node, and so many out of it."""

    def heaviest(ends: Ints, count: int) -> Ints:
        order = np.lexsort((-csr.weights, ends))
        return order[np.arange(csr.m) - np.searchsorted(ends[order], ends[order]) < count]

    return np.union1d(heaviest(csr.heads, into), heaviest(tails(csr), out))


def separated(points: Floats, radii: Floats, size: Floats) -> Floats:
    """Discs pushed apart until they do not touch, within a box of that size."""
    z, least = points @ _AXES, (radii[:, None] + radii) * (1 - np.eye(len(radii)))
    for _ in range(_MOST_PUSHES):
        apart = z[:, None] - z
        overlap = np.maximum(least - abs(apart), 0)
        if overlap.max(initial=0) < 0.5:
            break
        z = z + 0.4 * (overlap * apart / (abs(apart) + 1e-9)).sum(axis=1)
        z = np.clip(z.real, radii, size[0] - radii) + 1j * np.clip(z.imag, radii, size[1] - radii)
    return np.column_stack((z.real, z.imag))


def positions(n: int, u: Ints, v: Ints) -> Floats:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    if n < 3:
        return np.eye(n, 2)
    links = csr_array((np.ones(len(u)), (u.astype(np.int32), v.astype(np.int32))), shape=(n, n))
    random = np.random.default_rng(0)
    pivots = np.arange(n) if n <= _ALL_PAIRS else random.choice(n, _PIVOTS, replace=False)
    hops = dijkstra(links, directed=False, indices=pivots, unweighted=True).T
    hops[np.isinf(hops)] = np.percentile(hops[np.isfinite(hops)], 75) + 1  # keeps strays in view

    z = _first_guess(hops) + random.normal(0, 0.2, (n, 2)) @ _AXES
    z = _relaxed(z, pivots, hops, np.concatenate((u, v)), np.concatenate((v, u)))
    z -= z.mean()
    z *= np.exp(-0.5j * np.angle((z**2).sum()))  # the long way across
    return np.column_stack((z.real, z.imag))


def _first_guess(hops: Floats) -> Points:
    """Classical scaling of the distances to the pivots."""
    squares = hops**2 - (hops**2).mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    left, sizes, _ = np.linalg.svd(squares, full_matrices=False)
    z: Points = (left[:, :2] * np.sqrt(sizes[:2])) @ _AXES
    return z * float(hops.mean() / (2 * z.std() + 1e-9))


def _relaxed(z: Points, pivots: Ints, hops: Floats, tail: Ints, head: Ints) -> Points:
    n, all_pairs = len(z), len(pivots) == len(z)
    pull = (hops > 0) / np.maximum(hops, 1) ** 2
    edge_pull = (0.0 if all_pairs else 3.0) / np.bincount(tail)[tail]
    total = pull.sum(axis=1) + sums_by(tail, edge_pull, n)
    for _ in range(150 if all_pairs else 40):
        away, along = z[:, None] - z[pivots], z[tail] - z[head]
        wanted = (pull * (z[pivots] + hops * away / (abs(away) + 1e-9))).sum(axis=1)
        near = edge_pull * (z[head] + 0.5 * along / (abs(along) + 1e-9))
        z = (wanted + sums_by(tail, near.real, n) + 1j * sums_by(tail, near.imag, n)) / total
    return z
