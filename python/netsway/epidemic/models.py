"""The epidemic models, and the epidemic threshold in which their chance of infection may be given.

A model's rate is that chance as the user wrote it: a number, a rule, or a multiple such as "1.5x".
"""

import math
import re
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from netsway.base import checks
from netsway.base.arrays import degrees, dot
from netsway.base.doubts import warn
from netsway.errors import InputError
from netsway.graph import Graph, GraphLike, as_graph, csr_of
from netsway.graph.access import links_of, symmetric_csr

CHANCE_RULES = ("weight", "indegree")
"""The rules by which each edge may get a chance of its own."""

_MULTIPLE = re.compile(r"([0-9]*\.?[0-9]+)x")
_SAME_THRESHOLD = 0.1  # two that differ by less than this share, since the formula is approximate


@dataclass(frozen=True, repr=False)
class IC:
    """The independent cascade model: a newly infected node tries once to infect each neighbour.

    In a directed graph, an infection follows the edges.

    Attributes:
        probability: The chance that an edge passes on the infection. It is a number; `"weight"` for
            the edge's weight; `"indegree"` for 1 over the number of edges into its target; or a
            multiple of the graph's `epidemic_threshold`, such as `"1.5x"`.
        per_weight: Take an edge's weight as a number of contacts, each with that probability p. The
            edge's chance is then 1 - (1 - p) ** weight.

    References:
        Kempe, Kleinberg and Tardos (2003), Maximizing the spread of influence through a social
        network.
    """

    probability: float | str = 0.1
    per_weight: bool = False

    def __post_init__(self) -> None:
        _check_rate("probability", self.probability)
        _check_per_weight(self.per_weight, self.probability)

    def __repr__(self) -> str:
        return _describe(self)


@dataclass(frozen=True, repr=False)
class SIR:
    """The susceptible-infected-recovered model, in whole steps of time.

    At each step an infected node tries to infect each neighbour, and may then recover for good. In
    a directed graph, an infection follows the edges.

    Attributes:
        infection: The chance that an edge passes on the infection in one step. It takes the same
            forms as the `probability` of `IC`.
        recovery: The chance that an infected node recovers after each step. With 1, this is the
            same model as `IC`. With 0, a simulation needs a limit on its `steps`.
        per_weight: Take an edge's weight as a number of contacts, as in `IC`.
    """

    infection: float | str = 0.1
    recovery: float = 1.0
    per_weight: bool = False

    def __post_init__(self) -> None:
        _check_rate("infection", self.infection)
        checks.number("recovery", self.recovery, 0, 1)
        _check_per_weight(self.per_weight, self.infection)

    def __repr__(self) -> str:
        return _describe(self)


@dataclass(frozen=True, repr=False)
class LT:
    """The linear threshold model: a node is infected once enough of its in-neighbours are.

    Each node draws a threshold uniformly from 0 to 1. It is infected when the weights of the edges
    from its infected in-neighbours add up to more than that.

    Attributes:
        weights: How an edge's weight counts towards the threshold. With `"share"` it counts as a
            share of all the weight into its target. With `"weight"` it counts as it is, and the
            weights into a node may not sum to more than 1.

    References:
        Kempe, Kleinberg and Tardos (2003), Maximizing the spread of influence through a social
        network.
    """

    weights: str = "share"

    def __post_init__(self) -> None:
        checks.choice("weights", self.weights, ("share", "weight"))

    def __repr__(self) -> str:
        if self.weights == "share":
            return "LT()"  # checkpoints know the default model by this text
        return f"LT(weights={self.weights!r})"


Model: TypeAlias = IC | SIR | LT


def _check_rate(name: str, rate: float | str) -> None:
    if not isinstance(rate, str):
        checks.number(name, rate, 0, 1)
    elif _multiple_in(rate) is None:
        checks.choice(name, rate, (*CHANCE_RULES, "1.5x"))  # the last is for the message


def _check_per_weight(per_weight: bool, rate: float | str) -> None:
    if checks.flag("per_weight", per_weight) and isinstance(rate, str):
        raise InputError(f"per_weight needs a number as the chance for each contact, not {rate!r}.")


def _describe(model: IC | SIR) -> str:
    settings = ", ".join(f"{name}={value!r}" for name, value in settings_of(model).items())
    return f"{type(model).__name__}({settings})"


def settings_of(model: Model) -> dict[str, Any]:
    """The model's fields, but `per_weight` only if it is set. Checkpoints know a model by these."""
    settings = dict(vars(model))
    if not settings.get("per_weight"):
        settings.pop("per_weight", None)
    return settings


def recovery_of(model: IC | SIR) -> float:
    """The chance that a node recovers after a step. In a cascade it always does."""
    if isinstance(model, SIR):
        return model.recovery
    return 1.0


