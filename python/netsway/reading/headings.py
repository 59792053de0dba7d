"""What the words in a heading say about its column.

A set of `..._NAMES` is compared with a whole heading, after `simplify_heading`. A set of
`..._WORDS` is mostly compared with each word of a heading, by `has_word`.
"""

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
"""Usual headings for the two ends of an edge: the tail, which influences, and then the head."""

_ONLY_IN_PAIRS = {"company", "entry", "exit", "parent"}  # "Company" alone is neither end
TAIL_WORDS = frozenset(tail for tail, _ in END_NAMES) - _ONLY_IN_PAIRS
HEAD_WORDS = frozenset(head for _, head in END_NAMES) - _ONLY_IN_PAIRS
WEIGHT_NAMES = frozenset(
    "weight weights w value values count amount flow volume strength exposure claims".split()
)
LABEL_NAMES = ("id", "node", "label", "name")  # of the column that names the nodes in a node table
ROW_NUMBERS = frozenset({"", "id", "index", "edgeid", "unnamed0"})  # pandas writes "Unnamed: 0"
TIME_NAMES = frozenset(
    {"year", "month", "date", "time", "timestamp", "timeset", "period", "timeperiod", "refmonth"}
)
TIME_WORDS = TIME_NAMES | set("t yr years quarter week day wave jahr annee année ano año".split())
VALUE_WORDS = frozenset("value values val amount amounts".split())
QUANTITY_WORDS = frozenset(
    "q qty quantity quantities netweight wgt weight volume tons tonnes kg".split()
)
# Of a column that says whether amounts are in thousands or millions, such as `UNIT_MULT`.
MULTIPLIER_NAMES = frozenset(
    "unitmult unitmultiplier multiplier powercode powercodecode scale scaleid".split()
)
UNIT_NAMES = MULTIPLIER_NAMES | set(
    "unit units unitmeasure unitofmeasure unitname unitcode uom".split()
)
CODE_WORDS = frozenset("code codes id iso iso2 iso3 m49 flag".split())
GOODS_WORDS = frozenset("commodity cmd product item sector industry hs hs2 hs4 hs6 sitc".split())

_TOTAL = re.compile(
    r"(grand |row |column )?(totals?|totale|sum|summe|gesamt|insgesamt)\b.*"  # Sum of claims
    r"|.*\btotals?\b.*"  # EU total
    r"|_t|w00"  # SDMX's code for a total, and Comtrade's for the world
    r"|(world|wld|all|system)\W*"
    r"|all (countries|partners|banks|products|commodities|sectors)\b.*"
)

# The words for each side. The short ones are for headings like `iso_o`, `imp_name` and `rtTitle`.
# The UNHCR writes `coo` and `coa` for the countries of origin and of asylum.
_SIDES = {
    "tail": (TAIL_WORDS - {"u", "i"}) | {"o", "exp", "exporters", "coo"},
    "head": (HEAD_WORDS - {"v", "j"}) | {"d", "imp", "importers", "coa", "asylum", "residence"},
    "reporter": {"reporter", "reporters", "reporting", "rep", "rt", "declarant"},
    "partner": {"partner", "partners", "par", "pt", "counterparty", "counterpart", "cp"},
}
_PAIRS_OF_SIDES = (("tail", "head"), ("reporter", "partner"), ("place", "partner"))
_PLACE_WORDS = frozenset(
    "country countries cty economy area location geo territory state region bank iso iso2 iso3 "
    "ccode".split()
)
# Words that may stand beside a side without changing it, as in `Reporter Country Code`.
_FILLER_WORDS = (
    _PLACE_WORDS | CODE_WORDS | set("name names label desc description title of or ref l".split())
)
_WORD = re.compile(
    r"[A-Z]+(?![a-z])[0-9]*"  # ISO3
    r"|[A-Z]?[^\W\d_A-Z]+[0-9]*"  # Reporter, année, flow1
    r"|[0-9]+"
)
_BRACKETS_OR_PUNCTUATION = re.compile(r"(?s)\(.*?\)|\[.*?\]|[\W_]")
_LONGEST_HEADING = 200  # characters that are looked at; a stray quote can make a cell of any length
_LONGEST_ABBREVIATION = 2  # letters
_CACHED_HEADINGS = 4096


@lru_cache(maxsize=_CACHED_HEADINGS, typed=True)
def simplify_heading(name: object) -> str:
    """Return a heading without case, punctuation or brackets: `Net weight (kg)` is "netweight"."""
    return _BRACKETS_OR_PUNCTUATION.sub("", str(name).casefold()[:_LONGEST_HEADING])


@lru_cache(maxsize=_CACHED_HEADINGS, typed=True)
def words_of(name: object) -> tuple[str, ...]:
    """Split a heading into words: `reporterISO` and `Reporter ISO` are both ("reporter", "iso")."""
    return tuple(word.casefold() for word in _WORD.findall(str(name)[:_LONGEST_HEADING]))


def has_word(name: object, words: frozenset[str] | set[str]) -> bool:
    return not words.isdisjoint(words_of(name))


def code_part(text: object) -> str:
    """Return the code from SDMX's code and meaning, as in `L_REP_CTY:Reporting country`."""
    return str(text).partition(":")[0]


def is_total_name(label: object) -> bool:
    """Tell whether a label reads like a total, as `World` does. It is no proof: Total is a firm."""
    if not isinstance(label, str):
        return False
    return bool(_TOTAL.fullmatch(label[:_LONGEST_HEADING].casefold().strip()))


def is_usual_name(name: object) -> bool:
    """Tell whether a cell is a usual heading of an edge list. A lone `u` or `w` may be a label."""
    key = simplify_heading(name)
    return len(key) > 1 and (key in WEIGHT_NAMES or key in TAIL_WORDS or key in HEAD_WORDS)


def side_of(name: object) -> str | None:
    """Return which end a heading names, if it says nothing else.

    `Country of origin` and `iso_o` are "tail", `importerISO` is "head", `Reporter Code` is
    "reporter", and a bare `Country` is "place". `Source Capital Inc` is None: it is a label.
    """
    words = words_of(code_part(name) or name)
    telling = [word for word in words if word not in _FILLER_WORDS]
    if not telling:
        return "place" if _PLACE_WORDS.intersection(words) else None
    if len(telling) > 1:
        return None
    word = telling[0]
    if len(words) == 1 and len(word) <= _LONGEST_ABBREVIATION and word != "to":
        return None  # `PT` alone is likelier Portugal than a partner
    for side, words_of_side in _SIDES.items():
        if word in words_of_side:
            return side
    return None


def paired_sides(names: list[str]) -> tuple[str, str] | None:
    """Return the two sides that these headings name, if they name both ends."""
    sides = set(map(side_of, names))
    for pair in _PAIRS_OF_SIDES:
        if sides.issuperset(pair):
            return pair
    return None


def pattern_test(patterns: Sequence[Any]) -> Callable[[Any], bool]:
    """Return a test of whether a text matches any of some patterns such as `EXT_*`, in any case."""
    if not patterns:
        return lambda _: False
    expressions = [fnmatch.translate(str(pattern)) for pattern in patterns]
    any_pattern = re.compile("|".join(expressions), re.IGNORECASE)
    return lambda text: bool(any_pattern.match(str(text).strip()))
