"""LRIC by paths."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, degrees, tails
from netsway.base.doubts import warn
from netsway.base.files import PathLike
from netsway.base.messages import arg, counted
from netsway.costs import lric as costs
from netsway.errors import InputError, TooLargeError
from netsway.execution import Cost, Executor, Progress, Run, long_call
from netsway.execution.limits import too_much_work, work_limit
from netsway.graph import GraphLike, PerNode, as_graph, labels_of
from netsway.graph.blocs import Bloc
from netsway.measures.lric.rule import Rule, Weighing
from netsway.results import Influence, Scores

GRADES = (0.2, 0.5, 0.7)
DEFAULT_TOLERANCE = 1e-6

BEST_PATHS = {  # whether a path's value is a product, and whether grades choose it
    "max_path": (True, False),
    "max_min": (False, False),
    "mult_t": (True, True),
    "max_t": (False, True),
}
METHODS = ("sum_paths", *BEST_PATHS, "pagerank")

_SEARCH_SHARE = 1e-6  # of the work limit, for one edge's search before it is given up
_SOURCE_STEPS = 1e9  # for a source to saturate its targets, when listing all paths is out of reach
_WORTH_PRUNING = 1e9
_LEAST_TO_PRUNE = 5000  # nodes
_AMPLE_FOR_EDGES = 1e-4  # of the tolerance; more would hardly speed up the direct influences
_ALWAYS_EXACT = 20  # in-neighbours; as in cpp/lric/ballot.hpp
_LOG_SMALLEST = 745.0  # no float lies between 0 and exp(-745)
_QUICK_TOLERANCE = 1e-3

_known_influences: ContextVar[dict[Any, tuple[float, _core.Csr]] | None] = ContextVar(
    "known influences", default=None
)
"""By graph and rule: the error allowed on each edge, and the influences."""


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
    """How much each node sways each of its out-neighbours by itself.

    A group of j's in-neighbours is critical if its weight reaches j's threshold, and a member is
    pivotal if the group is not critical without it. The influence of i on j is w_ij over the
    weight of the lightest critical group in which i is pivotal, or 0 if there is none.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        quota: The threshold as a share of each node's in-weight, or with production of its
            supply; 0.5 if neither is given.
        threshold: The threshold as a weight; `inf` makes a node immune.
        max_group: The most members that a group may have.
        tolerance: The relative error allowed on nodes with more than 20 in-neighbours. Whether
            an influence is 0 is always exact.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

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
    """The direct influences, such that a product of `length` of them is within `tolerance`."""
    known = _known_influences.get()
    if known is None or run.checkpoint:
        return _search_direct(run, rule, tolerance, grades, length)
    key = (rule.graph, rule.thresholds.tobytes(), rule.max_group, tuple(grades))
    if key not in known or known[key][0] > tolerance / length:
        known[key] = tolerance / length, _search_direct(run, rule, tolerance, grades, length)
    return known[key][1]


@contextmanager
def sharing_direct_influences() -> Iterator[None]:
    """For a study that asks several questions of one graph at one quota."""
    token = _known_influences.set({})
    try:
        yield
    finally:
        _known_influences.reset(token)


def _search_direct(
    run: Run, rule: Rule, tolerance: float, grades: Sequence[float], length: int
) -> _core.Csr:
    into = rule.into
    inexact_nodes = int(np.count_nonzero(degrees(into) > _ALWAYS_EXACT))
    tolerance, per_log = _edge_tolerance(tolerance, length, inexact_nodes)
    advice = "a larger tolerance, or a small max_group"
    cost = costs.direct(into, tolerance, advice)
    budget = max(work_limit(run.cores) * _SEARCH_SHARE, 1e4)
    voting = (into, rule.thresholds, rule.max_group)
    if tolerance < _QUICK_TOLERANCE / length / 2:
        overdue = (
            "The search for pivotal groups is taking far longer than expected, as it can where "
            f"weights are nearly equal. {arg('tolerance', _QUICK_TOLERANCE)} is much quicker."
        )
        cost = replace(cost, if_overdue=overdue)
    precision = _core.Precision(tolerance, per_log, grades)
    c = run.fold(cost, _core.direct_influence, *voting, precision, budget)
    if c.min(initial=0) < 0:
        _tell_of_given_up(rule, c, budget, advice)
    return into.with_weights(np.minimum(abs(c), 1)).without_zeros().reversed()


