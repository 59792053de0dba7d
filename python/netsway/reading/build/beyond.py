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
        """Return what each node receives and sends on these edges."""
        return cls(column_sums(csr), row_sums(csr), np.zeros(csr.n))

    def __add__(self, other: "LeftOut") -> "LeftOut":
        return LeftOut(
            self.received + other.received,
            self.sent + other.sent,
            self.made_inside + other.made_inside,
        )

    def moved(self, places: Ints, n: int) -> "LeftOut":
        """Return the flows of `n` new nodes. Node v becomes `places[v]`, or goes if that is -1."""
        stays = places >= 0
        return LeftOut(
            sums_by(places[stays], self.received[stays], n),
            sums_by(places[stays], self.sent[stays], n),
            sums_by(places[stays], self.made_inside[stays], n),
        )

    def reversed(self) -> "LeftOut":
        """Return the flows for the reversed graph, in which `made_inside` has no meaning."""
        return LeftOut(self.sent, self.received, np.zeros(len(self.sent)))


def merge_second_reports(
    csr: _core.Csr, tails: Ints, heads: Ints, weights: Floats, seconds: Floats
) -> _core.Csr | None:
    """Return the edges of `csr` with the other side's figures, or None if no row has one.

    The arrays are the rows that `csr` was made of, with their two reports. An edge gets 0 if none
    of its rows has a second report. Otherwise, its rows with only one report count with that one.
    """
    if not seconds.any():
        return None
    figures = np.where(seconds > 0, seconds, weights) * (weights > 0)
    sums = _core.from_edges(csr.n, tails, heads, figures, _core.Combine.sum)
    largest_seconds = _core.from_edges(csr.n, tails, heads, seconds, _core.Combine.max)
    is_reported_twice = weights_at(largest_seconds, csr) > 0
    return csr.with_weights(weights_at(sums, csr) * is_reported_twice)


def weights_at(values: _core.Csr, edges: _core.Csr) -> Floats:
    """Return the weight that `values` has at each edge of another graph on the same nodes, or 0."""
    if not values.m:
        return np.zeros(edges.m)
    known = _edge_keys(values)
    wanted = _edge_keys(edges)
    nearest = np.minimum(np.searchsorted(known, wanted), values.m - 1)
    return np.where(known[nearest] == wanted, values.weights[nearest], 0)


def _edge_keys(csr: _core.Csr) -> Ints:
    """Return one number for each edge. They rise, since edges are sorted by tail and then head."""
    tails = np.repeat(np.arange(csr.n, dtype=np.int64), np.diff(csr.offsets))
    return tails * csr.n + csr.heads
