"""Bar charts and their kin. Those with a row for each node show only the top, and say so."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from netsway.base import checks
from netsway.base.messages import counted
from netsway.comparison.ranges import RankRanges, display_order
from netsway.graph import GraphLike, Node, labels_of
from netsway.measures.classical.degree import degree_distribution
from netsway.plot.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    SKY_BLUE,
    TEXT,
    check_type,
    name_rows,
    name_width,
    prepare_axes,
    quantity_title,
    row_height,
    title_axes,
    top_note,
)
from netsway.results import Scores, Table
from netsway.results.scores import best_first, measure_of, stderr_of, values_of

# The parts of a figure with a row for each node, in inches:
_WIDTH_BESIDE_NAMES = 5.5
_HEIGHT_OF_AXIS = 1.0
_HEIGHT_OF_AXIS_AND_LEGEND = 1.4

_MOST_DEGREE_FOR_BARS = 50


def ranking(scores: Scores, k: int = 20, *, ax: Axes | None = None) -> Axes:
    """Draw a bar for each of the `k` highest scores.

    If the scores were estimated by sampling, error bars reach two standard errors each way.

    Args:
        scores: The result of a measure.
        k: How many nodes to show.
        ax: The axes to draw on; by default those of a new figure.
    """
    check_type(scores, Scores, "the Scores of a measure")
    k = checks.integer("k", k)
    best = best_first(scores)[:k]
    names = labels_of(scores).take(best).all
    stderr = stderr_of(scores)
    errors = None
    if stderr is not None:
        errors = 2 * stderr[best]

    ax = _prepare_rows(ax, names, _HEIGHT_OF_AXIS)
    rows = range(len(best))
    ax.barh(rows, values_of(scores)[best], height=0.7, xerr=errors, color=BLUE, ecolor=INK)
    name_rows(ax, names)
    ax.set_xlabel(quantity_title(scores.params) + top_note(len(best), len(scores)), **TEXT)
    return ax


def rank_ranges(ranges: RankRanges, k: int = 15, *, ax: Axes | None = None) -> Axes:
    """Draw a bar over the range of each leading node's rank, with a dot at the median rank.

    Args:
        ranges: The result of `netsway.rank_ranges`.
        k: How many nodes to show, from the best median rank down.
        ax: The axes to draw on; by default those of a new figure.
    """
    check_type(ranges, RankRanges, "the result of rank_ranges")
    k = checks.integer("k", k)
    best = display_order(ranges)[:k]
    names = labels_of(ranges.low).take(best).all
    low = values_of(ranges.low)[best]
    median = values_of(ranges.median)[best]
    high = values_of(ranges.high)[best]

    ax = _prepare_rows(ax, names, _HEIGHT_OF_AXIS)
    rows = range(len(best))
    ax.hlines(rows, low, high, color=SKY_BLUE, linewidth=6)
    ax.plot(median, rows, "o", markersize=5, color=INK)
    name_rows(ax, names)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    title = f"rank in {ranges.params['level']:.0%} of the draws"
    ax.set_xlabel(title + top_note(len(best), len(ranges.low)), **TEXT)
    return ax


def before_and_after(table: Table, k: int = 15, *, ax: Axes | None = None) -> Axes:
    """Draw a line from the old score to the new one, for the nodes whose scores change most.

    Args:
        table: The result of `netsway.what_if` or `netsway.before_and_after`.
        k: How many nodes to show, from the largest rise or fall down.
        ax: The axes to draw on; by default those of a new figure.
    """
    check_type(table, Table, "the Table that what_if returns")
    change = table["change"]
    k = checks.integer("k", k)
    most_changed = np.argsort(-abs(values_of(change)), kind="stable")[:k]
    nodes = labels_of(change).take(most_changed).all
    before = [table["before"][node] for node in nodes]
    after = [table["after"][node] for node in nodes]

    ax = _prepare_rows(ax, nodes, _HEIGHT_OF_AXIS_AND_LEGEND)
    rows = range(len(nodes))
    ax.hlines(rows, before, after, GREY, zorder=1)
    ax.scatter(before, rows, facecolor="white", edgecolor=BLUE, label="before")
    ax.scatter(after, rows, color=ORANGE, marker="D", s=24, label="after")
    name_rows(ax, nodes)
    measure = measure_of(table["before"])
    ax.set_xlabel(f"{measure}, for the {len(nodes)} nodes that change most", **TEXT)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    return ax


def _prepare_rows(ax: Axes | None, names: Sequence[Node], extra_height: float) -> Axes:
    """Like `prepare_axes`, with room for a row for each name."""
    width = _WIDTH_BESIDE_NAMES + name_width(names)
    height = extra_height + row_height(names) * len(names)
    return prepare_axes(ax, width, height)


def degrees(graph: GraphLike, direction: str = "total", *, ax: Axes | None = None) -> Axes:
    """Draw how many nodes have each degree. The axes are logarithmic if a degree exceeds 50.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: Which edges count: `"out"`, `"in"`, their `"total"`, or their `"difference"`.
            A difference can be negative, so its axes are never logarithmic.
        ax: The axes to draw on; by default those of a new figure.
    """
    counts = degree_distribution(graph, direction)
    title = "degree"
    if direction != "total":
        title = f"degree ({direction})"

    ax = prepare_axes(ax, width=6, height=4)
    is_logarithmic = max(counts, default=0) > _MOST_DEGREE_FOR_BARS and direction != "difference"
    if is_logarithmic:
        count_of_zeros = counts.pop(0, 0)  # a logarithmic axis has no place for 0
        if count_of_zeros:
            title += f"; not shown: {counted(count_of_zeros, 'node')} of degree 0"
        ax.loglog(list(counts), list(counts.values()), "o", markersize=4, color=BLUE)
    else:
        ax.bar(list(counts), list(counts.values()), color=BLUE)
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True))
    title_axes(ax, title, "nodes")
    return ax
