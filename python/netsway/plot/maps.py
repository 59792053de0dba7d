"""Scores on a world map."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, PowerNorm

from netsway.base.doubts import warn
from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.geometry.geography import BORDERS, Country, WorldMap
from netsway.plot.style import GREY, INK, TEXT, check_type, prepare_axes
from netsway.results import Scores
from netsway.results.scores import measure_of

_NO_DATA_COLOUR = "#e4e7eb"


def world(scores: Scores, *, outlines: Any = None, ax: Axes | None = None) -> Axes:
    """Draw a map with the countries shaded by their scores.

    Small countries are dots, and those with no score are grey.

    Args:
        scores: The result of a measure whose nodes are countries, labelled by name, ISO code or UN
            number. A warning lists any other nodes.
        outlines: A GeoJSON FeatureCollection or its file, in place of the built-in outlines.
        ax: The axes to draw on; by default those of a new figure.
    """
    check_type(scores, Scores, "the Scores of a measure")
    highest_first = [node for node, _ in scores.top(len(scores))]
    world_map = WorldMap.of(highest_first, outlines)
    if not world_map.code_of:
        raise InputError(f"No node is a country that the map has; they are {listed(scores, 5)}.")
    if world_map.unplaced:
        warn(f"These have no place on the map: {listed(world_map.unplaced)}.")
    score_of = {code: scores[node] for node, code in world_map.code_of.items()}
    shades = ScalarMappable(_colour_scale(list(score_of.values())), colormaps["Blues"])

    ax = prepare_axes(ax, width=9, height=4.8)
    for code, country in world_map.countries.items():
        if code not in score_of:
            _draw_land(ax, country, _NO_DATA_COLOUR)
            continue
        colour = shades.to_rgba(np.array([score_of[code]]))[0]
        _draw_land(ax, country, colour)
        if country.is_small:
            x, y = country.centre
            ax.scatter(x, y, s=16, color=colour, edgecolor=INK, linewidth=0.4, zorder=3)
    (left, bottom), (right, top) = world_map.frame
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.set_xlabel(BORDERS, **TEXT)
    ax.figure.colorbar(shades, ax=ax, shrink=0.6).set_label(measure_of(scores), **TEXT)
    return ax


def _colour_scale(values: list[float]) -> Normalize:
    """A square-root scale from 0, or an even scale if some values are negative.

    Usually a few scores are far above the rest, which would all look blank on an even scale.
    """
    lowest = min(values)
    highest = max(values)
    if lowest < 0:
        return Normalize(lowest, highest)
    top = highest or 1  # a scale from 0 to 0 would have no colours
    return PowerNorm(gamma=0.5, vmin=0, vmax=top)


def _draw_land(ax: Axes, country: Country, colour: Any) -> None:
    ax.add_collection(
        PolyCollection(country.rings, facecolor=colour, edgecolor=GREY, linewidth=0.3)
    )
