"""Which column holds the weights."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError, Question
from netsway.reading import headings
from netsway.reading.cells import is_blank, is_number, period_of, text_of, without_flag
from netsway.reading.headings import has_word, simplify_heading
from netsway.reading.layouts import Layout
from netsway.reading.log import Log
from netsway.reading.options import ColumnName, Options
from netsway.reading.records import Column, Records
from netsway.reading.select.columns import (
    describe_columns,
    ends_with_word,
    find_all_columns,
    find_column,
    holds_times,
    is_code,
    is_multiplier,
    is_numeric,
    is_time,
    title,
)
from netsway.reading.select.flows import Flow, flow_in_words
from netsway.reading.select.where import Condition

_WITH_UNIT = re.compile(r"[0-9][0-9., ]* [A-Za-z]{1,8}|[A-Z]{3} [0-9][0-9., ]*")  # 5 kg, USD 5
_MAIN_WORDS = frozenset({"primary", "trade", "obs"})  # as in primaryValue, beside CIFValue
# A column with such a word is no rival to a value. BACI calls its goods k and its values v.
_NO_RIVAL_WORDS = headings.QUANTITY_WORDS | headings.TIME_WORDS | headings.CODE_WORDS | {"k", "v"}
_USUAL_POSITION = 2  # of the weights, in a list without a header
_TELLING_ROWS = 3  # fewer weights may all look like years by chance


@dataclass
class Weights:
    """The positions of the columns of weights: none, one, or one for each period or flow."""

    columns: Sequence[int] = ()
    # What the headings stand for, in `a,b,2019,2020` or in `reporter,partner,imports,exports`.
    across: Literal["period", "flow"] | None = None
    conditions: list[Condition] = field(default_factory=list)  # those of `where` on `across`


def check_matrix_weight(weight: ColumnName) -> None:
    """Refuse a name for the weights of a matrix, whose cells have none."""
    if weight not in ("auto", "weight", None):
        raise InputError(
            f"{arg('weight', weight)}: this input has no such weights; use 'auto' or None."
        )


def attribute_weights(records: Records, options: Options, log: Log) -> Weights:
    """Find the weights of a network, whose columns are the attributes of its edges."""
    assert records.network is not None
    columns = records.columns
    if records.network.is_matrix:
        check_matrix_weight(options.weight)
    if options.weight is None or not records.size:
        return Weights()
    wanted = _wanted_attribute(records, options.weight)
    for k, column in enumerate(columns):
        if wanted in (str(column.name), *column.aliases) and _has_any_value(column):
            if records.from_file and not records.network.is_matrix:
                log.note(f"Weights: the attribute {column.name!r}.")
            return Weights([k])
    if options.weight == "auto":
        _doubt_unused_attributes(columns, options, log)
        return Weights()
    names = [column.name for column in columns]
    raise InputError(
        f"No edge has an attribute {options.weight!r} to take as its weight. The edges have "
        f"{listed(names) or 'none'}.{suggestion(options.weight, names)}"
    )


def _wanted_attribute(records: Records, weight: ColumnName) -> str:
    """Return the name to look for. A file's only usual name will do, such as `value` in GML."""
    if weight != "auto":
        return str(weight)
    usual = list(filter(_has_usual_name, records.columns))
    if records.from_file and len(usual) == 1:
        return str(usual[0].name)
    return "weight"


def _has_usual_name(column: Column) -> bool:
    return simplify_heading(column.name) in headings.WEIGHT_NAMES


def _has_any_value(column: Column) -> bool:
    return not isinstance(column.cells, list) or any(cell is not None for cell in column.cells)


def _doubt_unused_attributes(columns: list[Column], options: Options, log: Log) -> None:
    """Doubt that edges count 1 each when they have a number such as `capacity`."""
    names = []
    for column in columns:
        if column.name in ("id", "key", *options.named_dimensions) or not column.sample:
            continue
        first = column.sample[0]
        if not isinstance(first, str) and is_number(first):
            names.append(column.name)
    if names:
        log.doubt(
            "weight",
            f"The edges have no 'weight', so each counts 1, but they do have {listed(names)}. "
            f"Read or build the Graph with {arg('weight', names[0])} to use it, or with "
            f"{arg('weight', None)}.",
            weight=names[0],
        )


