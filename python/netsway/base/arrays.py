"""Names for the array types, and small sums over the core's graphs."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from netsway import _core
from netsway._core import Csr

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]

_LONG_TABLE = 100_000  # rows


def plain(value: Any) -> Any:
    """Turn a NumPy scalar into the Python value that it equals."""
    if isinstance(value, np.number | np.str_):
        return value.item()
    return value


def read_only(values: Floats) -> Floats:
    values.flags.writeable = False
    return values


def degrees(csr: Csr) -> Ints:
    """The number of edges in each row."""
    offsets = csr.offsets
    return offsets[1:] - offsets[:-1]


def tails(csr: Csr) -> Ints:
    """The row of each edge."""
    return np.repeat(np.arange(csr.n, dtype=np.int32), degrees(csr))


def unweighted(csr: Csr) -> Csr:
    """The same edges with every weight 1. If they have that already, they are not copied."""
    if csr.m == 0 or (csr.uniform() and csr.weights[0] == 1):
        return csr
    return csr.with_weights(np.ones(csr.m))


def sums_by(groups: Ints, values: Floats, count: int) -> Floats:
    """The sum of the values in each of `count` groups, given each value's group."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


def dot(x: Floats, y: Floats) -> float:
    """The scalar product. It avoids BLAS, whose last bits depend on its number of threads."""
    return float(np.einsum("i,i", x, y))


def row_sums(csr: Csr) -> Floats:
    if csr.m and csr.uniform():
        return degrees(csr).astype(np.float64) * float(csr.weights[0])
    return _core.multiply(csr, np.ones(csr.n))


def column_sums(csr: Csr) -> Floats:
    return _core.column_sums(csr)


def as_scipy(csr: Csr) -> Any:
    """A SciPy CSR array with data of its own."""
    from scipy.sparse import csr_array

    index_type = np.int32 if csr.m <= np.iinfo(np.int32).max else np.int64
    offsets = csr.offsets.astype(index_type)
    return csr_array((csr.weights.copy(), csr.heads.copy(), offsets), shape=(csr.n, csr.n))


def components(csr: Csr) -> Ints:
    """Each node's component, whatever the edges' directions, numbered from 0."""
    return _core.components(csr).astype(np.int32)


def standard_error(total: Floats, squares: Floats, count: float | Ints) -> Floats:
    """The standard error of a mean, from the sum of the draws and the sum of their squares."""
    spread = np.maximum(squares - total * total / count, 0)
    errors: Floats = np.sqrt(spread / count / np.maximum(count - 1, 1))
    return errors


def from_scipy(matrix: Any) -> Csr:
    """The edges of a square matrix, without its diagonal and its zeros."""
    cells = matrix.tocoo()
    return _core.from_edges(cells.shape[0], cells.row, cells.col, cells.data, _core.Combine.sum)


def gathered(values: Any, rows: Any) -> Any:
    """`values[rows]`; for a long table on all threads, and without NumPy's copy of `rows`."""
    if isinstance(rows, np.ndarray) and rows.dtype == np.int32 and len(rows) >= _LONG_TABLE:
        if values.dtype == np.int32:
            return _core.gathered_codes(values, rows).view(np.int32)
        if values.dtype == np.float64:
            return _core.gathered_amounts(values, rows)
    return values[rows]
