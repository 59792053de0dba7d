"""A workbook's sheet as rows, through calamine."""

import io
import re
import zipfile
from typing import Any

from netsway.errors import InputError, listed, warn
from netsway.graph.columns import is_usual_name
from netsway.io.cells import Exact, is_number
from netsway.io.options import Options, choose_sheet
from netsway.io.rows import Rows, filled
from netsway.io.source import MOST_INFLATION, require_room

SIGNATURE = b"PK\x03\x04"

_BYTES_PER_BYTE = 6  # of the unzipped parts
_MOST_EMPTY_CELLS = 20_000_000
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)([0-9]{1,12})[^<>]*(?<!/)>""")


def sheet_rows(data: bytes, options: Options) -> Rows:
    """The chosen sheet, or else the first of those that look most like data."""
    from python_calamine import CalamineWorkbook

    name, rows = "", Rows()
    try:
        errors = _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        for other in names if options.sheet is None else [choose_sheet(names, options.sheet)]:
            other_rows = _rows(book.get_sheet_by_name(other))
            if _promise(other_rows) > _promise(rows):
                name, rows = other, other_rows
            if all(_promise(rows)):
                break
    except BaseException as error:  # a panic in the library is not an Exception
        ours = type(error).__module__.startswith("netsway")
        if ours or isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        raise InputError(f"The workbook is damaged ({error}). Save it again, or as CSV.") from None
    if rows and len(names) > 1:
        options.notes.append(f"Sheet: {name!r}, of {listed(names)} (sheet= changes it).")
    if errors:
        warn(f"Formula errors such as #DIV/0! are read as blank; the workbook has {errors:,}.")
    return rows


def _rows(sheet: Any) -> Rows:
    rows = Rows()
    for line, cells in enumerate(sheet.to_python(skip_empty_area=False), 1):
        rows.add(line, list(map(_text, cells)))
    return rows


def _promise(rows: Rows) -> tuple[bool, bool, bool]:
    """Whether it holds anything, a table, and numbers or usual names, which a cover sheet lacks."""
    table = [row for row in rows.cells[:200] if filled(row) > 1]
    telling = sum(any(map(is_number, row)) for row in table) > len(table) / 2
    named = any(sum(map(is_usual_name, row)) > 1 for row in table)
    return bool(rows), len(table) > 1, telling or named


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return Exact(int(cell) if cell % 1 == 0 and abs(cell) < 1e18 else repr(cell))
    return str(cell).strip()


def _check_archive(data: bytes) -> int:
    """Returns how many cells hold an error, which the library does not tell from a blank."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        if size > 2**26 + MOST_INFLATION * len(data):
            raise InputError(
                f"The workbook inflates to {size:,} bytes, which cannot be right. Save it again."
            )
        require_room(_BYTES_PER_BYTE * size)
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise InputError(
                "This archive is not an XLSX workbook. Unpack it, or save the table as XLSX or CSV."
            )
        errors = 0
        for xml in map(archive.read, archive.infolist()):
            _check_part(xml)
            errors += xml.count(b' t="e"')
        return errors


def _check_part(xml: bytes) -> None:
    """The library holds a sheet as a full rectangle, and aborts the process if it cannot."""
    if re.search(rb"<!(DOCTYPE|ENTITY)", xml[:4096]):
        raise InputError("The workbook declares XML entities, which no spreadsheet program writes.")
    cells = _FILLED_CELL.findall(xml)
    rows = max((int(row) for _, row in cells), default=0)
    columns = max(map(_column_number, {letters for letters, _ in cells}), default=0)
    if rows * columns > _MOST_EMPTY_CELLS + len(xml):
        raise InputError(
            f"A sheet spans {rows:,} rows by {columns:,} columns, nearly all empty. "
            "Delete the stray cells."
        )


def _column_number(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    digits = (letter - ord("A") + 1 for letter in reversed(letters[:9].upper()))
    return sum(digit * int(26**k) for k, digit in enumerate(digits))