def layout_weights(records: Records, layout: Layout, options: Options, log: Log) -> Weights | None:
    """Return the weights that the layout names. None if it names none, or the user names others."""
    columns = records.columns
    if options.weight != "auto":
        return None
    named = find_all_columns(columns, layout.weight)
    if named:
        log.note(f"Weights: {title(columns[named[0]])}.")
        return Weights(named[:1])
    by_flow = find_all_columns(columns, [*layout.imports, *layout.exports])  # as flow1 and flow2
    if len(by_flow) == 2 and not layout.flow:
        log.note(f"Weights: a column for each flow, {listed(columns[k].name for k in by_flow)}.")
        return Weights(by_flow, "flow")
    if layout.pool and not any(map(_has_usual_name, columns)):  # as in a list of contacts
        log.note("No weights: an edge counts its rows.")
        return Weights()
    return None


class WeightFinder:
    """Chooses the weights in a table whose ends are known. Columns go by position."""

    def __init__(
        self, records: Records, ends: tuple[int, int], free: list[int], asked: set[int], log: Log
    ) -> None:
        self._records = records
        self._columns = records.columns
        self._ends = ends
        self._free = free  # the columns with no role yet
        self._asked = asked  # those that the user has named as dimensions
        self._log = log

    def find(self, weight: ColumnName, *, has_reporters: bool) -> Weights:
        """Return the weights for the argument `weight`, and note which they are."""
        has_header = self._records.named
        if weight is None:
            weights = Weights()
        elif weight != "auto":
            weights = Weights([find_column(self._columns, "weight", weight, named=has_header)])
        elif has_header:
            weights = self._by_headings(has_reporters)
        else:
            weights = self._by_position()

        chosen = [self._columns[k] for k in weights.columns]
        if len(chosen) > 1:
            names = listed((column.name for column in chosen), 4)
            self._log.note(f"Weights: a column for each {weights.across}, {names}.")
        elif chosen:
            self._log.note(f"Weights: {title(chosen[0])}.")
            if has_header and period_of(chosen[0].name):
                weights.across = "period"
        else:
            self._log.note("No weights: each edge counts 1.")
            if weight == "auto":
                self._doubt_amounts_with_units()
        return weights

    def _by_position(self) -> Weights:
        """With no header, take the only numbers; or, as in `a b 5 1999`, the third column."""
        numeric = [k for k in self._unasked(self._free) if is_numeric(self._columns[k])]
        if 0 in numeric and holds_times(self._columns[0]):  # as in `2020 a b 5`
            numeric.remove(0)
        if len(numeric) > 1:
            if _USUAL_POSITION not in numeric:
                raise self._question(numeric)
            numeric = [_USUAL_POSITION]
        if numeric:
            self._doubt_times(self._columns[numeric[0]])
        return Weights(numeric)

    def _by_headings(self, has_reporters: bool) -> Weights:
        """Take columns of periods; or of imports and exports; or else one column of amounts."""
        columns = self._columns
        numeric = [k for k in self._free if _holds_figures(columns[k])]
        usual = [k for k in numeric if _has_usual_name(columns[k])]
        amounts = [k for k in numeric if _may_be_amounts(columns[k])]

        periods = self._period_columns()
        # One heading `2020` beside another amount is not enough to make a table of periods.
        if periods and not usual and (len(periods) > 1 or set(amounts) <= set(periods)):
            return Weights(periods, "period")
        if has_reporters:
            imports = self._columns_of_flow(Flow.IMPORT, amounts)
            exports = self._columns_of_flow(Flow.EXPORT, amounts)
            if len(imports) == len(exports) == 1:
                return Weights(imports + exports, "flow")

        if len(amounts) > 1:
            plausible = [k for k in self._unasked(amounts) if not holds_times(columns[k])]
            if plausible:
                amounts = plausible
        # In trade statistics `Weight` is in kilograms, and `Trade Value` is what is wanted.
        prefers_value = has_reporters and self._value_columns(amounts)
        candidates = amounts if prefers_value or not usual else usual
        if not candidates:
            return self._last_resort(numeric)
        best = self._best_of(candidates)
        if best not in usual and not has_word(columns[best].name, headings.VALUE_WORDS):
            self._doubt_times(columns[best])
        return Weights([best])

    def _unasked(self, among: list[int]) -> list[int]:
        return [k for k in among if k not in self._asked]

    def _period_columns(self) -> list[int]:
        """Return the columns with headings such as `2020`, unless they all hold mere words."""
        periods = [k for k in self._free if period_of(self._columns[k].name)]
        if all(_holds_words(self._columns[k]) for k in periods):
            return []
        return periods

    def _columns_of_flow(self, flow: Flow, amounts: list[int]) -> list[int]:
        """Return the columns of one flow. Of `import_value` and `import_kg`, only the value."""
        of_flow = [k for k in amounts if flow_in_words(self._columns[k].name) == flow]
        if len(of_flow) == 1:
            return of_flow
        return self._value_columns(of_flow)

    def _value_columns(self, among: list[int]) -> list[int]:
        """Return the columns that are called a value; or, if some are the main one, only those."""
        keys = {k: simplify_heading(self._columns[k].name) for k in among}
        if set(keys.values()) - {"k"} == {"v", "q"}:  # BACI's good, value and quantity
            return [k for k in among if keys[k] == "v"]
        values = [k for k in among if has_word(self._columns[k].name, headings.VALUE_WORDS)]
        main_values = [k for k in values if has_word(self._columns[k].name, _MAIN_WORDS)]
        if main_values:
            return main_values
        return values

    def _best_of(self, candidates: list[int]) -> int:
        """Choose the value: silently beside `quantity`, and with a doubt beside `distance`."""
        if len(candidates) == 1:
            return candidates[0]
        values = self._value_columns(candidates)
        if len(values) != 1:
            raise self._question(candidates)
        chosen = self._columns[values[0]].name
        rivals = []
        for k in candidates:
            name = self._columns[k].name
            is_explained = has_word(name, _NO_RIVAL_WORDS) or "value" in simplify_heading(name)
            if name != chosen and not is_explained:
                rivals.append(name)
        if rivals:
            self._log.doubt(
                "weight",
                f"The weights were taken from {chosen!r}, but could be {listed(rivals)}. Confirm "
                f"or change it with {arg('weight')}.",
                weight=chosen,
            )
        return values[0]

    def _last_resort(self, numeric: list[int]) -> Weights:
        """Decide for a table in which no column looks like amounts."""
        # A `weight` that is mostly words is taken, so that its faults are reported when it is read.
        # A `flow` of words is no fault: it says Import or Export.
        for k in self._unasked(self._free):
            column = self._columns[k]
            is_flow = simplify_heading(column.name) == "flow"
            if _has_usual_name(column) and column.kind != "empty" and not is_flow:
                return Weights([k])
        numeric = self._unasked(numeric)
        if not numeric:
            return Weights()
        first = self._columns[numeric[0]]
        if len(numeric) == 1 and ends_with_word(first, "level"):  # a lone `trust level` is no code
            return Weights(numeric)
        self._log.doubt(
            "weight",
            f"The only numbers, {title(first)}, were not taken as weights; name the "
            f"column with {arg('weight')} if they are, or confirm with {arg('weight', None)}.",
            weight=None,
        )
        return Weights()

    def _doubt_times(self, column: Column) -> None:
        """Doubt weights such as 2019, 2020, 2021."""
        if len(column.sample) >= _TELLING_ROWS and holds_times(column):
            self._log.doubt(
                "weight",
                f"The weights, {title(column)}, look like times, such as "
                f"{text_of(column.sample[0])}. If they are, use {arg('weight', None)}; if not, "
                f"confirm with {arg('weight', column.name)}.",
                weight=None,
            )

    def _doubt_amounts_with_units(self) -> None:
        """Doubt that there are no weights when a column has cells such as `5 kg`."""
        for k in self._free:
            sample = self._columns[k].sample
            if sample and all(_WITH_UNIT.fullmatch(str(cell)) for cell in sample):
                self._log.doubt(
                    "weight",
                    f"Amounts such as {sample[0]!r} were not taken as weights. Remove the unit "
                    f"to use them, or confirm with {arg('weight', None)}.",
                )

    def _question(self, candidates: list[int]) -> Question:
        """Return the error that asks for the weights. Its answer is a value, or the last column."""
        columns = self._columns
        tail, head = (title(columns[k]) for k in self._ends)
        values = self._value_columns(candidates)
        likeliest = values[0] if values else candidates[-1]
        return Question(
            f"Several columns could be the weight: {listed(columns[k].name for k in candidates)}. "
            f"{describe_columns(columns, named=self._records.named)} Choose one with "
            f"{arg('weight')}, or none with {arg('weight', None)}. The ends were taken to be "
            f"{tail} and {head}; {arg('source')} and {arg('target')} change that.",
            weight=columns[likeliest].name,
        )


def _holds_figures(column: Column) -> bool:
    """Tell whether a column is numeric, and not merely the rows' numbers."""
    return simplify_heading(column.name) not in headings.ROW_NUMBERS and is_numeric(column)


def _may_be_amounts(column: Column) -> bool:
    """Rule out numeric columns such as `year`, `Commodity Code` and `UNIT_MULT`."""
    return not (is_time(column) or is_code(column) or is_multiplier(column))


def _holds_words(column: Column) -> bool:
    """Tell whether a column is text for a better reason than Eurostat's flags, as in `7 p`."""
    if column.kind != "text":
        return False
    cells = map(without_flag, column.sample)
    return not all(is_number(cell) or is_blank(cell) for cell in cells)
