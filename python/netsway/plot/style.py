"""The look that all pictures share."""

from typing import Any

from matplotlib.axes import Axes

from netsway.errors import InputError
from netsway.results.display import cell_text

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


def short(label: object, most: int = 26) -> str:
    text = cell_text(label)
    return text if len(text) <= most else text[: most - 1] + "\u2026"


def expect(value: object, kind: type, source: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"This picture needs {source}, not {type(value).__name__}.")
