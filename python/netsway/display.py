"""Tables for a terminal and for a notebook."""

import html
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

PREVIEW_ROWS = 10
TEXT_WIDTH = 88


def cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(value))


def amount_text(amount: float) -> str:
    """Three digits, for a sentence: 1,230 or 45.6 million."""
    rounded = float(f"{amount:.3g}")
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size <= abs(rounded) < 1000 * size:
            return f"{rounded / size:g} {word}"
    return f"{rounded:,g}"


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(unicodedata.combining(c) > 0 for c in text)


@dataclass
class Grid:
    """Rows under a header: the form in which any result is shown or written."""

    header: Sequence[Any]
    rows: Sequence[Sequence[Any]]
    title: str = ""
    more: int = 0  # rows left out
    bars: int | None = None  # the column that a notebook shades in proportion
    beside: Callable[[], "Grid"] | None = None  # further columns, for a workbook

    def first(self, count: int | None) -> "Grid":
        rows = self.rows[:count]
        return Grid(
            self.header, rows, self.title, self.more + len(self.rows) - len(rows), self.bars
        )

    def text(self) -> str:
        lines = [[cell_text(cell) for cell in row] for row in (self.header, *self.rows)]
        for k in range(len(self.header)):
            width = max(_width(line[k]) for line in lines)
            numeric = all(isinstance(row[k], int | float | None) for row in self.rows)
            for line in lines:
                padding = " " * (width - _width(line[k]))
                line[k] = padding + line[k] if numeric else line[k] + padding
        body = ["  ".join(line).rstrip() for line in lines]
        return "\n".join(filter(None, [self.title, *body, self._rest()]))

    def html(self) -> str:
        largest = (
            0 if self.bars is None else max((row[self.bars] or 0 for row in self.rows), default=0)
        )

        def cell(value: Any, k: int) -> str:
            if k != self.bars or not largest > 0:
                return f"<td>{html.escape(cell_text(value))}</td>"
            bar = f"linear-gradient(90deg, #56b4e966 {(value or 0) / largest:.0%}, transparent 0)"
            return f'<td style="background: {bar}">{cell_text(value)}</td>'

        head = "".join(f"<th>{html.escape(cell_text(title))}</th>" for title in self.header)
        body = "".join(f"<tr>{''.join(map(cell, row, range(len(row))))}</tr>" for row in self.rows)
        return (
            f"<p>{html.escape(self.title)}</p><table><thead><tr>{head}</tr></thead>"
            f"<tbody>{body}</tbody></table><p>{self._rest()}</p>"
        )

    def _rest(self) -> str:
        return f"... and {self.more:,} more" if self.more else ""


class Shown(ABC):
    """Gives a result both reprs from one preview."""

    @abstractmethod
    def _preview(self) -> Grid: ...

    def __repr__(self) -> str:
        return self._preview().text()

    def _repr_html_(self) -> str:
        return self._preview().html()


def key_text(key: Any) -> str:
    """`2020 wheat` for the key of a panel by year and good."""
    return " ".join(map(str, key)) if isinstance(key, tuple) else str(key)
