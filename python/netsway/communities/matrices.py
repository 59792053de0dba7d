"""Taking a matrix, a data frame or a graph as the influences among one set of nodes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netsway.base.arrays import Ints
from netsway.errors import InputError
from netsway.graph import Labels, Node, as_graph, csr_of, labels_of
from netsway.results import Influence
from netsway.results.influence import target_labels

_NUMERIC_KINDS = "biuf"  # NumPy's codes for bool, signed and unsigned integer, and float


def as_square_influence(data: Any) -> Influence:
    """The data as an `Influence` whose sources and targets are the same nodes, in any order."""
    influence = data if isinstance(data, Influence) else _read_matrix(data)
    if influence is None:
        graph = as_graph(data)
        influence = Influence(labels_of(graph), labels_of(graph), csr_of(graph), {})
    if set(influence.sources) != set(influence.targets):
        raise InputError(
            "This needs a matrix with the same sources and targets, such as "
            "spreading_influence(graph)."
        )
    return influence


def _read_matrix(data: Any) -> Influence | None:
    """Take a square array or data frame of numbers as it is, or return None.

    Reading it as a graph would warn of its diagonal as loops, though the diagonal plays no part
    here.
    """
    is_frame = hasattr(data, "iloc") and hasattr(data, "columns")
    if is_frame and set(data.index) == set(data.columns):
        return _from_cells(data.to_numpy(), data.index, data.columns)
    if isinstance(data, np.ndarray) and data.ndim == 2 and data.shape[0] == data.shape[1]:
        return _from_cells(data, range(len(data)), range(len(data)))
    return None


def _from_cells(
    cells: NDArray[Any], rows: Sequence[Node], columns: Sequence[Node]
) -> Influence | None:
    if cells.dtype.kind not in _NUMERIC_KINDS or not np.isfinite(cells).all():
        return None
    has_each_label_once = len(set(rows)) == len(rows) == len(columns)
    if not has_each_label_once:
        return None
    return Influence(Labels(rows), Labels(columns), cells.astype(float), {})


def column_of_each_source(influence: Influence) -> Ints:
    """The positions that put the columns in the same order as the rows."""
    return target_labels(influence).positions(list(influence.sources), "sources")
