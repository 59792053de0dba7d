"""From delimited text to the rows of its table."""

import re
from dataclasses import dataclass

from netsway.base.messages import counted
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.tables.delimiter import (
    STRAY_MARK,
    find_delimiter,
    has_stray_ends,
    remove_stray_ends,
)
from netsway.reading.parse.tables.konect import KONECT_HEADER
from netsway.reading.parse.tables.list_layout import find_named_header
from netsway.reading.parse.tables.rows import Rows, separate_comments, split_rows

BYTES_PER_BYTE = 50
"""The memory that rows take, for each byte of their text."""

# A first line such as `sep=;`, by which a file tells Excel its delimiter.
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n])"?[;,\t]*(?=\r?\n)', re.IGNORECASE)
_SAMPLE_LINES = 200
_SAMPLE_BYTES = 2**17


@dataclass(frozen=True)
class Dialect:
    """How the lines of a text are split into cells."""

    delimiter: str
    stray_ends: bool = False  # whether lines end with a mark that means nothing, as in `a,b,5;`

    def split(self, text: str, first_line: int = 1, *, whole: bool = True) -> Rows:
        """Split a text, or a piece of it that begins at `first_line`, as `split_rows` does."""
        separator_line = _SEPARATOR_LINE.match(text)
        if separator_line and first_line == 1:
            text = text[separator_line.end() :]
        if self.stray_ends:
            text = remove_stray_ends(text)
        return split_rows(text, self.delimiter, first_line, whole=whole)


def offset_after_lines(data: bytes, line_count: int) -> int:
    """Return the offset at which so many lines have ended, or the length if there are fewer."""
    offset = 0
    for _ in range(line_count):
        line_end = data.find(b"\n", offset)
        if line_end < 0:
            return len(data)
        offset = line_end + 1
    return offset


def find_dialect(head: bytes, delimiter: str | None) -> Dialect:
    """Find the dialect from the first lines. The delimiter is guessed only if it is None."""
    sample_size = min(offset_after_lines(head, _SAMPLE_LINES), _SAMPLE_BYTES)
    sample = head[:sample_size].decode(errors="ignore")
    stray_ends = has_stray_ends(sample)
    if delimiter is None:
        delimiter = _guess_delimiter(head, sample, stray_ends)
    is_one_character = isinstance(delimiter, str) and len(delimiter) == 1 and delimiter.isascii()
    if not is_one_character or delimiter in '"\r\n\0':
        raise InputError(f"delimiter must be one character, such as ',' or ';', not {delimiter!r}.")
    return Dialect(delimiter, stray_ends and delimiter != STRAY_MARK)


def _guess_delimiter(head: bytes, sample: str, stray_ends: bool) -> str:
    """Return the delimiter that a line like `sep=;` declares, or else the one that fits best."""
    separator_line = _SEPARATOR_LINE.match(sample)
    if separator_line:
        return separator_line[1]
    if stray_ends:
        sample = remove_stray_ends(sample)
    delimiter = " "
    if not KONECT_HEADER.match(head):  # KONECT always uses spaces or tabs
        delimiter = find_delimiter(sample)
    # In an export whose lines are mostly like `Some title;;`, the few like `a;b;5` are the data.
    if stray_ends and delimiter == " " and STRAY_MARK in sample:
        return STRAY_MARK
    return delimiter


def text_rows(
    text: str, dialect: Dialect, options: Options, log: Log, *, whole: bool = True
) -> Rows:
    """Split a text into rows, and leave out its comments. Pass `whole=False` for a sample."""
    rows, comments = separate_comments(dialect.split(text, whole=whole))
    if not rows:
        return rows
    count_above = len([line for line in comments.lines if line < rows.lines[0]])
    if count_above and find_named_header(rows, options) is None:
        last = count_above - 1
        rows = _add_commented_header(rows, comments.cells[last], comments.lines[last], options)
    if whole:
        among_data = comments.take(range(count_above, len(comments)))
        middle_row = rows.cells[len(rows) // 2]
        report_comments(among_data, len(among_data), len(middle_row), log)
    return rows


def _add_commented_header(rows: Rows, comment: list[str], line: int, options: Options) -> Rows:
    """Put a comment on top of the rows if it is their header, as `# FromNodeId ToNodeId` is."""
    first_cell, *other_cells = comment
    names = list(filter(None, [first_cell.lstrip("#% "), *other_cells]))
    with_header = Rows([names, *rows.cells], [line, *rows.lines], rows.delimiter)
    if len(names) == len(rows.cells[0]) and find_named_header(with_header, options) == 0:
        return with_header
    return rows


def report_comments(examples: Rows, count: int, table_width: int, log: Log) -> None:
    """Report `count` comment lines among the data. One like `# 1 Bank,b,2` may be data too."""
    for i, row in enumerate(examples.cells):
        if examples.delimiter != " " and table_width > 1 and len(row) == table_width:
            log.doubt(
                "comments",
                f"Skipped {counted(count, 'line')} as comments, but {examples.quote(i)} has the "
                "cells of a row. If it is one, take the # or % out of its first label.",
            )
            return
    if count:
        log.note(f"Skipped {counted(count, 'comment line')}, such as {examples.quote(0)}.")
