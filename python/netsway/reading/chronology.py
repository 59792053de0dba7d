"""The order of periods, which is often not that of their text: `Q4 2019` precedes `Q1 2020`.

A period becomes a `Span` of days in a calendar whose months all have 31 days. Spans are only
compared with each other, so it does no harm that some of those days never were.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from netsway.base.messages import arg, listed
from netsway.errors import InputError
from netsway.reading.cells import YEAR, period_of, text_of

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
).split()
_SHORT_NAME = len("jan")
_FULL_YEAR = len("2020")
_CENTURY_STARTS = 69  # as for POSIX, 68 is 2068 and 69 is 1969

# Lengths, in days.
_WEEK = 7
_MONTH = 31
_QUARTER = 3 * _MONTH
_HALF = 6 * _MONTH
_YEAR = 12 * _MONTH
_LENGTH_BY_LETTER = {"h": _HALF, "s": _HALF, "q": _QUARTER, "m": _MONTH, "w": _WEEK}  # 2020-Q1
_LENGTH_BY_NAME = {
    "year": _YEAR,
    "quarter": _QUARTER,
    "month": _MONTH,
    "week": _WEEK,
    "day": 1,
    "hour": 0,
}
_FORMAT_BY_NAME = {
    "year": "%Y",
    "month": "%Y-%m",
    "week": "%G-W%V",
    "day": "%Y-%m-%d",
    "hour": "%Y-%m-%d %H:00",
}

# A text with one number, such as "wave 10".
_NUMBERED = re.compile(
    r"(?P<prefix>[^0-9]*?)(?P<number>(?:^-)?[0-9]{1,15}(?:\.[0-9]{1,15})?)[^0-9]*"
)

_Y = f"(?P<y>{YEAR.pattern})"
_M = "(?P<m>0[1-9]|1[0-2])"
_D = "(?P<d>[0-3][0-9])"
_SHORT_M = "(?P<m>0?[1-9]|1[0-2])"
_SHORT_D = "(?P<d>[0-9]{1,2})"
_SHORT_Y = "(?P<y>[0-9]{2})"
_ANY_Y = f"(?P<y>{YEAR.pattern}|[0-9]{{2}})"
_NAME = "(?P<name>[a-z]+)"
# Dates that could as well be codes or amounts, and so do not by themselves make a column one of
# times. Each comes with a way to write it that `period_of` knows. `a` and `b` are the day and the
# month, in either order.
_TERSE_DATES = {
    re.compile(f"{_Y}{_M}{_D}"): "{y}-{m}-{d}",  # 20191231
    re.compile(f"{_Y}{_M}"): "{y}m{m}",  # 201912
    re.compile(rf"{_Y}\.{_SHORT_M}"): "{y}m{m}",  # 2019.12
    re.compile(f"(?P<a>[0-3][0-9])(?P<b>[0-3][0-9]){_Y}"): "{a}/{b}/{y}",  # 31122019
    re.compile(f"{_SHORT_M}[-./]?{_Y}"): "{y}m{m}",  # 12/2019
    re.compile("(?P<a>[0-9]{1,2})[./](?P<b>[0-9]{1,2})[./]" + _SHORT_Y): "{a}/{b}/{y}",  # 31.12.19
    re.compile(f"{_SHORT_D}[- ]?{_NAME}[- ]?{_ANY_Y}"): "{y}-{m}-{d:0>2}",  # 31DEC2019
    re.compile(f"{_NAME} {_SHORT_D},? {_Y}"): "{y}-{m}-{d:0>2}",  # December 31, 2019
    re.compile(f"{_NAME}[- ]?{_SHORT_Y}"): "{y}-{m}",  # Dec-19, as Excel shows a month
}

UNIX_TIME = re.compile(r"(9[0-9]|1[0-9]{2})[0-9]{7}(000|\.[0-9]+)?")  # 1998 to 2033
_EPOCH = datetime(1970, 1, 1)
_MOST_SECONDS = 1e10  # a larger Unix time is in milliseconds


class Span(NamedTuple):
    """The days from `start` up to, but not including, `end`."""

    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def has_year(self) -> bool:
        """False for a bare `March`, which is put in the year 0."""
        return self.start >= _YEAR


def _part_of_year(year: int, length: int, number: int) -> Span:
    """Return the year's first, second, ... stretch of that length."""
    return Span(year * _YEAR + (number - 1) * length, year * _YEAR + number * length)


def _day(year: int, month: int, day: int) -> Span | None:
    if month > len(_MONTH_NAMES):
        return None
    return _part_of_year(year, 1, (month - 1) * _MONTH + day)


