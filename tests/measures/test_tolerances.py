"""A tolerance is a promise for every node of every graph, and standard errors must cover."""

import math
from functools import cache

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

import netsway as ns
from netsway.costs import lric as lric_costs
from netsway.execution import Run
from netsway.graph import csr_of
from netsway.measures import mba
from netsway.measures.classical import lengths
from netsway.measures.lric import paths
from netsway.measures.spectrum.lanczos import lanczos
from netsway.measures.spreading import cells, removal, sums
from netsway.measures.spreading.model import Model
from netsway.measures.spreading.proofs import Prover
from support import close, graphs, random_graph

pytestmark = pytest.mark.filterwarnings("ignore:The spreading is saturated")

SHAPES = {
    "clique": lambda: nx.complete_graph(40),
    "grid": lambda: nx.grid_2d_graph(12, 12),
    "long tail": lambda: nx.lollipop_graph(25, 80),
    "hub": lambda: nx.wheel_graph(150),
    "clustered": lambda: nx.powerlaw_cluster_graph(200, 4, 0.7, seed=1),
    "directed": lambda: nx.DiGraph(nx.scale_free_graph(200, seed=2).edges(keys=False)),
    "weighted": lambda: random_graph(150, 900).to_networkx(),
    "in pieces": lambda: nx.gnm_random_graph(200, 150, seed=3),
}
SETTINGS = {
    "defaults": {},
    "long time": {"time": math.inf},
    "heavy": {"node_weight": 0.5},
    "light": {"node_weight": 0.002, "time": 3},
    "shares": {"link_weight": "share", "node_weight": 0.3, "timing": "uniform", "time": 4},
}
every_shape = pytest.mark.parametrize("shape", SHAPES)
every_setting = pytest.mark.parametrize("setting", SETTINGS)


@cache
def graph_of(shape):
    other = SHAPES[shape]()
    other.remove_edges_from(list(nx.selfloop_edges(other)))
    return ns.Graph(other)


@pytest.fixture(autouse=True)
def short_cuts_on_small_graphs(monkeypatch):
    for module in (cells, removal, sums):
        monkeypatch.setattr(module, "WORTH_A_SHORT_CUT", 0)


def within(found, exact, tolerance, constant=0.0):
    found, exact = (np.asarray(x) - constant for x in (found, exact))
    close(found, exact, rtol=tolerance, atol=1e-15)


