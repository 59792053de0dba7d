"""One measure over many settings."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from netsway.base.arrays import plain
from netsway.errors import InputError
from netsway.graph import Graph, GraphLike, as_graph
from netsway.results import Table
from netsway.running import BoundMeasure, Case, Place, bind, score_cases
from netsway.running.many import seeded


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
        measure: A name or a function. `"spreading_cohesion"` gives one row, called `"network"`.
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        parameter: The argument's name; or several names, and then each value is a tuple.
        values: The settings to try.
        fixed: The measure's other arguments.

    Examples:
        >>> sweep("harmonic", [("a", "b"), ("b", "c")], "delta", [0, 1])[1]["a"]
        0.75
    """
    return sweep_measure(bind(measure, fixed), as_graph(graph), parameter, values)


def sweep_measure(
    measure: BoundMeasure, graph: Graph, parameter: str | Sequence[str], values: Iterable[Any]
) -> Table:
    is_joint = isinstance(parameter, list | tuple)
    names = list(map(str, parameter)) if is_joint else [str(parameter)]
    title = ", ".join(names)
    if isinstance(values, str) or not isinstance(values, Iterable):
        values = []
    settings = [_row(x, len(names)) if is_joint else plain(x) for x in values]
    keys = [x if isinstance(x, Hashable) else repr(x) for x in settings]
    if not keys or len(set(keys)) < len(keys):
        raise InputError("values must be a list of different values, at least one.")
    cases = []
    for k, own in enumerate(seeded(measure, len(keys))):
        row = settings[k] if is_joint else [settings[k]]
        setting = dict(zip(names, row, strict=True))
        cases.append(Case(Place(f"{title} {keys[k]}"), graph, own.at_setting(setting), k))
    scores = score_cases(cases, measure.how, graph.edge_count)
    params = {**scores[0].params, "parameter": title, title: settings}
    return Table(dict(zip(keys, scores, strict=True)), params)


def _row(value: Any, count: int) -> tuple[Any, ...]:
    row = tuple(map(plain, value)) if isinstance(value, Iterable) else ()
    if len(row) != count:
        raise InputError(f"Each value needs {count} parts, one for each parameter, not {value!r}.")
    return row
