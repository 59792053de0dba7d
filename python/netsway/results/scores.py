"""A number for each node, and several such columns side by side.

The public methods are for users. The functions after each class are what the rest of the package
may see inside it.
"""

import math
import textwrap
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.base.display import PREVIEW_ROWS, TEXT_WIDTH, Grid, Shown, key_text
from netsway.base.files import PathLike
from netsway.base.messages import counted, listed
from netsway.errors import InputError
from netsway.graph import Labels, Node, labels_of
from netsway.results.frames import import_pandas, pandas_index
from netsway.results.ranks import rank_of

_TABLE_PREVIEW_ROWS = 2 * PREVIEW_ROWS


class Scores(Shown, Mapping[Node, float]):
    """A read-only mapping from node to score, in the order of the graph's nodes.

    Examples:
        >>> import netsway as ns
        >>> scores = ns.degree([("a", "b"), ("b", "c")])
        >>> scores["b"], scores.top(1), scores.ranks()
        (2.0, [('b', 2.0)], {'a': 2, 'b': 1, 'c': 2})
    """

    def __init__(
        self, labels: Labels, values: Any, params: dict[str, Any], stderr: Floats | None = None
    ) -> None:
        self._labels = labels
        self._values: Floats = np.asarray(values, np.float64)
        self._params = params
        self._stderr = stderr
        self._name = str(params.get("measure", "score"))
        self._check_range()

    def _check_range(self) -> None:
        has_finite_errors = self._stderr is None or np.isfinite(self._stderr).all()
        if not (np.isfinite(self._values).all() and has_finite_errors):
            raise InputError(
                f"{self._name} overflows the range of floats; rescale the weights or choose "
                "milder arguments."
            )

    @property
    def params(self) -> dict[str, Any]:
        """The measure, its arguments, the seed used and the version of netsway."""
        return dict(self._params)

    @property
    def stderr(self) -> "Scores | None":
        """The standard errors of a sampled result; `None` for an exact one."""
        if self._stderr is None:
            return None
        return Scores(self._labels, self._stderr, {**self._params, "measure": "stderr"})

    def __getitem__(self, node: Node) -> float:
        return float(self._values[self._labels.index[node]])

    def __iter__(self) -> Iterator[Node]:
        return iter(self._labels.all)

    def __len__(self) -> int:
        return len(self._labels)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """Give NumPy the scores. Without this, it and pandas would take the labels."""
        return np.array(self._values, dtype)

    def top(self, k: int = 10) -> list[tuple[Node, float]]:
        """The `k` highest, as (node, score). Ties go by node order."""
        best = best_first(self)[: checks.limit("k", k, 0)].tolist()
        return [(self._labels.all[i], float(self._values[i])) for i in best]

    def ranks(self) -> dict[Node, int]:
        """1 for the highest. Scores within 1e-12 of each other share a rank, as in 1, 2, 2, 4."""
        return dict(zip(self, ranks_of(self).tolist(), strict=True))

    def shares(self) -> "Scores":
        """The scores rescaled to sum 1."""
        refusal = "Shares make no sense here: {}. Use the scores as they are."
        if (self._values < 0).any():
            raise InputError(refusal.format("some scores are negative"))
        largest = self._values.max(initial=0)
        if largest == 0:
            raise InputError(refusal.format("the scores sum to 0"))
        values = self._values / largest  # first, since the sum of huge scores could overflow
        total = values.sum()
        stderr = None
        if self._stderr is not None:
            stderr = self._stderr / largest / total
        return Scores(self._labels, values / total, self._params, stderr)

    def to_numpy(self) -> Floats:
        """The scores in the order of the nodes, as a copy."""
        return self._values.copy()

    def to_pandas(self) -> Any:
        """A Series indexed by node."""
        return import_pandas().Series(self.to_numpy(), pandas_index(self._labels), name=self._name)

    def _preview(self) -> Grid:
        grid = ranked_grid(Table({self._name: self}), PREVIEW_ROWS)
        grid.title = f"Scores: {counted(len(self), 'node')}"
        grid.bars = 2  # after the rank and the node
        return grid


def values_of(scores: Scores) -> Floats:
    """The scores in the order of the nodes. It is no copy, so callers must not change it."""
    return scores._values


def stderr_of(scores: Scores) -> Floats | None:
    return scores._stderr


def measure_of(scores: Scores) -> str:
    """The name of what they measure."""
    return scores._name


def ranks_of(scores: Scores) -> Ints:
    return rank_of(scores._values)


def best_first(scores: Scores) -> Ints:
    """The positions of the nodes, from the highest score down. Ties go by node order."""
    return np.argsort(ranks_of(scores), kind="stable")


