"""The fast way through a long edge list.

The head of the file settles its layout. The core then scans as many plain lines as it can, and the
general reader takes the rest.
"""

import re
import warnings
from dataclasses import replace

import numpy as np

from netsway import _core
from netsway.errors import InputError, InputWarning
from netsway.graph.columns import undirected_rows
from netsway.graph.edges import EdgeList
from netsway.io.edge_table import table_edges
from netsway.io.layout import Layout
from netsway.io.options import Options
from netsway.io.rows import Rows
from netsway.io.table import find_shape
from netsway.io.text import line_offset, text_rows

_HEAD_LINES = 400
_LONGEST_HEAD = 2**17  # bytes; longer lines are those of a matrix
_SURE_DECIMAL_POINT = re.compile(r"(0|[0-9]{4,})?\.[0-9]+|[0-9]+\.([0-9]{1,2}|[0-9]{4,})")


def scanned_edges(data: bytes, delimiter: str, options: Options) -> EdgeList | None:
    """None where the general reader must see the whole file, which includes reporting any fault."""
    head_size = line_offset(data, _HEAD_LINES)
    if head_size == len(data) or head_size > _LONGEST_HEAD or options.decimal == ",":
        return None
    trial = replace(options, notes=[])
    try:
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", InputWarning)
            head = text_rows(data[:head_size], delimiter, replace(options, notes=[]), whole=False)
            layout = find_shape(head, trial)
        if doubts or not isinstance(layout, Layout) or not _is_plain(head, layout, data):
            return None
        start = line_offset(data, head.lines[layout.first] - 1)
        edges = _scan(data, start, delimiter, layout, trial)
    except InputError:
        return None
    if edges:
        options.notes += trial.notes
    return edges


def _is_plain(head: Rows, layout: Layout, data: bytes) -> bool:
    roles, body = layout.roles, head.take(range(layout.first, len(head)))
    if not body or (roles.kind is not None and undirected_rows(body.column(roles.kind))):
        return False
    if roles.weight is None:  # a column that is empty so far may hold the weights
        return all(any(body.column(k)) for k in range(layout.width))
    if head.delimiter != ";" or b"." not in data:
        return True
    return any(map(_SURE_DECIMAL_POINT.fullmatch, body.column(roles.weight)))


def _scan(
    data: bytes, start: int, delimiter: str, layout: Layout, options: Options
) -> EdgeList | None:
    roles = layout.roles
    column = layout.width if roles.weight is None else roles.weight
    end, tails, heads, weights, integers, names = _core.scan_edges(
        data, start, delimiter, layout.width, roles.source, roles.target, column
    )
    if 2 * (end - start) < len(data) - start or _any_untidy(names):
        return None
    edges = EdgeList(names or integers.tolist(), tails, heads, ends=roles.ends, implied=True)
    edges.weights = None if roles.weight is None else weights
    if not data[end:].strip():
        return edges
    if (weights != np.round(weights)).any():
        options = replace(options, decimal=".")
    edges.labels = list(map(str, edges.labels))
    rest = text_rows(data[end:], delimiter, options, data.count(b"\n", 0, end) + 1)
    return _joined(edges, table_edges(rest, layout, options, frozenset(edges.labels)))


def _any_untidy(labels: list[str]) -> bool:
    """The core neither trims every kind of space nor takes off a guarding apostrophe."""
    text = "\0".join(labels)
    return text.startswith("'") or "\0'" in text or list(map(str.strip, labels)) != labels


def _joined(first: EdgeList, second: EdgeList) -> EdgeList:
    both = second.relabelled(list(dict.fromkeys([*first.labels, *second.labels])))
    both.tails = np.concatenate((first.tails, both.tails))
    both.heads = np.concatenate((first.heads, both.heads))
    if first.weights is not None and both.weights is not None:
        both.weights = np.concatenate((first.weights, both.weights))
    return both
