"""Tables of reporters and partners, in which both sides may report one and the same flow.

An import runs from the partner to the reporter, and an export the other way. The importer's figure
is preferred, since customs watch what comes in more closely than what goes out.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from functools import partial
from typing import Any

import numpy as np

from netsway.base.arrays import Bools, Floats, Ints, sums_by
from netsway.base.messages import arg, counted, listed
from netsway.errors import InputError
from netsway.reading.cells import text_of
from netsway.reading.edges import Edges
from netsway.reading.headings import (
    CODE_WORDS,
    GOODS_WORDS,
    has_word,
    pattern_test,
    side_of,
    words_of,
)
from netsway.reading.layouts import Layout
from netsway.reading.ledger import Reason
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.records import Coded, Column
from netsway.reading.select.columns import is_time, matching, title


class Flow(IntEnum):
    EXPORT = 0
    IMPORT = 1
    RE_EXPORT = 2  # or any other part of the exports
    RE_IMPORT = 3
    OTHER = 4  # such as a balance


FLOW_WORDS = frozenset({"flow", "flows", "direction", "rg", "regime"})

_DIRECTION = re.compile(r"(re)?(?:(?:imp|import|imports)|(exp|export|exports))")
_PART_WORDS = {"re", "domestic", "foreign", "processing"}
# Comtrade's codes, old and new. Eurostat too has 1 for imports and 2 for exports.
_CODES = {
    **dict.fromkeys(("m", "1"), Flow.IMPORT),
    **dict.fromkeys(("x", "2"), Flow.EXPORT),
    **dict.fromkeys(("rx", "dx", "xip", "xop", "xif", "3"), Flow.RE_EXPORT),
    **dict.fromkeys(("rm", "fm", "mip", "mop", "mif", "4"), Flow.RE_IMPORT),
}
# Two ways to state one flow. Where a pair has both, the one without such a word is taken.
_SECOND_CHOICES = {"import": {"gross", "fob"}, "export": {"gross", "cif"}}
_VALUATION_WORDS = set(
    "gross cif fob free on board cost insurance freight tmg txg mg xg of goods".split()
)
_GOODS_WORDS = GOODS_WORDS | {"good", "goods"}
_MOST_FLOWS = 30  # values in a column of flows


def flow_named(text: Any) -> Flow:
    """For a cell such as `Import quantity`, or a heading such as `export_value`."""
    words = words_of(text)
    found = [match for match in map(_DIRECTION.fullmatch, words) if match]
    if len({bool(match[2]) for match in found}) != 1:
        return Flow.OTHER
    is_part = found[0][1] or _PART_WORDS.intersection(words)
    if found[0][2]:
        return Flow.RE_EXPORT if is_part else Flow.EXPORT
    return Flow.RE_IMPORT if is_part else Flow.IMPORT


def _flow_of(cell: Any, layout: Layout) -> Flow:
    text = text_of(cell).strip()
    for flow, patterns in (
        (Flow.IMPORT, layout.imports),
        (Flow.EXPORT, layout.exports),
        (Flow.RE_EXPORT, layout.parts),
    ):
        if pattern_test(patterns)(text):
            return flow
    return _CODES.get(text.casefold(), flow_named(text))


def find_flow_column(columns: Sequence[Column], layout: Layout) -> int | None:
    """The layout's; or one in words; or else one of codes under a heading such as `flowCode`."""
    for k in (k for name in layout.flow for k in matching(columns, name)):
        if any(_flow_of(cell, layout) != Flow.OTHER for cell in columns[k].texts):
            return k
    # A bare `flow` of small numbers is more likely the weight, unless there is a value too.
    has_value = any("value" in str(column.name).casefold() for column in columns)
    in_words = [x for x in columns if x.kind == "text" and not side_of(x.name)]
    in_codes = [x for x in columns if has_word(x.name, FLOW_WORDS)]
    for candidates, read in ((in_words, flow_named), (in_codes, partial(_flow_of, layout=layout))):
        for column in candidates:
            if not 0 < len(column.texts) <= _MOST_FLOWS:
                continue
            known = [read(cell) != Flow.OTHER for cell in column.texts]
            if 2 * sum(known) >= len(known) and (
                column.kind == "text" or (all(known) and has_value)
            ):
                return columns.index(column)
    return None


