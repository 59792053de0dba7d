import gzip
import io

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import netsway as ns
from support import data, edges_of, read

CLEAN = """\
source,target,weight
Côte d'Ivoire,São Tomé,1234.5
São Tomé,Perú,2
Perú,Côte d'Ivoire,0.25
"""
EDGES = {
    ("Côte d'Ivoire", "São Tomé"): 1234.5,
    ("São Tomé", "Perú"): 2,
    ("Perú", "Côte d'Ivoire"): 0.25,
}
BODY = CLEAN.split("\n", 1)[1]
ABC = {("a", "b"): 1.5, ("b", "c"): 2, ("c", "a"): 3, ("a", "c"): 4}


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.strip(),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ", ",\t")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", ";").replace(".", ","),
        BODY.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
        CLEAN.replace("1234.5", '"1,234.5"'),
        CLEAN.replace("1234", "1 234"),
        "Trade flows, 2015\nin dollars,,\n\n"
        + CLEAN
        + ",,\n\nSource: IMF, DOTS, 2020\nAll figures are provisional\n",
        "Trade flows\n" + BODY,
        BODY,
        "EXPORTER,Importer,Value (USD)\n" + BODY,
        "# source,target,weight\n" + BODY,
        '# made by hand, "quickly\n' + BODY,
        CLEAN.replace("\n", ",,\n"),
        "," + CLEAN.replace("\n", "\n,"),
        "amount,lender,borrower\n" + "".join(f"{w},{v},{u}\n" for (u, v), w in EDGES.items()),
        "".join(f'"{u}"   "{v}"\t{w}\n' for (u, v), w in EDGES.items()),
        "Source,Target,Type,Id,Label,Weight\n"
        + "".join(f"{u},{v},Directed,7,,{w}\n" for (u, v), w in EDGES.items()),
        ",Perú,São Tomé,Côte d'Ivoire\nCôte d'Ivoire,-,1234.5,..\nSão Tomé,2,,n/a\nPerú,0,,0.25\n",
    ],
    ids=lambda _: "",
)
def test_forms_of_one_table(content):
    assert edges_of(read(content)) == EDGES


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("C# Java\nJava F#\n", {("C#", "Java"): 1, ("Java", "F#"): 1}),
        (
            "#py #c\n#c go\n# a remark\ngo #py\n",
            {("#py", "#c"): 1, ("#c", "go"): 1, ("go", "#py"): 1},
        ),
        ("NA,null\n007,8\n8,1e5\n", {("NA", "null"): 1, ("007", "8"): 1, ("8", "1e5"): 1}),
        ("1,2,3\n2,3,1\n3,1,2\n", {(1, 2): 3, (2, 3): 1, (3, 1): 2}),
        ("u,v\nv,w\n", {("u", "v"): 1, ("v", "w"): 1}),
        ("a b 1,5\nb c 2\nc a 3,0\na c 4\n", ABC),
        ("a b {'weight': 2}\nb c {}\n", {("a", "b"): 2, ("b", "c"): 1}),
        ("a b c\na 0 1.5 4\nb 0 0 2\nc 3 0 0\n", ABC),
        ("a,b,c\n0,1.5,4\n0,0,2\n3,0,0\n", ABC),
        ("0 1 0 0\n0 0 2 0\n0 0 0 0\n3 0 0 0\n", {(0, 1): 1, (1, 2): 2, (3, 0): 3}),
        (",x,y\na,1,\nb,2,3\n", {("a", "x"): 1, ("b", "x"): 2, ("b", "y"): 3}),
        ("x,a,b,c\na,0,1.5,4,\nb,0,0,2,\nc,3,0,0,\n", ABC),
        ("X,A,B,C\na,0,1.5,4\nb,0,0,2\nc,3,0,0\n", ABC),
        ("Code,Name,a,b,c\na,Ay,0,1.5,4\nb,Bee,0,0,2\nc,Sea,3,0,0\n", ABC),
        ("Code,Name,a,b,c\nA1,a,0,1.5,4\nB1,b,0,0,2\nC1,c,3,0,0\n", ABC),
        ("Lending bank,Borrowing bank,Exposure\na,b,2\n", {("b", "a"): 2}),
        (",a,b,c,Remarks\na,0,1.5,4,checked\nb,0,0,2,\nc,3,0,0,ok\n", ABC),
        ("id,1,2\n1,0,5\n2,3,0\n", {(1, 2): 5, (2, 1): 3}),
        ("source,target\n'=A1,b\n", {("=A1", "b"): 1}),
        ("% bip unweighted\n1 1\n2 1\n", {("L1", "R1"): 1, ("R1", "L2"): 1}),
        ("1 2\n", {(1, 2): 1}),
        ("a,b,5", {("a", "b"): 5}),
    ],
)
def test_small_tables(content, edges):
    assert edges_of(read(content)) == edges


