"""`--plot`: drawing a command's result into a file."""

import importlib
import os
from collections.abc import Callable
from typing import Any

from netsway.base.files import writing
from netsway.base.messages import listed
from netsway.cli.session import Session
from netsway.errors import InputError

_FORMATS = ("png", "svg", "pdf")

KINDS = {
    "info": ("degrees", "network"),
    "rank": ("ranking", "network", "sweep", "rank_ranges", "world"),
    "matrix": ("heatmap", "network"),
    "communities": ("network", "membership", "nesting"),
    "simulate": ("epidemic", "ranking", "network"),
    "blockers": ("network",),
    "dismantle": ("dismantling",),
    "compare": ("correlations", "ranking", "rates", "jaccard", "reach"),
    "sweep": ("sweep", "ranks", "ranking"),
    "changes": ("ranks", "sweep"),
    "stress": ("common_shock", "ranking", "network"),
    "shortfall": ("ranking", "network", "world"),
    "what-if": ("before_and_after",),
}
"""The pictures that each command can draw, mostly by their names in `netsway.plot`."""


def check(session: Session) -> None:
    """Before any work is done."""
    path = getattr(session.args, "plot", None)
    if path is None and (
        stray := session.given(("kind", "positions", "shapes", "edge_labels", "names"))
    ):
        raise InputError(f"--{min(stray).replace('_', '-')} is for a picture; add --plot FILE.png.")
    if path is not None and _suffix(path) not in _FORMATS:
        raise InputError(f"--plot {path}: end the name in .png, .svg or .pdf.")


def _suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower().lstrip(".")


def draw(session: Session, **kinds: Callable[[Any], Any]) -> None:
    """Each kind is a function of `netsway.plot`. The first is the default."""
    if (path := session.args.plot) is None:
        return
    import matplotlib.pyplot as plt

    of_network = (
        session.given(("positions", "shapes", "edge_labels", "names")) and "network" in kinds
    )
    kind = getattr(session.args, "kind", "network" if of_network else next(iter(kinds)))
    if kind not in kinds:
        raise InputError(f"--kind {kind} does not suit these options; use one of {listed(kinds)}.")
    plt.switch_backend("agg")  # no window, and no need of a display
    figure = kinds[kind](importlib.import_module("netsway.plot")).figure
    try:
        with writing(path) as stream:
            figure.savefig(stream, format=_suffix(path), dpi=150)
    finally:
        plt.close(figure)
    session.note(f"Wrote {path}.")


def network(
    session: Session, data: Any = None, scores: Any = None, **more: Any
) -> Callable[[Any], Any]:
    def drawn(plot: Any) -> Any:
        options, graph = session.given(("positions", "shapes", "edge_labels")) | more, session.graph
        options["labels"] = getattr(session.args, "names", len(graph) if len(graph) <= 40 else 15)
        if data is not None:  # an influence has no attributes of its own
            from netsway.plot.drawing import cell_of_each_node, given_positions

            if "positions" in options:
                options["positions"] = dict(
                    zip(graph.nodes, given_positions(graph, options["positions"]), strict=True)
                )
            if "shapes" in options:
                options["shapes"] = dict(
                    zip(
                        graph.nodes,
                        cell_of_each_node(graph, options["shapes"], "shapes"),
                        strict=True,
                    )
                )
        return plot.network(graph if data is None else data, scores, **options)

    return drawn
