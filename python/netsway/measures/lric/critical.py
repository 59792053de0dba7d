"""The groups behind a direct influence, one by one."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from netsway import _core
from netsway.base import checks
from netsway.graph import GraphLike, Node, PerNode, labels_of
from netsway.measures.lric.rule import Rule

_MOST_TRIES = 200_000


@dataclass(frozen=True)
class CriticalGroup:
    """In-neighbours whose joint `weight` reaches a threshold, and those it cannot do without."""

    members: frozenset[Node]
    pivotal: frozenset[Node]
    weight: float


def critical_groups(
    graph: GraphLike,
    node: Node,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    minimal: bool = False,
) -> Iterator[CriticalGroup]:
    """The groups that can sway `node`, smallest first. They are found as they are asked for.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        node: The one that is swayed.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        minimal: Only the groups in which every member is pivotal.

    Examples:
        >>> edges = [("a", "t", 3), ("b", "t", 3), ("c", "t", 2)]
        >>> [sorted(group.members) for group in critical_groups(edges, "t", minimal=True)]
        [['a', 'b'], ['a', 'c'], ['b', 'c']]

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    j = labels_of(rule.graph).position(node, "node")
    return groups_of(rule, j, checks.flag("minimal", minimal))


def groups_of(
    rule: Rule, j: int, minimal: bool, member: int | None = None
) -> Iterator[CriticalGroup]:
    """With `member`, only the groups in which that node is pivotal, after a bounded search."""
    into, needed = rule.into, rule.thresholds[j] * (1 - _core.SLACK)
    edges = slice(into.offsets[j], into.offsets[j + 1])
    voters = list(zip(into.weights[edges].tolist(), into.heads[edges].tolist(), strict=True))
    voters.sort(key=lambda voter: -voter[0])
    fixed = [voter for voter in voters if voter[1] == member]
    others = [voter for voter in voters if voter[1] != member]
    low, high = needed - sum(w for w, _ in fixed), needed if fixed else math.inf
    tries = itertools.count() if member is None else iter(range(_MOST_TRIES))
    for size in range(min(rule.max_group, len(voters)) - len(fixed) + 1):
        for chosen in _subsets([w for w, _ in others], size, low, high, minimal, tries):
            group = fixed + [others[i] for i in chosen]
            weight = math.fsum(w for w, _ in group)
            members = frozenset(rule.graph.nodes[v] for _, v in group)
            pivotal = frozenset(rule.graph.nodes[v] for w, v in group if weight - w < needed)
            yield CriticalGroup(members, pivotal, weight)


def _subsets(
    weights: list[float], size: int, low: float, high: float, minimal: bool, tries: Iterator[int]
) -> Iterator[list[int]]:
    """Subsets of falling weights with a sum in [low, high); if `minimal`, each one is needed."""
    after = [*itertools.accumulate(reversed(weights), initial=0.0)][::-1] if size else []
    chosen: list[int] = []
    sums, start = [0.0], 0

    def can_reach_low(seats: int) -> bool:
        end = start + seats
        return end <= len(weights) and sums[-1] + after[start] - after[end] >= low * (1 - 1e-14)

    for _ in tries:
        seats = size - len(chosen)
        if seats == 0:
            if low <= sums[-1] < high:
                yield chosen
        elif can_reach_low(seats):
            total = sums[-1] + weights[start]
            lightest_end = total + after[len(weights) - seats + 1]
            before_last = total + (lightest_end - total - weights[-1]) if seats > 1 else sums[-1]
            if lightest_end < high and not (minimal and before_last >= low):
                chosen.append(start)
                sums.append(total)
            start += 1
            continue
        if not chosen:
            return
        start = chosen.pop() + 1
        sums.pop()
