"""What the commands share: reading the graph, speaking to the user, and writing the result."""

import argparse
import fnmatch
import glob
import inspect
import os
import re
import sys
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import Any

from netsway._core import Csr
from netsway.base import checks
from netsway.base.display import TEXT_WIDTH, Grid, grid_of, preview_of
from netsway.base.doubts import warn
from netsway.base.messages import arg, counted, listed, suggestion
from netsway.cli import flags, shell
from netsway.errors import InputError, topic_of
from netsway.graph import Graph, Node, labels_of
from netsway.graph.access import attributes_of
from netsway.graph.blocs import Directory, known_bloc
from netsway.graph.changing import rename_nodes
from netsway.graph.per_node import attribute
from netsway.io import read
from netsway.measures import registry
from netsway.panel import Panel, read_panel
from netsway.panel.panel import all_labels, graphs_with_attributes, provenance_in, with_graphs
from netsway.reading.cells import typed
from netsway.reading.chronology import are_dated, evident_order, readings
from netsway.reading.provenance import Provenance
from netsway.reading.recipe import is_for_panels
from netsway.reading.select.periods import file_keys
from netsway.results import Influence, Scores, Table, export
from netsway.results.scores import best_rows_first, ranked_grid, rows_grid

_TERMINAL_ROWS = 25
_TERMINAL_COLUMNS = 12
_CLUSTER_SECONDS = 10  # to wait for a scheduler's answer
_MOST_NOTES = 20  # a panel may have some for each period


