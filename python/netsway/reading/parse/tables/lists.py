"""The records in a table that has one to a row."""

import numpy as np

from netsway.base.files import unescape_formula
from netsway.base.messages import arg, counted
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.parse.tables.list_layout import ListLayout, end_of_table
from netsway.reading.parse.tables.rows import Rows, width
from netsway.reading.records import Coded, Column, Network, Records


def list_records(rows: Rows, layout: ListLayout, log: Log) -> Records:
    body = rows.take(range(layout.first, len(rows)))
    end = end_of_table(body)
    report_footnotes(body, end, log)
    body = body.take(range(end))
    if layout.names is not None:  # as where downloads were pasted one below the other
        own = [i for i, row in enumerate(body.cells) if row[: layout.width] != layout.names]
        if len(own) < len(body):
            log.note(f"Skipped {counted(len(body) - len(own), 'repeat')} of the header.")
            body = body.take(own)
    if rows.delimiter or layout.names is None:
        refuse_long_rows(body, layout)
    else:
        _doubt_stray_cells(body, layout, log)

    def column(k: int) -> Column:
        return Column(layout.names[k] if layout.names else k, lambda: _cells(body.column(k)))

    return Records(
        list(map(column, range(layout.width))),
        len(body),
        named=layout.names is not None,
        from_file=True,
        delimiter=rows.delimiter,
        lines=np.array(body.lines, np.int64),
    )


def _cells(cells: list[str]) -> list[str]:
    return [unescape_formula(cell) if cell.startswith("'") else cell for cell in cells]


def report_footnotes(rows: Rows, end: int, log: Log) -> None:
    if end < len(rows):
        log.note(
            f"Skipped {counted(len(rows) - end, 'line')} below the table, from {rows.quote(end)}."
        )


def _doubt_stray_cells(rows: Rows, layout: ListLayout, log: Log) -> None:
    """In a sheet no separator can have shifted the cells, so the table itself is sound."""
    long = [i for i, row in enumerate(rows.cells) if any(row[layout.width :])]
    if long:
        log.doubt(
            "stray cells",
            f"Left out the cells to the right of the headings in {counted(len(long), 'row')}, such "
            f"as {rows.place(long[0]).lower()}, {rows.quote(long[0])}. Give them a heading, or "
            f"name the table's range with {arg('cells')}.",
        )


def refuse_long_rows(rows: Rows, layout: ListLayout) -> None:
    for i, row in enumerate(rows.cells):
        if any(row[layout.width :]):
            remedy = f"Delete the stray cell, or name the table's range with {arg('cells')}."
            if rows.delimiter:
                remedy = (
                    "Put quotes around a label or number that holds the separator, or name "
                    f"another separator with {arg('delimiter')}."
                )
            if layout.names is None:
                remedy += f" {adjacency_hint()}"
            raise InputError(
                f"{rows.place(i)}, {rows.quote(i)}, has {width(row)} cells where the table has "
                f"{layout.width}. {remedy}"
            )


def adjacency_hint() -> str:
    return f"If each row is a node and its neighbours, use {arg('format', 'adjacency')}."


def adjacency_records(rows: Rows) -> Records:
    """Each row is a node, and then the nodes that it influences."""
    lists = [_cells(list(filter(None, row))) for row in rows.cells]
    labels, codes = Coded.of([str(cell) for cells in lists for cell in cells])
    lengths = np.array(list(map(len, lists)), np.int64)
    starts = np.cumsum(lengths) - lengths
    network = Network(labels, np.repeat(codes[starts], lengths - 1), np.delete(codes, starts))
    network.ends = ("the first node of each row", "the others")
    return Records([], len(network.tails), network, from_file=True)
