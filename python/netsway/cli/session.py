"""What the commands share: reading the graph, speaking to the user, and writing the result."""

import argparse
import copy
import os
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from functools import cached_property
from typing import Any

from netsway import checks
from netsway._core import Csr
from netsway.cli import flags
from netsway.errors import InputError, counted, listed, suggestion
from netsway.graph import Graph, Labels, Node
from netsway.graph.per_node import attribute
from netsway.io import read
from netsway.measures import registry
from netsway.results import Influence, Scores, Table, export
from netsway.results.display import Grid

_TERMINAL_ROWS = 25
_PHRASES = {
    r"netsway\.limits\(\w+=None\)": "--no-limit",
    r"\bdirected=False": "--undirected",
    r"\bheader=False": "--no-header",
    r"\bformat=": "input_format=",
}


def as_flags(message: str) -> str:
    """Reword the library's `name=value` as `--name value`."""
    for phrase, replacement in _PHRASES.items():
        message = re.sub(phrase, replacement, message)

    def reworded(match: re.Match[str]) -> str:
        name, value = match[1], match[2] or ""
        if name not in flags.READING | flags.MEASURE | flags.EPIDEMIC:
            return match[0]
        value = {"True": "", "None": "none"}.get(value, re.sub(r"^'(\w+)'$", r"\1", value))
        return f"{flags.flag(name)} {value}".strip()

    return re.sub(r"(?<![\w'-])(?<!\w\()(\w+)=('[^']*'|-?\w+(?:\.\w+)?)?", reworded, message)


