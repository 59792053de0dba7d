"""Estimating each node's sum over distances from a sample of targets; see docs/large-graphs.md.

A short search from each node finds everything within some radius, and that near part is summed
exactly. The sampled targets beyond the radius stand for all the nodes beyond it. What one node adds
to another's sum is called its term.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, components, degrees, unweighted
from netsway.costs import searches
from netsway.execution import Cost, Run

_NEAR_EDGES = 128  # that each node's short search follows, beyond the node's own
_OFFSET_STREAM = 1  # of random numbers; stream 0 shuffles the nodes
_RAW_RANGE = 2.0**64  # of NumPy's raw random numbers
_ROUNDING = 1e-9  # so that a whole number is not rounded down to the one before


class TargetSample:
    """Up to `count` targets in each component, evenly spaced from the least to the most central.

    Each node has the same chance, so means are unbiased. The spacing only makes them more accurate
    than the standard errors of a plain random sample, which are the ones reported.

    Attributes:
        targets: The nodes drawn, by component and then by `weights`, as the kernels want them.
        core: The sample in the form that the kernels take.
        most_per_component: The number of targets in the component that has most.
        others: For each node, the number of other nodes in its component.
        sampled_others: For each node, how many of those are targets.
    """

    def __init__(self, run: Run, csr: _core.Csr, count: int, weights: Floats) -> None:
        component = components(csr)
        sizes = np.bincount(component)
        target_counts = np.minimum(sizes, count)
        order = _order_by_centrality(run, csr, component)
        targets = order[_spaced_places(run, sizes, target_counts)]

        self.targets: Ints = targets[np.lexsort((weights[targets], component[targets]))]
        first_targets = np.append(0, np.cumsum(target_counts))
        self.core = _core.Sample(self.targets, first_targets, component)
        self.most_per_component = int(target_counts.max(initial=0))
        self.others: Ints = sizes[component] - 1
        self.sampled_others: Ints = target_counts[component]
        self.sampled_others[self.targets] -= 1


def _order_by_centrality(run: Run, csr: _core.Csr, component: Ints) -> Ints:
    """The nodes by component, then by the walks of two edges that end at them. Ties go by lot."""
    into = csr.reversed()
    centrality = _core.multiply(unweighted(into), degrees(into))
    shuffled = run.random_order(csr.n)
    return shuffled[np.lexsort((centrality[shuffled], component[shuffled]))]


def _spaced_places(run: Run, sizes: Ints, target_counts: Ints) -> Ints:
    """Draw places in a list of the nodes by component, where the components have these `sizes`.

    Each component is cut into a stretch for each of its targets, and one place is drawn from each.
    The arrays below have an entry for each stretch.
    """
    component = np.repeat(np.arange(len(sizes)), target_counts)
    earlier_stretches = (np.cumsum(target_counts) - target_counts)[component]
    number = np.arange(len(component)) - earlier_stretches  # from 0 in each component
    length = (sizes / target_counts)[component]
    start = np.floor(number * length + _ROUNDING)
    end = np.floor((number + 1) * length + _ROUNDING)

    raw_numbers = np.random.PCG64([run.seed, _OFFSET_STREAM]).random_raw(len(component))
    fraction = raw_numbers / _RAW_RANGE
    place_in_component = np.minimum(start + fraction * (end - start), end - 1).astype(np.int64)
    earlier_nodes = (np.cumsum(sizes) - sizes)[component]
    places: Ints = earlier_nodes + place_in_component
    return places


class NearSums(NamedTuple):
    """What each node's short search found."""

    radius: Floats  # it found every node within this distance; or `_core.ALL_REACHED`
    reached: Floats  # the number of those nodes
    total: Floats  # the sum of their terms

    @classmethod
    def from_cells(cls, cells: Floats) -> "NearSums":
        return cls(*cells.reshape(-1, len(cls._fields)).T)


class FarSums(NamedTuple):
    """What the searches from the targets found, for each node."""

    near_targets: Floats  # the number of targets within its radius
    reached: Floats  # the number of targets that it reaches beyond its radius
    total: Floats  # the sum of the terms of the latter
    squares: Floats  # the sum of the squares of those terms

    @classmethod
    def from_cells(cls, cells: Floats) -> "FarSums":
        return cls(*cells.reshape(-1, len(cls._fields)).T)


