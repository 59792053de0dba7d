"""The edges in a table whose rows influence its columns."""

import re
from dataclasses import replace

import numpy as np

from netsway.arrays import Floats
from netsway.errors import InputError, counted, listed
from netsway.graph.edges import EdgeList
from netsway.graph.foreign import with_matrix_weights
from netsway.graph.frames import matrix_edges
from netsway.io.cells import is_blank, is_matrix_cell, parse_numbers
from netsway.io.matrix_frame import Frame
from netsway.io.options import Options
from netsway.io.rows import Rows, width
from netsway.io.totals import without_matrix_totals
from netsway.results.export import unguarded


def table_matrix(rows: Rows, frame: Frame, options: Options) -> EdgeList:
    rows, frame = _without_remarks(rows, frame, options)
    body = _body(rows, frame, options)
    cells = _values(body, frame, options)
    sides = frame.columns if frame.side is None else body.column(frame.side)
    for i, label in enumerate(sides):
        if not label and cells[i].any():
            raise InputError(f"{body.place(i)} has values but no label; name it or remove it.")
    for k, label in enumerate(frame.columns):
        if not label and cells[:, k].any():
            raise InputError(
                f"Column {frame.left + k} (counting from 0) has values but no label; name it or "
                "remove it."
            )
    tops = _in_the_rows_case(frame.columns, sides, options)
    kept_rows, kept_columns = without_matrix_totals(sides, tops, cells)
    sources = [unguarded(str(sides[i])) for i in kept_rows]
    targets = [unguarded(str(tops[k])) for k in kept_columns]
    if odd := sorted(set(sources) ^ set(targets)):
        options.notes.append(
            f"Only a row or only a column: {listed(odd, 4)} (drop= leaves a label out)."
        )
    corner = "" if frame.side is None else rows.cells[frame.first - 1][frame.side]
    axes = re.split(r"\s*\\\s*", corner)  # as in "Importer \ Exporter"
    edges = matrix_edges(sources, targets, cells[np.ix_(kept_rows, kept_columns)], axes)
    return with_matrix_weights(edges, options.weight)


def _without_remarks(rows: Rows, frame: Frame, options: Options) -> tuple[Rows, Frame]:
    """A last column of words, under a name that is no row's."""
    last, name = frame.left + len(frame.columns) - 1, frame.columns[-1]
    if frame.side is None or name in rows.column(frame.side):
        return rows, frame
    cells = [cell for cell in rows.column(last)[frame.first :] if not is_blank(cell)]
    if not cells or any(character.isdigit() for cell in cells for character in cell):
        return rows, frame
    options.notes.append(f"Skipped the column {name!r}, which holds only words.")
    kept = [row[:last] + row[last + 1 :] for row in rows.cells]
    return replace(rows, cells=kept), replace(frame, columns=frame.columns[:-1])


def _body(rows: Rows, frame: Frame, options: Options) -> Rows:
    """The rows of cells, without the titles above and the notes below."""
    left, right = frame.left, frame.left + len(frame.columns)

    def is_note(row: list[str]) -> bool:
        cells = list(filter(None, row[left:]))
        misshapen = not cells or len(row) < right or not all(map(is_matrix_cell, cells))
        return misshapen and set(row[:left]).isdisjoint(filter(None, frame.columns))

    end = len(rows)
    while frame.side is not None and end > frame.first + 1 and is_note(rows.cells[end - 1]):
        end -= 1
    for count, where, first in ((frame.first - 1, "above", 0), (len(rows) - end, "below", end)):
        if count > 0:
            options.notes.append(
                f"Skipped {counted(count, 'line')} {where} the matrix, from {rows.quote(first)}."
            )
    body = rows.take(range(frame.first, end))
    for i, row in enumerate(body.cells):
        if width(row) > right or (rows.delimiter == " " and len(row) < right):
            raise InputError(
                f"{body.place(i)} has {width(row) - left} values under {len(frame.columns)} "
                "labels. Put quotes around a label or number that holds the separator."
            )
    return body


def _values(body: Rows, frame: Frame, options: Options) -> Floats:
    count = len(frame.columns)
    texts, where = [], []
    for i, row in enumerate(body.cells):
        for k, cell in enumerate(row[frame.left : frame.left + count], i * count):
            if cell != "0" and not is_blank(cell):
                texts.append(cell)
                where.append(k)

    def place(k: int) -> str:
        return f"{body.place(where[k] // count)}, column {frame.columns[where[k] % count]!r}"

    cells = np.zeros(len(body) * count)
    cells[where] = parse_numbers(texts, place, body.delimiter, options)
    return cells.reshape(len(body), count)


def _in_the_rows_case(columns: list[str], sides: list[str], options: Options) -> list[str]:
    """A header in other letter case still names the nodes of the rows."""
    known = set(sides)
    lone = {label.casefold(): label for label in sorted(known.difference(columns))}
    matched = [label if label in known else lone.get(label.casefold(), label) for label in columns]
    if matched != columns:
        options.notes.append("Columns were matched with rows regardless of letter case.")
    return matched
