"""The best seeds together, by OPIM-C (Tang, Tang, Xiao and Yuan 2018).

Seeds are chosen greedily on one collection of reverse reachable sets, which also bounds the best
possible spread from above. A second collection bounds their own spread from below.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Ints
from netsway.base.messages import counted
from netsway.costs import epidemics as costs
from netsway.epidemic.models import Model, contagion
from netsway.errors import InputError, TooLargeError
from netsway.execution import Cost, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, Node, as_graph, labels_of

_MOST_ROUNDS = 48
_FIRST_SETS = 256
# The guarantee alone is met by seeds that are a tenth worse than need be. So sampling goes on until
# each seed meets this many sets, over epsilon squared, or the sets hold that many nodes.
_SETS_PER_SEED = 10
_ENOUGH_ENTRIES = 2e5


@dataclass(frozen=True)
class SeedSet:
    """What `select_seeds` or `select_blockers` chose."""

    nodes: tuple[Node, ...]  # in the order chosen
    mean: float  # the expected outbreak, from samples that played no part in the choice
    stderr: float
    guarantee: float  # the least share of the best possible outbreak that seeds reach; else 0
    params: dict[str, Any] = field(repr=False, compare=False)

    def __iter__(self) -> Iterator[Node]:
        """So that it can be passed as `seeds`."""
        return iter(self.nodes)


class _Sets:
    """A growing collection: each set's nodes, then -1."""

    def __init__(self, run: Run, core: _core.Contagion, n: int, stream: int) -> None:
        self._run, self._core, self._n, self._stream = run, core, n, stream
        self.entries: Ints = np.zeros(0, np.int32)
        self.count = 0

    def cost(self, count: float) -> Cost:
        size = count * (len(self.entries) / self.count if self.count else 16)
        if size > 2e9:
            raise TooLargeError(
                f"select_seeds would hold about {size:.1e} nodes in its samples. Try a larger "
                "epsilon."
            )
        return costs.reverse_sets(self._n, size)

    def grow(self, count: int) -> None:
        run, first = self._run, (self._stream << 48) + self.count
        more = count - self.count
        cost = self.cost(count)
        pieces = run.collect(cost, _core.reverse_sets, self._core, first, more, run.seed)
        self.entries = np.concatenate([self.entries, *pieces], dtype=np.int32, casting="unsafe")
        self.count = count

    def met_by(self, nodes: Ints) -> int:
        marks = np.zeros(self._n + 1, np.int8)
        marks[nodes], marks[-1] = 1, 2
        found = marks[self.entries]
        found = found[found > 0]
        return int(((found[:-1] == 1) & (found[1:] == 2)).sum())


def _upper_bound(count: float, log_odds: float) -> float:
    """On the expectation of a count of sets."""
    return (math.sqrt(count + log_odds / 2) + math.sqrt(log_odds / 2)) ** 2


def _lower_bound(count: float, log_odds: float) -> float:
    if count <= log_odds:
        return 0
    return (math.sqrt(count + 2 * log_odds / 9) - math.sqrt(log_odds / 2)) ** 2 - log_odds / 18


@long_call
def select_seeds(
    graph: GraphLike,
    model: Model,
    k: int,
    *,
    epsilon: float = 0.1,
    rng: Rng = None,
    threads: int | None = None,
    progress: Progress = None,
) -> SeedSet:
    """The `k` nodes that together start the largest outbreak, as nearly as can be certified.

    The top of a ranking is a worse choice, because those nodes reach the same others.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: An `IC`, `SIR` or `LT`.
        k: How many of the top to take.
        epsilon: The `guarantee` is at least 1 - 1/e - epsilon. It fails with a chance of at most
            1 / n, and at most 1%.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> import netsway as ns
        >>> select_seeds([(1, 2), (2, 3), (4, 5)], ns.IC(1), 2, rng=0).nodes
        (1, 4)

    References:
        Tang, Tang, Xiao and Yuan (2018), Proceedings of ACM SIGMOD.
    """
    graph = as_graph(graph)
    core, n = contagion(graph, model)[0], len(graph)
    if checks.integer("k", k) > n:
        raise InputError(f"k is {k}, but the graph has only {counted(n, 'node')}.")
    epsilon = checks.number("epsilon", epsilon, 1e-6, 1)
    arguments = {"model": model, "k": k, "epsilon": epsilon, "rng": rng}
    run = Run("select_seeds", graph, arguments, threads, progress)
    choosing, judging = _Sets(run, core, n, 0), _Sets(run, core, n, 1)
    log_odds = math.log(2 * _MOST_ROUNDS * max(n, 100))  # against any one bound failing
    count = _FIRST_SETS
    while True:
        choosing.grow(count)
        judging.grow(count // 2)
        nodes, most = _core.greedy_cover(n, choosing.entries, k)
        met = judging.met_by(nodes)
        best_possible = min(1, _upper_bound(most, log_odds) / choosing.count)
        certain = max(_lower_bound(met, log_odds) / judging.count, k / n)
        guarantee = min(1, certain / best_possible)
        short = min(_SETS_PER_SEED * k / (2 * met + 1), _ENOUGH_ENTRIES / len(choosing.entries))
        short /= epsilon**2
        if guarantee >= 1 - 1 / math.e - epsilon and short <= 1:
            break
        if met > log_odds:  # enough to tell where this is heading
            run.require(choosing.cost(count * max(short, 1)))
        count = math.ceil(count * min(max(1.1 * short, 2), 32))
    share = met / judging.count
    stderr = n * math.sqrt(share * (1 - share) / judging.count)
    return SeedSet(labels_of(graph).take(nodes).all, n * share, stderr, guarantee, run.params)
