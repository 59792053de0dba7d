"""The findings about a ranking, in sentences. An empty sentence means there is nothing to say."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.messages import percent
from netsway.comparison.agreement import is_constant
from netsway.errors import InputError
from netsway.graph import csr_of, labels_of
from netsway.graph.access import has_production, is_non_reporter
from netsway.reporting.partners import TIE_BREAKER, largest_positions
from netsway.reporting.sentences import Sentence, join_phrases, list_nodes, ordinal
from netsway.reporting.study import Study
from netsway.results import Scores
from netsway.results.scores import best_first, ranks_of, values_of

_NAMED_NODES = 3
_WATCHED_LEADERS = 10  # among which the largest rise and fall are sought

# Hidden players are sought in the top fifth of the ranking, within these bounds.
_LEAST_CANDIDATES = 5
_MOST_CANDIDATES = 40
_NOTABLE_GAIN = 1.3  # a hidden player's rank by size, over its rank by the measure
_RANK_OFFSET = 0.5  # it keeps a step from 2nd to 1st from counting as a doubling
_EXPLAINED_PLAYERS = 10
_NAMED_PLAYERS = 2

_MINOR_IMPORTS = 0.02  # as a share of a node's exports
_FULL_INFLUENCE = 1 - 1e-9  # which is 1, but for rounding errors


class Alternative(NamedTuple):
    """The scores under another assumption, and the words for it, such as "a quota of 25%"."""

    assumption: str
    scores: Scores


class _Move(NamedTuple):
    """A change of rank between two periods. The largest rise sorts first."""

    places_lost: int
    node: int
    old_rank: int
    new_rank: int


def describe_leaders(study: Study) -> Sentence:
    values = values_of(study.scores)
    title = study.measure.title
    tied_count = study.first_place_count
    if tied_count == len(values):
        return [f"All {study.terms.many} have the same score by {title}, so none leads."]
    if tied_count > 1:
        tied = study.order[:tied_count].tolist()
        return [*list_nodes(tied, _NAMED_NODES), f" share first place by {title}."]

    share = ""
    if values.min() >= 0:
        share = f", with {percent(values[study.leader] / values.sum())} of all the scores"
    followers = study.order[1:_NAMED_NODES].tolist()
    verb = "come" if len(followers) > 1 else "comes"
    return [
        study.leader,
        f" leads the {len(values):,} {study.terms.many} by {title}{share}. Next {verb} ",
        *list_nodes(followers, _NAMED_NODES),
        ".",
    ]


def describe_doubtful_leader(study: Study) -> Sentence:
    return [
        "No leader can be named. The formula puts ",
        study.leader,
        " first, but that may be an artefact of the method, and should not be quoted.",
    ]


def describe_dependents(study: Study) -> Sentence:
    """Name the nodes that large nodes sway most, each with its strongest partner."""
    exposure = study.influence.T @ study.importance
    # A node that never reports shows only the partners that do, so it may only seem dependent.
    never_reports = [is_non_reporter(study.graph, node) for node in study.graph.nodes]
    exposure[never_reports] = 0
    dependents = [node for node in largest_positions(exposure, _NAMED_NODES) if exposure[node] > 0]
    if not dependents:
        return []
    phrases: list[Sentence] = []
    for node in dependents:
        partners = study.swayed_by.of(node)
        if partners:
            partner, influence = partners[0]
            phrases.append([node, ", above all on ", partner, _influence_note(influence)])
    opening = f"Most dependent on the large {study.terms.many}: "
    return [opening, *join_phrases(phrases, "; ", "; and "), "."]


def _influence_note(influence: float) -> str:
    return f" (influence {influence:.2g})"


def hidden_players(study: Study) -> list[int]:
    """The leading nodes that rank well above their size, from the most surprising down."""
    fifth = len(study.order) // 5
    candidates = study.order[: max(_LEAST_CANDIDATES, min(fifth, _MOST_CANDIDATES))]
    gains = study.size_ranks[candidates] / (study.ranks[candidates] + _RANK_OFFSET)
    is_hidden = (gains > _NOTABLE_GAIN) & (values_of(study.scores)[candidates] > 0)
    by_gain = np.argsort(-gains[is_hidden], kind="stable")
    players: list[int] = candidates[is_hidden][by_gain].tolist()
    return players


def explain_rank(study: Study, node: int) -> Sentence:
    """Say why a node ranks high, by the partner that adds most to its score. It is a clause."""
    influences = _influences_with(study, node)
    partner = _main_partner(study, influences)
    if partner is None:
        return ["it owes that to its place in the network"]
    influence = influences[partner]
    if study.faces_in:
        share = _share_provided(study, partner, node)
        provides = f", which provides {percent(share)} of its {study.terms.received}"
        return ["it depends on ", partner, _influence_note(influence) + provides]

    clause = _describe_hold(study, node, partner, influence)
    clause += [", and ", partner, f" is {ordinal(int(study.size_ranks[partner]))} by size"]
    if study.family == "tipping":
        clause += _qualify_tipping(study, partner, influences)
    return clause


def _influences_with(study: Study, node: int) -> Floats:
    """The node's influence on each other, or theirs on it if the scores are for being swayed."""
    matrix = study.influence.T if study.faces_in else study.influence
    row = matrix[[node]]
    if study.matrix is None:  # then the row is sparse
        row = row.toarray()
    return np.ravel(row)


