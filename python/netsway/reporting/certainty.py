"""How sure the ranking is: the ranges of the ranks, and what they allow the page to say."""

from dataclasses import replace

import numpy as np

from netsway.base.doubts import collected_doubts
from netsway.base.messages import percent
from netsway.comparison.agreement import is_constant
from netsway.comparison.ranges import RankRanges, describe_draws, draw_ranges, usual_assumptions
from netsway.errors import InputError, TooLargeError
from netsway.execution.limits import limits, work_limit
from netsway.reporting.findings import Sentence, joined, ordinal
from netsway.reporting.study import Study

_MOST_DRAWS = 1000
_LEAST_DRAWS = 100
# For the whole page, so that the ranges add seconds to it:
_DRAWN_EDGES = 2e7
_MOST_STEPS = 4e10
_TOTAL_DRAWS = 3000
_DRAW_TOLERANCE = 1e-3  # far below what the draws change
_NAMED = 5


def ranges_of(study: Study, periods: int) -> RankRanges | None:
    """None if the draws would take too long, or would only lend weight to an artefact."""
    affordable = _DRAWN_EDGES / (periods * study.graph.edge_count)
    if affordable < _LEAST_DRAWS or is_constant(study.scores) or study.is_artefact:
        return None
    draws = int(np.clip(min(affordable, _TOTAL_DRAWS / periods), _LEAST_DRAWS, _MOST_DRAWS))
    draws -= draws % _LEAST_DRAWS
    how = {"threads": study.options.get("threads"), "progress": False}
    measure = replace(study.measure, how=how)
    if study.family == "tipping" and study.takes("tolerance") and "tolerance" not in study.options:
        measure = measure.with_arguments(tolerance=_DRAW_TOLERANCE)
    each = min(_MOST_STEPS / (periods * draws), work_limit())
    try:
        with collected_doubts(), limits(work=each):
            assumptions = usual_assumptions(study.graph, measure)
            return draw_ranges(study.graph, measure, draws=draws, **assumptions)
    except (TooLargeError, InputError):  # a draw may leave a graph that the measure cannot take
        return None


def leading_group(study: Study, ranges: RankRanges) -> list[int]:
    """The first by its score, and all whose range overlaps with its own or lies above it."""
    worst = ranges.high.to_numpy()[study.order[0]]
    return [int(v) for v in study.order[ranges.low.to_numpy()[study.order] <= worst]]


def leaders_within(study: Study, group: list[int]) -> Sentence:
    named: list[Sentence] = [[v] for v in group[:_NAMED]]
    if group[_NAMED:]:
        named.append([f"{len(group) - _NAMED:,} more"])
    return [
        f"No single {study.terms.one} leads by {study.measure.title}. The leaders are ",
        *joined(named),
        ", and their order is not sure.",
    ]


def how_sure(study: Study, ranges: RankRanges) -> Sentence:
    first = ranges.first.to_numpy()
    most_often = [v for v in np.argsort(-first, kind="stable")[:3].tolist() if first[v] >= 0.005]
    shares = joined([v, f" in {percent(first[v])}"] for v in most_often or [int(first.argmax())])
    sentence: Sentence = [
        f"The ranking was made again {ranges.params['draws']:,} times, with the data disturbed. ",
        "First came ",
        *shares,
        ".",
    ]
    best = int(study.order[0])
    if (worst := int(ranges.high.to_numpy()[best])) > 1:
        sentence += [" ", best, f" has the highest score, but may be as low as {ordinal(worst)}."]
    return sentence


def assumptions_in(ranges: RankRanges) -> str:
    return (
        f"A bar covers the ranks in {ranges.params['level']:.0%} of {ranges.params['draws']:,} "
        f"draws, and the dot is the middle one. {describe_draws(ranges.params)}"
    )
