import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import netsway as ns
from reference import shocks as reference
from support import close, data, edges_of, formula_only, graphs, random_graph, says

pytestmark = formula_only

MODELS = st.sampled_from(["debtrank", "debtrank_once", "cascade"])
SEEDS = st.integers(0, 1000).map(np.random.default_rng)


@given(graphs(20), SEEDS, st.sampled_from([5, 40, 150]), st.sampled_from([0.01, 1]), st.booleans())
def test_debtrank(isa, case, rng, scale, shock, once):
    graph, w = case
    capital, size = rng.uniform(0.3, 2, (2, len(w))) * scale
    firsts = shock * np.eye(len(w))
    lasts = [reference.final_stress(w, capital, x, "debtrank" + "_once" * once)[0] for x in firsts]
    found = ns.debtrank(
        graph, capital, size=size, shock=shock, variant="once" if once else "repeated"
    )
    close(found, (lasts - firsts) @ size / size.sum(), rtol=1e-9, atol=1e-12)


@given(graphs(9), SEEDS, MODELS, st.sampled_from([0, 0.4]))
def test_stress_test(case, rng, model, recovery):
    graph, w = case
    capital, first = rng.choice([3, 8, 21], len(w)), rng.choice([0, 0, 0.25, 1], len(w))
    last, rounds = reference.final_stress(w, capital, first, model, recovery)
    options = {"model": model, "recovery": recovery}
    found = ns.stress_test(graph, capital, dict(enumerate(first)), **options)
    close(found.stress, last, rtol=1e-9)
    close(found.added, (last - first) @ capital / capital.sum(), rtol=1e-9, atol=1e-12)
    assert found.defaults == rounds and found.rounds >= max(rounds.values(), default=0)
    assert found.causes.keys() == {v for v in rounds if rounds[v]}
    assert all(w[u][v] for v, u in found.causes.items())
    last = reference.final_stress(w, capital, np.full(len(w), 0.1), model, recovery)[0]
    curve = ns.common_shock(graph, capital, [0, 0.1], **options)
    close(curve["total"], [0, last @ capital / capital.sum()], rtol=1e-9)


@pytest.mark.parametrize("gap", [1e-2, 1e-5, 1e-8, 0, -1e-8, -1e-3])
def test_a_ring_at_its_tipping_point(gap):
    """A leak of 1e-9 circles, and comes back 1 - gap times as large."""
    ring = [(k, (k + 1) % 30, 1 - gap * (k == 0)) for k in range(30)]
    graph, size = ns.Graph([*ring, ("x", 0, 1e-9)]), [1] + [0] * 30
    expected = min(1e-9 / (1 - (1 - gap)), 1) if gap > 0 else 1
    close(ns.debtrank(graph, 1, size=size)["x"], expected, rtol=1e-6)


@pytest.mark.parametrize("radius", [0.9, 0.9999, 1.0001])
def test_two_tangles_near_their_tipping_points(radius):
    w = np.zeros((120, 120))
    for k, (own, scale) in enumerate(((slice(60), radius), (slice(60, None), 0.995))):
        block = random_graph(60, 300, k).to_scipy().toarray()
        w[own, own] = block * scale / abs(np.linalg.eigvals(block)).max()
    w[0, 60] = 1e-3
    found = ns.stress_test(w, 1, {0: 1e-3}).stress.to_numpy()
    close(found, np.minimum(1e-3 * np.eye(120)[0] + found @ w, 1), rtol=1e-11)
    assert found[60] > 0


def test_rounds_that_are_too_many_to_follow(monkeypatch):
    monkeypatch.setattr("netsway.measures.shocks.stress._MOST_STEPS", 1e4)
    with says("build up so slowly"):
        assert len(ns.stress_test([(1, 2), (2, 1)], 1, {1: 1e-7}).defaults) == 2


def test_published_stress_tests():
    banks = ns.read(
        data("flows/banks-125.csv"),
        nodes=data("flows/banks-125.nodes.csv"),
        source="borrower",
        target="lender",
    )
    table = {
        "b55": (0.29, 18, 0.271, 17),
        "b28": (0.20, 9, 0.171, 9),
        "b5": (0.115430423, 4, 0.047, 2),
        "b1": (0.091307438, 3, 0.020415431, 1),
    }
    for bank, row in table.items():
        for model, added, defaults in (("debtrank", *row[:2]), ("cascade", *row[2:])):
            found = ns.stress_test(banks, "capital", [bank], model=model, size="size")
            close(
                found.added,
                added,
                atol=max(
                    5 * 10.0 ** (1 - len(f"{added:.2f}" if added == 0.2 else str(added))), 1e-5
                ),
            )
            assert len(found.defaults) - 1 == defaults
    settled = ns.debtrank(banks, "capital", size="size", only=["b1", "b2"])
    close(settled, [0.091308065, 0.002015975], atol=5e-10)


