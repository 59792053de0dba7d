"""Every command gives the values that Python gives, in every format."""

import csv
import io
import json
import math
import re
import shutil

import openpyxl
import pytest

import netsway as ns
from netsway.cli import main
from netsway.cli.commands import COMMANDS
from netsway.measures import registry
from support import ROOT, karate

pytestmark = pytest.mark.filterwarnings("ignore::netsway.InputWarning")

WHEAT = "made-up-trade.csv --where good=wheat --drop *nes"
BANKS = "made-up-loans.csv --nodes made-up-banks.csv --source borrower --target lender"

CASES = {}
"""For each command line, a function that gives {column: {first cell of a row: value}}."""


def case(line):
    def register(function):
        CASES[line] = function

    return register


@pytest.fixture(autouse=True)
def among_the_examples(tmp_path, monkeypatch):
    for table in (ROOT / "examples").glob("*.csv"):
        shutil.copy(table, tmp_path)
    karate().write(tmp_path / "club.graphml")
    monkeypatch.chdir(tmp_path)


def example():
    return ns.read("example2.csv")


def club():
    return ns.read("club.graphml")


def wheat():
    return ns.read_panel("made-up-trade.csv", by="year", where={"good": "wheat"}, drop="*nes")


def banks():
    return ns.read(
        "made-up-loans.csv", nodes="made-up-banks.csv", source="borrower", target="lender"
    )


def columns_of(table):
    return {name: table[name] for name in table}


def matrix_columns(matrix):
    return {v: {u: matrix[u, v] for u in matrix.sources} for v in matrix.targets}


def numbered(items):
    return dict(enumerate(items, 1))


@case("info example2.csv")
def _():
    graph = example()
    facts = {"nodes": 10, "edges": 27, "total weight": graph.to_scipy().sum()}
    return {"value": facts | {"epidemic threshold": ns.epidemic_threshold(graph)}}


@case("measures")
def _():
    return {"question": {name: entry.question for name, entry in registry.MEASURES.items()}}


@case("rank example2.csv -m lric -m katz --quota 25% --method max_min --alpha 0.0005")
def _():
    graph = example()
    lric = ns.lric(graph, quota=0.25, method="max_min")
    return {"lric": lric, "katz": ns.katz(graph, alpha=0.0005)}


@case("rank example2.csv -m pagerank --noise 0.5 --draws 40 --level 0.8 --rng 3")
def _():
    ranges = ns.rank_ranges(example(), "pagerank", noise=0.5, draws=40, level=0.8, rng=3)
    return {name: getattr(ranges, name) for name in ("low", "median", "high", "first")}


@case(f"rank {WHEAT} --by year -m sric")
def _():
    return columns_of(wheat().rank("sric"))


@case("matrix example2.csv -m spreading --time 2 --link-weight share --node-weight 0.5")
def _():
    options = {"time": 2, "link_weight": "share", "node_weight": 0.5}
    return matrix_columns(ns.spreading_influence(example(), **options))


@case("explain example2.csv 4 1 --quota 0.25")
def _():
    paths = ns.explain(example(), 4, 1, quota=0.25).paths
    by_text = {" -> ".join(map(str, path.nodes)): path for path in paths}
    return {
        "product": {text: path.product for text, path in by_text.items()},
        "weakest link": {text: path.minimum for text, path in by_text.items()},
    }


@case("explain example2.csv 5")
def _():
    influence = ns.lric_influence(example())
    return {"total": {v: influence[5, v] for v in influence.targets if influence[5, v]}}


@case("communities club.graphml --node-weight 0.05 --restarts 50 --rng 2")
def _():
    found = ns.divisions(ns.spreading_influence(club(), node_weight=0.05), restarts=50, rng=2)
    return {
        "score": numbered(division.score for division in found),
        "size": numbered(len(division.inside) for division in found),
    }


@case("simulate example2.csv --seeds 7 2 --immune 1 -p 0.3 --recovery 0.5 --runs 500 --rng 1")
def _():
    result = ns.simulate(example(), ns.SIR(0.3, 0.5), [7, 2], immune=[1], runs=500, rng=1)
    return {"probability": result.probability}


@case("simulate example2.csv --model lt --steps 2 --runs 500 --rng 1")
def _():
    return {"outbreak_size": ns.outbreak_size(example(), ns.LT(), steps=2, runs=500, rng=1)}


