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

from netsway.errors import InputError, TooLargeError
from netsway.reading.log import Log
from netsway.reading.open.archives import ZIP_SIGNATURE
from netsway.reading.open.inflation import MOST_INFLATION
from netsway.reading.open.source import require_room
from netsway.reading.parse.sheet_xml import remove_stray_cells, report_formulas

XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"

_BYTES_PER_BYTE = 6  # the memory that reading takes, for each byte of XML
_FREE_INFLATION = 2**26  # bytes that any workbook may unpack to, however small it is
_PROLOG_BYTES = 4096  # at the start of an XML file, where entities are declared
_CHILD_BASE_BYTES = 300e6  # the memory that a child process may take for any file
_CHILD_BYTES_PER_BYTE = 1000  # and for each byte of it; ODS is packed some 30 times


class Sheet(NamedTuple):
    cells: list[list[Any]]
    top: int  # the first row of `cells` in the sheet, from 0
    left: int  # the first column, likewise
    merged: list[Any]  # the ranges of merged cells, each as ((top, left), (bottom, right))


class Book(Protocol):
    """An open workbook of any format."""

    names: list[str]  # of all its sheets
    hidden: list[str]

    def sheet(self, name: str, log: Log) -> Sheet: ...


def open_book(data: bytes) -> Book:
    _require_calamine()
    if data.startswith(ZIP_SIGNATURE):
        with _report_damage():
            archive = zipfile.ZipFile(io.BytesIO(data))
            _check_inflation(archive, len(data))
            if any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
                return _XlsxBook(data, archive)
    elif not data.startswith(XLS_SIGNATURE):
        raise InputError("The workbook is damaged, or is no workbook. Save it again, or as CSV.")
    return _ChildProcessBook(data)


def _require_calamine() -> None:
    """Load calamine first, lest a broken installation be taken for a damaged workbook."""
    try:
        importlib.import_module("python_calamine")
    except ImportError as error:
        raise InputError(
            f"Workbooks are read with python-calamine, which does not load ({error}). Repair it "
            "with: pip install --force-reinstall python-calamine. Or save the sheet as CSV."
        ) from error


@contextmanager
def _report_damage() -> Iterator[None]:
    """Turn whatever a damaged workbook makes the libraries raise into an `InputError`."""
    try:
        yield
    except (InputError, TooLargeError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        raise TooLargeError("The workbook does not fit in memory. Save the sheet as CSV.") from None
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        raise InputError(f"The workbook is damaged ({error}). Save it again, or as CSV.") from None


def _check_inflation(archive: zipfile.ZipFile, packed_size: int) -> None:
    size = sum(part.file_size for part in archive.infolist())
    if size > _FREE_INFLATION + MOST_INFLATION * packed_size:
        raise InputError(
            f"The workbook inflates to {size:,} bytes, which cannot be right. Save it again."
        )


def _refuse_entities(archive: zipfile.ZipFile) -> None:
    for part in archive.infolist():
        with archive.open(part) as stream:
            if re.search(rb"<!(DOCTYPE|ENTITY)", stream.read(_PROLOG_BYTES)):
                raise InputError(
                    "The workbook declares XML entities, which no spreadsheet program writes."
                )


def _open_with_calamine(data: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(data))


class _XlsxBook:
    """An XLSX file: a zip archive with an XML part for each sheet, and some shared parts."""

    def __init__(self, data: bytes, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        # Some programs write the paths in another letter case, or with backslashes.
        self._true_paths = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        shared_parts = [part for part in archive.infolist() if "worksheets/" not in part.filename]
        require_room(_BYTES_PER_BYTE * sum(part.file_size for part in shared_parts))
        _refuse_entities(archive)
        self._book = _open_with_calamine(data)
        sheets = [sheet for sheet in self._book.sheets_metadata if "WorkSheet" in str(sheet.typ)]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = [sheet.name for sheet in sheets if "Hidden" in str(sheet.visible)]
        self._workbook_xml = self._read_part("xl/workbook.xml")

    def sheet(self, name: str, log: Log) -> Sheet:
        with _report_damage():
            path = self._path_of_sheet(name)
            require_room(_BYTES_PER_BYTE * self._archive.getinfo(path).file_size)
            xml = self._archive.read(path)
            report_formulas(xml, self._workbook_xml, log)
            safe_xml = remove_stray_cells(xml, log)
            book = self._book
            if safe_xml is not xml:
                book = _open_with_calamine(self._copy_with_one_sheet(path, safe_xml))
            sheet = book.get_sheet_by_name(name)
            top, left = sheet.start or (0, 0)
            return Sheet(sheet.to_python(), top, left, sheet.merged_cell_ranges or [])

    def _read_part(self, path: str) -> bytes:
        return self._archive.read(self._true_paths[path.lower()])

    def _path_of_sheet(self, name: str) -> str:
        """Find a sheet's part. The workbook gives each sheet an id, and a link each id a path."""
        from defusedxml import ElementTree

        sheets = ElementTree.fromstring(self._workbook_xml).iterfind(".//{*}sheet")
        sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
        link_id = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
        links = ElementTree.fromstring(self._read_part("xl/_rels/workbook.xml.rels"))
        target = next(link.get("Target") for link in links if link.get("Id") == link_id)
        path = posixpath.normpath(posixpath.join("xl", target)).lstrip("/").lower()
        if path in self._true_paths:
            return self._true_paths[path]
        return self._true_paths[target.lower()]  # it was not relative to xl/ after all

    def _copy_with_one_sheet(self, path: str, xml: bytes) -> bytes:
        """Return the workbook with `xml` as the sheet at `path`, and the other sheets emptied."""
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as copy:
            for name in dict.fromkeys(self._archive.namelist()):
                if name == path:
                    copy.writestr(name, xml)
                elif "worksheets/" in name:
                    copy.writestr(name, b"")
                else:
                    copy.writestr(name, self._archive.read(name))
        return stream.getvalue()


class _ChildProcessBook:
    """An XLS, XLSB or ODS file, all of whose sheets are read by the script `book_reader.py`."""

    def __init__(self, data: bytes) -> None:
        memory_limit = int(_CHILD_BASE_BYTES + _CHILD_BYTES_PER_BYTE * len(data))
        script = Path(__file__).with_name("book_reader.py")
        # -P keeps the script's folder off the import path, where its modules could hide others.
        command = [sys.executable, "-P", str(script), str(memory_limit)]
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
        self._sheets = {name: Sheet(**fields) for name, fields in answer["sheets"].items()}
        self.names = list(self._sheets)
        self.hidden = list(answer["hidden"])

    def sheet(self, name: str, log: Log) -> Sheet:
        return self._sheets[name]