@every_shape
@every_setting
def test_spreading_sums_keep_their_tolerance(shape, setting):
    graph, options = graph_of(shape), SETTINGS[setting]
    own = 1 / len(graph)
    matrix = ns.spreading_influence(graph, **options).to_numpy()
    for tolerance in (1e-1, 1e-2, 1e-4):
        for direction, axis in (("out", 1), ("in", 0)):
            found = ns.spreading_centrality(graph, direction, tolerance=tolerance, **options)
            within(found, matrix.mean(axis), tolerance, own)
        cohesion = ns.spreading_cohesion(graph, tolerance=tolerance, **options)
        within(cohesion, matrix.mean(), tolerance, own)
        seeds = [0, len(graph) // 2]
        labels = [graph.nodes[v] for v in seeds]
        reach = ns.spreading_reach(graph, labels, tolerance=tolerance, **options).to_numpy()
        exact = 1 - (1 - matrix[seeds]).prod(axis=0)
        assert abs(reach - exact).sum() <= tolerance * (exact.sum() - len(seeds)) + 1e-13


@every_shape
@pytest.mark.parametrize("setting", ["defaults", "light", "shares"])
def test_spreading_betweenness_keeps_its_tolerance(shape, setting):
    graph, options = graph_of(shape), SETTINGS[setting]
    only = {graph.nodes[-1], *graph.nodes[::25], *dict(ns.degree(graph).top(3))}
    exact = ns.spreading_betweenness(graph, only=only, **options)
    for tolerance in (1e-1, 1e-2):
        found = ns.spreading_betweenness(graph, only=only, tolerance=tolerance, **options)
        within(found, exact, tolerance)


@given(
    graphs(most=8),
    st.sampled_from([0.003, 0.05, 0.3, 1]),
    st.sampled_from([0.5, 3, math.inf]),
    st.sampled_from(["walks", "simple"]),
    st.integers(1, 7),
)
def test_every_proved_bound_holds(drawn, node_weight, time, kind, length):
    graph, _ = drawn
    options = {"time": time, "node_weight": node_weight, "paths": kind, "max_length": length}
    model = Model(graph, time, 1, node_weight, 1, kind, length, "poisson", 1e-3)
    if not len(model.ratios):
        return
    prover = Prover(Run("test", graph, {}), model, 1e-3)
    others = ns.spreading_influence(graph, **options).to_numpy() - np.eye(len(graph))
    cases = [(prover.sums("out"), others.sum(axis=1)), (prover.sums("in"), others.sum(axis=0))]
    if kind == "walks":
        exact = ns.spreading_betweenness(graph, **options).to_numpy()
        cases.append((prover.losses(np.arange(len(graph))), exact))
    for proof, exact in cases:
        told = proof.errors < 1
        assert (abs(proof.values - exact)[told] <= proof.errors[told] * exact[told] + 1e-14).all()


def test_a_short_cut_answers_what_is_refused_exactly_and_the_refusal_names_it():
    graph = random_graph(3000, 30_000, directed=False)
    exact = ns.spreading_centrality(graph)
    with ns.limits(work=1e8):
        with pytest.raises(ns.TooLargeError, match=r"With tolerance=0\.\d+ it takes"):
            ns.spreading_centrality(graph)
        within(ns.spreading_centrality(graph, tolerance=1e-2), exact, 1e-2, 1 / len(graph))
        assert len(ns.spreading_betweenness(graph, tolerance=1e-2)) == len(graph)
        assert len(ns.spreading_centrality(graph, paths="simple", tolerance=1e-2)) == len(graph)


@pytest.fixture
def sources_one_by_one(monkeypatch):
    usual = lric_costs.best_paths
    monkeypatch.setattr(paths, "_LEAST_TO_PRUNE", 0)

    def switch(on):
        monkeypatch.setattr(lric_costs, "best_paths", lambda *args: (usual(*args)[0], on))

    return switch


@every_shape
@pytest.mark.parametrize("method", ["max_path", "max_min"])
def test_lric_paths_one_by_one_and_pruned(shape, method, sources_one_by_one):
    graph = graph_of(shape)
    for length in (1, 2, 3, 5, None):
        sources_one_by_one(False)
        options = {"max_length": length, "quota": 0.3}
        matrix = ns.lric_influence(graph, method, tolerance=0, **options).to_numpy()
        exact = {
            d: ns.lric(graph, method, tolerance=0, direction=d, **options) for d in ("in", "out")
        }
        sources_one_by_one(True)
        close(ns.lric_influence(graph, method, tolerance=0, **options), matrix)
        for direction, scores in exact.items():
            for tolerance in (0, 1e-3, 0.2):
                found = ns.lric(graph, method, tolerance=tolerance, direction=direction, **options)
                within(found, scores, tolerance + 1e-12)


SAMPLED = {
    "harmonic": ns.harmonic,
    "closeness": ns.closeness,
    "closeness with lengths": lambda graph, **how: ns.closeness(graph, distance="weight", **how),
    "mba": ns.mba,
}


@given(graphs(most=9), st.sampled_from(list(SAMPLED)))
def test_a_sample_of_everyone_is_exact(drawn, name):
    found = SAMPLED[name](drawn[0], samples=9)
    close(found, SAMPLED[name](drawn[0]))
    close(found.stderr, np.zeros(len(found)), atol=1e-12)


def covered(estimates, exact):
    """The share of estimates within two standard errors."""
    return np.mean(
        [abs(x.to_numpy() - exact) <= 2 * x.stderr.to_numpy() + 1e-9 * exact for x in estimates]
    )


@pytest.mark.parametrize("name", SAMPLED)
@pytest.mark.parametrize(
    "make",
    [
        lambda: ns.Graph(nx.grid_2d_graph(30, 30)),
        lambda: ns.Graph(nx.lollipop_graph(60, 500)),
        lambda: ns.Graph(nx.powerlaw_cluster_graph(1500, 3, 0.5, seed=0)),
        lambda: random_graph(1500, 3500),
    ],
    ids=["grid", "long tail", "hubs", "directed"],
)
def test_sampled_distances_cover(name, make):
    graph = make()
    estimates = [SAMPLED[name](graph, samples=64, rng=seed) for seed in range(8)]
    exact = SAMPLED[name](graph).to_numpy()
    assert covered(estimates, exact) > 0.9
    assert np.median([x.stderr.to_numpy() / np.maximum(exact, 1e-9) for x in estimates]) < 0.3


@every_shape
@pytest.mark.parametrize("kind", ["simple", "walks"])
def test_sampled_paths_cover(shape, kind):
    graph, options = graph_of(shape), {"length": 4, "paths": kind, "discount": 0.5}
    estimates = [ns.myerson(graph, samples=200, rng=seed, **options) for seed in range(5)]
    exact = ns.myerson(graph, **options).to_numpy()
    assert covered(estimates, exact) > 0.9
    close(np.mean([x.to_numpy().sum() for x in estimates]), exact.sum(), rtol=0.03)


@pytest.mark.parametrize("distance", [None, "weight"])
@pytest.mark.parametrize("directed", [False, True])
def test_betweenness_within_a_tolerance(distance, directed):
    graph = random_graph(2500, 5000, directed=directed)
    options = {"normalized": True, "distance": distance}
    exact = ns.betweenness(graph, **options).to_numpy()
    found = [ns.betweenness(graph, tolerance=0.1, rng=seed, **options) for seed in range(3)]
    assert all(0 < abs(x.to_numpy() - exact).max() <= 0.1 for x in found)
    assert covered(found, exact) > 0.8
    close(np.mean([x.to_numpy().sum() for x in found]), exact.sum(), rtol=0.1)


@every_shape
def test_contraction_by_matrix_and_by_searches(shape, isa, monkeypatch):
    by_matrix = ns.contraction(graph_of(shape))
    monkeypatch.setattr(mba, "_MOST_MATRIX_BYTES", 0)
    close(by_matrix, ns.contraction(graph_of(shape)))


def test_leaving_out_detoured_edges_keeps_ties(monkeypatch):
    graph = random_graph(80, 2000, weights=lambda rng, m: rng.integers(1, 6, m) / 10)
    found = []
    for worth in (0, math.inf):
        monkeypatch.setattr(lengths, "_WORTH_PRUNING", worth)
        found.append(ns.betweenness(graph, distance="weight"))
    close(*found)
    assert lengths._core.without_detoured_edges(csr_of(graph), 1e-9).m < graph.edge_count


def test_lanczos_answers_a_clear_eigenvalue_and_declines_a_crowded_one():
    graph = graph_of("clustered")
    values, vectors = np.linalg.eigh(graph.to_scipy().toarray())
    radius, x = lanczos(csr_of(graph), np.ones(len(graph)), 1e-14)
    close(radius, values[-1], rtol=1e-14)
    close(x, vectors[:, -1] / vectors[abs(vectors[:, -1]).argmax(), -1], rtol=1e-10)
    assert lanczos(csr_of(ns.Graph(nx.path_graph(500))), np.ones(500), 1e-14) is None


def test_a_lone_sweep_has_the_same_bits_when_threads_share_it():
    graph = random_graph(210_000, 600_000, directed=False)  # large enough to split and prefetch
    alone, shared = (ns.harmonic(graph, samples=64, threads=x).to_numpy() for x in (1, 3))
    assert np.array_equal(alone, shared)
    hops = dijkstra(graph.to_scipy(), indices=[0, 70_000, 209_999], unweighted=True)
    exact = (1 / np.where(hops > 0, hops, np.inf)).sum(axis=1) / (len(graph) - 1)
    assert shared[[0, 70_000, 209_999]] == pytest.approx(exact, rel=0.05)
