"""Matrices that stand one below the other, such as one for each year.

They are told apart by titles or headers between them (`find_blocks`), or by a column such as
`Year` beside their labels (`split_by_columns`).
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from netsway.reading.cells import YEAR, period_of, text_of
from netsway.reading.log import Log
from netsway.reading.parse.tables.matrix_layout import MatrixLayout, is_matrix_value
from netsway.reading.parse.tables.rows import Rows, count_filled, row_width
from netsway.reading.records import Matrix, Part

_MOST_ROWS_PER_LABEL = 1.2  # in one matrix: a few repeated labels are slips, and no second period


@dataclass
class Block:
    """One matrix of a stack."""

    title: str
    column_labels: list[str]
    rows: list[int]  # their positions in the table


def find_blocks(rows: Rows, layout: MatrixLayout, label_column: int) -> list[Block]:
    """Cut a table where the header comes again, or where the labels start over below a title.

    These are the two kinds of input:

        2019,A,B        ,A,B
        A,0,5           Trade in 2019
        B,2,0           A,0,5
        2020,A,B        B,2,0
        A,0,7           Trade in 2020
        B,3,0           A,0,7
    """
    labels = set(layout.column_labels) - {""}
    blocks = [Block(_first_title(rows, layout), layout.column_labels, [])]
    labels_in_block: set[str] = set()
    for i in range(layout.first_row, len(rows)):
        row = rows.cells[i]
        above = rows.cells[i - 1]
        label = row[label_column] if label_column < len(row) else ""
        cells = row[layout.first_column : row_width(row)]
        block = blocks[-1]
        is_header = _is_header(label, cells, layout, labels)
        is_below_title = count_filled(above) == 1 and labels.isdisjoint(above)
        holds_only_title = len(block.rows) <= 1
        starts_over = bool(label) and (label in labels_in_block or holds_only_title)

        if is_below_title and (is_header or starts_over) and block.rows:
            block.rows.pop()  # the title was taken for a row of the block before
        if is_header:
            blocks.append(Block(_title(row[: layout.first_column], above), cells, []))
            labels_in_block = set()
        elif is_below_title and starts_over:
            blocks.append(Block(_title([], above), block.column_labels, [i]))
            labels_in_block = {label}
        else:
            block.rows.append(i)
            labels_in_block.add(label)
    return [block for block in blocks if block.rows]


def _is_header(label: str, cells: list[str], layout: MatrixLayout, labels: set[str]) -> bool:
    """Tell whether a row repeats the header, or has mostly labels where values should be."""
    if cells == layout.column_labels and label not in labels:
        return True
    names = [cell for cell in cells if cell in labels and not is_matrix_value(cell)]
    return len(names) > len(cells) / 2


def _first_title(rows: Rows, layout: MatrixLayout) -> str:
    """Return the title of the first block, from its header's corner or from the line above."""
    header_row = layout.first_row - 1
    corner = rows.cells[header_row][: layout.first_column]
    if header_row == 0:
        return _title(corner, [])
    return _title(corner, rows.cells[header_row - 1])


def _title(corner: list[str], above: list[str]) -> str:
    """Return the period in the corner or on the line above, or else whatever stands there.

    `Trade in 2020` gives "2020", and `Wheat` gives "Wheat".
    """
    texts = list(filter(None, corner))
    if count_filled(above) == 1:
        texts += filter(None, above)
    if not texts:
        return ""
    for text in texts:
        period = period_of(text) or _only_year_in(text)
        if period:
            return period
    return texts[-1]


def _only_year_in(text: str) -> str | None:
    years: list[str] = re.findall(rf"\b(?:{YEAR.pattern})\b", text)
    if len(years) != 1:
        return None
    return years[0]


def block_keys(blocks: list[Block]) -> list[dict[str, Any]]:
    """Return what sets each block apart: its period, its title, or failing those its number."""
    if len(blocks) == 1:
        return [{}]
    titles = [block.title for block in blocks]
    if len(set(titles)) < len(titles) or not all(titles):
        return [{"block": number} for number in range(1, len(blocks) + 1)]
    if all(map(period_of, titles)):
        return [{"period": title} for title in titles]
    return [{"block": title} for title in titles]


def split_by_columns(matrix: Matrix, beside: Mapping[str, Sequence[Any]], log: Log) -> list[Part]:
    """Split a matrix whose row labels repeat, by the key columns among those `beside` them."""
    key_columns = {}
    for name, cells in beside.items():
        values = _fill_down(cells)
        if _is_key(values, matrix.rows):
            key_columns[name] = values
    rows_by_key: dict[tuple[str, ...], list[int]] = {}
    for i, key in enumerate(zip(*key_columns.values(), strict=True)):
        rows_by_key.setdefault(key, []).append(i)
    if not rows_by_key:
        return [Part(matrix, log)]

    parts = []
    for key, rows in rows_by_key.items():
        block = replace(matrix, rows=[matrix.rows[i] for i in rows], cells=matrix.cells[rows])
        parts.append(Part(block, log.copy(), dict(zip(key_columns, key, strict=True))))
    return parts


def _is_key(values: list[str], row_labels: list[Any]) -> bool:
    """Tell whether a column says which matrix each row belongs to.

    In `Year,Code,Destination,...`, Year does: a destination comes with several years, and a year
    with several rows. Code only names the destination again. A column of one period is a key too.
    """
    value_count = len(set(values))
    if value_count == 1 and period_of(values[0]):
        return True
    pairs = {(value, label) for value, label in zip(values, row_labels, strict=True) if label != ""}
    labels = {label for _, label in pairs}
    tells_repeats_apart = len(pairs) > _MOST_ROWS_PER_LABEL * len(labels)
    return tells_repeats_apart and value_count <= len(values) / 2


def _fill_down(cells: Sequence[Any]) -> list[str]:
    """Fill each blank from the cell above, since a year often stands only on its first row."""
    values = []
    current = ""
    for cell in cells:
        text = text_of(cell).strip()
        if text:
            current = text
        values.append(current)
    return values
