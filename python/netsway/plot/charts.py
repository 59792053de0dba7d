"""Bars and heat maps. Each shows the top of a large result, and says so."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.base.messages import counted
from netsway.comparison.compare import Comparison
from netsway.comparison.ranges import RankRanges, likeliest_first
from netsway.graph import GraphLike, Node, labels_of
from netsway.measures.classical.degree import degree_distribution
from netsway.plot.style import (
    COLOURS,
    INK,
    MUTED,
    TEXT,
    axes_for,
    expect,
    name_rows,
    part,
    quantity_of,
    room_for,
    row_height,
    wrapped,
)
from netsway.results import Influence, Scores, Table
from netsway.results.influence import cell_at, cells_of, source_labels, target_labels
from netsway.results.scores import best_first, measure_of, stderr_of, values_of

_MOST_FIGURES = 12  # rows or columns whose cells show their value
_WIDE_DEGREES = 50
_ROUNDING = 1e-9


def ranking(scores: Scores, k: int = 20, *, ax: Axes | None = None) -> Axes:
    """Bars for the `k` highest scores, with two standard errors each way if they were sampled.

    Args:
        scores: The result of a measure.
        k: How many of the top to take.
        ax: The axes to draw on; by default those of a new figure.
    """
    expect(scores, Scores, "the Scores of a measure")
    best = best_first(scores)[: checks.integer("k", k)]
    names = labels_of(scores).take(best).all
    ax = axes_for(ax, 5.5 + room_for(names), 1 + row_height(names) * len(best))
    stderr = stderr_of(scores)
    errors = None if stderr is None else 2 * stderr[best]
    ax.barh(
        range(len(best)), values_of(scores)[best], 0.7, xerr=errors, color=COLOURS[0], ecolor=INK
    )
    name_rows(ax, names)
    ax.set_xlabel(quantity_of(scores.params) + part(len(best), len(scores)), **TEXT)
    return ax


def rank_ranges(ranges: RankRanges, k: int = 15, *, ax: Axes | None = None) -> Axes:
    """A bar from the best to the worst rank of each of the top `k`, with a dot at the median.

    Args:
        ranges: The result of `rank_ranges`.
        k: How many of the top to take.
        ax: The axes to draw on; by default those of a new figure.
    """
    expect(ranges, RankRanges, "the result of rank_ranges")
    best = likeliest_first(ranges)[: checks.integer("k", k)]
    names = labels_of(ranges.low).take(best).all
    low, median, high = (x.to_numpy()[best] for x in (ranges.low, ranges.median, ranges.high))
    ax = axes_for(ax, 5.5 + room_for(names), 1 + row_height(names) * len(best))
    ax.hlines(range(len(best)), low, high, color=COLOURS[5], lw=6)
    ax.plot(median, range(len(best)), "o", ms=5, color=INK)
    name_rows(ax, names)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    title = f"rank in {ranges.params['level']:.0%} of the draws"
    ax.set_xlabel(title + part(len(best), len(ranges.low)), **TEXT)
    return ax


def _cells(
    ax: Axes,
    cells: Floats,
    rows: Sequence[Node],
    columns: Sequence[Node],
    title: str,
    **colours: Any,
) -> None:
    image = ax.imshow(cells if cells.size else [[0]], aspect="auto", **colours)
    slanted: dict[str, Any] = {"rotation": 50, "ha": "right", "rotation_mode": "anchor"}
    ax.set_yticks(range(len(rows)), [wrapped(x) for x in rows], **TEXT)
    ax.set_xticks(range(len(columns)), [wrapped(x) for x in columns], **slanted, **TEXT)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.figure.colorbar(image, ax=ax, shrink=0.7).set_label(title, **TEXT)
    if max(cells.shape) > _MOST_FIGURES:
        return
    is_signed = colours["vmin"] < 0  # a correlation of 0 is a finding; no influence is a blank
    for i, j in np.argwhere((cells != 0) | is_signed):
        dark = np.ravel(image.to_rgba(cells[i, j : j + 1]))[:3].sum() < 1.6
        colour = "white" if dark else INK
        ax.text(j, i, f"{cells[i, j]:.2f}", ha="center", va="center", fontsize=8, color=colour)


def _strongest(influence: Influence, k: int) -> tuple[Ints, Ints]:
    """The rows with most influence on others, and the columns that they sway most."""
    matrix = cells_of(influence)
    cells = matrix if isinstance(matrix, np.ndarray) else influence.to_scipy()
    own = np.array(
        [target_labels(influence).index.get(node, -1) for node in influence.sources], int
    )
    on_self = np.array([cell_at(influence, i, j) if j >= 0 else 0 for i, j in enumerate(own)])
    rows = np.argsort(on_self - cells.sum(axis=1), kind="stable")[:k]
    is_square = influence.sources == influence.targets
    if is_square and (len(rows) == len(influence.sources) or _is_symmetric(cells)):
        return rows, rows
    if not len(rows) or not influence.targets:
        return rows, rows[:0]
    block = cells[rows] if isinstance(cells, np.ndarray) else cells[rows].toarray()
    block[np.arange(len(rows)), own[rows]] -= on_self[rows]
    # Each row's favourite comes before any row's second, so that none stays blank.
    favourites = np.argsort(-block, axis=1, kind="stable")[:, :k]
    swayed = np.take_along_axis(block, favourites, axis=1).T > 0
    columns = dict.fromkeys([*favourites.T[swayed].tolist(), *favourites[0].tolist()])
    return rows, np.array(list(columns)[:k], int)


def _is_symmetric(cells: Any) -> bool:
    return bool(abs(cells - cells.T).max() <= _ROUNDING * abs(cells).max())


def heatmap(
    influence: Influence,
    k: int = 25,
    *,
    nodes: Sequence[Node] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Who sways whom: the `k` strongest sources against those they sway most, or among `nodes`.

    A node's influence on itself is left blank.

    Args:
        influence: An `Influence`, such as that of `lric_influence`.
        k: How many of the top to take.
        nodes: The rows and columns to show instead.
        ax: The axes to draw on; by default those of a new figure.
    """
    expect(influence, Influence, "an Influence, such as lric_influence(graph)")
    if nodes is None:
        rows, columns = _strongest(influence, checks.integer("k", k))
    else:
        rows = source_labels(influence).positions(list(nodes), "nodes")
        columns = target_labels(influence).positions(list(nodes), "nodes")
    sources, targets = (
        source_labels(influence).take(rows).all,
        target_labels(influence).take(columns).all,
    )
    shown = np.array([0.0 if u == v else influence[u, v] for u in sources for v in targets])
    shown = shown.reshape(len(sources), len(targets))
    width = 2 + room_for(sources) + max(4.5, 1.2 * row_height(targets) * len(targets))
    height = 1 + 0.8 * room_for(targets) + max(4.0, row_height(sources) * len(sources))
    ax, largest = axes_for(ax, width, height), shown.max(initial=0) or 1
    _cells(ax, shown, sources, targets, "influence", cmap="Blues", vmin=0, vmax=largest)
    ax.set_ylabel("who sways" + part(len(rows), len(influence.sources)), **TEXT)
    ax.set_xlabel("who is swayed", **TEXT)
    return ax


