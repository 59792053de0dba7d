"""What a cell holds: a label, a period, nothing, or a number as people write them."""

import math
import numbers
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, Literal, TypeAlias

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.messages import arg, listed
from netsway.errors import InputError, Question
from netsway.reading.log import Log

Kind: TypeAlias = Literal["integer", "number", "text", "empty"]

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")  # 007 is a code, and stays text
YEAR = re.compile(r"(?:1[89]|20)[0-9]{2}|2100")  # 1800 to 2100
TICKS = {"x": 1.0, "\u2713": 1.0, "\u2714": 1.0, "true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
"""The words and check marks by which a matrix says that there is an edge, or none."""

# What people write for "no value". The escapes are two long dashes and an ellipsis.
_NO_VALUE = frozenset(
    {"", *"- -- \u2013 \u2014 . .. ... \u2026 : n/a n.a. na #n/a nan null <na>".split()}
)
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_PERIOD = re.compile(
    rf"(?:y|yr|fy|x)?(?P<year>{YEAR.pattern})(?:\.0| \[yr[0-9]{{4}}\])?"  # Y2020, 2020 [YR2020]
    rf"|(?:{YEAR.pattern})[-_ /]?[qhsmw][0-9]{{1,2}}"  # 2020-Q4, 2020M12
    rf"|(?:{YEAR.pattern})[-/][0-9]{{2}}(?:[-/][0-9]{{2}}.*)?"  # 2020-12, 2020-12-31 10:00
    rf"|(?:{YEAR.pattern})-(?:{YEAR.pattern})"  # 2015-2020
    rf"|(?:[qh][1-4]|(?:{_MONTHS})[a-z]*)[-_ ./]*(?:{YEAR.pattern})"  # Q4 2020, Dec-2020
    rf"|[0-9]{{1,2}}[./][0-9]{{1,2}}[./](?:{YEAR.pattern})",  # 31.12.2020
    re.IGNORECASE,
)
_FLAGGED = re.compile(r"(.*[0-9]|:) +@?[A-Za-z]{1,3}")  # as in "7 p", for provisional
_LONGEST_NUMBER = 400  # characters; the patterns below are slow on a longer run of digits


class Exact(str):
    """The text of a spreadsheet cell that holds a number. Its decimal mark is always a point."""

    __slots__ = ()


def _number_pattern(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    """Return the pattern of numbers with these marks. Spaces and apostrophes group digits too."""
    gap = rf"[{thousands_mark} '\u2019\xa0\u202f\u2009]"
    thousands = rf"[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+"  # 1,234,567
    lakhs = rf"[1-9][0-9]?(?:{gap}[0-9]{{2}})+{gap}[0-9]{{3}}"  # 12,34,567
    whole = rf"[0-9]+|{thousands}|{lakhs}"
    unsigned = rf"(?:{whole})(?:[{decimal_mark}][0-9]*)?|[{decimal_mark}][0-9]+"
    return re.compile(rf"[+-]?(?:{unsigned})(?:[eE][+-]?[0-9]+)?")


_NUMBER_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_SIMPLE_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?")  # most cells, and quick to match
_INFINITY = re.compile(r"[+-]?(?:inf|infinity)", re.IGNORECASE | re.ASCII)
_UNIT_SIGN = re.compile("[$€£¥%]")
_NO_UNIT = ""
_UNIT_SAMPLE = 1000  # plain amounts that are searched for one that is not 0
_UNIT_SIGNS_AND_SPACES = "$€£¥% \xa0\u202f"
_TYPESET_MINUS = "\u2212"
_LONGEST_SHOWN = 60  # characters of a faulty cell


def _without_unit(cell: str) -> str:
    """Return `$ 1,200` as "1,200", and with a plain minus sign."""
    return cell.strip(_UNIT_SIGNS_AND_SPACES).replace(_TYPESET_MINUS, "-")


def is_number(cell: Any) -> bool:
    """Tell whether a cell is a number in some style, as `1 234,5`, `$12` and `5%` are."""
    if not isinstance(cell, str):
        return isinstance(cell, numbers.Number) and not isinstance(cell, bool)
    if _SIMPLE_NUMBER.fullmatch(cell):
        return True
    if len(cell) >= _LONGEST_NUMBER:
        return False
    text = _without_unit(cell)
    return any(pattern.fullmatch(text) for pattern in _NUMBER_PATTERNS.values())


def without_flag(cell: Any) -> Any:
    """Remove Eurostat's letters after a figure or its sign for none: "7 p" is "7", ": c" is ":"."""
    if not isinstance(cell, str):
        return cell
    match = _FLAGGED.fullmatch(cell.strip())
    if match and (match[1] == ":" or is_number(match[1])):
        return match[1]
    return cell


def is_blank(cell: Any) -> bool:
    """Tell whether a cell stands for no value. Labels are not asked, since NA is also Namibia."""
    if isinstance(cell, str):
        return cell.casefold() in _NO_VALUE
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def text_of(cell: Any) -> str:
    """Return a cell as a file would have it: 2020.0 is "2020", and a date has no 00:00:00."""
    if isinstance(cell, str):
        return str(cell)  # a plain one, even for a subclass such as `Exact`
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if is_blank(cell):
        return ""
    return str(cell).removesuffix(" 00:00:00")


def period_of(cell: Any) -> str | None:
    """Return the period that a cell or heading names: "2020" for `Y2020`, or "2019-Q4" as it is."""
    match = _PERIOD.fullmatch(text_of(cell))
    if match is None:
        return None
    return match["year"] or match[0]


def kind_of(cells: Iterable[Any]) -> Kind:
    """Tell what a column holds. It is text only if most of its filled cells are no numbers.

    So 5, 7, "see note" are integers, and the stray words are reported when the column is read.
    """
    counts = Counter(map(_as_text, cells))
    filled = [text for text in counts if not is_blank(text)]
    if not filled:
        return "empty"
    numeric = list(filter(is_number, filled))
    numeric_count = sum(counts[text] for text in numeric)
    filled_count = sum(counts[text] for text in filled)
    if numeric_count < filled_count / 2:
        return "text"
    if all(text.lstrip("-").isdigit() for text in numeric):
        return "integer"
    return "number"


def _as_text(cell: Any) -> str:
    """Return a cell's text for `kind_of`. Unlike in `text_of`, 2.0 stays "2.0", and True is "1"."""
    if isinstance(cell, str):
        return cell
    if is_blank(cell):
        return ""
    if isinstance(cell, bool):
        return str(int(cell))
    return str(cell)


def as_integers_if_all(labels: Iterable[Any]) -> list[Any]:
    """Return integers if all labels are texts of plain integers, and otherwise the labels."""
    labels = list(labels)
    if all(isinstance(label, str) and PLAIN_INTEGER.fullmatch(label) for label in labels):
        return [int(label) for label in labels]
    return labels


class NumberReader:
    """Reads the amounts of one table, which must all use one decimal mark.

    `1,5` or `1,234.5` proves the mark. With no such proof, `1,234` is always refused. `1.234` is
    refused only between semicolons, which suggest a language that writes a thousand so.
    """

    def __init__(self, mark: str | None, delimiter: str, log: Log) -> None:
        self.mark = mark  # None until it is known
        self._may_group_by_points = delimiter == ";"
        self._log = log
        self._example_of_unit: dict[str, str] = {}  # by the unit's sign, or by `_NO_UNIT`

    def finish(self) -> None:
        """Log the decimal mark, and doubt a mix such as $5 and €7, or 5% and 7. Call this last."""
        if self.mark:
            self._log.decide(decimal=self.mark)
        if self.mark == ",":
            self._log.note("Numbers have a decimal comma.")
        units = self._example_of_unit.keys()
        if len(units - {_NO_UNIT}) > 1 or units >= {"%", _NO_UNIT}:
            self._log.doubt(
                "units",
                "The amounts have different units, as in "
                f"{listed(self._example_of_unit.values())}, but were read as if they had one. "
                "Convert them to one unit.",
            )

    def see_plain(self, values: Floats) -> None:
        """Take note of amounts that had no sign of a unit. A bare 0 fits any unit."""
        sample = values[:_UNIT_SAMPLE]
        if _NO_UNIT not in self._example_of_unit and (np.nan_to_num(sample) != 0).any():
            self._example_of_unit[_NO_UNIT] = f"{np.nanmax(abs(sample)):g}"

    def learn(self, cells: Sequence[str]) -> None:
        """Take the mark from these cells, if they prove it."""
        proofs = _proofs_of_marks(_texts_to_parse(cells))
        if self.mark is None and len(proofs) == 1:
            self.mark = next(iter(proofs))

    def read(self, cells: Sequence[Any], place: Callable[[int], str]) -> Floats:
        """Return the values, with NaN for blanks. `place` says where a cell is, for an error."""
        plain_values = self._read_plain(cells)
        if plain_values is not None:
            return plain_values
        texts = _texts_to_parse(cells)
        if not self.mark:
            self.mark = self._find_mark(cells, texts, place)
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            try:
                value = self._value(cell, texts.get(row))
            except (ValueError, TypeError, OverflowError):
                raise self._not_a_number(cell, place(row)) from None
            values[row] = value
            if value != 0 and not math.isnan(value):
                sign = _UNIT_SIGN.search(cell) if row in texts else None
                unit = sign[0] if sign else _NO_UNIT
                self._example_of_unit.setdefault(unit, str(cell))
        return values

    def _read_plain(self, cells: Sequence[Any]) -> Floats | None:
        """Read the usual case quickly: texts that `float` takes. Return None for any other."""
        if self.mark == "," or (not self.mark and self._may_group_by_points):
            return None
        with suppress(ValueError, TypeError, OverflowError):
            all_text = "".join(cells)
            if "_" not in all_text:  # `float` would take the code 1_2 for 12
                values = np.array(list(map(float, cells)), np.float64)
                if "." in all_text:
                    self.mark = "."
                self.see_plain(values)
                return values
        return None

    def _value(self, cell: Any, text: str | None) -> float:
        """Read one cell. `text` is the cell without its unit, or None if it needs no parsing."""
        if text is None:
            return np.nan if is_blank(cell) else float(cell)
        mark = self.mark or "."
        if len(text) >= _LONGEST_NUMBER or not _NUMBER_PATTERNS[mark].fullmatch(text):
            raise ValueError(text)
        ungrouped = re.sub(rf"[^0-9eE+\-{mark}]", "", text)
        value = float(ungrouped.replace(",", "."))
        if "%" in cell:
            return value / 100
        return value

    def _not_a_number(self, cell: Any, place: str) -> InputError:
        style = ""
        if self.mark and is_number(cell):  # it would be one with the other mark
            style = f" with {arg('decimal', self.mark)}"
        shown = cell
        if isinstance(cell, str):
            shown = cell[:_LONGEST_SHOWN]
        return Question(
            f"{place}: {shown!r} is not a number{style}. Correct it, or declare it with "
            f"{arg('missing', ['skip', shown])}. If these are not the weights, name them with "
            f"{arg('weight')} or ignore them with {arg('weight', None)}.",
            missing=["skip", cell],
        )

    def _find_mark(
        self, cells: Sequence[Any], texts: dict[int, str], place: Callable[[int], str]
    ) -> str | None:
        """Return the decimal mark, or None if no number has one. Raise if it cannot be told."""
        proofs = _proofs_of_marks(texts)
        if "." in proofs and "," in proofs:
            point_row, comma_row = proofs["."], proofs[","]
            raise InputError(
                f"{place(point_row)} has {cells[point_row]!r} and {place(comma_row).lower()} has "
                f"{cells[comma_row]!r}: one needs a decimal point and the other a decimal comma. "
                "Write all numbers one way."
            )
        if proofs:
            return next(iter(proofs))
        marked_rows = [row for row, text in texts.items() if _has_mark(text) and is_number(text)]
        likeliest = "," if self._may_group_by_points else "."
        for row in marked_rows:
            if "," in texts[row] or self._may_group_by_points:
                raise Question(
                    f"{place(row)}: {cells[row]!r} could have decimals or thousands, and no other "
                    f"number tells which. Name the decimal mark with {arg('decimal', '.')} or "
                    f"{arg('decimal', ',')}.",
                    decimal=likeliest,
                )
        if marked_rows:
            return "."
        return None


def _texts_to_parse(cells: Sequence[Any]) -> dict[int, str]:
    """Return, by row and without their units, the cells whose value may depend on the mark."""
    return {row: _without_unit(cell) for row, cell in enumerate(cells) if _needs_a_mark(cell)}


def _needs_a_mark(cell: Any) -> bool:
    is_plain_text = type(cell) is str  # an `Exact` always has a decimal point
    return is_plain_text and not is_blank(cell) and not _INFINITY.fullmatch(cell)


def _has_mark(text: str) -> bool:
    return "," in text or "." in text


def _proofs_of_marks(texts: dict[int, str]) -> dict[str, int]:
    """Return for each mark the first row that is a number with no other, as `1,5` is for ","."""
    proofs: dict[str, int] = {}
    for row, text in texts.items():
        if _has_mark(text) and len(text) < _LONGEST_NUMBER:
            marks = [mark for mark, pattern in _NUMBER_PATTERNS.items() if pattern.fullmatch(text)]
            if len(marks) == 1:
                proofs.setdefault(marks[0], row)
    return proofs
