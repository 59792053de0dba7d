import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsway as ns
from reference import lric as reference
from reference.graphs import along, paths
from support import close, data, example2, formula_only, graphs, into, published, random_graph

pytestmark = formula_only

PAPER = published("lric")
METHODS = list(PAPER["table_15"])
quotas = st.sampled_from(["0.1", "0.25", "0.5", "0.5", "0.7", "1"])
limits = st.sampled_from([None, None, 1, 2, 3])


def influence_on_t(weights, **rule):
    return ns.direct_influence(into(weights), **rule).to_scipy()[:-1, [-1]].toarray().ravel()


@given(graphs(9), quotas, limits, st.sampled_from([1, 0.1, 1e-9, 1e12]))
def test_direct_influence(case, quota, most, scale):
    expected = reference.direct(case[1], reference.thresholds(case[1], quota), most)
    close(
        ns.direct_influence(np.array(case[1]) * scale, quota=float(quota), max_group=most), expected
    )


def lightest_groups(weights, needed, most):
    """By listing all subsets of the others, in integers."""
    for i, w in enumerate(weights):
        sums, sizes = np.zeros(1, np.int64), np.zeros(1, np.int8)
        for other in np.delete(weights, i):
            keep = (sums + other < needed) & (sizes + 1 < most)
            sums, sizes = np.append(sums, sums[keep] + other), np.append(sizes, sizes[keep] + 1)
        enough = sums[sums + w >= needed]
        yield w / (enough.min() + w) if len(enough) else 0


WEIGHTS = {
    "uniform": lambda rng, d: rng.integers(1, 10**11, d),
    "heavy-tailed": lambda rng, d: np.exp(rng.uniform(0, 25, d)).astype(int),
    "two clusters": lambda rng, d: rng.choice([10**9, 25 * 10**8], d) + rng.integers(0, 10**6, d),
    "nearly a lattice": lambda rng, d: np.append(1000 * rng.integers(1, 50, d - 2), [7, 11]),
}


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize(("quota", "most"), [(0.2, 99), (0.45, 99), (0.3, 5)])
def test_large_nodes_keep_tolerance_zeros_and_grades(kind, quota, most):
    weights = WEIGHTS[kind](np.random.default_rng(1), 22)
    needed = math.ceil(quota * weights.sum() * (1 - 1e-12))
    expected = np.array(list(lightest_groups(weights, needed, most)))
    for tolerance in (0, 1e-6, 0.2):
        found = influence_on_t(weights, quota=quota, max_group=most, tolerance=tolerance)
        close(found, expected, rtol=tolerance + 1e-11)
        assert (np.digitize(found, (0.2, 0.5, 0.7)) == np.digitize(expected, (0.2, 0.5, 0.7))).all()


def test_float_ties_scales_and_hubs():
    close(influence_on_t([0.2, 0.2, 0.8, 0.1, 0.3]), [0.25, 0.25, 1, 0.125, 0.375])
    weights = np.array([230, 665, 19, 21, 848, 12, 803, 493, 23])
    for scale in (1e-9, 1e12, 1e-300, 1e300):
        close(influence_on_t(weights * scale, quota=0.25), influence_on_t(weights, quota=0.25))
    close(influence_on_t([1] * 6, max_group=2), [0] * 6)
    close(influence_on_t([1] * 6, max_group=3), [1 / 3] * 6)
    close(influence_on_t([1] * 5000), [1 / 2500] * 5000)
    near = np.sort(np.random.default_rng(0).uniform(1, 1.001, 60))
    close(influence_on_t(near), near / (near.sum() / 2), rtol=1e-6)
    close(influence_on_t(near, quota=0.26)[:16], near[:16] / near[:16].sum(), rtol=1e-6)


def test_an_unsettled_light_edge_is_taken_as_pivotal_with_a_warning():
    weights = [*np.random.default_rng(0).uniform(1, 2, 70), 1e-16]
    with pytest.warns(ns.InputWarning, match="too light"):
        assert influence_on_t(weights)[-1] > 0


@pytest.mark.parametrize("method", METHODS)
@given(graphs(), quotas, st.sampled_from([1, 2, 3, 4, 5, 6, None]))
def test_total_influence(isa, method, case, quota, length):
    graph, w = case
    expected = reference.total(reference.direct(w, reference.thresholds(w, quota)), method, length)
    rule = {"quota": float(quota), "max_length": length}
    close(ns.lric_influence(graph, method, **rule), expected)
    size = np.arange(1.0, len(w) + 1)
    close(ns.lric(graph, method, **rule, size=size), np.array(expected, float) @ size / size.sum())
    close(
        ns.lric(graph, method, **rule, size=size, direction="in"),
        size @ np.array(expected, float) / size.sum(),
    )


