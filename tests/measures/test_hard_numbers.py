"""Graphs built to defeat floating point, and weights that must not be added up."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netsway as ns
from netsway import _core
from netsway.execution import run
from netsway.graph import csr_of
from netsway.measures.spectrum import spectral_radius
from reference import precise
from support import close, into, random_graph, says, warnings_said


def radius(graph):
    return spectral_radius(csr_of(ns.Graph(graph)))


def lopsided_ring(n, heavy=100):
    return ns.Graph([(i, (i + 1) % n, heavy if i < n // 2 else 1) for i in range(n)])


@pytest.mark.parametrize(("clique", "path"), [(10, 20), (10, 7), (30, 400), (250, 9)])
def test_both_bells_of_a_barbell_get_their_share(clique, path):
    x = ns.eigenvector(nx.barbell_graph(clique, path)).to_numpy()
    close(x, x[::-1], rtol=0, atol=1e-7)
    assert x[0] == pytest.approx(0.2232 if clique == 10 else (2 * clique) ** -0.5, abs=2e-4)


@pytest.mark.parametrize("size", [30, 600])
def test_a_near_tie_without_symmetry_is_reported(size):
    """The two parts have the same eigenvalue, since one is the other's transpose."""
    part = nx.to_numpy_array(nx.gnm_random_graph(size, 8 * size, seed=1, directed=True))
    w = np.block([[part, 0 * part], [0 * part, part.T]])
    w[0, size] = w[size, 0] = 1e-18
    with says("too close to tell apart"):
        ns.eigenvector(w)


@pytest.mark.parametrize("n", [60, 600, 3000])
def test_a_badly_scaled_ring(n):
    ring = lopsided_ring(n)
    close(radius(ring), 10, rtol=1e-11)
    close(ns.eigenvector(ring)[0], (0.99 / 1.01) ** 0.5, rtol=1e-8)


def test_katz_on_that_ring():
    ring = lopsided_ring(60)
    for alpha in (0.08, 0.0999):
        expected = precise.katz(ring.to_scipy().toarray().tolist(), alpha)
        close(ns.katz(ring, alpha=alpha), expected, rtol=1e-10)


@pytest.mark.parametrize("seed", range(12))
def test_weights_over_many_orders_of_magnitude(seed):
    rng, n = np.random.default_rng(seed), 7
    w = (rng.random((n, n)) < 0.25) * (1 - np.eye(n)) + np.roll(np.eye(n), 1, 1)
    w *= 10.0 ** rng.uniform(-12, 12, (n, n))
    w = w + w.T if seed % 3 == 0 else w
    root, vector = precise.perron(w.tolist())
    close(radius(w), root, rtol=1e-11)
    close(ns.eigenvector(w), vector, rtol=1e-7)
    close(ns.katz(w, alpha=0.99 / root), precise.katz(w.tolist(), 0.99 / root), rtol=1e-9)


@pytest.mark.parametrize("directed", [False, True])
def test_large_graphs_agree_with_the_plain_series(directed):
    graph = random_graph(8000, 60_000, directed=directed)
    w, katz = graph.to_scipy(), ns.katz(graph)
    steps = (w / np.maximum(w.sum(axis=1), 1e-300)[:, None]).T.tocsr()
    x = y = np.ones(len(graph))
    for _ in range(300):
        x, y = 1 + katz.params["alpha"] * (w @ x), 1 + 0.85 * (steps @ y)
    close(katz, x, rtol=1e-10)
    close(ns.pagerank(graph), y / y.sum(), rtol=1e-10)
    vector = ns.eigenvector(graph).to_numpy()
    close(w @ vector, radius(graph) * vector, rtol=0, atol=1e-11)


def test_a_discount_next_to_the_pole_is_reported():
    with says("nearly singular"):
        ns.katz(nx.path_graph(3), alpha=(1 - 1e-11) / 2**0.5)


