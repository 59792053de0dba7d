"""Bringing unusual tables into the usual shape: one label to a cell, and labels on the left.

Each function returns the rows as they are if they do not have the shape that it is for.
"""

import re
from dataclasses import replace

from netsway.reading.cells import is_number
from netsway.reading.log import Log
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, row_width

PACKED_HEADING = re.compile(r"(\w+(?:,\w+)+)\\(?:TIME_PERIOD|time)\b")
r"""Eurostat's `freq,unit,partner,geo\TIME_PERIOD`: the rows' dimensions, and then the columns'."""

LEVEL_SEPARATOR = " / "
"""Stands between the parts of a label of several levels, as in `DEU / Cars`."""

_LEVELS = 2  # rows of labels above a matrix by region and sector, and columns of them beside it
_SAMPLE_ROWS = 40


def unpack_first_cells(rows: Rows, log: Log) -> Rows:
    """Split the first cell of each row of a Eurostat table, such as `A,EUR,FR,DE`, into columns."""
    if not rows:
        return rows
    heading = PACKED_HEADING.fullmatch(rows.cells[0][0])
    if heading is None:
        return rows
    dimensions = heading[1]
    log.note(f"The first cell of each row holds {dimensions}, which were set apart.")
    header = dimensions.split(",") + rows.cells[0][1:]
    body = [row[0].split(",") + row[1:] for row in rows.cells[1:]]
    return replace(rows, cells=[header, *body])


def join_label_levels(rows: Rows, log: Log) -> Rows:
    """Give each node of a matrix by region and sector one label, such as `DEU / Cars`.

    The input looks like this, and may name a region only where it changes:

        ,,DEU,DEU,FRA,FRA
        ,,Cars,Food,Cars,Food
        DEU,Cars,0,1,2,3
        DEU,Food,4,0,5,6
    """
    # Below the rows of labels come at least two more.
    for top in range(min(len(rows) - _LEVELS - 1, MOST_TITLES)):
        column_labels = _two_level_headings(rows.cells[top], rows.cells[top + 1])
        if column_labels is None:
            continue
        first_row = top + _LEVELS
        if row_width(rows.cells[first_row]) <= _LEVELS:  # pandas names the levels on a row
            first_row += 1
        body = rows.take(range(first_row, len(rows)))
        row_labels = _join_levels(body.column(0), body.column(1))
        shared = set(row_labels) & set(column_labels)
        if len(shared) > min(len(column_labels), len(row_labels)) / 2:
            log.note(f"Each node has two labels, which were joined as in {column_labels[0]!r}.")
            cells = [["", *column_labels]]
            for label, row in zip(row_labels, body.cells, strict=True):
                cells.append([label, *row[_LEVELS:]])
            return Rows(cells, [rows.lines[top], *body.lines], rows.delimiter)
    return rows


def _two_level_headings(upper: list[str], lower: list[str]) -> list[str] | None:
    """Join a row of regions with the row of sectors below it, or return None if they are not."""
    width = row_width(lower)
    padded_upper = upper + [""] * width
    regions = padded_upper[_LEVELS:width]
    sectors = lower[_LEVELS:width]
    if len(sectors) < 2 or not all(sectors) or not regions[0]:
        return None
    region_count = len(set(filter(None, regions)))
    if region_count > len(regions) / 2:  # a region has two sectors or more
        return None
    labels = _join_levels(regions, sectors)
    if len(set(labels)) < len(labels):
        return None
    return labels


def _join_levels(regions: list[str], sectors: list[str]) -> list[str]:
    """Join each sector to the last region named. A label with no sector, like `Total`, stays."""
    labels = []
    current_region = ""
    for region, sector in zip(regions, sectors, strict=True):
        if region:
            current_region = region
        if sector:
            labels.append(current_region + LEVEL_SEPARATOR + sector)
        else:
            labels.append(region)
    return labels


def move_labels_left(rows: Rows) -> Rows:
    """Move the row labels of a matrix to the left, if they stand to the right of its numbers.

    The input looks like this:

        A,B,
        0,5,A
        2,0,B
    """
    for header_row in range(min(len(rows), MOST_TITLES)):
        k = _find_labels_on_right(rows, header_row)
        if k is None:
            continue
        cells = rows.cells[:header_row]
        for row in rows.cells[header_row:]:
            padded = row + [""] * (k + 1 - len(row))
            cells.append([padded[k], *padded[:k], *padded[k + 1 :]])
        return Rows(cells, rows.lines, rows.delimiter)
    return rows


def _find_labels_on_right(rows: Rows, header_row: int) -> int | None:
    """Find a column that repeats the names in the header, in rows that begin with a number."""
    header = rows.cells[header_row]
    below = rows.cells[header_row + 1 : header_row + 1 + _SAMPLE_ROWS]
    if len(below) < 2 or not is_number(below[0][0]):
        return None
    names = {cell for cell in header if cell and not is_number(cell)}
    if header[0] not in names:
        return None
    least_shared = max(2, len(below) - 1)  # one row may be a total
    for k, cell in enumerate(below[0]):
        if cell in names:
            shared = names.intersection(rows.column(k)[header_row + 1 :])
            if header[0] in shared and len(shared) >= least_shared:
                return k
    return None
