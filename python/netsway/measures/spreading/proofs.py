"""Answers within a tolerance, by tightening the bounds until they prove it."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints, degrees, row_sums
from netsway.base.memory import require_memory
from netsway.costs import searches
from netsway.execution import Run
from netsway.measures.spreading import bounds
from netsway.measures.spreading.bounds import Interval
from netsway.measures.spreading.linear import Overlaps, Rows, Walks, chances_from, combined
from netsway.measures.spreading.model import Model, steps_of

_TAIL_SHARE = 0.05  # of the tolerance, for the longest walks
_HOPELESS = 50  # times the tolerance: no census tightens a bound so much
_HUB_WEIGHTS = 8, 1, -1  # the out-weight above which a node is counted, round by round
_MOST_CENSUS = 6e10  # steps
_VECTORS_PER_LEVEL = 12


@dataclass
class Proof:
    """Estimates in node order, and a bound on the relative error of each."""

    values: Floats
    errors: Floats


def _last(levels: Iterator[Floats]) -> Floats:
    """Level 0. The deeper ones are let go of on the way."""
    return deque(levels, maxlen=1)[0]


class Prover:
    """Nodes are renumbered by degree, which makes a pass twice as fast."""

    def __init__(self, run: Run, model: Model, tolerance: float) -> None:
        self._run, self._model, self._tolerance = run, model, tolerance
        self._order = np.argsort(-degrees(model.links), kind="stable")
        self._place = np.empty_like(self._order)
        self._place[self._order] = np.arange(len(self._order))
        links = _core.subgraph(model.links, self._order)
        steps = steps_of(links, model.node_weights[self._order])
        self._forward = Walks(steps, model.ratios)

    @cached_property
    def _backward(self) -> Walks:
        steps = self._forward.steps
        return self._forward if steps.symmetric() else Walks(steps.reversed(), self._model.ratios)

    def _walks(self, direction: str) -> Walks:
        return self._forward if direction == "out" else self._backward

    def _ratios(self, *directions: str) -> Floats | None:
        """Those of the steps that matter; None if they are too many."""
        share = _TAIL_SHARE * self._tolerance
        lengths = [self._walks(direction).needed_length(share) for direction in directions]
        if not all(lengths):
            return None
        length = max(filter(None, lengths))
        size = 8 * _VECTORS_PER_LEVEL * length * len(self._order)
        require_memory(self._run.measure, size, "a smaller max_length")
        return self._model.ratios[:length]

    def safe_length(self, direction: str, tolerance: float) -> int | None:
        """A length beyond which walks add less than the tolerance, even if they saturate."""
        with np.errstate(all="ignore"):
            return self._walks(direction).needed_length(tolerance, of_first_step=True)

    def is_settled_by(self, length: int, allowed: Floats) -> Bools:
        """Whether longer walks add no more than what is allowed to each node's reach."""
        with np.errstate(all="ignore"):
            return np.asarray(self._forward.tail(length)[self._place] <= allowed)

    def _tightened(self, bound: Callable[[], Proof], *sides: Rows) -> Proof:
        """A census is taken of the nodes in doubt and of the largest hubs, and last of all."""
        with np.errstate(all="ignore"):
            proof = bound()
            for least in _HUB_WEIGHTS:
                if not self._tolerance < proof.errors.max(initial=0) < _HOPELESS * self._tolerance:
                    break
                for rows in sides:
                    is_hub = row_sums(rows.steps) > least
                    nodes = np.flatnonzero((proof.errors > self._tolerance) | is_hub)
                    if searches.two_steps(rows.steps, "", nodes).work < _MOST_CENSUS:
                        rows.count(self._run, nodes)
                proof = bound()
        return Proof(proof.values[self._place], proof.errors[self._place])

    def _onward(self, rows: Rows, ratios: Floats) -> Interval:
        arguments = rows, rows.overlaps(), ratios, self._forward.sums(len(ratios))
        if self._model.walks:
            low, high = (
                _last(bounds.least_onward(*arguments)),
                _last(bounds.most_onward(*arguments)),
            )
        else:
            low, high = bounds.onward_paths(*arguments)
        return Interval(low, high + self._forward.tail(len(ratios)))

    def _least_onward(self, rows: Rows, ratios: Floats) -> Floats:
        if not self._model.walks:
            return self._onward(rows, ratios).low
        sums = self._forward.sums(len(ratios))
        return _last(bounds.least_onward(rows, rows.overlaps(), ratios, sums))

    def _columns(self, ratios: Floats) -> Rows:
        emphasis = bounds.emphasis_of(ratios, self._backward.sums(len(ratios)))
        return Rows(self._backward.steps, len(ratios), emphasis)

    def _arriving(self, columns: Rows, ratios: Floats, sizes: Overlaps) -> Interval:
        sums = self._backward.sums(len(ratios))
        low, high = bounds.arriving(columns, sizes, ratios, sums, self._model.walks)
        return Interval(low, high + self._backward.tail(len(ratios)))

    def sums(self, direction: str, *, only_total: bool = False) -> Proof | None:
        """Of the rows or columns of the spreading matrix, without its diagonal."""
        with np.errstate(all="ignore"):
            if (ratios := self._ratios(direction)) is None:
                return None
            is_out = direction == "out"
            rows = Rows(self._forward.steps, len(ratios)) if is_out else self._columns(ratios)

        def bound() -> Proof:
            x = (
                self._onward(rows, ratios)
                if is_out
                else self._arriving(rows, ratios, rows.overlaps())
            )
            if only_total:
                x = Interval(*(np.full(len(end), end.mean()) for end in x))
            return Proof(x.estimate(), x.errors())

        return self._tightened(bound, rows)

    def losses(self, nodes: Ints) -> Proof | None:
        """The share of the matrix's sum that goes with each node. Only `nodes` need be proved."""
        with np.errstate(all="ignore"):
            if not self._model.walks or (ratios := self._ratios("out", "in")) is None:
                return None
            columns, length = self._columns(ratios), len(ratios)
            is_symmetric = self._backward is self._forward
            rows = columns if is_symmetric else Rows(self._forward.steps, length)
            tail = bounds.passing_tail(self._forward, self._backward, self._model.ratios, length)
        is_wanted = np.isin(self._order, nodes)

        def bound() -> Proof:
            sizes = rows.overlaps()
            coming = self._arriving(columns, ratios, sizes if is_symmetric else columns.overlaps())
            arguments = rows, sizes, ratios, self._forward.sums(length)
            lows, highs = bounds.least_onward(*arguments), bounds.most_onward(*arguments)
            levels = list(map(Interval, lows, highs))[::-1]
            through = bounds.passing(columns, sizes, ratios, self._backward.sums(length), levels)
            going = Interval(levels[0].low, levels[0].high + self._forward.tail(length))
            lost = Interval(
                going.low + coming.low + through.low, going.high + coming.high + through.high + tail
            )
            total = Interval(*(np.array(len(end) + end.sum()) for end in going))
            errors = (1 + lost.errors()) * (1 + total.errors()) - 1
            return Proof((1 + lost.estimate()) / total.estimate(), np.where(is_wanted, errors, 0))

        return self._tightened(bound, *([rows] if is_symmetric else [rows, columns]))

    def reach(self, seeds: Ints) -> Proof | None:
        """The error is that of the sum over the nodes which are no seeds, in absolute values.

        Each seed's row is overestimated at every target, so the excess of its sum over the lower
        bound is all its error. A union of rows is off by no more than they are together.
        """
        with np.errstate(all="ignore"):
            if (ratios := self._ratios("out")) is None:
                return None
            rows, places = Rows(self._forward.steps, len(ratios)), self._place[seeds]
            reach, estimated = np.zeros(len(self._order)), 0.0
            pairs = _core.multiply(rows.mutual, np.ones(len(reach)))
            for seed in places:
                row = self._row(seed, ratios, pairs)
                reach, estimated = reach * (1 - row) + row, estimated + row.sum()
            reach[places] = 0
            total, longer = reach.sum(), self._forward.tail(len(ratios))[places].sum()
            reach[places] = 1

        def bound() -> Proof:
            error = estimated - self._least_onward(rows, ratios)[places].sum() + longer
            errors = np.zeros(len(reach))
            errors[places] = error / (total - error) if error < total else np.inf if error else 0
            return Proof(reach, errors)

        return self._tightened(bound, rows)

    def _row(self, seed: int, ratios: Floats, pairs: Floats) -> Floats:
        """The linear row, less the walks that reach a target, leave it and come straight back."""
        chances = np.append(chances_from(ratios, 0), [0, 0])
        walks = np.zeros((len(ratios) + 1, len(pairs)))
        walks[0, seed] = 1
        for k in range(1, len(walks)):
            walks[k] = _core.multiply(self._backward.steps, walks[k - 1])
        row = combined(chances, walks, 1) - pairs * combined(chances[2:], walks, 1)
        row[seed] = 0
        return np.clip(row, 0, 1)
