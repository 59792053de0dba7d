"""Whether rows that the build stage will add up are things that may be added."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from netsway.base.arrays import Ints
from netsway.base.messages import arg, counted, listed, percent
from netsway.errors import InputError, Question
from netsway.reading import headings
from netsway.reading.cells import YEAR, text_of
from netsway.reading.chronology import coarsened, in_order, lies_within, readings
from netsway.reading.edges import Edges
from netsway.reading.headings import has_word, is_total_name, words_of
from netsway.reading.layouts import heading_key
from netsway.reading.ledger import share_of
from netsway.reading.options import Options
from netsway.reading.records import Coded, Column
from netsway.reading.select import columns as kinds
from netsway.reading.select.totals import full_code
from netsway.reading.select.where import Exactly

POOL_ALL = "all"

_CURRENCY_WORDS = frozenset({"currency", "ccy"})
_COLUMNS_SHOWN = 3
_VALUES_SHOWN = 6
_MOST_CHOICES = 50  # values of a dimension; with more, as with dates, adding up is likelier meant


def check_pooling(edges: Edges, options: Options, pooled: Sequence[Column]) -> None:
    """`pooled` are the dimensions over which adding up is meant."""
    columns = list(filter(_holds_values, edges.dimensions))
    if not columns:
        return
    first = edges.first_rows()
    repeats = np.flatnonzero(first != np.arange(len(first), dtype=first.dtype))
    edges = replace(edges, has_ids=edges.has_ids or _has_serial(edges, columns, repeats))
    columns = [x for x in columns if x in pooled or not _has_serial(edges, [x], repeats)]
    # Rows that a pooled column tells apart are meant to be added, whatever else they differ in.
    # A sum of the scanner's keeps too few rows to see that, so there a column must follow one.
    unpooled = first
    if len(repeats) and pooled and edges.counts is None:
        unpooled = edges.first_rows(*(column.coded.codes for column in pooled))
    doubtful = {}
    for column in columns:
        met = _values_met(column, first, repeats)
        if len(met) > 1 and edges.weights is not None:
            _refuse_unlike(column, met, options)
        if column in pooled:
            if len(met) > 1:
                edges.log.note(f"Added up over {column.name!r}: {listed(met, _VALUES_SHOWN)}.")
            continue
        if _matters_between_pairs(column):
            met = _sorted_texts(column.coded.present())
        elif unpooled is not first:
            met = _values_met(column, unpooled, repeats)
        if len(met) > 1 and not any(_follows(column, x) for x in pooled):
            doubtful[column] = met
    if POOL_ALL in options.pool:
        return
    if doubtful:
        _doubt(edges, doubtful, options)
    elif len(repeats) and not edges.has_ids and not edges.layout.pool:
        _doubt_repeats(edges, columns, options)


def _holds_values(column: Column) -> bool:
    """An attribute of a graph's edges may hold lists, which cannot be compared."""
    try:
        return column.coded is not None
    except ValueError:
        return False


def _has_serial(edges: Edges, columns: list[Column], repeats: Ints) -> bool:
    return bool(len(repeats)) and any(kinds.is_serial(x, edges.amount()[0]) for x in columns)


def _values_met(column: Column, first: Ints, rows: Ints) -> list[str]:
    """The values that meet another in some sum. `rows` are those that are not first in theirs."""
    values, codes = column.coded
    own = codes[rows]
    firsts = codes[first[rows]]
    differ = own != firsts
    met = np.unique(np.concatenate((own[differ], firsts[differ])))
    return _sorted_texts([values[code] for code in met.tolist()])


def _sorted_texts(values: list[Any]) -> list[str]:
    return in_order({text_of(value).strip() for value in values})


def _is_unit(column: Column) -> bool:
    return heading_key(column.name) in headings.UNIT_NAMES


def _matters_between_pairs(column: Column) -> bool:
    """Euros on one edge and yen on another are wrong even though no sum mixes them.

    Currencies are only doubted, never refused: banks list claims by currency, but all in dollars.
    """
    return column.separate or _is_unit(column) or has_word(column.name, _CURRENCY_WORDS)


def _refuse_unlike(column: Column, met: list[str], options: Options) -> None:
    """Tonnes and dollars cannot be added, nor a total to its own parts."""
    values = [x for x in met if has_word(x, headings.VALUE_WORDS)]
    quantities = [x for x in met if has_word(x, headings.QUANTITY_WORDS - {"q"})]
    is_quantity = has_word(options.weight, headings.QUANTITY_WORDS)
    is_unit = _is_unit(column) or (is_quantity and {"qty", "unit"} <= {*words_of(column.name)})
    filled = [x for x in met if x]
    if (values and quantities and values != quantities) or (is_unit and filled[1:]):
        raise Question(
            f"Rows of one pair are in different units: {column.name!r} is "
            f"{listed(met, _VALUES_SHOWN)}. They cannot be added; keep one with "
            f"{arg('where', {column.name: ...})}.",
            where={column.name: _spelt(column, (values or filled)[0])},
        )
    totals = _totals_among(column, met)
    if totals and len(totals) < len(met):
        parts = [x for x in met if x not in totals]
        raise Question(
            f"Rows of one pair hold both a total and its parts: {column.name!r} is "
            f"{listed(totals, 3)} as well as {listed(parts, 3)}. Adding them would count twice. "
            f"Keep the total with {arg('where', {column.name: Exactly(totals[0])})}, or only the "
            "parts.",
            where={column.name: Exactly(totals[0])},
        )


