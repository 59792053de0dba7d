"""The order of periods, which is often not that of their text: `Q4 2019` precedes `Q1 2020`."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import takewhile
from typing import Any, NamedTuple

from netsway.base.messages import arg, listed
from netsway.errors import InputError
from netsway.reading.cells import YEAR, period_of, text_of

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
).split()
_MONTH = 31  # days. Spans are only compared, so the calendar may have days that never were
_YEAR = 12 * _MONTH
_LENGTHS = {"h": 6 * _MONTH, "s": 6 * _MONTH, "q": 3 * _MONTH, "m": _MONTH, "w": 7}
_NUMBERED = re.compile(r"([^0-9]*?)((?:^-)?[0-9]{1,15}(?:\.[0-9]{1,15})?)[^0-9]*")  # wave 10
_CENTURY_STARTS = 69  # as for POSIX, 68 is 2068 and 69 is 1969
_Y, _M, _D = f"(?P<y>{YEAR.pattern})", "(?P<m>0[1-9]|1[0-2])", "(?P<d>[0-3][0-9])"
_SHORT_M, _ANY_Y = "(?P<m>0?[1-9]|1[0-2])", f"(?P<y>{YEAR.pattern}|[0-9]{{2}})"
# Dates that could as well be codes or amounts, and so do not by themselves make a column one of
# times. Each comes with a way to write it that `period_of` knows.
_TERSE = {
    re.compile(pattern): plain
    for pattern, plain in {
        f"{_Y}{_M}{_D}": "{y}-{m}-{d}",
        f"{_Y}{_M}": "{y}m{m}",
        rf"{_Y}\.{_SHORT_M}": "{y}m{m}",
        f"(?P<a>[0-3][0-9])(?P<b>[0-3][0-9]){_Y}": "{a}/{b}/{y}",
        f"{_SHORT_M}[-./]?{_Y}": "{y}m{m}",
        "(?P<a>[0-9]{1,2})[./](?P<b>[0-9]{1,2})[./](?P<y>[0-9]{2})": "{a}/{b}/{y}",
        f"(?P<d>[0-9]{{1,2}})[- ]?(?P<name>[a-z]+)[- ]?{_ANY_Y}": "{y}-{m}-{d:0>2}",  # 31DEC2019
        f"(?P<name>[a-z]+) (?P<d>[0-9]{{1,2}}),? {_Y}": "{y}-{m}-{d:0>2}",
        "(?P<name>[a-z]+)[- ]?(?P<y>[0-9]{2})": "{y}-{m}",  # Dec-19, as Excel shows a month
    }.items()
}


UNIX_TIME = re.compile(r"(9[0-9]|1[0-9]{2})[0-9]{7}(000|\.[0-9]+)?")  # 1998 to 2033
_EPOCH = datetime(1970, 1, 1)
_MOST_SECONDS = 1e10
_LONGEST = {"year": _YEAR, "quarter": 3 * _MONTH, "month": _MONTH, "week": 7, "day": 1, "hour": 0}
_PERIOD_NAMES = {
    "year": "%Y",
    "month": "%Y-%m",
    "week": "%G-W%V",
    "day": "%Y-%m-%d",
    "hour": "%Y-%m-%d %H:00",
}


class Span(NamedTuple):
    """In days, without the end."""

    start: int
    end: int


def _part(year: int, length: int, number: int) -> Span:
    """The year's first, second, ... stretch of that length."""
    return Span(year * _YEAR + (number - 1) * length, year * _YEAR + number * length)


def _day(year: int, month: int, day: int) -> Span:
    return _part(year, 1, (month - 1) * _MONTH + day)


def _month_named(word: str) -> int | None:
    numbers = [k for k, name in enumerate(_MONTH_NAMES, 1) if name.startswith(word)]
    return numbers[0] if numbers and len(word) >= len("jan") else None


def _spelt_out(text: str) -> str:
    for pattern, plain in _TERSE.items():
        if not (found := pattern.fullmatch(text)):
            continue
        parts = found.groupdict()
        if len(parts["y"]) < len("2020"):
            parts["y"] = ("19" if int(parts["y"]) >= _CENTURY_STARTS else "20") + parts["y"]
        if "name" in parts:
            parts["m"] = f"{_month_named(parts['name']) or '':0>2}"
        return text if parts.get("m") == "00" else plain.format(**parts)
    return text


def span_of(cell: Any, *, day_first: bool) -> Span | None:
    """The time that a cell names, or None. `day_first` says how to read 03/04/2020.

    Several years, as in 2019-20, count as their first. A month with no year is of the year 0.
    """
    text = (period_of(cell) or period_of(_spelt_out(text_of(cell).lower())) or "").lower()
    if not text:
        month = _month_named(text_of(cell).lower().rstrip("."))
        return None if month is None else _part(0, _MONTH, month)
    fields = re.findall("[0-9]+", text)
    is_year_first = len(fields[0]) == len("2020")
    year, *rest = map(int, fields if is_year_first else [fields[-1], *fields[:-1]])
    if len(rest) > 1:
        month, day = rest[:2]
        if not is_year_first and day_first:
            month, day = day, month
        return _day(year, month, day) if month <= len(_MONTH_NAMES) else None
    word = "".join(re.findall("[a-z]", text))
    if word in _LENGTHS:
        return _part(year, _LENGTHS[word], rest[0])
    month = rest[0] if rest else _month_named(word[: len("jan")])
    if month and month <= len(_MONTH_NAMES):
        return _part(year, _MONTH, month)
    return _part(year, _YEAR, 1)


