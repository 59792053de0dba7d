"""Arguments that give a number for each node."""

import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from netsway import checks
from netsway.arrays import Floats
from netsway.errors import InputError, listed, suggestion
from netsway.graph.graph import Graph

PerNode: TypeAlias = float | str | Mapping[Any, float] | Iterable[float]
"""A number, the name of a node attribute, a mapping or Series by label, or a sequence in order."""


def per_node(
    graph: Graph,
    name: str,
    value: Any,
    high: float = math.inf,
    *,
    above: bool = False,
    infinite: bool = False,
) -> Floats:
    """The values in node order, checked to lie between 0 and `high`."""
    if isinstance(value, numbers.Real) or value is None:
        number = checks.number(name, value, 0, high, above=above, infinite=infinite)
        return np.full(len(graph), number)
    cells = _in_node_order(graph, name, value)
    values = np.fromiter(map(_as_number, cells), np.float64, len(cells))
    high_enough = values > 0 if above else values >= 0
    fine = high_enough & (values <= high) & (infinite | np.isfinite(values))
    if not fine.all():
        i = int(fine.argmin())
        raise InputError(
            f"{name} of node {graph.nodes[i]!r} is {cells[i]!r}; "
            f"it must be a number{checks.range_text(0, high, above)}."
        )
    return values


def _as_number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def attribute(graph: Graph, name: str) -> dict[Any, Any] | None:
    """The values of the node attribute of that name, in any letter case."""
    alike = [known for known in graph._attributes if str(known).casefold() == name.casefold()]
    return graph._attributes.get(alike[0] if len(alike) == 1 else name)


def _in_node_order(graph: Graph, name: str, value: Any) -> list[Any]:
    if isinstance(value, str):
        by_label = attribute(graph, value)
        if by_label is None:
            known = listed(graph._attributes) or "none; a node table (nodes=) adds them"
            raise InputError(
                f"{name}={value!r} is not a number or a node attribute. The attributes are: "
                f"{known}." + suggestion(value, graph._attributes)
            )
        name = f"{name} (the attribute {value!r})"
    elif hasattr(value, "items"):
        by_label = dict(value.items())
        if len(by_label) < len(value):
            raise InputError(f"{name} gives some node twice; give each once.")
        graph._labels.positions(list(by_label), name)
    else:
        cells = list(value) if isinstance(value, Iterable) and not isinstance(value, set) else []
        if len(cells) != len(graph):
            raise InputError(
                f"{name} has {len(cells):,} values for {len(graph):,} nodes. Give one number, one "
                "for each node in order, a mapping by label, or the name of a node attribute."
            )
        return cells
    if missing := [node for node in graph.nodes if by_label.get(node) is None]:
        raise InputError(f"{name} has no value for {listed(missing, 5)}; every node needs one.")
    return [by_label[node] for node in graph.nodes]
