"""What the LRIC measures share: when a node gives way, and how a matrix becomes scores."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats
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

_TINY = 5e-324


def supply_of(graph: Graph) -> Floats:
    """What a quota is a share of: a node's supply, or without production its in-weight."""
    return balance_of(graph).supply if has_production(graph) else in_strengths(graph)


@dataclass
class Rule:
    """A graph with a threshold for each node."""

    graph: Graph
    thresholds: Floats
    max_group: int
    arguments: dict[str, Any]

    @classmethod
    def of(
        cls,
        data: GraphLike,
        quota: PerNode | None,
        threshold: PerNode | None,
        max_group: int | None = None,
        supply: Floats | None = None,
    ) -> "Rule":
        graph = as_graph(data)
        if quota is not None and threshold is not None:
            raise InputError(
                "Give either quota (a share of each node's in-weight) or threshold (a weight), "
                "not both."
            )
        receives = in_strengths(graph) > 0
        if threshold is None:
            quota = DEFAULT_QUOTA if quota is None else quota
            shares = per_node(graph, "quota", quota, 1, above=True)
            supply = supply_of(graph) if supply is None else supply
            thresholds = np.maximum(shares * supply, _TINY)
        else:
            thresholds = per_node(graph, "threshold", threshold, infinite=True)
            if len(zero := np.flatnonzero((thresholds == 0) & receives)):
                raise InputError(
                    f"threshold of node {graph.nodes[zero[0]]!r} is 0; it must be above 0, "
                    "or inf for a node that never gives way."
                )
        thresholds[~receives] = math.inf
        arguments = {"quota": quota, "threshold": threshold, "max_group": max_group}
        return cls(graph, thresholds, checks.limit("max_group", max_group), arguments)

    def for_sellers(self) -> "Rule":
        """Along the turned edges: a quota is a share of a node's sales, at home too if known."""
        supply = supply_of(self.graph) if has_production(self.graph) else None
        turned = set_production(self.graph, None).reversed()
        return Rule.of(turned, **self.arguments, supply=supply)

    @cached_property
    def into(self) -> _core.Csr:
        """Row j lists who influences j."""
        return csr_of(self.graph).reversed()

    def warn_of_artefacts(self) -> None:
        """For results in which sway is passed on, or added up."""
        if self.arguments["threshold"] is None:
            warn_of_supply(self.graph)

    def checked(self, scores: Scores, weighing: "Weighing") -> Scores:
        self.warn_of_artefacts()
        warn_of_zeros(scores, self.graph, weighing.size)
        return scores


def sizes_of(graph: Graph, size: PerNode | None, over: Bloc | None = None) -> Floats:
    """How much sway over each node counts, in the unit of the weights or of `size`."""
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
    counted = np.zeros(len(graph))
    counted[members] = sizes[members]
    return counted


@dataclass
class Weighing:
    """What is kept of an influence matrix: all of it, or its sums weighted by size."""

    keep: _core.Keep
    size: Floats
    arguments: dict[str, Any]

    @classmethod
    def scores(
        cls, graph: Graph, size: PerNode | None, direction: str, over: Bloc | None = None
    ) -> "Weighing":
        checks.choice("direction", direction, ("out", "in"))
        sizes = sizes_of(graph, size, over)
        if largest := sizes.max(initial=0):
            sizes = sizes / largest
            sizes /= sizes.sum()
        keep = _core.Keep.row_sums if direction == "out" else _core.Keep.column_sums
        arguments = {"size": size, "direction": direction}
        if over is not None:  # checkpoints of calls without it never had it
            arguments["over"] = over
        return cls(keep, sizes, arguments)

    @classmethod
    def matrix(cls, graph: Graph, measure: str, copies: int = 1) -> "Weighing":
        advice = f"{measure}, which holds no matrix"
        require_memory(f"{measure}_influence", 8 * copies * len(graph) ** 2, advice)
        return cls(_core.Keep.matrix, np.zeros(len(graph)), {})

    @property
    def summary(self) -> _core.Summary:
        return _core.Summary(self.keep, self.size)