def _tell_of_given_up(rule: Rule, c: Floats, budget: float, advice: str) -> None:
    into = rule.into

    def edge(e: np.intp) -> str:
        return f"{rule.graph.nodes[into.heads[e]]!r} -> {rule.graph.nodes[tails(into)[e]]!r}"

    if (c == _core.UNSETTLED).any():
        raise TooLargeError(
            f"The search for the lightest pivotal group of the edge {edge(c.argmin())} passed "
            f"{budget:.1e} groups. Try {advice}, or lift the limit with {arg('work', None)}."
        )
    warn(
        f"{counted(int((c < 0).sum()), 'edge')}, such as {edge(c.argmin())}, are too light to "
        "settle whether they are ever pivotal, and were taken to be.",
        "light edges",
    )


@long_call
def lric(
    graph: GraphLike,
    method: str = "max_path",
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    max_length: int | None = 3,
    grades: Sequence[float] = GRADES,
    tolerance: float = DEFAULT_TOLERANCE,
    size: PerNode | None = None,
    direction: str = "out",
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    over: Bloc | None = None,
) -> Scores:
    """Long-range interaction centrality: a node's sway over all others, through any chain.

    The score of i is the sum over j of its total influence on j, times j's share of `size`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        method: How chains of `direct_influence` combine. `"max_path"` takes the largest product,
            `"max_min"` the strongest weakest link, and `"sum_paths"` the sum of products, up to 1.
            `"mult_t"` and `"max_t"` take the product or the weakest link of the path with the best
            `grades`. `"pagerank"` uses random walks that restart at i.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        max_length: The most edges in a chain; `None` for any number.
        grades: The limits that sort direct influences into grades, rising.
        tolerance: The error allowed: relative, but absolute for what `"sum_paths"` cuts off. On
            a large graph, a larger one lets the weakest paths be skipped.
        size: How much each node matters; by default its out-weight, or with production its supply.
        direction: `"in"` scores how much each node is swayed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        over: The nodes over which sway is counted: a label, several, or a bloc such as `"EU27"`.
            `size` then defaults to their supply, or without production to their in-weight.

    Examples:
        >>> lric([("a", "b", 1), ("b", "c", 1)], size=1).top(1)
        [('a', 0.6666666666666666)]

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    weighing = Weighing.scores(rule.graph, size, direction, over)
    arguments = _arguments(rule, weighing, method, max_length, grades, tolerance)
    run = Run("lric", rule.graph, arguments, threads, progress, executor, checkpoint)
    values = _total_influence(run, rule, weighing)
    return rule.checked(Scores(labels_of(rule.graph), values, run.params), weighing)


@long_call
def lric_influence(
    graph: GraphLike,
    method: str = "max_path",
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    max_length: int | None = 3,
    grades: Sequence[float] = GRADES,
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Influence:
    """The total influence of each node on each other, of which `lric` is a weighted sum.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        method: How chains of direct influence combine; see `lric`.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        max_length: The most edges in a chain of influence.
        grades: The rising limits that sort direct influences into grades.
        tolerance: The relative error allowed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> lric_influence([("a", "b", 1), ("b", "c", 1)])["a", "c"]
        1.0

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    weighing = Weighing.matrix(rule.graph, "lric")
    arguments = _arguments(rule, weighing, method, max_length, grades, tolerance)
    run = Run("lric_influence", rule.graph, arguments, threads, progress, executor, checkpoint)
    labels = labels_of(rule.graph)
    cells = _total_influence(run, rule, weighing).reshape(len(labels), len(labels))
    rule.warn_of_artefacts()
    return Influence(labels, labels, cells, run.params)


def checked_grades(grades: Sequence[float]) -> tuple[float, ...]:
    if grades is GRADES:
        return GRADES
    limits = None
    if isinstance(grades, Iterable):
        limits = tuple(checks.number("grades", x, 1e-300, 1) for x in grades)
    if limits is None or list(limits) != sorted(set(limits)):
        raise InputError(
            f"grades must be rising limits in (0, 1], such as {GRADES}, not {grades!r}."
        )
    return limits


