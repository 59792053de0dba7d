"""Telling a file's format, and handing it to its reader."""

import re
from collections.abc import Callable
from typing import NamedTuple

from netsway.base import checks
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.source import Source
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.parse import columnar, frames, workbook
from netsway.reading.parse.networks import gexf, gml, graphml, lgl, matrix_market, pajek, ucinet
from netsway.reading.parse.tables.delimited import delimited_parts
from netsway.reading.parse.tables.nodes import IsNode, node_rows, node_table
from netsway.reading.records import NodeTable, Part


class _GraphFormat(NamedTuple):
    read: Callable[[str, Options, Log], list[Part]]
    beginning: bytes  # a pattern


_GRAPH_FORMATS = {
    "mtx": _GraphFormat(matrix_market.read, rb"\s*%+\s*MatrixMarket"),
    "pajek": _GraphFormat(pajek.read, pajek.BEGINNING),
    "gml": _GraphFormat(
        gml.read, rb"(\s*(#[^\n]*\n|(?!graph\b)\w+\s+(\"[^\"]*\"|[-+.\w]+)))*+\s*graph\s*\["
    ),
    "graphml": _GraphFormat(graphml.read, rb"(?s)\s*(?=<).*?<(\w+:|!DOCTYPE )?graphml\b"),
    "gexf": _GraphFormat(gexf.read, rb"(?s)\s*(?=<).*?<(\w+:|!DOCTYPE )?gexf\b"),
    "dl": _GraphFormat(ucinet.read, rb"\s*dl[\s,]+(n|nm|nr|nc|format)(\s*=|\s+[0-9])"),
    "lgl": _GraphFormat(lgl.read, lgl.BEGINNING),
}
_WORKBOOKS = ("xlsx", "xls", "ods")
_TABLES = ("csv", "tsv", "edges", "matrix", "adjacency", "snap", "konect", "parquet", "stata")
_SPELLINGS = {
    "net": "pajek",
    "paj": "pajek",
    "ucinet": "dl",
    "edgelist": "edges",
    "txt": "csv",
    "dta": "stata",
    "adjlist": "adjacency",
}

_OTHER_MARKUP = re.compile(rb"\s*(<(\?xml|!doctype|html)|\{\s*\"|\[\s*[\[{])", re.IGNORECASE)
_BYTES_PER_BYTE = 30  # of the readers of graph formats
_BEGINNING = 2**13  # bytes


def format_named(name: str | None) -> str | None:
    name = _SPELLINGS.get(name, name) if isinstance(name, str) else name
    checks.choice("format", name, (None, *_TABLES, *_WORKBOOKS, *_GRAPH_FORMATS))
    return name


def parse_file(source: Source, options: Options, log: Log) -> list[Part]:
    if options.format in _WORKBOOKS or workbook.is_workbook(source):
        return workbook.sheet_parts(source, options, log)
    frame = columnar.frame_in(source, options.format)
    if frame is not None:
        _refuse_cells(options)
        return frames.frame_parts(frame, options, log)
    text = Text(source, options.encoding, log)
    if format := _GRAPH_FORMATS.get(options.format or _text_format(text.head, source.name)):
        _refuse_cells(options)
        return format.read(text.whole(_BYTES_PER_BYTE), options, log)
    return delimited_parts(text, options, log)


def parse_node_file(source: Source, is_node: IsNode, decimal: str | None, log: Log) -> NodeTable:
    if workbook.is_workbook(source):
        return node_table(workbook.first_table(source, log), is_node, decimal, log)
    frame = columnar.frame_in(source, None)
    if frame is not None:
        return frames.frame_nodes(frame)
    return node_table(node_rows(Text(source, None, log), is_node, log), is_node, decimal, log)


def _refuse_cells(options: Options) -> None:
    if options.cells is not None:
        raise InputError(f"{arg('cells')} is for sheets and delimited text; leave it out here.")


def _text_format(head: bytes, name: str) -> str:
    for key, format in _GRAPH_FORMATS.items():
        if re.match(format.beginning, head[:_BEGINNING], re.IGNORECASE):
            return key
    suffix = name.lower().rpartition(".")[2]
    if suffix in _GRAPH_FORMATS:
        return suffix
    if _OTHER_MARKUP.match(head[:200]):
        raise InputError(
            "This looks like HTML, JSON or XML other than GraphML and GEXF. Export the edges as "
            "CSV."
        )
    return "csv"
