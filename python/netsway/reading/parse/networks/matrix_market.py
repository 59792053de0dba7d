"""Matrix Market: a banner, comments, a line of sizes, and then the entries.

SciPy reads it too, but refuses two faults that real collections have: a banner with one %, and a
size line that is commented out.
"""

import io
import re
from typing import NamedTuple

import numpy as np

from netsway.base.arrays import Floats, Ints
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.networks.declared import LINE_SHOWN, parse_node_count, parse_whole_number
from netsway.reading.records import Column, Network, Part, Records

BEGINNING = rb"\s*%+\s*MatrixMarket"

_BANNER = re.compile(
    r"\s*%+\s*MatrixMarket\s+matrix\s+(coordinate|array)"
    r"\s+(real|double|(?:unsigned-)?integer|pattern|complex)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)",
    re.IGNORECASE,
)
_DATA_LINE = re.compile(r"^[ \t]*[^%\s]", re.MULTILINE)
_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])[Dd](?=[-+0-9])")  # the D of 2.0D+00
_WIDEST_ENTRY = 3  # a row, a column and a value


class _Banner(NamedTuple):
    is_sparse: bool  # each entry names its row and column; otherwise all cells come in order
    has_values: bool
    is_directed: bool  # otherwise only the lower triangle is stored

    @property
    def entry_width(self) -> int:
        """How many numbers each entry has."""
        if not self.is_sparse:
            return 1
        if self.has_values:
            return _WIDEST_ENTRY
        return _WIDEST_ENTRY - 1


def read(text: str, options: Options, log: Log) -> list[Part]:
    banner = _read_banner(text)
    sizes, entries = _read_sizes_and_entries(text, banner.is_sparse)
    n = parse_node_count(sizes[0], len(text))
    if banner.is_sparse:
        count = parse_whole_number(sizes[2], "The number of entries")
    elif banner.is_directed:
        count = n * n
    else:
        count = n * (n + 1) // 2
    _check_entries(entries, count, banner.entry_width, log)

    # A dense matrix is stored column by column, so the head changes more slowly than the tail.
    if banner.is_sparse:
        tails, heads = _rows_and_columns(entries, n)
    elif banner.is_directed:
        heads, tails = np.divmod(np.arange(count), max(n, 1))
    else:
        heads, tails = np.triu_indices(n)
    columns = []
    if banner.has_values:
        columns.append(Column("weight", entries[:, banner.entry_width - 1].copy()))
    ends = ("each row", "each column")
    network = Network(range(1, n + 1), tails, heads, ends=ends, is_matrix=True)
    records = Records(columns, count, network, banner.is_directed)
    if not banner.is_sparse:
        records = records.take(np.flatnonzero(entries[:, 0]))
    return [Part(records, log)]


def _read_banner(text: str) -> _Banner:
    match = _BANNER.match(text)
    if not match:
        raise InputError(
            "The first line must be like '%%MatrixMarket matrix coordinate real general'."
        )
    layout, field, symmetry = (word.lower() for word in match.groups())
    if field == "complex" or symmetry == "skew-symmetric":
        raise InputError(
            f"A {field} {symmetry} matrix is no network, since weights are real and not negative."
        )
    is_sparse = layout == "coordinate"
    has_values = field != "pattern" or not is_sparse
    is_directed = symmetry == "general"  # a real hermitian matrix is symmetric
    return _Banner(is_sparse, has_values, is_directed)


def _read_sizes_and_entries(text: str, is_sparse: bool) -> tuple[list[str], Floats]:
    """Return the words of the size line, and a row of numbers for each line after it."""
    stream = io.StringIO(text)
    last_comment = ""
    end_of_comments = 0
    line = stream.readline()
    while line.isspace() or line.lstrip().startswith("%"):
        last_comment = line.strip("% \t\r\n") or last_comment
        end_of_comments = stream.tell()
        line = stream.readline()
    sizes = line.split()
    entries = _read_entries(text[stream.tell() :])
    if is_sparse and _is_size_line_commented(last_comment, sizes, len(entries)):
        sizes = last_comment.split()
        entries = _read_entries(text[end_of_comments:])

    size_count = 3 if is_sparse else 2  # rows, columns and perhaps entries
    if len(sizes) != size_count or sizes[0] != sizes[1]:
        raise InputError(
            f"The size line, {line.strip()[:LINE_SHOWN]!r}, must give a square matrix: rows, "
            "columns and entries."
        )
    return sizes, entries


def _is_size_line_commented(comment: str, first_line: list[str], lines_after_first: int) -> bool:
    """Tell whether the sizes are in a comment like `% 34 34 78`, with 78 lines below it."""
    if first_line[2:] == [str(lines_after_first)]:
        return False
    return bool(re.fullmatch(rf"([0-9]{{1,12}})\s+\1\s+{lines_after_first + 1}", comment))


def _read_entries(text: str) -> Floats:
    if not _DATA_LINE.search(text):
        return np.zeros((0, _WIDEST_ENTRY))
    if "D" in text or "d" in text:
        text = _FORTRAN_EXPONENT.sub("e", text)
    try:
        return np.loadtxt(io.StringIO(text), comments="%", ndmin=2)
    except ValueError as error:
        fault, _, _numpy_advice = str(error).partition(";")
        raise InputError(f"Among the entries: {fault}") from None


def _check_entries(entries: Floats, count: int, width: int, log: Log) -> None:
    """Compare the entries with the count and the width that the file declares."""
    actual_count, actual_width = entries.shape
    if actual_count and actual_width > width:
        log.doubt(
            "entries",
            f"The entries have {actual_width} numbers each, where the first line declares "
            f"{width}. The rest were left out.",
        )
    if actual_count != count or actual_width < width:
        raise InputError(
            f"The file declares {count:,} entries of {width} numbers and holds "
            f"{actual_count:,} of {actual_width}; it may be cut short."
        )


def _rows_and_columns(entries: Floats, n: int) -> tuple[Ints, Ints]:
    """Return the row and the column of each sparse entry, counted from 0."""
    numbers = entries[:, :2]
    is_valid = (numbers >= 1) & (numbers <= n) & (numbers == np.floor(numbers))
    if not is_valid.all():
        raise InputError(f"Rows and columns must be whole numbers from 1 to {n:,}.")
    rows, columns = numbers.astype(np.int32).T - 1
    return rows, columns
