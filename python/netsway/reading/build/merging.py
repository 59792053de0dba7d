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


def merged_rows(n: int, tails: Ints, heads: Ints, weights: Floats, parallel: str) -> _core.Csr:
    if parallel != "any":
        return _core.from_edges(n, tails, heads, weights, _core.Combine[parallel])
    if weights.max(initial=0) > 1:
        raise InputError(
            f"{arg('parallel', 'any')} is for chances, but a weight is {weights.max():g}."
        )
    # The chance that any of several edges succeeds is 1 - (1 - p)(1 - q)..., so logarithms add.
    largest = _core.from_edges(n, tails, heads, weights, _core.Combine.max)
    with np.errstate(divide="ignore"):
        logs, own = (np.minimum(-np.log1p(-x), _CERTAIN) for x in (weights, largest.weights))
    sums = _core.from_edges(n, tails, heads, logs, _core.Combine.sum).weights
    return largest.with_weights(np.where(sums > own, -np.expm1(-sums), largest.weights))


def undirected_csr(csr: _core.Csr, opposite: str, log: Log) -> _core.Csr:
    both, differing = _core.symmetrized(csr, _core.Combine[opposite])
    if differing and opposite == "max":
        log.doubt(
            "opposite",
            f"In {counted(differing, 'pair')} of nodes the two directions have different weights; "
            f"the larger is kept. Use {arg('opposite', 'sum')} or {arg('opposite', 'min')} for "
            "another rule.",
        )
    return both
