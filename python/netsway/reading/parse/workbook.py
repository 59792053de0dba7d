"""Choosing the sheets of a workbook that hold data, and turning them into rows."""

from collections.abc import Iterator
from typing import NamedTuple

from netsway.base.files import ABOUT_SHEET
from netsway.base.messages import arg, counted, listed
from netsway.errors import InputError
from netsway.reading.cells import Exact, is_number, period_of, text_of
from netsway.reading.headings import is_usual_name, paired_sides
from netsway.reading.log import Log
from netsway.reading.open.archives import ZIP_SIGNATURE
from netsway.reading.open.source import Source
from netsway.reading.options import Options, choose_sheet
from netsway.reading.parse.books import XLS_SIGNATURE, Book, Sheet, open_book
from netsway.reading.parse.tables.rows import Rows, count_filled
from netsway.reading.parse.tables.shapes import table_parts
from netsway.reading.records import Part

_FIRST_ROWS = 200  # that show whether a sheet holds data
_NAMES_SHOWN = 30
_INTEGER_LIMIT = 1e18  # a larger whole number might not fit in 64 bits, and stays a float


class _Merit(NamedTuple):
    """How much a sheet looks like data. Sheets are compared by these signs, in this order."""

    has_cells: bool
    has_table: bool
    has_numbers_or_headings: bool


def is_workbook(source: Source) -> bool:
    """Tell a workbook by its first bytes. Any other zip file was unpacked by the first stage."""
    return source.beginning.startswith((ZIP_SIGNATURE, XLS_SIGNATURE))


def sheet_parts(source: Source, options: Options, log: Log) -> list[Part]:
    """Read the sheet that the user names, every sheet for a panel, or else the likeliest one."""
    book = open_book(source.read_all())
    periods = _period_sheets(book)
    if options.sheet is not None:
        candidates = [book.names[choose_sheet(book.names, options.sheet)]]
    else:
        candidates = periods or _visible_sheets(book, log)
        is_panel_of_sheets = options.panel and options.by is None and bool(periods)
        if options.asks_for("sheet") or is_panel_of_sheets:
            return list(_read_every_sheet(book, candidates, options, log))

    name, rows = _likeliest_sheet(book, candidates, log)
    if periods and options.sheet is None:
        log.doubt(
            "sheet",
            f"Read only the sheet {name!r}, of {listed(periods, _NAMES_SHOWN)}. Choose one with "
            f"{arg('sheet')}, or read each with {arg('panel by', 'sheet')}.",
            sheet=periods[-1],
        )
    elif rows and len(book.names) > 1:
        log.note(f"Sheet: {name!r}, of {listed(book.names)} ({arg('sheet')} changes it).")
    if len(book.names) > 1:
        log.decide(sheet=name)
    parts = table_parts(rows, options, log)
    if period_of(name) or options.asks_for("sheet"):
        for part in parts:
            part.keys["sheet"] = name
    return parts


def first_table(source: Source, log: Log) -> Rows:
    """Return the rows of the first sheet that looks like data."""
    book = open_book(source.read_all())
    _, rows = _likeliest_sheet(book, _visible_sheets(book, log), log)
    return rows


def _period_sheets(book: Book) -> list[str]:
    """Return the sheets with names like `2019` and `2020`, if there are several."""
    periods = [name for name in _visible_sheets(book, Log()) if period_of(name)]
    if len(periods) < 2:
        return []
    return periods


def _visible_sheets(book: Book, log: Log) -> list[str]:
    """Return the sheets but for hidden ones and netsway's own notes, unless none would be left."""
    visible = [name for name in book.names if name not in book.hidden]
    if not visible:
        visible = book.names
    if len(visible) < len(book.names):
        log.note(f"Passed over hidden sheets: {listed(book.hidden)} ({arg('sheet')} reads one).")
    without_notes = [name for name in visible if name != ABOUT_SHEET]
    return without_notes or visible


