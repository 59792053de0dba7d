"""Pajek networks (.net) and projects (.paj).

NetworkX and igraph read neither projects nor relations, and NetworkX takes a file with an empty
`*Arcs` section as directed.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.source import require_room
from netsway.reading.options import Options
from netsway.reading.parse.networks import declared
from netsway.reading.parse.networks.declared import Link, value_of, whole_number
from netsway.reading.records import Part, Records

_DRAWING_KEY = re.compile(r"(?!nan|inf)[a-z]+[12]?", re.IGNORECASE)  # such as c, l or h2
BEGINNING = (
    rb"(\s*%[^\n]*\n)*+\s*\*(network|partition|vector)\b"
    rb"|([^\n]*\n){0,40}?[ \t]*\*vertices[ \t]+[0-9]"
)

_WORD = re.compile(r'"([^"]*)"?|(\[[^\]]*\]|\S+)')
_RELATION = re.compile(r':\s*([0-9]+)\s*(?:"([^"]*)"?|(\S.*))?')
_TIME_MARK = re.compile(r"\[([0-9*,\s-]*)\]")
_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_VALUE_SECTIONS = ("partition", "vector", "permutation")  # a number for each vertex
_OTHER_OBJECTS = ("cluster", "hierarchy")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_BYTES_PER_LINK = 100


@dataclass
class _Section:
    kind: str
    title: str  # the rest of its first line
    lines: list[tuple[int, list[str]]] = field(default_factory=list)  # with their numbers


def _words(line: str) -> list[str]:
    if '"' not in line and "[" not in line:
        return line.split()
    return [plain or quoted.strip() for quoted, plain in _WORD.findall(line)]


def _sections(text: str, log: Log) -> Iterator[_Section]:
    section = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith(("%", "/*")):
            continue
        if heading := re.match(r"\*\s*([a-zA-Z]+)(.*)", line):
            if section:
                yield section
            section = _Section(heading[1].lower(), heading[2].strip())
        elif section:
            section.lines.append((number, _words(line)))
        else:
            log.note(f"Skipped a title, {line[:60]!r}.")
    if section:
        yield section


def read(text: str, options: Options, log: Log) -> list[Part]:
    networks: list[tuple[str, list[_Section]]] = []
    values: dict[str, list[Any]] = {}
    owner = _Section("network", "")  # the object that the next *Vertices belongs to
    for section in _sections(text, log):
        if section.kind == "events":
            raise InputError("Pajek's time events (*Events) are not read. Save it with time marks.")
        if section.kind in ("network", *_VALUE_SECTIONS, *_OTHER_OBJECTS):
            owner = section
            if section.kind in _OTHER_OBJECTS:
                declared.passed_over([f"*{section.kind.title()} {section.title}".strip()], log)
        elif section.kind == "vertices" and owner.kind in _VALUE_SECTIONS:
            name = re.sub(r"\.(clu|vec|per)$", "", owner.title.strip('"'), flags=re.IGNORECASE)
            name = (
                name if name and name not in values else f"{name or owner.kind} {len(values) + 1}"
            )
            values[name] = [value_of(word) for _, words in section.lines for word in words]
            owner = _Section("network", "")
        elif section.kind == "vertices" and owner.kind == "network":
            networks.append((owner.title.strip('"'), [section]))
        elif section.kind in _LINK_SECTIONS and networks:
            networks[-1][1].append(section)
        elif section.kind in _LINK_SECTIONS:
            raise InputError(f"A Pajek file needs a *Vertices line before *{section.kind.title()}.")
        elif section.lines:
            log.doubt(
                "section",
                f"Skipped the section *{section.kind.title()} at line {section.lines[0][0]}, which "
                "is none of *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix.",
            )
        else:
            declared.passed_over([f"*{section.kind.title()}"], log)
    if not networks:
        raise InputError("A Pajek file needs a network with a *Vertices line.")

    def parts(k: int, log: Log) -> list[Part]:
        return _Network(networks[k][1], values, len(text), log).parts(options)

    return declared.chosen_networks([name for name, _ in networks], parts, options, log)


class _Network:
    def __init__(
        self, sections: list[_Section], values: dict[str, list[Any]], file_size: int, log: Log
    ) -> None:
        self.log = log
        sizes = sections[0].title.partition("%")[0].split()
        self.n = declared.declared_size("".join(sizes[:1]), file_size)
        # In a two-mode network the first so many vertices are the rows, and the rest the columns.
        self.first_mode = int(sizes[1]) if re.fullmatch("[0-9]{1,9}", "".join(sizes[1:2])) else 0
        if self.first_mode > self.n:
            raise InputError(f"*Vertices {sections[0].title}: the first mode is larger than all.")
        self.names: dict[int, str] = {}
        self.attributes: dict[str, dict[int, Any]] = {}
        self.vertex_times: dict[int, str] = {}
        self.links: list[Link] = []
        self.link_times: dict[int, str] = {}
        self.relations: dict[int, str] = {}
        for number, words in sections[0].lines:
            self._add_vertex(number, words)
        for section in sections:
            if found := _RELATION.match(section.title):
                key = whole_number(found[1], "A relation")
                self.relations[key] = found[2] or found[3] or self.relations.get(key, str(key))
        for section in sections[1:]:
            self._add_links(section)
        if 0 < self.first_mode < self.n:
            modes = {v: 1 + (v > self.first_mode) for v in range(1, self.n + 1)}
            self.attributes["mode"] = modes
        for name, cells in values.items():
            if len(cells) == self.n:
                self.attributes[name] = dict(enumerate(cells, 1))
            else:
                declared.passed_over([f"{name!r}, which is for another number of vertices"], log)

    def _vertex(self, word: str, line: int) -> int:
        if not 1 <= (v := whole_number(word, f"Line {line}: a vertex")) <= self.n:
            raise InputError(f"Line {line}: there is no vertex {v}; *Vertices declares {self.n}.")
        return v

    def _add_vertex(self, line: int, words: list[str]) -> None:
        """As in `3 "Ann" 0.1 0.5 0.5 box ic Red [1-4]`: all after the number is optional."""
        v = self._vertex(words[0], line)
        self.names[v] = declared.unescaped(words[1]) if len(words) > 1 else words[0]
        rest = words[2:]
        if mark := _take_time_mark(rest):
            self.vertex_times[v] = mark
        for axis in "xyz":
            if rest and not isinstance(value := value_of(rest[0]), str):
                self.attributes.setdefault(axis, {})[v] = value
                del rest[0]
        if rest and (rest[0].lower() in _SHAPES or len(rest) % 2):
            self.attributes.setdefault("shape", {})[v] = rest.pop(0)
        for name, text in zip(rest[::2], rest[1::2], strict=False):
            self.attributes.setdefault(name, {})[v] = value_of(text)

    def _add_links(self, section: _Section) -> None:
        found = _RELATION.match(section.title)
        relation = self.relations[int(found[1])] if found else None
        if section.kind == "matrix":
            self._add_matrix(section, {"relation": relation} if relation else {})
            return
        mutual = section.kind.startswith("edges")
        for line, words in section.lines:
            own = relation
            if prefix := re.fullmatch(r"([0-9]{1,9}):(.*)", words[0]):  # as in `2: 1 5`
                own = self.relations.get(int(prefix[1]), prefix[1])
                words = list(filter(None, [prefix[2], *words[1:]]))
            mark = _take_time_mark(words)
            if len(words) < (1 if section.kind.endswith("list") else 2):
                raise InputError(
                    f"Line {line}, {' '.join(words)[:60]!r}, does not fit the section "
                    f"*{section.kind.title()}."
                )
            record: dict[str, Any] = {"relation": own} if own else {}
            heads = words[1:]
            if not section.kind.endswith("list"):
                heads, record = words[1:2], record | self._link_values(words[2:])
            tail = self._vertex(words[0], line)
            for head in heads:
                if mark:
                    self.link_times[len(self.links)] = mark
                self.links.append(Link(tail, self._vertex(head, line), mutual, record))

    def _link_values(self, words: list[str]) -> dict[str, Any]:
        """As in `2.5 c Red l "aid"`. The value is optional."""
        has_value = bool(words) and not _DRAWING_KEY.fullmatch(words[0])
        if len(words) > has_value:
            declared.passed_over(["how lines are drawn"], self.log)
        return {"weight": value_of(words[0])} if has_value else {}

    def _add_matrix(self, section: _Section, record: dict[str, Any]) -> None:
        cells = [word for _, words in section.lines for word in words]
        two_mode = 0 < self.first_mode < self.n and len(cells) != self.n**2
        height, skip = (self.first_mode, self.first_mode) if two_mode else (self.n, 0)
        if len(cells) != height * (self.n - skip):
            raise InputError(
                f"The section *Matrix should hold {height:,} rows of {self.n - skip:,} numbers, "
                f"and holds {len(cells):,} numbers in all."
            )
        for k, weight in enumerate(map(value_of, cells)):
            if weight != 0:
                row, column = divmod(k, self.n - skip)
                link = Link(row + 1, skip + column + 1, two_mode, record | {"weight": weight})
                self.links.append(link)

    def parts(self, options: Options) -> list[Part]:
        everyone = range(1, self.n + 1)
        labels: Sequence[Any] = everyone
        if self.names:
            names = [self.names.get(v) or str(v) for v in everyone]
            labels = declared.chosen_labels(names, everyone, self.log)
        marks = [*self.vertex_times.values(), *self.link_times.values()]
        if marks and (options.asks_for("time") or (options.panel and options.by is None)):
            return list(self._moments(labels, marks))
        if len(set(marks)) > 1:
            self.log.doubt(
                "time",
                "The network has time marks, and all times were read together. Choose one with "
                f"{arg('where', {'time': 1})}, read each with {arg('by', 'time')}, or confirm with "
                f"{arg('pool', ['time'])}.",
                by="time",
            )
        return [Part(self._records(labels, everyone, self.links), self.log)]

    def _moments(self, labels: Sequence[Any], marks: list[str]) -> Iterator[Part]:
        """The network at each time from the first that a mark names to the last."""
        times = [int(time) for mark in marks for time in re.findall("[0-9]{1,18}", mark)] or [1]
        require_room(
            _BYTES_PER_LINK * (max(times) - min(times) + 1) * (len(self.links) + self.n + 20)
        )
        for time in range(min(times), max(times) + 1):
            present = [v for v in range(1, self.n + 1) if _holds(self.vertex_times.get(v), time)]
            known = set(present)
            links = [
                link
                for k, link in enumerate(self.links)
                if _holds(self.link_times.get(k), time) and {link.source, link.target} <= known
            ]
            records = self._records([labels[v - 1] for v in present], present, links)
            yield Part(records, self.log.copy(), {"time": time})

    def _records(
        self, labels: Sequence[Any], vertices: Sequence[int], links: list[Link]
    ) -> Records:
        position = vertices.index if isinstance(vertices, range) else _positions(vertices)
        records = declared.link_records(labels, links, position, directed=True)
        assert records.network is not None
        records.network.attributes = {
            name: {label: cells[v] for v, label in zip(vertices, labels, strict=True) if v in cells}
            for name, cells in self.attributes.items()
        }
        for column in records.columns:
            column.separate = column.name == "relation"
        return records


def _positions(vertices: Sequence[int]) -> Any:
    return {v: k for k, v in enumerate(vertices)}.__getitem__


def _take_time_mark(words: list[str]) -> str | None:
    for k, word in enumerate(words):
        if word.startswith("[") and (found := _TIME_MARK.fullmatch(word)):
            del words[k]
            return found[1].replace(" ", "")
    return None


def _holds(mark: str | None, time: int) -> bool:
    """Whether a mark such as `1-3,7,9-*` covers a time. No mark covers all."""
    spans = re.findall(r"([0-9]{1,18})(?:-([0-9]{1,18}|\*))?", mark or "")
    return not spans or any(
        int(first) <= time and (last == "*" or time <= int(last or first)) for first, last in spans
    )