def _totals_among(column: Column, met: list[str]) -> list[str]:
    """By name; as the chapter 27 is beside 2709; or as the year 2021 is beside its months."""
    totals = [x for x in met if is_total_name(x) or x.casefold().startswith("all ")]
    if kinds.is_of_goods(column):
        codes = {full_code(x): x for x in met}
        beginnings = {code[:n] for code in codes for n in range(2, len(code), 2)}
        totals += [codes[code] for code in sorted(beginnings & codes.keys())]
    if kinds.is_time(column) and (spans := readings(met)):
        lengths = [span.end - span.start for span in spans[0]]
        longest = [x for x, own in zip(met, lengths, strict=True) if own > min(lengths)]
        totals += [x for x in longest if any(y != x and lies_within(y, x) for y in met)]
    return totals


def _spelt(column: Column, value: str) -> list[str]:
    """The flows have taken their word out of `Import value` and `Export value`."""
    if "flow" in column.aliases:
        return [f"Import {value}", f"Export {value}"]
    return [value]


def _follows(column: Column, pooled: Column) -> bool:
    """Whether it only spells a pooled column another way, as `Period Desc.` does `Year`."""
    both_times = kinds.is_time(column) and kinds.is_time(pooled)
    shared = set(words_of(column.name)) & set(words_of(pooled.name)) - headings.CODE_WORDS
    if not both_times and not shared:
        return False
    keys = pooled.coded.codes
    codes = column.coded.codes
    value_for = np.zeros(len(pooled.coded.values), codes.dtype)
    value_for[keys] = codes
    return bool((value_for[keys] == codes).all())


def _doubt(edges: Edges, doubtful: dict[Column, list[str]], options: Options) -> None:
    columns = sorted(doubtful, key=lambda x: (not kinds.is_time(x), len(doubtful[x])))
    first = columns[0]
    names = [column.name for column in columns]
    shown = [f"{x.name!r} ({listed(doubtful[x], _VALUES_SHOWN)})" for x in columns[:_COLUMNS_SHOWN]]
    more = f" and {listed(names[_COLUMNS_SHOWN:], 8)}" if names[_COLUMNS_SHOWN:] else ""
    done = "were added up" if options.parallel == "sum" else "were merged"
    if _matters_between_pairs(first):
        done = "were read as one network"
    where = {first.name: Exactly(doubtful[first][-1 if kinds.is_time(first) else 0])}
    pool = [*options.pool, *names]
    by = arg("panel by", [*options.by_names, first.name] if options.by_names else first.name)
    answer = _likeliest_answer(first, doubtful[first], where)
    if edges.has_ids and _is_one_period(edges, first, options):  # a register of deals or loans
        answer = {"pool": [POOL_ALL]}
    edges.log.doubt(
        "pooling",
        f"Rows that differ in {', '.join(shown)}{more} {done}. Keep some with "
        f"{arg('where', where)}, get a graph for each with {by}, or confirm with "
        f"{arg('pool', pool if len(names) <= _COLUMNS_SHOWN else POOL_ALL)}.",
        **answer,
    )


def _is_one_period(edges: Edges, doubted: Column, options: Options) -> bool:
    """An order's date may vary within the chosen year of delivery."""
    chosen = [k for name in options.where or () for k in kinds.matching(edges.dimensions, name)]
    return not kinds.is_time(doubted) or any(kinds.is_time(edges.dimensions[k]) for k in chosen)


def _likeliest_answer(column: Column, values: list[str], where: dict[Any, Any]) -> dict[str, Any]:
    """Never to add up years: of dates, the last year; of a few values, one; of many, their sum."""
    if kinds.is_time(column):
        if len(values) <= _MOST_CHOICES or all(map(YEAR.fullmatch, values)):
            return {"where": where}
        with suppress(InputError):
            last_year = max(coarsened(values, "year"))
            return {"where": {column.name: last_year}, "pool": [column.name]}
    return {"pool": [column.name]} if len(values) > _MOST_CHOICES else {"where": where}


def _doubt_repeats(edges: Edges, columns: list[Column], options: Options) -> None:
    """In statistics a record stands once. Elsewhere, only an exact copy is suspect."""
    if edges.weights is None or options.parallel != "sum" or not edges.from_table:
        return
    apart = [column.coded.codes for column in columns]
    if not edges.weights.all():  # a report of 0 is no copy of the other side's
        apart.append((edges.weights == 0).astype(np.int32))
    if not (edges.has_partners or edges.layout.name):
        apart.append(Coded.of(edges.weights).codes)
    rows = (edges.first_rows(*apart) != np.arange(len(edges.tails))) & (edges.weights != 0)
    if rows.any():
        count, weight = edges.amount(rows)
        edges.log.doubt(
            "repeats",
            f"{counted(count, 'row')}, with {percent(share_of(edges.log.ledger, weight))} of the "
            f"weight, repeat another in every column that tells rows apart, such as "
            f"{edges.name(int(rows.argmax()))}. They were added up. If they are copies, or totals "
            f"beside their parts, use {arg('parallel', 'max')}; else confirm with "
            f"{arg('pool', POOL_ALL)}.",
            parallel="max",
        )
