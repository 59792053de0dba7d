"""Kinds of table that would lose or add weight, or give wrong nodes, if nothing were said."""

import io
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest

import netsway as ns
from support import edges_of, read, says, warnings_said


def table(text, **options):
    return read(text.replace(" / ", "\n") + "\n", **options)


def panel(text, **options):
    return ns.read_panel(io.StringIO(text.replace(" / ", "\n")), **options)


def flows(graph):
    return {f"{u}>{v}": weight for (u, v), weight in edges_of(graph).items()}


BANKS = "bank,counterparty,exposure / 0,1,900 / 0,2,800 / 1,2,5 / 2,1,7 / 1,0,300"
TRADE = "Reporter,Partner,Flow,Value"
COUNTRIES = {"countries": True}


@pytest.mark.parametrize(
    ("text", "options", "edges", "warnings"),
    [
        (
            BANKS,
            {"source": "counterparty", "target": "bank"},
            {"1>0": 900, "2>0": 800, "2>1": 5, "1>2": 7, "0>1": 300},
            [],
        ),
        ("from,to,w,Estimate / a,b,1,low / a,b,2,central", {}, {"a>b": 3}, ["'Estimate'"]),
        ("from,to,value,haircut / a,b,1,0.1 / a,b,2,0.5", {"weight": "value"}, None, ["haircut"]),
        ("from,to,hs,value / a,b,901,10 / a,b,90111,6 / a,b,90121,4", {}, {"a>b": 10}, []),
        (
            f"{TRADE} / B,A,Import,10 / B,A,Gross Imp.,10 / A,B,Import,1",
            {},
            {"A>B": 10, "B>A": 1},
            [],
        ),
        (
            "Year,Reporter,Partner,Flow,Commodity,Value" + " / 2020,USA,CAN,Export,0101,7" * 2,
            {"reported_by": "exporter"},
            {"USA>CAN": 14},
            ["never report", "another in every column"],
        ),
        (f"{TRADE} / B,A,Import,0 / A,B,Export,500", {}, {"A>B": 500}, []),
        (
            "exporter,importer,value,Scale / DE,FR,5,Billions / IT,FR,800,Millions",
            {},
            {"DE>FR": 5e9, "IT>FR": 8e8},
            [],
        ),
        ("from,to,w / a,b,$50 / b,c,¥3000 / c,a,€10", {}, None, ["¥"]),
        ("from,to,w / a,b,50% / b,c,30 / c,a,10%", {}, None, ["%"]),
        (",a,b,c / a,0,1,2 / b,3,0,4 / c,5", {}, None, ["Line 4 has 1 cells.*cut off"]),
        (
            "from,to,hs,value / a,b,010121,1 / a,c,100199,2",
            {"where": {"hs": lambda code: str(code).startswith("10")}},
            {"a>c": 2},
            [],
        ),
        (
            "from,to,hs,value / a,b,010121,1 / a,c,100199,2",
            {"where": {"hs": "10*"}},
            {"a>c": 2},
            [],
        ),
        (
            "from,to,month,w / a,b,2021-01,1 / a,b,2021-02,2 / a,b,2022-01,4",
            {"where": {"month": 2021}, "pool": "month"},
            {"a>b": 3},
            [],
        ),
        ("1385982020 454 640 P P / 1385982040 454 640 P P", {}, {"454>640": 2}, []),
        ("Company,Shareholder,Stake / Acme,Holdco,60%", {}, {"Holdco>Acme": 0.6}, []),
        (",PER,CHL / Peru,0,5 / Chile,7,0", COUNTRIES, {"Peru>Chile": 5, "Chile>Peru": 7}, []),
        ("from,to,w / a,b,1 / #N/A,b,2", {}, {"a>b": 1}, ["lack"]),
        ("from,to,w / 004,8,1 / 008,4,2", {}, None, ["look alike"]),
        ("from,to,w / France,Spain,1 / Spain,France.,2", {}, None, ["look alike"]),
        ("from,to,w / 231,68,1 / 68,100,2", COUNTRIES, None, ["country_codes"]),
        (
            '"from","to","w" / "USA","CAN",1 / NA,"USA",2',
            COUNTRIES,
            {"USA>CAN": 1},
            ["lacks an end"],
        ),
        ("from,to,w / DE,FR,1 / EU27_2020,FR,2 / ROW,DE,3", {}, None, ["groups.*EU27_2020"]),
        ("from,to,w / 492,DEU,1 / _SK,DEU,2 / FRA,DEU,3", COUNTRIES, {"FRA>DEU": 3}, ["_SK"]),
        ("*Vertices 2 / *Arcs / 1 2 h2 0", {}, {"1>2": 1}, []),
        (
            'name "g" / graph [ directed 1 node [id 1] node [id 2] edge [ source 1 target 2 ] ]',
            {},
            {"1>2": 1},
            [],
        ),
        ("Bank,Assets,EAD,Capital / A,9,2,1 / B,8,3,1.5", {}, None, ["may be no network"]),
    ],
)
def test_a_table_is_right_or_says_why_not(text, options, edges, warnings):
    with says(*warnings):
        graph = table(text, **options)
    assert edges is None or flows(graph) == pytest.approx(edges)
    assert "unexplained" not in graph.ledger.to_pandas().index


