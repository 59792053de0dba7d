"""Finding a column by its name, and telling amounts from dimensions.

A dimension is a column that says which year, good or unit a row is about. Rows of one pair that
differ in a dimension are different things, and adding them up may be a mistake.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError
from netsway.reading import headings
from netsway.reading.cells import is_number, period_of, text_of
from netsway.reading.chronology import UNIX_TIME
from netsway.reading.headings import has_word, simplified, words_of
from netsway.reading.layouts import heading_key
from netsway.reading.records import SAMPLE, Column

TIME_ALIASES = ("period", "year", "time")

_COMPACT_DATE = re.compile(r"(19|20)[0-9]{2}(0[1-9]|1[0-2]|52)([0-3][0-9])?")  # 52: a whole year
_AMOUNT_WORDS = (
    headings.VALUE_WORDS
    | headings.QUANTITY_WORDS
    | headings.WEIGHT_NAMES
    | set("number numbers price cost usd eur total net gross distance length size".split())
)
_TELLING_ROWS = 50  # with fewer, every column may well have a new value in each row


def matching(columns: Sequence[Column], name: Any) -> list[int]:
    """The columns that a person would mean by this name."""
    wanted = str(name).strip().casefold()
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda column: str(column.name) == str(name),
        lambda column: str(column.name).strip().casefold() == wanted,
        lambda column: wanted in column.aliases,
        lambda column: simplified(column.name) == simplified(name) != "",
        lambda column: heading_key(column.name) == simplified(name) != "",
    )
    for fits in tests:
        if found := [k for k, column in enumerate(columns) if fits(column)]:
            return found
    return []


def find_column(columns: Sequence[Column], argument: str, name: Any, *, named: bool = True) -> int:
    """By its name, or by its position from 0."""
    if isinstance(name, int) and not isinstance(name, bool) and 0 <= name < len(columns):
        return name
    found = matching(columns, name)
    if len(found) > 1:
        raise InputError(f"Columns {listed(found)} are all called {name!r}; give a position.")
    if not found:
        given = f"{arg(argument)}: {name!r}" if argument == "where" else arg(argument, name)
        hint = suggestion(name, (column.name for column in columns if named))
        raise InputError(f"{given} is not a column. {known_columns(columns, named=named)}{hint}")
    return found[0]


def known_columns(columns: Sequence[Column], *, named: bool = True) -> str:
    if not columns:
        return "This input has no columns to choose by."
    if named:
        return f"The columns are {listed((column.name for column in columns), 30)}."
    return f"There is no header, so columns go by position, 0 to {len(columns) - 1}."


def title(column: Column) -> str:
    by_position = isinstance(column.name, int) and not period_of(column.name)
    return f"column {column.name} (counting from 0)" if by_position else f"column {column.name!r}"


def is_all_numbers(column: Column) -> bool:
    return all(is_number(cell) or not text_of(cell) for cell in column.coded.values[:SAMPLE])


def holds_times(column: Column) -> bool:
    cells = column.texts
    return bool(cells) and all(
        period_of(cell) or UNIX_TIME.fullmatch(cell) or _COMPACT_DATE.fullmatch(cell)
        for cell in cells
    )


def is_time(column: Column) -> bool:
    """`year` is by its name alone. `refYear` must also hold times, as `travel_time` does not."""
    if heading_key(column.name) in headings.TIME_NAMES or "time" in column.aliases:
        return True
    return (has_word(column.name, headings.TIME_WORDS) or column.kind == "text") and holds_times(
        column
    )


def is_code(column: Column) -> bool:
    """Whether its numbers name something, as in `Commodity Code` or `hs6`."""
    if has_word(column.name, headings.VALUE_WORDS):
        return False
    if column.kind == "number" and not has_word(column.name, {"code"}):
        return False
    words = words_of(re.sub(r"\(.*\)", "", str(column.name)))  # as in "Item Code (CPC)"
    return bool(words) and (
        words[-1] in headings.CODE_WORDS | headings.GOODS_WORDS | {"level"} or words[0] == "is"
    )


def is_row_id(column: Column) -> bool:
    """By its heading, and by having a new value in most rows."""
    if simplified(column.name) in {*headings.ROW_NUMBERS, "key"}:
        return True
    is_varied = 4 * len(column.texts) > len(column.sample) >= _TELLING_ROWS
    return is_varied and words_of(column.name)[-1:] == ("id",) and not is_of_goods(column)


def is_serial(column: Column, rows: int) -> bool:
    """Whether each of the rows has a value of its own, which makes it an id whatever its name."""
    is_exempt = column.separate or is_time(column) or is_of_goods(column)
    return not is_exempt and rows >= _TELLING_ROWS and len(column.coded.present()) == rows


def is_of_goods(column: Column) -> bool:
    return has_word(column.name, headings.GOODS_WORDS | {"good", "goods", "k"})


def is_other_amount(column: Column) -> bool:
    """Such as a quantity beside a value. A few fractions under `haircut` are scenarios instead."""
    if column.kind not in ("integer", "number") or is_time(column) or is_code(column):
        return False
    if has_word(column.name, _AMOUNT_WORDS) or "value" in simplified(column.name):
        return True
    if len(column.texts) < _TELLING_ROWS or holds_times(column):
        return False
    is_mostly_new = 2 * len(column.texts) > len(column.sample)
    return column.kind == "number" or (isinstance(column.name, int) and is_mostly_new)


def is_dimension(column: Column) -> bool:
    """Any unused column is, unless it is an id or an amount."""
    return column.separate or not (is_row_id(column) or is_other_amount(column))
