"""The Myerson value of any game on a graph."""

import math
from collections.abc import Callable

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

_AUTO_SETS = 300_000
_AUTO_CALLS = 400_000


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
    """The Shapley value of a game in which only connected nodes can cooperate.

    A coalition earns the sum of `worth` over its connected components. Directions are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        worth: A function of a frozenset of nodes. It is called from the calling thread only.
        samples: `None` is exact, and asks for each connected set once. A number samples orders of
            arrival. `"auto"` is exact up to 300,000 connected sets.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> myerson_value([("a", "b")], lambda group: len(group) ** 2)["a"]
        2.0

    References:
        Mazalov and Khitraya (2019), A modified Myerson value for determining the centrality of
        graph vertices.
    """
    graph = as_graph(graph)
    if not callable(worth):
        raise InputError(
            "worth must be a function that takes a frozenset of nodes and gives a number."
        )
    arguments = {"worth": worth, "samples": checks.samples(samples), "rng": rng}
    run = Run("myerson_value", graph, arguments, threads)
    csr, labels, meter = symmetric_csr(graph), graph.nodes, Meter("myerson_value", progress)
    calls = 0

    def worth_of(members: list[int]) -> float:
        nonlocal calls
        if (calls := calls + 1) % 1024 == 0:
            meter.update(min(calls, expected - 1))
        value = worth(frozenset([labels[v] for v in members]))
        if type(value) is float and math.isfinite(value):
            return value
        value = int(value) if isinstance(value, bool | np.bool_) else value
        return checks.number("The result of worth", value)

    orders = 0
    if samples is None or samples == "auto":
        sets = _core.count_connected_sets(csr, _AUTO_SETS)
        if samples == "auto" and sets > _AUTO_SETS:
            orders = int(np.clip(_AUTO_CALLS / csr.n, 32, 10_000))
    else:
        orders = checks.integer("samples", samples, 2)
    expected = orders * csr.n if orders else int(sets)
    advice = "fewer samples" if orders else "a number of samples"
    require_work("myerson_value", counting.coalitions(csr.n, expected), advice, 1)
    meter.begin(expected)
    try:
        if orders:
            total, squares = _sampled(run, csr, worth_of, orders)
            values, stderr = total / orders, standard_error(total, squares, orders)
        else:
            values, stderr = _core.coalition_shares(csr, worth_of), None
        meter.update(expected)
    finally:
        meter.end()
    return Scores(labels_of(graph), values, run.params, stderr)


def _sampled(
    run: Run, csr: _core.Csr, worth_of: Callable[[list[int]], float], orders: int
) -> tuple[Floats, Floats]:
    """The sums of each node's marginal contributions and of their squares."""
    neighbours = [row.tolist() for row in np.split(csr.heads, csr.offsets[1:-1])]
    total, squares = np.zeros(csr.n), np.zeros(csr.n)
    for stream in range(orders):
        gains = np.zeros(csr.n)
        leader: dict[int, int] = {}
        groups: dict[int, tuple[list[int], float]] = {}
        for v in run.shuffled(csr.n, stream).tolist():
            leader[v], groups[v] = v, ([v], 0.0)
            touched = {leader[u] for u in (v, *neighbours[v]) if u in leader}
            joined = sorted(touched, key=lambda g: len(groups[g][0]))
            members, before = groups[largest := joined.pop()]
            for small, value in map(groups.pop, joined):
                members, before = members + small, before + value
                leader.update(dict.fromkeys(small, largest))
            groups[largest] = members, worth_of(members)
            gains[v] = groups[largest][1] - before
        total += gains
        squares += gains**2
    return total, squares
