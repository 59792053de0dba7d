"""Where to draw the nodes, and which edges to draw.

The layout is the sparse stress model of Ortmann, Klimenta and Brandes (2016). Each node is kept at
its distance in hops from its neighbours and from a few chosen nodes, the pivots. NetworkX's layouts
compare all pairs of nodes, which is too slow for 4,000 of them.

Inside this module a point is the complex number x + iy, so that `abs` gives a distance and a
multiplication turns the picture.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from netsway import _core
from netsway.base.arrays import Floats, Ints, sums_by, tails

Points: TypeAlias = NDArray[np.complex128]

NEAR_ZERO = 1e-9
"""Keeps a divisor above 0 where two points coincide."""

_DENSE_EDGES_PER_NODE = 6

_MOST_NODES_FOR_ALL_PAIRS = 400  # up to this many, every node is a pivot
_PIVOT_COUNT = 60
_ROUNDS_WITH_ALL_PAIRS = 150
_ROUNDS_WITH_PIVOTS = 40
_JITTER = 0.2  # in hops; it parts nodes that have the same distances to all pivots
_EDGE_LENGTH = 0.5  # in hops
_PULL_OF_EDGES = 3.0  # of all a node's edges together; a pivot that is one hop away pulls with 1

_MOST_PUSHES = 80
_PUSH_SHARE = 0.4  # of their overlap, by which each of two discs moves in one push
_INVISIBLE_OVERLAP = 0.5  # in points or pixels


def backbone(csr: _core.Csr) -> Ints:
    """The indices of the edges that are worth drawing.

    In a dense weighted graph, such as world trade, a picture of all edges would be a solid blot.
    There only each node's two heaviest edges in and its heaviest edge out are kept.
    """
    if csr.m <= _DENSE_EDGES_PER_NODE * csr.n or csr.uniform():
        return np.arange(csr.m)
    return heaviest_edges(csr, into=2, out=1)


def heaviest_edges(csr: _core.Csr, into: int, out: int) -> Ints:
    """The indices of each node's `into` heaviest edges in, and of its `out` heaviest edges out."""

    def heaviest_at(ends: Ints, count: int) -> Ints:
        by_end_then_weight = np.lexsort((-csr.weights, ends))
        places = places_in_runs(ends[by_end_then_weight])
        return by_end_then_weight[places < count]

    return np.union1d(heaviest_at(csr.heads, into), heaviest_at(tails(csr), out))


def places_in_runs(keys: Ints) -> Ints:
    """For sorted keys, how many equal keys come before each: [0, 1, 0, 1, 2] for 4, 4, 7, 7, 7."""
    run_starts = np.searchsorted(keys, keys)
    return np.arange(len(keys)) - run_starts


def push_apart(centres: Floats, radii: Floats, size: Floats) -> Floats:
    """Move discs until they do not overlap, within a box of this size. Returns the new centres."""
    points = _as_complex(centres)
    width, height = size
    off_diagonal = 1 - np.eye(len(radii))
    least_distances = (radii[:, None] + radii) * off_diagonal
    for _ in range(_MOST_PUSHES):
        offsets = points[:, None] - points
        distances = abs(offsets)
        overlaps = np.maximum(least_distances - distances, 0)
        if overlaps.max(initial=0) < _INVISIBLE_OVERLAP:
            break
        pushes = overlaps * offsets / (distances + NEAR_ZERO)
        points = points + _PUSH_SHARE * pushes.sum(axis=1)
        x = np.clip(points.real, radii, width - radii)
        y = np.clip(points.imag, radii, height - radii)
        points = x + 1j * y
    return _as_rows(points)


