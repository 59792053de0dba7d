"""Joining the nodes that the argument `nodes` gives, and their attributes, to the edges."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from netsway.base.arrays import plain
from netsway.base.messages import arg, counted, listed, suggestion
from netsway.errors import InputError
from netsway.reading.cells import is_blank
from netsway.reading.edges import Edges
from netsway.reading.headings import is_total_name
from netsway.reading.log import Log
from netsway.reading.records import Attributes, group_by_attribute
from netsway.reading.select.columns import NAMES_SHOWN
from netsway.reading.select.countries import group_by_country
from netsway.reading.select.country_names import is_former
from netsway.reading.select.totals import ROUNDING

Nodes: TypeAlias = dict[Any, Mapping[str, Any]]
"""Attributes by label, in the order of the table."""

_FEWEST_TELLING_ROWS = 3  # a total and two terms


def listed_nodes(nodes: Any) -> Nodes:
    """Read a `nodes` argument that is a list of labels, or a mapping from label to attributes."""
    if isinstance(nodes, Mapping) and all(isinstance(row, Mapping) for row in nodes.values()):
        return collect_nodes(nodes.items())
    if isinstance(nodes, Iterable) and not isinstance(nodes, bytes | Mapping):
        return collect_nodes((label, {}) for label in nodes)
    raise InputError(
        f"{arg('nodes')} takes a list of labels, a data frame, the path of a table, or a mapping "
        "from label to a mapping of attributes."
    )


def collect_nodes(rows: Iterable[tuple[Any, Mapping[str, Any]]], advice: str = "") -> Nodes:
    """Put rows in a dict by label. A repeated label is an error, which ends in `advice`."""
    nodes: Nodes = {}
    for label, attributes in rows:
        try:
            is_repeated = label in nodes
        except TypeError:
            raise InputError(f"nodes: {label!r} cannot be a label; use text or a tuple.") from None
        if is_repeated:
            raise InputError(f"nodes: {label!r} is listed twice; list each node once.{advice}")
        nodes[plain(label)] = attributes
    return nodes


def without_total_row(nodes: Nodes, edges: Edges) -> Nodes:
    """Leave out a row such as `Total` that has no edges, and holds the sum of some column."""
    for label in nodes:
        if not is_total_name(label) or label in edges.labels:
            continue
        for name, figure in nodes[label].items():
            if _is_sum_of_others(figure, [row.get(name) for row in nodes.values()]):
                text = f"Left out {label!r} of the node table: its {name} is the others' total."
                edges.log.note(text)
                return {other: row for other, row in nodes.items() if other != label}
    return nodes


def _is_sum_of_others(figure: Any, column: list[Any]) -> bool:
    """Tell whether a figure is half of the sum of its column, which includes it."""
    amounts = [cell for cell in column if isinstance(cell, numbers.Real)]
    if not isinstance(figure, numbers.Real) or len(amounts) < _FEWEST_TELLING_ROWS:
        return False
    total = float(figure)
    gap = abs(np.nansum(np.array(amounts, float)) - 2 * total)
    return bool(gap < ROUNDING * abs(total))


def join_nodes(edges: Edges, nodes: Nodes, *, by_country: bool) -> Edges:
    """Return the edges with `nodes` as their first nodes, in that order and with the attributes."""
    if _are_names_of_rows(nodes, edges):
        edges = replace(edges, labels=list(nodes))
    has_attributes = any(nodes.values())
    if by_country and has_attributes:
        # Such a table only adds attributes, so `implied` stays as it is.
        return _with_nodes_first(edges, _match_by_country(nodes, edges.labels, edges.log))
    if edges.from_file and has_attributes:
        _note_differences(edges, nodes)
    return replace(_with_nodes_first(edges, nodes), implied=False)


def _are_names_of_rows(nodes: Nodes, edges: Edges) -> bool:
    """Tell whether `nodes` names the rows of a bare matrix, as two labels do a 2 x 2 array."""
    is_bare_matrix = isinstance(edges.labels, range) and edges.labels.start == 0
    return is_bare_matrix and len(nodes) == len(edges.labels) and nodes.keys() != set(edges.labels)


def _with_nodes_first(edges: Edges, nodes: Nodes) -> Edges:
    attributes = {name: dict(values) for name, values in edges.attributes.items()}
    for name, values in group_by_attribute(nodes.items()).items():
        filled = {label: value for label, value in values.items() if value is not None}
        attributes.setdefault(name, {}).update(filled)
    unlisted = [label for label in edges.labels if label not in nodes]
    return replace(edges.with_nodes([*nodes, *unlisted]), attributes=attributes)


def _note_differences(edges: Edges, nodes: Nodes) -> None:
    """Note the nodes that only the edges have, and those that only the table has."""
    in_edges = set(edges.labels)
    unlisted = [label for label in edges.labels if label not in nodes]
    isolated = [label for label in nodes if label not in in_edges]
    edges.log.note(f"The node table gives {counted(len(nodes), 'node')}.")
    if unlisted:
        edges.log.note(f"Not in the node table: {listed(unlisted, 4)}.")
    if isolated:
        edges.log.note(f"Only in the node table, and so isolated: {listed(isolated, 4)}.")


def _match_by_country(nodes: Nodes, labels: Sequence[Any], log: Log) -> Nodes:
    """Put the table's row for `Korea, Rep.` under the edges' label `KOR`, and so on.

    The table's other rows are mostly groups of countries, and are left out.
    """
    labels_of_country = group_by_country(labels)
    matched: Nodes = {}
    for code, row_labels in group_by_country(list(nodes)).items():
        for label in labels_of_country.get(code, ()):
            matched[label] = nodes[_choose_row(label, row_labels, log)]
    return matched


def _choose_row(label: Any, row_labels: list[Any], log: Log) -> Any:
    """Choose among one country's rows, so that `Fmr Sudan` gets `Sudan (former)`, not `Sudan`."""
    if label in row_labels:
        return label
    candidates = [row for row in row_labels if is_former(row) == is_former(label)]
    if not candidates:
        candidates = row_labels
    if len(candidates) > 1:
        log.doubt(
            "node rows",
            f"The node table has {listed(candidates)} for {label!r}, and the first was taken. "
            "Delete the others, or spell one as the edges do.",
        )
    return candidates[0]


def fill_attributes(edges: Edges, fill: Mapping[Any, Any]) -> Edges:
    """Apply a `fill` such as `{"gdp": 0}`, which gives that value to the nodes that lack one."""
    attributes = dict(edges.attributes)
    for wanted, value in fill.items():
        name = _find_attribute(attributes, wanted)
        lacking = [label for label in edges.labels if is_blank(attributes[name].get(label))]
        attributes[name] = attributes[name] | dict.fromkeys(lacking, value)
        if lacking:
            edges.log.note(
                f"{name!r} is {value} for {counted(len(lacking), 'node')} that lack it: "
                f"{listed(lacking, 4)}."
            )
    return replace(edges, attributes=attributes)


def _find_attribute(attributes: Attributes, wanted: Any) -> Any:
    """Return the attribute's own name, which may be in another letter case, or raise."""
    if wanted in attributes:
        return wanted
    for name in attributes:
        if str(name).casefold() == str(wanted).casefold():
            return name
    known = f"none; a node table ({arg('nodes')}) adds them"
    if attributes:
        known = listed(attributes, NAMES_SHOWN)
    raise InputError(
        f"{arg('fill')}: there is no attribute {str(wanted)!r}. The attributes are: "
        f"{known}.{suggestion(wanted, attributes)}"
    )
