"""Checking that the rows which the build stage will add up are things that may be added.

To pool a dimension is to add up rows of one pair that differ in it, such as all goods. Where the
user has not asked for that, it is doubted. Tonnes with dollars, or a total with its parts, are
refused.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from netsway.base.arrays import Ints
from netsway.base.messages import arg, counted, listed, percent
from netsway.errors import InputError, Question
from netsway.reading import headings
from netsway.reading.cells import YEAR, text_of
from netsway.reading.chronology import enclosing_periods, lies_within, possible_spans, sort_periods
from netsway.reading.edges import Edges
from netsway.reading.headings import has_word, is_total_name, words_of
from netsway.reading.layouts import heading_key
from netsway.reading.ledger import share_of
from netsway.reading.options import Options
from netsway.reading.records import Coded, Column
from netsway.reading.select.breakdowns import full_code, shorter_codes
from netsway.reading.select.columns import (
    find_all_columns,
    find_columns,
    is_of_goods,
    is_serial,
    is_time,
)
from netsway.reading.select.periods import find_dimension
from netsway.reading.select.where import Exactly

POOL_ALL = "all"
"""The value of `pool` that confirms every sum."""

_CURRENCY_WORDS = frozenset({"currency", "ccy"})
_QUANTITY_WORDS_IN_CELLS = headings.QUANTITY_WORDS - {"q"}  # in a cell, Q means quarterly
_COLUMNS_SHOWN = 3
_VALUES_SHOWN = 6
_MOST_CHOICES = 50  # values of a dimension; with more, as with dates, adding up is likelier meant


def check_pooling(edges: Edges, options: Options) -> None:
    """Note, doubt or refuse the sums that the rows of one pair will make."""
    pooled = _pooled_dimensions(edges, options)
    columns = list(filter(_is_comparable, edges.dimensions))
    if not columns:
        return
    first_rows = edges.first_rows()
    repeats = np.flatnonzero(first_rows != np.arange(len(first_rows), dtype=first_rows.dtype))
    serials = []  # columns with a value of its own in each row, which are ids and no dimensions
    if len(repeats):
        row_count, _ = edges.rows_and_weight()
        serials = [column for column in columns if is_serial(column, row_count)]
    has_ids = edges.has_ids or bool(serials)
    columns = [column for column in columns if column in pooled or column not in serials]

    mixed = _check_dimensions(edges, columns, pooled, first_rows, repeats, options)
    if POOL_ALL in options.pool:
        return
    if mixed:
        _doubt_mixing(edges, mixed, has_ids, options)
    elif len(repeats) and not has_ids and not edges.layout.pool:
        _doubt_repeats(edges, columns, options)


def _pooled_dimensions(edges: Edges, options: Options) -> list[Column]:
    """Return the dimensions over which the user or the layout means to add up."""
    pooled = []
    for name in options.pool:
        # Pajek's times are pooled by not being split, and so never become a dimension.
        is_pooled_already = name == "time" and not find_columns(edges.dimensions, name)
        if name != POOL_ALL and not is_pooled_already:
            pooled.append(find_dimension(edges, "pool", name))
    in_layout = find_all_columns(edges.dimensions, edges.layout.pool)
    return pooled + [edges.dimensions[k] for k in in_layout]


def _is_comparable(column: Column) -> bool:
    """Tell whether a column can be coded. An attribute of a graph's edges may hold lists."""
    try:
        return column.coded is not None
    except ValueError:
        return False


def _check_dimensions(
    edges: Edges,
    columns: list[Column],
    pooled: list[Column],
    first_rows: Ints,
    repeats: Ints,
    options: Options,
) -> dict[Column, list[str]]:
    """Refuse or note each dimension's sums. Return those that are mixed unasked, with the values.

    `first_rows` has the first row of each row's pair, and `repeats` the rows that are not first.
    """
    # Rows that a pooled column tells apart are meant to be added, whatever else they differ in.
    # A sum of the scanner's keeps too few rows to see that, so there only `_is_respelling` helps.
    first_with_pooled = None
    if len(repeats) and pooled and edges.counts is None:
        first_with_pooled = edges.first_rows(*(column.coded.codes for column in pooled))
    mixed = {}
    for column in columns:
        values = _values_in_one_sum(column, first_rows, repeats)
        if len(values) > 1 and edges.weights is not None:
            _refuse_different_units(column, values, options)
            _refuse_total_with_parts(column, values)
        if column in pooled:
            if len(values) > 1:
                edges.log.note(f"Added up over {column.name!r}: {listed(values, _VALUES_SHOWN)}.")
            continue
        if _matters_between_pairs(column):
            values = _sorted_texts(column.coded.present())
        elif first_with_pooled is not None:
            values = _values_in_one_sum(column, first_with_pooled, repeats)
        if len(values) > 1 and not any(_is_respelling(column, other) for other in pooled):
            mixed[column] = values
    return mixed


