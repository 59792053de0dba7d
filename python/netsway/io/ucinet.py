"""UCINET DL: full and half matrices, edge lists and node lists."""

import re
from collections.abc import Iterator
from typing import Any

from netsway.errors import InputError, listed
from netsway.graph.edges import EdgeList
from netsway.io.binary import choose_sheet
from netsway.io.options import Options, declared_size, from_records, value_of, whole_number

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


def read_ucinet(text: str, options: Options) -> EdgeList:
    header, *parts = _SECTION.split(text)
    sections = {
        " ".join(name.lower().split()): body
        for name, body in zip(parts[::2], parts[1::2], strict=True)
    }
    settings = " ".join(
        [header, *sections, *(body for name, body in sections.items() if "embedded" in name)]
    ).lower()

    def setting(name: str, default: str) -> str:
        found = re.search(rf"\b{name}\b[\s=]+(\w+)", settings)
        return found[1] if found else default

    layout = _FORMATS.get(setting("format", "fm"), setting("format", "fm"))
    if "data" not in sections or not setting("n", "") or layout not in _FORMATS.values():
        raise InputError(
            "A DL file needs N=, a DATA: section, and one of the formats "
            f"{listed(sorted(set(_FORMATS.values())))}."
        )
    n, count = declared_size(setting("n", ""), len(text)), whole_number(setting("nm", "1"), "NM")
    names = _words(sections.get("labels", sections.get("row labels", "")))
    if len(names) not in (0, n) or not 1 <= count <= len(text):
        raise InputError(
            f"The header declares {n:,} nodes and {count:,} matrices, which the file does not hold."
        )
    levels = _words(sections.get("level labels", sections.get("matrix labels", "")))
    levels = levels if len(levels) == count else [str(k + 1) for k in range(count)]
    level = 0 if options.sheet is None else levels.index(choose_sheet(levels, options.sheet))
    if count > 1:
        options.notes.append(f"Matrix: {levels[level]!r}, of {listed(levels)} (sheet= changes it).")

    index = {name: i for i, name in enumerate(names)}
    embedded = "embedded" in settings

    def node(word: str) -> int:
        i = index.setdefault(word, len(index)) if embedded else whole_number(word, "A node") - 1
        if not 0 <= i < n:
            raise InputError(f"The node {word!r} is beyond the {n:,} that the header declares.")
        return i

    if layout.endswith("1"):
        blocks = re.split(r"^\s*!\s*$", sections["data"], flags=re.MULTILINE)
        links = [
            (node(u), node(v), w)
            for u, v, w in _list_links("".join(blocks[level : level + 1]), layout)
        ]
        mutual = False
    else:
        diagonal = setting("diagonal", "present") != "absent"
        top, cells = _matrix_cells(
            _words(sections["data"]), n, layout, diagonal, embedded, count, level
        )
        at = [node(word) for word in top] or range(n)
        links = [(node(u) if embedded else int(u), at[k], w) for u, k, w in cells if w != 0]
        mutual = layout != "fullmatrix" or (
            bool(links) and set(links) == {(v, u, w) for u, v, w in links}
        )
    labels = [*index, *(str(i + 1) for i in range(len(index), n))]
    records = [(u, v, mutual, {} if w is None else {"weight": w}) for u, v, w in links]
    return from_records([(i, name, {}) for i, name in enumerate(labels)], records, True, options)


def _list_links(data: str, layout: str) -> Iterator[tuple[str, str, Any]]:
    for cells in filter(None, map(_words, data.splitlines())):
        if layout == "nodelist1":
            yield from ((cells[0], v, None) for v in cells[1:])
        elif len(cells) in (2, 3):
            yield cells[0], cells[1], value_of(cells[2]) if len(cells) == 3 else None
        else:
            raise InputError(
                f"{' '.join(cells)[:60]!r} is not an edge: two nodes and perhaps a weight."
            )


def _matrix_cells(
    words: list[str], n: int, layout: str, diagonal: bool, embedded: bool, count: int, level: int
) -> tuple[list[str], list[tuple[str, int, Any]]]:
    """The labels along the top, and each cell as (row label or number, column, value)."""
    size = (
        (n * (n - 1) if layout == "fullmatrix" else n * (n - 1) // 2)
        + n * diagonal
        + 2 * n * embedded
    )
    if len(words) != size * count:
        raise InputError(
            f"The data should hold {size * count:,} items and holds {len(words):,}; check N, NM "
            "and FORMAT."
        )
    stream = iter(words[size * level :])
    top, cells = [next(stream) for _ in range(n * embedded)], []
    for i in range(n):
        row = next(stream) if embedded else str(i)
        columns = range(i if layout == "upperhalf" else 0, i + 1 if layout == "lowerhalf" else n)
        cells += [(row, k, value_of(next(stream))) for k in columns if diagonal or k != i]
    return top, cells
