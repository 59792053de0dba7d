"""From a list's records to edges: the rows that were asked for, with their ends and weights."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.edges import Edges, finite_sum
from netsway.reading.log import Log, book_unchosen
from netsway.reading.options import Options
from netsway.reading.records import LongTable, Records, Request
from netsway.reading.select.amounts import AmountReader
from netsway.reading.select.columns import (
    answers_to,
    find_column,
    find_columns,
    is_multiplier,
    is_time,
)
from netsway.reading.select.list_ends import unweighted_edges
from netsway.reading.select.list_weights import add_weights, heading_dimension
from netsway.reading.select.roles import Roles, find_roles
from netsway.reading.select.where import Condition

_LARGE_FILE = 2**22  # bytes, from which the scanner adds rows up as they pass


class _Filter(NamedTuple):
    """A condition of `where`, with the position of the column that it is on."""

    column: int
    condition: Condition


def list_edges(
    table: Records | LongTable, conditions: list[Condition], options: Options, log: Log
) -> Edges:
    """Return the edges of a list. The roles in a long one are chosen by its first rows."""
    if not isinstance(table, Records) and _may_hide_weights(table.sample, options):
        table = replace(table.scan(Request.everything(table.sample), log), sifted=False)
    sample = table if isinstance(table, Records) else table.sample
    log.table = (sample, None)
    roles = find_roles(sample, options, log)
    filters = _assign_conditions(sample, roles, conditions, log)
    has_flags = roles.weights.across == "period"  # as Eurostat's tables of years do
    reader = AmountReader([*options.missing, *roles.layout.missing], has_flags=has_flags)

    if isinstance(table, Records):
        records = table
    else:
        records = table.scan(_scan_request(table, roles, filters, reader, options), log)
    log.table = (records, roles)
    if filters:
        records = _apply_filters(records, filters, roles, reader, options, log)
    if not records.size and records.network is None:
        log.doubt("empty", "The table has a header and no rows, so the graph has no edges.")

    edges = unweighted_edges(records, roles, log)
    edges = add_weights(edges, records, roles, reader, options)
    return edges.without_unmentioned()


def _may_hide_weights(sample: Records, options: Options) -> bool:
    """Tell whether the first rows show no weights, but an empty column that may hold some later."""
    if options.weight != "auto" or all(column.kind != "empty" for column in sample.columns):
        return False
    return not find_roles(sample, options, Log()).weights.columns


def _assign_conditions(
    sample: Records, roles: Roles, conditions: list[Condition], log: Log
) -> list[_Filter]:
    """Return the conditions that pick rows, and put those that pick columns in `roles.weights`.

    In `a,b,2019,2020`, a condition on "year" picks among the columns of weights.
    """
    in_headings = heading_dimension(sample, roles)
    filters = []
    for condition in conditions:
        is_column = bool(find_columns(sample.columns, condition.name))
        if not is_column and in_headings is not None and answers_to(in_headings, [condition.name]):
            if roles.weights.across == "period":
                condition.expect_times()
            condition.check(in_headings.coded.values, log)
            roles.weights.conditions.append(condition)
        else:
            k = find_column(sample.columns, "where", condition.name, named=sample.named)
            if is_time(sample.columns[k]):
                condition.expect_times()
            filters.append(_Filter(k, condition))
    return filters


def _apply_filters(
    records: Records,
    filters: list[_Filter],
    roles: Roles,
    reader: AmountReader,
    options: Options,
    log: Log,
) -> Records:
    """Check the filters against their columns, and apply them unless the scanner has."""
    for k, condition in filters:
        # Of a column of weights, the scanner keeps no list of all values to check against.
        if not (records.sifted and k in roles.weights.columns):
            condition.check(records.columns[k].coded.values, log)
    if not records.sifted:
        is_kept = np.ones(records.size, bool)
        for k, condition in filters:
            values, codes = records.columns[k].coded
            is_kept &= condition.verdicts(values)[codes]
        _book_unchosen(records.take(np.flatnonzero(~is_kept)), roles, reader, options, log)
        records = records.take(np.flatnonzero(is_kept))
    if not records.size:
        raise InputError(f"No row fits all of {arg('where', options.where)} at once.")
    return records


def _book_unchosen(
    unchosen: Records, roles: Roles, reader: AmountReader, options: Options, log: Log
) -> None:
    """Put the rows that `where` turns away in the ledger, once for each column of weights."""
    columns = [unchosen.columns[k] for k in roles.weights.columns]
    if not columns:
        book_unchosen(log, unchosen.size, unchosen.size)
        return
    sums = [finite_sum(reader.read_leniently(column, options.decimal)) for column in columns]
    book_unchosen(log, unchosen.size * len(columns), sum(sums))


def _scan_request(
    table: LongTable, roles: Roles, filters: list[_Filter], reader: AmountReader, options: Options
) -> Request:
    """Return what the scanner is to keep of a long table."""
    directions = [k for k in (roles.flow, roles.gephi_type) if k is not None]
    filtered = [k for k, _ in filters]
    return Request(
        ends=roles.ends,
        amounts=roles.weights.columns,
        labels=[*directions, *roles.dimensions, *filtered],
        sieves=[(k, condition.verdicts) for k, condition in filters],
        read_amounts=reader.read,
        read_leniently=reader.read_leniently,
        keys=_keys_for_early_sums(table, roles, directions, options),
    )


def _keys_for_early_sums(
    table: LongTable, roles: Roles, directions: list[int], options: Options
) -> list[int] | None:
    """Return the columns that keep rows apart if the scanner adds them up; None if it must not.

    Adding up early saves memory, as when the 5,000 goods of a pair become one row.
    """
    # Sums taken in the order of the file differ in their last bits from those of the build stage.
    # A checkpoint knows its graph by those bits, so calls that release 1.0.0 could make, which had
    # no dimensions or panels, must not be summed early.
    uses_dimensions = options.named_dimensions or options.panel
    if not uses_dimensions or options.parallel != "sum" or len(roles.weights.columns) != 1:
        return None

    columns = table.sample.columns
    is_panel_by_time = options.panel and (options.by is None or options.every)
    needs_periods = roles.flow is not None or is_panel_by_time  # reports are matched by period
    needed_names = [*options.by_names, *roles.layout.totals, *roles.layout.multiplier]
    keys = list(directions)
    for k in roles.dimensions:
        column = columns[k]
        is_needed = k in needed_names or answers_to(column, needed_names) or is_multiplier(column)
        is_needed_period = needs_periods and is_time(column)
        if k not in keys and (is_needed or is_needed_period):
            keys.append(k)

    # Where the keys leave nothing to add up, as in BACI by good, sums would only cost time.
    others = [columns[k] for k in roles.dimensions if k not in keys]
    others_vary = any(len(column.texts) > 1 for column in others)
    may_repeat = options.pool or not options.panel or others_vary
    if may_repeat and table.size > _LARGE_FILE:
        return keys
    return None
