"""Networks that the data might as well have shown. Each draw's stream is keyed by seed and draw."""

import numbers
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, plain, tails
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.graph import Graph, csr_of
from netsway.graph.access import second_reports_of
from netsway.graph.changing import reweigh
from netsway.running import BoundMeasure

MIRROR = "mirror"

_LIKE_SIZE = 64  # twice-reported flows nearest in size, of which one lends its gap
_MOST_NOISE = 10.0  # a factor of 22,000 is no noise
_STREAMS = 3  # of each draw
_SETTINGS, _NOISE, _MISSING = range(_STREAMS)


def _uniform(seed: int, draw: int, stream: int, count: int) -> Floats:
    """In (0, 1). NumPy does not promise that its samplers stay the same."""
    return _core.uniform_numbers(seed, draw * _STREAMS + stream, count)


@dataclass(frozen=True)
class _Gaps:
    """The logarithms of the other side's report over the one that was taken."""

    by_size: Floats  # of the twice-reported flows, the smallest flow first
    first: Ints  # for each edge, where the gaps that it may take begin
    count: Floats  # and how many they are: only its own, if it has one

    @classmethod
    def of(cls, weights: Floats, seconds: Floats) -> "_Gaps":
        twice = np.flatnonzero(seconds > 0)
        twice = twice[np.argsort(weights[twice], kind="stable")]
        lenders = min(_LIKE_SIZE, max(len(twice) // 4, 1))
        nearest = np.searchsorted(weights[twice], weights)
        first = np.clip(nearest - lenders // 2, 0, len(twice) - lenders)
        count = np.full(len(weights), float(lenders))
        first[twice] = np.arange(len(twice))
        count[twice] = 1
        return cls(np.log(seconds[twice]) - np.log(weights[twice]), first, count)

    def draw(self, uniform: Floats) -> Floats:
        """One number does both: its whole part picks the gap, and the rest goes part of the way."""
        uniform *= self.count
        picked = uniform.astype(np.int64)
        uniform -= picked
        picked += self.first
        uniform *= self.by_size.take(picked)
        return uniform


class GraphDraws:
    def __init__(self, graph: Graph, noise: Any, missing: float) -> None:
        self._graph = graph
        self._gaps = None
        self._sigma = 0.0
        csr = csr_of(graph)
        if isinstance(noise, str):
            checks.choice("noise", noise, [MIRROR])
            self._gaps = _Gaps.of(csr.weights, _second_reports(graph).weights)
        elif noise is not None:
            self._sigma = checks.number("noise", noise, 0, _MOST_NOISE)
        if checks.number("missing", missing, 0, 1) == 1:
            raise InputError("missing is the share of the edges to leave out; it must be below 1.")
        self._missing = missing * graph.edge_count
        self._edge_of = None if graph.directed else _undirected_edges(csr)

    def graph(self, seed: int, draw: int) -> Graph:
        if self._gaps is None and not self._sigma and not self._missing:
            return self._graph
        factors = np.exp(self._log_factors(seed, draw))
        if self._missing:
            keys = _uniform(seed, draw, _MISSING, len(factors) + 1)
            count = int(
                self._missing + keys[-1]
            )  # rounded up or down, so that it is right on average
            factors[np.argsort(keys[:-1])[:count]] = 0
        if self._edge_of is not None:
            factors = factors[self._edge_of]
        return reweigh(self._graph, csr_of(self._graph).weights * factors)

    def _log_factors(self, seed: int, draw: int) -> Floats:
        count = self._graph.edge_count
        if self._gaps is not None:
            return self._gaps.draw(_uniform(seed, draw, _NOISE, count))
        if not self._sigma:
            return np.zeros(count)
        from scipy.special import ndtri

        return np.asarray(self._sigma * ndtri(_uniform(seed, draw, _NOISE, count)))


def _second_reports(graph: Graph) -> _core.Csr:
    seconds = second_reports_of(graph)
    if seconds is None or not seconds.weights.any():
        raise InputError(
            f"{arg('noise', MIRROR)} needs a table in which both the importer and the exporter "
            f"report some flows, and this graph has one figure for each. Use {arg('noise', 0.3)} "
            "for errors of about 30%."
        )
    return seconds


def _undirected_edges(csr: _core.Csr) -> Ints:
    """Numbers them such that the two directions of an edge share a number, and so a draw."""
    rows = tails(csr).astype(np.int64)
    keys = np.minimum(rows, csr.heads) * csr.n + np.maximum(rows, csr.heads)
    return np.unique(keys, return_inverse=True)[1]


class SettingDraws:
    """For the argument `vary`."""

    def __init__(self, vary: Mapping[str, Any] | None, measure: BoundMeasure) -> None:
        if not isinstance(vary, Mapping | None):
            raise InputError(
                f"vary must be a mapping, as in {arg('vary', {'quota': (0.25, 0.75)})}."
            )
        self._vary = {name: _checked(name, given) for name, given in (vary or {}).items()}
        self._whole = {name for name in self._vary if _counts(measure, name)}

    def setting(self, seed: int, draw: int) -> dict[str, Any]:
        if not self._vary:
            return {}
        chances = _uniform(seed, draw, _SETTINGS, len(self._vary)).tolist()
        names = sorted(self._vary)
        return {name: self._value(name, u) for name, u in zip(names, chances, strict=True)}

    def extremes(self) -> list[dict[str, Any]]:
        """The first and the last value of each, which show a range that the measure refuses."""
        return [{name: given[end] for name, given in self._vary.items()} for end in (0, -1)]

    def _value(self, name: str, chance: float) -> Any:
        given = self._vary[name]
        if isinstance(given, list):
            return given[int(chance * len(given))]
        low, high = given
        if name in self._whole:
            return low + int(chance * (high - low + 1))
        return low + chance * (high - low)


def _checked(name: str, given: Any) -> list[Any] | tuple[Any, Any]:
    if isinstance(given, list | range | np.ndarray) and len(given):
        return list(map(plain, given))
    is_pair = isinstance(given, tuple) and len(given) == 2
    if not (is_pair and all(isinstance(end, numbers.Real) for end in given)):
        raise InputError(
            f"In vary, {name} must be a range of two numbers or a list of values, not {given!r}. "
            f"For example: {arg('vary', {'quota': (0.25, 0.75)})}."
        )
    low, high = map(plain, given)
    if checks.number(name, low) > checks.number(name, high):
        raise InputError(
            f"The range of {name} runs backwards, from {low} to {high}. Put the lower end first: "
            f"{arg('vary', {name: (high, low)})}."
        )
    return low, high


def _counts(measure: BoundMeasure, name: str) -> bool:
    """Whether an argument takes whole numbers only."""
    parameter = measure.entry.parameters.get(name)
    if parameter is None:
        return False
    kinds = typing.get_args(parameter.annotation) or (parameter.annotation,)
    return int in kinds and float not in kinds
