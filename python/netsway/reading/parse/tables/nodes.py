"""A table with one node to a row, and its attributes."""

from collections.abc import Callable
from typing import Any, TypeAlias

from netsway.base.files import unescape_formula
from netsway.errors import InputError
from netsway.reading.cells import Numbers, is_blank, is_number, period_of
from netsway.reading.headings import LABEL_NAMES, simplified
from netsway.reading.log import Log
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, filled, width
from netsway.reading.parse.tables.text import BYTES_PER_BYTE, find_dialect, text_rows
from netsway.reading.records import NodeTable

IsNode: TypeAlias = Callable[[str], bool]
"""Whether a cell names a node of the edges. That shows where the table's labels are."""

_FIRST_LINES = 50


def node_rows(text: Text, is_node: IsNode, log: Log) -> Rows:
    content = text.whole(BYTES_PER_BYTE)
    # A line that is a whole label shows that its spaces and commas separate nothing.
    whole_labels = filter(is_node, content.splitlines()[:_FIRST_LINES])
    lone = any(" " in line or "," in line for line in whole_labels)
    return text_rows(content, find_dialect(text.head, "\t" if lone else None), Options(), log)


def node_table(rows: Rows, is_node: IsNode, decimal: str | None, log: Log) -> NodeTable:
    if not rows:
        raise InputError("The node table is empty.")
    top, header = _header(rows, is_node)
    named = header[0].casefold() in LABEL_NAMES
    if len(header) == 1 and not named:
        labels = [unescape_formula(str(row[0])) for row in rows.cells]
        return NodeTable({"node": list(labels)}, {"node": labels})
    if is_node(header[0]) and not named:
        raise InputError(
            f"The node table needs a header, such as 'id,gdp', above {rows.quote(top)}."
        )
    body = _body(rows, top + 1, len(header), is_node, log)
    cells = {str(name) or f"column {k}": body.column(k) for k, name in enumerate(header)}
    return NodeTable(
        {name: _attribute(column, body, decimal, log) for name, column in cells.items()},
        {name: [unescape_formula(str(cell)) for cell in column] for name, column in cells.items()},
    )


def _header(rows: Rows, is_node: IsNode) -> tuple[int, list[str]]:
    """The first row as wide as the table, unless it only names groups of the columns below."""
    count = max(map(width, rows.cells[: 2 * MOST_TITLES]))
    if rows.delimiter == " " or count == 1:  # a title then has more cells than the table
        count = width(next((row for row in rows.cells if is_node(row[0])), rows.cells[0]))
    wide = (i for i, row in enumerate(rows.cells) if width(row) == count)
    top = next((i for i in wide if filled(rows.cells[i]) >= min(count, 2)), 0)
    for below in rows.cells[top + 1 : top + 2]:
        only_names = not any(is_node(x) or (is_number(x) and not period_of(x)) for x in below)
        top += only_names and filled(rows.cells[top]) < filled(below) == count
    return top, rows.cells[top][:count]


def _body(rows: Rows, first: int, count: int, is_node: IsNode, log: Log) -> Rows:
    """The rows of nodes, without notes and a total below them."""

    def is_note(row: list[str]) -> bool:
        prose = ":" in row[0] or (filled(row) == 1 and row[0].count(" ") > 2)
        return prose and not any(map(is_node, row))

    end = len(rows)
    while count > 1 and end > first and is_note(rows.cells[end - 1]):
        end -= 1
    last = rows.cells[end - 1]
    if end > first + 1 and simplified(last[0]).startswith("total") and not any(map(is_node, last)):
        text = f"Left out the last row of the node table, {rows.quote(end - 1)}, as a total."
        log.doubt("node total", text)
        end -= 1
    body = rows.take(range(first, end))
    for i, row in enumerate(body.cells):
        if width(row) > count:
            raise InputError(
                f"{body.place(i)} of the node table has more cells than its header; check its "
                "quotes."
            )
    return body


def _attribute(cells: list[str], body: Rows, decimal: str | None, log: Log) -> list[Any]:
    """Numbers if all are, and otherwise text; None where there is no value."""
    if not all(is_blank(x) or is_number(x) or x.casefold() == "inf" for x in cells):
        return [unescape_formula(str(cell)) or None for cell in cells]
    numbers = Numbers(decimal, body.delimiter, log)
    values = numbers.read(cells, lambda i: f"{body.place(i)} of the node table")
    return [None if is_blank(value) else value for value in values.tolist()]
