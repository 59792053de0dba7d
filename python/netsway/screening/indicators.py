"""The figures of one good, for an importer or an exporter.

A figure that has no meaning for a good, such as the supplier of one that is not imported, is left
out. docs/screening.md defines them all.
"""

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
from netsway.measures.lric.direct import DEFAULT_TOLERANCE, direct_matrix
from netsway.measures.lric.rule import DEFAULT_QUOTA, Rule, Weighing, supply_of
from netsway.measures.lric.totals import best_paths
from netsway.results.ranks import rank_of

Figures = dict[str, float | Node]

# The figures that describe a swayer's chain. The first amount goes from the swayer to `via`, the
# second from there to `then via`, and the third to the bloc. A shorter chain has fewer of each.
VIA = ("via", "then via")
AMOUNTS = ("first amount", "second amount", "third amount")

NODE_FIGURES = ("supplier", "origin", "swayer", "swayed", *VIA)
"""The figures that hold a node's label instead of a number."""

_CHAIN_LENGTH = 3  # edges, as in `lric` by default
_ROUGH_TOLERANCE = 1e-3  # for an exporter's LRIC score, which needs those of all nodes for its rank
_TIE = 1e-12  # influences within this share of each other are equal
_ANY_GROUP_SIZE = checks.limit("max_group", None)


@dataclass
class Good:
    """One good's flows, seen from the members of a bloc. A country is a bloc of one.

    Each array has an item for every node of the graph.
    """

    graph: Graph
    members: Sequence[Node]

    @classmethod
    def of(cls, graph: Graph, members: Sequence[Node]) -> "Good":
        """Keep the members that trade this good, and imply production if the graph has none."""
        if not has_production(graph):
            graph = set_production(graph, IMPLIED)
        index = labels_of(graph).index
        return cls(graph, [member for member in members if member in index])

    @cached_property
    def is_member(self) -> Bools:
        index = labels_of(self.graph).index
        positions = [index[member] for member in self.members]
        is_member = np.zeros(len(self.graph), bool)
        is_member[positions] = True
        return is_member

    @cached_property
    def to_members(self) -> Floats:
        """What each node sends to the bloc's members."""
        return _core.multiply(csr_of(self.graph), self.is_member)

    @cached_property
    def to_others(self) -> Floats:
        """What each node sends to the nodes outside the bloc."""
        return _core.multiply(csr_of(self.graph), ~self.is_member)

    @cached_property
    def imports(self) -> Floats:
        """What the bloc gets from each node outside it."""
        return self.zero_members(self.to_members)

    @property
    def exports(self) -> float:
        """All that the bloc sends outside."""
        return float(self.to_others[self.is_member].sum())

    @property
    def inside(self) -> float:
        """All trade within the bloc, also that inside a member which is itself a merged group."""
        internal = attributes_of(self.graph).get("internal", {})
        within_members = sum(internal.get(member) or 0 for member in self.members)
        between_members = self.to_members[self.is_member].sum()
        return float(between_members + within_members)

    @property
    def world_exports(self) -> Floats:
        """The exports of each node outside the bloc, and last those of the bloc as one."""
        sent = self.to_members + self.to_others
        return np.append(sent[~self.is_member], self.exports)

    @property
    def supply(self) -> float:
        """The supply that the bloc would have as one node."""
        return merged_supply(self.graph, self.is_member)

    def zero_members(self, amounts: Floats) -> Floats:
        """Copy an array with 0 for each member."""
        return amounts * ~self.is_member

    def merge_bloc(self) -> tuple[Graph, int]:
        """Return the graph with the bloc as one node, and that node's position.

        The node has the first member's label.
        """
        name = self.members[0]
        graph = self.graph
        if len(self.members) > 1:
            graph = merge_nodes(graph, {name: self.members})
        return graph, labels_of(graph).index[name]


def _concentration(amounts: Floats) -> float:
    """The Herfindahl index: the sum of squared shares."""
    shares = amounts / amounts.sum()
    return dot(shares, shares)


def import_indicators(good: Good) -> Figures:
    """The figures that the ministries' rules use. They see only direct suppliers."""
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
    """The figures that look past direct suppliers: who made the imports, and who has most sway."""
    if not good.imports.any():
        return {}
    figures: Figures = {}
    made_by = _imports_by_origin(good)
    if made_by.any():
        origin = int(made_by.argmax())
        share = float(made_by[origin] / good.imports.sum())
        figures["origin"] = good.graph.nodes[origin]
        figures["origin_share"] = min(share, 1)

    if quota is None:
        quota = DEFAULT_QUOTA
    next_step, sway = _strongest_swayers(good, quota)
    figures["sway"] = sway
    if next_step:
        swayer = max(next_step, key=lambda node: made_by[node])  # of several, the largest origin
        figures["swayer"] = good.graph.nodes[swayer]
        figures |= _chain_figures(good, swayer, next_step)
    return figures


