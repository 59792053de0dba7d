"""The real networks where they can be found, and otherwise generated ones of their size."""

import numpy as np

import netsway as ns
from harness import SETTINGS, STAND_INS

REAL = {  # file, nodes, edges, directed, weighted
    "trade": ("trade-2015.csv", 222, 27_457, True, True),
    "flights": ("flights-2008.csv", 305, 5_366, True, True),
    "banks": ("bank-claims.csv", 16, 239, True, True),
    "dolphins": ("dolphins.edges", 62, 159, False, False),
    "facebook": ("facebook.txt.gz", 4_039, 88_234, False, False),
    "enron": ("email-enron.txt.gz", 36_692, 183_831, False, False),
    "wiki-vote": ("wiki-vote.txt.gz", 7_115, 103_689, True, False),
    "gnutella31": ("gnutella31.txt.gz", 62_586, 147_892, True, False),
    "gnutella": ("gnutella08.txt.gz", 6_301, 20_777, True, False),
}


def heavy_tailed(n, m, *, directed=True, weighted=False, seed=0, exponent=2.5, spread=2):
    """A graph of Chung and Lu: each end is drawn by a power law, and so are the degrees.

    Weights are log-normal, and `spread` is the standard deviation of their logarithm.
    """
    from scipy.sparse import coo_array

    rng = np.random.default_rng(seed)
    keys = np.zeros(0, np.int64)
    shares = np.arange(1, n + 1) ** (-1 / (exponent - 1))
    while len(keys) < m:
        u, v = rng.choice(n, (2, m), p=shares / shares.sum())
        u, v = (u, v) if directed else (np.minimum(u, v), np.maximum(u, v))
        keys = np.sort(np.append(keys, (u * n + v)[u != v]))
        keys = keys[np.diff(keys, prepend=-1) > 0]
    labels = rng.permutation(n)
    u, v = np.divmod(rng.permutation(keys)[:m], n)
    weights = rng.lognormal(0, spread, m) if weighted else np.ones(m)
    return ns.Graph(coo_array((weights, (labels[u], labels[v])), shape=(n, n)), directed=directed)


def million():
    """Like a social network."""
    return heavy_tailed(1_000_000, 5_000_000, directed=False, exponent=2.4)


def firms():
    """Like a country's supply network."""
    return heavy_tailed(250_000, 1_250_000, weighted=True, exponent=2.4)


def real_file(name):
    """None if it is absent. The results then say that their data is a stand-in."""
    path = next(SETTINGS["data"].rglob(name), None) if SETTINGS["data"] else None
    if path is None:
        print(f"({name} is replaced by a generated stand-in)")
        STAND_INS.append(name)
    return path


def network(name):
    file, n, m, directed, weighted = REAL[name]
    if path := real_file(file):
        return ns.read(path, directed=directed)
    return heavy_tailed(n, m, directed=directed, weighted=weighted)


def edges_of(graph):
    """Positions and weights; an undirected edge once."""
    cells = graph.to_scipy().tocoo()
    keep = slice(None) if graph.directed else cells.row < cells.col
    return np.column_stack((cells.row, cells.col))[keep], cells.data[keep]


def as_igraph(graph):
    import igraph

    return igraph.Graph(len(graph), edges_of(graph)[0], directed=graph.directed)


def as_networkit(graph, weighted=False):
    import networkit as nk

    other = nk.Graph(len(graph), weighted=weighted, directed=graph.directed)
    for (u, v), w in zip(*(x.tolist() for x in edges_of(graph)), strict=True):
        other.addEdge(u, v, w)
    return other