@pytest.mark.parametrize(
    "name",
    [
        "Sudan (...2011)",
        "Germany (until 1990 former territory of the FRG)",
        "Venezuela, Rep. Bolivariana de",
        "Somalia, Fed. Rep.",
        "DE:Germany",
    ],
)
def test_a_publishers_spelling_is_a_country(name):
    assert name in ns.Graph([(name, "Peru", 1)], countries=True).nodes


def test_the_order_of_rows_does_not_decide_a_warning():
    rows = [f"{pair},g{good},1" for pair in ("a,b", "b,c") for good in range(1200)]
    for _ in range(2):
        with says("differ in 'kind'"):
            read("\n".join(["from,to,kind,w", *rows]))
        random.Random(0).shuffle(rows)


def test_a_flagged_year_is_a_year():
    years = panel("exporter,importer,2020,2021,2022 / A,B,5,6,7 p / B,C,3,4,5 p")
    assert {year: flows(graph)["A>B"] for year, graph in years.items()} == {
        2020: 5,
        2021: 6,
        2022: 7,
    }


def test_a_panel_by_two_dimensions():
    text = "year,good,from,to,w / 2020,oil,a,b,1 / 2021,oil,a,b,2 / 2021,gas,a,b,4"
    graphs = panel(text, by=["year", "good"])
    assert {key: flows(graph)["a>b"] for key, graph in graphs.items()} == {
        (2020, "oil"): 1,
        (2021, "gas"): 4,
        (2021, "oil"): 2,
    }
    assert graphs.rank("out_strength")[2021, "gas"]["a"] == 4


def test_months_add_up_to_years():
    text = "Exit,Entry,2021-01-01,2021-02-01,2022-01-01 / A,B,10,12,5"
    assert {k: flows(g) for k, g in panel(text, every="year").items()} == {
        2021: {"A>B": 22},
        2022: {"A>B": 5},
    }


@pytest.mark.parametrize("options", [{}, {"merge": {"ab": ["n0", "n1"]}, "drop": "n2"}])
def test_graphs_made_on_demand_are_those_read_one_by_one(options):
    rng = np.random.default_rng(0)
    rows = {(f"g{g}", f"n{u}", f"n{v}") for g, u, v in rng.integers(0, [80, 6, 6], (3000, 3))}
    frame = pd.DataFrame(sorted(x for x in rows if x[1] != x[2]), columns=["good", "from", "to"])
    frame["w"] = rng.uniform(1, 9, len(frame))
    goods = ns.Panel(frame, by="good", production="implied", **options)
    with warnings_said():
        ranked = goods.rank("lric")
        for good in list(goods)[::9]:
            alone = ns.Graph(frame, where={"good": good}, production="implied", **options)
            assert edges_of(goods[good]) == pytest.approx(edges_of(alone))
            assert dict(ranked[good]) == pytest.approx(dict(ns.lric(alone)))
    assert goods.ledger.to_pandas()["rows"].sum() == len(frame)


def test_a_matrix_whose_only_labels_are_codes():
    codes = ["0101", "0102", "1801", "1802", "1901"]
    cells = np.arange(25).reshape(5, 5) * (1 - np.eye(5, dtype=int))
    graph = read(pd.DataFrame(cells, columns=codes).to_csv(index=False))
    assert list(graph.nodes) == codes
    assert (graph.to_scipy().toarray() == cells).all()


