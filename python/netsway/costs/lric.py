"""The costs of LRIC and SRIC.

A node's voters are its in-neighbours. `into` is the graph with its edges turned, so that a node's
row lists them. `direct` is the graph of direct influences.
"""

import math

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, degrees
from netsway.costs import units
from netsway.costs.searches import edges_within
from netsway.costs.units import bytes_for, slowdown_on
from netsway.execution import Cost

BULK_EDGES = 4
"""How many of the last edges of a path `sum_paths` adds up without listing them."""

LANES = 8
"""How many sources `best_paths` takes side by side, as one unit of work."""

_MOST_VOTERS = 80  # a search is bounded by its tolerance long before it has so many
_GREEDY_VOTERS = 25  # beyond so many, a greedy choice leaves ever fewer to search for
_LEAST_TOLERANCE = 1e-12  # an exact search costs about as much as one with this
_ROUNDS = 6  # of extending paths by an edge; after so many, few best paths still improve
_SERIES_TERMS = 12  # of restarted PageRank, whose terms shrink by 0.85 / n each
_BYTES_PER_VOTER = 600  # while the groups of one node are summed

# Prices in steps, like those in `units`.
_VOTER_PAIR = 0.12  # a pair of voters in SRIC's vectorised loop
_SOURCE_SETUP = 10 * units.NODE  # starting the search for best paths from one source
_PLANNED_EDGE = 5 * units.VOTER
_SUBSET_NODE = 80 * units.VOTER  # trying one node with one subset, under the minimal rule
_GROUP_EDGE = 2 * units.NODE  # an edge out of a member of a given group
# `path_sums` decides whether paths are pruned, so its prices affect results within their tolerance.
# It therefore has its own, which do not follow those in `units`.
_ENDING_EDGE = 2
_BEGINNING = 100


def direct(into: _core.Csr, tolerance: float, advice: str) -> Cost:
    """The cost of the direct influences, which need a search among each node's groups of voters.

    The search meets in the middle, so its table holds the sums of half of the voters, or as many
    as the tolerance can tell apart. Equal weights need no search. Nor do very many voters, since a
    greedy choice among them comes near enough.
    """
    if into.m <= _GREEDY_VOTERS:  # a closer estimate would take longer than the job
        return Cost(into.m * units.VOTER + units.SUBSET_SUM * 2 ** (into.m / 2), advice)
    voters = degrees(into).astype(float)
    if into.uniform():
        table_sizes = np.zeros(into.n)
    else:
        half_sums = 2 ** (np.minimum(voters, _MOST_VOTERS) / 2)
        distinct_sums = max(tolerance, _LEAST_TOLERANCE) ** -0.5
        share_searched = np.minimum(_GREEDY_VOTERS / np.maximum(voters, 1), 1) ** 2
        table_sizes = np.minimum(half_sums, distinct_sums) * share_searched
    work = float(voters @ (units.VOTER + units.SUBSET_SUM * table_sizes))
    return Cost(work, advice, memory=bytes_for(into, per_edge=24))


def best_paths(direct: _core.Csr, length: int, graded: bool) -> tuple[Cost, bool]:
    """The cost of the best paths from all sources, and whether to take the sources one by one.

    Side by side, sources share the work on an edge only once they reach much of the graph. `graded`
    paths keep two numbers for each node, and are always taken side by side.
    """
    edges_by_round = edges_within(direct, length)[:_ROUNDS]
    numbers_per_node = 2 if graded else 1
    most_edges_in_lanes = direct.n * float(direct.m) / LANES
    edges_in_lanes = sum(min(edges, most_edges_in_lanes) for edges in edges_by_round)
    work_in_lanes = edges_in_lanes * units.PATH_EDGE * numbers_per_node
    work_in_lanes *= slowdown_on(direct, bytes_per_node=128)
    work_alone = sum(edges_by_round) * units.SCATTER * slowdown_on(direct, bytes_per_node=4)

    one_by_one = work_alone < work_in_lanes and not graded
    work = work_alone if one_by_one else work_in_lanes
    work += _SOURCE_SETUP * direct.n
    memory = bytes_for(direct, per_edge=16)
    scratch = bytes_for(direct, per_node=140)
    if graded:
        scratch += bytes_for(direct, per_node=128)
    return Cost(work, "a smaller max_length", memory, scratch), one_by_one


