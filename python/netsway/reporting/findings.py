"""The findings, in sentences. A sentence is a list of texts and of nodes, given by position."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from netsway.base.messages import percent
from netsway.comparison.agreement import is_constant
from netsway.errors import InputError
from netsway.graph import csr_of, labels_of
from netsway.graph.access import has_production, is_non_reporter
from netsway.reporting.study import Study
from netsway.results import Scores
from netsway.results.scores import best_first, ranks_of, values_of

Sentence: TypeAlias = list[str | int]

_NAMED, _TOP = 3, 10
_THIN = 0.02  # as when a great exporter of wheat buys a few sacks from one neighbour
_NOTABLE = 1.3  # times its rank by the measure, a node's rank by size must be


def joined(items: Iterable[Sentence], mark: str = ", ") -> Sentence:
    *others, last = items
    start = [part for item in others for part in (*item, mark)]
    return [*start[:-1], " and " if mark == ", " else "; and ", *last] if others else last


def ordinal(rank: int) -> str:
    ending = (
        "th" if rank % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    )
    return f"{rank:,}{ending}"


def leaders(study: Study) -> Sentence:
    values, name = values_of(study.scores), study.measure.title
    first, *next_ones = study.order[:_NAMED].tolist()
    if (level := int((study.ranks == 1).sum())) == len(values):
        return [f"All {study.terms.many} have the same score by {name}, so none leads."]
    if level > 1:
        more: list[Sentence] = [[f"{level - _NAMED:,} more"]] * (level > _NAMED)
        return [
            *joined([*([v] for v in study.order[: min(level, _NAMED)].tolist()), *more]),
            f" share first place by {name}.",
        ]
    share = ""
    if values.min() >= 0:
        share = f", with {percent(values[first] / values.sum())} of all the scores"
    followers = joined([v] for v in next_ones)
    return [
        first,
        f" leads the {len(values):,} {study.terms.many} by {name}{share}. Next "
        f"come{'s' * (len(next_ones) < 2)} ",
        *followers,
        ".",
    ]


def doubtful_leader(study: Study) -> Sentence:
    return [
        "No leader can be named. The formula puts ",
        int(study.order[0]),
        " first, but that may be an artefact of the method, and should not be quoted.",
    ]


def dependents(study: Study) -> Sentence:
    """Those most swayed by large nodes. Of a node that never reports, too little is known."""
    exposure = study.influence.T @ study.importance
    exposure[[is_non_reporter(study.graph, node) for node in study.graph.nodes]] = 0
    most = [v for v in np.argsort(-exposure, kind="stable")[:_NAMED].tolist() if exposure[v] > 0]
    if not most:
        return []
    each = (
        [v, ", above all on ", u, f" (influence {x:.2g})"]
        for v in most
        for u, x in study.swayed.of(v)[:1]
    )
    return [f"Most dependent on the large {study.terms.many}: ", *joined(each, "; "), "."]


def hidden_players(study: Study) -> list[int]:
    leading = study.order[: max(5, min(len(study.order) // 5, 40))]
    gain = study.size_ranks[leading] / (study.ranks[leading] + 0.5)
    return [
        int(leading[k])
        for k in np.argsort(-gain, kind="stable")
        if gain[k] > _NOTABLE and values_of(study.scores)[leading[k]] > 0
    ]


def reason(study: Study, v: int) -> Sentence:
    """Names the partner that adds most to its sway, counted by size."""
    influence, csr = study.influence.T if study.faces_in else study.influence, csr_of(study.graph)
    row = np.ravel(influence[[v]] if study.matrix is not None else influence[[v]].toarray())
    if not row.any():
        return ["it owes that to its place in the network"]
    other = int((row * (study.importance + study.importance.max() * 1e-9)).argmax())
    source, target = (other, v) if study.faces_in else (v, other)
    share = csr.weight(source, target) / study.received[target]
    if study.faces_in:
        return [
            "it depends on ",
            other,
            f" (influence {row[other]:.2g}), which provides {percent(share)} of its "
            f"{study.terms.received}",
        ]
    hold = f" (influence {row[other]:.2g})"
    because: Sentence = ["it has no link to ", other, f" but reaches it through others{hold}"]
    if study.family == "debt":
        because = [f"it would cost {percent(row[other])} of the capital of ", other]
    elif share:
        because = [f"it provides {percent(share)} of the {study.terms.received} of ", other, hold]
    because += [", and ", other, f" is {ordinal(int(study.size_ranks[other]))} by size"]
    is_by_imports = study.family == "tipping" and not has_production(study.graph)
    if is_by_imports and (taken := study.received[other]) < _THIN * study.sent[other]:
        because.append(
            f". But those {study.terms.received} are {percent(taken / study.sent[other])} of its "
            f"{study.terms.sent}, so this hold may matter little"
        )
    elif study.family == "tipping" and (alone := int((row > 1 - 1e-9).sum())):
        because.append(
            f". By itself it can tip {alone:,} {study.terms.many if alone > 1 else study.terms.one}"
        )
    return because


def surprises(study: Study) -> Sentence:
    sentence: Sentence = []
    stories: dict[int | None, int] = {}  # one node for each partner that a reason names
    for v in hidden_players(study)[:_TOP]:
        stories.setdefault(next((x for x in reason(study, v) if isinstance(x, int)), None), v)
    for v in list(stories.values())[:2]:
        own, by_size = ordinal(int(study.ranks[v])), ordinal(int(study.size_ranks[v]))
        ranks = f" ranks {own}, though only {by_size} by size: "
        sentence += [v, ranks, *reason(study, v), ". "]
    return sentence or ["None of the leaders ranks much higher than its size suggests."]


def change(study: Study, before: Study, period: Any) -> Sentence:
    """Since an earlier period."""
    old, nodes = (
        dict(zip(before.graph.nodes, before.ranks.tolist(), strict=True)),
        study.graph.nodes,
    )
    index, was_first = labels_of(study.graph).index, before.graph.nodes[before.order[0]]
    sentence: Sentence = [f"In {period} the leader was ", index.get(was_first, str(was_first)), "."]
    if (before.ranks == 1).sum() > 1:
        sentence = [f"No single {study.terms.one} led in {period}."]
    elif was_first == nodes[study.order[0]] and (study.ranks == 1).sum() == 1:
        sentence = [index[was_first], f" led in {period} too."]
    if is_constant(before.scores) or is_constant(study.scores):  # then all ranks are 1
        return sentence
    watched = {
        *study.order[:_TOP].tolist(),
        *(index[x] for x, _ in before.scores.top(_TOP) if x in index),
    }
    moves = sorted((int(study.ranks[v]) - old[nodes[v]], v) for v in watched if nodes[v] in old)
    for verb, (places, v) in zip(("rose", "fell"), moves[:1] + moves[-1:], strict=False):
        if places and (places < 0) == (verb == "rose"):
            sentence += [
                " ",
                v,
                f" {verb} from {ordinal(old[nodes[v]])} to {ordinal(int(study.ranks[v]))}.",
            ]
    return sentence


def other_sizes(study: Study, rough: Mapping[str, Any]) -> Iterator[tuple[str, Scores]]:
    if study.takes("size"):
        sizes = (
            {f"{study.terms.many} weighed by their {study.terms.received}": "in_strength"}
            if study.graph.directed
            else {}
        )
        for words, size in {**sizes, f"all {study.terms.many} weighed alike": 1.0}.items():
            with suppress(InputError):
                yield words, study.rescored(size=size, **rough)


def overturning(study: Study, alternatives: Sequence[tuple[str, Scores]]) -> Sentence:
    upsets: dict[int, list[str]] = {}
    held = []
    for words, scores in alternatives:
        if is_constant(scores):  # none would lead
            continue
        if not is_constant(study.scores) and ranks_of(scores)[study.order[0]] == 1:
            held.append(words)
        else:
            upsets.setdefault(int(best_first(scores)[0]), []).append(words)
    sentence: Sentence = []
    for v, causes in upsets.items():
        sentence += [v, f" would lead with {', or '.join(causes)}. "]
    if held and not study.is_artefact:
        sentence += [int(study.order[0]), f" stays first with {', or '.join(held)}."]
    return sentence
