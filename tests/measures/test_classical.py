from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsway as ns
from netsway.measures.registry import MEASURES
from netsway.running.bound import bind_what_applies
from reference import centralities as reference
from reference.graphs import geodesics
from support import close, example2, graphs, published, random_graph

distances = st.sampled_from([None, "inverse", "weight", "complement"])


def lengths(w, distance):
    top = max(map(max, w))
    return {
        None: lambda x: 1,
        "inverse": lambda x: Fraction(1, x),
        "weight": lambda x: x,
        "complement": lambda x: top + 1 - x,
    }[distance]


def undirected(edges, **options):
    return ns.Graph(edges, directed=False, **options)


@given(graphs(), distances)
def test_closeness_and_harmonic(isa, case, distance):
    graph, w = case
    others = max(len(w) - 1, 1)
    rows = [
        [float(d) for d, _ in geodesics(w, v, lengths(w, distance)).values() if d]
        for v in range(len(w))
    ]
    close(
        ns.closeness(graph, distance=distance),
        [len(row) ** 2 / (sum(row) or 1) / others for row in rows],
    )
    close(
        ns.harmonic(graph.reversed(), "in", distance=distance, delta=1.5),
        [sum(d**-1.5 for d in row) / others for row in rows],
    )


@given(graphs(), distances, st.sampled_from([0, 1.5]), st.booleans())
def test_betweenness(isa, case, distance, delta, counts):
    graph, w = case
    delta = 0 if distance else delta
    expected = np.array(reference.betweenness(w, lengths(w, distance), delta, counts))
    expected = expected / (1 if graph.directed else 2)
    close(ns.betweenness(graph, distance=distance, delta=delta, counts=counts), expected)


@given(graphs(), st.sampled_from([1, 0.1]))
def test_flow_betweenness(case, scale):
    graph, w = case
    expected = np.array(reference.flow_betweenness(w)) * scale / (1 if graph.directed else 2)
    close(ns.flow_betweenness(ns.Graph(np.array(w) * scale, directed=graph.directed)), expected)


@given(graphs(8, directed=False))
def test_random_walk_betweenness(case):
    other, expected = case[0].to_networkx(), dict.fromkeys(case[0].nodes, 0)
    for part in (part for part in nx.connected_components(other) if len(part) > 2):
        expected |= nx.current_flow_betweenness_centrality(other.subgraph(part), False, "weight")
    close(ns.random_walk_betweenness(case[0]), list(expected.values()), atol=1e-11)


@pytest.mark.parametrize("directed", [False, True])
def test_against_networkx_and_igraph(isa, directed):
    graph = random_graph(700, 2200 if directed else 1000, directed=directed)
    other = graph.to_networkx()
    peer = igraph.Graph.from_networkx(other)
    close(ns.betweenness(graph), peer.betweenness(), rtol=1e-10)
    close(ns.betweenness(graph, distance="weight"), peer.betweenness(weights="weight"), rtol=1e-10)
    close(ns.harmonic(graph), peer.harmonic_centrality(mode="out"))
    close(ns.closeness(graph, "in"), list(nx.closeness_centrality(other).values()))
    close(
        ns.pagerank(graph), list(nx.pagerank(other, tol=1e-15, max_iter=1000).values()), rtol=1e-9
    )
    w, katz = graph.to_scipy().toarray(), ns.katz(graph, "in", beta=2)
    expected = nx.katz_centrality_numpy(other, katz.params["alpha"], 2, False, "weight")
    close(katz, list(expected.values()), rtol=1e-10)
    radius, x = abs(np.linalg.eigvals(w)).max(), ns.eigenvector(graph).to_numpy()
    close(katz.params["alpha"], 0.85 / radius)
    close(w @ x, radius * x, atol=1e-11)
    x = ns.bonacich(graph, beta=-0.5, alpha=2).to_numpy()
    close(x + 0.5 * w @ x, 2 * w.sum(axis=1), atol=1e-12 * abs(x).max())


