"""GEXF of any version. Times and kinds of edges become dimensions."""

from typing import Any, NamedTuple, TypeAlias

from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.networks import declared, markup
from netsway.reading.parse.networks.declared import Link, Vertex
from netsway.reading.parse.networks.markup import Element
from netsway.reading.records import Part

Declarations: TypeAlias = dict[str, Element]
"""The elements such as `<attribute id="0" title="gdp" type="float"/>`, by their ids."""

BEGINNING = markup.beginning_of(b"gexf")

_DRAWING_TAGS = {"color", "position", "size", "shape", "thickness"}
# The XML attributes by which the versions of GEXF say when something begins.
_START_ATTRIBUTES = ("timestamp", "start", "startopen", "timestamps", "intervals")


class _Value(NamedTuple):
    """One value of an attribute of a node or an edge."""

    name: str
    value: Any
    start: str | None  # the time from which it holds, if it has one


def read(text: str, options: Options, log: Log) -> list[Part]:
    graphs = markup.find_graphs(markup.parse_xml(text))
    names = [graph.get("name", graph.get("timestamp", "")) for graph in graphs]

    def read_graph(position: int, log: Log) -> list[Part]:
        return [_graph_part(graphs[position], log)]

    return declared.read_chosen_networks(names, read_graph, options, log)


def _graph_part(graph: Element, log: Log) -> Part:
    default_type = graph.get("defaultedgetype", "undirected")
    edge_declarations = _declarations(graph, "edge")
    links = []
    for edge in graph.iter("edge"):
        mutual = edge.get("type", default_type) != "directed"
        for attributes in _edge_versions(edge, edge_declarations):
            links.append(Link(edge.get("source"), edge.get("target"), mutual, attributes))
    declared.report_unused(_unused_features(graph), log)
    node_declarations = _declarations(graph, "node")
    vertices = [_read_node(node, node_declarations, log) for node in graph.iter("node")]

    records = declared.graph_records(vertices, links, default_type == "directed", log)
    for column in records.columns:
        column.separate = column.name in ("kind", "start")
        if column.name == "start":
            column.aliases = ("time",)
    return Part(records, log)


def _declarations(graph: Element, owner: str) -> Declarations:
    """Return the attributes that the graph declares for each "node" or for each "edge"."""
    declarations = {}
    for group in graph.findall("attributes"):
        if group.get("class") == owner:
            for attribute in group.findall("attribute"):
                declarations[attribute.get("id")] = attribute
    return declarations


def _unused_features(graph: Element) -> list[str]:
    tags = {element.tag for element in graph.iter()}
    features = []
    if tags & _DRAWING_TAGS:
        features.append("drawing")
    if "parents" in tags or any(map(_is_in_hierarchy, graph.iter("node"))):
        features.append("the hierarchy of nodes")
    if graph.get("mode") == "dynamic":
        features.append("when nodes appear, and when edges end")
    return features


def _is_in_hierarchy(node: Element) -> bool:
    """Tell whether a node names its parent, or holds other nodes."""
    return bool(node.get("pid")) or node.find("nodes") is not None


def _start_of(element: Element) -> str | None:
    for attribute in _START_ATTRIBUTES:
        start: str | None = element.get(attribute)
        if start:
            return start
    return None


def _values_of(element: Element, declarations: Declarations) -> list[_Value]:
    """Return the defaults and then the element's own values, so that the later one holds."""
    values = []

    def add(key: str, text: str | None, start: str | None) -> None:
        if not text:
            return
        declaration = declarations.get(key, {})
        name = str(declaration.get("title", key))
        if key == "weight":  # whatever its title, such as Gephi's `Weight`
            name = "weight"
        values.append(_Value(name, markup.typed_value(text, declaration.get("type")), start))

    for key, declaration in declarations.items():
        add(key, declaration.findtext("default"), None)
    for attvalue in element.iterfind("attvalues/attvalue"):
        key = attvalue.get("for", attvalue.get("id"))  # GEXF 1.0 has `id`
        add(key, attvalue.get("value"), _start_of(attvalue))
    return values


def _read_node(node: Element, declarations: Declarations, log: Log) -> Vertex:
    values = _values_of(node, declarations)
    timed_names = [entry.name for entry in values if entry.start]
    if len(set(timed_names)) < len(timed_names):
        log.doubt("node times", "Node attributes change over time; the last values were read.")
    attributes = {entry.name: entry.value for entry in values}
    return Vertex(node.get("id"), node.get("label"), attributes)


def _edge_versions(edge: Element, declarations: Declarations) -> list[dict[str, Any]]:
    """Return the edge's attributes once for each time at which it has a weight, or just once.

    A weight at a time is written `<attvalue for="weight" value="2" start="2020"/>`.
    """
    values = _values_of(edge, declarations)
    attributes = {entry.name: entry.value for entry in values}
    if edge.get("weight"):
        attributes["weight"] = declared.parse_value(edge.get("weight"))
    if edge.get("kind"):
        attributes["kind"] = edge.get("kind")
    for element in (edge, *edge.iterfind("spells/spell")):
        start = _start_of(element)
        if start:
            attributes["start"] = start
            break

    timed_weights = [entry for entry in values if entry.name == "weight" and entry.start]
    if not timed_weights:
        return [attributes]
    return [attributes | {"weight": entry.value, "start": entry.start} for entry in timed_weights]
