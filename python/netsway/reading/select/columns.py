"""Finding a column by its name, and telling amounts from dimensions.

A dimension is a column that says which year, good or unit a row is about. Rows of one pair that
differ in a dimension are different things, and adding them up may be a mistake.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from netsway.base.arrays import Ints
from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError
from netsway.reading import headings
from netsway.reading.cells import is_number, period_of, text_of
from netsway.reading.chronology import UNIX_TIME
from netsway.reading.headings import has_word, simplify_heading, words_of
from netsway.reading.layouts import heading_key
from netsway.reading.records import SAMPLE, Column

TIME_ALIASES = ("period", "year", "time")
"""The names by which a user may mean periods that stand in headings, or in names of files."""

NAMES_SHOWN = 30
"""How many names a message lists for the user to choose from."""

# As in 202003 or 20200331. Eurostat writes 202052 for the whole year.
_COMPACT_DATE = re.compile(r"(19|20)[0-9]{2}(0[1-9]|1[0-2]|52)([0-3][0-9])?")
_AMOUNT_WORDS = (
    headings.VALUE_WORDS
    | headings.QUANTITY_WORDS
    | headings.WEIGHT_NAMES
    | set("number numbers price cost usd eur total net gross distance length size".split())
)
_LAST_WORDS_OF_CODES = headings.CODE_WORDS | headings.GOODS_WORDS | {"level"}
_GOODS_WORDS = headings.GOODS_WORDS | {"good", "goods", "k"}  # k is BACI's heading
_TELLING_ROWS = 50  # with fewer, every column may well have a new value in each row
_LEAST_VARIETY_OF_IDS = 1 / 4  # different values for each row; an order may have several lines


def find_columns(columns: Sequence[Column], name: Any) -> list[int]:
    """Return the positions of the columns that a person would mean by this name.

    The closest kind of match wins: `Year` is found by "Year", then by "year", then by "YEAR_".
    """
    folded = str(name).strip().casefold()
    key = simplify_heading(name)
    tests: tuple[Callable[[Column], bool], ...] = (
        lambda column: str(column.name) == str(name),
        lambda column: str(column.name).strip().casefold() == folded,
        lambda column: folded in column.aliases,
        lambda column: key != "" and simplify_heading(column.name) == key,
        lambda column: key != "" and heading_key(column.name) == key,
    )
    for fits in tests:
        positions = [k for k, column in enumerate(columns) if fits(column)]
        if positions:
            return positions
    return []


def find_all_columns(columns: Sequence[Column], names: Iterable[Any]) -> list[int]:
    """Return the positions of the columns that any of the names means, in the names' order."""
    positions = []
    for name in names:
        positions += find_columns(columns, name)
    return positions


def answers_to(column: Column, names: Iterable[Any]) -> bool:
    """Tell whether any of the names could mean this column."""
    return any(find_columns([column], name) for name in names)


def find_column(columns: Sequence[Column], argument: str, name: Any, *, named: bool = True) -> int:
    """Return the position of the one column that an argument gives by name or position, or raise.

    `named` says whether the table has a header.
    """
    if isinstance(name, int) and not isinstance(name, bool) and 0 <= name < len(columns):
        return name
    positions = find_columns(columns, name)
    if len(positions) == 1:
        return positions[0]
    if positions:
        raise InputError(f"Columns {listed(positions)} are all called {name!r}; give a position.")
    subject = arg(argument, name)
    if argument == "where":  # there the name is only a key, and not the whole value
        subject = f"{arg(argument)}: {name!r}"
    text = f"{subject} is not a column. {describe_columns(columns, named=named)}"
    if named:
        text += suggestion(name, (column.name for column in columns))
    raise InputError(text)


def describe_columns(columns: Sequence[Column], *, named: bool = True) -> str:
    """Return a sentence on which columns there are, for an error."""
    if not columns:
        return "This input has no columns to choose by."
    if named:
        return f"The columns are {listed((column.name for column in columns), NAMES_SHOWN)}."
    return f"There is no header, so columns go by position, 0 to {len(columns) - 1}."


def title(column: Column) -> str:
    """Return what a message calls a column. A frame's heading 2020 is a year, and no position."""
    if isinstance(column.name, int) and not period_of(column.name):
        return f"column {column.name} (counting from 0)"
    return f"column {column.name!r}"


