"""The rankings that enter a comparison: their names, and their scores on a graph.

An entrant is the name of a measure, a function, ready scores, or `IF_SUITED`.
"""

import os
import time
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from netsway.base.doubts import Doubt, collected_doubts, warn, warn_of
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
"""The entrant for a default measure: the measure of its name, but only if it suits the graph."""


def one_or_several(value: Any) -> list[Any]:
    """The items of an argument that takes one or several. Scores or a table count as one."""
    if isinstance(value, Iterable) and not isinstance(value, str | Scores | Table):
        return list(value)
    return [value]


def name_entrants(measures: Any, graph: Graph) -> dict[str, Any]:
    """Turn the argument `measures` of `compare` into entrants, each under a name of its own."""
    is_frame = hasattr(measures, "iloc") and hasattr(measures, "columns")
    is_by_name = isinstance(measures, Mapping) and not isinstance(measures, Scores)
    if is_frame or is_by_name:
        named_items = list(measures.items())
    else:
        named_items = [(None, item) for item in one_or_several(measures)]

    entrants: dict[str, Any] = {}
    for chosen_name, item in named_items:
        for name, entrant in _entrants_in(item, chosen_name, graph):
            entrants[_unused_name(name, entrants)] = entrant
    if not entrants:
        raise InputError("measures is empty; name some, or leave it out for the defaults.")
    return entrants


def _unused_name(name: Any, taken: Mapping[str, Any]) -> Any:
    """The name itself, or if it is taken the first free one of `name_2`, `name_3` and so on."""
    candidate = name
    copy = 1
    while candidate in taken:
        copy += 1
        candidate = f"{name}_{copy}"
    return candidate


def _entrants_in(item: Any, chosen_name: Any, graph: Graph) -> list[tuple[Any, Any]]:
    """The entrants that one item of `measures` holds, with names. A table or a file has several."""
    if _is_path(item):
        item = read_scores(item, graph)
    if isinstance(item, Table):
        return [(_column_name(item, column, chosen_name), item[column]) for column in item]
    if isinstance(item, str):
        registry.find(item)  # refuses an unknown name before any work is done
    if chosen_name is None:
        return [(_default_name(item), item)]
    return [(chosen_name, item)]


def _is_path(item: Any) -> bool:
    """Whether it names a file. The name of a measure never does, even if such a file exists."""
    if isinstance(item, os.PathLike):
        return True
    return isinstance(item, str) and item not in registry.MEASURES and os.path.isfile(item)


def _column_name(table: Table, column: Any, chosen_name: Any) -> Any:
    """Name a table's column: `theta=2` in a sweep, or `mine theta=2` if the table has a name."""
    parameter = table.params.get("parameter")
    title = str(column)
    if parameter:
        title = f"{parameter}={column}"
    if chosen_name is None:
        return title
    if len(table.columns) == 1:
        return chosen_name
    return f"{chosen_name} {title}"


def _default_name(entrant: Any) -> str:
    if isinstance(entrant, str):
        return entrant
    if isinstance(entrant, Scores):
        name = measure_of(entrant)
    else:
        name = getattr(entrant, "__name__", "scores")
    return name.strip("<>")  # as in <lambda>


def _measure_names(entrants: Mapping[str, Any]) -> dict[str, str]:
    """For each entrant that is a measure of the registry, that measure's name."""
    names = {}
    for name, entrant in entrants.items():
        if entrant is IF_SUITED:
            names[name] = name
        elif isinstance(entrant, str):
            names[name] = entrant
    return names


