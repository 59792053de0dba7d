"""Recognising the nodes of a list, such as World, whose rows only hold the sums of the others."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from netsway.base.arrays import Floats, Ints, sums_by
from netsway.base.messages import arg, listed
from netsway.errors import InputError
from netsway.reading.edges import Edges
from netsway.reading.headings import is_total_name, pattern_test
from netsway.reading.ledger import Reason
from netsway.reading.select.columns import time_codes

ROUNDING = 0.01
"""The share by which a published total may differ from the sum of its published parts."""

EXACT = 1e-4
"""The same, for a row or column that is not called a total."""

MOSTLY = 0.9
"""The share of a total's figures that must be so near to their sums."""

_GRAND_ROUNDING = ROUNDING / 10  # for a single row, which has no second figure to confirm it
_FEWEST_SUMS = 2  # one sum agrees too easily by chance
_FEWEST_TERMS = 2  # a sum of one term proves nothing
_MOST_SEARCHED = 5000  # labels; among more, only the usual names of totals are looked for
_USUAL_TOTALS = ("total", "totals", "grand total", "sum", "world", "wld", "all", "all countries")


class _Comparison(NamedTuple):
    """A node's figures beside the sums that they would be if it were a total.

    Each array has an item for each partner, period and flow for which the node has a figure.
    """

    figures: Floats
    sums: Floats  # of what all the other nodes have there
    term_counts: Ints  # how many rows went into each sum


def unproved_total_warning(label: Any) -> str:
    return (
        f"{label!r} looks like a total, but is not the sum of the others, so it was kept as a "
        f"node; {arg('drop', label)} leaves it out."
    )


def flow_codes(edges: Edges) -> list[Ints]:
    """Return the rows' flows in a list, or an empty list, for keeping imports and exports apart."""
    if edges.flows is None:
        return []
    return [edges.flows]


def without_list_totals(edges: Edges, is_dropped: Callable[[Any], bool]) -> Edges:
    """Leave out the totals that a layout knows, that the sums prove, or that partners are called.

    A node that `is_dropped` is not tested, since the user has it left out anyway.
    """
    edges = _without_known_totals(edges)
    if edges.weights is None or not len(edges.weights):
        return _without_partners_called_totals(edges)
    edges = _without_grand_total(edges)
    for label in _labels_called_totals(edges.labels):
        if not is_dropped(label) and label in edges.labels:
            edges = _without_proved_total(edges, label)
    edges = _without_partners_called_totals(edges)
    if len(edges.labels) <= _MOST_SEARCHED and not edges.layout.name:
        edges = _without_nameless_total(edges, is_dropped)
    return edges


def _labels_called_totals(labels: Sequence[Any]) -> list[str]:
    if len(labels) > _MOST_SEARCHED:  # too many to try a pattern on each
        spellings = set()
        for name in _USUAL_TOTALS:
            spellings |= {name, name.upper(), name.title(), name.capitalize()}
        labels = list(spellings.intersection(labels))
    return sorted(filter(is_total_name, labels))


def _without_known_totals(edges: Edges) -> Edges:
    """Leave out the nodes that the layout lists as totals, such as Comtrade's W00."""
    if not edges.layout.total_nodes:
        return edges
    is_total = list(map(pattern_test(edges.layout.total_nodes), edges.labels))
    return _remove_totals(edges, is_total, Reason.TOTAL, "which is the total of the partners")


def _without_partners_called_totals(edges: Edges) -> Edges:
    """Leave out a partner called World, even where the others do not add up to it."""
    if not edges.has_partners:
        return edges
    is_total = list(map(is_total_name, edges.labels))
    why = "which is called a total, though the other rows do not add up to it"
    return _remove_totals(edges, is_total, Reason.SEEMS_A_TOTAL, why)


def _remove_totals(edges: Edges, is_total: list[bool], reason: Reason, why: str) -> Edges:
    """Leave out the marked nodes. `why` ends the sentence that tells of it."""
    if not any(is_total):
        return edges
    rows = edges.touching(is_total)
    names = [label for label, is_marked in zip(edges.labels, is_total, strict=True) if is_marked]
    if rows.all():
        raise InputError(
            f"Every row is with {listed(names)}, so the table holds totals and no flows between "
            "partners. Download it with all partners."
        )
    text = f"Left out the rows of {listed(names, 6)}, {why}."
    return edges.remove(rows, reason, text, drop=names).without_unmentioned()


