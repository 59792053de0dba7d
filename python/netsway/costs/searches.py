"""Passes, searches and flows."""

import math
from dataclasses import replace

import numpy as np

from netsway import _core
from netsway.base.arrays import Ints, degrees, unweighted
from netsway.costs import units
from netsway.execution import Cost

SWEEP_LANES, BRANDES_LANES, SHOCK_LANES = 512, 16, 16

_WORTH_COUNTING = 5e7  # steps; a smaller job is not worth the random probes
_WORTH_PROBING = 1e7
_USUAL_SWEEPS = 20  # for DebtRank to settle
_PROBE_SWEEPS = 2  # that take as long as the probe of their cost would
_SETUP_PASSES = 8  # that take as long as making, filling and clearing the rows of a sweep
_USUAL_DEPTH = 6.0
_MOST_LEVELS = 16  # beyond which a bound on the edges within reach no longer grows
_SPREAD = 0.4  # the levels at which a node is visited for a tile, as a part of the depth
_MEETING = 5  # a search from both ends visits about so many times the root of the edges


def edges_within(csr: _core.Csr, length: int) -> list[float]:
    """For 1, 2, ... hops: a bound on the edges within that many, summed over all sources."""
    if length * csr.n * csr.m < _WORTH_COUNTING:
        return [float(csr.m)] + [float(csr.n * csr.m)] * min(length - 1, _MOST_LEVELS)
    counts = np.cumsum(_core.estimate_path_counts(csr, length)[1:])
    return [min(float(count), csr.n * float(csr.m)) for count in counts] or [0.0]


def _extent(csr: _core.Csr, searches: float) -> tuple[float, float, float]:
    """The edges and nodes that one search visits, and its depth."""
    edges, depth = float(csr.m), _USUAL_DEPTH
    if searches * edges > _WORTH_PROBING:
        edges, depth = _core.probe_searches(csr)
    return edges, csr.n * edges / max(csr.m, 1), max(depth, 1)


def passes(csr: _core.Csr, count: float = 1, memory: float = 0, advice: str = Cost.advice) -> Cost:
    """Of plain passes over the edges."""
    each = units.SCAN * units.slowdown(8 * csr.n) * csr.m + units.NODE * csr.n
    return Cost(count * each, advice, memory)


def sweeps(csr: _core.Csr, targets: int, advice: str) -> Cost:
    """Searches that run 512 at a time. They share less, the deeper they go."""
    edges, nodes, depth = _extent(csr, targets if targets > _PROBE_SWEEPS * SWEEP_LANES else 0)
    level = units.SWEEP_EDGE * units.slowdown(64 * csr.n) * edges + 3 * units.NODE * nodes
    levels = math.ceil(targets / SWEEP_LANES) * min(_SPREAD * depth + 1, SWEEP_LANES, targets)
    setup = _SETUP_PASSES * passes(csr).work  # it matters where there is only one tile
    return Cost(levels * level + units.NODE * targets + setup, advice, 12 * csr.m, 200 * csr.n)


def rings(csr: _core.Csr, targets: int, radius: int) -> Cost:
    """Sweeps that stop early. On a graph without hubs they stay near their targets."""
    whole, tiles = sweeps(csr, targets, "a smaller radius"), math.ceil(targets / SWEEP_LANES)
    each = units.SWEEP_EDGE * units.slowdown(64 * csr.n)
    visited = (
        min(edges * csr.m / max(csr.n, 1), tiles * csr.m)
        for edges in edges_within(csr, radius)[:radius]
    )
    return replace(whole, work=min(whole.work, each * sum(visited) + units.NODE * csr.n))


def brandes(csr: _core.Csr, sources: int, advice: str) -> Cost:
    edges, nodes, depth = _extent(csr, sources)
    # Its three arrays of lanes leave the caches sooner than one does, hence the power.
    level = units.BRANDES_EDGE * units.slowdown(128 * csr.n) ** 1.8 * edges + 4 * units.NODE * nodes
    levels = sources * min((_SPREAD * depth + 1) / BRANDES_LANES, 1)
    return Cost(levels * level + units.NODE * sources, advice, 12 * csr.m, 500 * csr.n)


