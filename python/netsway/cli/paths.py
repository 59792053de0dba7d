"""The files that a command reads and writes, checked against each other before any work.

A flag declares itself as one or the other by its `type`.
"""

import argparse
import glob
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from netsway.base.files import OPEN_ELSEWHERE, is_open_elsewhere, is_read_only
from netsway.errors import InputError
from netsway.reading.options import Options, as_list

STANDARD_STREAM = "-"


class Input(str):
    """May name a file that is read: also by a pattern, or as the archive in `data.zip/a.csv`."""


class Output(str):
    """Names a file that is replaced."""


class GraphOutput(Output):
    """In CSV, the nodes go to a second file."""


def check_paths(args: argparse.Namespace) -> None:
    """Afterwards the names in `args` are plain text."""
    words = [word for value in vars(args).values() for word in as_list(value)]
    inputs = [word for word in words if isinstance(word, Input)]
    for name, value in vars(args).items():
        setattr(args, name, _plain(value))
    outputs = [path for word in words if isinstance(word, Output) for path in _written(word)]
    if not outputs:
        return
    if hasattr(args, "recipe"):
        inputs += _named_in_recipe(args.recipe)
    read = {identity for name in inputs for identity in _identities(name)}
    for k, path in enumerate(outputs):
        _check_writable(path)
        if _identity(path) in read:
            raise InputError(f"{path} is an input; choose another name for the output.")
        if os.path.realpath(path) in map(os.path.realpath, outputs[:k]):
            raise InputError(f"{path} would be written twice; give each output its own name.")


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_plain, value))
    return str(value) if isinstance(value, Input | Output) else value


def _written(output: Output) -> Iterator[str]:
    from netsway.graph.writing import node_file_of

    if output not in ("", STANDARD_STREAM):
        yield str(output)
    if isinstance(output, GraphOutput) and output.lower().endswith(".csv"):
        yield str(node_file_of(output))


def _named_in_recipe(recipe: str) -> list[Input]:
    options = Options.of({"recipe": recipe, "panel": True})
    named = as_list(options.nodes) + as_list(options.drop) + as_list(options.merge)
    return [Input(name) for name in named if isinstance(name, str)]


def _identity(path: str | Path | int) -> tuple[int, int] | None:
    """The same for all names of one file, links included."""
    with suppress(OSError, ValueError):
        status = os.stat(path)
        if os.path.isfile(path):
            return status.st_dev, status.st_ino
    return None


def _identities(name: str) -> set[tuple[int, int]]:
    text = os.path.expanduser(name)
    paths: list[str | Path | int] = [text, *glob.glob(text), *Path(text).parents]
    if name == STANDARD_STREAM:
        with suppress(OSError, ValueError, AttributeError):
            paths = [sys.stdin.fileno()]
    return set(filter(None, map(_identity, paths)))


def _check_writable(path: str) -> None:
    if os.path.isdir(path):
        raise InputError(f"Cannot write {path}: it is a folder.")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"Cannot write {path}: its folder does not exist.")
    if is_read_only(path):
        raise InputError(f"Cannot write {path}: it is read-only. Choose another name.")
    if is_open_elsewhere(path):
        raise InputError(
            f"Cannot write {path}: {OPEN_ELSEWHERE}. Close it, or choose another name."
        )
