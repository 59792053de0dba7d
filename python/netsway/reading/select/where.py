"""Keeping the rows that `where` asks for."""

import fnmatch
import numbers
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netsway.base.arrays import Bools, plain
from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError
from netsway.reading.cells import period_of, text_of
from netsway.reading.chronology import are_dated, in_order, lies_within, readings
from netsway.reading.log import Log
from netsway.reading.options import as_list

_DECIMAL = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?[0-9]{1,2})?")
# Neither a number nor a text puts such a time in its place: "W5/20", or seconds since 1970.
_ODD_TIME = re.compile(r"[0-9]{5}|(?![0-9]+$|[0-9]{4}).*[0-9]")
_CODE = re.compile("0[0-9]")
_VALUES_SHOWN = 30


def typed_value(cell: Any) -> Any:
    """What a predicate is given: a number if the cell is one, and otherwise its trimmed text."""
    if not isinstance(cell, str):
        return cell
    text = cell.strip()
    if not _DECIMAL.fullmatch(text):
        return text
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def _key(cell: Any) -> Any:
    """Equal for 2020, 2020.0 and "2020", and for `Wheat` and `wheat`."""
    value = typed_value(cell)
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and value == value:
        return value
    return " ".join(text_of(value).casefold().split())


@dataclass(frozen=True)
class Between:
    """As in `2015..2020` or `2019-Q1..2020-Q4`, with both ends. One may be left empty."""

    first: str
    last: str
    of_times: bool = False  # only in a column of times is 201912 a month, and before 2020

    def __call__(self, cell: Any) -> bool:
        value, bounds = _key(cell), [_key(bound) for bound in self._bounds]
        are_numbers = not any(isinstance(x, str) for x in (value, *bounds))
        if (self.of_times or not are_numbers) and (found := self._holds_period(cell)) is not None:
            return found
        if are_numbers:
            return bool(
                (not self.first or bounds[0] <= value) and (not self.last or value <= bounds[-1])
            )
        text, first, last = (text_of(x).casefold() for x in (cell, self.first, self.last))
        return bool(text) and first <= text and text[: len(last)] <= last  # 27b is within ..27

    @property
    def _bounds(self) -> list[str]:
        return [bound for bound in (self.first, self.last) if bound]

    def _holds_period(self, cell: Any) -> bool | None:
        """None unless all are periods. Times of day are left to the order of their text."""
        if ":" in str(self):
            return None
        verdicts = {
            (not self.first or bounds[0].start <= own.start)
            and (not self.last or own.end <= bounds[-1].end)
            for own, *bounds in readings([cell, *self._bounds])
        }
        if len(verdicts) == 1:
            return verdicts.pop()
        is_odd = self.of_times and are_dated(self._bounds) and _ODD_TIME.match(text_of(cell))
        if verdicts or is_odd:
            cause = (
                "depends on whether the day or the month comes first" if verdicts else "is unclear"
            )
            raise InputError(
                f"Whether {text_of(cell)} lies within {self} {cause}. Write the dates like "
                "2020-03-31, or name those that you want."
            )
        return None

    def __str__(self) -> str:
        return f"{self.first}..{self.last}"


@dataclass(frozen=True)
class AllBut:
    """As in `partner!=EU`, perhaps after some values were asked for."""

    unwanted: Sequence[Any]
    among: Sequence[Any] = ()

    def __str__(self) -> str:
        return ",".join(map(str, self.unwanted))


class Exactly(str):
    """A value that is no pattern, though it holds a `*`."""

    __slots__ = ()


