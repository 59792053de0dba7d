"""How sure the ranking is: the ranges of the ranks, and what they allow the page to say.

The ranges come from draws: the measure is computed many times on randomly disturbed data.
"""

from dataclasses import replace

import numpy as np

from netsway.base.doubts import collected_doubts
from netsway.base.messages import percent
from netsway.comparison.ranges import RankRanges, describe_draws, draw_ranges, usual_assumptions
from netsway.errors import InputError, TooLargeError
from netsway.execution.limits import limits, work_limit
from netsway.reporting.partners import largest_positions
from netsway.reporting.sentences import Sentence, join_phrases, list_nodes, ordinal
from netsway.reporting.study import Study
from netsway.results.scores import values_of
from netsway.running import BoundMeasure

# For one period:
_LEAST_DRAWS = 100
_MOST_DRAWS = 1000
# For all draws of all periods together, so that the ranges add only seconds to a report:
_TOTAL_DRAWS = 3000
_TOTAL_EDGES = 2e7
_TOTAL_STEPS = 4e10

_DRAW_TOLERANCE = 1e-3  # an error in the scores that is far below what the draws change
_NAMED_LEADERS = 5
_NAMED_WINNERS = 3
_LEAST_NAMED_SHARE = 0.005  # a smaller share of the draws would be rounded to 0%


def affordable_ranges(study: Study, period_count: int) -> RankRanges | None:
    """The ranges of the ranks, or None if the draws would take too long.

    There are none for a ranking that is all ties or an artefact, to which they would lend weight.
    """
    affordable = _TOTAL_EDGES / (period_count * study.graph.edge_count)
    if affordable < _LEAST_DRAWS or study.is_all_tied or study.is_artefact:
        return None
    allowed = min(affordable, _TOTAL_DRAWS / period_count)
    draws = int(np.clip(allowed, _LEAST_DRAWS, _MOST_DRAWS))
    draws -= draws % _LEAST_DRAWS  # the page quotes the count, so it should be round
    measure = _measure_for_draws(study)
    steps_per_draw = min(_TOTAL_STEPS / (period_count * draws), work_limit())
    try:
        with collected_doubts(), limits(work=steps_per_draw):
            assumptions = usual_assumptions(study.graph, measure)
            return draw_ranges(study.graph, measure, draws=draws, **assumptions)
    except (TooLargeError, InputError):  # a draw may leave a graph that the measure cannot take
        return None


def _measure_for_draws(study: Study) -> BoundMeasure:
    """The study's measure, with no progress bar and with no more precision than draws need."""
    how = {"threads": study.options.get("threads"), "progress": False}
    measure = replace(study.measure, how=how)
    if study.family == "tipping" and study.has_default_tolerance:
        return measure.with_arguments(tolerance=_DRAW_TOLERANCE)
    return measure


def leading_group(study: Study, ranges: RankRanges) -> list[int]:
    """The leader, and all nodes whose best rank is at least as good as the leader's worst."""
    leaders_worst_rank = values_of(ranges.high)[study.leader]
    best_ranks = values_of(ranges.low)[study.order]
    group: list[int] = study.order[best_ranks <= leaders_worst_rank].tolist()
    return group


def describe_leading_group(study: Study, group: list[int]) -> Sentence:
    return [
        f"No single {study.terms.one} leads by {study.measure.title}. The leaders are ",
        *list_nodes(group, _NAMED_LEADERS),
        ", and their order is not sure.",
    ]


def describe_certainty(study: Study, ranges: RankRanges) -> Sentence:
    """Say who came first in how many of the draws, and how far the leader may fall."""
    share_first = values_of(ranges.first)
    most_often_first = largest_positions(share_first, _NAMED_WINNERS)
    winners = [node for node in most_often_first if share_first[node] >= _LEAST_NAMED_SHARE]
    if not winners:
        winners = most_often_first[:1]
    phrases: list[Sentence] = [[node, f" in {percent(share_first[node])}"] for node in winners]
    sentence: Sentence = [
        f"The ranking was made again {ranges.params['draws']:,} times, with the data disturbed. ",
        "First came ",
        *join_phrases(phrases),
        ".",
    ]
    worst_rank = int(values_of(ranges.high)[study.leader])
    if worst_rank > 1:
        caveat = f" has the highest score, but may be as low as {ordinal(worst_rank)}."
        sentence += [" ", study.leader, caveat]
    return sentence


def ranges_caption(ranges: RankRanges) -> str:
    """The text above the chart of the ranges, which says how to read it and what was drawn."""
    return (
        f"A bar covers the ranks in {ranges.params['level']:.0%} of {ranges.params['draws']:,} "
        f"draws, and the dot is the middle one. {describe_draws(ranges.params)}"
    )
