import csv
import io
import json
import re
import shlex

import pytest

import netsway as ns
from netsway.cli import main
from netsway.cli.commands import COMMANDS as DEFINED
from netsway.cli.parser import build_parser
from support import ROOT, edges_of, example2, karate

EXAMPLE = str(ROOT / "examples" / "example2.csv")
COMMANDS = [
    "info",
    "rank",
    "matrix",
    "explain 7 1",
    "explain 7",
    "communities",
    "simulate --seeds 7 2",
    "simulate --model lt",
    "seeds -k 2",
    "compare",
    "compare --against sir --recovery 0.5",
    "sweep --parameter quota --values 0.25 0.5",
    "sweep -m dkin --parameter alpha,beta --values 0.2,0.3 0.5,0.5 --against ic",
    "sweep -m spreading_cohesion --parameter time --values 1 2",
    "compare -m lric -m debtrank --capital 900 --correlation gamma",
    "compare -m mba -m degree --against sir,lt --multiples 1 2 -k 2,3 --leaders",
    "simulate --seeds 7 -p 0.9 --trace",
    "cascade --seeds 7",
    "myerson-value --worth pairs",
    "stress --capital 900 --fail 7",
    "stress --capital 900 --model cascade",
    "clearing --assets 100",
    "what-if --without 7 --scale 8 2 0.5",
]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0, file=EXAMPLE):
        command, *rest = line.split()
        assert main([command, *filter(None, [file]), *rest]) == status
        return capsys.readouterr()

    return run


def test_rank(run, tmp_path):
    out, err = run("rank -m lric -m sric --max-length 5 --top 2 -o out.csv")
    assert [line.split()[1] for line in out.splitlines()] == ["node", "5", "2"]
    assert "10 nodes, 27 directed edges" in err and "--reverse" in err
    rows = list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text("utf-8"))))
    assert list(rows[0]) == ["node", "lric", "sric"]
    written = {int(row["node"]): float(row["lric"]) for row in rows}
    assert written == ns.lric(ns.read(EXAMPLE), max_length=5)


def test_shares_as_people_type_them(run):
    assert run("rank --quota 25%") == run("rank --quota 0,25") == run("rank --quota 0.25")
    assert "unit of the weights" in run("rank --threshold 1e9").err


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_shows_a_table_and_records_its_settings(run, command):
    """The values are checked in test_cli_values.py."""
    assert run(command).out.strip()
    document = json.loads(run(f"{command} --format json").out)
    assert document["format_version"] == 1 and document["params"]
    header, *rows = csv.reader(io.StringIO(run(f"{command} --format csv").out))
    assert header == list(map(str, document["columns"]))
    assert {len(row) for row in rows} <= {len(header)}


@pytest.mark.parametrize("command", DEFINED)
def test_help_has_examples(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"examples:\n  netsway {command}" in capsys.readouterr().out
    for example in DEFINED[command].examples:
        args = build_parser([command]).parse_args([command, *shlex.split(example)])
        assert args.command is DEFINED[command]


def test_a_matrix_reads_back(run):
    run("matrix -m sric -o m.csv")
    graph = ns.read("m.csv", nodes=range(1, 11))
    assert (graph.to_scipy() != ns.sric_influence(example2()).to_scipy()).nnz == 0


def test_explain(run):
    out = run("explain 4 1").out
    for part in ("4's influence on 1 is 0.75", "4 + 6 = 500", "4 -> 3 -> 1"):
        assert part in out
    assert "never pivotal" in run("explain 1 7").out
    assert re.search(r"5 sways 9 nodes.*\n.*\n +[0-9]+ +0.941748", run("explain 5").out)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rank -m lirc", "Did you mean 'lric'"),
        ("rank --quota 50", "(0, 1]"),
        ("rank --qouta 1", "Did you mean '--quota'"),
        ("rnak", "Did you mean 'rank'"),
        ("rank --weight wieght", "--weight wieght is not a column"),
        ("rank --theta 1", "it is for mba"),
        ("rank -o out.doc", "'csv'"),
        ("rank -o no/out.csv", "folder"),
        ("rank --top 0", "--top"),
        ("rank --size gdp", "--nodes"),
        ("explain 7 77", "Did you mean '7'"),
        ("simulate -p 1.5", "[0, 1]"),
        ("simulate --model lt -p 0.5", "does not apply"),
        ("rank -m myerson --paths walks --length 90", "--no-limit"),
        ("sweep --parameter quote --values 1", "Did you mean 'quota'"),
        ("sweep --parameter quota --values 0,25 0,5", "decimal point"),
        ("explain 7 1 2", "quotes"),
        ("report -o page.pdf", ".html"),
        ("rank --label name", "no attribute 'name'"),
        ("rank --nodes missing.csv", "no file"),
        (f"rank -o {EXAMPLE}", "is an input"),
    ],
)
def test_mistakes_get_one_message(run, line, message):
    out, err = run(f"{line} -q", 2)
    assert not out and err.count("\n") == 1 and message in err


def test_node_tables_and_checkpoints(run, tmp_path):
    (tmp_path / "nodes.csv").write_text(
        "id,name,gdp\n" + "".join(f"{v},N{v},{v}\n" for v in range(1, 11))
    )
    line = "rank --nodes nodes.csv --label name --size gdp --format json --checkpoint job"
    expected = {f"N{v}": x for v, x in ns.lric(example2(), size=range(1, 11)).items()}
    for _ in ("computed", "resumed"):
        assert dict(json.loads(run(line).out)["rows"]) == expected
    assert "untouched" in run("rank --checkpoint job", 2).err