def _main_partner(study: Study, influences: Floats) -> int | None:
    """The partner with the largest influence times importance, or None if there is no partner."""
    if not influences.any():
        return None
    # The small addition lets influence decide among partners whose importance is 0.
    importance = study.importance + study.importance.max() * TIE_BREAKER
    return int((influences * importance).argmax())


def _share_provided(study: Study, source: int, target: int) -> float:
    """The share of all that `target` receives which comes straight from `source`."""
    return float(csr_of(study.graph).weight(source, target) / study.received[target])


def _describe_hold(study: Study, node: int, partner: int, influence: float) -> Sentence:
    if study.family == "debt":
        return [f"it would cost {percent(influence)} of the capital of ", partner]
    share = _share_provided(study, node, partner)
    note = _influence_note(influence)
    if share:
        return [f"it provides {percent(share)} of the {study.terms.received} of ", partner, note]
    return ["it has no link to ", partner, f" but reaches it through others{note}"]


def _qualify_tipping(study: Study, partner: int, influences: Floats) -> Sentence:
    """Warn if the hold on the partner may matter little; otherwise count those tipped alone.

    Without production, a quota is a share of imports alone. A great exporter of wheat that buys a
    few sacks from one neighbour then seems to be in that neighbour's hands.
    """
    terms = study.terms
    imports = study.received[partner]
    exports = study.sent[partner]
    if not has_production(study.graph) and imports < _MINOR_IMPORTS * exports:
        return [
            f". But those {terms.received} are {percent(imports / exports)} of its "
            f"{terms.sent}, so this hold may matter little"
        ]
    tipped_count = np.count_nonzero(influences > _FULL_INFLUENCE)
    if not tipped_count:
        return []
    noun = terms.many if tipped_count > 1 else terms.one
    return [f". By itself it can tip {tipped_count:,} {noun}"]


def describe_hidden_players(study: Study) -> Sentence:
    """Name and explain the two most surprising nodes whose reasons name different partners."""
    player_by_partner: dict[int | None, int] = {}
    for node in hidden_players(study)[:_EXPLAINED_PLAYERS]:
        partner = _main_partner(study, _influences_with(study, node))
        player_by_partner.setdefault(partner, node)
    if not player_by_partner:
        return ["None of the leaders ranks much higher than its size suggests."]

    sentence: Sentence = []
    for node in list(player_by_partner.values())[:_NAMED_PLAYERS]:
        rank = ordinal(int(study.ranks[node]))
        size_rank = ordinal(int(study.size_ranks[node]))
        contrast = f" ranks {rank}, though only {size_rank} by size: "
        sentence += [node, contrast, *explain_rank(study, node), ". "]
    return sentence


