import io
import json
import math
import pickle
import zipfile

import pandas as pd
import pytest
import xlsxwriter

import netsway as ns
from support import edges_of, says

EXPECTED = {2019: {("a", "b"): 5, ("b", "a"): 7}, 2020: {("a", "b"): 6, ("b", "c"): 8}}
LONG = "year,from,to,w\n2020,a,b,6\n2019,a,b,5\n2019,b,a,7\n2020,b,c,8\n"
MATRICES = {2019: ",a,b\na,0,5\nb,7,0\n", 2020: ",a,b,c\na,0,6,0\nb,0,0,8\nc,0,0,0\n"}
LISTS = {2019: "from,to,w\na,b,5\nb,a,7\n", 2020: "from,to,w\na,b,6\nb,c,8\n"}


def contents(panel):
    assert list(panel) == sorted(panel)
    return {key: edges_of(graph) for key, graph in panel.items()}


def long_panel(**options):
    return ns.read_panel(io.StringIO(LONG), **options)


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        "from,to,2019,2020\na,b,5,6\nb,a,7,..\nb,c,,8\n",
        "from,to,Y2020,Y2019\na,b,6,5\nb,a,,7\nb,c,8,\n",
        "Year,From,a,b,c\n2019,a,0,5,0\n2019,b,7,0,0\n2020,a,0,6,0\n2020,b,0,0,8\n",
        "Year,From,a,b,c\n2019,a,0,5,0\n,b,7,0,0\n2020,a,0,6,0\n,b,0,0,8\n",
        "".join(f"Claims in {year}\n{matrix}\n" for year, matrix in MATRICES.items()),
        "".join(f"{year}{matrix}" for year, matrix in MATRICES.items()),
        ",a,b,c\n2019\na,0,5,0\nb,7,0,0\n2020\na,0,6,0\nb,0,0,8\n",
        "*Vertices 3\n1 a\n2 b\n3 c\n*Arcs\n1 2 5 [2019]\n2 1 7 [2019]\n1 2 6 [2020]\n2 3 8 "
        "[2020-*]\n",
    ],
)
def test_layouts(text):
    assert contents(ns.read_panel(io.StringIO(text))) == EXPECTED
    assert (
        edges_of(ns.read(io.StringIO(text), where={"time" if "*" in text else "year": 2020}))
        == EXPECTED[2020]
    )


def test_frames_and_mappings():
    frame = pd.read_csv(io.StringIO(LONG))
    assert contents(ns.Panel(frame)) == contents(ns.Panel(frame, by=0)) == EXPECTED
    assert contents(ns.Panel({str(key): rows for key, rows in frame.groupby("year")})) == EXPECTED
    wide = frame.pivot(index=["from", "to"], columns="year", values="w").reset_index()
    assert contents(ns.Panel(wide)) == EXPECTED
    stacked = frame.pivot(index=["year", "from"], columns="to", values="w")
    assert contents(ns.Panel(stacked)) == EXPECTED
    assert contents(pickle.loads(pickle.dumps(ns.Panel(frame)))) == EXPECTED
    assert ns.Panel(dict(ns.Panel(frame)), drop="c")[2020].nodes == ("a", "b")


