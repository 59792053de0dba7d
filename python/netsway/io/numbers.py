"""Numbers as people write them: decimal commas, and separators of thousands."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from netsway.arrays import Floats
from netsway.errors import InputError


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


def parse_numbers(
    cells: Sequence[str], place: Callable[[int], str], decimal: str | None, *, doubt_points: bool
) -> tuple[Floats, str]:
    """The values, and the decimal mark that they all use.

    A lone `1,234` is always doubted. `1.234` is doubted only with `doubt_points`, for files whose
    semicolons suggest a language that writes a thousand so.
    """
    if decimal != "," and (decimal or not doubt_points) and "_" not in "".join(cells):
        try:
            return np.array(list(map(float, cells))), "."
        except ValueError:
            pass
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
    return values, mark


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
