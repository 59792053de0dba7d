"""Turning a model and a graph into the `Contagion` that the kernels take."""

import math
from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Ints, column_sums, tails
from netsway.base.messages import arg
from netsway.costs import epidemics as costs
from netsway.epidemic.models import (
    CHANCE_RULES,
    IC,
    LT,
    SIR,
    Model,
    rate_on_graph,
    recovery_of,
    warn_of_other_threshold,
)
from netsway.errors import InputError
from netsway.graph import Graph, csr_of
from netsway.graph.chances import edge_chances

_ROUNDING = 1e-9  # by which weights that were meant to sum to 1 may pass it


class Epidemic(NamedTuple):
    """A model on a graph, ready for the kernels."""

    contagion: _core.Contagion
    run_work: float  # of one run that covers the whole graph


def prepare_epidemic(
    graph: Graph, model: Model, immune: Ints | None = None, steps: int | None = None
) -> Epidemic:
    """Check the model against the graph, and cut the edges that `immune` nodes make useless."""
    if not isinstance(model, IC | SIR | LT):
        raise InputError(
            f"model must be netsway.IC(...), netsway.SIR(...) or netsway.LT(), not {model!r}."
        )
    last_step = math.inf
    if steps is not None:
        last_step = checks.integer("steps", steps, least=0)
    is_immune = np.zeros(len(graph), bool)
    if immune is not None:
        is_immune[immune] = True

    if isinstance(model, LT):
        return _prepare_thresholds(graph, model, is_immune, last_step)
    return _prepare_cascade(graph, model, is_immune, last_step)


def _prepare_thresholds(graph: Graph, model: LT, is_immune: Bools, last_step: float) -> Epidemic:
    is_absolute = model.weights == "weight"
    if is_absolute:
        _check_absolute_weights(graph)
    weights = csr_of(graph)
    if is_immune.any():
        # The edges out of an immune node stay, as part of the weight into its neighbours.
        weights = _without_edges(weights, is_immune[weights.heads])
    recovery = 1.0  # the kernels ignore it for thresholds
    has_thresholds = True
    contagion = _core.Contagion(weights, recovery, has_thresholds, is_absolute, last_step)
    return Epidemic(contagion, costs.threshold_run(weights))


def _check_absolute_weights(graph: Graph) -> None:
    totals = column_sums(csr_of(graph))
    if totals.max(initial=0) > 1 + _ROUNDING:
        raise InputError(
            f"The weights into {graph.nodes[totals.argmax()]!r} sum to {totals.max():.6g}, but as "
            f"absolute weights they may not pass 1. Rescale them, or use {arg('weights', 'share')}."
        )


def _prepare_cascade(graph: Graph, model: IC | SIR, is_immune: Bools, last_step: float) -> Epidemic:
    recovery = recovery_of(model)
    if recovery == 0 and math.isinf(last_step):
        raise InputError(f"With recovery 0 an epidemic never ends. Limit it with {arg('steps')}.")
    chances = _chances(graph, model)
    if is_immune.any():
        chances = _without_edges(chances, is_immune[tails(chances)] | is_immune[chances.heads])
    has_thresholds = False
    is_absolute = False
    contagion = _core.Contagion(chances, recovery, has_thresholds, is_absolute, last_step)
    # A limit on the steps ends a node's tries just as recovery does.
    effective_recovery = max(recovery, 1 / (last_step + 1))
    return Epidemic(contagion, costs.cascade_run(chances, effective_recovery))


def _chances(graph: Graph, model: IC | SIR) -> _core.Csr:
    """The graph's edges, each weighted by its chance of passing the infection in one step."""
    rate = rate_on_graph(graph, model)
    assert rate is not None  # only linear thresholds have none
    warn_of_other_threshold(graph, model)
    rate_name = "probability" if isinstance(model, IC) else "infection"
    chances = edge_chances(graph, rate_name, rate, CHANCE_RULES)
    if not model.per_weight:
        return chances
    contacts = csr_of(graph).weights
    # This is 1 - (1 - chance) ** contacts, in a form that keeps the digits of tiny chances.
    with np.errstate(divide="ignore"):  # a chance of 1 gives the logarithm of 0
        log_of_escape = np.log1p(-chances.weights) * contacts
    return chances.with_weights(-np.expm1(log_of_escape))


def _without_edges(csr: _core.Csr, is_cut: Bools) -> _core.Csr:
    return csr.with_weights(np.where(is_cut, 0, csr.weights)).without_zeros()
