"""The page of a graph or of its periods. Every view is computed beforehand."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Ints
from netsway.base.display import key_text
from netsway.base.doubts import Doubt, collected_doubts, merge_doubts, warn
from netsway.base.messages import percent
from netsway.base.threads import thread_budget
from netsway.comparison.agreement import is_constant
from netsway.errors import InputError, TooLargeError, errors_in
from netsway.execution.progress import Meter, Progress
from netsway.graph import Graph, csr_of
from netsway.graph.access import has_production
from netsway.measures import registry
from netsway.measures.artefacts import is_about_artefact
from netsway.measures.lric.paths import sharing_direct_influences
from netsway.measures.shocks.losses import describe_direction
from netsway.panel import Panel
from netsway.panel.panel import dimension_name
from netsway.reading.cells import period_of
from netsway.reading.chronology import order_doubts
from netsway.reporting import certainty, findings, stakes, words
from netsway.reporting.document import assemble
from netsway.reporting.study import MOST_FOR_MATRIX, Study
from netsway.reporting.views import Names, View, agreement, drawn_nodes, world
from netsway.reporting.words import Vocabulary, Wording
from netsway.results.export import Account
from netsway.running import BoundMeasure

_SCRIPTS = ("charts.js", "network.js", "map.js", "profile.js", "page.js")
_QUOTAS = (0.1, 0.25, 0.5, 0.75, 0.9)
_FEWER_QUOTAS = (0.25, 0.5, 0.75)
_RECOVERIES = (0, 0.2, 0.4, 0.6, 0.8, 0.9)
_TIMES = (0.5, 1, 2, 4)  # times the one asked for
_THIN = 0.5  # of the usual number of edges
_MANY_NODES = 1000
_STEPS_OF_A_PERIOD = 4  # its scores, its ranges, the other settings, and the views
_MANY_PERIODS = 30  # beyond which only the setting that was asked for is computed
_ROUGH = 1e-2  # the tolerance of the other settings on a very large graph
# Over all views, to keep the file at a few megabytes:
_MOST_PROFILES = 7500
_MOST_LINKS = 60_000
_MOST_INFLUENCES = 100_000
_LEAST_PROFILES = 25


@dataclass
class _Setting:
    """One choice of the page's switch: its name, and the arguments that it changes."""

    name: str
    changes: dict[str, Any]


def _settings(study: Study, nodes: int) -> tuple[list[_Setting], int]:
    """With the position of the one that was asked for."""
    params = study.scores.params
    usual: tuple[float, ...]
    if study.takes("quota"):
        name, usual = "quota", _QUOTAS if nodes <= _MANY_NODES else _FEWER_QUOTAS
        own = params["threshold"] if params["quota"] is None else params["quota"]
        kind = "threshold" if params["quota"] is None else name
    elif study.takes("time") and 0 < params["time"] < math.inf:
        name, usual, own, kind = (
            "time",
            tuple(params["time"] * x for x in _TIMES),
            params["time"],
            "time",
        )
    elif study.family == "debt":
        name = kind = "recovery"
        usual = _RECOVERIES
        own = params.get("recovery", 0)
    else:
        return [_Setting("", {})], 0
    is_among = kind == name and isinstance(own, numbers.Real)
    values = [x for x in usual if not (is_among and x == own)]
    unset = {"threshold": None} if name == "quota" else {}
    others = [_Setting(words.setting_name(name, x), {name: x, **unset}) for x in values]
    place = sum(x < own for x in values) if is_among else 0
    return [*others[:place], _Setting(words.setting_name(kind, own), {}), *others[place:]], place