def scores_at(scores: Scores, positions: Ints) -> Scores:
    """The scores of the nodes at those positions, in the order given."""
    stderr = scores._stderr
    if stderr is not None:
        stderr = stderr[positions]
    labels = scores._labels.take(positions)
    return Scores(labels, scores._values[positions], scores._params, stderr)


def scores_among(scores: Scores, nodes: Iterable[Node]) -> Scores:
    """Like `scores_at`, by label."""
    return scores_at(scores, scores._labels.positions(list(nodes), "nodes"))


def as_scores(ranking: Any, name: str, like: Labels | None = None) -> Scores:
    """Turn `Scores`, a mapping or a sequence into `Scores`.

    With `like`, they are put in the order of those labels. A sequence is taken to be in it already.
    """
    if isinstance(ranking, Scores) and (like is None or labels_of(ranking).all == like.all):
        return ranking
    is_labelled = hasattr(ranking, "items")
    if is_labelled:
        labels, cells = _cells_by_label(dict(ranking.items()), like)
    else:
        labels, cells = _cells_by_position(ranking, like)
    try:
        values = np.array(cells, np.float64)
    except (TypeError, ValueError):
        values = np.array([math.nan])
    if not np.isfinite(values).all():
        raise InputError(f"{name} must hold a finite number for each node.")
    repeats_a_label = is_labelled and len(ranking) != len(labels)  # as a pandas Series may
    if values.shape != (len(labels),) or repeats_a_label:
        raise InputError(f"{name} must hold one score for each of the {len(labels):,} nodes.")
    return Scores(labels, values, {"measure": name})


def _cells_by_label(by_label: dict[Node, Any], like: Labels | None) -> tuple[Labels, list[Any]]:
    labels = Labels(by_label) if like is None else like
    unshared = by_label.keys() ^ labels.index.keys()
    if unshared:
        raise InputError(
            f"The rankings must score the same nodes, but only one has {listed(unshared, 5)}. "
            "With nodes='common' they are compared on those that both have."
        )
    return labels, [by_label[label] for label in labels.all]


def _cells_by_position(ranking: Any, like: Labels | None) -> tuple[Labels, list[Any]]:
    cells = [math.nan]  # what is no sequence is refused as one that holds no number
    if isinstance(ranking, Iterable):
        cells = list(ranking)
    if like is None:
        return Labels(range(len(cells))), cells
    return like, cells


