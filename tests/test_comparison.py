import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsway as ns
from support import close, example2, karate, published, random_graph


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=15))
def test_correlations_by_counting_pairs(rows):
    a, b = ({i: row[k] for i, row in enumerate(rows)} for k in (0, 1))
    signs = [(np.sign(a[i] - a[j]), np.sign(b[i] - b[j])) for i, j in itertools.combinations(a, 2)]
    untied = [sum(abs(pair[k]) for pair in signs) for k in (0, 1)]
    b = dict(reversed(b.items()))
    if 0 in untied:
        with pytest.raises(ns.InputError, match="all nodes tie"):
            ns.kendall_tau(a, b)
        return
    surplus = sum(x * y for x, y in signs)
    close(ns.kendall_tau(a, b), surplus / math.sqrt(math.prod(untied)))
    close(ns.goodman_kruskal_gamma(a, b), surplus / sum(abs(x * y) for x, y in signs))
    close(ns.monotonicity(a), (untied[0] / len(signs)) ** 2)


def test_tables_22_and_23():
    paper = published("lric")
    columns = paper["table_15"] | paper["table_18"]
    for a, b, tau, gamma in paper["tables_22_23"]["rows"]:
        close(
            [f(columns[a], columns[b]) for f in (ns.kendall_tau, ns.goodman_kruskal_gamma)],
            [tau, gamma],
            atol=0.006,
        )


def test_alignment_and_rounding_ties():
    assert ns.top_jaccard({"a": 3, "b": 2, "c": 1}, {"c": 0, "b": 5, "a": 4}, 2) == 1
    assert ns.monotonicity([0.1 + 0.2, 0.3]) == 0
    with pytest.raises(ns.InputError, match="only one has"):
        ns.kendall_tau({"a": 1, "b": 2}, {"a": 1, "c": 2})
    with pytest.raises(ns.InputError, match="finite"):
        ns.kendall_tau([1, math.nan], [1, 2])


def test_compare_takes_names_functions_and_mappings():
    graph = karate()
    own = {
        "degree": "degree",
        "mine": lambda g: ns.mba(g, 2),
        "ids": {v: v for v in reversed(graph.nodes)},
    }
    result = ns.compare(graph, own, against=ns.SIR(), rng=1, k=5)
    truth = ns.outbreak_size(graph, ns.SIR(), rng=1)
    assert result.scores.columns == tuple(own)
    assert result.tau["degree", "mine"] == ns.kendall_tau(ns.degree(graph), ns.mba(graph, 2))
    assert result.gamma["ids", "degree"] == ns.goodman_kruskal_gamma(own["ids"], ns.degree(graph))
    assert result.leaderboard["tau"]["degree"] == ns.kendall_tau(ns.degree(graph), truth)
    assert result.leaderboard["jaccard"]["mine"] == ns.top_jaccard(ns.mba(graph, 2), truth, 5)
    assert result.leaderboard["tau"].top() == list(result.leaderboard["tau"].items())
    assert "monotonicity" in repr(result) and "<table>" in result._repr_html_()


def test_compare_says_what_it_left_out():
    result = ns.compare([(1, 2), (2, 3), (1, 3), (3, 4)])
    assert "cycle" in result.skipped["eigenvector"] and "weighted" in result.skipped["strength"]
    with ns.limits(work=2e8):
        assert "long" in ns.compare(random_graph(300, 1500)).skipped["spreading_betweenness"]
    with pytest.warns(ns.InputWarning, match="same score"):
        assert ns.compare([(1, 2), (2, 1)], ["degree", {1: 1, 2: 2}]).scores.columns == ("scores",)
    with pytest.raises(ns.InputError, match="Did you mean 'pagerank'"):
        ns.compare(karate(), ["pagrank"])


def test_sweep():
    table = ns.sweep("lric", example2(), "quota", np.array([0.25, 0.75]), max_length=2)
    assert table.columns == (0.25, 0.75)
    assert table[0.75] == ns.lric(example2(), quota=0.75, max_length=2)
    with pytest.raises(ns.InputError, match="Did you mean 'quota'"):
        ns.sweep(ns.lric, example2(), "quote", [0.5])


def test_compare_hands_networkx_its_own_graph():
    import networkx as nx

    result = ns.compare(karate(), {"theirs": nx.degree_centrality, "ours": ns.degree})
    assert result.tau["theirs", "ours"] == pytest.approx(1)
