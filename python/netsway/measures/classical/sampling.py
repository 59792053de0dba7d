"""Estimating each node's sum over distances from a sample of targets; see docs/large-graphs.md."""

from dataclasses import dataclass

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, components, degrees, unweighted
from netsway.costs import searches
from netsway.execution import Run

_NEAR_EDGES = 128  # that each node searches exactly, beyond its own
_ADVICE = "fewer samples"


class TargetSample:
    """Up to `count` targets in each component, evenly spaced from the least to the most central.

    Each node has the same chance, so means are unbiased. The spacing only makes them more accurate
    than the standard errors of a plain random sample, which are the ones reported.
    """

    def __init__(self, run: Run, csr: _core.Csr, count: int, weights: Floats) -> None:
        into, component = csr.reversed(), components(csr)
        centrality = _core.multiply(unweighted(into), degrees(into))
        shuffled = run.shuffled(csr.n)
        order = shuffled[np.lexsort((centrality[shuffled], component[shuffled]))]
        sizes = np.bincount(component)
        drawn = np.minimum(sizes, count)
        starts = np.append(0, np.cumsum(drawn))
        own = np.repeat(np.arange(len(sizes)), drawn)  # the component of each target
        # One node at random from each of equal stretches.
        jitter = np.random.PCG64([run.seed, 1]).random_raw(len(own)) / 2.0**64
        lane, stretch = np.arange(len(own)) - starts[own], (sizes / drawn)[own]
        first, last = np.floor(lane * stretch + 1e-9), np.floor((lane + 1) * stretch + 1e-9)
        within = np.minimum(first + jitter * (last - first), last - 1).astype(np.int64)
        self.targets: Ints = order[(np.cumsum(sizes) - sizes)[own] + within]
        self.targets = self.targets[np.lexsort((weights[self.targets], own))]
        self.core = _core.Sample(self.targets, starts, component)
        self.lanes = int(drawn.max(initial=0))
        self.others: Ints = sizes[component] - 1
        """For each node, the others in its component."""
        self.drawn: Ints = drawn[component]
        """And those of them that are in the sample."""
        self.drawn[self.targets] -= 1


@dataclass
class Sums:
    """For each node: how many nodes it reaches, their sum, and the errors of the two."""

    reached: Floats
    total: Floats
    reached_variance: Floats
    covariance: Floats
    total_variance: Floats


def estimated_sums(
    run: Run, csr: _core.Csr, sample: TargetSample, lengths: bool, power: float, weights: Floats
) -> Sums:
    """Of weights[target] * distance ** power."""
    summand = _core.Summand(lengths, power, weights)
    near_cost = searches.near_searches(csr, _NEAR_EDGES, lengths)
    far_cost = (searches.dijkstra if lengths else searches.sweeps)(csr, sample.lanes, _ADVICE)
    run.require(far_cost)
    near = run.fold(near_cost, _core.near_sums, csr, summand, _NEAR_EDGES)
    radius, near_count, near_sum = near.reshape(-1, 3).T
    far = run.fold(far_cost, _core.far_sums, csr, summand, sample.core, radius)
    within, hits, total, squares = far.reshape(-1, 4).T

    is_open = radius < _core.ALL_REACHED
    rest, count = (sample.others - near_count) * is_open, sample.drawn - within
    # The nearest that an unseen node can be. It stands in where the sample says nothing.
    nearest = np.where(is_open, radius + (not lengths), 1) ** power * weights.mean()
    is_blind, count = count == 0, np.maximum(count, 1)
    share = np.where(is_blind, csr.symmetric(), hits / count)
    mean = np.where(is_blind, share * nearest, total / count)
    # A rare kind of node may be missing from the sample. So the spread is taken as if one more had
    # been drawn at the nearest distance, and in a directed graph one more that is out of reach.
    unreached = float(not csr.symmetric())
    scale = rest * np.maximum(rest - count + is_blind, 0) / count / np.maximum(count - 1, 1)
    spread = np.maximum(squares - total * mean, 0) + (nearest - mean) ** 2 + unreached * mean**2
    return Sums(
        reached=near_count + rest * share,
        total=near_sum + rest * mean,
        reached_variance=scale * (hits * (1 - share) + (1 - share) ** 2 + unreached * share**2),
        covariance=scale * ((total + nearest - mean) * (1 - share) + unreached * share * mean),
        total_variance=scale * (spread + is_blind * nearest**2),
    )
