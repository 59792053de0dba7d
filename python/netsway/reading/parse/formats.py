"""Telling a file's format, and handing it to its reader."""

import re
from collections.abc import Callable
from typing import NamedTuple

from netsway.base import checks
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.source import BEGINNING_BYTES, Source
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.parse import columnar, frames, workbook
from netsway.reading.parse.networks import gexf, gml, graphml, lgl, matrix_market, pajek, ucinet
from netsway.reading.parse.tables.delimited import delimited_parts
from netsway.reading.parse.tables.nodes import IsNode, node_rows, node_table
from netsway.reading.records import NodeTable, Part


class _GraphFormat(NamedTuple):
    read: Callable[[str, Options, Log], list[Part]]
    beginning: bytes  # a pattern for how such a file begins, in any letter case


_GRAPH_FORMATS = {
    "mtx": _GraphFormat(matrix_market.read, matrix_market.BEGINNING),
    "pajek": _GraphFormat(pajek.read, pajek.BEGINNING),
    "gml": _GraphFormat(gml.read, gml.BEGINNING),
    "graphml": _GraphFormat(graphml.read, graphml.BEGINNING),
    "gexf": _GraphFormat(gexf.read, gexf.BEGINNING),
    "dl": _GraphFormat(ucinet.read, ucinet.BEGINNING),
    "lgl": _GraphFormat(lgl.read, lgl.BEGINNING),
}
_WORKBOOKS = ("xlsx", "xls", "ods")
_TABLES = ("csv", "tsv", "edges", "matrix", "adjacency", "snap", "konect", "parquet", "stata")
_SYNONYMS = {
    "net": "pajek",
    "paj": "pajek",
    "ucinet": "dl",
    "edgelist": "edges",
    "txt": "csv",
    "dta": "stata",
    "adjlist": "adjacency",
}

# XML or HTML; or JSON, which begins with `{"`, `[[` or `[{`.
_OTHER_MARKUP = re.compile(rb"\s*(<(\?xml|!doctype|html)|\{\s*\"|\[\s*[\[{])", re.IGNORECASE)
_MARKUP_SAMPLE = 200  # bytes
_BYTES_PER_BYTE = 30  # the memory that the reader of a graph format takes, for each byte of text


def standard_format_name(name: str | None) -> str | None:
    """Check the argument `format`, and return its standard spelling: "pajek" for "net"."""
    if isinstance(name, str):
        name = _SYNONYMS.get(name, name)
    checks.choice("format", name, (None, *_TABLES, *_WORKBOOKS, *_GRAPH_FORMATS))
    return name


def parse_file(source: Source, options: Options, log: Log) -> list[Part]:
    """Read a file of edges in any format. It gives a part for each sheet, matrix or network."""
    if options.format in _WORKBOOKS or workbook.is_workbook(source):
        return workbook.sheet_parts(source, options, log)
    frame = columnar.frame_in_file(source, options.format)
    if frame is not None:
        _refuse_cell_range(options)
        return frames.frame_parts(frame, options, log)
    text = Text(source, options.encoding, log)
    format = options.format or _guess_text_format(text.head, source.name)
    if format in _GRAPH_FORMATS:
        _refuse_cell_range(options)
        return _GRAPH_FORMATS[format].read(text.read_all(_BYTES_PER_BYTE), options, log)
    return delimited_parts(text, options, log)


def parse_node_file(source: Source, is_node: IsNode, decimal: str | None, log: Log) -> NodeTable:
    """Read a file that has a row of attributes for each node."""
    if workbook.is_workbook(source):
        return node_table(workbook.first_table(source, log), is_node, decimal, log)
    frame = columnar.frame_in_file(source, None)
    if frame is not None:
        return frames.frame_nodes(frame)
    rows = node_rows(Text(source, None, log), is_node, log)
    return node_table(rows, is_node, decimal, log)


def _refuse_cell_range(options: Options) -> None:
    if options.cells is not None:
        raise InputError(f"{arg('cells')} is for sheets and delimited text; leave it out here.")


def _guess_text_format(head: bytes, file_name: str) -> str:
    """Tell the format by how the text begins, or else by a suffix such as `.gml`."""
    for name, format in _GRAPH_FORMATS.items():
        if re.match(format.beginning, head[:BEGINNING_BYTES], re.IGNORECASE):
            return name
    suffix = file_name.lower().rpartition(".")[2]
    if suffix in _GRAPH_FORMATS:
        return suffix
    if _OTHER_MARKUP.match(head[:_MARKUP_SAMPLE]):
        raise InputError(
            "This looks like HTML, JSON or XML other than GraphML and GEXF. Export the edges as "
            "CSV."
        )
    return "csv"