class _Builder:
    """Goes through the periods in order, and keeps only what the next one needs."""

    def __init__(
        self, graphs: Mapping[Any, Graph], measure: BoundMeasure, terms: Vocabulary
    ) -> None:
        self._graphs = graphs
        self._terms = terms
        self.omissions: dict[str, None] = {}  # what the page leaves out to stay small
        self._measure = measure
        self.names = Names()
        self.doubts: dict[Any, list[Doubt]] = {}
        self.settings: list[_Setting] = []
        self._before: tuple[Any, list[Study | None]] | None = None
        self._largest = max(map(len, graphs.values()))

    def period(self, key: Any, graph: Graph, tell: Callable[..., None]) -> dict[str, Any]:
        """`tell` hears how many of its steps are done."""
        tell(0)
        with collected_doubts() as self.doubts[key], errors_in(key):
            self.main = main = Study(graph, self._measure, self._terms)
        if not self.settings:
            self.settings, self.asked = _settings(main, self._largest)
            if len(self._graphs) > _MANY_PERIODS and self.settings[1:]:
                self.settings, self.asked = [self.settings[self.asked]], 0
                self.omissions["Other settings, since there are so many graphs."] = None
        is_rough = (
            len(graph) > 4 * MOST_FOR_MATRIX
            and main.takes("tolerance")
            and "tolerance" not in self._measure.arguments
        )
        rough = {"tolerance": _ROUGH} if is_rough else {}
        with collected_doubts():  # the same again, or about settings that nobody asked for
            tell(1)
            self._ranges = certainty.ranges_of(main, len(self._graphs))
            tell(2)
            self._supplies = stakes.Supplies.of(main)
            studies = [
                self._study(graph, x.changes | rough) if x.changes else main for x in self.settings
            ]
            tell(3)
            sizes, drawn = list(findings.other_sizes(main, rough)), drawn_nodes(main)
            views = [
                x and self._view(studies, k, sizes if x is main else [], drawn)
                for k, x in enumerate(studies)
            ]
            communities = View(main, self.names).communities()
            details = self._details(main)
        self._before = key, studies
        return {
            "name": key_text(key),
            "nodes": len(graph),
            "views": views,
            "agreement": agreement(main),
            "communities": communities,
            "rough": is_rough,
            **details,
        }

    def _details(self, study: Study) -> dict[str, Any]:
        """What a period has once, and not for each setting."""
        view = View(study, self.names)
        listed = self._listed(study, len(self.settings))
        details: dict[str, Any] = {"ranges": None, "supplies": None}
        if self._ranges is not None:
            details["ranges"] = view.ranges(self._ranges, listed)
            details["assumptions"] = certainty.assumptions_in(self._ranges)
        elif not (is_constant(study.scores) or study.is_artefact):
            self.omissions["Ranges of the ranks; netsway rank --ranges gives them."] = None
        if self._supplies is not None and len(study.graph) <= stakes.MOST_FOR_ORIGINS:
            details["supplies"] = view.supplies(self._supplies, listed)
        elif self._supplies is not None:
            self.omissions["Origins and losses; netsway origins and shortfall give them."] = None
        return details

    def _listed(self, study: Study, settings: int) -> Ints:
        most = _MOST_PROFILES // (len(self._graphs) * settings)
        most = min(max(most, _LEAST_PROFILES), MOST_FOR_MATRIX)
        if len(study.order) <= 1.5 * most:
            return study.order
        self.omissions[f"The {self._terms.many} below the top {most:,}."] = None
        return study.order[:most]

    def _first_findings(self, study: Study) -> dict[str, findings.Sentence]:
        ranges = self._ranges if study is self.main else None
        told = {"Stability": stakes.how_stable(study), "Who leads": findings.leaders(study)}
        if study.is_artefact and not is_constant(study.scores):
            return told | {"Who leads": findings.doubtful_leader(study)}
        if ranges is not None:
            group = certainty.leading_group(study, ranges)
            if group[1:]:
                told["Who leads"] = certainty.leaders_within(study, group)
            told["How sure that is"] = certainty.how_sure(study, ranges)
        elif not is_constant(study.scores):
            told["How sure that is"] = ["This ranking was not tested against errors in the data."]
        if not is_constant(study.scores):
            told["What is at stake"] = stakes.at_stake(study, self._supplies)
        return told

    def _study(self, graph: Graph, changes: dict[str, Any]) -> Study | None:
        try:
            return Study(graph, self._measure.with_arguments(**changes), self._terms)
        except TooLargeError:
            return None

    def _view(
        self, studies: list[Study | None], k: int, sizes: list[Any], drawn: Any
    ) -> dict[str, Any]:
        study, count = studies[k], len(self._graphs) * len(studies)
        assert study is not None
        view = View(study, self.names)
        listed = self._listed(study, len(studies))
        listed = study.order[np.isin(study.order, np.append(listed, drawn[0]))]
        others = [
            (x.name, other.scores)
            for x, other in zip(self.settings, studies, strict=True)
            if other and other is not study
        ]
        told = self._first_findings(study)
        if not study.is_artefact:
            told["Who depends most"] = findings.dependents(study)
            told["Who matters more than their size"] = findings.surprises(study)
            if self._before and (before := self._before[1][k]):
                told["What changed"] = findings.change(study, before, self._before[0])
        told["What would overturn it"] = findings.overturning(study, others + sizes)
        return {
            "findings": [[title, view.sentence(parts)] for title, parts in told.items() if parts],
            "definition": words.definition(
                self._measure, study.scores.params, has_production(study.graph), self._terms
            ),
            "isDirect": study.matrix is None,
            "rows": view.rows(listed),
            "profiles": view.profiles(listed),
            "influences": view.influences(listed, _MOST_INFLUENCES // count),
            "hidden": [] if study.is_artefact else view.hidden(),
            "network": view.network(*drawn),
            **view.links(listed, _MOST_LINKS // count),
        }


def _thin_periods(graphs: Mapping[Any, Graph]) -> dict[Any, str]:
    """The latest year of a download often holds only those who have reported so far."""
    usual = np.median([graph.edge_count for graph in graphs.values()])
    advice = "It may be incomplete, and then its ranking says little."
    thin = {
        key: f"{key} has only {graph.edge_count:,} links, against {usual:,.0f} in a typical "
        f"period. {advice}"
        for key, graph in graphs.items()
        if graph.edge_count < _THIN * usual
    }
    # A year that was added up from a few months has all its links, but little weight.
    keys = list(graphs)
    for end, neighbour in ((keys[0], keys[1]), (keys[-1], keys[-2])) if keys[2:] else ():
        share = csr_of(graphs[end]).weights.sum() / csr_of(graphs[neighbour]).weights.sum()
        if share < _THIN and period_of(end):
            text = f"{end} has only {percent(share)} of the weight of {neighbour}. {advice}"
            thin.setdefault(end, text)
    return thin


def render(
    data: Graph | Panel, measure: BoundMeasure, wording: Wording, account: Account, outlines: Any
) -> bytes:
    checks.choice("measure", measure.name, registry.MEASURES)
    options = {**measure.arguments, **measure.how}
    if stray := [name for name in ("only", "checkpoint") if options.get(name) is not None]:
        raise InputError(f"A report scores every node several times, so it takes no {stray[0]}.")
    graphs: dict[Any, Graph] = dict(data) if isinstance(data, Panel) else {None: data}
    if empty := [key for key, graph in graphs.items() if not graph.edge_count]:
        where = "The graph" if empty[0] is None else f"The graph of {empty[0]}"
        raise InputError(f"{where} has no edges, so there is nothing to report.")
    terms = Vocabulary.of(max(graphs.values(), key=len), measure.entry.family == "debt", wording)
    builder = _Builder(graphs, measure.running(progress=False), terms)
    with thread_budget(options.get("threads")):
        periods = _periods(builder, graphs, options.get("progress"))
    thin = _thin_periods(graphs)
    found = merge_doubts(builder.doubts)
    doubts = [doubt.text for doubt in found] + list(thin.values())
    if isinstance(data, Panel):
        doubts += order_doubts(data.by, list(data))
    for doubt in doubts:
        warn(doubt)
    artefacts = [doubt.text for doubt in found if is_about_artefact(doubt)]
    opening = max(k for k, key in enumerate(graphs) if key not in thin)
    study = builder.main
    params = study.scores.params
    has_map = terms.many == "countries" or outlines is not None
    document = {
        "names": list(map(str, builder.names.index)),
        "measure": measure.title,
        "family": study.family,
        "influence": words.INFLUENCE[study.family],
        "sizeIs": study.size_meaning,
        "sizeHasUnit": study.given_size is None,
        "maxLength": params.get("max_length", 1) if study.family == "tipping" else 1,
        **asdict(terms),
        "settings": [x.name for x in builder.settings],
        "asked": builder.asked,
        "periods": periods,
        "opening": opening,
        "map": world(builder.names, outlines) if has_map else None,
    }
    return assemble(
        "page.html",
        _SCRIPTS,
        document,
        account,
        title=wording.title or f"Who holds sway among these {terms.many}",
        view=periods[opening]["views"][builder.asked],
        by=dimension_name(data) if isinstance(data, Panel) else None,
        graph=study.graph,
        direction=describe_direction(study.graph) if study.family == "debt" else "",
        artefacts=artefacts,
        doubts=[text for text in (*doubts, *account.warnings) if text not in artefacts],
        omissions=list(builder.omissions),
        settings={name: x for name, x in params.items() if isinstance(x, str | numbers.Real)},
    )


def _periods(builder: _Builder, graphs: Mapping[Any, Graph], progress: Progress) -> list[Any]:
    meter = Meter("report", progress)
    meter.begin(len(graphs) * _STEPS_OF_A_PERIOD)
    periods: list[Any] = []
    try:
        for key, graph in graphs.items():
            done = len(periods) * _STEPS_OF_A_PERIOD
            with sharing_direct_influences():
                periods.append(
                    builder.period(key, graph, lambda k, done=done: meter.update(done + k))
                )
        meter.update(len(graphs) * _STEPS_OF_A_PERIOD)
    finally:
        meter.end()
    return periods
