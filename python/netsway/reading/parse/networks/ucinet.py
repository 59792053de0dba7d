"""UCINET DL: full and half matrices, edge lists and node lists, of one mode or two.

A file may hold several matrices on the same nodes, one for each relation. `ucinet_header.py` shows
an example, and reads all but the data.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from netsway.errors import InputError
from netsway.reading.cells import as_integers_if_all, is_blank
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.networks import declared
from netsway.reading.parse.networks.declared import (
    LINE_SHOWN,
    Link,
    parse_value,
    parse_whole_number,
)
from netsway.reading.parse.networks.ucinet_header import Axis, DlFile, split_words
from netsway.reading.records import Part

BEGINNING = rb"\s*dl[\s,]+(n|nm|nr|nc|format)(\s*=|\s+[0-9])"
"""As in `DL N=5` or `dl n 5`."""

_BLOCK_END = re.compile(r"^[ \t]*[!|][ \t\r]*$", re.MULTILINE)  # between two relations' lists


class _Tie(NamedTuple):
    """A cell of a matrix, by the positions of its nodes on the two axes."""

    row: int
    column: int
    value: Any  # None if the file gives none


def read(text: str, options: Options, log: Log) -> list[Part]:
    file = DlFile(text)

    def read_relation(relation: int, log: Log) -> list[Part]:
        return [_relation_part(file, relation, log)]

    names = file.matrix_names()
    return declared.read_chosen_networks(names, read_relation, options, log, "relation")


def _relation_part(file: DlFile, relation: int, log: Log) -> Part:
    rows, columns = file.make_axes()
    if rows.is_embedded and file.matrix_count > 1:
        # Embedded labels are numbered as they come, and some may come only in another relation.
        for other_relation in range(file.matrix_count):
            _read_ties(file, other_relation, rows, columns)
    ties = _read_ties(file, relation, rows, columns)

    row_names, column_names = _node_names(file, rows, columns, log)
    node_of = {name: i for i, name in enumerate(dict.fromkeys(row_names + column_names))}
    edges = []
    for row, column, weight in ties:
        edges.append((node_of[row_names[row]], node_of[column_names[column]], weight))
    links = _make_links(file, edges)
    # The ends of these links are positions already, which `int` leaves as they are.
    records = declared.link_records(
        as_integers_if_all(node_of), links, int, directed=True, node_attributes={}
    )
    return Part(records, log)


def _node_names(file: DlFile, rows: Axis, columns: Axis, log: Log) -> tuple[list[str], list[str]]:
    """Name the rows and the columns. Nodes of two modes that lack labels are R1, R2, C1, C2."""
    row_prefix = ""
    column_prefix = ""
    if file.has_two_modes:
        row_prefix = "R"
        column_prefix = "C"
    row_names = rows.names(row_prefix)
    column_names = columns.names(column_prefix)
    if not file.has_two_modes:  # the labels of one axis serve for the other
        if not columns.labels:
            column_names = row_names
        elif not rows.labels:
            row_names = column_names
    if len(set(row_names)) < len(row_names) or len(set(column_names)) < len(column_names):
        log.note("Nodes go by their numbers, since their labels are not all different.")
        row_names = [f"{row_prefix}{k + 1}" for k in range(len(row_names))]
        column_names = [f"{column_prefix}{k + 1}" for k in range(len(column_names))]
    return row_names, column_names


def _make_links(file: DlFile, edges: list[tuple[int, int, Any]]) -> list[Link]:
    """Turn (tail, head, weight) into links. Half a matrix, or a symmetric one, is undirected."""
    mutual = False
    if file.is_matrix:
        reversed_edges = {(head, tail, weight) for tail, head, weight in edges}
        is_symmetric = set(edges) == reversed_edges
        mutual = is_symmetric or file.layout != "fullmatrix"
        if is_symmetric:
            edges = [(tail, head, weight) for tail, head, weight in edges if tail <= head]
    links = []
    for tail, head, weight in edges:
        attributes = {} if weight is None else {"weight": weight}
        links.append(Link(tail, head, mutual, attributes))
    return links


def _read_ties(file: DlFile, relation: int, rows: Axis, columns: Axis) -> list[_Tie]:
    """Read one relation. The axes learn any embedded labels on the way."""
    if file.is_matrix:
        return list(_read_matrix(file, relation, rows, columns))
    lines = _lines_of_list(file, relation)
    if file.layout == "nodelist1b":
        return list(_read_counted_lists(lines, rows, columns))
    return list(_read_list(lines, file.layout, rows, columns))


def _lines_of_list(file: DlFile, relation: int) -> Iterator[list[str]]:
    """Return the words of each line of a relation, without blank lines."""
    blocks = _BLOCK_END.split(file.data)
    filled_blocks = [block for block in blocks if block.strip()]
    if len(filled_blocks) > file.matrix_count:
        raise InputError(
            f"The data has more blocks, parted by '!', than NM={file.matrix_count} declares."
        )
    block = blocks[relation] if relation < len(blocks) else ""
    return filter(None, map(split_words, block.split("\n")))


def _quote(words: list[str]) -> str:
    return repr(" ".join(words)[:LINE_SHOWN])


def _read_list(
    lines: Iterator[list[str]], layout: str, rows: Axis, columns: Axis
) -> Iterator[_Tie]:
    """Read lines like `1 2 3`: two edges in a node list, and one of weight 3 in an edge list."""
    is_node_list = layout.startswith("nodelist")
    for words in lines:
        if is_node_list or len(words) == 1:
            row = rows.locate(words[0])
            for word in words[1:]:
                yield _Tie(row, columns.locate(word), None)
        elif len(words) == 2:
            yield _Tie(rows.locate(words[0]), columns.locate(words[1]), None)
        elif len(words) == 3:
            yield _Tie(rows.locate(words[0]), columns.locate(words[1]), parse_value(words[2]))
        else:
            raise InputError(f"{_quote(words)} is not an edge: two nodes and perhaps a weight.")


def _read_counted_lists(lines: Iterator[list[str]], rows: Axis, columns: Axis) -> Iterator[_Tie]:
    """Read `nodelist1b`, with a line for each node in order: `2 4 5` is two neighbours, 4 and 5."""
    for row, words in enumerate(lines):
        count, *neighbours = words
        if row >= rows.size or parse_whole_number(count, "A row's length") != len(neighbours):
            raise InputError(f"{_quote(words)} does not fit the format nodelist1b.")
        for word in neighbours:
            yield _Tie(row, columns.locate(word), None)


def _read_matrix(file: DlFile, relation: int, rows: Axis, columns: Axis) -> Iterator[_Tie]:
    """Read the cells that are not zero. Only the order of the words counts, not their lines."""
    all_words = split_words(file.data)
    words_per_matrix = _count_words(file, rows, columns)
    expected_count = words_per_matrix * file.matrix_count
    if len(all_words) != expected_count:
        raise InputError(
            f"The data should hold {expected_count:,} items and holds {len(all_words):,}; check N, "
            "NM and FORMAT."
        )
    words = iter(all_words[words_per_matrix * relation :])
    column_order = list(range(file.width))
    if columns.is_embedded:
        column_order = [columns.locate(next(words)) for _ in range(file.width)]
    for i in range(file.height):
        row = rows.locate(next(words)) if rows.is_embedded else i
        for k in _stored_columns(file, i):
            if k == i and not file.has_diagonal:
                continue
            word = next(words)
            if is_blank(word):
                continue
            value = parse_value(word)
            if value != 0:
                yield _Tie(row, column_order[k], value)


def _count_words(file: DlFile, rows: Axis, columns: Axis) -> int:
    """Count the words of one matrix: its stored cells and its embedded labels."""
    if file.layout == "fullmatrix":
        count = file.height * file.width
    else:
        count = file.width * (file.width + 1) // 2
    if not file.has_diagonal:
        count -= min(file.width, file.height)
    if rows.is_embedded:
        count += file.height
    if columns.is_embedded:
        count += file.width
    return count


def _stored_columns(file: DlFile, row: int) -> range:
    if file.layout == "upperhalf":
        return range(row, file.width)
    if file.layout == "lowerhalf":
        return range(row + 1)
    return range(file.width)
