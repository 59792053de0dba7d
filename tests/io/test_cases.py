"""The small files in tests/cases, each of which was once misread, and their siblings."""

import bz2
import gzip
import io
import json
import lzma
import re
import tarfile
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

import netsway as ns
from support import ROOT, edges_of, linux_only, python, read, says, warnings_said

CASES = ROOT / "tests" / "cases"
LIST = "from,to,w\na,b,2\nb,c,3\n"
ABC = {("a", "b"): 2, ("b", "c"): 3}
VERTICES = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'


@pytest.mark.parametrize(
    "case", json.loads((CASES / "cases.json").read_text("utf-8")), ids=lambda x: x["file"]
)
def test_cases(case):
    with warnings_said() as said:
        graph = ns.read(CASES / case["file"], **case.get("options", {}))
    key = tuple if case["directed"] else frozenset
    right = {key(edge[:2]): edge[2] for edge in case["edges"]} == {
        key(pair): weight for pair, weight in edges_of(graph).items()
    }
    says_so = "or_says" in case and re.search(case["or_says"], " ".join(said))
    assert (right and graph.directed == case["directed"]) or says_so


def test_a_pajek_project():
    project = (
        '*Network families\n*Vertices 3\n1 "a" 0.1 0.2 box ic Red\n2 "b"\n3 "c"\n'
        '*Edges :1 "marriage"\n1 2 2 c Blue\n*Arcs :2 "business"\n1 2 5\n2 3 3 l "loan"\n'
        "*Partition party.clu\n*Vertices 3\n1\n1\n2\n*Vector wealth\n*Vertices 3\n.5\n1\n2\n"
        "*Network other\n*Vertices 2\n*Arcslist\n1 2\n"
    )
    with says("first network", "'relation'.*'business', 'marriage'"):
        graph = read(project)
    assert graph.to_networkx().nodes["a"] == {
        "x": 0.1,
        "y": 0.2,
        "shape": "box",
        "ic": "Red",
        "party": 1,
        "wealth": 0.5,
    }
    panel = ns.read_panel(io.StringIO(project), by="relation", sheet="families")
    assert [(key, g.directed, g.edge_count) for key, g in panel.items()] == [
        ("business", True, 2),
        ("marriage", False, 1),
    ]
    assert edges_of(read(project, sheet=1)) == {(1, 2): 1}


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        (VERTICES + "*Matrix\n0 2\n0 0 0 3\n0 0 0\n", ABC),
        (
            "dl nr=2 nc=1 format=edgelist2\nlabels embedded\ndata:\na x 2\nb x 3\n",
            {("a", "x"): 2, ("b", "x"): 3},
        ),
        ("dl nr=1 nc=2\ndata:\n4 5\n", {("R1", "C1"): 4, ("R1", "C2"): 5}),
        ("dl n=2\nrow labels embedded\ndata:\na 0 2\nb 0 0\n", {("a", "b"): 2}),
        ("dl n=2 format=el1 labels embedded\ndata:\ndata: labels: 2\n", {("data:", "labels:"): 2}),
        ("% sym\n1 2 4\n2 1 4\n2 3 1\n3 2 1\n", {(1, 2): 4, (2, 3): 1}),
        ("% sym\n1 2 4\n2 1 3\n", {(1, 2): 7}),
        ("%%MatrixMarket matrix coordinate real hermitian\n2 2 1\n2 1 3\n", {(1, 2): 3}),
        ("a,b,{'weight': 2}\nb,c,{'weight': 3}\n", ABC),
    ],
)
def test_siblings(content, edges):
    assert edges_of(read(content)) == edges


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("dl n=2 format=blockmatrix\ndata:\n", "blockmatrix"),
        ("*Vertices 2\n*Events\nTI 1\n", "Events"),
        ("%%MatrixMarket matrix coordinate complex general\n1 1 0\n", "complex"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        (b"7z\xbc\xaf\x27\x1c", "7z"),
        (b"<stata_dta><header>\xff", "Stata file is damaged"),
    ],
)
def test_what_is_not_read_is_refused_by_name(content, name):
    with pytest.raises(ns.InputError, match=name):
        read(content)


