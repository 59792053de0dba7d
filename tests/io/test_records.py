"""Records with dimensions: roles, where, pooling, flows, totals and countries.

A line of a table is written with `/` after it. Most cases are read both as a file and as a frame.
"""

import io
import math

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import netsway as ns
from netsway.reading.select.country_names import country_of
from support import edges_of, read, says

YEARS = (
    "year,good,exporter,importer,value/"
    "2020,wheat,A,B,9/2021,wheat,A,B,1/2021,Urea,A,B,2/2022,oil,B,C,4"
)
REPORTS = "Flow,Reporter,Partner,Value/Import,B,A,9/Export,A,B,8/Export,B,A,1"
ELEMENTS = (
    "Reporter Countries,Partner Countries,Element,Unit,Value/E,R,Import quantity,t,5/"
    "E,R,Import value,1000 USD,2/R,E,Export value,1000 USD,3"
)
WITH_WORLD = "exporter,importer,value/A,X,6/B,X,4/World,X,10/A,Y,1/B,Y,2/World,Y,3"
NO_WORLD = {"AX": 6, "BX": 4, "AY": 1, "BY": 2}


def from_file(text, **options):
    return read(text.replace("/", "\n"), **options)


def from_pandas(text, **options):
    return ns.Graph(pd.read_csv(io.StringIO(text.replace("/", "\n"))), **options)


def from_polars(text, **options):
    return ns.Graph(pl.read_csv(io.StringIO(text.replace("/", "\n"))), **options)


@pytest.fixture(params=[from_file, from_pandas, from_polars])
def graph_of(request):
    return request.param


def short(graph):
    return {f"{u}{v}": w for (u, v), w in edges_of(graph).items()}


