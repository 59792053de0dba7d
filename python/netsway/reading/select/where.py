"""The conditions of `where`, and which cells meet them."""

import fnmatch
import numbers
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from netsway.base.arrays import Bools, plain
from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError
from netsway.reading.cells import period_of, text_of
from netsway.reading.chronology import are_dated, lies_within, possible_spans, sort_periods
from netsway.reading.log import Log
from netsway.reading.options import as_list

_DECIMAL = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?[0-9]{1,2})?")
# Times that are put in their place neither as numbers nor as texts.
_ODD_TIME = re.compile(
    r"[0-9]{5}"  # a long number, such as the seconds since 1970
    r"|(?![0-9]+$|[0-9]{4}).*[0-9]"  # a text with digits that does not begin with its year: W5/20
)
_LEADING_ZERO = re.compile("0[0-9]")
_WILDCARD = re.compile(r"[*?]")
_VALUES_SHOWN = 30


def _typed_value(cell: Any) -> Any:
    """Return a number if the cell is one, and otherwise its trimmed text."""
    if not isinstance(cell, str):
        return cell
    text = cell.strip()
    if not _DECIMAL.fullmatch(text):
        return text
    if text.lstrip("+-").isdigit():
        return int(text)
    return float(text)


def _comparison_key(cell: Any) -> Any:
    """Return a form that is equal for 2020, 2020.0 and "2020", and for `Wheat` and `wheat`."""
    value = _typed_value(cell)
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        is_nan = value != value  # `math.isnan` would fail on a huge integer
        if not is_nan:
            return value
    return " ".join(text_of(value).casefold().split())


def _is_in_range(span: range, cell: Any) -> bool:
    value = _typed_value(cell)
    is_whole = isinstance(value, numbers.Real) and value % 1 == 0
    return bool(is_whole) and int(value) in span


@dataclass(frozen=True)
class Between:
    """A range such as `2015..2020` or `2019-Q1..2020-Q4`, with both ends. One may be left empty."""

    first: str
    last: str
    of_times: bool = False  # only in a column of times is 201912 a month, and before 2020

    def __call__(self, cell: Any) -> bool:
        """Tell whether a cell is in the range: as a period, or else a number, or else a text."""
        value = _comparison_key(cell)
        bounds = list(map(_comparison_key, self._bounds))
        are_numbers = not any(isinstance(key, str) for key in (value, *bounds))
        if self.of_times or not are_numbers:
            verdict = self._holds_period(cell)
            if verdict is not None:
                return verdict
        if are_numbers:
            is_above_first = not self.first or bounds[0] <= value
            is_below_last = not self.last or value <= bounds[-1]
            return bool(is_above_first and is_below_last)
        text = text_of(cell).casefold()
        first = text_of(self.first).casefold()
        last = text_of(self.last).casefold()
        return bool(text) and first <= text and text[: len(last)] <= last  # 27b is within ..27

    @property
    def _bounds(self) -> list[str]:
        """The one or two ends that are given."""
        return [bound for bound in (self.first, self.last) if bound]

    def _holds_period(self, cell: Any) -> bool | None:
        """Compare as periods. Return None unless the cell and the bounds all are periods."""
        if ":" in str(self):  # times of day are left to the order of their text
            return None
        verdicts = set()
        for span, *bounds in possible_spans([cell, *self._bounds]):
            starts_within = not self.first or bounds[0].start <= span.start
            ends_within = not self.last or span.end <= bounds[-1].end
            verdicts.add(starts_within and ends_within)
        if len(verdicts) == 1:
            return verdicts.pop()
        if verdicts:
            problem = "depends on whether the day or the month comes first"
        elif self.of_times and are_dated(self._bounds) and _ODD_TIME.match(text_of(cell)):
            problem = "is unclear"
        else:
            return None
        raise InputError(
            f"Whether {text_of(cell)} lies within {self} {problem}. Write the dates like "
            "2020-03-31, or name those that you want."
        )

    def __str__(self) -> str:
        return f"{self.first}..{self.last}"


@dataclass(frozen=True)
class AllBut:
    """Values to leave out, as in `partner!=EU`. If there are any `among`, a cell must be one."""

    unwanted: Sequence[Any]
    among: Sequence[Any] = ()

    def __str__(self) -> str:
        return ",".join(map(str, self.unwanted))


class Exactly(str):
    """A value that is no pattern, though it holds a `*`."""

    __slots__ = ()