def test_sheets_and_files(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("About").write_row(0, 0, ["Made up"])
        for year, matrix in MATRICES.items():
            sheet = book.add_worksheet(str(year))
            for r, line in enumerate(matrix.splitlines()):
                sheet.write_row(r, 0, line.split(","))
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for year, text in LISTS.items():
            (tmp_path / f"trade_{year}_v2.csv").write_text(text)
            archive.writestr(f"trade_{year}.csv", text)
    for path, by in (
        (tmp_path / "book.xlsx", "sheet"),
        (tmp_path / "trade_*.csv", "file"),
        (sorted(tmp_path.glob("*.csv")), "file"),
        (tmp_path / "all.zip", "file"),
    ):
        assert contents(ns.read_panel(path)) == contents(ns.read_panel(path, by=by)) == EXPECTED
    with says("Read only the sheet '2019'"):
        ns.read(tmp_path / "book.xlsx")


def test_it_asks_which_dimension():
    with pytest.raises(ns.InputError, match="by=.*'order year', 'delivery year'"):
        ns.read_panel(
            io.StringIO(
                "from,to,order year,delivery "
                "year,w\na,b,2001,2003,1\na,b,2001,2004,1\nb,a,2002,2004,1"
            )
        )
    with pytest.raises(ns.InputError, match="by=.*'good'"):
        ns.read_panel(io.StringIO("good,from,to\noil,a,b\ngas,a,b"))
    with pytest.raises(ns.InputError, match="Did you mean 'year'"):
        long_panel(by="yaer")
    with pytest.raises(ns.InputError, match="Did you mean 'where'"):
        long_panel(wher={})


@pytest.mark.parametrize(
    ("table", "name"),
    [
        ("id,year,gdp\na,2019,10\nb,2019,20\na,2020,30\nb,2020,40\nc,2020,50\n", "gdp"),
        ("id,2019,2020\na,10,30\nb,20,40\nc,,50\n", "value"),
        (
            "id,Indicator Name,2019,2020\na,GDP (US$),10,30\nb,GDP (US$),20,40\nc,GDP (US$),,50\n",
            "GDP",
        ),
        (
            "id,Series,2019 [YR2019],2020 "
            "[YR2020]\na,GDP,10,30\na,Area,1,1\nb,GDP,20,40\nc,GDP,..,50\n",
            "GDP",
        ),
    ],
)
def test_each_period_has_its_own_figures(tmp_path, table, name):
    (path := tmp_path / "nodes.csv").write_text(table)
    for nodes in (path, pd.read_csv(path, na_values="..")):
        panel = long_panel(nodes=nodes)
        figures = {
            key: nx_graph.nodes(data=name)
            for key in panel
            for nx_graph in [panel[key].to_networkx()]
        }
        assert (figures[2019]["a"], figures[2020]["a"], figures[2020]["c"]) == (10, 30, 50)
        one = ns.read(io.StringIO(LONG), nodes=nodes, where={"year": 2020})
        assert ns.lric(one, threshold=f"15% of {name}") == ns.lric(one, threshold=[4.5, 6, 7.5])


def test_an_absent_node_is_blank(tmp_path):
    table = long_panel().rank("out_strength")
    assert (dict(table[2019]), len(table)) == ({"a": 5, "b": 7}, 3)
    assert math.isnan(table.to_pandas().loc["c", 2019])
    for suffix in ("csv", "json", "xlsx"):
        table.write(tmp_path / f"t.{suffix}")
    assert (tmp_path / "t.csv").read_text("utf-8").splitlines()[-1] == "c,,0.0"
    assert json.loads((tmp_path / "t.json").read_text("utf-8"))["rows"][-1] == ["c", None, 0]
    assert pd.read_excel(tmp_path / "t.xlsx", engine="openpyxl")["2019"].isna().tolist() == [
        False,
        False,
        True,
    ]
    curve = ns.plot.sweep(table, nodes=["c"], ranks=True).lines[0].get_ydata()
    assert math.isnan(curve[0]) and curve[1] == 3
    with pytest.raises(ns.InputError, match="nodes='common'"):
        ns.kendall_tau(table[2019], table[2020])
    assert ns.kendall_tau(table[2019], table[2020], nodes="common") == 1


def test_changes():
    before, after = [("a", "x", 3), ("b", "x", 2), ("c", "x", 1)], [("a", "x", 1), ("c", "y", 5)]
    result = ns.changes(ns.Panel({1: before, 2: after}).rank("out_strength"))
    assert (result.rose, result.fell) == ([("c", 3, 1), ("x", 4, 3)], [("a", 1, 2)])
    step = result.steps.to_pandas().loc[2]
    assert (step["tau"], step["entered"], step["left"]) == (pytest.approx(1 / 3), 1, 1)
    assert "Rose" in repr(result)


def test_each_period_has_its_own_checkpoint(tmp_path):
    for _ in ("computed", "resumed"):
        table = long_panel().rank(checkpoint=tmp_path / "job")
        assert table[2020] == ns.lric(long_panel()[2020])
    assert len(list(tmp_path.glob("job.[01]"))) == 2


def test_a_blank_in_each_of_two_keys_makes_no_graph():
    text = "from,to,year,good,w\na,b,2019,oil,1\na,b,,oil,2\na,c,2019,,3\n"
    with pytest.warns(ns.InputWarning) as warned:
        panel = ns.read_panel(io.StringIO(text), by=["year", "good"])
    assert list(panel) == [(2019, "oil")]
    assert any("1 row with no 'good'" in str(warning.message) for warning in warned)
