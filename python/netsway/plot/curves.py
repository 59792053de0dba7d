"""Curves: over a parameter, a period, a rate of infection or the size of a shock."""

import math
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.base.display import cell_text
from netsway.comparison.agreement import top_jaccard
from netsway.comparison.compare import Comparison
from netsway.comparison.dismantling import Dismantling
from netsway.comparison.judging import name_of
from netsway.epidemic.models import rate_of
from netsway.epidemic.simulation import Simulation
from netsway.errors import InputError
from netsway.graph import Node, labels_of
from netsway.measures.registry import MEASURES
from netsway.plot.style import (
    COLOURS,
    MUTED,
    TEXT,
    axes_for,
    expect,
    part,
    quantity_of,
    room_for,
    wrapped,
)
from netsway.reading.options import as_list
from netsway.results import Table
from netsway.results.scores import column_ranks, column_values

_FALLEN_APART = 0.01  # the share of the largest component
_MOST_POINTS = 1000
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "osD^v"
_LINE_INCHES = 0.16  # for each name beside the curves
_MOST_MARKED = 25  # points on a curve


def _look_of(measure: Any) -> dict[str, Any]:
    """It depends on the name alone, so a measure looks the same in every figure."""
    known = list(MEASURES)
    number = known.index(measure) if measure in known else zlib.crc32(str(measure).encode())
    turn, colour = divmod(number, len(COLOURS))
    return {
        "color": COLOURS[colour],
        "marker": _MARKERS[(turn + colour) % len(_MARKERS)],
        "linestyle": _DASHES[turn % len(_DASHES)] if measure in known else "-",
        "linewidth": 1.3 if measure in known else 2.6,
    }