@pytest.mark.parametrize("method", METHODS)
def test_sparse_graphs_and_many_grades(isa, method):
    graph = random_graph(30, 62, weights=lambda rng, m: rng.integers(1, 9, m))
    w = graph.to_scipy().toarray().astype(int).tolist()
    grades = [f"{k / 25}" for k in range(1, 25)]
    expected = reference.total(
        reference.direct(w, reference.thresholds(w, "0.9")), method, 7, grades
    )
    close(
        ns.lric_influence(graph, method, quota=0.9, max_length=7, grades=list(map(float, grades))),
        expected,
    )


def test_pruned_path_sums_stay_within_tolerance(monkeypatch):
    graph = random_graph(13, 140, weights=lambda rng, m: rng.lognormal(0, 2.5, m))
    exact = ns.lric_influence(graph, "sum_paths", quota=0.9, max_length=10).to_numpy()
    monkeypatch.setattr("netsway.measures.lric.totals._WORTH_PRUNING", 0)
    pruned = ns.lric_influence(
        graph, "sum_paths", quota=0.9, max_length=10, tolerance=1e-3
    ).to_numpy()
    assert 0 < abs(pruned - exact).max() <= 1e-3


def test_saturation_ends_an_endless_sum():
    close(ns.lric_influence(1 - np.eye(40), "sum_paths", max_length=None), 1 - np.eye(40))


@given(graphs(), quotas)
def test_pagerank_method(isa, case, quota):
    expected = reference.pagerank(reference.direct(case[1], reference.thresholds(case[1], quota)))
    close(ns.lric_influence(case[0], "pagerank", quota=float(quota)), expected, atol=1e-14)


@given(graphs(8), quotas, limits, st.booleans())
def test_critical_groups(case, quota, most, minimal):
    graph, w = case
    expected = reference.critical_groups(w, 0, reference.thresholds(w, quota), most)
    expected = [(sorted(m), sorted(p), x) for m, p, x in expected if m == p or not minimal]
    found = ns.critical_groups(graph, 0, quota=float(quota), max_group=most, minimal=minimal)
    assert sorted((sorted(g.members), sorted(g.pivotal), g.weight) for g in found) == sorted(
        expected
    )


def test_critical_groups_are_lazy():
    assert len(next(ns.critical_groups(into([1] * 3000), "t", minimal=True)).members) == 1500


@given(graphs(), st.sampled_from([1, 2, 3, None]))
def test_influence_paths(case, length):
    graph, w = case
    c, end = reference.direct(w, reference.thresholds(w, "0.5")), len(w) - 1
    expected = {p: along(c, p) for p in paths(c, 0, length) if p[-1] == end and len(p) > 1}
    found = ns.influence_paths(graph, 0, end, max_length=length, limit=None)
    assert sorted(p.nodes for p in found) == sorted(expected)
    close([p.product for p in found], sorted(map(math.prod, expected.values()), reverse=True))
    close([p.minimum for p in found], [min(expected[p.nodes]) for p in found])


@pytest.mark.parametrize("method", METHODS)
def test_tables_9_to_15(method):
    close(
        ns.lric_influence(example2(), method, max_length=5),
        PAPER["tables_9_to_13"][method],
        atol=6e-4,
    )
    close(ns.lric(example2(), method, max_length=5), PAPER["table_15"][method], atol=6e-4)


def test_tables_4_6_8_and_14():
    found = {tuple(sorted(g.members)): set(g.pivotal) for g in ns.critical_groups(example2(), 1)}
    pairs = {pair: set(pair) for pair in [(2, 3), (2, 4), (3, 4), (4, 6)]}
    assert found == pairs | {
        (2, 3, 4): set(),
        (2, 3, 6): {2, 3},
        (3, 4, 6): {4},
        (2, 4, 6): {4},
        (2, 3, 4, 6): set(),
    }
    table_6 = {
        (7, 4, 1): (0.375, 0.5),
        (7, 4, 3, 1): (0.12, 0.4),
        (7, 6, 1): (0.25, 0.25),
        (7, 6, 2, 1): (0.0233, 0.0583),
        (7, 8, 2, 1): (0.3767, 0.4),
        (7, 9, 3, 1): (0.24, 0.4),
        (7, 9, 4, 1): (0.375, 0.5),
        (7, 10, 3, 1): (0.36, 0.6),
        (7, 10, 4, 1): (0.375, 0.5),
    }
    assert {
        p.nodes: (round(p.product, 4), round(p.minimum, 4))
        for p in ns.influence_paths(example2(), 7, 1)
    } == table_6
    close(
        [ns.lric_influence(example2(), m)[7, 1] for m in METHODS],
        [1, 0.3767, 0.6, 0.375, 0.5],
        atol=5e-5,
    )
    table_14 = [0.17, 0.079, 0.054, 0.145, 0.115, 0.017, 0.254, 0.054, 0.05, 0.061]
    close(ns.degree(example2(), "out", weighted=True).shares(), table_14, atol=6e-4)