@case("simulate example2.csv --seeds 7 -p 0.6 --trace --rng 4")
def _():
    course = ns.trace(example(), ns.IC(0.6), [7], rng=4)
    return {"step": {node: step for node, (step, _) in course.items()}}


@case("seeds club.graphml -k 3 -p 0.2 --rng 1")
def _():
    return {"node": numbered(ns.select_seeds(club(), ns.IC(0.2), 3, rng=1).nodes)}


@case("blockers club.graphml -k 3 -p 0.2 --seeds 12 --rng 1")
def _():
    graph = club()
    chosen = ns.select_blockers(graph, ns.IC(0.2), 3, seeds=[graph.nodes[11]], rng=1)
    return {"node": numbered(chosen.nodes)}


@case("dismantle club.graphml --by betweenness --static")
def _():
    result = ns.dismantle(club(), "betweenness", adaptive=False)
    return {
        "betweenness": numbered(result.order),
        "betweenness largest": numbered(result.curve[1:]),
    }


@case("compare example2.csv -m lric -m sric -m pagerank --quota 0.25 --correlation rho")
def _():
    result = ns.compare(example(), ["lric", "sric", "pagerank"], arguments={"quota": 0.25})
    return matrix_columns(result.rho)


@case("compare club.graphml -m mba -m degree --against ic -p 0.2 -k 5 --runs 300 --rng 1")
def _():
    result = ns.compare(club(), ["mba", "degree"], against=ns.IC(0.2), k=5, runs=300, rng=1)
    return {name: result.leaderboard[name] for name in ("tau", "jaccard", "reach")}


@case("sweep example2.csv --parameter quota --values 0.25 0.75")
def _():
    return {f"quota={quota}": ns.lric(example(), quota=quota) for quota in (0.25, 0.75)}


@case(
    "sweep club.graphml -m mba --parameter theta --values 0.2 2 --against sir --recovery 0.5 "
    "--runs 300 --rng 1"
)
def _():
    graph = club()
    rankings = {f"theta={theta}": ns.mba(graph, theta=theta) for theta in (0.2, 2)}
    result = ns.compare(graph, rankings, against=ns.SIR(recovery=0.5), runs=300, rng=1)
    return {"tau": result.leaderboard["tau"]}


@case("what-if example2.csv --without 7 --without-edge 4 1 --scale 8 2 0.5")
def _():
    return columns_of(
        ns.what_if(example(), without=[7], without_edges=[(4, 1)], scale={(8, 2): 0.5})
    )


@case(f"changes {WHEAT} -k 3")
def _():
    return columns_of(ns.changes(wheat().rank(), k=3).ranks)


@case(f"distance {WHEAT} --quota 0.25")
def _():
    return columns_of(wheat().distances(quota=0.25))


@case("cascade example2.csv --seeds 7 --quota 0.25")
def _():
    return {"step": ns.threshold_cascade(example(), [7], quota=0.25)}


@case("myerson-value example2.csv --worth pairs")
def _():
    return {"myerson_value": ns.myerson_value(example(), lambda group: math.comb(len(group), 2))}


@case("shortfall example2.csv --production implied --cut 7 --share 50%")
def _():
    return columns_of(ns.shortfall(example().with_production("implied"), {7: 0.5}))


@case("origins example2.csv --production implied")
def _():
    return matrix_columns(ns.origins(example().with_production("implied")))


@case("origins example2.csv 6 --production implied")
def _():
    made = ns.origins(example().with_production("implied"))
    return {"made there": {u: made[u, 6] for u in made.sources if made[u, 6]}}


@case("screen made-up-trade.csv Calder --by year --by good --drop *nes --rule geodep")
def _():
    panel = ns.read_panel("made-up-trade.csv", by=["year", "good"], drop="*nes")
    table = ns.screen(panel, "Calder", rule="geodep")
    return {name: table[name] for name in ("imports", "concentration", "supplier", "sway")}


@case(f"stress {BANKS} --fail Alder --recovery 0.2")
def _():
    result = ns.stress_test(banks(), "capital", {"Alder": 1}, recovery=0.2)
    return {"stress": result.stress, "loss": result.losses}


@case(f"stress {BANKS} --model cascade")
def _():
    return columns_of(ns.common_shock(banks(), "capital", model="cascade"))


