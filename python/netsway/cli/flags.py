"""The flags that stand for arguments of the library, each named after its argument."""

import argparse
import os
import re
from contextlib import suppress
from typing import Any

from netsway.base.messages import in_python
from netsway.cli import shell
from netsway.cli.paths import Input
from netsway.reading.select.where import AllBut, Between, Exactly


class Text(str):
    """A flag's word, which may name an attribute, and so stays text until the graph is read."""


def value(text: str) -> Any:
    """None, a number, or else the text; the library checks it and words the error."""
    for parse in (int, float):
        with suppress(ValueError):
            return parse(text)
    if percent := re.fullmatch(r"([0-9]+(\.[0-9]+)?)%", text):
        return float(percent[1]) / 100
    if re.fullmatch(r"0,[0-9]+", text):
        return float(text.replace(",", "."))
    return {"none": None, "true": True, "false": False}.get(text.lower(), str(text))


def counts(text: str) -> list[int]:
    return [int(part) for part in text.split(",")]


def column(text: str) -> str | int | None:
    return int(text) if text.isdecimal() else None if text.lower() == "none" else text


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def items(text: str) -> list[str]:
    """A comma separates, unless a space follows it as in `Korea, Rep.`."""
    return [item.strip() for item in re.split(r",(?! )", text)]


def _values(text: str) -> list[Any]:
    """Several between commas; but 0,05 is one number."""
    return [value(x) for x in text.split(",")] if isinstance(value(text), str) else [value(text)]


def _share_or_number(text: str) -> Any:
    return text if text.endswith("%") else value(text)


def _assignment(text: str) -> tuple[str, Any]:
    name, equals, given = text.rpartition("=")
    if not (equals and name):
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, such as gdp=0, not {text!r}")
    return name.strip(), value(given.strip())


def _group(text: str) -> Any:
    """`EU27`, an attribute or a file; or `Benelux=BEL,NLD,LUX`."""
    name, equals, members = text.partition("=")
    return {name.strip(): items(members)} if equals and not os.path.isfile(text) else Input(text)


def _varied(text: str) -> tuple[str, Any]:
    name, equals, given = text.partition("=")
    if not (equals and given):
        raise argparse.ArgumentTypeError(
            f"write it like quota=0.25..0.75 or method=max_path,max_min, not {text!r}"
        )
    name = name.strip().lstrip("-").replace("-", "_")
    if ".." in given:
        return name, tuple(map(value, given.split("..")))
    return name, [value(item) for item in items(given)]


def _condition(text: str) -> tuple[Any, bool, list[Any]]:
    """The column, whether the values are wanted or unwanted, and the values."""
    found = re.fullmatch(r"(.+?)\s*(!=|>=|<=|:=|==?)(.*)", text, re.DOTALL)
    if not found:
        raise argparse.ArgumentTypeError(
            "write it like year=2020, good=wheat,urea, year=2015..2020 or partner!=EU, not "
            f"{text!r}"
        )
    name, sign, given = found[1], found[2], found[3].strip()
    name = int(name) if name.isdecimal() else name
    if sign == ":=":
        return name, True, [Exactly(given)]
    if sign in (">=", "<="):
        return name, True, [Between(given, "") if sign == ">=" else Between("", given)]
    spans = [(item, re.fullmatch(r"(|.*[^.])\.\.(|[^.].*)", item)) for item in items(given)]
    values = [Between(span[1], span[2]) if span and item != ".." else item for item, span in spans]
    return name, sign != "!=", values


def conditions(given: list[tuple[Any, bool, list[Any]]]) -> dict[Any, Any]:
    """The argument `where` for several `--where` flags. Values for one column add up."""
    wanted: dict[Any, list[Any]] = {name: [] for name, _, _ in given}
    unwanted: dict[Any, list[Any]] = {name: [] for name in wanted}
    for name, is_wanted, values in given:
        own = (wanted if is_wanted else unwanted)[name]
        own += values
        spans = [x for x in own if isinstance(x, Between) and not (x.first and x.last)]
        if len(spans) == len(own) == 2 and bool(spans[0].first) != bool(spans[1].first):
            # year>=2015 with year<=2020 means both, and not either.
            own[:] = [Between(spans[0].first or spans[1].first, spans[0].last or spans[1].last)]
    return {x: AllBut(unwanted[x], wanted[x]) if unwanted[x] else wanted[x] for x in wanted}


def _option(metavar: str, text: str, **more: Any) -> dict[str, Any]:
    return {"metavar": metavar, "help": text, "type": value, **more}


def _switch(text: str, **more: Any) -> dict[str, Any]:
    return {"action": "store_true", "help": text, **more}


