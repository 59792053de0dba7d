"""The figures of one good, for an importer or an exporter. A blank figure is NaN."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, dot, sums_by, tails
from netsway.execution import Run
from netsway.graph import Graph, Node, csr_of, labels_of
from netsway.graph.access import attributes_of, has_production
from netsway.graph.changing import set_production
from netsway.graph.graph import graph_from_csr
from netsway.graph.merging import merge_nodes, merged_supply
from netsway.graph.supply import IMPLIED
from netsway.measures.amounts import Economy
from netsway.measures.lric.paths import DEFAULT_TOLERANCE, best_paths, direct_matrix
from netsway.measures.lric.rule import DEFAULT_QUOTA, Rule, Weighing, supply_of
from netsway.results.ranks import rank_of

Figures = dict[str, float | Node]

VIA = ("via", "then via")
AMOUNTS = ("first amount", "second amount", "third amount")

_CHAIN = 3  # edges, as in `lric` by default
_ROUGH = 1e-3  # the tolerance for scores of all nodes, of which only a rank is kept
_TIE = 1e-12
_ANY_GROUP = checks.limit("max_group", None)


@dataclass
class Good:
    """One good's flows, seen from the members of a bloc. A country is a bloc of one."""

    graph: Graph
    members: Sequence[Node]

    @classmethod
    def of(cls, graph: Graph, members: Sequence[Node]) -> "Good":
        if not has_production(graph):
            graph = set_production(graph, IMPLIED)
        index = labels_of(graph).index
        return cls(graph, [member for member in members if member in index])

    @cached_property
    def is_member(self) -> Bools:
        index = labels_of(self.graph).index
        marks = np.zeros(len(self.graph), bool)
        marks[[index[member] for member in self.members]] = True
        return marks

    @cached_property
    def to_members(self) -> Floats:
        return _core.multiply(csr_of(self.graph), self.is_member)

    @cached_property
    def to_others(self) -> Floats:
        return _core.multiply(csr_of(self.graph), ~self.is_member)

    @cached_property
    def imports(self) -> Floats:
        """By supplier, from outside the bloc."""
        return self.to_members * ~self.is_member

    @property
    def exports(self) -> float:
        return float(self.to_others[self.is_member].sum())

    @property
    def inside(self) -> float:
        """A member that was merged already has its inner flows as an attribute."""
        internal = attributes_of(self.graph).get("internal", {})
        merged = sum(internal.get(member) or 0 for member in self.members)
        return float(self.to_members[self.is_member].sum() + merged)

    @property
    def world_exports(self) -> Floats:
        """By exporter, with the bloc as one."""
        return np.append((self.to_members + self.to_others)[~self.is_member], self.exports)

    @property
    def supply(self) -> float:
        """What the bloc would have as one node."""
        return merged_supply(self.graph, self.is_member)

    def as_one_node(self) -> tuple[Graph, int]:
        """With the bloc's position. It bears its first member's label."""
        name = self.members[0]
        graph = merge_nodes(self.graph, {name: self.members}) if self.members[1:] else self.graph
        return graph, labels_of(graph).index[name]


def _concentration(amounts: Floats) -> float:
    """The Herfindahl index: the sum of squared shares."""
    shares = amounts / amounts.sum()
    return dot(shares, shares)


def import_indicators(good: Good) -> Figures:
    """Those that the ministries' rules use. They see only direct suppliers."""
    imports = float(good.imports.sum())
    exports = good.exports
    inside = good.inside
    figures: Figures = {"imports": imports, "exports": exports}
    if good.world_exports.any():
        figures["world_concentration"] = _concentration(good.world_exports)
    if imports or inside:
        figures["outside"] = imports / (imports + inside)
    if exports or inside:
        figures["substitution"] = imports / (exports + inside)
    elif imports:
        figures["substitution"] = math.inf
    if imports:
        supplier = int(good.imports.argmax())
        figures["concentration"] = _concentration(good.imports)
        figures["supplier"] = good.graph.nodes[supplier]
        figures["supplier_share"] = float(good.imports[supplier] / imports)
    return figures


