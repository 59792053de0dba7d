"""Recognising the rows and columns that only hold the sums of the others."""

import re
from collections.abc import Sequence

import numpy as np

from netsway.arrays import Floats, sums_by
from netsway.errors import warn
from netsway.graph.columns import simplified
from netsway.graph.edges import EdgeList

_TOTAL = re.compile(r"(grand|row|column)?(totals?|totale|sum|summe|gesamt|world|all)$|total")
_TOTAL_NODES = frozenset(
    spelling(name)
    for name in ("total", "totals", "grand total", "sum", "world", "wld", "all", "all countries")
    for spelling in (str.lower, str.upper, str.title, str.capitalize)
)


def _is_named_total(label: object) -> bool:
    return bool(_TOTAL.match(simplified(label)))


def without_list_totals(edges: EdgeList) -> EdgeList:
    edges = _without_total_edge(edges)
    if edges.weights is not None and edges.labels and isinstance(edges.labels[0], str):
        for label in sorted(_TOTAL_NODES.intersection(edges.labels)):
            edges = _without_total_node(edges, label)
    return edges


def _without_total_node(edges: EdgeList, label: str) -> EdgeList:
    """Leave out a node whose edges hold what all the others send to, or get from, each node."""
    k, weights = edges.labels.index(label), np.asarray(edges.weights)
    own = (edges.tails == k) | (edges.heads == k)
    for near, far in ((edges.tails, edges.heads), (edges.heads, edges.tails)):
        given = sums_by(far, weights * ((near == k) & (far != k)), len(edges.labels))
        others = sums_by(far, weights * ~own, len(edges.labels))
        with np.errstate(all="ignore"):
            close = abs(given - others)[given != 0] <= 0.01 * given[given != 0]
        if len(close) > 1 and close.mean() >= 0.9:
            warn(f"Left out the rows of {label!r}, which hold the totals of the others.")
            return edges.without_edges(own)
    return edges


def _without_total_edge(edges: EdgeList) -> EdgeList:
    """Leave out a last row that is called a total and holds the sum of the others."""
    weights = edges.weights
    if weights is None or len(weights) < 3:
        return edges
    if not any(_is_named_total(edges.labels[ends[-1]]) for ends in (edges.tails, edges.heads)):
        return edges
    with np.errstate(all="ignore"):
        if not abs(weights[-1] / weights[:-1].sum() - 1) <= 1e-3:
            return edges
    warn(f"Left out the last row, {edges.name(-1)}, which holds the total of the others.")
    return edges.without_edges(np.arange(len(weights)) == len(weights) - 1)


def without_matrix_totals(
    rows: list[str], columns: list[str], cells: Floats
) -> tuple[list[int], list[int]]:
    """The rows and the columns to keep."""
    row_sums, column_sums = _summing_columns(rows, cells.T), _summing_columns(columns, cells)
    return (
        _kept("row", rows, row_sums, set(columns) - {columns[k] for k in column_sums}),
        _kept("column", columns, column_sums, set(rows) - {rows[k] for k in row_sums}),
    )


def _summing_columns(labels: Sequence[str], cells: Floats) -> list[int]:
    """Those that equal the sum of the others; if they are called totals, to within rounding."""
    named = np.array([_is_named_total(label) for label in labels], bool)
    terms = np.count_nonzero(cells, axis=1)[:, None]
    with np.errstate(all="ignore"):
        gap = abs(2 * cells - cells.sum(axis=1, keepdims=True))
        rounding = (0.5 if np.array_equal(cells, cells.round()) else 0.05) * np.sqrt(terms)
        nearly = (gap <= 0.01 * abs(cells) + rounding).mean(axis=0) >= 0.9
        exactly = (gap <= 1e-4 * abs(cells)).all(axis=0)
    telling = (terms > 2).sum() >= 2  # sums of one term prove nothing
    fits = np.where(named, nearly, exactly & telling) & cells.any(axis=0)
    return [int(k) for k in np.flatnonzero(fits)]


def _kept(word: str, labels: list[str], sums: list[int], nodes: set[str]) -> list[int]:
    """A sum may be chance, so a total must also be called so, or be no node on the other side."""
    totals = [k for k in sums if _is_named_total(labels[k]) or labels[k] not in nodes]
    total = max(totals, key=lambda k: (_is_named_total(labels[k]), k), default=None)
    if total is not None:
        warn(f"Left out the {word} {labels[total]!r}, which holds the totals of the others.")
    kept = [k for k, label in enumerate(labels) if label and k != total]
    for label in (labels[k] for k in kept):
        if _is_named_total(label) and simplified(label).startswith(("total", "world")):
            warn(
                f"The {word} {label!r} is not the sum of the others, so it was kept as a node; "
                f"drop={label!r} leaves it out."
            )
    return kept
