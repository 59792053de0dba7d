"""One way to run a measure: on a panel, in a sweep, after a change, and in many draws."""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest

import netsway as ns
from netsway.cli import main
from netsway.comparison.draws import GraphDraws
from support import close, data, edges_of, example2, random_graph, read, says, warnings_said

CLUB = ns.Graph(nx.karate_club_graph(), weight=None)
REPORTS = (
    "reporter,partner,flow,value\nB,A,Import,10\nA,B,Export,40\nC,A,Import,5\nA,C,Export,5\n"
    "B,C,Import,30\nA,B,Import,12"
)


def many_graphs(count=40):
    return ns.Panel({k: random_graph(30, 300, k) for k in range(count)})


class Enough(Exception):
    pass


def stop_halfway(done, total):
    if done >= total / 2:
        raise Enough


def test_a_change_is_calibrated_on_the_original():
    hubs = [0, 32, 33]
    close(ns.what_if(CLUB, "spreading_centrality", without=hubs)["after"][1], 0.0601, 2e-3)
    outbreaks = ns.what_if(CLUB, ns.outbreak_size, without=hubs, model=ns.IC("1.5x"), rng=1)
    close(outbreaks["after"][1], 3.8, 0.05)
    assert max(ns.what_if(CLUB, "katz", without=hubs)["change"].values()) <= 0
    assert min(ns.what_if(CLUB, "katz", scale={(0, 1): 50})["after"].values()) >= 1


def test_production_stays_as_it_was_after_a_change():
    graph = ns.Graph([("a", "b", 9), ("c", "b", 1), ("b", "d", 8)], production="implied")
    assert ns.what_if(graph, without="a", over="b")["after"]["c"] == 1


def test_a_fixed_argument_is_an_error_everywhere():
    for call in (
        lambda: ns.Panel({1: CLUB}).rank("out_degree", direction="in"),
        lambda: ns.what_if(CLUB, "out_degree", without=[0], direction="in"),
        lambda: ns.sweep("out_degree", CLUB, "direction", ["in"]),
        lambda: ns.compare(CLUB, ["out_degree"], arguments={"direction": "in"}),
        lambda: ns.rank_ranges(CLUB, "out_degree", missing=0.1, direction="in"),
    ):
        with pytest.raises(ns.InputError, match="direction= is fixed for out_degree"):
            call()


@pytest.mark.parametrize(
    ("measure", "arguments", "fewer"),
    [
        ("pagerank", {"personalization": [1, 2, 3]}, {"personalization": [2, 3]}),
        ("katz", {"beta": [1, 2, 3], "alpha": 0.1}, {"beta": [2, 3], "alpha": 0.1}),
        ("harmonic", {"sources": [0, 1]}, {"sources": [1]}),
        (
            "spreading_centrality",
            {"link_weight": {(0, 1): 0.1, (1, 2): 0.2, (2, 1): 0.3}},
            {"link_weight": {(1, 2): 0.2, (2, 1): 0.3}},
        ),
    ],
)
def test_arguments_follow_the_nodes_that_stay(measure, arguments, fewer):
    after = ns.what_if([(0, 1), (1, 2), (2, 1)], measure, without=[0], **arguments)["after"]
    assert after == getattr(ns, measure)([(1, 2), (2, 1)], **fewer)


@pytest.mark.parametrize("measure", ["lric", "pagerank"])
def test_checkpoints_in_a_sweep(tmp_path, measure):
    parameter = {"lric": "quota", "pagerank": "damping"}[measure]
    for _ in ("computed", "resumed"):
        table = ns.sweep(measure, example2(), parameter, [0.2, 0.7], checkpoint=tmp_path / "job")
        assert table[0.7] == getattr(ns, measure)(example2(), **{parameter: 0.7})
    assert list(tmp_path.glob("job*"))


def test_many_graphs_give_the_same_anywhere(tmp_path):
    panel = many_graphs()
    expected = {key: ns.sric(graph, samples=20) for key, graph in panel.items()}
    path = tmp_path / "job"
    with pytest.raises(Enough):
        panel.rank("sric", samples=20, checkpoint=path, progress=stop_halfway, threads=1)
    seen = []
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for how in (
            {"threads": 1},
            {"threads": 3},
            {"executor": pool},
            {"checkpoint": path, "threads": 1, "progress": lambda done, _: seen.append(done)},
        ):
            table = panel.rank("sric", samples=20, **how)
            for key, scores in expected.items():
                assert (table[key], table[key].stderr) == (scores, scores.stderr)
                assert table[key].params == scores.params
    assert seen[0] == 21 and [x.name for x in tmp_path.iterdir()] == ["job"]
    with pytest.raises(ns.InputError, match="other arguments"):
        panel.rank("sric", samples=21, checkpoint=path)


