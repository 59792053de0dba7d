"""What `netsway info` says about a graph, and about the columns of its file."""

import textwrap
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from netsway import _core
from netsway.base.arrays import components, degrees
from netsway.base.display import Grid
from netsway.base.messages import listed
from netsway.epidemic.models import epidemic_threshold
from netsway.errors import InputError
from netsway.graph import Graph, csr_of
from netsway.graph.access import attributes_of, symmetric_csr
from netsway.reading.cells import text_of
from netsway.reading.chronology import sort_periods
from netsway.reading.records import Column, Matrix, Part

if TYPE_CHECKING:
    from netsway.reading.select.roles import Roles

_VALUES_LISTED = 8  # of a dimension
_VALUES_SAMPLED = 3  # of any other column
_LONGEST_VALUE = 24  # characters


def describe_graph(graph: Graph) -> dict[str, Any]:
    """The figures that `netsway info` shows, by their titles."""
    both_ways = symmetric_csr(graph)
    component_sizes = np.bincount(components(both_ways))
    facts: dict[str, Any] = {
        "nodes": len(graph),
        "edges": graph.edge_count,
        "directed": "yes" if graph.directed else "no",
        "isolated nodes": int((degrees(both_ways) == 0).sum()),
        "components": len(component_sizes),
        "largest component": int(component_sizes.max(initial=0)),
        "largest degree": int(degrees(both_ways).max(initial=0)),
        "deepest shell": int(_core.core_numbers(both_ways).max(initial=0)),
        "first nodes": listed(graph.nodes, 5),
    }
    weights = csr_of(graph).weights
    if len(weights):
        times_stored = 1 if graph.directed else 2  # an undirected edge stands both ways
        facts["least weight"] = float(weights.min())
        facts["greatest weight"] = float(weights.max())
        facts["total weight"] = float(weights.sum()) / times_stored
    with suppress(InputError):  # a graph that is too sparse has none
        facts["epidemic threshold"] = epidemic_threshold(graph)
    if attributes_of(graph):
        facts["node attributes"] = listed(attributes_of(graph))
    return facts


def describe_columns(parts: list[Part]) -> Grid:
    """Each column's role and some of its values. Sheets and files count as columns too."""
    rows = []
    for name in parts[0].keys:
        rows.append((name, "dimension", _list_values(part.keys.get(name) for part in parts)))
    content = parts[0].content
    if isinstance(content, Matrix):
        rows.append(("(rows)", "source", _sample_values(content.rows)))
        rows.append(("(columns)", "target", _sample_values(content.columns)))
    tables = [part.log.table for part in parts if part.log.table]
    if tables:
        records, roles = tables[0]
        rows += _describe_table(records.columns, roles)
    return Grid(["column", "role", "values"], rows)


def _describe_table(columns: Iterable[Column], roles: "Roles | None") -> list[tuple[str, str, str]]:
    """A row (name, role, values) for each column. `roles` is None if reading stopped early."""
    rows = []
    for position, column in enumerate(columns):
        role = f"? ({column.kind})"
        if roles is not None:
            role = _role_at(position, roles)
        if role in ("dimension", "flow") and column.is_read and column.kind != "empty":
            values = _list_values(column.coded.values)
        else:
            values = _sample_values(column.sample)
        rows.append((str(column.name), role, values))
    return rows


def _role_at(position: int, roles: "Roles") -> str:
    if position == roles.gephi_type:
        return "direction"
    if position == roles.flow:
        return "flow"
    if position == roles.reporter:
        return "reporter"
    if position in roles.ends:
        if roles.reporter is not None:
            return "partner"
        return "source" if position == roles.ends[0] else "target"
    if position in roles.weights.columns:
        return "weight"
    if position in roles.dimensions:
        return "dimension"
    return "unused"


def _list_values(values: Iterable[Any]) -> str:
    """All the distinct values in order; of many, the first few, the last and their number."""
    texts = sort_periods(set(map(text_of, values)))
    if len(texts) <= _VALUES_LISTED:
        return ", ".join(map(_shorten, texts))
    first = ", ".join(map(_shorten, texts[: _VALUES_LISTED - 1]))
    return f"{first}, ..., {texts[-1][:_LONGEST_VALUE]} ({len(texts):,} values)"


def _sample_values(values: Iterable[Any]) -> str:
    """The first few distinct values."""
    texts = list(dict.fromkeys(map(text_of, values)))
    sample = ", ".join(map(_shorten, texts[:_VALUES_SAMPLED]))
    if len(texts) > _VALUES_SAMPLED:
        sample += ", ..."
    return sample


def _shorten(text: str) -> str:
    return textwrap.shorten(text, _LONGEST_VALUE, placeholder="~") or "(blank)"


def shorten_weight_columns(columns: Grid) -> Grid:
    """Put one row in place of many columns of weights, as when each month has its own."""
    weights = [name for name, role, _ in columns.rows if role == "weight"]
    if len(weights) <= _VALUES_LISTED:
        return columns
    others = [(name, role, values) for name, role, values in columns.rows if role != "weight"]
    span = (f"{weights[0]} ... {weights[-1]}", "weight", f"{len(weights)} columns")
    return Grid(columns.header, [span, *others])
