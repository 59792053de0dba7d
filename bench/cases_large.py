"""Large graphs, answered within a stated error.

The unit P is the time that SciPy takes to multiply the graph's matrix with one vector.
"""

from functools import partial

import numpy as np

import netsway as ns
from harness import Row, assert_close, case, print_note, time_call, without_setup
from networks import as_igraph, as_networkit, firms, load_network, million_people

KATZ_SHARE = 0.85  # netsway's default alpha, as a share of the inverse of the spectral radius


def time_product(graph):
    matrix = graph.to_scipy()
    vector = np.ones(len(graph))
    return time_call(lambda: matrix @ vector, budget=1).seconds


@case
def large_spreading():
    graph = million_people()
    product_seconds = time_product(graph)

    def time_measure(title, call, most_times):
        row = Row(f"{title}, million", call, budget=6)
        row.relate_to("P", product_seconds, most_times=most_times)

    call = partial(ns.spreading_centrality, graph, tolerance=1e-3)
    time_measure("spreading_centrality, tolerance 1e-3", call, most_times=150)
    call = partial(ns.spreading_betweenness, graph, tolerance=1e-2)
    time_measure("spreading_betweenness, tolerance 1e-2", call, most_times=200)
    call = partial(ns.spreading_reach, graph, seeds=[0], tolerance=1e-2)
    time_measure("spreading_reach, tolerance 1e-2", call, most_times=100)


@case
def large_distances():
    graph = million_people()
    product_seconds = time_product(graph)
    for measure, most_times in ((ns.harmonic, 150), (ns.closeness, 150), (ns.mba, 200)):
        row = Row(f"{measure.__name__}, 512 samples, million", partial(measure, graph, samples=512))
        row.relate_to("P", product_seconds, most_times=most_times)


@case
def large_betweenness():
    graph = million_people()
    tolerance = 0.005
    chance_of_failure = 0.05

    def prepare_kadabra():
        import networkit as nk

        peer_graph = as_networkit(graph)
        kadabra = partial(
            nk.centrality.KadabraBetweenness, peer_graph, tolerance, chance_of_failure
        )
        return lambda: kadabra().run().scores()

    def check(ours, theirs):  # NetworKit doubles the scores of an undirected graph
        assert_close(ours, np.array(theirs) / 2, rtol=0, atol=2 * tolerance)

    call = partial(ns.betweenness, graph, normalized=True, tolerance=tolerance)
    row = Row(f"betweenness, tolerance {tolerance}, million", call)
    row.time_peer("NetworKit's KADABRA", prepare_kadabra, check, target=2)


def assert_proportional(ours, theirs):
    rescaled = theirs / np.linalg.norm(theirs) * np.linalg.norm(ours.to_numpy())
    assert_close(ours, rescaled, rtol=1e-5, atol=1e-9)


def prepare_scipy_katz(graph):
    from scipy.sparse import identity, linalg

    matrix = graph.to_scipy()

    def solve():
        (radius,), _ = linalg.eigsh(matrix, 1, which="LA", tol=1e-9)
        system = identity(len(graph), format="csr") - KATZ_SHARE / radius * matrix
        scores, _ = linalg.cg(system, np.ones(len(graph)), rtol=1e-12)
        return scores

    return solve


@case
def large_spectra():
    graph = million_people()
    peer_graph = as_igraph(graph)
    row = Row("pagerank, million", partial(ns.pagerank, graph))
    row.time_peer("igraph", without_setup(peer_graph.pagerank), assert_proportional, target=2)
    row = Row("eigenvector, million", partial(ns.eigenvector, graph))
    prepare = without_setup(peer_graph.eigenvector_centrality)
    row.time_peer("igraph", prepare, assert_proportional, target=2)
    row = Row("katz, with the spectral radius, million", partial(ns.katz, graph))
    prepare = partial(prepare_scipy_katz, graph)
    row.time_peer("SciPy's eigsh and cg", prepare, assert_proportional, target=2)


@case
def large_lric():
    graph = firms()
    direct_seconds = time_call(partial(ns.direct_influence, graph)).seconds
    exact = Row("lric, firms", partial(ns.lric, graph))
    exact.relate_to("direct_influence", direct_seconds, most_times=6)
    rough = Row("lric, tolerance 1e-3, firms", partial(ns.lric, graph, tolerance=1e-3))
    rough.relate_to("direct_influence", direct_seconds, most_times=3)
    assert_close(rough.result, exact.result.to_numpy(), rtol=1e-3)


@case
def large_short_cuts():
    graph = load_network("facebook")
    betweenness_seconds = time_call(partial(ns.betweenness, graph)).seconds
    row = Row("contraction, facebook", partial(ns.contraction, graph))
    row.relate_to("betweenness", betweenness_seconds, most_times=15)

    spreading = partial(ns.spreading_centrality, graph)
    exact = time_call(partial(spreading, node_weight=0.1))
    call = partial(spreading, node_weight=0.1, tolerance=1e-4)
    row = Row("spreading_centrality, node weight 0.1, tolerance 1e-4, facebook", call)
    row.relate_to("exact", exact.seconds, most_times=1 / 3)
    assert_close(row.result, exact.result.to_numpy(), rtol=1e-4)
    call = partial(spreading, paths="simple", tolerance=1e-2)
    row = Row("spreading_centrality, simple paths of 8, tolerance 1e-2, facebook", call)
    row.relate_to("exact walks", time_call(spreading).seconds, most_times=100)

    graph = load_network("enron")
    row = Row("myerson, length 6, 200 samples, enron", partial(ns.myerson, graph, 6, samples=200))
    betweenness_seconds = time_call(partial(ns.betweenness, graph)).seconds
    row.relate_to("betweenness", betweenness_seconds, most_times=1)
    scores = row.result.to_numpy()
    errors = row.result.stderr.to_numpy()
    relative_errors = errors[scores > 0] / scores[scores > 0]
    print_note(f"median error {np.median(relative_errors):.1%}; target 2%")