@case(f"clearing {BANKS} --assets cash --alpha 0.9 --fail Alder")
def _():
    result = ns.clearing(banks(), "cash", alpha=0.9, shocks={"Alder": 1})
    return {"owes": result.owed, "pays": result.payments}


def run(capsys, line):
    assert main([*line.split(), "-q"]) == 0
    return capsys.readouterr().out


def as_json(capsys, line):
    document = json.loads(run(capsys, f"{line} --format json"))
    return [document["columns"], *document["rows"]]


def as_csv(capsys, line):
    return list(csv.reader(io.StringIO(run(capsys, f"{line} --format csv"))))


def as_workbook(capsys, line):
    run(capsys, f"{line} -o out.xlsx")
    return list(openpyxl.load_workbook("out.xlsx").worksheets[0].values)


def comparable(cell):
    """`7`, `7.0` and `"7"` are one value, since the formats differ in which they keep."""
    try:
        return float(cell)
    except (TypeError, ValueError):
        return cell


@pytest.mark.parametrize("line", CASES)
def test_values(capsys, line):
    expected = CASES[line]()
    assert expected and all(expected.values())
    for read_output in (as_json, as_csv, as_workbook):
        header, *rows = read_output(capsys, line)
        header = list(map(comparable, header))
        for name, values in expected.items():
            position = header.index(comparable(name))
            found = {comparable(row[0]): comparable(row[position]) for row in rows}
            for key, value in values.items():
                wanted = comparable(value)
                if isinstance(wanted, float):  # a workbook keeps 16 digits
                    wanted = pytest.approx(wanted, rel=1e-14, abs=0)
                assert found[comparable(key)] == wanted, (read_output.__name__, name, key)


def test_the_screen_shows_the_same_values_in_order(capsys):
    _, *lines = run(capsys, "rank example2.csv").splitlines()
    expected = ns.lric(example()).top(10)
    assert [line.split() for line in lines] == [
        [str(rank), str(node), f"{score:.6g}"] for rank, (node, score) in enumerate(expected, 1)
    ]


@pytest.mark.parametrize("name", registry.MEASURES)
def test_each_measure_by_name(capsys, name):
    entry = registry.MEASURES[name]
    arguments = dict(entry.fixed)
    line = f"rank example2.csv -m {name}"
    if entry.takes("capital"):
        arguments["capital"] = 900
        line += " --capital 900"
    _, *rows = as_json(capsys, line)
    assert dict(rows) == entry.function(example(), **arguments)


def test_reconstruct(capsys):
    totals = ns.read_scores("made-up-banks.csv")
    expected = ns.reconstruct(totals["claims"], totals["debts"]).to_networkx()
    _, *rows = as_json(capsys, "reconstruct made-up-banks.csv")
    assert sorted(map(tuple, rows)) == sorted(expected.edges(data="weight"))


def test_convert(capsys, tmp_path):
    run(capsys, "convert example2.csv -m sric -o command.gexf")
    graph = example()
    graph.write("python.gexf", ns.sric(graph))
    assert (tmp_path / "command.gexf").read_bytes() == (tmp_path / "python.gexf").read_bytes()


def test_report(capsys, tmp_path):
    def embedded_data(name):
        page = (tmp_path / name).read_text("utf-8")
        return json.loads(re.search(r'id="data">(.*?)</script>', page, re.DOTALL)[1])

    run(capsys, "report example2.csv -m sric --quota 0.25 -o command.html")
    ns.report(example(), "python.html", measure="sric", quota=0.25)
    assert embedded_data("command.html") == embedded_data("python.html")


def test_no_command_is_left_out():
    tested = {line.split()[0] for line in CASES} | {"reconstruct", "convert", "report"}
    assert tested == set(COMMANDS)


def test_a_new_measure_needs_only_the_registry(capsys, monkeypatch):
    def reach(graph, *, hop_cost: float = 2.0):
        """Made up.

        Args:
            hop_cost: What each edge costs. A second sentence.
        """
        return {node: degree / hop_cost for node, degree in ns.degree(graph).items()}

    monkeypatch.setitem(registry.MEASURES, "reach", registry.Measure(reach))
    _, *rows = as_json(capsys, "rank example2.csv -m reach --hop-cost 4")
    assert dict(rows) == reach(example(), hop_cost=4)
    with pytest.raises(SystemExit):
        main(["rank", "--help"])
    assert "--hop-cost X reach: what each edge costs (2)" in " ".join(
        capsys.readouterr().out.split()
    )
