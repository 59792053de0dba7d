"""Making one node of each group of nodes, such as a bloc of countries."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints, sums_by, tails
from netsway.base.messages import counted, listed
from netsway.graph.access import (
    attributes_of,
    csr_of,
    given_production,
    left_out_of,
    merging_of,
    second_reports_of,
)
from netsway.graph.changing import add_notes, set_production
from netsway.graph.labels import Labels, Node, labels_of
from netsway.graph.parts import AnyGraph, G, parts_of, replace_parts
from netsway.graph.supply import balance_of
from netsway.reading.build.beyond import LeftOut, merge_second_reports

Groups: TypeAlias = Mapping[Node, Sequence[Node]]
"""The members of each new node."""


def merge_and_supply(graph: G, groups: Groups | None, production: Any) -> G:
    """Apply the arguments `merge` and `production`. The latter may name members or groups."""
    if groups is not None:
        is_by_member = hasattr(production, "items") and not set(groups) <= set(production.keys())
        if is_by_member:
            return merge_nodes(set_production(graph, production), groups)
        graph = merge_nodes(graph, groups)
    if production is None:
        return graph
    return set_production(graph, production)


def group_of_each_member(groups: Groups) -> dict[Node, Node]:
    return {member: name for name, members in groups.items() for member in members}


def merge_nodes(graph: G, groups: Groups) -> G:
    """Each group stands where its first member stood. Members that the graph lacks are skipped."""
    group_of = group_of_each_member(groups)
    names = [group_of.get(node, node) for node in graph.nodes]
    labels = Labels(dict.fromkeys(names), labels_of(graph).provenance)
    places = np.array([labels.index[name] for name in names], np.int32)
    present: dict[Node, list[Node]] = {}
    for node in graph.nodes:
        if node in group_of:
            present.setdefault(group_of[node], []).append(node)

    merged, internal = _merge_edges(graph, labels, places)
    merged = _merge_balances(graph, merged, places, internal)
    notes = [f"Merged into {name!r}: {listed(members, 4)}." for name, members in present.items()]
    merged = add_notes(merged, *notes)
    merged = _merge_attributes(merged, present, internal)
    return _merge_non_reporters(merged, groups, present)


def _merge_edges(graph: G, labels: Labels, places: Ints) -> tuple[G, Floats]:
    """The graph on the new nodes, and for each of them the flows among its members."""
    old = csr_of(graph)
    rows = places[tails(old)]
    heads = places[old.heads]
    is_internal = rows == heads
    internal = sums_by(rows, old.weights * is_internal, len(labels))
    csr = _core.from_edges(len(labels), rows, heads, old.weights, _core.Combine.sum)
    if not graph.directed:
        # The two directions were added in different orders, so their last bits may differ.
        csr, _ = _core.symmetrized(csr, _core.Combine.max)
        internal /= 2

    added_up = int((~is_internal).sum()) - csr.m
    merging = merging_of(graph)
    merging = merging._replace(added=merging.added + added_up)
    second_reports = second_reports_of(graph)
    if second_reports is not None:
        second_reports = merge_second_reports(csr, rows, heads, old.weights, second_reports.weights)
    merged = replace_parts(
        graph, labels=labels, csr=csr, merging=merging, second_reports=second_reports
    )
    return merged, internal


def _merge_balances(graph: G, merged: G, places: Ints, internal: Floats) -> G:
    """Net exports alone would forget what the members make for each other.

    If A sends B 100 and B buys 10 more outside, the pair must make 100, though it exports nothing.
    The flows inside bound that amount, so two spellings of one node add nothing to it.
    """
    n = len(merged)
    production = given_production(graph)
    if production is not None:
        merged = replace_parts(merged, production=sums_by(places, production, n))
    left_out = left_out_of(graph).moved(places, n)
    merged = replace_parts(merged, left_out=left_out)

    forgotten = sums_by(places, _implied_production(graph), n) - _implied_production(merged)
    made_inside = left_out.made_inside + np.clip(forgotten, 0, internal)
    return replace_parts(merged, left_out=LeftOut(left_out.received, left_out.sent, made_inside))


def _implied_production(graph: AnyGraph) -> Floats:
    return balance_of(set_production(graph, None)).production


def merged_supply(graph: AnyGraph, is_member: Bools) -> float:
    """The supply that `merge_nodes` would give one group, without making the merged graph."""
    balance = balance_of(graph)
    internal = _core.multiply(csr_of(graph), is_member)[is_member].sum()
    received = balance.received[is_member].sum() - internal
    production = balance.production[is_member].sum()
    if given_production(graph) is None:
        net_exports = max(balance.sent[is_member].sum() - internal - received, 0)
        made_inside = left_out_of(graph).made_inside[is_member].sum()
        production = min(production, net_exports + made_inside + internal)
    return float(production + received)


def _merge_attributes(merged: G, groups: Groups, internal: Floats) -> G:
    """Give each group its attributes: the sum of numbers, or a value that all members share."""
    group_of = group_of_each_member(groups)
    attributes = {}
    summed = []
    for name, old in attributes_of(merged).items():
        new = {node: value for node, value in old.items() if node not in group_of}
        for group, members in groups.items():
            cells = [old.get(member) for member in members]
            if all(map(_is_number, cells)):
                new[group] = sum(cells)
                summed.append(name)
            elif cells[0] is not None and all(cell == cells[0] for cell in cells):
                new[group] = cells[0]
        attributes[name] = new
    if summed:
        names = list(dict.fromkeys(summed))
        merged = add_notes(
            merged,
            f"Added up {counted(len(names), 'attribute')} over each group: {listed(names, 6)}. "
            "A group lacks an attribute that one of its members lacks.",
        )

    from_earlier_merges = attributes.get("internal", {})
    attributes["internal"] = {}
    for node, amount in zip(merged.nodes, internal.tolist(), strict=True):
        if _is_number(from_earlier_merges.get(node)):
            amount += from_earlier_merges[node]
        attributes["internal"][node] = amount
    return replace_parts(merged, attributes=attributes)


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Real) and not isinstance(cell, bool) and not math.isnan(cell)


def _merge_non_reporters(merged: G, groups: Groups, present: Groups) -> G:
    """Mark a group as a non-reporter if all its members that are `present` in the graph are."""
    before = parts_of(merged).non_reporters
    after = set(before.difference(map(str, group_of_each_member(groups))))
    for name, members in present.items():
        if before.issuperset(map(str, members)):
            after.add(str(name))
    return replace_parts(merged, non_reporters=frozenset(after))
