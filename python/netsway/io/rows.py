"""Splitting delimited text into rows of cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, field

from netsway.errors import InputError
from netsway.io.options import PLAIN_INTEGER

NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)')
_TWO_ENDS_AND_A_TAB = re.compile(r'[0-9]+ +[0-9]+\t|[^\t]* +("[^"]*"|[^\t ]+)\t[0-9.,]+$')
_LOOSE_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])")


@dataclass
class Rows:
    """The rows that hold anything, with their cells stripped."""

    cells: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # from 1
    delimiter: str = ""  # none in a spreadsheet

    def __len__(self) -> int:
        return len(self.cells)

    def add(self, line: int, cells: list[str]) -> None:
        if any(cells):
            self.cells.append(cells)
            self.lines.append(line)

    def take(self, keep: range | list[int]) -> "Rows":
        return Rows([self.cells[i] for i in keep], [self.lines[i] for i in keep], self.delimiter)

    def column(self, k: int) -> list[str]:
        return [row[k] if k < len(row) else "" for row in self.cells]

    def place(self, i: int) -> str:
        return f"{'Line' if self.delimiter else 'Row'} {self.lines[i]}"

    def quote(self, i: int) -> str:
        text = (self.delimiter or " ").join(filter(None, self.cells[i]))
        return repr(text if len(text) < 60 else text[:57] + "...")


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
    stream = io.StringIO(text, newline=None)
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
            if (
                whole
                and spanned > 1
                and any(
                    cell.count("\n") > 4
                    or (
                        delimiter in cell
                        and "\n" in cell
                        and len(rows)
                        and len(cells) < len(rows.cells[-1])
                    )
                    for cell in cells
                )
            ):
                raise csv.Error("a quote is not closed")
            rows.add(number, [cell.strip() for cell in cells])
            number += spanned
    except csv.Error as error:
        if whole:
            raise InputError(f"Line {number}: {error}. Check its quotation marks.") from None
    return rows


def find_delimiter(sample: str) -> str:
    """The mark that splits most lines alike. Spaces are the last resort, since labels hold them."""
    lines = [line for line in sample.splitlines() if line.strip()]
    lines = [line for line in lines if not line.startswith(("#", "%"))] or lines
    text = "\n".join(lines)
    tables = {
        mark: split(text, mark, whole=False).cells for mark in NAMES if mark in text or mark == " "
    }
    tables = {mark: [row for row in rows if len(row) > 1] for mark, rows in tables.items()}
    alike = {
        mark: max(Counter(map(len, rows)).values(), default=0) for mark, rows in tables.items()
    }

    def plausible(mark: str) -> bool:
        rows = tables[mark]
        if mark == " " or not rows or (3 * len(rows) < len(lines) and alike[mark] < alike[" "]):
            return False
        if mark == "\t":  # not if it only pads commas, or stands among spaces between numbers
            padding = sum(
                row[0].endswith((",", ";")) or row[1].startswith((",", ";")) for row in rows
            )
            mixed = sum(bool(_TWO_ENDS_AND_A_TAB.match("\t".join(row))) for row in rows)
            return (
                2 * max(padding, mixed) <= len(rows)
                and 2 * len(rows) > sum(len(r) > 1 for r in tables[" "]) - 8
            )
        if mark == ",":  # not if it only stands inside the numbers of a table split otherwise
            for other, least in ((";", 2), ("\t", 2), ("|", 2), (" ", 3)):
                inside = sum(
                    len(row) >= least
                    and not _LOOSE_COMMA.search(" ".join(row))
                    and "," not in row[0]
                    for row in tables.get(other, ())
                )
                if inside >= max(0.8 * len(rows), 1) and alike[other] >= 0.8 * alike[mark]:
                    return False
        return True

    return max(
        filter(plausible, tables), key=lambda mark: len(tables[mark]) + alike[mark], default=" "
    )


def without_remarks(rows: Rows) -> tuple[Rows, Rows]:
    """The data, and the remarks: lines that begin with # or %, except for labels like `#tag`."""
    marked = [i for i, row in enumerate(rows.cells) if row[0].startswith(("#", "%"))]
    if not marked:
        return rows, Rows()
    others = sorted(set(range(len(rows))).difference(marked))
    sample = [rows.cells[i] for i in others[:1000]]
    widths = {len(row) for row in sample}
    numbered = sample and all(PLAIN_INTEGER.fullmatch(row[0]) for row in sample[1:] or sample)
    tags = [
        i
        for i in marked
        if not numbered
        and re.match(r"#[^\s#]", rows.cells[i][0])
        and len(rows.cells[i]) > 1
        and (len(rows.cells[i]) in widths or not widths)
    ]
    return rows.take(sorted(others + tags)), rows.take(sorted(set(marked).difference(tags)))
