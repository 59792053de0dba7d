"""The network itself."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from netsway import checks
from netsway.arrays import Floats, Ints, row_sums
from netsway.communities import Division
from netsway.comparison.agreement import as_scores
from netsway.graph import Graph, GraphLike, Node, as_graph
from netsway.plot.layout import backbone, positions
from netsway.plot.style import COLOURS, MUTED, TEXT, axes_for, expect, short

_MOST_EDGES = 200_000
_MOST_ARROWS = 60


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
    n = len(graph)
    values = (
        row_sums(graph._csr)
        if scores is None
        else as_scores(scores, "scores", graph._labels)._values
    )
    share = (values - values.min(initial=0)) / (np.ptp(np.append(values, 0)) or 1)
    colours = np.full(n, COLOURS[0])
    if division is not None:
        expect(division, Division, "one of the divisions that divisions returns")
        colours[:] = MUTED
        for side, colour in ((division.outside, COLOURS[0]), (division.inside, COLOURS[1])):
            colours[graph._labels.positions(list(side), "division")] = colour

    u, v = backbone(graph._csr)
    points = positions(n, u, v)
    ax = axes_for(ax, 8, 6)
    caption = "Lines: each node's two heaviest in-edges" if len(u) < graph._csr.m else ""
    if not caption and not graph.directed:
        u, v = u[u < v], v[u < v]
    if len(u) > _MOST_EDGES:
        stride = -(-len(u) // _MOST_EDGES)
        u, v, caption = u[::stride], v[::stride], f"Lines: one edge in {stride}"
    largest = float(np.clip(6000 / math.sqrt(n + 1), 160, 700))
    areas = largest * share + np.clip(600 / (n + 1), 1.5, 25)
    if graph.directed and len(u) <= _MOST_ARROWS:
        for tail, head in zip(u.tolist(), v.tolist(), strict=True):
            style = {
                "arrowstyle": "-|>",
                "color": MUTED,
                "lw": 0.8,
                "shrinkA": math.sqrt(areas[tail]) / 2,
                "shrinkB": math.sqrt(areas[head]) / 2 + 1,
            }
            ax.annotate("", points[head], points[tail], arrowprops=style, zorder=1)
    else:
        faint = float(np.clip(20 / math.sqrt(len(u) + 1), 0.05, 0.7))
        lines = list(np.stack((points[u], points[v]), axis=1))
        ax.add_collection(
            LineCollection(
                lines, colors=MUTED, linewidths=0.6, alpha=faint, zorder=1, rasterized=len(u) > 3000
            )
        )
    order = np.argsort(share, kind="stable")
    ax.scatter(
        points[order, 0],
        points[order, 1],
        s=areas[order],
        c=colours[order],
        alpha=0.85,
        edgecolors="white",
        linewidths=0.6 if n < 1000 else 0.15,
        zorder=2,
        rasterized=n > 1000,
    )
    _name(ax, graph, points, areas, order[::-1][:labels])
    ax.text(0, 0, caption, transform=ax.transAxes, fontsize=8, color="#52606d")
    ax.margins(0.08, 0.12)
    ax.set_axis_off()
    return ax


def _name(ax: Axes, graph: Graph, points: Floats, areas: Floats, nodes: Ints) -> None:
    """Above or below each node, largest first, unless another name is in the way."""
    if not len(nodes):
        return
    scale = np.array(ax.bbox.size) * 72 / ax.figure.dpi / np.maximum(np.ptp(points, axis=0), 1e-9)
    taken: list[tuple[float, float, float]] = []
    for node in nodes.tolist():
        text, (x, y) = short(graph.nodes[node], 20), points[node] * scale
        lift, half = math.sqrt(areas[node]) / 2 + 6, 2.9 * len(text) + 2
        for shift in (lift, -lift):
            if all(abs(x - a) > half + reach or abs(y + shift - b) > 12 for a, b, reach in taken):
                taken.append((x, y + shift, half))
                plate = {"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.75}
                ax.annotate(
                    text,
                    points[node],
                    (0, shift),
                    textcoords="offset points",
                    ha="center",
                    va="center",
                    bbox=plate,
                    **TEXT,
                )
                break
