"""What a cell holds: a label, a period, nothing, or a number as people write them."""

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

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
YEAR = re.compile(r"(?:1[89]|20)[0-9]{2}|2100")
TICKS = {"x": 1.0, "\u2713": 1.0, "\u2714": 1.0, "true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
"""The words by which a matrix says that there is an edge, or none."""

_NO_VALUE = frozenset(
    {"", *"- -- \u2013 \u2014 . .. ... \u2026 : n/a n.a. na #n/a nan null <na>".split()}
)
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_PERIOD = re.compile(
    rf"(?:y|yr|fy|x)?(?P<year>{YEAR.pattern})(?:\.0| \[yr[0-9]{{4}}\])?"  # Y2020, 2020 [YR2020]
    rf"|(?:{YEAR.pattern})(?:[-_ /]?[qhsmw][0-9]{{1,2}}|[-/][0-9]{{2}}(?:[-/][0-9]{{2}}.*)?)"
    rf"|(?:{YEAR.pattern})-(?:{YEAR.pattern})"
    rf"|(?:[qh][1-4]|(?:{_MONTHS})[a-z]*)[-_ ./]*(?:{YEAR.pattern})"  # Q4 2020, Dec-2020
    rf"|[0-9]{{1,2}}[./][0-9]{{1,2}}[./](?:{YEAR.pattern})",
    re.IGNORECASE,
)
_FLAGGED = re.compile(r"(.*[0-9]|:) +@?[A-Za-z]{1,3}")  # as in "7 p", for provisional
_LONGEST_NUMBER = 400  # characters; the patterns below are slow on a longer run of digits


class Exact(str):
    """A spreadsheet cell that holds a number, and so needs no guessing."""

    __slots__ = ()


def _style(point: str, comma: str) -> re.Pattern[str]:
    gap = rf"[{comma} '\u2019\xa0\u202f\u2009]"
    lakhs = rf"[1-9][0-9]?(?:{gap}[0-9]{{2}})+{gap}[0-9]{{3}}"  # 12,34,567
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+|{lakhs}"
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    )


_STYLES = {".": _style(".", ","), ",": _style(",", ".")}
_SIMPLE_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?")
_INFINITY = re.compile(r"[+-]?(?:inf|infinity)", re.IGNORECASE | re.ASCII)
_SIGN = re.compile("[$€£¥%]")
_SIGN_SAMPLE = 1000
_UNITS = "$€£¥% \xa0\u202f"


def _bare(cell: str) -> str:
    return cell.strip(_UNITS).replace("\u2212", "-")


def is_number(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, numbers.Number) and not isinstance(cell, bool)
    if _SIMPLE_NUMBER.fullmatch(cell):
        return True
    bare = _bare(cell)
    return len(cell) < _LONGEST_NUMBER and any(style.fullmatch(bare) for style in _STYLES.values())


def without_flag(cell: Any) -> Any:
    found = _FLAGGED.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return found[1] if found and (found[1] == ":" or is_number(found[1])) else cell


def is_blank(cell: Any) -> bool:
    """Whether it stands for no value. This is not asked of labels, since NA is also Namibia."""
    if isinstance(cell, str):
        return cell.casefold() in _NO_VALUE
    return cell is None or (isinstance(cell, float) and cell != cell)


def text_of(cell: Any) -> str:
    """As a file would have it: 2020.0 is "2020", and a date has no midnight after it."""
    if isinstance(cell, str):
        return str(cell)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if is_blank(cell) else str(cell).removesuffix(" 00:00:00")


def period_of(cell: Any) -> str | None:
    """The period that a cell or a heading names, such as "2020" or "2019-Q4"."""
    found = _PERIOD.fullmatch(text_of(cell))
    return found and (found["year"] or found[0])


def kind_of(cells: Iterable[Any]) -> Kind:
    """A few stray words do not make a column text; they are reported when it is read."""
    present = Counter(cell if isinstance(cell, str) else _as_text(cell) for cell in cells)
    present = Counter({cell: count for cell, count in present.items() if not is_blank(cell)})
    numbers = {cell: count for cell, count in present.items() if is_number(cell)}
    if not present:
        return "empty"
    if 2 * sum(numbers.values()) < present.total():
        return "text"
    return "integer" if all(cell.lstrip("-").isdigit() for cell in numbers) else "number"


def _as_text(cell: Any) -> str:
    return "" if is_blank(cell) else str(int(cell) if isinstance(cell, bool) else cell)


def typed(labels: Iterable[Any]) -> list[Any]:
    """Integers if all labels are plain integers, and otherwise the labels as they are."""
    labels = list(labels)
    if all(isinstance(label, str) and PLAIN_INTEGER.fullmatch(label) for label in labels):
        return [int(label) for label in labels]
    return labels


