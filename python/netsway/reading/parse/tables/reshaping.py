"""Tables that put several things in one cell, or one label in several cells."""

import re
from dataclasses import replace

from netsway.reading.log import Log
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, width

# Eurostat's `freq,unit,partner,geo\TIME_PERIOD`: the rows' dimensions, and then the columns'.
PACKED_HEADING = re.compile(r"(\w+(?:,\w+)+)\\(?:TIME_PERIOD|time)\b")
LEVEL_JOINT = " / "


def with_first_cell_unpacked(rows: Rows, log: Log) -> Rows:
    packed = PACKED_HEADING.fullmatch(rows.cells[0][0]) if rows else None
    if packed is None:
        return rows
    log.note(f"The first cell of each row holds {packed[1]}, which were set apart.")
    header = packed[1].split(",") + rows.cells[0][1:]
    body = [row[0].split(",") + row[1:] for row in rows.cells[1:]]
    return replace(rows, cells=[header, *body])


def with_levels_joined(rows: Rows, log: Log) -> Rows:
    """For a matrix by region and sector: two rows of labels above, and two columns beside."""
    for top in range(min(len(rows) - 3, MOST_TITLES)):
        upper, lower = rows.cells[top : top + 2]
        size = width(lower)
        outer = (upper + [""] * size)[2:size]
        if size < 4 or not all(lower[2:size]) or 2 * len(set(filter(None, outer))) > len(outer):
            continue
        columns = _joined(outer, lower[2:size])
        first = top + 2
        if width(rows.cells[first]) <= 2:  # pandas writes the names of the levels on a row
            first += 1
        body = rows.take(range(first, len(rows)))
        sides = _joined(body.column(0), body.column(1))
        shared = set(sides) & set(columns)
        is_distinct = len(set(columns)) == len(columns) and bool(outer[0])
        if is_distinct and 2 * len(shared) > min(len(columns), len(sides)):
            log.note(f"Each node has two labels, which were joined as in {columns[0]!r}.")
            cells = [[side, *row[2:]] for side, row in zip(sides, body.cells, strict=True)]
            lines = [rows.lines[top], *body.lines]
            return Rows([["", *columns], *cells], lines, rows.delimiter)
    return rows


def _joined(outer: list[str], inner: list[str]) -> list[str]:
    """An outer label may be written only where it changes."""
    labels = []
    current = ""
    for first, second in zip(outer, inner, strict=True):
        current = first or current
        labels.append(current + LEVEL_JOINT + second if second else first)
    return labels
