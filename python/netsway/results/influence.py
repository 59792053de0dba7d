"""A labelled matrix. The functions after the class are what the package may see inside it."""

from typing import Any

import numpy as np

from netsway._core import Combine, Csr, from_edges
from netsway.base.arrays import Floats, as_scipy, tails
from netsway.base.display import PREVIEW_ROWS, Grid, Shown
from netsway.base.memory import require_memory
from netsway.base.messages import counted
from netsway.errors import InputError
from netsway.graph import Graph, Labels, Node
from netsway.graph.graph import ConvertsToGraph, graph_from_csr
from netsway.results.frames import import_pandas, pandas_index

_PREVIEW_COLUMNS = 7
_BYTES_PER_GRID_CELL = 40  # a Python float, and the references to it


class Influence(Shown, ConvertsToGraph):
    """A labelled matrix: `m[u, v]` is u's influence on v.

    It can be passed wherever a graph is taken, and then each influence is an edge.

    Examples:
        >>> import netsway as ns
        >>> ns.direct_influence([("a", "c", 1), ("b", "c", 3)])["b", "c"]
        1.0
    """

    def __init__(
        self,
        sources: Labels,
        targets: Labels,
        cells: Floats | Csr,  # sparse where influence follows the edges
        params: dict[str, Any],
        stderr: Floats | Csr | None = None,
    ) -> None:
        self._sources = sources
        self._targets = targets
        self._cells = cells
        self._params = params
        self._stderr = stderr

    @property
    def sources(self) -> tuple[Node, ...]:
        """The labels of the rows."""
        return self._sources.all

    @property
    def targets(self) -> tuple[Node, ...]:
        """The labels of the columns."""
        return self._targets.all

    @property
    def params(self) -> dict[str, Any]:
        """The measure, its arguments, the seed used and the version of netsway."""
        return dict(self._params)

    @property
    def stderr(self) -> "Influence | None":
        """The standard errors of a sampled result; `None` for an exact one."""
        if self._stderr is None:
            return None
        return Influence(self._sources, self._targets, self._stderr, self._params)

    def __getitem__(self, pair: tuple[Node, Node]) -> float:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError("Index an influence matrix by two nodes, as in m[source, target].")
        source, target = pair
        return cell_at(self, self._sources.index[source], self._targets.index[target])

    def to_numpy(self) -> Floats:
        """A dense array whose rows influence its columns, as a copy."""
        if isinstance(self._cells, Csr):
            return dense_cells(self)
        _require_room(self)
        return self._cells.copy()

    def to_pandas(self) -> Any:
        """A DataFrame whose rows influence its columns."""
        rows = pandas_index(self._sources, "source")
        columns = pandas_index(self._targets, "target")
        return import_pandas().DataFrame(self.to_numpy(), rows, columns, copy=False)

    def to_scipy(self) -> Any:
        """A sparse CSR array."""
        from scipy.sparse import csr_array

        if isinstance(self._cells, Csr):
            return as_scipy(self._cells)
        return csr_array(self._cells)

    def _as_graph(self) -> Graph:
        """The graph with an edge for each influence, except for a node's influence on itself."""
        if isinstance(self._cells, Csr):
            return graph_from_csr(self._sources, self._cells)
        if self._cells.min(initial=0) < 0:
            raise InputError("This matrix has negative entries, so it cannot be a graph.")
        labels = Labels(dict.fromkeys((*self.sources, *self.targets)))
        rows, columns = np.nonzero(self._cells)
        heads = labels.positions(list(self.targets), "targets")[columns]
        weights = self._cells[rows, columns]
        return graph_from_csr(labels, from_edges(len(labels), rows, heads, weights, Combine.sum))

    def _grid(self) -> Grid:
        _require_room(self, _BYTES_PER_GRID_CELL)
        rows = zip(self.sources, dense_cells(self).tolist(), strict=True)
        return Grid(["node", *self.targets], [(label, *cells) for label, cells in rows])

    def _preview(self) -> Grid:
        targets = self.targets[:_PREVIEW_COLUMNS]
        rows = []
        for source in self.sources[:PREVIEW_ROWS]:
            rounded = [float(f"{self[source, target]:.4g}") for target in targets]
            rows.append((source, *rounded))
        shape = f"{counted(len(self._sources), 'row')} by {counted(len(self._targets), 'column')}"
        title = f"{self._params['measure']}: {shape}"
        return Grid(["", *targets], rows, title, len(self._sources) - len(rows))


def source_labels(influence: Influence) -> Labels:
    return influence._sources


def target_labels(influence: Influence) -> Labels:
    return influence._targets


def cells_of(influence: Influence) -> Floats | Csr:
    """The cells as they are stored, dense or sparse. Callers must not change them."""
    return influence._cells


def cell_at(influence: Influence, row: int, column: int) -> float:
    cells = cells_of(influence)
    if isinstance(cells, Csr):
        return cells.weight(row, column)
    return float(cells[row, column])


def dense_cells(influence: Influence) -> Floats:
    """The cells as a dense array. It is no copy if they are stored that way."""
    cells = cells_of(influence)
    if not isinstance(cells, Csr):
        return cells
    _require_room(influence)
    dense = np.zeros((cells.n, cells.n))
    dense[tails(cells), cells.heads] = cells.weights
    return dense


def _require_room(influence: Influence, bytes_per_cell: int = 8) -> None:
    """Raise `TooLargeError` unless the full matrix fits in memory."""
    size = bytes_per_cell * len(influence.sources) * len(influence.targets)
    require_memory("The full matrix", size, "to_scipy(), or fewer nodes")
