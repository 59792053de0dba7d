"""Turning each chosen sheet, file or matrix into a piece: the edges of that part alone."""

from typing import Any

import numpy as np

from netsway.reading.cells import period_of
from netsway.reading.edges import Edges, finite_sum
from netsway.reading.ledger import Ledger
from netsway.reading.log import Log, book_unchosen
from netsway.reading.options import Options
from netsway.reading.recipe import doubt_guesses
from netsway.reading.records import Column, Matrix, Part, Records
from netsway.reading.select.columns import find_column, find_columns
from netsway.reading.select.drop import Drop
from netsway.reading.select.lists import list_edges
from netsway.reading.select.matrices import matrix_edges
from netsway.reading.select.periods import key_column
from netsway.reading.select.where import Condition


def read_pieces(parts: list[Part], options: Options) -> tuple[dict[Any, Edges], Ledger]:
    """Return the edges of each chosen part by its name, and the ledger of the unchosen matrices."""
    chosen, conditions = _choose_parts(parts, options)
    matrix_labels = []
    for part in chosen:
        if isinstance(part.content, Matrix):
            matrix_labels += [part.content.rows, part.content.columns]
    drop = Drop(options.drop, matrix_labels)

    pieces: dict[Any, Edges] = {}
    for position, part in enumerate(chosen):
        edges = _edges_of(part, conditions, drop, options)
        doubt_guesses(options, edges.log)
        name = " ".join(map(str, part.keys.values()))  # such as "2020"
        pieces[name or position] = edges
    return pieces, _ledger_of_unchosen(parts, chosen)


def _choose_parts(parts: list[Part], options: Options) -> tuple[list[Part], list[Condition]]:
    """Apply the conditions on sheets, files and stacked matrices, and return those on rows."""
    on_rows = []
    for name, wanted in (options.where or {}).items():
        condition = Condition(name, wanted)
        key_columns = _key_columns(parts)
        positions = find_columns(key_columns, name)
        if positions and not _has_column(parts[0], name):
            parts = _parts_that_fit(parts, key_columns[positions[0]], condition)
        elif isinstance(parts[0].content, Matrix):
            find_column(key_columns, "where", str(name))  # for its error: a matrix has no others
        else:
            on_rows.append(condition)
    return parts, on_rows


def _key_columns(parts: list[Part]) -> list[Column]:
    """Return a column for each key of the parts, such as "sheet", with a value for each part."""
    columns = []
    for name in parts[0].keys:
        values = [part.keys.get(name) for part in parts]
        columns.append(key_column(name, values, np.arange(len(parts))))
    return columns


def _parts_that_fit(parts: list[Part], keys: Column, condition: Condition) -> list[Part]:
    values = keys.coded.values
    if all(map(period_of, values)):
        condition.expect_times()
    for part in parts:  # any of them may be the one whose log is kept
        condition.check(values, part.log)
    return [part for part, value in zip(parts, values, strict=True) if condition.holds(value)]


def _has_column(part: Part, name: Any) -> bool:
    content = part.content
    if isinstance(content, Matrix):
        return False
    records = content if isinstance(content, Records) else content.sample
    return bool(find_columns(records.columns, name))


def _edges_of(part: Part, conditions: list[Condition], drop: Drop, options: Options) -> Edges:
    """Return a part's edges, with each of its keys as a dimension of one value."""
    if isinstance(part.content, Matrix):
        edges = matrix_edges(part.content, drop.__contains__, options, part.log)
    else:
        edges = list_edges(part.content, conditions, options, part.log)
    codes = np.zeros(len(edges.tails), np.int32)
    edges.dimensions += [key_column(name, [value], codes) for name, value in part.keys.items()]
    return edges


def _ledger_of_unchosen(parts: list[Part], chosen: list[Part]) -> Ledger:
    """Book the cells of the matrices that were not chosen. Unchosen lists are never read."""
    log = Log()
    chosen_ids = set(map(id, chosen))  # parts hold arrays, and so cannot be compared
    for part in parts:
        if isinstance(part.content, Matrix) and id(part) not in chosen_ids:
            cells = np.nan_to_num(part.content.cells)
            book_unchosen(log, int(np.count_nonzero(cells)), finite_sum(cells))
    return log.ledger
