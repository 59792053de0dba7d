"""What differs between systems: shells, pipes, encodings, held files, signals and full disks."""

import codecs
import json
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import netsway as ns
from netsway.base import files
from netsway.cli import main, shell
from netsway.execution import checkpoint, locked_file
from netsway.execution.fingerprint import Fingerprint
from support import ROOT, linux_only, posix_only, python, windows_only

EXAMPLE = str(ROOT / "examples" / "example2.csv")
NETSWAY = [sys.executable, "-m", "netsway"]
RUN_MAIN = "import sys; from netsway.cli import main; sys.exit(main())"
PORTABLE_WORDS = [
    "plain",
    "50%",
    "Areas, nes",
    "good=wheat,urea",
    "partner!=EU",
    "hs=10*",
    "10% of gdp",
    "Côte d'Ivoire",
    "R&D (net) <5> | ^a; #b {c} @d ~e",
    r"C:\my data\trade.csv",
]
AWKWARD_WORDS = ["US$ million", 'the "big" four', "%PATH%", "Yahoo!", "a`b's", r"\\server\data"]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("trade.csv").write_text("from,to\nČesko,Türkiye\nTürkiye,日本\n", "utf-8")
    Path("echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")


def test_the_system_s_shell_gives_back_the_words():
    words = PORTABLE_WORDS + AWKWARD_WORDS
    if sys.getfilesystemencoding() == "ascii":  # then Python cannot hand a shell other letters
        words = [word for word in words if word.isascii()]
    command = shell.join([sys.executable, "echo.py", *words])
    assert json.loads(subprocess.check_output(command, shell=True)) == words


@pytest.mark.skipif(not shutil.which("pwsh"), reason="it needs PowerShell")
def test_powershell_gives_back_the_words():
    curly = "\u201cd\u2019Or\u201d"
    quoted = [*map(shell.quote, PORTABLE_WORDS), *map(shell.quote_for_powershell, AWKWARD_WORDS)]
    quoted.append(shell.quote_for_powershell(curly))
    Path("run.ps1").write_text(f"& '{sys.executable}' echo.py {' '.join(quoted)}", "utf-8")
    output = subprocess.check_output(["pwsh", "-NoProfile", "run.ps1"])
    assert json.loads(output) == [*PORTABLE_WORDS, *AWKWARD_WORDS, curly]


def test_most_words_are_written_alike_for_every_shell(monkeypatch):
    monkeypatch.setattr(shell, "_quoting_of_own_shell", None)
    assert shlex.split(shell.join(PORTABLE_WORDS)) == PORTABLE_WORDS


def test_the_suggested_command_runs_as_it_is_printed(capsys):
    shutil.copy(ROOT / "examples" / "made-up-trade.csv", "my trade.csv")
    assert main(["info", "my trade.csv"]) == 0
    lines = map(str.strip, capsys.readouterr().out.splitlines())
    command = next(line for line in lines if line.startswith("netsway rank"))
    assert '"my trade.csv"' in command
    result = subprocess.run(f"{shell.quote(sys.executable)} -m {command}", shell=True)
    assert result.returncode == 0


def test_a_redirected_table_is_utf_8_in_any_locale():
    legacy = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    table = python(RUN_MAIN, "rank", "trade.csv", env=legacy).stdout
    assert all(name in table for name in ("Česko", "Türkiye", "日本"))


def test_standard_input_and_a_closed_pipe():
    edges = "".join(f"{i} {i + 1}\n" for i in range(20_000))
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*NETSWAY, "rank", "-", "-m", "degree"], text=True, **pipes) as child:
        child.stdin.write(edges)
        child.stdin.close()
        assert child.stdout.readline().split() == ["rank", "node", "degree"]
        child.stdout.close()
        messages = child.stderr.read()
    assert child.returncode == 0
    assert "--undirected" in messages and "rror" not in messages


@pytest.mark.parametrize("is_windows", [True, False])
@pytest.mark.parametrize("command", ["rank", "convert"])
def test_a_csv_for_excel_has_a_byte_order_mark(monkeypatch, command, is_windows):
    def has_mark(file, *flags):
        assert main([command, file, "-o", "out.csv", *flags]) == 0
        return Path("out.csv").read_bytes().startswith(codecs.BOM_UTF8)

    monkeypatch.setattr(files, "IS_WINDOWS", is_windows)
    assert has_mark("trade.csv") == is_windows
    assert not has_mark(EXAMPLE)
    assert not has_mark("trade.csv", "--no-bom")
    assert has_mark("trade.csv", "--bom")
    back = ns.read("out.csv").nodes if command == "convert" else ns.read_scores("out.csv")["lric"]
    assert set(back) == {"Česko", "Türkiye", "日本"}


