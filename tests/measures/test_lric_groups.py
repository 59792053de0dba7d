"""SRIC, the bundle and pivotal indices, and LRIC by simulation."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsway as ns
from reference import lric as reference
from reference.graphs import subsets
from support import close, data, example2, formula_only, graphs, into, published, random_graph

pytestmark = formula_only

PAPER = published("lric")
quotas = st.sampled_from(["0.1", "0.25", "0.5", "0.7", "0.95", "1"])


def check_sums(graph, w, quota, most):
    q, rule = reference.thresholds(w, quota), {"quota": float(quota), "max_group": most}
    groups = [list(reference.critical_groups(w, j, q, most)) for j in range(len(w))]
    assert list(ns.bundle_index(graph, **rule).values()) == list(map(len, groups))
    assert list(ns.pivotal_index(graph, **rule).values()) == [
        sum(len(m) * len(p) for m, p, _ in g) for g in groups
    ]
    expected = np.array(reference.sric(w, q, most), float)
    close(ns.sric_influence(graph, **rule), expected)
    size = np.arange(1.0, len(w) + 1)
    for direction, scores in (("out", expected @ size), ("in", size @ expected)):
        found = ns.sric(graph, **rule, size=size, direction=direction)
        close(found, scores / (scores.sum() or 1))
        assert found.stderr is None


@given(graphs(9) | graphs(weights=(1,)), quotas, st.sampled_from([None, None, 1, 2, 4]))
def test_exact_sums(isa, case, quota, most):
    check_sums(*case, quota, most)


@pytest.mark.parametrize(
    ("n", "quota", "most"),
    [(26, "0.15", 3), (26, "0.25", 2), (14, "0.97", None), (13, "0.5", None)],
)
def test_exact_sums_by_listing_and_on_wide_weights(isa, n, quota, most):
    w = np.random.default_rng(n).lognormal(12, 1.2, (n, n)).astype(int) * (1 - np.eye(n, dtype=int))
    check_sums(w, w.tolist(), quota, most)


def test_sric_of_real_airports():
    w = ns.read(data("flows/flights-2008.csv")).to_scipy().toarray().astype(int)
    small = np.count_nonzero(w, axis=0) <= 16
    q = np.where(small, w.sum(axis=0) / 4, np.inf)
    found = ns.sric_influence(w, quota=0.25, max_group=4).to_numpy()
    close(found * small, reference.sric(w.tolist(), q.tolist(), 4))


def test_counts_on_hubs():
    close(
        [ns.bundle_index(into([1] * 101))["t"], ns.pivotal_index(into([1] * 101))["t"]],
        [2**100, 51**2 * math.comb(101, 51)],
    )
    counts = [1]  # by weight, for 100 edges each of weight 1, 2 and 3
    for w in [1, 2, 3] * 100:
        counts = [a + b for a, b in zip(counts + [0] * w, [0] * w + counts, strict=True)]
    close(ns.bundle_index(into([1, 2, 3] * 100), quota=0.9, samples=None)["t"], sum(counts[540:]))
    with pytest.raises(ns.InputError, match="log=True"):
        ns.bundle_index(into([1] * 2001))
    close(ns.bundle_index(into([1] * 2001), log=True)["t"], 2000 * math.log(2))


def assert_errors_cover(estimate, truth, seeds=40):
    """The errors must be honest both ways, and the estimates unbiased."""
    results = [estimate(seed) for seed in range(seeds)]
    values = np.array([result.to_numpy() for result in results])
    errors = np.array([result.stderr.to_numpy() for result in results])
    truth, noisy = truth.to_numpy(), values.std(axis=0) > 1e-9 * abs(values).max()
    close(values.mean(axis=0)[~noisy], truth[~noisy], rtol=1e-6, atol=1e-7 * abs(truth).max())
    if noisy.any():
        assert 0.85 < (abs(values - truth) <= 2 * errors)[:, noisy].mean() < 0.995
        bias = abs(values.mean(axis=0) - truth)
        assert (bias < 5 * errors.mean(axis=0) / math.sqrt(seeds))[noisy].all()


@pytest.mark.parametrize("measure", [ns.sric, ns.sric_influence, ns.bundle_index, ns.pivotal_index])
@pytest.mark.parametrize(
    ("quota", "most"), [(0.1, None), (0.25, None), (0.5, None), (0.9, None), (0.4, 5)]
)
def test_sampled_sums(isa, measure, quota, most):
    graph, rule = random_graph(20, 900), {"quota": quota, "max_group": most}
    assert_errors_cover(
        lambda seed: measure(graph, **rule, samples=1500, rng=seed),
        measure(graph, **rule, samples=None),
        20,
    )


def test_sampled_sric_of_the_swayed():
    graph = random_graph(20, 900)
    assert_errors_cover(
        lambda seed: ns.sric(graph, direction="in", samples=500, rng=seed),
        ns.sric(graph, direction="in"),
    )


@pytest.mark.parametrize("quota", [0.25, 0.9])
def test_sampling_finds_the_pivotal_members_of_large_hubs(quota):
    graph = ns.read(data("flows/trade-2015.csv"))
    shares = ns.sric_influence(graph, quota=quota)
    close(shares.to_numpy().sum(axis=0), graph.to_scipy().sum(axis=0) > 0)
    assert 0 < shares.stderr.to_numpy().max() < 0.1
    with pytest.raises(ns.TooLargeError, match="samples="):
        ns.sric(graph, quota=quota, samples=None)


@given(graphs(), quotas, st.sets(st.integers(0, 6)), st.sampled_from([None, 0, 1, 2]))
def test_threshold_cascade(case, quota, seeds, steps):
    graph, w = case
    seeds = [v for v in seeds if v < len(w)]
    expected = reference.cascade(w, reference.thresholds(w, quota), seeds, steps)
    assert ns.threshold_cascade(graph, seeds, quota=float(quota), max_steps=steps) == expected


@pytest.mark.parametrize("credit", ["pivotal", "minimal"])
@given(
    graphs(6),
    quotas,
    st.sampled_from([1, 2, 3, None]),
    st.sampled_from([None, None, 1, 2]),
    st.randoms(),
)
def test_lric_sim(credit, case, quota, most, steps, random):
    graph, w = case
    q = reference.thresholds(w, quota)
    rule = {"quota": float(quota), "max_steps": steps, "credit": credit}
    groups = dict.fromkeys(subsets(range(len(w)), 1, most), 1)
    expected = np.array(reference.simulation(w, q, groups, credit, steps))
    close(ns.lric_sim_influence(graph, max_seeds=most, **rule), expected)
    for direction, scores in (("out", expected.sum(axis=1)), ("in", expected.sum(axis=0))):
        close(
            ns.lric_sim(graph, max_seeds=most, size=1, direction=direction, **rule),
            scores / (scores.sum() or 1),
        )
    groups = {group: random.randint(1, 8) / 8 for group in list(groups)[::2]}
    close(
        ns.lric_sim_influence(graph, groups=groups, **rule),
        reference.simulation(w, q, groups, credit, steps),
    )


def test_blocks_of_groups_meet_without_gaps(monkeypatch):
    graph = random_graph(14, 60)
    whole = ns.lric_sim_influence(graph, max_seeds=5).to_numpy()
    monkeypatch.setattr("netsway.execution.run.grain_of", lambda job, work: 1)
    close(ns.lric_sim_influence(graph, max_seeds=5), whole, rtol=0)


@pytest.mark.parametrize("most", [3, None])
def test_sampled_lric_sim(most):
    assert_errors_cover(
        lambda seed: ns.lric_sim(example2(), max_seeds=most, samples=1000, rng=seed),
        ns.lric_sim(example2(), max_seeds=most),
    )
    sampled, exact = (
        ns.lric_sim_influence(example2(), max_seeds=most, samples=s) for s in (50_000, None)
    )
    assert (abs(sampled.to_numpy() - exact.to_numpy()) <= 4.5 * sampled.stderr.to_numpy()).all()


def test_tables_17_and_18():
    close(ns.sric(example2()), PAPER["table_18"]["sric"], atol=6e-4)
    for credit, tolerance in (("minimal", 0.02), ("pivotal", 0.06)):
        scores = ns.lric_sim(example2(), credit=credit)
        close(scores, PAPER["table_17"], atol=tolerance)
        assert [node for node, _ in scores.top(3)] == [2, 7, 5]
    for name, expected in PAPER["not_in_the_paper"].items():
        assert list(getattr(ns, name)(example2()).values()) == expected