def readings(cells: Sequence[Any]) -> list[list[Span]]:
    """Their spans under each way of writing dates that suits them all: none, one or two."""
    with_dots = any(text_of(cell).count(".") > 1 for cell in cells)  # 03.04.2020 is never in March
    found = []
    for day_first in (True,) if with_dots else (True, False):
        each = (span_of(cell, day_first=day_first) for cell in cells)
        spans = list(filter(None, takewhile(bool, each)))
        if len(spans) == len(cells):
            found.append(spans)
    return found


def evident_order(keys: Iterable[Any]) -> list[Any] | None:
    """By time, or else by the one number that each holds. None if they tell no order."""
    keys = sorted(keys, key=text_of)  # which settles ties, such as two hours of one day
    orders = {tuple(sorted(range(len(keys)), key=spans.__getitem__)) for spans in readings(keys)}
    if orders:
        return [keys[k] for k in orders.pop()] if len(orders) == 1 else None
    found = [match for key in keys if (match := _NUMBERED.fullmatch(text_of(key)))]
    numbers = [float(match[2]) for match in found]
    if len(set(numbers)) < len(keys) or len({match[1].lower() for match in found}) > 1:
        return None
    if all(len(match[2]) == 2 for match in found) and min(numbers) < _CENTURY_STARTS <= max(
        numbers
    ):
        return None  # 05 may well come after 99
    return [key for _, key in sorted(zip(numbers, keys, strict=True))]


def are_dated(keys: Sequence[Any]) -> bool:
    """Whether all are periods with a year."""
    return any(min(spans).start >= _YEAR for spans in readings(keys) if spans)


def in_order(keys: Iterable[Any]) -> list[Any]:
    """Keys that tell no order are sorted; and if they cannot be, they stay as they came."""
    keys = list(keys)
    try:
        return evident_order(keys) or sorted(keys)
    except TypeError:
        return keys


def order_doubts(name: Any, keys: Sequence[Any]) -> list[str]:
    """For a result that speaks of earlier and later, where only the alphabet gave the order."""
    is_alphabetical = list(keys) == sorted(keys, key=text_of)
    if len(keys) < 2 or not is_alphabetical or evident_order(keys):
        return []
    return [
        f"The values of {name!r} do not tell their order in time, so they were taken "
        f"alphabetically: {listed(keys)}. If that is wrong, write them as dates like 2020-03-31, "
        "or number them."
    ]


def moment_of(cell: Any) -> datetime | None:
    """For seconds or milliseconds since 1970, and for ISO dates with a time of day."""
    text = text_of(cell).strip()
    with suppress(ValueError, OverflowError):
        if UNIX_TIME.fullmatch(text):
            seconds = float(text)
            return _EPOCH + timedelta(
                seconds=seconds / 1000 if seconds > _MOST_SECONDS else seconds
            )
        if ":" in text:
            return datetime.fromisoformat(text)
    return None


def coarsened(cells: Sequence[Any], every: str) -> list[str]:
    """The year, quarter or other period that each cell lies within. A blank cell stays blank."""
    filled = [cell for cell in cells if text_of(cell).strip()]
    moments = {cell: moment for cell in filled if (moment := moment_of(cell))}
    dated = [cell for cell in filled if cell not in moments]
    ways = {tuple(_period_around(x, every) for x in spans) for spans in readings(dated)}
    if len(ways) > 1:
        raise InputError(
            f"The {every} of {text_of(dated[0])} depends on whether the day or the month comes "
            "first. Write the dates like 2020-03-31."
        )
    names = dict(zip(dated, next(iter(ways), [""] * len(dated)), strict=True))
    for cell in dated:
        if not names[cell] and (ways or not readings([cell])):
            raise InputError(
                f"{arg('every', every)}: {text_of(cell)!r} does not lie within one {every}. Choose "
                f"a longer period, or leave such rows out with {arg('where')}."
            )
    names |= {cell: _period_name(moment, every) for cell, moment in moments.items()}
    return [names.get(cell, "") for cell in cells]


def _period_around(span: Span, every: str) -> str:
    """Nothing if the span is longer, or has no year."""
    if span.start < _YEAR or span.end - span.start > _LONGEST[every]:
        return ""
    year, days = divmod(span.start, _YEAR)
    if span.end - span.start == _LENGTHS["w"]:
        first_day = datetime.fromisocalendar(year, 1, 1) + timedelta(days)
        return str(year) if every == "year" else _period_name(first_day, every)
    return _period_name(datetime(year, days // _MONTH + 1, 1) + timedelta(days % _MONTH), every)


def _period_name(moment: datetime, every: str) -> str:
    if every == "quarter":
        return f"{moment.year}-Q{(moment.month + 2) // 3}"
    return moment.strftime(_PERIOD_NAMES[every])


def lies_within(cell: Any, period: Any) -> bool:
    """As March 2021 does within 2021, however its day and month are read."""
    moment = moment_of(cell)
    ways = readings([moment.date().isoformat() if moment else cell, period])
    return bool(ways) and all(
        _YEAR <= outer.start <= own.start and own.end <= outer.end for own, outer in ways
    )