@pytest.mark.parametrize(
    ("text", "options", "edges", "warnings"),
    [
        (YEARS, {}, {"AB": 12, "BC": 4}, ["'year'.*'good'.*where=.*by='year'.*pool="]),
        (YEARS, {"pool": "year"}, {"AB": 12, "BC": 4}, ["differ in 'good'"]),
        (YEARS, {"pool": ["Year", "good"]}, {"AB": 12, "BC": 4}, []),
        (YEARS, {"pool": "all"}, {"AB": 12, "BC": 4}, []),
        (YEARS, {"where": {"YEAR": "2020"}}, {"AB": 9}, []),
        (YEARS, {"where": {"year": 2021, "good": "urea"}}, {"AB": 2}, []),
        (YEARS, {"where": {"good": ["urea", "oil"]}}, {"AB": 2, "BC": 4}, []),
        (YEARS, {"where": {"good": ["oil", "rice"]}}, {"BC": 4}, ["no row has 'rice'"]),
        (YEARS, {"where": {"year": range(2022, 2030)}}, {"BC": 4}, []),
        (YEARS, {"where": {"value": lambda x: x > 3}}, {"AB": 9, "BC": 4}, []),
        (YEARS, {"pool": "all", "min_weight": 5}, {"AB": 12}, []),
        (YEARS, {"pool": "all", "min_weight": "33%"}, {"AB": 12, "BC": 4}, []),
        (REPORTS, {}, {"AB": 9, "BA": 1}, []),
        (REPORTS, {"weight": "Value"}, {"AB": 9, "BA": 1}, []),
        (REPORTS, {"source": "Partner", "target": "Reporter"}, {"AB": 9, "BA": 1}, []),
        (REPORTS, {"reported_by": "exporter"}, {"AB": 8, "BA": 1}, []),
        (REPORTS, {"reported_by": "importer"}, {"AB": 9}, []),
        (REPORTS + "/Re-Export,B,A,1/Import,B,World,9", {}, {"AB": 9, "BA": 1}, []),
        (REPORTS + "/Import,B,C,2", {}, {"AB": 9, "BA": 1, "CB": 2}, ["1 of the 3 nodes never"]),
        (REPORTS.replace("Import", "M").replace("Export", "X"), {}, {"AB": 9, "BA": 1}, []),
        (
            REPORTS.replace("Import", "1").replace("Export", "2"),
            {},
            {"AB": 9, "BA": 1},
            ["1 was taken"],
        ),
        (
            "year,Flow,Reporter,Partner,Value/2020,Import,B,A,9/2020,Export,A,B,8/2021,Export,A,B,5",
            {"pool": "year"},
            {"AB": 14},
            [],
        ),
        ("reporter,partner,imports,exports/B,A,9,1/A,B,,8", {}, {"AB": 9, "BA": 1}, []),
        ("reporter,partner,import_value/B,A,9/A,B,2", {}, {"AB": 9, "BA": 2}, []),
        (ELEMENTS, {"where": {"Unit": "1000 usd"}}, {"RE": 2}, []),
        (
            "Reporting country,Counterparty country,2020-Q4/US,GB,5",
            {},
            {"USGB": 5},
            ["direction is in doubt"],
        ),
        (
            "Reporter,Partner,Claims/US,GB,5/GB,US,1",
            {"reported_by": "importer"},
            {"GBUS": 5, "USGB": 1},
            [],
        ),
        ("from,to,2019,2020/US,GB,5,6/GB,US,7,", {}, {"USGB": 11, "GBUS": 7}, ["'period'"]),
        (
            "Bank,Client,2019,2020/P,Q,5,6/Q,P,7,8",
            {"where": {"year": 2020}},
            {"PQ": 6, "QP": 8},
            ["direction is a guess"],
        ),
        (
            "Destination,A,B,C/A,0,5,1/B,2,0,0/C,0,0,0",
            {},
            {"AB": 5, "AC": 1, "BA": 2},
            ["other way round"],
        ),
        (
            "Destination,A,B,C/A,0,5,1/B,2,0,0/C,0,0,0",
            {"reverse": True},
            {"BA": 5, "CA": 1, "AB": 2},
            [],
        ),
        (
            "typeCode,freqCode,reporterISO,partnerISO,primaryValue/C,A,CHN,USA,5/C,A,USA,MEX,3",
            {},
            {"CHNUSA": 5, "USAMEX": 3},
            ["direction"],
        ),
        ("kind,freq,p,q,usd/C,A,x,y,5/C,A,y,z,3", {}, {"xy": 5, "yz": 3}, ["is a guess"]),
        ("iso_o,iso_d,name_o,name_d,flow/1,2,Ayland,Beeland,5", {}, {"AylandBeeland": 5}, []),
        ("t,i,j,k,v,q/2020,4,8,10,1.5,7/2020,8,4,10,2.5,7", {}, {"48": 1.5, "84": 2.5}, []),
        ("exporter,importer,qty_kg,value_usd/A,B,1,2", {}, {"AB": 2}, []),
        (WITH_WORLD, {}, NO_WORLD, []),
        (WITH_WORLD, {"drop": "World"}, NO_WORLD, []),
        (
            WITH_WORLD.replace("X,10", "X,12"),
            {},
            NO_WORLD | {"WorldX": 12, "WorldY": 3},
            ["like a total"],
        ),
        ("from,to,w/a,b,/b,c,2", {}, {"ab": 1, "bc": 2}, ["missing='skip'"]),
        ("from,to,w/a,b,../b,c,2", {"missing": "skip"}, {"bc": 2}, []),
        ("from,to,w/a,b,NA/b,c,2", {"missing": "one"}, {"ab": 1, "bc": 2}, []),
        ("from,to,w/a,b,-9/b,c,2/c,a,x", {"missing": [-9, "x"]}, {"bc": 2}, []),
        ('from,to,w/"Areas, nes",b,1/b,c,2', {}, {"Areas, nesb": 1, "bc": 2}, ["groups.*Areas"]),
        ('from,to,w/"Areas, nes",b,1/b,c,2', {"drop": ["*, NES", "z"]}, {"bc": 2}, ["no node 'z'"]),
        ("source,target", {}, {}, ["no rows"]),
        (
            "Year,Exporter,A,B/2020,A,0,1/2020,B,2,0/2021,A,0,3/2021,B,4,0",
            {"where": {"year": 2021}},
            {"AB": 3, "BA": 4},
            [],
        ),
        (",a,b,Total/a,,1,1/b,2,,2/Total,2,1,3", {}, {"ab": 1, "ba": 2}, []),
    ],
)
def test_files_and_frames_give_the_same(graph_of, text, options, edges, warnings):
    with says(*warnings):
        assert short(graph_of(text, **options)) == edges


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (YEARS, {"where": {"good": "weat"}}, "'Urea', 'oil', 'wheat'. Did you mean 'wheat'"),
        (YEARS, {"where": {"yaer": 2020}}, "Did you mean 'year'"),
        (YEARS, {"where": {"year": 2020, "good": "oil"}}, "at once"),
        (YEARS, {"pool": "yaer"}, "Did you mean 'year'"),
        (YEARS, {"reported_by": "importer"}, "reporter and partner"),
        (YEARS.replace("Urea", "TOTAL"), {"pool": "all"}, "total and its parts"),
        ("hs,from,to,w/27,a,b,2/2709,a,b,3", {}, "total and its parts"),
        (ELEMENTS, {}, "different units.*'(Element|Unit)'"),
        (ELEMENTS, {"pool": "all"}, "different units"),
        ("Flow,Reporter,Partner,Value/Import,A,World,5", {}, "all partners"),
        ("a,b,c,d,w/C,A,x,p,5/C,A,y,q,3", {}, "never change"),
        (
            "Name,Code,2019,2020/" + "/".join(f"n{k},c{k},1,2" for k in range(9)),
            {},
            "table of nodes",
        ),
        (YEARS, {"countries": True}, "no label is a country"),
    ],
)
def test_the_reader_asks(graph_of, text, options, message):
    with pytest.raises(ns.InputError, match=message):
        graph_of(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "edges", "warnings"),
    [
        (
            "Arms;/See the method; and notes.;/Supplier,Recipient,Value,Local;/A,B,5,No;/B,C,3,No;",
            {},
            {"AB": 5, "BC": 3},
            [],
        ),
        ("a;b;c/b;c;d/c;d/d;a;b", {}, dict.fromkeys(["ab", "bc", "cd", "da"], 1), ["adjacency"]),
        ("a;b;c/b;c/c", {"format": "adjacency"}, dict.fromkeys(["ab", "ac", "bc"], 1), []),
        (
            "New York Boston/Boston Los Angeles/Boston Miami",
            {},
            dict.fromkeys(["NewYork", "BostonLos", "BostonMiami"], 1),
            ["quotes"],
        ),
        ("from,to,w/a,b,1/from,to,w/b,c,2", {}, {"ab": 1, "bc": 2}, []),
        ("junk,1,2,3/x,from,to,w/y,a,b,5/more,junk,here,7", {"cells": "B2:D3"}, {"ab": 5}, []),
    ],
)
def test_what_only_a_file_can_hold(text, options, edges, warnings):
    with says(*warnings):
        assert short(from_file(text, **options)) == edges