def _read_every_sheet(book: Book, names: list[str], options: Options, log: Log) -> Iterator[Part]:
    """Read the sheets that hold data: of `Cover`, `Wheat` and `Rice`, the last two."""
    logs = {name: Log() for name in names}
    sheets = {name: _read_rows(book, name, logs[name]) for name in names}
    best_merit = max(map(_merit, sheets.values()), default=None)
    chosen = []
    for name in names:
        if sheets[name] and (period_of(name) or _merit(sheets[name]) == best_merit):
            chosen.append(name)
    if not chosen:
        raise InputError("The file holds no data.")
    others = [name for name in book.names if name not in chosen]
    if others:
        log.note(f"Passed over the sheets {listed(others)}, which are unlike the rest.")

    for name in chosen:
        sheet_log = Log(log.notes + logs[name].notes, log.doubts + logs[name].doubts)
        try:
            parts = table_parts(sheets[name], options, sheet_log)
        except InputError as error:
            raise InputError(f"In the sheet {name!r}: {error}") from None
        for part in parts:
            yield Part(part.content, part.log, {"sheet": name} | part.keys)


def _likeliest_sheet(book: Book, names: list[str], log: Log) -> tuple[str, Rows]:
    """Return the name and the rows of the first of the sheets that look most like data."""
    best_name = ""
    best_rows = Rows()
    best_log = Log()
    for name in names:
        sheet_log = Log()
        rows = _read_rows(book, name, sheet_log)
        if _merit(rows) > _merit(best_rows):
            best_name = name
            best_rows = rows
            best_log = sheet_log
        if all(_merit(best_rows)):
            break
    log.notes += best_log.notes
    log.doubts += best_log.doubts
    return best_name, best_rows


def _merit(rows: Rows) -> _Merit:
    """Rate a sheet. A cover sheet may have a table too, such as `Author | Ann`, but no data."""
    table = [row for row in rows.cells[:_FIRST_ROWS] if count_filled(row) > 1]
    numeric_rows = [row for row in table if any(map(is_number, row))]
    has_numbers = len(numeric_rows) > len(table) / 2
    has_headings = any(map(_has_usual_headings, table))
    return _Merit(bool(rows), len(table) > 1, has_numbers or has_headings)


def _has_usual_headings(row: list[str]) -> bool:
    """Tell whether the row is like `source | weight` or `Reporter ISO | Partner ISO`."""
    usual_names = list(filter(is_usual_name, row))
    return len(usual_names) > 1 or paired_sides(row) is not None


def _read_rows(book: Book, name: str, log: Log) -> Rows:
    """Read a sheet as text, with each cell in the row and column that the user sees."""
    sheet = book.sheet(name, log)
    margin = [""] * sheet.left
    cells = [margin + list(map(_cell_text, row)) for row in sheet.cells]
    _fill_merged_cells(sheet, cells, log)
    rows = Rows()
    for line, row in enumerate(cells, sheet.top + 1):
        rows.add(line, row)
    return rows


def _fill_merged_cells(sheet: Sheet, cells: list[list[str]], log: Log) -> None:
    """Copy a cell that is merged over several rows into each of them.

    pandas writes an index of two levels so: `France` once, beside all the rows of its partners.
    """
    count = 0
    for (top, left), (bottom, right) in sheet.merged:
        if left != right or top < sheet.top:
            continue
        rows = cells[top - sheet.top : bottom - sheet.top + 1]
        if len(rows) < 2 or left >= len(rows[0]):
            continue
        text = rows[0][left]
        if not text:
            continue
        if is_number(text) and not text.isdigit():  # digits alone may be a year or a code
            log.doubt(
                "merged",
                f"The amount {text} in row {top + 1} is merged over {len(rows)} rows, and counts "
                "for each. Unmerge it if it should not.",
            )
        count += 1
        for row in rows[1:]:
            row[left] = text
    if count:
        log.note(f"{counted(count, 'cell')} merged over several rows stand in each of them.")


def _cell_text(cell: object) -> str:
    """Write a cell as a spreadsheet shows it: `TRUE` for True, and `2020` for 2020.0."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        if cell % 1 == 0 and abs(cell) < _INTEGER_LIMIT:
            return Exact(int(cell))
        return Exact(repr(cell))
    return text_of(cell).strip()
