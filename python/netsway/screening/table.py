"""A table of goods, whose columns hold names as well as numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from netsway.base.arrays import Ints
from netsway.base.display import PREVIEW_ROWS, Grid
from netsway.base.messages import counted
from netsway.graph import Labels
from netsway.results import Scores, Table
from netsway.results.frames import import_pandas, pandas_index

_LABEL_COLUMNS = ("name", "supplier", "origin", "swayer", "swayed")
_SORT_COLUMNS = ("imports", "flagged", "exports", "lric")  # the last that a table has decides first
_LEFT_OFF_SCREEN = ("outside", "world_concentration", "substitution")
_LONGEST_NAME = 28  # characters on a screen


class _Indicator(Scores):
    """A column of numbers, which unlike other scores may be infinite."""

    def _check_range(self) -> None:
        """Accept all: `substitution` is infinite for a good that is imported and never exported."""


class GoodsTable(Table):
    """A table with a row for each good.

    A column of numbers is `Scores`, and a column of names is a plain mapping by good. In `cells`,
    each column has an item for each good, and `None` is a blank.
    """

    def __init__(
        self,
        goods: Labels,
        cells: Mapping[str, Sequence[Any]],
        params: dict[str, Any],
        caption: str,
    ) -> None:
        # `Table` would take its rows from the columns, which it expects to be `Scores`.
        super().__init__({}, params, "good", caption=caption)
        self._labels = goods
        self._cells = cells
        for name, column in cells.items():
            self._columns[name] = _make_column(name, goods, column, params)

    def to_pandas(self) -> Any:
        """A DataFrame with the same rows and columns."""
        pd = import_pandas()
        index = pandas_index(self._labels, self._key)
        series = {}
        for name, column in self._cells.items():
            # Beside a blank, pandas would turn a label such as 251 into a float.
            dtype = object if name in _LABEL_COLUMNS else None
            series[name] = pd.Series(column, index, dtype)
        return pd.DataFrame(series, index)

    def _order(self) -> Ints:
        """Put flagged goods first, and then go by imports. For an exporter, go by its score."""
        names = [name for name in _SORT_COLUMNS if name in self._cells]
        descending_keys = [-np.array(self._cells[name], float) for name in names]
        return np.lexsort(descending_keys)

    def _grid(self, rows: Ints | None = None, *, errors: bool = False) -> Grid:
        lines = list(zip(self._labels.all, *self._cells.values(), strict=True))
        if rows is not None:
            lines = [lines[row] for row in rows.tolist()]
        return Grid([self._key, *self._cells], lines, more=len(self) - len(lines))

    def _ranked(self, count: int | None) -> Grid:
        """The first rows in order, with fewer columns and shorter cells so as to fit a screen."""
        grid = self._grid(self._order()[:count])
        shown = [column for column, name in enumerate(grid.header) if name not in _LEFT_OFF_SCREEN]
        rows = []
        for row in grid.rows:
            rows.append([_shorten(row[column]) for column in shown])
        grid.header = [grid.header[column] for column in shown]
        grid.rows = rows
        return grid

    def _preview(self) -> Grid:
        grid = self._ranked(PREVIEW_ROWS)
        grid.title = f"Table: {counted(len(self), 'good')}\n{self._caption}"
        return grid


def _shorten(cell: Any) -> Any:
    """Fit a cell to a screen: a flag as a word, a long name cut off, a number to three digits."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str) and len(cell) > _LONGEST_NAME:
        return cell[: _LONGEST_NAME - 1] + "~"
    if isinstance(cell, float):
        return float(f"{cell:.3g}")
    return cell


def _make_column(name: str, goods: Labels, cells: Sequence[Any], params: dict[str, Any]) -> Any:
    """Make what `table[name]` returns. It leaves out the goods whose cells are blank."""
    filled = {good: cell for good, cell in zip(goods.all, cells, strict=True) if cell is not None}
    if name in _LABEL_COLUMNS:
        return filled
    labels = Labels(filled, goods.provenance)
    return _Indicator(labels, list(filled.values()), params | {"measure": name})
