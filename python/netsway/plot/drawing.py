"""The network itself."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from netsway import checks
from netsway.arrays import Floats, Ints, row_sums, tails
from netsway.communities import Division
from netsway.comparison.agreement import as_scores
from netsway.graph import Graph, GraphLike, Node, as_graph
from netsway.plot.layout import backbone, positions
from netsway.plot.style import COLOURS, MUTED, TEXT, axes_for, expect, short

_MOST_EDGES = 200_000
_MOST_ARROWS = 60
_CROWD = 300  # nodes, beyond which they are small and shaded by score
_INK_BUDGET = 30_000  # square points, for all nodes of a crowd together
_PALE = "#d5dbe1"
_LABEL: dict[str, Any] = {
    "textcoords": "offset points",
    "ha": "center",
    "va": "center",
    "bbox": {"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.75},
}


def network(
    graph: GraphLike,
    scores: Mapping[Node, float] | None = None,
    *,
    division: Division | None = None,
    labels: int = 15,
    ax: Axes | None = None,
) -> Axes:
    """The graph, with nodes sized by `scores` (strength by default) and coloured by `division`.

    Up to `labels` of the largest nodes are named, where there is room. Of a dense weighted graph
    only each node's two heaviest in-edges are drawn, and a caption says so.
    """
    graph, labels = as_graph(graph), checks.integer("labels", labels, 0)
    n, csr = len(graph), graph._csr
    sized_by = None if scores is None else as_scores(scores, "score", graph._labels)
    values = row_sums(csr) if sized_by is None else sized_by._values
    share = abs(values) / (abs(values).max(initial=0) or 1)
    areas, order = _areas(share), np.argsort(share, kind="stable")
    captions = [f"Area: {'strength' if sized_by is None else sized_by._name}"]
    colours: Any = np.where(values < 0, COLOURS[1], COLOURS[0])
    if division is not None:
        expect(division, Division, "one of the divisions that divisions returns")
        colours[:] = MUTED
        for side, colour in ((division.outside, COLOURS[0]), (division.inside, COLOURS[1])):
            colours[graph._labels.positions(list(side), "division")] = colour
    elif (values < 0).any():
        captions.append("orange: below 0")
    elif n > _CROWD:
        colours = colormaps["YlGnBu"](0.35 + 0.65 * share)
        captions.append("darker: higher")

    edges = backbone(csr)
    points = positions(n, tails(csr)[edges], csr.heads[edges])
    ax = axes_for(ax, 8, 6)
    captions += _draw_edges(ax, graph, edges, points, areas)
    dots = ax.scatter(points[order, 0], points[order, 1], areas[order], colours[order], zorder=2)
    dots.set(alpha=0.85, edgecolor="white", linewidth=0.6 if n <= _CROWD else 0.15)
    dots.set_rasterized(n > 1000)
    _name(ax, graph, points, areas, order[::-1][:labels])
    ax.text(0, 0, "; ".join(captions), transform=ax.transAxes, **TEXT)
    ax.margins(0.08, 0.12)
    ax.set_axis_off()
    return ax


def _areas(share: Floats) -> Floats:
    n = len(share)
    largest = np.clip(6000 / math.sqrt(n + 1), 160, 700)
    if n > _CROWD:
        largest = min(largest, _INK_BUDGET / max(share.sum(), 1))
    areas: Floats = largest * share + np.clip(600 / (n + 1), 1.5, 25)
    return areas


def _draw_edges(ax: Axes, graph: Graph, edges: Ints, points: Floats, areas: Floats) -> list[str]:
    """Returns what the caption must say of them."""
    csr, captions = graph._csr, []
    if len(edges) < csr.m:
        captions.append("lines: each node's two heaviest in-edges")
    elif not graph.directed:
        edges = np.flatnonzero(np.less(tails(csr), csr.heads))
    if (stride := math.ceil(len(edges) / _MOST_EDGES)) > 1:
        edges = edges[::stride]
        captions.append(f"one line in {stride} is drawn")
    u, v, weights = tails(csr)[edges], csr.heads[edges], csr.weights[edges]
    widths = np.full(len(edges), 0.7)
    if 0 < len(edges) <= 5 * _MOST_ARROWS and np.ptp(weights):
        widths = 0.4 + 2.6 * weights / weights.max()
        captions.append("width: weight")
    if graph.directed and len(edges) <= _MOST_ARROWS:
        radii = np.sqrt(areas) / 2
        for tail, head, width in zip(u.tolist(), v.tolist(), widths.tolist(), strict=True):
            gaps = {"shrinkA": radii[tail], "shrinkB": radii[head] + 1}
            style = {"arrowstyle": "-|>", "color": MUTED, "lw": width, **gaps}
            ax.annotate("", points[head], points[tail], arrowprops=style, zorder=1)
    else:
        faint = float(np.clip(20 / math.sqrt(len(edges) + 1), 0.05, 0.7))
        lines = LineCollection(list(np.stack((points[u], points[v]), axis=1)), linewidths=widths)
        lines.set(
            color=MUTED if len(points) <= _CROWD else _PALE,
            alpha=faint,
            zorder=1,
            rasterized=len(edges) > 3000,
        )
        ax.add_collection(lines)
    return captions


def _freest_angle(graph: Graph, points: Floats, node: int) -> float:
    """The middle of the widest gap between a node's edges; in a busy picture, straight up."""
    csr = graph._csr
    if csr.m > 2 * _MOST_ARROWS:
        return math.pi / 2
    others = np.append(csr.heads[tails(csr) == node], tails(csr)[csr.heads == node])
    angles = np.sort(np.arctan2(*(points[others] - points[node]).T[::-1]))
    gaps = np.diff(angles, append=angles[:1] + 2 * math.pi)
    return float((angles + gaps / 2)[gaps.argmax()]) if len(others) else math.pi / 2


def _name(ax: Axes, graph: Graph, points: Floats, areas: Floats, nodes: Ints) -> None:
    """On a node's free side or opposite it, largest first, unless another name is in the way."""
    if not len(nodes):
        return
    scale = np.array(ax.bbox.size) * 72 / ax.figure.dpi / np.maximum(np.ptp(points, axis=0), 1e-9)
    drawn = points * scale
    taken: list[tuple[float, float, float]] = []
    for node in nodes.tolist():
        text, angle = short(graph.nodes[node], 20), _freest_angle(graph, drawn, node)
        radius, half = math.sqrt(areas[node]) / 2, 2.9 * len(text) + 2
        offset = np.array([(radius + half + 1) * math.cos(angle), (radius + 7) * math.sin(angle)])
        for dx, dy in (offset, -offset):
            x, y = drawn[node] + (dx, dy)
            if all(abs(x - a) > half + reach or abs(y - b) > 12 for a, b, reach in taken):
                taken.append((x, y, half))
                ax.annotate(text, points[node], (dx, dy), **_LABEL, **TEXT)
                break
