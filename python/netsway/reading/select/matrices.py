"""From a labelled matrix to edges: which of its rows and columns are nodes."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.messages import arg, listed
from netsway.errors import InputError
from netsway.reading import ledger
from netsway.reading.edges import Edges, finite_sum
from netsway.reading.headings import has_word, is_total_name, side_of, words_of
from netsway.reading.layouts import read_data
from netsway.reading.ledger import Reason
from netsway.reading.log import NO_NETWORK, Log
from netsway.reading.options import Options
from netsway.reading.records import Attributes, Matrix
from netsway.reading.select.country_names import country_of
from netsway.reading.select.matrix_totals import rows_and_columns_without_totals, suspected_totals
from netsway.reading.select.weights import check_matrix_weight

_ATTRIBUTE_WORDS = frozenset(
    "capital equity assets liabilities gdp population size threshold reserves tier1 cet1".split()
)
_MOST_ATTRIBUTES = 10
_SMALLEST_SQUARE = 2  # labels
# A matrix is nearly square if one side has this share of the other's labels, less a few more.
_SHARE_IN_SQUARE = 0.9
_SPARE_LABELS = 2


def matrix_edges(
    matrix: Matrix, is_dropped: Callable[[Any], bool], options: Options, log: Log
) -> Edges:
    """Return an edge for each cell that is not 0, after cutting off whatever is no node."""
    check_matrix_weight(options.weight)
    log.decide(format="matrix")
    _enter_cells(matrix, options, log)

    matrix = _respell_columns(matrix, options, log)
    matrix = _without_unlabelled(matrix, options, log)
    matrix = _number_repeated_labels(matrix, is_dropped, log)
    matrix = _keep_industries(matrix, options, log)
    matrix, attributes = _split_off_attributes(matrix, options, log)
    matrix = replace(matrix, cells=_blanks_as_zeros(matrix.cells))
    rows, columns = rows_and_columns_without_totals(matrix, is_dropped, log)
    matrix = _cut(matrix, rows, columns, Reason.TOTAL, options, log)

    one_sided = sorted(set(matrix.rows) ^ set(matrix.columns), key=str)
    if one_sided:
        log.note(
            f"Only a row or only a column: {listed(one_sided, 4)} "
            f"({arg('drop')} leaves a label out)."
        )
    if options.format != "matrix" and _may_describe_nodes(matrix):
        log.doubt(
            NO_NETWORK,
            f"This may be no network, but a table of nodes and their figures: no column, such as "
            f"{matrix.columns[0]!r}, is also a row. It was read as edges from rows to columns. "
            f"Pass it with {arg('nodes')} beside a network, or confirm with "
            f"{arg('format', 'matrix')}.",
        )
    return _edges_of_cells(matrix, attributes, options, log)


def _blanks_as_zeros(cells: Floats) -> Floats:
    """Replace NaN by 0. Infinite cells stay, so that the build stage can refuse them."""
    return np.nan_to_num(cells, posinf=np.inf, neginf=-np.inf)


def _enter_cells(matrix: Matrix, options: Options, log: Log) -> None:
    """Enter each cell that is not 0 in the ledger as a row."""
    cells = _blanks_as_zeros(matrix.cells)
    count = int(np.count_nonzero(cells))
    if options.weight is None:
        ledger.enter(log.ledger, count, count, count)
    else:
        ledger.enter(log.ledger, count, finite_sum(cells), finite_sum(abs(cells)))


def _cut(
    matrix: Matrix,
    rows: Sequence[int],
    columns: Sequence[int],
    reason: Reason,
    options: Options,
    log: Log,
    text: str = "",
) -> Matrix:
    """Return the matrix with only these rows and columns, and book the cells that it loses."""
    if (len(rows), len(columns)) == matrix.cells.shape:
        return matrix
    part = _submatrix(matrix, rows, columns)
    before = np.nan_to_num(matrix.cells)
    after = np.nan_to_num(part.cells)
    count = int(np.count_nonzero(before) - np.count_nonzero(after))
    weight: float = count
    if count and options.weight is not None:
        weight = finite_sum(before) - finite_sum(after)
    log.remove(reason, count, weight, text)
    return part


def _submatrix(matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
    return replace(
        matrix,
        rows=[matrix.rows[k] for k in rows],
        columns=[matrix.columns[k] for k in columns],
        cells=matrix.cells[np.ix_(np.array(rows, np.intp), np.array(columns, np.intp))],
    )


def _respell_columns(matrix: Matrix, options: Options, log: Log) -> Matrix:
    """Match the column `BANK  A` with the row `Bank A`; with `countries`, DEU with Germany."""

    def key(label: Any) -> Any:
        code = country_of(label) if options.countries else None
        if code:
            return code
        if isinstance(label, str):
            return " ".join(label.casefold().split())
        return label

    rows = set(matrix.rows)
    unmatched_rows = {key(row): row for row in sorted(rows.difference(matrix.columns), key=str)}
    columns = list(matrix.columns)
    for k, label in enumerate(columns):
        if label not in rows:
            columns[k] = unmatched_rows.get(key(label), label)
    if columns != matrix.columns:
        log.note("Columns were matched with rows regardless of how they are spelt.")
    return replace(matrix, columns=columns)


def _without_unlabelled(matrix: Matrix, options: Options, log: Log) -> Matrix:
    """Leave out rows and columns with no label. That is a doubt only if they hold figures."""
    rows = [k for k, label in enumerate(matrix.rows) if label != ""]
    columns = [k for k, label in enumerate(matrix.columns) if label != ""]
    if (len(rows), len(columns)) == matrix.cells.shape:
        return matrix
    labelled = _submatrix(matrix, rows, columns)
    if _count_figures(labelled) == _count_figures(matrix):
        return labelled
    text = "Left out rows or columns that have no label."
    return _cut(matrix, rows, columns, Reason.BLANK_END, options, log, text)


def _count_figures(matrix: Matrix) -> int:
    return int(np.count_nonzero(np.nan_to_num(matrix.cells)))


def _number_repeated_labels(matrix: Matrix, is_dropped: Callable[[Any], bool], log: Log) -> Matrix:
    """Rename a second `Other` to `Other (2)`, if rows and columns repeat it in the same places."""
    rows = list(matrix.rows)
    columns = list(matrix.columns)
    for side, labels in (("rows", rows), ("columns", columns)):
        for label, count in Counter(labels).items():
            if count == 1 or is_dropped(label):
                continue
            row_places = [k for k, row in enumerate(rows) if row == label]
            column_places = [k for k, column in enumerate(columns) if column == label]
            if row_places != column_places:
                raise InputError(
                    f"Two {side} of the matrix are called {label!r}; rename or merge them, or "
                    f"leave both out with {arg('drop', label)}."
                )
            for number, k in enumerate(row_places[1:], start=2):
                rows[k] = columns[k] = f"{label} ({number})"
            second = rows[row_places[1]]
            log.doubt(
                "repeated label",
                f"{count} rows and columns are called {label!r}. They were kept apart, the second "
                f"as {second!r}. If they are one node, merge them; {arg('drop', label)} "
                "leaves them out.",
            )
    return replace(matrix, rows=rows, columns=columns)


def _keep_industries(matrix: Matrix, options: Options, log: Log) -> Matrix:
    """Cut an input-output table down to its square of industries. Other matrices stay whole."""
    size = _count_industries(matrix)
    if size is None or options.cells:
        return matrix
    text = (
        f"Read the square of {size:,} labels that the rows and columns begin with. Left out the "
        f"rows {listed(matrix.rows[size:], 3)} and the columns {listed(matrix.columns[size:], 3)}, "
        f"which look like totals and final uses ({arg('cells')} chooses another part)."
    )
    return _cut(matrix, range(size), range(size), Reason.OUTSIDE_SQUARE, options, log, text)


def _count_industries(matrix: Matrix) -> int | None:
    """Return the size of the square that an input-output table begins with, or None if it is none.

    Such a table has columns like `Final demand` beside it, and rows like `Value added` below.
    """
    patterns = read_data("input-output.toml")
    on_both_sides = set(matrix.rows) & set(matrix.columns)

    def is_industry(label: Any) -> bool:
        is_total = re.match(patterns["totals"], str(label), re.IGNORECASE)
        return label in on_both_sides and not is_total

    def is_account(label: Any) -> bool:
        return bool(re.search(patterns["accounts"], str(label), re.IGNORECASE))

    first_rows = list(takewhile(is_industry, matrix.rows))
    first_columns = list(takewhile(is_industry, matrix.columns))
    size = min(len(first_rows), len(first_columns))
    if size < _SMALLEST_SQUARE or set(first_rows[:size]) != set(first_columns[:size]):
        return None
    below = matrix.rows[size:]
    beside = matrix.columns[size:]
    nodes_go_on = len(on_both_sides.intersection(below)) > size / 2  # as after a group's subtotal
    if not below or not beside or nodes_go_on:
        return None
    # One total on each side is usual in any matrix, so it takes two signs.
    accounts = list(filter(is_account, below + beside))
    totals_below = list(filter(is_total_name, below))
    totals_beside = list(filter(is_total_name, beside))
    if len(accounts) > 1 or len(totals_below) > 1 or len(totals_beside) > 1:
        return size
    return None


def _split_off_attributes(matrix: Matrix, options: Options, log: Log) -> tuple[Matrix, Attributes]:
    """Make an attribute of a row or column such as `Total capital` beside a square of banks."""
    attributes: Attributes = {}

    def split_off(labels: list[Any], other_side: list[Any], lines: Floats) -> list[int]:
        """Add the attributes among one side's `lines` of cells, and return the other lines."""
        extras = _attribute_positions(labels, other_side)
        for k in extras:
            name = " ".join(str(labels[k]).split())
            cells = zip(other_side, lines[k].tolist(), strict=True)
            attributes[name] = {label: value for label, value in cells if not math.isnan(value)}
            log.note(f"{name!r} is an attribute of the nodes, and no node itself.")
        return [k for k in range(len(labels)) if k not in extras]

    rows = split_off(matrix.rows, matrix.columns, matrix.cells)
    columns = split_off(matrix.columns, matrix.rows, matrix.cells.T)
    _add_short_names(attributes)
    return _cut(matrix, rows, columns, Reason.ATTRIBUTE, options, log), attributes


