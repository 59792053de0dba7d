"""What the page says of each measure and term, for a reader who knows none of them."""

import numbers
from collections.abc import Mapping
from typing import Any

from netsway.errors import percent
from netsway.running import BoundMeasure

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
    if name == "quota" and isinstance(value, numbers.Real):
        return f"a quota of {percent(float(value))}"
    return (
        f"a {name} of {value:g}"
        if isinstance(value, numbers.Real)
        else f"the {name} {_given(value)}"
    )


def definition(measure: BoundMeasure, params: Mapping[str, Any], with_supply: bool) -> str:
    family = measure.entry.family
    question = f"The score is {measure.title}, which asks: {measure.entry.question}"
    base = "its supply" if with_supply else "what it receives"
    if params.get("direction") == "in" and family != "plain":
        question += " Here it is turned round, and scores how much each node is swayed."
    if family == "spreading":
        return (
            f"{question} It is the share of the network that is reached within a time in which "
            f"the mean number of steps that news makes is {params['time'] * params['rate']:g}."
        )
    if family == "debt":
        return (
            f"{question} It is the share of the whole system that is lost, beyond the shock "
            "itself, if one node "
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
        size = "by what it sends"
    return (
        f"{question} A node gives way to partners who act together once {bar}. A partner has "
        "sway if such a "
        "group would fall short without it. The score adds up a node's sway over the others, "
        f"each counted {size}."
    )