@pytest.mark.parametrize("form", ["frame", "csv", "xlsx"])
def test_a_matrix_by_region_and_sector(form, tmp_path):
    index = pd.MultiIndex.from_product([["EU", "US"], ["farm", "mine"]], names=["region", "sector"])
    cells = np.arange(16.0).reshape(4, 4) * (1 - np.eye(4))
    frame = pd.DataFrame(cells, index, index)
    path = tmp_path / f"table.{form}"
    (frame.to_excel if form == "xlsx" else frame.to_csv)(path)
    graph = ns.Graph(frame) if form == "frame" else ns.read(path)
    assert graph.nodes == ("EU / farm", "EU / mine", "US / farm", "US / mine")
    assert (graph.to_scipy().toarray() == cells).all()


def test_a_frame_with_one_id_in_two_types():
    with says("look alike"):
        ns.Graph(pd.DataFrame({"from": [1, 2], "to": ["2", "3"]}))


def test_a_number_beside_a_sheets_list():
    sheet = (book := openpyxl.Workbook()).active
    for row in (["from", "to", "w"], ["a", "b", 1], ["b", "c", 2, None, 77]):
        sheet.append(row)
    book.save(stream := io.BytesIO())
    with says("right of the headings"):
        assert flows(read(stream.getvalue())) == {"a>b": 1, "b>c": 2}


def test_stata_labels_name_the_ends_and_leave_the_amounts(tmp_path):
    frame = pd.DataFrame({"exporter": [1, 2], "importer": [2, 1], "value": [5, 1]})
    frame["year"] = pd.to_datetime(["2020-01-01", "2020-01-01"])
    labels = {"exporter": {1: "Peru", 2: "Chile"}, "value": {1: "trace", 5: "five"}}
    path = tmp_path / "trade.dta"
    frame.to_stata(path, write_index=False, value_labels=labels, convert_dates={"year": "ty"})
    assert flows(ns.read_panel(path)[2020]) == {"Peru>Chile": 5, "Chile>Peru": 1}


def test_parquet_reads_as_the_frame_did(tmp_path):
    frame = pd.DataFrame({"from": ["a", "b"], "to": ["b", "a"], "w": [1.0, 2.0]})
    frame.assign(quarter=pd.period_range("2020Q1", periods=2, freq="Q")).to_parquet(tmp_path / "q")
    assert list(ns.read_panel(tmp_path / "q", by="quarter")) == ["2020Q1", "2020Q2"]
    matrix = frame.pivot(index="from", columns="to", values="w")
    matrix.to_parquet(tmp_path / "m")
    assert flows(ns.read(tmp_path / "m")) == {"a>b": 1, "b>a": 2}
    frame.assign(year=[2020, 2021]).to_parquet(tmp_path / "folder", partition_cols=["year"])
    assert flows(ns.read_panel(tmp_path / "folder")[2021]) == {"b>a": 2}


def test_a_series_of_sums_and_a_stream_of_nodes():
    frame = pd.DataFrame({"from": list("aab"), "to": list("bbc"), "w": [1, 2, 4]})
    sums = frame.groupby(["from", "to"])["w"].sum()
    graph = ns.Graph(sums, nodes=io.StringIO("node,gdp\na,1\nb,2\nc,3\n"))
    assert flows(graph) == {"a>b": 3, "b>c": 4}
    assert graph.to_networkx().nodes["c"] == {"gdp": 3}


def test_ranks_are_not_taken_for_scores_in_silence(tmp_path):
    (tmp_path / "s.csv").write_text("node,expert rank,page rank\na,1,0.5\nb,2,0.2\n")
    with says("'expert rank' looks like ranks"):
        ns.read_scores(tmp_path / "s.csv")


def test_the_present_country_gets_its_own_figure():
    nodes = pd.DataFrame({"country": ["Sudan (former)", "Sudan", "Peru"], "gdp": [65, 30, 1]})
    with warnings_said():
        graph = ns.Graph([("SDN", "PER", 1)], nodes=nodes, countries=True)
    assert graph.to_networkx().nodes["SDN"]["gdp"] == 30


@pytest.mark.parametrize(("suffix", "name"), [("gexf", "label"), ("graphml", "size"), ("csv", "w")])
def test_writing_keeps_an_attribute_and_a_score_of_one_name(suffix, name, tmp_path):
    graph = ns.Graph([("a", "b")], nodes=pd.DataFrame({"node": ["a", "b"], name: [7, 8]}))
    path = tmp_path / f"g.{suffix}"
    with warnings_said() as said:
        graph.write(path, {name: ns.degree(graph)})
    assert "is taken" in said[0]
    nodes = path.with_suffix(".nodes.csv") if suffix == "csv" else None
    kept = ns.read(path, nodes=nodes).to_networkx().nodes["a"]
    assert sorted(map(float, (x for x in kept.values() if x != "a"))) == [1, 7]
