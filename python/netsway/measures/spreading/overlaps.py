"""Bounds on what the linear estimate of spreading counts twice.

W is the matrix of the chances of single steps. A node's "row k" is its row of W^k: the weight of
its walks of k steps to each target. The estimate overcounts in two ways: walks that return to a
node, and two walks from one node that meet at the same target. Both are inner products of such
rows. By the Cauchy-Schwarz inequality their Euclidean norms bound them, so no row is ever formed.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, row_sums
from netsway.costs import searches
from netsway.execution import Run

_NORM_ITERATIONS = 5
_LEAST_ENTRY = 1e-100  # keeps a vector positive
_LOCAL_LEVELS = 4  # see `Rows._tighten_by_neighbours`


@dataclass
class Overlaps:
    """Bounds for each node. The first three have a row for each number of steps k."""

    norms: Floats  # the Euclidean norm of row k, at most
    meetings: Floats  # the inner product of row 1 and row k, at most
    returns: Floats  # the weight of the closed walks of k steps, at most; exact for k = 2
    sure_meetings: Floats  # what is lost where a single step meets walks of two steps, at least


class _Census(NamedTuple):
    """Exact sums over each node's rows 1 and 2, in the order in which the kernel gives them."""

    sure_meetings: Floats
    meetings: Floats
    emphasised_meetings: Floats
    squared_norms: Floats  # of row 2
    emphasised_squared_norms: Floats


class Rows:
    """What is known of the rows of the powers of W, for up to `length` steps.

    `emphasis` gives each target a weight, for the bounds of `emphasised`.
    """

    def __init__(self, steps: _core.Csr, length: int, emphasis: Floats | None = None) -> None:
        self.steps = steps
        self._length = max(length, 2)
        self._emphasis = emphasis
        self._is_symmetric = steps.symmetric()
        self._is_counted = np.zeros(steps.n, bool)
        # Until a node is counted, its upper bounds are infinite, and its lower bound is 0.
        unknown = np.full((len(_Census._fields), steps.n), np.inf)
        self._census = _Census(*unknown)
        self._census.sure_meetings[:] = 0

    @cached_property
    def squares(self) -> _core.Csr:
        """W_uv^2 for each edge."""
        return self.steps.with_weights(self.steps.weights**2)

    @cached_property
    def mutual(self) -> _core.Csr:
        """W_uv * W_vu for each edge: the weight of going there and straight back."""
        if self._is_symmetric:
            return self.squares
        return _core.mutual_products(self.steps)

    @cached_property
    def _row_norms(self) -> Floats:
        return np.sqrt(row_sums(self.squares))

    @cached_property
    def _column_norms(self) -> Floats:
        return np.sqrt(row_sums(self.squares.reversed()))

    @cached_property
    def _two_step_returns(self) -> Floats:
        if self._is_symmetric:
            return self._row_norms**2
        return row_sums(self.mutual)

    @cached_property
    def _matrix_norm(self) -> float:
        """A bound on the factor by which one more step can lengthen any row.

        That factor is the root of the largest eigenvalue of W W'. By Collatz's bound, the
        eigenvalue is at most the largest (W W' x)_i / x_i for any positive x. Power iteration finds
        a good x.
        """
        image = self._row_norms
        eigenvalue = math.inf
        for _ in range(_NORM_ITERATIONS):
            largest = image.max()
            if largest != 0:
                image = image / largest
            vector = np.maximum(image, _LEAST_ENTRY)
            image = _core.multiply(self.steps, _core.multiply(self.steps.reversed(), vector))
            eigenvalue = min(eigenvalue, float((image / vector).max()))
        return math.sqrt(eigenvalue)

    def take_census(self, run: Run, nodes: Ints) -> None:
        """Compute row 2 of these nodes exactly, which tightens every bound near them."""
        nodes = nodes[~self._is_counted[nodes]]
        emphasis = () if self._emphasis is None else self._emphasis
        cost = searches.two_steps(self.steps, "a larger tolerance", nodes)
        cells = run.fold(cost, _core.two_step_census, self.steps, emphasis, nodes)
        counted = cells.reshape(-1, len(self._census)).T
        for known_sums, counted_sums in zip(self._census, counted, strict=True):
            known_sums[nodes] = counted_sums
        self._is_counted[nodes] = True

    def overlaps(self) -> Overlaps:
        """The best bounds that the census so far allows."""
        norms = self._norms()
        meetings = self._row_norms * norms
        _tighten(meetings[2], self._census.meetings)
        if self._is_symmetric:  # then row 1 times row k equals row 2 times row k - 1
            _tighten(meetings[3:], norms[2] * norms[2:-1])

        # A closed walk of k steps is the node's row k - 1 times its column of W.
        returns = np.zeros_like(norms)
        returns[2] = self._two_step_returns
        if self._is_symmetric:
            returns[3:] = meetings[2:-1]
        else:
            returns[3:] = self._column_norms * norms[2:-1]
        return Overlaps(norms, meetings, returns, self._census.sure_meetings)

    def _norms(self) -> Floats:
        norms = np.zeros((self._length + 1, self.steps.n))
        norms[1] = self._row_norms
        for k in range(2, len(norms)):
            norms[k] = self._matrix_norm * norms[k - 1]
            self._tighten_by_neighbours(norms, k)
            if k == 2:
                _tighten(norms[2], np.sqrt(self._census.squared_norms))
        return norms

    def _tighten_by_neighbours(self, norms: Floats, k: int) -> None:
        """Apply the triangle inequality: row k is a weighted sum of the neighbours' rows k - 1.

        In a symmetric graph that gains little after the first few levels, so the pass is saved.
        """
        if k <= _LOCAL_LEVELS or not self._is_symmetric:
            _tighten(norms[k], _core.multiply(self.steps, norms[k - 1]))

    def emphasised(self, plain: Overlaps) -> tuple[Floats, Floats]:
        """The norms and the meetings, with each target counted `emphasis` times."""
        assert self._emphasis is not None
        norms = math.sqrt(self._emphasis.max(initial=0)) * plain.norms
        norms[1] = np.sqrt(_core.multiply(self.squares, self._emphasis))
        _tighten(norms[2], np.sqrt(self._census.emphasised_squared_norms))
        for k in range(2, len(norms)):
            self._tighten_by_neighbours(norms, k)

        # In an inner product, the emphasis may be split between the rows, or put all on row 1.
        first_norms_with_all_emphasis = np.sqrt(_core.multiply(self.squares, self._emphasis**2))
        meetings = np.minimum(norms[1] * norms, first_norms_with_all_emphasis * plain.norms)
        _tighten(meetings[2], self._census.emphasised_meetings)
        return norms, meetings


def _tighten(upper_bounds: Floats, other_bounds: Floats) -> None:
    """Lower the first bounds, in place, wherever the others are lower."""
    np.minimum(upper_bounds, other_bounds, out=upper_bounds)
