"""Checks on the XML of an XLSX sheet, for what calamine would pass over or could not survive."""

import re
from collections.abc import Sequence

import numpy as np

from netsway.base.arrays import Bools, Ints
from netsway.base.messages import counted, listed
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.source import require_room
from netsway.reading.parse.tables.rows import column_number

_BYTES_PER_CELL = 60  # of a sheet's rectangle, in calamine and as Python's lists
_FREE_CELLS = 2_000_000  # the rectangle of any sheet may be this large, however little it holds
_MOST_STRAYS = 100
_STRAYS_SHOWN = 5
_ROW_GAP = 1000  # a cell that is further than this below the table is a stray
_COLUMN_GAP = 100  # and so is one that is further than this to its right

# In these patterns, `(?:\w+:)?` allows a namespace, as in `<x:c>`.
# The opening tag of a cell with content, such as `<c r="B7" t="s">`. The groups are `B` and `7`.
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})([0-9]{1,12})[^<>]*(?<!/)>""")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_DIMENSION = re.compile(rb"<(?:\w+:)?dimension\b[^<>]*/>")  # <dimension ref="A1:C9"/>
_FORMULA = rb"<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*"  # <f>A1+A2</f> or <f t="shared"/>
# After the formula comes `<v/>`, `<v></v>` or the end of the cell.
_FORMULA_WITHOUT_VALUE = re.compile(
    _FORMULA + rb"(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></|</(?:\w+:)?c>)"
)
_FORMULA_WITH_ZERO = re.compile(_FORMULA + rb"<v>0</v>")


def report_formulas(xml: bytes, workbook_xml: bytes, log: Log) -> None:
    """Warn of formulas that failed, and of those that were saved without being computed."""
    error_count = xml.count(b' t="e"')
    if error_count:
        text = f"Formula errors such as #DIV/0! are read as blank; the sheet has {error_count:,}."
        log.doubt("formula errors", text)
    if b"<f" not in xml and b":f>" not in xml:
        return
    count = 0
    for formula in _FORMULA_WITHOUT_VALUE.finditer(xml):
        cell_tag = xml[xml.rfind(b"<", 0, formula.start()) : formula.start()]
        if b't="str"' not in cell_tag:  # else the formula gave the empty text, a true blank
            count += 1
    if b'fullCalcOnLoad="1"' in workbook_xml:  # XlsxWriter stores 0 for what it cannot compute
        count += len(_FORMULA_WITH_ZERO.findall(xml))
    if count:
        log.doubt(
            "formulas",
            f"The sheet has {counted(count, 'formula')} with no stored value, read as blank or "
            "0. Open the workbook in a spreadsheet program and save it, which computes them.",
        )


def remove_stray_cells(xml: bytes, log: Log) -> bytes:
    """Remove a few far cells, such as one at XFD1048576, if they make the rectangle huge.

    A sheet with nothing to remove is returned as the very same object.
    """
    rows, columns = _cell_positions(xml)
    area = _area(rows, columns)
    largest_area = _FREE_CELLS + len(xml)
    if area <= largest_area:
        require_room(_BYTES_PER_CELL * area)
        return xml
    is_stray = _is_beyond_a_gap(rows, _ROW_GAP) | _is_beyond_a_gap(columns, _COLUMN_GAP)
    if is_stray.sum() > _MOST_STRAYS or _area(rows[~is_stray], columns[~is_stray]) > largest_area:
        raise InputError(
            f"A sheet spans {rows.max():,} rows by {columns.max():,} columns, nearly all empty. "
            "Delete the stray cells."
        )
    strays = [cell for cell, is_far in zip(_CELL.finditer(xml), is_stray, strict=True) if is_far]
    addresses = [(cell[1] + cell[2]).decode() for cell in strays]
    log.doubt(
        "strays",
        f"Left out stray cells far from the table: {listed(addresses, _STRAYS_SHOWN)}. Delete or "
        "move them.",
    )
    return _DIMENSION.sub(b"", _cut_out_cells(xml, strays))


def _cell_positions(xml: bytes) -> tuple[Ints, Ints]:
    """Return the row and the column of each cell that has content, counted from 1."""
    addresses = _CELL.findall(xml)
    column_names = {letters for letters, _ in addresses}
    numbers = {letters: column_number(letters.decode()) for letters in column_names}
    columns = np.array([numbers[letters] for letters, _ in addresses], np.int64)
    rows = np.array([int(digits) for _, digits in addresses], np.int64)
    return rows, columns


def _area(rows: Ints, columns: Ints) -> int:
    """Count the cells of the rectangle that holds these cells and begins in column A."""
    if not len(rows):
        return 0
    height = int(np.ptp(rows)) + 1
    return height * int(columns.max())


def _is_beyond_a_gap(positions: Ints, gap: int) -> Bools:
    """Mark the positions that come after the first jump of more than `gap`."""
    used = np.unique(positions)
    before_gaps = used[np.flatnonzero(np.diff(used) > gap)]
    if not len(before_gaps):
        return np.zeros(len(positions), bool)
    is_beyond: Bools = positions > before_gaps[0]
    return is_beyond


def _cut_out_cells(xml: bytes, opening_tags: Sequence[re.Match[bytes]]) -> bytes:
    for opening_tag in reversed(opening_tags):  # so that the offsets of the others stay true
        end = opening_tag.end()
        closing_tag = _CELL_END.search(xml, end)
        if closing_tag:
            end = closing_tag.end()
        xml = xml[: opening_tag.start()] + xml[end:]
    return xml