def _attribute_positions(labels: list[Any], other_side: list[Any]) -> list[int]:
    """Find the labels that only this side of a nearly square matrix has, and that name a figure."""
    others = set(other_side)
    one_sided = [k for k, label in enumerate(labels) if label not in others]
    shared_count = len(labels) - len(one_sided)
    fewest_shared = max(_SMALLEST_SQUARE, _SHARE_IN_SQUARE * len(other_side) - _SPARE_LABELS)
    if shared_count < fewest_shared or len(one_sided) > _MOST_ATTRIBUTES:
        return []
    return [k for k in one_sided if has_word(labels[k], _ATTRIBUTE_WORDS)]


def _add_short_names(attributes: Attributes) -> None:
    """Let `Total capital (m USD)` be called "capital" too, unless another name has that word."""
    uses: Counter[str] = Counter()
    for name in attributes:
        uses.update(set(words_of(name)))
    for name in list(attributes):
        for word in _ATTRIBUTE_WORDS.intersection(words_of(name)):
            if uses[word] == 1 and word != name.casefold():
                attributes[word] = attributes[name]


def _may_describe_nodes(matrix: Matrix) -> bool:
    """Tell whether a matrix may be a table of nodes, as `Bank,Assets,Capital` is.

    A corner that is blank or names a side, or a country as the first column, means a true matrix.
    """
    corner = [axis for axis in matrix.axes if axis]
    if len(corner) != 1 or not matrix.columns or not set(matrix.rows).isdisjoint(matrix.columns):
        return False
    return side_of(corner[0]) not in ("tail", "head") and not country_of(matrix.columns[0])