def _imports_by_origin(good: Good) -> Floats:
    """How much of the bloc's imports each outside node made, whoever passed it on."""
    economy = Economy.of(good.graph, "screen")
    imports = good.zero_members(economy.sent_to(good.is_member))
    return good.zero_members(economy.origins_of(imports))


def _chain_figures(good: Good, swayer: int, next_step: Mapping[int, int | None]) -> Figures:
    """The nodes between the swayer and the bloc, and what passes along each edge."""
    figures: Figures = {}
    node = swayer
    for step in range(_CHAIN_LENGTH):
        following = next_step[node]
        if following is None:
            figures[AMOUNTS[step]] = float(good.imports[node])
            break
        figures[VIA[step]] = good.graph.nodes[following]
        figures[AMOUNTS[step]] = csr_of(good.graph).weight(node, following)
        node = following
    return figures


def _strongest_swayers(good: Good, quota: float) -> tuple[dict[int, int | None], float]:
    """Find the nodes with most LRIC influence on the bloc, and that influence.

    Each node maps to the next node of its chain, or to None if the next is the bloc.

    A chain's influence is a product of direct ones, none above 1. So no chain beats the strongest
    direct influence on the bloc, and one ties with it only if all its other edges have an influence
    of 1. It is therefore enough to walk back from the strongest suppliers along such edges.
    """
    direct = _direct_influences(good, quota * good.supply)
    sway = float(direct.max())
    if not sway:
        return {}, 0.0
    strongest_suppliers = np.flatnonzero(_ties_for_largest(direct)).tolist()
    next_step: dict[int, int | None] = dict.fromkeys(strongest_suppliers)
    decisive_edges = _decisive_edges(good.graph, quota)
    for _ in range(_CHAIN_LENGTH - 1):
        one_step_back = {}
        for sender, receiver in decisive_edges:
            if receiver in next_step and sender not in next_step and not good.is_member[sender]:
                one_step_back[sender] = receiver
        next_step |= one_step_back
    return next_step, sway


def _ties_for_largest(influences: Floats) -> Bools:
    is_largest: Bools = influences >= influences.max() * (1 - _TIE)
    return is_largest


def _decisive_edges(graph: Graph, quota: float) -> list[tuple[int, int]]:
    """The edges with an influence of 1: each alone reaches the threshold of its receiver."""
    csr = csr_of(graph)
    thresholds = quota * supply_of(graph)
    edges = np.flatnonzero(csr.weights >= thresholds[csr.heads])
    senders = tails(csr)[edges].tolist()
    receivers = csr.heads[edges].tolist()
    return list(zip(senders, receivers, strict=True))


def _direct_influences(good: Good, threshold: float) -> Floats:
    """The direct influence of each node on the bloc.

    It depends only on the bloc's own imports. So it is computed on a star, in which all of those
    go to one member, and no other node can give way.
    """
    n = len(good.graph)
    centre = int(good.is_member.argmax())
    suppliers = np.flatnonzero(good.imports)
    heads = np.full(len(suppliers), centre)
    star = _core.from_edges(n, suppliers, heads, good.imports[suppliers], _core.Combine.sum)
    thresholds = np.full(n, math.inf)
    thresholds[centre] = threshold
    rule = Rule(graph_from_csr(labels_of(good.graph), star), thresholds, _ANY_GROUP_SIZE, {})
    run = Run("screen", rule.graph, {}, progress=False)
    direct = direct_matrix(run, rule, DEFAULT_TOLERANCE)
    return _core.multiply(direct, np.ones(n))  # the sum of each row, which has at most one cell


def export_indicators(good: Good, quota: float | None) -> Figures:
    """The figures of an exporter: its LRIC score and rank, and whom it sways most."""
    exports = good.exports
    if not exports:
        return {"exports": 0.0, "lric": 0.0, "sway": 0.0}
    graph, exporter = good.merge_bloc()
    rule = Rule.of(graph, quota, None)
    run = Run("screen", graph, {}, progress=False)
    direct = direct_matrix(run, rule, _ROUGH_TOLERANCE, length=_CHAIN_LENGTH)
    weighing = Weighing.scores(graph, None, "out")
    scores = best_paths(run, direct, _CHAIN_LENGTH, weighing.summary)
    figures: Figures = {
        "exports": exports,
        "world_share": float(exports / good.world_exports.sum()),
        "lric": float(scores[exporter]),
        "rank": float(rank_of(scores)[exporter]),
    }

    # As for importers, no chain beats the strongest direct influence.
    is_from_exporter = tails(direct) == exporter
    sway_on = sums_by(direct.heads, direct.weights * is_from_exporter, direct.n)
    figures["sway"] = float(sway_on.max())
    if sway_on.any():
        # Of several that it sways equally, take the one with the largest supply.
        supply_of_most_swayed = supply_of(graph) * _ties_for_largest(sway_on)
        figures["swayed"] = graph.nodes[int(supply_of_most_swayed.argmax())]
    return figures
