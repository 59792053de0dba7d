"""Where a scan puts the rows of a long list: either all of them, or only their sums."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from netsway import _core
from netsway.base.arrays import Ints
from netsway.reading.open.source import require_room

Arrays: TypeAlias = dict[int, Any]
"""An array of codes or of amounts for each column, by the column's position in the file."""

_SPARE_ROOM = 1.2  # times the rows that the file seems to hold
_LEAST_GROWTH = 2  # times the rows so far, for a compressed file, which holds more than it seems to
_COPIES = 4  # of the kept columns, at the peak of the later stages


class StoredRows(NamedTuple):
    arrays: Arrays
    counts: Ints | None  # how many rows of the file each stands for, if some were added up


class KeptRows:
    """Keeps every row, in arrays that grow."""

    def __init__(
        self, coded_columns: Sequence[int], amount_columns: Sequence[int], file_size: int
    ) -> None:
        self._arrays: Arrays = {k: np.empty(0, np.uint32) for k in coded_columns}
        self._arrays |= {k: np.empty(0) for k in amount_columns}
        self._file_size = file_size
        self._row_count = 0

    def add(self, arrays: Arrays, bytes_read: int) -> None:
        """Append the rows of a piece. `bytes_read` shows how many more are to come."""
        start = self._row_count
        for k, values in arrays.items():
            self._row_count = start + len(values)
            if self._row_count > len(self._arrays[k]):
                larger = np.empty(self._expected_rows(bytes_read), values.dtype)
                larger[:start] = self._arrays[k][:start]
                self._arrays[k] = larger
            self._arrays[k][start : self._row_count] = values
        bytes_per_row = sum(array.itemsize for array in self._arrays.values())
        require_room(_COPIES * self._row_count * bytes_per_row)

    def finish(self) -> StoredRows:
        arrays = {k: values[: self._row_count] for k, values in self._arrays.items()}
        return StoredRows(arrays, None)

    def _expected_rows(self, bytes_read: int) -> int:
        """Estimate the rows of the whole file, generously: memory costs nothing until written."""
        growth = max(_LEAST_GROWTH, _SPARE_ROOM * self._file_size / max(bytes_read, 1))
        return int(growth * self._row_count)


class SummedRows:
    """Adds up the amounts of rows that agree in the first `key_count` of the coded columns.

    One piece is added up on another thread while the next is scanned. Each waits for the one
    before it, so the order of the additions, and with it every bit of the sums, stays the same.
    """

    def __init__(self, coded_columns: Sequence[int], key_count: int, amount_column: int) -> None:
        self._coded_columns = coded_columns
        self._amount_column = amount_column
        self._sums = _core.RowSums(key_count, len(coded_columns))
        self._adding: Future[None] | None = None

    def add(self, arrays: Arrays) -> None:
        codes = np.concatenate([arrays[k] for k in self._coded_columns])
        amounts = arrays[self._amount_column]
        self._wait()
        if _core.thread_budget() == 1:
            self._sums.add(codes, amounts)
            return
        pool = ThreadPoolExecutor(1)
        self._adding = pool.submit(self._sums.add, codes, amounts)
        pool.shutdown(wait=False)  # its thread ends with the piece, even if the scan fails

    def finish(self) -> StoredRows:
        self._wait()
        codes, amounts, counts = self._sums.rows()  # the codes come row by row
        codes_by_column = codes.reshape(-1, len(self._coded_columns)).T.copy()
        arrays = dict(zip(self._coded_columns, codes_by_column, strict=True))
        arrays[self._amount_column] = amounts
        return StoredRows(arrays, counts)

    def _wait(self) -> None:
        if self._adding is not None:
            self._adding.result()