class Session:
    def __init__(self, args: argparse.Namespace, words: list[str], stack: ExitStack) -> None:
        self.args, self.words, self._stack = args, words, stack
        self._notes: list[str] = []
        self._warnings: list[str] = []
        self._provenance: Provenance | None = None  # of the first input
        self._topics: set[str] = set()
        self.path = None if args.output == "-" else args.output or getattr(args, "out", None)
        if getattr(args, "top", None) is not None:
            checks.integer("--top", args.top)
        self.format = getattr(args, "format", "html")
        if self.format is None:
            self.format = export.format_of(self.path) if self.path else "table"
        if self.format == "xlsx" and not self.path and sys.stdout.isatty():
            raise InputError("A workbook cannot be shown in a terminal; add -o FILE.xlsx.")
        if self.format == "table" and self.path:
            raise InputError("--format table is for the screen; choose another format for -o.")

    def note(self, text: str) -> None:
        if text not in self._notes:
            self._notes.append(text)
            if not self.args.quiet:
                print(text, file=sys.stderr)

    def show_warning(self, warning: Warning | str, *_: Any) -> None:
        """In place of `warnings.showwarning`."""
        self._topics.add(topic_of(warning))
        if str(warning) not in self._warnings:
            self._warnings.append(str(warning))
            print(f"Warning: {warning}", file=sys.stderr)

    @property
    def account(self) -> export.Account:
        """Of all that was said so far."""
        notes = [note.strip() for note in self._notes]
        return export.Account(self._provenance, self.command, list(self._warnings), notes)

    def remember(self, provenance: Provenance | None) -> None:
        self._provenance = self._provenance or provenance

    def has_warned_of(self, topic: str) -> bool:
        return topic in self._topics

    def note_sampling(self, name: str, result: Scores | Influence) -> None:
        if result._stderr is None:
            return
        errors = result._stderr.weights if isinstance(result._stderr, Csr) else result._stderr
        self.note(
            f"{name} was sampled with {arg('rng', result.params['seed'])}; its largest standard "
            f"error is {errors.max(initial=0):.2g}."
        )

    def given(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: getattr(self.args, name) for name in names if hasattr(self.args, name)}

    @property
    def command(self) -> str:
        return shell.join(["netsway", *self.words])

    @property
    def files(self) -> list[str]:
        return [self.args.file, *getattr(self.args, "more_files", ())]

    @cached_property
    def wants_panel(self) -> bool:
        """Several files are a panel too, unless they are pooled or the command takes one graph."""
        if not hasattr(self.args, "takes_panel"):
            return False
        if self.given(["by", "every"]) or is_for_panels(getattr(self.args, "recipe", None)):
            return True
        if not hasattr(self.args, "more_files"):
            return False
        is_pattern = not os.path.exists(self.args.file) and "*" in self.args.file
        is_several = len(self.files) > 1 or is_pattern
        return is_several and "file" not in getattr(self.args, "pool", ())

    @property
    def panel_options(self) -> dict[str, Any]:
        """A bare `--by` leaves the choice to the reader."""
        options = self.given(["every"])
        if names := [x for x in getattr(self.args, "by", None) or () if x is not None]:
            options["by"] = list(dict.fromkeys(names))
        return options

    @property
    def reading_options(self) -> dict[str, Any]:
        options = self.given(flags.READING)
        options["format"] = options.pop("input_format", None)
        if "where" in options:
            options["where"] = flags.conditions(options["where"])
        if "fill" in options:
            options["fill"] = dict(options["fill"])
        is_year_column = "nodes" in options and options.get("production", "").isdigit()
        if "production" in options and not is_year_column:
            options["production"] = flags.value(options["production"])
        return options

    @cached_property
    def graph(self) -> Graph:
        return self.read(self.files if self.files[1:] else self.args.file)

    def read(self, paths: Any) -> Graph:
        graph = read(paths, **self.reading_options)
        self.remember(provenance_in(graph))
        self.note_reading(
            size_of(graph), graph.notes, None if paths in (self.files, self.args.file) else paths
        )
        if not len(graph):
            raise InputError(f"{self._name} gives no nodes. See what it holds with netsway info.")
        return self.labelled(graph)

    @cached_property
    def panel(self) -> Panel:
        panel = read_panel(self.files, **self.panel_options, **self.reading_options)
        self.remember(provenance_in(panel))
        panel = self._in_order_given(panel)
        self.note_reading(f"{counted(len(panel), 'graph')}, by {panel.by!r}", panel.notes)
        if self.args.label is None:
            return panel
        return with_graphs(panel, {key: self.labelled(graph) for key, graph in panel.items()})

    def _in_order_given(self, panel: Panel) -> Panel:
        """Files keep their order, as in `before.csv after.csv`, unless their names hold dates.

        A shell sorts `wave*.csv` by the alphabet, so that order yields to numbers and months.
        """
        given = typed(file_keys(self.files))
        if set(given) != set(panel) or given == list(panel) or are_dated(given):
            return panel
        if given != sorted(given, key=str) or not evident_order(given):
            return with_graphs(panel, {key: panel[key] for key in given})
        if readings(given):
            warn(f"The files were put in the order {listed(panel)}. Name their years to settle it.")
        return panel

    @property
    def _name(self) -> str:
        return "standard input" if self.args.file == "-" else ", ".join(self.files)

    def note_reading(self, result: str, notes: Sequence[str], name: str | None = None) -> None:
        self.note(f"Read {name or self._name}: {result}.")
        for note in notes[:_MOST_NOTES]:
            self.note(f"  {note}")
        if notes[_MOST_NOTES:]:
            self.note(f"  ... and {counted(len(notes) - _MOST_NOTES, 'more note')}.")

    def labelled(self, graph: Graph) -> Graph:
        return graph if self.args.label is None else _renamed(graph, self.args.label)

    def per_node(self, name: str, text: str) -> Any:
        """The name of an attribute wins over its reading as a number, as in `--size 2014`."""
        text = str(text)
        graphs = graphs_with_attributes(self.panel) if self.wants_panel else [self.graph]
        if any(attribute(graph, text) is not None for graph in graphs):
            if flags.value(text) != text:
                self.note(
                    f"{flags.flag(name)} {text} is the attribute; {text}.0 would be the number."
                )
            return text
        if name == "threshold" and text.endswith("%") and flags.value(text) != text:
            warn(
                f"--threshold {text} is the weight {flags.value(text):g} for every node. For a "
                f"share of each node's in-weight use --quota {text}, and for a share of an "
                "attribute "
                f'--threshold "{text} of NAME".'
            )
        return flags.value(text)

    def node(self, text: str) -> Node:
        found = self.nodes([text])
        if len(found) > 1:
            raise InputError(f"{text!r} means {listed(found, 4)}; name just one node.")
        return found[0]

    def node_or_bloc(self, text: str) -> Any:
        """As the library takes it: a label, the name of a bloc, or a tuple of labels."""
        found = self.nodes([text])
        if len(found) == 1:
            return found[0]
        return known_bloc(text) or tuple(found)

    @cached_property
    def _directory(self) -> Directory:
        return Directory(all_labels(self.panel) if self.wants_panel else labels_of(self.graph))

    def nodes(self, texts: list[str]) -> list[Node]:
        """Labels, countries, blocs and patterns. Commas separate, where they are no part of one."""
        found = []
        for text in texts:
            parts = [text] if self._directory.find(text) else flags.items(text)
            if len(parts) == 1 and not self._directory.find(text):
                parts = [part.strip() for part in text.split(",")]
            for part in parts:
                found += self._nodes_called(part)
        return list(dict.fromkeys(found))

    def _nodes_called(self, text: str) -> list[Node]:
        directory = self._directory
        found = directory.find(text)
        if not found and (bloc := known_bloc(text)):
            return directory.countries_of(bloc, text)
        if not found and glob.has_magic(text):
            pattern = re.compile(fnmatch.translate(text), re.IGNORECASE)
            found = [node for node in directory.labels.all if pattern.match(str(node))]
        if not found:
            hint = suggestion(text, map(str, directory.labels.all))
            raise InputError(f"The graph has no node {text!r}.{hint}")
        if list(map(str, found)) != [text]:
            self.note(f"{text} is taken to mean {listed(found, 8)}.")
        return found

    def options(self, *functions: Callable[..., Any], also: Iterable[str] = ()) -> dict[str, Any]:
        """The measure flags given, each of which some function must take."""
        options = self.given(flags.MEASURE)
        used = {
            name
            for function in functions
            for name in registry.supported_arguments(function, options)
        }
        if stray := options.keys() - used - set(also):
            name = min(stray)
            raise InputError(
                f"{flags.flag(name)} does not apply to the chosen measure; it is for "
                f"{', '.join(registry.measures_that_take(name))}."
            )
        per_node = {
            name
            for function in functions
            for name, parameter in inspect.signature(function).parameters.items()
            if registry.is_per_node(parameter)
        }
        for name, given in options.items():
            if isinstance(given, flags.Text):
                options[name] = (
                    self.per_node(name, given) if name in per_node else flags.value(given)
                )
        if "over" in options:
            blocs = [
                text
                for text in options["over"]
                if not self._directory.find(text) and known_bloc(text)
            ]
            others = [text for text in options["over"] if text not in blocs]
            options["over"] = blocs + self.nodes(others)
        for name in options.keys() & {"only", "sources"}:
            if self.wants_panel and name not in also:
                raise InputError(f"--{name} is for one graph; leave it out with --by.")
            options[name] = self.nodes(options[name])
        return options

    @property
    def locally(self) -> dict[str, Any]:
        """How to run a function that takes no cluster and no checkpoint."""
        return {"threads": self.args.threads, "progress": False if self.args.quiet else None}

    def long_job(self, part: str = "") -> dict[str, Any]:
        """How to run a job. Each `part` of a command has a checkpoint of its own."""
        how = self.locally
        if checkpoint := getattr(self.args, "checkpoint", None):
            how["checkpoint"] = f"{checkpoint}.{part}" if part else checkpoint
        if getattr(self.args, "scheduler", None):
            how["executor"] = self._client
        return how

    def running(self, function: Callable[..., Any], part: str = "") -> dict[str, Any]:
        """The same for a function, which may not be able to use all of it."""
        if registry.supported_arguments(function, {"executor": None}):
            return self.long_job(part)
        if getattr(self.args, "checkpoint", None) or getattr(self.args, "scheduler", None):
            self.note(
                f"{function.__name__} does not split into blocks, so it runs here and is not saved."
            )
        return registry.supported_arguments(function, self.locally)

    @cached_property
    def _client(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs the extra [cluster]; add it with: "
                'pip install "dask[distributed]"'
            ) from None
        try:
            client = Client(self.args.scheduler, timeout=_CLUSTER_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {self.args.scheduler}: {error}"
            ) from None
        self._stack.callback(client.close, timeout=_CLUSTER_SECONDS)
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
            export.write(whole(), params, self.path, self.account, self.format, self.args.bom)
        elif self.format != "table":
            sys.stdout.flush()
            bom = bool(self.args.bom)  # a program reads a pipe, and Excel does not
            sys.stdout.buffer.write(export.encode(whole(), params, self.account, self.format, bom))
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

    def emit_ranked(self, table: Table, caption: str = "") -> None:
        self._caption(caption)
        self.emit(
            lambda: rows_grid(table, best_rows_first(table)),
            table.params,
            lambda top: ranked_grid(table, top),
        )

    def emit_grid(self, grid: Grid, params: Mapping[str, Any], caption: str = "") -> None:
        self._caption(caption)
        self.emit(lambda: grid, params, grid.first)

    def emit_matrix(self, matrix: Influence) -> None:
        if sys.stdout.isatty() and len(matrix.targets) > _TERMINAL_COLUMNS and not self.path:
            self.emit(lambda: grid_of(matrix), matrix.params, lambda _: preview_of(matrix))
        else:
            self.emit(lambda: grid_of(matrix), matrix.params)

    def _caption(self, text: str) -> None:
        """What a reader of the table must know. It is part of the answer, so `-q` keeps it."""
        if text and self.format == "table":
            print(textwrap.fill(text, TEXT_WIDTH), end="\n\n")
        elif text:
            self.note(text)


def size_of(graph: Graph) -> str:
    kind = "directed edge" if graph.directed else "undirected edge"
    return f"{counted(len(graph), 'node')}, {counted(graph.edge_count, kind)}"


def _renamed(graph: Graph, name: str) -> Graph:
    values = attribute(graph, name)
    if values is None:
        known = listed(attributes_of(graph)) or "none; add --nodes"
        raise InputError(f"--label: there is no attribute {name!r}. The attributes are: {known}.")
    if missing := [node for node in graph.nodes if values.get(node) is None]:
        raise InputError(f"--label: {name!r} has no value for {listed(missing, 5)}; add one.")
    labels = [values[node] for node in graph.nodes]
    if len(set(labels)) < len(labels):
        twice = Counter(labels).most_common(1)[0][0]
        raise InputError(f"--label: several nodes have the {name} {twice!r}; each needs its own.")
    return rename_nodes(graph, labels)
