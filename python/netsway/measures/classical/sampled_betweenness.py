"""Estimating betweenness from random sources or random paths; see docs/large-graphs.md."""

import math
from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, degrees, standard_error, unweighted
from netsway.costs import searches, units
from netsway.execution import Cost, Run
from netsway.measures.classical.geodesics import node_credits

# The chances that the pilot's bounds fail, and that some score then misses the tolerance. They add
# up to the 5% that `betweenness` promises.
_PILOT_RISK = 0.005
_RISK = 0.045
# The pilot draws this many times log(n / risk) / tolerance paths. That is enough to show that most
# nodes are near 0.
_PILOT_SIZE = 1.5
_TRIAL_PATHS = 100  # drawn only to learn what one path costs
_TRIAL_SEED = 0  # fixed, so that the choice of method does not depend on the user's seed
_LARGEST_VARIANCE = 0.25  # of a value in [0, 1]
_SURELY_WITHIN = 3  # standard errors


class Estimate(NamedTuple):
    """Each node's betweenness as a sum over ordered pairs, and its standard error."""

    total: Floats
    stderr: Floats


def estimate_from_sources(
    run: Run, csr: _core.Csr, rule: _core.Geodesics, source_count: int, *, has_lengths: bool
) -> Estimate:
    """Scale up the credits from random sources. With all nodes as sources, the result is exact."""
    n = csr.n
    sources = run.choose(n, source_count)
    sums, squares = node_credits(run, csr, rule, sources, has_lengths=has_lengths)

    # A node earns nothing as a source, so its sample is the other sources, out of n - 1.
    is_source = np.isin(np.arange(n), sources)
    sample_size = np.maximum(np.where(is_source, source_count - 1, source_count), 1)
    unsampled = np.maximum(n - 1 - sample_size, 0)
    with np.errstate(all="ignore"):  # the caller reports counts that overflow
        # One draw shows no spread, so its error is taken to be as large as itself.
        error_of_mean = np.where(sample_size > 1, standard_error(sums, squares, sample_size), sums)
        total = sums * ((n - 1) / sample_size)
        # The mean's error times n - 1, and times sqrt(unsampled / (n - 1)) as no source repeats.
        stderr = error_of_mean * np.sqrt((n - 1.0) * unsampled)
    return Estimate(total, stderr)


def _can_lie_between(csr: _core.Csr) -> Bools:
    """Whether a path could enter each node by one edge and leave it by another."""
    if csr.symmetric():
        return degrees(csr) > 1
    return (degrees(csr) > 0) & (degrees(csr.reversed()) > 0)


def error_from_neighbours(csr: _core.Csr, source_count: int) -> Floats:
    """A least standard error, for a sample that may hold none of a node's neighbours.

    A node earns most from the sources next to it, so such a sample looks too steady. This is the
    error that those sources would cause if each sent equally many paths along each of its edges.
    """
    paths_per_edge = csr.n / np.maximum(degrees(csr), 1)
    squares = _core.multiply(unweighted(csr).reversed(), paths_per_edge**2)
    variance = squares * (csr.n - source_count) / max(source_count, 1)
    return np.where(_can_lie_between(csr), np.sqrt(variance), 0.0)


def error_from_missed_sources(csr: _core.Csr, total: Floats, source_count: int) -> Floats:
    """A least standard error, for a sample that misses the few sources which matter to a node.

    Such a sample shows no spread at all. It happens in two ways:

    - In a tree, the sources that matter are the branch behind the node. Their paths to the sampled
      sources mirror those that were counted, so they would add about as much as the `total` seen.
      And a sample is likely to miss only so many sources, each worth at most n.
    - Where 3 hubs are each linked to the same 2,500 nodes, one of those nodes lies only between
      hubs. If no hub is drawn its total is 0, and the sources that matter are its neighbours.
    """
    likely_missed = (csr.n - source_count) / source_count
    mirrored = np.minimum(total, csr.n * likely_missed) / _SURELY_WITHIN
    return np.where(total > 0, mirrored, error_from_neighbours(csr, source_count))


