"""A workbook's sheets as rows."""

from collections.abc import Iterator

from netsway.base.files import ABOUT_SHEET
from netsway.base.messages import arg, counted, listed
from netsway.errors import InputError
from netsway.reading.cells import Exact, is_number, period_of, text_of
from netsway.reading.headings import is_usual_name, paired_sides
from netsway.reading.log import Log
from netsway.reading.open.archives import ZIP
from netsway.reading.open.source import Source
from netsway.reading.options import Options, choose_sheet
from netsway.reading.parse.books import OLD_EXCEL, Book, Sheet, open_book
from netsway.reading.parse.tables.rows import Rows, filled
from netsway.reading.parse.tables.shapes import table_parts
from netsway.reading.records import Part

_FIRST_ROWS = 200  # that show whether a sheet holds data


def is_workbook(source: Source) -> bool:
    """Any other zip file was unpacked by the first stage."""
    return source.beginning.startswith((ZIP, OLD_EXCEL))


def sheet_parts(source: Source, options: Options, log: Log) -> list[Part]:
    book = open_book(source.whole())
    periods = [name for name in _shown(book, Log()) if period_of(name)]
    periods = periods if len(periods) > 1 else []
    if options.sheet is not None:
        names = [book.names[choose_sheet(book.names, options.sheet)]]
    elif options.asks_for("sheet") or (options.panel and options.by is None and periods):
        return list(_every_sheet(book, periods or _shown(book, log), options, log))
    else:
        names = periods or _shown(book, log)
    name, rows = _likeliest(book, names, log)
    if periods and options.sheet is None:
        log.doubt(
            "sheet",
            f"Read only the sheet {name!r}, of {listed(periods, 30)}. Choose one with "
            f"{arg('sheet')}, or read each with {arg('panel by', 'sheet')}.",
            sheet=periods[-1],
        )
    elif rows and len(book.names) > 1:
        log.note(f"Sheet: {name!r}, of {listed(book.names)} ({arg('sheet')} changes it).")
    if len(book.names) > 1:
        log.decide(sheet=name)
    parts = table_parts(rows, options, log)
    for part in parts if period_of(name) or options.asks_for("sheet") else ():
        part.keys["sheet"] = name
    return parts


def first_table(source: Source, log: Log) -> Rows:
    book = open_book(source.whole())
    return _likeliest(book, _shown(book, log), log)[1]


def _shown(book: Book, log: Log) -> list[str]:
    shown = [name for name in book.names if name not in book.hidden] or book.names
    if len(shown) < len(book.names):
        log.note(f"Passed over hidden sheets: {listed(book.hidden)} ({arg('sheet')} reads one).")
    return [name for name in shown if name != ABOUT_SHEET] or shown


def _every_sheet(book: Book, names: list[str], options: Options, log: Log) -> Iterator[Part]:
    logs = {name: Log() for name in names}
    sheets = {name: _rows(book.sheet(name, logs[name]), logs[name]) for name in names}
    best = max(map(_promise, sheets.values()), default=None)
    chosen = [x for x in names if sheets[x] and (period_of(x) or _promise(sheets[x]) == best)]
    if not chosen:
        raise InputError("The file holds no data.")
    if others := [name for name in book.names if name not in chosen]:
        log.note(f"Passed over the sheets {listed(others)}, which are unlike the rest.")
    for name in chosen:
        own = Log(log.notes + logs[name].notes, log.doubts + logs[name].doubts)
        try:
            parts = table_parts(sheets[name], options, own)
        except InputError as error:
            raise InputError(f"In the sheet {name!r}: {error}") from None
        yield from (Part(part.content, part.log, {"sheet": name} | part.keys) for part in parts)


def _likeliest(book: Book, names: list[str], log: Log) -> tuple[str, Rows]:
    """The first of the sheets that look most like data."""
    name, rows, learnt = "", Rows(), Log()
    for other in names:
        own = Log()
        other_rows = _rows(book.sheet(other, own), own)
        if _promise(other_rows) > _promise(rows):
            name, rows, learnt = other, other_rows, own
        if all(_promise(rows)):
            break
    log.notes += learnt.notes
    log.doubts += learnt.doubts
    return name, rows


def _promise(rows: Rows) -> tuple[bool, bool, bool]:
    """Whether it holds anything, a table, and numbers or usual names, which a cover sheet lacks."""
    table = [row for row in rows.cells[:_FIRST_ROWS] if filled(row) > 1]
    telling = sum(any(map(is_number, row)) for row in table) > len(table) / 2
    named = any(sum(map(is_usual_name, row)) > 1 or paired_sides(row) for row in table)
    return bool(rows), len(table) > 1, telling or named


def _rows(sheet: Sheet, log: Log) -> Rows:
    cells = [[""] * sheet.left + list(map(_text, row)) for row in sheet.cells]
    _fill_merged(sheet, cells, log)
    rows = Rows()
    for line, row in enumerate(cells, sheet.top + 1):
        rows.add(line, row)
    return rows


def _fill_merged(sheet: Sheet, cells: list[list[str]], log: Log) -> None:
    """A label merged over several rows belongs to each, as pandas writes an index of two levels."""
    count = 0
    for (top, left), (bottom, right) in sheet.merged:
        rows = cells[top - sheet.top : bottom - sheet.top + 1] if top >= sheet.top else []
        if left != right or len(rows) < 2 or left >= len(rows[0]) or not (text := rows[0][left]):
            continue
        if is_number(text) and not text.isdigit():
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


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return Exact(int(cell) if cell % 1 == 0 and abs(cell) < 1e18 else repr(cell))
    return text_of(cell).strip()
