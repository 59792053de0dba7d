"""Telling a file's format, and handing it to its reader."""

import importlib
import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import IO, Any, cast

import numpy as np

from netsway import checks
from netsway.errors import InputError, warn
from netsway.files import PathLike
from netsway.graph import Graph
from netsway.graph.columns import Column
from netsway.graph.edges import EdgeList
from netsway.io.options import Options, typed

_GRAPH_READERS = {  # module, function, and how such a file begins
    "mtx": ("matrix_market", "read_matrix_market", rb"\s*%+\s*MatrixMarket"),
    "pajek": ("pajek", "read_pajek", rb"(\s*%[^\n]*\n)*+\s*\*(vertices|network)\b"),
    "gml": ("gml", "read_gml", rb"(\s*(#|creator\b|version\b)[^\n]*\n)*+\s*graph\s*\["),
    "graphml": ("xml_graphs", "read_graphml", rb"(?s)\s*(?=<).*?<(\w+:|!DOCTYPE )?graphml\b"),
    "gexf": ("xml_graphs", "read_gexf", rb"(?s)\s*(?=<).*?<(\w+:|!DOCTYPE )?gexf\b"),
    "dl": ("ucinet", "read_ucinet", rb"\s*dl[\s,]+(n|nm|nr|format)(\s*=|\s+[0-9])"),
}
_TABLES = ("csv", "tsv", "edges", "matrix", "snap", "konect")
FORMATS = (*_TABLES, "xlsx", "parquet", *_GRAPH_READERS)

_LOOKALIKES = str.maketrans(
    "\u2018\u2019\u201c\u201d\u2010\u2013\u2014", "''\"\"---", "\u200b\ufeff"
)
_SPELLINGS = {"net": "pajek", "ucinet": "dl", "edgelist": "edges", "txt": "csv"}
_BYTES_PER_BYTE = 30  # of the readers of graph formats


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
    from netsway.io.source import load

    format = _SPELLINGS.get(format, format) if isinstance(format, str) else format
    checks.choice("format", format, (None, *FORMATS))
    checks.choice("decimal", decimal, (None, ".", ","))
    if format == "tsv":
        delimiter = delimiter or "\t"
    header = None if header is None else checks.flag("header", header)
    options = Options(source, target, weight, format, sheet, encoding, delimiter, decimal, header)
    edges = _edges(*load(path), options)
    if isinstance(nodes, str | os.PathLike):
        edges, nodes = _with_node_table(edges, nodes, Options(decimal=decimal, notes=options.notes))
    _warn_of_lookalikes(edges.labels)
    edges.notes = [*options.notes, *edges.notes]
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


def _edges(data: bytes, name: str, options: Options) -> EdgeList:
    from netsway.io import binary, delimited, edge_table, source, table

    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or password-protected Excel file. Save it as XLSX or CSV.")
    if options.format == "parquet" or (data.startswith(b"PAR1") and data.endswith(b"PAR1")):
        edges = binary.read_parquet(data, options)
    elif options.format == "xlsx" or data.startswith(b"PK\x03\x04"):
        edges = edge_table.without_total(table.read_rows(binary.sheet_rows(data, options), options))
    else:
        data = source.as_utf8(data, options)
        format = options.format or _text_format(data, name)
        if format in _GRAPH_READERS:
            source.require_room(_BYTES_PER_BYTE * len(data))
            module, function, _ = _GRAPH_READERS[format]
            reader = getattr(importlib.import_module(f"netsway.io.{module}"), function)
            return cast(EdgeList, reader(data.decode(), options))
        edges = edge_table.without_total(delimited.read_delimited(data, options))
    return replace(edges, labels=typed(edges.labels))


def _text_format(data: bytes, name: str) -> str:
    for format, (_, _, beginning) in _GRAPH_READERS.items():
        if re.match(beginning, data[:8192], re.IGNORECASE):
            return format
    suffix = name.lower().removesuffix(".gz").rpartition(".")[2]
    if suffix in _GRAPH_READERS:
        return suffix
    if re.match(rb"\s*(<(\?xml|!doctype|html)|\{\s*\"|\[\s*[\[{])", data[:200], re.IGNORECASE):
        raise InputError(
            "This looks like HTML, JSON or XML other than GraphML and GEXF. Export the edges as "
            "CSV."
        )
    return "csv"


def _with_node_table(edges: EdgeList, path: PathLike, options: Options) -> tuple[EdgeList, Any]:
    from netsway.graph.foreign import unique_nodes
    from netsway.io import binary, delimited, node_table, source

    data, _ = source.load(path)
    known = list(map(str, edges.labels))
    if data.startswith(b"PK\x03\x04"):
        rows = binary.sheet_rows(data, options)
    else:
        data = source.as_utf8(data, options)
        whole_lines = set(data.decode().splitlines()[:50]).intersection(known)
        options.delimiter = (
            "\t" if any(" " in line or "," in line for line in whole_lines) else None
        )
        rows = delimited.text_rows(data, options)
    table = node_table.node_rows(rows, set(known), options)
    labels = typed(known + [label for label, _ in table])  # one rule for both files
    renamed = dict(zip(edges.labels, labels, strict=False))
    attributes = {
        name: {renamed[x]: value for x, value in values.items()}
        for name, values in edges.attributes.items()
    }
    edges = replace(edges, labels=labels[: len(known)], attributes=attributes)
    return edges, unique_nodes(
        zip(labels[len(known) :], (record for _, record in table), strict=True)
    )


def _warn_of_lookalikes(labels: Sequence[Any]) -> None:
    """Labels are never merged, but two that a reader cannot tell apart are probably one node."""
    if not labels or not isinstance(labels[0], str):
        return
    text = "\0".join(map(str, labels))
    if text.isascii() and "  " not in text:
        return
    plain = re.sub(r" {2,}", " ", unicodedata.normalize("NFKC", text).translate(_LOOKALIKES))
    seen: dict[str, Any] = {}
    for label, key in zip(labels, plain.split("\0"), strict=False) if plain != text else ():
        if seen.setdefault(key, label) != label:
            warn(f"{seen[key]!a} and {label!a} look alike, but are read as different nodes.")
            return


def _as_labels(drop: Any, edges: EdgeList, nodes: Any) -> Any:
    """Labels to drop may be given as text or as numbers, whichever the file's turned out to be."""
    names = [drop] if isinstance(drop, str | int) else list(() if drop is None else drop)
    known = (
        {str(x): x for x in (*edges.labels, *(nodes if isinstance(nodes, dict) else ()))}
        if names
        else {}
    )
    return [known.get(str(name), name) for name in names]


def _each_edge_once(graph: Graph) -> bool:
    csr = graph._csr
    sample = np.arange(0, csr.m, max(1, csr.m // 2000))
    tails = np.searchsorted(csr.offsets, sample, "right") - 1
    return csr.m > 1 and not any(map(csr.weight, csr.heads[sample].tolist(), tails.tolist()))
