"""From records to edges: the rows that were asked for, with their ends, weights and dimensions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints
from netsway.base.messages import arg, counted, listed
from netsway.errors import InputError
from netsway.reading import ledger
from netsway.reading.cells import Numbers, period_of, text_of
from netsway.reading.edges import Edges, finite_sum
from netsway.reading.headings import MULTIPLIER_NAMES, has_word, simplified
from netsway.reading.ledger import Reason
from netsway.reading.log import Log, pass_over
from netsway.reading.options import Options
from netsway.reading.records import Coded, Column, LongTable, Records, Request
from netsway.reading.select import columns as kinds
from netsway.reading.select import flows
from netsway.reading.select.flows import Flow
from netsway.reading.select.roles import Roles, find_roles
from netsway.reading.select.weights import Missing
from netsway.reading.select.where import Condition

_ERROR_CELLS = frozenset("#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL! #NV #WERT!".split())
_MOST_PLACES = 5000
_POWERS = {"units": 0, "unit": 0, "thousands": 3, "millions": 6, "billions": 9, "trillions": 12}
_LARGE_FILE = 2**22  # bytes, from which the scanner adds rows up as they pass


def list_edges(
    table: Records | LongTable, conditions: list[Condition], options: Options, log: Log
) -> Edges:
    if not isinstance(table, Records) and _may_hide_weights(table.sample, options):
        table = replace(table.scan(Request.everything(table.sample), log), sifted=False)
    sample = table if isinstance(table, Records) else table.sample
    log.table = (sample, None)
    roles = find_roles(sample, options, log)
    filters = _filters(sample, roles, conditions, log)
    has_flags = roles.weights.across == "period"
    missing = Missing([*options.missing, *roles.layout.missing], has_flags=has_flags)
    records = table
    if not isinstance(records, Records):
        records = records.scan(_request(records, roles, filters, missing, options), log)
    log.table = (records, roles)
    for k, condition in filters:
        if k not in roles.weights.columns or not records.sifted:
            condition.check(records.columns[k].coded.values, log)
    if filters and not records.sifted:
        records = _sifted(records, filters, roles, missing, options, log)
    if filters and not records.size:
        raise InputError(f"No row fits all of {arg('where', options.where)} at once.")
    if not records.size and records.network is None:
        log.doubt("empty", "The table has a header and no rows, so the graph has no edges.")
    edges = _with_ends(records, roles, log)
    edges = _with_weights(edges, records, roles, missing, options)
    return edges.without_unmentioned()


def _may_hide_weights(sample: Records, options: Options) -> bool:
    """A column that is empty in the first rows may yet hold the weights."""
    if options.weight != "auto" or all(column.kind != "empty" for column in sample.columns):
        return False
    return not find_roles(sample, options, Log()).weights.columns


def _filters(
    sample: Records, roles: Roles, conditions: list[Condition], log: Log
) -> list[tuple[int, Condition]]:
    """Each with its column. One on the periods or flows in the headings picks among those."""
    filters = []
    for condition in conditions:
        across = _across_column(sample, roles)
        if not kinds.matching(sample.columns, condition.name) and kinds.matching(
            across, condition.name
        ):
            if roles.weights.across == "period":
                condition.expect_times()
            condition.check(across[0].coded.values, log)
            roles.weights.conditions.append(condition)
        else:
            k = kinds.find_column(sample.columns, "where", condition.name, named=sample.named)
            if kinds.is_time(sample.columns[k]):
                condition.expect_times()
            filters.append((k, condition))
    return filters


def _across_column(records: Records, roles: Roles) -> list[Column]:
    """The dimension that the headings of the weights stand for, with a row for each. Or none."""
    names = [records.columns[k].name for k in roles.weights.columns]
    positions = np.arange(len(names), dtype=np.int32)
    if roles.weights.across == "period":
        periods = Coded(list(map(period_of, names)), positions)
        return [Column("period", periods, aliases=kinds.TIME_ALIASES)]
    if roles.weights.across == "flow":
        ways = ["import", "export"]  # in which order the two columns were chosen
        return [Column("flow", Coded(ways, positions))]
    return []


def _sifted(
    records: Records,
    filters: list[tuple[int, Condition]],
    roles: Roles,
    missing: Missing,
    options: Options,
    log: Log,
) -> Records:
    keep = np.ones(records.size, bool)
    for k, condition in filters:
        values, codes = records.columns[k].coded
        keep &= condition.verdicts(values)[codes]
    others = records.take(np.flatnonzero(~keep))
    columns = [others.columns[k] for k in roles.weights.columns]
    weight = sum(finite_sum(missing.read_leniently(x, options.decimal)) for x in columns)
    pass_over(log, others.size * max(len(columns), 1), weight if columns else others.size)
    return records.take(np.flatnonzero(keep))


def _request(
    table: LongTable,
    roles: Roles,
    filters: list[tuple[int, Condition]],
    missing: Missing,
    options: Options,
) -> Request:
    columns, amounts = table.sample.columns, roles.weights.columns
    keys = [k for k in (roles.flow, roles.gephi_type) if k is not None]
    labels = [*keys, *roles.dimensions, *(k for k, _ in filters)]
    sieves = [(k, condition.verdicts) for k, condition in filters]
    request = Request(roles.ends, amounts, labels, sieves, missing.read, missing.read_leniently)
    # Sums taken in the order of the file differ in their last bits from those of the build stage.
    # A checkpoint knows its graph by those bits, so calls that release 1.0.0 could make stay there.
    is_choosing = options.named_dimensions or options.panel
    if not is_choosing or options.parallel != "sum" or len(amounts) != 1:
        return request
    is_by_time = roles.flow is not None or (options.panel and (options.by is None or options.every))
    apart = [*options.by_names, *roles.layout.totals, *roles.layout.multiplier]
    for k in roles.dimensions:
        column = columns[k]
        is_named = any(k == name or kinds.matching([column], name) for name in apart)
        is_scale = simplified(column.name) in MULTIPLIER_NAMES
        if k not in keys and (is_named or is_scale or (is_by_time and kinds.is_time(column))):
            keys.append(k)
    # Where the keys leave nothing to add up, as in BACI by good, sums would only cost time.
    unkeyed = [columns[k] for k in roles.dimensions if k not in keys]
    may_repeat = options.pool or not options.panel or any(len(x.texts) > 1 for x in unkeyed)
    if may_repeat and table.size > _LARGE_FILE:
        request.keys = keys
    return request


def _with_ends(records: Records, roles: Roles, log: Log) -> Edges:
    """An end that is blank is -1."""
    columns = records.columns
    if (network := records.network) is not None:
        edges = Edges(network.labels, network.tails, network.heads, log, mutual=network.mutual)
        edges.attributes, edges.ends = network.attributes, network.ends
        edges.implied = network.implied
    else:
        source, target = (columns[k] for k in roles.ends)
        edges = Edges(*_shared_labels(source, target), log, implied=True, from_table=True)
        edges.ends = (kinds.title(source), kinds.title(target))
        _blank_non_labels(edges)
    edges.directed = records.directed if roles.layout.directed else False
    edges.from_file = records.from_file
    edges.counts = records.counts
    edges.layout = roles.layout
    edges.has_ids = any(map(kinds.is_row_id, columns))
    edges.dimensions = [columns[k] for k in roles.dimensions]
    for k in roles.dimensions:  # `by` and `pool` may name it by its position in the table
        columns[k].aliases = (*columns[k].aliases, str(k))
    if roles.gephi_type is not None:
        values, codes = columns[roles.gephi_type].coded
        edges.mutual = np.array(
            [str(x).casefold() in ("undirected", "mutual") for x in values], bool
        )[codes]
    return edges


def _blank_non_labels(edges: Edges) -> None:
    """A spreadsheet's errors; and R's NA, which among codes of three letters is not Namibia."""
    labels = edges.labels
    if not labels or not isinstance(labels[0], str):
        return
    found = _ERROR_CELLS.intersection(labels)
    if len(labels) <= _MOST_PLACES and "NA" in labels:
        long_codes = sum(len(str(x)) == len("USA") and str(x).isupper() for x in labels)
        if 2 * long_codes >= len(labels):
            found |= {"NA"}
    if found:
        moved = np.array([-1 if x in found else k for k, x in enumerate(labels)] + [-1], np.int32)
        edges.tails = moved[edges.tails]
        edges.heads = moved[edges.heads]


def _shared_labels(source: Column, target: Column) -> tuple[Sequence[Any], Ints, Ints]:
    cells = (source.cells, target.cells)
    if all(isinstance(x, np.ndarray) and x.dtype.kind == "i" for x in cells):
        codes, integers = _core.intern_integers(np.column_stack(cells))
        return integers.tolist(), codes[0::2], codes[1::2]
    (values, tails), (more, heads) = source.coded, target.coded
    if more is not values:
        values, heads = [*values, *more], heads + len(values)
    elif not values or isinstance(values[0], int) or "" not in values:  # the scanner's, and tidy
        return values, tails, heads
    is_text = set(map(type, values)) == {str}
    tidy = [x or None for x in map(str.strip, values)] if is_text else map(_tidy_label, values)
    labels, moved = Coded.of([None, *tidy])
    moved = moved[1:] - 1
    if len(labels) - 1 == len(values):
        return labels[1:], tails, heads
    return labels[1:], moved[tails], moved[heads]


def _tidy_label(cell: Any) -> Any:
    """None if there is none. A frame turns a column of integers into floats to hold a gap."""
    if isinstance(cell, str):
        return str(cell).strip() or None
    if isinstance(cell, float):
        return None if cell != cell else int(cell) if cell.is_integer() else cell
    return cell


def _with_weights(
    edges: Edges, records: Records, roles: Roles, missing: Missing, options: Options
) -> Edges:
    if records.network is not None and records.network.is_matrix and options.weight is None:
        cells = [column.cells for column in records.columns]
        edges = edges.take(np.flatnonzero(cells[0])) if cells else edges
        edges.enter()
        return edges
    edges, records = _without_blank_ends(edges, records, roles, missing, options)
    columns = [records.columns[k] for k in roles.weights.columns]
    numbers = Numbers(options.decimal, records.delimiter, edges.log)
    reader = Missing([]) if records.sifted else missing
    amounts = [reader.read(column, numbers, records.place) for column in columns]
    numbers.finish()
    flow_column = None
    if roles.reporter is not None:
        edges, flow_column = _as_reports(edges, records, roles, options)
    if roles.weights.across:
        edges = _melted(edges, amounts, _across_column(records, roles)[0], roles, missing)
    elif amounts:
        edges.weights = amounts[0]
        edges = _settle_blanks(_scaled(edges), records, columns[0], missing)
    else:
        edges.enter()
    if flow_column is not None:
        edges = _with_plain_flows(edges, flow_column, options)
    return edges


def _without_blank_ends(
    edges: Edges, records: Records, roles: Roles, missing: Missing, options: Options
) -> tuple[Edges, Records]:
    """Their amounts need not be numbers, so they are counted before the others are read."""
    if not records.size or min(edges.tails.min(), edges.heads.min()) >= 0:
        return edges, records
    no_end = (edges.tails < 0) | (edges.heads < 0)
    sums = [
        np.nan_to_num(missing.read_leniently(records.columns[k], options.decimal))
        for k in roles.weights.columns
    ]
    count = records.count(no_end)
    lost = sum(finite_sum(own[no_end]) for own in sums) if sums else count
    whole = sum(finite_sum(abs(own)) for own in sums) if sums else records.size
    text = f"Skipped {count:,} {'row that lacks' if count == 1 else 'rows that lack'} an end: "
    text += "the source or the target is blank, or a sign such as #N/A"
    if records.lines is not None:
        text += f", as on {records.place(int(no_end.argmax())).lower()}"
    ledger.enter(edges.log.ledger, count, lost, whole)
    edges.log.remove(Reason.BLANK_END, count, lost, f"{text}.")
    ledger.enter(edges.log.ledger, 0, 0, abs(lost) - whole)  # the others enter once they are read
    rows = np.flatnonzero(~no_end)
    return edges.take(rows), records.take(rows)


def _scaled(edges: Edges) -> Edges:
    """Where some rows are in millions and others in billions, all are put in units."""
    for column in edges.dimensions:
        is_known = any(kinds.matching([column], name) for name in edges.layout.multiplier)
        is_named = simplified(column.name) in MULTIPLIER_NAMES and not edges.layout.name
        if not (is_known or is_named) or edges.weights is None:
            continue
        values, codes = column.coded
        powers = {value: _power_of_ten(value) for value in column.coded.present()}
        if None in powers.values() or len(set(powers.values())) < 2:
            continue
        factors = np.array([10.0 ** (powers.get(value) or 0) for value in values])
        edges.log.note(f"Amounts were put in units, by {column.name!r}: {listed(powers)}.")
        others = [x for x in edges.dimensions if x is not column]
        return replace(edges, weights=edges.weights * factors[codes], dimensions=others)
    return edges


def _power_of_ten(cell: Any) -> int | None:
    """For `Millions`, or SDMX's `6` and `6: Millions`. A 10 could be a factor as well."""
    word = text_of(cell).partition(":")[0].strip().casefold()
    if word.isdecimal() and int(word) in _POWERS.values():
        return int(word)
    return _POWERS.get(word, _POWERS.get(word + "s"))


