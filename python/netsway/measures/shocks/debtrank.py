"""Ranking nodes by the losses that their failure would cause."""

from collections.abc import Iterable

import numpy as np

from netsway.base import checks
from netsway.base.arrays import degrees
from netsway.base.files import PathLike
from netsway.execution import Executor, Progress, Run, long_call
from netsway.graph import GraphLike, Node, PerNode, labels_of
from netsway.measures.artefacts import warn_of_ties
from netsway.measures.shocks.losses import TOLERANCE, Scenarios, System
from netsway.results import Scores

VARIANTS = {"repeated": "debtrank", "once": "debtrank_once"}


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
        capital: The loss that each node can bear, above 0: a number, the name of a node attribute,
            or a mapping by label.
        size: How much each node's loss counts; by default its capital.
        shock: The share of its capital that the shocked node loses.
        variant: With `"repeated"` a node passes on every rise in its loss. With `"once"` it passes
            on only its first loss, and no debt counts for more than its creditor's capital.
        only: The nodes to score; all by default.
        tolerance: The relative error allowed in each node's loss.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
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
    shocked = np.sort(labels_of(graph).positions(only, "only"))
    labels = labels_of(graph) if only is None else labels_of(graph).take(shocked)
    arguments = {
        "capital": capital,
        "size": size,
        "shock": checks.number("shock", shock, 0, 1, above=True),
        "variant": variant,
        "only": None if only is None else labels.all,
        "tolerance": tolerance,
    }
    if recovery:  # checkpoints of calls without it never had it
        arguments["recovery"] = recovery
    run = Run("debtrank", graph, arguments, threads, progress, executor, checkpoint)
    added = np.zeros(len(graph))
    # Neighbours in this order reach much the same nodes, and so share the work.
    nodes = system.order[
        np.isin(system.order, shocked) & (degrees(system.impacts)[system.order] > 0)
    ]
    if len(nodes):
        each = Scenarios(np.arange(len(nodes) + 1), nodes, np.full(len(nodes), float(shock)))
        added[nodes] = system.outcomes(run, each)[:, 0]
    scores = Scores(labels, added[shocked], run.params)
    system.warn_if_unstable()
    warn_of_ties(scores, graph)
    return scores


def stability(graph: GraphLike, capital: PerNode, *, recovery: float = 0.0) -> float:
    """The factor by which losses grow in each round. Below 1 they die out.

    From 1 up, the smallest shock that reaches the unstable part grows until banks default. It is
    the spectral radius of the debts, each as a share of its creditor's capital.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        capital: The loss that each node can bear, above 0: a number, the name of a node attribute,
            or a mapping by label.
        recovery: The share of each debt that is recovered whatever happens.

    Examples:
        >>> stability([("a", "b", 200), ("b", "a", 200)], capital=100)
        2.0

    References:
        Bardoscia et al. (2015).
    """
    return System(graph, capital, None, "debtrank", recovery).stability()