def lric_weights(graph: GraphLike, size: PerNode | None = None) -> Scores:
    """How much sway over each node counts in `lric`: its share of all `size` (the paper's u).

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        size: How much each node matters, by default its out-weight: a number, the name of a node
            attribute, or a mapping by label.

    Examples:
        >>> lric_weights([("a", "b", 3), ("b", "c", 1)])["a"]
        0.75

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    graph = as_graph(graph)
    run = Run("lric_weights", graph, {"size": size})
    return Scores(labels_of(graph), Weighing.scores(graph, size, "out").size, run.params)


def _arguments(
    rule: Rule,
    weighing: Weighing,
    method: str,
    max_length: int | None,
    grades: Sequence[float],
    tolerance: float,
) -> dict[str, Any]:
    checks.choice("method", method, METHODS)
    checks.limit("max_length", max_length)
    return {
        "method": method,
        **rule.arguments,
        "max_length": max_length,
        "grades": checked_grades(grades),
        "tolerance": checks.number("tolerance", tolerance, 0, 1),
        **weighing.arguments,
    }


def _edge_tolerance(tolerance: float, length: int, inexact_nodes: int) -> tuple[float, float]:
    """The error allowed on an edge of influence c: the first, or the second times -ln c.

    Errors multiply along a chain, so its edges share the tolerance. Equal shares among thousands
    would be too small to search for. But -ln c sums to at most 745 on a chain whose product is not
    0, so there half of the tolerance is shared equally, and half in proportion to -ln c.
    """
    allowed, edges = math.log1p(tolerance), max(1, min(length, inexact_nodes))
    if edges < _LOG_SMALLEST:
        return allowed / edges, 0.0
    return allowed / 2 / edges, allowed / 2 / _LOG_SMALLEST


def _total_influence(run: Run, rule: Rule, weighing: Weighing) -> Floats:
    params = run.params
    method = params["method"]
    grades = params["grades"]
    tolerance = params["tolerance"]
    n = len(rule.graph)
    length = min(checks.limit("max_length", params["max_length"]), max(n - 1, 1))
    is_graded = method in BEST_PATHS and BEST_PATHS[method][1]
    may_skip = method in BEST_PATHS and not is_graded and weighing.keep == _core.Keep.row_sums
    skipping = 0.0
    if may_skip and n >= _LEAST_TO_PRUNE:
        skipping = max(tolerance / 2, tolerance - _AMPLE_FOR_EDGES)
    direct = direct_matrix(run, rule, (tolerance - skipping) / (1 + skipping), grades, length)
    summary = weighing.summary
    if method == "pagerank":
        return run.fold(costs.restarted_pagerank(direct), _core.restarted_pagerank, direct, summary)
    if method == "sum_paths":
        return _path_sums(run, direct, length, tolerance, summary)
    return best_paths(run, direct, length, summary, method, grades, skipping)


def influence_row(
    run: Run, direct: _core.Csr, source: int, method: str, length: int, grades: Sequence[float]
) -> Floats:
    """The total influence of one node on each other."""
    # With all the size on the source, how much each node is swayed is its row of the matrix.
    summary = _core.Summary(_core.Keep.column_sums, np.arange(direct.n) == source)
    if method == "pagerank":
        cost = costs.restarted_pagerank(direct)
        return run.one_unit(source, cost, _core.restarted_pagerank, direct, summary)
    if method == "sum_paths":
        return _path_sums(run, direct, length, DEFAULT_TOLERANCE, summary, source)
    is_product, is_graded = BEST_PATHS[method]
    cost = costs.best_paths(direct, length, is_graded)[0]
    search = _core.PathSearch(length, is_product, is_graded, grades, False, 0)
    return run.one_unit(source // costs.LANES, cost, _core.best_paths, direct, search, summary)


def best_paths(
    run: Run,
    direct: _core.Csr,
    length: int,
    summary: _core.Summary,
    method: str = "max_path",
    grades: Sequence[float] = GRADES,
    skipping: float = 0.0,
) -> Floats:
    is_product, is_graded = BEST_PATHS[method]
    cost, one_by_one = costs.best_paths(direct, length, is_graded)
    search = _core.PathSearch(length, is_product, is_graded, grades, one_by_one, skipping)
    return run.fold(cost, _core.best_paths, direct, search, summary)


def _path_sums(
    run: Run,
    direct: _core.Csr,
    length: int,
    tolerance: float,
    summary: _core.Summary,
    source: int | None = None,
) -> Floats:
    work = costs.path_sums(direct, length)
    advice = f"a smaller max_length, or {arg('method', 'max_path')}"
    hopeless = length > costs.BULK and work > work_limit(run.cores)
    # Saturation may still end the search early, so each source gets a short try.
    budget = min(_SOURCE_STEPS, work_limit(run.cores) / direct.n) if hopeless else math.inf
    bounds_cost = 4 * length * direct.n * direct.m
    prune = length > costs.BULK and work > max(_WORTH_PRUNING, bounds_cost)
    allowed = 0.999 * budget * direct.n if hopeless else work
    cost = Cost(allowed, advice, memory=40 * direct.m, scratch=140 * direct.n)
    problem = direct, length, prune, tolerance, budget, summary
    try:
        if source is not None:
            return run.one_unit(source, cost, _core.path_sums, *problem)
        return run.fold(cost, _core.path_sums, *problem)
    except _core.OverBudget:
        raise too_much_work(run.measure, work, advice, run.cores) from None
