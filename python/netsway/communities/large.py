"""Divisions of a graph whose matrix of influences would not fit in double precision.

The matrix is computed twice, a few slices at a time. The first pass stores it in single precision
for the search. The second checks and scores what the search found, in double precision.

The tie between two nodes is their influence on each other, both ways together. A node's strength is
the sum of its ties, and the cut of a split is the sum of the ties across it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, degrees
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.communities.climbing import climb
from netsway.communities.division import Division
from netsway.communities.searching import divisions
from netsway.costs import spreading as costs
from netsway.errors import InputError
from netsway.execution import Progress, Rng, Run, long_call
from netsway.execution.seeds import derived_seed
from netsway.graph import GraphLike, PerNode, as_graph, labels_of
from netsway.graph.access import links_of
from netsway.graph.chances import Chances
from netsway.measures.spreading.measures import spreading_influence
from netsway.measures.spreading.model import Model
from netsway.measures.spreading.timing import Timing

_MOST_IN_DOUBLE = 5000  # nodes
_BYTES_PER_TIE = 4
_SLICES_AT_ONCE = 256
_STARTS_AT_ONCE = 1000
_STARTS_PER_RESTART = 2  # a start is a small group here, and most shrink to nothing
_MOST_DIVISIONS = 500  # each holds every label, which takes much memory
_LEAST_GAIN = 1e-9  # of a node's strength; less is the rounding of double precision


@long_call
def spreading_divisions(
    graph: GraphLike,
    *,
    restarts: int = 1000,
    rng: Rng = 0,
    time: float = 1.0,
    rate: float = 1.0,
    node_weight: PerNode = "auto",
    link_weight: Chances = 1.0,
    paths: str = "walks",
    max_length: int | str | None = "auto",
    timing: Timing = "poisson",
    threads: int | None = None,
    progress: Progress = None,
) -> list[Division]:
    """The `divisions` of a graph's `spreading_influence`, also where that matrix would not fit.

    Above 5,000 nodes it searches in single precision, in 4 n^2 bytes. It then starts only from
    groups of up to 400 nodes, and so misses large divisions. It checks the best 500 divisions and
    scores them in double precision.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        restarts: How many random starts to search from. More starts find more divisions.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. Give a number, the name of a
            node attribute, or a mapping by label. `"auto"` is 1 over the spectral radius of the
            links, at most 1, which keeps walks from making everything certain.
        link_weight: The chance that a link passes on what reaches it. Give a number from 0 to 1,
            `"weight"` for the edge's weight, `"share"` for its share of its target's in-weight, or
            a mapping from each edge `(u, v)` to its chance.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a path. `"auto"` is 20 for walks and 8 for simple paths. For
            simple paths, `None` allows any number.
        timing: The distribution of the time that a step takes. Give `"poisson"`, `"uniform"`, or a
            function of (steps, time) that returns the chance that at least so many steps are done.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> import netsway as ns
        >>> edges = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)]
        >>> sorted(spreading_divisions(ns.Graph(edges, directed=False))[0].inside)
        [1, 2, 3]

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    graph = as_graph(graph)
    settings: dict[str, Any] = {
        "time": time,
        "rate": rate,
        "node_weight": node_weight,
        "link_weight": link_weight,
        "paths": paths,
        "max_length": max_length,
        "timing": timing,
    }
    restarts = checks.integer("restarts", restarts)
    if len(graph) <= _MOST_IN_DOUBLE:
        influence = spreading_influence(graph, **settings, threads=threads, progress=progress)
        return divisions(influence, restarts=restarts, rng=rng, threads=threads, progress=progress)

    model = Model(graph, **settings)
    run = model.start_run("spreading_divisions", {"rng": rng}, threads, progress)
    linked = np.flatnonzero(degrees(links_of(graph)))
    needed_bytes = _BYTES_PER_TIE * len(linked) ** 2
    require_memory("spreading_divisions", needed_bytes, "its largest component, or a part")
    sides = _find_sides(run, model, linked, restarts)
    if not sides:
        return []
    return _confirm_divisions(run, model, linked, sides)


def _slices(run: Run, model: Model, nodes: Ints) -> Iterator[tuple[Ints, Floats]]:
    """Yield some positions among `nodes` at a time, with their slices, without the diagonal.

    A slice may be a row or a column of the matrix. Ties count both ways, so either will do.
    """
    core, order, cost = model.plan(run, nodes)
    for first in range(0, len(nodes), _SLICES_AT_ONCE):
        rows = order[first : first + _SLICES_AT_ONCE]
        batch_cost = replace(cost, work=cost.work * len(rows) / len(nodes))
        cells = run.fold(batch_cost, _core.spreading_matrix, core, nodes[rows], nodes)
        cells = cells.reshape(len(rows), len(nodes))
        cells[np.arange(len(rows)), rows] = 0
        yield rows, cells


