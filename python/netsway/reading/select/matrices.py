"""From a labelled matrix to edges: which of its rows and columns are nodes."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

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
from netsway.reading.select.totals import matrix_totals

_ATTRIBUTE_WORDS = frozenset(
    "capital equity assets liabilities gdp population size threshold reserves tier1 cet1".split()
)
_MOSTLY = 0.9
_MOST_ATTRIBUTES = 10


def matrix_edges(
    matrix: Matrix, is_dropped: Callable[[Any], bool], options: Options, log: Log
) -> Edges:
    if options.weight not in ("auto", "weight", None):
        raise InputError(
            f"{arg('weight', options.weight)}: this input has no such weights; use 'auto' or None."
        )
    log.decide(format="matrix")
    filled = np.nan_to_num(matrix.cells, posinf=np.inf, neginf=-np.inf)
    weights = abs(filled) if options.weight is not None else filled != 0
    signed = filled if options.weight is not None else weights
    ledger.enter(log.ledger, int(np.count_nonzero(filled)), finite_sum(signed), finite_sum(weights))

    def cut(whole: Matrix, part: Matrix, reason: Reason, text: str = "") -> Matrix:
        """Books the cells that only the whole has."""
        if part is not whole:
            cells = [np.nan_to_num(x.cells) for x in (whole, part)]
            count = int(np.count_nonzero(cells[0]) - np.count_nonzero(cells[1]))
            weight = (
                count if options.weight is None else finite_sum(cells[0]) - finite_sum(cells[1])
            )
            log.remove(reason, count, weight if count else 0, text)
        return part

    matrix = _matched_with_rows(matrix, options, log)
    rows, columns = (
        [k for k, x in enumerate(side) if x != ""] for side in (matrix.rows, matrix.columns)
    )
    labelled = _part(matrix, rows, columns)
    if np.count_nonzero(np.nan_to_num(labelled.cells)) < np.count_nonzero(filled):
        cut(matrix, labelled, Reason.BLANK_END, "Left out rows or columns that have no label.")
    matrix = _with_distinct_labels(labelled, is_dropped, log)
    square, text = _industries_only(matrix, options)
    matrix = cut(matrix, square, Reason.OUTSIDE_SQUARE, text)
    square, attributes = _without_attributes(matrix, log)
    matrix = cut(matrix, square, Reason.ATTRIBUTE)
    matrix = replace(matrix, cells=np.nan_to_num(matrix.cells, posinf=np.inf, neginf=-np.inf))
    rows, columns, suspects = matrix_totals(matrix, is_dropped, log)
    matrix = cut(matrix, _part(matrix, rows, columns), Reason.TOTAL)
    if odd := sorted(set(matrix.rows) ^ set(matrix.columns), key=str):
        log.note(
            f"Only a row or only a column: {listed(odd, 4)} ({arg('drop')} leaves a label out)."
        )
    if options.format != "matrix" and _may_describe_nodes(matrix):
        log.doubt(
            NO_NETWORK,
            f"This may be no network, but a table of nodes and their figures: no column, such as "
            f"{matrix.columns[0]!r}, is also a row. It was read as edges from rows to columns. "
            f"Pass it with {arg('nodes')} beside a network, or confirm with "
            f"{arg('format', 'matrix')}.",
        )
    index = {label: i for i, label in enumerate(dict.fromkeys(matrix.rows + matrix.columns))}
    tails, heads = np.nonzero(matrix.cells)
    sides, tops = (
        np.array([index[x] for x in side], np.int32) for side in (matrix.rows, matrix.columns)
    )
    edges = Edges(list(index), sides[tails], tops[heads], log, attributes=attributes)
    edges.weights = None if options.weight is None else matrix.cells[tails, heads]
    edges.from_file, edges.from_table, edges.suspects = matrix.from_file, True, suspects
    edges.ends = _ends(matrix.axes, options, log)
    return edges


def _may_describe_nodes(matrix: Matrix) -> bool:
    """As `Bank,Assets,Capital` does. A corner that is blank, or names a side, means a matrix."""
    corner = [axis for axis in matrix.axes if axis]
    if len(corner) != 1 or not matrix.columns or not set(matrix.rows).isdisjoint(matrix.columns):
        return False
    return side_of(corner[0]) not in ("tail", "head") and not country_of(matrix.columns[0])


def _part(matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
    if (len(rows), len(columns)) == matrix.cells.shape:
        return matrix
    return replace(
        matrix,
        rows=[matrix.rows[i] for i in rows],
        columns=[matrix.columns[k] for k in columns],
        cells=matrix.cells[np.ix_(np.array(rows, np.intp), np.array(columns, np.intp))],
    )


def _matched_with_rows(matrix: Matrix, options: Options, log: Log) -> Matrix:
    """A header in other letter case, wrapped over lines, or in countries' codes names the same."""

    def key(label: Any) -> Any:
        if options.countries and (code := country_of(label)):
            return code
        return " ".join(label.casefold().split()) if isinstance(label, str) else label

    known = set(matrix.rows)
    lone = {key(label): label for label in sorted(known.difference(matrix.columns), key=str)}
    matched = [label if label in known else lone.get(key(label), label) for label in matrix.columns]
    if matched != matrix.columns:
        log.note("Columns were matched with rows regardless of how they are spelt.")
    return replace(matrix, columns=matched)


