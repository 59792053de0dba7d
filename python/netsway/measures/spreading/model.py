"""The spreading model's arguments, checked and ready for the kernels."""

import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, sums_by, tails
from netsway.base.doubts import warn
from netsway.base.files import PathLike
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.costs import spreading as costs
from netsway.errors import InputError
from netsway.execution import Cost, Executor, Progress, Run
from netsway.graph import Graph, GraphLike, PerNode, as_graph, per_node
from netsway.graph.chances import Chances, edge_chances
from netsway.measures.spectrum import spectral_radius
from netsway.measures.spreading.timing import Timing, step_ratios

_AUTO_LENGTH = {"walks": 20, "simple": 8}
_BYTES_PER_STEP = 64
_WORTH_ORDERING = 4 * costs.LANES  # slices; ordering the nodes takes as long as so many
_FORESIGHT = 4  # a source with many walks of so many steps has many simple paths too

# A sum counts as a whole number if it is within both of these:
_RELATIVE_GAP = 1e-4
_ABSOLUTE_GAP = 0.02
_LEAST_SATURATED_SUM = 3  # a node that is certain of just one other is no sign of saturation


class Twins(NamedTuple):
    """Families of nodes that could swap places without changing the model."""

    firsts: Ints  # the first node of each family
    families: Ints  # each node's family
    sizes: Ints  # of each family


class Plan(NamedTuple):
    """How to compute some slices of the matrix."""

    core: _core.SpreadingModel
    order: Ints  # the positions in the list of slices, as they are best computed
    cost: Cost


class Model:
    """A graph with the chances and the timing of spreading on it.

    The kernels compute the matrix of influences in slices. For walks a slice is one target's
    column, and for simple paths it is one source's row.
    """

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
        self.graph = as_graph(data)
        checks.choice("paths", paths, _AUTO_LENGTH)
        self.uses_walks = paths == "walks"
        self._is_single_precision = False

        if max_length == "auto":
            max_length = _AUTO_LENGTH[paths]
        length = self._checked_length(max_length)
        time = checks.number("time", time, 0, infinite=True)
        rate = checks.number("rate", rate, 0, above=True)
        self.ratios = step_ratios(timing, time, rate, length)

        self.links = _links_of(self.graph, link_weight)
        self._has_auto_weight = isinstance(node_weight, str) and node_weight == "auto"
        if self._has_auto_weight:
            node_weight = _safe_node_weight(self.links)
        self.node_weights = per_node(self.graph, "node_weight", node_weight, 1)

        self._arguments: dict[str, Any] = {
            "time": time,
            "rate": rate,
            "node_weight": node_weight,
            "link_weight": link_weight,
            "paths": paths,
            "max_length": max_length,
            "timing": timing,
        }
        if tolerance:  # a default stays out of the checkpoint's fingerprint
            self._arguments["tolerance"] = tolerance

    def _checked_length(self, max_length: int | str | None) -> int:
        length = checks.limit("max_length", max_length)
        if self.uses_walks and max_length is None:
            raise InputError(
                f"Walks never end, so they need a max_length; only {arg('paths', 'simple')} takes "
                "None."
            )
        if not self.uses_walks:
            longest_possible = max(len(self.graph) - 1, 0)
            length = min(length, longest_possible)
        require_memory("The list of steps", _BYTES_PER_STEP * length, "a smaller max_length")
        return length

    @property
    def slice_direction(self) -> str:
        """The direction in which a node's sum is that of its own slice."""
        return "in" if self.uses_walks else "out"

    def start_run(
        self,
        measure: str,
        other_arguments: dict[str, Any],
        threads: int | None,
        progress: Progress,
        executor: Executor = None,
        checkpoint: PathLike | None = None,
    ) -> Run:
        """A run whose arguments are `other_arguments` and then the model's own."""
        solved = "node_weight" if self._has_auto_weight else None
        return Run(
            measure,
            self.graph,
            other_arguments | self._arguments,
            threads,
            progress,
            executor,
            checkpoint,
            derived=self.ratios,
            solved=solved,
        )

    def cut_to(self, length: int, *, single_precision: bool) -> "Model":
        """A copy whose walks have at most `length` steps."""
        model = copy.copy(self)
        model.ratios = self.ratios[:length]
        model._is_single_precision = single_precision
        return model

    @cached_property
    def twins(self) -> Twins:
        """The families of nodes with the same neighbours. If weights differ, no node has a twin."""
        first_twins: Ints = np.arange(self.links.n)
        if self.links.uniform() and _are_all_equal(self.node_weights):
            first_twins = _core.first_twins(self.links)
        return Twins(*np.unique(first_twins, return_inverse=True, return_counts=True))

    def core(self, node_order: Ints | None = None) -> _core.SpreadingModel:
        """The model as the kernels take it, with the nodes laid out in memory in this order."""
        if node_order is None:
            node_order = np.arange(self.links.n)
        return _core.SpreadingModel(
            self.links,
            self.node_weights,
            self.ratios,
            self.uses_walks,
            node_order,
            self._is_single_precision,
        )

    def plan(self, run: Run, slices: Ints, repeats: int = 1, advice: str = "") -> Plan:
        """Plan to compute each of `slices` so many times, or refuse if that is too much work."""
        cost = self.cost(len(slices), repeats, advice)
        run.require(cost)
        node_order = self._quickest_order(len(slices) * repeats)
        place_of_node = np.argsort(node_order)
        return Plan(self.core(node_order), np.argsort(place_of_node[slices]), cost)

    def _quickest_order(self, slice_count: int) -> Ints:
        """All the nodes, in the order in which the kernel is quickest with them."""
        links = self.links
        if self.uses_walks:
            if slice_count > _WORTH_ORDERING:
                return _core.overlap_order(links)
            return np.arange(links.n)
        # The sources of most paths go first, so that no thread is left alone with one at the end.
        walk_counts = np.ones(links.n)
        for _ in range(_FORESIGHT):
            walk_counts = sums_by(tails(links), walk_counts[links.heads], links.n)
        return np.argsort(-walk_counts, kind="stable")

    def cost(self, slice_count: int, repeats: int = 1, advice: str = "") -> Cost:
        """What so many slices cost. `advice` is the beginning of what a refusal suggests."""
        length = len(self.ratios)
        advice += "a smaller max_length"
        if not self.uses_walks:
            advice += f", or {arg('paths', 'walks')}"
            return costs.simple_paths(self.links, length, slice_count * repeats, advice)
        cost = costs.walks(self.links, length, slice_count, repeats, advice)
        if self._is_single_precision:
            return replace(cost, work=cost.work / 2)
        return cost


