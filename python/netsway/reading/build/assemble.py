"""Checking the weights, and merging the edges into rows."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Ints, as_scipy
from netsway.base.messages import arg, counted
from netsway.errors import InputError, Question
from netsway.reading import ledger
from netsway.reading.build.beyond import LeftOut, merge_second_reports
from netsway.reading.build.merging import Merging, merged_rows, undirected_csr
from netsway.reading.edges import Edges, finite_sum
from netsway.reading.ledger import Reason
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.records import Attributes

_PROBES = 2000  # edges that are looked up in reverse


@dataclass
class Built:
    labels: Any
    csr: _core.Csr  # an undirected edge stands both ways
    directed: bool
    attributes: Attributes
    merging: Merging
    log: Log
    left_out: LeftOut | None = None
    seconds: _core.Csr | None = None  # the other side's figure for each edge, or 0


def account_for_weights(edges: Edges, options: Options) -> Edges:
    """Books the rows that can be no edge. Loops and zeros stay, for merging skips them anyway."""
    edges = _checked(replace(edges, dimensions=[]) if edges.dimensions else edges, options.negative)
    is_loop = edges.tails == edges.heads
    zeros = 0 if edges.weights is None else len(is_loop) - int(np.count_nonzero(edges.weights))
    if zeros:
        is_zero = np.asarray(edges.weights == 0)
        is_loop &= ~is_zero
        text = f"Left out {counted(zeros, 'edge')} of weight 0."
        edges.log.remove(Reason.ZERO, *edges.amount(is_zero), text)
    if is_loop.any():
        count, weight = edges.amount(is_loop)
        example = edges.name(int(is_loop.argmax()))
        text = f"Left out {counted(count, 'self-loop')}, such as {example}."
        edges.log.remove(Reason.LOOP, count, weight, text)
    return edges


def book_the_rest(edges: Edges, kept: float | None = None) -> None:
    """The rows that are left are the graph. `kept` is its weight, if that is not their sum."""
    rows, weight = edges.amount()
    is_void = edges.tails == edges.heads
    if edges.weights is not None:
        is_void |= edges.weights == 0
    if is_void.any():
        rows, weight = edges.amount(~is_void)
    log = edges.log
    log.remove(Reason.KEPT, rows, weight if kept is None else kept)
    log.remove(Reason.COMBINED, 0, 0 if kept is None else weight - kept)
    rows, weight = ledger.unbooked(log.ledger)
    if rows or weight:
        text = f"{counted(rows, 'row')} cannot be accounted for. Please report this as a fault."
        log.remove(Reason.UNEXPLAINED, rows, weight, text)


def build(edges: Edges, options: Options) -> Built:
    checked = account_for_weights(edges, options)
    edges = _with_one_direction(checked)
    log = edges.log
    n = len(edges.labels)
    directed = edges.directed is not False if options.directed is None else bool(options.directed)
    tails, heads = (edges.heads, edges.tails) if options.reverse else (edges.tails, edges.heads)
    weights = np.zeros(0) if edges.weights is None else edges.weights
    zeros = len(weights) - int(np.count_nonzero(weights))
    is_loop = tails == heads
    loops = int(np.count_nonzero(is_loop & (weights > 0) if zeros else is_loop))
    csr = merged_rows(n, tails, heads, weights, options.parallel)
    merged = len(tails) - zeros - loops - csr.m
    if edges.directed is False and (tails > heads).any() and (tails < heads).any():
        if not edges.layout.pool and _is_symmetric(csr):  # contacts add up, however listed
            log.note("Every edge is listed both ways with the same weight, and counts once.")
        else:  # a-b and b-a are parallel edges
            csr = merged_rows(
                n, np.minimum(tails, heads), np.maximum(tails, heads), weights, options.parallel
            )
            merged = len(tails) - zeros - loops - csr.m
    if edges.counts is not None:
        merged += int((edges.counts - 1)[~is_loop & (weights > 0)].sum())
    if merged:
        log.note(f"Merged {counted(merged, 'repeated edge')} by {options.parallel}.")
    added = merged if options.parallel == "sum" else 0
    if edges.directed is False:
        csr = undirected_csr(csr, "max", Log())
    elif not directed:
        one_way = csr.m
        csr = undirected_csr(csr, options.opposite, log)
        added += one_way - csr.m // 2 if options.opposite == "sum" else 0
    else:
        _note_direction(edges, csr, options)
    built = Built(edges.labels, csr, directed, edges.attributes, Merging(added, zeros), log)
    for aside in edges.aside:
        _set_aside(built, _flows_aside(aside, built, options))
    is_plain_sum = directed and edges.directed is not False and options.parallel == "sum"
    if checked.mutual is not None and directed:  # undirected rows stand twice, but count once
        is_plain_sum = True
    book_the_rest(checked, None if is_plain_sum else _weight_of(csr, edges, directed))
    if options.min_weight is not None:
        _leave_out_light(built, options.min_weight, checked, (tails, heads))
    if edges.seconds is not None and directed and options.parallel == "sum":
        built.seconds = merge_second_reports(built.csr, tails, heads, weights, edges.seconds)
    return built


def _weight_of(csr: _core.Csr, edges: Edges, directed: bool) -> float:
    stands_twice = not directed or edges.directed is False
    return finite_sum(csr.weights) / (2 if stands_twice else 1)


def _set_aside(built: Built, flows: LeftOut) -> None:
    built.left_out = flows if built.left_out is None else built.left_out + flows


def _flows_aside(aside: Edges, built: Built, options: Options) -> LeftOut:
    """What the graph's nodes exchanged with some that were left out."""
    weights = np.ones(len(aside.tails)) if aside.weights is None else aside.weights
    weights = np.where(np.isfinite(weights) & (weights > 0), weights, 0)
    rule = "sum" if options.parallel == "any" else options.parallel
    csr = merged_rows(len(aside.labels), aside.tails, aside.heads, weights, rule)
    if not built.directed:
        csr = undirected_csr(csr, options.opposite, Log())
    index = {label: i for i, label in enumerate(built.labels)}
    places = np.array([index.get(label, -1) for label in aside.labels], np.int64)
    flows = LeftOut.of_edges(csr).moved(places, len(index))
    return flows.reversed() if options.reverse else flows


