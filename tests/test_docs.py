"""Every example runs: the docstrings, and the Python and console blocks of the manual."""

import doctest
import importlib
import inspect
import linecache
import pkgutil
import re
import shlex
import shutil

import pytest

import netsway as ns
from netsway.cli import main
from netsway.measures.registry import MEASURES
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_docstrings():
    """Not by `doctest.testmod`, which also runs each function that has no example.

    Every run checks the date of each source file that any earlier test has loaded. That makes
    millions of system calls, which take Wine many minutes.
    """
    runner = doctest.DocTestRunner()
    for module in pkgutil.walk_packages(ns.__path__, "netsway."):
        if "__" in module.name:
            continue
        for test in doctest.DocTestFinder().find(importlib.import_module(module.name)):
            if test.examples:
                linecache.clearcache()
                runner.run(test)
    assert runner.failures == 0 < runner.tries


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page, capsys):
    text = page.read_text("utf-8")
    if page.name == "networkx.md":
        pytest.importorskip("networkx", "3.3")  # where backends take their present form
    assert all(
        block.startswith(">>>") for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    )
    assert not doctest.testfile(
        str(page), False, optionflags=doctest.ELLIPSIS, encoding="utf-8"
    ).failed
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for line, _, expected in (
            example.partition("\n") for example in block.split("$ netsway ")[1:]
        ):
            assert main(shlex.split(line)) == 0
            output = capsys.readouterr().out
            assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists()


def test_the_reference_lists_each_public_name_once():
    _, *sections = (ROOT / "docs" / "reference.md").read_text("utf-8").split("\n## ")
    listed = re.findall(r"`([\w.]+)`", "".join(sections))
    public = [name for name in ns.__all__ if name != "__version__"]
    assert sorted(listed) == sorted(public + [f"plot.{name}" for name in ns.plot.__all__])


def test_the_gallery_lists_each_script():
    headings = re.findall(r"^## (.*)", (ROOT / "docs" / "gallery.md").read_text("utf-8"), re.M)
    assert set(headings) == {script.name for script in (ROOT / "examples").glob("*_paper.py")}


def public_functions():
    items = [getattr(module, name) for module in (ns, ns.plot) for name in module.__all__]
    return list(filter(inspect.isfunction, items))


def explained_arguments(function):
    """One entry may explain several, as in `source, target: The two ends`."""
    entries = re.findall(r"^ {4}([\w, ]+): ", inspect.getdoc(function), re.MULTILINE)
    return [name for entry in entries for name in entry.split(", ")]


def test_every_argument_is_explained():
    missing = [
        f"{function.__module__}.{function.__name__}: {name}"
        for function in public_functions()
        for name in inspect.signature(function).parameters
        if name not in explained_arguments(function)
    ]
    assert missing == []


def test_every_measure_cites_its_source():
    assert [name for name, x in MEASURES.items() if "References:" not in x.function.__doc__] == []


def test_the_tables_of_figures_are_those_of_the_saved_results(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "bench")
    tables = importlib.import_module("tables")
    for page in (path.read_text("utf-8") for path in tables.PAGES):
        assert tables.rewritten(page) == page
