"""UCINET DL: full and half matrices, edge lists and node lists, of one mode or two."""

import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.reading.cells import is_blank, typed
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.networks import declared
from netsway.reading.parse.networks.declared import Link, declared_size, value_of, whole_number
from netsway.reading.records import Part

Tie: TypeAlias = tuple[int, int, Any]  # a row, a column, and a value or None

_SECTION = re.compile(
    r"\b((?:(?:row|col|column|level|matrix)\s+)?labels)(?:\s*:)?\s+embedded\b\s*:?"
    r"|\b((?:(?:row|col|column|level|matrix)\s+)?labels|data)\s*:",
    re.IGNORECASE,
)
_MATRICES = ("fullmatrix", "upperhalf", "lowerhalf")
_LISTS = ("edgelist1", "edgelist2", "nodelist1", "nodelist2", "nodelist1b")
_SHORT_NAMES = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "edgelist": "edgelist1",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
    "nl1b": "nodelist1b",
    "nodelist": "nodelist1",
}


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in re.findall(r'"([^"\n]*)"|([^\s,]+)', text)]


class _Axis:
    """The rows or the columns. DL takes `Ann` and `ANN` for one label."""

    def __init__(self, size: int, labels: list[str], embedded: bool) -> None:
        if len(labels) not in (0, size):
            raise InputError(
                f"The header declares {size:,} nodes, and lists {len(labels):,} labels."
            )
        self.size, self.labels, self.embedded = size, list(labels), embedded
        self._index = {label.casefold(): i for i, label in enumerate(labels)}
        self._index |= {label: i for i, label in enumerate(labels)}

    def position(self, word: str) -> int:
        if not self.embedded:
            i = whole_number(word, "A node") - 1
        elif (i := self._index.get(word, self._index.get(word.casefold(), -1))) < 0:
            i = self._index[word.casefold()] = len(self.labels)
            self.labels.append(word)
        if not 0 <= i < self.size:
            raise InputError(
                f"The node {word!r} is beyond the {self.size:,} that the header declares."
            )
        return i

    def names(self, prefix: str) -> list[str]:
        """Nodes without a label get the numbers that are free."""
        taken = set(self.labels)
        free = (name for k in range(1, self.size + 1) if (name := f"{prefix}{k}") not in taken)
        return self.labels + [next(free) for _ in range(self.size - len(self.labels))]


class _File:
    """A file's sections by name, and what its header declares."""

    def __init__(self, text: str) -> None:
        self.sections: dict[str, str] = {}
        self.embedded: set[str] = set()
        name, start = "header", 0
        for found in _SECTION.finditer(text):
            self.sections[name] = self.sections.get(name, "") + " " + text[start : found.start()]
            title = " ".join((found[1] or found[2]).lower().replace("column", "col").split())
            if found[1]:
                self.embedded.add(title)
            name, start = "header" if found[1] else title, found.end()
            if name == "data":  # a label in the data may be any word
                break
        self.sections[name] = self.sections.get(name, "") + " " + text[start:]

        layout = self.setting("format", "fm")
        self.layout = _SHORT_NAMES.get(layout, layout)
        if self.layout not in _MATRICES + _LISTS:
            raise InputError(
                f"The DL format {layout!r} is not read; save it as one of "
                f"{listed(_MATRICES + _LISTS)}."
            )
        sizes = [self.setting(name, self.setting("n", "")) for name in ("nr", "nc")]
        if "data" not in self.sections or not all(sizes):
            raise InputError("A DL file needs N= (or NR= and NC=), and its data after DATA:.")
        self.height, self.width = (declared_size(size, len(text)) for size in sizes)
        self.count = whole_number(self.setting("nm", "1"), "NM")  # of matrices
        if not 1 <= self.count <= len(text):
            raise InputError(f"The header declares {self.count:,} matrices, which the file lacks.")
        self.diagonal = self.setting("diagonal", "present") not in ("absent", "no")
        self.two_mode = self.layout.endswith("2") or self.height != self.width
        if self.two_mode and self.layout in ("upperhalf", "lowerhalf"):
            raise InputError("Half a matrix must be square; give N= in place of NR= and NC=.")

    def setting(self, name: str, default: str) -> str:
        found = re.search(rf"\b{name}\b[\s=]+(\w+)", self.sections["header"].lower())
        return found[1] if found else default

    def labels(self, *names: str) -> list[str]:
        return next((_words(self.sections[name]) for name in names if name in self.sections), [])

    def axes(self) -> tuple[_Axis, _Axis]:
        """In a list of one mode, or where the columns have no labels of their own, they are one."""
        in_rows, in_columns = ({"labels", f"{x} labels"} & self.embedded for x in ("row", "col"))
        rows = _Axis(self.height, self.labels("row labels", "labels"), bool(in_rows))
        tops = self.labels("col labels") or ([] if self.two_mode else self.labels("labels"))
        apart = self.layout in _MATRICES and (
            in_rows != in_columns or tops not in ([], rows.labels)
        )
        if not self.two_mode and not apart:
            return rows, rows
        return rows, _Axis(self.width, tops, bool(in_columns))