def _melted(
    edges: Edges, amounts: list[Floats], across: Column, roles: Roles, missing: Missing
) -> Edges:
    """A row for each cell under the headings. A blank cell is no row, as in a matrix."""
    cells = np.column_stack(amounts)
    if missing.rule == "one":
        cells = np.where(np.isnan(cells), 1, cells)
    for condition in roles.weights.conditions:
        others = cells[:, ~condition.verdicts(across.coded.values)]
        pass_over(edges.log, int((~np.isnan(others)).sum()), finite_sum(others))
        cells[:, ~condition.verdicts(across.coded.values)] = np.nan
    rows, positions = np.nonzero(~np.isnan(cells))
    if (blank := cells.size - len(rows)) and not roles.weights.conditions:
        edges.log.note(f"{counted(blank, 'blank cell')} under those headings are no edges.")
    edges = replace(edges.take(rows), weights=cells[rows, positions])
    edges.dimensions.append(across.take(positions))
    if roles.weights.across == "flow":
        edges.flows = np.array([Flow.IMPORT, Flow.EXPORT], np.int8)[positions]
    edges = _scaled(edges)
    edges.enter()
    return edges


def _settle_blanks(edges: Edges, records: Records, column: Column, missing: Missing) -> Edges:
    assert edges.weights is not None
    blank = np.isnan(edges.weights)
    if blank.any() and records.network is not None and missing.rule is None:
        # In a graph only an absent weight is blank. NaN is a fault, which the build stage reports.
        cells = column.cells if isinstance(column.cells, list) else ()
        blank[blank] = [bool(cells) and cells[k] is None for k in np.flatnonzero(blank).tolist()]
    if not blank.any():
        edges.enter()
        return edges
    count = records.count(blank)
    is_statistics = edges.flows is not None or edges.layout.name
    if missing.rule == "skip" or (missing.rule is None and is_statistics):
        edges.enter()
        text = f"Left out {counted(count, 'row')} with no weight."
        return edges.remove(blank, Reason.NO_WEIGHT, text)
    text = f"{count:,} of the edges have no weight, and count 1 each."
    if missing.rule == "one" or records.network is not None:
        edges.log.note(text)
    else:
        text += (
            f" Leave them out with {arg('missing', 'skip')}, or confirm with "
            f"{arg('missing', 'one')}."
        )
        if not records.named and records.from_file:
            text += f" If each row is a node and its neighbours, use {arg('format', 'adjacency')}."
        edges.log.doubt("blank weights", text, missing="skip")
    ones = 1 if edges.counts is None else edges.counts
    edges = replace(edges, weights=np.where(blank, ones, edges.weights))
    edges.enter()
    return edges


