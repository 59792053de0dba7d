"""Arguments that give a number for each node."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats, column_sums, row_sums
from netsway.base.doubts import warn
from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError
from netsway.graph.access import attributes_of, csr_of, has_production
from netsway.graph.labels import labels_of
from netsway.graph.parts import AnyGraph
from netsway.graph.supply import balance_of

PerNode: TypeAlias = float | str | Mapping[Any, float] | Iterable[float]
"""A number; the name of a node attribute, `"in_strength"`, `"out_strength"` or `"supply"`; a
share of one of those, as in `"10% of gdp"`; a mapping or Series by label; or a sequence in node
order."""

_SHARE = re.compile(r"\s*([0-9]*[.,]?[0-9]+(?:e-?[0-9]+)?)\s*%\s*of\s+(.+?)\s*", re.IGNORECASE)
_STRENGTHS = {"in_strength": column_sums, "out_strength": row_sums}


def per_node(
    graph: AnyGraph,
    name: str,
    value: Any,
    high: float = math.inf,
    *,
    above: bool = False,
    infinite: bool = False,
    remedy: str = "",
) -> Floats:
    """The values in node order, checked to lie between 0 and `high`. `remedy` ends that error."""
    if isinstance(value, numbers.Integral) and attribute(graph, str(value)) is not None:
        warn(
            f"{name}={value} was taken as a number, but the nodes also have an attribute of that "
            f"name. Write '{value}' for the attribute, or {value}.0 for the number."
        )
    if isinstance(value, numbers.Real) or value is None:
        number = checks.number(name, value, 0, high, above=above, infinite=infinite)
        return np.full(len(graph), number)
    cells = _named(graph, name, value) if isinstance(value, str) else _given(graph, name, value)
    values = np.fromiter(map(_as_number, cells), np.float64, len(cells))
    high_enough = values > 0 if above else values >= 0
    fine = high_enough & (values <= high) & (infinite | np.isfinite(values))
    if not fine.all():
        i = int(fine.argmin())
        raise InputError(
            f"{name} of node {graph.nodes[i]!r} is {cells[i]!r}; "
            f"it must be a number{checks.range_text(0, high, above)}. {remedy}".rstrip()
        )
    return values


def _as_number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _is_gap(cell: Any) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def attribute(graph: AnyGraph, name: str) -> dict[Any, Any] | None:
    """The values of the node attribute of that name, in any letter case."""
    alike = [known for known in attributes_of(graph) if str(known).casefold() == name.casefold()]
    return attributes_of(graph).get(alike[0] if len(alike) == 1 else name)


def attribute_in(graph: AnyGraph, text: str) -> dict[Any, Any] | None:
    """The attribute that an argument such as `"gdp"` or `"10% of gdp"` draws on."""
    share = attribute(graph, text) is None and _SHARE.fullmatch(text)
    return attribute(graph, share[2] if share else text)


def _named(graph: AnyGraph, name: str, text: str) -> list[Any]:
    by_label = attribute(graph, text)
    if by_label is None and (share := _SHARE.fullmatch(text)):
        percent = float(share[1].replace(",", "."))
        cells = _named(graph, name, share[2])
        return [x if math.isnan(number := _as_number(x)) else number * percent / 100 for x in cells]
    if by_label is None and text in _STRENGTHS:
        return list(_STRENGTHS[text](csr_of(graph)).tolist())
    if by_label is None and text == "supply" and has_production(graph):
        return list(balance_of(graph).supply.tolist())
    if by_label is None:
        known = listed(attributes_of(graph), 8) or f"none; a node table ({arg('nodes')}) adds them"
        hint = suggestion(text, [*attributes_of(graph), *_STRENGTHS])
        if text.endswith("%"):
            hint = f" For a share, write '{text} of NAME'."
            if name == "threshold":
                hint = f" For a share, write '{text} of NAME', or use {arg('quota')}."
        elif name == "production":
            hint += f" To let the flows tell it, use {arg(name, 'implied')}."
        raise InputError(
            f"{arg(name, text)} is not a number or a node attribute. The attributes are: "
            f"{known}.{hint}"
        )
    if missing := [node for node in graph.nodes if _is_gap(by_label.get(node))]:
        example = {"threshold": math.inf, "capital": ...}.get(name, 0)
        meaning = ", and then they never give way" if name == "threshold" else ""
        raise InputError(
            f"{name} (the attribute {text!r}) has no value for {listed(missing, 5)}; every node "
            f"needs one. Give them one with {arg('fill', {text: example})}{meaning}; or leave "
            f"them out with {arg('drop')}."
        )
    return [by_label[node] for node in graph.nodes]


def _given(graph: AnyGraph, name: str, value: Any) -> list[Any]:
    if hasattr(value, "columns"):
        raise InputError(f"{name} takes one column of a frame, with the labels as its index.")
    if not hasattr(value, "items"):
        cells = list(value) if isinstance(value, Iterable) and not isinstance(value, set) else []
        if len(cells) != len(graph):
            raise InputError(
                f"{name} has {len(cells):,} values for {len(graph):,} nodes. Give one number, one "
                "for each node in order, a mapping by label, or the name of a node attribute."
            )
        return cells
    by_label = dict(value.items())
    if len(by_label) < len(value):
        raise InputError(f"{name} gives some node twice; give each once.")
    if type(getattr(value, "index", None)).__name__ == "RangeIndex" and value.index.name is None:
        _check_row_numbers(graph, name, list(by_label))
    if missing := [node for node in graph.nodes if by_label.get(node) is None]:
        raise InputError(
            f"{name} has no value for {listed(missing, 5)}; every node needs one. Add the "
            f"values, or leave those nodes out with {arg('drop')}."
            + suggestion(
                missing[0], (label for label in by_label if not labels_of(graph).holds(label))
            )
        )
    return [by_label[node] for node in graph.nodes]


def _check_row_numbers(graph: AnyGraph, name: str, rows: list[int]) -> None:
    """A column such as `frame["gdp"]` is indexed by row, which only by chance is the node."""
    remedy = "Index it by label with set_index, or pass its .to_numpy() if it is in node order."
    if set(rows) != set(graph.nodes):
        raise InputError(
            f"{name} is a Series whose index numbers its rows, not the nodes. {remedy}"
        )
    if rows[:1] == [0] and tuple(rows) != graph.nodes:
        warn(f"{name} is a Series whose row numbers were taken as the labels of nodes. {remedy}")
