"""What every reader is given, and the rules that they share."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netsway.errors import InputError
from netsway.graph.columns import WEIGHT_NAMES, Column, simplified
from netsway.graph.edges import EdgeList, as_weights, by_attribute, weight_attribute

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")

_MOST_UNLISTED_NODES = 2_000_000


@dataclass
class Options:
    source: Column = None
    target: Column = None
    weight: Column = "auto"
    format: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    notes: list[str] = field(default_factory=list)


def typed(labels: Iterable[Any]) -> list[Any]:
    """Integers if all labels are plain integers, and otherwise the labels as they are."""
    labels = list(labels)
    if all(isinstance(label, str) and PLAIN_INTEGER.fullmatch(label) for label in labels):
        return [int(label) for label in labels]
    return labels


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
    nodes: Sequence[tuple[Any, str | None, Mapping[str, Any]]],
    links: Sequence[tuple[Any, Any, bool, Mapping[str, Any]]],
    directed: bool,
    options: Options,
) -> EdgeList:
    """From nodes as (id, name, attributes) and links as (source, target, mutual, attributes)."""
    index = {node: i for i, (node, _, _) in enumerate(nodes)}
    if len(index) < len(nodes) or None in index:
        raise InputError("Every node needs an id of its own; some lack one or share one.")
    for end in (end for link in links for end in link[:2] if end not in index):
        raise InputError(f"An edge refers to the node {end!r}, which the file does not declare.")
    names = [name for _, name, _ in nodes]
    named = all(names) and len(set(names)) == len(names)
    if any(names) and not named:
        options.notes.append("Nodes go by their ids, since their names are not all different.")
    labels = typed(names if named else map(str, index))
    tails, heads = (np.array([index[link[k]] for link in links], np.int32) for k in (0, 1))
    attributes = by_attribute((label, node[2]) for label, node in zip(labels, nodes, strict=True))
    edges = EdgeList(labels, tails, heads, None, directed, attributes)

    records, weight = [link[3] for link in links], options.weight
    usual = {name for record in records for name in record if simplified(name) in WEIGHT_NAMES}
    if weight == "auto" and len(usual) == 1:
        weight = usual.pop()
    if (name := weight_attribute(weight, records)) is not None:
        edges.weights = as_weights([record.get(name) for record in records], edges)
        missing = sum(name not in record for record in records)
        options.notes.append(
            f"Weights: the attribute {name!r}"
            + (f", and 1 on the {missing:,} edges without it." if missing else ".")
        )
    edges = replace(edges, ends=("an edge's source", "its target"))
    return edges.with_mutual([link[2] for link in links])
