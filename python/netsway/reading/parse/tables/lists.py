"""The records in a table that has one to a row."""

from itertools import chain

import numpy as np

from netsway.base.files import unescape_formula
from netsway.base.messages import arg, counted
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.parse.tables.footnotes import end_of_table, report_footnotes
from netsway.reading.parse.tables.list_layout import ListLayout
from netsway.reading.parse.tables.rows import Rows, row_width
from netsway.reading.records import Coded, Column, Network, Records


def list_records(rows: Rows, layout: ListLayout, log: Log) -> Records:
    """Return the rows between the header and the footnotes, as columns."""
    body = rows.take(range(layout.first_row, len(rows)))
    end = end_of_table(body)
    report_footnotes(body, end, log)
    body = body.take(range(end))
    has_header = layout.names is not None
    if has_header:
        body = _skip_repeated_headers(body, layout, log)
    is_sheet = not rows.delimiter
    if is_sheet and has_header:
        _doubt_stray_cells(body, layout, log)
    else:
        refuse_long_rows(body, layout)

    def column(k: int) -> Column:
        name = layout.names[k] if layout.names else k
        return Column(name, lambda: unescape_cells(body.column(k)))

    return Records(
        [column(k) for k in range(layout.width)],
        len(body),
        named=has_header,
        from_file=True,
        delimiter=rows.delimiter,
        lines=np.array(body.lines, np.int64),
    )


def unescape_cells(cells: list[str]) -> list[str]:
    """Turn `'=a` back into `=a`. The apostrophe kept a spreadsheet from taking it for a formula."""
    return [unescape_formula(cell) if cell.startswith("'") else cell for cell in cells]


def _skip_repeated_headers(body: Rows, layout: ListLayout, log: Log) -> Rows:
    """Leave out the header where it comes again, as in downloads pasted one below the other."""
    edges = [i for i, row in enumerate(body.cells) if row[: layout.width] != layout.names]
    if len(edges) == len(body):
        return body
    report_repeated_headers(len(body) - len(edges), log)
    return body.take(edges)


def report_repeated_headers(count: int, log: Log) -> None:
    log.note(f"Skipped {counted(count, 'repeat')} of the header.")


def _doubt_stray_cells(rows: Rows, layout: ListLayout, log: Log) -> None:
    """Warn of cells to the right of a sheet's headings, such as a remark beside one row.

    In a sheet no separator can have shifted the cells, so the table itself is sound.
    """
    long_rows = [i for i, row in enumerate(rows.cells) if any(row[layout.width :])]
    if not long_rows:
        return
    example = long_rows[0]
    log.doubt(
        "stray cells",
        f"Left out the cells to the right of the headings in {counted(len(long_rows), 'row')}, "
        f"such as {rows.place(example).lower()}, {rows.quote(example)}. Give them a heading, or "
        f"name the table's range with {arg('cells')}.",
    )


def refuse_long_rows(rows: Rows, layout: ListLayout) -> None:
    """Raise an error at a row with too many cells, such as `Korea, Rep.,Japan,5`."""
    for i, row in enumerate(rows.cells):
        if any(row[layout.width :]):
            raise InputError(
                f"{rows.place(i)}, {rows.quote(i)}, has {row_width(row)} cells where the table has "
                f"{layout.width}. {_remedy_for_long_row(rows, layout)}"
            )


def _remedy_for_long_row(rows: Rows, layout: ListLayout) -> str:
    if rows.delimiter:
        remedy = (
            "Put quotes around a label or number that holds the separator, or name another "
            f"separator with {arg('delimiter')}."
        )
    else:
        remedy = f"Delete the stray cell, or name the table's range with {arg('cells')}."
    if layout.names is None:
        remedy += f" If each row is a node and its neighbours, use {arg('format', 'adjacency')}."
    return remedy


def adjacency_records(rows: Rows) -> Records:
    """Read rows that each hold a node and those that it influences: `a b c` is a -> b, a -> c."""
    node_lists = [unescape_cells(list(filter(None, row))) for row in rows.cells]
    labels, codes = Coded.of(list(map(str, chain.from_iterable(node_lists))))
    lengths = np.array(list(map(len, node_lists)), np.int64)
    row_starts = np.cumsum(lengths) - lengths
    tails = np.repeat(codes[row_starts], lengths - 1)
    heads = np.delete(codes, row_starts)
    network = Network(labels, tails, heads, ends=("the first node of each row", "the others"))
    return Records([], len(tails), network, from_file=True)
