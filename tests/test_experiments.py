"""What the papers' experiments need beyond their formulas."""

import math
import runpy
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import spearmanr

import netsway as ns
from reference.graphs import along, paths
from support import ROOT, close, data, edges_of, example2, graphs, karate, random_graph, says


@given(
    graphs(6),
    st.sampled_from(["max_path", "max_min", "mult_t", "max_t"]),
    st.sampled_from([2, 3, None]),
)
def test_the_chosen_path_gives_the_influence(case, method, length):
    graph, n = case[0], len(case[1])
    total = ns.lric_influence(graph, method, max_length=length)
    direct = ns.direct_influence(graph).to_numpy().tolist()
    for target in range(1, n):
        found = ns.influence_paths(graph, 0, target, method=method, max_length=length, limit=None)
        assert {x.nodes for x in found} == {x for x in paths(direct, 0, length) if x[-1] == target}
        assert all(list(x.influences) == along(direct, x.nodes) for x in found)
        values = [
            x.product if method in ("max_path", "mult_t") else x.minimum for x in found if x.chosen
        ]
        close(values or [0], [total[0, target]])


def test_table_7_and_the_explanation():
    found = ns.explain(example2(), 7, 1, method="mult_t", limit=9)
    assert [sum(4 ** (3 - g) for g in x.grades) for x in found.paths] == [
        5,
        6,
        6,
        9,
        17,
        18,
        21,
        24,
        81,
    ]
    assert (found.paths[0].nodes, found.paths[0].grades, found.influence) == (
        (7, 4, 1),
        (2, 3),
        0.375,
    )
    assert "2 3     *" in repr(found) and "<table>" in found._repr_html_()
    close(ns.lric_weights(example2()).to_numpy()[:3], [0.17, 0.079, 0.054], atol=5e-4)


def test_an_influence_is_a_graph():
    influence = ns.spreading_influence(example2())
    close(ns.Graph(influence).to_scipy().toarray(), influence.to_numpy() - np.eye(10))
    assert edges_of(ns.Graph(ns.lric_influence(example2())))[7, 1] > 0
    assert ns.degree(ns.direct_influence(example2()), "out")[1] == 0
    assert ns.divisions(influence.to_pandas()) == ns.divisions(influence)


def best_products(c):
    return np.array(
        [
            [
                max((math.prod(along(c, x)) for x in paths(c, i, 3) if x[-1] == j != i), default=0)
                for j in range(len(c))
            ]
            for i in range(len(c))
        ]
    )


@given(graphs(6))
def test_interdependence(case):
    graph, size = case[0], np.sum(case[1], axis=1)
    supply, demand = (ns.direct_influence(x).to_numpy() for x in (graph, graph.reversed()))
    net = np.clip((supply + demand - (supply + demand).T).round(13), 0, 1)
    totals = {
        "net": best_products(net),
        "either": np.maximum(best_products(supply), best_products(demand)),
    }
    for method, total in totals.items():
        close(
            ns.interdependence(graph, method), total @ size / ((total @ size).sum() or 1), rtol=1e-9
        )


@given(graphs(9), graphs(9))
def test_graph_distance(first, second):
    n = max(len(first[1]), len(second[1]), 2)
    direct, order = [], []
    for graph, w in (first, second):
        direct.append(np.pad(ns.direct_influence(graph).to_numpy(), (0, n - len(w))))
        x = np.pad(ns.lric(graph).to_numpy(), (0, n - len(w)))
        order.append(1 * (x > 1.05 * x[:, None]) - (x < 0.95 * x[:, None]))
    found = ns.graph_distance(first[0], second[0])
    close(found.topology, abs(direct[0] - direct[1]).sum() / n**2 / (np.max(direct) or 1))
    close(found.ranking, abs(order[0] - order[1]).sum() / (2 * n * (n - 1)))


