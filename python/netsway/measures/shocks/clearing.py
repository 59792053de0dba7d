"""Who can pay how much, when all debts fall due at once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.arrays import row_sums
from netsway.base.display import PREVIEW_ROWS, Grid, Shown, cell_text
from netsway.base.messages import counted
from netsway.execution import Run
from netsway.graph import GraphLike, Node, PerNode, as_graph, csr_of, labels_of, per_node
from netsway.measures.shocks.capped import Capped
from netsway.measures.shocks.losses import describe_direction
from netsway.measures.shocks.stress import shock_shares
from netsway.results import Scores


@dataclass(frozen=True, repr=False, eq=False)
class Clearing(Shown):
    """What `clearing` found.

    Attributes:
        payments: What each node pays in all, outside the network too.
        defaults: The nodes that cannot pay in full.
        owed: What each node should pay.
        params: The arguments used.
    """

    payments: Scores
    defaults: tuple[Node, ...]
    owed: Scores
    params: dict[str, Any]
    _direction: str

    def _grid(self) -> Grid:
        """The largest shortfall first."""
        rows = [
            (v, owed, self.payments[v], owed - self.payments[v]) for v, owed in self.owed.items()
        ]
        unpaid = float(f"{sum(row[-1] for row in rows):.4g}")
        fallen = counted(len(self.defaults), "node")
        title = f"{self._direction}\nIn default: {fallen}. Unpaid: {cell_text(unpaid)}."
        return Grid(
            ["node", "owes", "pays", "shortfall"], sorted(rows, key=lambda row: -row[-1]), title
        )

    def _preview(self) -> Grid:
        return self._grid().first(PREVIEW_ROWS)


def clearing(
    graph: GraphLike,
    assets: PerNode,
    *,
    liabilities: PerNode = 0.0,
    alpha: float = 1.0,
    beta: float = 1.0,
    shocks: Iterable[Node] | Mapping[Node, float] | None = None,
) -> Clearing:
    """The greatest payments under which each node pays in full if it can, and else all that it has.

    An edge u -> v is u's debt to v. A node in default pays its creditors in proportion. The result
    is exact, and not the end of an iteration.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        assets: What each node holds outside the network.
        liabilities: What each node owes outside the network.
        alpha, beta: The shares of its assets and of its receipts that a default leaves a node.
        shocks: The nodes that lose all their outside assets first, or a mapping from node to the
            share of them that it loses.

    Examples:
        >>> result = clearing([("a", "b", 10), ("b", "c", 10)], {"a": 4, "b": 7, "c": 0})
        >>> result.defaults, result.payments["a"], result.payments["b"]
        (('a',), 4.0, 10.0)

    References:
        Eisenberg and Noe (2001), and Rogers and Veraart (2013).
    """
    graph = as_graph(graph)
    remedy = "Enter an amount that is owed as a liability, and one that is held as an asset."
    held = per_node(graph, "assets", assets, remedy=remedy)
    csr = csr_of(graph)
    owed = row_sums(csr) + per_node(graph, "liabilities", liabilities, remedy=remedy)
    costs = {
        "alpha": checks.number("alpha", alpha, 0, 1),
        "beta": checks.number("beta", beta, 0, 1),
    }
    arguments = {"assets": assets, "liabilities": liabilities, **costs}
    if shocks is not None:
        lost = shock_shares(graph, shocks, "outside assets")
        held *= 1 - lost
        arguments["shocks"] = {graph.nodes[v]: float(lost[v]) for v in np.flatnonzero(lost)}
    params = Run("clearing", graph, arguments).params
    # The unknown is the share of its debts that a node pays.
    unit = np.where(owed > 0, owed, 1)
    cover = np.where(owed > 0, held / unit, 1)
    paid = Capped(
        csr.with_weights(csr.weights / unit[csr.heads]), cover, alpha * cover, beta
    ).greatest()
    return Clearing(
        Scores(labels_of(graph), paid * owed, params | {"measure": "payment"}),
        labels_of(graph).take(np.flatnonzero(paid < 1)).all,
        Scores(labels_of(graph), owed, params | {"measure": "owed"}),
        params,
        describe_direction(graph),
    )