def test_one_id_has_one_spelling(graph_of):
    assert graph_of("source,target/1,2.0/2,3.0/3,4.0").nodes == (1, 2, 3, 4)


def test_small_frames():
    labelled = pd.read_csv(io.StringIO(",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0"), index_col=0)
    assert short(ns.Graph(labelled)) == {"12": 1, "21": 1, "23": 1, "32": 1}
    rows = [(10, 20, 0.5), (20, 30, 0.7), (30, 40, 0.9)]
    assert edges_of(ns.Graph(pd.DataFrame(rows))) == {(u, v): w for u, v, w in rows}
    with says("read as a matrix", "self-loops"):
        ns.Graph(pd.DataFrame([(10, 20, 5), (20, 30, 7), (30, 40, 9)]))
    sums = pd.DataFrame(rows, columns=["from", "to", "w"]).groupby(["from", "to"]).sum()
    assert ns.Graph(sums).edge_count == 3
    with pytest.raises(ns.InputError, match="Row 'b', column 'a': '2x'"):
        ns.Graph(pd.DataFrame([[0, 1, 1], ["2x", 0, 1], [1, 1, 0]], list("abc"), list("abc")))


def test_graphs_have_dimensions_too():
    assert ns.Graph(nx.MultiDiGraph([(0, 1), (1, 2)]).edges).edge_count == 2
    graph = nx.MultiDiGraph(
        [(0, 1, {"year": year, "weight": year - 2019}) for year in (2020, 2021)]
    )
    assert edges_of(ns.Graph(graph, where={"year": 2021})) == {(0, 1): 2}
    with says("'year'"):
        ns.Graph(graph)


