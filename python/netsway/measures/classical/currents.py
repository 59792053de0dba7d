"""Betweenness by electrical current, which is that of random walks."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np

from netsway.base.arrays import Floats, Ints, as_scipy, components
from netsway.base.messages import arg
from netsway.costs import searches
from netsway.errors import InputError
from netsway.execution import Cost, Progress, Run, long_call
from netsway.execution.limits import require_short
from netsway.execution.progress import Meter
from netsway.graph import GraphLike, as_graph, labels_of
from netsway.graph.access import symmetric_csr
from netsway.measures.artefacts import checked_for_ties
from netsway.results import Scores

Drops: TypeAlias = Callable[[Ints, Ints], Floats]
"""For some edges by their ends: the drop in potential on each, as a unit enters at each node."""

_ADVICE = "betweenness, or a smaller graph"
MOST_WORK = 1e12  # a quarter of an hour; no checkpoint can save an inversion
CHUNK_CELLS = 2**20
_PIVOT_BLOCK = 128
_WEAK = 1e-5  # of the greatest strength: potentials behind such a bridge lose five digits
_TOO_WEAK = 1e-280
_DUST = 1e-11  # what rounding leaves of a current of 0, for each pair


@long_call
@checked_for_ties
def random_walk_betweenness(
    graph: GraphLike, *, threads: int | None = None, progress: Progress = None
) -> Scores:
    """The current through a node, summed over pairs of others (Newman 2005).

    Weights are conductances and directions are ignored. Each component's matrix is inverted, so
    memory grows with the square of the largest.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> round(random_walk_betweenness([("a", "b"), ("b", "c")])["b"], 9)
        1.0

    References:
        Newman (2005).
    """
    graph = as_graph(graph)
    run = Run("random_walk_betweenness", graph, {}, threads)
    csr = symmetric_csr(graph)
    matrix, component = as_scipy(csr), components(csr)
    sizes = np.bincount(component)
    cost = searches.currents(csr, component, _ADVICE)
    require_short(run.measure, cost.work, MOST_WORK, _ADVICE)
    run.require(cost)
    scores, meter, done = np.zeros(csr.n), Meter(run.measure, progress), 0
    meter.begin(csr.n + csr.m // 2, cost.work / run.cores)

    def advance(count: int) -> None:
        nonlocal done
        meter.update(done := done + count)

    try:
        for nodes in np.split(np.argsort(component, kind="stable"), np.cumsum(sizes)[:-1]):
            if len(nodes) < 3:
                continue
            for ends, currents in _edge_currents(matrix[nodes][:, nodes], run, advance):
                np.add.at(scores, nodes[ends].ravel(), np.tile(currents / 2, 2))
                advance(len(currents))
            # The pairs of which a node is an end send half a unit through its edges.
            scores[nodes] -= (len(nodes) - 1) / 2
            scores[nodes[scores[nodes] < _DUST * len(nodes)]] = 0
        meter.update(csr.n + csr.m // 2)
    finally:
        meter.end()
    return Scores(labels_of(graph), scores, run.params)


def inverted(matrix: Floats, advance: Callable[[int], None]) -> Floats:
    """Of a positive definite matrix. In place and by blocks, since Ctrl-C cannot stop LAPACK."""
    n = len(matrix)
    rows = max(16, CHUNK_CELLS // n)
    for pivot in (slice(k, k + _PIVOT_BLOCK) for k in range(0, n, _PIVOT_BLOCK)):
        inverse = np.linalg.inv(matrix[pivot, pivot])
        solved = inverse @ matrix[pivot]
        solved[:, pivot] = inverse
        for part in (matrix[k : k + rows] for k in range(0, n, rows)):
            factors = part[:, pivot].copy()
            part[:, pivot] = 0
            part -= factors @ solved
        matrix[pivot] = solved
        advance(len(inverse))
    return matrix


def _drops_by_potentials(block: Any, advance: Callable[[int], None]) -> Drops:
    laplacian = (-block).toarray()
    laplacian[np.diag_indices(len(laplacian))] = -laplacian.sum(axis=1)
    ground = laplacian.diagonal().argmax()
    laplacian[ground, ground] *= 2
    potentials = inverted(laplacian, advance)
    return lambda tails, heads: potentials[tails] - potentials[heads]


def _drops_by_tree(block: Any, tree: Any, advance: Callable[[int], None]) -> Drops:
    """The unknowns are the drops along the heaviest spanning tree (Vavasis 1994).

    Behind a weak bridge all potentials are huge, and their differences are lost. But any edge's
    drop is a sum over tree edges that are at least as strong, so these equations stay well posed.
    """
    from scipy.sparse import csgraph, csr_array, triu

    order, parents = csgraph.breadth_first_order(tree, 0, directed=False)
    paths = {0: np.zeros(0, np.int32)}  # to the root; a tree edge goes by its lower end, less 1
    for node in order[1:].tolist():
        paths[node] = np.append(paths[parents[node]], np.int32(node - 1))
    rows = [paths[node] for node in range(len(order))]
    starts = np.cumsum([0, *map(len, rows)])
    to_root = csr_array((np.ones(starts[-1]), np.concatenate(rows), starts))
    edges, system = triu(block, format="coo"), np.zeros((len(order) - 1,) * 2)
    for chunk in np.array_split(np.arange(edges.nnz), 1 + edges.nnz // len(order)):
        along = to_root[edges.row[chunk]] - to_root[edges.col[chunk]]
        terms = (along.T @ along.multiply(edges.data[chunk, None])).tocoo()
        system[terms.row, terms.col] += terms.data
    tree_drops = np.ascontiguousarray((to_root @ inverted(system, advance)).T)
    return lambda tails, heads: (to_root[tails] - to_root[heads]) @ tree_drops


def _edge_currents(
    block: Any, run: Run, advance: Callable[[int], None]
) -> Iterator[tuple[Ints, Floats]]:
    """Edges, with their current summed over all pairs (Brandes and Fleischer 2005)."""
    from scipy.sparse.csgraph import minimum_spanning_tree

    block = block / block.max()
    n, edges, tree = block.shape[0], block.tocoo(), minimum_spanning_tree(-block)
    weakest = -tree.data.max() / block.sum(axis=1).max() if tree.nnz == n - 1 else 0
    if weakest < _TOO_WEAK:
        raise InputError(
            "The weights span too many orders of magnitude to solve for currents; use "
            f"{arg('weight', None)}."
        )
    if weakest < _WEAK:
        run.require(Cost(0, _ADVICE, 32.0 * n * n))
        drops = _drops_by_tree(block, tree, advance)
    else:
        drops = _drops_by_potentials(block, advance)
    signs = 2.0 * np.arange(n) - (n - 1)  # the sum of |a - b| over pairs, once they are sorted

    def currents(chunk: Ints) -> tuple[Ints, Floats]:
        ends = np.stack((edges.row[chunk], edges.col[chunk]))
        return ends, (np.sort(drops(*ends)) * signs).sum(axis=1) * edges.data[chunk]

    once = np.flatnonzero(edges.row < edges.col)
    chunks = np.array_split(once, 1 + len(once) * n // CHUNK_CELLS)
    with ThreadPoolExecutor(run.threads) as pool:
        for first in range(0, len(chunks), run.threads):
            yield from pool.map(currents, chunks[first : first + run.threads])
