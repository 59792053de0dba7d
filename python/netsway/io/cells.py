"""What a cell holds: a label, nothing, or a number as people write them."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from netsway.arrays import Floats
from netsway.errors import InputError
from netsway.graph.columns import Kind
from netsway.io.options import Options

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")

_NO_VALUE = frozenset({"", *"- -- \u2013 \u2014 . .. ... \u2026 : n/a n.a. na #n/a".split()})
_COMMA_NOTE = "Numbers have a decimal comma."


class Exact(str):
    """A spreadsheet cell that holds a number, and so needs no guessing."""

    __slots__ = ()


def _style(point: str, comma: str) -> re.Pattern[str]:
    gap = rf"[{comma} '\u2019\xa0\u202f\u2009]"
    lakhs = rf"[1-9][0-9]?(?:{gap}[0-9]{{2}})+{gap}[0-9]{{3}}"
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+|{lakhs}"
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    )


_STYLES = {".": _style(".", ","), ",": _style(",", ".")}
_SPECIAL = re.compile(r"[+-]?(?:nan|inf|infinity)", re.IGNORECASE)
_UNITS = "$€£¥% \xa0\u202f"


def _bare(cell: str) -> str:
    return cell.strip(_UNITS).replace("\u2212", "-")


def is_number(cell: str) -> bool:
    return len(cell) < 400 and any(style.fullmatch(_bare(cell)) for style in _STYLES.values())


def is_blank(cell: str) -> bool:
    return cell.casefold() in _NO_VALUE


def is_matrix_cell(cell: str) -> bool:
    return is_blank(cell) or is_number(cell)


def kind_of(cells: list[str]) -> Kind:
    """A few stray words do not make a column text; they are reported when it is read."""
    cells = [cell for cell in cells if not is_blank(cell)]
    numbers = list(filter(is_number, cells))
    if not cells:
        return "empty"
    if 2 * len(numbers) < len(cells):
        return "text"
    return "integer" if all(cell.lstrip("-").isdigit() for cell in numbers) else "number"


def typed(labels: Iterable[Any]) -> list[Any]:
    """Integers if all labels are plain integers, and otherwise the labels as they are."""
    labels = list(labels)
    if all(isinstance(label, str) and PLAIN_INTEGER.fullmatch(label) for label in labels):
        return [int(label) for label in labels]
    return labels


def parse_numbers(
    cells: Sequence[str], place: Callable[[int], str], delimiter: str, options: Options
) -> Floats:
    """The values, which must all use one decimal mark. `place` words where a cell is.

    A lone `1,234` is always doubted. `1.234` is doubted only between semicolons, which suggest a
    language that writes a thousand so.
    """
    decimal, doubt_points = options.decimal, delimiter == ";"
    if decimal != "," and (decimal or not doubt_points) and "_" not in "".join(cells):
        with suppress(ValueError):
            return np.array(list(map(float, cells)))
    texts = {
        i: _bare(cell)
        for i, cell in enumerate(cells)
        if not isinstance(cell, Exact) and not _SPECIAL.fullmatch(cell)
    }
    mark = decimal or _decimal_mark(cells, texts, place, doubt_points)
    values = np.empty(len(cells))
    for i, cell in enumerate(cells):
        if i not in texts:
            values[i] = float(cell)
        elif _STYLES[mark].fullmatch(texts[i]):
            digits = re.sub(rf"[^0-9eE+\-{mark}]", "", texts[i]).replace(",", ".")
            values[i] = float(digits) / (100 if "%" in cell else 1)
        else:
            style = f" with decimal={mark!r}" if is_number(cell) else ""
            raise InputError(
                f"{place(i)}: {cell[:60]!r} is not a number{style}. Correct it, or if these are "
                "not the weights, name them with weight= or ignore them with weight=None."
            )
    if mark == "," and _COMMA_NOTE not in options.notes:
        options.notes.append(_COMMA_NOTE)
    return values


def _decimal_mark(
    cells: Sequence[str], texts: dict[int, str], place: Callable[[int], str], doubt_points: bool
) -> str:
    proof: dict[str, int] = {}
    doubtful = None
    for i, text in texts.items():
        if "," in text or "." in text:
            fits = [mark for mark, style in _STYLES.items() if style.fullmatch(text)]
            if len(fits) == 1:
                proof.setdefault(fits[0], i)
            elif fits and doubtful is None and ("," in text or doubt_points):
                doubtful = i
    if len(proof) == 2:
        i, j = proof["."], proof[","]
        raise InputError(
            f"{place(i)} has {cells[i]!r} and {place(j).lower()} has {cells[j]!r}: one needs a "
            "decimal point and the other a decimal comma. Write all numbers one way."
        )
    if not proof and doubtful is not None:
        raise InputError(
            f"{place(doubtful)}: {cells[doubtful]!r} could have decimals or thousands, and no "
            "other number tells which. Name the decimal mark with decimal='.' or decimal=','."
        )
    return next(iter(proof), ".")
