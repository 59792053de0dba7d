"""Direct influence: how much a node sways a neighbour without going through others."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, degrees, tails
from netsway.base.doubts import warn
from netsway.base.files import PathLike
from netsway.base.messages import arg, counted
from netsway.costs import lric as costs
from netsway.errors import TooLargeError
from netsway.execution import Executor, Progress, Run, long_call
from netsway.execution.limits import work_limit
from netsway.graph import GraphLike, PerNode, labels_of
from netsway.measures.lric.methods import GRADES
from netsway.measures.lric.rule import Rule
from netsway.results import Influence

DEFAULT_TOLERANCE = 1e-6

_BUDGET_SHARE = 1e-6  # of the work limit, for one edge's search before it is given up
_LEAST_BUDGET = 1e4  # groups
_ALWAYS_EXACT = 20  # in-neighbours, up to which the kernel's search needs no tolerance
_LOG_SMALLEST = 745.0  # no float lies between 0 and exp(-745)
_QUICK_TOLERANCE = 1e-3  # advised when a search is slow
_ADVICE = "a larger tolerance, or a small max_group"


class _Known(NamedTuple):
    """Direct influences that were computed earlier."""

    edge_tolerance: float
    influences: _core.Csr


_known_influences: ContextVar[dict[Any, _Known] | None] = ContextVar(
    "known influences", default=None
)
"""By graph, rule and grades. It is None outside `share_direct_influences`."""


@long_call
def direct_influence(
    graph: GraphLike,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Influence:
    """How much each node sways each of its out-neighbours, without going through others.

    A group of j's in-neighbours is critical if its weight reaches j's threshold, and a member is
    pivotal if the group is not critical without it. The influence of i on j is the weight of their
    edge over the weight of the lightest critical group in which i is pivotal, or 0 if there is no
    such group.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        tolerance: The relative error allowed in influences on nodes with more than 20
            in-neighbours. It does not affect which influences are 0.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> direct_influence([("a", "t", 3), ("b", "t", 3), ("c", "t", 2)])["c", "t"]
        0.4

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    arguments = {**rule.arguments, "tolerance": checks.number("tolerance", tolerance, 0, 1)}
    run = Run("direct_influence", rule.graph, arguments, threads, progress, executor, checkpoint)
    labels = labels_of(rule.graph)
    return Influence(labels, labels, direct_matrix(run, rule, tolerance), run.params)


def direct_matrix(
    run: Run, rule: Rule, tolerance: float, grades: Sequence[float] = GRADES, length: int = 1
) -> _core.Csr:
    """The direct influences, so precise that a product of `length` of them is within `tolerance`.

    Whatever the tolerance, each influence lies on the right side of each limit in `grades`.
    """
    known = _known_influences.get()
    if known is None or run.checkpoint:  # a checkpoint must record every stage of its call
        return _search_direct(run, rule, tolerance, grades, length)
    key = (rule.graph, rule.thresholds.tobytes(), rule.max_group, tuple(grades))
    edge_tolerance = tolerance / length
    if key not in known or known[key].edge_tolerance > edge_tolerance:
        influences = _search_direct(run, rule, tolerance, grades, length)
        known[key] = _Known(edge_tolerance, influences)
    return known[key].influences


@contextmanager
def share_direct_influences() -> Iterator[None]:
    """Let calls reuse each other's direct influences, as when a report asks several questions."""
    token = _known_influences.set({})
    try:
        yield
    finally:
        _known_influences.reset(token)


def _search_direct(
    run: Run, rule: Rule, tolerance: float, grades: Sequence[float], length: int
) -> _core.Csr:
    """Search for the lightest pivotal group of each edge; see `direct_matrix`."""
    into = rule.in_edges
    inexact_nodes = int(np.count_nonzero(degrees(into) > _ALWAYS_EXACT))
    edge_tolerance, tolerance_per_log = _edge_tolerances(tolerance, length, inexact_nodes)
    cost = costs.direct(into, edge_tolerance, _ADVICE)
    is_much_stricter_than_advised = edge_tolerance < _QUICK_TOLERANCE / length / 2
    if is_much_stricter_than_advised:
        overdue = (
            "The search for pivotal groups is taking far longer than expected, as it can where "
            f"weights are nearly equal. {arg('tolerance', _QUICK_TOLERANCE)} is much quicker."
        )
        cost = replace(cost, if_overdue=overdue)

    budget = max(work_limit(run.cores) * _BUDGET_SHARE, _LEAST_BUDGET)
    precision = _core.Precision(edge_tolerance, tolerance_per_log, grades)
    cells = run.fold(
        cost, _core.direct_influence, into, rule.thresholds, rule.max_group, precision, budget
    )
    if cells.min(initial=0) < 0:
        _report_unfinished_searches(rule, cells, budget)
    influences = np.minimum(abs(cells), 1)
    return into.with_weights(influences).without_zeros().reversed()


def _edge_tolerances(tolerance: float, length: int, inexact_nodes: int) -> tuple[float, float]:
    """The error allowed on an edge of influence c: the first, or the second times -ln c.

    Errors multiply along a chain, so its edges share the tolerance. Equal shares among thousands of
    edges would be too small to search for. But -ln c sums to at most 745 on a chain whose product
    is not 0. So for such long chains, half of the tolerance is shared equally, and half in
    proportion to -ln c.
    """
    allowed = math.log1p(tolerance)
    inexact_edges = max(1, min(length, inexact_nodes))
    if inexact_edges < _LOG_SMALLEST:
        return allowed / inexact_edges, 0.0
    return allowed / 2 / inexact_edges, allowed / 2 / _LOG_SMALLEST


def _report_unfinished_searches(rule: Rule, cells: Floats, budget: float) -> None:
    """Raise or warn for the edges whose search was given up, which the kernel marks as negative.

    A very light edge is then taken to be pivotal, and its cell is minus its influence. Any other
    gets `UNSETTLED`, which is lower still.
    """
    edge = cells.argmin()
    source = rule.graph.nodes[rule.in_edges.heads[edge]]
    target = rule.graph.nodes[tails(rule.in_edges)[edge]]
    example = f"{source!r} -> {target!r}"
    if (cells == _core.UNSETTLED).any():
        raise TooLargeError(
            f"The search for the lightest pivotal group of the edge {example} passed "
            f"{budget:.1e} groups. Try {_ADVICE}, or lift the limit with {arg('work', None)}."
        )
    light_edges = int(np.count_nonzero(cells < 0))
    warn(
        f"{counted(light_edges, 'edge')}, such as {example}, are too light to "
        "settle whether they are ever pivotal, and were taken to be.",
        "light edges",
    )
