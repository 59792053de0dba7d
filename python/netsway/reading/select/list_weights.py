"""Giving the edges of a list their weights, and entering its rows in the ledger."""

from dataclasses import replace
from typing import Any

import numpy as np

from netsway.base.arrays import Bools, Floats
from netsway.base.messages import arg, counted, listed
from netsway.reading import ledger
from netsway.reading.cells import NumberReader, period_of, text_of
from netsway.reading.edges import NO_NODE, Edges, finite_sum
from netsway.reading.headings import code_part
from netsway.reading.ledger import Reason
from netsway.reading.log import Log, book_unchosen
from netsway.reading.options import Options
from netsway.reading.records import Coded, Column, Records
from netsway.reading.select.amounts import AmountReader
from netsway.reading.select.columns import TIME_ALIASES, answers_to, is_multiplier
from netsway.reading.select.flows import Flow
from netsway.reading.select.reports import keep_plain_flows, mark_flows
from netsway.reading.select.roles import Roles

_POWERS = {"units": 0, "thousands": 3, "millions": 6, "billions": 9, "trillions": 12}


def heading_dimension(records: Records, roles: Roles) -> Column | None:
    """Return the periods or flows that the weights' headings stand for, with a row for each."""
    names = [records.columns[k].name for k in roles.weights.columns]
    positions = np.arange(len(names), dtype=np.int32)
    if roles.weights.across == "period":
        periods = list(map(period_of, names))
        return Column("period", Coded(periods, positions), aliases=TIME_ALIASES)
    if roles.weights.across == "flow":  # the column of imports is always chosen first
        return Column("flow", Coded(["import", "export"], positions))
    return None


def add_weights(
    edges: Edges, records: Records, roles: Roles, reader: AmountReader, options: Options
) -> Edges:
    """Return the edges with the weights of their records, and with flows if they have reporters."""
    is_matrix = records.network is not None and records.network.is_matrix
    if is_matrix and options.weight is None:
        if records.columns:  # even where weights are ignored, a cell of 0 is no edge
            edges = edges.take(np.flatnonzero(records.columns[0].cells))
        edges.enter_in_ledger()
        return edges

    if records.size and min(edges.tails.min(), edges.heads.min()) == NO_NODE:
        lacks_end = (edges.tails == NO_NODE) | (edges.heads == NO_NODE)
        _book_blank_ends(lacks_end, records, roles, reader, options, edges.log)
        complete = np.flatnonzero(~lacks_end)
        edges = edges.take(complete)
        records = records.take(complete)

    amounts = _read_amounts(records, roles, reader, options, edges.log)
    if roles.reporter is not None:
        mark_flows(edges, records, roles, options)
    flow = roles.flow if edges.flows is not None else None

    in_headings = heading_dimension(records, roles)
    if in_headings is not None:
        edges = _one_row_per_cell(edges, amounts, in_headings, roles, reader.blank_rule)
        edges = _in_one_unit(edges)
        edges.enter_in_ledger()
    elif amounts:
        edges.weights = amounts[0]
        column = records.columns[roles.weights.columns[0]]
        edges = _settle_blanks(_in_one_unit(edges), records, column, reader.blank_rule)
    else:
        edges.enter_in_ledger()
    if flow is not None:
        edges = keep_plain_flows(edges, records.columns[flow], options)
    return edges


def _book_blank_ends(
    lacks_end: Bools,
    records: Records,
    roles: Roles,
    reader: AmountReader,
    options: Options,
    log: Log,
) -> None:
    """Book the rows that lack an end. Their amounts need not be numbers, as in a footnote."""
    count = records.count(lacks_end)
    lost_weight: float = count
    whole_weight: float = records.size
    if roles.weights.columns:
        columns = [records.columns[k] for k in roles.weights.columns]
        amounts = [reader.read_leniently(column, options.decimal) for column in columns]
        amounts = list(map(np.nan_to_num, amounts))
        lost_weight = sum(finite_sum(values[lacks_end]) for values in amounts)
        whole_weight = sum(finite_sum(abs(values)) for values in amounts)

    rows_that_lack = "row that lacks" if count == 1 else "rows that lack"
    text = f"Skipped {count:,} {rows_that_lack} an end: "
    text += "the source or the target is blank, or a sign such as #N/A"
    if records.lines is not None:
        text += f", as on {records.place(int(lacks_end.argmax())).lower()}"
    # The warning gives a share of the whole weight, so that is entered for a moment. The other rows
    # are entered for good once they are read.
    ledger.enter(log.ledger, count, lost_weight, whole_weight)
    log.remove(Reason.BLANK_END, count, lost_weight, f"{text}.")
    ledger.enter(log.ledger, 0, 0, abs(lost_weight) - whole_weight)