def _month_number(word: str) -> int | None:
    """Return 9 for "sep", "sept" or "september", and None for a word that is no month."""
    if len(word) >= _SHORT_NAME:
        for number, name in enumerate(_MONTH_NAMES, 1):
            if name.startswith(word):
                return number
    return None


def _spell_out(text: str) -> str:
    """Rewrite one of the `_TERSE_DATES`, so that 201912 is "2019m12". Other text stays as it is."""
    for pattern, template in _TERSE_DATES.items():
        match = pattern.fullmatch(text)
        if not match:
            continue
        parts = match.groupdict()
        if len(parts["y"]) < _FULL_YEAR:
            century = "19" if int(parts["y"]) >= _CENTURY_STARTS else "20"
            parts["y"] = century + parts["y"]
        if "name" in parts:
            month = _month_number(parts["name"])
            if month is None:
                return text
            parts["m"] = f"{month:02}"
        return template.format(**parts)
    return text


def span_of(cell: Any, *, day_first: bool) -> Span | None:
    """Return the time that a cell names, or None. `day_first` says how to read 03/04/2020.

    Several years, as in 2019-20, count as their first. A month with no year is of the year 0.
    """
    text = text_of(cell).lower()
    period = period_of(cell) or period_of(_spell_out(text))
    if period:
        return _span_of_period(period.lower(), day_first=day_first)
    month = _month_number(text.rstrip("."))
    if month is None:
        return None
    return _part_of_year(0, _MONTH, month)


def _span_of_period(period: str, *, day_first: bool) -> Span | None:
    """Return the span of a text from `period_of`, whose year is its first or its last number."""
    digit_runs = re.findall("[0-9]+", period)
    is_year_first = len(digit_runs[0]) == _FULL_YEAR
    if is_year_first:
        year, *numbers = map(int, digit_runs)
    else:
        *numbers, year = map(int, digit_runs)

    if len(numbers) > 1:  # 2020-03-04 or 03/04/2020
        month, day = numbers[:2]
        if not is_year_first and day_first:
            month, day = day, month
        return _day(year, month, day)
    letters = "".join(re.findall("[a-z]", period))
    if letters in _LENGTH_BY_LETTER:  # 2020-q1
        return _part_of_year(year, _LENGTH_BY_LETTER[letters], numbers[0])
    month_number = _month_number(letters[:_SHORT_NAME])  # dec-2020
    if numbers:  # 2020-12
        month_number = numbers[0]
    if month_number and month_number <= len(_MONTH_NAMES):
        return _part_of_year(year, _MONTH, month_number)
    return _part_of_year(year, _YEAR, 1)


def possible_spans(cells: Sequence[Any]) -> list[list[Span]]:
    """Return the cells' spans with the day first, and with the month first, where each suits all.

    So 31/03/2020 has one reading, 04/03/2020 has two, 2020 has two equal ones, and `oil` none.
    """
    orders = [True, False]
    if any(text_of(cell).count(".") > 1 for cell in cells):  # 03.04.2020 is never in March
        orders = [True]
    attempts = [_spans_of_all(cells, day_first=day_first) for day_first in orders]
    return [spans for spans in attempts if spans is not None]


def _spans_of_all(cells: Sequence[Any], *, day_first: bool) -> list[Span] | None:
    """Return the span of each cell, or None as soon as one names no time."""
    spans = []
    for cell in cells:
        span = span_of(cell, day_first=day_first)
        if span is None:
            return None
        spans.append(span)
    return spans


def evident_order(keys: Iterable[Any]) -> list[Any] | None:
    """Sort keys by time, or else by the one number that each holds. None if they tell no order."""
    keys = sorted(keys, key=text_of)  # which settles ties, such as two hours of one day
    positions = range(len(keys))
    orders = {tuple(sorted(positions, key=spans.__getitem__)) for spans in possible_spans(keys)}
    if not orders:
        return _order_by_number(keys)
    if len(orders) > 1:  # it depends on whether the day or the month comes first
        return None
    return [keys[position] for position in orders.pop()]


def _order_by_number(keys: list[Any]) -> list[Any] | None:
    """Sort keys such as `wave 2` and `wave 10`. None unless they differ in just such a number."""
    attempts = (_NUMBERED.fullmatch(text_of(key)) for key in keys)
    matches = [match for match in attempts if match]
    numbers = [float(match["number"]) for match in matches]
    prefixes = {match["prefix"].lower() for match in matches}
    if len(set(numbers)) < len(keys) or len(prefixes) > 1:
        return None
    may_be_short_years = all(len(match["number"]) == len("99") for match in matches)
    if may_be_short_years and min(numbers) < _CENTURY_STARTS <= max(numbers):
        return None  # 05 may well come after 99
    return [key for _, key in sorted(zip(numbers, keys, strict=True))]


