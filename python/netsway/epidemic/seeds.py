"""The best seeds together, by OPIM-C (Tang, Tang, Xiao and Yuan 2018).

A reverse reachable set holds the nodes that would have infected one random node, in one random run.
Seeds meet such a set if one of them is in it. The share of the sets that they meet is thus the
share of the nodes that they are expected to infect.

Seeds are chosen greedily on one collection of sets, which also bounds the best possible outbreak
from above. A second collection bounds their own outbreak from below. Both grow until the two bounds
are near enough.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.base.messages import counted
from netsway.costs import epidemics as costs
from netsway.epidemic.contagion import prepare_epidemic
from netsway.epidemic.models import Model
from netsway.errors import InputError, TooLargeError
from netsway.execution import Cost, Progress, Rng, Run, long_call
from netsway.graph import Graph, GraphLike, Node, as_graph, csr_of, labels_of

_GREEDY_GUARANTEE = 1 - 1 / math.e  # the share of the best that a greedy choice is sure to reach
_LEAST_EPSILON = 1e-6
_LEAST_ODDS = 100  # against the guarantee failing; on a larger graph they are n

_FIRST_SETS = 256
_MOST_ROUNDS = 48  # the sets at least double in each, so memory ends before this does
_LEAST_GROWTH = 2
_MOST_GROWTH = 32
_GROWTH_MARGIN = 1.1  # beyond what seems needed, to spare a further round
# The guarantee alone is met by seeds that are a tenth worse than need be. So sampling goes on until
# each seed meets this many sets, or the sets hold that many nodes; both over epsilon squared.
_SETS_PER_SEED = 10
_ENOUGH_ENTRIES = 2e5

_USUAL_SET_SIZE = 16  # assumed until some sets have been drawn
_MOST_ENTRIES = 2e9
_ENTRIES_AT_ONCE = 2**20
_SETS_PER_STREAM = 2**48  # a set's number decides its random draws, so collections keep apart


@dataclass(frozen=True)
class SeedSet:
    """The nodes that `select_seeds` or `select_blockers` chose, and the outbreak to expect.

    It can be passed as it is for `seeds` or `immune`.

    Attributes:
        nodes: The nodes, in the order in which they were chosen.
        mean: The expected number of infected nodes. It is estimated from other samples than those
            on which the nodes were picked.
        stderr: The standard error of `mean`.
        guarantee: The share of the largest possible outbreak that these seeds are certified to
            reach. It is 0 for blockers, for which there is no such certificate.
        params: The function, its arguments, the random seed used and the version of netsway.
    """

    nodes: tuple[Node, ...]
    mean: float
    stderr: float
    guarantee: float
    params: dict[str, Any] = field(repr=False, compare=False)

    def __iter__(self) -> Iterator[Node]:
        """Iterate over the nodes."""
        return iter(self.nodes)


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
    """Choose the `k` nodes that together start the largest outbreak, as nearly as can be certified.

    The top `k` of a ranking are a worse choice, because they mostly reach the same nodes.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: How the infection spreads: an `IC`, `SIR` or `LT`.
        k: How many seeds to choose.
        epsilon: How far the result's `guarantee` may fall below 1 - 1/e, which is 63% of the best
            possible outbreak. A smaller one takes longer. The guarantee fails with a chance of at
            most 1 / the number of nodes, and at most 1%.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> import netsway as ns
        >>> select_seeds([(1, 2), (2, 3), (4, 5)], ns.IC(1), 2, rng=0).nodes
        (1, 4)

    References:
        Tang, Tang, Xiao and Yuan (2018), Online processing algorithms for influence maximization.
    """
    graph = as_graph(graph)
    n = len(graph)
    contagion = prepare_epidemic(graph, model).contagion
    if checks.integer("k", k) > n:
        raise InputError(f"k is {k}, but the graph has only {counted(n, 'node')}.")
    epsilon = checks.number("epsilon", epsilon, _LEAST_EPSILON, 1)
    arguments = {"model": model, "k": k, "epsilon": epsilon, "rng": rng}
    run = Run("select_seeds", graph, arguments, threads, progress)

    choice = _choose_seeds(run, graph, contagion, k, epsilon)
    share = choice.sets_met / choice.sets_drawn
    stderr = n * math.sqrt(share * (1 - share) / choice.sets_drawn)
    nodes = labels_of(graph).take(choice.seeds).all
    return SeedSet(nodes, n * share, stderr, choice.guarantee, run.params)


class _Choice(NamedTuple):
    """Seeds, with how they did on the sets that judge them."""

    seeds: Ints
    sets_met: int
    sets_drawn: int
    guarantee: float


def _choose_seeds(
    run: Run, graph: Graph, contagion: _core.Contagion, k: int, epsilon: float
) -> _Choice:
    """Choose greedily on ever more sets, until the seeds are both certified and well sampled."""
    n = len(graph)
    choosing = _ReverseSets(run, graph, contagion, stream=0)
    judging = _ReverseSets(run, graph, contagion, stream=1)
    # The odds against any one bound failing. Each round has two bounds.
    log_odds = math.log(2 * _MOST_ROUNDS * max(n, _LEAST_ODDS))
    set_count = _FIRST_SETS
    while True:
        choosing.grow_to(set_count)
        judging.grow_to(set_count // 2)
        seeds, most_any_could_meet = _core.greedy_cover(n, choosing.entries, k)
        sets_met = judging.count_met_by(seeds)

        best_share = min(1, _upper_bound(most_any_could_meet, log_odds) / choosing.count)
        certain_share = max(_lower_bound(sets_met, log_odds) / judging.count, k / n)
        guarantee = min(1, certain_share / best_share)
        growth_needed = _growth_needed(k, sets_met, len(choosing.entries), epsilon)
        if guarantee >= _GREEDY_GUARANTEE - epsilon and growth_needed <= 1:
            return _Choice(seeds, sets_met, judging.count, guarantee)

        if sets_met > log_odds:  # enough to foresee the final size, and to refuse it at once
            run.require(choosing.cost(set_count * max(growth_needed, 1)))
        growth = min(max(_GROWTH_MARGIN * growth_needed, _LEAST_GROWTH), _MOST_GROWTH)
        set_count = math.ceil(set_count * growth)


def _growth_needed(k: int, sets_met: int, entry_count: int, epsilon: float) -> float:
    """How many times more sets it takes to reach `_SETS_PER_SEED` or `_ENOUGH_ENTRIES`."""
    met_while_choosing = 2 * sets_met + 1  # that collection is twice as large, and this is never 0
    growth = min(_SETS_PER_SEED * k / met_while_choosing, _ENOUGH_ENTRIES / entry_count)
    return growth / epsilon**2


def _upper_bound(sets_met: float, log_odds: float) -> float:
    """The paper's bound on the expectation of a count. It fails with the chance exp(-log_odds)."""
    return (math.sqrt(sets_met + log_odds / 2) + math.sqrt(log_odds / 2)) ** 2


