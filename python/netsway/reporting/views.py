"""The data that the page's script draws: a view for each period and setting.

A node is its position in one list of names, which all views share.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, tails
from netsway.base.doubts import collected_doubts
from netsway.communities import divisions
from netsway.comparison.agreement import correlations, is_constant
from netsway.comparison.entrants import scores_if_suited
from netsway.comparison.ranges import RankRanges
from netsway.geometry import layout
from netsway.geometry.geography import BORDERS, WorldMap
from netsway.graph import Node, csr_of, labels_of
from netsway.graph.access import is_non_reporter
from netsway.reporting import findings, words
from netsway.reporting.stakes import Supplies
from netsway.reporting.study import Study
from netsway.results import Influence, Scores
from netsway.results.scores import stderr_of, values_of
from netsway.running import bind

_LEADERS_DRAWN, _ALL_DRAWN = 28, 45  # nodes
_ARROWS_IN, _ARROWS_OUT = 2, 2
_CANVAS = np.array([900.0, 620.0])  # as in network.js
_MEMBERS_NAMED, _DEFAULTS_NAMED = 6, 40
_LEAST_SHADED = 0.02
_MAP_SCALE = 300  # whole numbers for a unit of the projection
_RESTARTS, _COMMUNITIES = 40, 6


def short(x: float) -> float:
    return float(f"{x:.4g}") if abs(x) < 1e4 else round(x)


class Names:
    def __init__(self) -> None:
        self.index: dict[Node, int] = {}

    def of(self, node: Node) -> int:
        return self.index.setdefault(node, len(self.index))


class View:
    def __init__(self, study: Study, names: Names) -> None:
        self._study, self._names = study, names

    def id(self, position: int) -> int:
        return self._names.of(self._study.graph.nodes[position])

    def sentence(self, parts: findings.Sentence) -> findings.Sentence:
        return [x if isinstance(x, str) else self.id(x) for x in parts if x != ""]

    def _pairs(self, pairs: Iterable[tuple[int, float]]) -> list[list[float]]:
        return [[self.id(v), short(x)] for v, x in pairs]

    def rows(self, listed: Ints) -> list[list[Any]]:
        """Node, rank, score, its standard error, size, and rank by size."""
        study = self._study
        errors = stderr_of(study.scores)
        return [
            [
                self.id(v),
                int(study.ranks[v]),
                short(values_of(study.scores)[v]),
                None if errors is None else short(errors[v]),
                short(study.size[v]),
                int(study.size_ranks[v]),
            ]
            for v in listed.tolist()
        ]

    def ranges(self, ranges: RankRanges, listed: Ints) -> dict[int, list[float]]:
        """The best, the middle and the worst rank."""
        ranks = np.column_stack([x.to_numpy() for x in (ranges.low, ranges.median, ranges.high)])
        return {self.id(v): ranks[v].astype(int).tolist() for v in listed.tolist()}

    def supplies(self, supplies: Supplies, listed: Ints) -> dict[int, Any]:
        """What each uses, and a row for each of its largest suppliers."""
        return {
            self.id(v): [
                short(supplies.use[v]),
                [[self.id(u), *map(short, amounts)] for u, amounts in supplies.suppliers_of(v)],
            ]
            for v in listed.tolist()
        }

    def influences(self, listed: Ints, most: int) -> dict[str, Any]:
        """For the map and the curves. Flat: source, target and influence, then the next."""
        matrix = self._study.matrix
        if matrix is None:
            return {"least": 1, "cells": []}
        among = matrix[np.ix_(listed, listed)]
        strongest = np.sort(among[among >= _LEAST_SHADED])[::-1]
        least = float(np.nextafter(strongest[most], 2)) if len(strongest) > most else _LEAST_SHADED
        rows, columns = np.nonzero(among >= least)
        ids = np.array([self.id(v) for v in listed.tolist()])
        triples = zip(
            ids[rows].tolist(),
            ids[columns].tolist(),
            among[rows, columns].round(2).tolist(),
            strict=True,
        )
        return {"least": short(least), "cells": [x for triple in triples for x in triple]}

    def profiles(self, listed: Ints) -> dict[int, dict[str, Any]]:
        return {self.id(v): self._profile(v) for v in listed.tolist()}

    def _profile(self, v: int) -> dict[str, Any]:
        study = self._study
        own: dict[str, Any] = {
            "sways": self._pairs(study.sways.of(v)),
            "swayed": self._pairs(study.swayed.of(v)),
            "receives": short(study.received[v]),
        }
        if is_non_reporter(study.graph, study.graph.nodes[v]):
            own["silent"] = True
        if study.family == "tipping" and (group := study.tipping_group(v)):
            own["group"] = [
                short(study.rule.thresholds[v]),
                len(group),
                self._pairs(group[:_MEMBERS_NAMED]),
            ]
        if cascade := study.cascades.get(v):
            fallen = [(x, turn) for x, turn in cascade.defaults.items() if x in cascade.causes]
            named = [
                [self._names.of(x), turn, self._names.of(cascade.causes[x])]
                for x, turn in fallen[:_DEFAULTS_NAMED]
            ]
            own["cascade"] = [len(fallen), named]
        return own

    def links(self, listed: Ints, most: int) -> dict[str, Any]:
        """For chains: the strongest links among these nodes. None above `cut` is missing."""
        links = self._study.links
        rows = tails(links)
        usable = np.flatnonzero(np.isin(rows, listed) & np.isin(links.heads, listed))
        strongest = usable[np.argsort(-links.weights[usable], kind="stable")]
        kept = np.sort(strongest[:most])
        cut = float(np.delete(links.weights, kept).max(initial=0))
        return {
            "cut": cut,
            "edges": self._edges(rows[kept], links.heads[kept], links.weights[kept]),
        }

    def _edges(self, u: Ints, v: Ints, strengths: Floats) -> list[float]:
        """Flat: tail, head, strength and weight, then the next."""
        weight = csr_of(self._study.graph).weight
        edges = zip(u.tolist(), v.tolist(), strengths.tolist(), strict=True)
        return [
            x for a, b, c in edges for x in (self.id(a), self.id(b), short(c), short(weight(a, b)))
        ]

    def network(self, drawn: Ints, places: Floats) -> dict[str, Any]:
        among = _core.subgraph(self._study.links, drawn)
        edges = layout.heaviest_edges(among, _ARROWS_IN, _ARROWS_OUT)
        arrows = self._edges(
            drawn[tails(among)[edges]], drawn[among.heads[edges]], among.weights[edges]
        )
        values = abs(values_of(self._study.scores)[drawn])
        shares = (values / (values.max() or 1)).round(3).tolist()
        return {
            "nodes": [
                [self.id(v), *xy, x]
                for v, xy, x in zip(drawn.tolist(), places.round().tolist(), shares, strict=True)
            ],
            "arrows": arrows,
        }

    def hidden(self) -> list[list[Any]]:
        study = self._study
        return [
            [
                self.id(v),
                int(study.ranks[v]),
                int(study.size_ranks[v]),
                self.sentence(findings.reason(study, v)),
            ]
            for v in findings.hidden_players(study)[:8]
        ]

    def communities(self) -> list[list[Any]]:
        """The smaller sides of the best divisions, each with its most central members first."""
        study = self._study
        if study.family != "spreading" or study.matrix is None:
            return []
        labels = labels_of(study.graph)
        found = divisions(
            Influence(labels, labels, study.matrix, {}), restarts=_RESTARTS, progress=False
        )
        return [
            [self.id(v) for v in study.order.tolist() if labels.all[v] in x.inside]
            for x in found[:_COMMUNITIES]
        ]


def drawn_nodes(study: Study) -> tuple[Ints, Floats]:
    """The leaders with the strongest link of each, so that none floats alone; and their places."""
    drawn = study.order[: _ALL_DRAWN if len(study.order) <= _ALL_DRAWN else _LEADERS_DRAWN]
    bulk, partners = study.sent + study.received, []
    for v in drawn.tolist():
        for side in (study.links, study.links.reversed()):
            row = slice(*side.offsets[v : v + 2])
            if len(heads := side.heads[row]):
                partners.append(heads[np.lexsort((bulk[heads], side.weights[row]))[-1]])
    drawn = np.union1d(drawn, partners).astype(np.int64)
    among = _core.subgraph(study.links, drawn)
    edges = layout.heaviest_edges(among, _ARROWS_IN, _ARROWS_OUT)
    points = layout.positions(len(drawn), tails(among)[edges], among.heads[edges])
    points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
    room = np.full(len(drawn), 40.0)  # for the largest disc and part of a name
    return drawn, layout.separated((0.08 + 0.84 * points) * _CANVAS, room, _CANVAS)


def world(names: Names, outlines: Any) -> dict[str, Any] | None:
    """Each country's path and node, and a dot for the small ones."""
    chart = WorldMap.of(list(names.index), outlines)
    if not chart.code_of:
        return None

    def on_page(points: Floats) -> Any:
        return (points * [_MAP_SCALE, -_MAP_SCALE]).round().astype(int).tolist()

    node_of = {code: names.of(node) for node, code in chart.code_of.items()}
    countries = []
    for code, country in chart.countries.items():
        rings = (" ".join(f"{x},{y}" for x, y in on_page(ring)) for ring in country.rings)
        dot = on_page(country.centre) if code in node_of and country.is_small else None
        countries.append([node_of.get(code), "".join(f"M{ring}z" for ring in rings), dot])
    (left, bottom), (right, top) = map(on_page, chart.frame)
    return {
        "countries": countries,
        "frame": [left, top, right - left, bottom - top],
        "unplaced": list(map(names.of, chart.unplaced)),
        "borders": BORDERS,
    }


def agreement(study: Study) -> list[list[Any]]:
    """Kendall's tau with familiar measures, all facing the way that this one does."""
    if is_constant(study.scores):
        return []
    options = {
        "direction": "in" if study.faces_in else "out",
        "threads": study.options.get("threads"),
        "progress": False,
    }
    size = Scores(labels_of(study.graph), study.size, {})
    others: list[tuple[str, str, Scores | str]] = [
        ("size", f"Of each {study.terms.one}, {study.size_meaning}", size)
    ]
    with collected_doubts():  # theirs are not about the measure that was asked for
        others += [
            (bind(x, {}).title, meaning, scores_if_suited(study.graph, x, options))
            for x, meaning in words.PEERS.items()
            if x != study.measure.name
        ]
    return [
        [name, meaning, round(correlations(study.scores, x)[0], 2), str(x.top(1)[0][0])]
        for name, meaning, x in others
        if isinstance(x, Scores) and not is_constant(x)
    ]
