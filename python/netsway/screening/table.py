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


class _Indicator(Scores):
    def _check_range(self) -> None:
        """`substitution` is infinite for a good that is imported, and never exported."""


class GoodsTable(Table):
    """A column of names is a plain mapping by good. `None` is a blank cell."""

    def __init__(
        self,
        goods: Labels,
        cells: Mapping[str, Sequence[Any]],
        params: dict[str, Any],
        caption: str,
    ) -> None:
        self._cells = cells
        columns = {name: _column(name, goods, own, params) for name, own in cells.items()}
        super().__init__({}, params, "good", caption=caption)
        self._columns.update(columns)
        self._labels = goods

    def to_pandas(self) -> Any:
        pd = import_pandas()
        index = pandas_index(self._labels, self._key)
        kinds = {name: object if name in _LABEL_COLUMNS else None for name in self._cells}
        series = {name: pd.Series(own, index, kinds[name]) for name, own in self._cells.items()}
        return pd.DataFrame(series, index)

    def _order(self) -> Ints:
        """The flagged goods first, and the largest of those; for an exporter, by its score."""
        names = [name for name in ("imports", "flagged", "exports", "lric") if name in self._cells]
        return np.lexsort([-np.array(self._cells[name], float) for name in names])

    def _grid(self, rows: Ints | None = None, *, errors: bool = False) -> Grid:
        every = list(zip(self._labels.all, *self._cells.values(), strict=True))
        chosen = every if rows is None else [every[k] for k in rows.tolist()]
        return Grid([self._key, *self._cells], chosen, more=len(every) - len(chosen))

    def _ranked(self, count: int | None) -> Grid:
        """Narrow enough for a screen."""
        grid = self._grid(self._order()[:count])
        shown = [k for k, name in enumerate(grid.header) if name not in _LEFT_OFF_SCREEN]
        grid.header = [grid.header[k] for k in shown]
        grid.rows = [[_short(row[k]) for k in shown] for row in grid.rows]
        return grid

    def _preview(self) -> Grid:
        grid = self._ranked(PREVIEW_ROWS)
        grid.title = f"Table: {counted(len(self), 'good')}\n{self._caption}"
        return grid


_LABEL_COLUMNS = ("name", "supplier", "origin", "swayer", "swayed")
_LEFT_OFF_SCREEN = ("outside", "world_concentration", "substitution")
_LONGEST_NAME = 28


def _short(cell: Any) -> Any:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str) and len(cell) > _LONGEST_NAME:
        return cell[: _LONGEST_NAME - 1] + "~"
    return float(f"{cell:.3g}") if isinstance(cell, float) else cell


def _column(name: str, goods: Labels, cells: Sequence[Any], params: dict[str, Any]) -> Any:
    filled = {good: x for good, x in zip(goods.all, cells, strict=True) if x is not None}
    if name in _LABEL_COLUMNS:
        return filled
    labels = Labels(filled, goods.provenance)
    return _Indicator(labels, list(filled.values()), params | {"measure": name})
