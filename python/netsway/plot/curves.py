"""Curves over a parameter, a period, a rate of infection or the size of a shock."""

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
from netsway.comparison.judging import model_name
from netsway.epidemic.models import rate_of
from netsway.epidemic.simulation import Simulation
from netsway.errors import InputError
from netsway.graph import Node, labels_of
from netsway.plot.lines import draw_curves
from netsway.plot.style import COLOURS, check_type, quantity_title, title_axes, top_note
from netsway.reading.options import as_list
from netsway.results import Table
from netsway.results.scores import column_ranks, column_values

_MOST_JACCARD_POINTS = 50
_MOST_DISMANTLING_POINTS = 1000
_FALLEN_APART = 0.01  # the largest component's share of the nodes, once a network has fallen apart
_OVERRUN = 1.1  # the axis goes on a little beyond the point where the last one falls apart


def sweep(
    table: Table,
    k: int = 8,
    *,
    nodes: Sequence[Node] | None = None,
    ranks: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw a curve for each leading node, over the values of a parameter or over periods.

    A curve breaks off where its node is absent.

    Args:
        table: The result of `netsway.sweep` or of `Panel.rank`.
        k: How many nodes to show. They are those whose scores have the highest sum.
        nodes: The nodes to show instead.
        ranks: Whether to draw ranks in place of scores.
        ax: The axes to draw on; by default those of a new figure.
    """
    check_type(table, Table, "the Table that sweep or Panel.rank returns")
    k = checks.integer("k", k)
    by_column = np.array([column_values(table, name) for name in table.columns])
    chosen: Ints
    if nodes is None:
        totals = np.nansum(by_column, axis=0)
        chosen = np.argsort(-totals, kind="stable")[:k]
    else:
        chosen = labels_of(table).positions(list(nodes), "nodes")
    y_title = quantity_title(table.params)
    if ranks:
        by_column = np.array([column_ranks(table, name) for name in table.columns])
        y_title = f"rank by {y_title}"

    names = labels_of(table).take(chosen).all
    ax = draw_curves(ax, table.columns, by_column[:, chosen].T, names, are_ranks=ranks)
    if ranks:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    title_axes(ax, table.params.get("parameter", ""), y_title)
    return ax


def rates(
    comparison: Comparison, measures: Sequence[str] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw how well each measure predicts the outbreaks, against the chance of infection.

    A curve shows Kendall's tau between the nodes' scores and the sizes of their outbreaks.

    Args:
        comparison: The result of `compare` against several epidemic models.
        measures: The names of the measures to draw; by default the best eight.
        ax: The axes to draw on; by default those of a new figure.
    """
    names = _measures_to_draw(comparison, measures)
    if not comparison.rates:
        raise InputError("This picture needs models of an epidemic, and not given scores.")
    x_values, x_title = _axis_of_models(comparison)
    curves = []
    for name in names:
        curves.append([board["tau"][name] for board in comparison.leaderboards.values()])

    ax = draw_curves(ax, x_values, curves, names, are_measures=True)
    y_title = "Kendall's tau with the outbreaks"
    if measures is None:
        y_title += top_note(len(names), len(comparison.scores.columns))
    title_axes(ax, x_title, y_title)
    return ax


def _axis_of_models(comparison: Comparison) -> tuple[list[Any], str]:
    """The x of each model, and a title. It is its rate, if the rates tell the models apart."""
    models = list(comparison.leaderboards)
    chances = [comparison.rates[model] for model in models]
    are_distinct = len(set(chances)) == len(chances)
    are_numbers = all(isinstance(chance, int | float) for chance in chances)
    if not (are_distinct and are_numbers):
        return list(map(model_name, models)), "model"
    # A rate written as "1.5x" is a multiple of the epidemic threshold.
    written_rates = [str(rate_of(model)) for model in models]
    if all(rate.endswith("x") for rate in written_rates):
        multiples = [float(rate.removesuffix("x")) for rate in written_rates]
        return multiples, "chance of infection, in multiples of the epidemic threshold"
    return chances, "chance of infection"


def jaccard(
    comparison: Comparison,
    k: int = 50,
    measures: Sequence[str] | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw how far each measure's top nodes are those with the largest outbreaks.

    A curve shows the Jaccard index: the nodes in both tops, over those in either.

    Args:
        comparison: The result of `compare` against an epidemic model.
        k: The size of the largest top. The curves run from the top 1 to the top `k`.
        measures: The names of the measures to draw; by default the best eight.
        ax: The axes to draw on; by default those of a new figure.
    """
    names = _measures_to_draw(comparison, measures)
    outbreaks = comparison.outbreaks
    assert outbreaks is not None
    largest_size = min(checks.integer("k", k), len(outbreaks))
    sizes = _spaced_integers(1, largest_size, _MOST_JACCARD_POINTS).tolist()
    curves = []
    for name in names:
        curves.append([top_jaccard(comparison.scores[name], outbreaks, size) for size in sizes])

    ax = draw_curves(ax, sizes, curves, names, are_measures=True)
    y_title = "Jaccard index with the true top k"
    if measures is None:
        y_title += top_note(len(names), len(comparison.scores.columns))
    title_axes(ax, "k", y_title)
    return ax


def reach(
    comparison: Comparison, measure: str | None = None, k: int = 10, *, ax: Axes | None = None
) -> Axes:
    """Draw the mean outbreak that each of a measure's top nodes starts, with a curve per model.

    Args:
        comparison: The result of `compare` against one epidemic model or several.
        measure: The name of the measure; by default the best one.
        k: How many of its top nodes to show.
        ax: The axes to draw on; by default those of a new figure.
    """
    _check_has_outbreaks(comparison)
    if measure is None:
        measure = _measures_to_draw(comparison, None)[0]
    table = comparison.reach(measure, k)
    nodes = list(map(cell_text, labels_of(table).all))
    curves = [table[model].to_numpy() for model in table]
    ax = draw_curves(ax, nodes, curves, table.columns)
    title_axes(ax, f"the top {len(nodes)} by {measure}", "mean outbreak, in nodes")
    return ax


def _check_has_outbreaks(comparison: Comparison) -> None:
    check_type(comparison, Comparison, "the result of compare")
    if comparison.networks:
        raise InputError("This picture is of one network; pass one of the result's networks.")
    if comparison.leaderboard is None or comparison.outbreaks is None:
        raise InputError("This picture needs an epidemic; give compare a model with against.")


def _measures_to_draw(comparison: Comparison, measures: Sequence[str] | None) -> list[str]:
    """Check the comparison, and return the measures asked for, or else the best, one per colour."""
    _check_has_outbreaks(comparison)
    if measures is not None:
        return list(measures)
    assert comparison.leaderboard is not None
    best_first = list(comparison.leaderboard["tau"])
    return best_first[: len(COLOURS)]


def dismantling(results: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the size of the largest component against the share of nodes removed.

    The axis ends soon after every curve has fallen to 1% of the nodes.

    Args:
        results: A result of `dismantle`, a list of them, or a mapping from names to them. All must
            be of the same graph.
        ax: The axes to draw on; by default those of a new figure.
    """
    if isinstance(results, Mapping):
        curves = _dismantling_curves(list(results.values()))
        names = list(results)
    else:
        results = as_list(results)
        curves = _dismantling_curves(results)
        names = [result.params["by"] for result in results]
    node_count = curves.shape[1] - 1  # a curve starts with no node removed
    removals_needed = (curves.max(axis=0) > _FALLEN_APART).sum()
    most_removals = min(int(removals_needed * _OVERRUN) + 1, node_count)
    removals = _spaced_integers(0, most_removals, _MOST_DISMANTLING_POINTS)

    shares_removed = (removals / node_count).tolist()
    ax = draw_curves(ax, shares_removed, curves[:, removals], names, are_measures=True)
    _show_percentages(ax)
    title_axes(ax, "nodes removed", "largest component, of all nodes")
    return ax


def _dismantling_curves(results: list[Any]) -> Floats:
    """Check the results, and return their curves as the rows of an array."""
    if not results:
        results = [None]  # refused below, like any other value that is no result
    for result in results:
        check_type(result, Dismantling, "results of dismantle")
    if len({len(result.curve) for result in results}) > 1:
        raise InputError("The results are of different graphs; draw each graph's on its own axes.")
    return np.array([result.curve for result in results])


def epidemic(simulation: Simulation, *, ax: Axes | None = None) -> Axes:
    """Draw the mean number of nodes that an epidemic has reached by each step.

    Args:
        simulation: The result of `simulate`.
        ax: The axes to draw on; by default those of a new figure.
    """
    check_type(simulation, Simulation, "the result of simulate")
    steps = range(len(simulation.curve))
    ax = draw_curves(ax, steps, [simulation.curve], names=[])
    title_axes(ax, "step", "nodes reached, on average")
    return ax


def common_shock(table: Table, *, ax: Axes | None = None) -> Axes:
    """Draw the system's loss against the size of a shock that hits every node.

    The three curves are the whole loss, the shock itself, and what contagion adds to it.

    Args:
        table: The result of `netsway.common_shock`.
        ax: The axes to draw on; by default those of a new figure.
    """
    check_type(table, Table, "the Table that common_shock returns")
    shocks = [float(level) for level in table["total"]]  # they label the table's rows
    curves = {
        "in all": table["total"].to_numpy(),
        "the shock itself": shocks,
        "added by contagion": table["added"].to_numpy(),
    }
    ax = draw_curves(ax, shocks, curves.values(), list(curves))
    _show_percentages(ax)
    title_axes(ax, "share of its capital that every node loses", "share of the system lost")
    return ax


def _spaced_integers(first: int, last: int, most: int) -> Ints:
    """Up to `most` integers, evenly spaced from `first` to `last`."""
    return np.unique(np.linspace(first, last, most).astype(int))


def _show_percentages(ax: Axes) -> None:
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(xmax=1))
