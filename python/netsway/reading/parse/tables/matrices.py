"""The labels and numbers of a table whose rows influence its columns."""

import re
from dataclasses import replace

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.files import unescape_formula
from netsway.base.messages import arg, counted
from netsway.errors import InputError
from netsway.reading.cells import TICKS, NumberReader, is_blank
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables.matrix_layout import MatrixLayout, is_matrix_value
from netsway.reading.parse.tables.rows import Rows, row_width
from netsway.reading.parse.tables.stacks import Block, block_keys, find_blocks, split_by_columns
from netsway.reading.records import Matrix, Part

_AXIS_SEPARATOR = re.compile(r"\s*[\\/]\s*")  # in a corner such as `Importer \ Exporter`


def matrix_parts(rows: Rows, layout: MatrixLayout, options: Options, log: Log) -> list[Part]:
    """Read the matrix, or each of several that stand one below the other."""
    if layout.first_row > 1:
        lines = counted(layout.first_row - 1, "line")
        log.note(f"Skipped {lines} above the matrix, from {rows.quote(0)}.")
    numbers = NumberReader(options.decimal, rows.delimiter, log)
    label_column = layout.label_column
    if label_column is None:
        body = rows.take(range(layout.first_row, len(rows)))
        labels = list(map(str, layout.column_labels))
        values = _read_values(body, layout, options, numbers)
        return [Part(Matrix(labels, labels, values, from_file=True), log)]

    rows, layout = _skip_remarks_column(rows, layout, label_column, log)
    header = rows.cells[layout.first_row - 1]
    blocks = find_blocks(rows, layout, label_column)
    if not blocks:
        blocks = [Block("", layout.column_labels, [])]
    parts = []
    for block, keys in zip(blocks, block_keys(blocks), strict=True):
        block_layout = replace(layout, column_labels=block.column_labels)
        body = _find_body(rows.take(block.rows), block_layout, log)
        values = _read_values(body, block_layout, options, numbers)
        row_labels = _unescape(body.column(label_column))
        _refuse_unlabelled_values(body, block_layout, row_labels, values)
        axes = _AXIS_SEPARATOR.split(header[label_column])
        matrix = Matrix(row_labels, _unescape(block.column_labels), values, axes, from_file=True)
        for part in split_by_columns(matrix, _columns_beside_labels(header, body, layout), log):
            parts.append(replace(part, keys=keys | part.keys))
    return [replace(part, log=log.copy()) for part in parts]


def _unescape(labels: list[str]) -> list[str]:
    return [unescape_formula(str(label)) for label in labels]


def _columns_beside_labels(
    header: list[str], body: Rows, layout: MatrixLayout
) -> dict[str, list[str]]:
    """Return the other columns left of the values, such as `Year` and `Code`, by heading."""
    columns = {}
    for k in range(layout.first_column):
        if k != layout.label_column:
            columns[header[k] or "period"] = body.column(k)
    return columns


def _refuse_unlabelled_values(
    body: Rows, layout: MatrixLayout, row_labels: list[str], values: Floats
) -> None:
    remedy = f"name it, or leave it out with {arg('cells')}."
    for i, label in enumerate(row_labels):
        if not label and np.nan_to_num(values[i]).any():
            raise InputError(f"{body.place(i)} has values but no label; {remedy}")
    for k, label in enumerate(layout.column_labels):
        if not label and np.nan_to_num(values[:, k]).any():
            column = layout.first_column + k
            raise InputError(f"Column {column} (counting from 0) has values but no label; {remedy}")


def _skip_remarks_column(
    rows: Rows, layout: MatrixLayout, label_column: int, log: Log
) -> tuple[Rows, MatrixLayout]:
    """Leave out a last column such as `Notes`, which names no row and holds only words."""
    last = layout.end_column - 1
    heading = layout.column_labels[-1]
    if heading in rows.column(label_column) or not _holds_only_words(rows, layout, last):
        return rows, layout
    log.note(f"Skipped the column {heading!r}, which holds only words.")
    cells = [row[:last] + row[last + 1 :] for row in rows.cells]
    return replace(rows, cells=cells), replace(layout, column_labels=layout.column_labels[:-1])


def _holds_only_words(rows: Rows, layout: MatrixLayout, k: int) -> bool:
    """Tell whether column `k` has words like `estimate`, and no digits. Ticks are values."""
    cells = [cell for cell in rows.column(k)[layout.first_row :] if not is_blank(cell)]
    if not cells or any(map(str.isdigit, "".join(cells))):
        return False
    neighbours = rows.column(k - 1)[layout.first_row :]
    if any(cell.casefold() in TICKS for cell in neighbours):
        return False
    # With banks in the rows and firms in the columns, no heading names a row.
    has_two_kinds_of_nodes = layout.shared_count < 2
    return not (has_two_kinds_of_nodes and all(map(is_matrix_value, cells)))


