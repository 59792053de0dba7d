"""Matrices as grids of coloured cells: influences, and correlations between measures."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.comparison.compare import Comparison
from netsway.graph import Node
from netsway.plot.style import (
    INK,
    TEXT,
    check_type,
    name_width,
    prepare_axes,
    row_height,
    title_axes,
    top_note,
    wrap_name,
)
from netsway.results import Influence
from netsway.results.influence import cell_at, cells_of, source_labels, target_labels

_MOST_ROWS_FOR_VALUES = 12  # or columns; with more, the cells are too small to hold their values
_DARK_BRIGHTNESS = 1.6  # the sum of red, green and blue, below which white text reads better
_SYMMETRY_TOLERANCE = 1e-9  # as a share of the largest cell
_NO_COLUMN = -1  # for a source that is not among the targets
_SLANTED: dict[str, Any] = {"rotation": 50, "ha": "right", "rotation_mode": "anchor"}

# The parts of a new heat map's figure, in inches:
_LEAST_GRID_WIDTH = 4.5
_LEAST_GRID_HEIGHT = 4.0
_WIDTH_OF_BAR_AND_TITLE = 2
_HEIGHT_OF_TITLE = 1
# And of a figure of correlations:
_HEIGHT_PER_MEASURE = 0.17
_WIDTH_OF_BAR = 1.5


def heatmap(
    influence: Influence,
    k: int = 25,
    *,
    nodes: Sequence[Node] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw who sways whom, with a row for each strong source and a column for each node it sways.

    A node's influence on itself is left blank.

    Args:
        influence: An `Influence`, such as that of `lric_influence`.
        k: How many rows and columns to show at most. The rows are the nodes with most influence on
            others, and the columns those that they sway most.
        nodes: The nodes to show instead, both as rows and as columns.
        ax: The axes to draw on; by default those of a new figure.
    """
    check_type(influence, Influence, "an Influence, such as lric_influence(graph)")
    if nodes is None:
        rows, columns = _strongest_rows_and_columns(influence, checks.integer("k", k))
    else:
        rows = source_labels(influence).positions(list(nodes), "nodes")
        columns = target_labels(influence).positions(list(nodes), "nodes")
    sources = source_labels(influence).take(rows).all
    targets = target_labels(influence).take(columns).all
    cells = _cells_between(influence, sources, targets)

    ax = _prepare_heatmap(ax, sources, targets)
    largest = cells.max(initial=0) or 1  # a scale from 0 to 0 would have no colours
    _draw_cells(ax, cells, sources, targets, "influence", colours="Blues", limits=(0, largest))
    title_axes(ax, "who is swayed", "who sways" + top_note(len(rows), len(influence.sources)))
    return ax


def correlations(comparison: Comparison | Influence, *, ax: Axes | None = None) -> Axes:
    """Draw how well each two measures agree, from -1 (red) to 1 (blue).

    Args:
        comparison: The result of `compare`, whose Kendall's tau is drawn. For another correlation,
            pass the result's `gamma` or `rho`.
        ax: The axes to draw on; by default those of a new figure.
    """
    matrix = comparison.tau if isinstance(comparison, Comparison) else comparison
    check_type(matrix, Influence, "the result of compare")
    height = _LEAST_GRID_HEIGHT + _HEIGHT_PER_MEASURE * len(matrix.sources)
    ax = prepare_axes(ax, height + _WIDTH_OF_BAR, height)
    title = matrix.params["measure"]
    cells = matrix.to_numpy()
    _draw_cells(ax, cells, matrix.sources, matrix.targets, title, colours="RdBu", limits=(-1, 1))
    return ax


def _strongest_rows_and_columns(influence: Influence, k: int) -> tuple[Ints, Ints]:
    """The `k` rows with most influence on others, and up to `k` columns that they sway most."""
    stored = cells_of(influence)
    cells = stored if isinstance(stored, np.ndarray) else influence.to_scipy()
    self_columns, self_influences = _diagonal(influence)
    on_others = cells.sum(axis=1) - self_influences
    rows = np.argsort(-on_others, kind="stable")[:k]

    is_square = influence.sources == influence.targets
    shows_all_rows = len(rows) == len(influence.sources)
    if is_square and (shows_all_rows or _is_symmetric(cells)):
        return rows, rows
    if not len(rows) or not influence.targets:
        return rows, np.array([], int)

    block = cells[rows]
    if not isinstance(block, np.ndarray):
        block = block.toarray()
    # A source that has no column has a self-influence of 0, so for it this changes nothing.
    block[np.arange(len(rows)), self_columns[rows]] -= self_influences[rows]
    return rows, _most_swayed_columns(block, k)


