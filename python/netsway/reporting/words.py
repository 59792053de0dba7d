"""What the page calls things, and how it defines each measure for a reader who knows none."""

import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from netsway.base.display import amount_text
from netsway.base.messages import percent
from netsway.graph import Graph
from netsway.reading.recipe import subject_words
from netsway.reading.select.countries import country_codes
from netsway.running import BoundMeasure

INFLUENCE_MEANINGS = {
    "tipping": "Influence runs from 0 (it can never tip the other over) to 1 (it can alone).",
    "spreading": "Influence is the chance that news from the one reaches the other in time.",
    "debt": "Influence is the share of its capital that the other loses if the one is shocked.",
    "plain": "Influence here is the share of all that the other receives.",
}
"""For each family of measures."""

_LEAST_SHARE_OF_COUNTRIES = 0.8  # the rest may be such nodes as "Other Asia, nes"
_MOST_COUNTRIES = 1000
_IRREGULAR_SINGULARS = {"people": "person", "businesses": "business"}
_TRADE_WORDS = re.compile(r"export|import|trade|reporter|supplier|seller|exit|baci|eurostat", re.I)
_DEBT_WORDS = re.compile(r"lender|borrower|debtor|creditor|exposure|claims|bank", re.I)


@dataclass(frozen=True)
class Wording:
    """The words that the user chose for the page; see `report`."""

    title: str | None = None
    unit: str | None = None
    nodes_are: str | None = None


@dataclass(frozen=True)
class Vocabulary:
    """The page's words for one node and for many, and for what they send and receive."""

    one: str = "node"
    many: str = "nodes"
    sent: str = "outflows"
    received: str = "inflows"
    unit: str = ""

    @classmethod
    def of(cls, graph: Graph, is_debt: bool, wording: Wording) -> "Vocabulary":
        """Guess the words from the labels, and from the headings of the file that was read.

        Columns headed `exporter` and `importer` give exports and imports. Columns headed `lender`
        and `borrower`, or a measure of debts (`is_debt`), give banks with debts and claims.
        """
        headings = subject_words(graph.recipe)
        is_debt = is_debt or bool(_DEBT_WORDS.search(headings))
        many = wording.nodes_are or _kind_of_nodes(graph, headings, is_debt)
        sent, received = _kind_of_flows(graph, headings, is_debt)
        return cls(_singular(many), many, sent, received, wording.unit or "")

    def amount(self, amount: float) -> str:
        return with_unit(amount_text(amount), self.unit)


def _singular(plural: str) -> str:
    if plural in _IRREGULAR_SINGULARS:
        return _IRREGULAR_SINGULARS[plural]
    if plural.endswith("ies"):
        return plural.removesuffix("ies") + "y"
    return plural.removesuffix("s")


def _kind_of_nodes(graph: Graph, headings: str, is_debt: bool) -> str:
    if _are_countries(graph, headings):
        return "countries"
    if is_debt:
        return "banks"
    if "contacts" in headings:
        return "people"
    return "nodes"


def _kind_of_flows(graph: Graph, headings: str, is_debt: bool) -> tuple[str, str]:
    """The words for what a node sends, and for what it receives."""
    if not graph.directed:
        return "ties", "ties"
    if is_debt:
        return "debts", "claims"
    if _TRADE_WORDS.search(headings):
        return "exports", "imports"
    return "outflows", "inflows"


def _are_countries(graph: Graph, headings: str) -> bool:
    """Whether most labels name countries.

    "France" and "FRA" always count. 250 and "FR" could be anything, so they count only if the
    file was read as one of countries.
    """
    if len(graph) > _MOST_COUNTRIES:
        return False
    labels = list(graph.nodes)
    was_read_as_countries = "countries" in headings or "m49" in headings
    if not was_read_as_countries:
        labels = [label for label in labels if isinstance(label, str) and len(label) > 2]
    codes = [code for code in country_codes(labels) if code]
    return len(codes) >= _LEAST_SHARE_OF_COUNTRIES * len(graph)


def with_unit(amount: str, unit: str | None) -> str:
    if unit:
        return f"{amount} {unit}"
    return f"{amount} (in the file's unit)"


def join_with_and(items: Iterable[str]) -> str:
    """Join one or more texts, as in "A, B and C"."""
    *others, last = items
    if not others:
        return last
    return f"{', '.join(others)} and {last}"


def setting_name(argument: str, value: Any) -> str:
    """The words that follow "with", such as "a quota of 25%" or "the threshold capital"."""
    if not isinstance(value, numbers.Real):
        return f"the {argument} {_value_text(value)}"
    if argument in ("quota", "recovery"):
        return f"a {argument} of {percent(float(value))}"
    return f"a {argument} of {value:g}"


def _value_text(value: Any) -> str:
    """A number or an attribute's name as it is. A mapping by node is too long to print."""
    if isinstance(value, str | numbers.Real):
        return str(value)
    return "as given for each"


def definition(
    measure: BoundMeasure, params: Mapping[str, Any], with_supply: bool, terms: Vocabulary
) -> str:
    """A paragraph on what the score means. `with_supply` says that the graph has a production."""
    family = measure.entry.family
    question = f"The score is {measure.title}, which asks: {measure.entry.question}"
    if family == "plain":
        return question
    if params.get("direction") == "in":
        question += f" Here it is turned round, and scores how much each {terms.one} is swayed."
    if family == "spreading":
        return (
            f"{question} It is the share of the network that is reached within a time in which "
            f"the mean number of steps that news makes is {params['time'] * params['rate']:g}."
        )
    if family == "debt":
        return (
            f"{question} It is the share of the whole system that is lost, beyond the shock "
            f"itself, if one {terms.one} loses {percent(params['shock'])} of its capital and its "
            "debts lose value in step."
        )
    return f"{question} {_define_tipping(params, with_supply, terms)}"


def _define_tipping(params: Mapping[str, Any], with_supply: bool, terms: Vocabulary) -> str:
    quota_base = "its supply" if with_supply else f"its {terms.received}"
    if params["threshold"] is not None:
        condition = f"their weight reaches its threshold ({_value_text(params['threshold'])})"
    else:
        share = "a given share"
        if isinstance(params["quota"], numbers.Real):
            share = percent(float(params["quota"]))
        condition = f"they provide {share} of {quota_base}; that share is the quota"

    if isinstance(params["size"], numbers.Real):
        weighting = "alike"
    elif params["size"] is not None:
        weighting = f"by its size ({_value_text(params['size'])})"
    elif with_supply or "over" in params:
        weighting = f"by {quota_base}"
    else:
        weighting = f"by its {terms.sent}"
    return (
        f"A {terms.one} gives way to partners who act together once {condition}. A partner has "
        "sway if such a group would fall short without it. The score adds up its sway over the "
        f"others, each counted {weighting}."
    )
