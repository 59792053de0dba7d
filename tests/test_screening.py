"""`screen` and its command."""

import zipfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest

import netsway as ns
from netsway.cli import main
from reference.screening import indicators
from support import data, edges_of, says, warnings_said

NODES = list("abcdefghi")


@pytest.fixture(scope="module")
def goods():
    rng = np.random.default_rng(0)
    rows = [
        (f"g{good}", u, v, rng.lognormal(0, 2))
        for good in range(70)
        for u in NODES
        for v in NODES
        if u != v and (rng.random() < 0.3 or (u, v) == ("i", "a"))
    ]
    frame = pd.DataFrame(rows, columns=["good", "from", "to", "w"])
    return ns.Panel(frame, by="good", production="implied")


def as_one(graph, members):
    return graph.merged({"bloc": [x for x in members if x in graph.nodes]})


@pytest.mark.parametrize("members", [["a"], ["a", "b", "c"]])
def test_importers_against_the_definitions(goods, members):
    table = ns.screen(goods, members).to_pandas()
    for good, graph in goods.items():
        row = table.loc[good]
        wanted = indicators(edges_of(graph), members)
        assert dict(row[list(wanted)]) == pytest.approx(wanted)
        flags = wanted["concentration"] > 0.4, wanted["outside"] > 0.5, wanted["substitution"] > 1
        assert row["flagged"] == all(flags)
        with warnings_said():
            sway = ns.lric_influence(as_one(graph, members)).to_pandas()["bloc"]
        assert row["sway"] == pytest.approx(sway.max())
        assert not row["sway"] or sway[row["swayer"]] == pytest.approx(sway.max())


def test_origins_are_those_of_the_whole_matrix(goods):
    table = ns.screen(goods, "a")
    buyers = [x for x, g in goods.items() if ns.degree(g, "difference", weighted=True)["a"] < 0]
    assert len(buyers) > 10
    for good in buyers:
        made = ns.origins(goods[good]).to_pandas()["a"]
        assert table["origin"][good] == made.idxmax()
        assert table["origin_share"][good] == pytest.approx(made.max() / made.sum())


def test_exporters_against_lric(goods):
    table = ns.screen(goods, ["a", "b"], direction="out")
    for good in table["rank"]:
        with warnings_said():
            graph = as_one(goods[good], "ab")
            scores, row = ns.lric(graph), ns.lric_influence(graph).to_pandas().loc["bloc"]
        assert table["lric"][good] == pytest.approx(scores["bloc"])
        assert table["rank"][good] == scores.ranks()["bloc"]
        assert table["sway"][good] == pytest.approx(row.max())


def test_a_cluster_and_a_checkpoint_give_the_same(goods, tmp_path):
    plain = ns.screen(goods, "a").to_pandas()
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        first = ns.screen(goods, "a", executor=pool, checkpoint=tmp_path / "saved")
    for table in (first, ns.screen(goods, "a", checkpoint=tmp_path / "saved")):
        pd.testing.assert_frame_equal(table.to_pandas(), plain)


SOLE = [("mine", "port", 10), ("port", "us", 9)]
SPREAD = [(seller, "us", 1) for seller in "wxyz"]


def test_the_swayer_behind_a_re_exporter():
    row = ns.screen(ns.Panel({"ore": SOLE}), "us").to_pandas().loc["ore"]
    assert (row["supplier"], row["origin"], row["swayer"]) == ("port", "mine", "mine")


@pytest.mark.parametrize(
    ("rule", "flagged", "years"),
    [("commission", True, 1), ("merics", True, 2), ("geodep", False, 0)],
)
def test_rules_over_years(rule, flagged, years):
    three = [(seller, "us", 1) for seller in "xyz"]
    panel = ns.Panel({(2020, "ore"): SPREAD, (2021, "ore"): three, (2022, "ore"): SOLE})
    table = ns.screen(panel, "us", rule=rule)
    assert (table["flagged"]["ore"], table["years"]["ore"]) == (flagged, years)


def test_gaps_are_said():
    years = {(2020, "ore"): SOLE, (2020, "old"): SOLE, (2021, "ore"): SOLE}
    with says("no node 'them'", "2021 lacks 1 good.*'old'"):
        table = ns.screen(ns.Panel(years | {(2021, "tea"): [("us", "port", 1)]}), ["us", "them"])
    assert "2 goods with no imports" in repr(table)
    assert list(table["concentration"]) == ["ore"]
    assert table["years"]["old"] == 1
    with pytest.raises(ns.InputError, match="by good"):
        ns.screen(ns.Panel({2020: SOLE}, by="year"), "us")


def test_the_command_reads_bacis_zip(tmp_path, capsys):
    rows = "t,i,j,k,v,q\n{0},156,699,010121,9.000,NA\n{0},699,251,010121,8.000,1\n"
    with zipfile.ZipFile(tmp_path / "baci.zip", "w") as archive:
        for year in (2020, 2021):
            archive.writestr(f"BACI_HS17_Y{year}_V202601.csv", rows.format(year))
        countries = "country_code,country_name,country_iso3\n156,China,CHN\n699,India,IND\n"
        archive.writestr("country_codes_V202601.csv", countries + "251,France,FRA\n")
        archive.writestr(
            "product_codes_HS17_V202601.csv", 'code,description\n010121,"Horses: live"'
        )
        archive.writestr("Readme.txt", "About")
    output = tmp_path / "goods.xlsx"
    assert main(["screen", str(tmp_path / "baci.zip"), "France", "-o", str(output)]) == 0
    assert "Warning" not in capsys.readouterr().err
    row = pd.read_excel(output, dtype={"good": str}, engine="openpyxl").iloc[0]
    columns = ["good", "name", "imports", "years", "supplier", "origin"]
    assert list(row[columns]) == ["010121", "Horses: live", 8, 2, "India", "China"]


def test_critical_materials():
    path = data("downloads/baci-critical-materials-2024.csv")
    table = ns.screen(ns.read_panel(path, by="cmd"), "EU27").to_pandas()
    assert table["flagged"].sum() == 11
    magnets = table.loc[850511, "concentration":"world_concentration"]
    assert list(magnets) == pytest.approx([0.7873, 0.8017, 2.8924, 0.4626], abs=5e-5)
