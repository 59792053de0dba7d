"""The classical measures, and those of the MBA, DKIN and Myerson papers."""

from functools import partial

import numpy as np

import netsway as ns
from harness import Row, assert_close, case, time_call, without_setup
from networks import as_igraph, as_networkit, edges_of, heavy_tailed, load_network


def prepare_networkit(graph, class_name, weighted=False):
    import networkit as nk

    peer_graph = as_networkit(graph, weighted)
    measure = getattr(nk.centrality, class_name)
    return lambda: np.array(measure(peer_graph).run().scores())


def prepare_rustworkx_betweenness(graph):
    import rustworkx as rx

    peer_graph = rx.PyGraph()
    peer_graph.add_nodes_from(range(len(graph)))
    peer_graph.add_edges_from_no_data(list(map(tuple, edges_of(graph).ends.tolist())))
    return lambda: list(rx.betweenness_centrality(peer_graph, normalized=False).values())


def prepare_igraph_betweenness(graph, weighted=False):
    if weighted:
        return partial(as_igraph(graph).betweenness, weights=edges_of(graph).weights.tolist())
    return as_igraph(graph).betweenness


def mba_by_igraph(graph, nodes, theta=0.6):
    """The MBA scores of some nodes, from igraph's distances. It is a check, and is not timed."""
    links = (graph.to_scipy() > 0).astype(float)
    degrees = links.sum(axis=1)
    scores = []
    for node, distances in zip(nodes, as_igraph(graph).distances(nodes), strict=True):
        hops = np.array(distances, float)
        hops[node] = np.inf  # a node does not attract itself
        shared_neighbours = links @ links[[node]].toarray()[0]
        damping = ((degrees[node] + 1) * (degrees + 1)) ** (theta / 2)
        attractions = (1 + shared_neighbours) / damping / hops**2
        support_rate = (attractions > attractions.mean()).mean()
        scores.append(attractions.sum() * np.exp(support_rate))
    return scores


def dkin_from_shells(shells, graph, params):
    """The DKIN scores, from the peer's core numbers. It is a check, and is not timed."""
    links = (graph.to_scipy() > 0).tocoo()
    degrees = np.bincount(links.row, minlength=len(graph))
    neighbour_shells = shells[links.col]
    is_important = (neighbour_shells > shells[links.row]) | (neighbour_shells == shells.max())
    important_share = np.bincount(links.row, is_important, len(graph)) / np.maximum(degrees, 1)
    return (
        params["alpha"] * (degrees / degrees.max())
        + params["beta"] * (shells / shells.max())
        + params["gamma"] * important_share
    )


