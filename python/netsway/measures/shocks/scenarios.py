"""The shocks that start a contagion: as users give them, and as the kernels take them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.errors import InputError
from netsway.graph import Graph, Node, labels_of


@dataclass
class Scenarios:
    """Several shocks, each of which takes a share of some nodes' capital.

    Scenario s takes `shares[k]` from `nodes[k]`, for k from `starts[s]` to below `starts[s + 1]`.
    """

    starts: Ints
    nodes: Ints
    shares: Floats

    @classmethod
    def from_rows(cls, stresses: Floats) -> "Scenarios":
        """Make them from a matrix with a row for each scenario, and a column for each node."""
        rows, nodes = np.nonzero(stresses)
        starts = np.searchsorted(rows, np.arange(len(stresses) + 1))
        return cls(starts, nodes, stresses[rows, nodes])

    @classmethod
    def single(cls, stress: Floats) -> "Scenarios":
        """Make one scenario from the share that each node loses."""
        return cls.from_rows(stress[np.newaxis])

    @classmethod
    def each_alone(cls, nodes: Ints, share: float) -> "Scenarios":
        """Make a scenario for each node, in which only that node loses the share."""
        return cls(np.arange(len(nodes) + 1), nodes, np.full(len(nodes), share))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def stress(self, scenario: int, node_count: int) -> Floats:
        """The share that each node loses in one scenario."""
        entries = slice(self.starts[scenario], self.starts[scenario + 1])
        stress = np.zeros(node_count)
        stress[self.nodes[entries]] = self.shares[entries]
        return stress

    def core(self, places: Ints | None = None) -> _core.Scenarios:
        """The scenarios as the kernels take them. With `places`, node v is called `places[v]`."""
        nodes = self.nodes if places is None else places[self.nodes]
        return _core.Scenarios(self.starts, nodes, self.shares)


def shock_shares(graph: Graph, shocks: Any, of: str = "capital") -> Floats:
    """The share that each node loses, from a mapping of shares or from the nodes that lose all.

    `of` says in messages what it is a share of.
    """
    labels = labels_of(graph)
    shares = np.zeros(len(graph))
    if _holds_shares(shocks):
        for node, share in shocks.items():
            name = f"The shock to {node!r}, a share of its {of},"
            share = checks.number(name, share, 0, 1)
            shares[labels.position(node, "shocks")] = share
    elif shocks is not None:
        shares[labels.positions(shocks, "shocks")] = 1

    # A mapping or a Series may well shock nobody, but an empty list is taken for a mistake.
    names_nobody = not hasattr(shocks, "items") and not shares.any()
    if len(graph) == 0 or names_nobody:
        raise InputError(
            f"shocks is empty; name the nodes that fail, or give each a share of {of} lost."
        )
    return shares


def _holds_shares(shocks: Any) -> bool:
    """Whether it is a mapping, or a pandas Series of floats. Other Series hold labels or a mask."""
    is_frame = hasattr(shocks, "columns")
    if is_frame:
        return False
    is_series = hasattr(shocks, "iloc")
    if is_series:
        return bool(shocks.dtype.kind == "f")
    return hasattr(shocks, "items")


def shares_by_label(graph: Graph, shares: Floats) -> dict[Node, float]:
    """The shares that are not 0, as a result's `params` record them."""
    return {graph.nodes[v]: float(shares[v]) for v in np.flatnonzero(shares)}
