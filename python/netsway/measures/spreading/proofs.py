"""Spreading within a tolerance, by tightening the bounds until they prove it."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints, degrees, row_sums
from netsway.base.memory import require_memory
from netsway.costs import searches
from netsway.execution import Run
from netsway.measures.spreading import bounds
from netsway.measures.spreading.bounds import Interval
from netsway.measures.spreading.linear import Walks, chances_from, weighted_sum
from netsway.measures.spreading.model import Model, step_chances
from netsway.measures.spreading.overlaps import Overlaps, Rows

_TAIL_SHARE = 0.05  # of the tolerance, for the walks that are too long to follow
_HOPELESS = 50  # times the tolerance; no census tightens a bound so much
_HUB_WEIGHTS = (8, 1, -1)  # for each round of the census, the out-weight above which a node is in
_MOST_CENSUS_STEPS = 6e10
_BYTES_PER_NODE_AND_LEVEL = 96  # twelve arrays of floats


@dataclass
class Proof:
    """An estimate for each node, and a bound on its relative error."""

    values: Floats
    errors: Floats


class Prover:
    """Estimates spreading from the linear sums of walks, and bounds the error.

    Inside, the nodes are renumbered by falling degree, which makes a pass over the edges twice as
    fast. The public methods take and return the graph's own order. They return None if the walks
    that matter are too long for a proof.

    Bounds may overflow, and then simply prove nothing. So NumPy's warnings are turned off while
    they are computed.
    """

    def __init__(self, run: Run, model: Model, tolerance: float) -> None:
        self._run = run
        self._model = model
        self._tolerance = tolerance
        self._n = model.links.n
        self._order = np.argsort(-degrees(model.links), kind="stable")
        self._place = np.empty_like(self._order)  # of each node, in that order
        self._place[self._order] = np.arange(self._n)
        links = _core.subgraph(model.links, self._order)
        steps = step_chances(links, model.node_weights[self._order])
        self._forward = Walks(steps, model.ratios)

    @cached_property
    def _backward(self) -> Walks:
        steps = self._forward.steps
        if steps.symmetric():
            return self._forward
        return Walks(steps.reversed(), self._model.ratios)

    def _walks(self, direction: str) -> Walks:
        return self._forward if direction == "out" else self._backward

    def safe_length(self, direction: str, tolerance: float) -> int | None:
        """A length beyond which walks add less than the tolerance, even if they saturate."""
        with np.errstate(all="ignore"):
            return self._walks(direction).needed_length(tolerance, of_first_step=True)

    def is_settled_by(self, length: int, allowed: Floats) -> Bools:
        """For each node, whether longer walks add no more to its reach than is `allowed`."""
        with np.errstate(all="ignore"):
            return np.asarray(self._forward.tail(length)[self._place] <= allowed)

    def sums(self, direction: str, *, only_total: bool = False) -> Proof | None:
        """The sums of the rows ("out") or columns ("in") of the matrix, without its diagonal.

        With `only_total` every node gets the mean sum, which is easier to prove.
        """
        with np.errstate(all="ignore"):
            ratios = self._needed_ratios(direction)
            if ratios is None:
                return None
            rows = self._rows(ratios) if direction == "out" else self._columns(ratios)

        def prove() -> Proof:
            if direction == "out":
                sums = self._bound_reach(rows, ratios)
            else:
                sums = self._bound_arrivals(rows, rows.overlaps(), ratios)
            if only_total:
                sums = Interval(
                    np.full(self._n, sums.low.mean()), np.full(self._n, sums.high.mean())
                )
            return Proof(sums.estimate(), sums.errors())

        return self._tighten(prove, [rows])

    def losses(self, nodes: Ints) -> Proof | None:
        """The share of the matrix's sum that is lost if a node is removed; only for walks.

        Only the shares of `nodes` need be proved, so the others are given an error of 0.
        """
        if not self._model.uses_walks:
            return None
        with np.errstate(all="ignore"):
            ratios = self._needed_ratios("out", "in")
            if ratios is None:
                return None
            columns = self._columns(ratios)
            rows = columns  # in a symmetric graph, so that one census serves both
            sides = [columns]
            if self._backward is not self._forward:
                rows = self._rows(ratios)
                sides = [rows, columns]
            tail = bounds.passing_tail(
                self._forward, self._backward, self._model.ratios, len(ratios)
            )
        is_wanted = np.isin(self._order, nodes)
        prove = partial(self._prove_losses, rows, columns, ratios, tail, is_wanted)
        return self._tighten(prove, sides)

    def _prove_losses(
        self, rows: Rows, columns: Rows, ratios: Floats, passing_tail: Floats, is_wanted: Bools
    ) -> Proof:
        """Bound what goes with each node: its diagonal 1, row and column, and the paths via it."""
        length = len(ratios)
        overlaps = rows.overlaps()
        column_overlaps = overlaps if columns is rows else columns.overlaps()
        column = self._bound_arrivals(columns, column_overlaps, ratios)

        walk_sums = self._forward.sums(length)
        lows = bounds.least_reach_by_walks(rows, overlaps, ratios, walk_sums)
        highs = bounds.most_reach_by_walks(rows, overlaps, ratios, walk_sums)
        reach_by_level = list(map(Interval, lows, highs))[::-1]
        row = Interval(reach_by_level[0].low, reach_by_level[0].high + self._forward.tail(length))
        passing = bounds.passing_through(
            columns, overlaps, ratios, self._backward.sums(length), reach_by_level
        )

        lost = Interval(
            row.low + column.low + passing.low, row.high + column.high + passing.high + passing_tail
        )
        total = Interval(np.array(self._n + row.low.sum()), np.array(self._n + row.high.sum()))
        shares = (1 + lost.estimate()) / total.estimate()
        errors = (1 + lost.errors()) * (1 + total.errors()) - 1
        return Proof(shares, np.where(is_wanted, errors, 0))

    def reach(self, seeds: Ints) -> Proof | None:
        """Each node's chance to be reached from any seed.

        There is one error, which is recorded at each seed: the sum of the other nodes' absolute
        errors, relative to the sum of their chances. Each seed's row is overestimated at every
        target, so its whole error is at most the excess of its sum over the lower bound. And the
        rows combined are off by no more than the sum of their errors.
        """
        seed_places = self._place[seeds]
        with np.errstate(all="ignore"):
            ratios = self._needed_ratios("out")
            if ratios is None:
                return None
            rows = self._rows(ratios)
            reach, sum_of_rows = self._estimate_reach(seed_places, rows, ratios)
            reach[seed_places] = 0
            total = reach.sum()
            reach[seed_places] = 1
            tail = self._forward.tail(len(ratios))[seed_places].sum()

        def prove() -> Proof:
            least_sum = self._least_reach(rows, ratios)[seed_places].sum()
            errors = np.zeros(self._n)
            errors[seed_places] = _relative_error(sum_of_rows - least_sum + tail, total)
            return Proof(reach, errors)

        return self._tighten(prove, [rows])

    def _estimate_reach(self, seeds: Ints, rows: Rows, ratios: Floats) -> tuple[Floats, float]:
        """The chance that any seed reaches each node, and the sum of all the seeds' rows."""
        two_step_returns = _core.multiply(rows.mutual, np.ones(self._n))
        reach = np.zeros(self._n)
        sum_of_rows = 0.0
        for seed in seeds:
            row = self._estimate_row(seed, ratios, two_step_returns)
            reach = reach * (1 - row) + row
            sum_of_rows += row.sum()
        return reach, sum_of_rows

    def _estimate_row(self, seed: int, ratios: Floats, two_step_returns: Floats) -> Floats:
        """The linear row, less the walks that reach a target, leave it and come straight back."""
        walks = np.zeros((len(ratios) + 1, self._n))  # from the seed to each node, by length
        walks[0, seed] = 1
        for k in range(1, len(walks)):
            walks[k] = _core.multiply(self._backward.steps, walks[k - 1])
        chances = chances_from(ratios, 0)
        chances_with_two_more = np.append(chances, [0, 0])[2:]
        repeated = two_step_returns * weighted_sum(chances_with_two_more, walks, first=1)
        row = weighted_sum(chances, walks, first=1) - repeated
        row[seed] = 0
        return np.clip(row, 0, 1)

    def _needed_ratios(self, *directions: str) -> Floats | None:
        """The ratios of the steps that matter; None if those are too many, or none at all."""
        allowed_tail = _TAIL_SHARE * self._tolerance
        length = 0
        for direction in directions:
            needed = self._walks(direction).needed_length(allowed_tail)
            if needed is None or needed == 0:
                return None
            length = max(length, needed)
        needed_bytes = _BYTES_PER_NODE_AND_LEVEL * length * self._n
        require_memory(self._run.measure, needed_bytes, "a smaller max_length")
        return self._model.ratios[:length]

    def _rows(self, ratios: Floats) -> Rows:
        return Rows(self._forward.steps, len(ratios))

    def _columns(self, ratios: Floats) -> Rows:
        emphasis = bounds.emphasis_of(ratios, self._backward.sums(len(ratios)))
        return Rows(self._backward.steps, len(ratios), emphasis)

    def _tighten(self, prove: Callable[[], Proof], sides: list[Rows]) -> Proof:
        """Prove again after each round of the census, until the tolerance is met.

        `sides` are the rows or columns that `prove` draws on, and that the census tightens.
        Each round counts the nodes in doubt, and ever smaller hubs, since a hub's loose bounds
        loosen those of all its neighbours. The last round counts every node.
        """
        with np.errstate(all="ignore"):
            proof = prove()
            for hub_weight in _HUB_WEIGHTS:
                worst = proof.errors.max(initial=0)
                census_could_help = self._tolerance < worst < _HOPELESS * self._tolerance
                if not census_could_help:
                    break
                is_in_doubt = proof.errors > self._tolerance
                for rows in sides:
                    is_hub = row_sums(rows.steps) > hub_weight
                    nodes = np.flatnonzero(is_in_doubt | is_hub)
                    if searches.two_steps(rows.steps, "", nodes).work < _MOST_CENSUS_STEPS:
                        rows.take_census(self._run, nodes)
                proof = prove()
        return Proof(proof.values[self._place], proof.errors[self._place])

    def _bound_reach(self, rows: Rows, ratios: Floats) -> Interval:
        """Bound each node's row sum, including the walks that are too long to follow."""
        overlaps = rows.overlaps()
        walk_sums = self._forward.sums(len(ratios))
        if self._model.uses_walks:
            low = _at_level_zero(bounds.least_reach_by_walks(rows, overlaps, ratios, walk_sums))
            high = _at_level_zero(bounds.most_reach_by_walks(rows, overlaps, ratios, walk_sums))
        else:
            low, high = bounds.reach_by_simple_paths(rows, overlaps, ratios, walk_sums)
        return Interval(low, high + self._forward.tail(len(ratios)))

    def _least_reach(self, rows: Rows, ratios: Floats) -> Floats:
        """The lower end of `_bound_reach`, which for walks takes half the work."""
        if not self._model.uses_walks:
            return self._bound_reach(rows, ratios).low
        walk_sums = self._forward.sums(len(ratios))
        return _at_level_zero(bounds.least_reach_by_walks(rows, rows.overlaps(), ratios, walk_sums))

    def _bound_arrivals(self, columns: Rows, overlaps: Overlaps, ratios: Floats) -> Interval:
        """Bound each node's column sum, including the walks that are too long to follow."""
        walk_sums = self._backward.sums(len(ratios))
        by_walks = self._model.uses_walks
        low, high = bounds.arrivals(columns, overlaps, ratios, walk_sums, by_walks=by_walks)
        return Interval(low, high + self._backward.tail(len(ratios)))


def _at_level_zero(levels: Iterator[Floats]) -> Floats:
    """The last of the levels, without holding the deeper ones in memory."""
    return deque(levels, maxlen=1)[0]


def _relative_error(error: float, estimate: float) -> float:
    """An absolute error, as a share of the least that the true value can be."""
    if error < estimate:
        return error / (estimate - error)
    if error == 0:
        return 0.0
    return math.inf
