"""The look that all pictures share."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes

from netsway.base.display import cell_text
from netsway.errors import InputError

INK, MUTED = "#1f2933", "#9aa5b1"
# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31")
TEXT: dict[str, Any] = {"parse_math": False, "fontsize": 9, "color": INK}


def axes_for(ax: Axes | None, width: float, height: float) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=(width, height), layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(MUTED)
    ax.tick_params(color=MUTED, labelsize=9)
    return ax


def wrapped(label: object, width: int = 44) -> str:
    """A name in full, on several lines if it is long."""
    return textwrap.fill(cell_text(label), width) or " "


def part(shown: int, total: int) -> str:
    return f" (top {shown} of {total:,})" if shown < total else ""


def name_rows(ax: Axes, labels: Sequence[object]) -> None:
    """From the top down."""
    ax.set_yticks(range(len(labels)), list(map(wrapped, labels)), **TEXT)
    ax.set_ylim(max(len(labels), 1) - 0.4, -0.6)


def row_height(labels: Sequence[object]) -> float:
    """In inches."""
    return 0.1 + 0.14 * max((wrapped(x).count("\n") + 1 for x in labels), default=1)


def room_for(labels: Sequence[object]) -> float:
    """The inches that the longest line of these names takes."""
    return 0.07 * max((len(line) for x in labels for line in wrapped(x).split("\n")), default=0)


def expect(value: object, kind: type, source: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"This picture needs {source}, not {type(value).__name__}.")


def quantity_of(params: Mapping[str, Any]) -> str:
    """For an axis: the measure, with the argument that makes it another quantity."""
    name = str(params.get("measure", "score"))
    if isinstance(params.get("form"), str):
        return f"{name} ({params['form']})"
    return f"{name} (in)" if params.get("direction") == "in" else name
