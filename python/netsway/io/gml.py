"""GML. NetworkX refuses repeated edges and text that is not ASCII."""

import html
import re
from typing import Any, TypeAlias

from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.io.options import Options
from netsway.io.records import Link, Vertex, from_records, value_of

Pairs: TypeAlias = list[tuple[str, Any]]

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')


def _value(token: str) -> Any:
    if token == "[":
        return []
    return html.unescape(token[1:-1]) if token[0] == '"' else value_of(token)


def _parse(text: str) -> Pairs:
    stack: list[Pairs] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        elif key is None or token == "]":
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(
                f"Line {line}: {token[:40]!r} is out of place in GML, which is pairs of key and "
                "value."
            )
        else:
            value = _value(token)
            stack[-1].append((key, value))
            if isinstance(value, list):
                stack.append(value)
            key = None
    if key is not None or len(stack) > 1:
        raise InputError("The GML file ends before its brackets close; it may be cut short.")
    return stack[0]


def _lists(pairs: Pairs, key: str) -> list[Pairs]:
    return [value for name, value in pairs if name == key and isinstance(value, list)]


def _record(pairs: Pairs) -> dict[str, Any]:
    return {name: value for name, value in pairs if not isinstance(value, list)}


def read_gml(text: str, options: Options) -> EdgeList:
    graphs = _lists(_parse(text), "graph")
    if len(graphs) != 1:
        raise InputError(f"A GML file must hold one 'graph [ ... ]'; this has {len(graphs)}.")
    directed = _record(graphs[0]).get("directed") in (1, "1", "true")
    nodes = [
        Vertex(record.pop("id", None), str(record.pop("label", record.get("name", ""))), record)
        for record in map(_record, _lists(graphs[0], "node"))
    ]
    links = [
        Link(record.pop("source", None), record.pop("target", None), not directed, record)
        for record in map(_record, _lists(graphs[0], "edge"))
    ]
    return from_records(nodes, links, directed, options)
