"""The picture of the network itself."""

import math
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle

from netsway.base import checks
from netsway.base.arrays import Floats, Ints, row_sums, tails
from netsway.base.messages import counted, listed, suggestion
from netsway.communities import Division
from netsway.errors import InputError
from netsway.geometry import layout
from netsway.graph import Graph, GraphLike, Node, as_graph, csr_of, labels_of
from netsway.graph.access import attributes_of
from netsway.graph.per_node import attribute
from netsway.plot.canvas import CROWD, FEW_EDGES, Canvas, Edges
from netsway.plot.colouring import colour_by_division, colour_by_score, draw_rings, legend_entry
from netsway.plot.style import INK, TEXT, prepare_axes, wrap_name
from netsway.results import Influence
from netsway.results.scores import as_scores, measure_of, values_of

# The size of a new figure, in inches:
_WIDTH = 8
_HEIGHT = 6.3
_LEGEND_WIDTH = 1.5

# Areas in square points. Every node has a base area, and its score adds to that.
_BASE_AREA_OF_ALL = 1500
_BASE_AREA_LIMITS = (1.5, 40)
_ADDED_AREA_SCALE = 6000  # the highest score adds this, over the square root of the node count
_ADDED_AREA_LIMITS = (160, 700)
_AREA_OF_CROWD = 30_000  # the most that the scores of a crowd add together

_MOST_VECTOR_NODES = 1000  # more are stored as pixels, to keep a PDF or SVG file small
_MARKERS = "o^s*DvPX"  # Matplotlib's codes for circle, triangle, square, star and so on
_CORNER_REACH = 1.42  # a square's corner is this much further out than its side
_LEGEND_CHARACTERS = 20  # on a line
_POINTS_PER_CHARACTER = 5
_LEAST_CAPTION_CHARACTERS = 20  # on a line


class _Nodes(NamedTuple):
    """How the nodes look, and what the legend and the caption say of that.

    Attributes:
        areas: In square points.
        smallest_first: The order in which they are drawn, so that the large ones lie on top.
        markers: Each node's shape, or None if all are discs.
    """

    areas: Floats
    smallest_first: Ints
    colours: Any
    markers: list[str] | None
    legend: list[Line2D]
    captions: list[str]


def network(
    graph: GraphLike,
    scores: Mapping[Node, float] | None = None,
    *,
    division: Division | Sequence[Division] | None = None,
    labels: int = 15,
    ax: Axes | None = None,
    positions: Mapping[Node, Sequence[float]] | tuple[str, str] | None = None,
    shapes: str | Mapping[Node, Any] | None = None,
    edge_labels: bool | None = None,
    min_weight: float = 0.0,
) -> Axes:
    """Draw a graph, or an `Influence` as a graph, with arrows if it is directed.

    Of a dense weighted graph only each node's heaviest edges are drawn, and a caption says so.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or an `Influence`.
        scores: The scores that set the nodes' areas; by default the weight of their edges out.
        division: One division, or up to seven, to colour the nodes by. A node on the smaller side
            of several is filled with the colour of the smallest, and gets a ring for each other.
        labels: How many of the largest nodes to name.
        ax: The axes to draw on; by default those of a new figure.
        positions: An (x, y) for each node, or the names of two attributes that hold them. By
            default the nodes are placed so that those with short paths between them are near.
        shapes: The name of an attribute, or a mapping by node, whose values choose the nodes'
            shapes. There may be up to eight different values.
        edge_labels: Whether to write the weights on the edges; by default only for an `Influence`
            with at most 60 edges to draw.
        min_weight: The least weight of an edge that is drawn.
    """
    is_influence = isinstance(graph, Influence)
    graph = as_graph(graph)
    name_count = checks.integer("labels", labels, 0)
    nodes = _style_nodes(graph, scores, division, shapes)
    edges, edge_captions = _choose_edges(graph, checks.number("min_weight", min_weight, 0))
    captions = nodes.captions + edge_captions
    if edge_labels is None:
        edge_labels = is_influence and len(edges.weights) <= FEW_EDGES
    if positions is None:
        points = layout.positions(len(graph), edges.sources, edges.targets)
    else:
        points = read_positions(graph, positions)

    ax = _prepare_picture(ax, nodes.legend)
    # The caption is known only at the end, but the layout must keep room for it from the start.
    caption = ax.text(0, 0, "Two\nlines", va="top", transform=ax.transAxes, **TEXT)
    canvas = Canvas(ax, points, _radii(nodes), is_fixed=positions is not None)
    captions += canvas.draw_edges(edges, directed=graph.directed)
    _draw_nodes(ax, canvas, nodes)
    if isinstance(division, Sequence):
        draw_rings(ax, graph, division, canvas.to_data(canvas.centres), nodes.areas)

    largest = nodes.smallest_first[::-1][:name_count]
    captions += _write_labels(canvas, graph, largest, edges, with_weights=edge_labels)
    line_length = max(int(canvas.size[0] / _POINTS_PER_CHARACTER), _LEAST_CAPTION_CHARACTERS)
    caption.set_text(textwrap.fill("; ".join(captions), line_length))
    return ax


