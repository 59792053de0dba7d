"""GraphML and GEXF of any version. NetworkX expands XML entities, and refuses graphs that mix
directed and undirected edges."""

import re
from typing import Any

from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.io.options import Options, from_records, value_of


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
    defaults = {
        kind: {
            key.get("id"): key.findtext("default")
            for key in keys
            if key.get("for", "all") in (kind, "all")
        }
        for kind in ("node", "edge")
    }

    def record(element: Any) -> dict[str, str]:
        data = defaults[element.tag] | {
            item.get("key"): item.text for item in element.findall("data")
        }
        return {
            names.get(key, str(key)): value.strip()
            for key, value in data.items()
            if value and value.strip()
        }

    def values(texts: dict[str, str]) -> dict[str, Any]:
        return {name: value_of(value) for name, value in texts.items()}

    records = [(node.get("id"), record(node)) for node in graph.iter("node")]
    numbered = all(
        re.fullmatch(r"n[0-9]+", node or "") for node, _ in records
    )  # as igraph and yEd write
    nodes = [
        (node, texts.get("name", texts.get("label")) if numbered else None, values(texts))
        for node, texts in records
    ]
    directed = graph.get("edgedefault") != "undirected"
    links = [
        (
            edge.get("source"),
            edge.get("target"),
            edge.get("directed", str(directed)).lower() in ("false", "0"),
            values(record(edge)),
        )
        for edge in graph.iter("edge")
    ]
    return from_records(nodes, links, directed, options)


def read_gexf(text: str, options: Options) -> EdgeList:
    _, graph = _parse(text)
    declared: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
    for group in graph.findall("attributes"):
        declared.setdefault(group.get("class"), {}).update(
            (x.get("id"), x) for x in group.findall("attribute")
        )

    def record(element: Any) -> dict[str, Any]:
        known = declared[element.tag]
        data = {key: x.findtext("default") for key, x in known.items()}
        data |= {
            x.get("for", x.get("id")): x.get("value") for x in element.findall("attvalues/attvalue")
        }
        titled = {
            known[key].get("title", key) if key in known else key: value
            for key, value in data.items()
        }
        titled["weight"] = element.get("weight", titled.get("weight"))
        return {str(name): value_of(value) for name, value in titled.items() if value}

    if graph.get("mode") == "dynamic":
        options.notes.append("The graph changes over time; all its edges were read together.")
    default = graph.get("defaultedgetype", "undirected")
    nodes = [(node.get("id"), node.get("label"), record(node)) for node in graph.iter("node")]
    links = [
        (
            edge.get("source"),
            edge.get("target"),
            edge.get("type", default) != "directed",
            record(edge),
        )
        for edge in graph.iter("edge")
    ]
    return from_records(nodes, links, default == "directed", options)
