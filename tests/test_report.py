"""The report, driven in Chromium; and the other things that are sent on."""

import csv
import json
import re
import shutil

import numpy as np
import openpyxl
import pytest

import netsway as ns
from netsway.cli import main
from netsway.measures.registry import MEASURES
from support import (
    ROOT,
    close,
    data,
    edges_of,
    example2,
    formula_only,
    karate,
    random_graph,
    says,
    warnings_said,
)

pytestmark = formula_only

HOSTILE = "</script><img src=x onerror=alert(1)> & $x_{$ #1"
PANEL = [
    str(ROOT / "examples" / "made-up-trade.csv"),
    "--where",
    "good=wheat",
    "--drop",
    "*, nes",
    "--by",
    "year",
]


def embedded(path):
    return json.loads(re.search(r'id="data">(.*?)</script>', path.read_text("utf-8"))[1])


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails on any message in the console, and on any other request."""
    context, complaints = browser.new_context(), []

    def visit(path, width=1000, address=""):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        for event in ("console", "pageerror", "dialog"):
            page.on(event, complaints.append)
        page.on(
            "request",
            lambda x: x.url.startswith((path.as_uri(), "blob:", "data:")) or complaints.append(x),
        )
        page.goto(path.as_uri() + address)
        return page

    yield visit
    context.close()
    assert complaints == []


def search(page, name):
    page.fill("#search", name)
    page.press("#search", "Enter")
    page.wait_for_selector("#profile:focus")


def test_search_click_and_switch(visit, tmp_path):
    path = tmp_path / "r.html"
    assert main(["report", *PANEL, "--unit", "tonnes", "-o", str(path)]) == 0
    panel = ns.read_panel(PANEL[0], where={"good": "wheat"}, drop="*, nes")
    page = visit(path)
    assert page.inner_text("h1") == "Who holds sway: wheat"
    assert "No leader can be named" in page.inner_text("#findings")
    search(page, "calder")
    assert page.inner_text("#profile h2") == "Calder" and "tonnes" in page.inner_text(
        "#profile .chain"
    )
    page.select_option("#period", "2020")
    page.wait_for_selector("#scope:has-text('2020')")
    page.select_option("#setting", "a quota of 25%")
    page.wait_for_selector("#scope:has-text('25%')")
    scores = ns.lric(panel[2020], quota=0.25)
    assert f"Rank {scores.ranks()['Calder']} of" in page.inner_text("#profile")
    page.click("#network a[aria-label=Astoria] circle")
    page.wait_for_selector("#profile h2:has-text('Astoria')")
    again = visit(path, address=page.evaluate("location.hash"))
    assert again.inner_text("#profile") == page.inner_text("#profile")
    with page.expect_download() as saved:
        page.click("[aria-label='Download ranking as CSV']")
    rows = list(csv.DictReader(saved.value.path().read_text("utf-8-sig").splitlines()))
    close([float(row["Score"]) for row in rows], [scores[row["Node"]] for row in rows], rtol=1e-3)
    page.fill("#search", "Atlantis")
    page.press("#search", "Enter")
    assert "No node" in page.inner_text("#status")


CLASHES = """() => {
  const boxes = (tag) => [...document.querySelectorAll(`#network ${tag}`)].map((x) => x.getBBox());
  const hits = (t, c) => Math.hypot(
    Math.max(t.x - c.x - c.width / 2, c.x + c.width / 2 - t.x - t.width, 0),
    Math.max(t.y - c.y - c.width / 2, c.y + c.width / 2 - t.y - t.height, 0)) < c.width / 2 - 0.5;
  const clashes = boxes("text").filter((t) => boxes("circle").some((c) => hits(t, c)));
  return [boxes("text").length, clashes.length];
}"""


@pytest.mark.parametrize("width", [360, 1100])
def test_the_network_can_be_read_and_labels_stay_text(visit, tmp_path, width):
    edges = edges_of(random_graph(150, 1500)).items()
    first = ns.lric([(*edge, w) for edge, w in edges]).top(1)[0][0]
    named = [(*(HOSTILE if v == first else f"Country {v}" for v in edge), w) for edge, w in edges]
    ns.report(named, path := tmp_path / "r.html", title=HOSTILE, unit=HOSTILE)
    assert "<img" not in path.read_text("utf-8")
    page = visit(path, width)
    names, clashes = page.evaluate(CLASHES)
    assert names > 10 and clashes == 0 and page.title() == HOSTILE
    search(page, HOSTILE)
    assert page.inner_text("#profile h2") == HOSTILE
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    arrows = page.locator(".arrow").count()
    page.fill("#strength", "0.7")
    assert 0 < page.locator(".arrow").count() < arrows
    page.press("#zoom-in", "Enter")
    assert page.locator("#network.zoomed").count() == 1 and page.evaluate(CLASHES)[1] == 0


@pytest.mark.parametrize(
    ("graph", "arguments", "words"),
    [
        (karate, {"measure": "spreading_centrality"}, "Most central"),
        (example2, {"measure": "debtrank", "capital": 500}, "Mostly through the debt of"),
        (example2, {"measure": ns.sric, "samples": 64}, "Standard error"),
        (example2, {"threshold": 400, "direction": "in"}, "threshold 400"),
        (karate, {"measure": "betweenness"}, "Do simpler measures agree?"),
        (lambda: random_graph(21_000, 40_000), {}, "Only direct links"),
    ],
)
def test_other_measures_and_a_large_graph(visit, tmp_path, graph, arguments, words):
    ns.report(graph(), path := tmp_path / "r.html", **arguments)
    page = visit(path)
    page.click("#ranking td a")
    page.wait_for_selector("#profile:focus")
    assert words in page.inner_text("main") and not re.search(
        "undefined|NaN|null|\\[object", page.inner_text("body")
    )


def test_profiles_hold_the_true_influences(tmp_path):
    ns.report(example2(), path := tmp_path / "r.html")
    page, total = embedded(path), ns.lric_influence(example2())
    labels, view = list(map(int, page["names"])), page["periods"][0]["views"][page["asked"]]
    for key, profile in view["profiles"].items():
        node = labels[int(key)]
        close(
            [x for _, x in profile["sways"]],
            [total[node, labels[v]] for v, _ in profile["sways"]],
            rtol=1e-3,
        )
        strongest = np.sort(total.to_numpy()[:, node - 1])[::-1][: len(profile["swayed"])]
        close([x for _, x in profile["swayed"]], strongest, rtol=1e-3)
        if node != 5:
            weights = [w for _, w in profile["group"][2]]
            assert sum(weights) >= 500 > sum(weights[:-1])


@pytest.mark.filterwarnings("ignore::netsway.InputWarning")
def test_every_measure_gives_a_report(tmp_path):
    graph = ns.Graph(example2(), nodes={v: {"capital": 700} for v in range(1, 11)})
    for name in MEASURES:
        ns.report(graph, path := tmp_path / "r.html", measure=name)
        assert len(embedded(path)["names"]) == 10


def test_non_reporters_and_thin_periods_are_doubts(tmp_path):
    (file := tmp_path / "in.csv").write_text(
        "reporter,partner,flow,value\nA,B,Import,5\nA,C,Import,1\nC,A,Import,2\n"
    )
    with says("never report"):
        graph = ns.read(file)
    ns.report(graph, path := tmp_path / "r.html")
    page = embedded(path)
    assert page["periods"][0]["views"][0]["profiles"][str(page["names"].index("B"))]["nonReporter"]
    assert "never report" in path.read_text("utf-8")
    with says("3 has only 1 links", "In 3: Every lric is 0"):
        ns.report(ns.Panel({1: karate(), 2: karate(), 3: ns.Graph([(1, 2)])}), path)
    assert embedded(path)["opening"] == 1


def test_the_ranking_of_arms_is_called_an_artefact_first(tmp_path):
    path = tmp_path / "r.html"
    options = ["--where", "Delivery year=2024", "--pool", "all", "-o", str(path)]
    assert main(["report", str(data("downloads/sipri-arms.csv")), *options]) == 0
    text = path.read_text("utf-8")
    assert text.index("may be an artefact") < text.index("The formula puts Italy first")
    assert re.search("United States would lead with[^.]*by their imports", text)


TRADE = """year,exporter,importer,value
2020,Norway,Singapore,10
2020,Singapore,Malta,4
2020,France,Malta,1
2021,Norway,Singapore,20
2021,Singapore,Malta,8
2021,France,Malta,2
2021,Atlantis,France,1
"""


@pytest.fixture
def trade(tmp_path):
    (tmp_path / "trade.csv").write_text(TRADE)
    return str(tmp_path / "trade.csv")


@pytest.mark.parametrize("width", [360, 1000])
def test_a_page_of_countries(visit, trade, tmp_path, width):
    path = tmp_path / "r.html"
    options = ["--by", "year", "--production", "implied", "--unit", "tonnes", "-o", str(path)]
    assert main(["report", trade, *options]) == 0
    page = visit(path, width)
    findings = page.inner_text("#findings")
    assert "The exports of Norway are 20 tonnes" in findings and "Singapore 12 (100%" in findings
    assert "Norway led in 2020 too" in findings
    assert "node" not in findings and "Range of rank" in page.inner_text("#ranking")
    assert "Not on the map: Atlantis" in page.inner_text("#world")
    assert page.locator("#ranges svg a").count() == 5
    assert "format_version" in page.inner_text("#recipe") and "kept" in page.inner_text("#ledger")

    def shade(country):
        return page.get_attribute(f"#world a[aria-label={country}] path", "fill")

    page.click("#world a[aria-label=Malta] circle")
    page.wait_for_selector("#profile h2:has-text('Malta')")
    assert shade("Norway") == shade("France")
    page.select_option("#map-shows", "swayed")
    assert shade("Norway") != shade("France")
    profile = page.inner_text("#profile")
    assert "Norway\t0 tonnes\t8 tonnes\t8 tonnes\t80%" in profile and "over time" in profile
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert (
        page.locator("[aria-label$='as PNG']").count() == page.locator("figure, #network").count()
    )
    for kind, beginning in (("SVG", b"<svg"), ("PNG", b"\x89PNG")):
        with page.expect_download() as saved:
            page.click(f"[aria-label='Save World map as {kind}']")
        assert saved.value.path().read_bytes().startswith(beginning)
    page.emulate_media(media="print")
    assert not page.is_visible("[aria-label='Save World map as SVG']")


def test_overlapping_ranges_name_no_winner(tmp_path):
    rivals = [("A", "x", 10), ("B", "y", 10.1), ("C", "z", 1)]
    ns.report(
        ns.Graph(rivals, production="implied"), path := tmp_path / "r.html", nodes_are="firms"
    )
    assert "No single firm leads by LRIC. The leaders are B and A," in path.read_text("utf-8")


def test_banks_get_stability_first_and_a_switch(visit, tmp_path):
    with says("stability is 2"):
        debts = [("A", "B", 200), ("B", "A", 200), ("C", "A", 1)]
        ns.report(debts, path := tmp_path / "r.html", measure="debtrank", capital=100)
    page = visit(path)
    assert page.inner_text("#findings").startswith("Stability\nThe system is unstable")
    page.select_option("#setting", "a recovery of 80%")
    page.wait_for_selector("#findings:has-text('passes on 0.4 times')")


def test_a_page_of_goods(visit, tmp_path):
    goods = {
        HOSTILE: [("CHN", "SGP", 10), ("SGP", "MLT", 9)],
        "tea": [(seller, "MLT", 1) for seller in ("IND", "KEN", "LKA")],
    }
    ns.report(ns.Panel(goods, by="good"), path := tmp_path / "r.html", over="MLT", unit="t")
    page = visit(path, 360)
    assert "comes most from Singapore, but 100% of it is made in China" in page.inner_text("main")
    assert page.inner_text("#chains").split() == f"{HOSTILE} China 10 t Singapore 9 t Malta".split()
    assert (page.locator("#scatter circle").count(), page.locator("#goods tbody tr").count()) == (
        2,
        2,
    )
    page.fill("#search", "india")
    assert page.locator("#goods tbody td").first.inner_text() == "tea"
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_matrix_and_what_if_by_period(trade, capsys):
    options = ["--by", "year", "--production", "implied", "--format", "csv"]
    assert main(["matrix", trade, *options, "--targets", "Malta", "--sources", "Norway"]) == 0
    assert capsys.readouterr().out == "source,target,2020,2021\nNorway,Malta,1.0,1.0\n"
    assert main(["what-if", trade, *options, "--without", "Singapore"]) == 0
    rows = {row["node"]: row for row in csv.DictReader(capsys.readouterr().out.splitlines())}
    graph = ns.read(trade, where={"year": 2020}, production="implied")
    with warnings_said():
        wanted = ns.what_if(graph, "lric", without=["Singapore"])["change"]["Norway"]
    assert float(rows["Norway"]["2020"]) == wanted < 0


def test_a_workbook_can_be_sent_as_it_is(tmp_path):
    path = tmp_path / "r.xlsx"
    assert (
        main(
            [
                "rank",
                str(ROOT / "examples" / "example2.csv"),
                "-m",
                "lric,sric",
                "--samples",
                "64",
                "-o",
                str(path),
            ]
        )
        == 0
    )
    result, about = openpyxl.load_workbook(path)
    assert [x.value for x in result[1]] == [
        "node",
        "lric",
        "sric",
        "lric rank",
        "sric rank",
        "sric stderr",
    ]
    assert (result["A2"].value, result["D2"].value, result["B2"].number_format) == (
        5,
        1,
        "#,##0.0000",
    )
    facts = dict(about.values)
    assert facts["Command"].startswith("netsway rank") and facts["lric: quota"] == "0.5"


def test_notebook_displays_escape_their_labels():
    graph = ns.Graph([(HOSTILE, "b", 2), ("b", "c", 1)])
    panel = ns.Panel({HOSTILE: graph, "later": graph.reversed()})
    with says("taken alphabetically"):
        changes = ns.changes(panel.rank())
    for result in (
        graph,
        panel,
        changes,
        ns.lric(graph),
        ns.explain(graph, HOSTILE, "c"),
        ns.stress_test(graph, 1, [HOSTILE]),
        ns.simulate(graph, ns.IC(), ["b"]),
    ):
        assert "<table>" in result._repr_html_() and "<img" not in result._repr_html_()