@pytest.mark.filterwarnings("ignore:The eigenvector is not unique")
@given(graphs(8, (1, 1, 2)))
def test_eigenvector_of_any_graph_with_a_cycle(case):
    graph, w = case
    if nx.is_directed_acyclic_graph(nx.DiGraph(np.array(w))):
        with pytest.raises(ns.InputError, match="Katz"):
            ns.eigenvector(graph)
        return
    x = ns.eigenvector(graph).to_numpy()
    close(w @ x, (x @ w @ x) * x, atol=1e-12)
    close(
        [x @ x, x @ w @ x], [1, abs(np.linalg.eigvals(w)).max()], rtol=1e-4
    )  # a defective root is blunt
    assert x.min() >= 0


def test_currents_over_several_blocks():
    graph = random_graph(300, 1500, directed=False)
    expected = nx.current_flow_betweenness_centrality(graph.to_networkx(), False, "weight")
    close(ns.random_walk_betweenness(graph), [expected[v] for v in graph.nodes], atol=1e-7)


def test_spectra_that_defeat_power_iteration():
    close(ns.eigenvector(undirected([(0, 1), (1, 2)])), [0.5, 0.5**0.5, 0.5])
    for n in (30, 3000):
        close(
            ns.eigenvector(nx.path_graph(n)),
            np.sin(np.arange(1, n + 1) * np.pi / (n + 1)) * (2 / (n + 1)) ** 0.5,
            rtol=1e-7,
        )
    ring = [(i, (i + 1) % 900, 1 + i % 2) for i in range(900)]
    close(ns.katz(ring).params["alpha"], 0.85 / 2**0.5, rtol=1e-10)
    with pytest.warns(ns.InputWarning, match="not unique"):
        close(ns.eigenvector(undirected([(0, 1), (2, 3)])), [0.5] * 4)
    with pytest.raises(ns.InputError, match="1/11"):
        ns.katz(nx.complete_graph(12), alpha=0.1)
    for graph, beta in (
        (nx.path_graph(2), 1),
        (nx.path_graph(2), -1),
        (nx.cycle_graph(2000), -0.5),
    ):
        with pytest.raises(ns.InputError, match="singular"):
            ns.bonacich(graph, beta=beta)


def test_cases_that_trip_other_libraries():
    assert (
        ns.betweenness(undirected([(0, 1, 10), (1, 2, 10), (0, 2, 1)]), distance="inverse")[1] == 1
    )
    tied = undirected([(0, 1, 0.1), (1, 2, 0.2), (0, 2, 0.3)])
    assert ns.betweenness(tied, distance="weight")[1] == 0.5
    doubled = undirected([(0, 1, 1), (0, 1, 9), (1, 2, 1), (0, 2, 3)], parallel="min")
    assert ns.betweenness(doubled, distance="weight")[1] == 1
    close(ns.closeness(undirected([(0, 1), (2, 3), (3, 4)])), [1 / 4, 1 / 4, 1 / 3, 1 / 2, 1 / 3])
    close(ns.closeness([(0, 1), (1, 2)]), [2 / 3, 1 / 2, 0])
    with pytest.raises(ns.InputError, match="distance=None"):
        ns.betweenness(example2(), distance="weight", delta=1)


def test_counts_beyond_floats():
    diamonds = undirected(
        [(3 * k + a, 3 * k + b) for k in range(1030) for a, b in ((0, 1), (0, 2), (1, 3), (2, 3))]
    )
    close([ns.betweenness(diamonds, distance=d)[1545] for d in (None, "weight")], [2_387_026] * 2)
    with pytest.raises(ns.InputError, match="counts=False"):
        ns.betweenness(diamonds, counts=True)
    close(
        ns.betweenness(undirected([(0, leaf) for leaf in range(1, 50_001)]), normalized=True)[0], 1
    )


