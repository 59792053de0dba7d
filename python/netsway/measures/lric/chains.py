"""Listing the paths behind a total influence, one by one."""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, tails
from netsway.base.memory import require_memory
from netsway.costs import lric as costs
from netsway.execution import Progress, Run, long_call
from netsway.graph import GraphLike, Labels, Node, PerNode, labels_of
from netsway.measures.lric.direct import DEFAULT_TOLERANCE, direct_matrix
from netsway.measures.lric.methods import (
    BEST_PATHS,
    GRADES,
    METHODS,
    checked_grades,
    checked_length,
)
from netsway.measures.lric.rule import Rule

_BYTES_PER_PATH = 300
_MANY_PATHS = 100_000  # a longer list is first checked against the limits on work and memory
_STEPS_PER_MEMORY_CHECK = 4096
_ROOM_TO_GROW = 4  # memory must hold so many times the present queue
_MOST_OUTLOOKS = 16  # lengths that get an outlook of their own; greater ones share a looser one
_LARGE_DEMERIT = 2**62  # from here on, a sum of two could overflow 64 bits


@dataclass(frozen=True)
class InfluencePath:
    """A chain through which one node sways another.

    Attributes:
        nodes: The nodes along the chain, from the source to the target.
        product: The product of the direct influences along it.
        minimum: The least of those influences: its weakest link.
        influences: Those influences, edge by edge.
        grades: For each edge, how many of the grade limits its influence reaches.
        chosen: Whether the method took the total influence from this path.
    """

    nodes: tuple[Node, ...]
    product: float
    minimum: float
    influences: tuple[float, ...] = field(default=(), compare=False)
    grades: tuple[int, ...] = field(default=(), compare=False)
    chosen: bool = field(default=False, compare=False)


@long_call
def influence_paths(
    graph: GraphLike,
    source: Node,
    target: Node,
    *,
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    max_length: int | None = 3,
    limit: int | None = 20,
    threads: int | None = None,
    progress: Progress = None,
    method: str = "max_path",
    grades: Sequence[float] = GRADES,
) -> list[InfluencePath]:
    """The chains through which `source` sways `target`, best first.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        source: The node that sways.
        target: The node that is swayed.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        max_length: The most edges in a chain of influence. `None` allows any number.
        limit: The most paths to return; `None` for all.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        method: The method of `lric` by which the paths are ordered. The first path is then marked
            as `chosen`. `"sum_paths"` and `"pagerank"` choose none, and order them by product.
        grades: The rising limits that sort direct influences into grades. The methods `"mult_t"`
            and `"max_t"` prefer the chain with the fewest edges of low grades.

    Examples:
        >>> path = influence_paths([("a", "b", 1), ("b", "c", 1)], "a", "c")[0]
        >>> path.nodes, path.product, path.grades, path.chosen
        (('a', 'b', 'c'), 1.0, (3, 3), True)

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    checks.choice("method", method, METHODS)
    grades = checked_grades(grades)
    labels = labels_of(rule.graph)
    start = labels.position(source, "source")
    end = labels.position(target, "target")
    length = checked_length(max_length, len(labels))
    most_paths = checks.limit("limit", limit, 0)
    if start == end:
        return []

    run = Run("influence_paths", rule.graph, {}, threads, progress)
    direct = direct_matrix(run, rule, DEFAULT_TOLERANCE, grades, length)
    if most_paths > _MANY_PATHS:
        run.require(costs.listed_paths(direct, length, most_paths, _BYTES_PER_PATH))
    return Chains(direct, length, method, grades).best(labels, start, end, most_paths)


def _grades_of(influences: ArrayLike, limits: Sequence[float]) -> Ints:
    """How many of the limits each influence reaches, with the kernels' slack for rounding."""
    lowered_limits = np.array(limits) * (1 - _core.SLACK)
    return np.asarray(np.searchsorted(lowered_limits, np.asarray(influences), "right"))


class _Prefix(NamedTuple):
    """The beginning of a path. The first four fields order the queue, the least first.

    Among equally promising prefixes, whole paths come first and then the longest, so that the
    search does not try every tied prefix before it finishes one.
    """

    least_final_demerit: int
    minus_best_final_value: float
    is_unfinished: bool
    minus_length: int
    path: tuple[int, ...]
    demerit: int
    value: float


class _Outlook(NamedTuple):
    """For each node, bounds on any path from it to the target within some number of edges."""

    least_demerit: NDArray[Any]
    best_value: Floats  # 0 if there is no such path


