import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import netsway as ns
from netsway.measures.spreading.timing import step_ratios
from reference import spreading as reference
from reference.graphs import without
from support import close, data, example2, graphs, published, random_graph

PAPER = published("spreading")
CHANCES = (0.25, 0.5, 0.5, 0.875, 1)
pytestmark = pytest.mark.filterwarnings("ignore:The spreading is saturated")


def students():
    return ns.read(data("papers/dutch_students.edges"), directed=False, nodes=range(1, 33))


def poisson(mean, length):
    return stats.poisson.sf(np.arange(-1, length), mean).tolist()


@pytest.mark.parametrize("kind", ["walks", "simple"])
@given(
    graphs(5, CHANCES),
    st.integers(1, 4),
    st.sampled_from([0.01, 1, 6]),
    st.booleans(),
    st.randoms(),
)
def test_against_merged_paths(isa, kind, case, length, time, by_edge, random):
    graph, w = case
    n, nodes = len(w), [random.choice((0, *CHANCES)) for _ in w]
    links = w if by_edge else [[0.75 * bool(x) for x in row] for row in w]
    model = {
        "time": time,
        "rate": 2,
        "node_weight": nodes,
        "link_weight": "weight" if by_edge else 0.75,
        "paths": kind,
        "max_length": length,
    }
    chances = poisson(2 * time, length)
    c = np.array(reference.influence(links, nodes, chances, kind == "simple"), float)
    close(ns.spreading_influence(graph, **model), c)
    close(
        ns.spreading_influence(graph, **model, sources=[n - 1], targets=range(n)[::-1]),
        c[-1:, ::-1],
    )
    close(ns.spreading_centrality(graph, **model), c.mean(axis=1))
    close(ns.spreading_centrality(graph, "in", **model), c.mean(axis=0))
    close(ns.spreading_cohesion(graph, **model), c.mean())
    close(
        ns.spreading_reach(graph, range(0, n, 2), **model),
        1 - (1 - c[::2]).prod(axis=0),
        atol=1e-15,
    )
    left = [
        np.sum(
            reference.influence(
                without(links, v), nodes[:v] + nodes[v + 1 :], chances, kind == "simple"
            )
        )
        for v in range(n)
    ]
    close(ns.spreading_betweenness(graph, **model), 1 - np.array(left, float) / c.sum())


@pytest.mark.parametrize("kind", ["walks", "simple"])
@pytest.mark.parametrize("link_weight", [1, "share"])
def test_large_graphs_take_other_routes_to_the_same_numbers(isa, kind, link_weight):
    graph = random_graph(270, 800)
    w = graph.to_scipy().toarray()
    links = (w / np.maximum(w.sum(axis=0), 1e-300) if link_weight == "share" else w > 0).tolist()
    model = {"node_weight": 0.5, "link_weight": link_weight, "paths": kind, "max_length": 5}
    found = ns.spreading_influence(graph, **model).to_numpy()
    for source in (0, 101, 269):
        close(
            found[source],
            reference.influence(links, [0.5] * 270, poisson(1, 5), kind == "simple", [source])[0],
        )
    close(ns.spreading_centrality(graph, **model), found.mean(axis=1))
    smaller = ns.Graph(graph, drop=[7])
    if link_weight == 1:
        left = ns.spreading_cohesion(smaller, **model) * 269**2
        close(
            ns.spreading_betweenness(graph, **model, only=[7])[7],
            1 - left / found.sum(),
            rtol=1e-10,
        )


@given(graphs(7), st.sampled_from(["walks", "simple"]))
def test_twins_stand_for_each_other(case, kind):
    model = {"paths": kind, "node_weight": 0.5, "max_length": 4}
    c = ns.spreading_influence(case[0], **model).to_numpy()
    close(ns.spreading_centrality(case[0], **model), c.mean(axis=1))
    close(ns.spreading_centrality(case[0], "in", **model), c.mean(axis=0))


def test_deep_levels_stay_accurate():
    chain = [(i, i + 1) for i in range(150)]
    far = ns.spreading_influence(chain, node_weight=1, max_length=400, sources=[0]).to_numpy()[0]
    close(far, poisson(1, 150), rtol=1e-11)
    cut = ns.spreading_influence(
        chain, node_weight=1, timing=lambda steps, time: 1e-100**steps * (steps < 3)
    )
    close(cut.to_numpy()[0, :4], [1, 1e-100, 1e-200, 0])
    close(ns.spreading_influence(chain, time=0), np.eye(151))


@pytest.mark.parametrize("time", [0.01, 1, 7.3, 30, 5000])
def test_timing_laws(time):
    close(np.cumprod(step_ratios("poisson", time, 1, 40)), poisson(time, 40)[1:], rtol=1e-11)
    x = Fraction(time) / 2
    exact = [
        sum((-1) ** k * math.comb(n, k) * (x - k) ** n for k in range(min(int(x), n) + 1))
        / math.factorial(n)
        for n in range(1, 41)
    ]
    close(np.cumprod(step_ratios("uniform", time, 1, 40)), exact, rtol=1e-11)


