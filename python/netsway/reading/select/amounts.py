"""Turning the cells of a column of weights into numbers, as the argument `missing` directs."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.cells import NumberReader, is_blank, text_of, without_flag
from netsway.reading.log import Log
from netsway.reading.records import Coded, Column, Scanned

Place: TypeAlias = Callable[[int], str]
"""Says where a row is, such as "Line 7", for an error."""

_BLANK_RULES = ("skip", "one")
_TYPES_THAT_NUMPY_READS = {float, int, bool, type(None), np.float64}


class AmountReader:
    """Reads weights, with NaN for those that are missing.

    `missing` may hold a rule for blank weights and codes that stand for a blank: `["skip", -9]`.
    """

    def __init__(self, missing: list[Any], *, has_flags: bool = False) -> None:
        rules = [item for item in missing if item in _BLANK_RULES]
        codes = [item for item in missing if item not in _BLANK_RULES]
        if len(set(rules)) > 1:
            raise InputError(f"{arg('missing')} takes 'skip' or 'one', not both.")
        self.blank_rule: str | None = None
        if rules:
            self.blank_rule = rules[0]
        elif codes:  # a user who declares a code for "no figure" does not mean it to count 1
            self.blank_rule = "skip"
        self._has_flags = has_flags  # whether letters may follow a number, as in "7 p"
        self._blank_texts = {text_of(code).strip().casefold() for code in codes}
        self._blank_numbers = []
        for code in codes:
            with suppress(TypeError, ValueError):
                self._blank_numbers.append(float(code))

    def read(self, column: Column, numbers: NumberReader, place: Place) -> Floats:
        """Return the amount of each row. Raise an error at the first cell that is no number."""
        cells = column.cells
        if isinstance(cells, np.ndarray):
            values = cells.astype(np.float64, copy=False)
        elif isinstance(cells, list):
            values = self._read_list(cells, numbers, place)
        elif isinstance(cells, Scanned):
            values = self._read_scanned(cells, numbers, place)
        else:
            values = self._read_coded(cells, numbers, place)
        if self._blank_numbers:
            return np.where(np.isin(values, self._blank_numbers), np.nan, values)
        return values

    def read_leniently(self, column: Column, mark: str | None) -> Floats:
        """Read rows that only go into the ledger. There a cell that is no number counts 0."""
        numbers = NumberReader(mark, "", Log())
        with suppress(InputError):
            return self.read(column, numbers, str)
        values, codes = column.coded
        amounts = np.zeros(len(values))
        for code in np.unique(codes).tolist():
            with suppress(InputError):
                amounts[code] = self._read_list([values[code]], numbers, str)[0]
        return amounts[codes]

    def _read_scanned(self, cells: Scanned, numbers: NumberReader, place: Place) -> Floats:
        """Fill in, without a copy, the amounts that the scanner could not read."""
        values = cells.numbers
        unread = np.flatnonzero(np.isnan(values))
        rest = self._read_coded(cells.rest, numbers, lambda k: place(int(unread[k])))
        numbers.see_plain(values)
        values[unread] = rest
        return values

    def _read_coded(self, cells: Coded, numbers: NumberReader, place: Place) -> Floats:
        """Read each different cell once, in order, so that the file's first fault is reported."""
        used, first_rows, inverse = np.unique(cells.codes, return_index=True, return_inverse=True)
        order = np.argsort(first_rows)
        texts = [cells.values[code] for code in used[order].tolist()]
        rows_of_texts = first_rows[order]
        amounts = np.empty(len(used))
        amounts[order] = self._read_list(texts, numbers, lambda k: place(int(rows_of_texts[k])))
        return amounts[inverse]

    def _read_list(self, cells: list[Any], numbers: NumberReader, place: Place) -> Floats:
        types = set(map(type, cells))
        if types <= _TYPES_THAT_NUMPY_READS:
            with suppress(OverflowError):  # `numbers` words the error for a huge integer
                return np.array(cells, np.float64)
        if self._has_flags:
            cells = list(map(without_flag, cells))
        if self._blank_texts or not types <= {str}:
            cells = list(map(self._tidy, cells))
        return numbers.read(cells, place)

    def _tidy(self, cell: Any) -> Any:
        """Return a cell without spaces around it, or "" if it stands for no figure."""
        if type(cell) is str:  # stripping an `Exact` would make it a plain text
            cell = cell.strip()
        if is_blank(cell) or text_of(cell).casefold() in self._blank_texts:
            return ""
        return cell
