"""What searches of a graph will cost, in the steps that limits are counted in."""

import numpy as np

from netsway import _core
from netsway.execution import Cost

_NOT_WORTH_PROBING = 5e7
_WORTH_PROBING = 1e10


def edges_within(csr: _core.Csr, length: int) -> list[float]:
    """For 1, 2, ... hops: a bound on the edges within that many, summed over all sources."""
    if length * csr.n * csr.m < _NOT_WORTH_PROBING:
        return [float(csr.m)] + [float(csr.n * csr.m)] * min(length - 1, 16)
    counts = np.cumsum(_core.estimate_path_counts(csr, length)[1:])
    return [min(float(count), csr.n * float(csr.m)) for count in counts] or [0.0]


def search_cost(csr: _core.Csr, sources: int, lanes: int, advice: str) -> Cost:
    """Of full searches that run `lanes` at a time; they share less, the deeper they go."""
    edges, depth = float(csr.m), 6.0
    if sources * edges > _WORTH_PROBING:
        edges, depth = _core.probe_searches(csr)
    passes = min(max(depth, 1) / lanes, 1)
    return Cost(sources * (3 * edges * passes + 50), advice, 12 * csr.m, 500 * csr.n)
