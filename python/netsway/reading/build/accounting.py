"""Checking the weights, and booking in the ledger the rows that reach the build stage."""

from dataclasses import replace
from typing import Any

import numpy as np

from netsway.base.arrays import Bools
from netsway.base.messages import arg, counted
from netsway.errors import InputError, Question
from netsway.reading import ledger
from netsway.reading.edges import Edges
from netsway.reading.ledger import Reason
from netsway.reading.options import Options


def book_void_rows(edges: Edges, options: Options) -> Edges:
    """Check the weights, and book the rows that make no edge: negative ones, zeros and loops.

    Only the negative rows are taken out. Merging skips the others anyway, which saves a copy.
    """
    if edges.dimensions:
        edges = replace(edges, dimensions=[])
    edges = _check_weights(edges, options.negative)
    is_loop = edges.tails == edges.heads
    zero_count = count_zeros(edges)
    if zero_count:
        is_zero = np.asarray(edges.weights == 0)
        is_loop &= ~is_zero  # a loop of weight 0 is booked only once
        text = f"Left out {counted(zero_count, 'edge')} of weight 0."
        edges.log.remove(Reason.ZERO, *edges.rows_and_weight(is_zero), text)
    if is_loop.any():
        count, weight = edges.rows_and_weight(is_loop)
        example = edges.describe(int(is_loop.argmax()))
        text = f"Left out {counted(count, 'self-loop')}, such as {example}."
        edges.log.remove(Reason.LOOP, count, weight, text)
    return edges


def count_zeros(edges: Edges) -> int:
    if edges.weights is None:
        return 0
    return len(edges.weights) - int(np.count_nonzero(edges.weights))


def book_kept_rows(edges: Edges, graph_weight: float | None = None) -> None:
    """Book the rows that became the graph, and check that the ledger then balances.

    `graph_weight` is for a graph that weighs less than its rows, as with `parallel="max"`.
    """
    is_void = edges.tails == edges.heads
    if edges.weights is not None:
        is_void |= edges.weights == 0
    if is_void.any():
        rows, weight = edges.rows_and_weight(~is_void)
    else:
        rows, weight = edges.rows_and_weight()
    log = edges.log
    if graph_weight is None:
        log.remove(Reason.KEPT, rows, weight)
    else:
        log.remove(Reason.KEPT, rows, graph_weight)
        log.remove(Reason.COMBINED, 0, weight - graph_weight)

    open_rows, open_weight = ledger.unbooked(log.ledger)
    if open_rows or open_weight:
        text = f"{counted(open_rows, 'row')} cannot be accounted for. "
        text += "Please report this as a fault."
        log.remove(Reason.UNEXPLAINED, open_rows, open_weight, text)


def _check_weights(edges: Edges, negative: str) -> Edges:
    """Refuse weights that are not finite, and refuse or leave out those that are negative."""
    weights = edges.weights
    if weights is None or not len(weights):
        return edges
    are_all_valid = weights.min() >= 0 and weights.max() < np.inf  # False if one is NaN
    if not are_all_valid:
        or_ignore = f"or ignore weights with {arg('weight', None)}."
        _refuse_rows(edges, ~np.isfinite(weights), f"Correct it (0 is no edge), {or_ignore}")
        is_negative = weights < 0
        if negative == "error":
            remedy = "A weight is a strength: leave negative ones out with "
            remedy += f"{arg('negative', 'drop')}, {or_ignore}"
            _refuse_rows(edges, is_negative, remedy, negative="drop")
        text = f"Left out {counted(int(is_negative.sum()), 'edge')} of negative weight."
        edges = edges.remove(is_negative, Reason.NEGATIVE, text).without_unmentioned()
    with np.errstate(over="ignore"):
        both_ways = 2 * edges.weights_or_ones().sum()  # as an undirected graph stores them
    if not both_ways < np.inf:
        raise InputError("The weights add up to more than a float holds; use a larger unit.")
    return edges


def _refuse_rows(edges: Edges, is_faulty: Bools, remedy: str, **answer: Any) -> None:
    """Raise an error that shows the first faulty weight, if there is one."""
    if not is_faulty.any() or edges.weights is None:
        return
    first = int(is_faulty.argmax())
    count = int(is_faulty.sum())
    text = f"The edge {edges.describe(first)} has the weight {edges.weights[first]:g}"
    if count > 1:
        text += f" ({count:,} edges are like it)"
    raise Question(f"{text}. {remedy}", **answer)