def test_flights_match_the_authors_package(isa):
    shares = ns.lric(ns.read(data("flows/flights-2008.csv"))).shares()
    expected = published("lric-flights")["scores"]
    close([shares[airport] for airport in expected], list(expected.values()), atol=1e-6)


def test_flights_are_exact_by_dynamic_programming():
    graph = ns.read(data("flows/flights-2008.csv"))
    w = graph.to_scipy().toarray().astype(int)
    w[:, np.count_nonzero(w, axis=0) > 36] = 0  # the largest hubs would take minutes here
    expected = np.zeros(w.shape)
    for i, j in zip(*w.nonzero(), strict=True):
        needed, sums = (int(w[:, j].sum()) + 1) // 2, 1  # bit s: some others weigh s
        for h in w[:, j].nonzero()[0]:
            sums |= sums << int(w[h, j]) if h != i else 0
        least = max(needed - int(w[i, j]), 0)
        if window := sums % (1 << needed) >> least:
            expected[i, j] = w[i, j] / (w[i, j] + least + (window & -window).bit_length() - 1)
    close(ns.direct_influence(graph).to_numpy() * (w > 0), expected)


@pytest.mark.parametrize(
    "name", ["trade-2015.csv", "flights-2008.csv", "bank-claims.csv", "florida-bay.konect"]
)
def test_every_measure_answers_on_real_flows(name):
    graph = ns.read(data(f"flows/{name}"))
    results = [ns.lric(graph, method) for method in [*METHODS, "pagerank"]]
    results += [f(graph) for f in (ns.sric, ns.lric_sim, ns.bundle_index, ns.pivotal_index)]
    assert all(scores.top(1)[0][1] > 0 for scores in results)
    assert name != "trade-2015.csv" or results[1].top(1)[0][0] == "China"


def test_per_node_arguments():
    import pandas as pd

    nodes = {"a": {"capital": 9}, "b": {"capital": 2}, "c": {"capital": math.inf}}
    graph = ns.Graph([("a", "b", 2), ("c", "b", 1), ("a", "c", 5)], nodes=nodes)
    by_label = {"c": math.inf, "b": 2, "a": 9}
    for threshold in (
        "capital",
        "Capital",
        by_label,
        pd.Series(by_label),
        [9, Fraction(2), math.inf],
    ):
        close(ns.direct_influence(graph, threshold=threshold), [[0, 1, 0], [0, 0, 0], [0, 0, 0]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"threshold": [1] * 9}, "9 values for 10 nodes"),
        ({"method": "maximum"}, "max_path"),
        ({"quota": 50}, r"\(0, 1\]"),
        ({"quota": 0.5, "threshold": 1}, "not both"),
        ({"size": {1: 1}}, "no value for 2"),
        ({"size": {99: 1}}, "no value for 1"),
        ({"size": "gdp"}, "attribute"),
        ({"size": 0}, "size is 0"),
        ({"threshold": 0}, "above 0"),
        ({"max_length": 0}, "at least 1"),
        ({"grades": (0.5, 0.2)}, "rising"),
        ({"threads": 0}, "threads"),
        ({"direction": "up"}, "'out', 'in'"),
    ],
)
def test_wrong_arguments_say_what_is_allowed(arguments, message):
    with pytest.raises(ns.InputError, match=message):
        ns.lric(example2(), **arguments)


def test_the_order_of_edges_changes_nothing():
    for edges in itertools.permutations([("a", "t", 7), ("b", "t", 9), ("c", "t", 2)]):
        influence = ns.sric_influence(edges, threshold=4.5)
        close([influence[v, "t"] for v in "abc"], [0.4375, 0.5625, 0])
