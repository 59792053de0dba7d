"""Breaking a network apart by removing its nodes; see docs/protecting.md."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, read_only
from netsway.base.doubts import collected_doubts
from netsway.costs import units
from netsway.errors import InputError
from netsway.execution import Cost, Progress, Rng, Run, long_call
from netsway.execution.seeds import derived_seed
from netsway.graph import Graph, GraphLike, Node, as_graph, labels_of
from netsway.graph.access import links_of
from netsway.graph.changing import keep_nodes, replace_edges
from netsway.results import Scores
from netsway.results.scores import as_scores, ranks_of
from netsway.running import BoundMeasure, bind

SEARCH = "search"

_MOST_RECOMPUTATIONS = 500  # of an adaptive measure; on a larger graph, several nodes go each time

# The search has as many rounds as fit in `_SEARCH_WORK` steps, within these bounds.
_SEARCH_WORK = 8e10
_LEAST_ROUNDS = 10
_MOST_ROUNDS = 400
_ORDERS_PER_ROUND = 2
# From its first round to its last, it tries more candidates from an ever shorter stretch.
_FIRST_CANDIDATES = 10
_LAST_CANDIDATES = 40
_FIRST_STRETCH = 0.2  # of the nodes
_LAST_STRETCH = 0.005
_SCATTERED_BYTES_PER_NODE = 16  # in the arrays that the search reads at random
_SCRATCH_BYTES_PER_NODE = 40


@dataclass(frozen=True, eq=False)
class Dismantling:
    """An order of removal and its effect, as `dismantle` finds them.

    Attributes:
        area: The mean of `curve` over 1 to n removals. Lower means that the network broke sooner.
        order: The nodes, in the order of their removal.
        curve: After 0, 1, ..., n removals, the largest component's share of all the nodes.
        params: The arguments, the seed used and the version of netsway.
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
        by: What decides the order: `"search"`, a measure, or scores. `"search"` looks for a good
            order. With a measure's name, a function or scores, the highest nodes go first.
        adaptive: Whether to compute the measure again as nodes go. That is done after each node,
            or beyond 500 nodes after each 0.2% of them; `"degree"` always follows each node. Given
            scores cannot adapt.
        rng: The seed for the search and for ties, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> dismantle([(1, 2), (2, 3), (3, 4), (4, 5)]).order[0]
        3
    """
    graph = as_graph(graph)
    if not len(graph):
        raise InputError("The graph has no nodes, so there is nothing to dismantle.")
    is_given_scores = not (isinstance(by, str) or callable(by))
    adaptive = checks.flag("adaptive", adaptive) and not is_given_scores
    arguments = {"by": _name_of(by), "adaptive": adaptive, "rng": rng}
    run = Run("dismantle", graph, arguments, threads, progress)
    links = links_of(graph)
    tie_order = np.random.default_rng(run.seed).permutation(len(graph))

    if is_given_scores:
        order = _highest_first(as_scores(by, "by", labels_of(graph)), tie_order)
    elif by == SEARCH:
        order = _improve_order(run, links, _core.adaptive_degree_order(links, tie_order))
    elif by == "degree" and adaptive:
        order = _core.adaptive_degree_order(links, tie_order)
    else:
        measure = bind(by, {"threads": threads, "progress": False})
        plain_graph = replace_edges(graph, links, directed=False)
        order = _order_by_measure(run, plain_graph, measure, tie_order, adaptive)

    curve = _core.largest_after_removals(links, order) / len(graph)
    nodes = labels_of(graph).take(order).all
    return Dismantling(float(curve[1:].mean()), nodes, read_only(curve), run.params)


def _name_of(by: Any) -> str:
    if isinstance(by, str):
        return by
    return getattr(by, "__name__", "scores")


def _highest_first(scores: Scores, tie_order: Ints) -> Ints:
    """The positions of the nodes from the highest score down. Ties keep their `tie_order`."""
    ranks = ranks_of(scores)[tie_order]
    return tie_order[np.argsort(ranks, kind="stable")]


def _order_by_measure(
    run: Run, graph: Graph, measure: BoundMeasure, tie_order: Ints, adaptive: bool
) -> Ints:
    """Order the nodes by a measure. If `adaptive`, reorder the rest after each batch is removed."""
    n = len(graph)
    batch = math.ceil(n / _MOST_RECOMPUTATIONS) if adaptive else n
    measure = measure.calibrate_on(graph)
    order = _highest_first(_score_nodes(measure, graph), tie_order)
    place_in_tie_order = np.argsort(tie_order)
    run.meter.begin(n)
    try:
        for removed in range(batch, n, batch):
            remaining = np.sort(order[removed:])
            scores = _score_remaining(measure, keep_nodes(graph, remaining, as_supply=False))
            if scores is None:
                break  # the last order stands
            remaining_tie_order = np.argsort(place_in_tie_order[remaining])
            order[removed:] = remaining[_highest_first(scores, remaining_tie_order)]
            run.meter.update(removed)
    finally:
        run.meter.end()
    return order


def _score_nodes(measure: BoundMeasure, graph: Graph) -> Scores:
    return as_scores(measure.scores(graph), "by", labels_of(graph))


def _score_remaining(measure: BoundMeasure, remaining: Graph) -> Scores | None:
    """Score what is left of the graph, or return None if the measure has no meaning on it.

    That is so once no edge is left, and for `non_backtracking` once only a forest is.
    """
    if not remaining.edge_count:
        return None
    # Warnings are dropped, since every graph that is taken apart ends in ties and zeros.
    with collected_doubts():
        try:
            return _score_nodes(measure, remaining)
        except InputError:
            return None


def _improve_order(run: Run, links: _core.Csr, order: Ints) -> Ints:
    """Search for an order with a lower area, in rounds that each vary the best one so far.

    A variation starts with no nodes and puts them back, from the last of the order to the first. At
    each step it draws some candidates from the next stretch of the order, and takes the one that
    joins the smallest components. The stretch shrinks with each round, so nodes move ever less far.
    """
    n = links.n
    cost = _cost_of_round(links)
    rounds = int(np.clip(_SEARCH_WORK / cost.work, _LEAST_ROUNDS, _MOST_ROUNDS))
    stretches = np.geomspace(_FIRST_STRETCH, _LAST_STRETCH, rounds) * n + _FIRST_CANDIDATES
    candidate_counts = np.linspace(_FIRST_CANDIDATES, _LAST_CANDIDATES, rounds)
    # An order's total is the sum of its largest components, which is its area times n * n.
    best_total = _core.largest_after_removals(links, order)[1:].sum()
    for round_number in range(rounds):
        stretch = int(stretches[round_number])
        candidates = int(candidate_counts[round_number])
        seed = derived_seed(run.seed, round_number)
        cells = run.fold(
            cost, _core.vary_order, links, order, stretch, candidates, _ORDERS_PER_ROUND, seed
        )
        variations = cells.reshape(_ORDERS_PER_ROUND, n + 1)  # each an order, and then its total
        totals = variations[:, n]
        winner = totals.argmin()
        if totals[winner] <= best_total:
            best_total = totals[winner]
            order = variations[winner, :n].astype(np.int64)
    return order


def _cost_of_round(links: _core.Csr) -> Cost:
    """The cost of one round. It sets the number of rounds, so changing it changes results."""
    n = links.n
    drawing_candidates = _LAST_CANDIDATES * units.SEARCH * n
    visiting_neighbours = _FIRST_CANDIDATES * units.SCATTER * links.m
    slowdown = units.slowdown(_SCATTERED_BYTES_PER_NODE * n)
    work = _ORDERS_PER_ROUND * (drawing_candidates + visiting_neighbours) * slowdown
    return Cost(work, "by='degree'", scratch=_SCRATCH_BYTES_PER_NODE * n)
