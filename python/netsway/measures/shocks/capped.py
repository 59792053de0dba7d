"""Solving linear equations whose unknowns are capped at 1, as in clearing and in DebtRank."""

from dataclasses import dataclass

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats
from netsway.measures.spectrum import Matrix, solve


@dataclass
class CappedEquations:
    """An equation for each node's x. Its inflow is the sum of weight * x over its in-edges.

    If `base + inflow` reaches 1, then x is 1. Otherwise the node falls short, and

        x = short_base + short_factor * inflow.
    """

    edges: _core.Csr
    base: Floats
    short_base: Floats
    short_factor: float = 1.0

    def greatest_solution(self) -> Floats:
        """Start with every x at 1, and solve for the nodes that fall short, until no more do.

        x only falls, and never below the answer (Eisenberg and Noe 2001). So a node that has fallen
        short stays so.
        """
        into = self.edges.reversed()
        core = _core.CappedSystem(self.edges, self.base, self.short_base, self.short_factor)
        solution = np.ones(self.edges.n)
        is_short = np.zeros(self.edges.n, bool)
        while True:
            # Cheap sweeps find most of the nodes that fall short, which saves many solves.
            lowered = _core.lowered(core, solution)
            falls_short = self.base + _core.multiply(into, lowered) < _core.DEFAULT
            if not (falls_short & ~is_short).any():
                return solution
            is_short |= falls_short

            short = np.flatnonzero(is_short)
            inflow_from_capped = _core.multiply(into, ~is_short)
            constants = (self.short_base + self.short_factor * inflow_from_capped)[short]
            among_short = Matrix(_core.subgraph(into, short))
            solved = solve(among_short, self.short_factor, constants, "a smaller graph")
            solution[short] = np.clip(np.asarray(solved), 0, 1)


def payable_shares(
    debts: _core.Csr, owed: Floats, assets: Floats, alpha: float = 1.0, beta: float = 1.0
) -> Floats:
    """The greatest share of all that it owes that each node can pay, given what the others pay.

    A node has its `assets` and what it is paid. If those do not cover what it owes, it pays `alpha`
    times the first and `beta` times the second.
    """
    # Each node's equation is divided by what it owes, so that paying in full is x = 1.
    owes = owed > 0
    unit = np.where(owes, owed, 1)
    cover = np.where(owes, assets / unit, 1)
    claims = debts.with_weights(debts.weights / unit[debts.heads])
    return CappedEquations(claims, cover, alpha * cover, beta).greatest_solution()
