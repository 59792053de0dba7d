"""Telling imports from exports, by the words and codes in cells and headings."""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import Any

import numpy as np

from netsway.base.arrays import Ints
from netsway.reading.cells import text_of
from netsway.reading.headings import has_word, pattern_test, side_of, words_of
from netsway.reading.layouts import Layout
from netsway.reading.log import Log
from netsway.reading.records import Coded, Column
from netsway.reading.select.columns import find_all_columns, title


class Flow(IntEnum):
    """What a reporter's row states about its partner."""

    EXPORT = 0
    IMPORT = 1
    RE_EXPORT = 2  # or any other part of the exports
    RE_IMPORT = 3
    OTHER = 4  # such as a balance


FLOW_WORDS = frozenset({"flow", "flows", "direction", "rg", "regime"})
"""Words in the heading of a column of flows, as in `flowCode` and `rgDesc`."""

_DIRECTION = re.compile(r"(?P<again>re)?(?:imp|import|imports|(?P<export>exp|export|exports))")
_PART_WORDS = {"re", "domestic", "foreign", "processing"}  # as in `Re-export`, `Domestic Export`
# Comtrade's codes, old and new. Eurostat too has 1 for imports and 2 for exports.
_CODES = {
    **dict.fromkeys(("m", "1"), Flow.IMPORT),
    **dict.fromkeys(("x", "2"), Flow.EXPORT),
    **dict.fromkeys(("rx", "dx", "xip", "xop", "xif", "3"), Flow.RE_EXPORT),
    **dict.fromkeys(("rm", "fm", "mip", "mop", "mif", "4"), Flow.RE_IMPORT),
}
# Words for how a flow is valued, as in the IMF's `Goods, Value of Exports, Free on board (FOB)`.
_VALUATION_WORDS = set(
    "gross cif fob free on board cost insurance freight tmg txg mg xg of goods".split()
)
_MOST_FLOWS = 30  # different values in a column of flows


def flow_in_words(text: Any) -> Flow:
    """Return the flow of a cell such as `Import quantity`, or a heading such as `export_value`."""
    words = words_of(text)
    matches = [match for match in map(_DIRECTION.fullmatch, words) if match]
    directions = {bool(match["export"]) for match in matches}
    if len(directions) != 1:  # it names neither, or both, as `Exports less imports` does
        return Flow.OTHER
    is_part = matches[0]["again"] or _PART_WORDS.intersection(words)
    if matches[0]["export"]:
        return Flow.RE_EXPORT if is_part else Flow.EXPORT
    return Flow.RE_IMPORT if is_part else Flow.IMPORT


def flow_of(cell: Any, layout: Layout) -> Flow:
    """Return a cell's flow by the layout's patterns; or else by a code such as `M`, or by words."""
    text = text_of(cell).strip()
    if pattern_test(layout.imports)(text):
        return Flow.IMPORT
    if pattern_test(layout.exports)(text):
        return Flow.EXPORT
    if pattern_test(layout.parts)(text):
        return Flow.RE_EXPORT
    return _CODES.get(text.casefold(), flow_in_words(text))


def find_flow_column(columns: Sequence[Column], layout: Layout) -> int | None:
    """Return the layout's column of flows; or one in words; or one of codes, such as `flowCode`."""
    for k in find_all_columns(columns, layout.flow):
        if any(flow_of(cell, layout) != Flow.OTHER for cell in columns[k].texts):
            return k

    for k, column in enumerate(columns):
        may_hold_words = column.kind == "text" and not side_of(column.name)
        if not may_hold_words or not _has_few_values(column):
            continue
        if _are_mostly_flows([flow_in_words(cell) for cell in column.texts]):
            return k

    has_value = any("value" in str(column.name).casefold() for column in columns)
    for k, column in enumerate(columns):
        if not has_word(column.name, FLOW_WORDS) or not _has_few_values(column):
            continue
        flows = [flow_of(cell, layout) for cell in column.texts]
        if column.kind == "text" and _are_mostly_flows(flows):
            return k
        # A `flow` of 1 and 2 is more likely the weight, unless there is a value too.
        if Flow.OTHER not in flows and has_value:
            return k
    return None


def _has_few_values(column: Column) -> bool:
    return 0 < len(column.texts) <= _MOST_FLOWS


def _are_mostly_flows(flows: list[Flow]) -> bool:
    return flows.count(Flow.OTHER) <= len(flows) / 2


def read_flows(column: Column, layout: Layout, log: Log) -> Ints:
    """Return the `Flow` of each row. Numbers that no layout explains are doubted."""
    values, codes = column.coded
    if column.kind != "text" and not layout.imports:
        log.doubt(
            "flow codes",
            f"In {title(column)}, 1 was taken for imports and 2 for exports, as Comtrade and "
            "Eurostat have them. If that is wrong, write them as words.",
        )
    return np.array([flow_of(value, layout) for value in values], np.int8)[codes]


def without_direction(column: Column) -> Column:
    """Return a column of flows with only what is left to tell rows apart once flows are settled.

    `Import value` and `Export value` both become "value", while `Import quantity` stays apart.
    """

    def cells() -> Coded:
        return column.coded.renamed(list(map(_other_words, column.coded.values)))

    return Column(column.name, cells, aliases=("flow",))


def _other_words(cell: Any) -> str:
    """Return what a cell says besides direction and valuation. A code such as `M` says nothing."""
    text = text_of(cell)
    if flow_in_words(text) == Flow.OTHER:
        return ""
    words = [word for word in words_of(text) if word not in _VALUATION_WORDS]
    return " ".join(word for word in words if not _DIRECTION.fullmatch(word))
