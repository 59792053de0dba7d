"""Debts from each node's totals, by maximum entropy.

The debt of u to v is a product r_u c_v. Scaling rows and columns in turn finds the factors, but
crawls when one node is party to nearly everything. So they are solved for: given one unknown scale,
each node's two factors are the roots of a quadratic, and a bisection finds the scale.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats, from_scipy, plain
from netsway.base.memory import require_memory
from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.graph import Graph, Labels, Node
from netsway.graph.graph import graph_from_csr

_ROUNDING = 1e-9  # of the total, by which margins may miss
_HALVINGS = 100
_POLISHINGS = 20  # next to a double root, the bisection gives only half the digits


def reconstruct(claims: Mapping[Node, float], debts: Mapping[Node, float]) -> Graph:
    """The most even web of debts that has these totals, with an edge from debtor to creditor.

    It spreads every debt over all lenders, and so tends to understate contagion.

    Args:
        claims: What the others owe each node in all, as a mapping or Series by label.
        debts: What each node owes the others.

    Examples:
        >>> reconstruct({"a": 0, "b": 1, "c": 3}, {"a": 4, "b": 0, "c": 0}).to_scipy().toarray()[0]
        array([0., 1., 3.])

    References:
        Upper and Worms (2004).
    """
    from scipy.sparse import coo_array

    lent, owed = _totals("claims", claims), _totals("debts", debts)
    if odd := lent.keys() ^ owed.keys():
        raise InputError(
            f"Only one of claims and debts has {listed(odd, 5)}. Give both for each node, with 0 "
            "for none."
        )
    labels = Labels(lent)
    a, d = (np.array([own[node] for node in labels.all], float) for own in (lent, owed))
    _check_margins(labels, a, d)
    require_memory("reconstruct", 60 * len(labels) ** 2, "fewer nodes")
    cells = d.sum() * _shares(a / a.sum(), d / d.sum())
    return graph_from_csr(labels, from_scipy(coo_array(cells)))


def _totals(name: str, given: Any) -> dict[Node, float]:
    pairs = (
        given.items()
        if hasattr(given, "items")
        else enumerate(given)
        if isinstance(given, Iterable)
        else ()
    )
    totals = {plain(node): checks.number(f"{name} of {node!r}", x, 0) for node, x in pairs}
    if not any(totals.values()) or len(totals) < len(given):
        raise InputError(f"{name} must give each node one total, and some total must be above 0.")
    return totals


def _check_margins(labels: Labels, claims: Floats, debts: Floats) -> None:
    total, gap = debts.sum(), claims.sum() - debts.sum()
    if abs(gap) > _ROUNDING * total:
        raise InputError(
            f"The claims sum to {claims.sum():.10g} and the debts to {total:.10g}, but each debt "
            "is "
            "someone's claim. Add a node for the rest of the world with "
            f"{'debts' if gap > 0 else 'claims'} "
            f"of {abs(gap):.10g}, or rescale one side."
        )
    k = int((claims + debts).argmax())
    if claims[k] + debts[k] > total * (1 + _ROUNDING):
        raise InputError(
            f"{labels.all[k]!r} has claims of {claims[k]:g}, but the others owe only "
            f"{total - debts[k]:g} in all, and it cannot owe itself. Check its totals, or add a "
            "node for the rest of the world."
        )


def _shares(claims: Floats, debts: Floats) -> Floats:
    """Both sum to 1. The matrix is x_u y_v / t, where x and y sum to 1 too.

    Then x (1 - y) = t debts and y (1 - x) = t claims. All nodes take the smaller root, except
    perhaps the hub: the first whose roots meet as t grows.
    """
    reach = (np.sqrt(claims) + np.sqrt(debts)) ** 2
    hub = int(reach.argmax())
    is_other = np.arange(len(reach)) != hub

    def factors(t: float) -> tuple[Floats, Floats]:
        """The smaller roots over t, in a form that does not cancel."""
        root = np.sqrt(
            np.maximum((1 - t * reach) * (1 - t * (np.sqrt(claims) - np.sqrt(debts)) ** 2), 0)
        )
        lead = t * (debts - claims)
        return 2 * debts / np.maximum(1 + lead + root, 1e-300), 2 * claims / np.maximum(
            1 - lead + root, 1e-300
        )

    low, high = 0.0, 1 / reach[hub]
    x, y = factors(high)
    hub_is_large = x[is_other].sum() < y[hub]
    for _ in range(_HALVINGS):
        x, y = factors(t := (low + high) / 2)
        is_early = x[is_other].sum() > y[hub] if hub_is_large else t * x.sum() < 1
        low, high = (t, high) if is_early else (low, t)
    if claims[hub] + debts[hub] >= 1 - _ROUNDING:  # the hub is party to every debt
        star = np.zeros((len(reach),) * 2)
        star[hub], star[:, hub] = claims * is_other, debts * is_other
        return star
    cells: Floats = t * np.outer(x, y)
    if hub_is_large:
        cells[hub], cells[:, hub] = (1 - t * y[hub]) * y, (1 - t * x[hub]) * x
    np.fill_diagonal(cells, 0)
    for _ in range(_POLISHINGS):
        cells *= (debts / np.maximum(cells.sum(axis=1), 1e-300))[:, None]
        cells *= claims / np.maximum(cells.sum(axis=0), 1e-300)
    return cells
