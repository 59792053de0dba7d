"""CSV, TSV and whitespace text, with the dialects of SNAP, KONECT and NetworkX."""

import ast
import re
from dataclasses import replace

from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.graph.foreign import to_edges
from netsway.io.delimiter import NAMES
from netsway.io.options import Options
from netsway.io.scanning import scanned_edges
from netsway.io.table import read_rows
from netsway.io.text import KONECT, line_offset, text_rows, with_delimiter

_UNDIRECTED_SNAP = re.compile(rb"#\s*Undirected graph")
_NETWORKX_LINE = re.compile(r"(\S+) (\S+) (\{.*\})")


def read_delimited(data: bytes, options: Options) -> EdgeList:
    if _NETWORKX_LINE.fullmatch(data[: line_offset(data, 1)].decode().strip()):
        return _networkx_list(data.decode(), options)
    data, delimiter = with_delimiter(data, options)
    options.notes.append(f"Cells are separated by {NAMES.get(delimiter, repr(delimiter))}.")
    edges = scanned_edges(data, delimiter, options)
    if edges is None:
        edges = read_rows(text_rows(data, delimiter, options), options)
    if konect := KONECT.match(data):
        edges = _two_sided(edges, options) if konect[1] == b"bip" else edges
        return replace(edges, directed=konect[1] == b"asym")
    return replace(edges, directed=False) if _UNDIRECTED_SNAP.match(data) else edges


def _two_sided(edges: EdgeList, options: Options) -> EdgeList:
    """The two columns of a bipartite file number their nodes separately."""
    options.notes.append("A bipartite KONECT file: the two sides' labels begin with L and R.")
    left = [f"L{edges.labels[k]}" for k in edges.tails.tolist()]
    right = [f"R{edges.labels[k]}" for k in edges.heads.tolist()]
    return EdgeList.from_ends(left, right, edges.weights)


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
