"""Rows of cells, and splitting delimited text into them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.cells import PLAIN_INTEGER

MOST_TITLES = 30
"""How many lines above or below a table may be titles and notes."""

_LONGEST_QUOTE = 60  # characters of a row that a message shows
_MOST_WRAPS = 4  # line breaks in one label; cpp/text/lines.hpp has the same limit
_DATA_SAMPLE = 1000  # rows that show what data looks like, as against comments
_LETTERS = 26

_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)')  # in quotes, or else bare
_QUOTED_COMMENT_MARK = re.compile(r'"[#%][^"]*"(?![,;\t]*$)')  # with more cells after it
_HASHTAG = re.compile(r"#[^\s#]")
_CELL_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{0,9}):([A-Z]{1,3})([0-9]{0,9})")


@dataclass
class Rows:
    """The rows of a text or a sheet that hold anything, with their cells stripped of spaces."""

    cells: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # where each row stood, counted from 1
    delimiter: str = ""  # none in a spreadsheet
    quoted_lines: set[int] = field(default_factory=set)  # like `"#1",b`, which is no comment

    def __len__(self) -> int:
        return len(self.cells)

    def add(self, line: int, cells: list[str]) -> None:
        """Append a row, unless it is empty."""
        if any(cells):
            self.cells.append(cells)
            self.lines.append(line)

    def take(self, keep: range | list[int]) -> "Rows":
        """Return the rows at these positions."""
        return Rows([self.cells[i] for i in keep], [self.lines[i] for i in keep], self.delimiter)

    def within(self, cell_range: str) -> "Rows":
        """Return the part that a range such as "C6:BU78" names. "C6:BU" runs to the last row."""
        match = _CELL_RANGE.fullmatch(str(cell_range).upper().replace("$", "").replace(" ", ""))
        if not match:
            raise InputError(
                f"{arg('cells', cell_range)} is no range of cells; write it as 'C6:BU78'."
            )
        left = column_number(match[1])
        top = int(match[2] or 1)
        right = column_number(match[3])
        bottom = int(match[4] or max(self.lines, default=0))
        part = Rows(delimiter=self.delimiter)
        for line, row in zip(self.lines, self.cells, strict=True):
            if top <= line <= bottom:
                part.add(line, row[left - 1 : right])
        if not part:
            raise InputError(
                f"{arg('cells', cell_range)} holds nothing. Give its top left cell first."
            )
        return part

    def column(self, k: int) -> list[str]:
        """Return the cells of column `k`, with "" for a row that is too short."""
        return [row[k] if k < len(row) else "" for row in self.cells]

    def place(self, i: int) -> str:
        """Say where a row stood, for a message: "Line 7" in a text, "Row 7" in a sheet."""
        if self.delimiter:
            return f"Line {self.lines[i]}"
        return f"Row {self.lines[i]}"

    def quote(self, i: int) -> str:
        """Return the start of a row in quotation marks, for a message."""
        text = (self.delimiter or " ").join(filter(None, self.cells[i]))
        if len(text) >= _LONGEST_QUOTE:
            text = text[: _LONGEST_QUOTE - len("...")] + "..."
        return repr(text)


def column_number(letters: str) -> int:
    """Return the number of a spreadsheet column: 1 for A, and 27 for AA."""
    number = 0
    for letter in letters.upper():
        number = _LETTERS * number + ord(letter) - ord("A") + 1
    return number


def row_width(row: list[str]) -> int:
    """Return the length of a row without the empty cells at its end."""
    count = len(row)
    while count and not row[count - 1]:
        count -= 1
    return count


def count_filled(row: list[str]) -> int:
    """Count the cells that are not empty."""
    return len(row) - row.count("")


def split_rows(text: str, delimiter: str, first_line: int = 1, *, whole: bool = True) -> Rows:
    """Split a text into rows. A space as the delimiter stands for any run of spaces and tabs.

    Pass `whole=False` for a sample, which may break off inside a quoted cell.
    """
    rows = Rows(delimiter=delimiter, quoted_lines=_quoted_lines(text, first_line))
    lines = io.StringIO(text.replace("\r\n", "\n"), newline="")
    if delimiter == " ":
        for number, line in enumerate(lines, first_line):
            rows.add(number, _split_words(line))
        return rows

    reader = csv.reader(_unquote_comments(lines), delimiter=delimiter, skipinitialspace=True)
    number = first_line
    try:
        for cells in reader:
            next_number = first_line + reader.line_num
            spans_lines = next_number > number + 1
            if whole and spans_lines and _has_stray_quote(cells, rows):
                raise csv.Error("a quote is not closed")
            rows.add(number, [cell.strip() for cell in cells])
            number = next_number
    except csv.Error as error:
        if whole:
            raise InputError(f"Line {number}: {error}. Check its quotation marks.") from None
    return rows


def _quoted_lines(text: str, first_line: int) -> set[int]:
    """Return the numbers of lines like `"#1",b`, which look like comments once they are split."""
    if '"#' not in text and '"%' not in text:
        return set()
    lines = enumerate(io.StringIO(text, newline=None), first_line)
    return {number for number, line in lines if _QUOTED_COMMENT_MARK.match(line)}


def _unquote_comments(lines: Iterable[str]) -> Iterator[str]:
    """Take the quote out of a line like `# 5" disks`, or it would swallow the lines after it."""
    for line in lines:
        if line.startswith(("# ", "% ")):
            line = line.replace('"', "")
        yield line


def _split_words(line: str) -> list[str]:
    """Split `"New York" Paris 5 # by air` into three cells. A comment may follow the two ends."""
    cells: list[str] = []
    for quoted, bare in _WORD.findall(line.strip()):
        if bare == "#" and len(cells) >= 2:
            break
        word = bare or quoted.replace('""', '"')
        cells.append(word.strip())
    return cells


def _has_stray_quote(cells: list[str], earlier: Rows) -> bool:
    """Tell whether a row of several lines comes from a stray quote, and not a wrapped label.

    In `"a,b,1` followed by `c",d`, the quoted cell holds delimiters and the row lacks cells.
    """
    is_short = len(earlier) > 0 and len(cells) < len(earlier.cells[-1])
    for cell in cells:
        wraps = cell.count("\n")
        if wraps > _MOST_WRAPS:
            return True
        if wraps and is_short and earlier.delimiter in cell:
            return True
    return False


def separate_comments(rows: Rows) -> tuple[Rows, Rows]:
    """Return the data and the comments, which are the lines that begin with # or %.

    A line like `#python,#java,3` is data if other rows have as many cells, unless the labels of
    those are all numbers.
    """
    marked = [i for i, row in enumerate(rows.cells) if row[0].startswith(("#", "%"))]
    marked = [i for i in marked if rows.lines[i] not in rows.quoted_lines]
    if not marked:
        return rows, Rows()
    unmarked = sorted(set(range(len(rows))).difference(marked))
    sample = [rows.cells[i] for i in unmarked[:_DATA_SAMPLE]]
    lengths = {len(row) for row in sample}

    def is_data(row: list[str]) -> bool:
        has_usual_length = len(row) in lengths or not lengths
        return len(row) > 1 and has_usual_length and bool(_HASHTAG.match(row[0]))

    hashtag_rows = []
    if not _has_numbered_nodes(sample):
        hashtag_rows = [i for i in marked if is_data(rows.cells[i])]
    if _has_networkx_header(rows) and 0 in hashtag_rows:
        hashtag_rows.remove(0)
    data = rows.take(sorted(unmarked + hashtag_rows))
    comments = rows.take(sorted(set(marked).difference(hashtag_rows)))
    return data, comments


def _has_networkx_header(rows: Rows) -> bool:
    """Tell whether the first line is the command that wrote the file, as in `#script.py club`.

    NetworkX begins an adjacency list so, and gives the time in the next line: `# GMT Mon Jan 5`.
    """
    return len(rows) > 1 and " ".join(rows.cells[1]).startswith("# GMT ")


def _has_numbered_nodes(sample: list[list[str]]) -> bool:
    """Tell whether each row begins with an integer. The first of several may be a header."""
    if len(sample) > 1:
        sample = sample[1:]
    return bool(sample) and all(PLAIN_INTEGER.fullmatch(row[0]) for row in sample)
