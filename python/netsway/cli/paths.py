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
from typing import Any, TypeAlias

from netsway.base.files import OPEN_ELSEWHERE, is_open_elsewhere, is_read_only
from netsway.errors import InputError
from netsway.reading.options import Options, as_list

STANDARD_STREAM = "-"

FileIdentity: TypeAlias = tuple[int, int]
"""The device and the inode: the same for all names of one file, links included."""


class Input(str):
    """A word that may name a file to read, also as a pattern or as in `data.zip/a.csv`."""


class Output(str):
    """The name of a file that is replaced."""


class GraphOutput(Output):
    """The name of a graph file. If it is CSV, the nodes go to a second file."""


def check_paths(args: argparse.Namespace) -> None:
    """Refuse an output that cannot be written, or that would replace an input or another output.

    Afterwards the names in `args` are plain text.
    """
    inputs = []
    outputs: list[str] = []
    for name, value in vars(args).items():
        for word in as_list(value):
            if isinstance(word, Input):
                inputs.append(word)
            elif isinstance(word, Output):
                outputs += _files_written(word)
        setattr(args, name, _as_plain_text(value))
    if not outputs:
        return
    if hasattr(args, "recipe"):
        inputs += _named_in_recipe(args.recipe)

    read: set[FileIdentity] = set()
    for name in inputs:
        read |= _identities(name)
    written = set()
    for path in outputs:
        _check_writable(path)
        if _identity(path) in read:
            raise InputError(f"{path} is an input; choose another name for the output.")
        real_path = os.path.realpath(path)
        if real_path in written:
            raise InputError(f"{path} would be written twice; give each output its own name.")
        written.add(real_path)


def _as_plain_text(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_as_plain_text, value))
    if isinstance(value, Input | Output):
        return str(value)
    return value


def _files_written(output: Output) -> Iterator[str]:
    from netsway.graph.writing import node_file_of

    if output not in ("", STANDARD_STREAM):
        yield str(output)
    if isinstance(output, GraphOutput) and output.lower().endswith(".csv"):
        yield str(node_file_of(output))


def _named_in_recipe(recipe: str) -> list[Input]:
    """The words of a recipe that may name further input files."""
    options = Options.of({"recipe": recipe, "panel": True})
    named = as_list(options.nodes) + as_list(options.drop) + as_list(options.merge)
    return [Input(name) for name in named if isinstance(name, str)]


def _identity(path: str | Path | int) -> FileIdentity | None:
    """Identify a path or an open descriptor. None unless it is an existing, regular file."""
    with suppress(OSError, ValueError):
        status = os.stat(path)
        if os.path.isfile(path):
            return status.st_dev, status.st_ino
    return None


def _identities(name: str) -> set[FileIdentity]:
    """Identify each file that an input may mean: itself, its matches, or an archive around it."""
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
