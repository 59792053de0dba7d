"""Dividing a network in two by influence (Kuikka 2018); see docs/spreading.md."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats
from netsway.base.messages import listed
from netsway.costs import spreading as costs
from netsway.errors import InputError
from netsway.execution import Progress, Rng, Run, long_call
from netsway.execution.run import derived_seed
from netsway.graph import GraphLike, Labels, Node, as_graph, csr_of, labels_of
from netsway.results import Influence, Scores
from netsway.results.influence import cells_of, dense_cells, source_labels, target_labels
from netsway.results.scores import scores_at

_CHEAP_CELLS = 400_000  # a smaller matrix affords several climbs for each restart
_REFINEMENTS = 3
_SIDES_AT_ONCE = 128  # few enough that Ctrl-C is heard between products
_MOST_PAIRED = 200  # of the best sides


@dataclass(frozen=True, repr=False)
class Division:
    """A split that no single move improves.

    Attributes:
        score: The influence that is kept within the sides.
        inside, outside: The smaller side and the larger.
    """

    score: float
    inside: frozenset[Node]
    outside: frozenset[Node]

    def __repr__(self) -> str:
        inside = listed(sorted(self.inside, key=str), 6)
        return (
            f"<Division {self.score:.6g}: {len(self.inside)} nodes ({inside}) against "
            f"{len(self.outside)}>"
        )


@dataclass(frozen=True)
class Nesting:
    """Pairs (i, j) of positions in a list of divisions.

    In `within`, i's smaller side is part of j's. In `overlaps`, where i < j, the two share nodes
    and neither holds the other.
    """

    within: tuple[tuple[int, int], ...]
    overlaps: tuple[tuple[int, int], ...]


@long_call
def divisions(
    influence: Influence | GraphLike,
    *,
    restarts: int = 1000,
    rng: Rng = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> list[Division]:
    """The splits in two that keep most influence within their sides, best first.

    It is a search, and may miss some: it climbs from `restarts` random starts, and then from
    variations, differences, intersections and unions of the sides found. A node with no influence
    either way is on neither side.

    Args:
        influence: An `Influence`, or any square matrix or graph whose weights stand for influence.
        restarts: More find more divisions.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> import netsway as ns
        >>> edges = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)]
        >>> triangles = ns.Graph(edges, directed=False)
        >>> sorted(divisions(ns.spreading_influence(triangles))[0].inside)
        [1, 2, 3]

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    influence = _square(influence)
    run = Run("divisions", None, {"rng": rng}, threads, progress)
    restarts, size = checks.integer("restarts", restarts), len(influence.sources)
    memory = 24 * size * size + restarts * (size + 200)
    run.require(costs.climbs(size, restarts, memory))
    cells = dense_cells(influence)
    if influence.sources != influence.targets:
        cells = cells[:, target_labels(influence).positions(list(influence.sources), "sources")]
    if cells.min(initial=0) < 0:
        raise InputError("divisions needs influences of 0 or more.")
    links = np.count_nonzero(cells, axis=0) + np.count_nonzero(cells, axis=1)
    linked = np.flatnonzero(links > 2 * (cells.diagonal() != 0))
    if len(linked) < 2:
        return []
    among_linked = cells if len(linked) == size else cells[np.ix_(linked, linked)]
    ties = _core.ties_of(len(linked), among_linked)
    cuts = _search(run, ties, len(linked), restarts)
    labels = source_labels(influence).take(linked).all
    total, everyone = float(cells.sum() - cells.trace()), frozenset(labels)
    found = []
    for side, cut in _with_exact_cuts(among_linked, _best_first(cuts)):
        inside = frozenset(itertools.compress(labels, side.tolist()))
        found.append(Division(total - cut, inside, everyone - inside))
    return found


def _square(data: Any) -> Influence:
    """A matrix's diagonal plays no part, so it is not warned of as a graph's loops are."""
    cells, rows, columns = data, None, None
    if hasattr(data, "iloc") and hasattr(data, "columns") and set(data.index) == set(data.columns):
        cells, rows, columns = data.to_numpy(), data.index, data.columns
    elif isinstance(data, np.ndarray) and data.ndim == 2 and data.shape[0] == data.shape[1]:
        rows = columns = range(len(data))
    if (
        rows is not None
        and columns is not None
        and cells.dtype.kind in "biuf"
        and np.isfinite(cells).all()
        and len(set(rows)) == len(rows) == len(columns)
    ):
        data = Influence(Labels(rows), Labels(columns), cells.astype(float), {})
    elif not isinstance(data, Influence):
        graph = as_graph(data)
        data = Influence(labels_of(graph), labels_of(graph), csr_of(graph), {})
    if set(data.sources) != set(data.targets):
        raise InputError(
            "This needs a matrix with the same sources and targets, such as "
            "spreading_influence(graph)."
        )
    return cast("Influence", data)