def _find_body(rows: Rows, layout: MatrixLayout, log: Log) -> Rows:
    """Return the rows of values, without a second row of headings above and the notes below."""
    labels = set(layout.column_labels) - {""}
    start = 0
    if len(rows) > 1 and _is_second_header(rows.cells[0], layout, labels):
        log.note(f"Skipped a second row of headings, {rows.quote(0)}.")
        start = 1
    end = len(rows)
    while end > start + 1 and _is_note(rows.cells[end - 1], layout, labels):
        end -= 1
    if end < len(rows):
        lines = counted(len(rows) - end, "line")
        log.note(f"Skipped {lines} below the matrix, from {rows.quote(end)}.")
    body = rows.take(range(start, end))
    _refuse_shifted_rows(body, layout)
    _doubt_short_rows(body, layout, log)
    return body


def _is_second_header(row: list[str], layout: MatrixLayout, labels: set[str]) -> bool:
    """Tell whether the row is mostly words and no node's, as `,France,Spain` is below `,FR,ES`."""
    words = [cell for cell in row[layout.first_column :] if not is_matrix_value(cell)]
    is_mostly_words = len(words) > len(layout.column_labels) / 2
    return is_mostly_words and labels.isdisjoint(row[: layout.first_column])


def _is_note(row: list[str], layout: MatrixLayout, labels: set[str]) -> bool:
    """Tell whether the row is like `Source: IMF`: no node's, and not a full row of values."""
    cells = list(filter(None, row[layout.first_column :]))
    is_full_row = bool(cells) and len(row) >= layout.end_column and all(map(is_matrix_value, cells))
    return not is_full_row and labels.isdisjoint(row[: layout.first_column])


def _refuse_shifted_rows(body: Rows, layout: MatrixLayout) -> None:
    """Refuse a row that is too long; or too short, where spaces cannot show which cell is empty."""
    end_column = layout.end_column
    for i, row in enumerate(body.cells):
        is_too_long = row_width(row) > end_column
        is_too_short = body.delimiter == " " and len(row) < end_column
        if not is_too_long and not is_too_short:
            continue
        if body.delimiter:
            remedy = "Put quotes around a label or number that holds the separator."
        else:
            remedy = f"Delete the stray cell, or name the matrix's range with {arg('cells')}."
        raise InputError(
            f"{body.place(i)} has {row_width(row) - layout.first_column} values under "
            f"{len(layout.column_labels)} labels. {remedy}"
        )


def _doubt_short_rows(body: Rows, layout: MatrixLayout, log: Log) -> None:
    """Warn of a few rows that end early. If most do, the matrix is a triangle on purpose."""
    short_lengths = range(layout.first_column + 1, layout.end_column)
    short_rows = [i for i, row in enumerate(body.cells) if len(row) in short_lengths]
    if not short_rows or len(short_rows) > len(body) / 2:
        return
    example = short_rows[-1]
    log.doubt(
        "short rows",
        f"{body.place(example)} has {len(body.cells[example]) - layout.first_column} cells under "
        f"{len(layout.column_labels)} labels, and the rest count as no edge. If the file was cut "
        "off, get it again; if not, fill the row with 0.",
    )


def _read_values(
    body: Rows, layout: MatrixLayout, options: Options, numbers: NumberReader
) -> Floats:
    """Return the values, with NaN for blanks and for the codes that the user calls missing."""
    width = len(layout.column_labels)
    missing = {str(code).casefold(): np.nan for code in options.missing}
    known_values = TICKS | {"0": 0.0} | missing  # "0" is by far the commonest cell
    values = np.full(len(body) * width, np.nan)
    texts = []  # of the other cells, which are read together since they share a decimal mark
    positions = []
    for i, row in enumerate(body.cells):
        for position, cell in enumerate(row[layout.first_column : layout.end_column], i * width):
            value = known_values.get(cell.casefold())
            if value is not None:
                values[position] = value
            elif not is_blank(cell):
                texts.append(cell)
                positions.append(position)

    def place(text_number: int) -> str:
        row, column = divmod(positions[text_number], width)
        return f"{body.place(row)}, column {layout.column_labels[column]!r}"

    values[positions] = numbers.read(texts, place)
    return values.reshape(len(body), width)
