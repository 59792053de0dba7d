"""New graphs from old: with production, merged, or cut down. Each keeps what still holds."""

import copy
import math
import numbers
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from netsway import _core
from netsway.arrays import Bools, Floats, Ints, sums_by, tails
from netsway.errors import InputError, arg, counted, listed, warn
from netsway.graph.access import attributes_of, csr_of, is_weighted, left_out_of
from netsway.graph.labels import Labels, Node, labels_of
from netsway.graph.per_node import per_node
from netsway.graph.supply import IMPLIED, balance_of
from netsway.reading.build.beyond import LeftOut, merge_second_reports, weights_at

if TYPE_CHECKING:
    from netsway.graph.graph import Graph


def set_production(graph: "Graph", production: Any) -> "Graph":
    changed = copy.copy(graph)
    if production is None:
        changed._production = None
    elif isinstance(production, str) and production == IMPLIED:
        if not graph.directed:
            raise InputError(
                f"{arg('production', IMPLIED)} needs flows with a direction. Read the graph as "
                "directed, or give each node's production."
            )
        changed._production = IMPLIED
        changed._notes += ("Production is implied: what a node sends beyond what it receives.",)
    else:
        remedy = f"Correct it (0 is none), or let the flows tell with {arg('production', IMPLIED)}."
        changed._production = per_node(graph, "production", production, remedy=remedy)
    return changed


def fix_production(graph: "Graph") -> "Graph":
    """With its implied production as figures, so that changes to the flows leave it alone."""
    if graph._production is None:
        return graph
    changed = copy.copy(graph)
    changed._production = balance_of(graph).production
    changed._is_hypothetical = True
    return changed


def warn_of_lost_production(graph: "Graph", change: str) -> None:
    if graph._production is not None:
        warn(
            f"The {change} graph has no production, since its edges are no longer the flows of "
            "the goods. If it should have one, give it with with_production."
        )


def reweigh(graph: "Graph", weights: Floats) -> "Graph":
    """The same nodes and goods with other flows. An edge of weight 0 goes, as if it never was."""
    changed = copy.copy(graph)
    changed._csr = csr_of(graph).with_weights(weights)
    if not weights.all():
        changed._csr = changed._csr.without_zeros()
    changed._seconds = None
    changed._is_hypothetical = True
    return changed


def keep_nodes(graph: "Graph", positions: Ints, *, as_supply: bool = True) -> "Graph":
    """The graph among some nodes. With `as_supply`, flows with the others are remembered."""
    kept = copy.copy(graph)
    kept._csr = _core.subgraph(csr_of(graph), positions)
    kept._labels = labels_of(graph).take(positions)
    kept._attributes = {
        name: {node: values[node] for node in kept.nodes if node in values}
        for name, values in attributes_of(graph).items()
    }
    places = np.full(len(graph), -1)
    places[positions] = np.arange(len(positions))
    left_out = left_out_of(graph)
    if as_supply:
        left_out += _flows_with_others(graph, places < 0)
    kept._left_out = left_out.moved(places, len(positions))
    if isinstance(graph._production, np.ndarray):
        kept._production = graph._production[positions]
    if graph._seconds is not None:
        kept._seconds = _core.subgraph(graph._seconds, positions)
    return kept


def _flows_with_others(graph: "Graph", is_gone: Any) -> LeftOut:
    from netsway.reading.select.countries import is_sum_of_nodes

    csr = csr_of(graph)
    is_real = is_gone.copy()
    if is_weighted(graph):
        gone = np.flatnonzero(is_gone)
        is_real[gone] = [not is_sum_of_nodes(graph.nodes[v]) for v in gone.tolist()]
    received = _core.multiply(csr.reversed(), is_real)
    return LeftOut(received, _core.multiply(csr, is_real), np.zeros(csr.n))


def merge_nodes(graph: "Graph", groups: Mapping[Node, Sequence[Node]]) -> "Graph":
    """Each group stands where its first member stood. Members that the graph lacks are skipped."""
    group_of = {member: name for name, members in groups.items() for member in members}
    names = [group_of.get(node, node) for node in graph.nodes]
    labels = Labels(dict.fromkeys(names), labels_of(graph).provenance)
    n = len(labels)
    places = np.array([labels.index[name] for name in names], np.int32)
    csr = csr_of(graph)
    rows = places[tails(csr)]
    heads = places[csr.heads]
    internal = sums_by(rows, csr.weights * (rows == heads), n)
    merged = copy.copy(graph)
    merged._labels = labels
    merged._csr = _core.from_edges(n, rows, heads, csr.weights, _core.Combine.sum)
    if not graph.directed:  # the two directions were added in different orders
        merged._csr = _core.symmetrized(merged._csr, _core.Combine.max)[0]
        internal /= 2
    added = int((rows != heads).sum()) - merged._csr.m
    merged._merging = graph._merging._replace(added=graph._merging.added + added)
    if graph._seconds is not None:
        seconds = graph._seconds.weights
        merged._seconds = merge_second_reports(merged._csr, rows, heads, csr.weights, seconds)
    _merge_balances(graph, merged, places, internal)
    present: dict[Node, list[Node]] = {}
    for node in graph.nodes:
        if node in group_of:
            present.setdefault(group_of[node], []).append(node)
    merged._notes += tuple(
        f"Merged into {name!r}: {listed(members, 4)}." for name, members in present.items()
    )
    _merge_attributes(merged, present, internal)
    merged._silent = graph._silent.difference(map(str, group_of)).union(
        str(name) for name, own in present.items() if graph._silent.issuperset(map(str, own))
    )
    return merged


