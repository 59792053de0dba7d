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
from netsway.geometry.geography import BORDERS, WorldMap
from netsway.plot.style import INK, MUTED, TEXT, axes_for, expect
from netsway.results import Scores
from netsway.results.scores import measure_of

_NO_DATA = "#e4e7eb"


def world(scores: Scores, *, outlines: Any = None, ax: Axes | None = None) -> Axes:
    """Countries shaded by their scores. Small ones are dots, and those with no score are grey.

    Args:
        scores: By countries' names, ISO codes or UN numbers. A warning lists any other label.
        outlines: A GeoJSON FeatureCollection or its file, in place of the built-in outlines.
        ax: The axes to draw on; by default those of a new figure.
    """
    expect(scores, Scores, "the Scores of a measure")
    chart = WorldMap.of([node for node, _ in scores.top(len(scores))], outlines)
    if not chart.code_of:
        raise InputError(f"No node is a country that the map has; they are {listed(scores, 5)}.")
    if chart.unplaced:
        warn(f"These have no place on the map: {listed(chart.unplaced)}.")
    values = {code: scores[node] for node, code in chart.code_of.items()}
    low, high = min(0, *values.values()), max(values.values())
    # A few scores are far above the rest, which would all look blank on an even scale.
    norm = PowerNorm(0.5, 0, high or 1) if low == 0 else Normalize(low, high)
    shades = ScalarMappable(norm, colormaps["Blues"])
    ax = axes_for(ax, 9, 4.8)
    for code, country in chart.countries.items():
        colour: Any = shades.to_rgba(np.array([values[code]]))[0] if code in values else _NO_DATA
        ax.add_collection(PolyCollection(country.rings, fc=colour, ec=MUTED, lw=0.3))
        if code in values and country.is_small:
            ax.scatter(
                country.centre[0], country.centre[1], s=16, color=colour, ec=INK, lw=0.4, zorder=3
            )
    (left, bottom), (right, top) = chart.frame
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.set_xlabel(BORDERS, **TEXT)
    ax.figure.colorbar(shades, ax=ax, shrink=0.6).set_label(measure_of(scores), **TEXT)
    return ax
