"""From delimited text to the rows of its table."""

import re
from dataclasses import dataclass

from netsway.base.messages import counted
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables import delimiter as delimiters
from netsway.reading.parse.tables.list_layout import named_header
from netsway.reading.parse.tables.rows import Rows, split, without_remarks

KONECT = re.compile(rb"%\s*(sym|asym|bip)\b[ \t]*(\w*)")
BYTES_PER_BYTE = 50
"""The memory that rows take, for each byte of their text."""

_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n])"?[;,\t]*(?=\r?\n)', re.IGNORECASE)
_SAMPLE_LINES, _SAMPLE_BYTES = 200, 2**17


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    stray_ends: bool = False

    def split(self, text: str, first_line: int = 1, *, whole: bool = True) -> Rows:
        if first_line == 1 and (declared := _SEPARATOR_LINE.match(text)):
            text = text[declared.end() :]
        if self.stray_ends:
            text = delimiters.without_stray_ends(text)
        return split(text, self.delimiter, first_line, whole=whole)


def line_offset(data: bytes, lines: int) -> int:
    """Where the line after so many begins."""
    offset = 0
    for _ in range(lines):
        if not (offset := data.find(b"\n", offset) + 1):
            return len(data)
    return offset


def find_dialect(head: bytes, delimiter: str | None) -> Dialect:
    sample = head[: min(line_offset(head, _SAMPLE_LINES), _SAMPLE_BYTES)].decode(errors="ignore")
    if delimiter is None and (declared := _SEPARATOR_LINE.match(sample)):
        delimiter = declared[1]
    stray = delimiters.has_stray_ends(sample)
    if delimiter is None:
        sample = delimiters.without_stray_ends(sample) if stray else sample
        delimiter = " " if KONECT.match(head) else delimiters.find_delimiter(sample)
        if stray and delimiter == " " and delimiters.STRAY in sample:
            delimiter = delimiters.STRAY
    fits = isinstance(delimiter, str) and len(delimiter) == 1 and delimiter.isascii()
    if not fits or delimiter in '"\r\n\0':
        raise InputError(f"delimiter must be one character, such as ',' or ';', not {delimiter!r}.")
    return Dialect(delimiter, stray and delimiter != delimiters.STRAY)


def text_rows(
    text: str, dialect: Dialect, options: Options, log: Log, *, whole: bool = True
) -> Rows:
    """Without comment lines, unless the last of those at the top is the header."""
    rows, remarks = without_remarks(dialect.split(text, whole=whole))
    above = sum(line < rows.lines[0] for line in remarks.lines) if rows else 0
    if above and named_header(rows, options) is None:
        first, *others = remarks.cells[above - 1]
        names = list(filter(None, [first.lstrip("#% "), *others]))
        headed = Rows([names, *rows.cells], [remarks.lines[above - 1], *rows.lines], rows.delimiter)
        if len(names) == len(rows.cells[0]) and named_header(headed, options) == 0:
            rows = headed
    if whole and rows:
        among = remarks.take(range(above, len(remarks)))
        report_remarks(among, len(among), len(rows.cells[len(rows) // 2]), log)
    return rows


def report_remarks(examples: Rows, count: int, table_width: int, log: Log) -> None:
    """Of comment lines among the data. One like `# 1 Bank,b,2` may be data after all."""
    for i, row in enumerate(examples.cells):
        if examples.delimiter != " " and len(row) == table_width > 1:
            log.doubt(
                "comments",
                f"Skipped {counted(count, 'line')} as comments, but {examples.quote(i)} has the "
                "cells of a row. If it is one, take the # or % out of its first label.",
            )
            return
    if count:
        log.note(f"Skipped {counted(count, 'comment line')}, such as {examples.quote(0)}.")
