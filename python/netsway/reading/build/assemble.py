"""Merging a list of edges into a graph's arrays.

Two things are called directed here. `edges.directed` is what the input says of itself, or None.
`options.directed` is what the caller wants, which wins.
"""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, Ints, as_scipy
from netsway.base.messages import arg, counted
from netsway.errors import InputError
from netsway.reading.build.accounting import book_kept_rows, book_void_rows, count_zeros
from netsway.reading.build.beyond import LeftOut, merge_second_reports
from netsway.reading.build.merging import Merging, merge_parallel_edges, undirected_csr
from netsway.reading.edges import NO_NODE, Edges, finite_sum
from netsway.reading.ledger import Reason
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.records import Attributes

_PROBES = 2000  # about so many edges are looked up in reverse, to see if any has an opposite
_PERCENTAGE = re.compile(r"\s*([0-9]*\.?[0-9]+)\s*%\s*")


@dataclass
class Built:
    """Everything that a `Graph` is made of."""

    labels: Any
    csr: _core.Csr  # an undirected edge stands both ways
    directed: bool
    attributes: Attributes
    merging: Merging
    log: Log
    left_out: LeftOut | None = None
    seconds: _core.Csr | None = None  # the other side's figure for each edge, or 0


def build(edges: Edges, options: Options) -> Built:
    """Make one graph's arrays, and complete its ledger."""
    rows = book_void_rows(edges, options)  # each row of the input once, as the ledger counts them
    edges = _resolve_mutual(rows)
    built = _merge(edges, options)
    for aside in edges.aside:
        _add_left_out(built, _flows_with_absent_nodes(aside, built, options))

    is_plain_sum = edges.directed is not False and options.parallel == "sum"
    has_mutual_rows = rows.mutual is not None  # those may stand twice in the graph, but count once
    if built.directed and (is_plain_sum or has_mutual_rows):
        book_kept_rows(rows)
    else:
        book_kept_rows(rows, _weight_of(built.csr, edges, built.directed))

    if options.min_weight is not None:
        _leave_out_light_edges(built, rows, options)
    if edges.seconds is not None and built.directed and options.parallel == "sum":
        tails, heads = _ends(edges, options)
        weights = _core_weights(edges)
        built.seconds = merge_second_reports(built.csr, tails, heads, weights, edges.seconds)
    return built


def _ends(edges: Edges, options: Options) -> tuple[Ints, Ints]:
    """Return the tails and the heads, swapped if the caller wants the edges reversed."""
    if options.reverse:
        return edges.heads, edges.tails
    return edges.tails, edges.heads


def _core_weights(edges: Edges) -> Floats:
    """Return the weights as the core takes them, for which an empty array means all ones."""
    if edges.weights is None:
        return np.zeros(0)
    return edges.weights


def _resolve_mutual(edges: Edges) -> Edges:
    """Give one `directed` to rows that each say whether they are, as in Gephi's column `Type`.

    In a mix the graph is directed, and each undirected row is added again at the end, reversed.
    """
    mutual = edges.mutual
    if mutual is None or not len(mutual):
        return edges
    if mutual.all():
        return replace(edges, directed=False)
    if not mutual.any():
        return replace(edges, directed=True)
    row_count = len(mutual)
    extra = np.flatnonzero(mutual & (edges.tails != edges.heads))
    both = edges.take(np.concatenate((np.arange(row_count), extra)))
    both.tails[row_count:] = edges.heads[extra]
    both.heads[row_count:] = edges.tails[extra]
    edges.log.note(f"{counted(len(extra), 'undirected edge')} among directed ones count both ways.")
    return replace(both, directed=True)


def _merge(edges: Edges, options: Options) -> Built:
    """Merge the rows that repeat a pair, and then, for an undirected graph, opposite edges."""
    directed = edges.directed is not False
    if options.directed is not None:
        directed = bool(options.directed)

    csr = _merge_repeats(edges, options)
    zero_count = count_zeros(edges)
    repeat_count = _count_edge_rows(edges, zero_count) - csr.m
    if repeat_count:
        edges.log.note(f"Merged {counted(repeat_count, 'repeated edge')} by {options.parallel}.")
    added_count = repeat_count if options.parallel == "sum" else 0

    if edges.directed is False:
        csr = undirected_csr(csr, "max", Log())  # each pair has one weight by now
    elif not directed:
        one_way_count = csr.m
        csr = undirected_csr(csr, options.opposite, edges.log)
        if options.opposite == "sum":
            added_count += one_way_count - csr.m // 2
    else:
        _note_direction(edges, csr, options)
    merging = Merging(added_count, zero_count)
    return Built(edges.labels, csr, directed, edges.attributes, merging, edges.log)


def _merge_repeats(edges: Edges, options: Options) -> _core.Csr:
    """Merge parallel edges. In undirected input, a-b and b-a are parallel too.

    But a list that has every edge both ways with one weight, as a symmetric matrix does, only
    states each edge twice. Rows that are to be counted, such as contacts, always add up.
    """
    n = len(edges.labels)
    tails, heads = _ends(edges, options)
    weights = _core_weights(edges)
    csr = merge_parallel_edges(n, tails, heads, weights, options.parallel)
    may_have_both_ways = edges.directed is False and (tails > heads).any() and (tails < heads).any()
    if not may_have_both_ways:
        return csr
    if not edges.layout.pool and _is_symmetric(csr):
        edges.log.note("Every edge is listed both ways with the same weight, and counts once.")
        return csr
    lower = np.minimum(tails, heads)
    higher = np.maximum(tails, heads)
    return merge_parallel_edges(n, lower, higher, weights, options.parallel)