def hidden_dependence(good: Good, quota: float | None) -> Figures:
    """The largest origin of the imports, and who has most sway."""
    if not good.imports.any():
        return {}
    figures: Figures = {}
    economy = Economy.of(good.graph, "screen")
    made = economy.made_of(economy.sent_to(good.is_member) * ~good.is_member) * ~good.is_member
    if made.any():
        origin = int(made.argmax())
        figures["origin"] = good.graph.nodes[origin]
        figures["origin_share"] = min(float(made[origin] / good.imports.sum()), 1)
    next_step, sway = _strongest_swayers(good, DEFAULT_QUOTA if quota is None else quota)
    figures["sway"] = sway
    if next_step:
        swayer = max(next_step, key=lambda v: made[v])
        figures["swayer"] = good.graph.nodes[swayer]
        figures |= _chain_from(good, swayer, next_step)
    return figures


def _chain_from(good: Good, node: int, next_step: Mapping[int, int | None]) -> Figures:
    """The nodes between the swayer and the bloc, and what passes along each edge."""
    figures: Figures = {}
    for via, amount in zip([*VIA, ""], AMOUNTS, strict=True):
        following = next_step[node]
        if following is None:
            figures[amount] = float(good.imports[node])
            break
        figures[via] = good.graph.nodes[following]
        figures[amount] = csr_of(good.graph).weight(node, following)
        node = following
    return figures


def _strongest_swayers(good: Good, quota: float) -> tuple[dict[int, int | None], float]:
    """Those with most LRIC influence on the bloc, each with the next node of its chain.

    A chain's influence is a product of direct ones, none above 1. So none beats the strongest
    direct influence on the target, and a chain ties with that only if all its other edges are 1:
    each alone reaches the threshold of its head.
    """
    graph = good.graph
    direct = _direct_influences(good, quota * good.supply)
    sway = float(direct.max())
    if not sway:
        return {}, 0.0
    csr = csr_of(graph)
    deciding = np.flatnonzero(csr.weights >= (quota * supply_of(graph))[csr.heads])
    senders = tails(csr)[deciding].tolist()
    decided = list(zip(senders, csr.heads[deciding].tolist(), strict=True))
    next_step: dict[int, int | None] = dict.fromkeys(
        np.flatnonzero(direct >= sway * (1 - _TIE)).tolist()
    )
    for _ in range(_CHAIN - 1):
        upstream = {u: v for u, v in decided if v in next_step and u not in next_step}
        next_step |= {u: v for u, v in upstream.items() if not good.is_member[u]}
    return next_step, sway


def _direct_influences(good: Good, threshold: float) -> Floats:
    """Of each supplier on the bloc: a star, whose centre is one of the members."""
    n = len(good.graph)
    centre = int(good.is_member.argmax())
    suppliers = np.flatnonzero(good.imports)
    heads = np.full(len(suppliers), centre)
    star = _core.from_edges(n, suppliers, heads, good.imports[suppliers], _core.Combine.sum)
    thresholds = np.full(n, math.inf)
    thresholds[centre] = threshold
    rule = Rule(graph_from_csr(labels_of(good.graph), star), thresholds, _ANY_GROUP, {})
    run = Run("screen", rule.graph, {}, progress=False)
    return _core.multiply(direct_matrix(run, rule, DEFAULT_TOLERANCE), np.ones(n))


def export_indicators(good: Good, quota: float | None) -> Figures:
    exports = good.exports
    if not exports:
        return {"exports": 0.0, "lric": 0.0, "sway": 0.0}
    graph, source = good.as_one_node()
    rule = Rule.of(graph, quota, None)
    run = Run("screen", graph, {}, progress=False)
    direct = direct_matrix(run, rule, _ROUGH, length=_CHAIN)
    scores = best_paths(run, direct, _CHAIN, Weighing.scores(graph, None, "out").summary)
    figures: Figures = {
        "exports": exports,
        "world_share": float(exports / good.world_exports.sum()),
        "lric": float(scores[source]),
        "rank": float(rank_of(scores)[source]),
    }
    # As for importers, no chain beats the strongest direct influence.
    own = sums_by(direct.heads, direct.weights * (tails(direct) == source), direct.n)
    figures["sway"] = float(own.max())
    if own.any():
        is_strongest = own >= own.max() * (1 - _TIE)
        figures["swayed"] = graph.nodes[int((supply_of(graph) * is_strongest).argmax())]
    return figures