def test_slrics_figures():
    close(ns.interdependence(example2()).to_numpy()[:3], [0.0970, 0.0842, 0.0727], atol=5e-5)
    without = [(*edge, w) for edge, w in edges_of(example2()).items() if edge != (8, 2)]
    table = ns.Panel({1: example2(), 2: ns.Graph(without)}).distances()
    close([table["topology"][2], table["ranking"][2]], [0.0105825, 0.144444], atol=5e-7)


@given(graphs(9), st.sampled_from([0, 0.6, 2]))
def test_mba_is_made_of_attraction_and_support(case, theta):
    graph = case[0]
    cells, support = ns.attraction(graph, theta).to_numpy(), ns.support_rate(graph, theta)
    close(support, (cells > cells.mean(axis=1, keepdims=True) * (1 + 1e-12)).mean(axis=1))
    close(ns.mba(graph, theta), cells.sum(axis=1) * np.exp(support.to_numpy()))


def test_sweeps_of_several_weights_and_of_cohesion():
    club = karate()
    expected = ns.dkin(club, alpha=0.65, beta=0.2, gamma=0.15)
    close(ns.sweep("dkin", club, "alpha", [0.65])[0.65], expected)
    assert (
        ns.sweep("dkin", club, ("alpha", "beta", "gamma"), [(0.65, 0.2, 0.15)])[0.65, 0.2, 0.15]
        == expected
    )
    assert ns.sweep("spreading_cohesion", club, "time", [2])[2]["network"] == ns.spreading_cohesion(
        club, time=2
    )


def test_equations_12_and_13_and_link_weights_by_edge():
    edges = {(1, 2): 0.5, (2, 3): 0.25, (3, 1): 1, (3, 4): 0.75}
    graph, model = ns.Graph(list(edges), directed=False), {"node_weight": 0.9}
    weighted = ns.Graph([(*edge, x) for edge, x in edges.items()], directed=False)
    whole = ns.spreading_influence(weighted, link_weight="weight", **model).to_numpy().sum()
    rest = (
        ns.spreading_influence(ns.Graph(weighted, drop=[3]), link_weight="weight", **model)
        .to_numpy()
        .sum()
    )
    for form, expected in (("remainder", rest / 16), ("ratio", rest / whole)):
        close(ns.spreading_betweenness(graph, link_weight=edges, form=form, **model)[3], expected)
    with pytest.raises(ns.InputError, match="no value for the edge"):
        ns.spreading_cohesion(graph, link_weight={(1, 2): 1})


def test_where_the_students_divisions_differ_from_the_paper():
    students = ns.read(data("papers/dutch_students.edges"), directed=False, nodes=range(1, 33))
    influence = ns.spreading_influence(
        students, paths="simple", rate=0.5, node_weight=0.5, max_length=6
    )
    found = {x.inside: x.score for x in ns.divisions(influence)}
    printed_b = frozenset({2, 7, 8, 10, 14, 16, 17, 21, 22, 26, 31})
    side = np.isin(students.nodes, list(printed_b))
    score = influence.to_numpy()[side[:, None] == side].sum() - 32
    close([score, found[printed_b | {24}]], [21.52, 21.67], atol=0.005)
    assert len(found) == 15 and frozenset({1, 9, 11, 4, 13, 20, 30}) in found


def test_several_models_sizes_and_a_file(tmp_path):
    club, file = karate(), tmp_path / "mine.csv"
    file.write_text(
        "member,mine\n" + "".join(f"{v},{x}\n" for v, x in reversed(list(ns.mba(club).items())))
    )
    models = [ns.SIR("0.5x"), ns.SIR("2x"), ns.LT()]
    result = ns.compare(club, ["mba", "degree", file], against=models, k=[3, 10], runs=500, rng=1)
    assert result.rates[models[1]] == 2 * ns.epidemic_threshold(club)
    truth = ns.outbreak_size(club, ns.SIR(result.rates[models[1]]), runs=500, rng=1)
    board, best = result.leaderboards[models[1]], [truth[v] for v, _ in ns.mba(club).top(3)]
    close(board["tau"]["mine"], ns.kendall_tau(ns.mba(club), truth))
    close(
        board["imprecision@3"]["mba"], 1 - sum(best) / sum(x for _, x in truth.top(3)), atol=1e-15
    )
    close(
        result.leaderboard["tau"]["mba"],
        np.mean([x["tau"]["mba"] for x in result.leaderboards.values()]),
    )
    close(result.reach("mba", 3)["SIR(2x, 1)"], best)
    assert [v for v, _ in result.top(3)["degree"]] == [34, 1, 33]
    close(
        result.rho["mba", "degree"],
        spearmanr(ns.mba(club).to_numpy().round(9), ns.degree(club).to_numpy())[0],
    )


