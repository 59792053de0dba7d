"""What is at stake, in the unit of the weights: goods that would be missed, and capital lost."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from netsway.base.arrays import Floats, as_scipy
from netsway.base.display import amount_text
from netsway.base.messages import percent
from netsway.graph import Graph, csr_of, per_node
from netsway.graph.access import has_production, is_weighted
from netsway.measures.amounts import Economy, lost_supply, origins
from netsway.measures.shocks.debtrank import stability
from netsway.reporting.partners import largest_positions
from netsway.reporting.sentences import Sentence, join_phrases
from netsway.reporting.study import Study

MOST_NODES_FOR_ORIGINS = 1000

_LISTED_SUPPLIERS = 8
_NAMED_LOSERS = 3
_NEGLIGIBLE_SHARE = 1e-3  # of the amount of a node's largest supplier


class Supplier(NamedTuple):
    """How much a node gets from one supplier, counted in three ways."""

    node: int
    sent_directly: float
    made_there: float
    lost_if_stopped: float


class Supplies:
    """Who would miss how much if a supplier stopped, in a graph that has a production."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    @classmethod
    def of(cls, graph: Graph) -> "Supplies | None":
        """The graph's supplies, or None if it has no production or no directions."""
        if has_production(graph) and graph.directed:
            return cls(graph)
        return None

    @cached_property
    def _economy(self) -> Economy:
        return Economy.of(self._graph, "report")

    @property
    def use(self) -> Floats:
        """How much each node uses itself."""
        return self._economy.use

    def lost_without(self, supplier: int) -> Floats:
        """How much of its use each node would lose if this supplier sent nothing."""
        economy = self._economy
        share_stopped = np.zeros(len(economy.use))
        share_stopped[supplier] = 1
        missing = lost_supply(economy, share_stopped, {})
        share_missing = np.minimum(missing * economy.per_supply, 1)
        return np.asarray(share_missing * economy.use)

    # These three have a row for each supplier, and a column for each user.

    @cached_property
    def _sent_directly(self) -> Floats:
        return np.asarray(as_scipy(csr_of(self._graph)).toarray())

    @cached_property
    def _made_there(self) -> Floats:
        return origins(self._graph).to_numpy()

    @cached_property
    def _lost_if_stopped(self) -> Floats:
        lost = np.array([self.lost_without(supplier) for supplier in range(len(self._graph))])
        # A node that stops also loses what its exports would have brought back. That is not shown.
        np.fill_diagonal(lost, 0)
        return lost

    def suppliers_of(self, node: int) -> list[Supplier]:
        """A node's largest suppliers, by whichever of the three amounts is highest."""
        lost = self._lost_if_stopped[:, node]
        sent = self._sent_directly[:, node]
        made = self._made_there[:, node]
        sizes = np.max([sent, made, lost], axis=0)
        suppliers = []
        for other in largest_positions(sizes, _LISTED_SUPPLIERS):
            if sizes[other] > _NEGLIGIBLE_SHARE * sizes.max():
                suppliers.append(Supplier(other, sent[other], made[other], lost[other]))
        return suppliers


def describe_stakes(study: Study, supplies: Supplies | None) -> Sentence:
    """Say how much the leader sends, or for debts how much its failure would cost."""
    if study.family == "debt":
        return _describe_capital_lost(study)
    sent = study.sent[study.leader]
    if study.faces_in or not is_weighted(study.graph) or not sent:
        return []
    share = percent(sent / study.sent.sum())
    sentence: Sentence = [
        f"The {study.terms.sent} of ",
        study.leader,
        f" are {study.terms.amount(sent)}, {share} of all.",
    ]
    if supplies is not None:
        sentence += _describe_shortfalls(supplies, study.leader)
    return sentence


def _describe_shortfalls(supplies: Supplies, supplier: int) -> Sentence:
    lost = supplies.lost_without(supplier)
    phrases: list[Sentence] = []
    for node in largest_positions(lost, _NAMED_LOSERS):
        if lost[node]:
            share = percent(lost[node] / supplies.use[node])
            phrases.append([node, f" {amount_text(lost[node])} ({share} of its use)"])
    if not phrases:
        return []
    opening = " If they stopped and nobody adapted, the largest losses would be: "
    return [opening, *join_phrases(phrases), "."]


def _describe_capital_lost(study: Study) -> Sentence:
    capital = per_node(study.graph, "capital", study.scores.params["capital"], infinite=True)
    # Only the others' capital counts, and of that only what can be lost.
    capital = np.where(np.isfinite(capital), capital, 0)
    capital[study.leader] = 0
    shares_lost = study.cascades[study.leader].stress.to_numpy()
    lost = float((shares_lost * capital).sum())
    if not lost:
        return []
    return [
        "If ",
        study.leader,
        f" is shocked, the others lose {study.terms.amount(lost)}, which is "
        f"{percent(lost / capital.sum())} of their capital.",
    ]


def describe_stability(study: Study) -> Sentence:
    """For a measure of debts, say whether losses die out or grow from round to round."""
    if study.family != "debt":
        return []
    params = study.scores.params
    recovery = params.get("recovery", 0)
    growth = stability(study.graph, params["capital"], recovery=recovery)
    if growth < 1:
        return [f"Losses die out: each round passes on {growth:.2g} times the one before."]
    # The growth is proportional to the share of a debt that is lost, which is 1 - recovery.
    recovery_needed = 1 - (1 - recovery) / growth
    return [
        f"The system is unstable: losses grow {growth:.3g} times in each round, so any shock ends "
        f"in defaults, and the ranking says little. They would die out only if over "
        f"{percent(recovery_needed)} of each debt were recovered."
    ]
