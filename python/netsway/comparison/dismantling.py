"""Breaking a network apart by removing its nodes; see docs/protecting.md."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, read_only
from netsway.base.doubts import collected_doubts
from netsway.costs import units
from netsway.errors import InputError
from netsway.execution import Cost, Progress, Rng, Run, long_call
from netsway.execution.run import derived_seed
from netsway.graph import Graph, GraphLike, Node, as_graph, labels_of
from netsway.graph.access import links_of
from netsway.graph.changing import keep_nodes, replace_edges
from netsway.results import Scores
from netsway.results.ranks import rank_of
from netsway.results.scores import as_scores
from netsway.running import BoundMeasure, bind

SEARCH = "search"

_MOST_RECOMPUTATIONS = 500  # of an adaptive measure; on a larger graph, several nodes go each time
_ORDERS_PER_ROUND = 2
_MOST_ROUNDS = 400
_LEAST_ROUNDS = 10
_SEARCH_WORK = 8e10
_FIRST_CANDIDATES = 10
_LAST_CANDIDATES = 40
_FIRST_STRETCH = 0.2  # of the nodes
_LAST_STRETCH = 0.005


@dataclass(frozen=True, eq=False)
class Dismantling:
    """What `dismantle` found.

    Attributes:
        area: The mean of `curve` over 1 to n removals. Lower means that it broke sooner.
        order: The nodes, in the order of their removal.
        curve: After 0, 1, ..., n removals, the largest component's share of all the nodes.
    """

    area: float
    order: tuple[Node, ...] = field(repr=False)
    curve: Floats = field(repr=False)
    params: dict[str, Any] = field(repr=False)


@long_call
def dismantle(
    graph: GraphLike,
    by: str | Callable[..., Any] | Any = SEARCH,
    *,
    adaptive: bool = True,
    rng: Rng = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Dismantling:
    """An order in which to remove the nodes, and how fast the network then falls apart.

    Directions and weights are ignored. Nodes that tie go in a random order.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        by: `"search"` looks for a good order. Otherwise the highest go first, by a measure, its
            name, or scores.
        adaptive: Compute the measure again as nodes go: after each, or beyond 500 nodes after each
            0.2% of them, except for `"degree"`. Given scores cannot adapt.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> dismantle([(1, 2), (2, 3), (3, 4), (4, 5)]).order[0]
        3
    """
    graph = as_graph(graph)
    if not len(graph):
        raise InputError("The graph has no nodes, so there is nothing to dismantle.")
    is_measure = isinstance(by, str) or callable(by)
    name = by if isinstance(by, str) else getattr(by, "__name__", "scores")
    adaptive = checks.flag("adaptive", adaptive) and is_measure
    run = Run("dismantle", graph, {"by": name, "adaptive": adaptive, "rng": rng}, threads, progress)
    links = links_of(graph)
    priority = np.random.default_rng(run.seed).permutation(len(graph))
    if not is_measure:
        order = _highest_first(as_scores(by, "by", labels_of(graph)), priority)
    elif by == SEARCH:
        order = _searched(run, links, _core.adaptive_degree_order(links, priority))
    elif by == "degree" and adaptive:
        order = _core.adaptive_degree_order(links, priority)
    else:
        measure = replace(bind(by, {}), how={"threads": threads, "progress": False})
        order = _by_measure(
            run, replace_edges(graph, links, directed=False), measure, priority, adaptive
        )
    curve = _core.largest_after_removals(links, order) / len(graph)
    nodes = labels_of(graph).take(order).all
    return Dismantling(float(curve[1:].mean()), nodes, read_only(curve), run.params)


def _highest_first(scores: Scores, priority: Ints) -> Ints:
    return priority[np.argsort(rank_of(scores.to_numpy())[priority], kind="stable")]


def _by_measure(
    run: Run, graph: Graph, measure: BoundMeasure, priority: Ints, adaptive: bool
) -> Ints:
    """`priority` holds the nodes in the order that breaks ties."""
    n = len(graph)
    batch = math.ceil(n / _MOST_RECOMPUTATIONS) if adaptive else n
    measure = measure.calibrated(graph)
    order = _highest_first(as_scores(measure.scores(graph), "by", labels_of(graph)), priority)
    place = np.argsort(priority)
    run.meter.begin(n)
    try:
        for done in range(batch, n, batch):
            left = np.sort(order[done:])
            rest = keep_nodes(graph, left, as_supply=False)
            if not rest.edge_count:
                break
            with collected_doubts():  # of ties and zeros, to which every such graph comes
                scores = _scores_of_rest(measure, rest)
            if scores is None:
                break
            order[done:] = left[_highest_first(scores, np.argsort(place[left]))]
            run.meter.update(done)
    finally:
        run.meter.end()
    return order


def _scores_of_rest(measure: BoundMeasure, rest: Graph) -> Scores | None:
    """None once the measure has no meaning, as `non_backtracking` on a forest. The order stands."""
    try:
        return as_scores(measure.scores(rest), "by", labels_of(rest))
    except InputError:
        return None


def _searched(run: Run, links: _core.Csr, order: Ints) -> Ints:
    """Rounds of putting the nodes back, in which a node may move ever less far."""
    n = links.n
    looks = _LAST_CANDIDATES * units.SEARCH * n + _FIRST_CANDIDATES * units.SCATTER * links.m
    work = _ORDERS_PER_ROUND * looks * units.slowdown(16 * n)
    rounds = int(np.clip(_SEARCH_WORK / work, _LEAST_ROUNDS, _MOST_ROUNDS))
    cost = Cost(work, "by='degree'", scratch=40 * n)
    best = _core.largest_after_removals(links, order)[1:].sum()
    stretches = np.geomspace(_FIRST_STRETCH, _LAST_STRETCH, rounds) * n + _FIRST_CANDIDATES
    counts = np.linspace(_FIRST_CANDIDATES, _LAST_CANDIDATES, rounds)
    for k, (stretch, candidates) in enumerate(zip(stretches, counts, strict=True)):
        seed = derived_seed(run.seed, k)
        search = links, order, int(stretch), int(candidates), _ORDERS_PER_ROUND, seed
        found = run.fold(cost, _core.vary_order, *search).reshape(_ORDERS_PER_ROUND, n + 1)
        row = found[found[:, -1].argmin()]
        if row[-1] <= best:
            best = row[-1]
            order = row[:-1].astype(np.int64)
    return order
