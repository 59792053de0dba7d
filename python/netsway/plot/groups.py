"""Several divisions of one network."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from netsway.base import checks
from netsway.communities import Division
from netsway.communities.searching import parents
from netsway.errors import InputError
from netsway.plot.style import COLOURS, MUTED, TEXT, axes_for, name_rows, part, room_for, wrapped

_MOST_NAMED = 70  # nodes


def checked(divisions: Sequence[Division]) -> Sequence[Division]:
    if not isinstance(divisions, Sequence) or not all(isinstance(x, Division) for x in divisions):
        raise InputError("This picture needs the list that divisions returns.")
    if not divisions:
        raise InputError("There is no division to draw.")
    return divisions


def membership(divisions: Sequence[Division], k: int = 20, *, ax: Axes | None = None) -> Axes:
    """A row for each of the best `k` divisions, filled for the nodes on its smaller side.

    Nodes that always go together stand together.

    Args:
        divisions: The list that `divisions` returns.
        k: How many of the top to take.
        ax: The axes to draw on; by default those of a new figure.
    """
    shown = checked(divisions)[: checks.integer("k", k)]
    everyone = shown[0].inside | shown[0].outside
    nodes = sorted(
        everyone, key=lambda v: ([v not in x.inside for x in shown], len(str(v)), str(v))
    )
    named = nodes if len(nodes) <= _MOST_NAMED else []
    ax = axes_for(ax, max(7, 2.5 + 0.17 * len(named)), 1.3 + 0.24 * len(shown) + room_for(named))
    cells = np.array([[v in x.inside for v in nodes] for x in shown])
    colours = ListedColormap(["#eef2f6", COLOURS[0]])
    ax.imshow(cells, colours, aspect="auto", interpolation="nearest", vmin=0, vmax=1)
    ax.hlines(np.arange(len(shown)) + 0.5, -0.5, len(nodes) - 0.5, "white")
    if named:
        ax.vlines(np.arange(len(nodes)) + 0.5, -0.5, len(shown) - 0.5, "white", lw=0.5)
        ax.set_xticks(range(len(nodes)), list(map(wrapped, nodes)), rotation=90, **TEXT)
    name_rows(ax, [f"{i}: {len(x.inside):,} nodes, {x.score:.6g}" for i, x in enumerate(shown, 1)])
    ax.set_xlabel("nodes; filled if on the smaller side", **TEXT)
    ax.set_ylabel("division" + part(len(shown), len(divisions)), **TEXT)
    return ax


def nesting(divisions: Sequence[Division], k: int = 20, *, ax: Axes | None = None) -> Axes:
    """The best `k` divisions' smaller sides, each with an arrow to the least that holds it.

    Args:
        divisions: The list that `divisions` returns.
        k: How many of the top to take.
        ax: The axes to draw on; by default those of a new figure.

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    shown = checked(divisions)[: checks.integer("k", k)]
    holder = parents(shown)
    places: dict[int, tuple[int, float]] = {}
    rows = 0

    def place(i: int, depth: int) -> float:
        nonlocal rows
        below = [place(j, depth + 1) for j in sorted(holder) if holder[j] == i]
        rows += not below
        places[i] = depth, float(np.mean(below)) if below else rows - 1
        return places[i][1]

    for root in sorted(set(range(len(shown))) - holder.keys()):
        place(root, 0)
    depth = 1 + max(x for x, _ in places.values())
    ax = axes_for(ax, max(5.5, 1.9 * depth), 1 + 0.42 * rows)
    box = {"boxstyle": "round,pad=0.35", "fc": "#e3f0f9", "ec": COLOURS[0]}
    boxes = {
        i: ax.text(
            *spot,
            f"{i + 1}: {len(shown[i].inside):,} nodes",
            ha="center",
            va="center",
            bbox=box,
            **TEXT,
        )
        for i, spot in places.items()
    }
    for inner, outer in holder.items():
        arrow = {"arrowstyle": "-|>", "color": MUTED, "shrinkA": 6, "shrinkB": 6}
        ax.annotate("", (1, 0.5), (0, 0.5), boxes[outer], boxes[inner], arrow)
    ax.set(xlim=(-0.5, depth - 0.5), ylim=(rows - 0.4, -0.6))
    ax.set_axis_off()
    ax.set_title(
        f"Smaller sides{part(len(shown), len(divisions))}. An arrow means: lies within.", **TEXT
    )
    return ax
