"""A number for each node, and several such columns side by side."""

import math
import textwrap
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from netsway import checks
from netsway.arrays import Floats, Ints
from netsway.display import PREVIEW_ROWS, TEXT_WIDTH, Grid, Shown, key_text
from netsway.errors import InputError, counted, listed
from netsway.files import PathLike
from netsway.graph import Labels, Node

_TIE = 1e-12


def rank_of(values: Floats) -> Ints:
    """1 for the highest; values within 1e-12 of each other share the best of their ranks."""
    order = np.argsort(-values)
    ordered = values[order]
    apart = ordered[:-1] - ordered[1:] > _TIE * np.maximum(abs(ordered[:-1]), abs(ordered[1:]))
    starts = np.arange(1, len(values) + 1)
    starts[1:] *= apart
    ranks = np.empty_like(starts)
    ranks[order] = np.maximum.accumulate(starts)
    return ranks


def _blanked(values: Floats, form: Callable[[float], Any]) -> tuple[Any, ...]:
    return tuple(form(x) if x == x else None for x in values.tolist())


def pandas_index(labels: Labels, name: str | None = "node") -> Any:
    return import_pandas().Index(list(labels.all), name=name, tupleize_cols=False)


def import_pandas() -> Any:
    try:
        import pandas as pd
    except ImportError:
        raise ImportError("to_pandas needs pandas; install it with: pip install pandas") from None
    return pd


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
        self._labels, self._params, self._stderr = labels, params, stderr
        self._values: Floats = np.asarray(values, np.float64)
        self._name = str(params.get("measure", "score"))
        self._check_range()

    def _check_range(self) -> None:
        stderr = self._stderr
        if not (np.isfinite(self._values).all() and (stderr is None or np.isfinite(stderr).all())):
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
        """Otherwise NumPy, and a pandas frame built from several, would take the labels."""
        return np.array(self._values, dtype)

    def top(self, k: int = 10) -> list[tuple[Node, float]]:
        """The `k` highest, as (node, score). Ties go by node order."""
        best = self._order()[: checks.limit("k", k, 0)].tolist()
        return [(self._labels.all[i], float(self._values[i])) for i in best]

    def ranks(self) -> dict[Node, int]:
        """1 for the highest. Scores within 1e-12 of each other share a rank, as in 1, 2, 2, 4."""
        return dict(zip(self, rank_of(self._values).tolist(), strict=True))

    def shares(self) -> "Scores":
        """The scores rescaled to sum 1."""
        largest, negative = self._values.max(initial=0), (self._values < 0).any()
        if negative or largest == 0:
            cause = "some scores are negative" if negative else "the scores sum to 0"
            raise InputError(f"Shares make no sense here: {cause}. Use the scores as they are.")
        values = self._values / largest
        stderr = None if self._stderr is None else self._stderr / largest / values.sum()
        return Scores(self._labels, values / values.sum(), self._params, stderr)

    def to_numpy(self) -> Floats:
        return self._values.copy()

    def to_pandas(self) -> Any:
        """A Series indexed by node."""
        return import_pandas().Series(self.to_numpy(), pandas_index(self._labels), name=self._name)

    def _take(self, rows: Ints) -> "Scores":
        stderr = None if self._stderr is None else self._stderr[rows]
        return Scores(self._labels.take(rows), self._values[rows], self._params, stderr)

    def _order(self) -> Ints:
        return np.argsort(rank_of(self._values), kind="stable")

    def _preview(self) -> Grid:
        grid = Table({self._name: self})._ranked(PREVIEW_ROWS)
        grid.title, grid.bars = f"Scores: {counted(len(self), 'node')}", 2
        return grid


def as_scores(ranking: Any, name: str, like: Labels | None = None) -> Scores:
    """With `like`, in that order; a sequence is taken to be in it already."""
    if isinstance(ranking, Scores) and (like is None or ranking._labels.all == like.all):
        return ranking
    if hasattr(ranking, "items"):
        by_label = dict(ranking.items())
        labels = Labels(by_label) if like is None else like
        if odd := by_label.keys() ^ labels.index.keys():
            raise InputError(
                f"The rankings must score the same nodes, but only one has {listed(odd, 5)}. "
                "With nodes='common' they are compared on those that both have."
            )
        cells = [by_label[label] for label in labels.all]
    else:
        cells = list(ranking) if isinstance(ranking, Iterable) else [None]
        labels = Labels(range(len(cells))) if like is None else like
    try:
        values = np.array(cells, np.float64)
    except (TypeError, ValueError):
        values = np.array([math.nan])
    if not np.isfinite(values).all():
        raise InputError(f"{name} must hold a finite number for each node.")
    repeated = hasattr(ranking, "items") and len(ranking) != len(labels)
    if values.shape != (len(labels),) or repeated:
        raise InputError(f"{name} must hold one score for each of the {len(labels):,} nodes.")
    return Scores(labels, values, {"measure": name})


