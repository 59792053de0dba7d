"""A labelled matrix."""

from typing import Any

import numpy as np

from netsway._core import Combine, Csr, from_edges
from netsway.arrays import Floats, as_scipy, tails
from netsway.display import PREVIEW_ROWS, Grid, Shown
from netsway.errors import InputError, counted
from netsway.graph import Graph, Labels, Node
from netsway.memory import require_memory
from netsway.results.scores import import_pandas, pandas_index

_PREVIEW_COLUMNS = 7


class Influence(Shown):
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
        self._sources, self._targets = sources, targets
        self._cells, self._params, self._stderr = cells, params, stderr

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
        return self._cell(self._sources.index[pair[0]], self._targets.index[pair[1]])

    def to_numpy(self) -> Floats:
        self._require_room()
        return self._dense() if isinstance(self._cells, Csr) else self._cells.copy()

    def to_pandas(self) -> Any:
        """A DataFrame whose rows influence its columns."""
        rows, columns = pandas_index(self._sources, "source"), pandas_index(self._targets, "target")
        return import_pandas().DataFrame(self.to_numpy(), rows, columns, copy=False)

    def to_scipy(self) -> Any:
        """A sparse CSR array."""
        from scipy.sparse import csr_array

        return as_scipy(self._cells) if isinstance(self._cells, Csr) else csr_array(self._cells)

    def _as_graph(self) -> Graph:
        """A node's influence on itself is no edge."""
        if isinstance(self._cells, Csr):
            return Graph._from_csr(self._sources, self._cells)
        if self._cells.min(initial=0) < 0:
            raise InputError("This matrix has negative entries, so it cannot be a graph.")
        labels = Labels(dict.fromkeys((*self.sources, *self.targets)))
        rows, columns = np.nonzero(self._cells)
        heads = labels.positions(list(self.targets), "targets")[columns]
        weights = self._cells[rows, columns]
        return Graph._from_csr(labels, from_edges(len(labels), rows, heads, weights, Combine.sum))

    def _require_room(self, bytes_per_cell: int = 8) -> None:
        size = bytes_per_cell * len(self._sources) * len(self._targets)
        require_memory("The full matrix", size, "to_scipy(), or fewer nodes")

    def _cell(self, i: int, j: int) -> float:
        if isinstance(self._cells, Csr):
            return self._cells.weight(i, j)
        return float(self._cells[i, j])

    def _dense(self) -> Floats:
        """Not a copy, where the matrix is already dense."""
        if not isinstance(self._cells, Csr):
            return self._cells
        self._require_room()
        cells = np.zeros((self._cells.n, self._cells.n))
        cells[tails(self._cells), self._cells.heads] = self._cells.weights
        return cells

    def _grid(self) -> Grid:
        self._require_room(40)
        rows = zip(self.sources, self._dense().tolist(), strict=True)
        return Grid(["node", *self.targets], [(label, *cells) for label, cells in rows])

    def _preview(self) -> Grid:
        sources, targets = self.sources[:PREVIEW_ROWS], self.targets[:_PREVIEW_COLUMNS]
        rows = [(u, *(float(f"{self[u, v]:.4g}") for v in targets)) for u in sources]
        shape = f"{counted(len(self._sources), 'row')} by {counted(len(self._targets), 'column')}"
        title = f"{self._params['measure']}: {shape}"
        return Grid(["", *targets], rows, title, len(self._sources) - len(sources))
