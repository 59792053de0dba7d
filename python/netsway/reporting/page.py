"""Computing every view beforehand, and putting them in one file with their script."""

import json
import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources
from typing import Any

import jinja2
import numpy as np

from netsway import checks
from netsway._version import __version__
from netsway.errors import (
    Doubt,
    InputError,
    TooLargeError,
    collected_doubts,
    errors_in,
    merge_doubts,
    warn,
)
from netsway.graph import Graph
from netsway.graph.access import has_production
from netsway.measures import registry
from netsway.measures.shocks.losses import describe_direction
from netsway.panel import Panel, dimension_name
from netsway.reading.chronology import order_doubts
from netsway.reporting import findings, words
from netsway.reporting.study import MOST_FOR_MATRIX, Study
from netsway.reporting.views import Names, View, agreement, drawn_nodes
from netsway.results.export import Account
from netsway.running import BoundMeasure
from netsway.threads import thread_budget

_SCRIPTS = ("elements.js", "charts.js", "network.js", "profile.js", "page.js")
_QUOTAS, _FEWER_QUOTAS = (0.1, 0.25, 0.5, 0.75, 0.9), (0.25, 0.5, 0.75)
_TIMES = (0.5, 1, 2, 4)  # times the one asked for
_THIN = 0.5  # of the usual number of edges
_MANY_NODES = 1000
_ROUGH = 1e-2  # the tolerance of the other settings on a very large graph
# Over all views, to keep the file at a few megabytes:
_MOST_PROFILES, _MOST_LINKS = 15_000, 100_000
_LEAST_PROFILES = 100


@dataclass
class _Setting:
    """One choice of the page's switch: its name, and the arguments that it changes."""

    name: str
    changes: dict[str, Any]