def test_a_file_of_labels_to_drop(tmp_path):
    (tmp_path / "out.txt").write_text("A*\n7\n")
    assert from_file("Ann,Bob/Bob,7/Bob,Cy", drop=tmp_path / "out.txt").nodes == ("Bob", "Cy")
    assert from_file("1,2/2,7", drop="7").nodes == (1, 2)


def test_what_stands_beside_a_matrix():
    banks = from_file(",a,b,Total capital (USD)/a,0,2,10/b,3,0,50")
    assert short(banks) == {"ab": 2, "ba": 3}
    assert dict(ns.lric(banks, threshold="10% of capital")) == {"a": 0, "b": 0.4}
    with says("square of 2"):
        table = ",a,b,Total use,Exports/a,0,2,2,5/b,3,0,3,1/Total inputs,3,2,,/Value added,4,4,,"
        assert short(from_file(table)) == {"ab": 2, "ba": 3}
    with says("kept apart"):
        assert from_file(",a,b,b/a,0,1,2/b,3,0,0/b,4,0,0").nodes == ("a", "b", "b (2)")


@pytest.mark.parametrize(
    ("code", "labels"),
    [
        ("USA", ["usa", "US", 840, "842", "United States of America", "UnitedStates", "U.S."]),
        ("TWN", ["Other Asia, nes", "S19", 490, "Taiwan"]),
        ("COD", ["Dem. Rep. of the Congo", "Congo, Dem. Rep.", "DemRepoftheCongo", "DR Congo"]),
        ("COG", ["Congo", "Congo, Rep."]),
        ("KOR", ["Rep. of Korea", "Korea, Rep.", "South Korea"]),
        ("PRK", ["Dem. People's Rep. of Korea", "North Korea"]),
        ("CIV", ["Côte d'Ivoire", "Cote d\u2019Ivoire", "Ivory Coast"]),
        ("AFG", ["004", "'004", 4.0]),
        ("NAM", ["NA"]),
        (None, ["Eastern Africa", "EU-28", "World", "Areas, nes", "_X", 0, "WLD", "Niger Delta"]),
    ],
)
def test_countries_by_whole_names_only(code, labels):
    assert [country_of(label) for label in labels] == [code] * len(labels)


def test_a_node_table_joins_by_country(tmp_path, graph_of):
    (table := tmp_path / "gdp.csv").write_text(
        '"Data Source","WDI",\n\nCountry Name,Country Code,Indicator Name,2013,2014,\n'
        '"Korea, Rep.",KOR,GDP (US$),1,100,\nUnited States,USA,GDP (US$),1,900,\n'
        "World,WLD,GDP (US$),9,9999,\nPeru,PER,GDP (US$),1,5,\n"
    )
    text = (
        "from,to,w/USA,Rep. of Korea,3/Rep. of Korea,USA,4/USA,Cuba,1/EU-28,USA,50/Bunkers,USA,60"
    )
    with says("largest first: 'Bunkers', 'EU-28'"):
        graph = graph_of(text, countries=True, nodes=table)
    assert graph.nodes == ("USA", "Rep. of Korea", "Cuba")
    with pytest.raises(ns.InputError, match=r"'Cuba'.*fill=\{'2014': inf\}"):
        ns.lric(graph, threshold="2% of 2014")
    with says("largest first"):
        graph = graph_of(text, countries=True, nodes=table, fill={2014: math.inf})
    assert ns.lric(graph, threshold="2% of 2014") == ns.lric(graph, threshold=[18, 2, math.inf])
    with says("attribute of that name", "'USA' lost 94% of its imports"):
        ns.lric(graph, size=2014)


def test_per_node_arguments():
    graph = ns.Graph([("a", "b", 4), ("c", "b", 6), ("b", "a", 1)])
    assert ns.lric(graph, size="in_strength") == ns.lric(graph, size=[1, 10, 0])
    assert ns.lric(graph, size={"a": 1, "b": 2, "c": 3, "z": 9}) == ns.lric(graph, size=[1, 2, 3])
    assert ns.lric(graph, threshold="30% of in_strength") == ns.lric(graph, quota=0.3)
    with pytest.raises(ns.InputError, match="10% of NAME.*quota"):
        ns.lric(graph, threshold="10%")
    with pytest.raises(ns.InputError, match="numbers its rows"):
        ns.lric([(1, 2), (2, 3)], size=pd.Series(np.arange(9)))
