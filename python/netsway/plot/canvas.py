"""Drawing the edges and labels of a network on Matplotlib's axes.

Lengths here are in points, from the lower left corner of the axes, since that is the unit of
discs, arrowheads and text. `Canvas.to_data` turns them into the coordinates that the axes take.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from netsway.base.arrays import Floats, Ints
from netsway.geometry import layout
from netsway.graph import Node
from netsway.plot.labelling import Sheet, half_size_of
from netsway.plot.style import FONT_SIZE, GREY, INK, POINTS_PER_INCH, TEXT, wrap_name

CROWD = 300
"""With more nodes than this, they are drawn small and may overlap."""
FEW_EDGES = 60
"""With at most this many edges, there is room for large arrowheads and for the weights."""

_MARGIN = 0.09  # the share of each side that is kept free for names
_MOST_STRETCH = 2  # how much more a computed layout may be stretched one way than the other
_MOST_ROOM_AROUND_NODE = 10
_ROOM_BESIDE_LABEL = 0.5

_MOST_LINES = 200_000
_MOST_VECTOR_LINES = 3000  # more are stored as pixels, to keep a PDF or SVG file small
_MOST_ARROWS = 1500
_PLAIN_WIDTH = 0.7
_LEAST_WIDTH = 0.4
_WIDTH_SPAN = 2.2  # what the heaviest edge adds to the least width
_SIDESTEP = 2.5  # by which two opposite edges each move aside
_LARGE_HEAD = 6.0
_SMALL_HEAD = 3.5
_HEAD_SPREAD = 0.42  # half an arrowhead's width, over its length
_PALE_GREY = "#c3ccd5"
_OPACITY_SCALE = 20  # an edge's opacity is this, over the square root of the number of edges
_OPACITY_LIMITS = (0.08, 0.9)

_NAME_WIDTH = 22  # characters
_MOST_GAP_WITHOUT_POINTER = 5  # a name further from its node gets a line to it
_WEIGHT_FONT_SIZE = 7.5
_WEIGHT_COLOUR = "#52606d"
_WEIGHT_PLACES = np.array([0.6, 0.7, 0.5, 0.4, 0.8, 0.3, 0.2])  # along an edge, in the order tried
_LABEL: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "bbox": {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.8},
    "in_layout": False,
}


class Edges(NamedTuple):
    """Edges to draw, with their ends given by position."""

    sources: Ints
    targets: Ints
    weights: Floats

    def take(self, indices: Ints | slice) -> "Edges":
        return Edges(self.sources[indices], self.targets[indices], self.weights[indices])


class Canvas:
    """Axes on which the nodes have their places.

    Attributes:
        size: The width and height of the axes.
        centres: A row (x, y) for each node.
    """

    def __init__(self, ax: Axes, positions: Floats, radii: Floats, *, is_fixed: bool) -> None:
        """Fit the positions into the axes. Fixed ones, which a user gave, keep their shape."""
        self._ax = ax
        self._radii = radii
        self.size = _final_size(ax)

        lower_left, upper_right = _bounds(positions)
        extent = np.where(upper_right > lower_left, upper_right - lower_left, 1)
        filling_scale = self.size * (1 - 2 * _MARGIN) / extent
        most_stretch = 1 if is_fixed else _MOST_STRETCH
        self._scale = np.minimum(filling_scale, filling_scale.min() * most_stretch)
        middle = (lower_left + upper_right) / 2
        self._origin = middle - self.size / 2 / self._scale
        self.centres = (positions - self._origin) * self._scale

        if not is_fixed and len(positions) <= CROWD:
            # The room around each node shrinks to 2 points as the nodes become a crowd.
            room = min(_MOST_ROOM_AROUND_NODE, CROWD / (len(positions) + 1) + 1)
            self.centres = layout.push_apart(self.centres, radii + room, self.size)
        corners = self.to_data(np.array([[0, 0], self.size]))
        ax.set(xlim=corners[:, 0], ylim=corners[:, 1])
        self._sheet = Sheet(self.size, self.centres, radii + _ROOM_BESIDE_LABEL)
        # Where each edge leaves one rim and meets the other. `draw_edges` fills them.
        self._edge_starts = np.zeros((0, 2))
        self._edge_ends = np.zeros((0, 2))

    def to_data(self, points: Floats) -> Floats:
        coordinates: Floats = self._origin + points / self._scale
        return coordinates

    def draw_edges(self, edges: Edges, *, directed: bool) -> list[str]:
        """Draw the edges, and return what the caption should say of them."""
        captions = []
        stride = math.ceil(len(edges.weights) / _MOST_LINES)
        if stride > 1:
            edges = edges.take(slice(None, None, stride))
            captions.append(f"one line in {stride} is drawn")
        count = len(edges.weights)
        widths = np.full(count, _PLAIN_WIDTH)
        if 0 < count <= _MOST_ARROWS and np.ptp(edges.weights) > 0:
            widths = _LEAST_WIDTH + _WIDTH_SPAN * edges.weights / edges.weights.max()
            captions.append("width: weight")

        directions = self._route(edges)
        line_ends = self._edge_ends
        style = self._edge_style(count)
        if directed and count <= _MOST_ARROWS:
            line_ends = self._draw_arrowheads(directions, widths, style)
        elif directed:
            captions.append("too many edges for arrows")
        segments = self.to_data(np.stack((self._edge_starts, line_ends), axis=1))
        lines = LineCollection(list(segments), linewidths=widths, **style)
        self._ax.add_collection(lines, autolim=False)
        return captions

    def _route(self, edges: Edges) -> Floats:
        """Set where each edge starts and ends, and return its direction, of length 1."""
        sources, targets, _ = edges
        directions: Floats = self.centres[targets] - self.centres[sources]
        lengths = np.hypot(directions[:, 0], directions[:, 1])
        directions /= np.maximum(lengths, layout.NEAR_ZERO)[:, None]

        # Two opposite edges each keep to their right, so that they run side by side.
        n = np.int64(len(self.centres))  # 64 bits, since n squared may not fit in 32
        has_opposite = np.isin(sources * n + targets, targets * n + sources)
        aside = np.where(has_opposite[:, None], _to_the_right(directions) * _SIDESTEP, 0)
        self._edge_starts = self.centres[sources] + aside + directions * self._radii[sources, None]
        self._edge_ends = self.centres[targets] + aside - directions * self._radii[targets, None]
        return directions

    def _edge_style(self, count: int) -> dict[str, Any]:
        """The more edges there are, the fainter each is drawn."""
        colour = GREY if len(self.centres) <= CROWD else _PALE_GREY
        opacity = float(np.clip(_OPACITY_SCALE / math.sqrt(count + 1), *_OPACITY_LIMITS))
        is_rasterized = count > _MOST_VECTOR_LINES
        return {"color": colour, "alpha": opacity, "rasterized": is_rasterized, "zorder": 1}

    def _draw_arrowheads(self, directions: Floats, widths: Floats, style: dict[str, Any]) -> Floats:
        """Draw a triangle at the end of each edge, and return the middles of their bases."""
        least_length = _LARGE_HEAD if len(widths) <= FEW_EDGES else _SMALL_HEAD
        lengths = (widths + least_length)[:, None]
        tips = self._edge_ends
        bases: Floats = tips - directions * lengths
        to_corner = _HEAD_SPREAD * lengths * _to_the_right(directions)
        triangles = self.to_data(np.stack((tips, bases + to_corner, bases - to_corner), axis=1))
        heads = PolyCollection(list(triangles), linewidth=0, **style)
        self._ax.add_collection(heads, autolim=False)
        return bases

    def write_name(self, node: int, label: Node, edges: Edges) -> bool:
        """Write a node's name beside it. Returns whether there was room."""
        text = wrap_name(label, _NAME_WIDTH)
        angle = self._freest_angle(node, edges)
        spot = self._sheet.claim_beside(node, half_size_of(text, FONT_SIZE), angle)
        if spot is None:
            return False
        pointer = None
        if spot.gap > _MOST_GAP_WITHOUT_POINTER:
            pointer = {
                "arrowstyle": "-",
                "color": INK,
                "linewidth": 0.5,
                "shrinkA": 0,
                "shrinkB": self._radii[node],  # it stops at the node's rim
            }
        self._write(text, spot.centre, about=self.centres[node], arrowprops=pointer)
        return True

    def _freest_angle(self, node: int, edges: Edges) -> float:
        """The middle of the widest angle between a node's edges; straight up if it has none."""
        sources, targets, _ = edges
        neighbours = np.append(targets[sources == node], sources[targets == node])
        if not len(neighbours):
            return math.pi / 2
        x, y = (self.centres[neighbours] - self.centres[node]).T
        angles = np.sort(np.arctan2(y, x))
        gaps = np.diff(angles, append=angles[0] + 2 * math.pi)
        widest = gaps.argmax()
        return float(angles[widest] + gaps[widest] / 2)

    def write_weight(self, edge: int, weight: float) -> bool:
        """Write a weight on an edge that has been drawn. Returns whether there was room."""
        text = f"{weight:.2g}" if weight < 1 else f"{weight:,.4g}"
        start = self._edge_starts[edge]
        end = self._edge_ends[edge]
        candidates = start + _WEIGHT_PLACES[:, None] * (end - start)
        centre = self._sheet.claim_first_free(candidates, half_size_of(text, _WEIGHT_FONT_SIZE))
        if centre is None:
            return False
        self._write(text, centre, about=centre, fontsize=_WEIGHT_FONT_SIZE, color=_WEIGHT_COLOUR)
        return True

    def _write(self, text: str, centre: Floats, *, about: Floats, **style: Any) -> None:
        """Write a label at `centre`. A pointer, if the style has one, leads to `about`."""
        xy, xytext = self.to_data(np.array([about, centre])).tolist()
        self._ax.annotate(text, xy, xytext, **(_LABEL | TEXT | style))


def _final_size(ax: Axes) -> Floats:
    """The size of the axes once the figure is laid out, which Matplotlib would do only later."""
    figure: Any = ax.figure.figure  # the whole figure, even if the axes are in a subfigure
    engine = figure.get_layout_engine()
    if engine is not None:
        engine.execute(figure)
    size: Floats = np.array(ax.bbox.size) * POINTS_PER_INCH / figure.dpi
    return size


def _bounds(points: Floats) -> tuple[Floats, Floats]:
    """The lower left and upper right corners of the box around the points."""
    if not len(points):
        return np.zeros(2), np.zeros(2)
    return points.min(axis=0), points.max(axis=0)


def _to_the_right(directions: Floats) -> Floats:
    """Each direction, turned clockwise by a right angle."""
    x, y = directions.T
    return np.column_stack((y, -x))