@dataclass
class EstimatedSums:
    """For each node: how many nodes it reaches, the sum of their terms, and the errors of both."""

    reached: Floats
    total: Floats
    reached_variance: Floats
    covariance: Floats
    total_variance: Floats


def target_search_cost(csr: _core.Csr, count: int, advice: str, *, has_lengths: bool) -> Cost:
    """The cost of finding every node's distance to `count` targets."""
    if has_lengths:
        return searches.dijkstra(csr, count, advice)
    return searches.sweeps(csr, count, advice)


def estimate_sums(
    run: Run,
    csr: _core.Csr,
    sample: TargetSample,
    power: float,
    weights: Floats,
    *,
    has_lengths: bool,
) -> EstimatedSums:
    """Estimate each node's sum of weights[v] * distance ** power over the nodes v it reaches."""
    summand = _core.Summand(has_lengths, power, weights)
    near_cost = searches.near_searches(csr, _NEAR_EDGES, has_lengths)
    far_cost = target_search_cost(
        csr, sample.most_per_component, "fewer samples", has_lengths=has_lengths
    )
    run.require(far_cost)  # so that a refusal comes before any work
    near_cells = run.fold(near_cost, _core.near_sums, csr, summand, _NEAR_EDGES)
    near = NearSums.from_cells(near_cells)
    far_cells = run.fold(far_cost, _core.far_sums, csr, summand, sample.core, near.radius)
    far = FarSums.from_cells(far_cells)

    may_reach_more = near.radius < _core.ALL_REACHED
    least_far_distance = near.radius if has_lengths else near.radius + 1
    nearest_term = np.where(may_reach_more, least_far_distance, 1) ** power * weights.mean()
    far_nodes = np.where(may_reach_more, sample.others - near.reached, 0)
    far_targets = sample.sampled_others - far.near_targets
    return _extrapolate(near, far, far_nodes, far_targets, nearest_term, csr.symmetric())


def _extrapolate(
    near: NearSums,
    far: FarSums,
    far_nodes: Floats,
    far_targets: Floats,
    nearest_term: Floats,
    is_symmetric: bool,
) -> EstimatedSums:
    """Let each node's `far_targets` stand for all the `far_nodes` beyond its radius.

    `nearest_term` is the term of a node just beyond that radius. Where a node has no far target,
    its far nodes are taken to be that near in a symmetric graph, and out of reach in any other.

    A rare kind of node may be missing from the sample. So the variances are taken as if one more
    target had been drawn at the nearest distance, and in a directed graph one more out of reach.
    """
    has_no_target = far_targets == 0
    draws = np.maximum(far_targets, 1)
    assumed_share = 1.0 if is_symmetric else 0.0
    share_reached = np.where(has_no_target, assumed_share, far.reached / draws)
    share_missed = 1 - share_reached
    mean_term = np.where(has_no_target, share_reached * nearest_term, far.total / draws)

    # These are sums of squares and of products of the targets' deviations from the means.
    reached_squares = far.reached * share_missed + share_missed**2
    products = (far.total + nearest_term - mean_term) * share_missed
    term_squares = np.maximum(far.squares - far.total * mean_term, 0)
    term_squares += (nearest_term - mean_term) ** 2
    if not is_symmetric:
        reached_squares += share_reached**2
        products += share_reached * mean_term
        term_squares += mean_term**2
    term_squares += np.where(has_no_target, nearest_term**2, 0)

    # This factor turns such a sum into the variance of a total, for draws without replacement.
    unsampled = np.maximum(far_nodes - far_targets, 0)
    to_variance = far_nodes * unsampled / draws / np.maximum(draws - 1, 1)
    return EstimatedSums(
        reached=near.reached + far_nodes * share_reached,
        total=near.total + far_nodes * mean_term,
        reached_variance=to_variance * reached_squares,
        covariance=to_variance * products,
        total_variance=to_variance * term_squares,
    )
