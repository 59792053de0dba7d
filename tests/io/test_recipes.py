"""Recipes and the ledger, on chosen tables and on generated ones."""

import json
import os
import re
import shlex

import pandas as pd
import pytest

import netsway as ns
from dressing import as_file, make_table
from netsway.cli import main
from support import ROOT, edges_of, read, says, warnings_said

TABLES = int(os.environ.get("NETSWAY_TABLES", 150))
YEARS = "year;exporter;importer;value\n2020;A;B;1,5\n2021;A;B;2\n2021;B;A;3\n"


def read_noting(data, **options):
    with warnings_said() as said:
        graph = read(data, **options)
    return graph, {(str(u), str(v)): x for (u, v), x in edges_of(graph).items()}, said


@pytest.mark.parametrize("seed", range(TABLES))
def test_a_generated_table(seed, tmp_path):
    table = make_table(seed)
    data = as_file(table, seed)
    try:
        graph, edges, said = read_noting(data, **table.options)
    except ns.InputError as question:
        assert "alpha" in table.causes  # the ends have names that tell nothing
        assert "alpha" in str(question)
        return
    are_ends_guessed = "alpha" in table.causes and "is a guess" in " ".join(said)
    if are_ends_guessed and edges != pytest.approx(table.truth):
        assert "'alpha'" in " ".join(said)
        return
    assert edges == pytest.approx(table.truth)
    assert all(cause in " ".join(said) for cause in table.causes)
    assert bool(said) != table.is_clean, said

    ledger = graph.ledger.to_pandas()
    assert ledger["rows"].sum() == table.cells
    assert ledger.loc["kept", "weight"] == pytest.approx(sum(edges.values()))

    graph.recipe.write(tmp_path / "recipe.toml")
    _, replayed, said_again = read_noting(data, recipe=tmp_path / "recipe.toml")
    assert (replayed, len(said_again)) == (edges, len(said))

    renamed = make_table(seed, lambda label: f"x{label}")
    _, others, said_again = read_noting(as_file(renamed, seed + 1), **renamed.options)
    assert {(u[1:], v[1:]): x for (u, v), x in others.items()} == pytest.approx(edges)
    assert len(said_again) == len(said)


def test_a_recipe_of_format_1_replays():
    graph = read(YEARS, recipe=ROOT / "tests" / "fixtures" / "recipe-1.toml")
    assert edges_of(graph) == {("A", "B"): 2, ("B", "A"): 3}


def test_an_argument_wins_over_the_recipe():
    recipe = read(YEARS, where={"year": 2021}).recipe
    assert edges_of(read(YEARS, recipe=recipe, where={"year": 2020})) == {("A", "B"): 1.5}


def test_a_replay_says_what_changed():
    recipe = read(YEARS, where={"year": 2021}).recipe
    with pytest.raises(ns.InputError, match="lacks 'value' and it has 'usd'"):
        read(YEARS.replace("value", "usd"), recipe=recipe)


def test_a_guess_is_still_a_guess_on_replay():
    with says("is a guess"):
        recipe = read("p,q,w\na,b,1\n").recipe
    with says("is a guess"):
        read("p,q,w\na,b,1\n", recipe=recipe)
    read("p,q,w\na,b,1\n", recipe=recipe, source="p", target="q")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a = [", "not valid TOML"),
        ("[file]", "no recipe"),
        ("format_version = 2", "newer netsway"),
        ("format_version = 1\n[file]\ndelimter = ';'", "Did you mean 'delimiter'"),
    ],
)
def test_a_bad_recipe_is_explained(text, message, tmp_path):
    (tmp_path / "r.toml").write_text(text)
    with pytest.raises(ns.InputError, match=message):
        read(YEARS, recipe=tmp_path / "r.toml")


def test_code_is_never_saved(tmp_path):
    graph = read(YEARS, where={"year": lambda year: year == 2021})
    with pytest.raises(ns.InputError, match="only plain data"):
        graph.recipe.write(tmp_path / "r.toml")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("g.csv", "c-2020.csv", "c-2021.csv"):
        (tmp_path / name).write_text("from,to,w\na,b,1\nb,a,2\n")
    for name in ("out.nodes.csv", "s.csv", "d.csv", "report.html", "p.png"):
        (tmp_path / name).write_text("node,x\na,1\nb,2\n")
    (tmp_path / "years.csv").write_text(YEARS)
    (tmp_path / "r.toml").write_text("format_version = 1\n[options]\nnodes = 's.csv'\n")
    return tmp_path


