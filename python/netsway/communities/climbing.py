"""Calling the kernel that climbs from a split of the nodes to one that no single move improves.

The tie between two nodes is their influence on each other, both ways together. The cut of a split
is the sum of the ties across it. A side is a row of 32-bit words, with one bit for each node.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsway import _core
from netsway.base.arrays import Floats
from netsway.execution import Cost, Run

_NODES_PER_WORD = 32
_BYTES_PER_WORD = 4
_WORD = "<u4"  # little-endian on any machine, so that a side's bytes are in the order of its nodes


class Climbs(NamedTuple):
    """Where each climb ended."""

    sides: NDArray[np.uint8]  # a row of bytes for each, in which bit v stands for node v
    cuts: Floats


def climb(
    run: Run,
    cost: Cost,
    ties: _core.Ties,
    node_count: int,
    *,
    starts: list[int],
    random_starts: int,
    seed: int,
) -> Climbs:
    """Climb from each of `starts`, and from random ones: near those, if there are any.

    Each start is a side as an integer, in which bit v stands for node v.
    """
    word_count = math.ceil(node_count / _NODES_PER_WORD)
    side_bytes = _BYTES_PER_WORD * word_count
    packed = b"".join(side.to_bytes(side_bytes, "little") for side in starts)
    words = np.frombuffer(packed, _WORD)
    cells = run.fold(cost, _core.climb_divisions, ties, words, random_starts, seed)
    rows = cells.reshape(-1, word_count + 1)  # each has the words of a side, and then its cut
    sides = rows[:, :-1].astype(_WORD).view(np.uint8)
    return Climbs(sides, rows[:, -1])
