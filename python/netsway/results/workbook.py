"""A result as an Excel file that can be sent as it is."""

import io
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netsway._version import __version__
from netsway.base.display import Grid, cell_text
from netsway.base.files import ABOUT_SHEET
from netsway.base.messages import counted
from netsway.errors import InputError
from netsway.reading.ledger import ledger_grid
from netsway.reading.provenance import Provenance

_SHEET_ROWS = 1_048_576
_SHEET_COLUMNS = 16_384
_LARGEST_EXACT = 1e15  # Excel keeps 15 digits, so a longer integer is written as text
_ROWS_MEASURED = 200  # for a column's width and format
_DIGITS_SHOWN = 4  # of a column's largest number
_MOST_DECIMALS = 8  # beyond which a column is shown with exponents
# The rest are in characters.
_LONGEST_SETTING = 2000
_FILTER_BUTTON_WIDTH = 4
_NARROWEST_COLUMN = 10
_WIDEST_COLUMN = 60
_ABOUT_COLUMN_WIDTHS = (26, 110)

_TERMS = {
    "Edges": "An edge from A to B means that A influences B. In a matrix, rows influence columns.",
    "rank": "1 is the highest. Equal scores share a rank.",
    "stderr": "The standard error of a score that was estimated from a sample.",
    "Blank cells": "The node is absent there. A blank is not 0.",
}


def as_workbook(
    grid: Grid,
    params: Mapping[str, Any],
    messages: Sequence[tuple[str, str]],
    provenance: Provenance | None,
) -> bytes:
    """Build the file in memory, since XlsxWriter cannot clean up after a disk that fills."""
    import xlsxwriter

    grid = _with_extra_columns(grid)
    if len(grid.rows) >= _SHEET_ROWS or len(grid.header) > _SHEET_COLUMNS:
        raise InputError("The result has more rows or columns than a sheet holds; write it as CSV.")
    about = [("Made by", f"netsway {__version__}"), *messages, *_setting_rows(params)]
    if provenance:
        about += _reading_rows(provenance)
    about += _TERMS.items()

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#e3f0f9", "bottom": 1})
        _write_result(book, grid, heading)
        _write_about(book, about, heading)
    return stream.getvalue()


def _with_extra_columns(grid: Grid) -> Grid:
    """Add the ranks and standard errors, for which a workbook has room beside the scores."""
    if grid.beside is None:
        return grid
    extra = grid.beside()
    header = [*grid.header, *extra.header]
    if not extra.rows or len(header) > _SHEET_COLUMNS:
        return grid
    rows = [(*row, *more) for row, more in zip(grid.rows, extra.rows, strict=True)]
    return Grid(header, rows)


def _write_result(book: Any, grid: Grid, heading: Any) -> None:
    sheet = book.add_worksheet("netsway")
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(grid.rows), len(grid.header) - 1)
    for c, title in enumerate(grid.header):
        sample = [row[c] for row in grid.rows[:_ROWS_MEASURED]]
        width = max(len(cell_text(cell)) for cell in (title, *sample)) + _FILTER_BUTTON_WIDTH
        width = min(max(width, _NARROWEST_COLUMN), _WIDEST_COLUMN)
        sheet.set_column(c, c, width, book.add_format({"num_format": _number_format(sample)}))
    for r, row in enumerate((grid.header, *grid.rows)):
        style = heading if r == 0 else None
        for c, cell in enumerate(row):
            if isinstance(cell, bool):
                sheet.write_boolean(r, c, cell)
            elif _is_number(cell):
                sheet.write_number(r, c, cell, style)
            elif cell is not None:
                sheet.write_string(r, c, str(cell), style)


def _write_about(book: Any, rows: Sequence[tuple[str, str]], heading: Any) -> None:
    sheet = book.add_worksheet(ABOUT_SHEET)
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for c, width in enumerate(_ABOUT_COLUMN_WIDTHS):
        sheet.set_column(c, c, width, wrapped)
    for r, (name, text) in enumerate(rows):
        style = heading if r == 0 else None
        sheet.write_string(r, 0, name, style)
        sheet.write_string(r, 1, text, style)


def _is_number(cell: Any) -> bool:
    if isinstance(cell, float):
        return math.isfinite(cell)
    return isinstance(cell, int) and abs(cell) < _LARGEST_EXACT


def _number_format(cells: Sequence[Any]) -> str:
    """Excel's format for a column. Integers may be labels or years, and stay as they are."""
    numbers = [cell for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    largest = max(map(abs, numbers), default=0)
    if largest == 0:
        return "General"
    decimals = _DIGITS_SHOWN - 1 - math.floor(math.log10(largest))
    if decimals > _MOST_DECIMALS or largest >= _LARGEST_EXACT:
        return "0.000E+00"
    if decimals <= 0 or all(number.is_integer() for number in numbers):
        return "#,##0"
    return "#,##0." + "0" * decimals


def _reading_rows(provenance: Provenance) -> Iterator[tuple[str, str]]:
    for reason, rows, weight in ledger_grid(provenance.ledger).rows:
        yield f"Ledger: {reason}", f"{counted(rows, 'row')}, of weight {weight:,.15g}"
    yield "Recipe", str(provenance.recipe)


def _setting_rows(params: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in params.items():
        if isinstance(value, dict) and "measure" in value:  # a table has settings for each column
            yield from _setting_rows(value, f"{name}: ")
        elif value is not None and name != "version":
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            if len(text) > _LONGEST_SETTING:
                text = text[:_LONGEST_SETTING] + " ..."
            yield prefix + name, text