def time_distance_measures(name, stride):
    """Time two measures that search from every node. igraph searches from one node in `stride`."""
    graph = load_network(name)
    row = Row(f"harmonic, {name}", partial(ns.harmonic, graph))
    our_harmonic = row.result.to_numpy()[::stride]

    def prepare_igraph():
        return partial(as_igraph(graph).harmonic_centrality, range(0, len(graph), stride))

    def check(_, theirs):
        assert_close(our_harmonic, theirs)

    row.time_peer("igraph", prepare_igraph, check, scale=stride, target=25)
    if stride == 1:
        prepare = partial(prepare_networkit, graph, "HarmonicCloseness")
        row.time_peer("NetworKit", prepare, assert_close)

    # No library has MBA, so its peer is the search for the distances that it needs.
    row = Row(f"mba, {name}", partial(ns.mba, graph))
    sample = range(0, len(graph), len(graph) // 20)
    assert_close(row.result.to_numpy()[sample], mba_by_igraph(graph, sample))
    row.time_peer("igraph's harmonic centrality", prepare_igraph, check, scale=stride, target=5)


@case
def measures_sweeps():
    time_distance_measures("facebook", stride=1)
    time_distance_measures("enron", stride=20)


def assert_half(ours, theirs):
    """NetworKit counts each path of an undirected graph in both directions."""
    assert_close(ours, theirs / 2)


@case
def measures_betweenness():
    graph = load_network("facebook")
    row = Row("betweenness, facebook", partial(ns.betweenness, graph))
    row.time_peer("igraph", partial(prepare_igraph_betweenness, graph), assert_close, target=6)
    prepare = partial(prepare_rustworkx_betweenness, graph)
    row.time_peer("rustworkx", prepare, assert_close, target=3)
    prepare = partial(prepare_networkit, graph, "Betweenness")
    row.time_peer("NetworKit", prepare, assert_half, target=3)

    ends = edges_of(graph).ends
    lengths = np.random.default_rng(0).integers(1, 100, len(ends))
    edges = np.column_stack((ends, lengths)).tolist()
    with_lengths = ns.Graph(edges, directed=False, nodes=range(len(graph)))
    call = partial(ns.betweenness, with_lengths, distance="weight")
    row = Row("betweenness with distances, facebook", call)
    prepare = partial(prepare_igraph_betweenness, with_lengths, weighted=True)
    row.time_peer("igraph", prepare, assert_close, target=2)
    prepare = partial(prepare_networkit, with_lengths, "Betweenness", weighted=True)
    row.time_peer("NetworKit", prepare, assert_half, target=2)

    Row("betweenness, enron", partial(ns.betweenness, load_network("enron")))


def prepare_igraph_myerson(graph, length):
    peer_graph = as_igraph(graph)

    def count_paths_through_nodes():
        counts = np.zeros(len(graph))
        for source in range(len(graph)):
            paths = peer_graph.get_all_simple_paths(source, minlen=length, maxlen=length)
            counts += np.bincount(np.array(paths, int).ravel(), minlength=len(graph))
        # Each path is listed from both of its ends, and is shared among its nodes.
        return counts / (2 * (length + 1))

    return count_paths_through_nodes


@case
def measures_myerson():
    graph = load_network("dolphins")
    row = Row("myerson, simple paths of length 7, dolphins", partial(ns.myerson, graph, 7))
    prepare = partial(prepare_igraph_myerson, graph, 7)
    row.time_peer("igraph's listing", prepare, assert_close, target=300)
    for name in ("facebook", "enron"):
        call = partial(ns.myerson, load_network(name), 4)
        Row(f"myerson, simple paths of length 4, {name}", call)


def prepare_scipy_modified_myerson(graph, length):
    matrix = graph.to_scipy()

    def count_visits():
        """A walk through a node is a walk to it, joined to one of the other steps from it."""
        walk_counts = [np.ones(len(graph))]
        for _ in range(length):
            walk_counts.append(matrix @ walk_counts[-1])
        halves = zip(walk_counts, reversed(walk_counts), strict=True)
        return sum(before * after for before, after in halves) / (length + 1)

    return count_visits


@case
def measures_linear():
    graph = heavy_tailed(1_000_000, 10_000_000, directed=False)
    call = partial(ns.modified_myerson, graph, 10)
    row = Row("modified_myerson, 10 steps, 10,000,000 edges", call)
    prepare = partial(prepare_scipy_modified_myerson, graph, 10)
    row.time_peer("SciPy products", prepare, assert_close, target=1)

    def prepare_coreness():
        return as_igraph(graph).coreness

    def check(ours, shells):
        assert_close(ours, dkin_from_shells(np.array(shells), graph, ours.params))

    row = Row("dkin, 10,000,000 edges", partial(ns.dkin, graph))
    row.time_peer("igraph's coreness", prepare_coreness, check, target=1)


@case
def measures_airports():
    graph = load_network("flights")
    for measure in (ns.contraction, ns.flow_betweenness, ns.random_walk_betweenness):
        Row(f"{measure.__name__}, flights", partial(measure, graph))


@case
def measures_baselines():
    import networkx as nx

    graph = load_network("enron")
    harmonic_seconds = time_call(partial(ns.harmonic, graph)).seconds
    for measure in (ns.gravity, ns.collective_influence):
        row = Row(f"{measure.__name__}, enron", partial(measure, graph))
        row.relate_to("harmonic", harmonic_seconds, most_times=1)

    graph = load_network("facebook")
    peer_graph = nx.Graph(graph.to_scipy())

    def check_election(ours, their_positions):
        our_elected = [node for node, _ in ours.top(len(their_positions))]
        assert our_elected == [graph.nodes[position] for position in their_positions]

    row = Row("vote_rank, 200 elected, facebook", partial(ns.vote_rank, graph, 200))
    prepare = without_setup(nx.voterank, peer_graph, 200)
    row.time_peer("NetworkX", prepare, check_election, target=100)

    # netcenlib would take too long on Facebook.
    small_graph = nx.powerlaw_cluster_graph(1000, 4, 0.5, seed=0)

    def prepare_netcenlib():
        import netcenlib

        return lambda: list(netcenlib.semi_local_centrality(small_graph).values())

    row = Row("semi_local, 1,000 nodes", partial(ns.semi_local, ns.Graph(small_graph)))
    row.time_peer("netcenlib", prepare_netcenlib, assert_close, target=100)


@case
def measures_backend():
    import networkx as nx

    networkx_graph = load_network("facebook").to_networkx()

    def check(ours, theirs):
        assert_close(np.array(list(ours.values())), list(theirs.values()))

    def run_on_backend(function):
        networkx_graph.__networkx_cache__.clear()  # so that the conversion counts
        return function(networkx_graph, backend="netsway")

    for function in (nx.betweenness_centrality, nx.closeness_centrality):
        title = f"nx.{function.__name__} on the backend, facebook"
        row = Row(title, partial(run_on_backend, function))
        row.time_peer("NetworkX", without_setup(function, networkx_graph), check, target=200)
