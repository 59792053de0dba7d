"""The epidemic models."""

import re
from dataclasses import dataclass
from typing import TypeAlias

from netsway import _core, checks
from netsway.arrays import column_sums, degrees, dot
from netsway.costs import epidemics as costs
from netsway.errors import InputError, arg
from netsway.graph import Graph, GraphLike, as_graph, csr_of
from netsway.graph.chances import edge_chances

_RULES = ("weight", "indegree")
_MULTIPLE = re.compile(r"([0-9]*\.?[0-9]+)x")
_ROUNDING = 1e-9  # by which weights that were meant to sum to 1 may pass it


def _multiple(value: float | str) -> float | None:
    found = _MULTIPLE.fullmatch(value) if isinstance(value, str) else None
    return float(found[1]) if found else None


def _check_chance(name: str, value: float | str) -> None:
    if not isinstance(value, str):
        checks.number(name, value, 0, 1)
    elif _multiple(value) is None:
        checks.choice(name, value, (*_RULES, "1.5x"))


def epidemic_threshold(graph: GraphLike) -> float:
    """The chance of infection above which outbreaks can reach a share of a large network.

    It is <k> / (<k^2> - <k>), where <k> is the mean degree. Directions and weights are ignored.

    >>> epidemic_threshold([(0, 1), (0, 2), (0, 3), (0, 4), (0, 5)])
    0.5
    """
    degree = degrees(as_graph(graph)._both_ways()).astype(float)
    if not (onward := dot(degree, degree - 1)):
        raise InputError("No node has two neighbours, so there is no epidemic threshold.")
    return float(degree.sum() / onward)


@dataclass(frozen=True)
class IC:
    """The independent cascade: a newly infected node tries each out-edge once.

    Args:
        probability: A number; `"weight"`, each edge's own; `"indegree"`, 1 over its head's; or a
            multiple of the graph's `epidemic_threshold`, such as `"1.5x"`.
    """

    probability: float | str = 0.1

    def __post_init__(self) -> None:
        _check_chance("probability", self.probability)


@dataclass(frozen=True)
class SIR:
    """At each step an infected node tries each out-edge, then recovers with chance `recovery`.

    Args:
        infection: Like `IC`'s probability.
        recovery: With 1, this is the same model as `IC`.
    """

    infection: float | str = 0.1
    recovery: float = 1.0

    def __post_init__(self) -> None:
        _check_chance("infection", self.infection)
        checks.number("recovery", self.recovery, 0, 1, above=True)


@dataclass(frozen=True, repr=False)
class LT:
    """Linear thresholds: a node falls once its infected in-weight passes a random threshold.

    Args:
        weights: With `"share"` the threshold is a uniform share of the node's in-weight. With
            `"weight"` it is uniform in [0, 1], and no node's in-weight may pass 1.
    """

    weights: str = "share"

    def __post_init__(self) -> None:
        checks.choice("weights", self.weights, ("share", "weight"))

    def __repr__(self) -> str:  # checkpoints know the default as "LT()"
        return "LT()" if self.weights == "share" else f"LT(weights={self.weights!r})"


Model: TypeAlias = IC | SIR | LT


def rate_of(model: Model) -> float | str | None:
    return model.probability if isinstance(model, IC) else getattr(model, "infection", None)


def rate_on(graph: Graph, model: Model) -> float | str | None:
    """With a multiple of the threshold worked out."""
    if (rate := rate_of(model)) is None or (multiple := _multiple(rate)) is None:
        return rate
    threshold = epidemic_threshold(graph)
    if multiple * threshold > 1:
        raise InputError(
            f"{rate} the epidemic threshold of {threshold:.3g} is a chance above 1. Use a multiple "
            f"below {1 / threshold:.3g}."
        )
    return multiple * threshold


def with_fixed_rate(graph: Graph, model: Model) -> Model:
    """The model with its multiple of the threshold worked out on this graph."""
    rate = rate_on(graph, model)
    if rate is None or isinstance(model, LT):
        return model
    return IC(rate) if isinstance(model, IC) else SIR(rate, model.recovery)


def _absolute_weights(graph: Graph) -> _core.Csr:
    totals = column_sums(csr_of(graph))
    if totals.max(initial=0) > 1 + _ROUNDING:
        raise InputError(
            f"The weights into {graph.nodes[totals.argmax()]!r} sum to {totals.max():.6g}, but as "
            f"absolute weights they may not pass 1. Rescale them, or use {arg('weights', 'share')}."
        )
    return csr_of(graph)


def contagion(graph: Graph, model: Model) -> tuple[_core.Contagion, float]:
    """The core's form of the model, and the steps that one draw of all its live edges takes."""
    if not isinstance(model, IC | SIR | LT):
        raise InputError(
            f"model must be netsway.IC(...), netsway.SIR(...) or netsway.LT(), not {model!r}."
        )
    if (rate := rate_on(graph, model)) is None:
        is_absolute = model != LT()
        weights = _absolute_weights(graph) if is_absolute else csr_of(graph)
        return _core.Contagion(weights, 1.0, True, is_absolute), costs.threshold_run(weights)
    name, recovery = (
        ("infection", model.recovery) if isinstance(model, SIR) else ("probability", 1.0)
    )
    chances = edge_chances(graph, name, rate, _RULES)
    return _core.Contagion(chances, recovery, False, False), costs.cascade_run(chances, recovery)
