"""Reading a command's graph or panel, when it is first needed."""

import os
from collections import Counter
from functools import cached_property
from typing import Any

from netsway.base.doubts import warn
from netsway.base.messages import counted, listed
from netsway.cli.command import Arguments
from netsway.cli.console import Console
from netsway.cli.paths import STANDARD_STREAM
from netsway.cli.reading_flags import panel_options, reading_options
from netsway.errors import InputError
from netsway.graph import Graph
from netsway.graph.access import attributes_of
from netsway.graph.changing import rename_nodes
from netsway.graph.graph import describe_size
from netsway.graph.per_node import attribute
from netsway.io import read, read_scores
from netsway.panel import Panel, read_panel
from netsway.panel.panel import provenance_in, with_graphs
from netsway.reading.cells import as_integers_if_all
from netsway.reading.chronology import are_dated, evident_order, possible_spans
from netsway.reading.recipe import is_for_panels
from netsway.reading.select.periods import file_keys
from netsway.results import Table


class Inputs:
    """The files that a command names, and the graph or panel in them."""

    def __init__(self, args: Arguments, console: Console) -> None:
        self._args = args
        self._console = console

    @property
    def files(self) -> list[str]:
        return [self._args.file, *self._args.get("more_files", ())]

    @property
    def path(self) -> Any:
        """The files as `read` takes them: one name, or a list of several."""
        if len(self.files) == 1:
            return self.files[0]
        return self.files

    @property
    def name(self) -> str:
        """The files, for a message."""
        if self._args.file == STANDARD_STREAM:
            return "standard input"
        return ", ".join(self.files)

    @cached_property
    def wants_panel(self) -> bool:
        """Whether the command is to read a graph for each period.

        Several files make a panel too, unless they are pooled or the command takes one graph.
        """
        args = self._args
        if args.command.panel != "optional":
            return args.command.panel == "always"
        if args.given("by", "every") or is_for_panels(args.get("recipe")):
            return True
        if args.command.files != "several":
            return False
        is_pattern = "*" in args.file and not os.path.exists(args.file)
        is_several = len(self.files) > 1 or is_pattern
        return is_several and "file" not in args.get("pool", ())

    @cached_property
    def graph(self) -> Graph:
        return self.read_graph(self.path, self.name)

    def read_graph(self, path: Any, name: str) -> Graph:
        """Read a graph by the command's flags, and report on it under `name`."""
        graph = read(path, **reading_options(self._args))
        self._console.record_input(provenance_in(graph))
        self._console.note_reading(name, describe_size(graph), graph.notes)
        if not len(graph):
            raise InputError(f"{name} gives no nodes. See what it holds with netsway info.")
        return self.apply_labels(graph)

    @cached_property
    def panel(self) -> Panel:
        panel = read_panel(self.files, **panel_options(self._args), **reading_options(self._args))
        self._console.record_input(provenance_in(panel))
        panel = self._put_in_order(panel)
        size = f"{counted(len(panel), 'graph')}, by {panel.by!r}"
        self._console.note_reading(self.name, size, panel.notes)
        if self._args.label is None:
            return panel
        return with_graphs(panel, {key: self.apply_labels(graph) for key, graph in panel.items()})

    @property
    def graph_or_panel(self) -> Any:
        if self.wants_panel:
            return self.panel
        return self.graph

    def read_scores(self, path: str, graph: Any = None) -> Table:
        """Read a table of figures by node, with the same decimal mark as the graph."""
        return read_scores(path, graph, **self._args.given("decimal"))

    def _put_in_order(self, panel: Panel) -> Panel:
        """Order a panel's files as they were typed (`before.csv after.csv`), unless they are dated.

        A shell sorts `wave*.csv` by the alphabet, so that order yields to numbers and months.
        """
        keys = as_integers_if_all(file_keys(self.files))
        is_by_file = set(keys) == set(panel)
        if not is_by_file or keys == list(panel) or are_dated(keys):
            return panel
        is_alphabetical = keys == sorted(keys, key=str)
        if not is_alphabetical or not evident_order(keys):
            return with_graphs(panel, {key: panel[key] for key in keys})
        if possible_spans(keys):
            warn(f"The files were put in the order {listed(panel)}. Name their years to settle it.")
        return panel

    def apply_labels(self, graph: Graph) -> Graph:
        """Call the nodes by the attribute that `--label` names, if it names one."""
        name = self._args.label
        if name is None:
            return graph
        values = attribute(graph, name)
        if values is None:
            known = listed(attributes_of(graph)) or "none; add --nodes"
            raise InputError(
                f"--label: there is no attribute {name!r}. The attributes are: {known}."
            )
        missing = [node for node in graph.nodes if values.get(node) is None]
        if missing:
            raise InputError(f"--label: {name!r} has no value for {listed(missing, 5)}; add one.")
        labels = [values[node] for node in graph.nodes]
        if len(set(labels)) < len(labels):
            commonest, _ = Counter(labels).most_common(1)[0]
            raise InputError(
                f"--label: several nodes have the {name} {commonest!r}; each needs its own."
            )
        return rename_nodes(graph, labels)
