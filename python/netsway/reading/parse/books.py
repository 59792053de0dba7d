"""Opening workbooks with calamine, safely.

calamine holds a sheet as a full rectangle, and aborts the process if it cannot. So one stray cell
at XFD1048576 in a file of 5 KB would ask for hundreds of gigabytes. The XML of an XLSX sheet is
checked before calamine sees it. The other formats are read in a process of their own, whose memory
is capped.
"""

import importlib
import io
import json
import posixpath
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from netsway.base.messages import counted, listed
from netsway.errors import InputError, TooLargeError
from netsway.reading.log import Log
from netsway.reading.open.archives import MOST_INFLATION, ZIP
from netsway.reading.open.source import require_room
from netsway.reading.parse.tables.rows import column_number

OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_BYTES_PER_BYTE = 6  # of a sheet's XML
_BYTES_PER_CELL = 60  # of its rectangle, in calamine and as Python's lists
_FREE_CELLS = 2_000_000  # a rectangle of any file may be this large
_FREE_INFLATION = 2**26  # bytes
_MOST_STRAYS = 100
_FAR = {"rows": 1000, "columns": 100}  # empty ones between a table and a stray cell
_CHILD_BYTES, _CHILD_BYTES_PER_BYTE = 300e6, 1000  # ODS is packed some 30 times
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})([0-9]{1,12})[^<>]*(?<!/)>""")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_FORMULA = rb"<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
_NO_VALUE = re.compile(_FORMULA + rb"(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></|</(?:\w+:)?c>)")
_ZERO_VALUE = re.compile(_FORMULA + rb"<v>0</v>")


class Sheet(NamedTuple):
    cells: list[list[Any]]
    top: int  # the first row and column of `cells`, from 0
    left: int
    merged: list[Any]  # of ((top, left), (bottom, right))


class Book(Protocol):
    names: list[str]
    hidden: list[str]

    def sheet(self, name: str, log: Log) -> Sheet: ...


def open_book(data: bytes) -> Book:
    _require_calamine()
    if data.startswith(ZIP):
        with _reporting_damage():
            archive = zipfile.ZipFile(io.BytesIO(data))
            size = sum(part.file_size for part in archive.infolist())
            if size > _FREE_INFLATION + MOST_INFLATION * len(data):
                raise InputError(
                    f"The workbook inflates to {size:,} bytes, which cannot be right. Save it "
                    "again."
                )
            if any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
                return _Xlsx(data, archive)
    elif not data.startswith(OLD_EXCEL):
        raise InputError("The workbook is damaged, or is no workbook. Save it again, or as CSV.")
    return _ReadApart(data)


def _require_calamine() -> None:
    """Checked apart, or a broken installation would be taken for a damaged workbook."""
    try:
        importlib.import_module("python_calamine")
    except ImportError as error:
        raise InputError(
            f"Workbooks are read with python-calamine, which does not load ({error}). Repair it "
            "with: pip install --force-reinstall python-calamine. Or save the sheet as CSV."
        ) from error


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, TooLargeError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        raise TooLargeError("The workbook does not fit in memory. Save the sheet as CSV.") from None
    except BaseException as error:  # a panic in the library is not an Exception
        raise InputError(f"The workbook is damaged ({error}). Save it again, or as CSV.") from None


def _calamine(data: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(data))


class _Xlsx:
    def __init__(self, data: bytes, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        shared = [x for x in archive.infolist() if "worksheets/" not in x.filename]
        require_room(_BYTES_PER_BYTE * sum(part.file_size for part in shared))
        for part in archive.infolist():
            with archive.open(part) as stream:
                if re.search(rb"<!(DOCTYPE|ENTITY)", stream.read(4096)):
                    raise InputError(
                        "The workbook declares XML entities, which no spreadsheet program writes."
                    )
        self._book = _calamine(data)
        sheets = [x for x in self._book.sheets_metadata if "WorkSheet" in str(x.typ)]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = [sheet.name for sheet in sheets if "Hidden" in str(sheet.visible)]
        self._index = self._read("xl/workbook.xml")

    def _read(self, path: str) -> bytes:
        return self._archive.read(self._parts[path.lower()])

    def _path_of(self, name: str) -> str:
        from defusedxml import ElementTree

        sheets = ElementTree.fromstring(self._index).iterfind(".//{*}sheet")
        sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
        key = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
        links = ElementTree.fromstring(self._read("xl/_rels/workbook.xml.rels"))
        target = next(link.get("Target") for link in links if link.get("Id") == key)
        path = posixpath.normpath(posixpath.join("xl", target)).lstrip("/").lower()
        return self._parts[path if path in self._parts else target.lower()]

    def sheet(self, name: str, log: Log) -> Sheet:
        with _reporting_damage():
            path = self._path_of(name)
            require_room(_BYTES_PER_BYTE * self._archive.getinfo(path).file_size)
            xml = self._archive.read(path)
            self._report_formulas(xml, log)
            pruned = _without_strays(xml, log)
            book = self._book if pruned is xml else _calamine(self._replaced(path, pruned))
            sheet = book.get_sheet_by_name(name)
            top, left = sheet.start or (0, 0)
            return Sheet(sheet.to_python(), top, left, sheet.merged_cell_ranges or [])

    def _report_formulas(self, xml: bytes, log: Log) -> None:
        if errors := xml.count(b' t="e"'):
            text = f"Formula errors such as #DIV/0! are read as blank; the sheet has {errors:,}."
            log.doubt("formula errors", text)
        if b"<f" not in xml and b":f>" not in xml:
            return
        # A formula that gives the empty text has the type "str", and is a true blank.
        blank = (x for x in _NO_VALUE.finditer(xml) if b't="str"' not in _cell_tag(xml, x.start()))
        count = sum(1 for _ in blank)
        if b'fullCalcOnLoad="1"' in self._index:  # XlsxWriter stores 0 for what it cannot compute
            count += len(_ZERO_VALUE.findall(xml))
        if count:
            log.doubt(
                "formulas",
                f"The sheet has {counted(count, 'formula')} with no stored value, read as blank or "
                "0. Open the workbook in a spreadsheet program and save it, which computes them.",
            )

    def _replaced(self, path: str, xml: bytes) -> bytes:
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            for name in dict.fromkeys(self._archive.namelist()):
                other_sheet = "worksheets/" in name and name != path
                archive.writestr(
                    name, xml if name == path else b"" if other_sheet else self._archive.read(name)
                )
        return stream.getvalue()


def _cell_tag(xml: bytes, position: int) -> bytes:
    return xml[xml.rfind(b"<", 0, position) : position]


def _without_strays(xml: bytes, log: Log) -> bytes:
    """The sheet itself, unless a few cells far from the rest make its rectangle huge."""
    places = _CELL.findall(xml)
    numbers = {letters: column_number(letters.decode()) for letters in {x for x, _ in places}}
    columns = np.array([numbers[letters] for letters, _ in places], np.int64)
    rows = np.array([int(row) for _, row in places], np.int64)

    def area(cells: Any) -> int:
        if not len(rows[cells]):
            return 0
        return (int(np.ptp(rows[cells])) + 1) * int(columns[cells].max())

    most = _FREE_CELLS + len(xml)
    if area(slice(None)) <= most:
        require_room(_BYTES_PER_CELL * area(slice(None)))
        return xml
    stray = _beyond_a_gap(rows, _FAR["rows"]) | _beyond_a_gap(columns, _FAR["columns"])
    if stray.sum() > _MOST_STRAYS or area(~stray) > most:
        raise InputError(
            f"A sheet spans {rows.max():,} rows by {columns.max():,} columns, nearly all empty. "
            "Delete the stray cells."
        )
    cells = [cell for cell, far in zip(_CELL.finditer(xml), stray, strict=True) if far]
    for cell in reversed(cells):
        end = _CELL_END.search(xml, cell.end())
        xml = xml[: cell.start()] + xml[end.end() if end else cell.end() :]
    names = listed(((cell[1] + cell[2]).decode() for cell in cells), 5)
    log.doubt("strays", f"Left out stray cells far from the table: {names}. Delete or move them.")
    return re.sub(rb"<(?:\w+:)?dimension\b[^<>]*/>", b"", xml)


def _beyond_a_gap(positions: Any, gap: int) -> Any:
    used = np.unique(positions)
    last = used[np.flatnonzero(np.diff(used) > gap)]
    return positions > (last[0] if len(last) else used[-1])


class _ReadApart:
    """An XLS, XLSB or ODS file."""

    def __init__(self, data: bytes) -> None:
        room = int(_CHILD_BYTES + _CHILD_BYTES_PER_BYTE * len(data))
        script = Path(__file__).with_name("book_reader.py")
        command = [sys.executable, "-P", str(script), str(room)]
        child = subprocess.run(command, input=data, capture_output=True, check=False)
        if child.returncode:
            raise InputError(
                "A sheet of the workbook is far larger than its content, or the file is damaged. "
                "Delete the stray cells, or save it as XLSX or CSV."
            )
        answer = json.loads(child.stdout)
        if "error" in answer:
            raise InputError(
                f"The workbook is damaged or protected by a password ({answer['error']}). Save it "
                "again as XLSX or CSV."
            )
        self._sheets = {name: Sheet(*sheet) for name, sheet in answer["sheets"].items()}
        self.names, self.hidden = list(self._sheets), list(answer["hidden"])

    def sheet(self, name: str, log: Log) -> Sheet:
        return self._sheets[name]
