"""Ranking nodes by the losses that their failure would cause."""

from collections.abc import Iterable

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats, Ints, degrees
from netsway.base.files import PathLike
from netsway.execution import Executor, Progress, Run, long_call
from netsway.graph import GraphLike, Node, PerNode, labels_of
from netsway.measures.artefacts import warn_of_ties
from netsway.measures.shocks.losses import TOLERANCE, System
from netsway.measures.shocks.scenarios import Scenarios
from netsway.results import Scores

VARIANTS = {"repeated": "debtrank", "once": "debtrank_once"}
"""The model of a stress test that each variant stands for."""


@long_call
def debtrank(
    graph: GraphLike,
    capital: PerNode,
    *,
    size: PerNode | None = None,
    shock: float = 1.0,
    variant: str = "repeated",
    only: Iterable[Node] | None = None,
    tolerance: float = TOLERANCE,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    recovery: float = 0.0,
) -> Scores:
    """The share of the system that is lost, beyond the first shock, if a node alone is shocked.

    An edge u -> v is u's debt to v. A debt loses value in step with its debtor's capital, so losses
    spread before anyone defaults.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        capital: The loss that each node can bear, above 0. Give a number, the name of a node
            attribute, or a mapping by label.
        size: How much each node's loss counts; by default its capital. Give a number, the name of a
            node attribute, or a mapping by label.
        shock: The share of its capital that the shocked node loses.
        variant: How often a node passes on its loss. With `"repeated"` it passes on every rise in
            its loss. With `"once"` it passes on only its first loss, and no debt counts for more
            than its creditor's capital.
        only: The nodes to score; all by default.
        tolerance: The relative error allowed in each node's loss.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        recovery: The share of each debt that is recovered whatever happens.

    Examples:
        >>> debtrank([("a", "b", 5)], capital=10)["a"]  # b loses half, and is half of the system
        0.25

    References:
        Battiston et al. (2012), and Bardoscia et al. (2015).
    """
    checks.choice("variant", variant, VARIANTS)
    system = System(graph, capital, size, VARIANTS[variant], recovery, tolerance)
    graph = system.graph
    labels = labels_of(graph)
    shocked = np.sort(labels.positions(only, "only"))
    shock = checks.number("shock", shock, 0, 1, above=True)
    arguments = {
        "capital": capital,
        "size": size,
        "shock": shock,
        "variant": variant,
        "only": None,
        "tolerance": tolerance,
    }
    if only is not None:
        labels = labels.take(shocked)
        arguments["only"] = labels.all
    if recovery:  # a default stays out of the checkpoint's fingerprint
        arguments["recovery"] = recovery
    run = Run("debtrank", graph, arguments, threads, progress, executor, checkpoint)

    scores = Scores(labels, _added_by_each(run, system, shocked, shock), run.params)
    system.warn_if_unstable()
    warn_of_ties(scores, graph)
    return scores


def _added_by_each(run: Run, system: System, shocked: Ints, shock: float) -> Floats:
    """For each of the nodes `shocked`, the stress that contagion adds to its shock alone."""
    # Nodes that are close in this order reach much the same creditors, and so share the work.
    order = system.forward_order
    has_debts = degrees(system.impacts)[order] > 0
    debtors = order[np.isin(order, shocked) & has_debts]
    added = np.zeros(len(system.graph))
    if len(debtors):
        added[debtors] = system.outcomes(run, Scenarios.each_alone(debtors, shock)).added
    return added[shocked]


def stability(graph: GraphLike, capital: PerNode, *, recovery: float = 0.0) -> float:
    """The factor by which losses grow in each round. Below 1 they die out.

    From 1 up, the smallest shock that reaches the unstable part grows until banks default. It is
    the spectral radius of the debts, each as a share of its creditor's capital. An edge u -> v is
    u's debt to v.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        capital: The loss that each node can bear, above 0. Give a number, the name of a node
            attribute, or a mapping by label.
        recovery: The share of each debt that is recovered whatever happens.

    Examples:
        >>> stability([("a", "b", 200), ("b", "a", 200)], capital=100)
        2.0

    References:
        Bardoscia et al. (2015).
    """
    return System(graph, capital, size=None, model="debtrank", recovery=recovery).stability()
