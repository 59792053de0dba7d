"""Telling a file's format, and handing it to its reader."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from netsway import checks
from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.io import source, xlsx
from netsway.io.cells import typed
from netsway.io.delimited import read_delimited
from netsway.io.gml import read_gml
from netsway.io.matrix_market import read_matrix_market
from netsway.io.options import Options
from netsway.io.pajek import read_pajek
from netsway.io.parquet import read_parquet
from netsway.io.table import read_rows
from netsway.io.totals import without_list_totals
from netsway.io.ucinet import read_ucinet
from netsway.io.xml_graphs import read_gexf, read_graphml


class _GraphFormat(NamedTuple):
    read: Callable[[str, Options], EdgeList]
    beginning: bytes  # a pattern


_GRAPH_FORMATS = {
    "mtx": _GraphFormat(read_matrix_market, rb"\s*%+\s*MatrixMarket"),
    "pajek": _GraphFormat(read_pajek, rb"(\s*%[^\n]*\n)*+\s*\*(vertices|network)\b"),
    "gml": _GraphFormat(read_gml, rb"(\s*(#|creator\b|version\b)[^\n]*\n)*+\s*graph\s*\["),
    "graphml": _GraphFormat(read_graphml, rb"(?s)\s*(?=<).*?<(\w+:|!DOCTYPE )?graphml\b"),
    "gexf": _GraphFormat(read_gexf, rb"(?s)\s*(?=<).*?<(\w+:|!DOCTYPE )?gexf\b"),
    "dl": _GraphFormat(read_ucinet, rb"\s*dl[\s,]+(n|nm|nr|format)(\s*=|\s+[0-9])"),
}
_TABLES = ("csv", "tsv", "edges", "matrix", "snap", "konect", "xlsx", "parquet")
_SPELLINGS = {"net": "pajek", "ucinet": "dl", "edgelist": "edges", "txt": "csv"}

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_OTHER_MARKUP = re.compile(rb"\s*(<(\?xml|!doctype|html)|\{\s*\"|\[\s*[\[{])", re.IGNORECASE)
_BYTES_PER_BYTE = 30  # of the readers of graph formats


def format_named(name: str | None) -> str | None:
    name = _SPELLINGS.get(name, name) if isinstance(name, str) else name
    checks.choice("format", name, (None, *_TABLES, *_GRAPH_FORMATS))
    return name


def read_edges(data: bytes, name: str, options: Options) -> EdgeList:
    if data.startswith(_OLD_EXCEL):
        raise InputError("This is an old or password-protected Excel file. Save it as XLSX or CSV.")
    if options.format == "parquet" or (data.startswith(b"PAR1") and data.endswith(b"PAR1")):
        edges = read_parquet(data, options)
    elif options.format == "xlsx" or data.startswith(xlsx.SIGNATURE):
        edges = read_rows(xlsx.sheet_rows(data, options), options)
    else:
        data = source.as_utf8(data, options)
        if format := _GRAPH_FORMATS.get(options.format or _text_format(data, name)):
            source.require_room(_BYTES_PER_BYTE * len(data))
            return format.read(data.decode(), options)
        edges = read_delimited(data, options)
    if edges.implied:  # a list, and not a matrix
        edges = without_list_totals(edges)
    return replace(edges, labels=typed(edges.labels))


def _text_format(data: bytes, name: str) -> str:
    for key, format in _GRAPH_FORMATS.items():
        if re.match(format.beginning, data[:8192], re.IGNORECASE):
            return key
    suffix = name.lower().removesuffix(".gz").rpartition(".")[2]
    if suffix in _GRAPH_FORMATS:
        return suffix
    if _OTHER_MARKUP.match(data[:200]):
        raise InputError(
            "This looks like HTML, JSON or XML other than GraphML and GEXF. Export the edges as "
            "CSV."
        )
    return "csv"