def _as_reports(
    edges: Edges, records: Records, roles: Roles, options: Options
) -> tuple[Edges, Column | None]:
    """With the reporters as tails and a flow for each row, if that can be told; and its column."""
    edges.has_partners = True
    reporter_first = roles.reporter == roles.ends[0]
    names = [records.columns[k].name for k in roles.weights.columns]
    one_way = flows.flow_named(names[0]) if len(names) == 1 else Flow.OTHER
    if options.reported_by is not None and one_way == Flow.OTHER:
        one_way = Flow.IMPORT if options.reported_by == "importer" else Flow.EXPORT
    column = None if roles.flow is None else records.columns[roles.flow]
    if column is not None:
        kinds_of_flow = flows.flows_in(column, roles.layout, edges.log)
    elif roles.weights.across == "flow" or one_way != Flow.OTHER:
        kinds_of_flow = np.full(len(edges.tails), one_way, np.int8)
    else:
        if not (roles.is_told or options.reverse or options.directed is False):
            _doubt_direction(edges)
        return edges, None
    present = set(np.unique(kinds_of_flow).tolist())
    is_one_way = len(present) == 1 and Flow.OTHER not in present
    if roles.is_told and is_one_way and options.reported_by is None:
        is_import = present <= {Flow.IMPORT, Flow.RE_IMPORT}
        if is_import == reporter_first and not options.reverse:
            edges.log.doubt(
                "direction",
                f"The rows are {'imports' if is_import else 'exports'}, so the edges now run from "
                "the importer to the exporter. If the seller sways the buyer, swap "
                f"{arg('source')} and {arg('target')}.",
            )
        return edges, None
    if not reporter_first:
        edges.tails, edges.heads = edges.heads, edges.tails
    edges.flows = kinds_of_flow
    return edges, column