class Chains:
    """A best-first (A*) search for the paths between two nodes.

    A path's demerit counts its edges of each grade, as the digits of one number with the worst
    grade first. The least demerit wins, and then the highest value. Under a method that ignores
    grades, every demerit is 0.
    """

    def __init__(
        self, direct: _core.Csr, length: int, method: str, grades: Sequence[float]
    ) -> None:
        is_product, is_graded = BEST_PATHS.get(method, BEST_PATHS["max_path"])
        self._direct = direct
        self._length = length
        self._grades = grades
        self._chooses_a_path = method in BEST_PATHS
        self._join_values: Any = np.multiply if is_product else np.minimum

        base = length + 1  # no digit exceeds `length`, so none carries over
        demerit_by_grade = [0] * (len(grades) + 1)
        if is_graded:
            demerit_by_grade = [base**power for power in range(len(grades), -1, -1)]
        self._unreachable = 2 * base * demerit_by_grade[0]  # worse than the demerit of any path
        dtype: Any = np.int64
        if self._unreachable >= _LARGE_DEMERIT:
            dtype = object  # Python's integers, which have any size
        self._edge_demerits = np.array(demerit_by_grade, dtype)[_grades_of(direct.weights, grades)]

    def best(self, labels: Labels, start: int, end: int, count: int) -> list[InfluencePath]:
        """The `count` best paths from `start` to `end`, or all if there are fewer."""
        paths = []
        for place, path in enumerate(itertools.islice(self._search(start, end), count)):
            influences = tuple(self._direct.weight(u, v) for u, v in itertools.pairwise(path))
            labelled_path = InfluencePath(
                nodes=tuple(labels.all[v] for v in path),
                product=math.prod(influences),
                minimum=min(influences),
                influences=influences,
                grades=tuple(_grades_of(influences, self._grades).tolist()),
                chosen=self._chooses_a_path and place == 0,
            )
            paths.append(labelled_path)
        return paths

    def _search(self, start: int, end: int) -> Iterator[tuple[int, ...]]:
        """Yield the paths, best first.

        No prefix ends better than its outlook promises. So once a whole path is first in the queue,
        no other can beat it.
        """
        outlooks = self._outlooks(start, end)
        queue = [
            _Prefix(0, -1, is_unfinished=True, minus_length=0, path=(start,), demerit=0, value=1.0)
        ]
        steps = 0
        while queue:
            steps += 1
            if steps % _STEPS_PER_MEMORY_CHECK == 0:
                needed_bytes = _ROOM_TO_GROW * len(queue) * _BYTES_PER_PATH
                require_memory("influence_paths", needed_bytes, "a smaller max_length or limit")
            prefix = heapq.heappop(queue)
            if not prefix.is_unfinished:
                yield prefix.path
                continue
            edges_left = self._length - len(prefix.path)  # after the next one
            outlook = outlooks[min(edges_left, len(outlooks) - 1)]
            for longer in self._extensions(prefix, outlook, end):
                heapq.heappush(queue, longer)

    def _extensions(self, prefix: _Prefix, outlook: _Outlook, end: int) -> Iterator[_Prefix]:
        """The prefixes that are one edge longer, and may still reach `end`."""
        direct = self._direct
        path = prefix.path
        offsets = direct.offsets
        edges = slice(offsets[path[-1]], offsets[path[-1] + 1])
        heads = direct.heads[edges]
        demerits = prefix.demerit + self._edge_demerits[edges]
        values = self._join_values(prefix.value, direct.weights[edges])
        onward_values = outlook.best_value[heads]
        final_demerits = demerits + outlook.least_demerit[heads]
        final_values = self._join_values(values, onward_values)

        leads_on = onward_values > 0
        columns = (heads, demerits, values, final_demerits, final_values)
        rows = zip(*(column[leads_on].tolist() for column in columns), strict=True)
        for head, demerit, value, final_demerit, final_value in rows:
            if head not in path:
                is_unfinished = head != end
                longer = (*path, head)
                yield _Prefix(
                    final_demerit, -final_value, is_unfinished, -len(path), longer, demerit, value
                )

    def _outlooks(self, start: int, end: int) -> list[_Outlook]:
        """The outlook within 0, 1, ... edges of `end`. The last holds for any greater number."""
        direct = self._direct
        rows = tails(direct)
        demerits = np.full(direct.n, self._unreachable, self._edge_demerits.dtype)
        demerits[end] = 0
        values = np.zeros(direct.n)
        values[end] = 1
        outlooks = [_Outlook(demerits, values)]
        while len(outlooks) < self._length:
            last = outlooks[-1]
            demerits = last.least_demerit.copy()
            np.minimum.at(demerits, rows, self._edge_demerits + demerits[direct.heads])
            values = last.best_value.copy()
            np.maximum.at(values, rows, self._join_values(direct.weights, values[direct.heads]))
            values[start] = 0  # no path comes back through its start

            has_same_demerits = np.array_equal(demerits, last.least_demerit)
            if has_same_demerits and np.array_equal(values, last.best_value):
                break
            if len(outlooks) == _MOST_OUTLOOKS:
                rules_out_nothing = _Outlook(np.zeros_like(demerits), np.ones(direct.n))
                return [*outlooks, rules_out_nothing]
            outlooks.append(_Outlook(demerits, values))
        return outlooks
