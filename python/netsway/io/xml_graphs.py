"""GraphML and GEXF of any version. NetworkX expands XML entities, and refuses graphs that mix
directed and undirected edges."""

import re
from typing import Any

from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.io.options import Options
from netsway.io.records import Link, Vertex, from_records, value_of


def _parse(text: str) -> tuple[Any, Any]:
    """The root and its one graph, with the namespaces taken off all tags."""
    from defusedxml import DefusedXmlException, ElementTree

    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except DefusedXmlException:
        raise InputError(
            "The file declares XML entities, which can hide an attack; remove its DOCTYPE."
        ) from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"The file is not well-formed XML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"The file must hold one <graph>; this has {len(graphs)}.")
    return root, graphs[0]


def read_graphml(text: str, options: Options) -> EdgeList:
    root, graph = _parse(text)
    if next(graph.iter("hyperedge"), None) is not None:
        raise InputError("The file has hyperedges; write each as ordinary edges.")
    keys = root.findall("key")
    names = {key.get("id"): key.get("attr.name") or key.get("id") or "" for key in keys}

    def texts(element: Any) -> dict[str, str]:
        own_keys = (key for key in keys if key.get("for", "all") in (element.tag, "all"))
        data = {key.get("id"): key.findtext("default") for key in own_keys}
        data |= {item.get("key"): item.text for item in element.findall("data")}
        stripped = ((key, (text or "").strip()) for key, text in data.items())
        return {names.get(key, str(key)): text for key, text in stripped if text}

    def values(record: dict[str, str]) -> dict[str, Any]:
        return {name: value_of(text) for name, text in record.items()}

    records = [(node.get("id"), texts(node)) for node in graph.iter("node")]
    # igraph and yEd number their nodes so, and keep the names in an attribute.
    numbered = all(re.fullmatch(r"n[0-9]+", node or "") for node, _ in records)
    vertices = [
        Vertex(node, record.get("name", record.get("label")) if numbered else None, values(record))
        for node, record in records
    ]
    directed = graph.get("edgedefault") != "undirected"
    links = []
    for edge in graph.iter("edge"):
        mutual = edge.get("directed", str(directed)).lower() in ("false", "0")
        links.append(Link(edge.get("source"), edge.get("target"), mutual, values(texts(edge))))
    return from_records(vertices, links, directed, options)


def read_gexf(text: str, options: Options) -> EdgeList:
    _, graph = _parse(text)
    declared: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
    for group in graph.findall("attributes"):
        attributes = {x.get("id"): x for x in group.findall("attribute")}
        declared.setdefault(group.get("class"), {}).update(attributes)

    def record(element: Any) -> dict[str, Any]:
        known = declared[element.tag]
        data = {key: x.findtext("default") for key, x in known.items()}
        for x in element.iterfind("attvalues/attvalue"):
            data[x.get("for", x.get("id"))] = x.get("value")
        titled = {known.get(key, {}).get("title", key): value for key, value in data.items()}
        titled["weight"] = element.get("weight", titled.get("weight"))
        return {str(name): value_of(value) for name, value in titled.items() if value}

    if graph.get("mode") == "dynamic":
        options.notes.append("The graph changes over time; all its edges were read together.")
    default = graph.get("defaultedgetype", "undirected")
    vertices = [Vertex(x.get("id"), x.get("label"), record(x)) for x in graph.iter("node")]
    links = [
        Link(x.get("source"), x.get("target"), x.get("type", default) != "directed", record(x))
        for x in graph.iter("edge")
    ]
    return from_records(vertices, links, default == "directed", options)
