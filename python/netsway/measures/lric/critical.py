"""Listing the critical groups behind a direct influence, one by one."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from netsway import _core
from netsway.base import checks
from netsway.graph import GraphLike, Node, PerNode, labels_of
from netsway.measures.lric.rule import Rule

_MOST_STEPS = 200_000  # in a search for the groups in which one node is pivotal
_ROUNDING = 1e-14  # by which a difference of two running sums may fall short


@dataclass(frozen=True)
class CriticalGroup:
    """A group of a node's in-neighbours that is heavy enough to make it give way.

    Attributes:
        members: The nodes in the group.
        pivotal: The members without any one of which the group would fall short.
        weight: The sum of the weights of the members' edges to the node.
    """

    members: frozenset[Node]
    pivotal: frozenset[Node]
    weight: float


class _Neighbour(NamedTuple):
    weight: float  # of its edge to the node that is swayed
    position: int


def critical_groups(
    graph: GraphLike,
    node: Node,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    minimal: bool = False,
) -> Iterator[CriticalGroup]:
    """The groups that can sway `node`, those with fewest members first.

    There may be very many, so they are found one by one as the iterator is read.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        node: The node that is swayed.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        minimal: Give only the groups in which every member is pivotal.

    Examples:
        >>> edges = [("a", "t", 3), ("b", "t", 3), ("c", "t", 2)]
        >>> [sorted(group.members) for group in critical_groups(edges, "t", minimal=True)]
        [['a', 'b'], ['a', 'c'], ['b', 'c']]

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    target = labels_of(rule.graph).position(node, "node")
    return _all_groups(rule, target, checks.flag("minimal", minimal))


def _all_groups(rule: Rule, target: int, minimal: bool) -> Iterator[CriticalGroup]:
    neighbours = _heaviest_first(rule, target)
    needed = _needed_weight(rule, target)
    search = _SubsetSearch(neighbours, needed, math.inf, minimal=minimal)
    for members in search.subsets(rule.max_group):
        yield _critical_group(rule, members, needed)


def groups_needing(rule: Rule, target: int, member: int) -> Iterator[CriticalGroup]:
    """The critical groups of `target` in which its in-neighbour `member` is pivotal.

    Such groups can be very rare, so the search gives up after a while, and may miss some.
    """
    neighbours = _heaviest_first(rule, target)
    pivot = next(neighbour for neighbour in neighbours if neighbour.position == member)
    neighbours.remove(pivot)
    needed = _needed_weight(rule, target)
    # The other members must fall short by themselves, but by no more than the pivot brings.
    search = _SubsetSearch(neighbours, needed - pivot.weight, needed, most_steps=_MOST_STEPS)
    for others in search.subsets(rule.max_group - 1):
        yield _critical_group(rule, [pivot, *others], needed)


def _heaviest_first(rule: Rule, target: int) -> list[_Neighbour]:
    into = rule.in_edges
    edges = slice(into.offsets[target], into.offsets[target + 1])
    neighbours = map(_Neighbour, into.weights[edges].tolist(), into.heads[edges].tolist())
    return sorted(neighbours, key=lambda neighbour: -neighbour.weight)


def _needed_weight(rule: Rule, target: int) -> float:
    """The node's threshold, less the slack for rounding that the kernels allow too."""
    return float(rule.thresholds[target] * (1 - _core.SLACK))


def _critical_group(rule: Rule, members: list[_Neighbour], needed: float) -> CriticalGroup:
    nodes = rule.graph.nodes
    total = math.fsum(member.weight for member in members)
    labels = frozenset(nodes[member.position] for member in members)
    pivotal = frozenset(nodes[v] for weight, v in members if total - weight < needed)
    return CriticalGroup(labels, pivotal, total)


class _SubsetSearch:
    """A depth-first search for the subsets of neighbours that weigh from `low` to below `high`.

    The neighbours must come heaviest first. The heaviest way to fill the empty seats of a subset is
    then with the next few, and the lightest way is with the last few. A branch is cut if even the
    heaviest way is too light, or the lightest too heavy. With `minimal`, a subset must fall below
    `low` without any one member.
    """

    def __init__(
        self,
        neighbours: list[_Neighbour],
        low: float,
        high: float,
        *,
        minimal: bool = False,
        most_steps: float = math.inf,
    ) -> None:
        self._neighbours = neighbours
        self._weights = [neighbour.weight for neighbour in neighbours]
        self._low = low
        self._high = high
        self._minimal = minimal
        self._steps_left = most_steps
        from_the_end = itertools.accumulate(reversed(self._weights), initial=0.0)
        self._sum_from = list(from_the_end)[::-1]  # [i] is the sum of weights[i:]

    def subsets(self, most_members: int) -> Iterator[list[_Neighbour]]:
        """Yield the subsets, those with fewest members first."""
        for size in range(min(most_members, len(self._neighbours)) + 1):
            yield from self._subsets_of_size(size)

    def _subsets_of_size(self, size: int) -> Iterator[list[_Neighbour]]:
        chosen: list[int] = []
        totals = [0.0]  # [k] is the weight of the first k of `chosen`
        candidate = 0
        while self._steps_left > 0:
            self._steps_left -= 1
            seats = size - len(chosen)
            total = totals[-1]
            if seats > 0 and self._can_reach_low(total, candidate, seats):
                if self._can_join(total, candidate, seats):
                    chosen.append(candidate)
                    totals.append(total + self._weights[candidate])
                candidate += 1
                continue

            if seats == 0 and self._low <= total < self._high:
                yield [self._neighbours[i] for i in chosen]
            if not chosen:
                return
            # Take back the last choice, and go on with the neighbour after it.
            candidate = chosen.pop() + 1
            totals.pop()

    def _can_reach_low(self, total: float, candidate: int, seats: int) -> bool:
        """Whether the subset gets heavy enough with the candidate and those right after it."""
        end = candidate + seats
        if end > len(self._weights):
            return False
        heaviest = total + self._sum_from[candidate] - self._sum_from[end]
        return heaviest >= self._low * (1 - _ROUNDING)

    def _can_join(self, total: float, candidate: int, seats: int) -> bool:
        """Whether the subset stays light enough with the candidate and the lightest neighbours."""
        with_candidate = total + self._weights[candidate]
        other_seats = seats - 1
        lightest = with_candidate + self._sum_from[len(self._weights) - other_seats]
        if lightest >= self._high:
            return False
        if not self._minimal:
            return True
        # If the subset needs its last and lightest member, it needs every member.
        without_last = total
        if other_seats > 0:
            without_last = with_candidate + (lightest - with_candidate - self._weights[-1])
        return without_last < self._low
