"""Immunity, blockers, dismantling, and trials of several kinds."""

import itertools
import random
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netsway as ns
from netsway import _core
from netsway.cli import main
from netsway.epidemic.contagion import prepare_epidemic
from netsway.execution import Cost, Run
from reference.epidemics import linear_thresholds, sir
from reference.protecting import largest_shares, remaining_outbreak
from support import close, data, graphs, karate, random_graph, says, warnings_said

RUNS = 20_000
NOISE = 0.06  # five standard errors of an outbreak of up to 5 nodes


def chances(w, p):
    return [[p * bool(x) for x in row] for row in w]


@settings(max_examples=20)
@given(graphs(5), st.sampled_from([1, 0.5]), st.integers(0, 2))
def test_immune_nodes_and_a_limit_of_steps(case, recovery, steps):
    graph, w = case
    immune = [len(w) - 1] * (len(w) > 1)
    open_ = [[0.4 * bool(x) * (v not in immune) for v, x in enumerate(row)] for row in w]
    curve = sir(open_, recovery, [0])[1]
    model, options = ns.SIR(0.4, recovery), {"runs": RUNS, "rng": 0, "immune": immune}
    for limit, wanted in ((steps, curve[min(steps, len(curve) - 1)]), (None, curve[-1])):
        close(ns.simulate(graph, model, [0], steps=limit, **options).mean, wanted, atol=NOISE)
        sizes = ns.outbreak_size(graph, model, steps=limit, **options)
        close([sizes[v] for v in (0, *immune)], [wanted, *[0] * len(immune)], atol=NOISE)


