"""The costs of passes over the edges, of searches for shortest paths, of flows and of shocks.

Some kernels run many searches at once, each in a lane of its own. One such batch is a tile.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Ints, degrees, unweighted
from netsway.costs import units
from netsway.costs.units import FLOAT_BYTES, bytes_for, slowdown_on
from netsway.execution import Cost

SWEEP_LANES = 512
"""How many breadth-first searches run at once."""
BRANDES_LANES = 16
"""How many searches that count shortest paths run at once."""
SHOCK_LANES = 16
"""How many shocks are settled at once."""

# An estimate may probe the graph with random paths or searches, unless the job is too small.
_WORTH_COUNTING = 5e7  # steps, for random paths
_WORTH_PROBING = 1e7  # steps, for searches
_TILES_WORTH_PROBING = 2  # so many tiles of sweeps take as long as the probe itself

# What is assumed of a graph.
_USUAL_DEPTH = 6.0  # of a breadth-first search
_MOST_LEVELS = 16  # beyond which a bound on the edges within reach no longer grows
_TILE_SPREAD = 0.4  # the share of a search's levels at which a tile visits any one node
_MEETING = 5  # a search from both ends visits about so many times the root of the edges
_USUAL_ROUNDS = 20  # for DebtRank to settle
_TRIANGLE_BOUND_SLACK = 16  # how many times too high the bound in `triangles` usually is
_DEEPEST_IN_A_BYTE = 127  # hops

# Prices in steps, like those in `units`.
_SWEEP_NODE = 3 * units.NODE
_BRANDES_NODE = 4 * units.NODE
_SHOCK_NODE = 3 * units.NODE
_NEAR_EDGE = 1.5 * units.SCATTER  # in a short search that counts hops
_NEAR_EDGE_WITH_LENGTH = units.HEAP / 3
_TWO_STEP_WALK = 2 * units.SCATTER
_MERGED_EDGE = 8 * units.SCATTER  # in building a graph anew, with some nodes merged
_FLOW_SETUP = 10 * units.NODE  # for one pair of nodes

# Parts of a job that take as long as so many plain passes over the edges.
_SWEEP_SETUP_PASSES = 8  # making, filling and clearing the rows of a sweep
_TRIANGLE_SETUP_PASSES = 4

_BRANDES_SLOWDOWN_POWER = 1.8  # its three arrays of lanes leave the caches sooner than one would
_SHOCK_EDGES_PER_NODE = 2  # in a round of shocks, a node takes as long as so many edges
_SETTLING_BYTES_PER_NODE = 2 * FLOAT_BYTES * SHOCK_LANES + 20  # two rows of lanes, and some lists
_BYTES_PER_POTENTIAL = 10  # in a dense matrix, with the room to invert it


class _Extent(NamedTuple):
    """How many edges and nodes one search visits, and how many levels deep it goes."""

    edges: float
    nodes: float
    depth: float


def _search_extent(csr: _core.Csr, search_count: float) -> _Extent:
    """Probe the graph if so many searches repay it. Otherwise assume that each visits all of it."""
    edges = float(csr.m)
    depth = _USUAL_DEPTH
    if search_count * edges > _WORTH_PROBING:
        edges, depth = _core.probe_searches(csr)
    nodes = csr.n * edges / max(csr.m, 1)
    return _Extent(edges, nodes, max(depth, 1))


def edges_within(csr: _core.Csr, length: int) -> list[float]:
    """For 1, 2, ... hops, a bound on the edges that lie within so many, summed over all sources."""
    all_from_each_source = csr.n * float(csr.m)
    if length * csr.n * csr.m < _WORTH_COUNTING:
        further_levels = min(length - 1, _MOST_LEVELS)
        return [float(csr.m)] + [all_from_each_source] * further_levels
    # Each such edge is the last of some path from the source.
    paths_within = np.cumsum(_core.estimate_path_counts(csr, length)[1:])
    if len(paths_within) == 0:
        return [0.0]
    return [min(float(paths), all_from_each_source) for paths in paths_within]


def passes(csr: _core.Csr, count: float = 1, memory: float = 0, advice: str = Cost.advice) -> Cost:
    """The cost of `count` plain passes over the edges."""
    per_edge = units.SCAN * slowdown_on(csr, bytes_per_node=FLOAT_BYTES)
    per_pass = per_edge * csr.m + units.NODE * csr.n
    return Cost(count * per_pass, advice, memory)


def _sweep_edge(csr: _core.Csr) -> float:
    """The price of an edge in a sweep, which keeps a bit for each lane at each node."""
    bits_per_byte = 8
    return units.SWEEP_EDGE * slowdown_on(csr, bytes_per_node=SWEEP_LANES // bits_per_byte)


def sweeps(csr: _core.Csr, targets: int, advice: str) -> Cost:
    """The cost of breadth-first searches from so many targets, a tile at a time.

    The deeper they go, the less often the searches of a tile reach a node at the same level, and
    so the less work they share.
    """
    is_worth_probing = targets > _TILES_WORTH_PROBING * SWEEP_LANES
    search_count = targets if is_worth_probing else 0
    edges, nodes, depth = _search_extent(csr, search_count)
    per_visit = _sweep_edge(csr) * edges + _SWEEP_NODE * nodes  # to every node once
    tiles = math.ceil(targets / SWEEP_LANES)
    visits = tiles * min(_TILE_SPREAD * depth + 1, SWEEP_LANES, targets)
    setup = _SWEEP_SETUP_PASSES * passes(csr).work  # it matters where there is only one tile
    work = visits * per_visit + units.NODE * targets + setup
    return Cost(work, advice, bytes_for(csr, per_edge=12), scratch=bytes_for(csr, per_node=200))


def rings(csr: _core.Csr, targets: int, radius: int) -> Cost:
    """The cost of sweeps that stop at a radius. Without hubs they stay near their targets."""
    whole_sweeps = sweeps(csr, targets, "a smaller radius")
    tiles = math.ceil(targets / SWEEP_LANES)
    most_per_level = tiles * csr.m
    # At each level, the edges within reach lead to nodes whose own edges are then visited.
    levels = edges_within(csr, radius)[:radius]
    visited = sum(min(edges * csr.m / max(csr.n, 1), most_per_level) for edges in levels)
    work = _sweep_edge(csr) * visited + units.NODE * csr.n
    return replace(whole_sweeps, work=min(whole_sweeps.work, work))


def brandes(csr: _core.Csr, sources: int, advice: str) -> Cost:
    """The cost of counting the paths of fewest hops from so many sources, a tile at a time."""
    edges, nodes, depth = _search_extent(csr, sources)
    slowdown = slowdown_on(csr, bytes_per_node=FLOAT_BYTES * BRANDES_LANES)
    per_edge = units.BRANDES_EDGE * slowdown**_BRANDES_SLOWDOWN_POWER
    per_visit = per_edge * edges + _BRANDES_NODE * nodes  # to every node once
    visits = sources * min((_TILE_SPREAD * depth + 1) / BRANDES_LANES, 1)
    work = visits * per_visit + units.NODE * sources
    return Cost(work, advice, bytes_for(csr, per_edge=12), scratch=bytes_for(csr, per_node=500))


def dijkstra(csr: _core.Csr, sources: int, advice: str) -> Cost:
    """The cost of searches by length from so many sources, one at a time."""
    edges, nodes, _ = _search_extent(csr, sources)
    per_source = units.SCATTER * edges + units.HEAP * (nodes + 1)
    per_source *= slowdown_on(csr, bytes_per_node=32)
    memory = bytes_for(csr, per_edge=12)
    return Cost(sources * per_source, advice, memory, scratch=bytes_for(csr, per_node=100))


def random_paths(csr: _core.Csr, count: int, steps_each: float) -> Cost:
    """The cost of `count` shortest paths between random pairs, by the steps counted in a trial."""
    work = count * steps_each * units.SCAN * slowdown_on(csr, bytes_per_node=FLOAT_BYTES)
    memory = bytes_for(csr, per_edge=12)
    return Cost(work, "a larger tolerance", memory, scratch=bytes_for(csr, per_node=30))


def near_searches(csr: _core.Csr, budget: int, has_lengths: bool) -> Cost:
    """The cost of a search from each node that follows its own edges and up to `budget` more."""
    edges = csr.m + csr.n * min(budget, csr.m) / 2  # on average half of the budget is spent
    per_edge = _NEAR_EDGE_WITH_LENGTH if has_lengths else _NEAR_EDGE
    per_edge *= slowdown_on(csr, bytes_per_node=16)
    return Cost(edges * per_edge, scratch=bytes_for(csr, per_node=8))


def two_steps(csr: _core.Csr, advice: str, starts: Ints | None = None) -> Cost:
    """The cost of following every walk of two edges, from `starts` or else from all nodes."""
    walks_by_start = _core.multiply(unweighted(csr), degrees(csr))
    if starts is not None:
        walks_by_start = walks_by_start[starts]
    per_walk = _TWO_STEP_WALK * slowdown_on(csr, bytes_per_node=FLOAT_BYTES)
    work = per_walk * float(walks_by_start.sum()) + units.NODE * csr.n
    return Cost(work, advice, scratch=bytes_for(csr, per_node=16))


def triangles(csr: _core.Csr) -> Cost:
    """The cost of listing all triangles.

    Each edge meets the edges that lead from its busier end to still busier nodes. A node has no
    more of those than its degree, nor than about the root of the number of all edges.
    """
    degree = degrees(csr)
    meetings = float(degree @ np.minimum(degree, math.sqrt(csr.m))) / _TRIANGLE_BOUND_SLACK
    work = units.SCATTER * meetings + passes(csr, _TRIANGLE_SETUP_PASSES).work
    return Cost(work, memory=bytes_for(csr, per_edge=6), scratch=bytes_for(csr, per_node=1))


def contraction(csr: _core.Csr, sizes: Ints, matrix_bytes: float, advice: str) -> Cost:
    """The cost of the distances after each node's merger, in components of these `sizes`.

    A component uses one matrix of distances, a byte each, if that fits in `matrix_bytes`. In any
    other, each merged graph is built and searched anew.
    """
    edges, _, depth = _search_extent(csr, float(csr.n) ** 2)
    pairs = sizes**2.0
    has_matrix = (pairs <= matrix_bytes) & (depth < _DEEPEST_IN_A_BYTE)
    matrix_work = units.BYTE_PAIR * float((sizes[has_matrix] ** 3.0).sum()) / 2
    searched_share = float(pairs[~has_matrix].sum()) / max(float(pairs.sum()), 1)
    per_search = sweeps(csr, csr.n, advice).work + _MERGED_EDGE * edges
    work = matrix_work + csr.n * (searched_share * per_search + units.PYTHON_CALL)

    memory = min(matrix_bytes, float(pairs[has_matrix].sum()))
    scratch = bytes_for(csr, per_edge=80) * searched_share + bytes_for(csr, per_node=200)
    return Cost(work, advice, memory, scratch)


def flows(csr: _core.Csr, directed: bool, advice: str) -> Cost:
    """The cost of the maximum flow of each pair, with and without each node that carries it.

    A pair has about as many paths as a node has edges. It takes a search for each of those, and
    one for each node on it.
    """
    edges, depth = _core.probe_searches(csr)
    paths_per_pair = max(1.0, csr.m / max(csr.n, 1))
    searches_per_pair = paths_per_pair * (depth + 1)
    edges_per_search = min(edges, _MEETING * math.sqrt(edges))
    per_pair = _FLOW_SETUP + units.SCAN * searches_per_pair * edges_per_search
    work = csr.n**2 * per_pair
    if not directed:
        work /= 2
    return Cost(work, advice, bytes_for(csr, per_edge=80), scratch=bytes_for(csr, per_edge=16))


def currents(csr: _core.Csr, component: Ints, advice: str) -> Cost:
    """The cost of inverting each component's matrix, and sorting its potentials for each edge."""
    sizes = np.bincount(component)
    products = (sizes**3.0).sum()
    sorted_items = degrees(csr) @ sizes[component].astype(float)
    work = units.MATRIX_PRODUCT * products + units.SORT * sorted_items
    largest = float(sizes.max(initial=0))
    return Cost(float(work), advice, memory=_BYTES_PER_POTENTIAL * largest**2)


