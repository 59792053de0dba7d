"""The real networks where they can be found, and otherwise generated ones of their size."""

from typing import NamedTuple

import numpy as np

import netsway as ns
from harness import SETTINGS, STAND_INS


class RealNetwork(NamedTuple):
    file: str
    node_count: int
    edge_count: int
    directed: bool = False
    weighted: bool = False


class Edges(NamedTuple):
    ends: np.ndarray  # a row for each edge, with the positions of its two nodes
    weights: np.ndarray


REAL_NETWORKS = {
    "trade": RealNetwork("trade-2015.csv", 222, 27_457, directed=True, weighted=True),
    "flights": RealNetwork("flights-2008.csv", 305, 5_366, directed=True, weighted=True),
    "banks": RealNetwork("bank-claims.csv", 16, 239, directed=True, weighted=True),
    "dolphins": RealNetwork("dolphins.edges", 62, 159),
    "facebook": RealNetwork("facebook.txt.gz", 4_039, 88_234),
    "enron": RealNetwork("email-enron.txt.gz", 36_692, 183_831),
    "wiki-vote": RealNetwork("wiki-vote.txt.gz", 7_115, 103_689, directed=True),
    "gnutella31": RealNetwork("gnutella31.txt.gz", 62_586, 147_892, directed=True),
    "gnutella": RealNetwork("gnutella08.txt.gz", 6_301, 20_777, directed=True),
}


def heavy_tailed(n, m, *, directed=True, weighted=False, seed=0, exponent=2.5, spread=2):
    """A random graph of `n` nodes and `m` edges, whose degrees follow a power law.

    It is the model of Chung and Lu, in which each end of an edge is drawn by that law. Weights are
    log-normal, and `spread` is the standard deviation of their logarithm.
    """
    from scipy.sparse import coo_array

    rng = np.random.default_rng(seed)
    popularity = np.arange(1, n + 1) ** (-1 / (exponent - 1))
    chances = popularity / popularity.sum()
    keys = np.zeros(0, np.int64)  # an edge's key is tail * n + head
    while len(keys) < m:  # loops and repeats are dropped, so one round may give too few
        tails, heads = rng.choice(n, (2, m), p=chances)
        if not directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        new_keys = (tails * n + heads)[tails != heads]
        keys = np.sort(np.append(keys, new_keys))
        is_first_of_its_value = np.diff(keys, prepend=-1) > 0
        keys = keys[is_first_of_its_value]

    # The nodes are shuffled, or the hubs would lie side by side in memory and flatter the caches.
    shuffled = rng.permutation(n)
    tails, heads = np.divmod(rng.permutation(keys)[:m], n)
    weights = rng.lognormal(0, spread, m) if weighted else np.ones(m)
    matrix = coo_array((weights, (shuffled[tails], shuffled[heads])), shape=(n, n))
    return ns.Graph(matrix, directed=directed)


def million_people():
    """A graph like a social network."""
    return heavy_tailed(1_000_000, 5_000_000, directed=False, exponent=2.4)


def firms():
    """A graph like a country's supply network."""
    return heavy_tailed(250_000, 1_250_000, weighted=True, exponent=2.4)


def find_real_file(name):
    """Return a file's path in the data folder. If it is absent, note that and return None."""
    if SETTINGS.data_folder:
        for path in SETTINGS.data_folder.rglob(name):
            return path
    print(f"({name} is replaced by a generated stand-in)")
    STAND_INS.append(name)
    return None


def load_network(name):
    real = REAL_NETWORKS[name]
    path = find_real_file(real.file)
    if path:
        return ns.read(path, directed=real.directed)
    return heavy_tailed(
        real.node_count, real.edge_count, directed=real.directed, weighted=real.weighted
    )


def edges_of(graph):
    """A graph's edges as arrays. An undirected edge stands once."""
    cells = graph.to_scipy().tocoo()
    ends = np.column_stack((cells.row, cells.col))
    if graph.directed:
        return Edges(ends, cells.data)
    is_upper = cells.row < cells.col
    return Edges(ends[is_upper], cells.data[is_upper])


def as_igraph(graph):
    import igraph

    return igraph.Graph(len(graph), edges_of(graph).ends, directed=graph.directed)


def as_networkit(graph, weighted=False):
    import networkit as nk

    converted = nk.Graph(len(graph), weighted=weighted, directed=graph.directed)
    ends, weights = edges_of(graph)
    for (tail, head), weight in zip(ends.tolist(), weights.tolist(), strict=True):
        converted.addEdge(tail, head, weight)
    return converted