def _values_in_one_sum(column: Column, first_rows: Ints, repeats: Ints) -> list[str]:
    """Return the values that are added to a different one in some sum."""
    values, codes = column.coded
    repeat_codes = codes[repeats]
    first_codes = codes[first_rows[repeats]]
    differs = repeat_codes != first_codes
    mixed_codes = np.unique(np.concatenate((repeat_codes[differs], first_codes[differs])))
    return _sorted_texts([values[code] for code in mixed_codes.tolist()])


def _sorted_texts(values: Sequence[Any]) -> list[str]:
    return sort_periods({text_of(value).strip() for value in values})


def _is_unit(column: Column) -> bool:
    return heading_key(column.name) in headings.UNIT_NAMES


def _matters_between_pairs(column: Column) -> bool:
    """Tell whether a mix is wrong even outside sums, as euros on one edge and yen on another are.

    Currencies are only doubted, never refused: banks list claims by currency, but all in dollars.
    """
    return column.separate or _is_unit(column) or has_word(column.name, _CURRENCY_WORDS)


def _refuse_different_units(column: Column, values: list[str], options: Options) -> None:
    """Refuse to add `Import value` to `Import quantity`, or `t` to `kg` in a column of units."""
    of_money = [value for value in values if has_word(value, headings.VALUE_WORDS)]
    of_quantity = [value for value in values if has_word(value, _QUANTITY_WORDS_IN_CELLS)]
    mixes_measures = of_money and of_quantity and of_money != of_quantity

    # Comtrade's `Qty Unit` matters only if the weights are quantities.
    is_unit_of_quantity = {"qty", "unit"} <= set(words_of(column.name))
    are_quantities = has_word(options.weight, headings.QUANTITY_WORDS)
    gives_unit = _is_unit(column) or (is_unit_of_quantity and are_quantities)
    filled = [value for value in values if value]
    mixes_units = gives_unit and len(filled) > 1
    if not (mixes_measures or mixes_units):
        return

    likeliest = of_money[0] if of_money else filled[0]
    cells_to_keep = [likeliest]
    if "flow" in column.aliases:  # `without_direction` has made "value" of `Import value`
        cells_to_keep = [f"Import {likeliest}", f"Export {likeliest}"]
    raise Question(
        f"Rows of one pair are in different units: {column.name!r} is "
        f"{listed(values, _VALUES_SHOWN)}. They cannot be added; keep one with "
        f"{arg('where', {column.name: ...})}.",
        where={column.name: cells_to_keep},
    )


def _refuse_total_with_parts(column: Column, values: list[str]) -> None:
    """Refuse to add `All goods` to `Wheat`, the chapter 27 to 2709, or 2021 to its months."""
    totals = [text for text in values if is_total_name(text) or text.casefold().startswith("all ")]
    if is_of_goods(column):
        totals += _codes_holding_others(values)
    if is_time(column):
        totals += _periods_holding_others(values)
    if not totals or len(totals) >= len(values):
        return
    parts = [value for value in values if value not in totals]
    only_total = {column.name: Exactly(totals[0])}
    raise Question(
        f"Rows of one pair hold both a total and its parts: {column.name!r} is "
        f"{listed(totals, 3)} as well as {listed(parts, 3)}. Adding them would count twice. "
        f"Keep the total with {arg('where', only_total)}, or only the parts.",
        where=only_total,
    )


def _codes_holding_others(values: list[str]) -> list[str]:
    value_of = {full_code(value): value for value in values}
    ancestors = set()
    for code in value_of:
        ancestors.update(shorter_codes(code))
    return [value_of[code] for code in sorted(ancestors & value_of.keys())]


def _periods_holding_others(values: list[str]) -> list[str]:
    all_spans = possible_spans(values)
    if not all_spans:
        return []
    spans = all_spans[0]  # their lengths are the same in every reading
    shortest = min(span.length for span in spans)
    holding = []
    for period, span in zip(values, spans, strict=True):
        others = (value for value in values if value != period)
        if span.length > shortest and any(lies_within(other, period) for other in others):
            holding.append(period)
    return holding