def refuse_unused_arguments(arguments: Mapping[str, Any], entrants: Mapping[str, Any]) -> None:
    """Refuse the arguments that none of the named measures takes.

    A measure's name may fix an argument, as `in_degree` fixes `direction`. Giving that same value
    is allowed, and giving another is refused with a message of its own.
    """
    entries = {}
    for measure in _measure_names(entrants).values():
        _, entries[measure] = registry.find(measure)
    unused = []
    for argument in arguments:
        if not any(entry.takes(argument) for entry in entries.values()):
            unused.append(argument)

    fixed: set[str] = set()
    for measure, entry in entries.items():
        values = {argument: arguments[argument] for argument in unused if argument in entry.fixed}
        bind(measure, values)  # refuses a value other than the fixed one
        fixed.update(values)
    unknown = [argument for argument in unused if argument not in fixed]
    if unknown:
        raise InputError(f"None of the measures takes {listed(unknown)}.")


def rate_arguments(entrants: Mapping[str, Any]) -> dict[str, str]:
    """For each entrant that assumes a chance of infection, the argument that sets it."""
    arguments = {}
    for name, measure in _measure_names(entrants).items():
        _, entry = registry.find(measure)
        if entry.rate:
            arguments[name] = entry.rate
    return arguments


class Rankings(NamedTuple):
    """What the entrants gave on one graph, by their names."""

    scores: dict[str, Scores]
    seconds: dict[str, float | None]  # None for scores that were given ready
    skipped: dict[str, str]  # why each of the other entrants was left out


def score_all(graph: Graph, entrants: Mapping[str, Any], options: dict[str, Any]) -> Rankings:
    """Score the graph by each entrant. One that ties all the nodes is left out."""
    rankings = Rankings({}, {}, {})
    for name, entrant in entrants.items():
        start = time.perf_counter()
        with collected_doubts() as doubts:
            result = _score_entrant(graph, name, entrant, options)
        if isinstance(result, Scores) and is_constant(result):
            result = "it gives every node the same score."

        if isinstance(result, str):
            rankings.skipped[name] = result
            if entrant is not IF_SUITED:
                _warn_of_skipping(name, result, doubts)
            continue
        rankings.scores[name] = result
        rankings.seconds[name] = None
        if entrant is IF_SUITED or isinstance(entrant, str) or callable(entrant):
            rankings.seconds[name] = time.perf_counter() - start
        if entrant is IF_SUITED:
            # Ties in a measure that nobody asked for are not worth a warning.
            doubts = [doubt for doubt in doubts if doubt.topic != "ties"]
        warn_of(doubts)
    return rankings


def _warn_of_skipping(name: str, reason: str, doubts: Iterable[Doubt]) -> None:
    """Warn that an entrant was left out, together with its own warnings, which may say why."""
    sentences = [f"Left out {name}: {reason}"]
    sentences.extend(doubt.text for doubt in doubts)
    warn(" ".join(sentences))


def _score_entrant(graph: Graph, name: str, entrant: Any, options: dict[str, Any]) -> Scores | str:
    """Return an entrant's scores, or the reason why it has none."""
    if entrant is IF_SUITED:
        return scores_if_suited(graph, name, options)
    if isinstance(entrant, str):
        return bind_what_applies(entrant, options).scores(graph)
    if callable(entrant):
        return as_scores(_call_users_function(entrant, graph), name, labels_of(graph))
    return as_scores(entrant, name, labels_of(graph))


def _call_users_function(function: Any, graph: Graph) -> Any:
    """Call a function on the graph, or on a NetworkX copy if it turns out to need one.

    `lambda g: dict(g.degree)` shows that by "'Graph' object has no attribute 'degree'".
    """
    try:
        return bind(function, {}).call(graph)
    except (AttributeError, TypeError) as error:
        if "'Graph' object" not in str(error):
            raise
        return function(graph.to_networkx())


def scores_if_suited(graph: Graph, name: str, options: dict[str, Any]) -> Scores | str:
    """The scores of a measure that nobody asked for by name, or the reason why there are none."""
    _, entry = registry.find(name)
    reason = entry.unsuited(graph)
    if reason:
        return f"{reason}."
    try:
        with limits(work=min(DEFAULT_STEPS, work_limit())):
            return bind_what_applies(name, options).scores(graph)
    except TooLargeError:
        return "it would take long on a graph of this size; name it to run it anyway."
    except InputError as error:
        return str(error)
