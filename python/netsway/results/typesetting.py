"""A table as Markdown or LaTeX, rounded for a reader."""

import re
from collections.abc import Callable
from typing import Any

from netsway.base.display import Grid, cell_text

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's end it would begin a length
    "*": "{*}",
    **{mark: "\\" + mark for mark in "&%$#_{}"},
}
_MARKDOWN_MARKS = re.compile(r"[\\`*|<>\[\]&]|\b_|_\b")
_LARGE = 1000  # from which decimals are dropped
_SMALL = 0.001  # below which they would hide the figure


def _rounded(cell: Any) -> str:
    if not isinstance(cell, float):
        return cell_text(cell)
    if abs(cell) >= _LARGE:
        return f"{cell:,.0f}"
    if 0 < abs(cell) < _SMALL:
        return f"{cell:.2g}"
    return f"{cell:.3f}"


def _lines(grid: Grid, escape: Callable[[str], str]) -> list[list[str]]:
    return [[escape(_rounded(cell)) for cell in row] for row in (grid.header, *grid.rows)]


def _alignments(grid: Grid, left: str, right: str) -> list[str]:
    """The mark of alignment for each column: `right` for numbers, and `left` for the rest."""
    return [right if grid.is_numeric(column) else left for column in range(len(grid.header))]


def as_markdown(grid: Grid) -> str:
    header, *rows = _lines(grid, lambda text: _MARKDOWN_MARKS.sub(r"\\\g<0>", text))
    rule = _alignments(grid, left="---", right="--:")
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))


def as_latex(grid: Grid) -> str:
    """A `tabular` that needs no package."""
    cells = _lines(grid, lambda text: text.translate(str.maketrans(_LATEX)))
    header, *rows = (" & ".join(row) + r" \\" for row in cells)
    columns = "".join(_alignments(grid, left="l", right="r"))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *rows, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])
