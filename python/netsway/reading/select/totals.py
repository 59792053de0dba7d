"""Recognising the rows and columns that only hold the sums of the others."""

import numbers
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netsway.base.arrays import Floats, Ints, sums_by
from netsway.base.messages import arg, listed
from netsway.errors import InputError
from netsway.reading.cells import text_of
from netsway.reading.edges import Edges
from netsway.reading.headings import is_total_name, pattern_test, simplified
from netsway.reading.ledger import Reason
from netsway.reading.log import Log
from netsway.reading.records import Column, Matrix
from netsway.reading.select import columns as kinds
from netsway.reading.select.flows import outranked

_USUAL_TOTALS = frozenset(
    spelling(name)
    for name in ("total", "totals", "grand total", "sum", "world", "wld", "all", "all countries")
    for spelling in (str.lower, str.upper, str.title, str.capitalize)
)
_MOST_SEARCHED = 5000  # labels, among which totals of any name are looked for
_TELLING = 2  # sums of several terms; fewer agree too easily by chance
_ROUNDED = 0.01  # how far a published total may be from the sum of its published parts
_EXACT = 1e-4  # the same, for a row or column that is not called a total
_MOSTLY = 0.9  # the share of its cells that must be so near


def _suspicion(label: Any) -> str:
    return (
        f"{label!r} looks like a total, but is not the sum of the others, so it was kept as a "
        f"node; {arg('drop', label)} leaves it out."
    )


def without_list_totals(edges: Edges, is_dropped: Callable[[Any], bool]) -> Edges:
    """Among the ends of edges: those that a layout knows, and those whose sums prove it."""
    edges = _without_known_totals(edges)
    if edges.weights is None or not len(edges.weights):
        return _without_unproved_world(edges)
    edges = _without_total_edge(edges)
    for label in _called_totals(edges.labels):
        if not is_dropped(label) and label in edges.labels:
            edges = _without_total_node(edges, label)
    edges = _without_unproved_world(edges)
    if len(edges.labels) <= _MOST_SEARCHED and not edges.layout.name:
        edges = _without_nameless_total(edges, is_dropped)
    return edges


def _called_totals(labels: Sequence[Any]) -> list[str]:
    if len(labels) > _MOST_SEARCHED:  # too many to try a pattern on each
        labels = list(_USUAL_TOTALS.intersection(labels))
    return sorted(filter(is_total_name, labels))


def _without_known_totals(edges: Edges) -> Edges:
    if not edges.layout.total_nodes:
        return edges
    marked = list(map(pattern_test(edges.layout.total_nodes), edges.labels))
    return _without_world(edges, marked, Reason.TOTAL, "which is the total of the partners")


def _without_unproved_world(edges: Edges) -> Edges:
    """A partner called World is no country, even where the others do not add up to it."""
    if not edges.has_partners:
        return edges
    marked = list(map(is_total_name, edges.labels))
    why = "which is called a total, though the other rows do not add up to it"
    return _without_world(edges, marked, Reason.SEEMS_A_TOTAL, why)


def _without_world(edges: Edges, marked: list[bool], reason: Reason, why: str) -> Edges:
    if not any(marked):
        return edges
    rows = edges.touching(marked)
    names = [label for label, is_total in zip(edges.labels, marked, strict=True) if is_total]
    if rows.all():
        raise InputError(
            f"Every row is with {listed(names)}, so the table holds totals and no flows between "
            "partners. Download it with all partners."
        )
    text = f"Left out the rows of {listed(names, 6)}, {why}."
    return edges.remove(rows, reason, text, drop=names).without_unmentioned()


def _sums_beside(edges: Edges, k: int) -> Iterator[tuple[Floats, Floats, Ints]]:
    """With node k as the source, and then as the target: for each of its partners, its own amount,
    the sum of all the others' amounts, and how many those are. Periods and flows are kept apart.
    """
    weights = np.nan_to_num(np.asarray(edges.weights))
    is_own = (edges.tails == k) | (edges.heads == k)
    apart = [x.coded.codes for x in edges.dimensions if kinds.is_time(x)]
    apart += [] if edges.flows is None else [edges.flows]
    for near, far in ((edges.tails, edges.heads), (edges.heads, edges.tails)):
        cells = replace(edges, tails=far, heads=far).first_rows(*apart)
        with np.errstate(all="ignore"):
            given = sums_by(cells, weights * ((near == k) & (far != k)), len(cells))
            others = sums_by(cells, weights * ~is_own, len(cells))
        stated = given != 0
        yield (
            given[stated],
            others[stated],
            np.bincount(cells[~is_own], minlength=len(cells))[stated],
        )


