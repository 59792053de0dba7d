"""Each node's few strongest partners, picked from a matrix of influences or from the links."""

from dataclasses import dataclass

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, tails
from netsway.geometry.layout import places_in_runs

PARTNERS_PER_NODE = 5
TIE_BREAKER = 1e-9
"""A relative change that decides between equal influences, and is too small to reorder others."""

_ROWS_AT_ONCE = 256  # of a matrix, so that no copy of all of it is made


def largest_positions(values: Floats, count: int) -> list[int]:
    """The positions of the `count` largest values, largest first. Ties go by position."""
    positions: list[int] = np.argsort(-values, kind="stable")[:count].tolist()
    return positions


@dataclass
class Partners:
    """Each node's strongest partners, strongest first. Of two equal ones, the larger is first.

    Attributes:
        starts: Node v's entries in the other two arrays run from `starts[v]` up to `starts[v + 1]`.
        nodes: The partners.
        influences: The influence that goes with each.
    """

    starts: Ints
    nodes: Ints
    influences: Floats

    @classmethod
    def from_links(cls, links: _core.Csr, sizes: Floats) -> "Partners":
        return cls._from_cells(tails(links), links.heads, links.weights, sizes)

    @classmethod
    def from_matrix(cls, matrix: Floats, sizes: Floats) -> "Partners":
        n = len(matrix)
        count = min(PARTNERS_PER_NODE, n)
        favour_large = 1 + TIE_BREAKER * sizes / sizes.max()
        strongest = []
        for block in np.array_split(matrix, 1 + n // _ROWS_AT_ONCE):
            strongest.append(np.argpartition(-block * favour_large, count - 1, axis=1)[:, :count])
        rows = np.repeat(np.arange(n), count)
        columns = np.vstack(strongest).ravel()
        return cls._from_cells(rows, columns, matrix[rows, columns], sizes)

    @classmethod
    def _from_cells(cls, rows: Ints, columns: Ints, values: Floats, sizes: Floats) -> "Partners":
        # In single precision, values that differ only by rounding errors count as equal.
        rounded = values.astype(np.float32)
        order = np.lexsort((-sizes[columns], -rounded, rows))  # by row, then value, then size
        is_among_strongest = places_in_runs(rows[order]) < PARTNERS_PER_NODE
        kept = order[is_among_strongest & (values[order] > 0)]
        starts = np.searchsorted(rows[kept], np.arange(len(sizes) + 1))
        return cls(starts, columns[kept], values[kept])

    def of(self, node: int) -> list[tuple[int, float]]:
        """The node's partners, as (partner, influence)."""
        entries = slice(self.starts[node], self.starts[node + 1])
        partners = self.nodes[entries].tolist()
        return list(zip(partners, self.influences[entries].tolist(), strict=True))
