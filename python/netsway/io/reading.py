"""From a file to a graph."""

import os
import re
import unicodedata
from collections.abc import Sequence
from typing import IO, Any, cast

import numpy as np

from netsway import checks
from netsway.errors import warn
from netsway.files import PathLike
from netsway.graph import Graph
from netsway.graph.columns import Column
from netsway.graph.edges import EdgeList
from netsway.io.options import Options

_MOST_TYPED_LABELS = 50_000
_LOOKALIKES = str.maketrans(
    "\u2018\u2019\u201c\u201d\u2010\u2013\u2014", "''\"\"---", "\u200b\ufeff"
)


def read(
    path: PathLike | IO[Any],
    *,
    source: Column = None,
    target: Column = None,
    weight: Column = "auto",
    directed: bool | None = None,
    reverse: bool = False,
    nodes: Any = None,
    drop: Any = (),
    parallel: str = "sum",
    opposite: str = "max",
    negative: str = "error",
    format: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
) -> Graph:
    """Read a graph from a file, an open stream, or standard input (`"-"`).

    The format is told from the content. The graph's `notes` say what was guessed; what cannot be
    told raises `InputError`, naming the argument that settles it. Labels stay text unless all are
    plain integers.

    Args:
        source, target, weight, directed, reverse: As in `Graph`.
        drop, parallel, opposite, negative: Likewise.
        nodes: As in `Graph`, or the path of a table with one node to a row.
        format: `"edges"` or `"matrix"` for the shape of a table; or `"csv"`, `"tsv"`, `"snap"`,
            `"konect"`, `"xlsx"`, `"parquet"`, `"mtx"`, `"pajek"`, `"gml"`, `"graphml"`, `"gexf"`
            or `"dl"`.
        sheet: A workbook's sheet or a DL file's matrix, by name or by position from 0.
        encoding: Of a text file, such as `"cp1252"`.
        delimiter: Between cells; `" "` is any run of spaces and tabs.
        decimal: The decimal mark, `"."` or `","`.
        header: Whether an edge list's first row names its columns.

    >>> import io
    >>> read(io.StringIO("from;to;value\\noil;steel;2,5")).to_networkx().edges(data="weight")
    OutEdgeDataView([('oil', 'steel', 2.5)])
    """
    # The readers are loaded here, to keep `import netsway` quick.
    from netsway.io.formats import format_named, read_edges
    from netsway.io.node_table import with_node_table
    from netsway.io.source import load

    format = format_named(format)
    checks.choice("decimal", decimal, (None, ".", ","))
    if format == "tsv":
        delimiter = delimiter or "\t"
    header = None if header is None else checks.flag("header", header)
    options = Options(source, target, weight, format, sheet, encoding, delimiter, decimal, header)
    edges = read_edges(*load(path), options)
    if isinstance(nodes, str | os.PathLike):
        edges, nodes = with_node_table(edges, nodes, Options(decimal=decimal, notes=options.notes))
        _warn_of_lookalikes([*edges.labels, *nodes])
    else:
        _warn_of_lookalikes(edges.labels)
    edges.notes = [*options.notes, *edges.notes, *_case_note(edges.labels)]
    graph = Graph(
        edges,
        directed=directed,
        reverse=reverse,
        nodes=nodes,
        drop=_as_labels(drop, edges, nodes),
        parallel=parallel,
        opposite=opposite,
        negative=negative,
    )
    if directed is None and edges.directed is None and _each_edge_once(graph):
        graph._notes += (
            "No edge has an opposite. If each stands for both directions, use directed=False.",
        )
    return graph


def _warn_of_lookalikes(labels: Sequence[Any]) -> None:
    """Labels are never merged, but two that a reader cannot tell apart are probably one node."""
    try:
        text = "\0".join(cast(Sequence[str], labels))
    except TypeError:  # they are numbers
        return
    if text.isascii() and (" " not in text or "  " not in text):  # one character is found faster
        return
    plain = re.sub(r" {2,}", " ", unicodedata.normalize("NFKC", text).translate(_LOOKALIKES))
    seen: dict[str, Any] = {}
    for label, key in zip(labels, plain.split("\0"), strict=False):
        if seen.setdefault(key, label) != label:
            warn(f"{seen[key]!a} and {label!a} look alike, but are read as different nodes.")
            return


def _case_note(labels: Sequence[Any]) -> list[str]:
    """Only a note, and only in a table that was typed: codes often differ in letter case alone."""
    seen: dict[str, str] = {}
    for label in labels if len(labels) <= _MOST_TYPED_LABELS else ():
        if isinstance(label, str) and (first := seen.setdefault(label.casefold(), label)) != label:
            return [f"{first!r} and {label!r} differ only in letter case, but are two nodes."]
    return []


def _as_labels(drop: Any, edges: EdgeList, nodes: Any) -> Any:
    """Labels to drop may be given as text or as numbers, whichever the file's turned out to be."""
    names = [drop] if isinstance(drop, str | int) else list(() if drop is None else drop)
    if not names:
        return names
    known = {str(x): x for x in (*edges.labels, *(nodes if isinstance(nodes, dict) else ()))}
    return [known.get(str(name), name) for name in names]


def _each_edge_once(graph: Graph) -> bool:
    csr = graph._csr
    sample = np.arange(0, csr.m, max(1, csr.m // 2000))
    tails = np.searchsorted(csr.offsets, sample, "right") - 1
    return csr.m > 1 and not any(map(csr.weight, csr.heads[sample].tolist(), tails.tolist()))