def restarted_pagerank(direct: _core.Csr) -> Cost:
    """The cost of a PageRank for each source, which restarts there."""
    edges_by_round = edges_within(direct, _SERIES_TERMS)[:_ROUNDS]
    work = units.SCATTER * sum(edges_by_round) + units.NODE * direct.n
    return Cost(work, "another method", scratch=bytes_for(direct, per_node=50))


def path_sums(direct: _core.Csr, length: int) -> float:
    """The work of summing over all simple paths of up to `length` edges, without pruning.

    The kernel lists the paths' beginnings, and for each sums all endings of `BULK_EDGES` edges at
    once.
    """
    beginnings = float(_core.estimate_path_counts(direct, max(length - BULK_EDGES, 0)).sum())
    # from all sources together
    ending_edges = sum(edges_within(direct, length)[:BULK_EDGES])
    per_beginning = _ENDING_EDGE * ending_edges / max(direct.n, 1) + _BEGINNING
    is_dense = direct.m * LANES >= direct.n**2
    if is_dense:  # then the kernel's steps are vectorised
        per_beginning = min(per_beginning, direct.n**2 + BULK_EDGES * direct.m)
    return beginnings * per_beginning


def group_sums(into: _core.Csr, exact: Floats, draws: Ints, is_sric: bool, advice: str) -> Cost:
    """The cost of summing over each node's critical groups.

    A node with `draws` is sampled. For any other, the kernel itself gave the `exact` work. In each
    group that SRIC draws, it also goes through the edges between the node's voters.
    """
    voters = degrees(into).astype(float)
    per_draw = units.SEARCH * voters + units.VOTER
    if is_sric:
        mean_degree = into.m / max(into.n, 1)
        per_draw += _VOTER_PAIR * voters * np.minimum(voters, mean_degree)
    work_by_node = np.where(draws > 0, draws * per_draw, exact)
    work = float(work_by_node.sum()) + units.VOTER * into.m
    return Cost(work, advice, scratch=_BYTES_PER_VOTER * voters.max(initial=0))


def planning(csr: _core.Csr) -> Cost:
    """The cost of a short job that finds out what the real one will cost."""
    return Cost(_PLANNED_EDGE * csr.m)


def cascades(csr: _core.Csr, count: float, each: float, advice: str) -> Cost:
    """The cost of `count` threshold cascades, where a pilot took `each` steps for one."""
    per_step = units.CASCADE_STEP * slowdown_on(csr, bytes_per_node=60)
    per_cascade = each * per_step
    memory = bytes_for(csr, per_edge=40)
    return Cost(count * per_cascade, advice, memory, scratch=bytes_for(csr, per_node=60))


def subset_cascades(csr: _core.Csr, subsets: float, advice: str) -> Cost:
    """The cost of the minimal rule, which tries every node with each subset of a group."""
    return Cost(subsets * csr.n * _SUBSET_NODE, advice)


def given_groups(csr: _core.Csr, members_tried: float, advice: str) -> Cost:
    """The cost of cascades from groups that the user gave, with so many members in all trials."""
    per_member = units.VOTER + _GROUP_EDGE * csr.m / max(csr.n, 1)
    return Cost(members_tried * per_member, advice)


def listed_paths(direct: _core.Csr, length: int, most: int, bytes_each: float) -> Cost:
    """The cost of listing in Python up to `most` paths between one pair of nodes.

    Each edge of a path takes a call, and `bytes_each` of memory.
    """
    all_paths = float(_core.estimate_path_counts(direct, length).sum())
    paths_per_pair = all_paths / math.pow(direct.n, 2)
    edges = min(most, paths_per_pair) * length
    advice = "a limit, or a smaller max_length"
    return Cost(edges * units.PYTHON_CALL, advice, memory=edges * bytes_each)
