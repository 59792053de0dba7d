"""The flags that stand for the arguments of measures.

They are made from the functions themselves: the name, the type and the default come from the
signature, and the help from the docstring. So a new argument of a measure needs nothing here.
"""

import argparse
import inspect
import re
import typing
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from netsway.cli.command import Parser, default_text, option, switch
from netsway.cli.values import Text, parse_value
from netsway.graph import Node
from netsway.measures import registry
from netsway.measures.lric.rule import DEFAULT_QUOTA
from netsway.running.bound import HOW

# `k` and `targets` mean other things to some commands, which add them by hand. `groups` takes
# only a mapping, which no flag can spell.
_WITHOUT_FLAG = {*HOW, "k", "targets", "groups"}

# For arguments that many measures share, or whose docstrings speak of what only Python can pass.
_OWN_WORDING = {
    "quota": option(
        "SHARE", f"of its supply that makes a node give way ({DEFAULT_QUOTA}), or an attribute"
    ),
    "threshold": option("WEIGHT", 'that makes a node give way, an attribute, or "10%% of gdp"'),
    "max_group": option("N", "the most members of a critical group"),
    "method": option(
        "NAME", "max_path, max_min, sum_paths, mult_t, max_t or pagerank; net or either"
    ),
    "max_length": option("N", "the most edges in a path, or none for any number"),
    "tolerance": option("X", "the error allowed; a larger one is quicker on large graphs"),
    "size": option("ATTRIBUTE", "how much each node matters; 1 for all alike (its out-weight)"),
    "over": option("NODE", "count only sway over these, or over EU27"),
    "only": option("NODE", "the nodes to score"),
    "sources": option("NODE", "the others that harmonic counts, or a matrix's rows"),
    "direction": option("WAY", "out or in; for degree also total or difference"),
    "samples": option("N", "how many to draw, auto, or none for exact"),
    "rng": option("SEED", "for the random numbers"),
    "node_weight": option("X", "a node's chance to pass on: in [0, 1], auto, or an attribute"),
    "link_weight": option("X", "an edge's chance to pass on: in [0, 1], weight or share"),
    "paths": option("KIND", "walks or simple; for myerson also shortest"),
    "timing": option("LAW", "of the steps of spreading: poisson or uniform"),
    "distance": option("RULE", "an edge's length: inverse, weight or complement; by default 1"),
    "capital": option("ATTRIBUTE", "each node's capital"),
}

_MOST_DEFAULTS_LISTED = 3
_ARGUMENT_ENTRY = re.compile(r"^ {4}([\w, ]+): (.*(?:\n {8}.*)*)", re.MULTILINE)
_QUOTED_CHOICE = re.compile(r'`"(\w+)"`')
_SENTENCE_END = re.compile(r"\.(?: |$)")


class _Use(NamedTuple):
    """One function's use of an argument."""

    function: Callable[..., Any]
    parameter: inspect.Parameter


def add_measure_flags(parser: Parser, *functions: Callable[..., Any], **help_texts: str) -> None:
    """Add a flag for each argument of the functions that is an argument of some measure.

    `help_texts` replace the help of the flags that they name.
    """
    with_flags = measure_arguments()
    flags = {}
    for name, uses in _uses_of_arguments(functions).items():
        if name in with_flags:
            flags[name] = _settings_for(name, uses)
    for name, text in help_texts.items():
        flags[name]["help"] = text
    parser.add_group("measure", flags)


def measure_arguments() -> list[str]:
    """The names of all the arguments that have such a flag."""
    return list(_uses_of_arguments([*registry.scoring_functions(), *registry.MATRICES.values()]))


def _uses_of_arguments(functions: Iterable[Callable[..., Any]]) -> dict[str, list[_Use]]:
    """For each argument that can have a flag, the functions that take it."""
    uses: dict[str, list[_Use]] = {}
    for function in functions:
        for name, parameter in _parameters_of(function).items():
            if name not in _WITHOUT_FLAG:
                uses.setdefault(name, []).append(_Use(function, parameter))
    return uses


