"""One good of one year as the unit of a job."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway.base.arrays import Floats
from netsway.errors import errors_in
from netsway.graph import Labels, Node
from netsway.running.many import LazyCase
from netsway.screening import indicators
from netsway.screening.indicators import NODE_FIGURES, Figures, Good


@dataclass(frozen=True)
class GoodWork:
    """The `Work` of computing one good's figures.

    Only the last year's figures are shown. Earlier years need no more than the rules test.
    """

    labels: Labels  # the nodes of all the graphs
    members: Sequence[Node]
    direction: str
    quota: float | None
    last_year_cases: frozenset[int]  # by position

    def compute(self, unit: LazyCase) -> Figures:
        case = unit.load()
        good = Good.of(case.graph, self.members)
        is_last_year = case.position in self.last_year_cases
        with errors_in(case.place):
            if self.direction == "in":
                figures = indicators.import_indicators(good)
                if is_last_year:
                    figures |= indicators.hidden_dependence(good, self.quota)
                return figures
            if is_last_year:
                return indicators.export_indicators(good, self.quota)
            return {}

    def encode(self, unit: LazyCase, figures: Figures) -> tuple[Floats, Any]:
        """Return the figures as numbers, and their names. A node becomes its position."""
        cells: list[Any] = []
        for name, figure in figures.items():
            if name in NODE_FIGURES:
                cells.append(self.labels.index[figure])
            else:
                cells.append(figure)
        return np.array(cells, float), list(figures)

    def decode(self, unit: LazyCase, cells: Floats, names: Any) -> Figures:
        figures: Figures = {}
        for name, cell in zip(names, cells.tolist(), strict=True):
            if name in NODE_FIGURES:
                figures[name] = self.labels.all[int(cell)]
            else:
                figures[name] = cell
        return figures