@given(graphs(6), SEEDS, st.sampled_from([1, 0.5, 0]), st.sampled_from([1, 0.7]))
def test_clearing(case, rng, alpha, beta):
    graph, w = case
    assets, liabilities = rng.choice([0, 0, 1, 6.5], (2, len(w)))
    found = ns.clearing(graph, assets, liabilities=liabilities, alpha=alpha, beta=beta)
    paid = reference.clearing(w, assets, liabilities, alpha, beta)
    close(found.payments, paid, rtol=1e-10, atol=1e-12)
    assert found.defaults == tuple(np.flatnonzero(paid < np.sum(w, axis=1) + liabilities - 1e-9))


def test_published_clearing_and_a_long_chain():
    debts = np.array([[0, 0, 1], [0.4, 0, 2.1], [0.3, 2.7, 0]])
    assert ns.clearing(debts, 1, liabilities=1).defaults == (0, 2)
    assert len(ns.clearing([(k, k + 1) for k in range(30_000)], 0).defaults) == 30_000


@given(graphs(6))
def test_reconstruction(case):
    w = np.array(case[1], float)
    claims, debts = w.sum(axis=0), w.sum(axis=1)
    assume(w.any())
    found = ns.reconstruct(dict(enumerate(claims)), dict(enumerate(debts))).to_scipy().toarray()
    close([found.sum(axis=0), found.sum(axis=1)], [claims, debts], rtol=1e-10)
    if (claims + debts).max() < 0.97 * w.sum():  # beyond, scaling in turn crawls
        close(found, reference.reconstruct(claims, debts), rtol=1e-8)


def test_published_reconstruction_and_a_dominant_bank():
    found = ns.reconstruct([7, 5, 3, 1, 3, 0, 1], [4, 5, 5, 0, 0, 2, 4]).to_scipy().toarray()
    close(found[:, 0], [0, 2.53, 2.18, 0, 0, 0.74, 1.55], atol=0.005)
    totals = [1 - 1e-7, 0.3, 0.7]
    close(ns.reconstruct(totals, totals).to_scipy().sum(axis=1), totals)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ns.debtrank([("a", "b")], {"a": 1, "b": 0}), "node 'b' is 0.*drop"),
        (lambda: ns.debtrank([("a", "b")], {"a": -1, "b": 1}), "node 'a' is -1.*drop"),
        (lambda: ns.stress_test([("a", "b")], {"a": 1}, ["a"]), "no value for 'b'.*drop"),
        (lambda: ns.stress_test([("a", "b")], 1, {"a": 30}), "shock to 'a', a share"),
        (
            lambda: ns.reconstruct({"a": 1, "b": 2}, {"a": 1, "b": 1}),
            "rest of the world with debts of 1",
        ),
        (
            lambda: ns.reconstruct({"a": 3, "b": 1}, {"a": 3, "b": 1}),
            "'a' has claims of 3.*owe itself",
        ),
        (lambda: ns.what_if([("a", "b")], without_edges=[("b", "a")]), "one the other way"),
        (lambda: ns.sweep("debtrank", [("a", "b")], "shock", [1]), "needs each node's capital"),
    ],
)
def test_errors_name_the_node_and_the_remedy(call, words):
    with pytest.raises(ns.InputError, match=words):
        call()


def test_shocks_in_a_data_frame_are_refused_with_advice():
    frame = pytest.importorskip("pandas").DataFrame({"share": [0.5]}, index=["a"])
    with pytest.raises(ns.InputError, match="shocks takes labels, not a frame"):
        ns.stress_test([("a", "b", 1)], 1, frame)
    with pytest.raises(ns.InputError, match="shocks takes labels, not a frame"):
        ns.clearing([("a", "b", 1)], 1, shocks=frame)


def test_results_say_who_owes_whom():
    debts = [("a", "b", 12), ("b", "c", 5)]
    assert "a owes b 12" in " ".join(repr(ns.stress_test(debts, 10, ["a"])).split())
    assert "a owes b 12" in repr(ns.clearing(debts, 1))


@pytest.mark.parametrize("directed", [True, False])
def test_what_if_equals_editing_the_graph(directed):
    graph = random_graph(12, 50, directed=directed)
    other, capital = graph.to_networkx(), np.arange(5.0, 17)
    cut, scaled = [edge for edge in edges_of(graph) if 3 not in edge][:2]
    other.remove_node(3)
    other.remove_edge(*cut)
    other.edges[scaled]["weight"] *= 2.5
    table = ns.what_if(
        graph, "debtrank", without=[3], without_edges=[cut], scale={scaled: 2.5}, capital=capital
    )
    after = ns.debtrank(other, dict(enumerate(capital)))
    assert table["after"] == after and table["before"] == ns.debtrank(graph, capital)
    close(table["change"], [after[v] - table["before"][v] for v in after])
