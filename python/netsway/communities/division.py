"""One split of a network in two."""

from dataclasses import dataclass

from netsway.base.messages import listed
from netsway.graph import Node

_NODES_SHOWN = 6


@dataclass(frozen=True, repr=False)
class Division:
    """A split of the nodes in two that cannot be improved by moving one node to the other side.

    Attributes:
        score: The sum of the influences between nodes that are on the same side.
        inside: The nodes of the smaller side.
        outside: The nodes of the larger side.
    """

    score: float
    inside: frozenset[Node]
    outside: frozenset[Node]

    def __repr__(self) -> str:
        inside = listed(sorted(self.inside, key=str), _NODES_SHOWN)
        return (
            f"<Division {self.score:.6g}: {len(self.inside)} nodes ({inside}) against "
            f"{len(self.outside)}>"
        )