def _edges_of_cells(matrix: Matrix, attributes: Attributes, options: Options, log: Log) -> Edges:
    labels = list(dict.fromkeys(matrix.rows + matrix.columns))
    index = {label: position for position, label in enumerate(labels)}
    node_of_row = np.array([index[label] for label in matrix.rows], np.int32)
    node_of_column = np.array([index[label] for label in matrix.columns], np.int32)
    rows, columns = np.nonzero(matrix.cells)
    edges = Edges(
        labels,
        node_of_row[rows],
        node_of_column[columns],
        log,
        attributes=_of_nodes_only(attributes, index),
        ends=_describe_ends(matrix.axes, options, log),
        from_file=matrix.from_file,
        from_table=True,
        suspects=suspected_totals(matrix),
    )
    if options.weight is not None:
        edges.weights = matrix.cells[rows, columns]
    return edges


def _of_nodes_only(attributes: Attributes, nodes: Collection[Any]) -> Attributes:
    """Leave out the values of labels that are no nodes, such as the capital in the row `Total`."""
    kept = {}
    for name, values in attributes.items():
        kept[name] = {label: value for label, value in values.items() if label in nodes}
    return kept


def _describe_ends(axes: Sequence[Any], options: Options, log: Log) -> tuple[str, str]:
    """Return what messages call the two ends, and doubt a corner such as `Importer/Exporter`."""
    if options.reported_by is not None:
        raise InputError(
            f"{arg('reported_by')} is for lists; turn a matrix with {arg('reverse', True)}."
        )
    names = [str(axis or "") for axis in axes] + ["", ""]  # the corner may name neither side
    row_name, column_name = names[:2]
    row_side = side_of(row_name)
    column_side = side_of(column_name)
    tails = "each row"
    heads = "each column"
    if (row_name and column_name) or row_side not in (None, "place"):  # a bare `Country` is no help
        tails += f" ({row_name})"
        if column_name:
            heads += f" ({column_name})"
    if options.reverse or options.directed is not None:
        return tails, heads

    text = f"Direction: {tails} influences {heads} ({arg('reverse', True)} turns it)."
    if row_side == "head" or column_side == "tail":
        log.doubt("direction", f"{text} Those names suggest the other way round.", reverse=True)
    elif "reporter" in (row_side, column_side):
        log.doubt(
            "direction",
            f"{text} That is in doubt: exports run from the reporter, but imports and claims run "
            f"to it. Confirm with {arg('directed', True)}.",
            choices=[{"directed": True}, {"reverse": True}],
        )
    return tails, heads
