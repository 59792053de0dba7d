"""The exact solution of equations with a cap, which both clearing and DebtRank are."""

from dataclasses import dataclass

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats
from netsway.measures.spectrum import Matrix, solve


@dataclass
class Capped:
    """x is 1 where `full` + inflow reaches 1, and otherwise `part` + `passed` * inflow.

    A node's inflow is the sum of weight * x over the edges into it.
    """

    edges: _core.Csr
    full: Floats
    part: Floats
    passed: float = 1.0

    def greatest(self) -> Floats:
        """Start with all at the cap, and solve for those that fall short, until no more do.

        x only falls, and never below the answer (Eisenberg and Noe 2001).
        """
        into, x = self.edges.reversed(), np.ones(self.edges.n)
        core = _core.CappedSystem(self.edges, self.full, self.part, self.passed)
        is_short = np.zeros(len(x), bool)
        while True:
            lower = _core.lowered(core, x)
            now_short = is_short | (self.full + _core.multiply(into, lower) < _core.DEFAULT)
            if (now_short == is_short).all():
                return x
            is_short, short = now_short, np.flatnonzero(now_short)
            fixed = (self.part + self.passed * _core.multiply(into, ~is_short))[short]
            among = Matrix(_core.subgraph(into, short))
            x[short] = np.clip(
                np.asarray(solve(among, self.passed, fixed, "a smaller graph")), 0, 1
            )
