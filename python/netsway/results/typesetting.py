"""A table as Markdown or LaTeX, rounded for a reader."""

import re
from collections.abc import Callable
from typing import Any

from netsway.display import Grid, cell_text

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
    return f"{cell:.2g}" if 0 < abs(cell) < _SMALL else f"{cell:.3f}"


def _lines(grid: Grid, escape: Callable[[str], str]) -> list[list[str]]:
    return [[escape(_rounded(cell)) for cell in row] for row in (grid.header, *grid.rows)]


def _are_numeric(grid: Grid) -> list[bool]:
    columns = range(len(grid.header))
    return [all(isinstance(row[k], int | float | None) for row in grid.rows) for k in columns]


def as_markdown(grid: Grid) -> str:
    header, *rows = _lines(grid, lambda text: _MARKDOWN_MARKS.sub(r"\\\g<0>", text))
    rule = ["--:" if is_numeric else "---" for is_numeric in _are_numeric(grid)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))


def as_latex(grid: Grid) -> str:
    """A `tabular` that needs no package."""
    cells = _lines(grid, lambda text: text.translate(str.maketrans(_LATEX)))
    header, *rows = (" & ".join(row) + r" \\" for row in cells)
    columns = "".join("r" if is_numeric else "l" for is_numeric in _are_numeric(grid))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *rows, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])
