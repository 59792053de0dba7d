"""Whom to protect, so that an outbreak stays small; see docs/protecting.md.

A protected node is a blocker. A node's gain is the number of infections that blocking it would
save, given the blockers chosen so far. One run of the kernel gives the gains of all nodes.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, Ints, column_sums, degrees, row_sums, standard_error
from netsway.base.messages import counted
from netsway.costs import epidemics as costs
from netsway.epidemic.contagion import prepare_epidemic
from netsway.epidemic.models import LT, Model, recovery_of
from netsway.epidemic.seeds import SeedSet
from netsway.epidemic.simulation import seed_positions
from netsway.errors import InputError
from netsway.execution import Progress, Rng, Run, long_call
from netsway.execution.seeds import derived_seed
from netsway.graph import Graph, GraphLike, Node, as_graph, csr_of, labels_of

# A round is the runs that choose one blocker. It gets about so many steps, within a range of runs.
_ROUND_WORK = 4e7
_LEAST_RUNS = 200
_MOST_RUNS = 100_000
_PILOT_RUNS = 64  # to learn how far an outbreak gets
_GAINS_OVERHEAD = 3  # a run that finds the gains takes so many times the work of a plain one

_JUDGING_ROUNDS = 5  # the runs that tell two sets of blockers apart, counted in rounds
_FINAL_ROUNDS = 2 * _JUDGING_ROUNDS  # those that estimate the outbreak that remains
_ROUNDS_PER_BLOCKER = 3  # two greedy choices and a swap
_SETS_JUDGED = 6  # four candidates, and then the best before and after its swaps

_TOTAL_CELLS = 2  # the kernel gives the sums of the sizes and of their squares before the gains
_BARRED = -1  # stands for the gain or size of a node that may not be chosen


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
    """Choose the `k` nodes to make immune, so that the expected outbreak is small.

    It chooses greedily, also tries the nodes of the largest degree and strength, and improves the
    best of these sets by swaps. Nothing certifies the result, so its `guarantee` is 0.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: How the infection spreads: an `IC`, `SIR` or `LT`.
        k: How many nodes to make immune.
        seeds: The nodes at which the outbreak starts. By default it starts at one random node, and
            infects nobody if that node is immune.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Returns:
        The `nodes`, to pass as `immune`, and the `mean` outbreak that remains.

    Examples:
        >>> import netsway as ns
        >>> select_blockers([(1, 2), (2, 3), (2, 4)], ns.IC(1), 1, seeds=[1], rng=0).nodes
        (2,)

    References:
        Xie et al. (2023), Minimizing the influence of misinformation via vertex blocking, arXiv
        2302.13529.
    """
    graph = as_graph(graph)
    if len(graph) == 0:
        raise InputError("The graph has no nodes, so there is nobody to protect.")
    if seeds is None:
        starts: Ints = np.zeros(0, np.int64)
        seed_labels = None
    else:
        starts = seed_positions(graph, seeds)
        seed_labels = labels_of(graph).take(starts).all
    free_count = len(graph) - len(starts)
    if checks.integer("k", k) > free_count:
        raise InputError(
            f"k is {k}, but the graph has only {counted(free_count, 'node')} that could be "
            "protected."
        )
    arguments = {"model": model, "k": k, "seeds": seed_labels, "rng": rng}
    run = Run("select_blockers", graph, arguments, threads, progress)

    sampler = _Sampler(run, graph, model, starts)
    choosing_rounds = _ROUNDS_PER_BLOCKER * k
    judging_rounds = _SETS_JUDGED * _JUDGING_ROUNDS
    sampler.require_rounds(choosing_rounds + judging_rounds + _FINAL_ROUNDS)
    blockers = _pick_best(sampler, _propose_sets(sampler, csr_of(graph), k))
    blockers = _pick_best(sampler, [blockers, _improve_by_swaps(sampler, blockers)])
    mean, stderr = sampler.estimate_outbreak(blockers, sampler.draw_random_seed(), _FINAL_ROUNDS)
    nodes = tuple(graph.nodes[blocker] for blocker in blockers)
    return SeedSet(nodes, mean, stderr, guarantee=0.0, params=run.params)


class _Sampler:
    """Runs the epidemic with some nodes blocked. With no `starts`, it starts at a random node."""

    def __init__(self, run: Run, graph: Graph, model: Model, starts: Ints) -> None:
        self._run = run
        self._csr = csr_of(graph)
        self._starts = starts
        self._random_seeds_drawn = 0
        self.is_start = np.isin(np.arange(len(graph)), starts)
        self._contagion, plain_work = prepare_epidemic(graph, model)

        self._run_work = _GAINS_OVERHEAD * plain_work
        if not _covers_whole_graph(graph, model, starts):
            pilot = self._simulate(blockers=[], random_seed=0, runs=_PILOT_RUNS)
            total_size, _ = pilot[:_TOTAL_CELLS]
            share_reached = float(total_size / _PILOT_RUNS) / len(graph)
            self._run_work = costs.partial_run(self._run_work, share_reached)
        self._round_runs = int(np.clip(_ROUND_WORK / self._run_work, _LEAST_RUNS, _MOST_RUNS))

    def require_rounds(self, rounds: int) -> None:
        """Refuse the call now if so many rounds would be too much."""
        self._run.require(costs.blocking(self._csr, rounds * self._round_runs, self._run_work))

    def draw_random_seed(self) -> int:
        """Return a seed for random numbers that no earlier runs have used."""
        self._random_seeds_drawn += 1
        return derived_seed(self._run.seed, self._random_seeds_drawn)

    def estimate_outbreak(
        self, blockers: Sequence[int], random_seed: int, rounds: int
    ) -> tuple[float, float]:
        """The mean size of the outbreak, and its standard error."""
        runs = rounds * self._round_runs
        total, squares = self._simulate(blockers, random_seed, runs)[:_TOTAL_CELLS]
        return float(total / runs), float(standard_error(total, squares, runs))

    def estimate_gains(self, blockers: Sequence[int]) -> Floats:
        """Each node's gain, summed over a fresh round. Starts and blockers are `_BARRED`."""
        gains = self._simulate(blockers, self.draw_random_seed(), self._round_runs)[_TOTAL_CELLS:]
        gains[self.is_start] = _BARRED
        gains[list(blockers)] = _BARRED
        return gains

    def _simulate(self, blockers: Sequence[int], random_seed: int, runs: int) -> Floats:
        cost = costs.blocking(self._csr, runs, self._run_work)
        blocked = np.array(blockers, np.int64)
        return self._run.fold(
            cost, _core.blocking_gains, self._contagion, self._starts, blocked, runs, random_seed
        )