@pytest.mark.parametrize("bridge", [1e-6, 1e-14, 1e-16, 1e-60])
def test_currents_across_weak_bridges(bridge):
    triangles = [(0, 1, 1), (1, 2, 1), (0, 2, 1), (3, 4, 1), (4, 5, 1), (3, 5, 1), (2, 3, bridge)]
    close(ns.random_walk_betweenness(ns.Graph(triangles, directed=False))[2], 19 / 3)
    spread = lambda rng, m: bridge ** rng.random(m)  # noqa: E731
    graph = random_graph(9, 24, directed=False, weights=spread)
    expected = precise.currents(graph.to_scipy().toarray().tolist())
    close(ns.random_walk_betweenness(graph), expected, rtol=0, atol=1e-9)


def test_parallel_and_zero_lengths():
    edges = [(0, 1, 1), (0, 1, 9), (1, 2, 1), (0, 2, 3)]
    for measure in (ns.betweenness, ns.closeness, ns.harmonic):
        with says("only the shortest counts"):
            measure(edges, distance="weight")
    assert ns.betweenness(ns.Graph(edges, parallel="min"), distance="weight")[1] == 1
    with says("length of 0 is a link"):
        ns.betweenness(ns.Graph([(0, 1, 0), (1, 2, 1)], directed=False), distance="weight")


def test_parallel_chances():
    edges = [(0, 1, 0.5), (0, 1, 0.5)]
    with says("chances do not add"):
        ns.simulate(edges, ns.IC("weight"), [0])
    graph = ns.Graph(edges, parallel="any")
    assert ns.simulate(graph, ns.IC("weight"), [0], rng=0).mean == pytest.approx(1.75, abs=0.02)


def test_series_and_masks_as_nodes():
    club = ns.Graph(nx.karate_club_graph())
    degrees = ns.degree(club).to_pandas()
    mask = degrees > 15
    for seeds in (degrees.nlargest(2), mask, mask.to_numpy(), pd.Series([33, 0])):
        reached = ns.simulate(club, ns.IC(0), seeds, runs=1).probability
        assert {node for node in club.nodes if reached[node]} == {0, 33}


def test_an_array_beside_scores():
    d = ns.degree([(2, 0), (2, 1), (2, 3), (0, 1)])
    assert ns.kendall_tau(d.to_numpy(), d) == ns.kendall_tau(d, list(d.values())) == 1


@pytest.mark.parametrize("seed", range(6))
def test_sampled_betweenness_stays_in_its_range(seed):
    assert ns.betweenness(nx.star_graph(4), normalized=True, samples=2, rng=seed)[0] == 1


@pytest.mark.parametrize("voters", [12, 51, 400])
def test_counts_are_whole_numbers(voters):
    graph, rule = into([1] * voters), {"threshold": 2, "max_group": 3, "samples": None}
    assert ns.bundle_index(graph, **rule)["t"] == math.comb(voters, 2) + math.comb(voters, 3)
    assert ns.pivotal_index(graph, **rule)["t"] == 4 * math.comb(voters, 2)


@pytest.mark.parametrize("length", [400, 800])
def test_the_tolerance_holds_along_a_long_chain(length):
    """Each link is a little short of deciding alone, and 24 light voters could complete it."""
    rng = np.random.default_rng(0)
    edges = [(i, i + 1, 0.9) for i in range(length)]
    edges += [(-k, i + 1, rng.uniform(0.1002, 0.104)) for i in range(length) for k in range(1, 25)]
    options = {"threshold": 1, "max_length": None, "direction": "in"}
    graph = ns.Graph(edges)
    options["size"] = [node == 0 for node in graph.nodes]
    exact = ns.lric(graph, **options, tolerance=0).to_numpy()
    close(ns.lric(graph, **options, tolerance=0.01), exact, rtol=0.01)


def test_divisions_are_the_same_on_every_instruction_set(monkeypatch):
    found = []
    for isa in filter(_core.cpu_supports, _core.Isa):
        monkeypatch.setattr(run, "ISA", isa)
        with warnings_said():
            influence = ns.spreading_influence(nx.balanced_tree(2, 6))
        found.append([division.inside for division in ns.divisions(influence, restarts=100)])
    assert all(sides == found[0] for sides in found)
