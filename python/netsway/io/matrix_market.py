"""Matrix Market. SciPy refuses two faults that real collections have: a banner with one %, and a
size line that is commented out."""

import io
import re

import numpy as np

from netsway.arrays import Floats
from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.graph.foreign import with_matrix_weights
from netsway.io.options import Options, declared_size, whole_number

_BANNER = re.compile(
    r"\s*%+\s*MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+(general|symmetric)",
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
    stream, remark, start = io.StringIO(text), "", 0
    while (line := stream.readline()) and (line.lstrip().startswith("%") or not line.strip()):
        remark, start = line.strip("% \t\r\n") or remark, stream.tell()
    sizes, entries = line.split(), _entries(text[stream.tell() :])
    commented = re.fullmatch(r"([0-9]{1,12})\s+\1\s+([0-9]{1,12})", remark)
    if (
        layout == "coordinate"
        and commented
        and int(commented[2]) == len(entries) + 1
        and sizes[2:] != [str(len(entries))]
    ):
        sizes, entries = remark.split(), _entries(text[start:])
    if len(sizes) != (3 if layout == "coordinate" else 2) or sizes[0] != sizes[1]:
        raise InputError(
            f"The size line, {line.strip()[:60]!r}, must give a square matrix: rows, columns and "
            "entries."
        )
    n = declared_size(sizes[0], len(text))
    if layout == "array":
        expected = n * n if symmetry == "general" else n * (n + 1) // 2
    else:
        expected = whole_number(sizes[2], "The number of entries")
    needed = 1 if layout == "array" else 2 if field == "pattern" else 3
    if len(entries) != expected or (expected and entries.shape[1] < needed):
        raise InputError(
            f"The file declares {expected:,} entries of {needed} numbers and holds "
            f"{len(entries):,} of {entries.shape[1]}; it may be cut short."
        )
    entries = entries if expected else np.zeros((0, 3))
    if layout == "array":
        heads, tails = (
            np.divmod(np.arange(expected), max(n, 1))
            if symmetry == "general"
            else np.triu_indices(n)
        )
    else:
        if not (
            (entries[:, :2] >= 1)
            & (entries[:, :2] <= n)
            & (entries[:, :2] == np.floor(entries[:, :2]))
        ).all():
            raise InputError(f"Rows and columns must be whole numbers from 1 to {n:,}.")
        tails, heads = entries[:, :2].astype(np.int32).T - 1
    weights = None if needed == 2 else entries[:, needed - 1]
    edges = EdgeList(
        range(1, n + 1),
        tails,
        heads,
        weights,
        symmetry == "general",
        ends=("each row", "the columns"),
    )
    return with_matrix_weights(edges, options.weight)


def _entries(text: str) -> Floats:
    try:
        return (
            np.loadtxt(io.StringIO(text), comments="%", ndmin=2)
            if re.search(r"^[ \t]*[^%\s]", text, re.MULTILINE)
            else np.zeros((0, 3))
        )
    except ValueError as error:
        raise InputError(f"Among the entries: {str(error).split(';')[0]}") from None
