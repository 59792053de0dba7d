"""What the measures of electrical current share: each inverts a dense matrix for each component."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints
from netsway.costs import searches
from netsway.execution import Cost, Progress, Run
from netsway.execution.limits import require_short
from netsway.execution.progress import Meter

CHUNK_CELLS = 2**20
"""How many cells of a dense matrix to work on at once."""

_MOST_WORK = 1e12  # a quarter of an hour, since no checkpoint can save an inversion
_PIVOTS_AT_ONCE = 128
_LEAST_ROWS_AT_ONCE = 16


class Tally:
    """Adds up the units of work that are done, and shows the sum on a meter."""

    def __init__(self, meter: Meter, total: int) -> None:
        self._meter = meter
        self._total = total
        self._done = 0

    def add(self, count: int) -> None:
        self._done += count
        self._meter.update(self._done)

    def finish(self) -> None:
        self._meter.update(self._total)


@contextmanager
def show_progress(run: Run, progress: Progress, total: int, cost: Cost) -> Iterator[Tally]:
    """Show how many of `total` units of work have been added to the tally."""
    meter = Meter(run.measure, progress)
    meter.begin(total, cost.work / run.cores)
    try:
        yield Tally(meter, total)
    finally:
        meter.end()


def require_small_components(run: Run, csr: _core.Csr, component: Ints, advice: str) -> Cost:
    """Refuse a graph whose matrices are too large to invert, and otherwise return the cost."""
    cost = searches.currents(csr, component, advice)
    require_short(run.measure, cost.work, _MOST_WORK, advice)
    run.require(cost)
    return cost


def nodes_by_component(component: Ints) -> list[Ints]:
    """From the component of each node to the nodes of each component."""
    ends = np.cumsum(np.bincount(component))
    return np.split(np.argsort(component, kind="stable"), ends[:-1])


def _row_chunks(n: int) -> list[slice]:
    """Split the rows of an n x n matrix, so that Ctrl-C is heard between the chunks."""
    rows_at_once = max(_LEAST_ROWS_AT_ONCE, CHUNK_CELLS // n)
    return [slice(first, first + rows_at_once) for first in range(0, n, rows_at_once)]


def dense_laplacian(conductances: Any) -> Floats:
    """The matrix with each node's strength on the diagonal, and minus the conductances elsewhere.

    It is filled by chunks, since the system can take seconds to hand over that much memory.
    """
    n = conductances.shape[0]
    laplacian = np.empty((n, n))
    strengths = np.empty(n)
    for rows in _row_chunks(n):
        laplacian[rows] = (-conductances[rows]).toarray()
        strengths[rows] = -laplacian[rows].sum(axis=1)
    np.fill_diagonal(laplacian, strengths)
    return laplacian


def invert_in_place(matrix: Floats, tally: Tally) -> Floats:
    """Overwrite a positive definite matrix with its inverse, adding each row to the tally.

    This is Gauss-Jordan elimination by blocks, which such a matrix allows without exchanging rows.
    One call to LAPACK would do the same, but Ctrl-C could not stop it.
    """
    n = len(matrix)
    for first_pivot in range(0, n, _PIVOTS_AT_ONCE):
        pivots = slice(first_pivot, first_pivot + _PIVOTS_AT_ONCE)
        pivot_inverse = np.linalg.inv(matrix[pivots, pivots])
        pivot_rows = pivot_inverse @ matrix[pivots]
        pivot_rows[:, pivots] = pivot_inverse
        for chunk in _row_chunks(n):
            rows = matrix[chunk]
            factors = rows[:, pivots].copy()
            rows[:, pivots] = 0
            rows -= factors @ pivot_rows
        matrix[pivots] = pivot_rows
        tally.add(len(pivot_inverse))
    return matrix
