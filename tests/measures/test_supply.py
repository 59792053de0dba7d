"""Production, blocs and amounts."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsway as ns
from netsway.measures.registry import MEASURES
from reference import supply as reference
from support import close, data, edges_of, example2, formula_only, graphs, read, says, warnings_said

GIANT = [
    ("Giant", "Big", 1000),
    ("Giant", "Mid", 800),
    ("Giant", "Tiny", 20),
    ("Tiny", "Giant", 1),
    ("Big", "Mid", 100),
    ("Mid", "Big", 50),
]
PERU = 'from,to,w\nChile,Peru,10\n"Areas, nes",Peru,90\nPeru,Brazil,5'
outputs = st.none() | st.lists(st.sampled_from([0, 1, 7, 40]), min_size=7, max_size=7)


def with_output(case, output):
    graph, w = case
    made = reference.implied(w) if output is None else output[: len(w)]
    return graph.with_production("implied" if output is None else made), w, made


@given(graphs(directed=True), outputs)
def test_origins(case, output):
    graph, w, made = with_output(case, output)
    with warnings_said() as said:
        close(ns.origins(graph), reference.origins(w, made), 1e-7, 1e-7)
    is_short = any(x < least for x, least in zip(made, reference.implied(w), strict=True))
    assert len(said) == is_short


@given(graphs(directed=True), outputs, st.sampled_from([0.25, 1]), st.booleans())
def test_shortfall(case, output, share, with_route):
    graph, w, made = with_output(case, output)
    cut = {0: share} | dict.fromkeys(list(edges_of(graph))[-1:] if with_route else [], 0.5)
    with warnings_said():
        table = ns.shortfall(graph, cut)
        use = ns.origins(graph).to_numpy().sum(axis=0)
    lost = reference.shortfall(w, made, lambda i, j: cut.get((i, j), cut.get(i, 0)))
    close(table["lost"], lost, 1e-7, 1e-7)
    close(table["share"].to_numpy() * use, lost, 1e-7, 1e-7)


def test_the_published_origins_of_wheat():
    published = pd.read_csv(data("flows/wheat-2018.origins.csv"), index_col=0)
    made = pd.read_csv(data("flows/wheat-2018.production.csv"), index_col=0)["value"]
    graph = ns.read(
        data("flows/wheat-2018.csv"), production=dict(zip(published.index, made, strict=True))
    )
    with says("too small.*scaled down"):
        close(ns.origins(graph), published.to_numpy(), 0, 1.001e-3)


def test_a_closed_loop_has_no_origin_and_no_loss():
    graph = ns.Graph([("a", "b", 5), ("b", "a", 5), ("c", "d", 2)], production="implied")
    assert ns.origins(graph).to_numpy().sum() == 2
    assert dict(ns.shortfall(graph, ["a", "c"])["lost"]) == {"a": 0, "b": 0, "c": 0, "d": 2}


@formula_only
@pytest.mark.parametrize("name", [x for x, own in MEASURES.items() if own.takes("quota")])
@given(case=graphs(directed=True), quota=st.sampled_from([0.2, 0.5]))
def test_a_quota_is_a_share_of_supply(name, case, quota):
    graph, w = case
    supply = np.array(reference.implied(w)) + np.sum(w, axis=0)
    if not supply.any():
        return
    function = MEASURES[name].function
    spelt_out = {"threshold": np.where(supply > 0, quota * supply, np.inf)}
    if MEASURES[name].takes("size"):
        spelt_out["size"] = supply
    supplied = graph.with_production("implied")
    plain = supplied if name == "interdependence" else graph
    close(function(supplied, quota=quota), function(plain, **spelt_out).to_numpy())


def test_a_producer_is_tipped_by_its_tiny_imports():
    with says("artefact: 92% of all flows.*'Giant'.*production='implied'"):
        close([ns.lric(GIANT)[x] for x in ["Tiny"]], [0.999], 1e-3)
    scores = ns.lric(ns.Graph(GIANT, production="implied"))
    assert scores.top(1)[0][0] == "Giant" and scores["Tiny"] == 0


@pytest.mark.parametrize(
    "options", [{"countries": True}, {"drop": "*, nes"}, {"drop": ["Areas, nes"], "min_weight": 1}]
)
def test_what_was_left_out_stays_supply(options):
    with warnings_said() as said:
        assert ns.lric(read(PERU, **options))["Chile"] > 0
        supplied = read(PERU, **options, production="implied")
    assert "'Peru' lost 90% of its imports" in " ".join(said)
    for graph in (supplied, ns.Graph(supplied), supplied.subgraph(["Chile", "Peru"])):
        assert ns.direct_influence(graph)["Chile", "Peru"] == 0
        assert ns.shortfall(graph, "Chile")["share"]["Peru"] == pytest.approx(0.1)


def test_light_edges_stay_supply_and_groups_do_not():
    edges = [("a", "t", 4), ("b", "t", 3), ("c", "t", 3), ("European Union", "t", 10)]
    graph = ns.Graph(edges, drop="European Union", min_weight=4, production="implied")
    assert ns.shortfall(graph, "a")["share"]["t"] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("production", "words"),
    [
        ({"a": 1}, "production has no value for 'b'"),
        ({"a": 1, "b": -2}, "production of node 'b' is -2.*implied"),
        ("output", "not a number or a node attribute.*implied"),
    ],
)
def test_bad_production(production, words):
    with pytest.raises(ns.InputError, match=words):
        ns.Graph([("a", "b", 3)], production=production)


def test_production_is_never_assumed_or_lost_silently():
    graph = ns.Graph([("a", "b", 3)], nodes={"a": {"production": 1}, "b": {"production": 9}})
    with pytest.raises(ns.InputError, match="production='implied'"):
        ns.origins(graph)
    with says("production of 'a' is too small: it sends 3, which is 2 more"):
        ns.lric(graph.with_production("production"), quota=0.1)
    for change in (ns.Graph.reversed, ns.Graph.undirected, lambda g: ns.Graph(g, reverse=True)):
        with says("has no production"), pytest.raises(ns.InputError):
            ns.origins(change(graph.with_production("implied")))


@given(graphs(), st.lists(st.sampled_from("xyz-"), min_size=7, max_size=7))
def test_merging_adds_flows(case, names):
    graph, w = case
    group = {v: v if names[v] == "-" else names[v] for v in graph.nodes}
    groups = {x: [v for v in group if group[v] == x] for x in "xyz" if x in group.values()}
    merged = graph.merged(groups)
    expected = np.zeros((len(merged),) * 2)
    for u, v in np.ndindex(len(w), len(w)):
        expected[merged.nodes.index(group[u]), merged.nodes.index(group[v])] += w[u][v]
    internal = dict(merged.to_networkx().nodes(data="internal"))
    close(list(internal.values()), expected.diagonal() / (1 if graph.directed else 2))
    close(merged.to_scipy().toarray(), expected - np.diag(expected.diagonal()))


def test_the_forms_of_groups(tmp_path):
    edges = [("Russia", "DEU", 6), ("Russia", "France", 2), ("DEU", "France", 5)]
    nodes = {"DEU": {"bloc": "EU27", "gdp": 4}, "France": {"bloc": "EU27", "gdp": 3}}
    graph = ns.Graph(edges, nodes=nodes)
    (path := tmp_path / "blocs.csv").write_text("bloc,member\nEU27,Germany\nEU27,France\n")
    for groups in ("bloc", path, {"EU27": ["DEU", "France"]}):
        merged = ns.Graph(edges, nodes=nodes, merge=groups)
        assert edges_of(merged) == {("Russia", "EU27"): 8}
        assert merged.to_networkx().nodes["EU27"] == {"bloc": "EU27", "gdp": 7, "internal": 5}
    with says("25 of the 27 countries"):
        assert graph.merged("EU27").nodes == ("EU27", "Russia")
    with pytest.raises(ns.InputError, match="'DEU' is a member of both 'a' and 'b'"):
        graph.merged({"a": ["DEU"], "b": ["Germany", "France"]})
    with says("no node 'Frnace'. Did you mean 'France'"):
        graph.merged({"a": ["DEU", "Frnace"]})


def test_a_bloc_keeps_what_its_members_make_for_each_other():
    graph = ns.Graph([("a", "b", 100), ("x", "b", 10)])
    groups = {"ab": ["a", "b"]}
    for merged in (
        graph.merged(groups).with_production("implied"),
        graph.with_production("implied").merged(groups),
        ns.Graph(graph, merge=groups, production={"a": 100, "b": 0, "x": 10}),
    ):
        assert ns.origins(merged)["ab", "ab"] == pytest.approx(100)
    spelt_twice = ns.Graph([("x", "a", 100), ("A", "y", 10)], production="implied")
    assert ns.origins(spelt_twice.merged({"a": ["A"]}))["a", "a"] == 0


def test_panels_take_production_and_groups():
    years = {2020: [("a", "b", 4), ("b", "c", 1)], 2021: [("a", "c", 4), ("d", "c", 1)]}
    panel = ns.Panel(years, merge={"bd": ["b", "d"]}, production="implied")
    assert [ns.origins(graph)["a", "c"] for graph in panel.values()] == [1, 4]
    with says("In key 2021: Every lric is 0"):
        assert ns.Panel(years).rank(over="b")[2020]["a"] == 1


@pytest.mark.parametrize("function", [ns.lric, ns.sric, ns.lric_sim])
def test_over(function):
    graph = example2()
    size = graph.to_scipy().sum(axis=0) * np.isin(graph.nodes, [1, 7])
    assert function(graph, over=[1, 7]) == function(graph, size=size)
    assert function(graph, over=7, size=1) == function(graph, size=np.isin(graph.nodes, 7))


def test_subgraph_and_largest_component():
    graph = ns.Graph([(1, 2), (5, 4), (3, 4)], nodes={4: {"size": 2}})
    assert graph.largest_component().nodes == (4, 5, 3)
    assert edges_of(graph.subgraph([3, 4, 1])) == {(3, 4): 1}
    with pytest.raises(ns.InputError, match="no node 9"):
        graph.subgraph([9])


def test_a_coalition_sways_as_one():
    edges = [("a", "t", 3), ("b", "t", 3), ("c", "t", 4), ("t", "u", 2)]
    found = ns.explain(ns.Graph(edges, production="implied"), ["a", "b"], "t")
    assert (found.source, found.direct) == (("a", "b"), 1)
    assert "sends t 6, which is 60% of t's supply" in found.text
    assert ns.explain(edges, "a", "t").direct == 0.5


@pytest.mark.parametrize("method", ["max_path", "max_min", "mult_t", "sum_paths", "pagerank"])
def test_explain_gives_a_row_of_the_matrix(method):
    matrix = ns.lric_influence(example2(), method)
    for source in example2().nodes:
        for node, total, _ in ns.explain(example2(), source, method=method).swayed:
            close(total, matrix[source, node], 1e-9)


def test_scores_that_rank_nothing_say_so():
    with says("Every lric is 0.*size='in_strength'"):
        ns.lric([("s", "a", 5), ("s", "b", 2)])
    everyone = np.random.default_rng(0).uniform(1, 9, (12, 12)) * (1 - np.eye(12))
    with says("12 of the 12 nodes tie.*distance='inverse'"):
        ns.betweenness(everyone)
    with says("Every lric is 0.*lower quota"):
        ns.lric(ns.Graph(everyone, production=1e4))
    ns.betweenness(nx.complete_graph(12))


@pytest.mark.parametrize("name", ["trade-2015.csv", "flights-2008.csv", "bank-claims.csv"])
def test_balanced_flows_get_no_warning(name):
    with warnings_said():
        graph = ns.read(data(f"flows/{name}"))
    with says():
        ns.lric(graph)


def test_an_unstable_system():
    debts = [("A", "B", 200), ("B", "A", 200), ("T", "A", 0.01)]
    capital = {"A": 100, "B": 100, "T": 1}
    with says("stability is 2.*recovery= above 0.50"):
        assert ns.debtrank(debts, capital).top(1)[0][0] == "T"
    assert ns.debtrank(debts, capital, recovery=0.6)["T"] < 1e-3
    assert ns.stability(debts, capital, recovery=0.6) == pytest.approx(0.8)


@formula_only
@given(graphs(), st.sampled_from([0, 0.4]))
def test_stability_and_recovery(case, recovery):
    graph, w = case
    capital = np.arange(5.0, 5 + len(w))
    left = (1 - recovery) * np.array(w)
    radius = max(abs(np.linalg.eigvals(left / capital)))
    close(ns.stability(graph, capital, recovery=recovery), radius, 1e-6, 1e-4)
    scaled = ns.Graph(left, directed=graph.directed)
    close(ns.debtrank(graph, capital, recovery=recovery), ns.debtrank(scaled, capital), 1e-8)


def test_shocks_in_clearing():
    debts = [("a", "b", 10), ("b", "c", 10)]
    shocked = ns.clearing(debts, {"a": 12, "b": 2, "c": 0}, shocks={"a": 0.5})
    assert shocked.payments == ns.clearing(debts, {"a": 6, "b": 2, "c": 0}).payments
    assert ns.clearing(debts, 12, shocks=["a"]).defaults == ("a",)


def test_endless_rounds_are_cut_short():
    with says("build up so slowly"):
        result = ns.stress_test([("a", "b", 1), ("b", "a", 1)], 1, {"a": 1e-9})
    assert set(result.defaults) == {"a", "b"} and result.rounds < 1e7


@pytest.mark.parametrize("unit", [1e-170, 1e170])
@pytest.mark.parametrize("name", ["bonacich", "katz", "eigenvector", "pagerank", "lric", "sric"])
def test_the_unit_of_the_weights_plays_no_part(name, unit):
    weights = example2().to_scipy()
    function = MEASURES[name].function
    close(function(weights * unit), function(weights), 1e-9)


@pytest.mark.parametrize(
    "graph", [nx.complete_bipartite_graph(3, 2500), nx.barabasi_albert_graph(3000, 1, seed=1)]
)
def test_sampled_betweenness_has_error_bars_that_cover(graph):
    graph = ns.Graph(graph)
    exact = ns.betweenness(graph).to_numpy()
    for seed in range(3):
        sampled = ns.betweenness(graph, samples=256, rng=seed)
        is_covered = abs(sampled.to_numpy() - exact) <= 3 * sampled.stderr.to_numpy() + 1e-9
        assert is_covered[exact > 0].mean() > 0.95