def _with_plain_flows(edges: Edges, column: Column, options: Options) -> Edges:
    """One statement of each flow; and its column as a dimension, without the direction."""

    def own() -> Column:
        return next(x for x in edges.dimensions if x.name == column.name)

    edges = flows.without_other_flows(edges, own())
    edges = flows.without_second_choices(edges, own())
    is_asked = any(kinds.matching([column], name) for name in options.by_names)
    twins = [k for name in edges.layout.flow for k in kinds.matching(edges.dimensions, name)]
    others = [
        x
        for k, x in enumerate(edges.dimensions)
        if x is not own() and k not in twins and not has_word(x.name, flows.FLOW_WORDS)
    ]
    edges.dimensions = [*others, own() if is_asked else flows.without_direction(own())]
    return edges


def _doubt_direction(edges: Edges) -> None:
    assert edges.ends is not None
    edges.log.doubt(
        "direction",
        f"The direction is in doubt: {edges.ends[0]} was taken to influence {edges.ends[1]}, which "
        "is right for exports. Imports, and claims on a counterparty, run the other way. Say which "
        f"with {arg('reported_by', 'exporter')} or {arg('reported_by', 'importer')}, or with "
        f"{arg('source')} and {arg('target')}.",
        choices=[{"reported_by": "importer"}, {"reported_by": "exporter"}],
    )