def test_declared_text_stays_text():
    graph = read(
        '<graphml><key id="k" for="node" attr.name="zip" attr.type="string"/><graph>'
        '<node id="a"><data key="k">007</data></node></graph></graphml>'
    )
    assert graph.to_networkx().nodes["a"] == {"zip": "007"}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Plzeň Třebíč Děčín Přerov"),
        ("cp1250", "Łódź Kraków Gdańsk Białystok"),
        ("iso8859-2", "Łódź Świdnica Elbląg Gdańsk"),
        ("cp1250", "Győr Pécs Hódmezővásárhely Gödöllő"),
        ("cp1254", "İstanbul Eskişehir Muğla Diyarbak\u0131r"),
        ("cp1257", "Šiauliai Panevėžys Klaipėda Mažeikiai"),
        ("cp1257", "Rīga Liepāja Jēkabpils Cēsis"),
        ("cp1252", "Genève Curaçao Åland Türkiye"),
    ],
)
def test_latin_code_pages(encoding, names):
    names = names.split()
    with warnings_said():
        graph = read(
            "".join(f"{u};{v};1\n" for u in names for v in names if u != v).encode(encoding)
        )
    assert list(graph.nodes) == names


def test_archives(tmp_path):
    for pack in (gzip.compress, bz2.compress, lzma.compress):
        assert edges_of(read(pack(LIST.encode()))) == ABC
        with pytest.raises(ns.InputError, match="damaged"):
            read(pack(LIST.encode())[:-12])
    files = {"README.txt": "About", "data/edges.csv": LIST, "data/other.csv": "x,y\n"}
    with (
        zipfile.ZipFile(tmp_path / "a.zip", "w") as zipped,
        tarfile.open(tmp_path / "a.txz", "w:xz") as tar,
    ):
        for name, text in files.items():
            zipped.writestr(name, text)
            (entry := tarfile.TarInfo(name)).size = len(text)
            tar.addfile(entry, io.BytesIO(text.encode()))
    for path in (tmp_path / "a.zip", tmp_path / "a.txz"):
        with pytest.raises(ns.InputError, match="'data/edges.csv', 'data/other.csv'.*member="):
            ns.read(path)
        assert edges_of(ns.read(path, member="edges.csv")) == ABC
        assert edges_of(ns.read(path / "data" / "edges.csv")) == ABC


def test_stata_ods_and_xls(tmp_path):
    frame = pd.read_csv(io.StringIO(LIST)).rename(columns={"from": "source", "to": "target"})
    for version in (114, 118):
        frame.to_stata(tmp_path / f"{version}.dta", version=version)
    frame.to_excel(tmp_path / "a.ods", index=False)
    sheet = (book := xlwt.Workbook()).add_sheet("edges")
    for r, row in enumerate([frame.columns, *frame.to_numpy()]):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(tmp_path / "a.xls")
    assert [edges_of(ns.read(path)) for path in tmp_path.iterdir()] == [ABC] * 4


def test_a_stray_cell_in_a_sheet_gets_advice_for_a_sheet():
    sheet = (book := openpyxl.Workbook()).active
    for row in (["from", "to"], ["a", "b"], ["b", "c", None, "check"]):
        sheet.append(row)
    book.save(stream := io.BytesIO())
    with says("right of the headings in 1 row, such as row 3.*cells="):
        assert edges_of(read(stream.getvalue())) == {("a", "b"): 1, ("b", "c"): 1}


@linux_only
def test_small_files_stay_small(tmp_path):
    (tmp_path / "many.net").write_text("*Vertices 2000000\n")
    pd.DataFrame({"a": ["x"], "b": ["y"]}).to_excel(tmp_path / "sound.ods", index=False)
    with (
        zipfile.ZipFile(tmp_path / "sound.ods") as sound,
        zipfile.ZipFile(tmp_path / "huge.ods", "w") as huge,
    ):
        for name in sound.namelist():
            content = sound.read(name).replace(
                b"<table:table-row", b'<table:table-row table:number-rows-repeated="500000"'
            )
            huge.writestr(
                name,
                content.replace(
                    b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="40"'
                ),
            )
    script = """
import contextlib, resource, sys, netsway as ns
print(ns.read(sys.argv[1]).edge_count, len(ns.read(sys.argv[2])))
with contextlib.suppress(ns.InputError, ns.TooLargeError):
    ns.read(sys.argv[3])
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
print(peak < 300_000, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss < 400_000)
"""
    result = python(
        script, CASES / "xlsx_stray_far_cell.xlsx", tmp_path / "many.net", tmp_path / "huge.ods"
    )
    assert result.stdout.split() == ["2", "2000000", "True", "True"], result.stderr
    assert "S1048576" in result.stderr