def rate_of(model: Model) -> float | str | None:
    """The model's chance of infection as the user wrote it. Linear thresholds have none."""
    if isinstance(model, IC):
        return model.probability
    if isinstance(model, SIR):
        return model.infection
    return None


def _multiple_in(rate: float | str | None) -> float | None:
    """The 1.5 in "1.5x", or None if the rate is not such a multiple of the threshold."""
    if not isinstance(rate, str):
        return None
    match = _MULTIPLE.fullmatch(rate)
    if match is None:
        return None
    return float(match[1])


def rate_on_graph(graph: Graph, model: Model) -> float | str | None:
    """Like `rate_of`, but with a multiple of the threshold worked out on this graph."""
    rate = rate_of(model)
    multiple = _multiple_in(rate)
    if multiple is None:
        return rate
    threshold = epidemic_threshold(graph)
    if multiple * threshold > 1:
        raise InputError(
            f"{rate} the epidemic threshold of {threshold:.3g} is a chance above 1. Use a multiple "
            f"below {1 / threshold:.3g}."
        )
    return multiple * threshold


def with_fixed_rate(graph: Graph, model: Model) -> Model:
    """The model with its multiple of the threshold, if it has one, worked out on this graph."""
    rate = rate_on_graph(graph, model)
    if rate is None or isinstance(model, LT):
        return model
    warn_of_other_threshold(graph, model)
    if isinstance(model, IC):
        return replace(model, probability=rate)
    return replace(model, infection=rate)


def warn_of_other_threshold(graph: Graph, model: IC | SIR) -> None:
    """Warn if a rate such as "1.5x" is a multiple of a threshold that is not this epidemic's.

    A multiple always refers to the usual threshold, which ignores directions and slow recovery. On
    the directed Gnutella08 network, that is 0.060, while the true one is 0.221.
    """
    rate = rate_of(model)
    multiple = _multiple_in(rate)
    recovery = recovery_of(model)
    if multiple is None or multiple == 0 or recovery == 0:
        return
    if recovery == 1 and _has_every_edge_both_ways(graph):
        return

    usual_threshold = epidemic_threshold(graph)
    try:
        true_threshold = epidemic_threshold(graph, directed=True, recovery=recovery)
    except InputError:  # no node can pass an infection on
        true_threshold = math.inf
    if abs(true_threshold / usual_threshold - 1) <= _SAME_THRESHOLD:
        return
    chance = multiple * true_threshold
    if chance > 1:
        remedy = f"No chance is {multiple:g} times that."
    else:
        remedy = f"For {multiple:g} times that, give the chance {chance:.4g}."
    warn(
        f"{rate} is a multiple of {usual_threshold:.3g}, the threshold without directions and with "
        f"recovery at once. This epidemic's threshold is {true_threshold:.3g}. {remedy}",
        "threshold",
    )


def _has_every_edge_both_ways(graph: Graph) -> bool:
    return not graph.directed or links_of(graph).m == csr_of(graph).m


def epidemic_threshold(graph: GraphLike, *, directed: bool = False, recovery: float = 1.0) -> float:
    """Estimate the chance of infection above which an outbreak can reach much of a large network.

    The estimate is <k> / (<k^2> - <k>), where <k> is the mean degree and <k^2> is the mean of the
    squared degrees. Weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        directed: Let the infection follow the directions of a directed graph's edges. The estimate
            is then <k> / <k_in k_out>.
        recovery: The chance that an infected node recovers after each step, as in `SIR`. A node
            that recovers slowly tries again, so the threshold is lower.

    Examples:
        >>> epidemic_threshold([(0, 1), (0, 2), (0, 3), (0, 4), (0, 5)])
        0.5

    References:
        Newman (2002), Spread of epidemic disease on networks.
    """
    graph = as_graph(graph)
    recovery = checks.number("recovery", recovery, 0, 1, above=True)
    # `ways_through` counts the ways to enter a node by one edge and to leave it by another.
    if checks.flag("directed", directed) and graph.directed:
        degree = degrees(csr_of(graph)).astype(float)
        in_degree = degrees(csr_of(graph).reversed()).astype(float)
        ways_through = dot(degree, in_degree)
        why_none = "No node both receives and sends"
    else:
        degree = degrees(symmetric_csr(graph)).astype(float)
        ways_through = dot(degree, degree - 1)
        why_none = "No node has two neighbours"
    if ways_through == 0:
        raise InputError(f"{why_none}, so there is no epidemic threshold.")

    threshold = float(degree.sum() / ways_through)
    if recovery == 1 or threshold >= 1:
        return threshold
    # With a chance p in each step, an edge passes the infection before recovery with the chance
    # p / (p + recovery - p * recovery). This is the p at which that equals the threshold.
    return threshold * recovery / (1 - threshold + threshold * recovery)