def test_no_recovery_and_contact_counts():
    pair = [("a", "b", 3)]
    never = ns.simulate(pair, ns.SIR(0.2, 0), ["a"], steps=3, runs=RUNS, rng=0)
    counted = ns.simulate(pair, ns.IC(0.2, per_weight=True), ["a"], runs=RUNS, rng=0)
    close([never.mean, counted.mean], [2 - 0.8**3] * 2, atol=0.02)
    assert repr(ns.SIR(0.2)) == "SIR(infection=0.2, recovery=1.0)"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ns.simulate(karate(), ns.IC(), [1], immune=[1]), "both a seed and immune"),
        (lambda: ns.simulate(karate(), ns.SIR(0.1, 0), [1]), "steps="),
        (lambda: ns.select_blockers(karate(), ns.IC(), 34, seeds=[1]), "only 33 nodes"),
        (lambda: ns.select_blockers([], ns.IC(), 1), "no nodes"),
        (lambda: ns.dismantle([]), "no nodes"),
        (lambda: ns.compare(karate(), ["degree"], task="set"), "needs an epidemic"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises(ns.InputError, match=message):
        call()


def sampled_gains(graph, model, seeds):
    contagion = prepare_epidemic(graph, model).contagion
    problem = contagion, np.array(seeds, int), np.zeros(0, int), RUNS, 0
    return Run("test", graph, {}).fold(Cost(1e6), _core.blocking_gains, *problem) / RUNS


@settings(max_examples=25)
@given(graphs(5), st.sampled_from([1, 1, 0.5]), st.sampled_from([[], [0]]))
def test_gains_against_enumeration(case, recovery, seeds):
    graph, w = case
    cells = sampled_gains(graph, ns.SIR(0.6, recovery), seeds)
    whole = remaining_outbreak(chances(w, 0.6), recovery, seeds, [])
    others = range(len(seeds), len(w))
    gains = [whole - remaining_outbreak(chances(w, 0.6), recovery, seeds, [v]) for v in others]
    close([cells[0], *cells[2 + len(seeds) :]], [whole, *gains], atol=NOISE)


@settings(max_examples=10)
@given(graphs(5))
def test_outbreaks_under_thresholds(case):
    graph, w = case
    close(sampled_gains(graph, ns.LT(), [0])[0], sum(linear_thresholds(w, [0])[0]), atol=NOISE)


@pytest.mark.parametrize("seed", range(20))
def test_gains_are_exact_when_every_edge_is_live(seed):
    graph = random_graph(25, 45, seed)
    other = graph.to_networkx()
    start = graph.nodes[0]
    wanted = [
        len(
            nx.descendants(other, start) - nx.descendants(nx.restricted_view(other, [v], []), start)
        )
        for v in graph.nodes[1:]
    ]
    assert sampled_gains(graph, ns.IC(1), [0])[3:].tolist() == wanted


@settings(max_examples=12)
@given(graphs(6), st.sampled_from([None, [0]]))
def test_blockers_are_nearly_the_best_pair(case, seeds):
    graph, w = case
    free = range(len(seeds or ()), len(w))
    k = min(2, len(free))
    if not k:
        return
    left = {
        frozenset(group): remaining_outbreak(chances(w, 0.5), 1, seeds, group)
        for group in itertools.combinations(free, k)
    }
    found = ns.select_blockers(graph, ns.IC(0.5), k, seeds=seeds, rng=0)
    close(found.mean, left[frozenset(found)], atol=5 * found.stderr + 1e-6)
    assert left[frozenset(found)] <= 1.1 * min(left.values())


def test_blockers_beat_seeds_on_a_ward_on_any_threads():
    ward = ns.read(data("downloads/hospital-contacts.dat.gz"))
    model = ns.IC(0.005, per_weight=True)
    found = ns.select_blockers(ward, model, 8, rng=0, threads=1)
    assert found == ns.select_blockers(ward, model, 8, rng=0, threads=2)
    spreaders = ns.select_seeds(ward, model, 8, rng=0)
    assert (
        found.mean < 0.7 * ns.outbreak_size(ward, model, immune=spreaders, rng=0).to_numpy().mean()
    )


@settings(max_examples=25)
@given(graphs(8), st.sampled_from(["search", "degree", "harmonic"]), st.booleans())
def test_dismantling_against_networkx(case, by, adaptive):
    graph, w = case
    with warnings_said():
        result = ns.dismantle(graph, by, adaptive=adaptive)
    shares = largest_shares(w, result.order)
    assert sorted(result.order) == list(range(len(w)))
    close([*result.curve, result.area], [*shares, np.mean(shares[1:])])


@pytest.mark.parametrize("by", ["degree", lambda graph: ns.degree(graph)])
def test_an_adaptive_measure_always_takes_the_highest(by):
    rest = karate().to_networkx()
    for node in ns.dismantle(karate(), by).order:
        assert rest.degree(node) == max(degree for _, degree in rest.degree)
        rest.remove_node(node)


def test_the_search_beats_adaptive_degree_on_any_threads():
    graph = random_graph(400, 800, directed=False)
    found = ns.dismantle(graph, threads=1)
    assert found.order == ns.dismantle(graph, threads=2).order
    assert found.area < 0.95 * ns.dismantle(graph, "degree").area


def test_the_threshold_follows_directions_and_recovery():
    fan = [(0, 1), (1, 2), (1, 3), (1, 4), (5, 1)]
    assert ns.epidemic_threshold(fan, directed=True) == 5 / 6
    regular = nx.random_regular_graph(6, 50, seed=0)
    p = ns.epidemic_threshold(regular, recovery=0.2)
    close(p / (p + 0.2 - 0.2 * p), 1 / 5)
    with says(f"give the chance {p / 2:.4g}"):
        ns.simulate(regular, ns.SIR("0.5x", 0.2), [0], runs=10)


def test_a_rival_gets_each_models_rate():
    models = [ns.IC(0.02), ns.IC(0.3)]
    result = ns.compare(karate(), ["dynamics_sensitive"], against=models, rng=0)
    for model in models:
        scores = ns.dynamics_sensitive(karate(), infection=model.probability)
        wanted = ns.kendall_tau(scores, result.outbreaks_by_model[model])
        assert result.leaderboards[model]["tau"]["dynamics_sensitive"] == wanted


def test_the_error_of_tau_is_its_spread_over_simulations():
    results = [ns.compare(karate(), ["mba"], against=ns.IC(), runs=400, rng=k) for k in range(30)]
    spread = np.std([x.leaderboard["tau"]["mba"] for x in results])
    stated = np.mean([x.leaderboard["tau"].stderr["mba"] for x in results])
    assert spread / 2 < stated < 3 * spread
    assert "Two independent simulations agree" in repr(results[0])


def test_ties_times_and_networkx_code():
    graph = karate()
    truth = ns.harmonic(graph)
    jaccards = set()
    for seed in range(3):
        nodes = random.Random(seed).sample(graph.nodes, len(graph))
        jaccards.add(ns.top_jaccard(ns.core_number(ns.Graph(graph, nodes=nodes)), dict(truth), 5))
    assert len(jaccards) == 1
    entries = {"given": ns.degree(graph), "theirs": lambda g: nx.clustering(g)}
    board = ns.compare(graph, entries, against=truth).leaderboard
    assert list(board["seconds"]) == ["theirs"]
    assert board["tau"]["theirs"] == ns.kendall_tau(nx.clustering(graph.to_networkx()), truth)


def test_several_networks_and_the_three_tasks(tmp_path):
    networks = {"club": karate(), "a_b": random_graph(60, 150, directed=False)}
    names = ["degree", "harmonic", "vote_rank"]
    single = ns.compare(networks, names, against=ns.IC(), rng=0)
    alone = ns.compare(karate(), names, against=ns.IC(), rng=0)
    assert dict(single.leaderboard["club"]) == dict(alone.leaderboard["tau"])
    assert sum(single.leaderboard["mean rank"].values()) == 6
    sets = ns.compare(networks, names, against=ns.IC(), k=2, task="set", rng=0).leaderboard
    top = [node for node, _ in ns.degree(karate()).top(2)]
    assert sets["club"]["degree"] == ns.simulate(karate(), ns.IC(), top, rng=0).mean
    areas = ns.compare(networks, names, task="dismantle", rng=0).leaderboard
    assert areas["club"]["degree"] == ns.dismantle(karate(), ns.degree(karate())).area
    areas.write(tmp_path / "t.tex")
    areas.write(tmp_path / "t.md")
    assert "measure & club & a\\_b & mean rank \\\\" in (tmp_path / "t.tex").read_text()
    assert f"| degree | {areas['club']['degree']:.3f} |" in (tmp_path / "t.md").read_text()


def test_a_measure_without_a_mean_rank_comes_last():
    networks = {"club": karate(), "star": nx.star_graph(5)}
    with pytest.warns(ns.InputWarning, match="Left out core_number"):
        result = ns.compare(networks, ["core_number", "degree", "harmonic"], task="dismantle")
    assert result.leaderboard.to_pandas().index[-1] == "core_number"


@pytest.mark.parametrize("against", [None, []])
def test_several_networks_need_something_to_judge_by(against):
    with pytest.raises(ns.InputError, match="something to judge by"):
        ns.compare({"club": karate()}, ["degree"], against=against)


def test_a_measure_keeps_its_colour():
    def colour_of_degree(names):
        result = ns.compare(karate(), names, against=[ns.IC(0.1), ns.IC(0.2)], runs=200, rng=0)
        return ns.plot.rates(result, names).lines[names.index("degree")].get_color()

    assert colour_of_degree(["degree", "mba"]) == colour_of_degree(["gravity", "mba", "degree"])


def test_the_commands_give_pythons_values(tmp_path, capsys):
    karate().write(path := str(tmp_path / "club.graphml"))
    graph = ns.read(path)
    assert main(["blockers", path, "-k", "2", "--rng", "0", "--format", "csv"]) == 0
    chosen = ns.select_blockers(graph, ns.IC(), 2, rng=0).nodes
    assert capsys.readouterr().out.split()[1:] == [f"1,{chosen[0]}", f"2,{chosen[1]}"]
    assert main(["dismantle", path, "--by", "degree"]) == 0
    assert f"degree {ns.dismantle(graph, 'degree').area:.4g}" in " ".join(
        capsys.readouterr().out.split()
    )
    karate().write(other := str(tmp_path / "other.graphml"))
    assert (
        main(["compare", path, other, "-m", "degree,mba", "--task", "dismantle", "--format", "md"])
        == 0
    )
    assert capsys.readouterr().out.startswith("| measure | club | other | mean rank |")


def test_divisions_in_single_precision_are_true_local_maxima(monkeypatch):
    monkeypatch.setattr(sys.modules["netsway.communities.large"], "_MOST_IN_DOUBLE", 0)
    monkeypatch.setattr(sys.modules["netsway.communities.large"], "_SLICES_AT_ONCE", 7)
    graph = ns.Graph(nx.connected_caveman_graph(8, 5))
    found = ns.spreading_divisions(graph, node_weight=0.3, max_length=4, restarts=50)
    cells = ns.spreading_influence(graph, node_weight=0.3, max_length=4).to_numpy()
    np.fill_diagonal(cells, 0)

    def kept(inside):
        return cells[inside[:, None] == inside].sum()

    assert len(found) >= 8
    for division in found:
        inside = np.array([node in division.inside for node in graph.nodes])
        close(division.score, kept(inside), rtol=1e-11)
        assert all(kept(inside ^ move) <= kept(inside) for move in np.eye(len(graph), dtype=bool))
