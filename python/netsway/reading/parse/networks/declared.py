"""What the readers of graph formats share: declared sizes, nodes with ids, several networks."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netsway.base.messages import arg, listed
from netsway.errors import InputError
from netsway.reading.cells import PLAIN_INTEGER, typed
from netsway.reading.log import Log
from netsway.reading.options import Options, choose_sheet
from netsway.reading.records import Network, Part, Records, attribute_records, by_attribute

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
        return int(text) if PLAIN_INTEGER.fullmatch(text) else float(text.replace("_", " "))
    except ValueError:
        return text


def unescaped(text: str) -> str:
    """Only whole entities count: the `&copy` in `R&D&copy` is none."""
    import html

    return re.sub(r"&#?\w{1,32};", lambda entity: html.unescape(entity[0]), text)


def passed_over(features: Iterable[str], log: Log) -> None:
    """Name what the file holds and the graph has no place for."""
    if names := sorted(set(features)):
        log.note(f"Passed over, as they do not bear on the graph: {', '.join(names[:12])}.")


def linked(vertices: Sequence[Vertex], links: Sequence[Link], directed: bool, log: Log) -> Records:
    index = {vertex.id: i for i, vertex in enumerate(vertices)}
    if len(index) < len(vertices) or None in index:
        raise InputError("Every node needs an id of its own; some lack one or share one.")
    labels = chosen_labels([x.name for x in vertices], [x.id for x in vertices], log)
    attributes = by_attribute(zip(labels, (x.attributes for x in vertices), strict=True))
    records = link_records(labels, links, index.__getitem__, directed)
    assert records.network is not None
    records.network.attributes = attributes
    return records


def link_records(
    labels: Sequence[Any], links: Sequence[Link], position: Callable[[Any], int], directed: bool
) -> Records:
    """`directed` holds if there are no links to say."""
    try:
        tails = np.array([position(link.source) for link in links], np.int32)
        heads = np.array([position(link.target) for link in links], np.int32)
    except KeyError as error:
        raise InputError(
            f"An edge refers to the node {error.args[0]!r}, which the file does not declare."
        ) from None
    mutual = np.array([link.mutual for link in links], bool)
    network = Network(labels, tails, heads, mutual=mutual, ends=("an edge's source", "its target"))
    records = attribute_records(network, [link.attributes for link in links], directed)
    records.from_file = True
    return records


def chosen_labels(names: Sequence[str | None], ids: Sequence[Any], log: Log) -> list[Any]:
    if all(names) and len(set(names)) == len(names):
        return typed(names)
    if any(names):
        log.note("Nodes go by their ids, since their names are not all different.")
    return typed(map(str, ids))


def chosen_networks(
    names: Sequence[str],
    read: Callable[[int, Log], list[Part]],
    options: Options,
    log: Log,
    dimension: str = "network",
) -> list[Part]:
    """Of a file that may hold several: the one asked for, each of them, or else the first."""
    if len(set(names)) < len(names) or not all(names):
        names = [str(k + 1) for k in range(len(names))]
    asked = next((name for name in (dimension, "sheet") if options.asks_for(name)), None)
    if options.sheet is None and (asked or (options.panel and options.by is None and names[1:])):
        return [
            Part(part.content, part.log, {asked or dimension: name} | part.keys)
            for k, name in enumerate(names)
            for part in read(k, log.copy())
        ]
    position = 0 if options.sheet is None else choose_sheet(names, options.sheet)
    if len(names) > 1 and options.sheet is None:
        log.doubt(
            "networks",
            f"Read only the first {dimension}, of {listed(names)}. Choose one with {arg('sheet')}, "
            f"or read each with {arg('by', dimension)}.",
            sheet=0,
        )
    elif len(names) > 1:
        log.note(f"Read the {dimension} {names[position]!r}, of {listed(names)}.")
    return read(position, log)