@pytest.mark.parametrize(
    ("content", "message", "remedy"),
    [
        ('from,to,w\na,b,7\nb,c,"1,234"\n', "Line 3.*decimal=", {"decimal": "."}),
        ("from;to;w\na;b;1.234\n", "Line 2.*decimal=", {"decimal": ","}),
        ("from,to,tons,usd\na,b,1,2\n", "'tons', 'usd'.*weight=", {"weight": "usd"}),
        ("0,1,1\n1,0,1\n1,1,0\n", "format=", {"format": "matrix"}),
        ("w,x,y,z\n1,2,3,4\n2,3,4,5\n", "source=", {"source": "y", "target": 3, "weight": None}),
        ("who,whom\n" + "a,b\nb,c\nc,a\n" * 4, "header=", {"header": True, "directed": True}),
        (
            "Bank,Client,2020\n" + "a,b,1\nb,c,2\nc,a,3\n" * 4,
            "header=",
            {"header": True, "directed": True, "pool": "all"},
        ),
        ("a:b\nb:c\n", "delimiter=", {"delimiter": ":"}),
        ("from,to,w\na,b,1\nb,c,lots\n", "Line 3.*'lots'", {"weight": None}),
        ("from,to,w\na,b,1\nb,c,1,5\nc,a,2\n", "Line 3.*4 cells", None),
        ("from;to;w\na;b;1.5\nb;c;2,5\n", "decimal point", None),
        ('from,to,w\na,"b,1\nb,c,2\nc,a,3\n', "Line 2.*quot", None),
        (",a,b\na,0,1\nb,1,0\na,0,2\n", "Two rows", None),
        (",a,b,c,d\na,,1,1,1\nb,,,2,2\nc,3x,,,3\nd,,1,1,\n", "Line 4.*'3x'", None),
        ("", "no data", None),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file", None),
        (gzip.compress(b"a b" * 99, mtime=0)[:-9], "gzip", None),
    ],
)
def test_what_cannot_be_told_is_refused(content, message, remedy):
    with pytest.raises(ns.InputError, match=message):
        read(content)
    assert remedy is None or read(content, **remedy).edge_count


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",Zusammen,a,b,c\nZusammen,10.5,3,1.5,6\na,5.5,,1.5,4\nb,2,,,2\nc,3,3,,\n", "totals"),
        ("from,to,w\na,b,1.5\nb,c,2\n,a,9\nb,,9\nc,a,3\na,c,4\n", "2 rows that lack.*line 4"),
    ],
)
def test_what_is_left_out_is_warned_of(content, message):
    with pytest.warns(ns.InputWarning, match=message):
        graph = read(content)
    assert (edges_of(graph), len(graph)) == (ABC, 3)


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,c,Total\na,,1.5,4,5.5\nb,,,2,2\nc,3,,,3\nTotal,3,1.5,6,10.5\n",
        "from,to,w\na,b,1.5\nb,c,2\nc,a,3\na,c,4\nTotal,Total,10.5\n",
        "from,to,w\na,b,1.5\nWorld,b,1.5\nb,c,2\nc,a,3\na,c,4\nWorld,c,6\nWorld,a,3\n",
    ],
)
def test_a_total_whose_sums_check_is_only_noted(content):
    graph = read(content)
    assert (edges_of(graph), len(graph)) == (ABC, 3)
    assert graph.ledger.to_pandas().loc["total of other rows", "weight"] >= 10.5


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Россия", "Беларусь", "Казахстан", "Украина", "Армения"]),
        ("cp1252", ["Österreich", "Türkei", "Dänemark", "Großbritannien", "Rumänien"]),
        ("shift_jis", ["日本", "中国", "アメリカ", "ドイツ", "フランス"]),
    ],
)
def test_legacy_code_pages(encoding, names):
    graph = read("".join(f"{u},{v},1\n" for u in names for v in names if u != v).encode(encoding))
    assert list(graph.nodes) == names
    assert any("guessed" in note for note in graph.notes)


