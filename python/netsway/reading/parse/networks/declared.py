"""What the readers of graph formats share: declared sizes, nodes with ids, several networks."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netsway.base.messages import arg, listed
from netsway.errors import InputError
from netsway.reading.cells import PLAIN_INTEGER, as_integers_if_all
from netsway.reading.log import Log
from netsway.reading.options import Options, choose_sheet
from netsway.reading.records import (
    Attributes,
    Network,
    Part,
    Records,
    attribute_records,
    group_by_attribute,
)

WORD_SHOWN = 40
"""How many characters of a faulty word a message quotes."""

LINE_SHOWN = 60
"""How many characters of a faulty line a message quotes."""

_MOST_UNLISTED_NODES = 2_000_000  # that a header may declare, beyond one for each byte of the file
_FEATURES_SHOWN = 12


class Vertex(NamedTuple):
    """A node as a file declares it."""

    id: Any
    name: str | None
    attributes: Mapping[str, Any]


class Link(NamedTuple):
    """An edge as a file declares it."""

    source: Any  # the id of a vertex
    target: Any
    mutual: bool  # whether it is undirected
    attributes: Mapping[str, Any]


def parse_whole_number(text: str, what: str) -> int:
    """Convert digits to a number. `what` is the subject of the message if they are not digits."""
    if not re.fullmatch(r"[0-9]{1,30}", text):
        raise InputError(f"{what} must be a whole number, not {text[:WORD_SHOWN]!r}.")
    return int(text)


def parse_node_count(text: str, file_size: int) -> int:
    """Convert the number of nodes in a header, and refuse one that is absurd for the file."""
    count = parse_whole_number(text, "The number of nodes")
    if count > _MOST_UNLISTED_NODES + file_size:
        raise InputError(
            f"The file declares {count:,} nodes in only {file_size:,} bytes, which cannot be "
            "right. Correct its header."
        )
    return count


def parse_value(text: str) -> Any:
    """Convert an attribute to a number if it reads as one, and otherwise leave it as text."""
    if PLAIN_INTEGER.fullmatch(text):
        return int(text)
    try:
        return float(text.replace("_", " "))  # or Python would read the label `1_2` as 12
    except ValueError:
        return text


def unescape_entities(text: str) -> str:
    """Turn `&amp;` into `&`, and so on. Only whole entities count: `R&D&copy` has none."""
    import html

    return re.sub(r"&#?\w{1,32};", lambda entity: html.unescape(entity[0]), text)


def report_unused(features: Iterable[str], log: Log) -> None:
    """Note what the file holds and the graph has no place for."""
    names = sorted(set(features))
    if names:
        shown = ", ".join(names[:_FEATURES_SHOWN])
        log.note(f"Passed over, as they do not bear on the graph: {shown}.")


def graph_records(
    vertices: Sequence[Vertex], links: Sequence[Link], directed: bool, log: Log
) -> Records:
    """Return the records of a graph whose links refer to its vertices by their ids."""
    ids = [vertex.id for vertex in vertices]
    positions = {vertex_id: i for i, vertex_id in enumerate(ids)}
    if len(positions) < len(vertices) or None in positions:
        raise InputError("Every node needs an id of its own; some lack one or share one.")
    labels = choose_labels([vertex.name for vertex in vertices], ids, log)
    attributes = group_by_attribute(
        zip(labels, (vertex.attributes for vertex in vertices), strict=True)
    )
    return link_records(labels, links, positions.__getitem__, directed, attributes)


def link_records(
    labels: Sequence[Any],
    links: Sequence[Link],
    position_of: Callable[[Any], int],
    directed: bool,
    node_attributes: Attributes,
) -> Records:
    """Return the records of some links. `position_of` finds an id's place among the labels.

    Each link says whether it has a direction, so `directed` matters only if there are none.
    """
    try:
        tails = np.array([position_of(link.source) for link in links], np.int32)
        heads = np.array([position_of(link.target) for link in links], np.int32)
    except KeyError as error:
        raise InputError(
            f"An edge refers to the node {error.args[0]!r}, which the file does not declare."
        ) from None
    mutual = np.array([link.mutual for link in links], bool)
    ends = ("an edge's source", "its target")
    network = Network(labels, tails, heads, node_attributes, mutual=mutual, ends=ends)
    records = attribute_records(network, [link.attributes for link in links], directed)
    records.from_file = True
    return records


def choose_labels(names: Sequence[str | None], ids: Sequence[Any], log: Log) -> list[Any]:
    """Label the nodes by their names if each has one of its own, and otherwise by their ids."""
    if _are_distinct(names):
        return as_integers_if_all(names)
    if any(names):
        log.note("Nodes go by their ids, since their names are not all different.")
    return as_integers_if_all(map(str, ids))


def _are_distinct(names: Sequence[str | None]) -> bool:
    return all(names) and len(set(names)) == len(names)


def read_chosen_networks(
    names: Sequence[str],
    read: Callable[[int, Log], list[Part]],
    options: Options,
    log: Log,
    dimension: str = "network",
) -> list[Part]:
    """Of the networks in a file, read the one that `sheet` names, each of them, or the first.

    `read` reads the network at a position. `dimension` is the format's word for one of them.
    """
    if not _are_distinct(names):
        names = [str(k + 1) for k in range(len(names))]
    if options.sheet is not None:
        position = choose_sheet(names, options.sheet)
        if len(names) > 1:
            log.note(f"Read the {dimension} {names[position]!r}, of {listed(names)}.")
        return read(position, log)

    key = _key_for_every_network(len(names), options, dimension)
    if key is not None:
        parts = []
        for position, name in enumerate(names):
            for part in read(position, log.copy()):
                parts.append(Part(part.content, part.log, {key: name} | part.keys))
        return parts

    if len(names) > 1:
        log.doubt(
            "networks",
            f"Read only the first {dimension}, of {listed(names)}. Choose one with {arg('sheet')}, "
            f"or read each with {arg('by', dimension)}.",
            sheet=0,
        )
    return read(0, log)


def _key_for_every_network(count: int, options: Options, dimension: str) -> str | None:
    """Return the word by which the user tells the networks apart, or None if one is wanted."""
    for key in (dimension, "sheet"):
        if options.asks_for(key):
            return key
    if options.panel and options.by is None and count > 1:
        return dimension
    return None
