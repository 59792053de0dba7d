"""The spreading model's arguments, checked and ready for the kernels."""

import copy
from dataclasses import replace
from typing import Any, cast

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, sums_by, tails
from netsway.base.doubts import warn
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.costs import spreading as costs
from netsway.errors import InputError
from netsway.execution import Cost, Run
from netsway.graph import Graph, GraphLike, PerNode, as_graph, per_node
from netsway.graph.chances import Chances, edge_chances
from netsway.measures.spectrum import spectral_radius
from netsway.measures.spreading.timing import Timing, step_ratios

_AUTO_LENGTH = {"walks": 20, "simple": 8}
_WORTH_ORDERING = 4 * costs.LANES  # slices: the order takes as long as a few tiles
_FORESIGHT = 4  # steps of walks, whose number tells which sources have most paths
_NEARLY, _MOST_GAP = 1e-4, 0.02  # of a sum, and in nodes: within both, it counts as whole


def _links_of(graph: Graph, link_weight: Chances) -> _core.Csr:
    return edge_chances(graph, "link_weight", link_weight, ("weight", "share")).without_zeros()


def _safe_node_weight(links: _core.Csr) -> float:
    return 1 / max(spectral_radius(links), 1)


def auto_node_weight(graph: Graph, link_weight: Chances) -> float:
    """What `node_weight="auto"` stands for."""
    return _safe_node_weight(_links_of(graph, link_weight))


class Model:
    """The kernels compute the matrix in slices: columns for walks, and rows for simple paths."""

    def __init__(
        self,
        data: GraphLike,
        time: float,
        rate: float,
        node_weight: PerNode,
        link_weight: Chances,
        paths: str,
        max_length: int | str | None,
        timing: Timing,
        tolerance: float = 0.0,
    ) -> None:
        self.tolerance = checks.number("tolerance", tolerance, 0, 1)
        self._is_single = False
        self._shared: dict[str, Any] = {}  # with the copies that `cut_to` makes
        self.graph = graph = as_graph(data)
        checks.choice("paths", paths, _AUTO_LENGTH)
        self.walks = paths == "walks"
        if max_length == "auto":
            max_length = _AUTO_LENGTH[paths]
        length = checks.limit("max_length", max_length)
        if self.walks and max_length is None:
            raise InputError(
                f"Walks never end, so they need a max_length; only {arg('paths', 'simple')} takes "
                "None."
            )
        length = length if self.walks else min(length, max(len(graph) - 1, 0))
        require_memory("The list of steps", 64 * length, "a smaller max_length")
        time = checks.number("time", time, 0, infinite=True)
        rate = checks.number("rate", rate, 0, above=True)
        self.ratios = step_ratios(timing, time, rate, length)
        self.links = _links_of(graph, link_weight)
        self._is_auto = isinstance(node_weight, str) and node_weight == "auto"
        if self._is_auto:
            node_weight = _safe_node_weight(self.links)
        self.node_weights = per_node(graph, "node_weight", node_weight, 1)
        self._arguments = {
            "time": time,
            "rate": rate,
            "node_weight": node_weight,
            "link_weight": link_weight,
            "paths": paths,
            "max_length": max_length,
            "timing": timing,
        } | ({"tolerance": tolerance} if tolerance else {})

    def run(self, measure: str, own: dict[str, Any], *how: Any) -> Run:
        """`own` are the measure's other arguments, and `how` is from threads to checkpoint."""
        solved = "node_weight" if self._is_auto else None
        arguments = own | self._arguments
        return Run(measure, self.graph, arguments, *how, derived=self.ratios, solved=solved)

    def cut_to(self, length: int, *, single: bool) -> "Model":
        """With shorter walks, and perhaps in single precision."""
        model = copy.copy(self)
        model.ratios, model._is_single = self.ratios[:length], single
        return model

    @property
    def twins(self) -> tuple[Ints, Ints, Ints]:
        """Nodes that could swap places: the first of each family, each node's family, its size."""
        if "twins" not in self._shared:
            alike = self.links.uniform() and (self.node_weights == self.node_weights[:1]).all()
            first = _core.first_twins(self.links) if alike else np.arange(self.links.n)
            self._shared["twins"] = np.unique(first, return_inverse=True, return_counts=True)
        return cast("tuple[Ints, Ints, Ints]", self._shared["twins"])

    def core(self, order: Ints | None = None) -> _core.SpreadingModel:
        order = np.arange(self.links.n) if order is None else order
        model = self.links, self.node_weights, self.ratios
        return _core.SpreadingModel(*model, self.walks, order, self._is_single)

    def prepare(
        self, run: Run, slices: Ints, repeats: int = 1, advice: str = ""
    ) -> tuple[_core.SpreadingModel, Ints, Cost]:
        """The core's model, the order in which `slices` are best computed, and what they cost."""
        cost = self.cost(len(slices), repeats, advice)
        run.require(cost)
        order = self._order(len(slices) * repeats)
        return self.core(order), np.argsort(np.argsort(order)[slices]), cost

    def _order(self, slices: int) -> Ints:
        links = self.links
        if self.walks:
            return _core.overlap_order(links) if slices > _WORTH_ORDERING else np.arange(links.n)
        # The sources of most paths go first, so that no thread is left alone with one at the end.
        walks = np.ones(links.n)
        for _ in range(_FORESIGHT):
            walks = sums_by(tails(links), walks[links.heads], links.n)
        return np.argsort(-walks, kind="stable")

    def cost(self, slices: int, repeats: int, advice: str) -> Cost:
        length, advice = len(self.ratios), advice + "a smaller max_length"
        if self.walks:
            cost = costs.walks(self.links, length, slices, repeats, advice)
            return replace(cost, work=cost.work / 2) if self._is_single else cost
        advice += f", or {arg('paths', 'walks')}"
        return costs.simple_paths(self.links, length, slices * repeats, advice)


def steps_of(links: _core.Csr, node_weights: Floats) -> _core.Csr:
    """The chance of each single step: its link's weight times that of the node it leads to."""
    is_even = (node_weights == node_weights[:1]).all()  # which spares a look-up for each edge
    return links.with_weights(links.weights * node_weights[slice(1) if is_even else links.heads])


def warn_if_saturated(sums: Floats) -> None:
    """`sums` are of slices. Those of certainties are whole numbers, and tie."""
    top = round(sums.max(initial=0))
    full = int((abs(sums - top) < min(top * _NEARLY, _MOST_GAP)).sum()) if top > 2 else 0
    if 2 * full > len(sums):
        warn(
            f"The spreading is saturated: {full:,} of {len(sums):,} nodes tie at certain "
            "influence. Lower node_weight, link_weight or time to tell them apart."
        )
