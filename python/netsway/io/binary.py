"""Spreadsheets and Parquet files, through their libraries."""

import io
import re
import zipfile
from typing import Any

from netsway.errors import InputError, listed, suggestion
from netsway.graph.edges import EdgeList
from netsway.graph.foreign import to_edges
from netsway.io.numbers import Exact
from netsway.io.options import Options
from netsway.io.rows import Rows
from netsway.io.source import require_room

_MOST_EMPTY_CELLS = 20_000_000


def _check_size(data: bytes) -> None:
    """The library holds a sheet as a full rectangle, and aborts the process if it cannot."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        if size > 2**26 + 500 * len(data):
            raise InputError(
                f"The workbook inflates to {size:,} bytes, which cannot be right. Save it again."
            )
        require_room(6 * size)
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise InputError(
                "This archive is not an XLSX workbook. Unpack it, or save the table as XLSX or CSV."
            )
        for part in archive.infolist():
            text = archive.read(part)
            if re.search(rb"<!(DOCTYPE|ENTITY)", text[:4096]):
                raise InputError(
                    "The workbook declares XML entities, which no spreadsheet program writes."
                )
            cells = re.findall(
                rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)([0-9]{1,12})[^<>]*(?<!/)>""", text
            )
            rows = max((int(row) for _, row in cells), default=0)
            letters = max(
                (column.upper() for column, _ in cells), key=lambda x: (len(x), x), default=b""
            )
            columns = sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters[:9])))
            if rows * columns > _MOST_EMPTY_CELLS + len(text):
                raise InputError(
                    f"A sheet spans {rows:,} rows by {columns:,} columns, nearly all empty. "
                    "Delete the stray cells."
                )


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return Exact(int(cell) if cell % 1 == 0 and abs(cell) < 1e18 else repr(cell))
    return str(cell).strip()


def sheet_rows(data: bytes, options: Options) -> Rows:
    from python_calamine import CalamineWorkbook

    rows = Rows()
    try:
        _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        for name in names if options.sheet is None else [choose_sheet(names, options.sheet)]:
            for line, cells in enumerate(
                book.get_sheet_by_name(name).to_python(skip_empty_area=False), 1
            ):
                rows.add(line, list(map(_text, cells)))
            if rows:
                if len(names) > 1:
                    options.notes.append(
                        f"Sheet: {name!r}, of {listed(names)} (sheet= changes it)."
                    )
                break
    except BaseException as error:  # a panic in the library is not an Exception
        ours = type(error).__module__.startswith("netsway")
        if ours or isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        raise InputError(f"The workbook is damaged ({error}). Save it again, or as CSV.") from None
    return rows


def choose_sheet(names: list[str], sheet: str | int) -> str:
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return names[sheet]
    for name in names:
        if name.casefold() == str(sheet).casefold():
            return name
    raise InputError(
        f"sheet={sheet!r} is not in the file, which has {listed(names)}.{suggestion(sheet, names)}"
    )


def read_parquet(data: bytes, options: Options) -> EdgeList:
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise InputError(
            "Parquet files need the extra [parquet]; add it with: pip install pyarrow"
        ) from None
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        require_room(40 * file.metadata.num_rows * file.metadata.num_columns)
        table = file.read()
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"The Parquet file is damaged ({error}). Write it again.") from None
    table = table.select(
        [k for k, name in enumerate(table.column_names) if not name.startswith("__index_level")]
    )
    return to_edges(table, options.source, options.target, options.weight)
