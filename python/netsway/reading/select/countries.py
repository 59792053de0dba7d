"""Telling countries from the groups and residuals that statistics list among them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from netsway.arrays import sums_by
from netsway.errors import InputError, arg, counted, listed, percent
from netsway.reading.edges import Edges
from netsway.reading.log import Log
from netsway.reading.select.country_names import country_of
from netsway.reading.select.totals import is_named_total

# These are groups or residuals wherever they stand.
_EVIDENT = re.compile(
    r",? n\.?e\.?s\.?$|not elsewhere|^eu[ -]?(1[25]|2[578])\b|^european union|^euro ?(area|zone)"
    r"|income (countries|economies)|^(high|low|(lower|upper)[ -]middle|middle)[ -]income$"
    r"|develop(ed|ing) (countries|regions|economies)|^rest of (the )?world$",
    re.IGNORECASE,
)
# These are so only among countries; elsewhere Africa may be a ship, and Other a bank.
_AMONG_COUNTRIES = re.compile(
    r"^((north|south|east|west|middle|central|sub-saharan|latin)(ern)?[ -]?){0,2}"
    r"(africa|asia|europe|americas?|oceania|caribbean)\b|^(others?|unknown|unspecified|unallocated)\b"
    r"|^(world|wld|bunkers|free zones|special categories|eu|oecd|asean|nato|opec|g7|g20)\W*$"
    r"|^(_x|x[0-9x]|[a-z][0-9]{2})$",
    re.IGNORECASE,
)
# What is left over of a group, and so is counted nowhere else: "Other Africa, nes", "AFR_OTH".
_RESIDUAL = re.compile(
    r"\bn\.?e\.?s\.?$|not (elsewhere|specified)|\brest of|\bothers?\b|_oth$|\bun(known|spec|alloc)"
    r"|^(bunkers|free zones|special categories|row|nsp|_x|x[0-9x]|[a-v][0-9]{2})\W*$",
    re.IGNORECASE,
)
_MOST_PLACES = 5000  # a graph with more nodes is not one of countries
_SHOWN = 8


def country_codes(labels: Sequence[Any]) -> list[str | None]:
    codes = list(map(country_of, labels))
    if codes.count("FSM") > 1:  # beside the country's full name, Micronesia is the region
        pairs = zip(labels, codes, strict=True)
        return [None if str(x).casefold() == "micronesia" else code for x, code in pairs]
    return codes


def is_sum_of_nodes(label: Any) -> bool:
    """Whether a label names a total or a group, whose flows are its members' once more."""
    if not isinstance(label, str) or _RESIDUAL.search(label):
        return False
    is_group = _EVIDENT.search(label) or _AMONG_COUNTRIES.search(label) or is_named_total(label)
    return bool(is_group) and country_of(label) is None


def without_nodes(edges: Edges, gone: Sequence[Any]) -> Edges:
    real = {label for label in gone if label not in edges.suspects and not is_sum_of_nodes(label)}
    return edges.without_nodes(set(gone), real)


def _largest_first(edges: Edges, marked: Sequence[bool]) -> list[Any]:
    order = np.argsort(-edges.sizes(), kind="stable").tolist()
    return [edges.labels[k] for k in order if marked[k]]


def only_countries(edges: Edges) -> Edges:
    codes = country_codes(edges.labels)
    others = [code is None for code in codes]
    if others and all(others):
        raise InputError(
            f"{arg('countries', True)}: no label is a country, an ISO code or an M49 number. They "
            f"are {listed(edges.labels, 5)}."
        )
    if not any(others):
        doubt_spellings(edges.labels, edges.log)
        return edges
    gone = _largest_first(edges, others)
    kept = without_nodes(edges, gone)
    edges.log.doubt(
        "countries",
        f"Left out {counted(len(gone), 'label')} of no known country or territory, largest "
        f"first: {listed(gone, 2 * _SHOWN)}.{_worst_loss(kept)} If one is a country, give it its "
        "usual name or its ISO code.",
    )
    doubt_spellings(edges.labels, edges.log)
    return kept.without_unmentioned()


def _worst_loss(kept: Edges) -> str:
    """A sentence on the node that received most from those just left out, after a space."""
    aside = kept.aside[-1]
    if kept.weights is None or aside.weights is None:
        return ""
    lost = sums_by(aside.heads, np.nan_to_num(aside.weights), len(aside.labels))
    by_label = dict(zip(aside.labels, lost.tolist(), strict=True))
    lost = np.array([by_label[label] for label in kept.labels])
    whole = lost + sums_by(kept.heads, np.nan_to_num(kept.weights), len(kept.labels))
    worst = int(lost.argmax())
    if not 0 < lost[worst] <= whole[worst]:
        return ""
    share = percent(lost[worst] / whole[worst])
    return f" {kept.labels[worst]!r} loses most by that: {share} of its imports."


def doubt_spellings(labels: Sequence[Any], log: Log) -> None:
    codes = country_codes(labels)
    for code, count in Counter(filter(None, codes)).items():
        if count > 1:
            names = [x for x, own in zip(labels, codes, strict=True) if own == code]
            text = f"{listed(names)} are all {code}, but stay different nodes. Spell them one way."
            log.doubt("one country", text)


def doubt_groups(edges: Edges) -> None:
    """A group counts its members' flows a second time, and a residual is no actor."""
    labels = edges.labels
    if len(labels) > _MOST_PLACES:
        return
    texts = [x if isinstance(x, str) and x not in edges.suspects else "" for x in labels]
    evident = [bool(_EVIDENT.search(text)) for text in texts]
    possible = [bool(_AMONG_COUNTRIES.search(text)) for text in texts]
    if not any(evident) and (not any(possible) or 2 * sum(possible) > len(labels)):
        return
    codes = country_codes(labels)
    among_countries = 2 * codes.count(None) < len(codes)
    marked = [
        code is None and (sure or (maybe and among_countries))
        for code, sure, maybe in zip(codes, evident, possible, strict=True)
    ]
    if any(marked):
        groups = _largest_first(edges, marked)
        edges.log.doubt(
            "groups",
            "Some nodes are groups or residuals, and are ranked like the rest: "
            f"{listed(groups, _SHOWN)}. Keep only countries with "
            f"{arg('countries', True)}, or leave labels out with {arg('drop')}.",
            **({"countries": True} if among_countries else {"drop": groups}),
        )