def _read_amounts(
    records: Records, roles: Roles, reader: AmountReader, options: Options, log: Log
) -> list[Floats]:
    """Return the numbers in each column of weights."""
    if records.sifted:  # the scanner has applied `missing`, and a sum may equal a code by chance
        reader = AmountReader([])
    numbers = NumberReader(options.decimal, records.delimiter, log)
    columns = [records.columns[k] for k in roles.weights.columns]
    amounts = [reader.read(column, numbers, records.place) for column in columns]
    numbers.finish()
    return amounts


def _one_row_per_cell(
    edges: Edges, amounts: list[Floats], in_headings: Column, roles: Roles, blank_rule: str | None
) -> Edges:
    """Make two rows of `a,b,5,7` under `2019,2020`. A blank cell is no row, as in a matrix."""
    cells = np.column_stack(amounts)
    if blank_rule == "one":
        cells = np.where(np.isnan(cells), 1, cells)
    for condition in roles.weights.conditions:
        is_unchosen = ~condition.verdicts(in_headings.coded.values)
        unchosen = cells[:, is_unchosen]
        book_unchosen(edges.log, int((~np.isnan(unchosen)).sum()), finite_sum(unchosen))
        cells[:, is_unchosen] = np.nan
    rows, columns = np.nonzero(~np.isnan(cells))
    blank_count = cells.size - len(rows)
    if blank_count and not roles.weights.conditions:
        edges.log.note(f"{counted(blank_count, 'blank cell')} under those headings are no edges.")
    edges = replace(edges.take(rows), weights=cells[rows, columns])
    edges.dimensions.append(in_headings.take(columns))
    if roles.weights.across == "flow":
        edges.flows = np.array([Flow.IMPORT, Flow.EXPORT], np.int8)[columns]
    return edges


def _in_one_unit(edges: Edges) -> Edges:
    """Scale the weights if a column says that some are in millions and others in billions."""
    if edges.weights is None:
        return edges
    for column in edges.dimensions:
        # A known publisher's column counts only if its layout says so.
        is_guessed = is_multiplier(column) and not edges.layout.name
        if not (is_guessed or answers_to(column, edges.layout.multiplier)):
            continue
        powers = {value: _power_of_ten(value) for value in column.coded.present()}
        if None in powers.values() or len(set(powers.values())) < 2:
            continue
        values, codes = column.coded
        factors = np.array([10.0 ** (powers.get(value) or 0) for value in values])
        edges.log.note(f"Amounts were put in units, by {column.name!r}: {listed(powers)}.")
        others = [other for other in edges.dimensions if other is not column]
        return replace(edges, weights=edges.weights * factors[codes], dimensions=others)
    return edges


def _power_of_ten(cell: Any) -> int | None:
    """Return 6 for `Millions`, `6` or `6: Millions`; but None for 10, which may be a factor."""
    word = code_part(text_of(cell)).strip().casefold()
    if word.isdecimal() and int(word) in _POWERS.values():
        return int(word)
    if word in _POWERS:
        return _POWERS[word]
    return _POWERS.get(word + "s")  # as for `Million`


def _settle_blanks(edges: Edges, records: Records, column: Column, blank_rule: str | None) -> Edges:
    """Leave out the rows with a blank weight, or let each count 1; and enter all in the ledger.

    With no rule from the user, a blank in statistics is a missing figure. Elsewhere, as in a list
    of `a,b` and `a,c,2`, it counts 1.
    """
    assert edges.weights is not None
    is_blank = np.isnan(edges.weights)
    if is_blank.any() and records.network is not None and blank_rule is None:
        is_blank = _absent_attributes(column, is_blank)
    if not is_blank.any():
        edges.enter_in_ledger()
        return edges

    count = records.count(is_blank)
    is_statistics = edges.flows is not None or edges.layout.name
    if blank_rule == "skip" or (blank_rule is None and is_statistics):
        edges.enter_in_ledger()
        text = f"Left out {counted(count, 'row')} with no weight."
        return edges.remove(is_blank, Reason.NO_WEIGHT, text)

    text = f"{count:,} of the edges have no weight, and count 1 each."
    if blank_rule == "one" or records.network is not None:
        edges.log.note(text)
    else:
        text += f" Leave them out with {arg('missing', 'skip')}, "
        text += f"or confirm with {arg('missing', 'one')}."
        if not records.named and records.from_file:
            text += f" If each row is a node and its neighbours, use {arg('format', 'adjacency')}."
        edges.log.doubt("blank weights", text, missing="skip")
    one_per_row = 1 if edges.counts is None else edges.counts
    edges = replace(edges, weights=np.where(is_blank, one_per_row, edges.weights))
    edges.enter_in_ledger()
    return edges


def _absent_attributes(column: Column, is_nan: Bools) -> Bools:
    """Tell which edges of a graph lack the attribute. One that holds NaN is refused later."""
    is_absent = np.zeros(len(is_nan), bool)
    cells = column.cells
    if isinstance(cells, list):
        is_absent[is_nan] = [cells[row] is None for row in np.flatnonzero(is_nan).tolist()]
    return is_absent