def _is_respelling(column: Column, pooled: Column) -> bool:
    """Tell whether a column only spells a pooled one another way, as `Period Desc.` does `Year`.

    The headings must be related, and each pooled value must always go with one value of the column.
    """
    are_both_times = is_time(column) and is_time(pooled)
    shared_words = set(words_of(column.name)) & set(words_of(pooled.name))
    if not are_both_times and shared_words <= headings.CODE_WORDS:
        return False
    pooled_codes = pooled.coded.codes
    codes = column.coded.codes
    last_code_with = np.zeros(len(pooled.coded.values), codes.dtype)
    last_code_with[pooled_codes] = codes
    return bool((last_code_with[pooled_codes] == codes).all())


def _doubt_mixing(
    edges: Edges, mixed: dict[Column, list[str]], has_ids: bool, options: Options
) -> None:
    """Doubt the unasked sums. The advice is on a time, or else on the column with fewest values."""
    columns = sorted(mixed, key=lambda column: (not is_time(column), len(mixed[column])))
    names = [column.name for column in columns]
    shown = columns[:_COLUMNS_SHOWN]
    subject = ", ".join(f"{each.name!r} ({listed(mixed[each], _VALUES_SHOWN)})" for each in shown)
    pool: Any = [*options.pool, *names]
    if len(columns) > _COLUMNS_SHOWN:
        subject += f" and {listed(names[_COLUMNS_SHOWN:], 8)}"
        pool = POOL_ALL

    main = columns[0]
    values = mixed[main]
    if _matters_between_pairs(main):
        outcome = "were read as one network"
    elif options.parallel == "sum":
        outcome = "were added up"
    else:
        outcome = "were merged"
    example = values[-1] if is_time(main) else values[0]
    where = {main.name: Exactly(example)}
    by = main.name
    if options.by_names:
        by = [*options.by_names, main.name]

    answer = _likeliest_answer(main, values, where)
    if has_ids and _is_one_period(edges, main, options):  # a register of deals or loans
        answer = {"pool": [POOL_ALL]}
    edges.log.doubt(
        "pooling",
        f"Rows that differ in {subject} {outcome}. Keep some with {arg('where', where)}, get a "
        f"graph for each with {arg('panel by', by)}, or confirm with {arg('pool', pool)}.",
        **answer,
    )


def _is_one_period(edges: Edges, doubted: Column, options: Options) -> bool:
    """Tell whether no periods are mixed. An order's date may vary in a chosen year of delivery."""
    if not is_time(doubted):
        return True
    filtered = find_all_columns(edges.dimensions, options.where or ())
    return any(is_time(edges.dimensions[k]) for k in filtered)


def _likeliest_answer(column: Column, values: list[str], where: dict[Any, Any]) -> dict[str, Any]:
    """Guess what is wanted: one of a few values, the last year of many dates, or else a sum."""
    if len(values) <= _MOST_CHOICES:
        return {"where": where}
    if is_time(column):
        if all(map(YEAR.fullmatch, values)):  # years are never added up, however many
            return {"where": where}
        with suppress(InputError):
            last_year = max(enclosing_periods(values, "year"))
            return {"where": {column.name: last_year}, "pool": [column.name]}
    return {"pool": [column.name]}


def _doubt_repeats(edges: Edges, columns: list[Column], options: Options) -> None:
    """Doubt rows that no column tells apart.

    In statistics a record stands once, so any repeat is suspect. Elsewhere `a,b,5` and `a,b,7` may
    be two loans, and only a second `a,b,5` is.
    """
    if edges.weights is None or options.parallel != "sum" or not edges.from_table:
        return
    must_agree = [column.coded.codes for column in columns]
    is_zero = edges.weights == 0
    if is_zero.any():  # a report of 0 is no copy of the other side's
        must_agree.append(is_zero.astype(np.int32))
    is_statistics = edges.has_partners or edges.layout.name
    if not is_statistics:
        must_agree.append(Coded.of(edges.weights).codes)
    is_repeat = edges.first_rows(*must_agree) != np.arange(len(edges.tails))
    is_repeat &= ~is_zero
    if not is_repeat.any():
        return
    count, weight = edges.rows_and_weight(is_repeat)
    verb = "repeats" if count == 1 else "repeat"
    edges.log.doubt(
        "repeats",
        f"{counted(count, 'row')}, with {percent(share_of(edges.log.ledger, weight))} of the "
        f"weight, {verb} another in every column that tells rows apart, such as "
        f"{edges.describe(int(is_repeat.argmax()))}. They were added up. If they are copies, or "
        f"totals beside their parts, use {arg('parallel', 'max')}; else confirm with "
        f"{arg('pool', POOL_ALL)}.",
        parallel="max",
    )
