"""What all pictures share: colours, text, the size of a figure, and the check of the argument."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes

from netsway.base.display import cell_text
from netsway.errors import InputError

INK = "#1f2933"
GREY = "#9aa5b1"
# All but the brown are Okabe and Ito's, which stay apart under the common colour blindnesses.
BLUE = "#0072b2"
ORANGE = "#d55e00"
GREEN = "#009e73"
PINK = "#cc79a7"
AMBER = "#e69f00"
SKY_BLUE = "#56b4e9"
BLACK = "#000000"
BROWN = "#8c6d31"
COLOURS = (BLUE, ORANGE, GREEN, PINK, AMBER, SKY_BLUE, BLACK, BROWN)

POINTS_PER_INCH = 72
FONT_SIZE = 9
TEXT: dict[str, Any] = {"parse_math": False, "fontsize": FONT_SIZE, "color": INK}
"""The style of all text. With `parse_math`, dollar signs in a node's name would start a formula."""

_INCHES_PER_LINE = 0.14
_INCHES_BETWEEN_ROWS = 0.1
_INCHES_PER_CHARACTER = 0.07


def prepare_axes(ax: Axes | None, width: float, height: float) -> Axes:
    """Give the axes the shared look. If there are none, make a figure of this size in inches."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=(width, height), layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelsize=FONT_SIZE)
    return ax


def title_axes(ax: Axes, x_title: str, y_title: str) -> None:
    ax.set_xlabel(x_title, **TEXT)
    ax.set_ylabel(y_title, **TEXT)


def wrap_name(label: object, width: int = 44) -> str:
    """A name in full, on several lines if it is long. An empty name becomes a space."""
    return textwrap.fill(cell_text(label), width) or " "


def top_note(shown: int, total: int) -> str:
    """An ending for a title, such as " (top 20 of 4,000)". It is empty if all are shown."""
    if shown < total:
        return f" (top {shown} of {total:,})"
    return ""


def name_rows(ax: Axes, labels: Sequence[object]) -> None:
    """Write the names beside the rows at y = 0, 1, 2 and so on, from the top down."""
    ax.set_yticks(range(len(labels)), list(map(wrap_name, labels)), **TEXT)
    set_row_limits(ax, max(len(labels), 1))


def set_row_limits(ax: Axes, row_count: int) -> None:
    """Put row 0 at the top, and leave 0.6 of a row beyond the first and the last."""
    ax.set_ylim(row_count - 0.4, -0.6)


def row_height(labels: Sequence[object]) -> float:
    """The height in inches of a row that can hold any of these names."""
    line_counts = [wrap_name(label).count("\n") + 1 for label in labels]
    return _INCHES_BETWEEN_ROWS + _INCHES_PER_LINE * max(line_counts, default=1)


def name_width(labels: Sequence[object]) -> float:
    """The width in inches of the longest line of these names."""
    lines = []
    for label in labels:
        lines += wrap_name(label).split("\n")
    return _INCHES_PER_CHARACTER * max(map(len, lines), default=0)


def check_type(value: object, kind: type, description: str) -> None:
    """Refuse a value of another type. The description follows "This picture needs"."""
    if not isinstance(value, kind):
        raise InputError(f"This picture needs {description}, not {type(value).__name__}.")


def quantity_title(params: Mapping[str, Any]) -> str:
    """The measure's name for an axis, with any argument that changes its meaning: "lric (in)"."""
    name = str(params.get("measure", "score"))
    if isinstance(params.get("form"), str):
        return f"{name} ({params['form']})"
    if params.get("direction") == "in":
        return f"{name} (in)"
    return name
