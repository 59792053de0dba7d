"""What is at stake, in the unit of the weights: goods that would be missed, and capital lost."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netsway.base.arrays import Floats, as_scipy
from netsway.base.display import amount_text
from netsway.base.messages import percent
from netsway.graph import csr_of, per_node
from netsway.graph.access import has_production, is_weighted
from netsway.measures.amounts import Economy, lost_supply, origins
from netsway.measures.shocks.debtrank import stability
from netsway.reporting.findings import Sentence, joined
from netsway.reporting.study import Study

MOST_FOR_ORIGINS = 1000  # nodes
_SUPPLIERS = 8
_NAMED = 3
_NEGLIGIBLE = 1e-3  # of a node's largest amount


@dataclass
class Supplies:
    """Who would miss what, for a graph that has a production."""

    study: Study

    @classmethod
    def of(cls, study: Study) -> "Supplies | None":
        return cls(study) if has_production(study.graph) and study.graph.directed else None

    @cached_property
    def _economy(self) -> Economy:
        return Economy.of(self.study.graph, "report")

    @property
    def use(self) -> Floats:
        return self._economy.use

    def lost_without(self, supplier: int) -> Floats:
        economy = self._economy
        stops = (np.arange(len(economy.use)) == supplier).astype(float)
        missing = lost_supply(economy, stops, {})
        return np.asarray(np.minimum(missing * economy.per_supply, 1) * economy.use)

    @cached_property
    def _amounts(self) -> Floats:
        """By supplier and user: sent directly, made there, and lost if the supplier stops."""
        graph = self.study.graph
        lost = [self.lost_without(v) for v in range(len(graph))]
        return np.stack([as_scipy(csr_of(graph)).toarray(), origins(graph).to_numpy(), lost], -1)

    def suppliers_of(self, node: int) -> list[tuple[int, Floats]]:
        amounts = self._amounts[:, node].copy()
        amounts[node, -1] = 0  # what its own exports would have brought back is no supplier's
        sizes = amounts.max(axis=1)
        largest = np.argsort(-sizes, kind="stable")[:_SUPPLIERS].tolist()
        return [(v, amounts[v]) for v in largest if sizes[v] > _NEGLIGIBLE * sizes.max()]


def at_stake(study: Study, supplies: Supplies | None) -> Sentence:
    leader = int(study.order[0])
    terms = study.terms
    if study.family == "debt":
        return _capital_lost(study, leader)
    if study.faces_in or not is_weighted(study.graph) or not study.sent[leader]:
        return []
    share = percent(study.sent[leader] / study.sent.sum())
    sentence: Sentence = [
        f"The {terms.sent} of ",
        leader,
        f" are {terms.amount(study.sent[leader])}, {share} of all.",
    ]
    if supplies is None:
        return sentence
    lost = supplies.lost_without(leader)
    losers = [v for v in np.argsort(-lost, kind="stable")[:_NAMED].tolist() if lost[v]]
    if losers:
        each = (
            [v, f" {amount_text(lost[v])} ({percent(lost[v] / supplies.use[v])} of its use)"]
            for v in losers
        )
        sentence += [
            " If they stopped and nobody adapted, the largest losses would be: ",
            *joined(each),
            ".",
        ]
    return sentence


def _capital_lost(study: Study, leader: int) -> Sentence:
    capital = per_node(study.graph, "capital", study.scores.params["capital"], infinite=True)
    capital = np.where(np.isfinite(capital), capital, 0)
    capital[leader] = 0
    lost = float((study.cascades[leader].stress.to_numpy() * capital).sum())
    if not lost:
        return []
    return [
        "If ",
        leader,
        f" is shocked, the others lose {study.terms.amount(lost)}, which is "
        f"{percent(lost / capital.sum())} of their capital.",
    ]


def how_stable(study: Study) -> Sentence:
    if study.family != "debt":
        return []
    params = study.scores.params
    factor = stability(study.graph, params["capital"], recovery=params.get("recovery", 0))
    if factor < 1:
        return [f"Losses die out: each round passes on {factor:.2g} times the one before."]
    enough = 1 - (1 - params.get("recovery", 0)) / factor
    return [
        f"The system is unstable: losses grow {factor:.3g} times in each round, so any shock ends "
        f"in defaults, and the ranking says little. They would die out only if over "
        f"{percent(enough)} of each debt were recovered."
    ]
