"""Betweenness by electrical current, which is the same as betweenness by random walks.

The weights are conductances. Below, `conductances` is the SciPy matrix of one component.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np

from netsway.base.arrays import Floats, Ints, as_scipy, components
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.execution import Cost, Progress, Run, long_call
from netsway.graph import GraphLike, as_graph, labels_of
from netsway.graph.access import symmetric_csr
from netsway.measures.artefacts import warn_on_ties
from netsway.measures.classical.circuits import (
    CHUNK_CELLS,
    Tally,
    dense_laplacian,
    invert_in_place,
    nodes_by_component,
    require_small_components,
    show_progress,
)
from netsway.results import Scores

Drops: TypeAlias = Callable[[Ints, Ints], Floats]
"""Takes the tails and heads of some edges, and returns the drops in potential along them.

The result has a row for each edge, and a column for each node at which a unit of current may enter.
The current always leaves at one fixed node.
"""

_ADVICE = "betweenness, or a smaller graph"
# Bottlenecks, as shares of the greatest strength. Behind a weak one, potentials lose five digits.
_WEAK = 1e-5
_TOO_WEAK = 1e-280
_TREE_BYTES_PER_PAIR = 32.0  # of nodes, in `_drops_by_tree`
_ROUNDING_PER_NODE = 1e-11  # what rounding leaves of a score of 0, for each node of the component


@long_call
@warn_on_ties
def random_walk_betweenness(
    graph: GraphLike, *, threads: int | None = None, progress: Progress = None
) -> Scores:
    """Score each node by how often random walks between other nodes pass through it.

    The graph is taken as an electrical circuit whose weights are conductances. A unit of current
    is sent between each pair of other nodes, and the score is the sum of the currents through the
    node. Directions are ignored. Memory grows with the square of the largest component.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> round(random_walk_betweenness([("a", "b"), ("b", "c")])["b"], 9)
        1.0

    References:
        Newman (2005), A measure of betweenness centrality based on random walks. The algorithm is
        that of Brandes and Fleischer (2005), Centrality measures based on current flow.
    """
    graph = as_graph(graph)
    run = Run("random_walk_betweenness", graph, {}, threads)
    csr = symmetric_csr(graph)
    component = components(csr)
    cost = require_small_components(run, csr, component, _ADVICE)

    matrix = as_scipy(csr)
    scores = np.zeros(csr.n)
    nodes_and_edges = csr.n + csr.m // 2
    with show_progress(run, progress, nodes_and_edges, cost) as tally:
        for nodes in nodes_by_component(component):
            if len(nodes) >= 3:  # in a smaller one, no node lies between two others
                scores[nodes] = _node_currents(run, matrix[nodes][:, nodes], tally)
        tally.finish()
    return Scores(labels_of(graph), scores, run.params)


def _node_currents(run: Run, conductances: Any, tally: Tally) -> Floats:
    """The current through each node of a component, summed over the pairs of other nodes."""
    n = conductances.shape[0]
    totals = np.zeros(n)
    for ends, currents in _edge_currents(run, conductances, tally):
        # What passes through a node is half of the current on its edges: it enters and leaves.
        np.add.at(totals, ends.ravel(), np.tile(currents / 2, 2))
        tally.add(len(currents))
    totals -= (n - 1) / 2  # that gave a node half a unit for each pair of which it is one end
    totals[totals < _ROUNDING_PER_NODE * n] = 0
    return totals


def _edge_currents(run: Run, conductances: Any, tally: Tally) -> Iterator[tuple[Ints, Floats]]:
    """Yield chunks of edges: their tails above their heads, and their currents over all pairs.

    When a unit goes from s to t, an edge's drop is its drop for s less its drop for t. The sum of
    such differences over all pairs takes only a sort (Brandes and Fleischer 2005): the i-th
    smallest of n drops is the larger one in i pairs, and the smaller one in n - 1 - i.
    """
    conductances = conductances / conductances.max()
    n = conductances.shape[0]
    edges = conductances.tocoo()
    drops = _solve_circuit(run, conductances, tally)
    times_counted = 2.0 * np.arange(n) - (n - 1)

    def sum_over_pairs(chunk: Ints) -> tuple[Ints, Floats]:
        ends = np.stack((edges.row[chunk], edges.col[chunk]))
        total_drops = (np.sort(drops(*ends)) * times_counted).sum(axis=1)
        return ends, total_drops * edges.data[chunk]

    one_way = np.flatnonzero(edges.row < edges.col)
    chunks = np.array_split(one_way, 1 + len(one_way) * n // CHUNK_CELLS)
    with ThreadPoolExecutor(run.threads) as pool:
        for first in range(0, len(chunks), run.threads):  # few at a time, so that Ctrl-C is quick
            yield from pool.map(sum_over_pairs, chunks[first : first + run.threads])


def _solve_circuit(run: Run, conductances: Any, tally: Tally) -> Drops:
    """Solve for the potentials, or by the slower way if a weak edge would spoil them."""
    from scipy.sparse.csgraph import minimum_spanning_tree

    n = conductances.shape[0]
    # With the signs turned this is the heaviest tree, whose lightest edge is the bottleneck.
    tree = minimum_spanning_tree(-conductances)
    bottleneck = 0.0  # if weights have underflowed to 0, so that no tree spans the component
    if tree.nnz == n - 1:
        bottleneck = -tree.data.max() / conductances.sum(axis=1).max()

    if bottleneck < _TOO_WEAK:
        raise InputError(
            "The weights span too many orders of magnitude to solve for currents; use "
            f"{arg('weight', None)}."
        )
    if bottleneck < _WEAK:
        run.require(Cost(0, _ADVICE, memory=_TREE_BYTES_PER_PAIR * n * n))
        return _drops_by_tree(conductances, tree, tally)
    return _drops_by_potentials(conductances, tally)


def _drops_by_potentials(conductances: Any, tally: Tally) -> Drops:
    """Invert the Laplacian matrix, which gives each node's potential for each point of entry."""
    laplacian = dense_laplacian(conductances)
    # The current needs a way out, or the matrix is singular. So the strongest node is linked to
    # the ground, as strongly as to all its neighbours together.
    grounded = laplacian.diagonal().argmax()
    laplacian[grounded, grounded] *= 2
    potentials = invert_in_place(laplacian, tally)
    return lambda tails, heads: potentials[tails] - potentials[heads]


