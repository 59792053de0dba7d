from functools import partial

import numpy as np

import netsway as ns
from harness import Row, agree, case, timed
from networks import as_igraph, as_networkit, edges_of, heavy_tailed, network


def networkit(graph, measure, weighted=False, **arguments):
    import networkit as nk

    other = as_networkit(graph, weighted)
    return lambda: np.array(getattr(nk.centrality, measure)(other, **arguments).run().scores())


def rustworkx(graph):
    import rustworkx as rx

    other = rx.PyGraph()
    other.add_nodes_from(range(len(graph)))
    other.add_edges_from_no_data(list(map(tuple, edges_of(graph)[0].tolist())))
    return lambda: list(rx.betweenness_centrality(other, normalized=False).values())


def mba_by_igraph(graph, nodes, theta=0.6):
    """The peer that is timed only finds distances. This takes them on to the scores."""
    links = (graph.to_scipy() > 0).astype(float)
    degrees = links.sum(axis=1)
    for node, hops in zip(nodes, as_igraph(graph).distances(nodes), strict=True):
        hops = np.where(np.arange(len(graph)) == node, np.inf, hops)
        shared = links @ links[[node]].toarray()[0]
        pulls = (1 + shared) / ((degrees[node] + 1) * (degrees + 1)) ** (theta / 2) / hops**2
        yield pulls.sum() * np.exp((pulls > pulls.mean()).mean())


def dkin_from(shells, graph, params):
    """From the peer's core numbers."""
    links = (graph.to_scipy() > 0).tocoo()
    degrees = np.bincount(links.row, minlength=len(graph))
    is_inner = (shells[links.col] > shells[links.row]) | (shells[links.col] == shells.max())
    inner = np.bincount(links.row, is_inner, len(graph)) / np.maximum(degrees, 1)
    parts = {"alpha": degrees / degrees.max(), "beta": shells / shells.max(), "gamma": inner}
    return sum(params[name] * part for name, part in parts.items())


def sweeps(name, step):
    """The peer takes one source in `step`."""
    graph = network(name)
    row = Row(f"harmonic, {name}", partial(ns.harmonic, graph))
    harmonic = row.result.to_numpy()[::step]

    def by_igraph():
        return partial(as_igraph(graph).harmonic_centrality, range(0, len(graph), step))

    def check(_, theirs):
        agree(harmonic, theirs)

    row.beside("igraph", by_igraph, check, scale=step, target=25)
    if step == 1:
        row.beside("NetworKit", partial(networkit, graph, "HarmonicCloseness"), agree)
    row = Row(f"mba, {name}", partial(ns.mba, graph))
    sample = range(0, len(graph), len(graph) // 20)
    agree(row.result.to_numpy()[sample], list(mba_by_igraph(graph, sample)))
    row.beside("igraph's harmonic centrality", by_igraph, check, scale=step, target=5)


@case
def measures_sweeps():
    sweeps("facebook", 1)
    sweeps("enron", 20)


def halved(ours, theirs):
    agree(ours, theirs / 2)


@case
def measures_betweenness():
    graph = network("facebook")
    row = Row("betweenness, facebook", partial(ns.betweenness, graph))
    row.beside("igraph", lambda: as_igraph(graph).betweenness, agree, target=6)
    row.beside("rustworkx", partial(rustworkx, graph), agree, target=3)
    row.beside("NetworKit", partial(networkit, graph, "Betweenness"), halved, target=3)

    ends = edges_of(graph)[0]
    lengths = np.random.default_rng(0).integers(1, 100, len(ends))
    edges = np.column_stack((ends, lengths)).tolist()
    weighted = ns.Graph(edges, directed=False, nodes=range(len(graph)))

    def by_igraph():
        return partial(as_igraph(weighted).betweenness, weights=edges_of(weighted)[1].tolist())

    ours = partial(ns.betweenness, weighted, distance="weight")
    row = Row("betweenness with distances, facebook", ours)
    row.beside("igraph", by_igraph, agree, target=2)
    row.beside("NetworKit", partial(networkit, weighted, "Betweenness", True), halved, target=2)
    Row("betweenness, enron", partial(ns.betweenness, network("enron")))


@case
def measures_myerson():
    graph = network("dolphins")

    def by_listing(other):
        counts = np.zeros(len(graph))
        for source in range(len(graph)):
            paths = other.get_all_simple_paths(source, minlen=7, maxlen=7)
            counts += np.bincount(np.array(paths, int).ravel(), minlength=len(graph))
        return counts / 16

    row = Row("myerson, simple paths of length 7, dolphins", partial(ns.myerson, graph, 7))
    row.beside("igraph's listing", lambda: partial(by_listing, as_igraph(graph)), agree, target=300)
    for name in ("facebook", "enron"):
        Row(f"myerson, simple paths of length 4, {name}", partial(ns.myerson, network(name), 4))


@case
def measures_linear():
    graph = heavy_tailed(1_000_000, 10_000_000, directed=False)

    def by_scipy(matrix):
        powers = [np.ones(len(graph))]
        for _ in range(10):
            powers.append(matrix @ powers[-1])
        return sum(a * b for a, b in zip(powers, reversed(powers), strict=True)) / 11

    row = Row(
        "modified_myerson, 10 steps, 10,000,000 edges", partial(ns.modified_myerson, graph, 10)
    )
    row.beside("SciPy products", lambda: partial(by_scipy, graph.to_scipy()), agree, target=1)
    row = Row("dkin, 10,000,000 edges", partial(ns.dkin, graph))

    def check(ours, theirs):
        agree(ours, dkin_from(np.array(theirs), graph, ours.params))

    row.beside("igraph's coreness", lambda: as_igraph(graph).coreness, check, target=1)


@case
def measures_airports():
    graph = network("flights")
    for measure in (ns.contraction, ns.flow_betweenness, ns.random_walk_betweenness):
        Row(f"{measure.__name__}, flights", partial(measure, graph))


@case
def measures_baselines():
    import networkx as nx

    graph = network("enron")
    harmonic = timed(partial(ns.harmonic, graph)).seconds
    for measure in (ns.gravity, ns.collective_influence):
        Row(f"{measure.__name__}, enron", partial(measure, graph)).within(1, "harmonic", harmonic)

    graph = network("facebook")
    other = nx.Graph(graph.to_scipy())

    def same_election(ours, theirs):
        assert [graph.nodes[v] for v in theirs] == [v for v, _ in ours.top(len(theirs))]

    def by_netcenlib():
        import netcenlib

        return lambda: list(netcenlib.semi_local_centrality(other).values())

    row = Row("vote_rank, 200 elected, facebook", partial(ns.vote_rank, graph, 200))
    row.beside("NetworkX", lambda: partial(nx.voterank, other, 200), same_election, target=100)
    other = nx.powerlaw_cluster_graph(1000, 4, 0.5, seed=0)  # netcenlib needs too long for Facebook
    row = Row("semi_local, 1,000 nodes", partial(ns.semi_local, ns.Graph(other)))
    row.beside("netcenlib", by_netcenlib, agree, target=100)


@case
def measures_backend():
    import networkx as nx

    other = network("facebook").to_networkx()

    def check(ours, theirs):
        agree(np.array(list(ours.values())), list(theirs.values()))

    def fresh(function):
        other.__networkx_cache__.clear()  # so that the conversion counts
        return function(other, backend="netsway")

    for function in (nx.betweenness_centrality, nx.closeness_centrality):
        row = Row(f"nx.{function.__name__} on the backend, facebook", partial(fresh, function))
        row.beside("NetworkX", partial(partial, function, other), check, target=200)
