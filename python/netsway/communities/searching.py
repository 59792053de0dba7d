"""Searching for the splits of a network that keep most influence within their two sides.

Here a side is an integer, in which bit v stands for node v. The cut of a split is the influence
across it, so the best split has the least cut.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, Ints
from netsway.communities.climbing import climb
from netsway.communities.division import Division
from netsway.communities.matrices import as_square_influence, column_of_each_source
from netsway.costs import spreading as costs
from netsway.errors import InputError
from netsway.execution import Progress, Rng, Run, long_call
from netsway.execution.seeds import derived_seed
from netsway.graph import GraphLike
from netsway.results import Influence
from netsway.results.influence import dense_cells, source_labels

_BYTES_PER_CELL = 24  # the matrix, its part among the linked nodes, and the kernel's ties
_BYTES_PER_RESTART = 200  # and one for each node
_CHEAP_CELLS = 400_000  # a smaller matrix affords several climbs for each restart
_MOST_CLIMBS_PER_RESTART = 64
_REFINEMENTS = 3
_MOST_COMBINED = 200  # of the best sides
_CUT_DIGITS = 11  # cuts that agree in so many digits tie
_SIDES_AT_ONCE = 128  # few enough that Ctrl-C is heard between products


@long_call
def divisions(
    influence: Influence | GraphLike,
    *,
    restarts: int = 1000,
    rng: Rng = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> list[Division]:
    """The splits in two that keep most influence within their sides, best first.

    It is a search, and may miss some. From each of many random splits, it moves one node at a time
    to the other side until no move helps. It then starts again from variations, differences,
    intersections and unions of the sides found. A node with no influence either way is on neither
    side.

    Args:
        influence: An `Influence`, or any square matrix or graph whose weights stand for influence.
        restarts: How many random starts to search from. More starts find more divisions.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> import netsway as ns
        >>> edges = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)]
        >>> triangles = ns.Graph(edges, directed=False)
        >>> sorted(divisions(ns.spreading_influence(triangles))[0].inside)
        [1, 2, 3]

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    influence = as_square_influence(influence)
    run = Run("divisions", None, {"rng": rng}, threads, progress)
    restarts = checks.integer("restarts", restarts)
    n = len(influence.sources)
    needed_bytes = _BYTES_PER_CELL * n * n + restarts * (n + _BYTES_PER_RESTART)
    run.require(costs.climbs(n, restarts, needed_bytes))

    cells = _checked_cells(influence)
    linked = _linked_nodes(cells)
    if len(linked) < 2:
        return []
    among_linked = cells
    if len(linked) < n:
        among_linked = cells[np.ix_(linked, linked)]
    sides = _Search(run, among_linked).find_sides(restarts)

    labels = source_labels(influence).take(linked).all
    everyone = frozenset(labels)
    total = float(cells.sum() - cells.trace())
    results = []
    for is_inside, cut in _with_exact_cuts(among_linked, sides):
        inside = frozenset(itertools.compress(labels, is_inside.tolist()))
        results.append(Division(total - cut, inside, everyone - inside))
    return results


def _checked_cells(influence: Influence) -> Floats:
    """The whole matrix, with its columns in the order of its rows."""
    cells = dense_cells(influence)
    if influence.sources != influence.targets:
        cells = cells[:, column_of_each_source(influence)]
    if cells.min(initial=0) < 0:
        raise InputError("divisions needs influences of 0 or more.")
    return cells


def _linked_nodes(cells: Floats) -> Ints:
    """The nodes that influence some other node, or are influenced by one."""
    nonzero_cells = np.count_nonzero(cells, axis=0) + np.count_nonzero(cells, axis=1)
    diagonal_cells = np.where(cells.diagonal() != 0, 2, 0)  # counted in its row and in its column
    return np.flatnonzero(nonzero_cells > diagonal_cells)


def _with_exact_cuts(cells: Floats, sides: list[int]) -> Iterator[tuple[Bools, float]]:
    """Yield each side as a mask, with its exact cut. The search knows only rounded ones."""
    n = len(cells)
    side_bytes = math.ceil(n / 8)
    for first in range(0, len(sides), _SIDES_AT_ONCE):
        batch = sides[first : first + _SIDES_AT_ONCE]
        packed = np.array([bytearray(side.to_bytes(side_bytes, "little")) for side in batch])
        is_inside = np.unpackbits(packed, axis=1, count=n, bitorder="little").astype(bool)
        from_other_side = np.where(is_inside, ~is_inside @ cells, is_inside @ cells)
        cuts = from_other_side.sum(axis=1)
        yield from zip(is_inside, cuts.tolist(), strict=True)


class _Search:
    """The divisions of one matrix that have been found so far."""

    def __init__(self, run: Run, cells: Floats) -> None:
        self._run = run
        self._n = len(cells)
        self._ties = _core.ties_of(self._n, cells)
        self._everyone = (1 << self._n) - 1
        self._cuts: dict[int, float] = {}  # by the smaller side of each division
        self._tried = {0}  # the sides that are not worth starting from again
        self._round = 0  # each has a seed of its own

    def find_sides(self, restarts: int) -> list[int]:
        """Search, and return the smaller side of each division, best first."""
        affordable = _CHEAP_CELLS // (self._n * self._n)
        climbs_per_restart = min(max(affordable, 1), _MOST_CLIMBS_PER_RESTART)
        self._climb_from([], random_starts=restarts * climbs_per_restart)
        for _ in range(_REFINEMENTS):
            if self._cuts:
                self._climb_from(self._best_first()[:restarts], random_starts=restarts)
            combinations = list(itertools.islice(self._new_combinations(), restarts))
            if combinations:
                self._climb_from(combinations, random_starts=0)
        return self._best_first()

    def _best_first(self) -> list[int]:
        """The sides by rising cut. Cuts that differ only by rounding do not decide the order."""

        def rank(side: int) -> tuple[float, int]:
            rounded_cut = float(f"{self._cuts[side]:.{_CUT_DIGITS}g}")
            return rounded_cut, side

        return sorted(self._cuts, key=rank)

    def _climb_from(self, starts: list[int], random_starts: int) -> None:
        cost = costs.climbs(self._n, len(starts) + random_starts)
        seed = derived_seed(self._run.seed, self._round)
        self._round += 1
        climbs = climb(
            self._run,
            cost,
            self._ties,
            self._n,
            starts=starts,
            random_starts=random_starts,
            seed=seed,
        )
        # Most climbs end alike. With each side as one string of bytes, NumPy finds those quickly.
        as_strings = climbs.sides.view(f"V{climbs.sides.shape[1]}")
        _, distinct = np.unique(as_strings, return_index=True)
        for row in distinct:
            side = self._smaller_side(int.from_bytes(climbs.sides[row].tobytes(), "little"))
            if side != 0:  # or else the climb ended with all nodes on one side
                self._cuts.setdefault(side, max(float(climbs.cuts[row]), 0))
                self._tried.add(side)

    def _smaller_side(self, side: int) -> int:
        """The smaller of a side and the rest. Of two equal ones, that which holds node 0."""
        rest = self._everyone ^ side
        if side.bit_count() != rest.bit_count():
            return min(side, rest, key=int.bit_count)
        holds_first_node = side & 1
        return side if holds_first_node else rest

    def _new_combinations(self) -> Iterator[int]:
        """Yield the untried differences, intersections and unions of the best sides."""
        best = self._best_first()[:_MOST_COMBINED]
        for place, side in enumerate(best):
            for better in best[:place]:
                for combined in (side & ~better, better & ~side, side & better, side | better):
                    if combined not in self._tried:
                        self._tried.add(combined)
                        yield combined
