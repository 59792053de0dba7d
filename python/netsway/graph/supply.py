"""What each node makes, has and uses; see docs/supply.md."""

from typing import Literal, NamedTuple

import numpy as np

from netsway.base.arrays import Floats
from netsway.graph.access import (
    given_production,
    in_strengths,
    left_out_of,
    once_per_graph,
    out_strengths,
)
from netsway.graph.parts import AnyGraph

IMPLIED: Literal["implied"] = "implied"

ROUNDING = 1e-9
"""The share of a node's supply by which its exports may pass it unremarked."""


class Balance(NamedTuple):
    """Each node's account. Flows with nodes and edges that were left out are included."""

    production: Floats
    received: Floats
    sent: Floats

    @property
    def supply(self) -> Floats:
        return self.production + self.received

    @property
    def excess(self) -> Floats:
        """What a node sends beyond its supply."""
        return np.where(self.sent > (1 + ROUNDING) * self.supply, self.sent - self.supply, 0)


@once_per_graph
def balance_of(graph: AnyGraph) -> Balance:
    """Each node's account. A graph without production gets the one that its flows imply."""
    left_out = left_out_of(graph)
    received = in_strengths(graph) + left_out.received
    sent = out_strengths(graph) + left_out.sent
    production = given_production(graph)
    if production is None:
        production = np.maximum(sent - received, 0) + left_out.made_inside
    return Balance(production, received, sent)