@pytest.mark.filterwarnings("ignore::netsway.InputWarning")
@pytest.mark.parametrize(
    "ending",
    [
        "",
        "# the end\n",
        "x{0}007{0}2\n",
        "1{0}{0}\n",
        '"a""b"{0}3{0}4\n',
        "\nSource: a test of the reader\n",
    ],
)
@pytest.mark.parametrize("mark", [",", ";", " ", "\t"])
@pytest.mark.parametrize("label", ["{}", '"n {}"', " é{} "])
def test_the_fast_reader_agrees_with_the_general_one(monkeypatch, ending, mark, label):
    rng = np.random.default_rng(0)
    lines = [
        mark.join((label.format(u), label.format(v), str(w / 4)))
        for u, v, w in rng.integers(90, size=(900, 3))
    ]
    content = "\r\n".join([mark.join(("to", "from", "value")), *lines, ending.format(mark)])
    with monkeypatch.context() as patch:
        patch.setattr("netsway.reading.parse.tables.delimited.table_parts", None)
        fast = read(content)
    monkeypatch.setattr("netsway.reading.parse.tables.delimited.long_list", lambda *_: None)
    assert (fast.nodes, edges_of(fast)) == (read(content).nodes, edges_of(read(content)))


@pytest.mark.filterwarnings("ignore:Left out")
@pytest.mark.parametrize("prefix", ["", "a long label "])
def test_a_list_long_enough_for_several_threads(prefix):
    ends = np.random.default_rng(0).integers(3000, size=(2, 1_100_000))
    graph = read("".join(map(f"{prefix}{{}},{prefix}{{}}\n".format, *ends.tolist())))
    order = pd.unique(ends.T.ravel())
    assert list(map(str, graph.nodes)) == [f"{prefix}{v}" for v in order]
    counts = np.bincount(ends[0] * 3000 + ends[1], minlength=9_000_000).reshape(3000, 3000)
    np.fill_diagonal(counts, 0)
    assert np.array_equal(graph.to_scipy().toarray(), counts[np.ix_(order, order)])


@pytest.mark.filterwarnings("ignore:Left out")
def test_the_fast_reader_parses_cells_of_every_length():
    rng = np.random.default_rng(0)

    def digits(count):
        return "".join(map(str, [rng.integers(1, 10), *rng.integers(10, size=count - 1)]))

    integers = [sign + digits(count) for count in range(1, 19) for sign in ("", "-")]
    texts = ["x" * k + "y" + "x" * (n - k) for n in range(14) for k in range(n + 1)]
    for labels, kind in ((integers, int), (texts, str), ([*integers, "1:", "1/"], str)):
        pairs = [(u, v) for u in labels for v in labels if u != v][::2]
        weights = [f"{digits(1 + k % 9)}.{digits(1 + k % 11)}" for k in range(len(pairs))]
        graph = read("".join(f"{u},{v},{w}\n" for (u, v), w in zip(pairs, weights, strict=True)))
        assert edges_of(graph) == {
            (kind(u), kind(v)): float(w) for (u, v), w in zip(pairs, weights, strict=True)
        }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Lender,Borrower,Loan\na,b,2266 EUR\nb,c,7 EUR\n", "'2266 EUR' were not taken"),
        ("Importer \\ Exporter,a,b\na,0,1\nb,2,0\n", "reverse=True.*the other way round"),
    ],
)
def test_a_likely_misreading_is_warned_of(content, message):
    with pytest.warns(ns.InputWarning, match=message):
        read(content)
    assert read(content, weight=None, reverse=True).edge_count == 2


def test_a_fault_deep_in_a_long_file_names_its_line():
    with pytest.raises(ns.InputError, match="Line 1001.*'x'"):
        read("1 2 3\n" * 1000 + "1 2 x\n1 2 3\n")


