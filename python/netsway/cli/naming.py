"""Finding the nodes and the attributes that the words of a command name."""

import fnmatch
import glob
import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from netsway.base.doubts import warn
from netsway.base.messages import listed, suggestion
from netsway.cli.console import Console
from netsway.cli.inputs import Inputs
from netsway.cli.values import flag_of, parse_value, split_items
from netsway.errors import InputError
from netsway.graph import Graph, Node, labels_of
from netsway.graph.blocs import Directory, known_bloc
from netsway.graph.per_node import attribute
from netsway.panel.panel import all_labels, graphs_with_attributes


class Names:
    """Looks words up among the nodes and attributes of the command's graph or panel."""

    def __init__(self, inputs: Inputs, console: Console) -> None:
        self._inputs = inputs
        self._console = console

    @cached_property
    def _directory(self) -> Directory:
        if self._inputs.wants_panel:
            return Directory(all_labels(self._inputs.panel))
        return Directory(labels_of(self._inputs.graph))

    def nodes(self, words: Iterable[str] | None) -> list[Node]:
        """The nodes that labels, countries, blocs and patterns name, each once. None names none."""
        nodes = []
        for word in words or ():
            for name in self._split(word):
                nodes += self._look_up(name)
        return list(dict.fromkeys(nodes))

    def node(self, word: str) -> Node:
        nodes = self.nodes([word])
        if len(nodes) > 1:
            raise InputError(f"{word!r} means {listed(nodes, 4)}; name just one node.")
        return nodes[0]

    def node_or_bloc(self, word: str) -> Any:
        """What a word names, in the library's form: a label, a bloc's name, or a tuple."""
        nodes = self.nodes([word])
        if len(nodes) == 1:
            return nodes[0]
        return known_bloc(word) or tuple(nodes)

    def nodes_and_blocs(self, words: list[str]) -> list[Node]:
        """Like `nodes`, but a bloc keeps its name, by which results can then call it."""
        blocs = [word for word in words if not self._directory.find(word) and known_bloc(word)]
        others = [word for word in words if word not in blocs]
        return blocs + self.nodes(others)

    def _split(self, word: str) -> list[str]:
        """Split a word at commas, unless they are part of a name such as `Korea, Rep.`."""
        if self._directory.find(word):
            return [word]
        names = split_items(word)
        if len(names) > 1:
            return names
        return [name.strip() for name in word.split(",")]  # as in `A, B`, which is no label

    def _look_up(self, name: str) -> list[Node]:
        """The nodes of one name: a label or a country, or else a bloc, or else a pattern."""
        labels = self._directory.labels.all
        nodes = self._directory.find(name)
        bloc = known_bloc(name)
        if not nodes and bloc:
            return self._directory.countries_of(bloc, name)
        if not nodes and glob.has_magic(name):
            pattern = re.compile(fnmatch.translate(name), re.IGNORECASE)
            nodes = [node for node in labels if pattern.match(str(node))]
        if not nodes:
            raise InputError(f"The graph has no node {name!r}.{suggestion(name, map(str, labels))}")
        if list(map(str, nodes)) != [name]:
            self._console.note(f"{name} is taken to mean {listed(nodes, 8)}.")
        return nodes

    def number_or_attribute(self, argument: str, word: str) -> Any:
        """Read a word as an attribute if one has that name (`--size 2014`), or else as a value."""
        word = str(word)
        value = parse_value(word)
        reads_as_value = value != word
        if any(attribute(graph, word) is not None for graph in self._graphs_with_attributes()):
            if reads_as_value:
                self._console.note(
                    f"{flag_of(argument)} {word} is the attribute; {word}.0 would be the number."
                )
            return word
        if argument == "threshold" and word.endswith("%") and reads_as_value:
            warn(
                f"--threshold {word} is the weight {value:g} for every node. For a share of each "
                f"node's in-weight use --quota {word}, and for a share of an attribute "
                f'--threshold "{word} of NAME".'
            )
        return value

    def _graphs_with_attributes(self) -> Iterable[Graph]:
        if self._inputs.wants_panel:
            return graphs_with_attributes(self._inputs.panel)
        return [self._inputs.graph]