def test_sampled_betweenness():
    graph = random_graph(200, 1500, directed=False)
    exact = ns.betweenness(graph).to_numpy()
    results = [ns.betweenness(graph, samples=120, rng=seed) for seed in range(20)]
    assert (
        0.85
        < np.mean([abs(r.to_numpy() - exact) < 2 * r.stderr.to_numpy() for r in results])
        < 0.99
    )


def test_table_18():
    graph, table = example2(), published("lric")["table_18"]
    for name in ("in_strength", "out_strength", "strength", "strength_difference", "pagerank"):
        close(bind_what_applies(name, {}).scores(graph), table[name], atol=6e-4)
    close(ns.betweenness(graph, distance="complement"), table["betweenness"])
    close(
        ns.closeness(graph, distance="complement", unreachable=10).to_numpy() / 9,
        table["closeness"],
        atol=1e-5,
    )
    x = ns.eigenvector(graph.undirected("sum")).to_numpy()
    close(x / x.max(), table["eigenvector"], atol=6e-4)
    close(ns.bonacich(ns.Graph(graph, weight=None), beta=1), table["bonacich"], atol=6e-4)


@pytest.mark.filterwarnings("ignore::netsway.InputWarning")
@pytest.mark.parametrize("name", MEASURES)
@pytest.mark.parametrize("directed", [False, True])
def test_nothing_much(name, directed):
    for edges, nodes in (
        ([], ""),
        ([], "a"),
        ([], "abc"),
        (["ab", "cd", "de"], "f"),
        (["ab", "bc", "ac"], ""),
    ):
        graph = ns.Graph(map(tuple, edges), nodes=list(nodes), directed=directed)
        if name == "eigenvector" and len(graph) and (directed or not edges):
            with pytest.raises(ns.InputError, match="cycle"):
                ns.eigenvector(graph)
        elif name == "non_backtracking" and "ac" not in edges:
            with pytest.raises(ns.InputError, match="cycle"):
                ns.non_backtracking(graph)
        else:
            scores = bind_what_applies(name, {"capital": 1}).scores(graph)
            assert tuple(scores) == graph.nodes
            assert np.isfinite(scores.to_numpy()).all()


@given(graphs(9), st.sampled_from([None, "weight"]), st.booleans())
def test_endpoints_edges_and_sources(isa, case, distance, normalized):
    graph, other = case[0], case[0].to_networkx()
    ours, theirs = (
        {"distance": distance, "normalized": normalized},
        {"weight": distance, "normalized": normalized},
    )
    expected = nx.betweenness_centrality(other, endpoints=True, **theirs)
    close(ns.betweenness(graph, endpoints=True, **ours), list(expected.values()))
    assert dict(ns.edge_betweenness(graph, **ours)) == pytest.approx(
        nx.edge_betweenness_centrality(other, **theirs)
    )
    some = graph.nodes[::2]
    expected = nx.harmonic_centrality(other, distance=distance, sources=some)
    found = ns.harmonic(graph, "in", distance=distance, sources=some)
    close(found, [expected[v] / max(len(graph) - 1, 1) for v in graph.nodes])


@given(graphs(9), st.sampled_from(["in", "out"]))
def test_personalised_pagerank_and_katz(case, direction):
    graph, n = case[0], len(case[0])
    other = (graph if direction == "in" else graph.reversed()).to_networkx()
    odds = {"personalization": {0: 1, n // 2: 3}, "dangling": {n - 1: 2}}
    expected = nx.pagerank(other, tol=1e-14, max_iter=1000, **odds)
    close(ns.pagerank(graph, direction=direction, **odds), list(expected.values()), atol=1e-11)
    beta = {v: v % 3 for v in range(n)}
    expected = nx.katz_centrality(other, 0.005, beta, tol=1e-30, normalized=False, weight="weight")
    close(ns.katz(graph, direction, alpha=0.005, beta=beta), list(expected.values()))
