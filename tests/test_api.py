"""The public surface, and the direction of imports."""

import ast
import dataclasses
import inspect
import re
from pathlib import Path

import netsway as ns
from netsway.cli.parser import build_parser
from support import ROOT, python

_OTHER_KEYWORDS = re.compile(r", \*\*\w+\)$")
MADE_BY_USERS = (ns.Graph, ns.Panel, ns.IC, ns.SIR, ns.LT)
LAYERS = [
    "_core",
    "_startup",
    "_version",
    "errors",
    "base",
    "reading",
    "graph",
    "execution",
    "costs",
    "results",
    "io",
    "measures",
    "epidemic",
    "communities",
    "running",
    "comparison",
    "panel",
    "screening",
    "explanation",
    "geometry",
    "plot",
    "reporting",
    "backend",
    "cli",
    "__main__",
]


def signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def surface():
    for module in (ns, ns.plot):
        for name in sorted(set(module.__all__) - {"__version__"}):
            item, title = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(item) or item in MADE_BY_USERS:
                yield title + signature(item)
            if inspect.isclass(item):
                kind = item.__mro__[1].__name__ if issubclass(item, Exception) else "a class"
                yield f"{title} is {kind}"
                members = (
                    {f.name: None for f in dataclasses.fields(item)}
                    if dataclasses.is_dataclass(item)
                    else {}
                )
                for key, member in (members | dict(vars(item))).items():
                    if not key.startswith("_"):
                        call = signature(member) if inspect.isfunction(member) else ""
                        yield f"{title}.{key}{call}"
    for name, parser in build_parser()._subparsers._group_actions[0].choices.items():
        yield f"netsway {name} {' '.join(sorted(parser._option_string_actions))}"


def extends(new, old):
    """Whether it only adds flags, or keyword arguments at the end."""
    if old.startswith("netsway "):
        return new.split()[:2] == old.split()[:2] and set(old.split()) <= set(new.split())
    if _OTHER_KEYWORDS.search(old) and _OTHER_KEYWORDS.search(new):
        old, new = (_OTHER_KEYWORDS.sub(")", line) for line in (old, new))
    opening = old[:-1] + ("" if old.endswith("()") else ", ")
    return new == old or (old.endswith(")") and new.startswith(opening))


def test_signatures_and_flags_are_pinned():
    """The file only grows: it has a line for each form that any release had."""
    pinned = (ROOT / "tests" / "fixtures" / "api.txt").read_text("utf-8").splitlines()
    current = list(surface())
    assert [line for line in current if line not in pinned] == []
    assert [old for old in pinned if not any(extends(new, old) for new in current)] == []


def test_imports_point_one_way():
    package = Path(ns.__file__).parent
    for path in set(package.rglob("*.py")) - {package / "__init__.py"}:
        own = LAYERS.index(path.relative_to(package).parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("netsway"):
                used = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                assert all(LAYERS.index(name) <= own for name in used), f"{path} imports {used}"


def test_import_loads_nothing_heavy():
    loaded = python("import sys, netsway; print(*sys.modules)").stdout.split()
    assert "netsway" in loaded
    assert not {
        "scipy",
        "pandas",
        "networkx",
        "matplotlib",
        "narwhals",
        "tqdm",
        "numpy.random",
    } & set(loaded)
