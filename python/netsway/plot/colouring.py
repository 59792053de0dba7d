"""The colours of a network's nodes: by their scores, or by their sides in divisions."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from netsway.base.arrays import Floats, Ints
from netsway.base.messages import counted
from netsway.communities import Division
from netsway.graph import Graph, Node, labels_of
from netsway.plot.canvas import CROWD
from netsway.plot.groups import check_divisions
from netsway.plot.style import BLUE, COLOURS, GREY, ORANGE

_SIDE_COLOURS = COLOURS[1:]  # blue is kept for the larger side of a single division
_RING_STEP = 4  # points of diameter between a node's rings
# The part of the colour map that is used. Paler shades would vanish against the white page.
_PALEST_SHADE = 0.35
_SHADE_SPAN = 0.65


class Colouring(NamedTuple):
    """A colour for each node, and what the legend and the caption say of the colours."""

    colours: Any
    legend: list[Line2D]
    captions: list[str]


class _Side(NamedTuple):
    members: Collection[Node]
    colour: str


def legend_entry(label: str, colour: str, marker: str = "o") -> Line2D:
    # The space keeps Matplotlib from hiding a label that begins with an underscore.
    return Line2D([], [], color=colour, marker=marker, linestyle="", label=f" {label}")


def colour_by_score(values: Floats, relative_sizes: Floats) -> Colouring:
    """Make the nodes blue, or orange if negative. In a crowd of small nodes, shade them instead."""
    colours = np.where(values < 0, ORANGE, BLUE)
    if (values < 0).any():
        return Colouring(colours, legend=[], captions=["orange: below 0"])
    if len(values) > CROWD:
        shades = colormaps["YlGnBu"](_PALEST_SHADE + _SHADE_SPAN * relative_sizes)
        return Colouring(shades, legend=[], captions=["darker: higher"])
    return Colouring(colours, legend=[], captions=[])


def colour_by_division(graph: Graph, division: Division | Sequence[Division]) -> Colouring:
    """Give the smaller side of each division a colour. A node on several gets the smallest's."""
    divisions = [division] if isinstance(division, Division) else division
    check_divisions(divisions)
    is_single = len(divisions) == 1
    sides = _smaller_sides(divisions)

    colours = np.full(len(graph), GREY)
    larger_side = _positions(graph, divisions[0].outside)
    if is_single:
        colours[larger_side] = BLUE
    for side in _largest_first(sides):
        colours[_positions(graph, side.members)] = side.colour

    legend = []
    if not is_single:
        for number, side in enumerate(sides, 1):
            label = f"{number}: {counted(len(side.members), 'node')}"
            legend.append(legend_entry(label, side.colour))
    captions = []
    if len(sides) < len(divisions):
        captions.append(f"the first {len(sides)} of {len(divisions):,} divisions")
    return Colouring(colours, legend, captions)


def draw_rings(
    ax: Axes, graph: Graph, divisions: Sequence[Division], centres: Floats, areas: Floats
) -> None:
    """Draw a ring around a node for each side that it is on, beyond the one that fills it."""
    sides_so_far = np.zeros(len(graph))
    for side in reversed(_largest_first(_smaller_sides(divisions))):
        members = _positions(graph, side.members)
        ringed = members[sides_so_far[members] > 0]
        if len(ringed):
            diameters = np.sqrt(areas[ringed]) + _RING_STEP * sides_so_far[ringed]
            x, y = centres[ringed].T
            ax.scatter(
                x,
                y,
                diameters**2,
                facecolors="none",
                edgecolors=side.colour,
                linewidths=1.4,
                zorder=2,
            )
        sides_so_far[members] += 1


def _smaller_sides(divisions: Sequence[Division]) -> list[_Side]:
    """The smaller sides of as many divisions as there are colours."""
    pairs = zip(divisions, _SIDE_COLOURS, strict=False)
    return [_Side(division.inside, colour) for division, colour in pairs]


def _largest_first(sides: list[_Side]) -> list[_Side]:
    return sorted(sides, key=lambda side: -len(side.members))


def _positions(graph: Graph, nodes: Collection[Node]) -> Ints:
    return labels_of(graph).positions(list(nodes), "division")