def community_leaders(
    influence: Influence | GraphLike, division: Division, k: int = 3, *, direction: str = "out"
) -> list[tuple[Node, float]]:
    """The `k` most central nodes on the smaller side of a division, with their centrality.

    Args:
        influence: The matrix that was divided.
        division: One of its divisions.
        k: How many of the top to take.
        direction: `"out"` is a node's mean influence on all nodes, `"in"` theirs on it, and
            `"both"` the mean of the two.

    Examples:
        >>> import netsway as ns
        >>> edges = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)]
        >>> influence = ns.spreading_influence(ns.Graph(edges, directed=False))
        >>> community_leaders(influence, divisions(influence)[0], 1)[0][0]
        3

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    return leaders_among(centralities(_square(influence), direction), division, k)


def centralities(influence: Influence, direction: str = "out") -> Scores:
    checks.choice("direction", direction, ("out", "in", "both"))
    cells: Any = cells_of(influence)
    if not isinstance(cells, np.ndarray):
        cells = influence.to_scipy()
    columns = target_labels(influence).positions(list(influence.sources), "sources")
    out, into = cells.sum(axis=1), cells.sum(axis=0)[columns]
    sums = {"out": out, "in": into, "both": (out + into) / 2}[direction]
    return Scores(source_labels(influence), sums / max(len(columns), 1), influence.params)


def leaders_among(scores: Scores, division: Division, k: int) -> list[tuple[Node, float]]:
    if not isinstance(division, Division):
        raise InputError("division must be one of those that divisions returns.")
    return scores_at(
        scores, np.sort(labels_of(scores).positions(list(division.inside), "division"))
    ).top(k)


def parents(found: Sequence[Division]) -> dict[int, int]:
    """For each division whose smaller side lies within others, the smallest of those."""
    pairs = sorted(nesting(found).within, key=lambda pair: len(found[pair[1]].inside))
    return dict(reversed(pairs))


def _with_exact_cuts(cells: Floats, sides: list[int]) -> Iterator[tuple[Bools, float]]:
    """Each side as a mask, and the influence across it. The search knows only rounded ties."""
    n = len(cells)
    for first in range(0, len(sides), _SIDES_AT_ONCE):
        some = sides[first : first + _SIDES_AT_ONCE]
        packed = np.array([bytearray(side.to_bytes(-(-n // 8), "little")) for side in some])
        inside = np.unpackbits(packed, axis=1, count=n, bitorder="little").astype(bool)
        across = np.where(inside, ~inside @ cells, inside @ cells).sum(axis=1)
        yield from zip(inside, across.tolist(), strict=True)


def _best_first(cuts: dict[int, float]) -> list[int]:
    return sorted(cuts, key=lambda side: (float(f"{cuts[side]:.11g}"), side))


def _search(run: Run, ties: _core.Ties, n: int, restarts: int) -> dict[int, float]:
    """The influence across each division found, by its smaller side as a set of bits."""
    words, everyone = -(-n // 32), (1 << n) - 1
    cuts: dict[int, float] = {}
    tried = {0}
    seeds = (derived_seed(run.seed, k) for k in itertools.count())

    def climb(starts: list[int], random_starts: int) -> None:
        sides = b"".join(side.to_bytes(4 * words, "little") for side in starts)
        packed = np.frombuffer(sides, "<u4")
        cost = costs.climbs(n, len(starts) + random_starts)
        found = run.fold(cost, _core.climb_divisions, ties, packed, random_starts, next(seeds))
        rows = found.reshape(-1, words + 1)
        keys = rows[:, :-1].astype("<u4").view(f"V{4 * words}")
        for row in rows[np.unique(keys, return_index=True)[1]]:
            side = int.from_bytes(row[:-1].astype("<u4").tobytes(), "little")
            if side := min(side, everyone ^ side, key=lambda s: (s.bit_count(), not s & 1)):
                cuts.setdefault(side, max(float(row[-1]), 0))
                tried.add(side)

    def untried() -> Iterator[int]:
        best = _best_first(cuts)[:_MOST_PAIRED]
        for k, a in enumerate(best):
            for b in best[:k]:
                for side in (a & ~b, b & ~a, a & b, a | b):
                    if side not in tried:
                        tried.add(side)
                        yield side

    climb([], restarts * min(max(_CHEAP_CELLS // (n * n), 1), 64))
    for _ in range(_REFINEMENTS):
        if cuts:
            climb(_best_first(cuts)[:restarts], restarts)
        if starts := list(itertools.islice(untried(), restarts)):
            climb(starts, 0)
    return cuts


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
    if not isinstance(divisions, Sequence) or not all(isinstance(d, Division) for d in divisions):
        raise InputError("nesting takes the list that divisions returns.")
    bit = {node: 1 << i for i, node in enumerate({v for d in divisions for v in d.inside})}
    sides = [sum(map(bit.__getitem__, division.inside)) for division in divisions]
    within, overlaps = [], []
    for (i, a), (j, b) in itertools.permutations(enumerate(sides), 2):
        if (common := a & b) == a != b:
            within.append((i, j))
        elif i < j and common not in (0, a, b):
            overlaps.append((i, j))
    return Nesting(tuple(within), tuple(overlaps))