@pytest.mark.parametrize("model", [ns.IC(0.3), ns.SIR(0.1, 0.3), ns.LT()], ids=repr)
def test_a_trace_is_the_first_run(model):
    graph = random_graph(60, 300)
    for seed in range(5):
        course, run = (
            ns.trace(graph, model, [0, 1], rng=seed),
            ns.simulate(graph, model, [0, 1], runs=1, rng=seed),
        )
        close(np.cumsum(np.bincount([step for step, _ in course.values()])), run.curve)
        assert course.keys() == {v for v, x in run.probability.items() if x}
        assert all(
            (by, v) in edges_of(graph) and course[by][0] < step
            for v, (step, by) in course.items()
            if step
        )


def test_absolute_linear_thresholds():
    edges, model = [("a", "b", 0.5), ("a", "c", 0.2), ("b", "c", 0.4)], ns.LT("weight")
    sizes, run = ns.outbreak_size(edges, model, rng=0), ns.simulate(edges, model, ["a"], rng=0)
    best = ns.select_seeds(edges, model, 1, rng=0)
    for mean, error in (
        (sizes["a"], sizes.stderr["a"]),
        (run.mean, run.stderr),
        (best.mean, best.stderr),
    ):
        assert abs(mean - 1.9) < 4 * error < 0.3
    with pytest.raises(ns.InputError, match="into 'c' sum to 1.5"):
        ns.simulate([("a", "c", 1), ("b", "c", 0.5)], model, ["a"])
    assert repr(ns.LT()) == "LT()"


@pytest.mark.filterwarnings("ignore::netsway.InputWarning")
@pytest.mark.parametrize("own_graph", [False, True])
@pytest.mark.parametrize(
    "script", sorted((ROOT / "examples").glob("*_paper.py")), ids=lambda x: x.stem
)
def test_each_papers_script(script, own_graph, tmp_path, monkeypatch, capsys):
    file = tmp_path / "own.csv"
    file.write_text(
        "from,to\n" + "".join(f"n{u},n{v}\n" for u, v in edges_of(random_graph(45, 70)))
    )
    monkeypatch.syspath_prepend(script.parent)
    monkeypatch.setattr(
        sys, "argv", [str(script), "--out", str(tmp_path), *[str(file)] * own_graph]
    )
    runpy.run_path(str(script))
    assert "Table" in capsys.readouterr().out and len(list(tmp_path.glob("*.png"))) >= 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A,0.5\nB,0.1\n", "0.5 where a heading belongs"),
        ("v,x,y\nA,1,2\nB,?,3\nC,2,4\n", "x of 'B' is '\\?'"),
    ],
)
def test_a_file_of_scores_loses_nothing_silently(tmp_path, text, words):
    (file := tmp_path / "scores.csv").write_text(text)
    with pytest.raises(ns.InputError, match=words):
        ns.read_scores(file)
    file.write_text("v,x,y\nA,1,2\nB,,3\n")
    with says("x is blank for 'B'"):
        assert dict(ns.read_scores(file)["x"]) == {"A": 1}


def test_before_and_after_with_other_functions_and_labels():
    assert 1 not in ns.what_if(karate(), nx.pagerank, without=[1])["after"]
    assert list(ns.what_if(karate(), "debtrank", without=[1], only=[1, 2], capital=9)["after"]) == [
        2
    ]
    with says("no node in common"):
        ns.graph_distance([(1, 2), (2, 1)], [("1", "2"), ("2", "1")])