PANEL = str(ROOT / "examples" / "made-up-trade.csv")
WHEAT = "--where good=wheat --drop *nes"


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text.replace("/", "\n"))
        return name

    return write


def test_rank_by_period_agrees_with_each_period_alone(run):
    table = json.loads(run(f"rank {WHEAT} --by year --format json", file=PANEL).out)
    assert table["columns"] == ["node", "2020", "2021", "2022", "2023"]
    alone = json.loads(run(f"rank {WHEAT} --where year=2021 --format json", file=PANEL).out)
    assert {row[0]: row[2] for row in table["rows"]} == dict(alone["rows"])


def test_info_names_the_dimensions_and_a_command_that_settles_them(capsys):
    assert main(["info", PANEL]) == 0
    out = capsys.readouterr().out
    assert all(word in out for word in ("Year", "fertiliser", "Reporter"))
    command = next(x for x in out.splitlines() if x.strip().startswith("netsway rank"))
    assert main(shlex.split(command)[1:]) == 0
    assert not re.search("added up|no node|residuals", capsys.readouterr().err)


def test_changes_and_their_picture(run, tmp_path):
    assert "Fennick" in run(f"changes {WHEAT} --plot ranks.svg", file=PANEL).out
    assert "<svg" in (tmp_path / "ranks.svg").read_text("utf-8")


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "csv"])
def test_convert_reads_back(run, suffix):
    run(f"convert -m lric -o graph.{suffix}")
    assert edges_of(ns.read(f"graph.{suffix}")) == edges_of(ns.read(EXAMPLE))


def test_an_attribute_named_by_a_year(run, write):
    edges, nodes = write("e.csv", "from,to/A,B/B,A"), write("n.csv", "code,2014/A,100/B,40")
    rows = json.loads(run(f"rank --nodes {nodes} --size 2014 --format json", file=edges).out)[
        "rows"
    ]
    assert dict(rows) == pytest.approx({"B": 100 / 140, "A": 40 / 140})


def test_doubts_of_the_command_line(run, write):
    assert "--quota 10%" in run("rank --threshold 10% -q").err
    totals = write("t.csv", "exporter,importer,value/A,X,6/B,X,4/World,X,10/A,Y,1/B,Y,2/World,Y,3")
    assert "World" not in run("rank --drop World", file=totals).out
    assert "error" in run("rank", 2, write("h.csv", "source,target,weight/")).err
    banks = write("b.csv", "from,to/Bank size=big,B/B,C")
    assert "'Bank size=big'" in run("explain Bank_size=big B", 2, banks).err


KINDS = {name: command.pictures for name, command in DEFINED.items() if command.pictures}
PICTURE_COMMANDS = {
    "blockers": "-k 2",
    "simulate": "--seeds 7",
    "compare": "-m mba -m degree --against ic -p 0.1,0.3 --runs 100",
    "sweep": "--parameter quota --values 0.2 0.6 --against ic --runs 100",
    "stress": "--capital 900 --fail 7",
    "what-if": "--without 7",
    "shortfall": "--production implied --cut 7",
    "communities": "--restarts 9",
}


@pytest.mark.parametrize("command", KINDS)
def test_every_picture(run, tmp_path, command):
    ns.Graph(example2(), drop=[7]).write(tmp_path / "other.csv")
    karate().write(tmp_path / "club.graphml")
    for kind, suffix in zip(KINDS[command], ["png", "svg", "pdf"] * 2, strict=False):
        rest = "other.csv" if command == "changes" else PICTURE_COMMANDS.get(command, "")
        rest += " --ranges --draws 20" * (kind == "rank_ranges")
        if (command, kind) != ("rank", "sweep"):  # which is for a panel
            file = "club.graphml" if command == "communities" else EXAMPLE
            if kind == "world":
                file = "trade.csv"
                (tmp_path / file).write_text("from,to,w\nPeru,Chile,1\nChile,Malta,2\n")
                rest = "--production implied" + " --cut Peru" * (command == "shortfall")
            run(f"{command} {rest} --plot {kind}.{suffix} --kind {kind}", file=file)
            assert suffix.encode() in (tmp_path / f"{kind}.{suffix}").read_bytes()[:300].lower()


def test_from_totals_to_a_stress_test(run, tmp_path):
    (tmp_path / "banks.csv").write_text("claims,debts,bank,capital\n0,4,A,1\n1,0,B,5\n3,0,C,2\n")
    (tmp_path / "shocks.csv").write_text("bank,lost\nA,0.75\n")
    run("reconstruct -o loans.csv", file="banks.csv")
    out, _ = run("stress --nodes banks.csv --shocks shocks.csv", file="loans.csv")
    assert "A owes C 3" in " ".join(out.split()) and re.search(r"C +1 +2 +1 +A", out)


def test_a_second_measure_is_not_dropped_in_silence(capsys):
    assert main(["matrix", EXAMPLE, "-m", "sric", "-m", "lric", "-q"]) == 0
    assert "takes one -m, so sric is left out" in capsys.readouterr().err
