"""Who can pay how much, when all debts fall due at once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from netsway.base import checks
from netsway.base.arrays import row_sums
from netsway.base.display import PREVIEW_ROWS, Grid, Shown
from netsway.base.messages import counted
from netsway.execution import Run
from netsway.graph import GraphLike, Node, PerNode, as_graph, csr_of, labels_of, per_node
from netsway.measures.shocks.capped import payable_shares
from netsway.measures.shocks.losses import describe_direction, rounded_text
from netsway.measures.shocks.scenarios import shares_by_label, shock_shares
from netsway.results import Scores


class _Row(NamedTuple):
    node: Node
    owes: float
    pays: float
    shortfall: float


@dataclass(frozen=True, repr=False, eq=False)
class Clearing(Shown):
    """What `clearing` found.

    Attributes:
        payments: What each node pays in all, to creditors outside the network too.
        defaults: The nodes that cannot pay in full.
        owed: What each node should pay in all.
        params: The arguments used.
    """

    payments: Scores
    defaults: tuple[Node, ...]
    owed: Scores
    params: dict[str, Any]
    _direction: str  # a sentence on which way the debts were taken to run

    def _grid(self) -> Grid:
        """A row for each node, the largest shortfall first."""
        rows = []
        for node, owes in self.owed.items():
            pays = self.payments[node]
            rows.append(_Row(node, owes, pays, owes - pays))
        unpaid = rounded_text(sum(row.shortfall for row in rows))
        in_default = counted(len(self.defaults), "node")
        title = f"{self._direction}\nIn default: {in_default}. Unpaid: {unpaid}."
        rows.sort(key=lambda row: -row.shortfall)
        return Grid(list(_Row._fields), rows, title)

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
        assets: What each node holds outside the network. Give a number, the name of a node
            attribute, or a mapping by label.
        liabilities: What each node owes outside the network. Give a number, the name of a node
            attribute, or a mapping by label.
        alpha: The share of its outside assets that a node in default can pay out. The rest is the
            cost of default.
        beta: The share of what it is paid that a node in default can pay out.
        shocks: The nodes that first lose all their outside assets, or a mapping from node to the
            share of them that it loses.

    Examples:
        >>> result = clearing([("a", "b", 10), ("b", "c", 10)], {"a": 4, "b": 7, "c": 0})
        >>> result.defaults, result.payments["a"], result.payments["b"]
        (('a',), 4.0, 10.0)

    References:
        Eisenberg and Noe (2001), and Rogers and Veraart (2013).
    """
    graph = as_graph(graph)
    debts = csr_of(graph)
    remedy = "Enter an amount that is owed as a liability, and one that is held as an asset."
    held = per_node(graph, "assets", assets, remedy=remedy)
    owed = row_sums(debts) + per_node(graph, "liabilities", liabilities, remedy=remedy)
    alpha = checks.number("alpha", alpha, 0, 1)
    beta = checks.number("beta", beta, 0, 1)
    arguments = {"assets": assets, "liabilities": liabilities, "alpha": alpha, "beta": beta}
    if shocks is not None:
        lost = shock_shares(graph, shocks, "outside assets")
        held *= 1 - lost
        arguments["shocks"] = shares_by_label(graph, lost)
    params = Run("clearing", graph, arguments).params

    shares_paid = payable_shares(debts, owed, held, alpha, beta)
    labels = labels_of(graph)
    return Clearing(
        payments=Scores(labels, shares_paid * owed, params | {"measure": "payment"}),
        defaults=labels.take(np.flatnonzero(shares_paid < 1)).all,
        owed=Scores(labels, owed, params | {"measure": "owed"}),
        params=params,
        _direction=describe_direction(graph),
    )
