"""How several edges between two nodes become one."""

from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints
from netsway.base.messages import arg, counted
from netsway.errors import InputError
from netsway.reading.log import Log

_CERTAIN = 50.0  # -log(1 - p) for p = 1: beyond it, 1 - exp(-x) is 1 in floats


class Merging(NamedTuple):
    """What was done to the weights that is right for strengths, but not for lengths or chances."""

    added: int = 0  # edges that were added to another
    zeros: int = 0  # edges that were left out for having weight 0


def merge_parallel_edges(
    n: int, tails: Ints, heads: Ints, weights: Floats, parallel: str
) -> _core.Csr:
    """Make one edge of all that have the same tail and head, by the rule `parallel`."""
    if parallel == "any":
        return _merge_chances(n, tails, heads, weights)
    return _core.from_edges(n, tails, heads, weights, _core.Combine[parallel])


def _merge_chances(n: int, tails: Ints, heads: Ints, chances: Floats) -> _core.Csr:
    """Give each pair the chance that any of its edges succeeds: 1 - (1 - p)(1 - q)..."""
    if chances.max(initial=0) > 1:
        raise InputError(
            f"{arg('parallel', 'any')} is for chances, but a weight is {chances.max():g}."
        )
    largest = _core.from_edges(n, tails, heads, chances, _core.Combine.max)
    sums = _core.from_edges(n, tails, heads, _hazards(chances), _core.Combine.sum).weights
    # A pair with one edge keeps its chance to the last bit, which the way through logs would not.
    has_several = sums > _hazards(largest.weights)
    return largest.with_weights(np.where(has_several, -np.expm1(-sums), largest.weights))


def _hazards(chances: Floats) -> Floats:
    """Return -log(1 - p) for each chance p. These add up where the chances of failure multiply."""
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-chances), _CERTAIN)


def undirected_csr(csr: _core.Csr, opposite: str, log: Log) -> _core.Csr:
    """Put each edge both ways, with one weight for a -> b and b -> a by the rule `opposite`."""
    both, differing = _core.symmetrized(csr, _core.Combine[opposite])
    if differing and opposite == "max":
        log.doubt(
            "opposite",
            f"In {counted(differing, 'pair')} of nodes the two directions have different weights; "
            f"the larger is kept. Use {arg('opposite', 'sum')} or {arg('opposite', 'min')} for "
            "another rule.",
        )
    return both