def test_results_carry_the_recipe_and_the_ledger(folder):
    assert main("info years.csv --by year --save-recipe y.toml".split()) == 0
    for output in ("o.json", "o.xlsx"):
        assert main(f"rank years.csv --recipe y.toml -m degree -o {output}".split()) == 0
    document = json.loads((folder / "o.json").read_text())
    assert document["columns"] == ["node", "2020", "2021"]
    assert document["ledger"] == [{"reason": "kept", "rows": 3, "weight": 6.5}]
    about = dict(pd.read_excel("o.xlsx", 1, header=None, engine="openpyxl").to_numpy())
    assert about["Recipe"] == document["recipe"]
    assert about["Ledger: kept"] == "3 rows, of weight 6.5"
    ns.read_panel("years.csv").rank("degree").write("python.json")
    assert json.loads((folder / "python.json").read_text())["ledger"] == document["ledger"]


@pytest.mark.parametrize(
    "command",
    [
        "convert g.csv --nodes out.nodes.csv -o out.csv",
        "rank c-*.csv -o c-2020.csv",
        "rank g.csv --drop d.csv -o d.csv",
        "rank g.csv --merge d.csv -o d.csv",
        "compare g.csv --scores s.csv -o s.csv",
        "rank g.csv --nodes p.png --plot p.png",
        "rank g.csv --checkpoint g.csv",
        "rank g.csv --recipe r.toml -o s.csv",
        "info g.csv --save-recipe g.csv",
        "report g.csv --nodes report.html",
    ],
)
def test_no_command_overwrites_an_input(command, folder, capsys):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(command.split()) == 2
    assert "is an input" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_read_only_file_is_not_replaced(folder, capsys):
    (folder / "s.csv").chmod(0o444)
    assert main("rank g.csv -o s.csv".split()) == 2
    assert "read-only" in capsys.readouterr().err
    with pytest.raises(ns.InputError, match="read-only"):
        ns.read("g.csv").write("s.csv")


def advice(folder, capsys, text):
    (folder / "t.csv").write_text(text)
    assert main(["info", "t.csv"]) == 0
    out = capsys.readouterr().out
    commands = re.findall(
        r"^  netsway (.*?)(?=\n(?:Over time|If |\Z))", out, re.MULTILINE | re.DOTALL
    )
    return out, list(map(shlex.split, commands))


@pytest.mark.parametrize(
    ("text", "strength"),
    [
        (YEARS, 2),
        ('"kind\nof good",from,to,w\nx,A,B,1\ny,A,B,2\n', 1),
        ("size class,from,to,w\n1..5,A,B,1\n6..9,A,B,2\n", 1),
        ('band,from,to,w\n"a,b*",A,B,1\nc,A,B,2\n', 1),
    ],
)
def test_the_advice_runs_and_leaves_no_doubt(text, strength, folder, capsys):
    _, commands = advice(folder, capsys, text)
    assert main([*commands[0], "-m", "out_strength", "--format", "csv"]) == 0
    out, err = capsys.readouterr()
    assert f"A,{strength}.0" in out
    assert "Warning" not in err


def test_a_doubted_direction_is_a_question(folder, capsys):
    out, commands = advice(folder, capsys, "p,q,w\na,b,1\nb,c,2\n")
    assert "Next" not in out
    assert [words[2:] for words in commands] == [
        ["--source", "p", "--target", "q"],
        ["--source", "q", "--target", "p"],
    ]


@pytest.mark.parametrize(
    "text",
    ["Bank,Assets,EAD,Capital\nA,9,2,1\nB,8,3,1.5\n", "firm,city,staff\nA,X,1\nB,X,2\nC,Y,4\n"],
)
def test_a_table_of_nodes_gets_no_ranking(text, folder, capsys):
    out, commands = advice(folder, capsys, text)
    assert "no network" in out
    assert commands == []
