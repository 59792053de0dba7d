"""The flags that stand for arguments of the library, each named after its argument."""

import re
from contextlib import suppress
from typing import Any


def value(text: str) -> Any:
    """None, a number, or else the text; the library checks it and words the error."""
    for parse in (int, float):
        with suppress(ValueError):
            return parse(text)
    if percent := re.fullmatch(r"([0-9]+(\.[0-9]+)?)%", text):
        return float(percent[1]) / 100
    if re.fullmatch(r"0,[0-9]+", text):
        return float(text.replace(",", "."))
    return {"none": None, "true": True, "false": False}.get(text.lower(), text)


def column(text: str) -> str | int | None:
    return int(text) if text.isdecimal() else None if text.lower() == "none" else text


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _option(metavar: str, text: str, **more: Any) -> dict[str, Any]:
    return {"metavar": metavar, "help": text, "type": value, **more}


def _switch(text: str, **more: Any) -> dict[str, Any]:
    return {"action": "store_true", "help": text, **more}


READING = {
    "source": _option("COLUMN", "the column of those who sway, by name or from 0", type=column),
    "target": _option("COLUMN", "the column of those who are swayed", type=column),
    "weight": _option("COLUMN", "the column or attribute of weights, or none", type=column),
    "reverse": _switch("turn every edge"),
    "undirected": _switch("each edge counts both ways", dest="directed", action="store_false"),
    "directed": _switch("treat the graph as directed, whatever the file says"),
    "nodes": _option("FILE", "a table of nodes and their attributes", type=str),
    "drop": _option("LABEL", "leave a node out; may be repeated", type=str, action="append"),
    "parallel": _option("RULE", "how repeated edges combine: sum, min or max"),
    "opposite": _option("RULE", "how the two directions combine if undirected: max, sum or min"),
    "negative": _option("RULE", "error, or drop to leave out negative weights"),
    "input_format": _option("NAME", "edges, matrix, or a file format, if it cannot be told"),
    "sheet": _option("NAME", "of a workbook, or the matrix of a DL file", type=column),
    "encoding": _option("NAME", "such as utf-8 or cp1252", type=str),
    "delimiter": _option("MARK", "between cells: a character, tab or space", type=_delimiter),
    "decimal": _option("MARK", "the decimal mark: . or ,", type=str),
    "header": _switch("the first row names the columns"),
    "no_header": _switch("the first row is an edge", dest="header", action="store_false"),
}

MEASURE = {
    "quota": _option("SHARE", "of its in-weight that makes a node give way (0.5), or an attribute"),
    "threshold": _option("WEIGHT", "that makes a node give way, or an attribute"),
    "max_group": _option("N", "the most members of a critical group"),
    "method": _option("NAME", "max_path, max_min, sum_paths, mult_t, max_t or pagerank"),
    "max_length": _option("N", "the most edges in a path, or none"),
    "grades": _option("LIMIT", "for mult_t and max_t (0.2 0.5 0.7)", nargs="+"),
    "tolerance": _option("X", "the relative error allowed (1e-6)"),
    "size": _option("ATTRIBUTE", "how much each node matters; 1 for all alike (its out-weight)"),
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
    "beta": _option("X", "of dkin, katz or bonacich"),
    "gamma": _option("X", "of dkin"),
    "weighted": _switch("degree sums weights"),
    "damping": _option("X", "of pagerank (0.85)"),
    "distance": _option("RULE", "an edge's length: inverse, weight or complement (1)"),
    "unreachable": _option("X", "the distance that closeness assumes for nodes out of reach"),
    "delta": _option("X", "the decay with distance in harmonic and betweenness"),
    "counts": _switch("betweenness counts paths, not shares"),
    "normalized": _switch("betweenness per pair of other nodes"),
}

EPIDEMIC = {
    "probability": _option("P", "of infection along an edge (0.1), weight or indegree"),
    "recovery": _option("P", "per step, for sir (1)"),
    "runs": _option("N", "of the simulation (10000)"),
    "epsilon": _option("X", "the slack in the guarantee of seeds (0.1)"),
}

ALIASES = {"probability": ("-p", "--infection")}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
