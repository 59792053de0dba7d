"""A system of debts and capital, and the losses that shocks cause in it.

A node's stress is the share of its capital that it has lost. At a stress of 1 it defaults.
"""

from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, as_scipy
from netsway.base.display import cell_text
from netsway.base.doubts import warn
from netsway.base.messages import arg
from netsway.costs import searches
from netsway.errors import InputError, TooLargeError
from netsway.execution import Run
from netsway.graph import Graph, GraphLike, PerNode, as_graph, csr_of, per_node
from netsway.graph.access import is_weighted
from netsway.measures.artefacts import ARTEFACT
from netsway.measures.shocks.capped import CappedEquations
from netsway.measures.shocks.scenarios import Scenarios
from netsway.measures.spectrum import spectral_radius

MODELS = {
    "debtrank": _core.Passing.every_rise,
    "debtrank_once": _core.Passing.first_stress,
    "cascade": _core.Passing.default_only,
}
"""When a debtor passes on its losses under each model."""

TOLERANCE = 1e-9

_PROVING_ROUNDS = 12
_MOST_IMPACT = 1e100  # so that sums of impacts stay finite


class Outcomes(NamedTuple):
    """A number for each scenario."""

    added: Floats  # the stress that contagion adds, as a mean weighted by size
    defaults: Floats  # how many nodes default


class System:
    """Nodes that owe each other debts, with the capital that each can lose.

    Attributes:
        impacts: For each debt, the share of the creditor's capital that is lost if the debtor loses
            all of its own.
        size: How much each node's loss counts. The sizes sum to 1.
        forward_order: The nodes in an order in which only an edge that closes a cycle leads back.
    """

    def __init__(
        self,
        data: GraphLike,
        capital: PerNode,
        size: PerNode | None,
        model: str,
        recovery: float = 0.0,
        tolerance: float = TOLERANCE,
    ) -> None:
        self.graph = as_graph(data)
        checks.choice("model", model, MODELS)
        self.passing = MODELS[model]
        self._passes_every_rise = self.passing == _core.Passing.every_rise
        self.tolerance = checks.number("tolerance", tolerance, 0, 1)
        remedy = (
            f"Correct it, or leave the node out with {arg('drop')}. For one that has already "
            "failed, give it a small capital and shock it."
        )
        self.capital = per_node(self.graph, "capital", capital, above=True, remedy=remedy)
        self.is_sized_by_capital = size is None
        sizes = self.capital if size is None else per_node(self.graph, "size", size)
        self.size = _as_shares(sizes)
        self._share_at_risk = 1 - checks.number("recovery", recovery, 0, 1)

        debts = csr_of(self.graph)
        with np.errstate(over="ignore"):
            impacts = self._share_at_risk * debts.weights / self.capital[debts.heads]
        most_impact = 1 if model == "debtrank_once" else _MOST_IMPACT
        self.impacts = debts.with_weights(np.minimum(impacts, most_impact)).without_zeros()
        self.forward_order = _core.forward_order(self.impacts)

    def stability(self) -> float:
        """The factor by which losses grow in each round, once they have spread."""
        return spectral_radius(self.impacts)

    def warn_if_unstable(self) -> None:
        """Warn if any shock is fatal, as when debts are in euros and capital is in millions."""
        if not self._passes_every_rise or not is_weighted(self.graph):
            return
        if _is_plainly_stable(self.impacts):
            return
        try:
            stability = self.stability()
        except (InputError, TooLargeError) as error:
            warn(f"Whether any shock is fatal in this system could not be told: {error}")
            return
        if stability < 1 - _core.SLACK:
            return
        needed_recovery = 1 - self._share_at_risk / stability
        warn(
            f"{ARTEFACT}: the system's stability is {stability:.3g}, and from 1 "
            "up the smallest shock grows until banks default. The losses then say little about "
            "who was shocked, and DebtRank favours those with least capital. Check that "
            f"{arg('capital')} is in the unit of the debts; give a {arg('recovery')} above "
            f"{needed_recovery:.2f}; or let each loss be passed on only once "
            f"({arg('variant', 'once')}, or in a stress test the model debtrank_once or cascade).",
            "unstable",
        )

    def added_stress(self, first: Floats, last: Floats) -> float:
        """How much the stress rose from `first` to `last`, as a mean weighted by size."""
        return float((self.size * (last - first)).sum())

    def outcomes(self, run: Run, scenarios: Scenarios) -> Outcomes:
        """Let each scenario run its course."""
        cells = self._run_kernel(run, scenarios, self.size)
        added, defaults = cells.reshape(-1, len(Outcomes._fields)).T
        for scenario in np.flatnonzero(added == _core.UNSETTLED_LOSS).tolist():
            first = scenarios.stress(scenario, len(self.graph))
            last = self._solve_exactly(first)
            added[scenario] = self.added_stress(first, last)
            defaults[scenario] = np.count_nonzero(last >= _core.DEFAULT)
        return Outcomes(added, defaults)

    def final_stress(self, run: Run, first: Floats) -> Floats:
        """Each node's stress once the shock `first` has run its course. A default is exactly 1."""
        last = self._run_kernel(run, Scenarios.single(first), sizes=np.empty(0))
        if last[0] == _core.UNSETTLED_LOSS:
            last = self._solve_exactly(first)
        elif self._passes_every_rise:  # that kernel's result is in the forward order
            last = last[np.argsort(self.forward_order)]
        return np.where(last >= _core.DEFAULT, 1, last)

    def _run_kernel(self, run: Run, scenarios: Scenarios, sizes: Floats) -> Floats:
        """For each scenario its outcomes, or if `sizes` is empty, the stress of every node."""
        advice = f"{arg('only')}, to shock fewer nodes"
        if not self._passes_every_rise:
            cost = searches.passed_losses(self.impacts, len(scenarios), advice)
            return run.fold(
                cost, _core.passed_losses, self.impacts, scenarios.core(), self.passing, sizes
            )

        # This kernel sweeps through the nodes, and is quickest if most losses pass forward.
        impacts = _core.subgraph(self.impacts, self.forward_order)
        shocks = scenarios.core(places=np.argsort(self.forward_order))
        if len(sizes):
            sizes = sizes[self.forward_order]
        cost = searches.settled_losses(impacts, len(scenarios), advice)
        return run.fold(cost, _core.settled_losses, impacts, shocks, self.tolerance, sizes)

    def _solve_exactly(self, first: Floats) -> Floats:
        """The final stress of the rare shock that the kernel's sweeps do not settle.

        Among the nodes that the shock reaches, the equations have only one solution, so it is the
        greatest. The others must be left out, since a cycle of them could keep each other in
        default.
        """
        from scipy.sparse.csgraph import dijkstra

        shocked = np.flatnonzero(first)
        hops = dijkstra(as_scipy(self.impacts), indices=shocked, min_only=True, unweighted=True)
        reached = np.flatnonzero(np.isfinite(hops))
        impacts = _core.subgraph(self.impacts, reached)
        equations = CappedEquations(impacts, base=first[reached], short_base=first[reached])
        last = np.zeros(len(first))
        last[reached] = equations.greatest_solution()
        return last