def _curves(
    ax: Axes | None,
    x: Sequence[Any],
    curves: Any,
    names: Sequence[Any],
    *,
    flipped: bool = False,
    of_measures: bool = False,
) -> Axes:
    """A row of `curves` for each name. If colours run out, names stand at the curves' ends."""
    ax = axes_for(ax, 6.5 + room_for(names), max(4, 1 + _LINE_INCHES * len(names)))
    places = list(x)
    if not all(isinstance(value, int | float) and math.isfinite(value) for value in x):
        places = list(range(len(x)))
        texts = [wrapped(", ".join(map(cell_text, v)) if isinstance(v, tuple) else v) for v in x]
        is_tight = sum(map(len, texts)) + 2 * len(texts) > 70
        slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if is_tight else {}
        ax.set_xticks(places, texts, **slant, **TEXT)
    elif all(isinstance(value, int) for value in x):  # no tick at the year 2020.5
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        ax.ticklabel_format(axis="x", useOffset=False, style="plain")
    order, lines = np.argsort(places), []
    for i, curve in enumerate(curves):
        look: dict[str, Any] = {
            "color": COLOURS[i % len(COLOURS)],
            "marker": _MARKERS[i % len(_MARKERS)],
        }
        if of_measures:
            look = _look_of(names[i])
        if len(x) > _MOST_MARKED:
            look["marker"] = ""
        lines += ax.plot(np.array(places)[order], np.array(curve)[order], ms=4, **look)
    if flipped:
        ax.invert_yaxis()
    ax.grid(axis="y", color=MUTED, alpha=0.25)
    if len(names) > len(COLOURS):
        _name_ends(ax, lines, names)
    elif names:
        blanks = ["?"] * len(lines)  # a label passed here is hidden if it begins with _
        legend = ax.legend(lines, blanks, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
        for text, label in zip(legend.get_texts(), names, strict=True):
            text.set(text=wrapped(label), **TEXT)
    return ax


def _name_ends(ax: Axes, lines: list[Any], names: Sequence[Any]) -> None:
    ends = np.array([(xy := line.get_xydata())[np.isfinite(xy[:, 1])][-1] for line in lines])
    low, high = ax.get_ylim()
    heights = _spread_out((ends[:, 1] - low) / (high - low))
    points = 72 * ax.bbox.height / ax.figure.dpi
    style: dict[str, Any] = TEXT | {"fontsize": min(9, 0.95 * points / len(names)), "va": "center"}
    for line, name, end, height in zip(lines, names, ends, heights, strict=True):
        leader = {
            "arrowstyle": "-",
            "color": line.get_color(),
            "lw": 0.6,
            "ls": ":",
            "relpos": (0, 0.5),
        }
        ax.annotate(
            cell_text(name),
            end,
            (1.05, height),
            textcoords="axes fraction",
            arrowprops=leader,
            **style,
        )


def _spread_out(heights: Floats) -> Floats:
    """Near the given heights in [0, 1], in their order, and no two closer than a line of text."""
    order, gap = np.argsort(heights, kind="stable"), min(1 / len(heights), 0.055)
    steps = gap * np.arange(len(heights))
    lowered = heights[order] - steps
    middle = (np.maximum.accumulate(lowered) + np.minimum.accumulate(lowered[::-1])[::-1]) / 2
    spread = np.empty(len(heights))
    spread[order] = np.clip(middle, gap / 2, 1 - steps[-1] - gap / 2) + steps
    return spread


def _titled(ax: Axes, across: str, up: str) -> Axes:
    ax.set_xlabel(across, **TEXT)
    ax.set_ylabel(up, **TEXT)
    return ax


def sweep(
    table: Table,
    k: int = 8,
    *,
    nodes: Sequence[Node] | None = None,
    ranks: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """A curve for each of the `k` highest nodes of a table. It breaks off where its node is absent.

    Args:
        table: That of a sweep or of a panel.
        k: How many of the top to take.
        nodes: The nodes to draw instead.
        ranks: Draw ranks, and not scores.
        ax: The axes to draw on; by default those of a new figure.
    """
    expect(table, Table, "the Table that sweep or Panel.rank returns")
    values = np.array([column_values(table, name) for name in table.columns])
    chosen: Ints = np.argsort(-np.nansum(values, axis=0), kind="stable")[: checks.integer("k", k)]
    chosen = chosen if nodes is None else labels_of(table).positions(list(nodes), "nodes")
    curves = np.array([column_ranks(table, name) for name in table.columns]) if ranks else values
    ax = _curves(
        ax, table.columns, curves[:, chosen].T, labels_of(table).take(chosen).all, flipped=ranks
    )
    if ranks:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    quantity = quantity_of(table.params)
    return _titled(
        ax, table.params.get("parameter", ""), f"rank by {quantity}" if ranks else quantity
    )


def _judged(comparison: Comparison, measures: Sequence[str] | None) -> list[str]:
    expect(comparison, Comparison, "the result of compare")
    if comparison.networks:
        raise InputError("This picture is of one network; pass one of the result's networks.")
    if comparison.leaderboard is None or comparison.outbreaks is None:
        raise InputError("This picture needs an epidemic; give compare a model with against.")
    return (
        list(comparison.leaderboard["tau"])[: len(COLOURS)] if measures is None else list(measures)
    )


def rates(
    comparison: Comparison, measures: Sequence[str] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Each measure's Kendall's tau with the outbreaks, against the rate of infection.

    Args:
        comparison: From `compare` against several models.
        measures: Those to draw; by default the best eight.
        ax: The axes to draw on; by default those of a new figure.
    """
    names, models = _judged(comparison, measures), list(comparison.leaderboards)
    if not comparison.rates:
        raise InputError("This picture needs models of an epidemic, and not given scores.")
    given, title = list(map(str, map(rate_of, models))), "chance of infection"
    x: list[Any] = [comparison.rates[model] for model in models]
    if len(set(x)) < len(x) or not all(isinstance(rate, int | float) for rate in x):
        x, title = list(map(name_of, models)), "model"
    elif all(rate.endswith("x") for rate in given):
        x, title = (
            [float(rate[:-1]) for rate in given],
            f"{title}, in multiples of the epidemic threshold",
        )
    taus = [[comparison.leaderboards[model]["tau"][name] for model in models] for name in names]
    ax = _curves(ax, x, taus, names, of_measures=True)
    shown = part(len(names), len(comparison.scores.columns)) if measures is None else ""
    return _titled(ax, title, "Kendall's tau with the outbreaks" + shown)


def jaccard(
    comparison: Comparison,
    k: int = 50,
    measures: Sequence[str] | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """How far each measure's top agrees with the true top, for tops of up to `k` nodes.

    Args:
        comparison: From `compare` against a model.
        k: How many of the top to take.
        measures: Those to draw; by default the best eight.
        ax: The axes to draw on; by default those of a new figure.
    """
    names, truth = _judged(comparison, measures), comparison.outbreaks
    assert truth is not None
    sizes = np.unique(
        np.linspace(1, min(checks.integer("k", k), len(truth)), 50).astype(int)
    ).tolist()
    curves = [
        [top_jaccard(comparison.scores[name], truth, size) for size in sizes] for name in names
    ]
    ax = _curves(ax, sizes, curves, names, of_measures=True)
    shown = part(len(names), len(comparison.scores.columns)) if measures is None else ""
    return _titled(ax, "k", "Jaccard index with the true top k" + shown)


def reach(
    comparison: Comparison, measure: str | None = None, k: int = 10, *, ax: Axes | None = None
) -> Axes:
    """The outbreak of each of a measure's top `k` nodes, with a curve for each model.

    Args:
        comparison: From `compare` against one model or several.
        measure: By default the best.
        k: How many of the top to take.
        ax: The axes to draw on; by default those of a new figure.
    """
    measure = _judged(comparison, None if measure is None else [measure])[0]
    table = comparison.reach(measure, k)
    nodes = list(map(cell_text, labels_of(table).all))
    ax = _curves(ax, nodes, [table[model].to_numpy() for model in table], table.columns)
    return _titled(ax, f"the top {len(nodes)} by {measure}", "mean outbreak, in nodes")


def dismantling(results: Any, *, ax: Axes | None = None) -> Axes:
    """The largest component against the share of nodes removed, until all have fallen apart.

    Args:
        results: A result of `dismantle`, a list of them, or a mapping from names to them.
        ax: The axes to draw on; by default those of a new figure.
    """
    several = list(results.values()) if isinstance(results, Mapping) else as_list(results)
    for result in several or [None]:
        expect(result, Dismantling, "results of dismantle")
    if len({len(result.curve) for result in several}) > 1:
        raise InputError("The results are of different graphs; draw each graph's on its own axes.")
    names = list(results) if isinstance(results, Mapping) else [x.params["by"] for x in several]
    curves = np.array([result.curve for result in several])
    n = curves.shape[1] - 1
    end = min(int((curves.max(axis=0) > _FALLEN_APART).sum() * 1.1) + 1, n)
    places = np.unique(np.linspace(0, end, _MOST_POINTS).astype(int))
    ax = _curves(ax, (places / n).tolist(), curves[:, places], names, of_measures=True)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    return _titled(ax, "nodes removed", "largest component, of all nodes")


def epidemic(simulation: Simulation, *, ax: Axes | None = None) -> Axes:
    """The mean number of nodes reached by each step.

    Args:
        simulation: From `simulate`.
        ax: The axes to draw on; by default those of a new figure.
    """
    expect(simulation, Simulation, "the result of simulate")
    ax = _curves(ax, range(len(simulation.curve)), [simulation.curve], [])
    return _titled(ax, "step", "nodes reached, on average")


def common_shock(table: Table, *, ax: Axes | None = None) -> Axes:
    """The system's loss against the size of a shock that hits every node.

    Args:
        table: From `common_shock`.
        ax: The axes to draw on; by default those of a new figure.

    References:
        Battiston et al. (2012), and Bardoscia et al. (2015).
    """
    expect(table, Table, "the Table that common_shock returns")
    levels = [float(x) for x in table["total"]]
    curves = table["total"].to_numpy(), levels, table["added"].to_numpy()
    ax = _curves(ax, levels, curves, ["in all", "the shock itself", "added by contagion"])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    return _titled(ax, "share of its capital that every node loses", "share of the system lost")
