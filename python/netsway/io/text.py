"""From delimited text to the rows of its table."""

import re

from netsway.errors import InputError, counted
from netsway.io.delimiter import find_delimiter
from netsway.io.layout import named_header
from netsway.io.options import Options
from netsway.io.rows import Rows, split, without_remarks
from netsway.io.source import require_room

KONECT = re.compile(rb"%\s*(sym|asym|bip)\b")

_BYTES_PER_BYTE = 50
_SEPARATOR_LINE = re.compile(rb'"?sep=([^\r\n])"?[;,\t]*(?=\r?\n)', re.IGNORECASE)


def line_offset(data: bytes, lines: int) -> int:
    """Where the line after so many begins."""
    offset = 0
    for _ in range(lines):
        if not (offset := data.find(b"\n", offset) + 1):
            return len(data)
    return offset


def with_delimiter(data: bytes, options: Options) -> tuple[bytes, str]:
    """The data without a `sep=` line, and its delimiter."""
    delimiter = options.delimiter
    if declared := _SEPARATOR_LINE.match(data):
        data, delimiter = data[declared.end() :], delimiter or declared[1].decode(errors="replace")
    if delimiter is None:
        sample = data[: min(line_offset(data, 200), 2**17)].decode(errors="ignore")
        delimiter = " " if KONECT.match(data) else find_delimiter(sample)
    if len(delimiter) != 1 or delimiter in '"\r\n' or not delimiter.isascii():
        raise InputError(f"delimiter must be one character, such as ',' or ';', not {delimiter!r}.")
    return data, delimiter


def text_rows(
    data: bytes, delimiter: str, options: Options, first_line: int = 1, *, whole: bool = True
) -> Rows:
    """Without comment lines, unless the last of those at the top is the header."""
    require_room(_BYTES_PER_BYTE * len(data))
    rows, remarks = without_remarks(split(data.decode(), delimiter, first_line, whole=whole))
    above = sum(line < rows.lines[0] for line in remarks.lines) if rows and first_line == 1 else 0
    if among := len(remarks) - above:
        options.notes.append(
            f"Skipped {counted(among, 'comment line')}, such as {remarks.quote(above)}."
        )
    if not above or named_header(rows, options) is not None:
        return rows
    first, *others = remarks.cells[above - 1]
    names = list(filter(None, [first.lstrip("#% "), *others]))
    headed = Rows([names, *rows.cells], [remarks.lines[above - 1], *rows.lines], delimiter)
    fits = len(names) == len(rows.cells[0]) and named_header(headed, options) == 0
    return headed if fits else rows
