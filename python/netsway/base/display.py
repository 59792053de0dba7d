"""Tables for a terminal and for a notebook."""

import html
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

PREVIEW_ROWS = 10
TEXT_WIDTH = 88

_WHOLE_FROM = 1e5  # six digits leave no room for decimals
_WHOLE_UP_TO = 1e15  # beyond it, a float no longer holds every digit
_AMOUNT_WORDS = {"trillion": 1e12, "billion": 1e9, "million": 1e6}
_BAR_COLOUR = "#56b4e966"


def cell_text(value: Any) -> str:
    """A cell as a table shows it: a float to six digits, and None as a blank."""
    if value is None:
        return ""
    if not isinstance(value, float):
        return "".join(map(_printable, str(value)))
    if _WHOLE_FROM <= abs(value) < _WHOLE_UP_TO:
        return f"{value:,.0f}"
    return f"{value:.6g}"


def _printable(character: str) -> str:
    """Escape a line feed or a control code, so that a label cannot act on the terminal."""
    if character.isprintable():
        return character
    return repr(character)[1:-1]


def amount_text(amount: float) -> str:
    """An amount to three digits, for a sentence: 1,230 or 45.6 million."""
    rounded = float(f"{amount:.3g}")
    for word, size in _AMOUNT_WORDS.items():
        if size <= abs(rounded) < 1000 * size:
            return f"{rounded / size:g} {word}"
    return f"{rounded:,g}"


def key_text(key: Any) -> str:
    """`2020 wheat` for the key of a panel by year and good."""
    if isinstance(key, tuple):
        return " ".join(map(str, key))
    return str(key)


def _width(text: str) -> int:
    """The places that a text takes in a terminal: two for a Chinese character, none for accents."""
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    accents = sum(unicodedata.combining(c) > 0 for c in text)
    return len(text) + wide - accents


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
        more = self.more + len(self.rows) - len(rows)
        return Grid(self.header, rows, self.title, more, self.bars)

    def is_numeric(self, column: int) -> bool:
        return all(isinstance(row[column], int | float | None) for row in self.rows)

    def text(self) -> str:
        """Aligned columns: numbers to the right, and the rest to the left."""
        lines = [list(map(cell_text, row)) for row in (self.header, *self.rows)]
        for column in range(len(self.header)):
            width = max(_width(line[column]) for line in lines)
            is_numeric = self.is_numeric(column)
            for line in lines:
                padding = " " * (width - _width(line[column]))
                if is_numeric:
                    line[column] = padding + line[column]
                else:
                    line[column] += padding
        body = ["  ".join(line).rstrip() for line in lines]
        return "\n".join(filter(None, [self.title, *body, self._footer()]))

    def html(self) -> str:
        full_bar = 0
        if self.bars is not None:
            full_bar = max((row[self.bars] or 0 for row in self.rows), default=0)
        head = "".join(f"<th>{html.escape(cell_text(title))}</th>" for title in self.header)
        body = "".join(self._html_row(row, full_bar) for row in self.rows)
        return (
            f"<p>{html.escape(self.title)}</p><table><thead><tr>{head}</tr></thead>"
            f"<tbody>{body}</tbody></table><p>{self._footer()}</p>"
        )

    def _html_row(self, row: Sequence[Any], full_bar: float) -> str:
        cells = ""
        for column, value in enumerate(row):
            style = ""
            if column == self.bars and full_bar > 0:
                share = (value or 0) / full_bar
                bar = f"linear-gradient(90deg, {_BAR_COLOUR} {share:.0%}, transparent 0)"
                style = f' style="background: {bar}"'
            cells += f"<td{style}>{html.escape(cell_text(value))}</td>"
        return f"<tr>{cells}</tr>"

    def _footer(self) -> str:
        if not self.more:
            return ""
        return f"... and {self.more:,} more"


class Shown(ABC):
    """Gives a result both reprs from one preview."""

    @abstractmethod
    def _preview(self) -> Grid: ...

    def __repr__(self) -> str:
        return self._preview().text()

    def _repr_html_(self) -> str:
        return self._preview().html()


class Tabular(Protocol):
    """A result that can be written as one table."""

    def _grid(self) -> Grid: ...


def preview_of(result: Shown) -> Grid:
    """The grid that a result's repr shows."""
    return result._preview()


def grid_of(result: Tabular) -> Grid:
    """The whole result as a grid, at full precision."""
    return result._grid()
