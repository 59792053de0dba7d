"""A file with one node to a row, and its attributes."""

from typing import Any

from netsway.errors import InputError, listed, warn
from netsway.graph.columns import simplified
from netsway.graph.frames import LABEL_NAMES, best_labels
from netsway.io.edge_table import MOST_TITLES, NO_VALUE
from netsway.io.numbers import is_number, parse_numbers
from netsway.io.options import Options
from netsway.io.rows import Rows, filled, width
from netsway.results.export import unguarded


def node_rows(rows: Rows, known: set[str], options: Options) -> list[tuple[str, dict[str, Any]]]:
    """`known` are the labels in the edges, which show where the table's labels are."""
    if not rows:
        raise InputError("The node table is empty.")
    count = max(map(width, rows.cells[: 2 * MOST_TITLES]))
    if rows.delimiter == " " or count == 1:
        count = width(next((row for row in rows.cells if row[0] in known), rows.cells[0]))
    top = next(
        (
            i
            for i, row in enumerate(rows.cells)
            if width(row) == count and filled(row) >= min(count, 2)
        ),
        0,
    )
    header = rows.cells[top][:count]
    if count == 1 and header[0].casefold() not in LABEL_NAMES:
        return [(unguarded(row[0]), {}) for row in rows.cells]
    if header[0] in known and header[0].casefold() not in LABEL_NAMES:
        raise InputError(
            f"The node table needs a header, such as 'id,gdp', above {rows.quote(top)}."
        )
    end = len(rows)
    while count > 1 and end > top + 1 and _is_note(rows.cells[end - 1], known):
        end -= 1
    last = rows.cells[end - 1]
    if end > top + 2 and not known.intersection(last) and simplified(last[0]).startswith("total"):
        warn(f"Left out the last row of the node table, {rows.quote(end - 1)}, as a total.")
        end -= 1
    body = rows.take(range(top + 1, end))
    for i in (i for i, row in enumerate(body.cells) if width(row) > count):
        raise InputError(
            f"{body.place(i)} of the node table has more cells than its header; check its quotes."
        )
    columns = {
        name or f"column {k}": [unguarded(cell) for cell in body.column(k)]
        for k, name in enumerate(header)
    }
    key = best_labels(columns, known)
    if known and not known.intersection(columns[key]):
        raise InputError(
            f"No column of the node table ({listed(columns)}) holds the labels of the edges, such "
            f"as {min(known)!r}."
        )
    if blank := columns[key].count(""):
        warn(f"Skipped {blank:,} rows of the node table that have no label.")
    values = {
        name: _attribute(cells, body, options) for name, cells in columns.items() if name != key
    }
    return [
        (str(label), {name: cells[i] for name, cells in values.items() if cells[i] is not None})
        for i, label in enumerate(columns[key])
        if label
    ]


def _is_note(row: list[str], known: set[str]) -> bool:
    return not known.intersection(row) and (
        ":" in row[0] or (filled(row) == 1 and row[0].count(" ") > 2)
    )


def _attribute(cells: list[str], body: Rows, options: Options) -> list[Any]:
    present = [i for i, cell in enumerate(cells) if cell.casefold() not in NO_VALUE]
    if not all(is_number(cells[i]) or cells[i].casefold() == "inf" for i in present):
        return [str(cell) or None for cell in cells]
    numbers, _ = parse_numbers(
        [cells[i] for i in present],
        lambda k: f"{body.place(present[k])} of the node table",
        options.decimal,
        doubt_points=body.delimiter == ";",
    )
    by_row = dict(zip(present, numbers.tolist(), strict=True))
    return [by_row.get(i) for i in range(len(cells))]
