"""The paths behind a total influence, one by one."""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Ints, tails
from netsway.base.memory import require_memory
from netsway.costs import lric as costs
from netsway.execution import Progress, Run, long_call
from netsway.graph import GraphLike, Labels, Node, PerNode, labels_of
from netsway.measures.lric.paths import (
    BEST_PATHS,
    DEFAULT_TOLERANCE,
    GRADES,
    METHODS,
    checked_grades,
    direct_matrix,
)
from netsway.measures.lric.rule import Rule

_BYTES_PER_PATH = 300
_MOST_BOUNDS = 16  # lengths that get a bound of their own; longer ways share a looser one


@dataclass(frozen=True)
class InfluencePath:
    """A chain through which one node sways another.

    Attributes:
        nodes: From the source to the target.
        product, minimum: Of the direct influences along it.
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
        source, target: The node that sways, and the one that is swayed.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        max_length: The most edges in a chain of influence.
        limit: The most paths to return; `None` for all.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        method: As in `lric`. It sets the order, and the first path is the one `chosen`.
            `"sum_paths"` and `"pagerank"` choose none, and list by product.
        grades: The rising limits that sort direct influences into grades.

    Examples:
        >>> path = influence_paths([("a", "b", 1), ("b", "c", 1)], "a", "c")[0]
        >>> path.nodes, path.product, path.grades, path.chosen
        (('a', 'b', 'c'), 1.0, (3, 3), True)

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    rule = Rule.of(graph, quota, threshold, max_group)
    checks.choice("method", method, METHODS)
    labels, limits = labels_of(rule.graph), checked_grades(grades)
    start, end = labels.position(source, "source"), labels.position(target, "target")
    length = min(checks.limit("max_length", max_length), len(labels) - 1)
    most = checks.limit("limit", limit, 0)
    if start == end:
        return []
    run = Run("influence_paths", rule.graph, {}, threads, progress)
    direct = direct_matrix(run, rule, DEFAULT_TOLERANCE, limits, length)
    if most > 100_000:
        run.require(costs.listed_paths(direct, length, most, _BYTES_PER_PATH))
    return Chains(direct, length, method, limits).best(labels, start, end, most)


def _graded(influences: Any, limits: Sequence[float]) -> Ints:
    return np.asarray(np.searchsorted(np.array(limits) * (1 - _core.SLACK), influences, "right"))


class _Beginning(NamedTuple):
    """Ordered by promise. Among equals the whole and the longest go first, so ties end quickly."""

    least_demerit: int
    minus_bound: float
    unfinished: bool
    minus_length: int
    path: tuple[int, ...]
    demerit: int
    value: float


class Chains:
    """A best-first search, steered by the best that each node can still do.

    Under the threshold rule a path's demerit counts its edges of each grade, as the digits of one
    number with the worst grade first. The least demerit wins, and then the highest value.
    """

    def __init__(self, direct: _core.Csr, length: int, method: str, limits: Sequence[float]):
        is_product, is_graded = BEST_PATHS.get(method, (True, False))
        self._direct = direct
        self._length = length
        self._method = method
        self._limits = limits
        self._tails = tails(direct)
        self._along: Any = np.multiply if is_product else np.minimum
        digits = [is_graded * (length + 1) ** k for k in reversed(range(len(limits) + 1))]
        self._worst = 2 * (length + 1) * digits[0]
        kind = np.int64 if self._worst < 2**62 else object
        self._demerits = np.array(digits, kind)[_graded(direct.weights, limits)]

    def best(self, labels: Labels, start: int, end: int, most: int) -> list[InfluencePath]:
        found: list[InfluencePath] = []
        for path in itertools.islice(self.between(start, end), most):
            nodes = tuple(labels.all[v] for v in path)
            steps = tuple(self._direct.weight(u, v) for u, v in pairwise(path))
            marks = tuple(_graded(steps, self._limits).tolist())
            is_chosen = not found and self._method in BEST_PATHS
            found.append(
                InfluencePath(nodes, math.prod(steps), min(steps), steps, marks, is_chosen)
            )
        return found

    def _onward(self, start: int, end: int) -> list[tuple[Any, Any]]:
        """For k = 0, 1, ...: each node's least demerit and best value to `end` within k edges."""
        direct, n = self._direct, self._direct.n
        demerit, value = np.full(n, self._worst, self._demerits.dtype), np.zeros(n)
        demerit[end], value[end] = 0, 1
        bounds = [(demerit, value)]
        while len(bounds) < self._length:
            demerit, value = demerit.copy(), value.copy()
            np.minimum.at(demerit, self._tails, self._demerits + demerit[direct.heads])
            np.maximum.at(value, self._tails, self._along(direct.weights, value[direct.heads]))
            value[start] = 0
            if all(map(np.array_equal, (demerit, value), bounds[-1])):
                break
            if len(bounds) == _MOST_BOUNDS:
                return [*bounds, (0 * demerit, np.ones(n))]
            bounds.append((demerit, value))
        return bounds

    def between(self, start: int, end: int) -> Iterator[tuple[int, ...]]:
        onward, offsets = self._onward(start, end), self._direct.offsets
        queue, expanded = [_Beginning(0, -1, True, 0, (start,), 0, 1.0)], 0
        while queue:
            if (expanded := expanded + 1) % 4096 == 0:
                size = 4 * len(queue) * _BYTES_PER_PATH
                require_memory("influence_paths", size, "a smaller max_length or limit")
            *_, path, demerit, value = heapq.heappop(queue)
            if path[-1] == end:
                yield path
                continue
            edges = slice(offsets[path[-1]], offsets[path[-1] + 1])
            heads = self._direct.heads[edges]
            least, best = (x[heads] for x in onward[min(self._length - len(path), len(onward) - 1)])
            demerits = demerit + self._demerits[edges]
            values = self._along(value, self._direct.weights[edges])
            columns = heads, demerits + least, self._along(values, best), demerits, values
            for v, promise, bound, *own in zip(
                *(x[best > 0].tolist() for x in columns), strict=True
            ):
                if v not in path:
                    rank = promise, -bound, v != end, -len(path)
                    heapq.heappush(queue, _Beginning(*rank, (*path, v), *own))
