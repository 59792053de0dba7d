"""UCINET DL: full and half matrices, edge lists and node lists."""

import re
from collections.abc import Iterator
from typing import Any

from netsway.errors import InputError, listed
from netsway.graph.edges import EdgeList
from netsway.io.options import Options, choose_sheet
from netsway.io.records import Link, Vertex, declared_size, from_records, value_of, whole_number

_SECTION = re.compile(
    r"\b((?:(?:row|col|column|level|matrix)\s+)?labels(?:\s+embedded)?|data)\s*:", re.IGNORECASE
)
_FORMATS = {
    "fm": "fullmatrix",
    "el1": "edgelist1",
    "edgelist": "edgelist1",
    "nodelist": "nodelist1",
    "nl1": "nodelist1",
    "uh": "upperhalf",
    "lh": "lowerhalf",
}


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in re.findall(r'"([^"\n]*)"|([^\s,]+)', text)]


class _File:
    """A file's sections by name, and what its header declares."""

    def __init__(self, text: str) -> None:
        header, *parts = _SECTION.split(text)
        names = (" ".join(name.lower().split()) for name in parts[::2])
        self._sections = dict(zip(names, parts[1::2], strict=True))
        # Settings may go on after "labels embedded:".
        later = (body for name, body in self._sections.items() if "embedded" in name)
        self._settings = " ".join([header, *self._sections, *later]).lower()

        layout = self._setting("format", "fm")
        self.layout = _FORMATS.get(layout, layout)
        complete = "data" in self._sections and self._setting("n", "")
        if not complete or self.layout not in _FORMATS.values():
            raise InputError(
                "A DL file needs N=, a DATA: section, and one of the formats "
                f"{listed(sorted(set(_FORMATS.values())))}."
            )
        self.data = self._sections["data"]
        self.n = declared_size(self._setting("n", ""), len(text))
        self.count = whole_number(self._setting("nm", "1"), "NM")  # of matrices
        self.diagonal = self._setting("diagonal", "present") != "absent"
        self.embedded = "embedded" in self._settings
        self.labels = self._listed("labels", "row labels")
        if len(self.labels) not in (0, self.n) or not 1 <= self.count <= len(text):
            raise InputError(
                f"The header declares {self.n:,} nodes and {self.count:,} matrices, which the file "
                "does not hold."
            )

    def _setting(self, name: str, default: str) -> str:
        found = re.search(rf"\b{name}\b[\s=]+(\w+)", self._settings)
        return found[1] if found else default

    def _listed(self, name: str, other_name: str) -> list[str]:
        return _words(self._sections.get(name, self._sections.get(other_name, "")))

    def chosen_matrix(self, options: Options) -> int:
        names = self._listed("level labels", "matrix labels")
        if len(names) != self.count:
            names = [str(k + 1) for k in range(self.count)]
        name = choose_sheet(names, 0 if options.sheet is None else options.sheet)
        if self.count > 1:
            options.notes.append(f"Matrix: {name!r}, of {listed(names)} (sheet= changes it).")
        return names.index(name)


def read_ucinet(text: str, options: Options) -> EdgeList:
    file = _File(text)
    n, level = file.n, file.chosen_matrix(options)
    index = {name: i for i, name in enumerate(file.labels)}

    def node(word: str) -> int:
        embedded = file.embedded
        i = index.setdefault(word, len(index)) if embedded else whole_number(word, "A node") - 1
        if not 0 <= i < n:
            raise InputError(f"The node {word!r} is beyond the {n:,} that the header declares.")
        return i

    if file.layout.endswith("1"):
        ties, mutual = [(node(u), node(v), w) for u, v, w in _listed_ties(file, level)], False
    else:
        top, cells = _matrix_cells(file, level)
        columns = [node(word) for word in top] or range(n)
        ties = [(node(row), columns[k], w) for row, k, w in cells if w != 0]
        symmetric = bool(ties) and set(ties) == {(v, u, w) for u, v, w in ties}
        mutual = symmetric or file.layout != "fullmatrix"
    labels = [*index, *(str(i + 1) for i in range(len(index), n))]
    links = [Link(u, v, mutual, {} if w is None else {"weight": w}) for u, v, w in ties]
    return from_records([Vertex(i, x, {}) for i, x in enumerate(labels)], links, True, options)


def _listed_ties(file: _File, level: int) -> Iterator[tuple[str, str, Any]]:
    blocks = re.split(r"^\s*!\s*$", file.data, flags=re.MULTILINE)
    for cells in filter(None, map(_words, "".join(blocks[level : level + 1]).splitlines())):
        if file.layout == "nodelist1":
            yield from ((cells[0], v, None) for v in cells[1:])
        elif len(cells) in (2, 3):
            yield cells[0], cells[1], value_of(cells[2]) if len(cells) == 3 else None
        else:
            raise InputError(
                f"{' '.join(cells)[:60]!r} is not an edge: two nodes and perhaps a weight."
            )


def _matrix_cells(file: _File, level: int) -> tuple[list[str], list[tuple[str, int, Any]]]:
    """The labels along the top, and each cell as (row label or number, column, value)."""
    words, n, layout = _words(file.data), file.n, file.layout
    off_diagonal = n * (n - 1) // (1 if layout == "fullmatrix" else 2)
    size = off_diagonal + n * file.diagonal + 2 * n * file.embedded
    if len(words) != size * file.count:
        raise InputError(
            f"The data should hold {size * file.count:,} items and holds {len(words):,}; check N, "
            "NM and FORMAT."
        )
    stream = iter(words[size * level :])
    top, cells = [next(stream) for _ in range(n * file.embedded)], []
    for i in range(n):
        row = next(stream) if file.embedded else str(i + 1)
        columns = range(i if layout == "upperhalf" else 0, i + 1 if layout == "lowerhalf" else n)
        cells += [(row, k, value_of(next(stream))) for k in columns if file.diagonal or k != i]
    return top, cells