class Session:
    def __init__(self, args: argparse.Namespace, words: list[str], stack: ExitStack) -> None:
        self.args, self.words, self._stack = args, words, stack
        self.said: list[str] = []
        self.path = None if args.output == "-" else args.output
        if getattr(args, "top", None) is not None:
            checks.integer("--top", args.top)
        if self.path:  # before any work is done
            if os.path.isdir(self.path) or not os.path.isdir(os.path.dirname(self.path) or "."):
                raise InputError(
                    f"Cannot write {self.path}: it is a folder, or its folder does not exist."
                )
            inputs = filter(os.path.exists, (getattr(args, name, "") for name in ("file", "nodes")))
            if os.path.exists(self.path) and any(os.path.samefile(self.path, x) for x in inputs):
                raise InputError(f"{self.path} is an input; choose another name for the output.")
        self.format = getattr(args, "format", "html")
        if self.format is None:
            self.format = export.format_of(self.path) if self.path else "table"
        if self.format == "xlsx" and not self.path and sys.stdout.isatty():
            raise InputError("A workbook cannot be shown in a terminal; add -o FILE.xlsx.")
        if self.format == "table" and self.path:
            raise InputError("--format table is for the screen; choose another format for -o.")

    def note(self, text: str) -> None:
        text = as_flags(text)
        if text not in self.said:
            self.said.append(text)
            if text.startswith("Warning") or not self.args.quiet:
                print(text, file=sys.stderr)

    def note_sampling(self, name: str, result: Scores | Influence) -> None:
        if result._stderr is None:
            return
        errors = result._stderr.weights if isinstance(result._stderr, Csr) else result._stderr
        self.note(
            f"{name} was sampled with rng={result.params['seed']}; its largest standard error is "
            f"{errors.max(initial=0):.2g}."
        )

    def given(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: getattr(self.args, name) for name in names if hasattr(self.args, name)}

    @cached_property
    def graph(self) -> Graph:
        options = self.given(flags.READING)
        graph = read(self.args.file, format=options.pop("input_format", None), **options)
        name = "standard input" if self.args.file == "-" else self.args.file
        kind = "directed edge" if graph.directed else "undirected edge"
        self.note(f"Read {name}: {counted(len(graph), 'node')}, {counted(graph.edge_count, kind)}.")
        for note in graph.notes:
            self.note(f"  {note}")
        return graph if self.args.label is None else _renamed(graph, self.args.label)

    def node(self, text: str) -> Node:
        by_text = {str(node): node for node in self.graph.nodes}
        if text not in by_text:
            raise InputError(f"The graph has no node {text!r}.{suggestion(text, by_text)}")
        return by_text[text]

    def nodes(self, texts: list[str]) -> list[Node]:
        """Commas separate too, where they are no part of a label."""
        known = set(map(str, self.graph.nodes))
        return [
            self.node(part.strip())
            for text in texts
            for part in ([text] if text in known else text.split(","))
        ]

    def options(self, *functions: Callable[..., Any], also: Iterable[str] = ()) -> dict[str, Any]:
        """The measure flags given, each of which some function must take."""
        options = self.given(flags.MEASURE)
        used = {name for function in functions for name in registry.accepted(function, options)}
        if stray := options.keys() - used - set(also):
            name = min(stray)
            raise InputError(
                f"{flags.flag(name)} does not apply to the chosen measure; it is for "
                f"{', '.join(registry.taking(name))}."
            )
        if "only" in options:
            options["only"] = self.nodes(options["only"])
        return options

    @property
    def locally(self) -> dict[str, Any]:
        """How to run a function that takes no cluster and no checkpoint."""
        return {"threads": self.args.threads, "progress": False if self.args.quiet else None}

    def running(self, function: Callable[..., Any], part: str = "") -> dict[str, Any]:
        """How to run a function. Each `part` of a command has a checkpoint of its own."""
        how = self.locally
        checkpoint = getattr(self.args, "checkpoint", None)
        scheduler = getattr(self.args, "scheduler", None)
        if (checkpoint or scheduler) and not registry.accepted(function, {"executor": None}):
            self.note(
                f"{function.__name__} does not split into blocks, so it runs here and is not saved."
            )
        elif checkpoint or scheduler:
            how["checkpoint"] = f"{checkpoint}.{part}" if checkpoint and part else checkpoint
            how["executor"] = scheduler and self._client
        return registry.accepted(function, how)

    @cached_property
    def _client(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs the extra [cluster]; add it with: pip install "
                "'dask[distributed]'"
            ) from None
        try:
            client = Client(self.args.scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {self.args.scheduler}: {error}"
            ) from None
        self._stack.enter_context(client)
        if not client.nthreads():
            self.note("The scheduler has no workers yet; waiting for one.")
        return client

    def emit(
        self,
        whole: Callable[[], Grid],
        params: Mapping[str, Any],
        shown: Callable[[int | None], Grid | str] | None = None,
    ) -> None:
        """Write all of a result in the chosen format, or show its first rows, or both."""
        if self.path:
            export.write(whole(), params, self.path, self.format)
        elif self.format != "table":
            sys.stdout.flush()
            export.write_stream(whole(), params, sys.stdout.buffer, self.format)
            return
        default_rows = _TERMINAL_ROWS if self.path or sys.stdout.isatty() else None
        top = getattr(self.args, "top", None) or default_rows
        view = shown(top) if shown else "" if self.path else whole()
        if isinstance(view, Grid):
            more, view.more = view.more, 0
            print(view.text(), flush=True)
            if more:
                self.note(f"... and {more:,} more (--top N shows more, -o FILE writes all).")
        elif view:
            print(view, flush=True)
        if self.path:
            self.note(f"Wrote {self.path}.")

    def emit_ranked(self, table: Table) -> None:
        """Best first, by the first column."""
        order = table[table.columns[0]]._order()
        self.emit(lambda: table._grid(order), table.params, table._ranked)

    def emit_grid(self, grid: Grid, params: Mapping[str, Any]) -> None:
        self.emit(lambda: grid, params, grid.first)


def _renamed(graph: Graph, name: str) -> Graph:
    values = attribute(graph, name)
    if values is None:
        known = listed(graph._attributes) or "none; add --nodes"
        raise InputError(f"--label: there is no attribute {name!r}. The attributes are: {known}.")
    if missing := [node for node in graph.nodes if values.get(node) is None]:
        raise InputError(f"--label: {name!r} has no value for {listed(missing, 5)}; add one.")
    labels = [values[node] for node in graph.nodes]
    if len(set(labels)) < len(labels):
        twice = Counter(labels).most_common(1)[0][0]
        raise InputError(f"--label: several nodes have the {name} {twice!r}; each needs its own.")
    graph = copy.copy(graph)
    graph._attributes = {
        key: {values[x]: v for x, v in column.items() if x in values}
        for key, column in graph._attributes.items()
    }
    graph._labels = Labels(labels)
    return graph
