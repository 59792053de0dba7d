"""One Pajek network: its vertices, links, relations and times.

Vertices are numbered from 1. Arcs are directed links, and edges undirected ones. A time mark such
as `[1-3,7,9-*]` says when a vertex or a link exists.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.source import require_room
from netsway.reading.options import Options
from netsway.reading.parse.networks import declared
from netsway.reading.parse.networks.declared import (
    LINE_SHOWN,
    Link,
    parse_value,
    parse_whole_number,
)
from netsway.reading.records import Part, Records

_RELATION_TITLE = re.compile(r':\s*([0-9]+)\s*(?:"([^"]*)"?|(\S.*))?')  # of `*Arcs :2 "aid"`
_RELATION_PREFIX = re.compile(r"([0-9]{1,9}):(.*)")  # the first word of `2: 1 5` or `2:1 5`
_DRAWING_KEY = re.compile(r"(?!nan|inf)[a-z]+[12]?", re.IGNORECASE)  # such as c, l or h2
_TIME_MARK = re.compile(r"\[([0-9*,\s-]*)\]")
_TIME = re.compile(r"[0-9]{1,18}")
_TIME_SPAN = re.compile(rf"({_TIME.pattern})(?:-({_TIME.pattern}|\*))?")  # `7`, `1-3` or `9-*`
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_BYTES_PER_ITEM = 100  # of memory, for a vertex or a link at one time
_ITEMS_PER_TIME = 20  # an empty network takes as much memory as so many links


@dataclass
class Section:
    """A line that begins with *, and the lines up to the next such."""

    kind: str  # the word after the *, in lower case
    title: str  # the rest of that line
    lines: list[tuple[int, list[str]]] = field(default_factory=list)  # each one's number and words

    @property
    def keyword(self) -> str:
        """Such as `*Arcs`, for messages."""
        return f"*{self.kind.title()}"

    def all_words(self) -> list[str]:
        return list(chain.from_iterable(words for _, words in self.lines))


class NetworkSections(NamedTuple):
    name: str
    vertices: Section
    links: list[Section]


class PajekNetwork:
    """Reads a network's sections. `vertex_values` are the file's partitions and vectors."""

    def __init__(
        self,
        sections: NetworkSections,
        vertex_values: dict[str, list[Any]],
        file_size: int,
        log: Log,
    ) -> None:
        self._log = log
        self._n, self._first_mode_size = _read_sizes(sections.vertices, file_size)
        self._has_two_modes = 0 < self._first_mode_size < self._n
        self._vertices = range(1, self._n + 1)
        self._names: dict[int, str] = {}
        self._attributes: dict[str, dict[int, Any]] = {}  # by name, and then by vertex
        self._vertex_times: dict[int, str] = {}
        self._links: list[Link] = []
        self._link_times: dict[int, str] = {}  # by the position of the link

        for line, words in sections.vertices.lines:
            self._add_vertex(line, words)
        self._relations = _relation_names([sections.vertices, *sections.links])
        for section in sections.links:
            self._add_links(section)
        if self._has_two_modes:
            self._add_modes()
        self._add_vertex_values(vertex_values)

    def parts(self, options: Options) -> list[Part]:
        """Return the network at each time if it has times and they are wanted, or else whole."""
        labels: Sequence[Any] = self._vertices
        if self._names:
            names = [self._names.get(vertex) or str(vertex) for vertex in self._vertices]
            labels = declared.choose_labels(names, self._vertices, self._log)
        marks = [*self._vertex_times.values(), *self._link_times.values()]
        wants_times = options.asks_for("time") or (options.panel and options.by is None)
        if marks and wants_times:
            return list(self._snapshots(labels, marks))
        if len(set(marks)) > 1:
            self._log.doubt(
                "time",
                "The network has time marks, and all times were read together. Choose one with "
                f"{arg('where', {'time': 1})}, read each with {arg('by', 'time')}, or confirm with "
                f"{arg('pool', ['time'])}.",
                by="time",
            )
        records = self._records(labels, self._vertices, self._vertices.index, self._links)
        return [Part(records, self._log)]

    def _parse_vertex(self, word: str, line: int) -> int:
        vertex = parse_whole_number(word, f"Line {line}: a vertex")
        if not 1 <= vertex <= self._n:
            raise InputError(
                f"Line {line}: there is no vertex {vertex}; *Vertices declares {self._n}."
            )
        return vertex

    def _set_attribute(self, name: str, vertex: int, value: Any) -> None:
        self._attributes.setdefault(name, {})[vertex] = value

    def _add_vertex(self, line: int, words: list[str]) -> None:
        """Read a line like `3 "Ann" 0.1 0.5 0.5 box ic Red [1-4]`. Only the number is required."""
        vertex = self._parse_vertex(words[0], line)
        if len(words) > 1:
            self._names[vertex] = declared.unescape_entities(words[1])
        else:
            self._names[vertex] = words[0]
        rest = words[2:]
        mark = _pop_time_mark(rest)
        if mark:
            self._vertex_times[vertex] = mark
        for axis in "xyz":
            if not rest:
                break
            coordinate = parse_value(rest[0])
            if isinstance(coordinate, str):
                break
            self._set_attribute(axis, vertex, coordinate)
            del rest[0]
        # The rest is pairs of a key and a value, so an odd word before them is a shape too.
        if rest and (rest[0].lower() in _SHAPES or len(rest) % 2 == 1):
            self._set_attribute("shape", vertex, rest.pop(0))
        for name, text in zip(rest[::2], rest[1::2], strict=False):
            self._set_attribute(name, vertex, parse_value(text))

    def _add_modes(self) -> None:
        first_mode = self._vertices[: self._first_mode_size]
        second_mode = self._vertices[self._first_mode_size :]
        self._attributes["mode"] = dict.fromkeys(first_mode, 1) | dict.fromkeys(second_mode, 2)

    def _add_vertex_values(self, vertex_values: dict[str, list[Any]]) -> None:
        """Take each partition or vector of the right length for an attribute of this network."""
        for name, values in vertex_values.items():
            if len(values) == self._n:
                self._attributes[name] = dict(enumerate(values, 1))
            else:
                feature = f"{name!r}, which is for another number of vertices"
                declared.report_unused([feature], self._log)

    def _add_links(self, section: Section) -> None:
        relation = None
        title = _RELATION_TITLE.match(section.title)
        if title:
            relation = self._relations[int(title[1])]
        if section.kind == "matrix":
            self._add_matrix(section, relation)
            return
        for line, words in section.lines:
            self._add_line_of_links(section, relation, line, words)

    def _add_line_of_links(
        self, section: Section, relation: str | None, line: int, words: list[str]
    ) -> None:
        """Read `1 2 5`: a link of weight 5 under `*Arcs`, but two links under `*Arcslist`."""
        prefix = _RELATION_PREFIX.fullmatch(words[0])
        if prefix:
            relation = self._relations.get(int(prefix[1]), prefix[1])
            words = list(filter(None, [prefix[2], *words[1:]]))
        mark = _pop_time_mark(words)
        is_list = section.kind.endswith("list")
        least_words = 1 if is_list else 2
        if len(words) < least_words:
            shown = " ".join(words)[:LINE_SHOWN]
            raise InputError(f"Line {line}, {shown!r}, does not fit the section {section.keyword}.")

        attributes = _relation_attribute(relation)
        if is_list:
            heads = words[1:]
        else:
            heads = [words[1]]
            attributes |= self._read_weight(words[2:])
        tail = self._parse_vertex(words[0], line)
        mutual = section.kind.startswith("edges")
        for head in heads:
            if mark:
                self._link_times[len(self._links)] = mark
            self._links.append(Link(tail, self._parse_vertex(head, line), mutual, attributes))

    def _read_weight(self, words: list[str]) -> dict[str, Any]:
        """Read what follows a link's ends, as in `2.5 c Red l "aid"`. The weight is optional."""
        attributes = {}
        drawing = words
        if words and not _DRAWING_KEY.fullmatch(words[0]):
            attributes["weight"] = parse_value(words[0])
            drawing = words[1:]
        if drawing:
            declared.report_unused(["how lines are drawn"], self._log)
        return attributes

    def _add_matrix(self, section: Section, relation: str | None) -> None:
        """Read a square of arcs; or edges, with a row for each vertex of the first of two modes."""
        cells = section.all_words()
        is_between_modes = self._has_two_modes and len(cells) != self._n**2
        if is_between_modes:
            height = self._first_mode_size
            width = self._n - self._first_mode_size
        else:
            height = width = self._n
        if len(cells) != height * width:
            raise InputError(
                f"The section *Matrix should hold {height:,} rows of {width:,} numbers, "
                f"and holds {len(cells):,} numbers in all."
            )
        first_head = self._n - width + 1
        for k, weight in enumerate(map(parse_value, cells)):
            if weight != 0:
                row, column = divmod(k, width)
                attributes = _relation_attribute(relation) | {"weight": weight}
                self._links.append(Link(row + 1, first_head + column, is_between_modes, attributes))

    def _snapshots(self, labels: Sequence[Any], marks: list[str]) -> Iterator[Part]:
        """Yield the network at each time from the first that a mark names to the last."""
        named_times = list(map(int, _TIME.findall(",".join(marks))))
        first = min(named_times, default=1)
        last = max(named_times, default=1)
        items_per_time = len(self._links) + self._n + _ITEMS_PER_TIME
        require_room(_BYTES_PER_ITEM * (last - first + 1) * items_per_time)
        for time in range(first, last + 1):
            yield Part(self._records_at(time, labels), self._log.copy(), {"time": time})

    def _records_at(self, time: int, labels: Sequence[Any]) -> Records:
        """Return the vertices that exist at a time, and the links that exist between them."""
        vertices = [v for v in self._vertices if _covers(self._vertex_times.get(v), time)]
        positions = {vertex: k for k, vertex in enumerate(vertices)}
        links = []
        for k, link in enumerate(self._links):
            has_both_ends = link.source in positions and link.target in positions
            if has_both_ends and _covers(self._link_times.get(k), time):
                links.append(link)
        present_labels = [labels[vertex - 1] for vertex in vertices]
        return self._records(present_labels, vertices, positions.__getitem__, links)

    def _records(
        self,
        labels: Sequence[Any],
        vertices: Sequence[int],
        position_of: Callable[[int], int],
        links: list[Link],
    ) -> Records:
        attributes = {}
        for name, values in self._attributes.items():
            pairs = zip(vertices, labels, strict=True)
            attributes[name] = {label: values[v] for v, label in pairs if v in values}
        records = declared.link_records(
            labels, links, position_of, directed=True, node_attributes=attributes
        )
        for column in records.columns:
            column.separate = column.name == "relation"
        return records


