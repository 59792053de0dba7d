"""Matrix Market. SciPy refuses two faults that real collections have: a banner with one %, and a
size line that is commented out."""

import io
import re

import numpy as np

from netsway.base.arrays import Floats, Ints
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.networks.declared import declared_size, whole_number
from netsway.reading.records import Column, Network, Part, Records

_BANNER = re.compile(
    r"\s*%+\s*MatrixMarket\s+matrix\s+(coordinate|array)"
    r"\s+(real|double|(?:unsigned-)?integer|pattern|complex)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)",
    re.IGNORECASE,
)


def read(text: str, options: Options, log: Log) -> list[Part]:
    banner = _BANNER.match(text)
    if not banner:
        raise InputError(
            "The first line must be like '%%MatrixMarket matrix coordinate real general'."
        )
    layout, field, symmetry = (word.lower() for word in banner.groups())
    if field == "complex" or symmetry == "skew-symmetric":
        raise InputError(
            f"A {field} {symmetry} matrix is no network, since weights are real and not negative."
        )
    sparse, directed = layout == "coordinate", symmetry == "general"  # real hermitian is symmetric
    sizes, entries = _sizes_and_entries(text, sparse)
    n = declared_size(sizes[0], len(text))
    if sparse:
        count, width = whole_number(sizes[2], "The number of entries"), 3 - (field == "pattern")
    else:
        count, width = n * n if directed else n * (n + 1) // 2, 1
    if len(entries) and entries.shape[1] > width:
        log.doubt(
            "entries",
            f"The entries have {entries.shape[1]} numbers each, where the first line declares "
            f"{width}. The rest were left out.",
        )
    if len(entries) != count or entries.shape[1] < width:
        raise InputError(
            f"The file declares {count:,} entries of {width} numbers and holds "
            f"{len(entries):,} of {entries.shape[1]}; it may be cut short."
        )
    if sparse:
        tails, heads = _positions(entries[:, :2], n)
    else:  # column by column
        heads, tails = np.divmod(np.arange(count), max(n, 1)) if directed else np.triu_indices(n)
    columns = [] if width == 2 else [Column("weight", entries[:, width - 1].copy())]
    ends = ("each row", "each column")
    network = Network(range(1, n + 1), tails, heads, ends=ends, is_matrix=True)
    records = Records(columns, count, network, directed)
    return [Part(records if sparse else records.take(np.flatnonzero(entries[:, 0])), log)]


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
    if "D" in text or "d" in text:  # Fortran writes 2.0D+00
        text = re.sub(r"(?<=[0-9.])[Dd](?=[-+0-9])", "e", text)
    try:
        return np.loadtxt(io.StringIO(text), comments="%", ndmin=2)
    except ValueError as error:
        raise InputError(f"Among the entries: {str(error).split(';')[0]}") from None


def _positions(cells: Floats, n: int) -> Ints:
    if not ((cells >= 1) & (cells <= n) & (cells == np.floor(cells))).all():
        raise InputError(f"Rows and columns must be whole numbers from 1 to {n:,}.")
    return cells.astype(np.int32).T - 1