def _with_distinct_labels(matrix: Matrix, is_dropped: Callable[[Any], bool], log: Log) -> Matrix:
    """Where rows and columns repeat a label in step, each repeat is a node of its own."""
    sides = {"rows": list(matrix.rows), "columns": list(matrix.columns)}
    for name, labels in sides.items():
        for label, count in Counter(labels).items():
            if count == 1 or is_dropped(label):
                continue
            places = [[k for k, x in enumerate(side) if x == label] for side in sides.values()]
            if places[0] != places[1]:
                raise InputError(
                    f"Two {name} of the matrix are called {label!r}; rename or merge them, or "
                    f"leave both out with {arg('drop', label)}."
                )
            for number, k in enumerate(places[0][1:], 2):
                sides["rows"][k] = sides["columns"][k] = f"{label} ({number})"
            log.doubt(
                "repeated label",
                f"{count} rows and columns are called {label!r}. They were kept apart, the second "
                f"as {f'{label} (2)'!r}. If they are one node, merge them; {arg('drop', label)} "
                "leaves them out.",
            )
    return replace(matrix, rows=sides["rows"], columns=sides["columns"])


def _industries_only(matrix: Matrix, options: Options) -> tuple[Matrix, str]:
    """An input-output table has final uses to the right of its square, and value added below."""
    words = read_data("input-output.toml")
    shared = set(matrix.rows) & set(matrix.columns)

    def is_industry(label: Any) -> bool:
        return label in shared and not re.match(words["totals"], str(label), re.IGNORECASE)

    n = min(len(list(takewhile(is_industry, side))) for side in (matrix.rows, matrix.columns))
    below, beside = matrix.rows[n:], matrix.columns[n:]
    if n < 2 or options.cells or set(matrix.rows[:n]) != set(matrix.columns[:n]):
        return matrix, ""
    if 2 * len(shared.intersection(below)) > n:  # nodes go on after a group's subtotal
        return matrix, ""
    accounts = [x for x in below + beside if re.search(words["accounts"], str(x), re.IGNORECASE)]
    subtotals = max(sum(map(is_total_name, side)) for side in (below, beside))
    if not (below and beside and (len(accounts) > 1 or subtotals > 1)):
        return matrix, ""
    text = (
        f"Read the square of {n:,} labels that the rows and columns begin with. Left out the rows "
        f"{listed(below, 3)} and the columns {listed(beside, 3)}, which look like totals and final "
        f"uses ({arg('cells')} chooses another part)."
    )
    return _part(matrix, range(n), range(n)), text


def _without_attributes(matrix: Matrix, log: Log) -> tuple[Matrix, Attributes]:
    """Beside a square of banks, a column or row such as `Total capital (m USD)` is no bank."""
    attributes: Attributes = {}
    kept = []
    for own, others, lines in (
        (matrix.rows, matrix.columns, matrix.cells),
        (matrix.columns, matrix.rows, matrix.cells.T),
    ):
        known = set(others)
        lone = [k for k, label in enumerate(own) if label not in known]
        is_square = len(own) - len(lone) >= max(2, _MOSTLY * len(others) - 2)
        is_square = is_square and len(lone) <= _MOST_ATTRIBUTES
        extras = [k for k in lone if is_square and has_word(own[k], _ATTRIBUTE_WORDS)]
        for k in extras:
            name = " ".join(str(own[k]).split())
            pairs = zip(others, lines[k].tolist(), strict=True)
            attributes[name] = {label: value for label, value in pairs if value == value}
            log.note(f"{name!r} is an attribute of the nodes, and no node itself.")
        kept.append([k for k in range(len(own)) if k not in extras])
    words = Counter(word for name in attributes for word in set(words_of(name)))
    for name in list(attributes):  # a short name, for typing
        for word in _ATTRIBUTE_WORDS.intersection(words_of(name)):
            if words[word] == 1 and word != name.casefold():
                attributes[word] = attributes[name]
    return _part(matrix, *kept), attributes


def _ends(axes: Sequence[Any], options: Options, log: Log) -> tuple[str, str]:
    names = [*(str(axis or "") for axis in axes), "", ""][:2]
    sides = [side_of(name) for name in names]
    ends = ("each row", "each column")
    if all(names) or sides[0] not in (None, "place"):
        ends = (f"each row ({names[0]})", f"each column ({names[1]})" if names[1] else ends[1])
    if options.reported_by is not None:
        raise InputError(
            f"{arg('reported_by')} is for lists; turn a matrix with {arg('reverse', True)}."
        )
    if options.reverse or options.directed is not None:
        return ends
    text = f"Direction: {ends[0]} influences {ends[1]} ({arg('reverse', True)} turns it)."
    if sides[0] == "head" or sides[1] == "tail":
        log.doubt("direction", f"{text} Those names suggest the other way round.", reverse=True)
    elif "reporter" in sides:
        log.doubt(
            "direction",
            f"{text} That is in doubt: exports run from the reporter, but imports and claims run "
            f"to it. Confirm with {arg('directed', True)}.",
            choices=[{"directed": True}, {"reverse": True}],
        )
    return ends
