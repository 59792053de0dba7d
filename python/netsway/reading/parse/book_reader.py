"""A script: reads a workbook from standard input, and writes its sheets as JSON.

Its one argument is the most memory that it may take, in bytes. `books.py` says why it runs apart.
It imports nothing of netsway, so that it starts quickly.
"""

import io
import json
import sys
from contextlib import suppress
from typing import Any


def read_sheets(data: bytes, memory_limit: int) -> dict[str, Any]:
    """Return the fields of each `books.Sheet` and the names of hidden sheets, or an error."""
    from python_calamine import CalamineError, CalamineWorkbook

    limit_memory(memory_limit)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {}
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            top, left = sheet.start or (0, 0)
            merged = sheet.merged_cell_ranges or []
            sheets[name] = {"cells": sheet.to_python(), "top": top, "left": left, "merged": merged}
    except CalamineError as error:
        return {"error": str(error)}
    hidden = [sheet.name for sheet in book.sheets_metadata if "Hidden" in str(sheet.visible)]
    return {"sheets": sheets, "hidden": hidden}


def limit_memory(size: int) -> None:
    """Make this process abort if it takes more than `size` bytes, and leave no core dump."""
    with suppress(ImportError, OSError, ValueError):  # Windows has no such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def date_text(date: object) -> str:
    """Write a date or a time, for which JSON has no type. Midnight is left out."""
    return str(date).removesuffix(" 00:00:00")


if __name__ == "__main__":
    answer = read_sheets(sys.stdin.buffer.read(), memory_limit=int(sys.argv[1]))
    json.dump(answer, sys.stdout, default=date_text)
