"""GraphML, with the node labels of igraph and yEd."""

import re
from typing import Any

from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.networks import declared, markup
from netsway.reading.parse.networks.declared import Link, Vertex
from netsway.reading.parse.networks.markup import Element
from netsway.reading.records import Part

BEGINNING = markup.beginning_of(b"graphml")

_REFUSALS = {
    "hyperedge": "The file has hyperedges; write each as ordinary edges.",
    "locator": "The file points to a graph kept elsewhere (<locator>); read that file instead.",
}
_GENERATED_ID = re.compile(r"n[0-9]+(::n[0-9]+)*")  # n0 or n0::n1, as igraph and yEd write them


class _Keys:
    """The attributes that a file declares, as in `<key id="d0" for="node" attr.name="gdp"/>`.

    A node or an edge gives one a value with `<data key="d0">2700</data>`.
    """

    def __init__(self, root: Element) -> None:
        self._keys = {key.get("id"): key for key in root.findall("key")}
        self._defaults = {"node": self._defaults_for("node"), "edge": self._defaults_for("edge")}

    def values_of(self, element: Element) -> dict[str, Any]:
        """Return the attributes of a node or an edge by name, each in its declared type."""
        values = {}
        for key_id, text in self._texts_by_id(element).items():
            declared_type = self._keys.get(key_id, {}).get("attr.type")
            values[self._name_of(key_id)] = markup.typed_value(text, declared_type)
        return values

    def texts_of(self, element: Element) -> dict[str, str]:
        """Return the attributes of a node or an edge by name, as they are written."""
        return {self._name_of(key_id): text for key_id, text in self._texts_by_id(element).items()}

    def _defaults_for(self, tag: str) -> dict[str, str | None]:
        defaults = {}
        for key_id, key in self._keys.items():
            if key.get("for", "all") in (tag, "all"):
                defaults[key_id] = key.findtext("default")
        return defaults

    def _texts_by_id(self, element: Element) -> dict[str, str]:
        stated = {data.get("key"): data.text for data in element.findall("data")}
        texts = self._defaults[element.tag] | stated
        return {key_id: text.strip() for key_id, text in texts.items() if text and text.strip()}

    def _name_of(self, key_id: str) -> str:
        name = self._keys.get(key_id, {}).get("attr.name")
        return str(name or key_id)


def read(text: str, options: Options, log: Log) -> list[Part]:
    root = markup.parse_xml(text)
    graphs = markup.find_graphs(root)
    keys = _Keys(root)
    names = [graph.get("id", "") for graph in graphs]

    def read_graph(position: int, log: Log) -> list[Part]:
        return [_graph_part(graphs[position], keys, log)]

    return declared.read_chosen_networks(names, read_graph, options, log)


def _graph_part(graph: Element, keys: _Keys, log: Log) -> Part:
    _check_features(graph, log)
    vertices = _read_nodes(graph, keys)
    links = _read_edges(graph, keys)
    directed = graph.get("edgedefault") != "undirected"
    return Part(declared.graph_records(vertices, links, directed, log), log)


def _check_features(graph: Element, log: Log) -> None:
    """Refuse what cannot be read, and note what is not used."""
    tags = {element.tag for element in graph.iter()}
    for tag, message in _REFUSALS.items():
        if tag in tags:
            raise InputError(message)
    if graph.find(".//graph") is not None:
        log.note("Graphs nested in nodes were read as part of the whole.")
    unused = []
    if "port" in tags:
        unused.append("ports")
    if any(len(data) for data in graph.iter("data")):  # yEd puts its shapes inside <data>
        unused.append("drawing")
    if graph.find("data") is not None:
        unused.append("graph data")
    declared.report_unused(unused, log)


def _read_nodes(graph: Element, keys: _Keys) -> list[Vertex]:
    """Read the nodes. They go by their ids, unless those are all like `n0` and say nothing."""
    nodes = list(graph.iter("node"))
    has_generated_ids = all(_GENERATED_ID.fullmatch(node.get("id") or "") for node in nodes)
    vertices = []
    for node in nodes:
        name = _node_name(node, keys) if has_generated_ids else None
        vertices.append(Vertex(node.get("id"), name, keys.values_of(node)))
    return vertices


def _node_name(node: Element, keys: _Keys) -> str | None:
    """Return the attribute `name` or `label`, or else the text that yEd draws on the node."""
    texts = keys.texts_of(node)
    drawn_text = node.findtext("data//NodeLabel", "").strip()
    return texts.get("name") or texts.get("label") or drawn_text or None


def _read_edges(graph: Element, keys: _Keys) -> list[Link]:
    """Read the edges of the graph and of those nested in it, each with its own default."""
    links = []
    for subgraph in graph.iter("graph"):
        is_undirected = subgraph.get("edgedefault", graph.get("edgedefault")) == "undirected"
        for edge in subgraph.findall("edge"):
            mutual = is_undirected
            if "directed" in edge.attrib:
                mutual = edge.get("directed").lower() in ("false", "0")
            links.append(Link(edge.get("source"), edge.get("target"), mutual, keys.values_of(edge)))
    return links