def _lower_bound(sets_met: float, log_odds: float) -> float:
    """Like `_upper_bound`, from below."""
    if sets_met <= log_odds:
        return 0
    return (math.sqrt(sets_met + 2 * log_odds / 9) - math.sqrt(log_odds / 2)) ** 2 - log_odds / 18


class _ReverseSets:
    """A growing collection of reverse reachable sets.

    Attributes:
        entries: The nodes of one set after another, with -1 after each set.
        count: The number of sets.
    """

    def __init__(self, run: Run, graph: Graph, contagion: _core.Contagion, stream: int) -> None:
        self._run = run
        self._csr = csr_of(graph)
        self._contagion = contagion
        self._first_number = stream * _SETS_PER_STREAM
        self.entries: Ints = np.zeros(0, np.int32)
        self.count = 0

    def cost(self, count: float) -> Cost:
        """The cost of a collection of so many sets. One that could not be held is refused."""
        mean_size: float = _USUAL_SET_SIZE
        if self.count > 0:
            mean_size = len(self.entries) / self.count
        entry_count = count * mean_size
        if entry_count > _MOST_ENTRIES:
            raise TooLargeError(
                f"select_seeds would hold about {entry_count:.1e} nodes in its samples. Try a "
                "larger epsilon."
            )
        return costs.reverse_sets(self._csr, entry_count)

    def grow_to(self, count: int) -> None:
        run = self._run
        first = self._first_number + self.count
        added = count - self.count
        cost = self.cost(count)
        pieces = run.collect(cost, _core.reverse_sets, self._contagion, first, added, run.seed)
        self.entries = _join([*_chunks_of(self.entries), *pieces])
        self.count = count

    def count_met_by(self, seeds: Ints) -> int:
        """Count the sets that hold at least one of the seeds.

        With all other nodes left out, these are the sets whose end comes right after a seed.
        """
        other, seed, end_of_set = range(3)
        kind_of = np.full(self._csr.n + 1, other, np.int8)
        kind_of[seeds] = seed
        kind_of[-1] = end_of_set  # the extra cell, which the entry -1 selects
        seeds_and_ends = []
        for chunk in _chunks_of(self.entries):
            kinds = kind_of[chunk]
            seeds_and_ends.append(kinds[kinds != other])
        kinds = np.concatenate(seeds_and_ends)
        is_met = (kinds[:-1] == seed) & (kinds[1:] == end_of_set)
        return int(np.count_nonzero(is_met))


def _chunks_of(entries: Ints) -> list[Ints]:
    """Split entries into views that are short enough for Ctrl-C to be heard between them."""
    return np.array_split(entries, 1 + len(entries) // _ENTRIES_AT_ONCE)


def _join(pieces: list[Ints | Floats]) -> Ints:
    """Join pieces into one array of entries. Ctrl-C could not stop `np.concatenate`."""
    entries = np.empty(sum(map(len, pieces)), np.int32)
    start = 0
    for piece in pieces:
        entries[start : start + len(piece)] = piece
        start += len(piece)
    return entries