def _as_shares(sizes: Floats) -> Floats:
    if len(sizes) and not sizes.any():
        raise InputError("size is 0 for every node; at least one must have a size above 0.")
    shares: Floats = sizes / sizes.max(initial=0)  # first, since a sum of huge sizes could overflow
    shares /= shares.sum()
    return shares


def _is_plainly_stable(impacts: _core.Csr) -> bool:
    """Whether a few rounds shrink every node's loss, if all start from the same one.

    That proves the spectral radius to be below 1, and spares most systems the eigensolver.
    """
    losses = np.ones(impacts.n)
    with np.errstate(all="ignore"):
        for _ in range(_PROVING_ROUNDS):
            losses = _core.multiply(impacts.reversed(), losses)
            if losses.max(initial=0) < 1 - _core.SLACK:
                return True
    return False


def describe_direction(graph: Graph) -> str:
    """Say which way the debts were taken to run, with the largest as an example."""
    if not graph.directed:
        return "The graph is undirected, so each edge was taken as a debt both ways."
    if not graph.edge_count:
        return "There are no debts."
    debts = csr_of(graph)
    largest = int(debts.weights.argmax())
    its_row = np.searchsorted(debts.offsets, largest, "right") - 1
    debtor = graph.nodes[its_row]
    creditor = graph.nodes[debts.heads[largest]]
    amount = cell_text(float(debts.weights[largest]))
    return (
        f"Each edge was taken to run from debtor to creditor: {debtor} owes {creditor} {amount}. "
        f"If it is the other way round, read the data with {arg('reverse', True)}."
    )


def rounded_text(amount: float) -> str:
    """An amount of money to four digits, for a sentence."""
    return cell_text(float(f"{amount:.4g}"))