class Table(Shown):
    """Nodes by named columns; `table[name]` is a column's `Scores`.

    A column may lack some nodes, as a year of a panel does. Such a cell is blank in files and NaN
    in frames, and never 0.
    """

    # For tables that were pickled before they had these.
    _is_ranked = False
    _caption = ""

    def __init__(
        self,
        columns: Mapping[Any, Scores],
        params: dict[str, Any] | None = None,
        key: str = "node",
        *,
        lead: int = 0,
        ranked: bool = False,
        caption: str = "",
    ) -> None:
        self._columns: dict[Hashable, Scores] = dict(columns)
        self._labels = _labels_of_all(list(self._columns.values()))
        self._params = params or {str(name): scores.params for name, scores in columns.items()}
        self._key = key  # what a row stands for
        self._lead = lead  # the position of the column that rows are ranked by
        self._is_ranked = ranked or lead != 0  # whether a preview shows the best rows first
        self._caption = caption

    @property
    def columns(self) -> tuple[Hashable, ...]:
        """The names of the columns."""
        return tuple(self._columns)

    @property
    def params(self) -> dict[str, Any]:
        """How the table was made."""
        return dict(self._params)

    def __getitem__(self, name: Hashable) -> Scores:
        if name not in self._columns:
            raise KeyError(f"There is no column {name!r}; the columns are {listed(self._columns)}.")
        return self._columns[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._columns)

    def __len__(self) -> int:
        """The number of rows, as in pandas."""
        return len(self._labels)

    def to_pandas(self) -> Any:
        """A DataFrame with the same rows and columns."""
        columns = {name: column_values(self, name).copy() for name in self._columns}
        return import_pandas().DataFrame(columns, pandas_index(self._labels, self._key))

    def write(self, path: PathLike, *, bom: bool | None = None) -> None:
        """Replace a `.csv`, `.tsv`, `.json` or `.xlsx` file with every row, at full precision.

        A `.md` or `.tex` file gets a table for a paper, with rounded figures.

        Args:
            path: The file. Its ending chooses the format.
            bom: Whether a CSV or TSV file starts with a byte order mark, without which Excel
                garbles names such as Türkiye. By default it does on Windows, if it has such names.
        """
        from netsway.results import export

        export.write(self._grid(), self._params, path, export.Account.of(self._labels), bom=bom)

    def _over_all_rows(self, column: Scores, values: Floats | Ints) -> Floats:
        """Spread a value for each node of a column over all the rows, with NaN for the others."""
        if labels_of(column).all == self._labels.all:
            return np.asarray(values, np.float64)
        cells = np.full(len(self), np.nan)
        cells[[self._labels.index[node] for node in column]] = values
        return cells

    def _order(self) -> Ints:
        return np.argsort(column_ranks(self, self.columns[self._lead]), kind="stable")

    def _grid(self, rows: Ints | None = None, *, errors: bool = False) -> Grid:
        if rows is None:
            rows = np.arange(len(self))
        header = [self._key]
        columns = [self._labels.take(rows).all]
        for name in self._columns:
            header.append(key_text(name))
            columns.append(_cells(column_values(self, name)[rows], float))
            stderr = self._column_errors(name) if errors else None
            if stderr is not None:
                header.append("stderr")
                columns.append(_cells(stderr[rows], _two_digits))
        grid = Grid(header, list(zip(*columns, strict=True)), more=len(self) - len(rows))
        if self._key == "node":
            grid.beside = partial(self._ranks_and_errors, rows)
        return grid

    def _column_errors(self, name: Hashable) -> Floats | None:
        stderr = stderr_of(self[name])
        if stderr is None:
            return None
        return self._over_all_rows(self[name], stderr)

    def _ranks_and_errors(self, rows: Ints) -> Grid:
        """The ranks and standard errors that a workbook puts beside the scores."""
        columns = {}
        for name in self._columns:
            columns[f"{key_text(name)} rank"] = _cells(column_ranks(self, name)[rows], int)
            stderr = self._column_errors(name)
            if stderr is not None:
                columns[f"{key_text(name)} stderr"] = _cells(stderr[rows], float)
        return Grid(list(columns), list(zip(*columns.values(), strict=True)))

    def _ranked(self, count: int | None) -> Grid:
        rows = self._order()[:count]
        grid = self._grid(rows, errors=True)
        ranks = _cells(column_ranks(self, self.columns[self._lead])[rows], int)
        grid.header = ["rank", *grid.header]
        grid.rows = [(rank, *row) for rank, row in zip(ranks, grid.rows, strict=True)]
        return grid

    def _preview(self) -> Grid:
        if self._is_ranked:
            grid = self._ranked(_TABLE_PREVIEW_ROWS)
        else:
            grid = self._grid(np.arange(min(len(self), _TABLE_PREVIEW_ROWS)))
        rows = counted(len(self), self._key)
        columns = counted(len(self._columns), "column")
        grid.title = f"Table: {rows}, {columns}"
        if self._caption:
            grid.title += "\n" + textwrap.fill(self._caption, TEXT_WIDTH)
        return grid


def _labels_of_all(columns: list[Scores]) -> Labels:
    """The nodes that any of the columns has."""
    if not columns:
        return Labels(())
    first = labels_of(columns[0])
    if all(labels_of(column).all == first.all for column in columns):
        return first
    nodes = dict.fromkeys(node for column in columns for node in column)
    return Labels(nodes, first.provenance)


def _cells(values: Floats, convert: Callable[[float], Any]) -> tuple[Any, ...]:
    """Convert values to the cells of a grid. NaN becomes a blank cell."""
    return tuple(None if math.isnan(x) else convert(x) for x in values.tolist())


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def table_of(
    columns: Mapping[Any, Mapping[Any, float]], params: dict[str, Any], key: str = "node"
) -> Table:
    """Make a table from a plain mapping for each column."""
    scores = {}
    for name, cells in columns.items():
        scores[name] = Scores(Labels(cells), list(cells.values()), {"measure": name})
    return Table(scores, params, key)


def set_rows(table: Table, labels: Labels) -> None:
    """Set a new table's rows and their order. It may have rows that no column has."""
    table._labels = labels


def add_params(table: Table, params: Mapping[str, Any]) -> None:
    """Add to the `params` of a new table, before a user has it."""
    table._params = table._params | dict(params)


def column_values(table: Table, name: Hashable) -> Floats:
    """A value for each row: NaN where the column has none. Callers must not change it."""
    return table._over_all_rows(table[name], values_of(table[name]))


def column_ranks(table: Table, name: Hashable) -> Floats:
    """A rank for each row: NaN where the column has none."""
    return table._over_all_rows(table[name], ranks_of(table[name]))


def best_rows_first(table: Table) -> Ints:
    """The rows, by the leading column. Those that it lacks come last."""
    return table._order()


def rows_grid(table: Table, rows: Ints) -> Grid:
    """Those rows, in that order, at full precision."""
    return table._grid(rows)


def ranked_grid(table: Table, count: int | None) -> Grid:
    """The best rows with their ranks, for a screen."""
    return table._ranked(count)
