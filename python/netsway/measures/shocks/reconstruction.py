"""Estimating who owes whom from each node's totals, by maximum entropy.

The debt of u to v is then a product of a factor of u and a factor of v. Scaling rows and columns in
turn finds the factors, but crawls when one node is party to nearly every debt. So they are solved
for: given one unknown scale, each node's two factors are the roots of a quadratic, and a bisection
finds the scale.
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

_ROUNDING = 1e-9  # the share of all debts by which the totals may disagree
_BYTES_PER_PAIR = 60
_HALVINGS = 100
_POLISHINGS = 20  # next to a double root, the bisection gives only half the digits
_TINY = 1e-300  # stands in for a divisor of 0


def reconstruct(claims: Mapping[Node, float], debts: Mapping[Node, float]) -> Graph:
    """The most even web of debts that has these totals, with an edge from debtor to creditor.

    This is the maximum entropy estimate. It spreads every debt over all lenders, and so tends to
    understate contagion.

    Args:
        claims: What the others owe each node in all, as a mapping or Series by label.
        debts: What each node owes the others in all, as a mapping or Series by label. The debts
            must have the same sum as the claims.

    Examples:
        >>> reconstruct({"a": 0, "b": 1, "c": 3}, {"a": 4, "b": 0, "c": 0}).to_scipy().toarray()[0]
        array([0., 1., 3.])

    References:
        Upper and Worms (2004).
    """
    from scipy.sparse import coo_array

    claims_of = _checked_totals("claims", claims)
    debts_of = _checked_totals("debts", debts)
    unshared = claims_of.keys() ^ debts_of.keys()
    if unshared:
        raise InputError(
            f"Only one of claims and debts has {listed(unshared, 5)}. Give both for each node, "
            "with 0 for none."
        )
    labels = Labels(claims_of)
    lent = np.array([claims_of[node] for node in labels.all], float)
    owed = np.array([debts_of[node] for node in labels.all], float)
    _check_totals_can_be_met(labels, lent, owed)
    require_memory("reconstruct", _BYTES_PER_PAIR * len(labels) ** 2, "fewer nodes")
    cells = owed.sum() * _most_even_matrix(lent / lent.sum(), owed / owed.sum())
    return graph_from_csr(labels, from_scipy(coo_array(cells)))


def _checked_totals(name: str, amounts: Any) -> dict[Node, float]:
    """The amounts by label. In a plain sequence, the positions are the labels."""
    pairs: Iterable[tuple[Any, Any]] = ()
    if hasattr(amounts, "items"):
        pairs = amounts.items()
    elif isinstance(amounts, Iterable):
        pairs = enumerate(amounts)
    totals = {}
    for node, amount in pairs:
        totals[plain(node)] = checks.number(f"{name} of {node!r}", amount, 0)
    if not any(totals.values()) or len(totals) < len(amounts):  # a Series may repeat a label
        raise InputError(f"{name} must give each node one total, and some total must be above 0.")
    return totals


def _check_totals_can_be_met(labels: Labels, claims: Floats, debts: Floats) -> None:
    total = debts.sum()
    gap = claims.sum() - total
    if abs(gap) > _ROUNDING * total:
        lacking = "debts" if gap > 0 else "claims"
        raise InputError(
            f"The claims sum to {claims.sum():.10g} and the debts to {total:.10g}, but each debt "
            f"is someone's claim. Add a node for the rest of the world with {lacking} "
            f"of {abs(gap):.10g}, or rescale one side."
        )
    largest = int((claims + debts).argmax())
    if claims[largest] + debts[largest] > total * (1 + _ROUNDING):
        raise InputError(
            f"{labels.all[largest]!r} has claims of {claims[largest]:g}, but the others owe only "
            f"{total - debts[largest]:g} in all, and it cannot owe itself. Check its totals, or "
            "add a node for the rest of the world."
        )


class _Factors:
    """The equations for the factors, when claims and debts each sum to 1.

    Write the debt of u to v as X_u Y_v / t, where X and Y each sum to 1 and t is the scale. Since a
    node owes itself nothing, its totals are met if

        X (1 - Y) = t * debts   and   Y (1 - X) = t * claims.

    These have two solutions: a smaller (X, Y), and a larger (1 - Y, 1 - X). All nodes take the
    smaller, except perhaps the hub, which is the first node whose two solutions meet as t grows.
    """

    def __init__(self, claims: Floats, debts: Floats) -> None:
        self._claims = claims
        self._debts = debts
        # The discriminant is (1 - t * squared_sums) * (1 - t * squared_differences).
        self._squared_sums = (np.sqrt(claims) + np.sqrt(debts)) ** 2
        self._squared_differences = (np.sqrt(claims) - np.sqrt(debts)) ** 2
        self.hub = int(self._squared_sums.argmax())
        self.is_not_hub = np.arange(len(claims)) != self.hub
        self._largest_scale = 1 / self._squared_sums[self.hub]

    def smaller_solution(self, scale: float) -> tuple[Floats, Floats]:
        """X / t and Y / t for each node, in a form in which no digits cancel."""
        discriminant = (1 - scale * self._squared_sums) * (1 - scale * self._squared_differences)
        root = np.sqrt(np.maximum(discriminant, 0))
        net_debts = scale * (self._debts - self._claims)
        as_debtor = 2 * self._debts / np.maximum(1 + net_debts + root, _TINY)
        as_creditor = 2 * self._claims / np.maximum(1 - net_debts + root, _TINY)
        return as_debtor, as_creditor

    def hub_takes_larger(self) -> bool:
        """Whether the smaller solutions fall short of a sum of 1, even at the largest scale."""
        as_debtor, as_creditor = self.smaller_solution(self._largest_scale)
        return bool(as_debtor[self.is_not_hub].sum() < as_creditor[self.hub])

    def find_scale(self, hub_takes_larger: bool) -> float:
        """Bisect for the scale at which X sums to 1."""
        low = 0.0
        high = self._largest_scale
        for _ in range(_HALVINGS):
            scale = (low + high) / 2
            as_debtor, as_creditor = self.smaller_solution(scale)
            if hub_takes_larger:  # its X is then 1 - Y, so the others' X must sum to its Y
                is_too_small = as_debtor[self.is_not_hub].sum() > as_creditor[self.hub]
            else:
                is_too_small = scale * as_debtor.sum() < 1
            if is_too_small:
                low = scale
            else:
                high = scale
        return float(scale)


def _most_even_matrix(claims: Floats, debts: Floats) -> Floats:
    """The matrix whose columns sum to `claims` and whose rows sum to `debts`, which sum to 1."""
    factors = _Factors(claims, debts)
    hub = factors.hub
    if claims[hub] + debts[hub] >= 1 - _ROUNDING:  # then the hub is party to every debt
        star = np.zeros((len(claims), len(claims)))
        star[hub] = claims * factors.is_not_hub
        star[:, hub] = debts * factors.is_not_hub
        return star

    hub_takes_larger = factors.hub_takes_larger()
    scale = factors.find_scale(hub_takes_larger)
    as_debtor, as_creditor = factors.smaller_solution(scale)
    cells: Floats = scale * np.outer(as_debtor, as_creditor)
    if hub_takes_larger:
        cells[hub] = (1 - scale * as_creditor[hub]) * as_creditor
        cells[:, hub] = (1 - scale * as_debtor[hub]) * as_debtor
    np.fill_diagonal(cells, 0)
    _polish(cells, claims, debts)
    return cells


def _polish(cells: Floats, claims: Floats, debts: Floats) -> None:
    """Scale the rows and the columns in turn to their totals, in place."""
    for _ in range(_POLISHINGS):
        row_factors = debts / np.maximum(cells.sum(axis=1), _TINY)
        cells *= row_factors[:, np.newaxis]
        column_factors = claims / np.maximum(cells.sum(axis=0), _TINY)
        cells *= column_factors