@cache  # since messages ask for `measure_arguments` again and again
def _parameters_of(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    return registry.Measure(function).parameters


def is_node_list(parameter: inspect.Parameter) -> bool:
    return Iterable[Node] in typing.get_args(parameter.annotation)


def _settings_for(name: str, uses: list[_Use]) -> dict[str, Any]:
    """What `add_argument` needs for an argument's flag."""
    parameter = uses[0].parameter
    if parameter.annotation is bool:
        action = argparse.BooleanOptionalAction if parameter.default else "store_true"
        return switch(_help_from_docstrings(uses), action=action)

    if name in _OWN_WORDING:
        settings = dict(_OWN_WORDING[name])
    else:
        settings = option(_metavar_for(uses[0]), _help_from_docstrings(uses))
    settings["help"] += _defaults_text(uses)

    if is_node_list(parameter):
        return settings | {"type": str, "nargs": "+", "action": "extend"}
    if parameter.annotation == Sequence[float]:
        return settings | {"type": parse_value, "nargs": "+"}
    if name == "rng":  # which epidemics and ranges take too, and never names an attribute
        return settings | {"type": parse_value}
    return settings | {"type": Text}


def _metavar_for(use: _Use) -> str:
    """What stands for the value in the help. For text, it is the choices in the docstring."""
    parameter = use.parameter
    choices = _QUOTED_CHOICE.findall(_docstring_entry(use))
    if parameter.annotation is str and len(set(choices)) > 1:
        return "|".join(dict.fromkeys(choices))
    kinds = typing.get_args(parameter.annotation) or (parameter.annotation,)
    if is_node_list(parameter):
        return "NODE"
    if registry.is_per_node(parameter):
        return "X|ATTRIBUTE"
    if int in kinds:
        return "N"
    if str in kinds:
        return "NAME"
    return "X"


def _help_from_docstrings(uses: list[_Use]) -> str:
    """Write a flag's help, as in `katz, bonacich: its meaning to them; dkin: its meaning there`."""
    users_by_meaning: dict[str, list[str]] = {}
    for use in uses:
        meaning = _first_sentence(_docstring_entry(use))
        users_by_meaning.setdefault(meaning, []).append(use.function.__name__)
    parts = [f"{', '.join(users)}: {meaning}" for meaning, users in users_by_meaning.items()]
    return "; ".join(parts).replace("%", "%%")  # argparse takes the help for a format string


def _docstring_entry(use: _Use) -> str:
    """What the function's docstring says about the argument, on one line."""
    for names, entry in _ARGUMENT_ENTRY.findall(inspect.getdoc(use.function) or ""):
        if use.parameter.name in names.split(", "):
            return " ".join(entry.split())
    return "See the Python reference."  # as under `python -OO`, which drops docstrings


def _first_sentence(text: str) -> str:
    """The first sentence, starting in lower case and without the marks of Markdown and Python."""
    sentence = _SENTENCE_END.split(text)[0]
    sentence = sentence[:1].lower() + sentence[1:]
    return re.sub(r'[`"]', "", sentence.replace("`None`", "none"))


def _defaults_text(uses: list[_Use]) -> str:
    """The end of a flag's help: ` (0.6)`, or ` (gravity 3, collective_influence 2)`."""
    defaults = {}
    for function, parameter in uses:
        if parameter.default not in (None, parameter.empty):
            defaults[function.__name__] = default_text(parameter.default)
    distinct = set(defaults.values())
    if len(distinct) == 1 and len(defaults) == len(uses):
        return f" ({distinct.pop()})"
    if not defaults or len(uses) > _MOST_DEFAULTS_LISTED:
        return ""
    listing = ", ".join(f"{user} {default}" for user, default in defaults.items())
    return f" ({listing})"
