"""The rankings that enter a comparison: their names, and their scores on a graph."""

import itertools
import os
import time
from collections.abc import Iterable, Mapping
from typing import Any

from netsway.base.doubts import collected_doubts, warn, warn_of
from netsway.base.messages import listed
from netsway.comparison.agreement import is_constant
from netsway.errors import InputError, TooLargeError
from netsway.execution.limits import limits, work_limit
from netsway.graph import Graph, labels_of
from netsway.io import read_scores
from netsway.measures import registry
from netsway.results import Scores, Table
from netsway.results.scores import as_scores, measure_of
from netsway.running.bound import bind, bind_what_applies

DEFAULT_STEPS = 2e10
"""The most work for a measure that the caller did not ask for by name."""

IF_SUITED = object()
"""As an entry of `measures`: the measure of that name, if it is among the graph's defaults."""


def name_entrants(measures: Any, graph: Graph) -> dict[str, Any]:
    pairs: Iterable[tuple[Any, Any]] = ((None, entry) for entry in one_or_several(measures))
    is_frame = hasattr(measures, "iloc") and hasattr(measures, "columns")
    if is_frame or (isinstance(measures, Mapping) and not isinstance(measures, Scores)):
        pairs = measures.items()
    entries: dict[str, Any] = {}
    for stem, entry in (own for pair in pairs for own in _columns_of(*pair, graph)):
        name = stem
        for copy in itertools.count(2):
            if name not in entries:
                break
            name = f"{stem}_{copy}"
        entries[name] = entry
    if not entries:
        raise InputError("measures is empty; name some, or leave it out for the defaults.")
    return entries


def _columns_of(name: Any, entry: Any, graph: Graph) -> list[tuple[Any, Any]]:
    """A table or a file may hold several rankings."""
    is_path = isinstance(entry, str) and entry not in registry.MEASURES and os.path.isfile(entry)
    if is_path or isinstance(entry, os.PathLike):
        entry = read_scores(entry, graph)
    if isinstance(entry, Table):
        parameter = entry.params.get("parameter")
        titles = {x: f"{parameter}={x}" if parameter else str(x) for x in entry}
        if name is not None:
            titles = {
                x: f"{name} {title}" if titles.keys() - {x} else name for x, title in titles.items()
            }
        return [(title, entry[x]) for x, title in titles.items()]
    if isinstance(entry, str):
        registry.find(entry)
    own = measure_of(entry) if isinstance(entry, Scores) else getattr(entry, "__name__", "scores")
    return [
        (name if name is not None else entry if isinstance(entry, str) else own.strip("<>"), entry)
    ]


def one_or_several(given: Any) -> list[Any]:
    is_many = isinstance(given, Iterable) and not isinstance(given, str | Scores | Table)
    return list(given) if is_many else [given]


def check_taken(arguments: Mapping[str, Any], entries: Mapping[str, Any]) -> None:
    names: list[Any] = [
        name if x is IF_SUITED else x
        for name, x in entries.items()
        if x is IF_SUITED or isinstance(x, str)
    ]
    found = [registry.find(name)[1] for name in names]
    stray = [x for x in arguments if not any(entry.takes(x) for entry in found)]
    for name, entry in zip(names, found, strict=True):  # a fixed one gets a message of its own
        bind(name, {x: arguments[x] for x in stray if x in entry.fixed})
    if stray := [x for x in stray if not any(x in entry.fixed for entry in found)]:
        raise InputError(f"None of the measures takes {listed(stray)}.")


def rate_arguments(entries: Mapping[str, Any]) -> dict[str, str]:
    named = {name: name if entry is IF_SUITED else entry for name, entry in entries.items()}
    found = {
        name: registry.find(own)[1].rate for name, own in named.items() if isinstance(own, str)
    }
    return {name: argument for name, argument in found.items() if argument}


def score_all(
    graph: Graph, entries: Mapping[str, Any], options: dict[str, Any]
) -> tuple[dict[str, Scores], dict[str, float | None], dict[str, str]]:
    """The rankings, the seconds that each took, and why the others were left out."""
    columns = {}
    seconds: dict[str, float | None] = {}
    skipped = {}
    for name, entry in entries.items():
        start = time.perf_counter()
        with collected_doubts() as doubts:
            if entry is IF_SUITED:
                result = scores_if_suited(graph, name, options)
            else:
                result = _scores(graph, name, entry, options)
        if isinstance(result, Scores) and not is_constant(result):
            columns[name] = result
            was_computed = entry is IF_SUITED or isinstance(entry, str) or callable(entry)
            seconds[name] = time.perf_counter() - start if was_computed else None
            warn_of(x for x in doubts if entry is not IF_SUITED or x.topic != "ties")
            continue
        skipped[name] = result if isinstance(result, str) else "it gives every node the same score."
        if entry is not IF_SUITED:
            warn(" ".join([f"Left out {name}: {skipped[name]}", *(x.text for x in doubts)]))
    return columns, seconds, skipped


def _scores(graph: Graph, name: str, entry: Any, options: dict[str, Any]) -> Scores:
    if isinstance(entry, str):
        return bind_what_applies(entry, options).scores(graph)
    if callable(entry):
        try:
            entry = bind(entry, {}).call(graph)
        except (AttributeError, TypeError) as error:
            if "'Graph' object" not in str(error):
                raise
            entry = entry(graph.to_networkx())  # it was written for NetworkX
    return as_scores(entry, name, labels_of(graph))


def scores_if_suited(graph: Graph, name: str, options: dict[str, Any]) -> Scores | str:
    """The scores of a measure that nobody asked for by name, or why there are none."""
    if reason := registry.find(name)[1].unsuited(graph):
        return f"{reason}."
    try:
        with limits(work=min(DEFAULT_STEPS, work_limit())):
            return bind_what_applies(name, options).scores(graph)
    except TooLargeError:
        return "it would take long on a graph of this size; name it to run it anyway."
    except InputError as error:
        return str(error)
