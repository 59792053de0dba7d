"""Drawing several named curves over one axis. The pictures of `curves` are all made with this."""

import math
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from netsway.base.arrays import Floats
from netsway.base.display import cell_text
from netsway.measures.registry import MEASURES
from netsway.plot.style import (
    COLOURS,
    FONT_SIZE,
    GREY,
    POINTS_PER_INCH,
    TEXT,
    name_width,
    prepare_axes,
    wrap_name,
)

_DASH_DOT_DOT = (0, (5, 1, 1, 1, 1, 1))
_DASHES = ("-", "--", "-.", ":", _DASH_DOT_DOT)
_MARKERS = "osD^v"  # circle, square, diamond, and two triangles
_THIN_LINE = 1.3
_THICK_LINE = 2.6
_MOST_MARKED_POINTS = 25  # on one curve

# The size of a new figure, in inches:
_WIDTH_BESIDE_NAMES = 6.5
_LEAST_HEIGHT = 4
_HEIGHT_OF_AXIS = 1
_HEIGHT_PER_NAME = 0.16

_CHARACTERS_ALONG_AXIS = 70
_CHARACTERS_BETWEEN_TICKS = 2

# For names at the ends of the curves, as shares of the axes' width and height:
_NAMES_X = 1.05
_NAME_SPACING = 0.055
_SHARE_FILLED_BY_NAMES = 0.95


def draw_curves(
    ax: Axes | None,
    x_values: Sequence[Any],
    curves: Any,
    names: Sequence[Any],
    *,
    are_ranks: bool = False,
    are_measures: bool = False,
) -> Axes:
    """Draw each row of `curves` against `x_values`, under its name.

    The names go in a legend. If there are more of them than colours, they stand at the curves'
    ends. With `are_ranks`, rank 1 is at the top. With `are_measures`, a curve's style follows from
    its name, and not from its place among the others.
    """
    width = _WIDTH_BESIDE_NAMES + name_width(names)
    height = max(_LEAST_HEIGHT, _HEIGHT_OF_AXIS + _HEIGHT_PER_NAME * len(names))
    ax = prepare_axes(ax, width, height)
    x = np.array(_set_up_x_axis(ax, x_values))
    left_to_right = np.argsort(x)

    lines = []
    for number, curve in enumerate(curves):
        style = _style_of_measure(names[number]) if are_measures else _style_in_turn(number)
        if len(x) > _MOST_MARKED_POINTS:
            style["marker"] = ""
        y = np.array(curve)
        lines += ax.plot(x[left_to_right], y[left_to_right], markersize=4, **style)
    if are_ranks:
        ax.invert_yaxis()
    ax.grid(axis="y", color=GREY, alpha=0.25)

    if len(names) > len(COLOURS):
        _name_ends(ax, lines, names)
    elif names:
        _add_legend(ax, lines, names)
    return ax


def _set_up_x_axis(ax: Axes, values: Sequence[Any]) -> list[Any]:
    """Set the ticks, and return each value's x. Unless all are numbers, they are evenly spaced."""
    if all(map(_is_finite_number, values)):
        if all(isinstance(value, int) for value in values):  # no tick at the year 2020.5
            ax.xaxis.set_major_locator(MaxNLocator(integer=True))
            ax.ticklabel_format(axis="x", useOffset=False, style="plain")
        return list(values)

    places = list(range(len(values)))
    texts = list(map(_tick_text, values))
    characters = sum(map(len, texts)) + _CHARACTERS_BETWEEN_TICKS * len(texts)
    style = TEXT
    if characters > _CHARACTERS_ALONG_AXIS:
        style = TEXT | {"rotation": 40, "ha": "right"}
    ax.set_xticks(places, texts, **style)
    return places


def _is_finite_number(value: Any) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


def _tick_text(value: Any) -> str:
    if isinstance(value, tuple):  # as in a sweep over several parameters at once
        return wrap_name(", ".join(map(cell_text, value)))
    return wrap_name(value)


def _style_in_turn(number: int) -> dict[str, Any]:
    return {"color": COLOURS[number % len(COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}


def _style_of_measure(name: Any) -> dict[str, Any]:
    """A style that depends on the name alone, so that a measure looks the same in every figure.

    netsway's measures take the colours in turn, with another dash for each round. Any other name,
    such as that of a user's own measure, stands out by a thick solid line.
    """
    if name in MEASURES:
        round_number, colour = divmod(list(MEASURES).index(name), len(COLOURS))
        dash = _DASHES[round_number % len(_DASHES)]
        width = _THIN_LINE
    else:
        checksum = zlib.crc32(str(name).encode())  # unlike `hash`, it is the same in every run
        round_number, colour = divmod(checksum, len(COLOURS))
        dash = "-"
        width = _THICK_LINE
    marker = _MARKERS[(round_number + colour) % len(_MARKERS)]
    return {"color": COLOURS[colour], "marker": marker, "linestyle": dash, "linewidth": width}


def _add_legend(ax: Axes, lines: list[Line2D], names: Sequence[Any]) -> None:
    # `legend` would hide a name that begins with an underscore, so the names are set afterwards.
    placeholders = ["?"] * len(lines)
    legend = ax.legend(
        lines, placeholders, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=wrap_name(name), **TEXT)


def _name_ends(ax: Axes, lines: list[Line2D], names: Sequence[Any]) -> None:
    """Write the names to the right of the axes, each with a dotted line to the end of its curve."""
    ends = np.array([_last_point(line) for line in lines])
    bottom, top = ax.get_ylim()
    heights = _spread_out((ends[:, 1] - bottom) / (top - bottom))
    points_high = POINTS_PER_INCH * ax.bbox.height / ax.figure.dpi
    font_size = min(FONT_SIZE, _SHARE_FILLED_BY_NAMES * points_high / len(names))
    style: dict[str, Any] = TEXT | {"fontsize": font_size, "va": "center"}
    for line, name, end, height in zip(lines, names, ends, heights, strict=True):
        pointer = {
            "arrowstyle": "-",
            "color": line.get_color(),
            "linewidth": 0.6,
            "linestyle": ":",
            "relpos": (0, 0.5),  # it starts at the middle of the name's left side
        }
        ax.annotate(
            cell_text(name),
            xy=end,
            xytext=(_NAMES_X, height),
            textcoords="axes fraction",
            arrowprops=pointer,
            **style,
        )


def _last_point(line: Line2D) -> Any:
    """The last (x, y) of a curve that is not a gap."""
    points = np.asarray(line.get_xydata())
    has_value = np.isfinite(points[:, 1])
    return points[has_value][-1]


def _spread_out(heights: Floats) -> Floats:
    """Shift heights between 0 and 1 so that they keep their order but lie a line of text apart.

    Take i gaps off the i-th lowest height. The heights are far enough apart exactly if what is left
    never falls from one to the next. Its running maximum never falls, and would push names only up.
    Its running minimum from the top would push them only down. Their mean does both equally.
    """
    order = np.argsort(heights, kind="stable")
    gap = min(1 / len(heights), _NAME_SPACING)
    gaps_below = gap * np.arange(len(heights))
    lowered = heights[order] - gaps_below
    pushed_up = np.maximum.accumulate(lowered)
    pushed_down = np.minimum.accumulate(lowered[::-1])[::-1]
    balanced = (pushed_up + pushed_down) / 2
    within_axes = np.clip(balanced, gap / 2, 1 - gaps_below[-1] - gap / 2)
    spread = np.empty(len(heights))
    spread[order] = within_axes + gaps_below
    return spread
