"""Tables that read without trouble, and would give a wrong ranking if nothing were said."""

import io
import json
import re

import pandas as pd
import pytest

import netsway as ns
from netsway.cli import main
from support import edges_of, read, says

SALES = {
    (seller, buyer): 10 * k + j + 1
    for k, seller in enumerate(("Russia", "Ukraine", "France"))
    for j, buyer in enumerate(("Egypt", "Turkey", "Yemen"))
}
LOANS = "from,to,w\nA,B,100\nA,C,50\nB,A,33\nB,C,4\nC,A,5\n"


@pytest.fixture
def file(tmp_path):
    def write(content, name="table.csv"):
        (tmp_path / name).write_text(content, "utf-8")
        return str(tmp_path / name)

    return write


@pytest.mark.parametrize("buyers", [1, 2, 3])
@pytest.mark.parametrize("axis", ["importer", None])
def test_a_pivot_table_of_integers_is_a_matrix(buyers, axis):
    wanted = {k: x for k, x in SALES.items() if k[1] in ("Egypt", "Turkey", "Yemen")[:buyers]}
    frame = pd.Series(wanted).unstack().rename_axis(index="exporter", columns=axis)
    assert edges_of(ns.Graph(frame)) == wanted


def test_a_frame_that_may_be_a_list_or_a_matrix_is_doubted():
    with says("read as a list of edges"):
        ns.Graph(pd.Series(SALES).unstack())


def test_a_good_that_only_the_exporter_reports_is_not_lost_in_silence():
    rows = "Reporter,Partner,Flow,Commodity,Value\nB,A,Import,wheat,10\nA,B,Export,wheat,11\n"
    with says():
        assert edges_of(read(rows, pool=["Commodity"])) == {("A", "B"): 10}
    with says("only the exporter reports, such as 'arms'"):
        read(rows + "A,B,Export,arms,500\n", pool=["Commodity"])


def test_one_good_under_two_names_is_not_lost():
    header = "Reporter,Partner,Flow,Commodity Code,Commodity,Value\n"
    with says():
        read(header + "B,A,Import,27,Fuels,10\nA,B,Export,27,Mineral fuels,11\n")


@pytest.mark.parametrize(("name", "values"), [("Unit", "tkm"), ("Currency", "€¥$")])
def test_units_that_differ_between_pairs_are_doubted(name, values):
    rows = [f"{pair},100,{x}\n" for pair, x in zip(("A,B", "B,A", "C,B"), values, strict=True)]
    with says(f"differ in '{name}'"):
        read(f"from,to,value,{name}\n" + "".join(rows))


def test_a_total_is_found_under_any_name():
    def with_total(name):
        return LOANS + f"A,{name},150\nB,{name},37\nC,{name},5\n"

    with says():
        assert edges_of(read(with_total("All countries (total)"))) == edges_of(read(LOANS))
    with says("'5J' are just the sums"):
        assert "5J" in read(with_total("5J")).nodes
    with says():
        read(LOANS + "A,World Bank,900\nB,World Bank,37\n")


@pytest.mark.parametrize("name", ["Total", "All banks"])
@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_total_anywhere_in_a_node_table(name, place, file):
    rows = [("A", 100), ("B", 40), ("C", 30)]
    rows.insert(place, (name, 170))
    frame = pd.DataFrame(rows, columns=["bank", "capital"])
    for nodes in (frame, file(frame.to_csv(index=False))):
        is_by_name_alone = nodes is not frame and (name, place) == ("Total", 3)
        with says(*["Left out the last row.*total"] if is_by_name_alone else []):
            assert read(LOANS, nodes=nodes).nodes == ("A", "B", "C")


def test_a_short_name_never_picks_one_of_two_series(file):
    series = {"GDP (current LCU)": 540, "GDP (current US$)": 5, "Population, total": 7}
    rows = [
        f"{node},{name!r},{x}\n".replace("'", '"') for node in "ABC" for name, x in series.items()
    ]
    graph = read(LOANS, nodes=file("Country,Series Name,2020\n" + "".join(rows)))
    with pytest.raises(ns.InputError, match=r"GDP \(current LCU\).*GDP \(current US\$\)"):
        ns.lric(graph, threshold="2% of gdp")
    for name, value in (("GDP (current US$)", 5), ("population", 7)):
        assert ns.lric(graph, threshold=name) == ns.lric(graph, threshold=value)


@pytest.mark.parametrize("goods", [(2008, 2009), ("maize", "rice")])
def test_a_panel_of_goods_takes_the_figures_of_its_year(goods, file):
    table = "year,from,to,hs4,value\n" + "".join(f"2020,A,B,{x},50\n" for x in goods)
    nodes = file("id,2008,2009,2020\nA,1,1,70\nB,1,1,30\n")
    for graph in ns.read_panel(io.StringIO(table), by="hs4", nodes=nodes).values():
        assert ns.lric_weights(graph, "value")["A"] == pytest.approx(0.7)


def test_a_node_table_of_another_year_is_doubted(file):
    with says("figures are of 1995, and the edges of 2020"):
        read("year,from,to,w\n2020,A,B,5\n", nodes=file("id,year,gdp\nA,1995,1\nB,1995,2\n"))


def test_all_zeros_are_explained(file, capsys):
    path = file("from,to,w\n" + "".join(f"{u},{v},{x}\n" for (u, v), x in SALES.items()))
    assert main(["rank", path]) == 0
    assert "--size in_strength" in capsys.readouterr().err
    with says("in the unit of the weights"):
        ns.graph_distance(read(LOANS), [("A", "B", 6), ("B", "A", 1)], threshold=50)


def document_of(path):
    return json.loads(
        re.search(r'application/json"[^>]*>(.*?)</script>', path.read_text("utf-8"))[1]
    )


def test_a_report_of_zeros_names_no_leader(tmp_path):
    with says("Every lric is 0"):
        panel = ns.Panel(dict.fromkeys((2019, 2020), read(LOANS)))
        ns.report(panel, tmp_path / "page.html", threshold=1e6)
    document = document_of(tmp_path / "page.html")
    findings = str(document["periods"][1]["views"][document["asked"]]["findings"])
    assert "so none leads" in findings and "stays first" not in findings and " led " not in findings


def test_a_report_ranks_by_the_size_given(tmp_path):
    graph = read(LOANS, nodes={"A": {"gdp": 1}, "B": {"gdp": 5}, "C": {"gdp": 9}})
    ns.report(graph, tmp_path / "page.html", size="gdp")
    document = document_of(tmp_path / "page.html")
    rows = document["periods"][0]["views"][document["asked"]]["rows"]
    assert {document["names"][row[0]]: row[-1] for row in rows} == {"C": 1, "B": 2, "A": 3}
    assert document["sizeIs"] == "its gdp"


def test_reconstruct_takes_the_flag_that_its_refusal_names(file, capsys):
    path = file('bank,claims,debts\nA,"1,500","1,000"\nB,"1,000","1,500"\n')
    assert main(["reconstruct", path]) == 2
    assert "--decimal" in capsys.readouterr().err
    assert main(["reconstruct", path, "--decimal", ".", "--format", "csv"]) == 0
    assert "B,A,1500" in capsys.readouterr().out


@pytest.mark.parametrize(("later", "doubt"), [("TURKEY", "look alike"), ("Türkiye", "all TUR")])
def test_a_name_that_changes_between_periods_is_doubted(later, doubt):
    table = f"year,from,to,w\n2021,Turkey,Spain,5\n2022,{later},Spain,6\n"
    with says(doubt):
        ns.read_panel(io.StringIO(table), countries=later != "TURKEY")
