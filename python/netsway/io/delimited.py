"""CSV, TSV and whitespace text, with the headers of SNAP and KONECT.

The head of a file settles its layout. The core then scans as many plain lines as it can, and the
general reader takes the rest.
"""

import ast
import re
import warnings
from dataclasses import replace

import numpy as np

from netsway import _core
from netsway.errors import InputError, InputWarning, counted
from netsway.graph.columns import undirected_rows
from netsway.graph.edges import EdgeList
from netsway.graph.foreign import to_edges
from netsway.io.edge_table import Layout, named_header, table_edges
from netsway.io.options import Options
from netsway.io.rows import NAMES, Rows, find_delimiter, split, without_remarks
from netsway.io.source import require_room
from netsway.io.table import find_shape, read_rows

_HEAD_LINES = 400
_BYTES_PER_BYTE = 50  # of the general reader
_KONECT = re.compile(rb"%\s*(sym|asym|bip)\b")
_SEPARATOR_LINE = re.compile(rb'"?sep=([^\r\n])"?[;,\t]*(?=\r?\n)', re.IGNORECASE)
_UNTIDY_LABEL = re.compile(r"\0(?:['\s]|(?<=\s\0))")  # among labels between NULs
_NETWORKX_LINE = re.compile(r"(\S+) (\S+) (\{.*\})")


def _line_offset(data: bytes, lines: int) -> int:
    """Where the line after so many begins."""
    offset = 0
    for _ in range(lines):
        if not (offset := data.find(b"\n", offset) + 1):
            return len(data)
    return offset


def _prepared(data: bytes, options: Options) -> tuple[bytes, str]:
    """The data without a `sep=` line, and its delimiter."""
    delimiter = options.delimiter
    if declared := _SEPARATOR_LINE.match(data):
        data, delimiter = data[declared.end() :], delimiter or declared[1].decode(errors="replace")
    if delimiter is None:
        sample = data[: min(_line_offset(data, 200), 2**17)].decode(errors="ignore")
        delimiter = " " if _KONECT.match(data) else find_delimiter(sample)
    if len(delimiter) != 1 or delimiter in '"\r\n' or not delimiter.isascii():
        raise InputError(f"delimiter must be one character, such as ',' or ';', not {delimiter!r}.")
    return data, delimiter


def _rows(
    data: bytes, delimiter: str, options: Options, first_line: int = 1, *, whole: bool = True
) -> Rows:
    require_room(_BYTES_PER_BYTE * len(data))
    rows, remarks = without_remarks(split(data.decode(), delimiter, first_line, whole=whole))
    above = sum(line < rows.lines[0] for line in remarks.lines) if rows and first_line == 1 else 0
    if len(remarks) > above:
        options.notes.append(
            f"Skipped {counted(len(remarks) - above, 'comment line')}, such as "
            f"{remarks.quote(above)}."
        )
    if above:  # the last remark may be the header
        names = remarks.cells[above - 1]
        names = list(filter(None, [names[0].lstrip("#% "), *names[1:]]))
        headed = Rows([names, *rows.cells], [remarks.lines[above - 1], *rows.lines], delimiter)
        if (
            len(names) == len(rows.cells[0])
            and named_header(rows, options) is None
            and named_header(headed, options) == 0
        ):
            return headed
    return rows


def text_rows(data: bytes, options: Options) -> Rows:
    return _rows(*_prepared(data, options), options)


def read_delimited(data: bytes, options: Options) -> EdgeList:
    if _NETWORKX_LINE.fullmatch(data[: _line_offset(data, 1)].decode().strip()):
        return _networkx_list(data.decode(), options)
    data, delimiter = _prepared(data, options)
    options.notes.append(f"Cells are separated by {NAMES.get(delimiter, repr(delimiter))}.")
    edges = _scanned(data, delimiter, options) or read_rows(
        _rows(data, delimiter, options), options
    )
    if konect := _KONECT.match(data):
        if konect[1] == b"bip":  # the two columns number their nodes separately
            options.notes.append(
                "A bipartite KONECT file: the two sides' labels begin with L and R."
            )
            ends = (
                [f"{side}{edges.labels[k]}" for k in ids.tolist()]
                for side, ids in (("L", edges.tails), ("R", edges.heads))
            )
            edges = EdgeList.from_ends(next(ends), next(ends), edges.weights)
        return replace(edges, directed=konect[1] == b"asym")
    return replace(edges, directed=False) if re.match(rb"#\s*Undirected graph", data) else edges