class Numbers:
    """Reads the amounts of one table, which must all use one decimal mark.

    A lone `1,234` is always doubted. `1.234` is doubted only between semicolons, which suggest a
    language that writes a thousand so.
    """

    def __init__(self, mark: str | None, delimiter: str, log: Log) -> None:
        self.mark = mark
        self._doubt_points = delimiter == ";"
        self._log = log
        self._signs: dict[str, str] = {}  # a cell with each sign of a unit; "" stands for none

    def finish(self) -> None:
        """Once all the amounts are read."""
        if self.mark:
            self._log.decide(decimal=self.mark)
        if self.mark == ",":
            self._log.note("Numbers have a decimal comma.")
        signs = self._signs.keys()
        if len(signs - {""}) > 1 or signs >= {"%", ""}:
            self._log.doubt(
                "units",
                f"The amounts have different units, as in {listed(self._signs.values())}, but were "
                "read as if they had one. Convert them to one unit.",
            )

    def see_plain(self, values: Floats) -> None:
        """Takes note of amounts that had no sign of a unit. A bare 0 fits any."""
        if "" not in self._signs and (np.nan_to_num(values[:_SIGN_SAMPLE]) != 0).any():
            self._signs[""] = f"{np.nanmax(abs(values[:_SIGN_SAMPLE])):g}"

    def read(self, cells: Sequence[Any], place: Callable[[int], str]) -> Floats:
        """The values, with NaN for blanks. `place` words where a cell is."""
        if self.mark != "," and (self.mark or not self._doubt_points):
            with suppress(ValueError, TypeError, OverflowError):  # they are not all plain
                if "_" not in (text := "".join(cells)):
                    values = np.array(list(map(float, cells)), np.float64)
                    self.mark = self.mark or ("." if "." in text else None)
                    self.see_plain(values)
                    return values
        texts = {i: _bare(cell) for i, cell in enumerate(cells) if _needs_a_mark(cell)}
        self.mark = self.mark or self._find_mark(cells, texts, place)
        values = np.empty(len(cells))
        for i, cell in enumerate(cells):
            try:
                if i in texts:
                    values[i] = self._value(texts[i]) / (100 if "%" in cell else 1)
                else:
                    values[i] = np.nan if is_blank(cell) else float(cell)
            except (ValueError, TypeError, OverflowError):
                raise self._not_a_number(cell, place(i)) from None
            if values[i] and values[i] == values[i]:
                sign = _SIGN.search(cell) if i in texts else None
                self._signs.setdefault(sign[0] if sign else "", str(cell))
        return values

    def learn(self, cells: Sequence[str]) -> None:
        """Take the mark from these cells, if they prove it."""
        proof = self._proof(dict(enumerate(map(_bare, filter(_needs_a_mark, cells)))))
        if self.mark is None and len(proof) == 1:
            self.mark = next(iter(proof))

    def _value(self, text: str) -> float:
        mark = self.mark or "."
        if len(text) >= _LONGEST_NUMBER or not _STYLES[mark].fullmatch(text):
            raise ValueError(text)
        return float(re.sub(rf"[^0-9eE+\-{mark}]", "", text).replace(",", "."))

    def _not_a_number(self, cell: Any, place: str) -> InputError:
        style = f" with {arg('decimal', self.mark)}" if self.mark and is_number(cell) else ""
        shown = cell[:60] if isinstance(cell, str) else cell
        return Question(
            f"{place}: {shown!r} is not a number{style}. Correct it, or declare it with "
            f"{arg('missing', ['skip', shown])}. If these are not the weights, name them with "
            f"{arg('weight')} or ignore them with {arg('weight', None)}.",
            missing=["skip", cell],
        )

    @staticmethod
    def _proof(texts: dict[int, str]) -> dict[str, int]:
        """For each mark, the first cell that is a number with that mark alone."""
        proof: dict[str, int] = {}
        for i, text in texts.items():
            if ("," in text or "." in text) and len(text) < _LONGEST_NUMBER:
                fits = [mark for mark, style in _STYLES.items() if style.fullmatch(text)]
                if len(fits) == 1:
                    proof.setdefault(fits[0], i)
        return proof

    def _find_mark(
        self, cells: Sequence[Any], texts: dict[int, str], place: Callable[[int], str]
    ) -> str | None:
        """None if no number has a mark."""
        proof = self._proof(texts)
        if len(proof) == 2:
            i, j = proof["."], proof[","]
            raise InputError(
                f"{place(i)} has {cells[i]!r} and {place(j).lower()} has {cells[j]!r}: one needs a "
                "decimal point and the other a decimal comma. Write all numbers one way."
            )
        if proof:
            return next(iter(proof))
        marked = [i for i, text in texts.items() if re.search("[.,]", text) and is_number(text)]
        for i in marked:
            if "," in texts[i] or self._doubt_points:
                raise Question(
                    f"{place(i)}: {cells[i]!r} could have decimals or thousands, and no other "
                    f"number tells which. Name the decimal mark with {arg('decimal', '.')} or "
                    f"{arg('decimal', ',')}.",
                    decimal="," if self._doubt_points else ".",
                )
        return "." if marked else None


def _needs_a_mark(cell: Any) -> bool:
    return type(cell) is str and not is_blank(cell) and not _INFINITY.fullmatch(cell)
