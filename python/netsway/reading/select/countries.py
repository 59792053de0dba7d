"""Telling countries from the groups and residuals that statistics list among them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from netsway.base.arrays import sums_by
from netsway.base.messages import arg, counted, listed, percent
from netsway.errors import InputError
from netsway.reading.edges import Edges
from netsway.reading.headings import is_total_name
from netsway.reading.ledger import Reason
from netsway.reading.log import Log
from netsway.reading.select.country_names import country_of

# These are groups or residuals wherever they stand.
_EVIDENT = re.compile(
    r",? n\.?e\.?s\.?$|not elsewhere|^eu[ -]?(1[25]|2[578])(\b|_)|^ea[ -]?(1[1-9]|2[0-9])$"
    r"|^(ext|int)_e[ua]|^european union|^euro ?(area|zone)"
    r"|income (countries|economies)|^(high|low|(lower|upper)[ -]middle|middle)[ -]income$"
    r"|develop(ed|ing) (countries|regions|economies)|^rest of (the )?world$",
    re.IGNORECASE,
)
# These are so only among countries; elsewhere Africa may be a ship, and Other a bank.
_AMONG_COUNTRIES = re.compile(
    r"^((north|south|east|west|middle|central|sub-saharan|latin)(ern)?[ -]?){0,2}"
    r"(africa|asia|europe|americas?|oceania|caribbean)\b|^(others?|unknown|unspecified|unallocated)\b"
    r"|^(world|wld|bunkers|free zones|special categories|eu|oecd|asean|nato|opec|g7|g20)\W*$"
    r"|^(_x|x[0-9x]|[a-z][0-9]{2}|nsp|.*_oth|row)$",  # ROW is an airport too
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
    is_group = _EVIDENT.search(label) or _AMONG_COUNTRIES.search(label) or is_total_name(label)
    return bool(is_group) and country_of(label) is None


def _real_nodes(edges: Edges, gone: Sequence[Any]) -> set[Any]:
    return {label for label in gone if label not in edges.suspects and not is_sum_of_nodes(label)}


def without_nodes(edges: Edges, gone: Sequence[Any], reason: Reason, text: str) -> Edges:
    return edges.without_nodes(set(gone), _real_nodes(edges, gone), reason, text)


def _largest_first(edges: Edges, marked: Sequence[bool]) -> list[Any]:
    order = np.argsort(-edges.sizes(), kind="stable").tolist()
    return [edges.labels[k] for k in order if marked[k]]


def _check_numbers(edges: Edges, code_list: str | None) -> None:
    """231 is Ethiopia in the UN's list, and the USA in FAO's. Numbers alone cannot tell."""
    numbers = [label for label in edges.labels if str(label).lstrip("'").isdigit()]
    if 2 * len(numbers) <= len(edges.labels):
        return
    headings = " ".join(edges.ends or ()).casefold()
    if code_list or edges.layout.country_codes == "m49" or re.search("m49|iso", headings):
        return
    if edges.layout.country_codes:
        raise InputError(
            f"The numbers of {edges.layout.name} are not the UN's, so {arg('countries', True)} "
            f"would mistake them. Name columns of countries' names with {arg('source')} and "
            f"{arg('target')}."
        )
    known = [f"{x} for {country_of(x)}" for x in numbers if country_of(x)]
    edges.log.doubt(
        "country codes",
        f"The labels were taken for the UN's M49 numbers: {', '.join(known[:3])}. FAO, the IMF and "
        "Correlates of War have other numbers, and for those you need columns of names. Confirm "
        f"with {arg('country_codes', 'm49')}.",
    )


def only_countries(edges: Edges, code_list: str | None) -> Edges:
    _check_numbers(edges, code_list)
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
    text = (
        f"Left out {counted(len(gone), 'label')} of no known country or territory, largest "
        f"first: {listed(gone, 2 * _SHOWN)}.{_worst_loss(edges, gone)} If one is a country, give "
        "it its usual name or its ISO code."
    )
    kept = without_nodes(edges, gone, Reason.NO_COUNTRY, text)
    doubt_spellings(edges.labels, edges.log)
    return kept.without_unmentioned()


def _worst_loss(edges: Edges, gone: Sequence[Any]) -> str:
    """A sentence on the node that receives most from those that go, after a space."""
    if edges.weights is None:
        return ""
    real = _real_nodes(edges, gone)
    stays = np.array([label not in gone for label in edges.labels])
    is_real = np.array([label in real for label in edges.labels])
    weights = np.nan_to_num(edges.weights).clip(0)
    lost = sums_by(edges.heads, weights * is_real[edges.tails], len(stays)) * stays
    worst = int(lost.argmax())
    if not lost[worst]:
        return ""
    kept = weights[(edges.heads == worst) & stays[edges.tails]].sum()
    share = percent(lost[worst] / (lost[worst] + kept))
    return f" {edges.labels[worst]!r} thus loses {share} of its imports."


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
