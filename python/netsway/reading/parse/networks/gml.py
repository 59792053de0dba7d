"""GML, as in `graph [ node [ id 1 label "a" ] edge [ source 1 target 1 ] ]`.

NetworkX reads it too, but refuses repeated edges and text that is not ASCII.
"""

import re
from typing import Any, TypeAlias

from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.networks import declared
from netsway.reading.parse.networks.declared import WORD_SHOWN, Link, Vertex
from netsway.reading.records import Part

Block: TypeAlias = list[tuple[str, Any]]
"""The keys and values between two brackets. A value is a number, a text or another block."""

BEGINNING = rb"(\s*(#[^\n]*\n|(?!graph\b)\w+\s+(\"[^\"]*\"|[-+.\w]+)))*+\s*graph\s*\["
"""`graph [`, perhaps after comments and pairs such as `Creator "yEd"`."""

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')  # a comment, text, bracket or word
_YES = (1, "1", "true")


def read(text: str, options: Options, log: Log) -> list[Part]:
    graphs = _blocks_named(_parse(text), "graph")
    if not graphs:
        raise InputError("A GML file must hold a 'graph [ ... ]'; this has none.")
    names = []
    for graph in graphs:
        attributes = _plain_values(graph)
        names.append(str(attributes.get("label", attributes.get("name", ""))))

    def read_graph(position: int, log: Log) -> list[Part]:
        return [_graph_part(graphs[position], log)]

    return declared.read_chosen_networks(names, read_graph, options, log)


def _parse(text: str) -> Block:
    """Return the whole file as one block."""
    open_blocks: list[Block] = [[]]
    key = None  # set while its value is awaited
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is not None and token != "]":
            value = _parse_value(token)
            open_blocks[-1].append((key, value))
            if token == "[":
                open_blocks.append(value)
            key = None
        elif key is None and token == "]" and len(open_blocks) > 1:
            open_blocks.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        else:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(
                f"Line {line}: {token[:WORD_SHOWN]!r} is out of place in GML, which is pairs of "
                "key and value."
            )
    if key is not None or len(open_blocks) > 1:
        raise InputError("The GML file ends before its brackets close; it may be cut short.")
    return open_blocks[0]


def _parse_value(token: str) -> Any:
    if token == "[":
        return []
    if token[0] == '"':
        return declared.unescape_entities(token[1:-1])
    return declared.parse_value(token)


def _blocks_named(block: Block, name: str) -> list[Block]:
    return [value for key, value in block if key == name and isinstance(value, list)]


def _plain_values(block: Block) -> dict[str, Any]:
    return {key: value for key, value in block if not isinstance(value, list)}


def _graph_part(graph: Block, log: Log) -> Part:
    directed = _plain_values(graph).get("directed") in _YES
    nodes = _blocks_named(graph, "node")
    edges = _blocks_named(graph, "edge")
    declared.report_unused(_names_of_inner_blocks([graph, *nodes, *edges]) - {"node", "edge"}, log)

    vertices = []
    for attributes in map(_plain_values, nodes):
        node_id = attributes.pop("id", None)
        name = attributes.pop("label", attributes.get("name", ""))
        vertices.append(Vertex(node_id, str(name), attributes))
    links = []
    for attributes in map(_plain_values, edges):
        source = attributes.pop("source", None)
        target = attributes.pop("target", None)
        is_directed = attributes.pop("directed", int(directed)) in _YES  # Gephi marks each edge
        links.append(Link(source, target, not is_directed, attributes))
    return Part(declared.graph_records(vertices, links, directed, log), log)


def _names_of_inner_blocks(blocks: list[Block]) -> set[str]:
    """Return the keys whose values are blocks, such as `graphics`."""
    names = set()
    for block in blocks:
        for key, value in block:
            if isinstance(value, list):
                names.add(key)
    return names