def _merge_balances(graph: "Graph", merged: "Graph", places: Ints, internal: Floats) -> None:
    """Net exports alone would forget what the members make for each other.

    If A sends B 100 and B buys 10 more outside, the pair must make 100, though it exports nothing.
    The flows inside bound that amount, so two spellings of one node add nothing to it.
    """
    n = len(merged)
    if isinstance(graph._production, np.ndarray):
        merged._production = sums_by(places, graph._production, n)
    left_out = left_out_of(graph).moved(places, n)
    merged._left_out = left_out
    before = balance_of(set_production(graph, None))
    after = balance_of(set_production(merged, None))
    forgotten = sums_by(places, before.production, n) - after.production
    made_inside = left_out.made_inside + np.clip(forgotten, 0, internal)
    merged._left_out = LeftOut(left_out.received, left_out.sent, made_inside)


def merged_supply(graph: "Graph", is_member: Bools) -> float:
    """The supply that `merge_nodes` would give one group, without making the merged graph."""
    balance = balance_of(graph)
    internal = _core.multiply(csr_of(graph), is_member)[is_member].sum()
    received = balance.received[is_member].sum() - internal
    production = balance.production[is_member].sum()
    if not isinstance(graph._production, np.ndarray):
        net_exports = max(balance.sent[is_member].sum() - internal - received, 0)
        made_inside = left_out_of(graph).made_inside[is_member].sum()
        production = min(production, net_exports + made_inside + internal)
    return float(production + received)


def _merge_attributes(merged: "Graph", groups: Mapping[Node, list[Node]], internal: Floats) -> None:
    """Numbers are added. Anything else is kept if the members agree on it."""
    members = {member for own in groups.values() for member in own}
    attributes = {}
    summed = []
    for name, old in attributes_of(merged).items():
        new = {node: value for node, value in old.items() if node not in members}
        for group, own in groups.items():
            cells = [old.get(member) for member in own]
            if all(map(_is_number, cells)):
                new[group] = sum(cells)
                summed.append(name)
            elif cells[0] is not None and all(cell == cells[0] for cell in cells):
                new[group] = cells[0]
        attributes[name] = new
    if summed:
        names = list(dict.fromkeys(summed))
        merged._notes += (
            f"Added up {counted(len(names), 'attribute')} over each group: {listed(names, 6)}. "
            "A group lacks an attribute that one of its members lacks.",
        )
    earlier = attributes.get("internal", {})
    attributes["internal"] = {
        node: amount + (earlier[node] if _is_number(earlier.get(node)) else 0)
        for node, amount in zip(merged.nodes, internal.tolist(), strict=True)
    }
    merged._attributes = attributes


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Real) and not isinstance(cell, bool) and not math.isnan(cell)


def inherit(graph: "Graph", parent: "Graph", *, is_reversed: bool) -> None:
    """Give a graph that was built from another what that one knew beyond its edges."""
    if is_reversed or graph.directed != parent.directed:
        warn_of_lost_production(parent, "reversed" if is_reversed else "new")
        return
    if parent._left_out is None and parent._production is None and parent._seconds is None:
        return
    index = labels_of(graph).index
    places = np.array([index.get(node, -1) for node in parent.nodes], np.int64)
    stays = places >= 0
    graph._left_out = left_out_of(graph) + left_out_of(parent).moved(places, len(graph))
    graph._production = parent._production
    if isinstance(parent._production, np.ndarray):
        graph._production = sums_by(places[stays], parent._production[stays], len(graph))
    if parent._seconds is not None:
        old = parent._seconds
        rows = places[tails(old)]
        heads = places[old.heads]
        both = (rows >= 0) & (heads >= 0)
        ends = rows[both], heads[both]
        moved = _core.from_edges(len(graph), *ends, old.weights[both], _core.Combine.sum)
        graph._seconds = csr_of(graph).with_weights(weights_at(moved, csr_of(graph)))


def merge_and_supply(
    graph: "Graph", groups: Mapping[Node, Sequence[Node]] | None, production: Any
) -> "Graph":
    """For the arguments `merge` and `production`. The latter may name members or their groups."""
    if groups is not None:
        is_by_member = hasattr(production, "items") and not set(groups) <= set(production.keys())
        if is_by_member:
            return merge_nodes(set_production(graph, production), groups)
        graph = merge_nodes(graph, groups)
    return graph if production is None else set_production(graph, production)