READING = {
    "recipe": _option("FILE", "read as it says; other flags win over it", type=Input),
    "source": _option("COLUMN", "the column of those who sway, by name or from 0", type=column),
    "target": _option("COLUMN", "the column of those who are swayed", type=column),
    "weight": _option("COLUMN", "the column or attribute of weights, or none", type=column),
    "reverse": _switch("turn every edge"),
    "undirected": _switch("each edge counts both ways", dest="directed", action="store_false"),
    "directed": _switch("treat the graph as directed, whatever the file says"),
    "nodes": _option("FILE", "a table of nodes and their attributes", type=Input),
    "drop": _option(
        "LABEL", "leave out a node, a pattern or a file's labels", type=Input, action="append"
    ),
    "where": _option(
        "COLUMN=VALUE",
        "keep rows: year=2020, good=a,b, hs=10*, year=2015..2020, partner!=EU; := is literal",
        type=_condition,
        action="append",
    ),
    "pool": _option("COLUMN", "adding up over it is meant; or all", type=items, action="extend"),
    "reported_by": _option("SIDE", "importer or exporter: take only its figures"),
    "countries": _switch("keep only countries, and join --nodes by country"),
    "country_codes": _option("LIST", "m49 confirms that numbers for countries are the UN's"),
    "min_weight": _option(
        "X", "leave out lighter edges; 15%% is of the heaviest", type=_share_or_number
    ),
    "missing": _option(
        "RULE", "skip or one for blank weights; or a code for blank", type=items, action="extend"
    ),
    "fill": _option(
        "NAME=VALUE", "for nodes that lack an attribute", type=_assignment, action="append"
    ),
    "production": _option(
        "ATTRIBUTE", "what each node makes itself, or implied by the flows", type=str
    ),
    "merge": _option(
        "GROUPS",
        "make one node of EU27, of NAME=A,B, or by an attribute or file",
        type=_group,
        action="append",
    ),
    "parallel": _option("RULE", "how repeated edges combine: sum, min, max, or any for chances"),
    "opposite": _option("RULE", "how the two directions combine if undirected: max, sum or min"),
    "negative": _option("RULE", "error, or drop to leave out negative weights"),
    "input_format": _option("NAME", "edges, matrix, adjacency, or a file format"),
    "sheet": _option("NAME", "of a workbook, or one of a file's networks", type=column),
    "cells": _option("RANGE", "the part of a sheet, such as C6:BU78", type=str),
    "member": _option("NAME", "the file to read in an archive", type=str),
    "encoding": _option("NAME", "such as utf-8 or cp1252", type=str),
    "delimiter": _option("MARK", "between cells: a character, tab or space", type=_delimiter),
    "decimal": _option("MARK", "the decimal mark: . or ,", type=str),
    "header": _switch("the first row names the columns"),
    "no_header": _switch("the first row is an edge", dest="header", action="store_false"),
}

MEASURE = {
    "quota": _option("SHARE", "of its supply that makes a node give way (0.5), or an attribute"),
    "threshold": _option("WEIGHT", 'that makes a node give way, an attribute, or "10%% of gdp"'),
    "max_group": _option("N", "the most members of a critical group"),
    "method": _option(
        "NAME", "max_path, max_min, sum_paths, mult_t, max_t or pagerank; net or either"
    ),
    "max_length": _option("N", "the most edges in a path, or none"),
    "grades": _option("LIMIT", "for mult_t and max_t (0.2 0.5 0.7)", nargs="+"),
    "tolerance": _option("X", "the error allowed; a larger one is quicker on large graphs"),
    "size": _option("ATTRIBUTE", "how much each node matters; 1 for all alike (its out-weight)"),
    "over": _option(
        "NODE", "count only sway over these, or over EU27", type=str, nargs="+", action="extend"
    ),
    "direction": _option("WAY", "out or in; for degree also total or difference"),
    "samples": _option("N", "how many to draw, auto, or none for exact"),
    "rng": _option("SEED", "for the random numbers"),
    "max_seeds": _option("N", "the largest starting group of lric_sim (3), or none"),
    "max_steps": _option("N", "of a cascade"),
    "credit": _option("RULE", "pivotal or minimal"),
    "log": _switch("give logarithms of counts"),
    "time": _option("T", "for which spreading goes on (1), or inf"),
    "rate": _option("X", "steps per unit of time (1)"),
    "node_weight": _option("X", "in [0, 1], auto, or an attribute"),
    "link_weight": _option("X", "in [0, 1], weight or share (1)"),
    "paths": _option("KIND", "walks or simple; for myerson also shortest"),
    "timing": _option("LAW", "poisson or uniform"),
    "only": _option("NODE", "the nodes to score", type=str, nargs="+"),
    "length": _option("N", "of the paths of myerson and modified_myerson"),
    "discount": _option("X", "count all lengths up to --length, each edge worth this"),
    "relative": _switch("give modified_myerson as shares"),
    "theta": _option("X", "of mba (0.6)"),
    "alpha": _option("X", "of dkin, katz or bonacich"),
    "beta": _option("X", "of dkin, katz, bonacich or beta_current_flow"),
    "gamma": _option("X", "of dkin"),
    "weighted": _switch("degree sums weights"),
    "damping": _option("X", "of pagerank (0.85)"),
    "distance": _option("RULE", "an edge's length: inverse, weight or complement (1)"),
    "unreachable": _option("X", "the distance that closeness assumes for nodes out of reach"),
    "delta": _option("X", "the decay with distance in harmonic and betweenness"),
    "counts": _switch("betweenness counts paths, not shares"),
    "normalized": _switch("betweenness per pair of other nodes"),
    "endpoints": _switch("betweenness counts the ends of a path too"),
    "sources": _option(
        "NODE", "the others that harmonic counts, or a matrix's rows", type=str, nargs="+"
    ),
    "personalization": _option("ATTRIBUTE", "the odds of where pagerank's walk starts"),
    "dangling": _option("ATTRIBUTE", "the same after a dead end"),
    "form": _option("NAME", "of spreading_betweenness: loss, ratio or remainder"),
    "capital": _option("ATTRIBUTE", "each node's capital, for debtrank"),
    "shock": _option("SHARE", "of its capital that the shocked node loses (1)"),
    "recovery": _option("SHARE", "of each debt that is never lost (0)"),
    "variant": _option("NAME", "of debtrank: repeated or once"),
    "radius": _option("N", "hops, of gravity (3) and collective_influence (2)"),
    "mass": _option("NAME", "of gravity: core or degree"),
    "depth": _option("N", "of neighbourhood_coreness (1)"),
    "exhausted": _option("X", "of mixed_degree (0.7)"),
    "infection": _option("P", "of dynamics_sensitive (0.1)"),
    "steps": _option("N", "of dynamics_sensitive (5)"),
}