def _diagonal(influence: Influence) -> tuple[Ints, Floats]:
    """For each source, the column that is the same node, and its influence on itself."""
    column_of = target_labels(influence).index
    columns = np.array([column_of.get(node, _NO_COLUMN) for node in influence.sources], int)
    values = np.zeros(len(columns))
    for row, column in enumerate(columns):
        if column != _NO_COLUMN:
            values[row] = cell_at(influence, row, column)
    return columns, values


def _most_swayed_columns(block: Floats, k: int) -> Ints:
    """Every row's strongest column, then every row's second, and so on until there are `k`.

    Taking turns gives each row something to show, even if the first row is far the strongest.
    """
    strongest = np.argsort(-block, axis=1, kind="stable")[:, :k]
    is_swayed = np.take_along_axis(block, strongest, axis=1) > 0
    in_turns = strongest.T[is_swayed.T].tolist()
    fillers = strongest[0].tolist()  # in case fewer than k are swayed at all
    without_repeats = list(dict.fromkeys(in_turns + fillers))
    return np.array(without_repeats[:k], int)


def _is_symmetric(cells: Any) -> bool:
    largest_difference = abs(cells - cells.T).max()
    return bool(largest_difference <= _SYMMETRY_TOLERANCE * abs(cells).max())


def _cells_between(
    influence: Influence, sources: Sequence[Node], targets: Sequence[Node]
) -> Floats:
    """The influence of each source on each target, with 0 for a node's influence on itself."""
    cells = np.zeros((len(sources), len(targets)))
    for row, source in enumerate(sources):
        for column, target in enumerate(targets):
            if source != target:
                cells[row, column] = influence[source, target]
    return cells


def _prepare_heatmap(ax: Axes | None, sources: Sequence[Node], targets: Sequence[Node]) -> Axes:
    """Like `prepare_axes`, with room for the grid, the names and the colour bar."""
    column_width = 1.2 * row_height(targets)  # slanted names need more room than level ones
    grid_width = max(_LEAST_GRID_WIDTH, column_width * len(targets))
    grid_height = max(_LEAST_GRID_HEIGHT, row_height(sources) * len(sources))
    height_of_slanted_names = 0.8 * name_width(targets)  # about the sine of their slant
    width = _WIDTH_OF_BAR_AND_TITLE + name_width(sources) + grid_width
    height = _HEIGHT_OF_TITLE + height_of_slanted_names + grid_height
    return prepare_axes(ax, width, height)


def _draw_cells(
    ax: Axes,
    cells: Floats,
    rows: Sequence[Node],
    columns: Sequence[Node],
    title: str,
    *,
    colours: str,
    limits: tuple[float, float],
) -> None:
    """Draw the grid, the names of its rows and columns, and a colour bar with this title."""
    low, high = limits
    drawn_cells = cells if cells.size else [[0]]  # Matplotlib warns of an empty image
    image = ax.imshow(drawn_cells, aspect="auto", cmap=colours, vmin=low, vmax=high)
    ax.set_yticks(range(len(rows)), list(map(wrap_name, rows)), **TEXT)
    ax.set_xticks(range(len(columns)), list(map(wrap_name, columns)), **_SLANTED, **TEXT)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.figure.colorbar(image, ax=ax, shrink=0.7).set_label(title, **TEXT)
    if max(cells.shape) <= _MOST_ROWS_FOR_VALUES:
        # A correlation of 0 is a finding, but an influence of 0 is better left blank.
        _write_values(ax, image, cells, with_zeros=low < 0)


def _write_values(ax: Axes, image: AxesImage, cells: Floats, *, with_zeros: bool) -> None:
    for (row, column), value in np.ndenumerate(cells):
        if value == 0 and not with_zeros:
            continue
        red, green, blue, _ = np.ravel(image.to_rgba(np.array([value])))
        is_dark = red + green + blue < _DARK_BRIGHTNESS
        colour = "white" if is_dark else INK
        ax.text(column, row, f"{value:.2f}", ha="center", va="center", fontsize=8, color=colour)
