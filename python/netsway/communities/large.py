"""Divisions of a graph whose matrix of influences would not fit in double precision."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, degrees
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.communities.searching import Division, divisions
from netsway.costs import spreading as costs
from netsway.errors import InputError
from netsway.execution import Progress, Rng, Run, long_call
from netsway.execution.run import derived_seed
from netsway.graph import GraphLike, PerNode, as_graph, labels_of
from netsway.graph.access import links_of
from netsway.graph.chances import Chances
from netsway.measures.spreading.measures import spreading_influence
from netsway.measures.spreading.model import Model
from netsway.measures.spreading.timing import Timing

_MOST_IN_DOUBLE = 5000  # nodes
_SLICES_AT_ONCE = 256
_STARTS_AT_ONCE = 1000
_STARTS_PER_RESTART = 2  # a start is small here, and most collapse
_MOST_DIVISIONS = 500  # each holds every label
_LEAST_GAIN = 1e-9  # of a node's ties; less is the rounding of double precision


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

    Above 5,000 nodes it searches in single precision, in 4 n^2 bytes, from starts of up to 400
    nodes. It then checks the best 500 divisions and scores them in double precision.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        restarts: More find more divisions.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        time: How long spreading goes on; `inf` removes the limit.
        rate: The mean number of steps in a unit of time.
        node_weight: The chance that a node takes up what reaches it. `"auto"` keeps walks from
            making everything certain.
        link_weight: The chance that a link passes it on: a number, `"weight"`, `"share"` of the
            head's in-weight, or a mapping by edge.
        paths: `"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.
        max_length: The most edges in a chain of influence.
        timing: The law of the steps' delays: `"poisson"`, `"uniform"`, or a function of (steps,
            time).
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> import netsway as ns
        >>> edges = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)]
        >>> sorted(spreading_divisions(ns.Graph(edges, directed=False))[0].inside)
        [1, 2, 3]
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
    how: dict[str, Any] = {"threads": threads, "progress": progress}
    restarts = checks.integer("restarts", restarts)
    if len(graph) <= _MOST_IN_DOUBLE:
        influence = spreading_influence(graph, **settings, **how)
        return divisions(influence, restarts=restarts, rng=rng, **how)
    model = Model(graph, *settings.values())
    run = model.run("spreading_divisions", {"rng": rng}, threads, progress, None, None)
    linked = np.flatnonzero(degrees(links_of(graph)))
    require_memory("spreading_divisions", 4 * len(linked) ** 2, "its largest component, or a part")
    sides = _search(run, model, linked, restarts)
    return _checked(run, model, linked, sides) if sides else []


def _slices(run: Run, model: Model, nodes: Ints) -> Iterator[tuple[Ints, Floats]]:
    """The rows of the influences among `nodes`, or of their transpose, some at a time."""
    core, order, cost = model.prepare(run, nodes)
    run.require(cost)
    for first in range(0, len(nodes), _SLICES_AT_ONCE):
        rows = order[first : first + _SLICES_AT_ONCE]
        part = replace(cost, work=cost.work * len(rows) / len(nodes))
        cells = run.fold(part, _core.spreading_matrix, core, nodes[rows], nodes)
        cells = cells.reshape(len(rows), len(nodes))
        cells[np.arange(len(rows)), rows] = 0
        yield rows, cells


def _search(run: Run, model: Model, nodes: Ints, restarts: int) -> list[Ints]:
    """The smaller sides, as positions among `nodes`, with the least influence across first."""
    n = len(nodes)
    draft = _core.draft_ties(n)
    strengths = np.zeros(n)
    for rows, cells in _slices(run, model, nodes):
        draft.set_rows(rows, cells.ravel())
        strengths += cells.sum(axis=0)
        strengths[rows] += cells.sum(axis=1)
    if not (strengths > np.finfo(np.float32).tiny).all():
        raise InputError(
            f"{model.graph.nodes[nodes[strengths.argmin()]]!r} has edges but no influence either "
            f"way. Leave such nodes out with {arg('drop')}, or raise the weights."
        )
    ties = _core.finish_ties(draft)
    words = -(-n // 32)
    cuts: dict[bytes, float] = {}
    starts = _STARTS_PER_RESTART * restarts
    for first in range(0, starts, _STARTS_AT_ONCE):
        count = min(_STARTS_AT_ONCE, starts - first)
        seed = derived_seed(run.seed, first)
        climbs = ties, np.zeros(0, np.uint32), count, seed
        found = run.fold(costs.small_climbs(n, count), _core.climb_divisions, *climbs)
        for row in found.reshape(count, words + 1):
            inside = np.unpackbits(
                row[:-1].astype("<u4").view(np.uint8), count=n, bitorder="little"
            )
            side = np.flatnonzero(inside == (2 * inside.sum() <= n))
            if len(side):
                cuts.setdefault(side.astype(np.int64).tobytes(), row[-1])
    best = sorted(cuts, key=cuts.__getitem__)[:_MOST_DIVISIONS]
    return [np.frombuffer(side, np.int64) for side in best]


def _checked(run: Run, model: Model, nodes: Ints, sides: list[Ints]) -> list[Division]:
    """A second pass over the influences gives each node's exact tie to each side."""
    from scipy.sparse import csr_array

    n = len(nodes)
    offsets = np.cumsum([0, *map(len, sides)])
    members = csr_array((np.ones(offsets[-1]), np.concatenate(sides), offsets), (len(sides), n))
    by_node = members.tocsc()
    in_some_side = np.unique(members.indices)
    to_side = np.zeros((len(sides), n))
    strengths = np.zeros(n)
    for rows, cells in _slices(run, model, nodes):
        own = by_node[:, rows].tocsr()
        touched = np.flatnonzero(np.diff(own.indptr))
        to_side[touched] += own[touched] @ cells
        to_side[:, rows] += by_node[:, in_some_side] @ cells[:, in_some_side].T
        strengths += cells.sum(axis=0)
        strengths[rows] += cells.sum(axis=1)
    labels = labels_of(model.graph).take(nodes)
    everyone = frozenset(labels.all)
    found = []
    for side, ties in zip(sides, to_side, strict=True):
        gains = 2 * ties - strengths
        gains[side] *= -1
        if (gains <= _LEAST_GAIN * strengths).all():
            cut = (strengths[side] - ties[side]).sum()
            inside = frozenset(labels.take(side).all)
            found.append(Division(float(strengths.sum() / 2 - cut), inside, everyone - inside))
    return sorted(found, key=lambda division: -division.score)