def _without_nameless_total(edges: Edges, is_dropped: Callable[[Any], bool]) -> Edges:
    """Such as the code `5J`. Only the heaviest node can be one: it weighs as much as the rest."""
    weights = np.asarray(edges.weights)
    for side, near in enumerate((edges.tails, edges.heads)):
        with np.errstate(all="ignore"):
            strengths = sums_by(near, weights, len(edges.labels))
            k = int(strengths.argmax())
            is_half = 2 * strengths[k] >= (1 - _ROUNDED) * strengths.sum()
        label = edges.labels[k]
        if not is_half or is_total_name(label) or is_dropped(label):
            continue
        given, others, terms = list(_sums_beside(edges, k))[side]
        is_telling = (terms > 1).sum() >= _TELLING and len(np.unique(given[terms > 1])) > 1
        if not (is_telling and (abs(given - others) <= _EXACT * given).all()):
            continue
        if edges.has_partners:  # statistics list a total, but a hub may just happen to match
            marked = [other == label for other in edges.labels]
            return _without_world(edges, marked, Reason.TOTAL, "which are the sums of the others")
        text = (
            f"The edges of {label!r} are just the sums of the others, so it may be their "
            f"total. It was kept as a node; {arg('drop', label)} leaves it out."
        )
        edges.suspects = edges.suspects | {label: text}
    return edges


def without_coded_parts(edges: Edges) -> Edges:
    """Where a layout says that a code such as `C00` is a total, the rows that break it down."""
    found = [
        (k, codes)
        for name, codes in edges.layout.totals.items()
        for k in kinds.matching(edges.dimensions, name)[:1]
    ]
    undecided = {k for k, _ in found}
    for k, codes in found:
        column = edges.dimensions[k]
        values, cells = column.coded
        is_total = np.array([text_of(x).partition(":")[0].strip() in codes for x in values])[cells]
        if is_total.any() and not is_total.all():
            # A sum of the scanner's bears only the first good's name, so there only periods count.
            others = [
                x.coded.codes
                for j, x in enumerate(edges.dimensions)
                if j not in undecided and (edges.counts is None or kinds.is_time(x))
            ]
            rows = outranked(edges, is_total, *others, *_flows_of(edges))
            text = f"Left out the rows that break {column.name!r} down, where its total is given."
            edges = edges.remove(rows, Reason.PART, text)
        undecided.remove(k)
    return edges


def _flows_of(edges: Edges) -> list[Ints]:
    return [] if edges.flows is None else [edges.flows]


def without_nested_codes(edges: Edges) -> Edges:
    """Heading 0901 holds 090111 and 090121. They go if they add up to no more than it."""
    for k, column in enumerate(edges.dimensions):
        if edges.counts is not None or not kinds.is_of_goods(column) or edges.weights is None:
            continue
        while (parents := _parent_codes(edges.dimensions[k])) is not None:
            codes = edges.dimensions[k].coded.codes
            is_parent = np.isin(codes, parents[parents >= 0])
            family = np.where(is_parent | (parents[codes] < 0), codes, parents[codes])
            apart = [x.coded.codes for x in edges.dimensions if kinds.is_time(x)]
            apart += [*_flows_of(edges), family]
            rows = outranked(edges, is_parent, *apart)
            groups = edges.first_rows(*apart)
            weights = np.nan_to_num(np.asarray(edges.weights))
            parts = sums_by(groups, weights * rows, len(groups))
            wholes = sums_by(groups, weights * is_parent, len(groups))
            rows &= (parts <= (1 + _ROUNDED) * wholes)[groups]
            if not rows.any():
                break
            text = f"Left out the codes of {column.name!r} that lie within a shorter one of theirs."
            edges = edges.remove(rows, Reason.PART, text)
    return edges


def _parent_codes(column: Column) -> Ints | None:
    """For each code, the position of the shortest other that it begins with, or -1; or None."""
    texts = [full_code(x) for x in column.coded.values]
    if len(set(map(len, texts)) - {0}) < 2:
        return None
    present = set(map(full_code, column.coded.present()))
    place = {text: k for k, text in enumerate(texts) if text in present}
    parents = [
        next((place[text[:n]] for n in range(2, len(text), 2) if text[:n] in place), -1)
        for text in texts
    ]
    return np.array(parents) if max(parents) >= 0 else None


def full_code(cell: Any) -> str:
    """A code of goods has pairs of digits, so 901 has lost a zero. Nothing if it is no code."""
    text = text_of(cell).strip()
    return text.zfill(len(text) + len(text) % 2) if text.isdigit() else ""