def _without_grand_total(edges: Edges) -> Edges:
    """Leave out a row such as `Total,All,12` below `a,b,5` and `a,c,7`."""
    weights = edges.weights_or_ones()
    row = int(weights.argmax())
    ends = (edges.labels[edges.tails[row]], edges.labels[edges.heads[row]])
    if len(weights) - 1 < _FEWEST_TERMS or not any(map(is_total_name, ends)):
        return edges
    with np.errstate(all="ignore"):
        gap = abs(2 * weights[row] - weights.sum())  # a total is half of the sum that includes it
        is_total = gap <= _GRAND_ROUNDING * weights[row]
    if not is_total:
        return edges
    text = f"Left out the row {edges.describe(row)}, which holds the total of the others."
    is_that_row = np.arange(len(weights)) == row
    return edges.remove(is_that_row, Reason.TOTAL, text).without_unmentioned()


def _both_directions(edges: Edges) -> list[tuple[Ints, Ints]]:
    """Return the near and the far ends, for looking at a node as the source and as the target."""
    return [(edges.tails, edges.heads), (edges.heads, edges.tails)]


def _compare_with_sums(edges: Edges, node: int, near: Ints, far: Ints) -> _Comparison:
    """Compare each row whose `near` end is the node with the other rows of its `far` end."""
    weights = np.nan_to_num(edges.weights_or_ones())
    is_other_row = (near != node) & (far != node)
    is_node_row = (near == node) & (far != node)
    # With the far end at both ends, rows are grouped by it alone, not by their pair.
    by_far_end = replace(edges, tails=far, heads=far)
    groups = by_far_end.first_rows(*time_codes(edges.dimensions), *flow_codes(edges))
    with np.errstate(all="ignore"):
        figures = sums_by(groups, weights * is_node_row, len(groups))
        sums = sums_by(groups, weights * is_other_row, len(groups))
    term_counts = np.bincount(groups[is_other_row], minlength=len(groups))
    has_figure = figures != 0
    return _Comparison(figures[has_figure], sums[has_figure], term_counts[has_figure])


def _without_proved_total(edges: Edges, label: str) -> Edges:
    """Leave out a node called a total if the sums agree: `World,c,12` beside `a,c,5` and `b,c,7`.

    If they do not, but its figures are large, it stays as a suspect.
    """
    node = edges.labels.index(label)
    fewest_sums = 1 if edges.has_partners else _FEWEST_SUMS
    for near, far in _both_directions(edges):
        figures, sums, _ = _compare_with_sums(edges, node, near, far)
        agrees = abs(figures - sums) <= ROUNDING * figures
        if len(agrees) >= fewest_sums and agrees.mean() >= MOSTLY:
            text = f"Left out the rows of {label!r}, which hold the totals of the others."
            rows = (near == node) | (far == node)
            return edges.remove(rows, Reason.TOTAL, text).without_unmentioned()
        # A total may cover partners that are not listed, or fall short of overlapping groups.
        is_large = (2 * figures >= sums) & (sums > 0)
        if len(is_large) and is_large.sum() >= len(is_large) / 2:
            edges.suspects = edges.suspects | {label: unproved_total_warning(label)}
    return edges


def _without_nameless_total(edges: Edges, is_dropped: Callable[[Any], bool]) -> Edges:
    """Find a total by its sums alone, such as the code `5J` for all countries.

    Statistics do list totals, so there it is left out. Elsewhere a hub may just happen to match, so
    it stays as a suspect.
    """
    for near, far in _both_directions(edges):
        # Only the heaviest node can be a total, and it weighs as much as all the rest.
        with np.errstate(all="ignore"):
            strengths = sums_by(near, edges.weights_or_ones(), len(edges.labels))
            node = int(strengths.argmax())
            has_half = 2 * strengths[node] >= (1 - ROUNDING) * strengths.sum()
        label = edges.labels[node]
        if not has_half or is_total_name(label) or is_dropped(label):
            continue
        if not _agrees_beyond_chance(_compare_with_sums(edges, node, near, far)):
            continue
        if edges.has_partners:
            is_total = [other == label for other in edges.labels]
            return _remove_totals(edges, is_total, Reason.TOTAL, "which are the sums of the others")
        text = (
            f"The edges of {label!r} are just the sums of the others, so it may be their "
            f"total. It was kept as a node; {arg('drop', label)} leaves it out."
        )
        edges.suspects = edges.suspects | {label: text}
    return edges


def _agrees_beyond_chance(comparison: _Comparison) -> bool:
    """Tell whether all figures equal their sums, of which two with several terms are different."""
    figures, sums, term_counts = comparison
    telling_figures = np.unique(figures[term_counts >= _FEWEST_TERMS])
    if len(telling_figures) < _FEWEST_SUMS:
        return False
    return bool((abs(figures - sums) <= EXACT * figures).all())
