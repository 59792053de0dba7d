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

_SHARE = re.compile(
    r"\s*(?P<percent>[0-9]*[.,]?[0-9]+(?:e-?[0-9]+)?)\s*%\s*of\s+(?P<whole>.+?)\s*", re.IGNORECASE
)
# The value that an error suggests for nodes that lack an attribute; 0 for any other argument. No
# capital is safe to suggest, so that is left open.
_SUGGESTED_FILL = {"threshold": math.inf, "capital": ...}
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
    """The values of the argument `name`, in node order.

    They must lie between 0 and `high`; `above` and `infinite` are as in `checks.number`. `remedy`
    ends the error for a value that does not.
    """
    if isinstance(value, numbers.Integral) and attribute(graph, str(value)) is not None:
        warn(
            f"{name}={value} was taken as a number, but the nodes also have an attribute of that "
            f"name. Write '{value}' for the attribute, or {value}.0 for the number."
        )
    if isinstance(value, numbers.Real) or value is None:
        number = checks.number(name, value, 0, high, above=above, infinite=infinite)
        return np.full(len(graph), number)
    if isinstance(value, str):
        cells = _cells_named(graph, name, value)
    elif hasattr(value, "columns"):
        raise InputError(f"{name} takes one column of a frame, with the labels as its index.")
    elif hasattr(value, "items"):
        cells = _cells_by_label(graph, name, value)
    else:
        cells = _cells_in_order(graph, name, value)

    values = np.fromiter(map(_as_number, cells), np.float64, len(cells))
    is_high_enough = values > 0 if above else values >= 0
    is_valid = is_high_enough & (values <= high)
    if not infinite:
        is_valid &= np.isfinite(values)
    if not is_valid.all():
        first_invalid = int(is_valid.argmin())
        raise InputError(
            f"{name} of node {graph.nodes[first_invalid]!r} is {cells[first_invalid]!r}; "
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
    """The values of the node attribute of that name. Letter case counts only if it must."""
    attributes = attributes_of(graph)
    alike = [known for known in attributes if str(known).casefold() == name.casefold()]
    if len(alike) == 1:
        return attributes[alike[0]]
    return attributes.get(name)


def attribute_in(graph: AnyGraph, text: str) -> dict[Any, Any] | None:
    """The attribute that an argument such as `"gdp"` or `"10% of gdp"` draws on."""
    values = attribute(graph, text)
    share = _SHARE.fullmatch(text)
    if values is None and share:
        return attribute(graph, share["whole"])
    return values


def _cells_named(graph: AnyGraph, name: str, text: str) -> list[Any]:
    """The values that a text such as `"gdp"`, `"10% of gdp"` or `"in_strength"` stands for.

    An attribute of that very name wins over every other reading of the text.
    """
    by_label = attribute(graph, text)
    if by_label is not None:
        _require_values_for_all(graph, name, text, by_label)
        return [by_label[node] for node in graph.nodes]
    share = _SHARE.fullmatch(text)
    if share:
        percent = float(share["percent"].replace(",", "."))
        return [_percent_of(cell, percent) for cell in _cells_named(graph, name, share["whole"])]
    if text in _STRENGTHS:
        return list(_STRENGTHS[text](csr_of(graph)).tolist())
    if text == "supply" and has_production(graph):
        return list(balance_of(graph).supply.tolist())
    known = listed(attributes_of(graph), 8) or f"none; a node table ({arg('nodes')}) adds them"
    raise InputError(
        f"{arg(name, text)} is not a number or a node attribute. The attributes are: "
        f"{known}.{_hint_for_unknown(graph, name, text)}"
    )


def _percent_of(cell: Any, percent: float) -> Any:
    """A cell that is no number stays as it is, so that the error can quote it."""
    number = _as_number(cell)
    if math.isnan(number):
        return cell
    return number * percent / 100


def _hint_for_unknown(graph: AnyGraph, name: str, text: str) -> str:
    if text.endswith("%") and name == "threshold":
        return f" For a share, write '{text} of NAME', or use {arg('quota')}."
    if text.endswith("%"):
        return f" For a share, write '{text} of NAME'."
    hint = suggestion(text, [*attributes_of(graph), *_STRENGTHS])
    if name == "production":
        hint += f" To let the flows tell it, use {arg(name, 'implied')}."
    return hint


def _require_values_for_all(
    graph: AnyGraph, name: str, attribute_name: str, by_label: dict[Any, Any]
) -> None:
    missing = [node for node in graph.nodes if _is_gap(by_label.get(node))]
    if not missing:
        return
    fill = arg("fill", {attribute_name: _SUGGESTED_FILL.get(name, 0)})
    if name == "threshold":
        fill += ", and then they never give way"
    raise InputError(
        f"{name} (the attribute {attribute_name!r}) has no value for {listed(missing, 5)}; every "
        f"node needs one. Give them one with {fill}; or leave them out with {arg('drop')}."
    )


def _cells_in_order(graph: AnyGraph, name: str, sequence: Any) -> list[Any]:
    cells = []
    if isinstance(sequence, Iterable) and not isinstance(sequence, set):  # which has no order
        cells = list(sequence)
    if len(cells) != len(graph):
        raise InputError(
            f"{name} has {len(cells):,} values for {len(graph):,} nodes. Give one number, one "
            "for each node in order, a mapping by label, or the name of a node attribute."
        )
    return cells


def _cells_by_label(graph: AnyGraph, name: str, mapping: Any) -> list[Any]:
    """The values of a mapping or a pandas Series, in node order."""
    by_label = dict(mapping.items())
    if len(by_label) < len(mapping):
        raise InputError(f"{name} gives some node twice; give each once.")
    index = getattr(mapping, "index", None)
    has_row_numbers = type(index).__name__ == "RangeIndex" and mapping.index.name is None
    if has_row_numbers:
        _check_row_numbers(graph, name, list(by_label))
    missing = [node for node in graph.nodes if by_label.get(node) is None]
    if missing:
        unknown = (label for label in by_label if not labels_of(graph).holds(label))
        raise InputError(
            f"{name} has no value for {listed(missing, 5)}; every node needs one. Add the "
            f"values, or leave those nodes out with {arg('drop')}."
            + suggestion(missing[0], unknown)
        )
    return [by_label[node] for node in graph.nodes]


def _check_row_numbers(graph: AnyGraph, name: str, rows: list[int]) -> None:
    """Refuse or doubt a Series such as `frame["gdp"]`, whose index numbers rows and not nodes."""
    remedy = "Index it by label with set_index, or pass its .to_numpy() if it is in node order."
    if set(rows) != set(graph.nodes):
        raise InputError(
            f"{name} is a Series whose index numbers its rows, not the nodes. {remedy}"
        )
    if rows[:1] == [0] and tuple(rows) != graph.nodes:
        warn(f"{name} is a Series whose row numbers were taken as the labels of nodes. {remedy}")
