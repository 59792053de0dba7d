"""A table with one node to a row, and its attributes."""

from collections.abc import Callable
from typing import Any, TypeAlias

from netsway.base.files import unescape_formula
from netsway.errors import InputError
from netsway.reading.cells import NumberReader, is_blank, is_number
from netsway.reading.headings import LABEL_NAMES, simplify_heading
from netsway.reading.log import Log
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.parse.tables.list_layout import is_amount
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, count_filled, row_width
from netsway.reading.parse.tables.text import BYTES_PER_BYTE, find_dialect, text_rows
from netsway.reading.records import NodeTable

IsNode: TypeAlias = Callable[[str], bool]
"""Whether a cell names a node of the edges. That shows where the table's labels are."""

_FIRST_LINES = 50  # that are searched for a whole label
_FIRST_ROWS = 2 * MOST_TITLES  # that show how wide the table is, even below many titles
_MOST_SPACES_IN_LABEL = 2  # a lone cell with more is taken for a sentence


def node_rows(text: Text, is_node: IsNode, log: Log) -> Rows:
    """Split the text of a node table into rows.

    If a whole line such as `Korea, Rep.` is a node, spaces and commas separate nothing.
    """
    content = text.read_all(BYTES_PER_BYTE)
    label_lines = filter(is_node, content.splitlines()[:_FIRST_LINES])
    delimiter = None
    if any(" " in line or "," in line for line in label_lines):
        delimiter = "\t"
    return text_rows(content, find_dialect(text.head, delimiter), Options(), log)


def node_table(rows: Rows, is_node: IsNode, decimal: str | None, log: Log) -> NodeTable:
    """Read a table with a header such as `id,gdp`, or a bare list of labels."""
    if not rows:
        raise InputError("The node table is empty.")
    width = _table_width(rows, is_node)
    header_row = _find_header(rows, width, is_node)
    header = rows.cells[header_row][:width]
    has_label_heading = header[0].casefold() in LABEL_NAMES
    if len(header) == 1 and not has_label_heading:
        labels = [unescape_formula(str(row[0])) for row in rows.cells]
        return NodeTable({"node": list(labels)}, {"node": labels})
    if is_node(header[0]) and not has_label_heading:
        raise InputError(
            f"The node table needs a header, such as 'id,gdp', above {rows.quote(header_row)}."
        )

    body = _find_body(rows, header_row + 1, len(header), is_node, log)
    columns = {}
    for k, heading in enumerate(header):
        name = str(heading) or f"column {k}"
        columns[name] = body.column(k)
    values = {}
    texts = {}
    for name, cells in columns.items():
        values[name] = _attribute_values(cells, body, decimal, log)
        texts[name] = [unescape_formula(str(cell)) for cell in cells]
    return NodeTable(values, texts)


def _table_width(rows: Rows, is_node: IsNode) -> int:
    """Return the width of the widest row, or of the first node's row where a title may be wider.

    Split at spaces, the title `GDP of all countries` has more cells than the row `France 2700`.
    """
    widest = max(map(row_width, rows.cells[:_FIRST_ROWS]))
    if rows.delimiter != " " and widest != 1:
        return widest
    for row in rows.cells:
        if is_node(row[0]):
            return row_width(row)
    return row_width(rows.cells[0])


def _find_header(rows: Rows, width: int, is_node: IsNode) -> int:
    """Return the first row as wide as the table, unless it only names groups of columns.

    Of `,Economy,,People` and `id,gdp,debt,population` below it, the second is the header.
    """
    header_row = 0
    for i, row in enumerate(rows.cells):
        if row_width(row) == width and count_filled(row) >= min(width, 2):
            header_row = i
            break
    if header_row + 1 == len(rows):
        return header_row
    below = rows.cells[header_row + 1]
    has_only_names = not any(is_node(cell) or is_amount(cell) for cell in below)
    has_gaps = count_filled(rows.cells[header_row]) < width
    if has_gaps and has_only_names and count_filled(below) == width:
        return header_row + 1
    return header_row


def _find_body(rows: Rows, first_row: int, width: int, is_node: IsNode, log: Log) -> Rows:
    """Return the rows of nodes, without the notes and a row such as `Total,9000` below them."""
    end = len(rows)
    while width > 1 and end > first_row and _is_note(rows.cells[end - 1], is_node):
        end -= 1
    if end > first_row + 1 and _is_total(rows.cells[end - 1], is_node):
        text = f"Left out the last row of the node table, {rows.quote(end - 1)}, as a total."
        log.doubt("node total", text)
        end -= 1
    body = rows.take(range(first_row, end))
    for i, row in enumerate(body.cells):
        if row_width(row) > width:
            raise InputError(
                f"{body.place(i)} of the node table has more cells than its header; check its "
                "quotes."
            )
    return body


def _is_note(row: list[str], is_node: IsNode) -> bool:
    """Tell whether the row is like `Source: IMF` or `All figures are in dollars`."""
    is_sentence = count_filled(row) == 1 and row[0].count(" ") > _MOST_SPACES_IN_LABEL
    is_prose = is_sentence or ":" in row[0]
    return is_prose and not any(map(is_node, row))


def _is_total(row: list[str], is_node: IsNode) -> bool:
    return simplify_heading(row[0]).startswith("total") and not any(map(is_node, row))


def _attribute_values(cells: list[str], body: Rows, decimal: str | None, log: Log) -> list[Any]:
    """Return a column as numbers if it has nothing else, or else as text. A blank is None."""
    if not all(is_blank(cell) or is_number(cell) or cell.casefold() == "inf" for cell in cells):
        return [unescape_formula(str(cell)) or None for cell in cells]
    numbers = NumberReader(decimal, body.delimiter, log)
    values = numbers.read(cells, lambda i: f"{body.place(i)} of the node table")
    return [None if is_blank(value) else value for value in values.tolist()]
