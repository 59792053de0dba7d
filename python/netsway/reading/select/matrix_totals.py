"""Recognising the row and the column of a matrix that only hold the sums of the others."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from netsway.base.arrays import Floats
from netsway.reading.headings import is_total_name, simplify_heading
from netsway.reading.log import Log
from netsway.reading.records import Matrix
from netsway.reading.select.totals import EXACT, MOSTLY, ROUNDING, unproved_total_warning

# Half of the last digit, by which a rounded cell may be off. Fractions may have only one decimal.
_ERROR_OF_INTEGERS = 0.5
_ERROR_OF_FRACTIONS = 0.05
_FEWEST_TELLING_CELLS = 3  # in a row: a total and two terms, since a sum of one proves nothing
_FEWEST_TELLING_ROWS = 2


def rows_and_columns_without_totals(
    matrix: Matrix, is_dropped: Callable[[Any], bool], log: Log
) -> tuple[list[int], list[int]]:
    """Return the positions of the rows and of the columns to keep, and log those that go."""
    summing_rows = _summing_columns(matrix.rows, matrix.cells.T)
    summing_columns = _summing_columns(matrix.columns, matrix.cells)
    row_nodes = set(matrix.rows) - {matrix.rows[k] for k in summing_rows}
    column_nodes = set(matrix.columns) - {matrix.columns[k] for k in summing_columns}

    def positions_to_keep(side: str, labels: Sequence[Any], total: int | None) -> list[int]:
        positions = list(range(len(labels)))
        if total is not None and not is_dropped(labels[total]):  # `drop` needs no second message
            _log_total(side, labels[total], log)
            positions.remove(total)
        return positions

    total_row = _choose_total(matrix.rows, summing_rows, column_nodes)
    total_column = _choose_total(matrix.columns, summing_columns, row_nodes)
    rows = positions_to_keep("row", matrix.rows, total_row)
    columns = positions_to_keep("column", matrix.columns, total_column)
    return rows, columns


def suspected_totals(matrix: Matrix) -> dict[Any, str]:
    """Return a warning for each label such as `Total assets` or `World` that is still there."""
    suspects = {}
    for label in matrix.rows + matrix.columns:
        if is_total_name(label) and simplify_heading(label).startswith(("total", "world")):
            suspects[label] = unproved_total_warning(label)
    return suspects


def _choose_total(
    labels: Sequence[Any], summing: list[int], nodes_of_other_side: Collection[Any]
) -> int | None:
    """Choose among those that equal the others' sum: the last called a total, or else the last.

    A sum may be chance, so one that is not called a total must be no node on the other side.
    """
    called_totals = [k for k in summing if is_total_name(labels[k])]
    if called_totals:
        return max(called_totals)
    return max((k for k in summing if labels[k] not in nodes_of_other_side), default=None)


def _log_total(side: str, label: Any, log: Log) -> None:
    text = f"Left out the {side} {label!r}, which holds the totals of the others."
    if is_total_name(label):
        log.note(text)
    else:  # sums may agree by chance
        log.doubt("totals", text, drop=label)


def _summing_columns(labels: Sequence[Any], cells: Floats) -> list[int]:
    """Return the columns that equal the sum of the others; those called totals, within rounding."""
    if not cells.size:
        return []
    is_called_total = np.array([is_total_name(label) for label in labels], bool)
    filled_counts = np.count_nonzero(cells, axis=1)[:, None]
    with np.errstate(all="ignore"):
        # A total is half of the sum that includes it.
        gaps = abs(2 * cells - cells.sum(axis=1, keepdims=True))
        are_integers = np.array_equal(cells, cells.round())
        cell_error = _ERROR_OF_INTEGERS if are_integers else _ERROR_OF_FRACTIONS
        sum_errors = cell_error * np.sqrt(filled_counts)  # errors add up like a random walk
        agrees_nearly = (gaps <= ROUNDING * abs(cells) + sum_errors).mean(axis=0) >= MOSTLY
        agrees_exactly = (gaps <= EXACT * abs(cells)).all(axis=0)
    is_telling = (filled_counts >= _FEWEST_TELLING_CELLS).sum() >= _FEWEST_TELLING_ROWS
    agrees = np.where(is_called_total, agrees_nearly, agrees_exactly & is_telling)
    is_filled = cells.any(axis=0)
    return [int(k) for k in np.flatnonzero(agrees & is_filled)]
