"""A result as an Excel file that can be sent as it is."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, BinaryIO

from netsway._version import __version__
from netsway.display import Grid, cell_text
from netsway.errors import InputError, counted
from netsway.files import ABOUT_SHEET
from netsway.reading.ledger import grid_of
from netsway.reading.provenance import Provenance

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
_LARGEST_EXACT = 1e15  # Excel keeps 15 digits, so a longer integer is written as text
_ROWS_MEASURED = 200  # for a column's width and format
_LONGEST_SETTING = 2000  # characters
_TERMS = {
    "Edges": "An edge from A to B means that A influences B. In a matrix, rows influence columns.",
    "rank": "1 is the highest. Equal scores share a rank.",
    "stderr": "The standard error of a score that was estimated from a sample.",
    "Blank cells": "The node is absent there. A blank is not 0.",
}


def write_workbook(
    grid: Grid,
    params: Mapping[str, Any],
    said: Sequence[tuple[str, str]],
    provenance: Provenance | None,
    stream: BinaryIO,
) -> None:
    import xlsxwriter

    if (
        grid.beside
        and (more := grid.beside()).rows
        and len(grid.header) + len(more.header) <= _SHEET_COLUMNS
    ):
        grid = Grid(
            [*grid.header, *more.header],
            [(*a, *b) for a, b in zip(grid.rows, more.rows, strict=True)],
        )
    if len(grid.rows) >= _SHEET_ROWS or len(grid.header) > _SHEET_COLUMNS:
        raise InputError("The result has more rows or columns than a sheet holds; write it as CSV.")
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#e3f0f9", "bottom": 1})
        _write_result(book, grid, heading)
        about, wrapped = (
            book.add_worksheet(ABOUT_SHEET),
            book.add_format({"text_wrap": True, "valign": "top"}),
        )
        about.set_column(0, 0, 26, wrapped)
        about.set_column(1, 1, 110, wrapped)
        rows = [
            ("Made by", f"netsway {__version__}"),
            *said,
            *_settings(params),
            *(_reading(provenance) if provenance else ()),
            *_TERMS.items(),
        ]
        for r, (name, text) in enumerate(rows):
            about.write_string(r, 0, name, heading if r == 0 else None)
            about.write_string(r, 1, text, heading if r == 0 else None)


def _write_result(book: Any, grid: Grid, heading: Any) -> None:
    sheet = book.add_worksheet("netsway")
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(grid.rows), len(grid.header) - 1)
    for c, title in enumerate(grid.header):
        sample = [row[c] for row in grid.rows[:_ROWS_MEASURED]]
        width = max(len(cell_text(x)) for x in (title, *sample)) + 4
        sheet.set_column(
            c, c, min(max(width, 10), 60), book.add_format({"num_format": _number_format(sample)})
        )
    for r, row in enumerate((grid.header, *grid.rows)):
        for c, cell in enumerate(row):
            if isinstance(cell, bool):
                sheet.write_boolean(r, c, cell)
            elif _is_number(cell):
                sheet.write_number(r, c, cell, None if r else heading)
            elif cell is not None:
                sheet.write_string(r, c, str(cell), None if r else heading)


def _is_number(cell: Any) -> bool:
    if isinstance(cell, float):
        return math.isfinite(cell)
    return isinstance(cell, int) and abs(cell) < _LARGEST_EXACT


def _number_format(cells: Sequence[Any]) -> str:
    """Four digits of the largest. Integers may be labels or years, and stay as they are."""
    numbers = [x for x in cells if isinstance(x, float) and math.isfinite(x)]
    if not (largest := max(map(abs, numbers), default=0)):
        return "General"
    decimals = (
        0 if all(x.is_integer() for x in numbers) else max(3 - math.floor(math.log10(largest)), 0)
    )
    if decimals > 8 or largest >= _LARGEST_EXACT:
        return "0.000E+00"
    return "#,##0" + ("." + "0" * decimals) * bool(decimals)


def _reading(provenance: Provenance) -> Iterator[tuple[str, str]]:
    for reason, rows, weight in grid_of(provenance.ledger).rows:
        yield f"Ledger: {reason}", f"{counted(rows, 'row')}, of weight {weight:,.15g}"
    yield "Recipe", str(provenance.recipe)


def _settings(params: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in params.items():
        if isinstance(value, dict) and "measure" in value:  # a table has settings for each column
            yield from _settings(value, f"{name}: ")
        elif value is not None and name != "version":
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            yield prefix + name, text[:_LONGEST_SETTING] + " ..." * (len(text) > _LONGEST_SETTING)