class Condition:
    """What `where` says of one column."""

    def __init__(self, name: Any, wanted: Any) -> None:
        self.name, self.given = name, wanted
        self._unwanted = Condition(name, wanted.unwanted) if isinstance(wanted, AllBut) else None
        wanted = wanted.among if isinstance(wanted, AllBut) else wanted
        items = (
            [wanted] if callable(wanted) or isinstance(wanted, range | None) else as_list(wanted)
        )
        self._tests: list[Callable[[Any], Any]] = [x for x in items if callable(x)]
        self._tests += [self._within(x) for x in items if isinstance(x, range)]
        self._values = [plain(x) for x in items if not callable(x) and not isinstance(x, range)]
        # The code "01" is not the code "001", though the number 1 may mean either.
        self._codes = {x for x in self._values if isinstance(x, str) and _CODE.match(x)}
        self._keys = {
            _key(x) for x in self._values if not isinstance(x, str) or x not in self._codes
        }
        self._patterns = {
            x: re.compile(fnmatch.translate(x.strip()), re.IGNORECASE)
            for x in self._values
            if type(x) is str and re.search(r"[*?]", x)
        }
        self._periods: list[Any] = []  # that also stand for the shorter ones within them
        self._takes_all = self._unwanted is not None and not items
        self._judged: Sequence[Any] = ()
        self._verdicts: list[bool] = []

    def expect_times(self) -> None:
        self._tests = [
            replace(test, of_times=True) if isinstance(test, Between) else test
            for test in self._tests
        ]
        self._periods = [value for value in self._values if period_of(value)]
        if self._unwanted is not None:
            self._unwanted.expect_times()

    @staticmethod
    def _within(span: range) -> Callable[[Any], bool]:
        return lambda cell: is_whole(value := typed_value(cell)) and int(value) in span

    def holds(self, cell: Any) -> bool:
        if self._unwanted is not None and self._unwanted.holds(cell):
            return False
        if self._takes_all or _key(cell) in self._keys:
            return True
        if any(
            cell == code or (not isinstance(cell, str) and cell == _key(code))
            for code in self._codes
        ):
            return True
        if any(self._covers(value, cell) for value in (*self._patterns, *self._periods)):
            return True
        return text_of(cell) != "" and any(self._passes(test, cell) for test in self._tests)

    def _covers(self, value: Any, cell: Any) -> bool:
        """Whether a pattern matches the cell, or a period holds it."""
        if value in self._patterns:
            return bool(self._patterns[value].match(text_of(cell).strip()))
        return value in self._periods and lies_within(cell, value)

    def _passes(self, test: Callable[[Any], Any], cell: Any) -> bool:
        """A test is given a number where the cell is one, and its text if it fails on that.

        For a code such as 010121 the text comes first, since the number would lose its zero.
        """
        forms = [typed_value(cell), cell]
        if isinstance(test, Between):
            return test(cell if test.of_times else forms[0])  # 2020.10 is not 2020.1
        if isinstance(cell, str) and _CODE.match(cell.strip()):
            forms.reverse()
        try:
            return bool(test(forms[0]))
        except (TypeError, AttributeError) as error:
            with suppress(TypeError, AttributeError):
                return bool(test(forms[1]))
            raise InputError(
                f"{arg('where')}: the test for {self.name!r} fails on {cell!r} ({error})."
            ) from error

    def verdicts(self, values: Sequence[Any]) -> Bools:
        """The scanner's dictionaries grow from piece to piece, so only new values are judged."""
        if values is not self._judged:
            self._judged, self._verdicts = values, []
        self._verdicts += map(self.holds, values[len(self._verdicts) :])
        return np.array(self._verdicts, bool)

    def check(self, values: Sequence[Any], log: Log) -> None:
        """Against all that the column holds."""
        shown = in_order({text_of(value) for value in values})
        if not self.verdicts(values).any():
            hint = "".join(suggestion(value, shown) for value in self._values[:1])
            raise InputError(
                f"No row has {arg('where', {self.name: self.given})}. The values of {self.name!r} "
                f"are {listed(shown, _VALUES_SHOWN)}.{hint}"
            )
        keys = set(map(_key, values))
        absent = [
            value
            for condition in filter(None, (self, self._unwanted))
            for value in condition._values
            if _key(value) not in keys and not any(condition._covers(value, x) for x in values)
        ]
        if absent:
            log.doubt(
                "where",
                f"{arg('where')}: no row has {listed(absent)} as its {self.name!r}."
                + suggestion(absent[0], shown),
            )


def is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Real) and value % 1 == 0