def _count_edge_rows(edges: Edges, zero_count: int) -> int:
    """Count the rows of the input that go into some edge: all but loops and those of weight 0."""
    is_loop = edges.tails == edges.heads
    weights = _core_weights(edges)
    if zero_count:
        loop_count = np.count_nonzero(is_loop & (weights > 0))
    else:
        loop_count = np.count_nonzero(is_loop)
    count = len(is_loop) - zero_count - int(loop_count)
    if edges.counts is not None:
        added_by_scanner = (edges.counts - 1)[~is_loop & (weights > 0)]
        count += int(added_by_scanner.sum())
    return count


def _is_symmetric(csr: _core.Csr) -> bool:
    turned = csr.reversed()
    return (
        np.array_equal(csr.offsets, turned.offsets)
        and np.array_equal(csr.heads, turned.heads)
        and np.array_equal(csr.weights, turned.weights)
    )


def _note_direction(edges: Edges, csr: _core.Csr, options: Options) -> None:
    """Say which way the edges run, and point out a file that may list friendships once each."""
    if edges.ends and csr.m:
        source, target = edges.ends
        if options.reverse:
            source, target = target, source
        edges.log.note(
            f"Direction: {source} influences {target} ({arg('reverse', True)} turns it)."
        )
    is_assumed = options.directed is None and edges.directed is None
    if edges.from_file and is_assumed and csr.m > 1 and not _has_opposite_edges(csr):
        edges.log.note(
            "No edge has an opposite. If each stands for both directions, use "
            f"{arg('directed', False)}."
        )


def _has_opposite_edges(csr: _core.Csr) -> bool:
    """Tell whether any edge a -> b of an evenly spread sample has an edge b -> a."""
    sample = np.arange(0, csr.m, max(1, csr.m // _PROBES))
    tails = np.searchsorted(csr.offsets, sample, "right") - 1
    heads = csr.heads[sample]
    return any(map(csr.weight, heads.tolist(), tails.tolist()))


def _weight_of(csr: _core.Csr, edges: Edges, directed: bool) -> float:
    """Return the total weight, in which an edge that stands both ways counts once."""
    weight = finite_sum(csr.weights)
    if not directed or edges.directed is False:
        return weight / 2
    return weight


def _add_left_out(built: Built, flows: LeftOut) -> None:
    if built.left_out is None:
        built.left_out = flows
    else:
        built.left_out = built.left_out + flows


def _flows_with_absent_nodes(aside: Edges, built: Built, options: Options) -> LeftOut:
    """Return what each of the graph's nodes exchanged with nodes that were left out."""
    weights = aside.weights_or_ones()
    weights = np.where(np.isfinite(weights) & (weights > 0), weights, 0)  # these were never checked
    rule = "sum" if options.parallel == "any" else options.parallel
    csr = merge_parallel_edges(len(aside.labels), aside.tails, aside.heads, weights, rule)
    if not built.directed:
        csr = undirected_csr(csr, options.opposite, Log())
    index = {label: position for position, label in enumerate(built.labels)}
    places = np.array([index.get(label, NO_NODE) for label in aside.labels], np.int64)
    flows = LeftOut.of_edges(csr).moved(places, len(index))
    if options.reverse:
        return flows.reversed()
    return flows


def _leave_out_light_edges(built: Built, rows: Edges, options: Options) -> None:
    """Apply `min_weight` to the merged edges. The nodes stay, even if they lose all their edges."""
    csr = built.csr
    least = _least_weight(options.min_weight, csr)
    is_kept = csr.weights >= least
    light = csr.with_weights(csr.weights * ~is_kept)
    edge_count = int((~is_kept).sum())
    if not built.directed:
        edge_count //= 2

    row_count, _ = rows.rows_and_weight(_rows_behind(light, rows, options))
    weight = _weight_of(light, rows, built.directed)
    built.log.remove(Reason.KEPT, -row_count, -weight)  # they were booked as kept
    text = f"Left out {counted(edge_count, 'edge')} lighter than {least:g}."
    built.log.remove(Reason.LIGHT, row_count, weight, text)
    _add_left_out(built, LeftOut.of_edges(light))
    built.csr = csr.with_weights(csr.weights * is_kept).without_zeros()


def _least_weight(min_weight: Any, csr: _core.Csr) -> float:
    """Return `min_weight` as a number. A text such as "15%" is a share of the heaviest edge."""
    if isinstance(min_weight, str):
        percentage = _PERCENTAGE.fullmatch(min_weight)
        if not percentage:
            raise InputError(
                "min_weight must be a number, or a share of the heaviest such as '15%', not "
                f"{min_weight!r}."
            )
        min_weight = float(percentage[1]) * csr.weights.max(initial=0) / 100
    return checks.number("min_weight", min_weight, 0)


def _rows_behind(csr: _core.Csr, rows: Edges, options: Options) -> Bools:
    """Tell for each row whether it went into an edge that has a weight above 0 in `csr`."""
    if not len(rows.tails):
        return np.zeros(0, bool)
    tails, heads = _ends(rows, options)
    is_behind: Bools = as_scipy(csr)[tails, heads] > 0
    if rows.weights is not None:
        is_behind &= rows.weights > 0
    return is_behind
