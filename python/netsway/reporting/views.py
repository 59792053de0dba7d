"""The data that the page's scripts draw. A view is one period at one setting.

In that data a node is an id: its place in one list of names, which all views share. To keep the
file small, records are written as JSON arrays, so `assets/unpacking.js` relies on the order of the
fields of the named tuples here.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from netsway.base.arrays import Floats, Ints, tails
from netsway.communities import divisions
from netsway.comparison.ranges import RankRanges
from netsway.graph import Node, csr_of, labels_of
from netsway.graph.access import is_non_reporter
from netsway.measures.shocks.stress import StressTest
from netsway.reporting import findings
from netsway.reporting.document import round_for_page
from netsway.reporting.sentences import Sentence
from netsway.reporting.stakes import Supplies
from netsway.reporting.study import Study
from netsway.results import Influence
from netsway.results.scores import stderr_of, values_of

_NAMED_MEMBERS = 6  # of a tipping group
_NAMED_DEFAULTS = 40  # of a cascade
_LISTED_HIDDEN_PLAYERS = 8
_LISTED_COMMUNITIES = 6
_COMMUNITY_RESTARTS = 40
_LEAST_INFLUENCE = 0.02  # a weaker one would not show on the map


class _RankingRow(NamedTuple):
    node: int
    rank: int
    score: float
    standard_error: float | None
    size: float
    size_rank: int


class _HiddenPlayer(NamedTuple):
    node: int
    rank: int
    size_rank: int
    reason: Sentence


class _TippingGroup(NamedTuple):
    threshold: float
    member_count: int
    largest_members: list[tuple[int, float]]


class _Default(NamedTuple):
    node: int
    round_number: int
    cause: int


class NodeIds:
    """Gives each label an id, in the order in which they are first asked for."""

    def __init__(self) -> None:
        self._id_of: dict[Node, int] = {}

    @property
    def labels(self) -> list[Node]:
        return list(self._id_of)

    def of(self, label: Node) -> int:
        return self._id_of.setdefault(label, len(self._id_of))


class View:
    """Turns a study into data for the page.

    Its methods take nodes by their positions in the graph, and return them as ids. `listed` holds
    the nodes that the page has room for, best first.
    """

    def __init__(self, study: Study, ids: NodeIds) -> None:
        self._study = study
        self._ids = ids

    def id_of(self, node: int) -> int:
        return self._ids.of(self._study.graph.nodes[node])

    def sentence(self, parts: Sentence) -> Sentence:
        with_ids: Sentence = []
        for part in parts:
            if not isinstance(part, str):
                with_ids.append(self.id_of(part))
            elif part:
                with_ids.append(part)
        return with_ids

    def rows(self, listed: Ints) -> list[_RankingRow]:
        return [self._row(node) for node in listed.tolist()]

    def _row(self, node: int) -> _RankingRow:
        study = self._study
        errors = stderr_of(study.scores)
        standard_error = None
        if errors is not None:
            standard_error = round_for_page(errors[node])
        return _RankingRow(
            node=self.id_of(node),
            rank=int(study.ranks[node]),
            score=round_for_page(values_of(study.scores)[node]),
            standard_error=standard_error,
            size=round_for_page(study.size[node]),
            size_rank=int(study.size_ranks[node]),
        )

    def ranges(self, ranges: RankRanges, listed: Ints) -> dict[int, list[int]]:
        """Each node's best, median and worst rank."""
        columns = [values_of(ranges.low), values_of(ranges.median), values_of(ranges.high)]
        ranks = np.column_stack(columns).astype(int)
        return {self.id_of(node): ranks[node].tolist() for node in listed.tolist()}

    def supplies(self, supplies: Supplies, listed: Ints) -> dict[int, Any]:
        """What each node uses itself, and a row with the fields of each `Supplier` that it has."""
        by_id = {}
        for node in listed.tolist():
            rows = []
            for supplier, *amounts in supplies.suppliers_of(node):
                rows.append([self.id_of(supplier), *map(round_for_page, amounts)])
            by_id[self.id_of(node)] = (round_for_page(supplies.use[node]), rows)
        return by_id

    def influences(self, listed: Ints, most: int) -> dict[str, Any]:
        """Up to `most` of the strongest total influences, for the map and the curves.

        `cells` is one flat list of source, target, influence, source, and so on. It has every
        influence of at least `least`.
        """
        matrix = self._study.matrix
        if matrix is None:
            return {"least": 1, "cells": []}
        among_listed = matrix[np.ix_(listed, listed)]
        strongest_first = np.sort(among_listed[among_listed >= _LEAST_INFLUENCE])[::-1]
        least = _LEAST_INFLUENCE
        if len(strongest_first) > most:
            # Just above the first that has no room, so that all which tie with it stay out too.
            least = float(np.nextafter(strongest_first[most], np.inf))

        rows, columns = np.nonzero(among_listed >= least)
        ids = np.array([self.id_of(node) for node in listed.tolist()])
        values = among_listed[rows, columns].round(2).tolist()
        cells: list[float] = []
        for cell in zip(ids[rows].tolist(), ids[columns].tolist(), values, strict=True):
            cells += cell
        return {"least": round_for_page(least), "cells": cells}

    def profiles(self, listed: Ints) -> dict[int, dict[str, Any]]:
        return {self.id_of(node): self._profile(node) for node in listed.tolist()}

    def _profile(self, node: int) -> dict[str, Any]:
        study = self._study
        profile: dict[str, Any] = {
            "sways": self._partners(study.sways.of(node)),
            "swayed": self._partners(study.swayed_by.of(node)),
            "receives": round_for_page(study.received[node]),
        }
        if is_non_reporter(study.graph, study.graph.nodes[node]):
            profile["nonReporter"] = True
        if study.family == "tipping":
            members = study.tipping_group(node)
            if members:
                threshold = round_for_page(study.rule.thresholds[node])
                largest = self._partners(members[:_NAMED_MEMBERS])
                profile["group"] = _TippingGroup(threshold, len(members), largest)
        if node in study.cascades:
            profile["cascade"] = self._defaults(study.cascades[node])
        return profile

    def _partners(self, pairs: Iterable[tuple[int, float]]) -> list[tuple[int, float]]:
        return [(self.id_of(partner), round_for_page(value)) for partner, value in pairs]

    def _defaults(self, cascade: StressTest) -> tuple[int, list[_Default]]:
        """How many nodes default through others' debts, and the first of them."""
        labels = [label for label in cascade.defaults if label in cascade.causes]
        first = []
        for label in labels[:_NAMED_DEFAULTS]:
            node = self._ids.of(label)
            cause = self._ids.of(cascade.causes[label])
            first.append(_Default(node, cascade.defaults[label], cause))
        return len(labels), first

    def links(self, listed: Ints, most: int) -> dict[str, Any]:
        """Up to `most` of the strongest links among the listed nodes, from which chains are made.

        `cut` is the strength of the strongest link that is left out.
        """
        links = self._study.links
        sources = tails(links)
        among_listed = np.flatnonzero(np.isin(sources, listed) & np.isin(links.heads, listed))
        strongest_first = among_listed[np.argsort(-links.weights[among_listed], kind="stable")]
        kept = np.sort(strongest_first[:most])
        left_out = np.delete(links.weights, kept)
        return {
            "cut": float(left_out.max(initial=0)),
            "edges": self.edges(sources[kept], links.heads[kept], links.weights[kept]),
        }

    def edges(self, sources: Ints, targets: Ints, strengths: Floats) -> list[float]:
        """One flat list of source, target, strength, weight, source, and so on."""
        csr = csr_of(self._study.graph)
        edges = zip(sources.tolist(), targets.tolist(), strengths.tolist(), strict=True)
        flat: list[float] = []
        for source, target, strength in edges:
            flat += (self.id_of(source), self.id_of(target))
            flat += (round_for_page(strength), round_for_page(csr.weight(source, target)))
        return flat

    def hidden_players(self) -> list[_HiddenPlayer]:
        study = self._study
        if study.is_artefact:
            return []
        players = []
        for node in findings.hidden_players(study)[:_LISTED_HIDDEN_PLAYERS]:
            player = _HiddenPlayer(
                node=self.id_of(node),
                rank=int(study.ranks[node]),
                size_rank=int(study.size_ranks[node]),
                reason=self.sentence(findings.explain_rank(study, node)),
            )
            players.append(player)
        return players

    def communities(self) -> list[list[int]]:
        """The smaller sides of the best divisions, each with its highest-ranked members first."""
        study = self._study
        if study.family != "spreading" or study.matrix is None:
            return []
        labels = labels_of(study.graph)
        influence = Influence(labels, labels, study.matrix, {})
        best_divisions = divisions(influence, restarts=_COMMUNITY_RESTARTS, progress=False)
        ranked = labels.take(study.order).all
        communities = []
        for division in best_divisions[:_LISTED_COMMUNITIES]:
            communities.append(
                [self._ids.of(label) for label in ranked if label in division.inside]
            )
        return communities
