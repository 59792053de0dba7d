"""One measure over many settings."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from netsway.base.arrays import plain
from netsway.errors import InputError
from netsway.graph import Graph, GraphLike, as_graph
from netsway.results import Table
from netsway.running import BoundMeasure, Case, Place, bind, score_cases
from netsway.running.many import copies_with_seeds


def sweep(
    measure: str | Callable[..., Any],
    graph: GraphLike,
    parameter: str | Sequence[str],
    values: Iterable[Any],
    **fixed: Any,
) -> Table:
    """One measure at several values of an argument, as a table with a column for each value.

    DKIN's three weights must sum to 1. Those that are neither swept nor fixed share what is left,
    in the proportions of their defaults.

    Args:
        measure: The name of a measure, or a function of a graph. A measure of the whole network,
            such as `"spreading_cohesion"`, gives one row, called `"network"`.
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        parameter: The name of the argument to vary. With several names, each value is a tuple.
        values: The values to try, all different.
        fixed: The measure's other arguments.

    Examples:
        >>> sweep("harmonic", [("a", "b"), ("b", "c")], "delta", [0, 1])[1]["a"]
        0.75
    """
    return sweep_measure(bind(measure, fixed), as_graph(graph), parameter, values)


def sweep_measure(
    measure: BoundMeasure, graph: Graph, parameter: str | Sequence[str], values: Iterable[Any]
) -> Table:
    """Do the work of `sweep`, for a measure that is already bound."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        values = []  # which `_column_keys` refuses
    if isinstance(parameter, list | tuple):
        names = list(map(str, parameter))
        values = [_check_parts(value, len(names)) for value in values]
        settings = [dict(zip(names, parts, strict=True)) for parts in values]
        title = ", ".join(names)
    else:
        title = str(parameter)
        values = list(map(plain, values))
        settings = [{title: value} for value in values]
    keys = _column_keys(values)

    measures = copies_with_seeds(measure, len(keys))
    cases = []
    for position, key in enumerate(keys):
        case_measure = measures[position].at_setting(settings[position])
        cases.append(Case(Place(f"{title} {key}"), graph, case_measure, position))
    columns = score_cases(cases, measure.how, graph.edge_count)
    params = {**columns[0].params, "parameter": title, title: values}
    return Table(dict(zip(keys, columns, strict=True)), params)


def _check_parts(value: Any, count: int) -> tuple[Any, ...]:
    """Check that a value has a part for each of several parameters, and return it as a tuple."""
    parts: tuple[Any, ...] = ()
    if isinstance(value, Iterable):
        parts = tuple(map(plain, value))
    if len(parts) != count:
        raise InputError(f"Each value needs {count} parts, one for each parameter, not {value!r}.")
    return parts


def _column_keys(values: Iterable[Any]) -> list[Hashable]:
    """The key of each value's column: the value itself, or the text of one such as a list."""
    keys: list[Hashable] = []
    for value in values:
        if isinstance(value, Hashable):
            keys.append(value)
        else:
            keys.append(repr(value))
    if not keys or len(set(keys)) < len(keys):
        raise InputError("values must be a list of different values, at least one.")
    return keys
