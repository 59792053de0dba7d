"""`--where`: from flags such as `year=2015..2020` to the argument `where`."""

import argparse
import re
from typing import Any, NamedTuple

from netsway.cli.values import split_items
from netsway.reading.select.where import AllBut, Between, Exactly

_CONDITION = re.compile(r"(.+?)\s*(!=|>=|<=|:=|==?)(.*)", re.DOTALL)
_RANGE = re.compile(r"(|.*[^.])\.\.(|[^.].*)")  # exactly two dots; either end may be left open


class WhereFlag(NamedTuple):
    """One `--where`: a column, and the values that are wanted or unwanted in it."""

    column: str | int
    values: list[Any]
    is_wanted: bool = True  # False for `!=`


def parse_where(text: str) -> WhereFlag:
    match = _CONDITION.fullmatch(text)
    if not match:
        raise argparse.ArgumentTypeError(
            "write it like year=2020, good=wheat,urea, year=2015..2020 or partner!=EU, not "
            f"{text!r}"
        )
    column, sign, value = match.groups()
    value = value.strip()
    if column.isdecimal():
        column = int(column)
    if sign == ":=":
        return WhereFlag(column, [Exactly(value)])
    if sign == ">=":
        return WhereFlag(column, [Between(value, "")])
    if sign == "<=":
        return WhereFlag(column, [Between("", value)])
    values = [_range_or_text(item) for item in split_items(value)]
    return WhereFlag(column, values, is_wanted=sign != "!=")


def _range_or_text(item: str) -> Between | str:
    """Read `2015..2020` as a range. `..` alone stays text: it is the World Bank's blank."""
    ends = _RANGE.fullmatch(item)
    if ends and item != "..":
        return Between(ends[1], ends[2])
    return item


def combine_where(flags: list[WhereFlag]) -> dict[Any, Any]:
    """The argument `where` for several flags. Values for one column add up."""
    wanted: dict[Any, list[Any]] = {flag.column: [] for flag in flags}
    unwanted: dict[Any, list[Any]] = {flag.column: [] for flag in flags}
    for flag in flags:
        side = wanted if flag.is_wanted else unwanted
        side[flag.column] = _join_open_ranges(side[flag.column] + flag.values)
    where: dict[Any, Any] = dict(wanted)
    for column, values in unwanted.items():
        if values:
            where[column] = AllBut(values, wanted[column])
    return where


def _join_open_ranges(values: list[Any]) -> list[Any]:
    """Make one range of `year>=2015` and `year<=2020`, which mean both and not either."""
    if len(values) != 2 or not all(map(_is_open_range, values)):
        return values
    one, other = values
    if bool(one.first) == bool(other.first):  # they are open on the same side
        return values
    return [Between(one.first or other.first, one.last or other.last)]


def _is_open_range(value: Any) -> bool:
    return isinstance(value, Between) and not (value.first and value.last)
