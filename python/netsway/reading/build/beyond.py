"""What a graph knows of its flows beyond its own edges."""

from dataclasses import dataclass

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, column_sums, row_sums, sums_by


@dataclass(frozen=True)
class LeftOut:
    """For each node, the flows that are no longer edges. They stay part of its supply."""

    received: Floats
    sent: Floats
    made_inside: Floats  # for a merged group: what its members must have made for each other

    @classmethod
    def nothing(cls, n: int) -> "LeftOut":
        return cls(np.zeros(n), np.zeros(n), np.zeros(n))

    @classmethod
    def of_edges(cls, csr: _core.Csr) -> "LeftOut":
        return cls(column_sums(csr), row_sums(csr), np.zeros(csr.n))

    def __add__(self, other: "LeftOut") -> "LeftOut":
        return LeftOut(
            self.received + other.received,
            self.sent + other.sent,
            self.made_inside + other.made_inside,
        )

    def moved(self, places: Ints, n: int) -> "LeftOut":
        """Among `n` nodes, where node v has become `places[v]`, or has gone if that is -1."""
        stays = places >= 0
        columns = (self.received, self.sent, self.made_inside)
        return LeftOut(*(sums_by(places[stays], column[stays], n) for column in columns))

    def reversed(self) -> "LeftOut":
        return LeftOut(self.sent, self.received, np.zeros(len(self.sent)))


def merge_second_reports(
    csr: _core.Csr, tails: Ints, heads: Ints, weights: Floats, seconds: Floats
) -> _core.Csr | None:
    """The edges of `csr`, each with the other side's figure, or 0 if only one side reports it.

    An edge may be the sum of several rows. Those with one report count as they are.
    """
    if not seconds.any():
        return None
    figures = np.where(seconds > 0, seconds, weights) * (weights > 0)
    sums = _core.from_edges(csr.n, tails, heads, figures, _core.Combine.sum)
    twice = _core.from_edges(csr.n, tails, heads, seconds, _core.Combine.max)
    return csr.with_weights(weights_at(sums, csr) * (weights_at(twice, csr) > 0))


def weights_at(values: _core.Csr, edges: _core.Csr) -> Floats:
    """The weight that `values` has at each edge of another graph on the same nodes, or 0."""
    if not values.m:
        return np.zeros(edges.m)
    known = _edge_keys(values)
    wanted = _edge_keys(edges)
    found = np.minimum(np.searchsorted(known, wanted), values.m - 1)
    return np.where(known[found] == wanted, values.weights[found], 0)


def _edge_keys(csr: _core.Csr) -> Ints:
    """They rise, since rows and the heads within each do."""
    rows = np.repeat(np.arange(csr.n, dtype=np.int64), np.diff(csr.offsets))
    return rows * csr.n + csr.heads