def describe_change(study: Study, earlier: Study, earlier_period: Any) -> Sentence:
    """Say who led in an earlier period, and which of the leaders rose and fell most since."""
    sentence = _describe_earlier_leader(study, earlier, earlier_period)
    if earlier.is_all_tied or study.is_all_tied:  # then all ranks are 1, and no move is real
        return sentence
    moves = _moves_of_leaders(study, earlier)
    if not moves:
        return sentence
    best = min(moves)
    if best.places_lost < 0:
        sentence += _describe_move(best, "rose")
    worst = max(moves)
    if worst.places_lost > 0:
        sentence += _describe_move(worst, "fell")
    return sentence


def _describe_earlier_leader(study: Study, earlier: Study, period: Any) -> Sentence:
    if earlier.first_place_count > 1:
        return [f"No single {study.terms.one} led in {period}."]
    label = earlier.graph.nodes[earlier.leader]
    if label == study.graph.nodes[study.leader] and study.first_place_count == 1:
        return [study.leader, f" led in {period} too."]
    # A leader that has since left the graph has no position, so it is named in plain text.
    leader = labels_of(study.graph).index.get(label, str(label))
    return [f"In {period} the leader was ", leader, "."]


def _moves_of_leaders(study: Study, earlier: Study) -> list[_Move]:
    """The moves of the nodes that are in both periods, and among the leaders of either."""
    position_now = labels_of(study.graph).index
    position_then = labels_of(earlier.graph).index
    leaders = study.scores.top(_WATCHED_LEADERS) + earlier.scores.top(_WATCHED_LEADERS)
    moves = []
    for label in dict(leaders):
        if label in position_now and label in position_then:
            node = position_now[label]
            old_rank = int(earlier.ranks[position_then[label]])
            new_rank = int(study.ranks[node])
            moves.append(_Move(new_rank - old_rank, node, old_rank, new_rank))
    return moves


def _describe_move(move: _Move, verb: str) -> Sentence:
    return [" ", move.node, f" {verb} from {ordinal(move.old_rank)} to {ordinal(move.new_rank)}."]


def alternative_sizes(study: Study, shortcuts: Mapping[str, Any]) -> list[Alternative]:
    """The scores with the nodes weighed in other ways. `shortcuts` are arguments that save time."""
    if not study.takes("size"):
        return []
    terms = study.terms
    sizes: dict[str, str | float] = {}
    if study.graph.directed:
        sizes[f"{terms.many} weighed by their {terms.received}"] = "in_strength"
    sizes[f"all {terms.many} weighed alike"] = 1.0
    alternatives = []
    for assumption, size in sizes.items():
        with suppress(InputError):  # the measure may refuse this size, given its other arguments
            alternatives.append(Alternative(assumption, study.scores_with(size=size, **shortcuts)))
    return alternatives


def describe_alternatives(study: Study, alternatives: Sequence[Alternative]) -> Sentence:
    """Say under which assumptions another node would lead, and under which the leader stays."""
    assumptions_by_rival: dict[int, list[str]] = {}
    harmless_assumptions = []
    for assumption, scores in alternatives:
        if is_constant(scores):  # no node would lead
            continue
        if not study.is_all_tied and ranks_of(scores)[study.leader] == 1:
            harmless_assumptions.append(assumption)
        else:
            rival = int(best_first(scores)[0])
            assumptions_by_rival.setdefault(rival, []).append(assumption)

    sentence: Sentence = []
    for rival, assumptions in assumptions_by_rival.items():
        sentence += [rival, f" would lead with {', or '.join(assumptions)}. "]
    if harmless_assumptions and not study.is_artefact:
        sentence += [study.leader, f" stays first with {', or '.join(harmless_assumptions)}."]
    return sentence