def _add_to_strengths(strengths: Floats, rows: Ints, cells: Floats) -> None:
    """Each cell adds to the strengths of both its nodes."""
    strengths += cells.sum(axis=0)
    strengths[rows] += cells.sum(axis=1)


def _single_precision_ties(run: Run, model: Model, nodes: Ints) -> _core.Ties:
    draft = _core.draft_ties(len(nodes))
    strengths = np.zeros(len(nodes))
    for rows, cells in _slices(run, model, nodes):
        draft.set_rows(rows, cells.ravel())
        _add_to_strengths(strengths, rows, cells)
    if not (strengths > np.finfo(np.float32).tiny).all():
        weakest = model.graph.nodes[nodes[strengths.argmin()]]
        raise InputError(
            f"{weakest!r} has edges but no influence either "
            f"way. Leave such nodes out with {arg('drop')}, or raise the weights."
        )
    return _core.finish_ties(draft)


def _find_sides(run: Run, model: Model, nodes: Ints, restarts: int) -> list[Ints]:
    """The smaller sides of the best splits, as positions among `nodes`, the least cut first."""
    n = len(nodes)
    ties = _single_precision_ties(run, model, nodes)
    cuts: dict[bytes, float] = {}  # by the bytes of each side, since an array cannot be a key
    start_count = _STARTS_PER_RESTART * restarts
    for first in range(0, start_count, _STARTS_AT_ONCE):
        count = min(_STARTS_AT_ONCE, start_count - first)
        cost = costs.small_climbs(n, count)
        seed = derived_seed(run.seed, first)
        climbs = climb(run, cost, ties, n, starts=[], random_starts=count, seed=seed)
        for packed, cut in zip(climbs.sides, climbs.cuts, strict=True):
            is_inside = np.unpackbits(packed, count=n, bitorder="little").astype(bool)
            if 2 * np.count_nonzero(is_inside) > n:
                is_inside = ~is_inside
            side = np.flatnonzero(is_inside).astype(np.int64)
            if len(side):
                cuts.setdefault(side.tobytes(), cut)
    best = sorted(cuts, key=cuts.__getitem__)[:_MOST_DIVISIONS]
    return [np.frombuffer(side, np.int64) for side in best]


def _exact_ties(run: Run, model: Model, nodes: Ints, sides: list[Ints]) -> tuple[Floats, Floats]:
    """For each side a row with every node's ties to it; and each node's strength."""
    from scipy.sparse import csr_array

    n = len(nodes)
    offsets = np.cumsum([0, *map(len, sides)])
    members = np.concatenate(sides)
    membership = csr_array((np.ones(len(members)), members, offsets), (len(sides), n)).tocsc()
    in_some_side = np.unique(members)
    ties_to_sides = np.zeros((len(sides), n))
    strengths = np.zeros(n)
    for rows, cells in _slices(run, model, nodes):
        # A cell ties its column's node to the sides that hold its row's node, and the reverse.
        membership_of_rows = membership[:, rows].tocsr()
        touched_sides = np.flatnonzero(np.diff(membership_of_rows.indptr))
        ties_to_sides[touched_sides] += membership_of_rows[touched_sides] @ cells
        ties_to_sides[:, rows] += membership[:, in_some_side] @ cells[:, in_some_side].T
        _add_to_strengths(strengths, rows, cells)
    return ties_to_sides, strengths


def _confirm_divisions(run: Run, model: Model, nodes: Ints, sides: list[Ints]) -> list[Division]:
    """The splits that no move improves in double precision either, best first."""
    ties_to_sides, strengths = _exact_ties(run, model, nodes, sides)
    total = strengths.sum() / 2
    labels = labels_of(model.graph).take(nodes)
    everyone = frozenset(labels.all)
    confirmed = []
    for side, ties_to_side in zip(sides, ties_to_sides, strict=True):
        # A node that moves in gains its ties to the side, and loses the rest of its strength.
        gains = 2 * ties_to_side - strengths
        gains[side] *= -1  # a member would move out instead
        if (gains <= _LEAST_GAIN * strengths).all():
            cut = (strengths[side] - ties_to_side[side]).sum()
            inside = frozenset(labels.take(side).all)
            confirmed.append(Division(float(total - cut), inside, everyone - inside))
    return sorted(confirmed, key=lambda division: -division.score)
