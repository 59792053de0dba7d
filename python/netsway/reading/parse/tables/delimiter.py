"""Telling which mark separates the cells of a text."""

import re
from collections import Counter

from netsway.reading.parse.tables.rows import split_rows

DELIMITER_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
"""The marks that are tried, and their names. Of two that do equally well, the earlier wins."""

STRAY_MARK = ";"
"""A spreadsheet that takes each line for one cell may save it as `Supplier,Recipient,Value;`."""

_STRAY_END = re.compile(rf"(?<![{STRAY_MARK} \t])[{STRAY_MARK} \t]+(?=\r?$)", re.MULTILINE)
# `1 2<tab>...` or `a b<tab>5`: spaces between the two ends, and a tab only after them.
_TWO_ENDS_AND_A_TAB = re.compile(r'[0-9]+ +[0-9]+\t|[^\t]* +("[^"]*"|[^\t ]+)\t[0-9.,]+$')
_COMMA_OUTSIDE_NUMBER = re.compile(r"(?<![0-9]),|,(?![0-9])")
_TITLE_ALLOWANCE = 8  # lines of prose, which only spaces split
_NEARLY_ALL = 0.8
# The marks that may separate cells with decimal commas, and how many cells each must give. Spaces
# must give three, since they would split `New York1,2` into two.
_LEAST_CELLS_BY_MARK = {";": 2, "\t": 2, "|": 2, " ": 3}


class _Trial:
    """What comes of splitting a sample at one mark."""

    def __init__(self, text: str, mark: str) -> None:
        self.rows: list[list[str]] = []  # those that have several cells
        if mark in text or mark == " ":  # a space stands for tabs too
            rows = split_rows(text, mark, whole=False)
            self.rows = [row for row in rows.cells if len(row) > 1]
        rows_by_length = Counter(map(len, self.rows))
        self.equal_rows = max(rows_by_length.values(), default=0)  # of the commonest length


def find_delimiter(sample: str) -> str:
    """Return the mark that splits the most lines, above all into equal numbers of cells.

    Spaces are the last resort, since labels hold them: `New York,San Jose` has two cells.
    """
    lines = _data_lines(sample)
    text = "\n".join(lines)
    trials = {mark: _Trial(text, mark) for mark in DELIMITER_NAMES}
    spaces = trials[" "]
    scores = {}
    for mark, trial in trials.items():
        if mark == " " or not trial.rows:
            continue
        # A comma in a title or in a few labels must not beat the spaces of all the other lines.
        if len(trial.rows) >= len(lines) / 3 or trial.equal_rows >= spaces.equal_rows:
            scores[mark] = len(trial.rows) + trial.equal_rows
    if _are_tabs_padding(trials["\t"], spaces):
        scores.pop("\t", None)
    if _are_commas_in_numbers(trials):
        scores.pop(",", None)
    return max(scores, key=scores.__getitem__, default=" ")


def _data_lines(sample: str) -> list[str]:
    """Return the lines that are neither blank nor comments; or the comments, if that is all."""
    lines = [line for line in sample.splitlines() if line.strip()]
    data_lines = [line for line in lines if not line.startswith(("#", "%"))]
    return data_lines or lines


def _are_tabs_padding(tabs: _Trial, spaces: _Trial) -> bool:
    """Tell whether tabs only line the text up, as in `a,<tab>b` and `1 2<tab>0.5`, or are rare."""
    are_rare = len(tabs.rows) <= (len(spaces.rows) - _TITLE_ALLOWANCE) / 2
    if are_rare:
        return True
    marks = (",", ";")
    beside_marks = [row for row in tabs.rows if row[0].endswith(marks) or row[1].startswith(marks)]
    among_spaces = [row for row in tabs.rows if _TWO_ENDS_AND_A_TAB.match("\t".join(row))]
    return max(len(beside_marks), len(among_spaces)) > len(tabs.rows) / 2


def _are_commas_in_numbers(trials: dict[str, _Trial]) -> bool:
    """Tell whether another mark splits the same lines, and leaves commas only between digits.

    In `a;b;1,5` both marks split every line alike, but the comma is a decimal one.
    """
    commas = trials[","]
    for mark, least_cells in _LEAST_CELLS_BY_MARK.items():
        other = trials[mark]
        rows = [row for row in other.rows if len(row) >= least_cells]
        rows = list(filter(_has_commas_only_in_amounts, rows))
        splits_as_many = len(rows) >= max(_NEARLY_ALL * len(commas.rows), 1)
        if splits_as_many and other.equal_rows >= _NEARLY_ALL * commas.equal_rows:
            return True
    return False


def _has_commas_only_in_amounts(row: list[str]) -> bool:
    """Tell whether each comma stands between digits, and none in the first cell, a label."""
    return "," not in row[0] and not _COMMA_OUTSIDE_NUMBER.search(" ".join(row))


def has_stray_ends(sample: str) -> bool:
    """Tell whether most lines end with `STRAY_MARK`."""
    lines = sample.splitlines()[:-1]  # the last may be cut short
    if not lines:
        lines = [sample]
    lines = [line.rstrip() for line in lines if line.strip()]
    marked_lines = [line for line in lines if line.endswith(STRAY_MARK)]
    return len(marked_lines) > len(lines) / 2


def remove_stray_ends(text: str) -> str:
    """Turn each line like `a,b,5;;` into `a,b,5`."""
    return _STRAY_END.sub("", text)
