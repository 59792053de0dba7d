"""What the words in a heading say about its column."""

import fnmatch
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("fromnodeid", "tonodeid"),
    ("origin", "destination"),
    ("src", "dst"),
    ("orig", "dest"),
    ("exporter", "importer"),
    ("borrower", "lender"),
    ("exporting", "importing"),
    ("borrowing", "lending"),
    ("sending", "receiving"),
    ("debtor", "creditor"),
    ("sender", "receiver"),
    ("donor", "recipient"),
    ("supplier", "customer"),
    ("seller", "buyer"),
    ("exit", "entry"),
    ("shareholder", "company"),
    ("owner", "company"),
    ("investor", "investee"),
    ("parent", "subsidiary"),
    ("nodea", "nodeb"),
    ("node1", "node2"),
    ("u", "v"),
    ("i", "j"),
)
"""The one who sways, and the one who is swayed."""

_ONLY_IN_PAIRS = {"company", "entry", "exit", "parent"}  # "Company" alone is neither end
TAIL_WORDS = frozenset(tail for tail, _ in END_NAMES) - _ONLY_IN_PAIRS
HEAD_WORDS = frozenset(head for _, head in END_NAMES) - _ONLY_IN_PAIRS
WEIGHT_NAMES = frozenset(
    "weight weights w value values count amount flow volume strength exposure claims".split()
)
LABEL_NAMES = ("id", "node", "label", "name")
ROW_NUMBERS = frozenset({"", "id", "index", "edgeid", "unnamed0"})
TIME_NAMES = frozenset(
    {"year", "month", "date", "time", "timestamp", "timeset", "period", "timeperiod", "refmonth"}
)
TIME_WORDS = TIME_NAMES | set("t yr years quarter week day wave jahr annee année ano año".split())
VALUE_WORDS = frozenset("value values val amount amounts".split())
QUANTITY_WORDS = frozenset(
    "q qty quantity quantities netweight wgt weight volume tons tonnes kg".split()
)
MULTIPLIER_NAMES = frozenset(
    "unitmult unitmultiplier multiplier powercode powercodecode scale scaleid".split()
)
UNIT_NAMES = MULTIPLIER_NAMES | set(
    "unit units unitmeasure unitofmeasure unitname unitcode uom".split()
)
CODE_WORDS = frozenset("code codes id iso iso2 iso3 m49 flag".split())
GOODS_WORDS = frozenset("commodity cmd product item sector industry hs hs2 hs4 hs6 sitc".split())

_TOTAL = re.compile(
    r"(grand |row |column )?(totals?|totale|sum|summe|gesamt|insgesamt)\b.*|.*\btotals?\b.*|_t|w00"
    r"|(world|wld|all|system)\W*|all (countries|partners|banks|products|commodities|sectors)\b.*"
)

_SIDES = {
    "tail": TAIL_WORDS - {"u", "i"} | {"o", "exp", "exporters", "coo"},
    "head": HEAD_WORDS - {"v", "j"} | {"d", "imp", "importers", "coa", "asylum", "residence"},
    "reporter": {"reporter", "reporters", "reporting", "rep", "rt", "declarant"},
    "partner": {"partner", "partners", "par", "pt", "counterparty", "counterpart", "cp"},
}
_PLACE_WORDS = frozenset(
    "country countries cty economy area location geo territory state region bank iso iso2 iso3 "
    "ccode".split()
)
_FILLER_WORDS = (
    _PLACE_WORDS | CODE_WORDS | set("name names label desc description title of or ref l".split())
)
_WORD = re.compile(r"[A-Z]+(?![a-z])[0-9]*|[A-Z]?[^\W\d_A-Z]+[0-9]*|[0-9]+")


@lru_cache(maxsize=4096, typed=True)
def simplified(name: object) -> str:
    """Without letter case, punctuation or a unit in brackets."""
    return re.sub(r"(?s)\(.*?\)|\[.*?\]|[\W_]", "", str(name).casefold()[:200])


@lru_cache(maxsize=4096, typed=True)
def words_of(name: object) -> tuple[str, ...]:
    """`reporterISO` and `Reporter ISO` are both ("reporter", "iso")."""
    return tuple(word.casefold() for word in _WORD.findall(str(name)[:200]))


def has_word(name: object, words: frozenset[str] | set[str]) -> bool:
    return not words.isdisjoint(words_of(name))


def is_total_name(label: object) -> bool:
    """The one vocabulary for totals. A name is only a sign: there is a firm called Total."""
    return isinstance(label, str) and bool(_TOTAL.fullmatch(label[:200].casefold().strip()))


def is_usual_name(name: object) -> bool:
    key = simplified(name)
    return len(key) > 1 and (key in WEIGHT_NAMES or key in TAIL_WORDS or key in HEAD_WORDS)


def side_of(name: object) -> str | None:
    """Which end a heading names, if it says nothing else.

    `Country of origin` and `iso_o` are "tail", `importerISO` is "head", `Reporter Code` is
    "reporter", and a bare `Country` is "place". `Source Capital Inc` is None: it is a label.
    """
    words = words_of(str(name).partition(":")[0] or name)
    telling = [word for word in words if word not in _FILLER_WORDS]
    if not telling:
        return "place" if _PLACE_WORDS.intersection(words) else None
    if len(telling) > 1 or (len(words) == 1 and len(words[0]) <= 2 and words[0] != "to"):
        return None
    return next((side for side, known in _SIDES.items() if telling[0] in known), None)


def paired_sides(names: list[str]) -> tuple[str, str] | None:
    """The two sides that these headings name, if they name both ends."""
    sides = set(map(side_of, names))
    pairs = (("tail", "head"), ("reporter", "partner"), ("place", "partner"))
    return next((pair for pair in pairs if sides.issuperset(pair)), None)


def pattern_test(patterns: Sequence[Any]) -> Callable[[Any], bool]:
    """Whether a text matches any of some patterns such as `EXT_*`, in any letter case."""
    if not patterns:
        return lambda _: False
    joined = re.compile("|".join(fnmatch.translate(str(x)) for x in patterns), re.IGNORECASE)
    return lambda text: bool(joined.match(str(text).strip()))