def _read_sizes(vertices: Section, file_size: int) -> tuple[int, int]:
    """Return the number of vertices, and how many of them are of the first mode, or 0.

    `*Vertices 10 4` declares a network of two modes, such as 4 banks and then 6 firms.
    """
    without_comment = vertices.title.partition("%")[0]
    total, first_mode, *_ = [*without_comment.split(), "", ""]  # either may be missing
    n = declared.parse_node_count(total, file_size)
    if not re.fullmatch("[0-9]{1,9}", first_mode):
        return n, 0
    if int(first_mode) > n:
        raise InputError(f"*Vertices {vertices.title}: the first mode is larger than all.")
    return n, int(first_mode)


def _relation_names(sections: list[Section]) -> dict[int, str]:
    """Return the names that titles like `:2 "aid"` give. An unnamed relation goes by its number."""
    names = {}
    for section in sections:
        title = _RELATION_TITLE.match(section.title)
        if not title:
            continue
        digits, quoted_name, bare_name = title.groups()
        number = parse_whole_number(digits, "A relation")
        name = quoted_name or bare_name
        if name:
            names[number] = name
        else:
            names.setdefault(number, str(number))
    return names


def _relation_attribute(relation: str | None) -> dict[str, Any]:
    if not relation:
        return {}
    return {"relation": relation}


def _pop_time_mark(words: list[str]) -> str | None:
    """Remove the first time mark from the words, and return what stands in its brackets."""
    for k, word in enumerate(words):
        if not word.startswith("["):
            continue
        mark = _TIME_MARK.fullmatch(word)
        if mark:
            del words[k]
            return mark[1].replace(" ", "")
    return None


def _covers(mark: str | None, time: int) -> bool:
    """Tell whether a mark such as `1-3,7,9-*` covers a time. One that names no time covers all."""
    spans = _TIME_SPAN.findall(mark or "")
    if not spans:
        return True
    for first, last in spans:
        if time < int(first):
            continue
        is_endless = last == "*"
        if is_endless or time <= int(last or first):
            return True
    return False