def _drops_by_tree(conductances: Any, tree: Any, tally: Tally) -> Drops:
    """Solve for the drops along the heaviest spanning tree, and not for potentials (Vavasis 1994).

    Behind a weak bridge all potentials are huge, and their differences are lost. But any edge's
    drop is a sum over tree edges that are at least as strong, so these equations stay well posed.
    """
    from scipy.sparse import triu

    n = conductances.shape[0]
    to_root = _paths_to_root(tree)
    edges = triu(conductances, format="coo")
    system = np.zeros((n - 1, n - 1))
    for chunk in np.array_split(np.arange(edges.nnz), 1 + edges.nnz // n):
        # For each edge, the tree's path between its ends, with a sign for each step's direction.
        tree_paths = to_root[edges.row[chunk]] - to_root[edges.col[chunk]]
        terms = (tree_paths.T @ tree_paths.multiply(edges.data[chunk, None])).tocoo()
        system[terms.row, terms.col] += terms.data
    tree_drops = np.ascontiguousarray((to_root @ invert_in_place(system, tally)).T)
    return lambda tails, heads: (to_root[tails] - to_root[heads]) @ tree_drops


def _paths_to_root(tree: Any) -> Any:
    """A sparse matrix whose row v has a 1 for each tree edge between v and the root, node 0.

    The edge from node v to its parent is column v - 1.
    """
    from scipy.sparse import csgraph, csr_array

    root = 0
    order, parents = csgraph.breadth_first_order(tree, root, directed=False)
    paths = {root: np.zeros(0, np.int32)}
    for node in order[1:].tolist():
        paths[node] = np.append(paths[parents[node]], np.int32(node - 1))
    rows = [paths[node] for node in range(len(order))]
    row_starts = np.cumsum([0, *map(len, rows)])
    columns = np.concatenate(rows)
    return csr_array((np.ones(len(columns)), columns, row_starts))