def _settings(study: Study, nodes: int) -> tuple[list[_Setting], int]:
    """With the position of the one that was asked for."""
    params = study.scores.params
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

    def __init__(self, graphs: Mapping[Any, Graph], measure: BoundMeasure) -> None:
        self._graphs = graphs
        self._measure = measure
        self.names = Names()
        self.doubts: dict[Any, list[Doubt]] = {}
        self.settings: list[_Setting] = []
        self._before: tuple[Any, list[Study | None]] | None = None
        self._largest = max(map(len, graphs.values()))

    def period(self, key: Any, graph: Graph) -> dict[str, Any]:
        with collected_doubts() as self.doubts[key], errors_in(key):
            self.main = main = Study(graph, self._measure)
        if not self.settings:
            self.settings, self.asked = _settings(main, self._largest)
        is_rough = (
            len(graph) > 4 * MOST_FOR_MATRIX
            and main.takes("tolerance")
            and "tolerance" not in self._measure.arguments
        )
        rough = {"tolerance": _ROUGH} if is_rough else {}
        with collected_doubts():  # the same again, or about settings that nobody asked for
            studies = [
                self._study(graph, x.changes | rough) if x.changes else main for x in self.settings
            ]
            sizes, drawn = list(findings.other_sizes(main, rough)), drawn_nodes(main)
            views = [
                x and self._view(studies, k, sizes if x is main else [], drawn)
                for k, x in enumerate(studies)
            ]
            communities = View(main, self.names).communities()
        self._before = key, studies
        return {
            "name": str(key),
            "nodes": len(graph),
            "views": views,
            "agreement": agreement(main),
            "communities": communities,
            "rough": is_rough,
        }

    def _study(self, graph: Graph, changes: dict[str, Any]) -> Study | None:
        try:
            return Study(graph, self._measure.with_arguments(**changes))
        except TooLargeError:
            return None

    def _view(
        self, studies: list[Study | None], k: int, sizes: list[Any], drawn: Any
    ) -> dict[str, Any]:
        study, count = studies[k], len(self._graphs) * len(studies)
        assert study is not None
        view, most = (
            View(study, self.names),
            min(max(_MOST_PROFILES // count, _LEAST_PROFILES), MOST_FOR_MATRIX),
        )
        listed = study.order if len(study.order) <= 1.5 * most else study.order[:most]
        listed = study.order[np.isin(study.order, np.append(listed, drawn[0]))]
        others = [
            (x.name, other.scores)
            for x, other in zip(self.settings, studies, strict=True)
            if other and other is not study
        ]
        told = {
            "Who leads": findings.leaders(study),
            "Who depends most": findings.dependents(study),
            "Who matters more than their size": findings.surprises(study),
        }
        if self._before and (before := self._before[1][k]):
            told["What changed"] = findings.change(study, before, self._before[0])
        told["What would overturn it"] = findings.overturning(study, others + sizes)
        return {
            "findings": [[title, view.sentence(parts)] for title, parts in told.items() if parts],
            "definition": words.definition(
                self._measure, study.scores.params, has_production(study.graph)
            ),
            "isDirect": study.matrix is None,
            "rows": view.rows(listed),
            "profiles": view.profiles(listed),
            "hidden": view.hidden(),
            "network": view.network(*drawn),
            **view.links(listed, _MOST_LINKS // count),
        }


def _thin_periods(graphs: Mapping[Any, Graph]) -> dict[Any, str]:
    """The latest year of a download often holds only those who have reported so far."""
    usual = np.median([graph.edge_count for graph in graphs.values()])
    return {
        key: f"{key} has only {graph.edge_count:,} links, against {usual:,.0f} in a typical "
        "period. It may be incomplete, and then its ranking says little."
        for key, graph in graphs.items()
        if graph.edge_count < _THIN * usual
    }


def _source(name: str) -> str:
    return resources.files("netsway.reporting").joinpath("assets", name).read_text("utf-8")


def render(
    data: Graph | Panel,
    measure: BoundMeasure,
    title: str | None,
    unit: str | None,
    account: Account,
) -> bytes:
    checks.choice("measure", measure.name, registry.MEASURES)
    options = {**measure.arguments, **measure.how}
    if stray := [name for name in ("only", "checkpoint") if options.get(name) is not None]:
        raise InputError(f"A report scores every node several times, so it takes no {stray[0]}.")
    graphs: dict[Any, Graph] = dict(data) if isinstance(data, Panel) else {None: data}
    if empty := [key for key, graph in graphs.items() if not graph.edge_count]:
        where = "The graph" if empty[0] is None else f"The graph of {empty[0]}"
        raise InputError(f"{where} has no edges, so there is nothing to report.")
    builder = _Builder(graphs, measure)
    thin = _thin_periods(graphs)
    doubts = list(thin.values())
    if isinstance(data, Panel):
        doubts += order_doubts(data.by, list(data))
    with thread_budget(options.get("threads")):
        periods = [builder.period(key, graph) for key, graph in graphs.items()]
    doubts[:0] = [doubt.text for doubt in merge_doubts(builder.doubts)]
    for doubt in doubts:
        warn(doubt)
    opening = max(k for k, key in enumerate(graphs) if key not in thin)
    study, params = builder.main, builder.main.scores.params
    document = {
        "names": list(map(str, builder.names.index)),
        "measure": measure.title,
        "family": study.family,
        "influence": words.INFLUENCE[study.family],
        "sizeIs": study.size_meaning,
        "sizeHasUnit": study.given_size is None,
        "maxLength": params.get("max_length", 1) if study.family == "tipping" else 1,
        "unit": unit or "",
        "settings": [x.name for x in builder.settings],
        "asked": builder.asked,
        "periods": periods,
        "opening": opening,
    }
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = environment.from_string(_source("page.html")).render(
        title=title or "Who holds sway in this network",
        document=document,
        view=periods[opening]["views"][builder.asked],
        by=dimension_name(data) if isinstance(data, Panel) else None,
        graph=study.graph,
        direction=describe_direction(study.graph) if study.family == "debt" else "",
        doubts=[*doubts, *account.warnings],
        account=account,
        reading=account.provenance and account.provenance.as_data(),
        settings={name: x for name, x in params.items() if isinstance(x, str | numbers.Real)},
        version=__version__,
        # No "<" is left in the data, so that no label can end the element that holds it.
        data=json.dumps(document, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        style=_source("page.css"),
        script="\n".join(map(_source, _SCRIPTS)),
    )
    return page.encode(errors="replace")
