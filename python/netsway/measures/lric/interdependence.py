"""Sway through both supply and demand; see docs/lric.md."""

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import as_scipy, from_scipy
from netsway.base.files import PathLike
from netsway.base.memory import require_memory
from netsway.execution import Executor, Progress, Run, long_call
from netsway.graph import GraphLike, PerNode, labels_of
from netsway.measures.lric.paths import best_paths, direct_matrix
from netsway.measures.lric.rule import Rule, Weighing
from netsway.results import Scores

_TOLERANCE = 1e-6


@long_call
def interdependence(
    graph: GraphLike,
    method: str = "net",
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    max_length: int | None = 3,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """LRIC in which a buyer also sways the seller that depends on it. The scores sum to 1.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        method: `"net"` adds a node's two kinds of direct sway over another, takes away the other's
            over it, and follows chains of what is left. `"either"` follows chains of each kind, and
            takes the stronger; it holds two n by n matrices.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        max_length: The most edges in a chain of influence.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> edges = [("a", "b", 1), ("a", "c", 1), ("a", "d", 1), ("b", "e", 1)]
        >>> interdependence(edges).top(1)[0][0]
        'a'

    References:
        Shvydun (2020), as in the package slric.
    """
    checks.choice("method", method, ("net", "either"))
    rule = Rule.of(graph, quota, threshold, max_group)
    graph, n = rule.graph, len(rule.graph)
    length = min(checks.limit("max_length", max_length), max(n - 1, 1))
    arguments = {"method": method, **rule.arguments, "max_length": max_length}
    run = Run("interdependence", graph, arguments, threads, progress, executor, checkpoint)
    if method == "either":
        require_memory(run.measure, 16 * n * n, "the method 'net'")
    rules = rule, rule.for_sellers()
    sides = [direct_matrix(run, own, _TOLERANCE, length=length) for own in rules]
    weighing = Weighing.scores(graph, None, "out")
    if method == "net":
        both = as_scipy(sides[0]) + as_scipy(sides[1])
        net = both - both.T
        net.data = np.where(net.data > _core.SLACK, np.minimum(net.data, 1), 0)
        values = best_paths(run, from_scipy(net), length, weighing.summary)
    else:
        whole = _core.Summary(_core.Keep.matrix, weighing.size)
        supply, demand = (best_paths(run, side, length, whole).reshape(n, n) for side in sides)
        values = np.einsum("ij,j", np.maximum(supply, demand, out=supply), weighing.size)
    rule.warn_of_artefacts()
    return Scores(labels_of(graph), values / (values.sum() or 1), run.params)
