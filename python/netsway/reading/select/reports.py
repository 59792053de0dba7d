"""Giving each row of a table of reporters and partners its flow, and keeping the plain flows.

The edges still run from reporter to partner afterwards. `mirrors` turns the imports round.
"""

import numpy as np

from netsway.base.arrays import Bools, Ints
from netsway.base.messages import arg, listed
from netsway.reading.edges import Edges
from netsway.reading.headings import has_word
from netsway.reading.ledger import Reason
from netsway.reading.options import Options
from netsway.reading.records import Column, Records
from netsway.reading.select.breakdowns import outranked_rows
from netsway.reading.select.columns import answers_to, find_all_columns, time_codes
from netsway.reading.select.flows import (
    FLOW_WORDS,
    Flow,
    flow_in_words,
    flow_of,
    read_flows,
    without_direction,
)
from netsway.reading.select.roles import Roles

# Imports are usually stated with freight and insurance (CIF), and exports without (FOB).
_UNUSUAL_IMPORT_WORDS = {"gross", "fob"}
_UNUSUAL_EXPORT_WORDS = {"gross", "cif"}


def mark_flows(edges: Edges, records: Records, roles: Roles, options: Options) -> None:
    """Set `edges.flows`, and make the reporters the tails.

    The edges stay as they are if nothing tells the flows, or if the user has fixed the direction.
    """
    edges.has_partners = True
    flows = _flow_of_each_row(edges, records, roles, options)
    if flows is None:
        if not (roles.are_ends_given or options.reverse or options.directed is False):
            _doubt_unknown_flow(edges)
        return
    is_reporter_first = roles.reporter == roles.ends[0]
    present = set(np.unique(flows).tolist())
    is_one_flow = len(present) == 1 and Flow.OTHER not in present
    if roles.are_ends_given and is_one_flow and options.reported_by is None:
        are_imports = present <= {Flow.IMPORT, Flow.RE_IMPORT}
        is_importer_first = are_imports == is_reporter_first
        if is_importer_first and not options.reverse:
            _doubt_importer_as_source(edges, are_imports)
        return
    if not is_reporter_first:
        edges.tails, edges.heads = edges.heads, edges.tails
    edges.flows = flows


def _flow_of_each_row(
    edges: Edges, records: Records, roles: Roles, options: Options
) -> Ints | None:
    """Take the flows from their column; or from a heading such as `imports`; or `reported_by`."""
    if roles.flow is not None:
        return read_flows(records.columns[roles.flow], roles.layout, edges.log)
    flow = Flow.OTHER
    if len(roles.weights.columns) == 1:
        flow = flow_in_words(records.columns[roles.weights.columns[0]].name)
    if flow == Flow.OTHER and options.reported_by is not None:
        flow = Flow.IMPORT if options.reported_by == "importer" else Flow.EXPORT
    # With a column for each flow, the true flows are set once each cell has become a row.
    if flow == Flow.OTHER and roles.weights.across != "flow":
        return None
    return np.full(len(edges.tails), flow, np.int8)


def _doubt_unknown_flow(edges: Edges) -> None:
    """Doubt `reporter,partner,value`, which may hold imports as well as exports."""
    assert edges.ends is not None
    edges.log.doubt(
        "direction",
        f"The direction is in doubt: {edges.ends[0]} was taken to influence {edges.ends[1]}, which "
        "is right for exports. Imports, and claims on a counterparty, run the other way. Say which "
        f"with {arg('reported_by', 'exporter')} or {arg('reported_by', 'importer')}, or with "
        f"{arg('source')} and {arg('target')}.",
        choices=[{"reported_by": "importer"}, {"reported_by": "exporter"}],
    )


def _doubt_importer_as_source(edges: Edges, are_imports: bool) -> None:
    """Doubt `source="reporter"` on rows of imports, and `source="partner"` on rows of exports."""
    flow_name = "imports" if are_imports else "exports"
    edges.log.doubt(
        "direction",
        f"The rows are {flow_name}, so the edges now run from the importer to the exporter. If "
        f"the seller sways the buyer, swap {arg('source')} and {arg('target')}.",
    )


def keep_plain_flows(edges: Edges, flow_column: Column, options: Options) -> Edges:
    """Keep one statement of each import and export, and one dimension for what else it says."""
    edges = _without_other_flows(edges, _dimension_like(flow_column, edges))
    edges = _without_unusual_valuations(edges, _dimension_like(flow_column, edges))
    dimension = _dimension_like(flow_column, edges)

    in_layout = find_all_columns(edges.dimensions, edges.layout.flow)
    others = []
    for k, column in enumerate(edges.dimensions):
        # A `flowDesc` beside `flowCode` only says the same again.
        says_the_flow = column is dimension or k in in_layout or has_word(column.name, FLOW_WORDS)
        if not says_the_flow:
            others.append(column)
    if not answers_to(flow_column, options.by_names):  # a panel by flow needs the direction
        dimension = without_direction(dimension)
    edges.dimensions = [*others, dimension]
    return edges


def _dimension_like(column: Column, edges: Edges) -> Column:
    """Return the edges' copy of a column of the table, which has only their present rows."""
    return next(dimension for dimension in edges.dimensions if dimension.name == column.name)


def _without_other_flows(edges: Edges, column: Column) -> Edges:
    """Leave out rows such as `Trade balance`."""
    assert edges.flows is not None
    rows = edges.flows == Flow.OTHER
    text = f"Left out rows that are neither imports nor exports: {_list_values(column, rows)}."
    return edges.remove(rows, Reason.NOT_A_FLOW, text)


def _without_unusual_valuations(edges: Edges, column: Column) -> Edges:
    """Leave out `Gross Imp.` where a pair has `Import` too, or imports FOB where it has CIF."""
    assert edges.flows is not None
    values, codes = column.coded
    is_unusual = []
    for value in values:
        if flow_of(value, edges.layout) == Flow.IMPORT:
            is_unusual.append(has_word(value, _UNUSUAL_IMPORT_WORDS))
        else:
            is_unusual.append(has_word(value, _UNUSUAL_EXPORT_WORDS))
    if not any(is_unusual):
        return edges
    is_usual_row = ~np.array(is_unusual)[codes]
    rows = outranked_rows(edges, is_usual_row, edges.flows, *time_codes(edges.dimensions))
    names = _list_values(column, rows)
    text = f"Left out {names} where the same flow is also stated in the usual way."
    return edges.remove(rows, Reason.PART, text)


def _list_values(column: Column, rows: Bools) -> str:
    """List the different values of the marked rows, for a message."""
    values, codes = column.coded
    return listed(values[code] for code in np.unique(codes[rows]).tolist())
