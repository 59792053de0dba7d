"""The edges in a table with one to a row."""

from dataclasses import replace

import numpy as np

from netsway.arrays import Floats
from netsway.errors import InputError, counted
from netsway.graph.columns import undirected_rows, warn_of_gaps
from netsway.graph.edges import EdgeList
from netsway.io.cells import parse_numbers
from netsway.io.layout import Layout, end_of_table
from netsway.io.options import Options
from netsway.io.rows import Rows, width
from netsway.results.export import unguarded


def table_edges(
    rows: Rows, layout: Layout, options: Options, known: frozenset[str] = frozenset()
) -> EdgeList:
    """The edges in `rows`, which begin with data. `known` are labels from earlier rows."""
    end, roles = end_of_table(rows, known), layout.roles
    if end < len(rows):
        options.notes.append(
            f"Skipped {counted(len(rows) - end, 'line')} below the table, from {rows.quote(end)}."
        )
    for i, row in enumerate(rows.cells[:end]):
        if any(row[layout.width :]):
            raise InputError(
                f"{rows.place(i)}, {rows.quote(i)}, has {width(row)} cells where the table has "
                f"{layout.width}. Put quotes around a label or number that holds the separator, "
                "or name another separator with delimiter=."
            )
    sources, targets = rows.column(roles.source), rows.column(roles.target)
    gap = next((i for i in range(end) if not (sources[i] and targets[i])), None)
    example = "" if gap is None else f", as on {rows.place(gap).lower()}"
    rows = rows.take([i for i in range(end) if sources[i] and targets[i]])
    edges = EdgeList.from_ends(_labels(rows, roles.source), _labels(rows, roles.target))
    missing = 0
    if roles.weight is not None:
        edges.weights, missing = _weights(rows, roles.weight, options)
    warn_of_gaps(end - len(rows), missing, example)
    edges = replace(edges, labels=list(map(str, edges.labels)), ends=roles.ends)
    mutual = None if roles.kind is None else undirected_rows(rows.column(roles.kind))
    return edges.with_mutual(mutual) if mutual else edges


def _labels(rows: Rows, column: int) -> list[str]:
    return [unguarded(cell) if cell[0] == "'" else cell for cell in rows.column(column)]


def _weights(rows: Rows, column: int, options: Options) -> tuple[Floats, int]:
    """The weights, and how many were missing and count 1."""
    cells = rows.column(column)
    present = [i for i, cell in enumerate(cells) if cell]
    weights = np.ones(len(rows))
    weights[present] = parse_numbers(
        [cells[i] for i in present], lambda k: rows.place(present[k]), rows.delimiter, options
    )
    return weights, len(rows) - len(present)