def positions(n: int, sources: Ints, targets: Ints) -> Floats:
    """A row (x, y) for each of `n` nodes, given the ends of the edges. It is always the same."""
    if n < 3:
        return np.eye(n, 2)
    random = np.random.default_rng(0)
    pivots = np.arange(n)
    if n > _MOST_NODES_FOR_ALL_PAIRS:
        pivots = random.choice(n, _PIVOT_COUNT, replace=False)
    hops = _hops_to_pivots(n, sources, targets, pivots)

    jitter = _as_complex(random.normal(0, _JITTER, (n, 2)))
    points = _first_guess(hops) + jitter
    points = _reduce_stress(points, pivots, hops, sources, targets)
    _centre_and_level(points)
    return _as_rows(points)


def _as_complex(rows: Floats) -> Points:
    points: Points = rows @ np.array([1, 1j])
    return points


def _as_rows(points: Points) -> Floats:
    return np.column_stack((points.real, points.imag))


def _hops_to_pivots(n: int, sources: Ints, targets: Ints, pivots: Ints) -> Floats:
    """The distance of each node (a row) from each pivot (a column), ignoring directions."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    ends = (sources.astype(np.int32), targets.astype(np.int32))
    links = csr_array((np.ones(len(sources)), ends), shape=(n, n))
    hops: Floats = dijkstra(links, directed=False, indices=pivots, unweighted=True).T
    # Nodes that no path joins count as fairly far apart, which keeps small components in view.
    upper_quartile = np.percentile(hops[np.isfinite(hops)], 75)
    hops[np.isinf(hops)] = upper_quartile + 1
    return hops


def _first_guess(hops: Floats) -> Points:
    """Points by classical multidimensional scaling, stretched to the size of the distances."""
    squares = hops**2
    centred = squares - squares.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    vectors, singular_values, _ = np.linalg.svd(centred, full_matrices=False)
    points = _as_complex(vectors[:, :2] * np.sqrt(singular_values[:2]))
    stretch = hops.mean() / (2 * points.std() + NEAR_ZERO)
    return points * float(stretch)


def _reduce_stress(
    points: Points, pivots: Ints, hops: Floats, sources: Ints, targets: Ints
) -> Points:
    """Move each node, round after round, to the weighted mean of where the others want it.

    A pivot or a neighbour wants the node in its present direction, but at the right distance.
    """
    n = len(points)
    rounds = _ROUNDS_WITH_PIVOTS
    pull_of_edges = _PULL_OF_EDGES
    if len(pivots) == n:
        rounds = _ROUNDS_WITH_ALL_PAIRS
        pull_of_edges = 0.0  # since the neighbours already pull as pivots

    # Each edge pulls at both of its ends.
    ends = np.concatenate((sources, targets))
    neighbours = np.concatenate((targets, sources))
    degrees = np.bincount(ends)
    edge_pulls = pull_of_edges / degrees[ends]
    # A pivot pulls with the inverse square of its distance, but does not pull itself.
    pivot_pulls = np.where(hops > 0, 1 / np.maximum(hops, 1) ** 2, 0)
    total_pulls = pivot_pulls.sum(axis=1) + sums_by(ends, edge_pulls, n)

    for _ in range(rounds):
        by_pivot = pivot_pulls * _at_distance(points[:, None], points[pivots], hops)
        by_edge = edge_pulls * _at_distance(points[ends], points[neighbours], _EDGE_LENGTH)
        edges_x = sums_by(ends, by_edge.real, n)
        edges_y = sums_by(ends, by_edge.imag, n)
        points = (by_pivot.sum(axis=1) + edges_x + 1j * edges_y) / total_pulls
    return points


def _at_distance(points: Points, anchors: Points, distances: Floats | float) -> Points:
    """Where the points would be if they kept their directions from the anchors, but this far."""
    offsets = points - anchors
    moved: Points = anchors + distances * offsets / (abs(offsets) + NEAR_ZERO)
    return moved


def _centre_and_level(points: Points) -> None:
    """Shift and turn the points, in place, so that their longest extent is horizontal."""
    points -= points.mean()
    # Squaring doubles a point's angle, so points at opposite ends of the long axis add up.
    doubled_tilt = np.angle((points**2).sum())
    points *= np.exp(-0.5j * doubled_tilt)