def test_a_panel_resumes_the_checkpoint_of_each_graph(tmp_path):
    """Releases up to 1.1 wrote those for a panel of any size."""
    panel = many_graphs()
    ns.lric(panel[3], quota=0.9, checkpoint=tmp_path / "job.3")
    with pytest.raises(ns.InputError, match=r"In key 3: The checkpoint .*job\.3"):
        panel.rank(checkpoint=tmp_path / "job")
    assert panel.rank(quota=0.9, checkpoint=tmp_path / "job.x")[3] == ns.lric(panel[3], quota=0.9)


def test_one_cause_in_many_graphs_is_one_warning():
    panel = ns.Panel({k: [("a", "b", 100 + k), ("b", "a", 1)] for k in range(20)})
    with says("In key 0: .*artefact.*Likewise in key 1, key 2.*13 more"):
        panel.rank()


def test_ranges_count_the_draws():
    seen = []

    def strength(graph):
        seen.append(ns.degree(graph, "out", weighted=True))
        return seen[-1]

    ranges = ns.rank_ranges(example2(), strength, noise=0.5, draws=40, level=0.8)
    ranks = np.array([list(scores.ranks().values()) for scores in seen[1:]])
    ordered = np.sort(ranks, axis=0)
    for column, row in ((ranges.low, 4), (ranges.median, 19), (ranges.high, 35)):
        close(column, ordered[row])
    close(ranges.first, (ranks == 1).mean(axis=0))
    close(ranges.within(3), (ranks <= 3).mean(axis=0))
    assert ranges.beats(1, 2) == (ranks[:, 0] < ranks[:, 1]).mean()
    assert list(ranges.to_pandas()) == ["low", "median", "high", "first"]
    assert "confidence" not in repr(ranges)


def test_ties_share_first_place():
    ranges = ns.rank_ranges([(1, 2), (2, 1)], vary={"quota": (0.2, 0.8)}, draws=5)
    assert dict(ranges.first) == {1: 0.5, 2: 0.5} and ranges.beats(1, 2) == 0


def test_what_a_draw_holds():
    def draws(graph, noise, missing=0):
        source = GraphDraws(graph, noise, missing)
        return [source.graph(0, k) for k in range(400)]

    mirrored = [edges_of(x) for x in draws(read(REPORTS), "mirror")]
    between = np.log([x["A", "B"] / 10 for x in mirrored]) / np.log(4)
    assert (
        0 < between.min() < 0.02 and 0.98 < between.max() < 1 and abs(between.mean() - 0.5) < 0.05
    )
    assert {x["A", "C"] for x in mirrored} == {5} and len({x["C", "B"] for x in mirrored}) == 400
    factors = np.log([x.to_scipy().data for x in draws(CLUB, 0.3)])
    close([factors.mean(), factors.std()], [0, 0.3], 0, 0.01)
    for graph in draws(CLUB, 0.3, 0.5)[:5]:
        assert graph.edge_count == 39 and (graph.to_scipy() != graph.to_scipy().T).nnz == 0


def test_both_reports_survive_merging_and_cutting():
    graph = read(REPORTS)
    for changed, edge, least, most in (
        (graph.subgraph(["A", "B"]), ("A", "B"), 10, 40),
        (graph.reversed(), ("B", "A"), 10, 40),
        (ns.Graph(graph, drop="C"), ("A", "B"), 10, 40),
        (graph.merged({"BC": ["B", "C"]}), ("A", "BC"), 15, 45),
    ):
        source = GraphDraws(changed, "mirror", 0)
        drawn = [edges_of(source.graph(0, k))[edge] for k in range(200)]
        close([min(drawn), max(drawn)], [least, most], 0.05)


def test_settings_are_drawn_from_ranges_and_lists():
    seen = []

    def spy(graph, quota: float = 0.5, length: int = 1, method: str = ""):
        seen.append((quota, length, method))
        return ns.degree(graph)

    vary = {"quota": (0.25, 0.75), "length": (2, 4), "method": ["a", "b"]}
    ns.rank_ranges(CLUB, spy, vary=vary, draws=200)
    quotas, lengths, methods = zip(*seen[2:], strict=True)
    close([min(quotas), max(quotas)], [0.25, 0.75], 0.05)
    assert (set(lengths), set(methods)) == ({2, 3, 4}, {"a", "b"})


