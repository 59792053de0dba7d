"""Writing a graph, with scores as attributes of its nodes, for Gephi and other programs."""

import numbers
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from netsway.base.arrays import degrees
from netsway.base.doubts import warn
from netsway.base.files import PathLike, byte_order_mark, csv_text, writing
from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.graph.access import attributes_of, labelled_edges, symmetric_csr
from netsway.graph.labels import Node, labels_of
from netsway.graph.parts import AnyGraph
from netsway.reading.cells import is_blank
from netsway.reading.records import Attributes

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_RETURN = {"\r": "&#13;"}  # which XML would turn into a line feed
_LARGEST_LONG = 2**63
_FORMATS = ("graphml", "gexf", "csv")
# Gephi takes these names for its own, and would not show them as data.
_RESERVED_NAMES = {
    "graphml": ("size", "x", "y", "z", "r", "g", "b"),
    "gexf": ("id", "label"),
    "csv": ("id",),
}


def write_graph(graph: AnyGraph, path: PathLike, scores: Any, bom: bool | None) -> None:
    """Write the file that `Graph.write` describes. CSV may need a second one, for the nodes."""
    format = graph_format(path)
    if len(set(map(str, graph.nodes))) < len(graph):
        raise InputError("Two labels are the same as text, such as 1 and '1'. Rename one of them.")
    attributes = _node_attributes(graph, scores, _RESERVED_NAMES[format])
    if format == "graphml":
        _write_lines(path, _graphml(graph, attributes))
    elif format == "gexf":
        _write_lines(path, _gexf(graph, attributes))
    else:
        _write_csv(path, _edge_list(graph), bom)
        has_isolated_nodes = 0 in degrees(symmetric_csr(graph))
        if attributes or has_isolated_nodes:
            _write_csv(node_file_of(path), _node_list(graph, attributes), bom)


def _write_csv(path: PathLike, rows: Iterable[Iterable[Any]], bom: bool | None) -> None:
    text = csv_text(rows)
    _write_lines(path, [text], byte_order_mark(text, bom))


def _write_lines(path: PathLike, lines: Iterable[str], opening: bytes = b"") -> None:
    try:
        with writing(path) as stream:
            stream.write(opening)
            stream.writelines(line.encode() for line in lines)
    except UnicodeError as error:
        raise InputError(f"Cannot write {path}: a label is not valid text ({error}).") from None


def node_file_of(path: PathLike) -> Path:
    """The file for the nodes beside a CSV file of edges: `trade.nodes.csv` for `trade.csv`."""
    return Path(path).with_suffix(".nodes.csv")


def _node_attributes(graph: AnyGraph, scores: Any, reserved: Collection[str]) -> Attributes:
    """The graph's attributes, and then the scores. A name that is taken gets a suffix."""
    attributes: Attributes = {}
    sources = {"attribute": attributes_of(graph), "score": _as_attributes(scores, graph)}
    for kind, source in sources.items():
        for wanted_name, values in source.items():
            name = str(wanted_name)
            while name in attributes or name.casefold() in reserved:
                name += f"_{kind}"
            if name != str(wanted_name):
                warn(f"The {kind} {wanted_name!r} is written as {name!r}, since its name is taken.")
            attributes[name] = {node: x for node, x in values.items() if not _is_gap(x)}
    return attributes


def graph_format(path: PathLike) -> str:
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in _FORMATS:
        raise InputError(
            f"Cannot tell a graph format from the name {path}; end it in one of {listed(_FORMATS)}."
        )
    return suffix


def _is_gap(value: Any) -> bool:
    """Whether a value is None or NaN. Text is always written, even if it is empty or `NA`."""
    return not isinstance(value, str) and is_blank(value)


def _as_attributes(scores: Any, graph: AnyGraph) -> Attributes:
    """Bring the argument `scores`, in any of its forms, to {name: {node: score}}."""
    if scores is None:
        return {}
    if hasattr(scores, "columns"):  # a Table or a frame
        scores = {name: scores[name] for name in scores.columns}
    elif hasattr(scores, "params"):  # Scores
        scores = {scores.params.get("measure", "score"): scores}
    if not isinstance(scores, Mapping) or not all(hasattr(x, "items") for x in scores.values()):
        raise InputError("scores must be Scores, a Table, or a mapping from names to Scores.")
    attributes = {name: dict(values.items()) for name, values in scores.items()}
    for name, values in attributes.items():
        labels_of(graph).positions(list(values), f"scores ({name})")  # refuses an unknown node
    return attributes


