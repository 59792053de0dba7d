"""Influence spreading and divisions."""

import math

import numpy as np

from netsway import _core
from netsway.costs import units
from netsway.costs.searches import edges_within
from netsway.execution import Cost

LANES = 32
"""Targets that walks serve at once."""

_MOST_FOR_FULL_VECTORS = 256  # nodes; as in cpp/spreading/simple_paths.cpp
_WORTH_PROBING = 1e12
_PUSH = 8  # an edge pushed from a small frontier, against one pulled
_MOVES_PER_NODE = 1.5  # in a climb, with the additions that set it up


def walks(links: _core.Csr, length: int, targets: int, repeats: int, advice: str) -> Cost:
    n, m = links.n, links.m
    edge = units.WALK_EDGE * units.slowdown(8 * LANES * n)
    level = edge * (m + 4 * n) + 5 * units.NODE
    if level * length * targets * repeats > _WORTH_PROBING:  # few nodes may be within reach
        level = min(level, _PUSH * edge * LANES * (1 + edges_within(links, length)[-1] / n))
    work = math.ceil(targets / LANES) * (length + 1) * level * repeats
    return Cost(work, advice, memory=80 * m, scratch=16 * (LANES + 2) * n)


def simple_paths(links: _core.Csr, length: int, sources: int, advice: str) -> Cost:
    n, counts = links.n, _core.estimate_path_counts(links, length)
    sparse = n > _MOST_FOR_FULL_VECTORS
    each = 2 * units.NODE + (0 if sparse else units.VECTOR_CELL * n)
    work = float(counts[:length].sum()) * each
    if sparse:  # each target is carried up through the levels above it
        reached = np.minimum(np.cumsum(counts[::-1])[::-1], counts * n)
        work += units.SCATTER * float(reached.sum())
    scratch = 14 * n * min(length, 2 * len(counts))
    return Cost(work * sources / max(n, 1), advice, memory=40 * links.m, scratch=scratch)


def climbs(n: int, count: int, memory: float = 0) -> Cost:
    """Each move of a climb updates a vector of n."""
    each = _MOVES_PER_NODE * n * n * units.VECTOR_CELL + 5 * units.NODE * n
    return Cost(count * each, "fewer restarts", memory)


def small_climbs(n: int, starts: int) -> Cost:
    """From starts of a few hundred nodes at most, which about as many moves undo."""
    rows_read = 200
    return Cost(starts * rows_read * n * units.SCAN, "fewer restarts", scratch=32 * n)
