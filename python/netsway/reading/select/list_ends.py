"""The labels in a list's two columns of ends, and the edges between them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from netsway import _core
from netsway.reading.edges import NO_NODE, Edges
from netsway.reading.log import Log
from netsway.reading.records import Coded, Column, Network, Records
from netsway.reading.select.columns import is_row_id, title
from netsway.reading.select.countries import MOST_PLACES
from netsway.reading.select.roles import Roles

_ERROR_CELLS = frozenset("#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL! #NV #WERT!".split())


def unweighted_edges(records: Records, roles: Roles, log: Log) -> Edges:
    """Return an edge for each record, with its dimensions. An end that is blank is `NO_NODE`."""
    columns = records.columns
    network = records.network
    if network is None:
        source, target = (columns[k] for k in roles.ends)
        network = _network_between(source, target)
        network.ends = (title(source), title(target))
        network.implied = True
        _blank_out_non_labels(network)
    for k in roles.dimensions:  # `by` and `pool` may name it by its position in the table
        columns[k].aliases = (*columns[k].aliases, str(k))
    edges = Edges(
        network.labels,
        network.tails,
        network.heads,
        log,
        mutual=network.mutual,
        counts=records.counts,
        layout=roles.layout,
        has_ids=any(map(is_row_id, columns)),
        dimensions=[columns[k] for k in roles.dimensions],
        directed=records.directed,
        attributes=network.attributes,
        ends=network.ends,
        implied=network.implied,
        from_file=records.from_file,
        from_table=records.network is None,
    )
    if not roles.layout.directed:
        edges.directed = False
    if roles.gephi_type is not None:
        types, codes = columns[roles.gephi_type].coded
        is_mutual = [str(name).casefold() in ("undirected", "mutual") for name in types]
        edges.mutual = np.array(is_mutual, bool)[codes]
    return edges


def _network_between(source: Column, target: Column) -> Network:
    """Number the labels of both columns together, after trimming them."""
    if _is_integer_array(source) and _is_integer_array(target):
        codes, integers = _core.intern_integers(np.column_stack((source.cells, target.cells)))
        return Network(integers.tolist(), codes[0::2], codes[1::2])

    values, tails = source.coded
    target_values, heads = target.coded
    if target_values is not values:
        heads = heads + len(values)
        values = [*values, *target_values]
    elif not values or isinstance(values[0], int) or "" not in values:
        # One list for both ends comes from the scanner, whose labels are trimmed already.
        return Network(values, tails, heads)

    # None is put first, so that the code of a blank is 0, and after the shift `NO_NODE`.
    labels_after_none, codes = Coded.of([None, *_tidy_labels(values)])
    labels = labels_after_none[1:]
    if len(labels) == len(values):  # none was blank, and no two have become one
        return Network(labels, tails, heads)
    moved = codes[1:] - 1
    return Network(labels, moved[tails], moved[heads])


def _is_integer_array(column: Column) -> bool:
    return isinstance(column.cells, np.ndarray) and column.cells.dtype.kind == "i"


def _tidy_labels(cells: Sequence[Any]) -> list[Any]:
    if set(map(type, cells)) == {str}:  # the usual case, without a call for each label
        return [label or None for label in map(str.strip, cells)]
    return list(map(_tidy_label, cells))


def _tidy_label(cell: Any) -> Any:
    """Return a cell as a label, or None if it is blank."""
    if isinstance(cell, str):
        return str(cell).strip() or None
    if isinstance(cell, float):
        if math.isnan(cell):
            return None
        if cell.is_integer():  # a frame turns a column of integers into floats to hold a gap
            return int(cell)
    return cell


def _blank_out_non_labels(network: Network) -> None:
    """Treat as blank the ends that are a spreadsheet's errors, such as #REF!, or R's NA."""
    labels = network.labels
    if not labels or not isinstance(labels[0], str):
        return
    non_labels = set(_ERROR_CELLS.intersection(labels))
    if _has_na_for_blank(labels):
        non_labels.add("NA")
    if not non_labels:
        return
    moved = np.arange(len(labels) + 1, dtype=np.int32)
    moved[[labels.index(label) for label in non_labels]] = NO_NODE
    moved[NO_NODE] = NO_NODE  # the extra last item, so that an end that is blank stays so
    network.tails = moved[network.tails]
    network.heads = moved[network.heads]


def _has_na_for_blank(labels: Sequence[Any]) -> bool:
    """Tell whether NA stands among codes such as USA and DEU, where it cannot be Namibia."""
    if len(labels) > MOST_PLACES or "NA" not in labels:
        return False
    long_codes = [text for text in map(str, labels) if len(text) == len("USA") and text.isupper()]
    return len(long_codes) >= len(labels) / 2