def without_total_row(nodes: dict[Any, Any], edges: Edges) -> dict[Any, Any]:
    """Of a node table: one that has no edges, is called a total, and holds the sum of a column."""
    for label in nodes:
        if not is_total_name(label) or label in edges.labels:
            continue
        for name, given in nodes[label].items():
            column = [x for row in nodes.values() if isinstance(x := row.get(name), numbers.Real)]
            if not isinstance(given, numbers.Real) or len(column) <= _TELLING:
                continue
            total = float(given)
            if abs(np.nansum(np.array(column, float)) - 2 * total) < _ROUNDED * abs(total):
                text = f"Left out {label!r} of the node table: its {name} is the others' total."
                edges.log.note(text)
                return {other: row for other, row in nodes.items() if other != label}
    return nodes


def _without_total_node(edges: Edges, label: str) -> Edges:
    """Leave out a node whose edges hold what all the others send to, or get from, each node."""
    k = edges.labels.index(label)
    least = 1 if edges.has_partners else _TELLING
    for given, others, _ in _sums_beside(edges, k):
        close = abs(given - others) <= _ROUNDED * given
        if len(close) >= least and close.mean() >= _MOSTLY:
            text = f"Left out the rows of {label!r}, which hold the totals of the others."
            rows = (edges.tails == k) | (edges.heads == k)
            return edges.remove(rows, Reason.TOTAL, text).without_unmentioned()
        # A total may cover partners that are not listed, or fall short of overlapping groups.
        large = (2 * given >= others) & (others > 0)
        if len(large) and 2 * large.sum() >= len(large):
            edges.suspects = edges.suspects | {label: _suspicion(label)}
    return edges


def _without_total_edge(edges: Edges) -> Edges:
    """Leave out a row that is called a total and holds the sum of all the others."""
    weights = np.asarray(edges.weights)
    row = int(weights.argmax())
    ends = (edges.labels[edges.tails[row]], edges.labels[edges.heads[row]])
    if len(weights) < 3 or not any(map(is_total_name, ends)):
        return edges
    with np.errstate(all="ignore"):
        if not abs(2 * weights[row] - weights.sum()) <= _ROUNDED / 10 * weights[row]:
            return edges
    text = f"Left out the row {edges.name(row)}, which holds the total of the others."
    return edges.remove(np.arange(len(weights)) == row, Reason.TOTAL, text).without_unmentioned()


def matrix_totals(
    matrix: Matrix, is_dropped: Callable[[Any], bool], log: Log
) -> tuple[list[int], list[int], dict[Any, str]]:
    """The rows and the columns to keep, and doubts about those kept that are called totals."""
    rows, columns = matrix.rows, matrix.columns
    row_sums = _summing_columns(rows, matrix.cells.T)
    column_sums = _summing_columns(columns, matrix.cells)
    kept = []
    for word, labels, sums, nodes in (
        ("row", rows, row_sums, set(columns) - {columns[k] for k in column_sums}),
        ("column", columns, column_sums, set(rows) - {rows[k] for k in row_sums}),
    ):
        # A sum may be chance, so a total must also be called so, or be no node on the other side.
        totals = [k for k in sums if is_total_name(labels[k]) or labels[k] not in nodes]
        total = max(totals, key=lambda k: (is_total_name(labels[k]), k), default=None)
        if total is not None and is_dropped(labels[total]):
            total = None  # it goes later, unremarked
        if total is not None:
            text = f"Left out the {word} {labels[total]!r}, which holds the totals of the others."
            if is_total_name(labels[total]):
                log.note(text)
            else:  # sums may agree by chance
                log.doubt("totals", text, drop=labels[total])
        kept.append([k for k in range(len(labels)) if k != total])
    labels = [rows[k] for k in kept[0]] + [columns[k] for k in kept[1]]
    suspects = {
        label: _suspicion(label)
        for label in labels
        if is_total_name(label) and simplified(label).startswith(("total", "world"))
    }
    return kept[0], kept[1], suspects


def _summing_columns(labels: Sequence[Any], cells: Floats) -> list[int]:
    """Those that equal the sum of the others; if they are called totals, to within rounding."""
    if not cells.size:
        return []
    named = np.array([is_total_name(label) for label in labels], bool)
    terms = np.count_nonzero(cells, axis=1)[:, None]
    with np.errstate(all="ignore"):
        gap = abs(2 * cells - cells.sum(axis=1, keepdims=True))
        # Each term is off by up to half of its last digit, and such errors add like a random walk.
        rounding = (0.5 if np.array_equal(cells, cells.round()) else 0.05) * np.sqrt(terms)
        nearly = (gap <= _ROUNDED * abs(cells) + rounding).mean(axis=0) >= _MOSTLY
        exactly = (gap <= _EXACT * abs(cells)).all(axis=0)
    telling = (terms > 2).sum() >= 2  # sums of one term prove nothing
    fits = np.where(named, nearly, exactly & telling) & cells.any(axis=0)
    return [int(k) for k in np.flatnonzero(fits)]
