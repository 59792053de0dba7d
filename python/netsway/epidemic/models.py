"""The epidemic models."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Ints, column_sums, degrees, dot, tails
from netsway.base.doubts import warn
from netsway.base.messages import arg
from netsway.costs import epidemics as costs
from netsway.errors import InputError
from netsway.graph import Graph, GraphLike, as_graph, csr_of
from netsway.graph.access import links_of, symmetric_csr
from netsway.graph.chances import edge_chances

_RULES = ("weight", "indegree")
_MULTIPLE = re.compile(r"([0-9]*\.?[0-9]+)x")
_SAME_THRESHOLD = 0.1  # within this share, since the formula is itself approximate
_ROUNDING = 1e-9  # by which weights that were meant to sum to 1 may pass it


def _multiple(value: float | str) -> float | None:
    found = _MULTIPLE.fullmatch(value) if isinstance(value, str) else None
    return float(found[1]) if found else None


def _check_chance(name: str, value: float | str) -> None:
    if not isinstance(value, str):
        checks.number(name, value, 0, 1)
    elif _multiple(value) is None:
        checks.choice(name, value, (*_RULES, "1.5x"))


def epidemic_threshold(graph: GraphLike, *, directed: bool = False, recovery: float = 1.0) -> float:
    """The chance of infection above which outbreaks can reach a share of a large network.

    It is <k> / (<k^2> - <k>), where <k> is the mean degree. Weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        directed: Follow a directed graph's edges, for which it is <k> / <k_in k_out>.
        recovery: As in `SIR`. A node that recovers slowly tries again, so a lower chance will do.

    Examples:
        >>> epidemic_threshold([(0, 1), (0, 2), (0, 3), (0, 4), (0, 5)])
        0.5

    References:
        Newman (2002).
    """
    graph = as_graph(graph)
    recovery = checks.number("recovery", recovery, 0, 1, above=True)
    if checks.flag("directed", directed) and graph.directed:
        degree = degrees(csr_of(graph)).astype(float)
        onward = dot(degree, degrees(csr_of(graph).reversed()).astype(float))
        cause = "No node both receives and sends"
    else:
        degree = degrees(symmetric_csr(graph)).astype(float)
        onward = dot(degree, degree - 1)
        cause = "No node has two neighbours"
    if not onward:
        raise InputError(f"{cause}, so there is no epidemic threshold.")
    passing = float(degree.sum() / onward)
    if recovery == 1 or passing >= 1:
        return passing
    return passing * recovery / (1 - passing + passing * recovery)


def _described(model: Any) -> str:
    """Without `per_weight` unless it is set: checkpoints know a model by this text."""
    settings = ", ".join(f"{name}={value!r}" for name, value in settings_of(model).items())
    return f"{type(model).__name__}({settings})"


def settings_of(model: Any) -> dict[str, Any]:
    return {name: x for name, x in vars(model).items() if name != "per_weight" or x}


def _check_per_weight(per_weight: bool, rate: float | str) -> None:
    if checks.flag("per_weight", per_weight) and isinstance(rate, str):
        raise InputError(f"per_weight needs a number as the chance for each contact, not {rate!r}.")


@dataclass(frozen=True, repr=False)
class IC:
    """The independent cascade: a newly infected node tries each out-edge once.

    Args:
        probability: A number; `"weight"`, each edge's own; `"indegree"`, 1 over its head's; or a
            multiple of the graph's `epidemic_threshold`, such as `"1.5x"`.
        per_weight: A weight counts contacts, each with that probability p. An edge's chance is
            then 1 - (1 - p) ** weight.
    """

    probability: float | str = 0.1
    per_weight: bool = False

    def __post_init__(self) -> None:
        _check_chance("probability", self.probability)
        _check_per_weight(self.per_weight, self.probability)

    def __repr__(self) -> str:
        return _described(self)


@dataclass(frozen=True, repr=False)
class SIR:
    """At each step an infected node tries each out-edge, then recovers with chance `recovery`.

    Args:
        infection: Like `IC`'s probability.
        recovery: With 1, this is the same model as `IC`. With 0, a simulation needs `steps`.
        per_weight: As in `IC`.
    """

    infection: float | str = 0.1
    recovery: float = 1.0
    per_weight: bool = False

    def __post_init__(self) -> None:
        _check_chance("infection", self.infection)
        checks.number("recovery", self.recovery, 0, 1)
        _check_per_weight(self.per_weight, self.infection)

    def __repr__(self) -> str:
        return _described(self)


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
    _warn_of_other_threshold(graph, model)
    if isinstance(model, IC):
        return replace(model, probability=rate)
    return replace(model, infection=rate)


def _warn_of_other_threshold(graph: Graph, model: IC | SIR) -> None:
    """`"1x"` ignores directions and recovery, and stays so, since results rest on it."""
    rate = rate_of(model)
    multiple = None if rate is None else _multiple(rate)
    recovery = getattr(model, "recovery", 1.0)
    if not multiple or not recovery or (recovery == 1 and not graph.directed):
        return
    if recovery == 1 and links_of(graph).m == csr_of(graph).m:  # every edge has its opposite
        return
    usual = epidemic_threshold(graph)
    try:
        true = epidemic_threshold(graph, directed=True, recovery=recovery)
    except InputError:
        true = math.inf
    if abs(true / usual - 1) > _SAME_THRESHOLD:
        remedy = f"For {multiple:g} times that, give the chance {multiple * true:.4g}."
        if multiple * true > 1:
            remedy = f"No chance is {multiple:g} times that."
        warn(
            f"{rate} is a multiple of {usual:.3g}, the threshold without directions and with "
            f"recovery at once. This epidemic's threshold is {true:.3g}. {remedy}",
            "threshold",
        )


def _absolute_weights(graph: Graph) -> _core.Csr:
    totals = column_sums(csr_of(graph))
    if totals.max(initial=0) > 1 + _ROUNDING:
        raise InputError(
            f"The weights into {graph.nodes[totals.argmax()]!r} sum to {totals.max():.6g}, but as "
            f"absolute weights they may not pass 1. Rescale them, or use {arg('weights', 'share')}."
        )
    return csr_of(graph)


def contagion(
    graph: Graph, model: Model, immune: Ints | None = None, steps: int | None = None
) -> tuple[_core.Contagion, float]:
    """The core's form of the model, and the work that one draw of all its live edges takes."""
    if not isinstance(model, IC | SIR | LT):
        raise InputError(
            f"model must be netsway.IC(...), netsway.SIR(...) or netsway.LT(), not {model!r}."
        )
    last_step = math.inf if steps is None else checks.integer("steps", steps, 0)
    is_open = np.ones(len(graph), bool)
    is_open[[] if immune is None else immune] = False
    if isinstance(model, LT):
        is_absolute = model != LT()
        weights = _absolute_weights(graph) if is_absolute else csr_of(graph)
        if not is_open.all():  # an immune node's out-edges still count in others' thresholds
            weights = weights.with_weights(weights.weights * is_open[weights.heads]).without_zeros()
        core = _core.Contagion(weights, 1.0, True, is_absolute, last_step)
        return core, costs.threshold_run(weights)
    recovery = getattr(model, "recovery", 1.0)
    if recovery == 0 and steps is None:
        raise InputError(f"With recovery 0 an epidemic never ends. Limit it with {arg('steps')}.")
    chances = _chances(graph, model)
    if not is_open.all():
        is_usable = is_open[tails(chances)] & is_open[chances.heads]
        chances = chances.with_weights(chances.weights * is_usable).without_zeros()
    core = _core.Contagion(chances, recovery, False, False, last_step)
    return core, costs.cascade_run(chances, max(recovery, 1 / (last_step + 1)))


def _chances(graph: Graph, model: IC | SIR) -> _core.Csr:
    rate = rate_on(graph, model)
    assert rate is not None
    _warn_of_other_threshold(graph, model)
    chances = edge_chances(graph, next(iter(vars(model))), rate, _RULES)
    if not model.per_weight:
        return chances
    with np.errstate(divide="ignore"):
        return chances.with_weights(-np.expm1(np.log1p(-chances.weights) * csr_of(graph).weights))
