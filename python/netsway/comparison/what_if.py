"""How the scores change when the network does."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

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
from netsway.running.many import copies_with_seeds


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
        before: The network as it was: a `Graph`, or anything that it takes.
        after: The network after the change. Nodes match by label.
        measure: The name of a measure, or a function of a graph.
        arguments: The measure's arguments.

    Returns:
        A table with the columns `before`, `after` and `change`. A node that one graph lacks is
        blank in that graph's column and in `change`.

    Examples:
        >>> before_and_after([("a", "b")], [("a", "b"), ("a", "c")], "degree")["change"]["a"]
        1.0
    """
    return _compare_states(as_graph(before), as_graph(after), bind(measure, arguments))


def _compare_states(before: Graph, after: Graph, measure: BoundMeasure) -> Table:
    # The measure must mean the same on both graphs, or its own shift would pass for a change.
    measure = measure.calibrate_on(before)
    measure = measure.with_one_discount([before, after])
    measure = measure.with_mappings(before)
    known = Labels(dict.fromkeys((*before.nodes, *after.nodes)))
    measure_before, measure_after = copies_with_seeds(measure, 2)
    cases = [
        Case(Place("the original"), before, measure_before.narrow_to(before, known), position=0),
        Case(
            Place("the changed network"), after, measure_after.narrow_to(after, known), position=1
        ),
    ]
    old, new = score_cases(cases, measure.how, max(before.edge_count, after.edge_count))
    warn_if_disjoint(old, new)
    columns = {"before": old, "after": new, "change": _difference(old, new)}
    return Table(columns, old.params, lead=list(columns).index("after"))


def _difference(old: Scores, new: Scores) -> Scores:
    """The change in the score of each node that both have."""
    in_new = labels_of(new).index
    common = [node for node in old if node in in_new]
    old = scores_among(old, common)
    new = scores_among(new, common)
    old_errors = stderr_of(old)
    new_errors = stderr_of(new)
    errors = None
    if old_errors is not None and new_errors is not None:
        errors = np.hypot(old_errors, new_errors)  # as for independent samples
    return Scores(labels_of(old), values_of(new) - values_of(old), {"measure": "change"}, errors)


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
        measure: The name of a measure, or a function of a graph.
        without: Nodes to take out, with their edges.
        without_edges: Edges to take out, each as a pair `(source, target)`.
        scale: A factor for the weight of each of some edges, as in `{("A", "B"): 0.5}`.
        arguments: The measure's arguments.

    Returns:
        A table with the columns `before`, `after` and `change`, as from `before_and_after`.

    Examples:
        >>> what_if([("a", "c", 3), ("b", "c", 1)], size=1, without=["a"])["after"]["b"]
        0.5
    """
    graph = as_graph(graph)
    if scale is None:
        scale = {}
    if not hasattr(scale, "items"):
        raise InputError("scale must map edges to factors, as in {('A', 'B'): 0.5}.")
    if without is None:
        without = ()
    removed = labels_of(graph).positions(without, "without")
    cut_edges = list(without_edges)
    if not (len(removed) or cut_edges or scale):
        raise InputError("Say what changes: without, without_edges or scale.")

    scalings = [_Scaling("scale", edge, factor) for edge, factor in scale.items()]
    scalings += [_Scaling("without_edges", edge, 0) for edge in cut_edges]
    scaled = _scale_edges(fix_production(graph), scalings)
    staying = np.setdiff1d(np.arange(len(graph)), removed)
    changed = keep_nodes(scaled, staying, as_supply=False)

    table = _compare_states(graph, changed, bind(measure, arguments))
    params = {
        "without": labels_of(graph).take(removed).all,
        "without_edges": cut_edges,
        "scale": [[*edge, factor] for edge, factor in scale.items()],
    }
    add_params(table, params)
    return table


class _Scaling(NamedTuple):
    """A factor for the weight of one edge, as the user gave it."""

    argument: str  # which asked for it, for error messages
    edge: Any
    factor: Any


def _scale_edges(graph: Graph, scalings: Iterable[_Scaling]) -> Graph:
    """Multiply the weights of some edges. Of two factors for one edge, the later counts."""
    old_weights = csr_of(graph).weights
    weights = old_weights.copy()
    for argument, edge, factor in scalings:
        position = edge_position(graph, edge, argument)
        factor = checks.number(f"{argument} of {edge!r}", factor, 0)
        weights[position] = old_weights[position] * factor
        if not graph.directed:
            reverse = edge_position(graph, edge[::-1], argument)
            weights[reverse] = weights[position]
    if not np.isfinite(weights).all():
        raise InputError("scale takes a weight beyond the range of floats; use a smaller factor.")
    return reweigh(graph, weights)
