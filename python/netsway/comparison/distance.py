"""How far apart two networks are in their patterns of influence; see docs/lric.md."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from netsway.base.arrays import Bools, Floats, Ints
from netsway.comparison.agreement import warn_if_disjoint
from netsway.execution import Progress, long_call
from netsway.graph import Graph, GraphLike, Labels, PerNode, as_graph
from netsway.measures.lric.direct import direct_influence
from netsway.measures.lric.paths import lric
from netsway.results import Influence, Scores

_TIE_MARGIN = 0.05  # scores within this share of each other count as tied


@dataclass(frozen=True)
class GraphDistance:
    """Two distances between networks, each from 0 for equal networks to 1.

    Attributes:
        topology: How much direct influence differs: the mean difference over all pairs of nodes,
            divided by the largest direct influence in either network.
        ranking: The share of pairs of nodes that LRIC orders differently in the two networks.
            Scores within 5% of each other count as tied. A pair that is tied in only one of the
            networks counts half.
    """

    topology: float
    ranking: float


class Profile(NamedTuple):
    """What `distance` needs of a graph: its direct influences and its LRIC scores."""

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
        a: The first graph: a `Graph`, or anything that it takes.
        b: The second graph. Nodes match by label, and a node that one graph lacks counts as
            isolated in it.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default. It may be a number, the name of a node attribute, or a mapping by
            label.
        threshold: The weight at which a node gives way, in place of a quota. It may be a number,
            the name of a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> graph_distance([("a", "b"), ("b", "c")], [("a", "b"), ("b", "a")]).topology
        0.2222222222222222

    References:
        Aleskerov and Shvydun (2019), as in the package slric.
    """
    options = {
        "quota": quota,
        "threshold": threshold,
        "max_group": max_group,
        "progress": progress,
        "threads": threads,
    }
    first = Profile.of(as_graph(a), **options)
    second = Profile.of(as_graph(b), **options)
    return distance(first, second)


def distance(a: Profile, b: Profile) -> GraphDistance:
    """The distance between two graphs, over the nodes that either has."""
    warn_if_disjoint(a.scores, b.scores)
    labels = Labels(dict.fromkeys((*a.scores, *b.scores)))
    if len(labels) < 2:
        return GraphDistance(0.0, 0.0)
    direct_a, scores_a = _extend_to(labels, a)
    direct_b, scores_b = _extend_to(labels, b)
    topology = _topology_distance(direct_a, direct_b)
    ranking = _ranking_distance(scores_a, scores_b)
    return GraphDistance(topology, ranking)


def _extend_to(labels: Labels, profile: Profile) -> tuple[Any, Floats]:
    """Lay out a profile as a sparse matrix and an array over `labels`, with 0 for other nodes."""
    from scipy.sparse import csr_array

    n = len(labels)
    positions = labels.positions(list(profile.scores), "nodes")
    cells = profile.direct.to_scipy().tocoo()
    rows = positions[cells.row]
    columns = positions[cells.col]
    direct = csr_array((cells.data, (rows, columns)), shape=(n, n))
    scores = np.zeros(n)
    scores[positions] = profile.scores.to_numpy()
    return direct, scores


def _topology_distance(direct_a: Any, direct_b: Any) -> float:
    n, _ = direct_a.shape
    largest = max(direct_a.max(), direct_b.max())
    if largest == 0:
        return 0.0
    return float(abs(direct_a - direct_b).sum() / (n * n * largest))


def _ranking_distance(a: Floats, b: Floats) -> float:
    """The share of ordered pairs (i, j) on which two arrays of scores disagree.

    Each array answers two questions: whether j is clearly below i, and whether it is clearly above.
    Opposite orders differ in both answers. A tie against an order differs in one, and counts half.
    """
    n = len(a)
    lower = 1 - _TIE_MARGIN
    upper = 1 + _TIE_MARGIN
    on_below = _count_disagreements(a, lower * a, b, lower * b)
    on_above = _count_disagreements(-a, -upper * a, -b, -upper * b)  # negated, above is below
    return (on_below + on_above) / (2 * n * (n - 1))


def _count_disagreements(a: Floats, bars_a: Floats, b: Floats, bars_b: Floats) -> int:
    """Count the pairs (i, j) for which just one of a[j] < bars_a[i] and b[j] < bars_b[i] holds."""
    order_a = np.argsort(a)
    order_b = np.argsort(b)
    below_in_a = np.searchsorted(a[order_a], bars_a)
    below_in_b = np.searchsorted(b[order_b], bars_b)
    # For each i, the nodes below its bar are the first so many of each order. So a node is below
    # both bars if it is among the first of order_a, and its place in order_b is low enough.
    place_in_b = np.argsort(order_b)
    below_in_both = _count_less_in_prefixes(place_in_b[order_a], below_in_a, below_in_b)
    return int(below_in_a.sum() + below_in_b.sum()) - 2 * below_in_both


def _count_less_in_prefixes(values: Ints, lengths: Ints, bars: Ints) -> int:
    """Count how many of values[:lengths[i]] are less than bars[i], summed over all queries i.

    No value or bar may exceed len(values). It takes n log n steps, by the method of a wavelet
    matrix, which goes through the bits from the highest down.

    Each query keeps a range that holds those of its values that equal its bar in all bits so far.
    If the bar's next bit is 1, those with a 0 there are less, and are counted. Then all values are
    sorted stably by that bit. That keeps a range's zeros together, and its ones too, so each query
    can move on to those that have its bar's bit.
    """
    starts = np.zeros_like(lengths)
    ends = lengths
    count = 0
    for bit in reversed(range(len(values).bit_length())):
        value_has_zero = (values >> bit) & 1 == 0
        bar_has_one = (bars >> bit) & 1 == 1
        zeros_before = np.append(0, np.cumsum(value_has_zero))
        zeros_in_range = zeros_before[ends] - zeros_before[starts]
        count += int(zeros_in_range[bar_has_one].sum())
        starts = _follow_sort(starts, zeros_before, bar_has_one)
        ends = _follow_sort(ends, zeros_before, bar_has_one)
        values = np.append(values[value_has_zero], values[~value_has_zero])
    return count


def _follow_sort(positions: Ints, zeros_before: Ints, goes_with_ones: Bools) -> Ints:
    """Find where each position lies among the zeros or the ones, once all zeros are put first."""
    among_zeros = zeros_before[positions]
    ones_before = positions - among_zeros
    all_zeros = zeros_before[-1]
    return np.where(goes_with_ones, all_zeros + ones_before, among_zeros)
