"""The costs of influence spreading, and of the search for divisions.

That search climbs: it moves one node after another to the other side, while the score improves.
"""

import math

import numpy as np

from netsway import _core
from netsway.costs import units
from netsway.costs.searches import edges_within
from netsway.costs.units import FLOAT_BYTES, bytes_for, slowdown_on
from netsway.execution import Cost

LANES = 32
"""How many targets the kernel of walks serves at once."""

_MOST_FOR_FULL_VECTORS = 256  # nodes; as in cpp/spreading/simple_paths.cpp
_WORTH_PROBING = 1e12  # steps; a smaller job is taken to reach the whole graph
_EDGES_PER_NODE = 4  # at one level of the walks, a node takes as long as so many edges
_PUSH = 8  # an edge pushed from a small frontier takes as long as so many that are pulled
_MOVES_PER_NODE = 1.5  # in a climb, with the additions that set it up
_SMALL_CLIMB_MOVES = 200

# Prices in steps, like those in `units`.
_LEVEL_SETUP = 5 * units.NODE
_LISTED_PATH = 2 * units.NODE
_CLIMB_NODE = 5 * units.NODE

_WALK_BYTES_PER_NODE = 2 * FLOAT_BYTES * LANES + 32  # two levels of lanes, and some lists
_BYTES_PER_TARGET_AND_LEVEL = 14  # in the search of simple paths
_SMALL_CLIMB_BYTES_PER_NODE = 32


def walks(links: _core.Csr, length: int, targets: int, repeats: int, advice: str) -> Cost:
    """The cost of spreading along walks to so many targets, and of doing so `repeats` times."""
    per_edge = units.WALK_EDGE * slowdown_on(links, bytes_per_node=FLOAT_BYTES * LANES)
    per_level = per_edge * (links.m + _EDGES_PER_NODE * links.n) + _LEVEL_SETUP
    if per_level * length * targets * repeats > _WORTH_PROBING:  # few edges may be within reach
        edges_per_target = 1 + edges_within(links, length)[-1] / links.n
        per_level = min(per_level, _PUSH * per_edge * LANES * edges_per_target)
    batches = math.ceil(targets / LANES)
    work = batches * (length + 1) * per_level * repeats

    scratch = bytes_for(links, per_node=_WALK_BYTES_PER_NODE)
    return Cost(work, advice, bytes_for(links, per_edge=80), scratch)


def simple_paths(links: _core.Csr, length: int, sources: int, advice: str) -> Cost:
    """The cost of spreading along simple paths from so many sources.

    Each path that the kernel lists has a vector over the targets. On a small graph that vector is
    full. On a large one it holds only the targets that the path's continuations reach.
    """
    n = links.n
    path_counts = _core.estimate_path_counts(links, length)
    listed_paths = float(path_counts[:length].sum())
    if n <= _MOST_FOR_FULL_VECTORS:
        work_of_all_sources = listed_paths * (_LISTED_PATH + units.VECTOR_CELL * n)
    else:
        at_least_as_long = np.cumsum(path_counts[::-1])[::-1]
        entries_by_length = np.minimum(at_least_as_long, path_counts * n)
        entries = float(entries_by_length.sum())
        work_of_all_sources = listed_paths * _LISTED_PATH + units.SCATTER * entries
    work = work_of_all_sources * sources / max(n, 1)

    levels = min(length, 2 * len(path_counts))  # the probe may have missed the longest paths
    scratch = _BYTES_PER_TARGET_AND_LEVEL * n * levels
    return Cost(work, advice, bytes_for(links, per_edge=40), scratch)


def climbs(n: int, count: int, memory: float = 0) -> Cost:
    """The cost of `count` climbs among `n` nodes. Each move updates a vector of n gains."""
    per_climb = _MOVES_PER_NODE * n * n * units.VECTOR_CELL + _CLIMB_NODE * n
    return Cost(count * per_climb, "fewer restarts", memory)


def small_climbs(n: int, starts: int) -> Cost:
    """The cost of climbs from sides of a few hundred nodes at most, which take as few moves."""
    work = starts * _SMALL_CLIMB_MOVES * n * units.SCAN
    return Cost(work, "fewer restarts", scratch=_SMALL_CLIMB_BYTES_PER_NODE * n)
