"""LRIC and SRIC."""

import math

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, degrees
from netsway.costs import units
from netsway.costs.searches import edges_within
from netsway.execution import Cost

BULK = 4
"""The last edges of a path, which `sum_paths` adds up without listing them."""

LANES = 8
"""Sources that `best_paths` takes side by side, as one unit."""

_MOST_VOTERS = 80  # a search is bounded by its tolerance long before so many
_GREEDY_VOTERS = 25  # beyond which ever fewer are left to search for
_VOTER_PAIR = 0.12  # steps, in a vectorised loop
_ROUNDS = 6  # after which few labels still improve
_SERIES_TERMS = 12  # of restarted PageRank, whose terms shrink by 0.85 / n each


def direct(into: _core.Csr, tolerance: float, advice: str) -> Cost:
    """A search meets in the middle, and its table has about 1 / tolerance sums at most.

    Equal weights need no search, and neither do so many that a greedy fill comes near enough.
    """
    if into.m <= _GREEDY_VOTERS:  # working it out would take longer than the job
        return Cost(into.m * units.VOTER + units.SUBSET_SUM * 2 ** (into.m / 2), advice)
    voters = degrees(into).astype(float)
    table = np.minimum(2 ** (np.minimum(voters, _MOST_VOTERS) / 2), max(tolerance, 1e-12) ** -0.5)
    table *= 0 if into.uniform() else np.minimum(_GREEDY_VOTERS / np.maximum(voters, 1), 1) ** 2
    return Cost(float(voters @ (units.VOTER + units.SUBSET_SUM * table)), advice, 24 * into.m)


def best_paths(direct: _core.Csr, length: int, graded: bool) -> tuple[Cost, bool]:
    """The cost, and whether the sources are best taken one by one."""
    reach, advice = edges_within(direct, length), "a smaller max_length"
    # Side by side, sources share an edge only once they reach much of the graph.
    whole = direct.n * float(direct.m) / LANES
    shared = sum(min(edges, whole) for edges in reach[:_ROUNDS])
    in_lanes = shared * units.PATH_EDGE * (1 + graded) * units.slowdown(128 * direct.n)
    alone = sum(reach[:_ROUNDS]) * units.SCATTER * units.slowdown(4 * direct.n)
    one_by_one = alone < in_lanes and not graded
    work = (alone if one_by_one else in_lanes) + 10 * units.NODE * direct.n
    return Cost(work, advice, 16 * direct.m, (140 + 128 * graded) * direct.n), one_by_one


def restarted_pagerank(direct: _core.Csr) -> Cost:
    reach = edges_within(direct, _SERIES_TERMS)
    work = units.SCATTER * sum(reach[:_ROUNDS]) + units.NODE * direct.n
    return Cost(work, "another method", scratch=50 * direct.n)


def path_sums(direct: _core.Csr, length: int) -> float:
    """The kernel lists the paths' beginnings, and sums their endings at once.

    This also decides whether paths are pruned, so a change to it changes results within their
    tolerance. It therefore keeps its own prices.
    """
    per_edge, per_beginning = 2, 100
    beginnings = float(_core.estimate_path_counts(direct, max(length - BULK, 0)).sum())
    ending = per_edge * sum(edges_within(direct, length)[:BULK]) / max(direct.n, 1) + per_beginning
    if direct.m * LANES >= direct.n**2:  # then its steps are vectorised
        ending = min(ending, direct.n**2 + BULK * direct.m)
    return beginnings * ending


def group_sums(into: _core.Csr, exact: Floats, draws: Ints, is_sric: bool, advice: str) -> Cost:
    """`exact` is what the kernel itself expects of each node that is not sampled.

    In each group that SRIC draws, it also goes through the edges between the node's voters.
    """
    voters = degrees(into).astype(float)
    each = units.SEARCH * voters + units.VOTER
    if is_sric:
        each += _VOTER_PAIR * voters * np.minimum(voters, into.m / max(into.n, 1))
    sampled = draws * each
    work = float(np.where(draws > 0, sampled, exact).sum()) + units.VOTER * into.m
    return Cost(work, advice, scratch=600 * voters.max(initial=0))


def planning(csr: _core.Csr) -> Cost:
    """Of a short job that finds out what the real one will cost."""
    return Cost(5 * units.VOTER * csr.m)


def cascades(csr: _core.Csr, count: float, each: float, advice: str) -> Cost:
    """`each` is the number of steps that the kernel counted in a pilot."""
    each *= units.CASCADE_STEP * units.slowdown(60 * csr.n)
    return Cost(count * each, advice, memory=40 * csr.m, scratch=60 * csr.n)


def subset_cascades(csr: _core.Csr, subsets: float, advice: str) -> Cost:
    """Of the minimal rule, which tries every node with each subset of a group."""
    return Cost(subsets * csr.n * 80 * units.VOTER, advice)


def given_groups(csr: _core.Csr, members_tried: float, advice: str) -> Cost:
    each = units.VOTER + 2 * units.NODE * csr.m / max(csr.n, 1)
    return Cost(members_tried * each, advice)


def listed_paths(direct: _core.Csr, length: int, most: int, bytes_each: float) -> Cost:
    paths = float(_core.estimate_path_counts(direct, length).sum()) / math.pow(direct.n, 2)
    count = min(most, paths) * length
    return Cost(count * units.PYTHON_CALL, "a limit, or a smaller max_length", count * bytes_each)
