"""Splitting delimited text into rows of cells."""

import csv
import io
import re
from dataclasses import dataclass, field

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.cells import PLAIN_INTEGER

MOST_TITLES = 30
"""How many lines above or below a table may be titles and notes."""

_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)')
_QUOTED_MARK = re.compile(r'"[#%][^"]*"(?![,;\t]*$)')  # with more cells after it
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{0,9}):([A-Z]{1,3})([0-9]{0,9})")
_MOST_WRAPS = 4  # of a label over lines; cpp/text/lines.hpp has the same


@dataclass
class Rows:
    """The rows that hold anything, with their cells stripped."""

    cells: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # from 1
    delimiter: str = ""  # none in a spreadsheet
    quoted: set[int] = field(default_factory=set)  # lines like `"#1",b`, which are no remarks

    def __len__(self) -> int:
        return len(self.cells)

    def add(self, line: int, cells: list[str]) -> None:
        if any(cells):
            self.cells.append(cells)
            self.lines.append(line)

    def take(self, keep: range | list[int]) -> "Rows":
        return Rows([self.cells[i] for i in keep], [self.lines[i] for i in keep], self.delimiter)

    def within(self, cells: str) -> "Rows":
        """The part that a range such as "C6:BU78" names. "C6:BU" runs to the last row."""
        found = _RANGE.fullmatch(str(cells).upper().replace("$", "").replace(" ", ""))
        if not found:
            raise InputError(f"{arg('cells', cells)} is no range of cells; write it as 'C6:BU78'.")
        left, right = column_number(found[1]), column_number(found[3])
        top, bottom = int(found[2] or 1), int(found[4] or max(self.lines, default=0))
        part = Rows(delimiter=self.delimiter)
        for line, row in zip(self.lines, self.cells, strict=True):
            if top <= line <= bottom:
                part.add(line, row[left - 1 : right])
        if not part:
            raise InputError(f"{arg('cells', cells)} holds nothing. Give its top left cell first.")
        return part

    def column(self, k: int) -> list[str]:
        return [row[k] if k < len(row) else "" for row in self.cells]

    def place(self, i: int) -> str:
        return f"{'Line' if self.delimiter else 'Row'} {self.lines[i]}"

    def quote(self, i: int) -> str:
        text = (self.delimiter or " ").join(filter(None, self.cells[i]))
        return repr(text if len(text) < 60 else text[:57] + "...")


def column_number(letters: str) -> int:
    """1 for A, and 27 for AA."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def width(row: list[str]) -> int:
    """Without the empty cells at its end."""
    count = len(row)
    while count and not row[count - 1]:
        count -= 1
    return count


def filled(row: list[str]) -> int:
    return len(row) - row.count("")


def words(line: str) -> list[str]:
    found = _WORD.findall(line.strip())
    cells = [(plain or quoted.replace('""', '"')).strip() for quoted, plain in found]
    remark = next((k for k, (_, plain) in enumerate(found) if plain == "#" and k > 1), None)
    return cells[:remark]


def split(text: str, delimiter: str, first_line: int = 1, *, whole: bool = True) -> Rows:
    """Unless `whole`, the text may break off inside a quoted cell."""
    rows = Rows(delimiter=delimiter)
    if '"#' in text or '"%' in text:
        lines_of = enumerate(io.StringIO(text, newline=None), first_line)
        rows.quoted = {number for number, line in lines_of if _QUOTED_MARK.match(line)}
    stream = io.StringIO(text.replace("\r\n", "\n"), newline="")
    if delimiter == " ":
        for number, line in enumerate(stream, first_line):
            rows.add(number, words(line))
        return rows
    # A remark may hold a stray quote, which must not swallow the lines after it.
    lines = (line.replace('"', "") if line.startswith(("# ", "% ")) else line for line in stream)
    reader, number = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), first_line
    try:
        for cells in reader:
            spanned = first_line + reader.line_num - number
            if whole and spanned > 1 and _swallows_lines(cells, rows):
                raise csv.Error("a quote is not closed")
            rows.add(number, [cell.strip() for cell in cells])
            number += spanned
    except csv.Error as error:
        if whole:
            raise InputError(f"Line {number}: {error}. Check its quotation marks.") from None
    return rows


def _swallows_lines(cells: list[str], earlier: Rows) -> bool:
    """Whether a row of several lines comes from a stray quote, and not from a wrapped label."""
    short = bool(earlier) and len(cells) < len(earlier.cells[-1])
    wrapped = [cell for cell in cells if "\n" in cell]
    return any(
        cell.count("\n") > _MOST_WRAPS or (short and earlier.delimiter in cell) for cell in wrapped
    )


def without_remarks(rows: Rows) -> tuple[Rows, Rows]:
    """The data, and the remarks: lines that begin with # or %, except for labels like `#tag`."""
    marked = [i for i, row in enumerate(rows.cells) if row[0].startswith(("#", "%"))]
    marked = [i for i in marked if rows.lines[i] not in rows.quoted]
    if not marked:
        return rows, Rows()
    others = sorted(set(range(len(rows))).difference(marked))
    sample = [rows.cells[i] for i in others[:1000]]
    widths = {len(row) for row in sample}
    numbered = sample and all(PLAIN_INTEGER.fullmatch(row[0]) for row in sample[1:] or sample)

    def is_tag(row: list[str]) -> bool:
        fits = len(row) > 1 and (len(row) in widths or not widths)
        return fits and not numbered and bool(re.match(r"#[^\s#]", row[0]))

    tags = [i for i in marked if is_tag(rows.cells[i])]
    return rows.take(sorted(others + tags)), rows.take(sorted(set(marked).difference(tags)))