def _checked(edges: Edges, negative: str) -> Edges:
    weights = edges.weights
    if weights is None or not len(weights):
        return edges
    if not (weights.min() >= 0 and weights.max() < np.inf):
        ignoring = f"or ignore weights with {arg('weight', None)}."
        _refuse(edges, ~np.isfinite(weights), f"Correct it (0 is no edge), {ignoring}")
        if negative == "error":
            remedy = (
                f"A weight is a strength: leave negative ones out with {arg('negative', 'drop')}"
            )
            _refuse(edges, weights < 0, f"{remedy}, {ignoring}", negative="drop")
        text = f"Left out {counted(int((weights < 0).sum()), 'edge')} of negative weight."
        edges = edges.remove(weights < 0, Reason.NEGATIVE, text).without_unmentioned()
    with np.errstate(over="ignore"):
        if not 2 * np.sum(edges.weights) < np.inf:  # type: ignore[arg-type]
            raise InputError("The weights add up to more than a float holds; use a larger unit.")
    return edges


def _refuse(edges: Edges, bad: Any, remedy: str, **answer: Any) -> None:
    if bad.any() and edges.weights is not None:
        first, count = int(bad.argmax()), int(bad.sum())
        others = f" ({count:,} edges are like it)" if count > 1 else ""
        raise Question(
            f"The edge {edges.name(first)} has the weight {edges.weights[first]:g}{others}. "
            f"{remedy}",
            **answer,
        )


def _with_one_direction(edges: Edges) -> Edges:
    """Where each edge says whether it is undirected. In a mix, those count both ways."""
    mutual = edges.mutual
    if mutual is None or not len(mutual):
        return edges
    if mutual.all() or not mutual.any():
        return replace(edges, directed=not mutual.all())
    extra = np.flatnonzero(mutual & (edges.tails != edges.heads))
    both = edges.take(np.concatenate((np.arange(len(mutual)), extra)))
    both.tails[len(mutual) :], both.heads[len(mutual) :] = edges.heads[extra], edges.tails[extra]
    edges.log.note(f"{counted(len(extra), 'undirected edge')} among directed ones count both ways.")
    return replace(both, directed=True)


def _is_symmetric(csr: _core.Csr) -> bool:
    turned = csr.reversed()
    return all(
        np.array_equal(getattr(csr, x), getattr(turned, x)) for x in ("offsets", "heads", "weights")
    )


def _note_direction(edges: Edges, csr: _core.Csr, options: Options) -> None:
    if edges.ends and csr.m:
        source, target = edges.ends[::-1] if options.reverse else edges.ends
        edges.log.note(
            f"Direction: {source} influences {target} ({arg('reverse', True)} turns it)."
        )
    if edges.from_file and options.directed is None and edges.directed is None and csr.m > 1:
        sample = np.arange(0, csr.m, max(1, csr.m // _PROBES))
        tails = np.searchsorted(csr.offsets, sample, "right") - 1
        if not any(map(csr.weight, csr.heads[sample].tolist(), tails.tolist())):
            edges.log.note(
                "No edge has an opposite. If each stands for both directions, use "
                f"{arg('directed', False)}."
            )


def _leave_out_light(built: Built, least: Any, edges: Edges, ends: tuple[Ints, Ints]) -> None:
    """The nodes stay, even if they lose all their edges."""
    csr = built.csr
    if isinstance(least, str):
        if not (percent := re.fullmatch(r"\s*([0-9]*\.?[0-9]+)\s*%\s*", least)):
            raise InputError(
                "min_weight must be a number, or a share of the heaviest such as '15%', not "
                f"{least!r}."
            )
        least = float(percent[1]) * csr.weights.max(initial=0) / 100
    least = checks.number("min_weight", least, 0)
    keep = csr.weights >= least
    count = int((~keep).sum()) // (1 if built.directed else 2)
    light = csr.with_weights(csr.weights * ~keep)
    is_light = np.zeros(len(edges.tails), bool)
    if len(is_light):
        found = as_scipy(light)[ends[0][: len(is_light)], ends[1][: len(is_light)]]
        is_light = (found > 0) & (True if edges.weights is None else edges.weights > 0)
    rows = edges.amount(is_light)[0]
    weight = _weight_of(light, edges, built.directed)
    built.log.remove(Reason.KEPT, -rows, -weight)
    text = f"Left out {counted(count, 'edge')} lighter than {least:g}."
    built.log.remove(Reason.LIGHT, rows, weight, text)
    _set_aside(built, LeftOut.of_edges(light))
    built.csr = csr.with_weights(csr.weights * keep).without_zeros()
