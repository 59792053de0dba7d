"""Writing a graph, with scores as attributes of its nodes, for Gephi and other programs."""

import numbers
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from netsway.base.doubts import warn
from netsway.base.files import PathLike, byte_order_mark, csv_text, writing
from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.graph.access import attributes_of, labelled_edges, symmetric_csr
from netsway.graph.labels import labels_of
from netsway.graph.parts import AnyGraph
from netsway.reading.cells import is_blank
from netsway.reading.records import Attributes

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_RETURN = {"\r": "&#13;"}  # which XML would turn into a line feed
_LARGEST_LONG = 2**63
# Gephi takes these names for its own, and would not show them as data.
_RESERVED = {
    "graphml": ("size", "x", "y", "z", "r", "g", "b"),
    "gexf": ("id", "label"),
    "csv": ("id",),
}


def write_graph(graph: AnyGraph, path: PathLike, scores: Any, bom: bool | None) -> None:
    file = Path(path)
    write = WRITERS[graph_format(path)]
    labels = list(map(str, graph.nodes))
    if len(set(labels)) < len(labels):
        raise InputError("Two labels are the same as text, such as 1 and '1'. Rename one of them.")
    attributes = _node_attributes(graph, scores, _RESERVED[graph_format(path)])
    files = {file: write(graph, attributes)}
    if write is _edge_list and (attributes or 0 in _degrees(graph)):
        files[node_file_of(file)] = _node_list(graph, attributes)
    for own, lines in files.items():
        try:
            with writing(own) as stream:
                if write is _edge_list:
                    lines = list(lines)
                    stream.write(byte_order_mark("".join(lines), bom))
                stream.writelines(line.encode() for line in lines)
        except UnicodeError as error:
            raise InputError(f"Cannot write {own}: a label is not valid text ({error}).") from None


def node_file_of(path: PathLike) -> Path:
    """A CSV file holds only edges, so the nodes go to a second one."""
    return Path(path).with_suffix(".nodes.csv")


def _node_attributes(graph: AnyGraph, scores: Any, reserved: Collection[str]) -> Attributes:
    """The graph's own, and then the scores. A name that is taken gets a suffix."""
    attributes: Attributes = {}
    sources = {"attribute": attributes_of(graph), "score": _as_attributes(scores, graph)}
    for kind, source in sources.items():
        for given, values in source.items():
            name = str(given)
            while name in attributes or name.casefold() in reserved:
                name += f"_{kind}"
            if name != str(given):
                warn(f"The {kind} {given!r} is written as {name!r}, since its name is taken.")
            attributes[name] = {node: x for node, x in values.items() if not _is_gap(x)}
    return attributes


def graph_format(path: PathLike) -> str:
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in WRITERS:
        raise InputError(
            f"Cannot tell a graph format from the name {path}; end it in one of {listed(WRITERS)}."
        )
    return suffix


def _is_gap(value: Any) -> bool:
    return not isinstance(value, str) and is_blank(value)


def _degrees(graph: AnyGraph) -> list[int]:
    offsets = symmetric_csr(graph).offsets
    return list((offsets[1:] - offsets[:-1]).tolist())


def _as_attributes(scores: Any, graph: AnyGraph) -> Attributes:
    if scores is None:
        return {}
    if hasattr(scores, "columns"):  # a Table or a frame
        scores = {name: scores[name] for name in scores.columns}
    elif hasattr(scores, "params"):
        scores = {scores.params.get("measure", "score"): scores}
    if not isinstance(scores, Mapping) or not all(hasattr(x, "items") for x in scores.values()):
        raise InputError("scores must be Scores, a Table, or a mapping from names to Scores.")
    attributes = {name: dict(values.items()) for name, values in scores.items()}
    for name, values in attributes.items():
        labels_of(graph).positions(list(values), f"scores ({name})")
    return attributes


def _type_of(values: Mapping[Any, Any]) -> str:
    cells = values.values()
    if all(isinstance(cell, bool) for cell in cells):
        return "boolean"
    if any(isinstance(cell, bool) or not isinstance(cell, numbers.Real) for cell in cells):
        return "string"
    whole = all(isinstance(x, numbers.Integral) and abs(int(x)) < _LARGEST_LONG for x in cells)
    return "long" if whole else "double"


def _text(value: Any, kind: str = "string") -> str:
    if kind == "double":
        return repr(float(value)).replace("inf", "Infinity")
    text = str(value).lower() if kind == "boolean" else str(value)
    if _NOT_IN_XML.search(text):
        raise InputError(f"{text!r} holds a character that XML cannot. Remove it, or write CSV.")
    return text


def _graphml(graph: AnyGraph, attributes: Attributes) -> Iterator[str]:
    kinds = {name: _type_of(values) for name, values in attributes.items()}
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for k, (name, kind) in enumerate(kinds.items()):
        title = quoteattr(_text(name))
        yield f'  <key id="a{k}" for="node" attr.name={title} attr.type="{kind}"/>\n'
    yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    yield f'  <graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    ids = {node: quoteattr(_text(node)) for node in graph.nodes}
    for node, own in ids.items():
        data = "".join(
            f'<data key="a{k}">{escape(_text(values[node], kinds[name]), _RETURN)}</data>'
            for k, (name, values) in enumerate(attributes.items())
            if node in values
        )
        yield f"    <node id={own}>{data}</node>\n"
    for tail, head, weight in labelled_edges(graph):
        data = f'<data key="weight">{weight!r}</data>'
        yield f"    <edge source={ids[tail]} target={ids[head]}>{data}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def _gexf(graph: AnyGraph, attributes: Attributes) -> Iterator[str]:
    kinds = {name: _type_of(values) for name, values in attributes.items()}
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield f'  <graph defaultedgetype="{"directed" if graph.directed else "undirected"}">\n'
    yield '    <attributes class="node">\n'
    for k, (name, kind) in enumerate(kinds.items()):
        yield f'      <attribute id="{k}" title={quoteattr(_text(name))} type="{kind}"/>\n'
    yield "    </attributes>\n    <nodes>\n"
    ids = {node: quoteattr(_text(node)) for node in graph.nodes}
    for node, own in ids.items():
        data = "".join(
            f'<attvalue for="{k}" value={quoteattr(_text(values[node], kinds[name]))}/>'
            for k, (name, values) in enumerate(attributes.items())
            if node in values
        )
        data = data and f"<attvalues>{data}</attvalues>"
        yield f"      <node id={own} label={own}>{data}</node>\n"
    yield "    </nodes>\n    <edges>\n"
    for k, (tail, head, weight) in enumerate(labelled_edges(graph)):
        yield f'      <edge id="{k}" source={ids[tail]} target={ids[head]} weight="{weight!r}"/>\n'
    yield "    </edges>\n  </graph>\n</gexf>\n"


def _edge_list(graph: AnyGraph, attributes: Attributes) -> Iterator[str]:
    kind = "Directed" if graph.directed else "Undirected"
    yield csv_text([("Source", "Target", "Type", "Weight")])
    yield csv_text((tail, head, kind, weight) for tail, head, weight in labelled_edges(graph))


def _node_list(graph: AnyGraph, attributes: Attributes) -> Iterator[str]:
    yield csv_text([("Id", *attributes)])
    yield csv_text((node, *(x.get(node) for x in attributes.values())) for node in graph.nodes)


WRITERS: dict[str, Callable[[AnyGraph, Attributes], Iterable[str]]] = {
    "graphml": _graphml,
    "gexf": _gexf,
    "csv": _edge_list,
}
