"""Random versions of a graph and of a measure's settings, for `rank_ranges`.

A draw's random numbers depend only on the seed and the draw's number, so draws can be made in any
order and on any machine.
"""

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
"""The kind of noise that takes each flow between the importer's and the exporter's report."""

_MOST_LENDERS = 64  # flows of like size from which a flow with one report may borrow a gap
_FLOWS_PER_LENDER = 4  # in a small table, only one in so many flows counts as of like size
_MOST_NOISE = 10.0  # a sigma of 10 is a factor of 22,000

# Each draw has a stream of random numbers for each purpose.
_SETTINGS_STREAM = 0
_NOISE_STREAM = 1
_MISSING_STREAM = 2
_STREAMS_PER_DRAW = 3


def _draw_uniform(seed: int, draw: int, stream: int, count: int) -> Floats:
    """Draw numbers in (0, 1) with our own generator, since NumPy's samplers may change."""
    return _core.uniform_numbers(seed, draw * _STREAMS_PER_DRAW + stream, count)


@dataclass(frozen=True)
class _Gaps:
    """The gaps between the two reports of a flow, and which of them each edge may draw.

    A gap is the logarithm of the other side's report over the report that the graph uses. An edge
    with two reports draws its own gap. An edge with one borrows a gap from the flows nearest in
    size, since small flows differ most between the two sides.
    """

    by_size: Floats  # the gaps of the flows with two reports, the smallest flow first
    first: Ints  # for each edge, where in `by_size` its choices begin
    count: Floats  # for each edge, how many choices it has

    @classmethod
    def of(cls, weights: Floats, second_reports: Floats) -> "_Gaps":
        lenders = np.flatnonzero(second_reports > 0)
        lenders = lenders[np.argsort(weights[lenders], kind="stable")]
        gaps = np.log(second_reports[lenders]) - np.log(weights[lenders])

        choices = min(_MOST_LENDERS, max(len(lenders) // _FLOWS_PER_LENDER, 1))
        nearest = np.searchsorted(weights[lenders], weights)
        first = np.clip(nearest - choices // 2, 0, len(lenders) - choices)
        count = np.full(len(weights), float(choices))
        first[lenders] = np.arange(len(lenders))
        count[lenders] = 1
        return cls(gaps, first, count)

    def draw(self, uniform: Floats) -> Floats:
        """Turn a uniform number for each edge into a random part of one of its gaps.

        One number makes both choices. Times the count, its whole part picks the gap. The fraction
        that is left is uniform again, and says how much of the gap to take. For speed, the work is
        done in place, in `uniform`.
        """
        uniform *= self.count
        picked = uniform.astype(np.int64)
        uniform -= picked
        picked += self.first
        uniform *= self.by_size.take(picked)
        return uniform


class GraphDraws:
    """Makes random versions of a graph, for the arguments `noise` and `missing`."""

    def __init__(self, graph: Graph, noise: Any, missing: float) -> None:
        csr = csr_of(graph)
        self._graph = graph
        self._gaps: _Gaps | None = None
        self._sigma = 0.0
        if isinstance(noise, str):
            checks.choice("noise", noise, [MIRROR])
            self._gaps = _Gaps.of(csr.weights, _require_second_reports(graph).weights)
        elif noise is not None:
            self._sigma = checks.number("noise", noise, 0, _MOST_NOISE)
        if checks.number("missing", missing, 0, 1) == 1:
            raise InputError("missing is the share of the edges to leave out; it must be below 1.")
        self._mean_missing_edges = missing * graph.edge_count
        self._edge_numbers: Ints | None = None
        if not graph.directed:
            self._edge_numbers = _number_undirected_edges(csr)

    def graph(self, seed: int, draw: int) -> Graph:
        """Make the graph of one draw."""
        has_noise = self._gaps is not None or self._sigma > 0
        if not (has_noise or self._mean_missing_edges):
            return self._graph
        factors = np.exp(self._draw_log_factors(seed, draw))
        if self._mean_missing_edges:
            factors[self._draw_missing_edges(seed, draw)] = 0
        if self._edge_numbers is not None:
            factors = factors[self._edge_numbers]
        return reweigh(self._graph, csr_of(self._graph).weights * factors)

    def _draw_log_factors(self, seed: int, draw: int) -> Floats:
        """Draw the logarithm of the factor by which each edge's weight is multiplied."""
        count = self._graph.edge_count
        if self._gaps is not None:
            return self._gaps.draw(_draw_uniform(seed, draw, _NOISE_STREAM, count))
        if not self._sigma:
            return np.zeros(count)
        from scipy.special import ndtri  # the inverse of the normal distribution function

        normal = ndtri(_draw_uniform(seed, draw, _NOISE_STREAM, count))
        return np.asarray(self._sigma * normal)

    def _draw_missing_edges(self, seed: int, draw: int) -> Ints:
        """Draw the edges to leave out.

        Their number is rounded up or down at random, so that it is right on average.
        """
        uniform = _draw_uniform(seed, draw, _MISSING_STREAM, self._graph.edge_count + 1)
        random_order = np.argsort(uniform[:-1])
        count = int(self._mean_missing_edges + uniform[-1])
        return random_order[:count]


def _require_second_reports(graph: Graph) -> _core.Csr:
    second_reports = second_reports_of(graph)
    if second_reports is None or not second_reports.weights.any():
        raise InputError(
            f"{arg('noise', MIRROR)} needs a table in which both the importer and the exporter "
            f"report some flows, and this graph has one figure for each. Use {arg('noise', 0.3)} "
            "for errors of about 30%."
        )
    return second_reports


def _number_undirected_edges(csr: _core.Csr) -> Ints:
    """Number the edges from 0. The two directions of an edge share a number, and so a draw."""
    rows = tails(csr).astype(np.int64)
    pair_keys = np.minimum(rows, csr.heads) * csr.n + np.maximum(rows, csr.heads)
    _, edge_numbers = np.unique(pair_keys, return_inverse=True)
    return edge_numbers


class SettingDraws:
    """Draws values for a measure's arguments, from the ranges and lists in `vary`."""

    def __init__(self, vary: Mapping[str, Any] | None, measure: BoundMeasure) -> None:
        if vary is None:
            vary = {}
        if not isinstance(vary, Mapping):
            raise InputError(
                f"vary must be a mapping, as in {arg('vary', {'quota': (0.25, 0.75)})}."
            )
        self._choices = {name: _check_choices(name, choices) for name, choices in vary.items()}
        self._integer_arguments = {name for name in vary if _takes_only_integers(measure, name)}

    def setting(self, seed: int, draw: int) -> dict[str, Any]:
        """Draw a value for each argument."""
        if not self._choices:
            return {}
        names = sorted(self._choices)  # so that the order in `vary` does not change the result
        uniforms = _draw_uniform(seed, draw, _SETTINGS_STREAM, len(names)).tolist()
        setting = {}
        for name, uniform in zip(names, uniforms, strict=True):
            setting[name] = self._pick_value(name, uniform)
        return setting

    def extremes(self) -> list[dict[str, Any]]:
        """Two settings: one with each argument's first value, and one with its last.

        If a range goes beyond what the measure allows, one of these two is refused.
        """
        first = {name: choices[0] for name, choices in self._choices.items()}
        last = {name: choices[-1] for name, choices in self._choices.items()}
        return [first, last]

    def _pick_value(self, name: str, uniform: float) -> Any:
        choices = self._choices[name]
        if isinstance(choices, list):
            return choices[int(uniform * len(choices))]
        low, high = choices
        if name in self._integer_arguments:
            return low + int(uniform * (high - low + 1))
        return low + uniform * (high - low)


def _check_choices(name: str, choices: Any) -> list[Any] | tuple[Any, Any]:
    """Check one entry of `vary`. Returns a list of values, or a range as (low, high)."""
    if isinstance(choices, list | range | np.ndarray) and len(choices):
        return list(map(plain, choices))
    is_pair = isinstance(choices, tuple) and len(choices) == 2
    if not (is_pair and all(isinstance(end, numbers.Real) for end in choices)):
        raise InputError(
            f"In vary, {name} must be a range of two numbers or a list of values, not {choices!r}. "
            f"For example: {arg('vary', {'quota': (0.25, 0.75)})}."
        )
    low, high = map(plain, choices)
    if checks.number(name, low) > checks.number(name, high):
        raise InputError(
            f"The range of {name} runs backwards, from {low} to {high}. Put the lower end first: "
            f"{arg('vary', {name: (high, low)})}."
        )
    return low, high


def _takes_only_integers(measure: BoundMeasure, name: str) -> bool:
    """Whether an argument's annotation allows `int` but not `float`, as `int | None` does."""
    parameter = measure.entry.parameters.get(name)
    if parameter is None:
        return False
    types = (parameter.annotation, *typing.get_args(parameter.annotation))
    return int in types and float not in types