def table_of(
    columns: Mapping[Any, Mapping[Any, float]], params: dict[str, Any], key: str = "node"
) -> "Table":
    """From plain mappings."""
    scores = {
        x: Scores(Labels(own), list(own.values()), {"measure": x}) for x, own in columns.items()
    }
    return Table(scores, params, key)


class Table(Shown):
    """Nodes by named columns; `table[name]` is a column's `Scores`.

    A column may lack some nodes, as a year of a panel does. Such a cell is blank in files and NaN
    in frames, and never 0.
    """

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
        self._is_ranked = ranked or lead != 0  # whether a preview shows the best rows first
        self._caption = caption
        self._columns: dict[Hashable, Scores] = dict(columns)
        self._key, self._lead = key, lead  # the position of the column that rows are ranked by
        self._params = params or {str(name): scores.params for name, scores in columns.items()}
        own = [scores._labels for scores in self._columns.values()]
        if own and all(labels.all == own[0].all for labels in own):
            self._labels = own[0]
        else:
            nodes = dict.fromkeys(node for labels in own for node in labels.all)
            self._labels = Labels(nodes, own[0].provenance if own else None)

    @property
    def columns(self) -> tuple[Hashable, ...]:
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
        columns = {name: self._spread(x, x.to_numpy()) for name, x in self._columns.items()}
        return import_pandas().DataFrame(columns, pandas_index(self._labels, self._key))

    def write(self, path: PathLike, *, bom: bool | None = None) -> None:
        """Replace a `.csv`, `.tsv`, `.json` or `.xlsx` file with every row, at full precision.

        A `.md` or `.tex` file gets a table for a paper, with rounded figures.

        Args:
            bom: Whether a CSV or TSV file starts with a byte order mark, without which Excel
                garbles names such as Türkiye. By default it does on Windows, if it has such names.
        """
        from netsway.results import export

        export.write(self._grid(), self._params, path, export.Account.of(self._labels), bom=bom)

    def _spread(self, scores: Scores, values: Floats | Ints) -> Floats:
        """A column's values, or something of theirs, over all the rows. NaN where it has none."""
        if scores._labels.all == self._labels.all:
            return np.asarray(values, np.float64)
        cells = np.full(len(self), np.nan)
        cells[[self._labels.index[node] for node in scores]] = values
        return cells

    def _ranks(self, name: Hashable) -> Floats:
        return self._spread(self[name], rank_of(self[name]._values))

    def _order(self) -> Ints:
        """The rows, best first by the leading column. Those that it lacks come last."""
        return np.argsort(self._ranks(self.columns[self._lead]), kind="stable")

    def _grid(self, rows: Ints | None = None, *, errors: bool = False) -> Grid:
        rows = np.arange(len(self)) if rows is None else rows
        header, cells = [self._key], [self._labels.take(rows).all]
        for name, scores in self._columns.items():
            header.append(key_text(name))
            cells.append(_blanked(self._spread(scores, scores._values)[rows], float))
            if errors and scores._stderr is not None:
                header.append("stderr")
                own = self._spread(scores, scores._stderr)[rows]
                cells.append(_blanked(own, lambda x: float(f"{x:.2g}")))
        beside = partial(self._ranks_and_errors, rows) if self._key == "node" else None
        return Grid(
            header, list(zip(*cells, strict=True)), more=len(self) - len(rows), beside=beside
        )

    def _ranks_and_errors(self, rows: Ints) -> Grid:
        columns = {}
        for name, scores in self._columns.items():
            columns[f"{key_text(name)} rank"] = _blanked(self._ranks(name)[rows], int)
            if scores._stderr is not None:
                columns[f"{key_text(name)} stderr"] = _blanked(
                    self._spread(scores, scores._stderr)[rows], float
                )
        return Grid(list(columns), list(zip(*columns.values(), strict=True)))

    def _ranked(self, count: int | None) -> Grid:
        rows = self._order()[:count]
        grid = self._grid(rows, errors=True)
        ranks = _blanked(self._ranks(self.columns[self._lead])[rows], int)
        grid.header = ["rank", *grid.header]
        grid.rows = [(rank, *row) for rank, row in zip(ranks, grid.rows, strict=True)]
        return grid

    def _preview(self) -> Grid:
        grid = self._grid(np.arange(min(len(self), 2 * PREVIEW_ROWS)))
        grid = self._ranked(2 * PREVIEW_ROWS) if self._is_ranked else grid
        rows, columns = counted(len(self), self._key), counted(len(self._columns), "column")
        grid.title = f"Table: {rows}, {columns}"
        if self._caption:
            grid.title += "\n" + textwrap.fill(self._caption, TEXT_WIDTH)
        return grid
