"""Pajek networks. NetworkX takes a file with an empty `*Arcs` section as directed."""

from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.io.options import Options
from netsway.io.records import Link, Vertex, declared_size, from_records, value_of, whole_number
from netsway.io.rows import words

_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(text: str, options: Options) -> EdgeList:
    n, section, matrix_row = None, "", 0
    names: dict[int, str] = {}
    links: list[Link] = []

    def vertex(word: str) -> int:
        if not 1 <= (v := whole_number(word, f"Line {number}: a vertex")) <= (n or 0):
            raise InputError(f"Line {number}: there is no vertex {v}; *Vertices declares {n or 0}.")
        return v

    for number, line in enumerate(text.splitlines(), 1):
        cells = words(line)
        if not cells or cells[0].startswith("%"):
            continue
        if cells[0].startswith("*"):
            section, matrix_row = cells[0].lower(), 0
            if section == "*vertices" and n is None:
                n = declared_size("".join(cells[1:2]), len(text))
            elif section not in _LINK_SECTIONS and n is not None:
                options.notes.append(
                    f"Read the first network only, up to {cells[0]} on line {number}."
                )
                break
        elif section == "*vertices":
            names[vertex(cells[0])] = cells[1] if len(cells) > 1 else cells[0]
        elif section in ("*arcs", "*edges") and len(cells) > 1:
            weight = value_of(cells[2]) if len(cells) > 2 else "none"
            record = {} if isinstance(weight, str) and weight.isalpha() else {"weight": weight}
            links.append(Link(vertex(cells[0]), vertex(cells[1]), section == "*edges", record))
        elif section in ("*arcslist", "*edgeslist"):
            u = vertex(cells[0])
            links += [Link(u, vertex(v), section == "*edgeslist", {}) for v in cells[1:]]
        elif section == "*matrix" and len(cells) == n:
            u = vertex(str(matrix_row := matrix_row + 1))
            row = enumerate(map(value_of, cells), 1)
            links += [Link(u, v, False, {"weight": w}) for v, w in row if w != 0]
        else:
            raise InputError(
                f"Line {number}, {line.strip()[:60]!r}, does not fit the section "
                f"{section or '(none)'}."
            )
    if n is None:
        raise InputError("A Pajek file needs a *Vertices line.")
    vertices = [Vertex(v, names.get(v, str(v)), {}) for v in range(1, n + 1)]
    return from_records(vertices, links, True, options)