def _style_nodes(graph: Graph, scores: Any, division: Any, shapes: Any) -> _Nodes:
    if scores is None:
        values = row_sums(csr_of(graph))
        quantity = "strength"
    else:
        scores = as_scores(scores, "score", labels_of(graph))
        values = values_of(scores)
        quantity = measure_of(scores)
    largest = abs(values).max(initial=0) or 1  # if all are 0, any divisor will do
    relative_sizes = abs(values) / largest

    if division is None:
        colouring = colour_by_score(values, relative_sizes)
    else:
        colouring = colour_by_division(graph, division)
    markers = None
    legend = colouring.legend
    if shapes is not None:
        markers, shape_legend = _choose_markers(graph, shapes)
        legend = legend + shape_legend
    return _Nodes(
        areas=_areas(relative_sizes),
        smallest_first=np.argsort(relative_sizes, kind="stable"),
        colours=colouring.colours,
        markers=markers,
        legend=legend,
        captions=[f"Area: {quantity}", *colouring.captions],
    )


def _areas(relative_sizes: Floats) -> Floats:
    """Areas in square points, for sizes from 0 to 1. The more nodes there are, the smaller each."""
    n = len(relative_sizes)
    base_area = np.clip(_BASE_AREA_OF_ALL / (n + 1), *_BASE_AREA_LIMITS)
    added_by_largest = np.clip(_ADDED_AREA_SCALE / math.sqrt(n + 1), *_ADDED_AREA_LIMITS)
    if n > CROWD:
        added_by_largest = min(added_by_largest, _AREA_OF_CROWD / max(relative_sizes.sum(), 1))
    areas: Floats = added_by_largest * relative_sizes + base_area
    return areas


def _radii(nodes: _Nodes) -> Floats:
    """How far each node reaches. Matplotlib's "area" of a marker is the square of its width."""
    radii = np.sqrt(nodes.areas) / 2
    if nodes.markers is None:
        return radii
    return radii * _CORNER_REACH


def _choose_markers(graph: Graph, shapes: Any) -> tuple[list[str], list[Line2D]]:
    """Each node's marker, and the legend's entries. The commonest value gets the circle."""
    values = value_of_each_node(graph, shapes, "shapes")
    kinds = [kind for kind, _ in Counter(values).most_common()]
    if len(kinds) > len(_MARKERS):
        raise InputError(
            f"shapes has {len(kinds):,} values, and there are only {len(_MARKERS)} shapes; merge "
            "some."
        )
    marker_of = dict(zip(kinds, _MARKERS, strict=False))
    legend = []
    for kind, marker in marker_of.items():
        legend.append(legend_entry(wrap_name(kind, _LEGEND_CHARACTERS), INK, marker))
    return [marker_of[value] for value in values], legend


def value_of_each_node(graph: Graph, source: Any, argument: str) -> list[Any]:
    """Each node's value, from an attribute's name or a mapping. Errors name the `argument`."""
    by_label: Any = attribute(graph, source) if isinstance(source, str) else source
    if not hasattr(by_label, "items"):
        hint = suggestion(source, attributes_of(graph))
        raise InputError(f"{argument}: {source!r} is not a node attribute or a mapping.{hint}")
    missing = [node for node in graph.nodes if by_label.get(node) is None]
    if missing:
        raise InputError(f"{argument} has no value for {listed(missing, 5)}; every node needs one.")
    return [by_label[node] for node in graph.nodes]