def settled_losses(impacts: _core.Csr, scenarios: int, advice: str) -> Cost:
    """The cost of passing on losses round after round until they settle, a tile at a time."""
    edges, nodes, _ = _search_extent(impacts, scenarios * _USUAL_ROUNDS)
    reached_by_one = edges + _SHOCK_EDGES_PER_NODE * nodes
    whole_graph = impacts.m + _SHOCK_EDGES_PER_NODE * impacts.n
    reached_by_tile = min(SHOCK_LANES * reached_by_one, whole_graph)
    lane_bytes = FLOAT_BYTES * SHOCK_LANES
    per_round = units.SHOCK_EDGE * slowdown_on(impacts, bytes_per_node=lane_bytes) * reached_by_tile
    tiles = math.ceil(scenarios / SHOCK_LANES)
    work = tiles * (_USUAL_ROUNDS * per_round + units.VOTER)

    scratch = bytes_for(impacts, per_node=_SETTLING_BYTES_PER_NODE)
    return Cost(work, advice, bytes_for(impacts, per_edge=36), scratch)


def passed_losses(impacts: _core.Csr, scenarios: int, advice: str) -> Cost:
    """The cost of shocks in which each node passes on its loss only once."""
    edges, nodes, _ = _search_extent(impacts, scenarios)
    per_scenario = units.SCATTER * edges + _SHOCK_NODE * (nodes + 1)
    per_scenario *= slowdown_on(impacts, bytes_per_node=30)
    memory = bytes_for(impacts, per_edge=12)
    return Cost(scenarios * per_scenario, advice, memory, scratch=bytes_for(impacts, per_node=60))
