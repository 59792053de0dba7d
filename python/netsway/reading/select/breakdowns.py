"""Leaving out rows that only break down another row of their pair, by good or by transport."""

from collections.abc import Collection
from typing import Any

import numpy as np

from netsway.base.arrays import Bools, Ints, sums_by
from netsway.reading.cells import text_of
from netsway.reading.edges import Edges
from netsway.reading.headings import code_part
from netsway.reading.ledger import Reason
from netsway.reading.records import Column
from netsway.reading.select.columns import find_columns, is_of_goods, is_time, time_codes
from netsway.reading.select.totals import ROUNDING, flow_codes

_DIGITS_PER_LEVEL = 2  # chapter 09 holds heading 0901, which holds 090111
_NO_PARENT = -1


def outranked_rows(edges: Edges, is_preferred: Bools, *also: Ints) -> Bools:
    """Mark the rows that are not preferred, but have the pair and the codes of one that is."""
    groups = edges.first_rows(*also)
    has_preferred = np.zeros(len(groups), bool)
    has_preferred[groups[is_preferred]] = True
    return has_preferred[groups] & ~is_preferred


def without_coded_parts(edges: Edges) -> Edges:
    """Leave out the rows that break down a total which the layout knows by its code.

    Comtrade's `motCode` is 0 for all modes of transport, beside rows for sea, air and road.
    """
    coded_totals = []
    for name, total_codes in edges.layout.totals.items():
        positions = find_columns(edges.dimensions, name)
        if positions:
            coded_totals.append((positions[0], total_codes))
    # A total and its parts may differ in any of these columns that has not had its turn yet.
    undecided = {k for k, _ in coded_totals}
    for k, total_codes in coded_totals:
        edges = _without_parts_in(edges, edges.dimensions[k], total_codes, undecided)
        undecided.remove(k)
    return edges


def _without_parts_in(
    edges: Edges, column: Column, total_codes: Collection[str], undecided: set[int]
) -> Edges:
    values, codes = column.coded
    is_total_value = [code_part(text_of(value)).strip() in total_codes for value in values]
    is_total = np.array(is_total_value)[codes]
    if not is_total.any() or is_total.all():
        return edges
    must_agree = []
    for k, other in enumerate(edges.dimensions):
        # A sum of the scanner's bears only the first good's name, so there only periods count.
        if k not in undecided and (edges.counts is None or is_time(other)):
            must_agree.append(other.coded.codes)
    rows = outranked_rows(edges, is_total, *must_agree, *flow_codes(edges))
    text = f"Left out the rows that break {column.name!r} down, where its total is given."
    return edges.remove(rows, Reason.PART, text)


def without_nested_codes(edges: Edges) -> Edges:
    """Leave out the goods 090111 and 090121 where their heading 0901 is there and covers them."""
    if edges.counts is not None or edges.weights is None:
        return edges
    for k, column in enumerate(edges.dimensions):
        if not is_of_goods(column):
            continue
        text = f"Left out the codes of {column.name!r} that lie within a shorter one of theirs."
        while True:  # each round changes which codes are present, and so which are parents
            rows = _covered_rows(edges, edges.dimensions[k])
            if not rows.any():
                break
            edges = edges.remove(rows, Reason.PART, text)
    return edges


def _covered_rows(edges: Edges, goods: Column) -> Bools:
    """Mark the rows whose parent good has a row too, and which add up to no more than that."""
    parents = _parent_codes(goods)
    if parents is None:
        return np.zeros(len(edges.tails), bool)
    codes = goods.coded.codes
    is_parent = np.isin(codes, parents[parents != _NO_PARENT])
    is_own_family = is_parent | (parents[codes] == _NO_PARENT)
    family = np.where(is_own_family, codes, parents[codes])
    must_agree = [*time_codes(edges.dimensions), *flow_codes(edges), family]
    is_child = outranked_rows(edges, is_parent, *must_agree)

    groups = edges.first_rows(*must_agree)
    weights = np.nan_to_num(edges.weights_or_ones())
    child_sums = sums_by(groups, weights * is_child, len(groups))
    parent_sums = sums_by(groups, weights * is_parent, len(groups))
    is_covered = child_sums <= (1 + ROUNDING) * parent_sums
    return is_child & is_covered[groups]


def _parent_codes(goods: Column) -> Ints | None:
    """Return for each value the position of the shortest code that holds it, if any has one."""
    texts = list(map(full_code, goods.coded.values))
    lengths = {len(text) for text in texts if text}
    if len(lengths) < 2:
        return None
    present = set(map(full_code, goods.coded.present()))
    position_of = {text: k for k, text in enumerate(texts) if text in present}
    parents = np.full(len(texts), _NO_PARENT)
    for k, text in enumerate(texts):
        ancestors = [code for code in shorter_codes(text) if code in position_of]
        if ancestors:
            parents[k] = position_of[ancestors[0]]
    if (parents == _NO_PARENT).all():
        return None
    return parents


def shorter_codes(code: str) -> list[str]:
    """Return the codes that hold a code of goods: "09" and "0901" for "090111"."""
    return [code[:length] for length in range(_DIGITS_PER_LEVEL, len(code), _DIGITS_PER_LEVEL)]


def full_code(cell: Any) -> str:
    """Return a code of goods with the zero that a spreadsheet drops, so that 901 is "0901".

    A cell that is not all digits gives an empty text.
    """
    text = text_of(cell).strip()
    if not text.isdigit():
        return ""
    if len(text) % _DIGITS_PER_LEVEL:
        return "0" + text
    return text
