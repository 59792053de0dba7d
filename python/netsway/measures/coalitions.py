"""The Myerson value of any game on a graph; see docs/myerson.md."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, standard_error
from netsway.costs import counting
from netsway.errors import InputError
from netsway.execution import Progress, Rng, Run, long_call
from netsway.execution.limits import require_work
from netsway.execution.progress import Meter
from netsway.graph import GraphLike, Node, as_graph, labels_of
from netsway.graph.access import symmetric_csr
from netsway.results import Scores

WorthOf: TypeAlias = Callable[[list[int]], float]
"""Takes the positions of a connected set of nodes, and returns what the set is worth."""

# `samples="auto"` is exact up to so many connected sets. Beyond that it calls `worth` about so many
# times, but keeps the number of sampled orders within a range.
_AUTO_SETS = 300_000
_AUTO_CALLS = 400_000
_LEAST_AUTO_ORDERS = 32
_MOST_AUTO_ORDERS = 10_000
_CALLS_PER_UPDATE = 1024  # of the progress meter


@long_call
def myerson_value(
    graph: GraphLike,
    worth: Callable[[frozenset[Node]], float],
    *,
    samples: int | str | None = "auto",
    rng: Rng = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """Score each node by its Shapley value in a game where only connected nodes can cooperate.

    A coalition earns the sum of `worth` over its connected parts. The nodes join one by one in a
    random order, and a node's value is what its arrival adds on average. Directions and weights
    are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        worth: A function that takes a connected group, as a frozenset of nodes, and returns what it
            earns. It is called from the calling thread only.
        samples: Estimate the values from this many random orders of arrival. `None` is exact, and
            asks for the worth of each connected group once. `"auto"` is exact up to 300,000 such
            groups, and samples beyond that.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: It has no effect, since `worth` is called from one thread.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> myerson_value([("a", "b")], lambda group: len(group) ** 2)["a"]
        2.0

    References:
        Myerson (1977), Graphs and cooperation in games.
    """
    graph = as_graph(graph)
    if not callable(worth):
        raise InputError(
            "worth must be a function that takes a frozenset of nodes and gives a number."
        )
    samples = checks.samples(samples)
    run = Run("myerson_value", graph, {"worth": worth, "samples": samples, "rng": rng}, threads)
    csr = symmetric_csr(graph)
    meter = Meter(run.measure, progress)

    order_count, call_count = _plan_calls(csr, samples)
    advice = "a number of samples" if order_count is None else "fewer samples"
    require_work(run.measure, counting.coalitions(csr.n, call_count), advice, cores=1)
    worth_of = _worth_by_position(worth, graph.nodes, meter, call_count)
    meter.begin(call_count)
    try:
        if order_count is None:
            values = _core.coalition_shares(csr, worth_of)
            stderr = None
        else:
            values, stderr = _sample_values(run, csr, worth_of, order_count)
        meter.update(call_count)
    finally:
        meter.end()
    return Scores(labels_of(graph), values, run.params, stderr)


def _plan_calls(csr: _core.Csr, samples: int | str | None) -> tuple[int | None, int]:
    """How many orders to sample, or None to be exact; and about how often that calls `worth`."""
    if isinstance(samples, int):
        return samples, samples * csr.n
    set_count = _core.count_connected_sets(csr, _AUTO_SETS)
    if samples == "auto" and set_count > _AUTO_SETS:
        order_count = int(np.clip(_AUTO_CALLS / csr.n, _LEAST_AUTO_ORDERS, _MOST_AUTO_ORDERS))
        return order_count, order_count * csr.n
    return None, int(set_count)


def _worth_by_position(
    worth: Callable[[frozenset[Node]], float],
    labels: Sequence[Node],
    meter: Meter,
    expected_calls: int,
) -> WorthOf:
    """Wrap the user's function, to give it labels, check its results and show progress."""
    calls = 0

    def worth_of(members: list[int]) -> float:
        nonlocal calls
        calls += 1
        if calls % _CALLS_PER_UPDATE == 0:
            meter.update(min(calls, expected_calls - 1))  # the expectation may be too low
        earnings = worth(frozenset([labels[member] for member in members]))
        if type(earnings) is float and math.isfinite(earnings):  # the full check is slow
            return earnings
        if isinstance(earnings, bool | np.bool_):  # as in a game that a group wins or loses
            earnings = int(earnings)
        return checks.number("The result of worth", earnings)

    return worth_of


def _sample_values(
    run: Run, csr: _core.Csr, worth_of: WorthOf, order_count: int
) -> tuple[Floats, Floats]:
    """Each node's mean contribution over random orders of arrival, and its standard error."""
    neighbours = [row.tolist() for row in np.split(csr.heads, csr.offsets[1:-1])]
    total = np.zeros(csr.n)
    squares = np.zeros(csr.n)
    for stream in range(order_count):
        arrivals = run.random_order(csr.n, stream).tolist()
        contributions = _contributions(arrivals, neighbours, worth_of)
        total += contributions
        squares += contributions**2
    return total / order_count, standard_error(total, squares, order_count)


def _contributions(arrivals: list[int], neighbours: list[list[int]], worth_of: WorthOf) -> Floats:
    """What each node adds to the earnings of those that arrived before it.

    The nodes that have arrived form connected groups, each known by one member, its leader. A
    newcomer starts as a group that earns nothing, and unites the groups that it touches.
    """
    contributions = np.zeros(len(arrivals))
    leader_of: dict[int, int] = {}
    members_of: dict[int, list[int]] = {}  # by leader
    earnings_of: dict[int, float] = {}  # by leader

    def group_size(leader: int) -> int:
        return len(members_of[leader])

    for newcomer in arrivals:
        leader_of[newcomer] = newcomer
        members_of[newcomer] = [newcomer]
        earnings_of[newcomer] = 0.0
        touched_nodes = (newcomer, *neighbours[newcomer])
        touched_leaders = {leader_of[node] for node in touched_nodes if node in leader_of}
        # The largest group takes in the others, so that few nodes change their leader.
        *smaller_groups, largest = sorted(touched_leaders, key=group_size)
        earned_apart = earnings_of[largest]
        for leader in smaller_groups:
            members = members_of.pop(leader)
            members_of[largest] += members
            leader_of.update(dict.fromkeys(members, largest))
            earned_apart += earnings_of.pop(leader)
        earnings_of[largest] = worth_of(members_of[largest])
        contributions[newcomer] = earnings_of[largest] - earned_apart
    return contributions
