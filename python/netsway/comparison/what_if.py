"""How the scores change when the network does."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.comparison.agreement import warn_if_disjoint
from netsway.errors import InputError
from netsway.graph import Graph, GraphLike, Labels, Node, as_graph, csr_of, labels_of
from netsway.graph.chances import edge_position
from netsway.graph.changing import fix_production, keep_nodes, reweigh
from netsway.results import Scores, Table
from netsway.results.scores import add_params, scores_among, stderr_of, values_of
from netsway.running import BoundMeasure, Case, Place, bind, score_cases
from netsway.running.many import seeded


def before_and_after(
    before: GraphLike,
    after: GraphLike,
    measure: str | Callable[..., Any] = "lric",
    **arguments: Any,
) -> Table:
    """One measure on two states of a network, with each node's change.

    What the measure works out from a graph, such as `node_weight="auto"` or a rate of `"1.5x"`, is
    worked out once, on `before`.

    Args:
        before, after: The two graphs. Nodes match by label.
        measure: A name or a function.
        arguments: Those of the measure.

    Returns:
        The columns `before`, `after` and `change`. A node that one graph lacks is blank there.

    Examples:
        >>> before_and_after([("a", "b")], [("a", "b"), ("a", "c")], "degree")["change"]["a"]
        1.0
    """
    return compare_states(as_graph(before), as_graph(after), bind(measure, arguments))


def compare_states(before: Graph, after: Graph, measure: BoundMeasure) -> Table:
    measure = measure.calibrated(before).with_one_discount([before, after]).by_label(before)
    known = Labels(dict.fromkeys((*before.nodes, *after.nodes)))
    measures = seeded(measure, 2)
    cases = [
        Case(Place("the original"), before, measures[0].narrowed(before, known), 0),
        Case(Place("the changed network"), after, measures[1].narrowed(after, known), 1),
    ]
    old, new = score_cases(cases, measure.how, max(before.edge_count, after.edge_count))
    warn_if_disjoint(old, new)
    both = [node for node in old if node in labels_of(new).index]
    first, last = (scores_among(x, both) for x in (old, new))
    errors = None
    first_errors = stderr_of(first)
    last_errors = stderr_of(last)
    if first_errors is not None and last_errors is not None:
        errors = np.hypot(first_errors, last_errors)
    change = Scores(
        labels_of(first), values_of(last) - values_of(first), {"measure": "change"}, errors
    )
    return Table({"before": old, "after": new, "change": change}, old.params, lead=1)


def what_if(
    graph: GraphLike,
    measure: str | Callable[..., Any] = "lric",
    *,
    without: Iterable[Node] = (),
    without_edges: Iterable[tuple[Node, Node]] = (),
    scale: Mapping[tuple[Node, Node], float] | None = None,
    **arguments: Any,
) -> Table:
    """How the scores change if some nodes or edges are taken out, or some edges are scaled.

    Scores are computed afresh, so a quota is a share of what a node still has; to keep its needs
    as they were, give a `threshold`. Production stays as it was, and so does what the measure
    works out from the graph, as in `before_and_after`. For the amounts that are lost, see
    `shortfall`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        measure: A name or a function.
        without: Nodes to take out, with their edges.
        without_edges: Pairs `(u, v)` to take out.
        scale: A factor for the weight of each of some edges, as in `{("A", "B"): 0.5}`.
        arguments: Those of the measure.

    Returns:
        The table of `before_and_after`.

    Examples:
        >>> what_if([("a", "c", 3), ("b", "c", 1)], size=1, without=["a"])["after"]["b"]
        0.5
    """
    graph = as_graph(graph)
    if scale is not None and not hasattr(scale, "items"):
        raise InputError("scale must map edges to factors, as in {('A', 'B'): 0.5}.")
    gone = labels_of(graph).positions(() if without is None else without, "without")
    cut = list(without_edges)
    if not (len(gone) or cut or scale):
        raise InputError("Say what changes: without, without_edges or scale.")
    factors = [("scale", edge, factor) for edge, factor in (scale or {}).items()]
    factors += [("without_edges", edge, 0) for edge in cut]
    staying = np.setdiff1d(np.arange(len(graph)), gone)
    changed = keep_nodes(_scaled(fix_production(graph), factors), staying, as_supply=False)
    table = compare_states(graph, changed, bind(measure, arguments))
    scaled = [[*edge, factor] for edge, factor in (scale or {}).items()]
    removed = labels_of(graph).take(gone).all
    add_params(table, {"without": removed, "without_edges": cut, "scale": scaled})
    return table


def _scaled(graph: Graph, factors: list[tuple[str, Any, Any]]) -> Graph:
    csr = csr_of(graph)
    weights = csr.weights.copy()
    for name, edge, factor in factors:
        e = edge_position(graph, edge, name)
        weights[e] = csr.weights[e] * checks.number(f"{name} of {edge!r}", factor, 0)
        if not graph.directed:
            weights[edge_position(graph, edge[::-1], name)] = weights[e]
    if not np.isfinite(weights).all():
        raise InputError("scale takes a weight beyond the range of floats; use a smaller factor.")
    return reweigh(graph, weights)