def _links_of(graph: Graph, link_weight: Chances) -> _core.Csr:
    return edge_chances(graph, "link_weight", link_weight, ("weight", "share")).without_zeros()


def _safe_node_weight(links: _core.Csr) -> float:
    """The largest node weight at which longer walks do not weigh ever more in all."""
    return 1 / max(spectral_radius(links), 1)


def auto_node_weight(graph: Graph, link_weight: Chances) -> float:
    """The number that `node_weight="auto"` stands for."""
    return _safe_node_weight(_links_of(graph, link_weight))


def _are_all_equal(values: Floats) -> bool:
    return bool((values == values[:1]).all())


def step_chances(links: _core.Csr, node_weights: Floats) -> _core.Csr:
    """The chance of each single step: its link's weight times that of the node it leads to."""
    if _are_all_equal(node_weights):  # which spares a look-up for each edge
        return links.with_weights(links.weights * node_weights[:1])
    return links.with_weights(links.weights * node_weights[links.heads])


def warn_if_saturated(sums: Floats) -> None:
    """Warn if most of these row or column sums tie at the same whole number.

    That is the sign that the influences are all certain. With a node weight of 1, for example, 208
    of the 222 countries in world trade tie for first place.
    """
    top = round(sums.max(initial=0))
    if top < _LEAST_SATURATED_SUM:
        return
    gap = min(top * _RELATIVE_GAP, _ABSOLUTE_GAP)
    saturated = int(np.count_nonzero(abs(sums - top) < gap))
    if 2 * saturated > len(sums):
        warn(
            f"The spreading is saturated: {saturated:,} of {len(sums):,} nodes tie at certain "
            "influence. Lower node_weight, link_weight or time to tell them apart."
        )