@windows_only
def test_a_file_open_in_excel_is_refused_before_any_work(capsys):
    import _winapi

    share_reading = 1
    Path("out.xlsx").write_text("mine")
    handle = _winapi.CreateFile(
        "out.xlsx", _winapi.GENERIC_WRITE, share_reading, 0, _winapi.OPEN_EXISTING, 0, 0
    )
    try:
        assert main(["rank", EXAMPLE, "-o", "out.xlsx"]) == 2
        assert capsys.readouterr().err.startswith(
            "netsway: error: Cannot write out.xlsx: it may be"
        )
        with pytest.raises(ns.InputError, match=r"Excel.*out \(2\).xlsx"):
            ns.compare(ns.read(EXAMPLE), ["lric", "degree"]).scores.write("out.xlsx")
    finally:
        _winapi.CloseHandle(handle)
    assert Path("out.xlsx").read_text() == "mine"


def test_a_result_that_cannot_replace_its_file_is_kept(monkeypatch):
    replace = Path.replace

    def refuse(draft, target):
        if target.name == "out.csv":
            raise PermissionError
        replace(draft, target)

    monkeypatch.setattr(Path, "replace", refuse)
    Path("out (2).csv").write_text("mine")
    with pytest.raises(ns.InputError, match=r"Excel.*out \(3\).csv"):
        ns.read(EXAMPLE).write("out.csv")
    assert ns.read("out (3).csv").edge_count == 27
    assert Path("out (2).csv").read_text() == "mine"


@linux_only
@pytest.mark.parametrize(
    "line", ["rank -o a.xlsx", "rank -o a.json", "rank --plot a.pdf", "report", "convert a.gexf"]
)
def test_a_full_disk_gives_one_message_and_leaves_no_file(line):
    command, *flags = line.split()
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)); "
    result = python("import matplotlib.pyplot; " + limit + RUN_MAIN, command, EXAMPLE, "-q", *flags)
    assert result.returncode == 2
    assert result.stderr.startswith("netsway: error: Cannot write")
    assert result.stderr.count("\n") == 1
    assert sorted(path.name for path in Path().iterdir()) == ["echo.py", "trade.csv"]


@linux_only
def test_a_full_disk_behind_standard_output_gives_one_message():
    with open("/dev/full", "w") as full:
        command = [*NETSWAY, "rank", EXAMPLE, "-q", "--format", "xlsx"]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 2
    assert result.stderr.count("\n") == 1 and "No space" in result.stderr


def test_a_broken_calamine_is_not_blamed_on_the_workbook(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ns.InputError, match="python-calamine, which does not load"):
        ns.read(ROOT / "tests" / "cases" / "xlsx_multiindex.xlsx")


def test_sigterm_leaves_no_draft():
    code = """
import signal
from netsway.base import files
with files.writing("trade.csv") as stream:
    stream.write(b"half")
    signal.raise_signal(signal.SIGTERM)
"""
    as_without_us = python("import signal; signal.raise_signal(signal.SIGTERM)").returncode
    assert python(code).returncode == as_without_us != 0
    assert sorted(path.name for path in Path().iterdir()) == ["echo.py", "trade.csv"]
    assert Path("trade.csv").read_bytes().startswith(b"from,to")


@posix_only
def test_writing_leaves_a_program_s_own_handler_alone():
    received = []
    before = signal.signal(signal.SIGTERM, lambda number, _: received.append(number))
    try:
        with files.writing("out.csv"):
            signal.raise_signal(signal.SIGTERM)
    finally:
        signal.signal(signal.SIGTERM, before)
    assert received and Path("out.csv").exists()


@pytest.mark.parametrize("as_module", [True, False])
def test_ctrl_c_while_loading(as_module):
    Path("numpy.py").write_text("import signal; signal.raise_signal(signal.SIGINT)")
    Path("bin").mkdir()
    Path("bin/netsway").write_text("import sys; sys.path.insert(0, '.'); " + RUN_MAIN)
    start = NETSWAY if as_module else [sys.executable, "bin/netsway"]
    result = subprocess.run([*start, "rank", EXAMPLE], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (130, "netsway: interrupted\n")
    assert "KeyboardInterrupt" in python("import netsway").stderr  # as for any library


@pytest.mark.parametrize("closes_first", {True, files.IS_WINDOWS})
def test_a_checkpoint_stays_small_and_locked(monkeypatch, closes_first):
    def opened():
        call = Fingerprint(ns.read(EXAMPLE), {}, None)
        return checkpoint.Checkpoint("job", {"measure": "x", "seed": 0, **call.fields}, call, False)

    monkeypatch.setattr(locked_file, "IS_WINDOWS", closes_first)
    job = opened()
    stage = job.resume(0, checkpoint.Stage("kernel", 60, 1, 0, np.zeros(10_000)))
    for stage.done in range(61):
        job.save(0, now=True)
        assert Path("job").stat().st_size < 6 * stage.size
    with pytest.raises(ns.InputError, match="in use"):
        opened()
    job.close()
    again = opened()
    assert again.saved_stage(0).done == 60
    again.close()