def _covers_whole_graph(graph: Graph, model: Model, starts: Ints) -> bool:
    """Whether each run of the kernel serves all possible starts, and not just one outbreak.

    It does if the start is random, and each edge gets a single try that holds for both directions.
    """
    if len(starts) > 0 or graph.directed or isinstance(model, LT):
        return False
    return recovery_of(model) == 1


def _propose_sets(sampler: _Sampler, csr: _core.Csr, k: int) -> list[list[int]]:
    """Propose several sets of `k` blockers, since the greedy one can be poor."""
    proposals = [_choose_greedily(sampler, k)]

    # Where outbreaks are huge, no single node saves much, and the gains say little.
    degree = degrees(csr) + degrees(csr.reversed())
    strength = row_sums(csr) + column_sums(csr)
    for sizes in (degree, strength):
        largest_first = np.argsort(-np.where(sampler.is_start, _BARRED, sizes), kind="stable")
        proposals.append(largest_first[:k].tolist())

    # Blocking all neighbours of the starts saves everyone, though each alone may save little.
    if sampler.is_start.any():
        is_next_to_start = _core.multiply(csr.reversed(), sampler.is_start) > 0
        proposals.append(_choose_greedily(sampler, k, is_preferred=is_next_to_start))
    return proposals


def _choose_greedily(sampler: _Sampler, k: int, is_preferred: Bools | None = None) -> list[int]:
    """Add the node of the largest gain `k` times, taking a preferred one while any has a gain."""
    blockers: list[int] = []
    for _ in range(k):
        gains = sampler.estimate_gains(blockers)
        if is_preferred is not None and (gains[is_preferred] > 0).any():
            gains[~is_preferred] = _BARRED
        blockers.append(int(gains.argmax()))
    return blockers


def _improve_by_swaps(sampler: _Sampler, blockers: Sequence[int]) -> list[int]:
    """Choose each blocker anew, given the others. Later choices may have made it needless."""
    improved = list(blockers)
    for place, blocker in enumerate(blockers):
        others = improved[:place] + improved[place + 1 :]
        gains = sampler.estimate_gains(others)
        if gains.max() > gains[blocker]:
            improved[place] = int(gains.argmax())
    return improved


def _pick_best(sampler: _Sampler, proposals: Sequence[list[int]]) -> list[int]:
    """The set of blockers that leaves the smallest outbreak, judged on the same random numbers.

    Of sets with the same nodes, the first is kept. It stands in the place of the last, which
    decides a tie with another set.
    """
    by_nodes: dict[frozenset[int], list[int]] = {}
    for proposal in proposals:
        nodes = frozenset(proposal)
        by_nodes[nodes] = by_nodes.pop(nodes, proposal)
    distinct = list(by_nodes.values())
    if len(distinct) == 1:
        return distinct[0]
    random_seed = sampler.draw_random_seed()

    def mean_outbreak(blockers: list[int]) -> float:
        mean, _ = sampler.estimate_outbreak(blockers, random_seed, _JUDGING_ROUNDS)
        return mean

    return min(distinct, key=mean_outbreak)
