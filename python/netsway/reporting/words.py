"""What the page says of each measure and term, for a reader who knows none of them."""

import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from netsway.base.display import amount_text
from netsway.base.messages import percent
from netsway.graph import Graph
from netsway.reading.recipe import deciding_text
from netsway.reading.select.countries import country_codes
from netsway.running import BoundMeasure

_MOSTLY = 0.8
_MOST_PLACES = 1000  # a graph with more nodes is not one of countries
_SINGULARS = {"people": "person", "businesses": "business"}
_TRADE = re.compile(r"export|import|trade|reporter|supplier|seller|exit|baci|eurostat", re.I)
_DEBTS = re.compile(r"lender|borrower|debtor|creditor|exposure|claims|bank", re.I)


@dataclass(frozen=True)
class Wording:
    """What the user has said of the page."""

    title: str | None = None
    unit: str | None = None
    nodes_are: str | None = None


@dataclass(frozen=True)
class Vocabulary:
    """What the nodes are called, and what they send and receive."""

    one: str = "node"
    many: str = "nodes"
    sent: str = "outflows"
    received: str = "inflows"
    unit: str = ""

    @classmethod
    def of(cls, graph: Graph, is_debt: bool, wording: Wording) -> "Vocabulary":
        headings = deciding_text(graph.recipe)
        is_debt = is_debt or bool(_DEBTS.search(headings))
        many = wording.nodes_are or _kind_of_nodes(graph, headings, is_debt)
        one = _SINGULARS.get(many) or re.sub("ies$", "y", many).removesuffix("s")
        flows = ("outflows", "inflows")
        if not graph.directed:
            flows = ("ties", "ties")
        elif is_debt:
            flows = ("debts", "claims")
        elif _TRADE.search(headings):
            flows = ("exports", "imports")
        return cls(one, many, *flows, wording.unit or "")

    def amount(self, amount: float) -> str:
        return with_unit(amount_text(amount), self.unit)


def _kind_of_nodes(graph: Graph, headings: str, is_debt: bool) -> str:
    if are_countries(graph, headings):
        return "countries"
    if is_debt:
        return "banks"
    return "people" if "contacts" in headings else "nodes"


def are_countries(graph: Graph, headings: str) -> bool:
    """Numbers and pairs of letters could be anything, unless the recipe says otherwise."""
    if len(graph) > _MOST_PLACES:
        return False
    is_told = "countries" in headings or "m49" in headings
    telling = [x for x in graph.nodes if is_told or (isinstance(x, str) and len(x) > 2)]
    return sum(map(bool, country_codes(telling))) >= _MOSTLY * len(graph)


def with_unit(amount: str, unit: str | None) -> str:
    return f"{amount} {unit}" if unit else f"{amount} (in the file's unit)"


def enumerated(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


PEERS = {
    "pagerank": "How often a random walk over the links comes by",
    "eigenvector": "Links to others that are themselves well linked",
    "harmonic": "How few steps away the others are",
    "betweenness": "How many shortest routes pass through",
}

INFLUENCE = {
    "tipping": "Influence runs from 0 (it can never tip the other over) to 1 (it can alone).",
    "spreading": "Influence is the chance that news from the one reaches the other in time.",
    "debt": "Influence is the share of its capital that the other loses if the one is shocked.",
    "plain": "Influence here is the share of all that the other receives.",
}


def _given(value: Any) -> str:
    return str(value) if isinstance(value, str | numbers.Real) else "as given for each"


def setting_name(name: str, value: Any) -> str:
    if name in ("quota", "recovery") and isinstance(value, numbers.Real):
        return f"a {name} of {percent(float(value))}"
    return (
        f"a {name} of {value:g}"
        if isinstance(value, numbers.Real)
        else f"the {name} {_given(value)}"
    )


def definition(
    measure: BoundMeasure, params: Mapping[str, Any], with_supply: bool, terms: Vocabulary
) -> str:
    family = measure.entry.family
    question = f"The score is {measure.title}, which asks: {measure.entry.question}"
    base = "its supply" if with_supply else f"its {terms.received}"
    if params.get("direction") == "in" and family != "plain":
        question += f" Here it is turned round, and scores how much each {terms.one} is swayed."
    if family == "spreading":
        return (
            f"{question} It is the share of the network that is reached within a time in which "
            f"the mean number of steps that news makes is {params['time'] * params['rate']:g}."
        )
    if family == "debt":
        return (
            f"{question} It is the share of the whole system that is lost, beyond the shock "
            f"itself, if one {terms.one} "
            f"loses {percent(params['shock'])} of its capital and its debts lose value in step."
        )
    if family == "plain":
        return question
    bar = f"their weight reaches its threshold ({_given(params['threshold'])})"
    if params["threshold"] is None:
        share = (
            percent(float(params["quota"]))
            if isinstance(params["quota"], numbers.Real)
            else "a given share"
        )
        bar = f"they provide {share} of {base}; that share is the quota"
    if isinstance(params["size"], numbers.Real):
        size = "alike"
    elif params["size"] is not None:
        size = f"by its size ({_given(params['size'])})"
    elif with_supply or "over" in params:
        size = f"by {base}"
    else:
        size = f"by its {terms.sent}"
    return (
        f"{question} A {terms.one} gives way to partners who act together once {bar}. "
        "A partner has sway if such a "
        f"group would fall short without it. The score adds up its sway over the others, "
        f"each counted {size}."
    )
