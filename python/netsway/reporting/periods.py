"""Computing what the page shows of each period. A single graph counts as one period."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway.base.arrays import Ints
from netsway.base.display import key_text
from netsway.base.doubts import Doubt, collected_doubts
from netsway.comparison.ranges import RankRanges
from netsway.errors import TooLargeError, errors_in
from netsway.execution.progress import Meter, Progress
from netsway.graph import Graph
from netsway.graph.access import has_production
from netsway.measures.lric.direct import share_direct_influences
from netsway.reporting import certainty, findings, stakes, words
from netsway.reporting.findings import Alternative
from netsway.reporting.peers import agreement_with_peers
from netsway.reporting.pictures import Layout, lay_out_leaders, network_data
from netsway.reporting.sentences import Sentence
from netsway.reporting.settings import Setting, settings_for
from netsway.reporting.study import MOST_NODES_FOR_MATRIX, Study
from netsway.reporting.views import NodeIds, View
from netsway.reporting.words import Vocabulary
from netsway.running import BoundMeasure

_STEPS_PER_PERIOD = 4  # for the progress bar: the scores, the ranges, other settings, the views
_MOST_PERIODS_FOR_SETTINGS = 30  # with more, only the setting that was asked for is computed
# On a very large graph, the other settings are computed only roughly.
_MOST_NODES_FOR_EXACT_SETTINGS = 20_000
_ROUGH_TOLERANCE = 1e-2

# Over all views together, to keep the file at a few megabytes:
_TOTAL_PROFILES = 7500
_TOTAL_LINKS = 60_000
_TOTAL_INFLUENCES = 100_000
_LEAST_PROFILES_PER_VIEW = 25
_PROFILE_OVERRUN = 1.5  # a view may exceed its share by this factor, if it then lists every node


@dataclass
class _Period:
    """What has been computed of one period.

    Attributes:
        main: The study of the setting that was asked for.
        studies: One for each setting, or None where that would take too long.
        ranges: The ranges of the main study's ranks.
        other_sizes: The main study's scores with the nodes weighed in other ways.
        layout: The picture's nodes and their places, which are the same for all settings.
        is_rough: Whether the other settings' scores have a wide tolerance.
    """

    key: Any
    main: Study
    studies: list[Study | None]
    ranges: RankRanges | None
    supplies: stakes.Supplies | None
    other_sizes: list[Alternative]
    layout: Layout
    is_rough: bool


class PeriodBuilder:
    """Goes through the periods in order. To save memory, it keeps only the latest one's studies.

    Attributes:
        ids: The numbers by which the page's data refers to nodes.
        doubts: The measure's doubts about each period.
        settings: The choices of the page's switch, which the first period decides.
        omissions: What the page leaves out to stay small and quick.
    """

    def __init__(
        self, graphs: Mapping[Any, Graph], measure: BoundMeasure, terms: Vocabulary
    ) -> None:
        self._graphs = graphs
        self._measure = measure
        self._terms = terms
        self._latest: _Period | None = None
        self._steps_done = 0
        self.ids = NodeIds()
        self.doubts: dict[Any, list[Doubt]] = {}
        self.settings: list[Setting] = []
        self.omissions: list[str] = []

    @property
    def latest_study(self) -> Study:
        """The latest period's study of the setting that was asked for."""
        assert self._latest is not None
        return self._latest.main

    def build(self, progress: Progress) -> list[dict[str, Any]]:
        """Compute every period, and return the page's data for each."""
        meter = Meter("report", progress)
        meter.begin(len(self._graphs) * _STEPS_PER_PERIOD)
        periods = []
        try:
            for key, graph in self._graphs.items():
                with share_direct_influences():
                    periods.append(self._build_period(key, graph, meter))
            meter.update(self._steps_done)
        finally:
            meter.end()
        return periods

    def _begin_step(self, meter: Meter) -> None:
        meter.update(self._steps_done)
        self._steps_done += 1

    def _note_omission(self, text: str) -> None:
        if text not in self.omissions:
            self.omissions.append(text)

    def _build_period(self, key: Any, graph: Graph, meter: Meter) -> dict[str, Any]:
        self._begin_step(meter)
        with collected_doubts() as doubts, errors_in(key):
            main = Study(graph, self._measure, self._terms)
        self.doubts[key] = doubts
        if not self.settings:
            self.settings = self._choose_settings(main)

        # Further doubts are dropped. They repeat those, or concern settings that nobody asked for.
        with collected_doubts():
            period = self._study_period(key, main, meter)
            views = [self._view_data(period, number) for number in range(len(self.settings))]
            communities = View(main, self.ids).communities()
            ranges_and_supplies = self._ranges_and_supplies(period)
        self._latest = period
        return {
            "name": key_text(key),
            "nodes": len(graph),
            "views": views,
            "agreement": agreement_with_peers(main),
            "communities": communities,
            "rough": period.is_rough,
            **ranges_and_supplies,
        }

    def _choose_settings(self, main: Study) -> list[Setting]:
        most_nodes = max(map(len, self._graphs.values()))
        settings = settings_for(main, most_nodes)
        if len(self._graphs) > _MOST_PERIODS_FOR_SETTINGS and len(settings) > 1:
            self._note_omission("Other settings, since there are so many graphs.")
            return [setting for setting in settings if setting.is_asked_for]
        return settings

    def _study_period(self, key: Any, main: Study, meter: Meter) -> _Period:
        """Compute all that the period's views need, beyond the main study."""
        is_rough = len(main.graph) > _MOST_NODES_FOR_EXACT_SETTINGS and main.has_default_tolerance
        shortcuts = {}
        if is_rough:
            shortcuts["tolerance"] = _ROUGH_TOLERANCE

        self._begin_step(meter)
        ranges = certainty.affordable_ranges(main, len(self._graphs))
        self._begin_step(meter)
        studies = [self._study_setting(main, setting, shortcuts) for setting in self.settings]
        self._begin_step(meter)
        return _Period(
            key=key,
            main=main,
            studies=studies,
            ranges=ranges,
            supplies=stakes.Supplies.of(main.graph),
            other_sizes=findings.alternative_sizes(main, shortcuts),
            layout=lay_out_leaders(main),
            is_rough=is_rough,
        )

    def _study_setting(
        self, main: Study, setting: Setting, shortcuts: dict[str, Any]
    ) -> Study | None:
        if setting.is_asked_for:
            return main
        try:
            measure = self._measure.with_arguments(**setting.changes, **shortcuts)
            return Study(main.graph, measure, self._terms)
        except TooLargeError:
            return None

    @property
    def _view_count(self) -> int:
        return len(self._graphs) * len(self.settings)

    def _choose_listed(self, study: Study) -> Ints:
        """Choose the leading nodes that a view has room for, and note if some are left out."""
        most = max(_TOTAL_PROFILES // self._view_count, _LEAST_PROFILES_PER_VIEW)
        most = min(most, MOST_NODES_FOR_MATRIX)
        if len(study.order) <= _PROFILE_OVERRUN * most:
            return study.order
        self._note_omission(f"The {self._terms.many} below the top {most:,}.")
        return study.order[:most]

    def _view_data(self, period: _Period, setting_number: int) -> dict[str, Any] | None:
        """The page's data for one period at one setting, or None if that was not computed."""
        study = period.studies[setting_number]
        if study is None:
            return None
        # Every node in the picture can be clicked, so it needs a profile too.
        wanted = np.append(self._choose_listed(study), period.layout.nodes)
        listed = study.order[np.isin(study.order, wanted)]

        view = View(study, self.ids)
        sentences = []
        for heading, sentence in self._findings(period, study, setting_number).items():
            if sentence:
                sentences.append([heading, view.sentence(sentence)])
        with_supply = has_production(study.graph)
        return {
            "findings": sentences,
            "definition": words.definition(
                self._measure, study.scores.params, with_supply, self._terms
            ),
            "isDirect": study.matrix is None,
            "rows": view.rows(listed),
            "profiles": view.profiles(listed),
            "influences": view.influences(listed, _TOTAL_INFLUENCES // self._view_count),
            "hidden": view.hidden_players(),
            "network": network_data(study, view, period.layout),
            **view.links(listed, _TOTAL_LINKS // self._view_count),
        }

    def _findings(self, period: _Period, study: Study, setting_number: int) -> dict[str, Sentence]:
        """A view's findings by their headings, in their order on the page."""
        by_heading = {"Stability": stakes.describe_stability(study)}
        by_heading |= _findings_on_leader(period, study)
        if not study.is_artefact:
            by_heading["Who depends most"] = findings.describe_dependents(study)
            by_heading["Who matters more than their size"] = findings.describe_hidden_players(study)
            by_heading["What changed"] = self._describe_change(study, setting_number)
        alternatives = self._alternatives(period, study)
        by_heading["What would overturn it"] = findings.describe_alternatives(study, alternatives)
        return by_heading

    def _describe_change(self, study: Study, setting_number: int) -> Sentence:
        """Compare the study with that of the period before, at the same setting."""
        if self._latest is None:
            return []
        earlier = self._latest.studies[setting_number]
        if earlier is None:
            return []
        return findings.describe_change(study, earlier, self._latest.key)

    def _alternatives(self, period: _Period, study: Study) -> list[Alternative]:
        alternatives = []
        for setting, other in zip(self.settings, period.studies, strict=True):
            if other is not None and other is not study:
                alternatives.append(Alternative(setting.name, other.scores))
        if study is period.main:
            alternatives += period.other_sizes
        return alternatives

    def _ranges_and_supplies(self, period: _Period) -> dict[str, Any]:
        """The page's data that a period has once, and not for each setting."""
        study = period.main
        view = View(study, self.ids)
        listed = self._choose_listed(study)
        data: dict[str, Any] = {"ranges": None, "supplies": None}
        if period.ranges is not None:
            data["ranges"] = view.ranges(period.ranges, listed)
            data["assumptions"] = certainty.ranges_caption(period.ranges)
        elif not (study.is_all_tied or study.is_artefact):
            self._note_omission("Ranges of the ranks; netsway rank --ranges gives them.")
        if period.supplies is None:
            return data
        if len(study.graph) <= stakes.MOST_NODES_FOR_ORIGINS:
            data["supplies"] = view.supplies(period.supplies, listed)
        else:
            self._note_omission("Origins and losses; netsway origins and shortfall give them.")
        return data


def _findings_on_leader(period: _Period, study: Study) -> dict[str, Sentence]:
    """Who leads, and if that means anything, how sure it is and what is at stake."""
    if study.is_all_tied:
        return {"Who leads": findings.describe_leaders(study)}
    if study.is_artefact:
        return {"Who leads": findings.describe_doubtful_leader(study)}

    who_leads = findings.describe_leaders(study)
    how_sure: Sentence = ["This ranking was not tested against errors in the data."]
    if study is period.main and period.ranges is not None:
        group = certainty.leading_group(study, period.ranges)
        if len(group) > 1:
            who_leads = certainty.describe_leading_group(study, group)
        how_sure = certainty.describe_certainty(study, period.ranges)
    return {
        "Who leads": who_leads,
        "How sure that is": how_sure,
        "What is at stake": stakes.describe_stakes(study, period.supplies),
    }
