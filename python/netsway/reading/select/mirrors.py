"""Choosing one figure for a flow that both sides may report.

An import runs from the partner to the reporter, and an export the other way. So A's exports to B
and B's imports from A are mirror reports of one flow. The importer's figure is preferred, since
customs watch what comes in more closely than what goes out.
"""

from dataclasses import replace

import numpy as np

from netsway.base.arrays import Bools, Floats, Ints, sums_by
from netsway.base.messages import arg, counted, listed
from netsway.errors import InputError
from netsway.reading.edges import Edges
from netsway.reading.headings import CODE_WORDS, GOODS_WORDS, has_word
from netsway.reading.ledger import Reason
from netsway.reading.options import Options
from netsway.reading.records import Column
from netsway.reading.select.columns import find_all_columns, is_time, time_codes
from netsway.reading.select.flows import Flow

_GOODS_WORDS = GOODS_WORDS | {"good", "goods"}


def settle_flows(edges: Edges, options: Options) -> Edges:
    """Turn reports into flows from exporter to importer, with one side's figures for each pair."""
    reporters = {edges.labels[k] for k in np.unique(edges.tails).tolist()}
    edges = _without_re_exports(edges)
    assert edges.flows is not None
    is_import = np.isin(edges.flows, (Flow.IMPORT, Flow.RE_IMPORT))
    edges = replace(
        edges,
        tails=np.where(is_import, edges.heads, edges.tails),
        heads=np.where(is_import, edges.tails, edges.heads),
        flows=None,
        ends=("the exporter", "the importer"),
    )
    groups = edges.first_rows(*time_codes(edges.dimensions))  # one for each pair and period
    edges.seconds = _second_reports(edges, is_import, groups)
    if options.reported_by is not None:
        is_unused = _rows_of_other_side(edges, is_import, options.reported_by)
    else:
        is_unused = _mirrored_exports(edges, is_import, groups)
        if is_import.any() and not is_import.all() and not edges.layout.all_report:
            _note_sides_taken(edges, groups, ~is_unused & ~is_import)
            _doubt_lost_goods(edges, is_import, is_unused, options)
    edges = edges.remove(is_unused, Reason.OTHER_SIDE).without_unmentioned()
    if edges.layout.all_report:
        return replace(edges, reporters=None)
    return replace(edges, reporters=reporters)


def _without_re_exports(edges: Edges) -> Edges:
    """Leave out re-exports and re-imports, unless the table holds nothing else."""
    assert edges.flows is not None
    is_whole = (edges.flows == Flow.EXPORT) | (edges.flows == Flow.IMPORT)
    if not is_whole.any():
        return edges
    text = "Left out re-exports and re-imports, which are parts of the other figures."
    return edges.remove(~is_whole, Reason.PART, text)


def _rows_of_other_side(edges: Edges, is_import: Bools, reported_by: str) -> Bools:
    """Mark the rows that the side chosen by the user does not report, and note the choice."""
    is_other_side = ~is_import if reported_by == "importer" else is_import
    if len(is_other_side) and is_other_side.all():
        raise InputError(f"{arg('reported_by', reported_by)}: no {reported_by} reports here.")
    edges.log.note(f"Took only the figures that the {reported_by} reports.")
    return is_other_side


def _mirrored_exports(edges: Edges, is_import: Bools, groups: Ints) -> Bools:
    """Mark the exports in whose group the importer gives a figure too."""
    has_figure = is_import
    if edges.weights is not None:
        # A 0 is how many offices write that they have no figure, so it yields to the other side's.
        has_figure = is_import & (edges.weights != 0)
    importer_reports = np.zeros(len(groups), bool)
    importer_reports[groups[has_figure]] = True
    return importer_reports[groups] & ~is_import


def _second_reports(edges: Edges, is_import: Bools, groups: Ints) -> Floats | None:
    """Return each row's share of what the other side reports for its group. None with one side.

    Imports of 60 and 40, beside exports of 90 in all, get 54 and 36.
    """
    if edges.weights is None or is_import.all() or not is_import.any():
        return None
    weights = np.where(edges.weights > 0, edges.weights, 0)
    imports = sums_by(groups, weights * is_import, len(groups))[groups]
    exports = sums_by(groups, weights * ~is_import, len(groups))[groups]
    this_side = np.where(is_import, imports, exports)
    other_side = np.where(is_import, exports, imports)
    with np.errstate(all="ignore"):  # weights that are not finite are refused later
        return np.where(this_side > 0, weights / this_side * other_side, 0)


def _note_sides_taken(edges: Edges, groups: Ints, is_used_export: Bools) -> None:
    export_count = len(np.unique(groups[is_used_export]))
    import_count = len(np.unique(groups)) - export_count
    edges.log.note(
        f"Took the importer's figure for {counted(import_count, 'flow')}, and the exporter's "
        f"for {export_count:,} that the importer does not report "
        f"({arg('reported_by')} takes one side only)."
    )


def _doubt_lost_goods(edges: Edges, is_import: Bools, is_unused: Bools, options: Options) -> None:
    """Doubt the loss of goods that only the exporter reports, as arms beside wheat that both do.

    One side stands for the whole pair, since the two may file one cargo under different goods.
    """
    for column in _columns_of_goods(edges, options):
        by_good = edges.first_rows(*time_codes(edges.dimensions), column.coded.codes)
        lost = np.flatnonzero(is_unused & ~_mirrored_exports(edges, is_import, by_good))
        if not len(lost):
            continue
        example = ""
        if edges.counts is None:  # a sum of the scanner's bears only the name of its first good
            heaviest = int(lost[edges.weights_or_ones()[lost].argmax()])
            good = column.coded.values[column.coded.codes[heaviest]]
            example = f", such as {good!r} in {edges.describe(heaviest)}"
        edges.log.doubt(
            "lost goods",
            f"The importer's figures were taken for every {column.name!r} of a pair, which leaves "
            f"out any that only the exporter reports{example}. Keep them apart with "
            f"{arg('panel by', column.name)} or {arg('where')}, or take one side with "
            f"{arg('reported_by')}.",
        )
        return


def _columns_of_goods(edges: Edges, options: Options) -> list[Column]:
    """Return the dimensions that name goods or are pooled; if some of them are codes, only those.

    Two editions of a nomenclature may word one good differently, while its code stays.
    """
    pooled = find_all_columns(edges.dimensions, options.pool)
    goods = []
    for k, column in enumerate(edges.dimensions):
        if not is_time(column) and (k in pooled or has_word(column.name, _GOODS_WORDS)):
            goods.append(column)
    codes = [good for good in goods if good.kind == "integer" or has_word(good.name, CODE_WORDS)]
    if codes:
        return codes
    return goods


def doubt_non_reporters(edges: Edges) -> None:
    """Record and doubt the nodes that appear only as partners."""
    if edges.reporters is None:
        return
    reporters = set(map(str, edges.reporters))  # "4" may have become the number 4 since
    labels = [edges.labels[k] for k in edges.heaviest_nodes_first()]
    non_reporters = [label for label in labels if str(label) not in reporters]
    if not non_reporters:
        return
    edges.log.non_reporters = frozenset(map(str, non_reporters))
    edges.log.doubt(
        "non-reporters",
        f"{len(non_reporters):,} of the {len(labels):,} nodes never report, such as "
        f"{listed(non_reporters[:4])}. Their flows are known only from their partners, and those "
        f"among them not at all, so they may look immune or weak ({arg('drop')} leaves a node "
        "out).",
    )
