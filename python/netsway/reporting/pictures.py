"""The data for the page's two pictures: the network of the leaders, and the world map."""

from typing import Any, NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, tails
from netsway.geometry import layout
from netsway.geometry.geography import BORDERS, Country, WorldMap
from netsway.reporting.study import Study
from netsway.reporting.views import NodeIds, View
from netsway.results.scores import values_of

_MOST_NODES_FOR_WHOLE_GRAPH = 45
_LEADERS_DRAWN = 28  # of a larger graph
_ARROWS_PER_NODE = 2  # in, and as many out
_CANVAS = np.array([900.0, 620.0])  # its width and height in pixels, as in network.js
_MARGIN = 0.08  # the share of the canvas that is kept free on each side
_NODE_ROOM = 40.0  # a radius that holds the largest disc and part of its name
_MAP_SCALE = 300  # the page's units for a radius of the Earth, so that whole numbers will do


class Layout(NamedTuple):
    """The nodes in the picture of the network, and a row (x, y) on the canvas for each."""

    nodes: Ints
    places: Floats


class _Arrows(NamedTuple):
    """The links that are drawn. Their ends are indices into the picture's nodes."""

    sources: Ints
    targets: Ints
    strengths: Floats


class _Disc(NamedTuple):
    node: int
    x: float
    y: float
    relative_score: float


class _MapCountry(NamedTuple):
    """A country on the map. `node` is None if it is not in the data, and `dot` if it needs none."""

    node: int | None
    svg_path: str
    dot: list[int] | None


def lay_out_leaders(study: Study) -> Layout:
    """Place the leaders, and the strongest partners of each so that none floats alone."""
    leaders = study.order
    if len(leaders) > _MOST_NODES_FOR_WHOLE_GRAPH:
        leaders = leaders[:_LEADERS_DRAWN]
    nodes = np.union1d(leaders, _strongest_partners(study, leaders)).astype(np.int64)
    arrows = _arrows_among(study, nodes)

    points = layout.positions(len(nodes), arrows.sources, arrows.targets)
    extent = np.maximum(np.ptp(points, axis=0), layout.NEAR_ZERO)
    in_unit_square = (points - points.min(axis=0)) / extent
    on_canvas = (_MARGIN + (1 - 2 * _MARGIN) * in_unit_square) * _CANVAS
    radii = np.full(len(nodes), _NODE_ROOM)
    return Layout(nodes, layout.push_apart(on_canvas, radii, _CANVAS))


def _strongest_partners(study: Study, nodes: Ints) -> list[int]:
    """The far ends of each node's strongest link out and in. Of equal ones, the larger node."""
    sizes = study.total_flows
    strongest = []
    for links in (study.links, study.links.reversed()):
        for node in nodes.tolist():
            row = slice(links.offsets[node], links.offsets[node + 1])
            partners = links.heads[row]
            if len(partners):
                by_strength_then_size = np.lexsort((sizes[partners], links.weights[row]))
                strongest.append(partners[by_strength_then_size[-1]])
    return strongest


def _arrows_among(study: Study, nodes: Ints) -> _Arrows:
    links = _core.subgraph(study.links, nodes)
    kept = layout.heaviest_edges(links, into=_ARROWS_PER_NODE, out=_ARROWS_PER_NODE)
    return _Arrows(tails(links)[kept], links.heads[kept], links.weights[kept])


def network_data(study: Study, view: View, picture: Layout) -> dict[str, Any]:
    """The discs and arrows of one view."""
    nodes = picture.nodes
    arrows = _arrows_among(study, nodes)
    edges = view.edges(nodes[arrows.sources], nodes[arrows.targets], arrows.strengths)
    scores = abs(values_of(study.scores)[nodes])
    largest = scores.max() or 1  # if all are 0, any divisor will do
    relative_scores = (scores / largest).round(3).tolist()
    places = picture.places.round().tolist()
    discs = []
    for node, (x, y), score in zip(nodes.tolist(), places, relative_scores, strict=True):
        discs.append(_Disc(view.id_of(node), x, y, score))
    return {"nodes": discs, "arrows": edges}


def map_data(ids: NodeIds, outlines: Any) -> dict[str, Any] | None:
    """The countries and the part of the world to show, or None if no node is a country."""
    world_map = WorldMap.of(ids.labels, outlines)
    if not world_map.code_of:
        return None
    id_by_code = {code: ids.of(label) for label, code in world_map.code_of.items()}
    countries = []
    for code, country in world_map.countries.items():
        dot = None
        if code in id_by_code and country.is_small:
            dot = _to_page(country.centre)
        countries.append(_MapCountry(id_by_code.get(code), _svg_path(country), dot))
    (left, bottom), (right, top) = map(_to_page, world_map.frame)
    return {
        "countries": countries,
        "frame": [left, top, right - left, bottom - top],
        "unplaced": list(map(ids.of, world_map.unplaced)),
        "borders": BORDERS,
    }


def _to_page(points: Floats) -> Any:
    """Points of the map as whole numbers, with y growing downwards as it does in SVG."""
    return (points * [_MAP_SCALE, -_MAP_SCALE]).round().astype(int).tolist()


def _svg_path(country: Country) -> str:
    """The country's outline in SVG's notation, where M starts a ring and z closes it."""
    path = ""
    for ring in country.rings:
        corners = " ".join(f"{x},{y}" for x, y in _to_page(ring))
        path += f"M{corners}z"
    return path
