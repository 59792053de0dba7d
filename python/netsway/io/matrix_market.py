"""Matrix Market. SciPy refuses two faults that real collections have: a banner with one %, and a
size line that is commented out."""

import io
import re

import numpy as np

from netsway.arrays import Floats, Ints
from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.graph.foreign import with_matrix_weights
from netsway.io.options import Options
from netsway.io.records import declared_size, whole_number

_BANNER = re.compile(
    r"\s*%+\s*MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)"
    r"\s+(general|symmetric)",
    re.IGNORECASE,
)


def read_matrix_market(text: str, options: Options) -> EdgeList:
    banner = _BANNER.match(text)
    if not banner:
        raise InputError(
            "The first line must be like '%%MatrixMarket matrix coordinate real general'; "
            "complex and skew matrices are not networks."
        )
    layout, field, symmetry = (word.lower() for word in banner.groups())
    sparse, directed = layout == "coordinate", symmetry == "general"
    sizes, entries = _sizes_and_entries(text, sparse)
    n = declared_size(sizes[0], len(text))
    if sparse:
        count, width = whole_number(sizes[2], "The number of entries"), 3 - (field == "pattern")
    else:
        count, width = n * n if directed else n * (n + 1) // 2, 1
    if len(entries) != count or entries.shape[1] < width:
        raise InputError(
            f"The file declares {count:,} entries of {width} numbers and holds "
            f"{len(entries):,} of {entries.shape[1]}; it may be cut short."
        )
    if sparse:
        tails, heads = _positions(entries[:, :2], n)
    else:  # column by column
        heads, tails = np.divmod(np.arange(count), max(n, 1)) if directed else np.triu_indices(n)
    weights = None if width == 2 else entries[:, width - 1]
    ends = ("each row", "the columns")
    edges = EdgeList(range(1, n + 1), tails, heads, weights, directed, ends=ends)
    return with_matrix_weights(edges, options.weight)


def _sizes_and_entries(text: str, sparse: bool) -> tuple[list[str], Floats]:
    stream, remark, start = io.StringIO(text), "", 0
    while (line := stream.readline()) and (line.lstrip().startswith("%") or not line.strip()):
        remark, start = line.strip("% \t\r\n") or remark, stream.tell()
    sizes, entries = line.split(), _entries(text[stream.tell() :])
    commented = re.fullmatch(rf"([0-9]{{1,12}})\s+\1\s+{len(entries) + 1}", remark)
    if sparse and commented and sizes[2:] != [str(len(entries))]:
        sizes, entries = remark.split(), _entries(text[start:])
    if len(sizes) != 2 + sparse or sizes[0] != sizes[1]:
        raise InputError(
            f"The size line, {line.strip()[:60]!r}, must give a square matrix: rows, columns and "
            "entries."
        )
    return sizes, entries


def _entries(text: str) -> Floats:
    if not re.search(r"^[ \t]*[^%\s]", text, re.MULTILINE):
        return np.zeros((0, 3))
    try:
        return np.loadtxt(io.StringIO(text), comments="%", ndmin=2)
    except ValueError as error:
        raise InputError(f"Among the entries: {str(error).split(';')[0]}") from None


def _positions(cells: Floats, n: int) -> Ints:
    if not ((cells >= 1) & (cells <= n) & (cells == np.floor(cells))).all():
        raise InputError(f"Rows and columns must be whole numbers from 1 to {n:,}.")
    return cells.astype(np.int32).T - 1
