"""Whom to protect, so that an outbreak stays small; see docs/protecting.md."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, Ints, column_sums, degrees, row_sums, standard_error
from netsway.base.messages import counted
from netsway.costs import epidemics as costs
from netsway.epidemic.models import LT, Model, contagion
from netsway.epidemic.seeds import SeedSet
from netsway.epidemic.simulation import starts_of
from netsway.errors import InputError
from netsway.execution import Cost, Progress, Rng, Run, long_call
from netsway.execution.run import derived_seed
from netsway.graph import Graph, GraphLike, Node, as_graph, csr_of, labels_of

_ROUND_WORK = 4e7  # steps for one choice, where that affords more than the least runs
_LEAST_RUNS = 200
_MOST_RUNS = 100_000
_JUDGING = 5  # times the runs of a choice, to tell two sets apart
_PILOT_RUNS = 64
_OVERHEAD = 3  # of finding the gains, over drawing the live edges


@long_call
def select_blockers(
    graph: GraphLike,
    model: Model,
    k: int,
    *,
    seeds: Iterable[Node] | None = None,
    rng: Rng = None,
    threads: int | None = None,
    progress: Progress = None,
) -> SeedSet:
    """The `k` nodes to make immune, so that the expected outbreak is as small as can be found.

    It chooses greedily, tries the largest nodes as well, and improves the best set by swaps. No
    guarantee is possible, so that field is 0.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: An `IC`, `SIR` or `LT`.
        k: How many to protect.
        seeds: Where the outbreak starts. `None` is one node at random, which infects nobody if it
            is protected.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Returns:
        The `nodes`, to pass as `immune`, and the `mean` outbreak that remains.

    Examples:
        >>> import netsway as ns
        >>> select_blockers([(1, 2), (2, 3), (2, 4)], ns.IC(1), 1, seeds=[1], rng=0).nodes
        (2,)

    References:
        Xie, Zhang, Wang, Lin and Zhang (2023), arXiv 2302.13529.
    """
    graph = as_graph(graph)
    if not len(graph):
        raise InputError("The graph has no nodes, so there is nobody to protect.")
    starts = np.zeros(0, np.int64) if seeds is None else starts_of(graph, seeds)
    if checks.integer("k", k) > len(graph) - len(starts):
        free = counted(len(graph) - len(starts), "node")
        raise InputError(f"k is {k}, but the graph has only {free} that could be protected.")
    named = None if seeds is None else labels_of(graph).take(starts).all
    arguments = {"model": model, "k": k, "seeds": named, "rng": rng}
    run = Run("select_blockers", graph, arguments, threads, progress)
    sampler = _Sampler.of(run, graph, model, starts)
    run.require(sampler.cost(sampler.runs * (3 * k + 8 * _JUDGING)))
    candidates = [sampler.greedy(k), *_largest(graph, sampler, k)]
    if len(starts):  # closing every way out saves all, though no single one saves much
        candidates.append(
            sampler.greedy(k, _core.multiply(csr_of(graph).reversed(), ~sampler.is_free) > 0)
        )
    best = sampler.best_of(candidates)
    best = sampler.best_of([best, sampler.swapped(best)])
    mean, stderr = sampler.outbreak(best, sampler.fresh_seed(), 2 * _JUDGING * sampler.runs)
    return SeedSet(tuple(graph.nodes[v] for v in best), mean, stderr, 0.0, run.params)


def _largest(graph: Graph, sampler: "_Sampler", k: int) -> list[list[int]]:
    """By degree and by strength. Where outbreaks are huge, one node's gain says little."""
    csr = csr_of(graph)
    sizes = [degrees(csr) + degrees(csr.reversed()), row_sums(csr) + column_sums(csr)]
    return [
        np.argsort(-np.where(sampler.is_free, x, -1), kind="stable")[:k].tolist() for x in sizes
    ]


@dataclass
class _Sampler:
    run: Run
    core: _core.Contagion
    starts: Ints
    is_free: Bools  # whether a node may be protected
    each: float  # steps of one run
    runs: int = _PILOT_RUNS
    _draws: int = 0

    @classmethod
    def of(cls, run: Run, graph: Graph, model: Model, starts: Ints) -> "_Sampler":
        core, whole = contagion(graph, model)
        is_free = ~np.isin(np.arange(len(graph)), starts)
        sampler = cls(run, core, starts, is_free, _OVERHEAD * whole)
        is_one_try = not isinstance(model, LT) and getattr(model, "recovery", 1) == 1
        if len(starts) or graph.directed or not is_one_try:  # then a run follows one outbreak
            size, _ = sampler.outbreak([], 0, _PILOT_RUNS)
            sampler.each = costs.partial_run(_OVERHEAD * whole, size / len(graph))
        sampler.runs = int(np.clip(_ROUND_WORK / sampler.each, _LEAST_RUNS, _MOST_RUNS))
        return sampler

    def cost(self, runs: int) -> Cost:
        return Cost(self.each * runs, "a smaller k", scratch=64 * len(self.is_free))

    def fresh_seed(self) -> int:
        self._draws += 1
        return derived_seed(self.run.seed, self._draws)

    def _sample(self, blocked: Sequence[int], seed: int, runs: int) -> Floats:
        problem = self.core, self.starts, np.array(blocked, np.int64), runs, seed
        return self.run.fold(self.cost(runs), _core.blocking_gains, *problem)

    def outbreak(self, blocked: Sequence[int], seed: int, runs: int) -> tuple[float, float]:
        total, squares = self._sample(blocked, seed, runs)[:2]
        return float(total / runs), float(standard_error(total, squares, runs))

    def gains(self, blocked: Sequence[int]) -> Floats:
        """Below 0 for a node that cannot be chosen."""
        gains = self._sample(blocked, self.fresh_seed(), self.runs)[2:]
        gains[~self.is_free] = -1
        gains[list(blocked)] = -1
        return gains

    def greedy(self, k: int, first_among: Bools | None = None) -> list[int]:
        chosen: list[int] = []
        for _ in range(k):
            gains = self.gains(chosen)
            if first_among is not None and (gains[first_among] > 0).any():
                gains[~first_among] = -1
            chosen.append(int(gains.argmax()))
        return chosen

    def swapped(self, blocked: Sequence[int]) -> list[int]:
        """An early choice may have been made needless by later ones."""
        chosen = list(blocked)
        for place in range(len(chosen)):
            gains = self.gains(chosen[:place] + chosen[place + 1 :])
            if gains.max() > gains[chosen[place]]:
                chosen[place] = int(gains.argmax())
        return chosen

    def best_of(self, candidates: Sequence[list[int]]) -> list[int]:
        """All are judged on the same random numbers."""
        distinct = list({frozenset(own): own for own in reversed(candidates)}.values())[::-1]
        if len(distinct) == 1:
            return distinct[0]
        seed = self.fresh_seed()
        return min(distinct, key=lambda own: self.outbreak(own, seed, _JUDGING * self.runs)[0])