def are_dated(keys: Sequence[Any]) -> bool:
    """Tell whether all the keys are periods with a year."""
    return any(min(spans).has_year for spans in possible_spans(keys) if spans)


def sort_periods(keys: Iterable[Any]) -> list[Any]:
    """Return keys in their evident order; or else sorted; or, if they cannot be, as they came."""
    keys = list(keys)
    try:
        return evident_order(keys) or sorted(keys)
    except TypeError:
        return keys


def order_doubts(name: Any, keys: Sequence[Any]) -> list[str]:
    """Return a warning if only the alphabet ordered the periods, as it does `after`, `before`."""
    is_alphabetical = list(keys) == sorted(keys, key=text_of)
    if len(keys) < 2 or not is_alphabetical or evident_order(keys):
        return []
    return [
        f"The values of {name!r} do not tell their order in time, so they were taken "
        f"alphabetically: {listed(keys)}. If that is wrong, write them as dates like 2020-03-31, "
        "or number them."
    ]


def moment_of(cell: Any) -> datetime | None:
    """Read seconds or milliseconds since 1970, or an ISO date with a time of day. Else None."""
    text = text_of(cell).strip()
    with suppress(ValueError, OverflowError):
        if UNIX_TIME.fullmatch(text):
            seconds = float(text)
            if seconds > _MOST_SECONDS:
                seconds /= 1000
            return _EPOCH + timedelta(seconds=seconds)
        if ":" in text:
            return datetime.fromisoformat(text)
    return None


def enclosing_periods(cells: Sequence[Any], every: str) -> list[str]:
    """Return the year, quarter or other period that each cell lies within. Blanks stay blank."""
    moments = {}
    dates = []
    for cell in cells:
        moment = moment_of(cell)
        if moment:
            moments[cell] = moment
        elif text_of(cell).strip():
            dates.append(cell)
    names = _periods_of_dates(dates, every)
    names |= {cell: _period_name(moment, every) for cell, moment in moments.items()}
    return [names.get(cell, "") for cell in cells]


def _periods_of_dates(dates: list[Any], every: str) -> dict[Any, str]:
    """Return the period around each date. Raise if one has none, or its day and month may swap."""
    outcomes = set()
    for spans in possible_spans(dates):
        outcomes.add(tuple(_period_around(span, every) for span in spans))
    if len(outcomes) > 1:
        raise InputError(
            f"The {every} of {text_of(dates[0])} depends on whether the day or the month comes "
            "first. Write the dates like 2020-03-31."
        )
    if outcomes:
        periods = dict(zip(dates, outcomes.pop(), strict=True))
        faulty = [date for date in dates if not periods[date]]
    else:
        periods = {}
        faulty = [date for date in dates if not possible_spans([date])]
    if faulty:
        raise InputError(
            f"{arg('every', every)}: {text_of(faulty[0])!r} does not lie within one {every}. "
            f"Choose a longer period, or leave such rows out with {arg('where')}."
        )
    return periods


def _period_around(span: Span, every: str) -> str:
    """Name the period that holds a span. Return "" if the span is longer, or has no year."""
    if not span.has_year or span.length > _LENGTH_BY_NAME[every]:
        return ""
    year, days = divmod(span.start, _YEAR)
    if span.length == _WEEK:
        monday = datetime.fromisocalendar(year, 1, 1) + timedelta(days)
        if every == "year":  # 2020-W01 is of 2020, though its Monday is in December 2019
            return str(year)
        return _period_name(monday, every)
    months, days_in_month = divmod(days, _MONTH)
    return _period_name(datetime(year, months + 1, 1) + timedelta(days_in_month), every)


def _period_name(moment: datetime, every: str) -> str:
    if every == "quarter":
        quarter = (moment.month - 1) // 3 + 1
        return f"{moment.year}-Q{quarter}"
    return moment.strftime(_FORMAT_BY_NAME[every])


def lies_within(cell: Any, period: Any) -> bool:
    """Tell whether a time is within a period under every reading, as 03/04/2021 is within 2021."""
    moment = moment_of(cell)
    if moment:
        cell = moment.date().isoformat()
    pairs = possible_spans([cell, period])
    for inner, outer in pairs:
        if not (outer.has_year and outer.start <= inner.start and inner.end <= outer.end):
            return False
    return bool(pairs)