def read_positions(graph: Graph, positions: Any) -> Floats:
    """A row (x, y) for each node, from the argument `positions` of `network`."""
    if isinstance(positions, tuple | list) and len(positions) == 2:
        x = value_of_each_node(graph, positions[0], "positions")
        y = value_of_each_node(graph, positions[1], "positions")
        pairs = list(zip(x, y, strict=True))
    else:
        pairs = value_of_each_node(graph, positions, "positions")
    with suppress(TypeError, ValueError):
        points = np.array(pairs, float).reshape(len(graph), 2)
        if np.isfinite(points).all():
            return points
    raise InputError("positions must give each node two finite numbers.")


def _choose_edges(graph: Graph, min_weight: float) -> tuple[Edges, list[str]]:
    """The edges to draw, and what the caption should say of those left out."""
    csr = csr_of(graph)
    captions = []
    if min_weight:
        heavy_weights = np.where(csr.weights >= min_weight, csr.weights, 0)
        csr = csr.with_weights(heavy_weights).without_zeros()
        captions.append(f"edges of at least {min_weight:g}")
    backbone = layout.backbone(csr)
    if len(backbone) < csr.m:
        captions.append("only each node's heaviest edges")
    edges = Edges(tails(csr), csr.heads, csr.weights).take(backbone)
    if not graph.directed:
        edges = _once_for_each_pair(edges, csr.n)
    return edges, captions


def _once_for_each_pair(edges: Edges, n: int) -> Edges:
    """Undirected edges are stored both ways, and the backbone may have kept either way or both."""
    lower_ends = np.minimum(edges.sources, edges.targets).astype(np.int64)
    higher_ends = np.maximum(edges.sources, edges.targets)
    _, first_of_pair = np.unique(lower_ends * n + higher_ends, return_index=True)
    return edges.take(first_of_pair)


def _prepare_picture(ax: Axes | None, legend_entries: list[Line2D]) -> Axes:
    """Like `prepare_axes`, but with no axis lines, and with a legend if it has entries."""
    width: float = _WIDTH
    if legend_entries:
        width += _LEGEND_WIDTH
    ax = prepare_axes(ax, width, _HEIGHT)
    ax.set_axis_off()
    if legend_entries:
        legend = ax.legend(
            handles=legend_entries, loc="upper left", bbox_to_anchor=(1, 1), frameon=False
        )
        for text in legend.get_texts():
            text.set(**TEXT)
    return ax


def _draw_nodes(ax: Axes, canvas: Canvas, nodes: _Nodes) -> None:
    order = nodes.smallest_first
    x, y = canvas.to_data(canvas.centres[order]).T
    dots = ax.scatter(x, y, nodes.areas[order], nodes.colours[order], zorder=2)
    rim_width = 0.6 if len(order) <= CROWD else 0.15
    dots.set(edgecolor="white", linewidth=rim_width, rasterized=len(order) > _MOST_VECTOR_NODES)
    if nodes.markers is not None:
        _set_markers(dots, [nodes.markers[node] for node in order.tolist()])


def _set_markers(dots: PathCollection, markers: list[str]) -> None:
    """Give each dot a shape of its own, since `scatter` takes only one for all."""
    path_of = {}
    for marker in _MARKERS:
        style = MarkerStyle(marker)
        path_of[marker] = style.get_path().transformed(style.get_transform())
    dots.set_paths([path_of[marker] for marker in markers])


def _write_labels(
    canvas: Canvas, graph: Graph, named_nodes: Ints, edges: Edges, *, with_weights: bool
) -> list[str]:
    """Write the names, and then the weights. Returns what the caption should say of them."""
    left_out = 0
    for node in named_nodes.tolist():
        if not canvas.write_name(node, graph.nodes[node], edges):
            left_out += 1
    if with_weights:
        for edge, weight in enumerate(edges.weights.tolist()):
            if not canvas.write_weight(edge, weight):
                left_out += 1
    if not left_out:
        return []
    return [f"no room for {counted(left_out, 'label')}"]
