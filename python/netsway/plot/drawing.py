"""The network itself."""

import math
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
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
from netsway.plot.groups import checked
from netsway.plot.labelling import Sheet, half_size
from netsway.plot.style import COLOURS, INK, MUTED, TEXT, axes_for, wrapped
from netsway.results import Influence
from netsway.results.scores import as_scores, measure_of, values_of

_MOST_EDGES, _MOST_ARROWS, _MOST_EDGE_LABELS = 200_000, 1500, 60
_RING_STEP = 4  # points of diameter
_CROWD = 300  # nodes, beyond which they are small and shaded by score
_INK_BUDGET = 30_000  # square points, for all nodes of a crowd together
_PALE = "#c3ccd5"
_SHAPES = "o^s*DvPX"
_MARGIN = 0.09  # of each side, kept for names
_NEEDS_LEADER = 5  # points between a node and its name
_BACKING = {"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.8}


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
    """The graph, or an `Influence` as a graph, with arrows if it is directed.

    Of a dense weighted graph only each node's heaviest edges are drawn, and a caption says so.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        scores: The nodes' areas; by default their strength.
        division: One division, or up to seven, to colour the nodes by. A node on several smaller
            sides is filled for the smallest, and ringed for the others.
        labels: How many of the largest nodes to name.
        ax: The axes to draw on; by default those of a new figure.
        positions: An (x, y) for each node, or the names of two attributes that hold them.
        shapes: The name of an attribute, or a mapping, whose values choose the nodes' shapes.
        edge_labels: Write the weights on the edges; by default only for a small `Influence`.
        min_weight: Leave out lighter edges.
    """
    is_influence, graph = isinstance(graph, Influence), as_graph(graph)
    n, labels = len(graph), checks.integer("labels", labels, 0)
    sized_by = None if scores is None else as_scores(scores, "score", labels_of(graph))
    values = row_sums(csr_of(graph)) if sized_by is None else values_of(sized_by)
    share = abs(values) / (abs(values).max(initial=0) or 1)
    areas, order = _areas(share), np.argsort(share, kind="stable")
    captions = [f"Area: {'strength' if sized_by is None else measure_of(sized_by)}"]
    colours, keys = _colours(graph, values, share, division, captions)
    markers, shape_keys = _markers(graph, shapes)
    u, v, weights = _edges(graph, checks.number("min_weight", min_weight, 0), captions)
    points = layout.positions(n, u, v) if positions is None else given_positions(graph, positions)

    ax = axes_for(ax, 8 + 1.5 * bool(keys + shape_keys), 6.3)
    ax.set_axis_off()
    if keys + shape_keys:
        legend = ax.legend(
            handles=keys + shape_keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False
        )
        for text in legend.get_texts():
            text.set(**TEXT)
    caption = ax.text(0, 0, "Two\nlines", va="top", transform=ax.transAxes, **TEXT)
    drawing = _Drawing(
        ax, points, np.sqrt(areas) / 2 * (1.42 if shapes else 1), is_fixed=positions is not None
    )
    drawing.edges(u, v, weights, graph.directed, captions)
    x, y = drawing.in_data(drawing.points[order]).T
    dots = ax.scatter(x, y, areas[order], colours[order], zorder=2)
    dots.set(edgecolor="white", linewidth=0.6 if n <= _CROWD else 0.15, rasterized=n > 1000)
    if isinstance(division, Sequence):
        _ring_outer_sides(ax, graph, division, drawing.in_data(drawing.points), areas)
    if markers is not None:
        styles = {x: MarkerStyle(x) for x in _SHAPES}
        dots.set_paths(
            [styles[x].get_path().transformed(styles[x].get_transform()) for x in markers[order]]
        )
    largest = order[::-1][:labels].tolist()
    unnamed = sum(not drawing.name(node, graph.nodes[node], u, v) for node in largest)
    if is_influence and len(u) <= _MOST_EDGE_LABELS if edge_labels is None else edge_labels:
        unnamed += sum(not drawing.label(k, weight) for k, weight in enumerate(weights.tolist()))
    captions += [f"no room for {counted(unnamed, 'label')}"] * bool(unnamed)
    caption.set_text(textwrap.fill("; ".join(captions), max(int(drawing.size[0] / 5), 20)))
    return ax


def _areas(share: Floats) -> Floats:
    n = len(share)
    largest = np.clip(6000 / math.sqrt(n + 1), 160, 700)
    if n > _CROWD:
        largest = min(largest, _INK_BUDGET / max(share.sum(), 1))
    areas: Floats = largest * share + np.clip(1500 / (n + 1), 1.5, 40)
    return areas


def _key(label: str, colour: str, marker: str = "o") -> Line2D:
    return Line2D([], [], color=colour, marker=marker, ls="", label=f" {label}")


def _ring_outer_sides(
    ax: Axes, graph: Graph, divisions: Sequence[Division], points: Floats, areas: Floats
) -> None:
    """A node is filled for its smallest side, and gets a ring for each larger one."""
    sides = zip((division.inside for division in divisions), COLOURS[1:], strict=False)
    layers = np.zeros(len(graph))
    for side, colour in sorted(sides, key=lambda pair: -len(pair[0]))[::-1]:
        members = labels_of(graph).positions(list(side), "division")
        ringed = members[layers[members] > 0]
        if len(ringed):
            sizes = (np.sqrt(areas[ringed]) + _RING_STEP * layers[ringed]) ** 2
            x, y = points[ringed].T
            ax.scatter(x, y, sizes, facecolors="none", edgecolors=colour, linewidths=1.4, zorder=2)
        layers[members] += 1


def _colours(
    graph: Graph, values: Floats, share: Floats, division: Any, captions: list[str]
) -> tuple[Any, list[Line2D]]:
    colours = np.where(values < 0, COLOURS[1], COLOURS[0])
    if division is None:
        if (values < 0).any():
            captions.append("orange: below 0")
        elif len(graph) > _CROWD:
            captions.append("darker: higher")
            return colormaps["YlGnBu"](0.35 + 0.65 * share), []
        return colours, []
    several = checked([division] if isinstance(division, Division) else division)
    if len(several) >= len(COLOURS):
        captions.append(f"the first {len(COLOURS) - 1} of {len(several):,} divisions")
    sides = list(zip((x.inside for x in several), COLOURS[1:], strict=False))
    colours[:] = MUTED
    for side, colour in [
        (several[0].outside, COLOURS[0] if len(several) == 1 else MUTED),
        *sorted(sides, key=lambda x: -len(x[0])),
    ]:
        colours[labels_of(graph).positions(list(side), "division")] = colour
    keys = [
        _key(f"{k}: {counted(len(side), 'node')}", colour)
        for k, (side, colour) in enumerate(sides, 1)
    ]
    return colours, keys if len(several) > 1 else []


def cell_of_each_node(graph: Graph, given: Any, name: str) -> list[Any]:
    by_label: Any = attribute(graph, given) if isinstance(given, str) else given
    if not hasattr(by_label, "items"):
        raise InputError(
            f"{name}: {given!r} is not a node attribute or a "
            f"mapping.{suggestion(given, attributes_of(graph))}"
        )
    if missing := [node for node in graph.nodes if by_label.get(node) is None]:
        raise InputError(f"{name} has no value for {listed(missing, 5)}; every node needs one.")
    return [by_label[node] for node in graph.nodes]


def _markers(graph: Graph, shapes: Any) -> tuple[Any, list[Line2D]]:
    if shapes is None:
        return None, []
    values = cell_of_each_node(graph, shapes, "shapes")
    kinds = [kind for kind, _ in Counter(values).most_common()]
    if len(kinds) > len(_SHAPES):
        raise InputError(
            f"shapes has {len(kinds):,} values, and there are only {len(_SHAPES)} shapes; merge "
            "some."
        )
    marker = dict(zip(kinds, _SHAPES, strict=False))
    return np.array([marker[x] for x in values]), [
        _key(wrapped(x, 20), INK, marker[x]) for x in kinds
    ]


def given_positions(graph: Graph, positions: Any) -> Floats:
    if isinstance(positions, tuple | list) and len(positions) == 2:
        cells: Any = list(
            zip(*(cell_of_each_node(graph, x, "positions") for x in positions), strict=True)
        )
    else:
        cells = cell_of_each_node(graph, positions, "positions")
    with suppress(TypeError, ValueError):
        if np.isfinite(points := np.array(cells, float).reshape(len(graph), 2)).all():
            return points
    raise InputError("positions must give each node two finite numbers.")


def _edges(graph: Graph, least: float, captions: list[str]) -> tuple[Ints, Ints, Floats]:
    csr = csr_of(graph)
    if least:
        csr = csr.with_weights(csr.weights * (csr.weights >= least)).without_zeros()
        captions.append(f"edges of at least {least:g}")
    edges = layout.backbone(csr)
    if len(edges) < csr.m:
        captions.append("only each node's heaviest edges")
    u, v, weights = tails(csr)[edges], csr.heads[edges], csr.weights[edges]
    once = np.arange(len(u))
    if not graph.directed:
        once = np.unique(
            np.minimum(u, v).astype(np.int64) * csr.n + np.maximum(u, v), return_index=True
        )[1]
    return u[once], v[once], weights[once]


class _Drawing:
    """Works in points, since that is what discs, arrowheads and text are measured in."""

    def __init__(self, ax: Axes, points: Floats, radii: Floats, *, is_fixed: bool) -> None:
        figure: Any = ax.figure.figure
        if engine := figure.get_layout_engine():  # the final size of the axes is needed now
            engine.execute(figure)
        self._ax, self._radii, self.size = ax, radii, np.array(ax.bbox.size) * 72 / figure.dpi
        low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
        self._scale = self.size * (1 - 2 * _MARGIN) / np.where(high > low, high - low, 1)
        self._scale = np.minimum(self._scale, self._scale.min() * (1 if is_fixed else 2))
        self._origin = (low + high) / 2 - self.size / 2 / self._scale
        self.points = (points - self._origin) * self._scale
        if not is_fixed and len(points) <= _CROWD:
            self.points = layout.separated(
                self.points, radii + min(10, 300 / (len(points) + 1) + 1), self.size
            )
        corners = self.in_data(np.array([[0, 0], self.size]))
        ax.set(xlim=corners[:, 0], ylim=corners[:, 1])
        self._sheet = Sheet(self.size, self.points, radii + 0.5)

    def in_data(self, points: Floats) -> Floats:
        data: Floats = self._origin + points / self._scale
        return data

    def edges(self, u: Ints, v: Ints, weights: Floats, directed: bool, captions: list[str]) -> None:
        if (stride := math.ceil(len(u) / _MOST_EDGES)) > 1:
            u, v, weights = u[::stride], v[::stride], weights[::stride]
            captions.append(f"one line in {stride} is drawn")
        widths = np.full(len(u), 0.7)
        if 0 < len(u) <= _MOST_ARROWS and np.ptp(weights):
            widths = 0.4 + 2.2 * weights / weights.max()
            captions.append("width: weight")
        along = self.points[v] - self.points[u]
        along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
        across, n = along[:, ::-1] * (1, -1), np.int64(len(self.points))
        aside = (
            across * 2.5 * np.isin(u * n + v, v * n + u)[:, None]
        )  # opposite edges run side by side
        self._starts = self.points[u] + aside + along * self._radii[u, None]
        self._ends = ends = self.points[v] + aside - along * self._radii[v, None]
        style: dict[str, Any] = {
            "color": MUTED if n <= _CROWD else _PALE,
            "zorder": 1,
            "rasterized": len(u) > 3000,
        }
        style["alpha"] = float(np.clip(20 / math.sqrt(len(u) + 1), 0.08, 0.9))
        if directed and len(u) <= _MOST_ARROWS:
            head = (widths + (6 if len(u) <= _MOST_EDGE_LABELS else 3.5))[:, None]
            tips, ends = ends, ends - along * head
            corners = np.stack(
                (tips, ends + 0.42 * head * across, ends - 0.42 * head * across), axis=1
            )
            self._ax.add_collection(
                PolyCollection(list(self.in_data(corners)), lw=0, **style), False
            )
        elif directed:
            captions.append("too many edges for arrows")
        segments = self.in_data(np.stack((self._starts, ends), axis=1))
        self._ax.add_collection(LineCollection(list(segments), linewidths=widths, **style), False)

    def name(self, node: int, label: Node, u: Ints, v: Ints) -> bool:
        """Best in the widest gap between the node's edges."""
        others = self.points[np.append(v[u == node], u[v == node])] - self.points[node]
        angles = np.sort(np.arctan2(others[:, 1], others[:, 0]))
        gaps = np.diff(angles, append=angles[:1] + 2 * math.pi)
        angle = float((angles + gaps / 2)[gaps.argmax()]) if len(angles) else math.pi / 2
        text = wrapped(label, 22)
        if (found := self._sheet.beside(node, half_size(text, TEXT["fontsize"]), angle)) is None:
            return False
        leader = {
            "arrowstyle": "-",
            "color": INK,
            "lw": 0.5,
            "shrinkA": 0,
            "shrinkB": self._radii[node],
        }
        self._write(
            text,
            self.points[node],
            found[0],
            arrowprops=leader if found[1] > _NEEDS_LEADER else None,
        )
        return True

    def label(self, edge: int, weight: float) -> bool:
        text = f"{weight:.2g}" if weight < 1 else f"{weight:,.4g}"
        start, parts = self._starts[edge], np.array([0.6, 0.7, 0.5, 0.4, 0.8, 0.3, 0.2])[:, None]
        spot = self._sheet.claim(start + parts * (self._ends[edge] - start), half_size(text, 7.5))
        if spot is not None:
            self._write(text, spot, spot, fontsize=7.5, color="#52606d")
        return spot is not None

    def _write(self, text: str, anchor: Floats, spot: Floats, **style: Any) -> None:
        start, end = self.in_data(np.array([anchor, spot])).tolist()
        centred: dict[str, Any] = {
            "ha": "center",
            "va": "center",
            "bbox": _BACKING,
            "in_layout": False,
        }
        self._ax.annotate(text, start, end, **centred, **TEXT | style)