def flows_in(column: Column, layout: Layout, log: Log) -> Ints:
    values, codes = column.coded
    if column.kind != "text" and not layout.imports:
        log.doubt(
            "flow codes",
            f"In {title(column)}, 1 was taken for imports and 2 for exports, as Comtrade and "
            "Eurostat have them. If that is wrong, write them as words.",
        )
    return np.array([_flow_of(value, layout) for value in values], np.int8)[codes]


def without_other_flows(edges: Edges, column: Column) -> Edges:
    """Such as balances. `column` has the words for the flows, row by row."""
    assert edges.flows is not None
    rows = edges.flows == Flow.OTHER
    values, codes = column.coded
    others = [values[code] for code in np.unique(codes[rows]).tolist()]
    text = f"Left out rows that are neither imports nor exports: {listed(others)}."
    return edges.remove(rows, Reason.NOT_A_FLOW, text)


def without_second_choices(edges: Edges, column: Column) -> Edges:
    """Such as `Gross Imp.` beside `Import`, or imports FOB beside CIF."""
    assert edges.flows is not None
    values, codes = column.coded
    ways = ["import" if _flow_of(x, edges.layout) == Flow.IMPORT else "export" for x in values]
    is_second = [has_word(x, _SECOND_CHOICES[way]) for x, way in zip(values, ways, strict=True)]
    if not any(is_second):
        return edges
    others = [x.coded.codes for x in edges.dimensions if is_time(x)]
    rows = outranked(edges, ~np.array(is_second)[codes], edges.flows, *others)
    names = [values[code] for code in np.unique(codes[rows]).tolist()]
    text = f"Left out {listed(names)} where the same flow is also stated in the usual way."
    return edges.remove(rows, Reason.PART, text)


def outranked(edges: Edges, is_preferred: Bools, *also: Ints) -> Bools:
    """The rows that are not preferred, where one of their pair and the same codes is."""
    groups = edges.first_rows(*also)
    has_preferred = np.zeros(len(groups), bool)
    has_preferred[groups[is_preferred]] = True
    return has_preferred[groups] & ~is_preferred


def without_direction(column: Column) -> Column:
    """`Import value` and `Export value` are one thing once flows are settled; `quantity` is not."""

    def rest(cell: Any) -> str:
        words = words_of(text_of(cell)) if flow_named(text_of(cell)) != Flow.OTHER else ()
        telling = (word for word in words if word not in _VALUATION_WORDS)
        return " ".join(word for word in telling if not _DIRECTION.fullmatch(word))

    def cells() -> Coded:
        return column.coded.renamed(list(map(rest, column.coded.values)))

    return Column(column.name, cells, aliases=("flow",))


def settle_flows(edges: Edges, options: Options) -> Edges:
    """From reports to flows: one figure for each pair and period, from exporter to importer."""
    assert edges.flows is not None
    reporters = {edges.labels[k] for k in np.unique(edges.tails).tolist()}
    is_whole = edges.flows <= Flow.IMPORT
    if is_whole.any():
        text = "Left out re-exports and re-imports, which are parts of the other figures."
        edges = edges.remove(~is_whole, Reason.PART, text)
    assert edges.flows is not None
    is_import = np.isin(edges.flows, (Flow.IMPORT, Flow.RE_IMPORT))
    edges = replace(
        edges,
        tails=np.where(is_import, edges.heads, edges.tails),
        heads=np.where(is_import, edges.tails, edges.heads),
        flows=None,
        ends=("the exporter", "the importer"),
    )
    groups, is_mirrored = _mirrored(edges, is_import)
    edges.seconds = _second_reports(edges, is_import, groups)
    if options.reported_by is not None:
        keep = is_import == (options.reported_by == "importer")
        if len(keep) and not keep.any():
            raise InputError(
                f"{arg('reported_by', options.reported_by)}: no {options.reported_by} reports here."
            )
        edges.log.note(f"Took only the figures that the {options.reported_by} reports.")
    else:
        keep = ~is_mirrored
        if is_import.any() and not is_import.all() and not edges.layout.all_report:
            exports = len(np.unique(groups[keep & ~is_import]))
            imports = len(np.unique(groups)) - exports
            edges.log.note(
                f"Took the importer's figure for {counted(imports, 'flow')}, and the exporter's "
                f"for {exports:,} that the importer does not report "
                f"({arg('reported_by')} takes one side only)."
            )
            _doubt_lost_goods(edges, is_import, is_mirrored, options)
    edges = edges.remove(~keep, Reason.OTHER_SIDE).without_unmentioned()
    return replace(edges, reporters=None if edges.layout.all_report else reporters)


