"""A system of debts and capital, and the losses that shocks cause in it."""

from dataclasses import dataclass

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, as_scipy
from netsway.base.display import cell_text
from netsway.base.doubts import warn
from netsway.base.messages import arg
from netsway.costs import searches
from netsway.errors import InputError, TooLargeError
from netsway.execution import Run
from netsway.graph import Graph, GraphLike, PerNode, as_graph, csr_of, per_node
from netsway.graph.access import is_weighted
from netsway.measures.artefacts import ARTEFACT
from netsway.measures.shocks.capped import Capped
from netsway.measures.spectrum import spectral_radius

MODELS = {
    "debtrank": _core.Passing.every_rise,
    "debtrank_once": _core.Passing.first_stress,
    "cascade": _core.Passing.default_only,
}
TOLERANCE = 1e-9

_PROVING_ROUNDS = 12
_MOST_IMPACT = 1e100  # so that sums of them stay finite


@dataclass
class Scenarios:
    """Scenario s puts the stress shares[k] on nodes[k], for k from starts[s] up to the next."""

    starts: Ints
    nodes: Ints
    shares: Floats

    @classmethod
    def of(cls, stresses: Floats) -> "Scenarios":
        """From a row for each scenario."""
        rows, nodes = np.nonzero(stresses)
        return cls(
            np.searchsorted(rows, np.arange(len(stresses) + 1)), nodes, stresses[rows, nodes]
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def stress(self, s: int, n: int) -> Floats:
        own, stress = slice(*self.starts[s : s + 2]), np.zeros(n)
        stress[self.nodes[own]] = self.shares[own]
        return stress

    def core(self, place: Ints | None = None) -> _core.Scenarios:
        return _core.Scenarios(
            self.starts, self.nodes if place is None else place[self.nodes], self.shares
        )


def describe_direction(graph: Graph) -> str:
    """Says which way the debts were taken to run, with the largest as an example."""
    if not graph.directed:
        return "The graph is undirected, so each edge was taken as a debt both ways."
    if not graph.edge_count:
        return "There are no debts."
    csr, largest = csr_of(graph), int(csr_of(graph).weights.argmax())
    debtor = graph.nodes[np.searchsorted(csr.offsets, largest, "right") - 1]
    return (
        f"Each edge was taken to run from debtor to creditor: {debtor} owes "
        f"{graph.nodes[csr.heads[largest]]} {cell_text(float(csr.weights[largest]))}. If it is the "
        f"other way round, read the data with {arg('reverse', True)}."
    )


def _proved_stable(impacts: _core.Csr) -> bool:
    """If k rounds shrink every loss, the spectral radius is below 1. That spares most solvers."""
    losses = np.ones(impacts.n)
    with np.errstate(all="ignore"):
        for _ in range(_PROVING_ROUNDS):
            losses = _core.multiply(impacts.reversed(), losses)
            if losses.max(initial=0) < 1 - _core.SLACK:
                return True
    return False


class System:
    """`impacts` holds each debt as a share of its creditor's capital, less what is recovered."""

    def __init__(
        self,
        data: GraphLike,
        capital: PerNode,
        size: PerNode | None,
        model: str,
        recovery: float = 0.0,
        tolerance: float = TOLERANCE,
    ) -> None:
        self.graph = graph = as_graph(data)
        checks.choice("model", model, MODELS)
        self.passing, self.tolerance = MODELS[model], checks.number("tolerance", tolerance, 0, 1)
        remedy = (
            f"Correct it, or leave the node out with {arg('drop')}. For one that has already "
            "failed, give it a small capital and shock it."
        )
        self.capital = per_node(graph, "capital", capital, above=True, remedy=remedy)
        self.is_by_capital = size is None
        self.size = self.capital if size is None else per_node(graph, "size", size)
        if len(graph) and not self.size.any():
            raise InputError("size is 0 for every node; at least one must have a size above 0.")
        self.size = self.size / self.size.max(initial=0)
        self.size /= self.size.sum()
        csr = csr_of(graph)
        self._lost = 1 - checks.number("recovery", recovery, 0, 1)
        with np.errstate(over="ignore"):
            impacts = self._lost * csr.weights / self.capital[csr.heads]
        most = 1 if model == "debtrank_once" else _MOST_IMPACT
        self.impacts = csr.with_weights(np.minimum(impacts, most)).without_zeros()
        self.order = _core.forward_order(self.impacts)

    def stability(self) -> float:
        """The factor by which a round of losses grows, once it has spread."""
        return spectral_radius(self.impacts)

    def warn_if_unstable(self) -> None:
        if self.passing != _core.Passing.every_rise or not is_weighted(self.graph):
            return
        if _proved_stable(self.impacts):
            return
        try:
            radius = self.stability()
        except (InputError, TooLargeError) as error:
            warn(f"Whether any shock is fatal in this system could not be told: {error}")
            return
        if radius < 1 - _core.SLACK:
            return
        enough = 1 - self._lost / radius
        warn(
            f"{ARTEFACT}: the system's stability is {radius:.3g}, and from 1 "
            "up the smallest shock grows until banks default. The losses then say little about "
            "who was shocked, and DebtRank favours those with least capital. Check that "
            f"{arg('capital')} is in the unit of the debts; give a {arg('recovery')} above "
            f"{enough:.2f}; or let each loss be passed on only once ({arg('variant', 'once')}, or "
            "in a stress test the model debtrank_once or cascade).",
            "unstable",
        )

    def outcomes(self, run: Run, scenarios: Scenarios) -> Floats:
        """For each scenario: the stress added, weighted by size, and the number of defaults."""
        rows = self._fold(run, scenarios, self.size).reshape(-1, 2)
        for s in np.flatnonzero(rows[:, 0] == _core.UNSETTLED_LOSS).tolist():
            first = scenarios.stress(s, len(self.graph))
            last = self._solved(first)
            rows[s] = (self.size * (last - first)).sum(), (last >= _core.DEFAULT).sum()
        return rows

    def final_stress(self, run: Run, first: Floats) -> Floats:
        cells = self._fold(run, Scenarios.of(first[None]), None)
        if cells[0] == _core.UNSETTLED_LOSS:
            cells = self._solved(first)
        elif self.passing == _core.Passing.every_rise:
            cells = cells[np.argsort(self.order)]
        return np.where(cells >= _core.DEFAULT, 1, cells)

    def _fold(self, run: Run, scenarios: Scenarios, size: Floats | None) -> Floats:
        advice = f"{arg('only')}, to shock fewer nodes"
        if self.passing != _core.Passing.every_rise:
            cost = searches.passed_losses(self.impacts, len(scenarios), advice)
            return run.fold(
                cost,
                _core.passed_losses,
                self.impacts,
                scenarios.core(),
                self.passing,
                () if size is None else size,
            )
        forward, place = _core.subgraph(self.impacts, self.order), np.argsort(self.order)
        cost = searches.settled_losses(forward, len(scenarios), advice)
        return run.fold(
            cost,
            _core.settled_losses,
            forward,
            scenarios.core(place),
            self.tolerance,
            () if size is None else size[self.order],
        )

    def _solved(self, first: Floats) -> Floats:
        """For the rare shock that sweeps do not settle. Those reached have only one solution."""
        from scipy.sparse.csgraph import dijkstra

        hops = dijkstra(
            as_scipy(self.impacts), indices=np.flatnonzero(first), min_only=True, unweighted=True
        )
        reached, last = np.flatnonzero(np.isfinite(hops)), np.zeros(len(first))
        last[reached] = Capped(
            _core.subgraph(self.impacts, reached), first[reached], first[reached]
        ).greatest()
        return last
