"""Each node's exact sum of distance ** power over the other nodes that it reaches.

The power 0 counts those nodes, and the power 1 adds up their distances. Where a graph
`has_lengths`, they are its weights. Otherwise a distance is a number of hops.
"""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints
from netsway.base.messages import arg
from netsway.costs import searches
from netsway.execution import Run
from netsway.measures.classical.lengths import without_detours
from netsway.measures.classical.sampling import FarSums, target_search_cost


def hop_sums(run: Run, csr: _core.Csr, powers: list[float], advice: str) -> Floats:
    """The sums of hops ** power, with a row for each power and a column for each node."""
    cost = searches.sweeps(csr, csr.n, advice)
    targets = _core.breadth_first_order(csr)
    weights = np.ones(csr.n)
    cells = run.fold(cost, _core.hop_sums, csr, targets, weights, powers)
    return cells.reshape(csr.n, len(powers)).T


def distance_sums(run: Run, csr: _core.Csr, powers: list[float], *, has_lengths: bool) -> Floats:
    """The sums of distance ** power, with a row for each power and a column for each node."""
    sampling = arg("samples", searches.SWEEP_LANES)
    if not has_lengths:
        return hop_sums(run, csr, powers, advice=sampling)
    csr = without_detours(csr, csr.n)
    cost = searches.dijkstra(csr, csr.n, advice=f"{sampling}, or {arg('distance', None)}")
    cells = run.fold(cost, _core.length_sums, csr, powers)
    return cells.reshape(csr.n, len(powers)).T


def sums_to_targets(
    run: Run, csr: _core.Csr, targets: Ints, power: float, *, has_lengths: bool
) -> Floats:
    """Each node's sum of distance ** power over just those of `targets` that it reaches."""
    if len(targets) == 0:
        return np.zeros(csr.n)
    cost = target_search_cost(csr, len(targets), "fewer sources", has_lengths=has_lengths)
    summand = _core.Summand(has_lengths, power, np.ones(csr.n))
    # The kernel for samples serves, if all nodes are put in component 0 and no target is near.
    component = np.zeros(csr.n)
    sample = _core.Sample(targets, [0, len(targets)], component)
    radii = np.zeros(csr.n)
    cells = run.fold(cost, _core.far_sums, csr, summand, sample, radii)
    return FarSums.from_cells(cells).total