def is_numeric(column: Column) -> bool:
    """Tell whether most of the filled cells are numbers."""
    return column.kind in ("integer", "number")


def is_all_numbers(column: Column) -> bool:
    """Tell whether the first values are all numbers or blank, with no stray word."""
    return all(is_number(cell) or not text_of(cell) for cell in column.coded.values[:SAMPLE])


def holds_times(column: Column) -> bool:
    """Tell whether every cell in the sample is a time, such as 2020-Q1, 20200331 or 1585612800."""
    return bool(column.texts) and all(map(_is_time_text, column.texts))


def _is_time_text(text: str) -> bool:
    return bool(period_of(text) or UNIX_TIME.fullmatch(text) or _COMPACT_DATE.fullmatch(text))


def is_time(column: Column) -> bool:
    """Tell whether a column says when a row is of.

    For `year` the name is enough. `refYear` must also hold times, as `travel_time` does not. Text
    such as 2020-Q1 needs no telling name, but the number 2020 does, since it may be an amount.
    """
    if heading_key(column.name) in headings.TIME_NAMES or "time" in column.aliases:
        return True
    may_be_time = has_word(column.name, headings.TIME_WORDS) or column.kind == "text"
    return may_be_time and holds_times(column)


def time_codes(dimensions: Sequence[Column]) -> list[Ints]:
    """Return the rows' codes in each dimension of time, for keeping periods apart."""
    return [column.coded.codes for column in dimensions if is_time(column)]


def is_code(column: Column) -> bool:
    """Tell whether a column's numbers name something, as in `Commodity Code`, `hs6` or `isLeaf`."""
    if has_word(column.name, headings.VALUE_WORDS):
        return False
    if column.kind == "number" and not has_word(column.name, {"code"}):
        return False  # fractions are amounts, except in codes such as 27.09
    words = words_of(re.sub(r"\(.*\)", "", str(column.name)))  # as in "Item Code (CPC)"
    if not words:
        return False
    return words[-1] in _LAST_WORDS_OF_CODES or words[0] == "is"


def is_row_id(column: Column) -> bool:
    """Tell whether a column names the rows, as `id` does, or a `loan_id` with many values."""
    if simplify_heading(column.name) in {*headings.ROW_NUMBERS, "key"}:
        return True
    rows = len(column.sample)
    is_varied = rows >= _TELLING_ROWS and len(column.texts) > _LEAST_VARIETY_OF_IDS * rows
    return is_varied and ends_with_word(column, "id") and not is_of_goods(column)


def ends_with_word(column: Column, word: str) -> bool:
    return words_of(column.name)[-1:] == (word,)


def is_serial(column: Column, rows: int) -> bool:
    """Tell whether each row has a value of its own, which makes `reference` an id as well."""
    if column.separate or is_time(column) or is_of_goods(column):
        return False
    return rows >= _TELLING_ROWS and len(column.coded.present()) == rows


def is_of_goods(column: Column) -> bool:
    return has_word(column.name, _GOODS_WORDS)


def is_multiplier(column: Column) -> bool:
    """Tell whether a column is called like one that gives the amounts' scale, as `UNIT_MULT` is."""
    return simplify_heading(column.name) in headings.MULTIPLIER_NAMES


def is_other_amount(column: Column) -> bool:
    """Tell whether a column holds amounts besides the weights, such as a quantity beside a value.

    Without a telling name it needs many values: a few fractions under `haircut` are scenarios.
    """
    if not is_numeric(column) or is_time(column) or is_code(column):
        return False
    if has_word(column.name, _AMOUNT_WORDS) or "value" in simplify_heading(column.name):
        return True
    if len(column.texts) < _TELLING_ROWS or holds_times(column):
        return False
    if column.kind == "number":
        return True
    has_no_heading = isinstance(column.name, int)
    is_mostly_new = len(column.texts) > len(column.sample) / 2
    return has_no_heading and is_mostly_new


def is_dimension(column: Column) -> bool:
    """Tell whether a column with no other role is a dimension. All are, but ids and amounts."""
    return column.separate or not (is_row_id(column) or is_other_amount(column))
