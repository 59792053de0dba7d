"""Which column holds the weights, and how its cells become numbers."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError, Question
from netsway.reading import headings
from netsway.reading.cells import Numbers, is_blank, is_number, period_of, text_of, without_flag
from netsway.reading.headings import has_word, simplified, words_of
from netsway.reading.layouts import Layout
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.records import Column, Records, Scanned
from netsway.reading.select import columns as kinds
from netsway.reading.select.flows import Flow, flow_named

MISSING_RULES = ("skip", "one")

_WITH_UNIT = re.compile(r"[0-9][0-9., ]* [A-Za-z]{1,8}|[A-Z]{3} [0-9][0-9., ]*")
_MAIN_WORDS = frozenset({"primary", "trade", "obs"})  # as in primaryValue, beside CIFValue
_USUAL_THIRD = 2  # the column of the weights, in a list without a header


@dataclass
class Weights:
    """One column, or none; or several that stand for the values of a dimension."""

    columns: Sequence[int] = ()
    across: Literal["period", "flow"] | None = None
    conditions: list[Any] = field(default_factory=list)  # of `where`, on that dimension


def attribute_weights(records: Records, options: Options, log: Log) -> Weights:
    """For a network, whose columns are the attributes of its edges."""
    assert records.network is not None
    columns, weight = records.columns, options.weight
    if records.network.is_matrix and weight not in ("auto", "weight", None):
        raise InputError(
            f"{arg('weight', weight)}: this input has no such weights; use 'auto' or None."
        )
    if weight is None or not records.size:
        return Weights()
    usual = [x.name for x in columns if simplified(x.name) in headings.WEIGHT_NAMES]
    wanted = "weight" if weight == "auto" else weight
    if weight == "auto" and records.from_file and len(usual) == 1:
        wanted = usual[0]
    for k, column in enumerate(columns):
        if str(wanted) in (str(column.name), *column.aliases) and _has_any(column):
            if records.from_file and not records.network.is_matrix:
                log.note(f"Weights: the attribute {column.name!r}.")
            return Weights([k])
    names = [column.name for column in columns]
    if weight != "auto":
        known = f"The edges have {listed(names)}." if names else "The edges have none."
        raise InputError(
            f"No edge has an attribute {weight!r} to take as its weight. {known}"
            + suggestion(weight, names)
        )
    numeric = [
        x.name
        for x in columns
        if x.name not in ("id", "key") and x.sample and not isinstance(x.sample[0], str)
        if is_number(x.sample[0]) and x.name not in options.named_dimensions
    ]
    if numeric:
        log.doubt(
            "weight",
            f"The edges have no 'weight', so each counts 1, but they do have {listed(numeric)}. "
            f"Read or build the Graph with {arg('weight', numeric[0])} to use it, or with "
            f"{arg('weight', None)}.",
            weight=numeric[0],
        )
    return Weights()


def _has_any(column: Column) -> bool:
    return not isinstance(column.cells, list) or any(cell is not None for cell in column.cells)


def laid_out_weights(
    records: Records, layout: Layout, options: Options, log: Log
) -> Weights | None:
    """Those that a known layout names, unless the user names others."""
    columns = records.columns
    if options.weight != "auto":
        return None
    for name in layout.weight:
        if found := kinds.matching(columns, name):
            log.note(f"Weights: {kinds.title(columns[found[0]])}.")
            return Weights(found[:1])
    both = [k for x in (*layout.imports, *layout.exports) for k in kinds.matching(columns, x)]
    if len(both) == 2 and not layout.flow:
        log.note(f"Weights: a column for each flow, {listed(columns[k].name for k in both)}.")
        return Weights(both, "flow")
    if layout.pool and not any(simplified(x.name) in headings.WEIGHT_NAMES for x in columns):
        log.note("No weights: an edge counts its rows.")
        return Weights()
    return None


def column_weights(
    records: Records,
    ends: tuple[int, int],
    free: list[int],
    asked: set[int],
    of_reporters: bool,
    options: Options,
    log: Log,
) -> Weights:
    """`free` are the columns with no role yet, and `asked` those named as dimensions."""
    columns = records.columns
    if options.weight is None:
        weights = Weights()
    elif options.weight != "auto":
        weights = Weights(
            [kinds.find_column(columns, "weight", options.weight, named=records.named)]
        )
    elif records.named:
        weights = _by_headings(records, ends, free, asked, of_reporters, log)
    else:
        weights = _by_position(records, ends, [k for k in free if k not in asked], log)
    chosen = [columns[k] for k in weights.columns]
    if len(chosen) == 1 and records.named and period_of(chosen[0].name):
        weights.across = "period"
    if len(chosen) > 1:
        log.note(
            f"Weights: a column for each {weights.across}, {listed((x.name for x in chosen), 4)}."
        )
    else:
        log.note(
            f"Weights: {kinds.title(chosen[0])}." if chosen else "No weights: each edge counts 1."
        )
    if not chosen and options.weight == "auto":
        _doubt_units([columns[k] for k in free], log)
    return weights


def _doubt_units(columns: list[Column], log: Log) -> None:
    for column in columns:
        if column.sample and all(_WITH_UNIT.fullmatch(str(cell)) for cell in column.sample):
            log.doubt(
                "weight",
                f"Amounts such as {column.sample[0]!r} were not taken as weights. Remove the unit "
                f"to use them, or confirm with {arg('weight', None)}.",
            )


def _by_position(records: Records, ends: tuple[int, int], free: list[int], log: Log) -> Weights:
    numeric = [k for k in free if records.columns[k].kind in ("integer", "number")]
    numeric = [k for k in numeric if k or not kinds.holds_times(records.columns[k])]
    if len(numeric) > 1 and _USUAL_THIRD not in numeric:
        raise _which(records, ends, numeric)
    numeric = [_USUAL_THIRD] if len(numeric) > 1 else numeric
    for k in numeric:
        _doubt_times(records.columns[k], log)
    return Weights(numeric)


def _doubt_times(column: Column, log: Log) -> None:
    if len(column.sample) > 2 and kinds.holds_times(column):
        log.doubt(
            "weight",
            f"The weights, {kinds.title(column)}, look like times, such as "
            f"{text_of(column.sample[0])}. If they are, use {arg('weight', None)}; if not, confirm "
            f"with {arg('weight', column.name)}.",
            weight=None,
        )


def _by_headings(
    records: Records,
    ends: tuple[int, int],
    free: list[int],
    asked: set[int],
    of_reporters: bool,
    log: Log,
) -> Weights:
    columns = records.columns
    numeric = [
        k
        for k in free
        if simplified(columns[k].name) not in headings.ROW_NUMBERS
        and columns[k].kind in ("integer", "number")
    ]
    named = [
        k
        for k in free
        if simplified(columns[k].name) in headings.WEIGHT_NAMES and columns[k].kind != "empty"
    ]
    usual = [k for k in named if k in numeric]
    amounts = [
        k for k in numeric if not kinds.is_time(columns[k]) and not kinds.is_code(columns[k])
    ]
    amounts = [k for k in amounts if simplified(columns[k].name) not in headings.MULTIPLIER_NAMES]
    periods = [k for k in free if period_of(columns[k].name)]
    if all(columns[k].kind == "text" and not _is_flagged(columns[k]) for k in periods):
        periods = []
    if periods and not usual and (len(periods) > 1 or set(amounts) <= set(periods)):
        return Weights(periods, "period")
    if of_reporters and (both := _import_and_export(columns, amounts)):
        return Weights(both, "flow")
    if len(amounts) > 1:
        plausible = [k for k in amounts if k not in asked and not kinds.holds_times(columns[k])]
        amounts = plausible or amounts
    candidates = usual if usual and not (of_reporters and _values(columns, amounts)) else amounts
    if len(candidates) > 1:
        candidates = [_best_value(records, ends, candidates, log)]
    if candidates:
        if candidates[0] not in usual and not has_word(
            columns[candidates[0]].name, headings.VALUE_WORDS
        ):
            _doubt_times(columns[candidates[0]], log)
        return Weights(candidates)
    # A column called `weight` that is mostly words is reported when it is read.
    if faulty := [k for k in named if k not in asked and simplified(columns[k].name) != "flow"]:
        return Weights(faulty[:1])
    unasked = [k for k in numeric if k not in asked]
    if len(unasked) == 1 and words_of(columns[unasked[0]].name)[-1:] == ("level",):  # trust level
        return Weights(unasked)
    for k in unasked[:1]:
        log.doubt(
            "weight",
            f"The only numbers, {kinds.title(columns[k])}, were not taken as weights; name the "
            f"column with {arg('weight')} if they are, or confirm with {arg('weight', None)}.",
            weight=None,
        )
    return Weights()


def _is_flagged(column: Column) -> bool:
    return all(is_number(x) or is_blank(x) for x in map(without_flag, column.sample))


def _values(columns: list[Column], among: list[int]) -> list[int]:
    """Those that are called a value; of several, the main one."""
    values = [k for k in among if has_word(columns[k].name, headings.VALUE_WORDS)]
    if {"v", "q"} == {simplified(columns[k].name) for k in among} - {"k"}:  # as BACI calls them
        return [k for k in among if simplified(columns[k].name) == "v"]
    return [k for k in values if has_word(columns[k].name, _MAIN_WORDS)] or values


def _import_and_export(columns: list[Column], amounts: list[int]) -> list[int]:
    chosen = []
    for flow in (Flow.IMPORT, Flow.EXPORT):
        own = [k for k in amounts if flow_named(columns[k].name) == flow]
        chosen.append(own if len(own) == 1 else _values(columns, own))
    return [own[0] for own in chosen] if all(len(own) == 1 for own in chosen) else []


def _best_value(records: Records, ends: tuple[int, int], candidates: list[int], log: Log) -> int:
    """A value is preferred to a quantity."""
    columns = records.columns
    values = _values(columns, candidates)
    if len(values) != 1:
        raise _which(records, ends, candidates)
    rivals = [
        columns[k].name
        for k in candidates
        if not has_word(columns[k].name, headings.QUANTITY_WORDS | {"k", "v"})
        and "value" not in simplified(columns[k].name)
        and not has_word(columns[k].name, headings.TIME_WORDS | headings.CODE_WORDS)
    ]
    name = columns[values[0]].name
    if rivals := [rival for rival in rivals if rival != name]:
        log.doubt(
            "weight",
            f"The weights were taken from {name!r}, but could be {listed(rivals)}. Confirm or "
            f"change it with {arg('weight')}.",
            weight=name,
        )
    return values[0]


def _which(records: Records, ends: tuple[int, int], candidates: list[int]) -> Question:
    columns = records.columns
    tail, head = (kinds.title(columns[k]) for k in ends)
    return Question(
        f"Several columns could be the weight: {listed(columns[k].name for k in candidates)}. "
        f"{kinds.known_columns(columns, named=records.named)} Choose one with {arg('weight')}, or "
        f"none with {arg('weight', None)}. The ends were taken to be {tail} and {head}; "
        f"{arg('source')} and {arg('target')} change that.",
        weight=columns[(_values(columns, candidates) or candidates[-1:])[0]].name,
    )


class Missing:
    """What `missing` says: a rule for blank weights, and the codes that stand for a blank."""

    def __init__(self, items: list[Any], *, has_flags: bool = False) -> None:
        self._has_flags = has_flags  # whether letters may follow a number, as in "7 p"
        rules = [item for item in items if item in MISSING_RULES]
        codes = [item for item in items if item not in MISSING_RULES]
        if len(set(rules)) > 1:
            raise InputError(f"{arg('missing')} takes 'skip' or 'one', not both.")
        # Who declares a code for "no figure" does not mean it to count 1.
        self.rule = rules[0] if rules else "skip" if codes else None
        self._texts = {text_of(code).strip().casefold() for code in codes}
        self._numbers = []
        for code in codes:
            with suppress(TypeError, ValueError):
                self._numbers.append(float(code))

    def read(self, column: Column, numbers: Numbers, place: Callable[[int], str]) -> Floats:
        """With NaN where a weight is missing."""
        cells = column.cells
        if isinstance(cells, np.ndarray):
            values = cells.astype(np.float64, copy=False)
        elif isinstance(cells, list):
            values = self._listed(cells, numbers, place)
        else:
            plain, (texts, codes) = cells if isinstance(cells, Scanned) else (None, cells)
            rows = np.arange(len(codes)) if plain is None else np.flatnonzero(np.isnan(plain))
            used, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
            order = np.argsort(first)  # so that the first fault in the file is the one reported
            distinct = np.empty(len(used))
            distinct[order] = self._listed(
                [texts[code] for code in used[order].tolist()],
                numbers,
                lambda k: place(int(rows[first[order[k]]])),
            )
            values = np.empty(len(codes)) if plain is None else plain
            if plain is not None:
                numbers.see_plain(plain)
            values[rows] = distinct[inverse]
        return np.where(np.isin(values, self._numbers), np.nan, values) if self._numbers else values

    def read_leniently(self, column: Column, mark: str | None) -> Floats:
        """For the ledger, of rows that were not chosen. What is no number there is no fault."""
        numbers = Numbers(mark, "", Log())
        with suppress(InputError):
            return self.read(column, numbers, str)
        values, codes = column.coded
        amounts = np.zeros(len(values))
        for code in np.unique(codes).tolist():
            with suppress(InputError):
                amounts[code] = self._listed([values[code]], numbers, str)[0]
        return amounts[codes]

    def _listed(self, cells: list[Any], numbers: Numbers, place: Callable[[int], str]) -> Floats:
        types = set(map(type, cells))
        if types <= {float, int, bool, type(None), np.float64}:
            with suppress(OverflowError):
                return np.array(cells, np.float64)
        if self._has_flags:
            cells = list(map(without_flag, cells))
        if self._texts or not types <= {str}:
            cells = [x.strip() if type(x) is str else x for x in cells]
            cells = [
                "" if is_blank(x) or text_of(x).casefold() in self._texts else x for x in cells
            ]
        return numbers.read(cells, place)