class Condition:
    """What `where` says of one column.

    That is a value, a pattern such as `27*`, a range, a function, or a list of those, of which a
    cell must meet one; or an `AllBut`.
    """

    def __init__(self, name: Any, wanted: Any) -> None:
        self.name = name
        self._as_given = wanted
        self._unwanted: Condition | None = None
        if isinstance(wanted, AllBut):
            self._unwanted = Condition(name, wanted.unwanted)
            wanted = wanted.among
        is_one_item = callable(wanted) or isinstance(wanted, range | None)  # None asks for blanks
        items = [wanted] if is_one_item else as_list(wanted)
        self._takes_all = self._unwanted is not None and not items

        functions = [item for item in items if callable(item)]
        ranges = [partial(_is_in_range, item) for item in items if isinstance(item, range)]
        self._tests: list[Callable[[Any], Any]] = [*functions, *ranges]
        self._values: list[Any] = []  # all the other items, which are also sorted into these three:
        self._codes: set[str] = set()
        self._keys: set[Any] = set()
        self._patterns: dict[str, re.Pattern[str]] = {}
        for item in items:
            if not callable(item) and not isinstance(item, range):
                self._add_value(plain(item))
        self._periods: list[Any] = []  # values that also stand for the shorter periods within them

        self._judged: Sequence[Any] = ()  # the values that `verdicts` was last asked about
        self._verdicts: list[bool] = []

    def _add_value(self, value: Any) -> None:
        self._values.append(value)
        # The code "01" is not the code "001", though the number 1 may mean either.
        if isinstance(value, str) and _LEADING_ZERO.match(value):
            self._codes.add(value)
        else:
            self._keys.add(_comparison_key(value))
        if type(value) is str and _WILDCARD.search(value):  # and so not an `Exactly`
            self._patterns[value] = re.compile(fnmatch.translate(value.strip()), re.IGNORECASE)

    def expect_times(self) -> None:
        """Take the column for one of times, so that 2020 also asks for 2020-Q1."""
        for position, test in enumerate(self._tests):
            if isinstance(test, Between):
                self._tests[position] = replace(test, of_times=True)
        self._periods = list(filter(period_of, self._values))
        if self._unwanted is not None:
            self._unwanted.expect_times()

    def holds(self, cell: Any) -> bool:
        """Tell whether a cell meets the condition."""
        if self._unwanted is not None and self._unwanted.holds(cell):
            return False
        if self._takes_all or _comparison_key(cell) in self._keys or self._is_wanted_code(cell):
            return True
        if any(self._covers(value, cell) for value in (*self._patterns, *self._periods)):
            return True
        return text_of(cell) != "" and any(self._passes(test, cell) for test in self._tests)

    def _is_wanted_code(self, cell: Any) -> bool:
        """Tell whether a cell is a code such as "01": as that very text, or as the number 1."""
        if isinstance(cell, str):
            return cell in self._codes
        return any(cell == _comparison_key(code) for code in self._codes)

    def _covers(self, value: Any, cell: Any) -> bool:
        """Tell whether `value` is a pattern that matches the cell, or a period that holds it."""
        if value in self._patterns:
            return bool(self._patterns[value].match(text_of(cell).strip()))
        return value in self._periods and lies_within(cell, value)

    def _passes(self, test: Callable[[Any], Any], cell: Any) -> bool:
        """Call a test with a number where the cell is one, and with its text if it fails on that.

        For a code such as 010121 the text comes first, since the number would lose its zero.
        """
        if isinstance(test, Between) and test.of_times:
            return test(cell)  # the month 2020.10 is not the number 2020.1
        if isinstance(test, Between):
            return test(_typed_value(cell))
        first_try = _typed_value(cell)
        second_try = cell
        if isinstance(cell, str) and _LEADING_ZERO.match(cell.strip()):
            first_try, second_try = second_try, first_try
        try:
            return bool(test(first_try))
        except (TypeError, AttributeError) as error:
            with suppress(TypeError, AttributeError):
                return bool(test(second_try))
            raise InputError(
                f"{arg('where')}: the test for {self.name!r} fails on {cell!r} ({error})."
            ) from error

    def verdicts(self, values: Sequence[Any]) -> Bools:
        """Tell for each value whether it meets the condition.

        The scanner passes the same list again as it grows, so then only the new values are judged.
        """
        if values is not self._judged:
            self._judged = values
            self._verdicts = []
        self._verdicts += map(self.holds, values[len(self._verdicts) :])
        return np.array(self._verdicts, bool)

    def check(self, values: Sequence[Any], log: Log) -> None:
        """Given all the column's values, raise if none fits, and doubt named ones it lacks."""
        shown = sort_periods({text_of(value) for value in values})
        if not self.verdicts(values).any():
            text = (
                f"No row has {arg('where', {self.name: self._as_given})}. The values of "
                f"{self.name!r} are {listed(shown, _VALUES_SHOWN)}."
            )
            if self._values:
                text += suggestion(self._values[0], shown)
            raise InputError(text)
        absent = self._absent_values(values)
        if self._unwanted is not None:
            absent += self._unwanted._absent_values(values)
        if absent:
            text = f"{arg('where')}: no row has {listed(absent)} as its {self.name!r}."
            log.doubt("where", text + suggestion(absent[0], shown))

    def _absent_values(self, cells: Sequence[Any]) -> list[Any]:
        """Return the values of the condition that match none of the cells."""
        keys = set(map(_comparison_key, cells))
        unequal = [value for value in self._values if _comparison_key(value) not in keys]
        return [value for value in unequal if not any(self._covers(value, cell) for cell in cells)]
