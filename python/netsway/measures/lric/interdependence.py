"""Influence through both supply and demand; see docs/lric.md."""

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, as_scipy, from_scipy
from netsway.base.files import PathLike
from netsway.base.memory import require_memory
from netsway.execution import Executor, Progress, Run, long_call
from netsway.graph import GraphLike, PerNode, labels_of
from netsway.measures.lric.direct import DEFAULT_TOLERANCE, direct_matrix
from netsway.measures.lric.methods import checked_length
from netsway.measures.lric.rule import Rule, Weighing, share_divisor
from netsway.measures.lric.totals import best_paths
from netsway.results import Scores

_BYTES_PER_PAIR = 16  # a cell in each of two matrices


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

    A node can sway another in two ways: as its supplier, and as its customer. The second is the
    direct influence in the reversed graph. A chain is worth the product of its influences, and the
    best chain counts.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        method: How influence as a supplier and as a customer combine. `"net"` adds the two direct
            influences of i on j, subtracts those of j on i, and follows chains of the positive
            differences. `"either"` follows chains of each kind by itself, and takes the stronger;
            it holds two n by n matrices.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        max_length: The most edges in a chain of influence. `None` allows any number.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> edges = [("a", "b", 1), ("a", "c", 1), ("a", "d", 1), ("b", "e", 1)]
        >>> interdependence(edges).top(1)[0][0]
        'a'

    References:
        Shvydun (2020), as in the package slric.
    """
    checks.choice("method", method, ("net", "either"))
    rule = Rule.of(graph, quota, threshold, max_group)
    graph = rule.graph
    length = checked_length(max_length, len(graph))
    arguments = {"method": method, **rule.arguments, "max_length": max_length}
    run = Run("interdependence", graph, arguments, threads, progress, executor, checkpoint)
    if method == "either":
        require_memory(run.measure, _BYTES_PER_PAIR * len(graph) ** 2, "the method 'net'")

    sellers_rule = rule.for_sellers()
    as_supplier = direct_matrix(run, rule, DEFAULT_TOLERANCE, length=length)
    as_customer = direct_matrix(run, sellers_rule, DEFAULT_TOLERANCE, length=length)
    weighing = Weighing.scores(graph, None, "out")
    if method == "net":
        net = _net_influences(as_supplier, as_customer)
        values = best_paths(run, net, length, weighing.summary)
    else:
        values = _scores_by_stronger_kind(run, as_supplier, as_customer, length, weighing.size)
    rule.warn_of_artefacts()
    return Scores(labels_of(graph), values / share_divisor(values), run.params)


def _net_influences(as_supplier: _core.Csr, as_customer: _core.Csr) -> _core.Csr:
    """By how much each node's direct influence on another exceeds the other's on it, up to 1."""
    both = as_scipy(as_supplier) + as_scipy(as_customer)
    net = both - both.T
    exceeds_rounding = net.data > _core.SLACK
    net.data = np.where(exceeds_rounding, np.minimum(net.data, 1), 0)
    return from_scipy(net)


def _scores_by_stronger_kind(
    run: Run, as_supplier: _core.Csr, as_customer: _core.Csr, length: int, sizes: Floats
) -> Floats:
    """For each pair the larger of the two total influences, summed over targets by their size."""
    n = len(sizes)
    whole_matrix = _core.Summary(_core.Keep.matrix, sizes)
    by_supply = best_paths(run, as_supplier, length, whole_matrix).reshape(n, n)
    by_demand = best_paths(run, as_customer, length, whole_matrix).reshape(n, n)
    stronger = np.maximum(by_supply, by_demand, out=by_supply)
    scores: Floats = np.einsum("ij,j", stronger, sizes)
    return scores
