"""Pajek networks (.net) and projects (.paj): their sections, and what each belongs to.

A project holds several objects. Each begins with a line such as `*Network trade` or
`*Partition region`, and then has a `*Vertices` section. A network goes on with its links.

NetworkX and igraph read neither projects nor relations, and NetworkX takes a file with an empty
`*Arcs` section as directed.
"""

import re
from collections.abc import Iterator
from typing import Any

from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.networks import declared
from netsway.reading.parse.networks.declared import LINE_SHOWN, parse_value
from netsway.reading.parse.networks.pajek_network import NetworkSections, PajekNetwork, Section
from netsway.reading.records import Part

BEGINNING = (
    rb"(\s*%[^\n]*\n)*+\s*\*(network|partition|vector)\b"
    rb"|([^\n]*\n){0,40}?[ \t]*\*vertices[ \t]+[0-9]"
)
"""An object's first line after any comments, or `*Vertices 5` after up to 40 lines of any kind."""

_HEADING = re.compile(r"\*\s*([a-zA-Z]+)(.*)")
_WORD = re.compile(r'"([^"]*)"?|(\[[^\]]*\]|\S+)')  # in quotes; or else in brackets, or bare
_VALUE_FILE_SUFFIX = re.compile(r"\.(clu|vec|per)$", re.IGNORECASE)
_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_VALUE_OBJECTS = ("partition", "vector", "permutation")  # hold a number for each vertex
_UNUSED_OBJECTS = ("cluster", "hierarchy")


def read(text: str, options: Options, log: Log) -> list[Part]:
    project = _Project(log)
    for section in _split_sections(text, log):
        project.add(section)
    if not project.networks:
        raise InputError("A Pajek file needs a network with a *Vertices line.")

    def read_network(position: int, log: Log) -> list[Part]:
        network = PajekNetwork(project.networks[position], project.vertex_values, len(text), log)
        return network.parts(options)

    names = [network.name for network in project.networks]
    return declared.read_chosen_networks(names, read_network, options, log)


def _split_sections(text: str, log: Log) -> Iterator[Section]:
    """Yield each heading, such as `*Arcs`, with the lines below it. Comments are left out."""
    section = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith(("%", "/*")):
            continue
        heading = _HEADING.match(line)
        if heading:
            if section:
                yield section
            section = Section(heading[1].lower(), heading[2].strip())
        elif section:
            section.lines.append((number, _split_words(line)))
        else:
            log.note(f"Skipped a title, {line[:LINE_SHOWN]!r}.")
    if section:
        yield section


def _split_words(line: str) -> list[str]:
    """Split `3 "New York" [1-4, 7]` into three words."""
    if '"' not in line and "[" not in line:
        return line.split()
    return [bare or quoted.strip() for quoted, bare in _WORD.findall(line)]


class _Project:
    """The objects of a file, gathered from its sections in order."""

    def __init__(self, log: Log) -> None:
        self.networks: list[NetworkSections] = []
        self.vertex_values: dict[str, list[Any]] = {}  # of partitions and vectors, by name
        self._log = log
        self._owner = Section("network", "")  # the object that the next *Vertices belongs to

    def add(self, section: Section) -> None:
        """Begin a new object with the section, or give it to the object that it belongs to."""
        kind = section.kind
        if kind == "events":
            raise InputError("Pajek's time events (*Events) are not read. Save it with time marks.")
        if kind == "network" or kind in _VALUE_OBJECTS:
            self._owner = section
        elif kind in _UNUSED_OBJECTS:
            self._owner = section
            declared.report_unused([f"{section.keyword} {section.title}".strip()], self._log)
        elif kind == "vertices" and self._owner.kind == "network":
            self.networks.append(NetworkSections(self._owner.title.strip('"'), section, []))
        elif kind == "vertices" and self._owner.kind in _VALUE_OBJECTS:
            self._add_values(section)
            self._owner = Section("network", "")
        elif kind in _LINK_SECTIONS:
            if not self.networks:
                raise InputError(f"A Pajek file needs a *Vertices line before {section.keyword}.")
            self.networks[-1].links.append(section)
        else:
            self._skip(section)

    def _add_values(self, section: Section) -> None:
        """Keep the values of `*Partition party.clu` as "party", with a number if that is taken."""
        name = _VALUE_FILE_SUFFIX.sub("", self._owner.title.strip('"'))
        if not name or name in self.vertex_values:
            stem = name or self._owner.kind
            name = f"{stem} {len(self.vertex_values) + 1}"
        self.vertex_values[name] = list(map(parse_value, section.all_words()))

    def _skip(self, section: Section) -> None:
        """Report an unknown section. One with lines may be a misspelt section of links."""
        if not section.lines:
            declared.report_unused([section.keyword], self._log)
            return
        first_line, _ = section.lines[0]
        self._log.doubt(
            "section",
            f"Skipped the section {section.keyword} at line {first_line}, which is none of *Arcs, "
            "*Edges, *Arcslist, *Edgeslist and *Matrix.",
        )
