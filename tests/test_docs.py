"""Every example runs: the docstrings, and the Python and console blocks of the manual."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import shutil

import pytest

import netsway as ns
from netsway.cli import main
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_docstrings():
    names = [
        module.name
        for module in pkgutil.walk_packages(ns.__path__, "netsway.")
        if "__" not in module.name
    ]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert (
        sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page, capsys):
    text = page.read_text("utf-8")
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


def test_the_picture(tmp_path):
    (tmp_path / "docs").mkdir()
    runpy.run_path("examples/picture.py")
    assert (tmp_path / "docs" / "example.png").stat().st_size > 10_000