def workbook(sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for (r, c), cell in cells.items():
                sheet.write(r, c, cell)
    return stream.getvalue()


def test_spreadsheets_and_parquet():
    rows = [["Loans"], [], ["Lender", "Borrower", "Amount"], [2, 1, 1.234], [3, 2, "2,5"]]
    book = workbook(
        {
            "empty": {},
            "loans": {(r + 1, c + 1): x for r, row in enumerate(rows) for c, x in enumerate(row)},
        }
    )
    assert edges_of(read(book)) == edges_of(read(book, sheet=1)) == {(1, 2): 1.234, (2, 3): 2.5}
    with pytest.raises(ns.InputError, match="Did you mean 'loans'"):
        read(book, sheet="lons")
    assert edges_of(read(pd.read_csv(io.StringIO(CLEAN)).to_parquet())) == EDGES


def test_a_cover_sheet_is_passed_over_and_errors_are_told():
    def cells(*rows):
        return {(r, c): x for r, row in enumerate(rows) for c, x in enumerate(row)}

    cover = cells(["Variable", "Meaning"], ["a", "a bank"], ["b", "another"])
    matrix = cells(["", "a", "b"], ["a", 0, 2], ["b", 3, 0])
    assert edges_of(read(workbook({"about": cover, "data": matrix}))) == {
        ("a", "b"): 2,
        ("b", "a"): 3,
    }
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for place, cell in matrix.items():
            sheet.write(*place, cell)
        sheet.write_formula(2, 1, "=1/0", None, "#DIV/0!")
    with pytest.warns(ns.InputWarning, match="Formula errors"):
        assert edges_of(read(stream.getvalue())) == {("a", "b"): 2}


def test_absurd_workbooks_are_refused():
    with pytest.raises(ns.InputError, match="nearly all empty"):
        read(workbook({"s": {(900 * k, 16 * k): "a" for k in range(1000)}}))


def test_node_tables(tmp_path):
    (table := tmp_path / "nodes.csv").write_text(
        "Banks in 2020\nassets;Bank;capital\n1.000,5;b;1\n2;a;5\n3;idle;1\n"
    )
    graph = read("a b 2\nb a 2\n", nodes=table)
    assert graph.nodes == ("b", "a", "idle")
    assert ns.lric(graph, size="assets", threshold="capital")["a"] == pytest.approx(1000.5 / 1005.5)
    table.write_text("id\n3\nx\n1\n")
    assert read("1 2\n", nodes=table, drop=[2]).nodes == ("3", "x", "1")
    table.write_text(",Accounts,,Staff\nid,assets,capital,heads\na,2,5,1\nx,1,1,1\n")
    notes = " ".join(read("a b\n", nodes=table).notes)
    assert "Not in the node table: 'b'" in notes and "isolated: 'x'" in notes
    table.write_text("id,gdp\nx,1\n")
    with pytest.raises(ns.InputError, match="No column"):
        read("a b\n", nodes=table)


def test_lookalike_labels_and_stray_bytes():
    with pytest.warns(ns.InputWarning, match="look alike"):
        assert len(read(CLEAN.replace("São Tomé", "São\xa0Tomé", 1))) == 4
    with pytest.warns(ns.InputWarning, match="'Peru' and 'PERU' look alike"):
        read("Peru,Chile\nChile,PERU\n")
    with pytest.raises(ns.InputError, match="line 5"):
        read(CLEAN.encode() + b"a\x96,b,1\n")


def test_notes_say_what_was_guessed():
    notes = " ".join(read("borrower;lender;x\na;b;1,5\nb;c;2\n", reverse=True).notes)
    for part in (
        "semicolons",
        "decimal comma",
        "column 'x'",
        "'lender' influences column 'borrower'",
        "directed=False",
    ):
        assert part in notes
    assert "directed=False" not in " ".join(read("a b\nb a\n").notes)


@pytest.mark.filterwarnings("ignore::netsway.InputWarning")
@pytest.mark.parametrize(
    ("name", "nodes", "edges", "directed", "options"),
    [
        ("papers/dutch_students.edges", 32, 43, False, {"directed": False, "nodes": range(1, 33)}),
        (
            "papers/dolphins.edges",
            62,
            159,
            False,
            {"directed": False, "nodes": "papers/dolphins.nodes.tsv"},
        ),
        (
            "papers/metro.edges",
            69,
            73,
            False,
            {"directed": False, "nodes": "papers/metro.nodes.tsv"},
        ),
        ("papers/risk.edges", 42, 83, False, {"directed": False}),
        ("large/facebook.txt.gz", 4039, 88234, False, {"directed": False}),
        ("large/email-enron.txt.gz", 36692, 183831, False, {"directed": False}),
        ("large/wiki-vote.txt.gz", 7115, 103689, True, {}),
        ("large/gnutella08.txt.gz", 6301, 20777, True, {}),
        ("flows/trade-2015.csv", 222, 27457, True, {}),
        ("flows/flights-2008.csv", 305, 5366, True, {}),
        ("flows/bank-claims.csv", 16, 239, True, {}),
        ("flows/florida-bay.konect", 128, 2137, True, {}),
        ("files/remittances-2017.xlsx", 214, 11900, True, {}),
        ("files/remittances_semicolon.csv", 219, 7832, True, {}),
        (
            "files/crude_oil_2021.csv",
            181,
            1425,
            True,
            {"source": "location_code", "target": "partner_code", "weight": "export_value"},
        ),
        ("files/Dataset1-Media-Example-EDGES.csv", 17, 48, True, {}),
        ("files/soc-sign-bitcoinotc.csv.gz", 5881, 35592, True, {"weight": None}),
        ("files/soc-sign-bitcoinotc.csv.gz", 5573, 32029, True, {"negative": "drop"}),
        ("files/soc-hamsterster.edges", 2426, 16630, False, {}),
        ("files/USAir97.net", 332, 2126, False, {}),
        ("files/USAir97.mtx", 332, 2126, False, {}),
        ("files/ca-netscience.mtx", 379, 914, False, {}),
        ("files/polblogs.gml", 1490, 19022, True, {}),
        ("files/LesMiserables.gexf", 77, 254, True, {}),
        ("files/quakers-network.graphml", 96, 162, False, {}),
        ("files/Zachary_Karate_Club.dl", 34, 78, False, {}),
    ],
)
def test_real_files(name, nodes, edges, directed, options):
    if isinstance(options.get("nodes"), str):
        options = {**options, "nodes": data(options["nodes"])}
    graph = ns.read(data(name), **options)
    assert (len(graph), graph.edge_count, graph.directed) == (nodes, edges, directed)


def test_a_header_above_row_numbers_is_not_an_edge():
    content = ",year,usd,exporter,importer\n0,2021,5.5,A,B\n1,2021,7.5,B,C\n"
    assert edges_of(read(content)) == {("A", "B"): 5.5, ("B", "C"): 7.5}


@pytest.mark.parametrize("text", ["B,A,\n5,0,A\n0,2,B", "A,node,B\n0,A,5\n2,B,0"])
def test_the_labels_of_a_matrix_in_any_column(text):
    assert edges_of(read(text)) == {("A", "B"): 5, ("B", "A"): 2}


def test_a_matrix_with_no_rows():
    with pytest.raises(ns.InputError, match="only the heading"):
        read(",A,B,C\n")


def test_a_numbered_matrix_may_have_both_an_attribute_and_a_row_of_totals():
    graph = read(",1,2,3,Capital\n1,0,9,5,20\n2,5,0,8,30\n3,1,3,0,40\nTotal,6,12,13,90\n")
    assert graph.nodes == (1, 2, 3)
    assert dict(graph.to_networkx().nodes(data="Capital")) == {1: 20, 2: 30, 3: 40}


def test_the_command_that_networkx_records_is_no_row():
    text = "#script.py club\n# GMT Mon Jan  5 10:00:00 2026\n# \na b\nb c\nc\n"
    assert ns.read(io.StringIO(text), format="adjacency").nodes == ("a", "b", "c")


def test_merging_two_spellings_settles_their_warning(recwarn):
    text = "from,to\nPeru,Chile\nperu,Cuba\n"
    graph = ns.read(io.StringIO(text), merge={"Peru": ["peru"]})
    assert graph.nodes == ("Peru", "Chile", "Cuba") and not recwarn
    with pytest.warns(ns.InputWarning, match="look alike"):
        ns.read(io.StringIO(text), merge={"Coast": ["Chile", "Cuba"]})