EPIDEMIC = {
    "probability": _option(
        "P", "of infection (0.1), weight, indegree, or 1.5x the threshold", type=_values
    ),
    "weights": _option("RULE", "for lt: share, or weight if they are absolute"),
    "recovery": _option("P", "per step, for sir (1); for debtrank, the share of each debt (0)"),
    "per_weight": _switch("a weight counts contacts, each with that probability"),
    "runs": _option("N", "of the simulation (10000)"),
    "epsilon": _option("X", "the slack in the guarantee of seeds (0.1)"),
}

RANGES = {
    "noise": _option("SIGMA", "of a log-normal factor on each weight; or mirror, for both reports"),
    "vary": _option(
        "NAME=VALUES",
        "such as quota=0.25..0.75 or method=max_path,max_min",
        type=_varied,
        action="append",
    ),
    "missing_edges": _option("SHARE", "of the edges that each draw leaves out"),
    "draws": _option("N", "how many networks to rank (1000)"),
    "level": _option("SHARE", "of the draws that a range covers (0.9)"),
}

for _name, _flag in MEASURE.items():
    if _flag.get("type") is value and "nargs" not in _flag and _name != "rng":
        _flag["type"] = Text

ALIASES = {"probability": ("-p", "--infection")}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


_SPECIAL_IN_WHERE = re.compile(r"\.\.|,(?! )|\*|^=")  # a range, a list or a pattern
_OPPOSITES = {"directed": "--undirected", "header": "--no-header"}


def spelled(name: str, given: Any) -> str:
    """An argument of the library and its value, as flags that can be pasted into a shell."""
    if name in ("work", "memory"):
        return "--no-limit"
    name = {"format": "input_format", "panel by": "by"}.get(name, name)
    if name == "by" and isinstance(given, tuple):
        given = list(given)
    if name == "missing" and isinstance(given, float) and 0 < given < 1:
        name = "missing_edges"
    if name not in {
        "by",
        "every",
        "against",
        "checkpoint",
        "cut",
        *READING,
        *MEASURE,
        *EPIDEMIC,
        *RANGES,
    }:
        return in_python(name, given)
    if given is ... or given is True:
        return flag(name)
    if given is False:
        return _OPPOSITES.get(name, f"no {flag(name)}")
    if isinstance(given, dict):
        words = [word for key, own in given.items() for word in _assignments(key, own)]
    else:
        words = [
            "none" if x is None else str(x) for x in (given if isinstance(given, list) else [given])
        ]
    return " ".join(
        f"{flag(name)}{'=' if x.startswith('-') else ' '}{shell.quote(x)}" for x in words
    )


def _assignments(name: Any, given: Any) -> list[str]:
    if isinstance(given, AllBut):
        return [*(_assignments(name, list(given.among)) if given.among else ()), f"{name}!={given}"]
    if isinstance(given, tuple):
        return [f"{name}={given[0]}..{given[1]}"]
    values = given if isinstance(given, list) else ["VALUE" if given is ... else given]
    if any(isinstance(x, str) and _SPECIAL_IN_WHERE.search(x) for x in values):
        return [f"{name}{':=' if isinstance(x, str) else '='}{x}" for x in values]
    return [f"{name}={','.join(map(str, values))}"]