def _mirrored(edges: Edges, is_import: Bools, *also: Column) -> tuple[Ints, Bools]:
    """Each row's group by pair, period and `also`; and the exports whose group has an import."""
    columns = (*filter(is_time, edges.dimensions), *also)
    groups = edges.first_rows(*(column.coded.codes for column in columns))
    importer_reports = np.zeros(len(groups), bool)
    # A 0 is how many offices write that they have no figure, so it yields to the other side's.
    has_figure = is_import if edges.weights is None else is_import & (edges.weights != 0)
    importer_reports[groups[has_figure]] = True
    return groups, importer_reports[groups] & ~is_import


def _second_reports(edges: Edges, is_import: Bools, groups: Ints) -> Floats | None:
    """For each row, its share of what the other side reports for its pair and period."""
    if edges.weights is None or is_import.all() or not is_import.any():
        return None
    weights = np.where(edges.weights > 0, edges.weights, 0)
    imports = sums_by(groups, weights * is_import, len(groups))[groups]
    exports = sums_by(groups, weights * ~is_import, len(groups))[groups]
    own = np.where(is_import, imports, exports)
    other = np.where(is_import, exports, imports)
    with np.errstate(all="ignore"):  # weights that are not finite are refused later
        return np.where(own > 0, weights / own * other, 0)


def _doubt_lost_goods(edges: Edges, is_import: Bools, dropped: Bools, options: Options) -> None:
    """One side stands for the whole pair, since the two may file one cargo under different goods.

    But then arms that only the exporter reports are lost beside the wheat that both do.
    """
    pooled = {k for name in options.pool for k in matching(edges.dimensions, name)}
    goods = [
        column
        for k, column in enumerate(edges.dimensions)
        if not is_time(column) and (k in pooled or has_word(column.name, _GOODS_WORDS))
    ]
    # Codes decide where there are any: two editions of a nomenclature word one good differently.
    codes = [x for x in goods if x.kind == "integer" or has_word(x.name, CODE_WORDS)]
    for column in codes or goods:
        lost = np.flatnonzero(dropped & ~_mirrored(edges, is_import, column)[1])
        if not len(lost):
            continue
        example = ""
        if edges.counts is None:  # a sum of the scanner's bears only the name of its first good
            row = int(lost[0 if edges.weights is None else edges.weights[lost].argmax()])
            example = (
                f", such as {column.coded.values[column.coded.codes[row]]!r} in {edges.name(row)}"
            )
        edges.log.doubt(
            "lost goods",
            f"The importer's figures were taken for every {column.name!r} of a pair, which leaves "
            f"out any that only the exporter reports{example}. Keep them apart with "
            f"{arg('panel by', column.name)} or {arg('where')}, or take one side with "
            f"{arg('reported_by')}.",
        )
        return


def doubt_non_reporters(edges: Edges) -> None:
    if edges.reporters is None:
        return
    order = np.argsort(-edges.sizes(), kind="stable").tolist()
    reporters = set(map(str, edges.reporters))
    if silent := [edges.labels[k] for k in order if str(edges.labels[k]) not in reporters]:
        edges.log.non_reporters = frozenset(map(str, silent))
        edges.log.doubt(
            "non-reporters",
            f"{len(silent):,} of the {len(edges.labels):,} nodes never report, such as "
            f"{listed(silent[:4])}. Their flows are known only from their partners, and those "
            f"among them not at all, so they may look immune or weak ({arg('drop')} leaves a node "
            "out).",
        )
