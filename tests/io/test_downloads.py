"""Real downloads from the command line, against the same selection in pandas."""

import json
import math
import shlex

import numpy as np
import pandas as pd
import pytest

import netsway as ns
from netsway.cli import main
from support import data, edges_of

pytestmark = pytest.mark.filterwarnings("ignore::netsway.InputWarning")

RESIDUALS = r", nes$|^(?:Bunkers|Free Zones|Special Categories)$"


@pytest.fixture
def ranked(capsys, monkeypatch):
    monkeypatch.chdir(data("downloads"))

    def ranked(line):
        assert main(["rank", *shlex.split(line), "--format", "json"]) == 0
        document = json.loads(capsys.readouterr().out)
        return pd.DataFrame(document["rows"], columns=document["columns"]).set_index("node")

    return ranked


def assert_same(column, scores):
    assert column.dropna().to_dict() == pytest.approx(dict(scores), abs=2e-6)


def triples(sums):
    return [(u, v, w) for (u, v), w in sums.items()]


def fuel_flows():
    rows = pd.read_csv("comtrade-fuels-2017.csv").query("Partner != 'World'")
    rows = rows.rename(columns={"Trade Value (US$)": "usd", "Trade Flow": "flow"})
    imports = rows.query("flow == 'Import'").groupby(["Partner", "Reporter"])["usd"].sum()
    exports = rows.query("flow == 'Export'").groupby(["Reporter", "Partner"])["usd"].sum()
    return triples(exports.to_dict() | imports[imports > 0].to_dict()), rows


def test_comtrade(ranked):
    flows, rows = fuel_flows()
    assert edges_of(ns.read("comtrade-fuels-2017.csv")) == edges_of(ns.Graph(flows))
    assert_same(ranked("comtrade-fuels-2017.csv")["lric"], ns.lric(flows))

    names = pd.Series(rows["Partner"].unique())
    residuals = set(names[names.str.contains(RESIDUALS)]) - {"Other Asia, nes"}
    graph = ns.Graph([edge for edge in flows if residuals.isdisjoint(edge[:2])])
    gdp = pd.read_csv("world-bank-gdp.csv", skiprows=4).set_index("Country Code")["2014"].dropna()
    gdp = gdp.rename({"ZAR": "COD", "ROM": "ROU", "TMP": "TLS", "ADO": "AND", "WBG": "PSE"})
    iso = dict(zip(rows["Partner"], rows["Partner ISO"], strict=True))
    thresholds = {node: 0.02 * gdp.get(iso[node], math.inf) for node in graph.nodes}
    line = '--countries --nodes world-bank-gdp.csv --threshold "2% of 2014" --fill 2014=inf'
    assert_same(
        ranked(f"comtrade-fuels-2017.csv {line}")["lric"], ns.lric(graph, threshold=thresholds)
    )


def test_trade_by_year(ranked):
    table = ranked("trade-by-year-and-good.csv --where layer=wheat --by refYear")
    rows = pd.read_csv("trade-by-year-and-good.csv").query("layer == 'wheat'")
    rows[["exporter", "importer"]] = rows[["exporter", "importer"]].map(str.strip)
    for year, own in rows.groupby("refYear"):
        sums = own.groupby(["exporter", "importer"])["value_usd"].sum()
        assert_same(table[str(year)], ns.lric(triples(sums)))


def test_migrant_stock(ranked):
    table = ranked("un-migrant-stock.csv --countries --reverse --by Year")
    rows = pd.read_csv("un-migrant-stock.csv", na_values=["..", "-"])
    origins = list(rows.columns[5:])
    for year, own in rows.groupby("Year"):
        cells = own.set_index("Destination").loc[origins, origins].fillna(0).to_numpy().T
        assert_same(table[str(year)], ns.lric(ns.Graph(cells, nodes=origins)))


def test_arms(ranked):
    rows = pd.read_csv("sipri-arms.csv", skiprows=11)
    rows = rows[rows["Delivery year"] >= 2020]
    sums = rows.groupby(["Supplier", "Recipient"])["TIV delivery values"].sum()
    table = ranked("sipri-arms.csv --where 'Delivery year=2020..' --pool all")
    assert_same(table["lric"], ns.lric(triples(sums)))


def test_use_tables(ranked):
    sheet = pd.read_excel("bea-use-tables.xlsx", "2015", header=None, engine="calamine")
    cells = sheet.iloc[7:78, 2:73].replace("...", 0).to_numpy(float).clip(0)
    expected = ns.lric(ns.Graph(cells, nodes=sheet.iloc[7:78, 1].str.strip().tolist()))
    for flags in ("", "--cells C6:BU78"):
        assert_same(
            ranked(f"bea-use-tables.xlsx --sheet 2015 --negative drop {flags}")["lric"], expected
        )


def test_stata(ranked):
    rows = pd.read_stata("food-trade-2015.dta")[["source", "target", "edgewidth"]]
    assert_same(
        ranked("food-trade-2015.dta --countries")["lric"], ns.lric(rows.to_numpy().tolist())
    )


def test_interbank(ranked):
    sheet = pd.read_excel(
        "interbank-with-capital.xlsx", index_col=0, na_values="n.a.", engine="calamine"
    ).to_numpy(float)
    thresholds = np.nan_to_num(sheet[:, -1] / 10, nan=math.inf, posinf=math.inf)
    expected = ns.lric(np.nan_to_num(sheet[:, :-1]), threshold=thresholds).to_numpy()
    table = ranked('interbank-with-capital.xlsx --threshold "10% of capital" --fill capital=inf')
    assert sorted(table["lric"]) == pytest.approx(sorted(expected), abs=2e-6)


@pytest.mark.parametrize("name", ["bea-use-tables.xlsx", "sipri-arms.csv", "un-migrant-stock.csv"])
def test_info_shows_a_command_that_works(ranked, capsys, name):
    assert main(["info", name]) == 0
    command = capsys.readouterr().out.partition("Next:\n")[2].splitlines()[0]
    assert len(ranked(command.strip().removeprefix("netsway rank"))) > 50


def test_gas_by_year_from_months(ranked):
    options = "--every year --pool Borderpoint --negative drop --production implied"
    table = ranked(f"iea-gas-flows.xls {options}")
    assert list(table.columns[-15:]) == list(map(str, range(2008, 2023)))
    assert table["2021"].idxmax() == "Russia"