def _xml_type(values: Mapping[Any, Any]) -> str:
    """The narrowest type that holds all of an attribute's values."""
    cells = values.values()
    if all(isinstance(cell, bool) for cell in cells):
        return "boolean"
    if any(isinstance(cell, bool) or not isinstance(cell, numbers.Real) for cell in cells):
        return "string"
    if all(map(_fits_long, cells)):
        return "long"
    return "double"


def _fits_long(number: Any) -> bool:
    return isinstance(number, numbers.Integral) and abs(int(number)) < _LARGEST_LONG


def _xml_text(value: Any, xml_type: str = "string") -> str:
    if xml_type == "double":
        return repr(float(value)).replace("inf", "Infinity")
    if xml_type == "boolean":
        return str(value).lower()
    text = str(value)
    if _NOT_IN_XML.search(text):
        raise InputError(f"{text!r} holds a character that XML cannot. Remove it, or write CSV.")
    return text


def _quoted(value: Any) -> str:
    return quoteattr(_xml_text(value))


def _edge_type(graph: AnyGraph) -> str:
    return "directed" if graph.directed else "undirected"


def _node_values(node: Node, attributes: Attributes, types: list[str]) -> Iterator[tuple[int, str]]:
    """The position and the text of each attribute that the node has."""
    for position, values in enumerate(attributes.values()):
        if node in values:
            yield position, _xml_text(values[node], types[position])


def _graphml(graph: AnyGraph, attributes: Attributes) -> Iterator[str]:
    types = list(map(_xml_type, attributes.values()))
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for k, name in enumerate(attributes):
        yield f'  <key id="a{k}" for="node" attr.name={_quoted(name)} attr.type="{types[k]}"/>\n'
    yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    yield f'  <graph edgedefault="{_edge_type(graph)}">\n'
    ids = {node: _quoted(node) for node in graph.nodes}
    for node in graph.nodes:
        data = ""
        for k, text in _node_values(node, attributes, types):
            data += f'<data key="a{k}">{escape(text, _RETURN)}</data>'
        yield f"    <node id={ids[node]}>{data}</node>\n"
    for tail, head, weight in labelled_edges(graph):
        data = f'<data key="weight">{weight!r}</data>'
        yield f"    <edge source={ids[tail]} target={ids[head]}>{data}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def _gexf(graph: AnyGraph, attributes: Attributes) -> Iterator[str]:
    types = list(map(_xml_type, attributes.values()))
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield f'  <graph defaultedgetype="{_edge_type(graph)}">\n'
    yield '    <attributes class="node">\n'
    for k, name in enumerate(attributes):
        yield f'      <attribute id="{k}" title={_quoted(name)} type="{types[k]}"/>\n'
    yield "    </attributes>\n    <nodes>\n"
    ids = {node: _quoted(node) for node in graph.nodes}
    for node in graph.nodes:
        data = ""
        for k, text in _node_values(node, attributes, types):
            data += f'<attvalue for="{k}" value={quoteattr(text)}/>'
        if data:
            data = f"<attvalues>{data}</attvalues>"
        yield f"      <node id={ids[node]} label={ids[node]}>{data}</node>\n"
    yield "    </nodes>\n    <edges>\n"
    for k, (tail, head, weight) in enumerate(labelled_edges(graph)):
        yield f'      <edge id="{k}" source={ids[tail]} target={ids[head]} weight="{weight!r}"/>\n'
    yield "    </edges>\n  </graph>\n</gexf>\n"


def _edge_list(graph: AnyGraph) -> Iterator[tuple[Any, ...]]:
    edge_type = _edge_type(graph).capitalize()
    yield "Source", "Target", "Type", "Weight"
    for tail, head, weight in labelled_edges(graph):
        yield tail, head, edge_type, weight


def _node_list(graph: AnyGraph, attributes: Attributes) -> Iterator[tuple[Any, ...]]:
    yield "Id", *attributes
    for node in graph.nodes:
        yield node, *(values.get(node) for values in attributes.values())
