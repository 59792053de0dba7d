import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import netsway as ns
from reference import epidemics as reference
from support import close, graphs, karate, random_graph

MODELS = [
    ns.IC(0.3),
    ns.IC("weight"),
    ns.IC("indegree"),
    ns.SIR(0.2, 0.5),
    ns.SIR("weight", 0.4),
    ns.LT(),
]
CHANCES = (0.1, 0.4, 0.4, 1)
RUNS = 40_000


def exact(model, w, seeds):
    if isinstance(model, ns.LT):
        return reference.linear_thresholds(w, seeds)
    rule = model.probability if isinstance(model, ns.IC) else model.infection
    chances, edges = np.array(w), np.array(w) > 0
    if rule == "indegree":
        chances = edges / np.maximum(edges.sum(axis=0), 1)
    elif rule != "weight":
        chances = edges * rule
    return reference.sir(chances.tolist(), getattr(model, "recovery", 1), seeds)


@pytest.mark.parametrize("model", MODELS, ids=str)
@settings(max_examples=20)
@given(graphs(5, CHANCES))
def test_against_the_markov_chain(model, case):
    graph, w = case
    sizes = ns.outbreak_size(graph, model, runs=RUNS, rng=1)
    for v in graph.nodes:
        assert abs(sizes[v] - sum(exact(model, w, [v])[0])) <= 5 * sizes.stderr[v] + 20 / RUNS
    seeds = [0, 4][: 1 + (len(w) > 4)]
    result = ns.simulate(graph, model, seeds, runs=RUNS, rng=2)
    reached, curve = exact(model, w, seeds)
    noise = 2.5 / math.sqrt(RUNS)  # five standard errors of a share, at most
    assert abs(result.mean - sum(reached)) <= 5 * result.stderr + 20 / RUNS
    close(result.probability, reached, atol=noise)
    close(result.curve[: len(curve)], curve[: len(result.curve)], atol=noise * (len(w) - 1))
    assert (result.curve[0], result.curve[-1]) == (len(seeds), result.mean)


@pytest.mark.parametrize("seed", range(5))
def test_certain_outbreaks_are_what_each_node_reaches(seed):
    graph = random_graph(300, 300 + 60 * seed, seed)
    other = graph.to_networkx()
    assert ns.outbreak_size(graph, ns.IC(1), runs=2) == {
        v: len(nx.descendants(other, v)) + 1 for v in other
    }


@pytest.mark.parametrize("model", [ns.IC(0.15), ns.SIR(0.1, 0.3), ns.LT()], ids=str)
def test_standard_errors_cover_and_the_two_simulators_agree(model):
    truth = ns.outbreak_size(karate(), model, runs=400_000, only=[34], rng=0)[34]
    cascades = [ns.simulate(karate(), model, [34], runs=500, rng=seed) for seed in range(200)]
    shared = [ns.outbreak_size(karate(), model, runs=500, rng=seed) for seed in range(200)]
    assert 0.9 < np.mean([abs(r.mean - truth) < 1.96 * r.stderr for r in cascades]) < 0.99
    assert 0.9 < np.mean([abs(r[34] - truth) < 1.96 * r.stderr[34] for r in shared]) < 0.99


def test_two_infected_neighbours_and_very_slow_recovery():
    chain = ns.Graph([("a", "b"), ("b", "c")], directed=False)
    close(
        ns.simulate(chain, ns.SIR(0.5, 1), ["a", "c"], runs=RUNS, rng=0).probability["b"],
        0.75,
        atol=0.01,
    )
    slow = ns.simulate([("a", "b")], ns.SIR(1e-4, 1e-4), "a", runs=RUNS, rng=0)
    close([slow.curve[5000], slow.mean], [1.5 - 0.5 / math.e, 1.5], atol=0.01)


@pytest.mark.parametrize("model", MODELS, ids=str)
@settings(max_examples=8)
@given(graphs(5, CHANCES).filter(lambda case: len(case[1]) > 2))
def test_seeds_against_exhaustive_search(model, case):
    graph, w = case
    spread = {
        frozenset(pair): sum(exact(model, w, pair)[0])
        for pair in itertools.combinations(graph.nodes, 2)
    }
    best = ns.select_seeds(graph, model, 2, epsilon=0.03, rng=0)
    assert spread[frozenset(best.nodes)] >= best.guarantee * max(spread.values())
    assert best.guarantee >= 1 - 1 / math.e - 0.03
    assert abs(best.mean - spread[frozenset(best.nodes)]) <= 5 * best.stderr + 0.01


def test_seeds_avoid_overlap():
    twins = [(hub, leaf) for hub in "ab" for leaf in range(20)] + [
        ("c", leaf) for leaf in range(20, 30)
    ]
    assert ns.select_seeds(twins, ns.IC(1), 2, rng=0).nodes[1] == "c"


@pytest.mark.parametrize(
    "call",
    [
        lambda: ns.simulate(karate(), ns.IC(), [1], runs=0),
        lambda: ns.IC(1.5),
        lambda: ns.outbreak_size(karate(), ns.SIR(0.1, 0)),
        lambda: ns.IC("weights"),
        lambda: ns.simulate(karate(), ns.IC(), [99]),
        lambda: ns.simulate(karate(), ns.IC(), []),
        lambda: ns.outbreak_size(karate(), "IC"),
        lambda: ns.select_seeds(karate(), ns.LT(), 35),
        lambda: ns.outbreak_size([(1, 2, 3)], ns.IC("weight")),
        lambda: ns.outbreak_size(karate(), ns.IC(), rng=-1),
    ],
)
def test_bad_input(call):
    with pytest.raises(ns.InputError):
        call()


def test_seeds_are_recorded_and_global_generators_untouched():
    before = random.getstate(), np.random.get_state()[1].tolist()
    first = ns.outbreak_size(karate(), ns.IC(), runs=50)
    assert first == ns.outbreak_size(karate(), ns.IC(), runs=50, rng=first.params["rng"])
    assert first != ns.outbreak_size(karate(), ns.IC(), runs=50, rng=np.random.default_rng(1))
    ns.betweenness(karate(), samples=5, rng=1)
    assert before == (random.getstate(), np.random.get_state()[1].tolist())


def test_chosen_seeds_can_be_simulated():
    edges = [(1, 2), (2, 3), (4, 5)]
    assert ns.simulate(edges, ns.IC(1), ns.select_seeds(edges, ns.IC(1), 2, rng=0)).mean == 5


@pytest.mark.parametrize("edges", [600, 1100, 2500])
def test_certain_outbreaks_along_a_chain_of_strong_components(edges):
    rng = np.random.default_rng(0)
    tails = rng.integers(5, 500, edges)
    other = nx.DiGraph(
        zip(tails.tolist(), (tails + rng.choice([-3, -1, 1, 2, 5], edges)).tolist(), strict=True)
    )
    sizes = ns.outbreak_size(other, ns.IC(1), runs=2)
    assert sizes == {v: 1 + len(nx.descendants(other, v)) for v in other}
