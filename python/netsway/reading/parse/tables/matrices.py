"""The labels and numbers of a table whose rows influence its columns."""

import re
from dataclasses import replace

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.files import unescape_formula
from netsway.base.messages import arg, counted
from netsway.errors import InputError
from netsway.reading.cells import TICKS, Numbers, is_blank
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables.matrix_layout import MatrixLayout, is_matrix_cell
from netsway.reading.parse.tables.rows import Rows, width
from netsway.reading.parse.tables.stacks import Block, block_keys, find_blocks, split_by_columns
from netsway.reading.records import Matrix, Part


def matrix_parts(rows: Rows, layout: MatrixLayout, options: Options, log: Log) -> list[Part]:
    if layout.first > 1:
        lines = counted(layout.first - 1, "line")
        log.note(f"Skipped {lines} above the matrix, from {rows.quote(0)}.")
    numbers = Numbers(options.decimal, rows.delimiter, log)
    if layout.side is None:
        body = rows.take(range(layout.first, len(rows)))
        labels = list(map(str, layout.columns))
        cells = _values(body, layout, options, numbers)
        return [Part(Matrix(labels, labels, cells, from_file=True), log)]
    rows, layout = _without_remarks(rows, layout, log)
    header = rows.cells[layout.first - 1]
    blocks = find_blocks(rows, layout) or [Block("", layout.columns, [])]
    parts = []
    for block, keys in zip(blocks, block_keys(blocks), strict=True):
        own = replace(layout, columns=block.columns)
        body = _body(rows.take(block.rows), own, log)
        cells = _values(body, own, options, numbers)
        sides = _labels(body.column(layout.side or 0))
        _refuse_unlabelled(body, own, sides, cells)
        axes = re.split(r"\s*[\\/]\s*", header[layout.side or 0])  # as in "Importer \ Exporter"
        matrix = Matrix(sides, _labels(own.columns), cells, axes, from_file=True)
        others = (k for k in range(layout.left) if k != layout.side)
        beside = {header[k] or "period": body.column(k) for k in others}
        parts += [replace(x, keys=keys | x.keys) for x in split_by_columns(matrix, beside, log)]
    return [replace(part, log=log.copy()) for part in parts]


def _labels(cells: list[str]) -> list[str]:
    return [unescape_formula(str(cell)) for cell in cells]


def _refuse_unlabelled(body: Rows, layout: MatrixLayout, sides: list[str], cells: Floats) -> None:
    remedy = f"name it, or leave it out with {arg('cells')}."
    for i, label in enumerate(sides):
        if not label and np.nan_to_num(cells[i]).any():
            raise InputError(f"{body.place(i)} has values but no label; {remedy}")
    for k, label in enumerate(layout.columns):
        if not label and np.nan_to_num(cells[:, k]).any():
            raise InputError(
                f"Column {layout.left + k} (counting from 0) has values but no label; {remedy}"
            )


def _without_remarks(rows: Rows, layout: MatrixLayout, log: Log) -> tuple[Rows, MatrixLayout]:
    """A last column of words, under a name that is no row's."""
    last, name = layout.left + len(layout.columns) - 1, layout.columns[-1]
    if name in rows.column(layout.side or 0):
        return rows, layout
    cells = [cell for cell in rows.column(last)[layout.first :] if not is_blank(cell)]
    among_ticks = any(cell.casefold() in TICKS for cell in rows.column(last - 1)[layout.first :])
    if not cells or among_ticks or any(map(str.isdigit, "".join(cells))):
        return rows, layout
    if layout.shared < 2 and all(map(is_matrix_cell, cells)):
        return rows, layout
    log.note(f"Skipped the column {name!r}, which holds only words.")
    kept = [row[:last] + row[last + 1 :] for row in rows.cells]
    return replace(rows, cells=kept), replace(layout, columns=layout.columns[:-1])


def _body(rows: Rows, layout: MatrixLayout, log: Log) -> Rows:
    """The rows of cells, without a second row of headings above and the notes below."""
    left, right = layout.left, layout.left + len(layout.columns)
    labels = set(layout.columns) - {""}

    def is_note(row: list[str]) -> bool:
        cells = list(filter(None, row[left:]))
        misshapen = not cells or len(row) < right or not all(map(is_matrix_cell, cells))
        return misshapen and labels.isdisjoint(row[:left])

    def is_heading(row: list[str]) -> bool:
        words = sum(not is_matrix_cell(cell) for cell in row[left:])
        return 2 * words > right - left and labels.isdisjoint(row[:left])

    start, end = int(len(rows) > 1 and is_heading(rows.cells[0])), len(rows)
    while end > start + 1 and is_note(rows.cells[end - 1]):
        end -= 1
    if start:
        log.note(f"Skipped a second row of headings, {rows.quote(0)}.")
    if end < len(rows):
        lines = counted(len(rows) - end, "line")
        log.note(f"Skipped {lines} below the matrix, from {rows.quote(end)}.")
    body = rows.take(range(start, end))
    for i, row in enumerate(body.cells):
        if width(row) > right or (rows.delimiter == " " and len(row) < right):
            remedy = f"Delete the stray cell, or name the matrix's range with {arg('cells')}."
            if rows.delimiter:
                remedy = "Put quotes around a label or number that holds the separator."
            raise InputError(
                f"{body.place(i)} has {width(row) - left} values under {len(layout.columns)} "
                f"labels. {remedy}"
            )
    short = [i for i, row in enumerate(body.cells) if left < len(row) < right]
    is_triangle = len(short) > len(body) / 2
    if short and not is_triangle:
        log.doubt(
            "short rows",
            f"{body.place(short[-1])} has {len(body.cells[short[-1]]) - left} cells under "
            f"{len(layout.columns)} labels, and the rest count as no edge. If the file was cut "
            "off, get it again; if not, fill the row with 0.",
        )
    return body


def _values(body: Rows, layout: MatrixLayout, options: Options, numbers: Numbers) -> Floats:
    count = len(layout.columns)
    known = TICKS | {"0": 0.0} | {str(code).casefold(): np.nan for code in options.missing}
    cells = np.full(len(body) * count, np.nan)
    texts, where = [], []
    for i, row in enumerate(body.cells):
        for k, cell in enumerate(row[layout.left : layout.left + count], i * count):
            if (value := known.get(cell.casefold())) is not None:
                cells[k] = value
            elif not is_blank(cell):
                texts.append(cell)
                where.append(k)

    def place(k: int) -> str:
        return f"{body.place(where[k] // count)}, column {layout.columns[where[k] % count]!r}"

    cells[where] = numbers.read(texts, place)
    return cells.reshape(len(body), count)