def correlations(comparison: Comparison | Influence, *, ax: Axes | None = None) -> Axes:
    """How measures agree: a comparison's `tau`, or its `gamma` if that is passed.

    Args:
        comparison: The result of `compare`.
        ax: The axes to draw on; by default those of a new figure.
    """
    matrix = comparison.tau if isinstance(comparison, Comparison) else comparison
    expect(matrix, Influence, "the result of compare")
    side = 4 + 0.17 * len(matrix.sources)
    ax = axes_for(ax, side + 1.5, side)
    names, title = matrix.sources, matrix.params["measure"]
    _cells(ax, matrix.to_numpy(), names, matrix.targets, title, cmap="RdBu", vmin=-1, vmax=1)
    return ax


def before_and_after(table: Table, k: int = 15, *, ax: Axes | None = None) -> Axes:
    """The `k` nodes whose scores change most, each as a line from before to after.

    Args:
        table: From `what_if` or `before_and_after`.
        k: How many of the top to take.
        ax: The axes to draw on; by default those of a new figure.
    """
    expect(table, Table, "the Table that what_if returns")
    change = table["change"]
    moved = np.argsort(-abs(values_of(change)), kind="stable")[: checks.integer("k", k)]
    nodes = labels_of(change).take(moved).all
    old, new = ([table[when][node] for node in nodes] for when in ("before", "after"))
    ax, rows = (
        axes_for(ax, 5.5 + room_for(nodes), 1.4 + row_height(nodes) * len(nodes)),
        range(len(nodes)),
    )
    ax.hlines(rows, old, new, MUTED, zorder=1)
    ax.scatter(old, rows, facecolor="white", edgecolor=COLOURS[0], label="before")
    ax.scatter(new, rows, color=COLOURS[1], marker="D", s=24, label="after")
    name_rows(ax, nodes)
    ax.set_xlabel(
        f"{measure_of(table['before'])}, for the {len(nodes)} nodes that change most", **TEXT
    )
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    return ax


def degrees(graph: GraphLike, direction: str = "total", *, ax: Axes | None = None) -> Axes:
    """How many nodes have each degree; on logarithmic axes if the degrees vary widely.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: As in `degree`.
        ax: The axes to draw on; by default those of a new figure.
    """
    counts = degree_distribution(graph, direction)
    ax, title = axes_for(ax, 6, 4), "degree" if direction == "total" else f"degree ({direction})"
    if max(counts, default=0) > _WIDE_DEGREES and direction != "difference":
        if isolated := counts.pop(0, 0):
            title += f"; not shown: {counted(isolated, 'node')} of degree 0"
        ax.loglog(list(counts), list(counts.values()), "o", ms=4, color=COLOURS[0])
    else:
        ax.bar(list(counts), list(counts.values()), color=COLOURS[0])
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True))
    ax.set_xlabel(title, **TEXT)
    ax.set_ylabel("nodes", **TEXT)
    return ax