def _scanned(data: bytes, delimiter: str, options: Options) -> EdgeList | None:
    """None where the general reader must see the whole file, which includes reporting any fault."""
    head = data[: _line_offset(data, _HEAD_LINES)]
    if (
        len(head) == len(data)
        or len(head) > 2**17
        or options.decimal == ","
        or options.format == "matrix"
    ):
        return None
    trial = replace(options, notes=[])
    try:
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", InputWarning)
            rows = _rows(head, delimiter, replace(options, notes=[]), whole=False)
            layout = find_shape(rows, trial)
        if doubts or not isinstance(layout, Layout) or not _is_plain(rows, layout, data):
            return None
        edges = _scan(
            data, _line_offset(data, rows.lines[layout.first] - 1), delimiter, layout, trial
        )
    except InputError:
        return None
    if edges:
        options.notes += trial.notes
    return edges


def _is_plain(rows: Rows, layout: Layout, data: bytes) -> bool:
    roles, body = layout.roles, rows.take(range(layout.first, len(rows)))
    if not body or (roles.kind is not None and undirected_rows(body.column(roles.kind))):
        return False
    if roles.weight is None:  # a column that is empty so far may hold the weights
        return all(any(body.column(k)) for k in range(layout.width))
    proof = re.compile(
        r"(0|[0-9]{4,})?\.[0-9]+|[0-9]+\.([0-9]{1,2}|[0-9]{4,})"
    )  # of a decimal point
    return (
        rows.delimiter != ";"
        or b"." not in data
        or any(map(proof.fullmatch, body.column(roles.weight)))
    )


def _scan(
    data: bytes, start: int, delimiter: str, layout: Layout, options: Options
) -> EdgeList | None:
    roles = layout.roles
    column = layout.width if roles.weight is None else roles.weight
    end, tails, heads, weights, integers, names = _core.scan_edges(
        data, start, delimiter, layout.width, roles.source, roles.target, column
    )
    if 2 * (end - start) < len(data) - start or _UNTIDY_LABEL.search("\0".join(["", *names, ""])):
        return None
    edges = EdgeList(
        names or integers.tolist(),
        tails,
        heads,
        None if roles.weight is None else weights,
        ends=roles.ends,
        implied=True,
    )
    if not data[end:].strip():
        return edges
    if (weights != np.round(weights)).any():
        options = replace(options, decimal=".")
    edges.labels = list(map(str, edges.labels))
    rest = _rows(data[end:], delimiter, options, data.count(b"\n", 0, end) + 1)
    more = table_edges(rest, layout, options, frozenset(edges.labels))
    more = more.relabelled(list(dict.fromkeys([*edges.labels, *more.labels])))
    if more.weights is not None:
        more.weights = np.concatenate((weights, more.weights))
    return replace(
        more,
        tails=np.concatenate((edges.tails, more.tails)),
        heads=np.concatenate((edges.heads, more.heads)),
    )


def _networkx_list(text: str, options: Options) -> EdgeList:
    """Lines such as `a b {'weight': 2}`, which NetworkX writes by default."""
    edges = []
    for number, line in enumerate(text.splitlines(), 1):
        if line.strip() and not line.startswith("# "):
            try:
                source, target, record = line.split(None, 2)
                record = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", record)
                edges.append((source, target, dict(ast.literal_eval(record.strip()))))
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                raise InputError(
                    f"Line {number} should be like the first: two labels and a dictionary."
                ) from None
    return to_edges(edges, None, None, options.weight)
