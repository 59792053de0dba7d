"""Which communities lie within which."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from netsway.communities.division import Division
from netsway.errors import InputError
from netsway.graph import Node


@dataclass(frozen=True)
class Nesting:
    """How the smaller sides of some divisions relate, as pairs of positions in their list.

    Attributes:
        within: The pairs (i, j) in which i's smaller side is part of j's.
        overlaps: The pairs (i, j), with i < j, whose smaller sides share nodes while neither holds
            the other.
    """

    within: tuple[tuple[int, int], ...]
    overlaps: tuple[tuple[int, int], ...]


def nesting(divisions: Sequence[Division]) -> Nesting:
    """Which of the divisions' smaller sides lie inside which, and which overlap.

    Args:
        divisions: The list that `divisions` returns.

    Examples:
        >>> small, large = frozenset("ab"), frozenset("abc")
        >>> first = Division(2.0, large, frozenset("defg"))
        >>> second = Division(1.0, small, frozenset("cdefg"))
        >>> nesting([first, second])
        Nesting(within=((1, 0),), overlaps=())

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    if not _is_list_of_divisions(divisions):
        raise InputError("nesting takes the list that divisions returns.")
    sides = _sides_as_bits(divisions)
    within = []
    overlaps = []
    for (i, first), (j, second) in itertools.permutations(enumerate(sides), 2):
        common = first & second
        if common == first and first != second:
            within.append((i, j))
        elif i < j and common not in (0, first, second):
            overlaps.append((i, j))
    return Nesting(tuple(within), tuple(overlaps))


def _is_list_of_divisions(items: object) -> bool:
    return isinstance(items, Sequence) and all(isinstance(item, Division) for item in items)


def _sides_as_bits(divisions: Sequence[Division]) -> list[int]:
    """Each smaller side as an integer with a bit for each node, which is quick to intersect."""
    nodes: set[Node] = set()
    for division in divisions:
        nodes.update(division.inside)
    bit_of = {node: 1 << position for position, node in enumerate(nodes)}
    return [sum(map(bit_of.__getitem__, division.inside)) for division in divisions]


def parents(divisions: Sequence[Division]) -> dict[int, int]:
    """For each division whose smaller side lies within others, the smallest of those.

    Both are given by their position in the list.
    """

    def outer_size(pair: tuple[int, int]) -> int:
        _, outer = pair
        return len(divisions[outer].inside)

    smallest_first = sorted(nesting(divisions).within, key=outer_size)
    return dict(reversed(smallest_first))  # a dictionary keeps the last value of each key
