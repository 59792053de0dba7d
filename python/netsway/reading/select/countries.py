"""Telling countries from the groups and residuals that statistics list among them."""

import re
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

MOST_PLACES = 5000
"""A graph with more nodes is not one of countries."""

# These are groups or residuals wherever they stand.
_ALWAYS_GROUP = re.compile(
    r",? n\.?e\.?s\.?$|not elsewhere"  # Areas, nes
    r"|^eu[ -]?(1[25]|2[578])(\b|_)|^ea[ -]?(1[1-9]|2[0-9])$"  # EU27_2020, EA19
    r"|^(ext|int)_e[ua]"  # Eurostat's EXT_EU27
    r"|^european union|^euro ?(area|zone)"
    r"|income (countries|economies)|^(high|low|(lower|upper)[ -]middle|middle)[ -]income$"
    r"|develop(ed|ing) (countries|regions|economies)|^rest of (the )?world$",
    re.IGNORECASE,
)
# These are groups only among countries. Elsewhere Africa may be a ship, and ROW an airport.
_GROUP_AMONG_COUNTRIES = re.compile(
    r"^((north|south|east|west|middle|central|sub-saharan|latin)(ern)?[ -]?){0,2}"
    r"(africa|asia|europe|americas?|oceania|caribbean)\b"  # South-Eastern Asia
    r"|^(others?|unknown|unspecified|unallocated)\b"
    r"|^(world|wld|bunkers|free zones|special categories|eu|oecd|asean|nato|opec|g7|g20)\W*$"
    r"|^(_x|x[0-9x]|[a-z][0-9]{2}|nsp|.*_oth|row)$",  # codes such as X1, F19 and AFR_OTH
    re.IGNORECASE,
)
# What is left over of a group, and so is counted nowhere else: "Other Africa, nes", "AFR_OTH".
_RESIDUAL = re.compile(
    r"\bn\.?e\.?s\.?$|not (elsewhere|specified)|\brest of|\bothers?\b|_oth$|\bun(known|spec|alloc)"
    r"|^(bunkers|free zones|special categories|row|nsp|_x|x[0-9x])\W*$"
    r"|^[a-v][0-9]{2}\W*$",  # such as F19; but W00 is the world
    re.IGNORECASE,
)
_GROUPS_SHOWN = 8
_LEFT_OUT_SHOWN = 16


def country_codes(labels: Sequence[Any]) -> list[str | None]:
    """Return the three-letter ISO code of each label, or None for one that is no country."""
    codes = list(map(country_of, labels))
    if codes.count("FSM") > 1:  # beside the country's full name, Micronesia is the region
        for position, label in enumerate(labels):
            if str(label).casefold() == "micronesia":
                codes[position] = None
    return codes


def is_sum_of_nodes(label: Any) -> bool:
    """Tell whether a label names a total or a group, whose flows are its members' once more."""
    if not isinstance(label, str) or _RESIDUAL.search(label):
        return False
    is_group = _ALWAYS_GROUP.search(label) or _GROUP_AMONG_COUNTRIES.search(label)
    if not (is_group or is_total_name(label)):
        return False
    return country_of(label) is None  # South Africa is no group


def _real_nodes(edges: Edges, labels: Sequence[Any]) -> set[Any]:
    """Return those of the labels whose flows are their own, and no sums of other nodes' flows."""
    return {label for label in labels if label not in edges.suspects and not is_sum_of_nodes(label)}


def without_nodes(edges: Edges, gone: Sequence[Any], reason: Reason, text: str) -> Edges:
    """Leave out these nodes. Their flows still count as supply, unless they are sums of others."""
    return edges.without_nodes(set(gone), _real_nodes(edges, gone), reason, text)


def _largest_first(edges: Edges, is_marked: Sequence[bool]) -> list[Any]:
    return [edges.labels[k] for k in edges.heaviest_nodes_first() if is_marked[k]]