def dijkstra(csr: _core.Csr, sources: int, advice: str) -> Cost:
    edges, nodes, _ = _extent(csr, sources)
    each = (units.SCATTER * edges + units.HEAP * (nodes + 1)) * units.slowdown(32 * csr.n)
    return Cost(sources * each, advice, 12 * csr.m, 100 * csr.n)


def near_searches(csr: _core.Csr, budget: int, lengths: bool) -> Cost:
    edges = csr.m + csr.n * min(budget, csr.m) / 2
    each = (units.HEAP / 3 if lengths else 1.5 * units.SCATTER) * units.slowdown(16 * csr.n)
    return Cost(edges * each, scratch=8 * csr.n)


def two_steps(csr: _core.Csr, advice: str, starts: Ints | None = None) -> Cost:
    """Of following every walk of two edges, from all nodes or from some."""
    ahead = _core.multiply(unweighted(csr), degrees(csr))
    walks = float((ahead if starts is None else ahead[starts]).sum())
    work = 2 * units.SCATTER * units.slowdown(8 * csr.n) * walks + units.NODE * csr.n
    return Cost(work, advice, scratch=16 * csr.n)


def triangles(csr: _core.Csr) -> Cost:
    """An edge meets the edges out of its busier end, which are at most about the root of all."""
    met = float(degrees(csr) @ np.minimum(degrees(csr), math.sqrt(csr.m))) / 16
    return Cost(units.SCATTER * met + passes(csr, 4).work, memory=6 * csr.m, scratch=csr.n)


def contraction(csr: _core.Csr, sizes: Ints, room: float, advice: str) -> Cost:
    """`sizes` are those of the components. Distances beyond a byte rule out their matrix."""
    edges, _, depth = _extent(csr, float(csr.n) ** 2)
    fits = (np.square(sizes, dtype=float) <= room) & (depth < 127)
    by_matrix = units.BYTE_PAIR * float((sizes[fits] ** 3.0).sum()) / 2
    share = float((sizes[~fits] ** 2.0).sum()) / max(float((sizes**2.0).sum()), 1)
    search = sweeps(csr, csr.n, advice).work + 8 * units.SCATTER * edges
    work = by_matrix + csr.n * (share * search + units.PYTHON_CALL)
    memory = min(room, float((sizes[fits] ** 2.0).sum()))
    return Cost(work, advice, memory, 80 * csr.m * share + 200 * csr.n)


def flows(csr: _core.Csr, directed: bool, advice: str) -> Cost:
    """Each pair takes a search for each of its paths, and for each node on one."""
    edges, depth = _core.probe_searches(csr)
    searches = max(1.0, csr.m / max(csr.n, 1)) * (depth + 1)
    pair = 10 * units.NODE + units.SCAN * searches * min(edges, _MEETING * math.sqrt(edges))
    return Cost(csr.n**2 * pair / (1 if directed else 2), advice, 80 * csr.m, 16 * csr.m)


def currents(csr: _core.Csr, component: Ints, advice: str) -> Cost:
    """An inversion for each component, and a sort of its potentials for each edge."""
    sizes = np.bincount(component)
    inverting, sorting = (sizes**3.0).sum(), degrees(csr) @ sizes[component].astype(float)
    work = units.MATRIX_PRODUCT * inverting + units.SORT * sorting
    return Cost(float(work), advice, 10 * float(sizes.max(initial=0)) ** 2)


def settled_losses(impacts: _core.Csr, scenarios: int, advice: str) -> Cost:
    edges, nodes, _ = _extent(impacts, scenarios * _USUAL_SWEEPS)
    together = min(SHOCK_LANES * (edges + 2 * nodes), impacts.m + 2 * impacts.n)
    sweep = units.SHOCK_EDGE * units.slowdown(8 * SHOCK_LANES * impacts.n) * together
    work = math.ceil(scenarios / SHOCK_LANES) * (_USUAL_SWEEPS * sweep + units.VOTER)
    return Cost(work, advice, 36 * impacts.m, (16 * SHOCK_LANES + 20) * impacts.n)


def passed_losses(impacts: _core.Csr, scenarios: int, advice: str) -> Cost:
    edges, nodes, _ = _extent(impacts, scenarios)
    each = (units.SCATTER * edges + 3 * units.NODE * (nodes + 1)) * units.slowdown(30 * impacts.n)
    return Cost(scenarios * each, advice, 12 * impacts.m, 60 * impacts.n)
