"""What the readers of graph formats share: declared sizes, attributes, and nodes with ids."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from netsway.errors import InputError
from netsway.graph.columns import WEIGHT_NAMES, simplified
from netsway.graph.edges import EdgeList, as_weights, by_attribute, weight_attribute
from netsway.io.cells import PLAIN_INTEGER, typed
from netsway.io.options import Options

_MOST_UNLISTED_NODES = 2_000_000


class Vertex(NamedTuple):
    id: Any
    name: str | None
    attributes: Mapping[str, Any]


class Link(NamedTuple):
    source: Any  # an id
    target: Any
    mutual: bool
    attributes: Mapping[str, Any]


def whole_number(text: str, what: str) -> int:
    if not re.fullmatch(r"[0-9]{1,30}", text):
        raise InputError(f"{what} must be a whole number, not {text[:40]!r}.")
    return int(text)


def declared_size(text: str, file_size: int) -> int:
    """A number of nodes that a header declares, if the file could be about so many."""
    count = whole_number(text, "The number of nodes")
    if count > _MOST_UNLISTED_NODES + file_size:
        raise InputError(
            f"The file declares {count:,} nodes in only {file_size:,} bytes, which cannot be "
            "right. Correct its header."
        )
    return count


def value_of(text: str) -> Any:
    """An attribute: a number if it reads as one."""
    try:
        return int(text) if PLAIN_INTEGER.fullmatch(text) else float(text)
    except ValueError:
        return text


def from_records(
    vertices: Sequence[Vertex], links: Sequence[Link], directed: bool, options: Options
) -> EdgeList:
    index = {vertex.id: i for i, vertex in enumerate(vertices)}
    if len(index) < len(vertices) or None in index:
        raise InputError("Every node needs an id of its own; some lack one or share one.")
    try:
        tails = np.array([index[link.source] for link in links], np.int32)
        heads = np.array([index[link.target] for link in links], np.int32)
    except KeyError as error:
        raise InputError(
            f"An edge refers to the node {error.args[0]!r}, which the file does not declare."
        ) from None
    labels = _labels(vertices, options)
    attributes = by_attribute(zip(labels, (x.attributes for x in vertices), strict=True))
    ends = ("an edge's source", "its target")
    edges = EdgeList(labels, tails, heads, None, directed, attributes, ends=ends)
    edges = _weighted(edges, [link.attributes for link in links], options)
    return edges.with_mutual([link.mutual for link in links])


def _labels(vertices: Sequence[Vertex], options: Options) -> list[Any]:
    names = [vertex.name for vertex in vertices]
    if all(names) and len(set(names)) == len(names):
        return typed(names)
    if any(names):
        options.notes.append("Nodes go by their ids, since their names are not all different.")
    return typed(str(vertex.id) for vertex in vertices)


def _weighted(edges: EdgeList, records: list[Mapping[str, Any]], options: Options) -> EdgeList:
    names = {name for record in records for name in record}
    usual = [name for name in names if simplified(name) in WEIGHT_NAMES]
    wanted = usual[0] if options.weight == "auto" and len(usual) == 1 else options.weight
    name = weight_attribute(wanted, records)
    if name is None:
        return edges
    missing = sum(name not in record for record in records)
    rest = f", and 1 on the {missing:,} edges without it" if missing else ""
    options.notes.append(f"Weights: the attribute {name!r}{rest}.")
    return replace(edges, weights=as_weights([record.get(name) for record in records], edges))