def read(text: str, options: Options, log: Log) -> list[Part]:
    file = _File(text)
    names = file.labels("level labels", "matrix labels")
    names = names if len(names) == file.count else [""] * file.count
    return declared.chosen_networks(
        names, lambda level, log: [_network(file, level, log)], options, log, "relation"
    )


def _network(file: _File, level: int, log: Log) -> Part:
    rows, columns = file.axes()
    read_ties = _matrix_ties if file.layout in _MATRICES else _listed_ties
    # Embedded labels are numbered as they come, so every matrix is gone through.
    ties = [list(read_ties(file, k, rows, columns)) for k in _levels(file, level, rows)][-1]
    if not file.two_mode and not (rows.labels and columns.labels):
        sides = tops = (rows if rows.labels else columns).names("")
    else:
        prefixes = "RC" if file.two_mode else ("", "")
        sides, tops = rows.names(prefixes[0]), columns.names(prefixes[1])
    if len(set(sides)) < len(sides) or len(set(tops)) < len(tops):
        log.note("Nodes go by their numbers, since their labels are not all different.")
        sides = [f"{'R' * file.two_mode}{k + 1}" for k in range(len(sides))]
        tops = [f"{'C' * file.two_mode}{k + 1}" for k in range(len(tops))]
    index = {label: i for i, label in enumerate(dict.fromkeys(sides + tops))}
    edges = [(index[sides[row]], index[tops[column]], value) for row, column, value in ties]
    symmetric = bool(edges) and set(edges) == {(v, u, w) for u, v, w in edges}
    mutual = file.layout in _MATRICES and (symmetric or file.layout != "fullmatrix")
    links = [
        Link(u, v, mutual, {} if weight is None else {"weight": weight})
        for u, v, weight in edges
        if not (mutual and symmetric and u > v)
    ]
    return Part(declared.link_records(typed(index), links, int, directed=True), log)


def _levels(file: _File, level: int, rows: _Axis) -> list[int]:
    return [*(range(file.count) if rows.embedded and file.count > 1 else ()), level]


def _listed_ties(file: _File, level: int, rows: _Axis, columns: _Axis) -> Iterator[Tie]:
    blocks = re.split(r"^[ \t]*[!|][ \t\r]*$", file.sections["data"], flags=re.MULTILINE)
    if len([block for block in blocks if block.strip()]) > file.count:
        raise InputError(f"The data has more blocks, parted by '!', than NM={file.count} declares.")
    lines = filter(None, map(_words, "".join(blocks[level : level + 1]).split("\n")))
    for number, cells in enumerate(lines):
        if file.layout == "nodelist1b":  # the rows come in order, each with its length first
            if number >= rows.size or whole_number(cells[0], "A row's length") != len(cells) - 1:
                raise InputError(f"{' '.join(cells)[:60]!r} does not fit the format nodelist1b.")
            yield from ((number, columns.position(word), None) for word in cells[1:])
        elif file.layout.startswith("nodelist") or len(cells) == 1:
            row = rows.position(cells[0])
            yield from ((row, columns.position(word), None) for word in cells[1:])
        elif len(cells) in (2, 3):
            value = value_of(cells[2]) if len(cells) == 3 else None
            yield rows.position(cells[0]), columns.position(cells[1]), value
        else:
            raise InputError(
                f"{' '.join(cells)[:60]!r} is not an edge: two nodes and perhaps a weight."
            )


def _matrix_ties(file: _File, level: int, rows: _Axis, columns: _Axis) -> Iterator[Tie]:
    words, layout, n = _words(file.sections["data"]), file.layout, file.width
    cells = file.height * n if layout == "fullmatrix" else n * (n + 1) // 2
    cells -= 0 if file.diagonal else min(n, file.height)
    size = cells + file.height * rows.embedded + n * columns.embedded
    if len(words) != size * file.count:
        raise InputError(
            f"The data should hold {size * file.count:,} items and holds {len(words):,}; check N, "
            "NM and FORMAT."
        )
    stream = iter(words[size * level :])
    top = [columns.position(next(stream)) for _ in range(n)] if columns.embedded else range(n)
    for i in range(file.height):
        row = rows.position(next(stream)) if rows.embedded else i
        for k in range(i if layout == "upperhalf" else 0, i + 1 if layout == "lowerhalf" else n):
            word = next(stream) if file.diagonal or k != i else ""
            if not is_blank(word) and (value := value_of(word)) != 0:
                yield row, top[k], value
