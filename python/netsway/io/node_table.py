"""A file with one node to a row, and its attributes."""

from dataclasses import replace
from typing import Any

from netsway.errors import InputError, counted, listed, warn
from netsway.files import PathLike
from netsway.graph.columns import simplified
from netsway.graph.edges import EdgeList
from netsway.graph.foreign import unique_nodes
from netsway.graph.frames import LABEL_NAMES, best_labels
from netsway.io import source, xlsx
from netsway.io.cells import is_blank, is_number, parse_numbers, typed
from netsway.io.options import Options
from netsway.io.rows import MOST_TITLES, Rows, filled, width
from netsway.io.text import text_rows, with_delimiter
from netsway.results.export import unguarded


def with_node_table(edges: EdgeList, path: PathLike, options: Options) -> tuple[EdgeList, Any]:
    """The edges and the table by label, with labels typed by one rule for both files."""
    known = list(map(str, edges.labels))
    table = _records(_load(path, set(known), options), set(known), options)
    _note_mismatch(known, [label for label, _ in table], options)
    labels = typed(known + [label for label, _ in table])
    renamed = dict(zip(edges.labels, labels, strict=False))
    attributes = {
        name: {renamed[x]: value for x, value in values.items()}
        for name, values in edges.attributes.items()
    }
    nodes = unique_nodes(zip(labels[len(known) :], (record for _, record in table), strict=True))
    return replace(edges, labels=labels[: len(known)], attributes=attributes), nodes


def _note_mismatch(in_edges: list[str], in_table: list[str], options: Options) -> None:
    options.notes.append(f"The node table lists {counted(len(in_table), 'node')}.")
    for labels, others, text in (
        (in_edges, set(in_table), "Not in the node table"),
        (in_table, set(in_edges), "Only in the node table, and so isolated"),
    ):
        if odd := [label for label in labels if label not in others]:
            options.notes.append(f"{text}: {listed(odd, 4)}.")


def _load(path: PathLike, known: set[str], options: Options) -> Rows:
    data, _ = source.load(path)
    if data.startswith(xlsx.SIGNATURE):
        return xlsx.sheet_rows(data, options)
    data = source.as_utf8(data, options)
    # A line that is a whole label shows that its spaces and commas separate nothing.
    whole_labels = known.intersection(data.decode().splitlines()[:50])
    if any(" " in line or "," in line for line in whole_labels):
        options.delimiter = "\t"
    return text_rows(*with_delimiter(data, options), options)


def _records(rows: Rows, known: set[str], options: Options) -> list[tuple[str, dict[str, Any]]]:
    """`known` are the labels in the edges, which show where the table's labels are."""
    if not rows:
        raise InputError("The node table is empty.")
    top, header = _header(rows, known)
    named = header[0].casefold() in LABEL_NAMES
    if len(header) == 1 and not named:
        return [(unguarded(row[0]), {}) for row in rows.cells]
    if header[0] in known and not named:
        raise InputError(
            f"The node table needs a header, such as 'id,gdp', above {rows.quote(top)}."
        )
    body = _body(rows, top + 1, len(header), known)
    columns = {
        name or f"column {k}": list(map(unguarded, body.column(k))) for k, name in enumerate(header)
    }
    key = best_labels(columns, known)
    if known and not known.intersection(columns[key]):
        raise InputError(
            f"No column of the node table ({listed(columns)}) holds the labels of the edges, such "
            f"as {min(known)!r}."
        )
    labels = columns.pop(key)
    if blank := labels.count(""):
        warn(f"Skipped {blank:,} rows of the node table that have no label.")
    values = {name: _attribute(cells, body, options) for name, cells in columns.items()}
    return [
        (str(label), {name: cells[i] for name, cells in values.items() if cells[i] is not None})
        for i, label in enumerate(labels)
        if label
    ]


def _header(rows: Rows, known: set[str]) -> tuple[int, list[str]]:
    """The first row as wide as the table, unless it only names groups of the columns below."""
    count = max(map(width, rows.cells[: 2 * MOST_TITLES]))
    if rows.delimiter == " " or count == 1:  # a title then has more cells than the table
        count = width(next((row for row in rows.cells if row[0] in known), rows.cells[0]))
    wide = (i for i, row in enumerate(rows.cells) if width(row) == count)
    top = next((i for i in wide if filled(rows.cells[i]) >= min(count, 2)), 0)
    for below in rows.cells[top + 1 : top + 2]:
        only_names = not known.intersection(below) and not any(map(is_number, below))
        top += only_names and filled(rows.cells[top]) < filled(below) == count
    return top, rows.cells[top][:count]


def _body(rows: Rows, first: int, count: int, known: set[str]) -> Rows:
    """The rows of nodes, without notes and a total below them."""

    def is_note(row: list[str]) -> bool:
        prose = ":" in row[0] or (filled(row) == 1 and row[0].count(" ") > 2)
        return prose and not known.intersection(row)

    end = len(rows)
    while count > 1 and end > first and is_note(rows.cells[end - 1]):
        end -= 1
    last = rows.cells[end - 1]
    if end > first + 1 and not known.intersection(last) and simplified(last[0]).startswith("total"):
        warn(f"Left out the last row of the node table, {rows.quote(end - 1)}, as a total.")
        end -= 1
    body = rows.take(range(first, end))
    for i, row in enumerate(body.cells):
        if width(row) > count:
            raise InputError(
                f"{body.place(i)} of the node table has more cells than its header; check its "
                "quotes."
            )
    return body


def _attribute(cells: list[str], body: Rows, options: Options) -> list[Any]:
    """Numbers if all are, and otherwise text; None where there is no value."""
    present = [i for i, cell in enumerate(cells) if not is_blank(cell)]
    texts = [cells[i] for i in present]
    if not all(is_number(text) or text.casefold() == "inf" for text in texts):
        return [str(cell) or None for cell in cells]
    numbers = parse_numbers(
        texts, lambda k: f"{body.place(present[k])} of the node table", body.delimiter, options
    )
    by_row = dict(zip(present, numbers.tolist(), strict=True))
    return [by_row.get(i) for i in range(len(cells))]