def test_draws_give_the_same_anywhere(tmp_path):
    def ranges(**how):
        graph = random_graph(30, 300).with_production("implied")
        return ns.rank_ranges(graph, noise=0.3, vary={"quota": (0.3, 0.6)}, draws=50, **how)

    expected = ranges(threads=1).to_pandas()
    with pytest.raises(Enough):
        ranges(checkpoint=tmp_path / "job", progress=stop_halfway)
    assert ranges(checkpoint=tmp_path / "job").to_pandas().equals(expected)
    assert not ranges(rng=1).to_pandas().equals(expected)
    ranges().write(tmp_path / "ranges.json")
    assert json.loads((tmp_path / "ranges.json").read_text("utf-8"))["params"]["noise"] == 0.3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Say what is uncertain"),
        ({"vary": {"quota": (0.75, 0.25)}}, r"quota runs backwards.*\(0.25, 0.75\)"),
        ({"vary": {"quota": (0.5, 1.5)}}, "quota must be"),
        ({"vary": {"quota": [0.5]}, "quota": 0.2}, "both varied and fixed"),
        ({"vary": {"qouta": [0.5]}}, "Did you mean 'quota'"),
        ({"noise": "mirror"}, "one figure for each"),
        ({"missing": 1}, "below 1"),
    ],
)
def test_bad_assumptions(options, words):
    with pytest.raises(ns.InputError, match=words):
        ns.rank_ranges(example2(), **options)


def test_noise_that_cannot_matter_is_a_warning():
    with says("degree ignores the weights"):
        ns.rank_ranges(example2(), "degree", noise=0.3, draws=3)


def test_the_commands_give_what_python_does(tmp_path, capsys):
    (path := tmp_path / "trade.csv").write_text(REPORTS)
    graph = ns.read(path, production="implied")

    def rows(*words):
        assert main([words[0], str(path), *words[1:], "--production=implied", "--format=json"]) == 0
        return {node: cells for node, *cells in json.loads(capsys.readouterr().out)["rows"]}

    ranges = ns.rank_ranges(graph, noise="mirror", vary={"quota": (0.25, 0.75)}, draws=30)
    frame = ranges.to_pandas()
    assert rows("rank", "--ranges", "--draws=30") == {
        node: [score, *frame.loc[node]] for node, score in ns.lric(graph).items()
    }
    assert rows("rank", "--over", "B") == {v: [x] for v, x in ns.lric(graph, over="B").items()}
    lost = ns.shortfall(graph, {"C": 0.5}).to_pandas()
    assert rows("shortfall", "--cut", "c*", "--share=50%") == lost.T.to_dict("list")
    close(rows("origins", "B")["C"][0], ns.origins(graph)["C", "B"])
    assert main(["what-if", str(path), "--without", "C"]) == 0
    assert "netsway shortfall with --cut C --production implied" in capsys.readouterr().err


def test_russia_leads_in_fuels():
    with warnings_said():
        graph = ns.read(data("downloads/comtrade-fuels-2017.csv"), countries=True)
    with says("43% of all flows"):
        assert ns.lric(graph).top(2)[1][0] == "Kazakhstan"
    graph = graph.with_production("implied")
    assert [v for v, _ in ns.lric(graph).top(3)] == ["Russian Federation", "Saudi Arabia", "Canada"]
    ranges = ns.rank_ranges(graph, noise="mirror", draws=50, tolerance=1e-3)
    assert ranges.first["Russian Federation"] > 0.9


def test_a_search_far_past_its_estimate_names_the_tolerance(monkeypatch):
    limits = sys.modules["netsway.execution.limits"]
    monkeypatch.setattr(limits, "_OVERDUE_FACTOR", 0)
    monkeypatch.setattr(limits, "_LEAST_OVERDUE_SECONDS", 0)
    graph = ns.Graph(np.random.default_rng(0).uniform(1, 2, (60, 60)) * (1 - np.eye(60)))
    with says("far longer than expected.*tolerance=0.001"):
        ns.direct_influence(graph)
    ns.direct_influence(graph, tolerance=1e-3)


@pytest.mark.parametrize(("nodes", "is_refused"), [(30, False), (632, True)])
def test_sric_on_a_dense_graph_is_refused_before_it_takes_minutes(nodes, is_refused):
    weights = np.random.default_rng(0).lognormal(0, 2, (nodes, nodes)) * (1 - np.eye(nodes))
    with warnings_said(), ns.limits(work=4e10):
        if is_refused:
            with pytest.raises(ns.TooLargeError, match="sric would take"):
                ns.sric(weights)
        else:
            assert sum(ns.sric(weights).values()) == pytest.approx(1)
