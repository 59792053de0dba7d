"""What the LRIC measures share: when a node gives way, and how influences become scores."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats
from netsway.base.memory import require_memory
from netsway.errors import InputError
from netsway.graph import Graph, GraphLike, PerNode, as_graph, csr_of, labels_of, per_node
from netsway.graph.access import has_production, in_strengths, out_strengths
from netsway.graph.blocs import Bloc, Directory
from netsway.graph.changing import set_production
from netsway.graph.supply import balance_of
from netsway.measures.artefacts import warn_of_supply, warn_of_zeros
from netsway.results import Scores

DEFAULT_QUOTA = 0.5

# A share of a tiny supply can round to 0, which even an empty group would reach.
_LEAST_THRESHOLD = math.ulp(0)
_BYTES_PER_CELL = 8


def supply_of(graph: Graph) -> Floats:
    """What a quota is a share of: a node's supply, or without production its in-weight."""
    if has_production(graph):
        return balance_of(graph).supply
    return in_strengths(graph)


@dataclass
class Rule:
    """A graph, and the rule by which each of its nodes gives way.

    A node gives way to any group of at most `max_group` in-neighbours whose edges together weigh at
    least its threshold. Such a group is called critical.
    """

    graph: Graph
    thresholds: Floats  # inf for a node that never gives way
    max_group: int
    arguments: dict[str, Any]  # quota, threshold and max_group, for a result's `params`

    @classmethod
    def of(
        cls,
        data: GraphLike,
        quota: PerNode | None,
        threshold: PerNode | None,
        max_group: int | None = None,
        supply: Floats | None = None,
    ) -> "Rule":
        """Check the user's arguments. `supply` replaces what the quota is a share of."""
        graph = as_graph(data)
        if quota is not None and threshold is not None:
            raise InputError(
                "Give either quota (a share of each node's in-weight) or threshold (a weight), "
                "not both."
            )
        receives = in_strengths(graph) > 0
        if threshold is None:
            if quota is None:
                quota = DEFAULT_QUOTA
            thresholds = _thresholds_by_quota(graph, quota, supply)
        else:
            thresholds = _checked_thresholds(graph, threshold, receives)
        thresholds[~receives] = math.inf
        arguments = {"quota": quota, "threshold": threshold, "max_group": max_group}
        return cls(graph, thresholds, checks.limit("max_group", max_group), arguments)

    def for_sellers(self) -> "Rule":
        """The rule by which sellers give way to their buyers, on the reversed graph.

        A quota is then a share of what a node sells. With production that is its whole supply,
        since what it does not export is sold at home.
        """
        supply = None
        if has_production(self.graph):
            supply = supply_of(self.graph)
        reversed_graph = set_production(self.graph, None).reversed()
        return Rule.of(reversed_graph, **self.arguments, supply=supply)

    @cached_property
    def in_edges(self) -> _core.Csr:
        """The edges by their heads: row j lists the in-neighbours of j."""
        return csr_of(self.graph).reversed()

    def warn_of_artefacts(self) -> None:
        """Warn if the quota is a share of a supply that the graph seems to understate."""
        if self.arguments["threshold"] is None:
            warn_of_supply(self.graph)

    def warn_of_misleading(self, scores: Scores, weighing: "Weighing") -> None:
        """Like `warn_of_artefacts`, and also warn if the scores hardly tell the nodes apart."""
        self.warn_of_artefacts()
        warn_of_zeros(scores, self.graph, weighing.size)


def _thresholds_by_quota(graph: Graph, quota: PerNode, supply: Floats | None) -> Floats:
    shares = per_node(graph, "quota", quota, 1, above=True)
    if supply is None:
        supply = supply_of(graph)
    return np.maximum(shares * supply, _LEAST_THRESHOLD)


def _checked_thresholds(graph: Graph, threshold: PerNode, receives: Bools) -> Floats:
    thresholds = per_node(graph, "threshold", threshold, infinite=True)
    at_zero = np.flatnonzero((thresholds == 0) & receives)
    if len(at_zero):
        raise InputError(
            f"threshold of node {graph.nodes[at_zero[0]]!r} is 0; it must be above 0, "
            "or inf for a node that never gives way."
        )
    return thresholds


def sizes_of(graph: Graph, size: PerNode | None, over: Bloc | None = None) -> Floats:
    """How much influence on each node counts, in the unit of the weights or of `size`.

    With `over`, nodes outside that bloc count for nothing.
    """
    if size is not None:
        sizes = per_node(graph, "size", size)
        if len(graph) and not sizes.any():
            raise InputError("size is 0 for every node; at least one must have a size above 0.")
    elif over is not None or has_production(graph):
        sizes = supply_of(graph)
    else:
        sizes = out_strengths(graph)
    if over is None:
        return sizes
    members = Directory(labels_of(graph)).positions(over, "over")
    sizes_in_bloc = np.zeros(len(graph))
    sizes_in_bloc[members] = sizes[members]
    return sizes_in_bloc


@dataclass
class Weighing:
    """What a kernel keeps of an influence matrix: all of it, or its sums weighted by size."""

    keep: _core.Keep
    size: Floats  # each node's share of all size
    arguments: dict[str, Any]  # for a result's `params`

    @classmethod
    def scores(
        cls, graph: Graph, size: PerNode | None, direction: str, over: Bloc | None = None
    ) -> "Weighing":
        """Keep a score for each node: the sum of its row for "out", or of its column for "in"."""
        checks.choice("direction", direction, ("out", "in"))
        sizes = sizes_of(graph, size, over)
        largest = sizes.max(initial=0)
        if largest > 0:
            sizes = sizes / largest  # first, since the sum of huge sizes could overflow
            sizes /= sizes.sum()
        keep = _core.Keep.row_sums if direction == "out" else _core.Keep.column_sums
        arguments = {"size": size, "direction": direction}
        if over is not None:  # a default stays out of the checkpoint's fingerprint
            arguments["over"] = over
        return cls(keep, sizes, arguments)

    @classmethod
    def matrix(cls, graph: Graph, measure: str, copies: int = 1) -> "Weighing":
        """Keep the whole matrix, if memory has room for so many `copies` of it."""
        needed_bytes = _BYTES_PER_CELL * copies * len(graph) ** 2
        require_memory(f"{measure}_influence", needed_bytes, f"{measure}, which holds no matrix")
        return cls(_core.Keep.matrix, np.zeros(len(graph)), {})

    @property
    def summary(self) -> _core.Summary:
        """What to keep and the sizes, as the kernels take them."""
        return _core.Summary(self.keep, self.size)


def share_divisor(scores: Floats) -> float:
    """What to divide scores by, so that they sum to 1. Scores that are all 0 stay so."""
    total = float(scores.sum())
    if total == 0:
        return 1.0
    return total