def test_automatic_node_weight_and_saturation():
    complete = 1 - np.eye(12)
    close(ns.spreading_centrality(complete).params["node_weight"], 1 / 11)
    with pytest.warns(ns.InputWarning, match="saturated"):
        ns.spreading_centrality(complete, node_weight=1)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"node_weight": 1.5}, "node_weight"),
        ({"link_weight": "weight"}, "7 -> 6|2 -> 7"),
        ({"node_weight": [2] * 10}, "node 1 is 2"),
        ({"max_length": None}, "simple"),
        ({"timing": lambda steps, time: steps / 30}, "more than"),
        ({"time": -1}, "time"),
    ],
)
def test_wrong_models(model, message):
    with pytest.raises(ns.InputError, match=message):
        ns.spreading_centrality(example2(), **model)


@pytest.mark.parametrize("only", [None, range(0, 60, 5)])
def test_sampled_betweenness(only):
    graph, model = random_graph(60, 500), {"max_length": 5, "time": 5, "only": only}
    exact = ns.spreading_betweenness(graph, **model).to_numpy()
    results = [ns.spreading_betweenness(graph, **model, samples=30, rng=seed) for seed in range(40)]
    assert (
        0.85
        < np.mean([abs(r.to_numpy() - exact) < 2 * r.stderr.to_numpy() for r in results])
        < 0.99
    )
    close(ns.spreading_betweenness(graph, **model, samples=60), exact)


def test_table_1():
    listed = [
        (1, 3, *way, 27, *end, 4)
        for way in ((15, 6), ())
        for end in ((), (20,), (20, 30), (20, 30, 13), (30,), (30, 13), (30, 20))
    ]
    links = students().to_scipy().toarray().tolist()
    assert reference.paths_by_target(links, 0, None, True)[3] == sorted(
        tuple(v - 1 for v in path) for path in listed
    )
    expected = reference.influence(links, [0.5] * 32, poisson(1, 31), True, [0])[0]
    close(
        ns.spreading_influence(
            students(), paths="simple", max_length=None, node_weight=0.5
        ).to_numpy()[0],
        expected,
    )


@pytest.mark.parametrize(
    ("table", "weight", "late"),
    [("table_4_node_weight_1", 1, 0.005), ("table_5_node_weight_0.5", 0.5, 0.01)],
)
def test_tables_4_and_5(table, weight, late):
    found = ns.sweep(
        ns.spreading_centrality,
        students(),
        "time",
        map(int, PAPER[table]),
        paths="simple",
        node_weight=weight,
    )
    for time, expected in PAPER[table].items():
        twins_equal = [*expected[:31], expected[24]]  # node 32 at time 10 is misprinted
        close(found[int(time)], twins_equal, atol=6e-4 if time == "1" else late)


def test_table_6():
    for delta, expected in PAPER["table_6"].items():
        close(ns.harmonic(students(), delta=float(delta)), expected, atol=1e-3)


def test_tables_9_and_10():
    model = {"paths": "simple", "rate": 0.5, "node_weight": 0.5}
    best = ns.divisions(ns.spreading_influence(students(), max_length=6, **model))[0]
    assert (best.inside, round(best.score, 1), len(best.outside)) == ({1, 9, 11}, 22.3, 26)
    influence = ns.spreading_influence(
        ns.read(data("papers/dolphins.edges"), directed=False), max_length=4, **model
    )
    close(influence.to_numpy().sum() - 62, PAPER["table_10_dolphins"]["undivided"], atol=0.06)
    found = ns.divisions(influence)
    for size, score in PAPER["table_10_dolphins"]["divisions"][:5]:
        assert any(len(d.inside) == size and abs(d.score - score) < 0.06 for d in found)


@given(graphs(9, (0.11, 0.23, 0.37, 0.59)))
def test_divisions_are_all_the_local_maxima(isa, case):
    influence = ns.spreading_influence(case[0], link_weight="weight", node_weight=1, max_length=2)
    expected, found = reference.divisions(influence.to_numpy().tolist()), ns.divisions(influence)
    assert {frozenset((d.inside, d.outside)) for d in found} == expected.keys()
    close([d.score for d in found], sorted(expected.values(), reverse=True), rtol=1e-10)
    assert all(len(d.inside) <= len(d.outside) for d in found)


def test_divisions_of_an_lric_matrix_and_nesting():
    rings = [(10 * k + i, 10 * k + (i + 1) % 3) for k in range(5) for i in range(3)]
    found = ns.divisions(ns.lric_influence(rings))
    relations = ns.nesting(found)
    assert (len(found), len(relations.within), len(relations.overlaps)) == (15, 20, 30)
    assert all(found[i].inside < found[j].inside for i, j in relations.within)