def sources_needed(n: int, tolerance: float) -> int:
    """How many sources keep every normalised score within the tolerance, on any graph."""
    draws = _draws_needed(np.full(n, _LARGEST_VARIANCE), tolerance)
    return min(n, 1 + draws)  # one more, since a node is not in its own sample


def _draws_needed(variances: Floats, tolerance: float) -> int:
    """The fewest draws after which all nodes' means are within the tolerance, but for `_RISK`.

    The draws lie in [0, 1]. By Bernstein's inequality, one mean misses with a chance of at most
    2 exp(-draws * rate). A bisection finds where these chances add up to no more than the risk.
    """
    distinct_variances, node_counts = np.unique(variances, return_counts=True)
    rates = tolerance**2 / (2 * distinct_variances + 2 * tolerance / 3)
    too_few = 0
    enough = math.ceil(math.log(2 * len(variances) / _RISK) / rates.min())
    while enough - too_few > 1:
        draws = (too_few + enough) // 2
        risk = 2 * (node_counts * np.exp(-draws * rates)).sum()
        if risk <= _RISK:
            enough = draws
        else:
            too_few = draws
    return int(enough)


class _RandomPaths:
    """An endless numbered series of shortest paths, each between a random pair of nodes."""

    def __init__(self, run: Run, csr: _core.Csr) -> None:
        self._run = run
        self._csr = csr
        first = 0
        no_work = searches.random_paths(csr, _TRIAL_PATHS, steps_each=0)
        cells = run.probe(no_work, _core.path_samples, csr, first, _TRIAL_PATHS, _TRIAL_SEED)
        # The kernel returns a cell for each node, and then the number of steps that it took.
        self._steps_each = float(cells[-1]) / _TRIAL_PATHS + units.HEAP

    def cost(self, count: int) -> Cost:
        return searches.random_paths(self._csr, count, self._steps_each)

    def count_hits(self, first: int, count: int) -> Floats:
        """For each node, how many of the `count` paths from number `first` on pass through it."""
        run = self._run
        cells = run.fold(self.cost(count), _core.path_samples, self._csr, first, count, run.seed)
        return cells[:-1]


def _variance_bounds(hits: Floats, path_count: int, log_odds: float) -> Floats:
    """Bound the variance of whether a path meets each node, given the hits in a pilot.

    Chernoff's bound on a node's share p of the paths fails with a chance of exp(-log_odds). The
    variance p (1 - p) rises with p up to a half.
    """
    most_hits = hits + log_odds + np.sqrt(log_odds * (2 * hits + log_odds))
    share = np.minimum(most_hits / path_count, 0.5)
    variances: Floats = share * (1 - share)
    return variances


def estimate_from_paths(
    run: Run, csr: _core.Csr, tolerance: float, most_work: float
) -> Estimate | None:
    """Scale up the hits of random shortest paths. None if that would take over `most_work`.

    A pilot bounds each node's share of the paths, and so its variance. That fixes the size of a
    second, independent sample, which gives the answer.
    """
    n = csr.n
    tolerance *= (n - 2) / n  # paths join any pair, but scores are per pair of other nodes
    paths = _RandomPaths(run, csr)

    log_odds = math.log(n / _PILOT_RISK)
    pilot_size = math.ceil(_PILOT_SIZE * log_odds / tolerance)
    if paths.cost(2 * pilot_size).work > most_work:  # the second sample is at least as large
        return None
    pilot_hits = paths.count_hits(first=0, count=pilot_size)

    sample_size = _draws_needed(_variance_bounds(pilot_hits, pilot_size, log_odds), tolerance)
    if paths.cost(sample_size).work > most_work:
        return None
    hits = paths.count_hits(first=pilot_size, count=sample_size)

    # A node that no path met is not certainly 0, so the error allows for one more hit.
    possible_hits = np.where(_can_lie_between(csr), hits + 1, hits)
    variance = possible_hits * (1 - hits / (sample_size + 1))
    pairs_per_path = n * (n - 1.0) / sample_size
    return Estimate(hits * pairs_per_path, np.sqrt(variance) * pairs_per_path)
