"""The page of a graph or of its periods.

The page computes nothing itself. It holds a finished view for each period and setting, and its
scripts show the one that the reader chooses.
"""

import numbers
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.doubts import merge_doubts, warn
from netsway.base.messages import percent
from netsway.base.threads import thread_budget
from netsway.errors import InputError
from netsway.graph import Graph, csr_of
from netsway.measures import registry
from netsway.measures.artefacts import is_about_artefact
from netsway.measures.shocks.losses import describe_direction
from netsway.panel import Panel
from netsway.panel.panel import dimension_name
from netsway.reading.cells import period_of
from netsway.reading.chronology import order_doubts
from netsway.reporting.document import assemble
from netsway.reporting.periods import PeriodBuilder
from netsway.reporting.pictures import map_data
from netsway.reporting.words import INFLUENCE_MEANINGS, Vocabulary, Wording
from netsway.results.export import Account
from netsway.running import BoundMeasure

_SCRIPTS = (
    "unpacking.js",
    "state.js",
    "charts.js",
    "names.js",
    "network.js",
    "map.js",
    "chains.js",
    "profile.js",
    "sections.js",
    "page.js",
)
_UNSUITED_ARGUMENTS = ("only", "checkpoint")
_THIN_SHARE = 0.5  # of the usual number of edges, or of the usual weight
_THIN_ADVICE = "It may be incomplete, and then its ranking says little."


def render_page(
    data: Graph | Panel, measure: BoundMeasure, wording: Wording, account: Account, outlines: Any
) -> bytes:
    """Compute the report and return its page. Doubts about the data are also issued as warnings."""
    _check_measure(measure)
    graphs = _graphs_by_period(data)
    is_debt = measure.entry.family == "debt"
    terms = Vocabulary.of(max(graphs.values(), key=len), is_debt, wording)
    builder = PeriodBuilder(graphs, measure.with_how(progress=False), terms)
    with thread_budget(measure.how.get("threads")):
        periods = builder.build(measure.how.get("progress"))

    thin_periods = _thin_periods(graphs)
    doubts, artefacts = _issue_doubts(data, builder, thin_periods)
    # The page opens on the latest period that looks complete.
    opening = max(number for number, key in enumerate(graphs) if key not in thin_periods)
    document = _document(builder, periods, opening, outlines)
    study = builder.latest_study
    direction = describe_direction(study.graph) if is_debt else ""
    period_word = dimension_name(data) if isinstance(data, Panel) else None
    return assemble(
        "page.html",
        _SCRIPTS,
        document,
        account,
        title=wording.title or f"Who holds sway among these {terms.many}",
        view=periods[opening]["views"][document["asked"]],
        by=period_word,
        graph=study.graph,
        direction=direction,
        artefacts=artefacts,
        doubts=[text for text in (*doubts, *account.warnings) if text not in artefacts],
        omissions=builder.omissions,
        settings=_printable(study.scores.params),
    )


def _check_measure(measure: BoundMeasure) -> None:
    checks.choice("measure", measure.name, registry.MEASURES)
    options = {**measure.arguments, **measure.how}
    for name in _UNSUITED_ARGUMENTS:
        if options.get(name) is not None:
            raise InputError(f"A report scores every node several times, so it takes no {name}.")


def _graphs_by_period(data: Graph | Panel) -> dict[Any, Graph]:
    """The graphs, each checked to have edges. A single graph is the period None."""
    graphs: dict[Any, Graph] = dict(data) if isinstance(data, Panel) else {None: data}
    for key, graph in graphs.items():
        if not graph.edge_count:
            subject = "The graph" if key is None else f"The graph of {key}"
            raise InputError(f"{subject} has no edges, so there is nothing to report.")
    return graphs


def _thin_periods(graphs: Mapping[Any, Graph]) -> dict[Any, str]:
    """A warning for each period that looks incomplete.

    The latest year of a download often holds only the countries that have reported so far, and so
    has few edges. A first or last year that was added up from a few months has all its edges, but
    little weight.
    """
    warnings = {}
    usual_count = np.median([graph.edge_count for graph in graphs.values()])
    for key, graph in graphs.items():
        if graph.edge_count < _THIN_SHARE * usual_count:
            warnings[key] = (
                f"{key} has only {graph.edge_count:,} links, against {usual_count:,.0f} in a "
                f"typical period. {_THIN_ADVICE}"
            )

    keys = list(graphs)
    if len(keys) < 3:  # of two periods, neither can be called the usual one
        return warnings
    for end, neighbour in ((keys[0], keys[1]), (keys[-1], keys[-2])):
        share = csr_of(graphs[end]).weights.sum() / csr_of(graphs[neighbour]).weights.sum()
        if share < _THIN_SHARE and period_of(end):
            text = f"{end} has only {percent(share)} of the weight of {neighbour}. {_THIN_ADVICE}"
            warnings.setdefault(end, text)
    return warnings


def _issue_doubts(
    data: Graph | Panel, builder: PeriodBuilder, thin_periods: dict[Any, str]
) -> tuple[list[str], list[str]]:
    """Warn of every doubt. Returns the texts of all, and of those that point to an artefact."""
    measure_doubts = merge_doubts(builder.doubts)
    texts = [doubt.text for doubt in measure_doubts]
    texts += thin_periods.values()
    if isinstance(data, Panel):
        texts += order_doubts(data.by, list(data))
    for text in texts:
        warn(text)
    artefacts = [doubt.text for doubt in measure_doubts if is_about_artefact(doubt)]
    return texts, artefacts


def _document(
    builder: PeriodBuilder, periods: list[dict[str, Any]], opening: int, outlines: Any
) -> dict[str, Any]:
    """All the data that the page's scripts read."""
    study = builder.latest_study
    longest_chain = 1
    if study.family == "tipping":
        longest_chain = study.scores.params.get("max_length", 1)
    world_map = None
    if study.terms.many == "countries" or outlines is not None:
        world_map = map_data(builder.ids, outlines)
    is_asked_for = [setting.is_asked_for for setting in builder.settings]
    return {
        "names": list(map(str, builder.ids.labels)),
        "measure": study.measure.title,
        "family": study.family,
        "influence": INFLUENCE_MEANINGS[study.family],
        "sizeIs": study.size_meaning,
        "sizeHasUnit": study.given_size is None,
        "maxLength": longest_chain,
        **asdict(study.terms),
        "settings": [setting.name for setting in builder.settings],
        "asked": is_asked_for.index(True),
        "periods": periods,
        "opening": opening,
        "map": world_map,
    }


def _printable(params: dict[str, Any]) -> dict[str, Any]:
    """The arguments that are one word or number, and not a value for each node."""
    return {name: value for name, value in params.items() if isinstance(value, str | numbers.Real)}