def keep_countries(edges: Edges, code_list: str | None) -> Edges:
    """Leave out each node that is no country. `code_list` is the argument `country_codes`."""
    _check_numeric_labels(edges, code_list)
    is_no_country = [code is None for code in country_codes(edges.labels)]
    if not any(is_no_country):
        doubt_spellings(edges.labels, edges.log)
        return edges
    if all(is_no_country):
        raise InputError(
            f"{arg('countries', True)}: no label is a country, an ISO code or an M49 number. They "
            f"are {listed(edges.labels, 5)}."
        )
    gone = _largest_first(edges, is_no_country)
    text = (
        f"Left out {counted(len(gone), 'label')} of no known country or territory, largest "
        f"first: {listed(gone, _LEFT_OUT_SHOWN)}.{_describe_worst_loss(edges, gone)} If one is a "
        "country, give it its usual name or its ISO code."
    )
    kept = without_nodes(edges, gone, Reason.NO_COUNTRY, text)
    doubt_spellings(edges.labels, edges.log)
    return kept.without_unmentioned()


def _check_numeric_labels(edges: Edges, code_list: str | None) -> None:
    """Doubt or refuse numbers that may not be the UN's, whose 231 is Ethiopia. FAO's is the USA."""
    numbers = [label for label in edges.labels if str(label).lstrip("'").isdigit()]
    if len(numbers) <= len(edges.labels) / 2:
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
    examples = [f"{number} for {country_of(number)}" for number in numbers if country_of(number)]
    edges.log.doubt(
        "country codes",
        f"The labels were taken for the UN's M49 numbers: {', '.join(examples[:3])}. FAO, the IMF "
        "and Correlates of War have other numbers, and for those you need columns of names. "
        f"Confirm with {arg('country_codes', 'm49')}.",
    )


def _describe_worst_loss(edges: Edges, gone: Sequence[Any]) -> str:
    """Return a space and a sentence on the node that receives most from those that go, if any."""
    if edges.weights is None:
        return ""
    real = _real_nodes(edges, gone)
    stays = np.array([label not in gone for label in edges.labels])
    is_real_loss = np.array([label in real for label in edges.labels])
    weights = np.nan_to_num(edges.weights).clip(0)
    lost = sums_by(edges.heads, weights * is_real_loss[edges.tails], len(stays)) * stays
    worst = int(lost.argmax())
    if not lost[worst]:
        return ""
    kept = weights[(edges.heads == worst) & stays[edges.tails]].sum()
    share = percent(lost[worst] / (lost[worst] + kept))
    return f" {edges.labels[worst]!r} thus loses {share} of its imports."


def doubt_spellings(labels: Sequence[Any], log: Log) -> None:
    """Doubt two labels for one country, such as Turkey and Türkiye."""
    for code, names in group_by_country(labels).items():
        if len(names) > 1:
            text = f"{listed(names)} are all {code}, but stay different nodes. Spell them one way."
            log.doubt("one country", text)


def group_by_country(labels: Sequence[Any]) -> dict[str, list[Any]]:
    """Return the labels by their ISO code, without those that are no country."""
    groups: dict[str, list[Any]] = {}
    for label, code in zip(labels, country_codes(labels), strict=True):
        if code:
            groups.setdefault(code, []).append(label)
    return groups


def doubt_groups(edges: Edges) -> None:
    """Doubt nodes such as `EU27`, which counts its members' flows again, and `Areas, nes`."""
    labels = edges.labels
    if len(labels) > MOST_PLACES:
        return
    # A suspected total has its own warning.
    texts = [label for label in labels if isinstance(label, str) and label not in edges.suspects]
    groups = set(filter(_ALWAYS_GROUP.search, texts))
    possible_groups = set(filter(_GROUP_AMONG_COUNTRIES.search, texts))
    # If most labels are like `Asia` or `A01`, they are the very nodes that are meant.
    has_a_few_possible = 0 < len(possible_groups) <= len(labels) / 2
    if not groups and not has_a_few_possible:
        return

    codes = country_codes(labels)
    are_mostly_countries = codes.count(None) < len(codes) / 2
    if are_mostly_countries:
        groups |= possible_groups
    is_group = [code is None and label in groups for label, code in zip(labels, codes, strict=True)]
    if not any(is_group):
        return
    names = _largest_first(edges, is_group)
    text = (
        "Some nodes are groups or residuals, and are ranked like the rest: "
        f"{listed(names, _GROUPS_SHOWN)}. Keep only countries with {arg('countries', True)}, or "
        f"leave labels out with {arg('drop')}."
    )
    if are_mostly_countries:
        edges.log.doubt("groups", text, countries=True)
    else:
        edges.log.doubt("groups", text, drop=names)
