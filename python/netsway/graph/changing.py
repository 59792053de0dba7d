"""New graphs from old: turned, with production, or cut down. Each keeps what still holds."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints, sums_by, tails
from netsway.base.doubts import warn
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.graph.access import (
    attributes_of,
    csr_of,
    given_production,
    has_left_out,
    has_production,
    is_non_reporter,
    is_weighted,
    left_out_of,
    merging_of,
    second_reports_of,
)
from netsway.graph.labels import Labels, Node, labels_of
from netsway.graph.parts import AnyGraph, G, parts_of, replace_parts
from netsway.graph.per_node import per_node
from netsway.graph.supply import IMPLIED, balance_of
from netsway.reading.build.beyond import LeftOut, weights_at
from netsway.reading.build.merging import Merging, undirected_csr
from netsway.reading.log import Log

_GONE = -1  # the new position of a node that is left out


def add_notes(graph: G, *notes: str) -> G:
    return replace_parts(graph, notes=parts_of(graph).notes + notes)


def replace_edges(graph: G, csr: _core.Csr, *, directed: bool) -> G:
    """The same nodes with edges that mean something else, so what was known of the flows goes."""
    return replace_parts(
        graph,
        csr=csr,
        directed=directed,
        notes=(),
        production=None,
        is_hypothetical=False,
        left_out=None,
        second_reports=None,
    )


def reverse_edges(graph: G) -> G:
    warn_of_lost_production(graph, "reversed")
    old = parts_of(graph)
    turned = replace_edges(graph, old.csr.reversed(), directed=True)
    if old.left_out is not None:
        turned = replace_parts(turned, left_out=old.left_out.reversed())
    if old.second_reports is not None:
        turned = replace_parts(turned, second_reports=old.second_reports.reversed())
    return turned


def drop_directions(graph: G, opposite: str) -> G:
    """Make the graph undirected. u -> v and v -> u combine by the rule `opposite`."""
    warn_of_lost_production(graph, "undirected")
    log = Log()
    undirected = replace_edges(graph, undirected_csr(csr_of(graph), opposite, log), directed=False)
    if opposite == "sum":
        before = merging_of(graph)
        added = before.added + graph.edge_count - undirected.edge_count
        undirected = replace_parts(undirected, merging=Merging(added, before.zeros))
    log.warn()
    return undirected


def rename_nodes(graph: G, labels: Sequence[Node]) -> G:
    """Give the nodes new labels, which are listed in node order."""
    new_label = dict(zip(graph.nodes, labels, strict=True))
    non_reporters = [new for old, new in new_label.items() if is_non_reporter(graph, old)]
    attributes = {}
    for name, values in attributes_of(graph).items():
        attributes[name] = {new_label[node]: x for node, x in values.items() if node in new_label}
    return replace_parts(
        graph,
        labels=Labels(labels, labels_of(graph).provenance),
        non_reporters=frozenset(map(str, non_reporters)),
        attributes=attributes,
    )


def set_production(graph: G, production: Any) -> G:
    if production is None:
        return replace_parts(graph, production=None)
    if isinstance(production, str) and production == IMPLIED:
        if not graph.directed:
            raise InputError(
                f"{arg('production', IMPLIED)} needs flows with a direction. Read the graph as "
                "directed, or give each node's production."
            )
        graph = replace_parts(graph, production=IMPLIED)
        return add_notes(graph, "Production is implied: what a node sends beyond what it receives.")
    remedy = f"Correct it (0 is none), or let the flows tell with {arg('production', IMPLIED)}."
    figures = per_node(graph, "production", production, remedy=remedy)
    return replace_parts(graph, production=figures)


def fix_production(graph: G) -> G:
    """Turn implied production into figures, so that changes to the flows leave it alone."""
    if not has_production(graph):
        return graph
    return replace_parts(graph, production=balance_of(graph).production, is_hypothetical=True)


def warn_of_lost_production(graph: AnyGraph, change: str) -> None:
    if has_production(graph):
        warn(
            f"The {change} graph has no production, since its edges are no longer the flows of "
            "the goods. If it should have one, give it with with_production."
        )


def reweigh(graph: G, weights: Floats) -> G:
    """The same nodes and goods with other flows. An edge of weight 0 goes, as if it never was."""
    csr = csr_of(graph).with_weights(weights)
    if not weights.all():
        csr = csr.without_zeros()
    return replace_parts(graph, csr=csr, second_reports=None, is_hypothetical=True)


def keep_nodes(graph: G, positions: Ints, *, as_supply: bool = True) -> G:
    """The graph among some nodes. With `as_supply`, flows with the others are remembered."""
    labels = labels_of(graph).take(positions)
    attributes = {}
    for name, values in attributes_of(graph).items():
        attributes[name] = {node: values[node] for node in labels.all if node in values}

    places = np.full(len(graph), _GONE)
    places[positions] = np.arange(len(positions))
    left_out = left_out_of(graph)
    if as_supply:
        left_out += _flows_with(graph, places == _GONE)

    changes = {
        "csr": _core.subgraph(csr_of(graph), positions),
        "labels": labels,
        "attributes": attributes,
        "left_out": left_out.moved(places, len(positions)),
    }
    production = given_production(graph)
    if production is not None:
        changes["production"] = production[positions]
    second_reports = second_reports_of(graph)
    if second_reports is not None:
        changes["second_reports"] = _core.subgraph(second_reports, positions)
    return replace_parts(graph, **changes)


def _flows_with(graph: AnyGraph, is_gone: Bools) -> LeftOut:
    """What each node trades with those that go. A total such as "World" is no real partner."""
    from netsway.reading.select.countries import is_sum_of_nodes

    csr = csr_of(graph)
    is_partner: Any = is_gone.copy()
    if is_weighted(graph):
        gone = np.flatnonzero(is_gone)
        is_partner[gone] = [not is_sum_of_nodes(graph.nodes[v]) for v in gone.tolist()]
    received = _core.multiply(csr.reversed(), is_partner)
    sent = _core.multiply(csr, is_partner)
    return LeftOut(received, sent, np.zeros(csr.n))


def inherit(graph: G, parent: AnyGraph, *, is_reversed: bool) -> G:
    """Give a graph that was built from another what that one knew beyond its edges."""
    if is_reversed:
        warn_of_lost_production(parent, "reversed")
        return graph
    if graph.directed != parent.directed:
        warn_of_lost_production(parent, "new")
        return graph
    second_reports = second_reports_of(parent)
    if not has_left_out(parent) and not has_production(parent) and second_reports is None:
        return graph

    index = labels_of(graph).index
    places = np.array([index.get(node, _GONE) for node in parent.nodes], np.int64)
    changes: dict[str, Any] = {
        "left_out": left_out_of(graph) + left_out_of(parent).moved(places, len(graph)),
        "production": parts_of(parent).production,
    }
    production = given_production(parent)
    if production is not None:
        stays = places != _GONE
        changes["production"] = sums_by(places[stays], production[stays], len(graph))
    if second_reports is not None:
        changes["second_reports"] = _move_onto(csr_of(graph), second_reports, places)
    return replace_parts(graph, **changes)


def _move_onto(edges: _core.Csr, figures: _core.Csr, places: Ints) -> _core.Csr:
    """`edges` with the weights of `figures`, whose node v now stands at `places[v]`."""
    rows = places[tails(figures)]
    heads = places[figures.heads]
    stays = (rows != _GONE) & (heads != _GONE)
    weights = figures.weights[stays]
    moved = _core.from_edges(edges.n, rows[stays], heads[stays], weights, _core.Combine.sum)
    return edges.with_weights(weights_at(moved, edges))
