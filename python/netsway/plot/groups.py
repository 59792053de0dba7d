"""Several divisions of one network. A division's `inside` is the smaller of its two sides."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from netsway.base import checks
from netsway.communities import Division
from netsway.communities.containment import parents
from netsway.errors import InputError
from netsway.graph import Node
from netsway.plot.style import (
    BLUE,
    GREY,
    TEXT,
    name_rows,
    name_width,
    prepare_axes,
    set_row_limits,
    title_axes,
    top_note,
    wrap_name,
)

_MOST_NAMED_NODES = 70
_EMPTY_CELL_COLOUR = "#eef2f6"
_BOX = {"boxstyle": "round,pad=0.35", "facecolor": "#e3f0f9", "edgecolor": BLUE}
_ARROW = {"arrowstyle": "-|>", "color": GREY, "shrinkA": 6, "shrinkB": 6}
# Points on a box, as shares of its width and height:
_MIDDLE_OF_LEFT_SIDE = (0, 0.5)
_MIDDLE_OF_RIGHT_SIDE = (1, 0.5)

# The parts of a new figure in inches, for the grid of memberships:
_LEAST_GRID_WIDTH = 7
_WIDTH_OF_ROW_NAMES = 2.5
_WIDTH_PER_NAMED_NODE = 0.17
_GRID_MARGINS_HEIGHT = 1.3
_HEIGHT_PER_DIVISION = 0.24
# And for the tree of nested sides:
_LEAST_TREE_WIDTH = 5.5
_WIDTH_PER_LEVEL = 1.9
_TREE_MARGINS_HEIGHT = 1
_HEIGHT_PER_TREE_ROW = 0.42


def check_divisions(divisions: Any) -> None:
    is_list = isinstance(divisions, Sequence)
    if not is_list or not all(isinstance(division, Division) for division in divisions):
        raise InputError("This picture needs the list that divisions returns.")
    if not divisions:
        raise InputError("There is no division to draw.")


def membership(divisions: Sequence[Division], k: int = 20, *, ax: Axes | None = None) -> Axes:
    """Draw a grid of divisions by nodes, filled where the node is on the division's smaller side.

    Nodes that are always on the same side stand next to each other.

    Args:
        divisions: The list that `divisions` returns.
        k: How many divisions to show, from the best down.
        ax: The axes to draw on; by default those of a new figure.
    """
    check_divisions(divisions)
    shown = divisions[: checks.integer("k", k)]
    nodes = _nodes_by_sides(shown)
    named_nodes = nodes if len(nodes) <= _MOST_NAMED_NODES else []
    cells = []
    row_names = []
    for number, division in enumerate(shown, 1):
        cells.append([node in division.inside for node in nodes])
        row_names.append(f"{number}: {len(division.inside):,} nodes, {division.score:.6g}")

    width = max(_LEAST_GRID_WIDTH, _WIDTH_OF_ROW_NAMES + _WIDTH_PER_NAMED_NODE * len(named_nodes))
    height = _GRID_MARGINS_HEIGHT + _HEIGHT_PER_DIVISION * len(shown) + name_width(named_nodes)
    ax = prepare_axes(ax, width, height)
    colours = ListedColormap([_EMPTY_CELL_COLOUR, BLUE])
    ax.imshow(np.array(cells), colours, aspect="auto", interpolation="nearest", vmin=0, vmax=1)
    # Cells are centred on whole numbers, so the white lines between them lie at the halves.
    ax.hlines(np.arange(len(shown)) + 0.5, -0.5, len(nodes) - 0.5, "white")
    if named_nodes:
        ax.vlines(np.arange(len(nodes)) + 0.5, -0.5, len(shown) - 0.5, "white", linewidth=0.5)
        ax.set_xticks(range(len(nodes)), list(map(wrap_name, nodes)), rotation=90, **TEXT)
    name_rows(ax, row_names)
    y_title = "division" + top_note(len(shown), len(divisions))
    title_axes(ax, "nodes; filled if on the smaller side", y_title)
    return ax


def _nodes_by_sides(divisions: Sequence[Division]) -> list[Node]:
    """All nodes, sorted by their side in the first division, then in the second, and so on."""

    def sort_key(node: Node) -> tuple[Any, ...]:
        is_outside = [node not in division.inside for division in divisions]
        name = str(node)
        return is_outside, len(name), name  # shorter names first, so that 9 comes before 10

    return sorted(divisions[0].inside | divisions[0].outside, key=sort_key)


def nesting(divisions: Sequence[Division], k: int = 20, *, ax: Axes | None = None) -> Axes:
    """Draw the smaller sides of divisions as boxes, with an arrow to the smallest that holds each.

    Args:
        divisions: The list that `divisions` returns.
        k: How many divisions to show, from the best down.
        ax: The axes to draw on; by default those of a new figure.

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    check_divisions(divisions)
    shown = divisions[: checks.integer("k", k)]
    parent_of = parents(shown)
    tree = _TreeLayout(len(shown), parent_of)
    level_count = 1 + max(place.level for place in tree.places.values())

    width = max(_LEAST_TREE_WIDTH, _WIDTH_PER_LEVEL * level_count)
    height = _TREE_MARGINS_HEIGHT + _HEIGHT_PER_TREE_ROW * tree.row_count
    ax = prepare_axes(ax, width, height)
    boxes = {}
    for index, (level, row) in tree.places.items():
        text = f"{index + 1}: {len(shown[index].inside):,} nodes"
        boxes[index] = ax.text(level, row, text, ha="center", va="center", bbox=_BOX, **TEXT)
    for child, parent in parent_of.items():
        ax.annotate(
            "",
            xy=_MIDDLE_OF_RIGHT_SIDE,
            xycoords=boxes[parent],
            xytext=_MIDDLE_OF_LEFT_SIDE,
            textcoords=boxes[child],
            arrowprops=dict(_ARROW),
        )
    ax.set_xlim(-0.5, level_count - 0.5)
    set_row_limits(ax, tree.row_count)
    ax.set_axis_off()
    note = top_note(len(shown), len(divisions))
    ax.set_title(f"Smaller sides{note}. An arrow means: lies within.", **TEXT)
    return ax


class _Place(NamedTuple):
    level: int
    row: float


class _TreeLayout:
    """Places for boxes that form trees, with the roots at level 0.

    Each leaf has a row to itself, and a parent stands at the mean row of its children.
    """

    def __init__(self, box_count: int, parent_of: dict[int, int]) -> None:
        self.places: dict[int, _Place] = {}
        self.row_count = 0
        self._parent_of = parent_of
        for box in range(box_count):
            if box not in parent_of:
                self._place_subtree(box, level=0)

    def _place_subtree(self, box: int, level: int) -> None:
        children = sorted(child for child, parent in self._parent_of.items() if parent == box)
        for child in children:
            self._place_subtree(child, level + 1)
        if children:
            row = float(np.mean([self.places[child].row for child in children]))
        else:
            row = self.row_count
            self.row_count += 1
        self.places[box] = _Place(level, row)
