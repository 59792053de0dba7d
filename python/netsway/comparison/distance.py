"""How far apart two networks are in their patterns of influence; see docs/lric.md."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from netsway.base.arrays import Floats, Ints
from netsway.comparison.agreement import warn_if_disjoint
from netsway.execution import Progress, long_call
from netsway.graph import Graph, GraphLike, Labels, PerNode, as_graph
from netsway.measures.lric.paths import direct_influence, lric
from netsway.results import Influence, Scores

_ALIKE = 0.05  # scores within this share of each other count as level


@dataclass(frozen=True)
class GraphDistance:
    """Two distances, each from 0 for equal networks to 1.

    Attributes:
        topology: The mean difference in direct influence over all pairs, relative to the largest.
        ranking: The share of pairs that LRIC orders differently; level against apart counts half.
    """

    topology: float
    ranking: float


class Profile(NamedTuple):
    """What is compared of one graph."""

    direct: Influence
    scores: Scores

    @classmethod
    def of(cls, graph: Graph, **options: Any) -> "Profile":
        return cls(direct_influence(graph, **options), lric(graph, **options))


@long_call
def graph_distance(
    a: GraphLike,
    b: GraphLike,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> GraphDistance:
    """How much two networks differ in who sways whom, and in who ranks above whom.

    Args:
        a, b: The two graphs. Nodes match by label, and one that a graph lacks is isolated there.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> graph_distance([("a", "b"), ("b", "c")], [("a", "b"), ("b", "a")]).topology
        0.2222222222222222

    References:
        Aleskerov and Shvydun (2019), as in the package slric.
    """
    options = {"quota": quota, "threshold": threshold, "max_group": max_group, "progress": progress}
    return distance(*(Profile.of(as_graph(x), **options, threads=threads) for x in (a, b)))


def distance(a: Profile, b: Profile) -> GraphDistance:
    from scipy.sparse import csr_array

    warn_if_disjoint(a.scores, b.scores)
    labels = Labels(dict.fromkeys((*a.scores, *b.scores)))
    n, matrices, scores = len(labels), [], np.zeros((2, len(labels)))
    if n < 2:
        return GraphDistance(0.0, 0.0)
    for own, profile in zip(scores, (a, b), strict=True):
        places, cells = (
            labels.positions(list(profile.scores), "nodes"),
            profile.direct.to_scipy().tocoo(),
        )
        own[places] = profile.scores.to_numpy()
        matrices.append(csr_array((cells.data, (places[cells.row], places[cells.col])), (n, n)))
    largest = max(matrix.max() for matrix in matrices) or 1
    topology = abs(matrices[0] - matrices[1]).sum() / (n * n * largest)
    unlike = _disagreements(scores, (1 - _ALIKE) * scores) + _disagreements(
        -scores, -(1 + _ALIKE) * scores
    )
    return GraphDistance(float(topology), unlike / (2 * n * (n - 1)))


def _disagreements(scores: Floats, bars: Floats) -> int:
    """The pairs (i, j) in which j's score is below i's bar in just one of the two rankings."""
    orders = np.argsort(scores, axis=1)
    below = [
        np.searchsorted(x[order], bar) for x, order, bar in zip(scores, orders, bars, strict=True)
    ]
    second_places = np.argsort(orders[1])[orders[0]]
    return int(below[0].sum() + below[1].sum()) - 2 * _count_less(second_places, *below)


def _count_less(values: Ints, lengths: Ints, bars: Ints) -> int:
    """Over all i, how many of values[:lengths[i]] are below bars[i], in n log n steps.

    Bit by bit from the highest, the values are sorted stably by that bit, and each query follows
    those that so far equal its bar (a wavelet matrix).
    """
    first, last, total = np.zeros_like(lengths), lengths, 0
    for bit in reversed(range(len(values).bit_length())):
        is_low, goes_high = (values >> bit) & 1 == 0, (bars >> bit) & 1 == 1
        lows = np.append(0, np.cumsum(is_low))
        total += int((lows[last] - lows[first])[goes_high].sum())
        first, last = (np.where(goes_high, lows[-1] + x - lows[x], lows[x]) for x in (first, last))
        values = np.append(values[is_low], values[~is_low])
    return total
