"""LRIC by paths: influence passes along chains of direct influences."""

from collections.abc import Sequence
from typing import Any

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats
from netsway.base.files import PathLike
from netsway.execution import Executor, Progress, Run, long_call
from netsway.graph import GraphLike, PerNode, as_graph, labels_of
from netsway.graph.blocs import Bloc
from netsway.measures.lric.direct import DEFAULT_TOLERANCE, direct_matrix
from netsway.measures.lric.methods import (
    BEST_PATHS,
    GRADES,
    METHODS,
    checked_grades,
    checked_length,
)
from netsway.measures.lric.rule import Rule, Weighing
from netsway.measures.lric.totals import best_paths, path_sums, restarted_pagerank
from netsway.results import Influence, Scores

_LEAST_TO_PRUNE = 5000  # nodes; in a smaller graph no path is skipped
_AMPLE_FOR_EDGES = 1e-4  # a larger tolerance would hardly speed up the direct influences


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
        method: How chains of direct influence combine. `"max_path"` takes the largest product,
            `"max_min"` the strongest weakest link, and `"sum_paths"` the sum of products, up to 1.
            `"mult_t"` and `"max_t"` take the product or the weakest link of the path with the best
            `grades`. `"pagerank"` uses random walks that restart at i, and ignores `max_length`.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        max_length: The most edges in a chain of influence. `None` allows any number.
        grades: The rising limits that sort direct influences into grades. The methods `"mult_t"`
            and `"max_t"` prefer the chain with the fewest edges of low grades.
        tolerance: The relative error allowed. For what `"sum_paths"` cuts off, it is absolute. On a
            large graph, a larger one lets the weakest paths be skipped.
        size: How much influence on each node counts. By default it is the node's out-weight, or its
            supply if the graph has a production. Give a number, the name of a node attribute, or a
            mapping by label.
        direction: `"out"` scores how much a node sways others, and `"in"` how much it is swayed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        over: The nodes on which influence is counted: a label, several, or a bloc such as `"EU27"`.
            `size` then defaults to their supply, or without production to their in-weight.

    Examples:
        >>> lric([("a", "b", 1), ("b", "c", 1)], size=1).top(1)
        [('a', 0.6666666666666666)]

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    weighing = Weighing.scores(rule.graph, size, direction, over)
    arguments = _checked_arguments(rule, weighing, method, max_length, grades, tolerance)
    run = Run("lric", rule.graph, arguments, threads, progress, executor, checkpoint)
    values = _total_influence(run, rule, weighing)
    scores = Scores(labels_of(rule.graph), values, run.params)
    rule.warn_of_misleading(scores, weighing)
    return scores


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
        method: How chains of direct influence combine. The choices are those of `lric`.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        max_length: The most edges in a chain of influence. `None` allows any number.
        grades: The rising limits that sort direct influences into grades. The methods `"mult_t"`
            and `"max_t"` prefer the chain with the fewest edges of low grades.
        tolerance: The relative error allowed. For what `"sum_paths"` cuts off, it is absolute.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> lric_influence([("a", "b", 1), ("b", "c", 1)])["a", "c"]
        1.0

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    weighing = Weighing.matrix(rule.graph, "lric")
    arguments = _checked_arguments(rule, weighing, method, max_length, grades, tolerance)
    run = Run("lric_influence", rule.graph, arguments, threads, progress, executor, checkpoint)
    labels = labels_of(rule.graph)
    cells = _total_influence(run, rule, weighing).reshape(len(labels), len(labels))
    rule.warn_of_artefacts()
    return Influence(labels, labels, cells, run.params)


def lric_weights(graph: GraphLike, size: PerNode | None = None) -> Scores:
    """How much influence on each node counts in `lric`: its share of all `size` (the paper's u).

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        size: How much influence on each node counts. By default it is the node's out-weight, or its
            supply if the graph has a production. Give a number, the name of a node attribute, or a
            mapping by label.

    Examples:
        >>> lric_weights([("a", "b", 3), ("b", "c", 1)])["a"]
        0.75

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    graph = as_graph(graph)
    run = Run("lric_weights", graph, {"size": size})
    weighing = Weighing.scores(graph, size, "out")
    return Scores(labels_of(graph), weighing.size, run.params)


def _checked_arguments(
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


def _total_influence(run: Run, rule: Rule, weighing: Weighing) -> Floats:
    """The matrix of total influences as one flat array, or its sums, as `weighing` says."""
    params = run.params
    method = params["method"]
    grades = params["grades"]
    tolerance = params["tolerance"]
    length = checked_length(params["max_length"], len(rule.graph))

    skipping = 0.0
    if len(rule.graph) >= _LEAST_TO_PRUNE and _can_skip_paths(method, weighing):
        skipping = max(tolerance / 2, tolerance - _AMPLE_FOR_EDGES)
    # The two errors multiply: (1 + direct_tolerance) * (1 + skipping) = 1 + tolerance.
    direct_tolerance = (tolerance - skipping) / (1 + skipping)
    direct = direct_matrix(run, rule, direct_tolerance, grades, length)

    if method == "pagerank":
        return restarted_pagerank(run, direct, weighing.summary)
    if method == "sum_paths":
        return path_sums(run, direct, length, tolerance, weighing.summary)
    return best_paths(run, direct, length, weighing.summary, method, grades, skipping)


def _can_skip_paths(method: str, weighing: Weighing) -> bool:
    """Whether the kernel can bound what is lost by skipping weak paths.

    It bounds the loss in each source's own sum, and only where the path that is worth most wins.
    """
    if method not in BEST_PATHS or BEST_PATHS[method].is_graded:
        return False
    return weighing.keep == _core.Keep.row_sums
