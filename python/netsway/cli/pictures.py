"""`--plot`: drawing a command's result into a file."""

import argparse
import importlib
import os
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from netsway.base.files import writing
from netsway.base.messages import listed
from netsway.cli.command import Arguments, Parser
from netsway.cli.paths import Input, Output
from netsway.cli.session import Session
from netsway.cli.values import flag_of
from netsway.errors import InputError
from netsway.graph import Graph

Drawing: TypeAlias = Callable[[Any], Any]
"""Takes the module `netsway.plot`, which is slow to load, and returns the axes that it drew on."""

_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 150
_NETWORK_FLAGS = ("positions", "shapes", "edge_labels", "names")
_ALL_NAMED_UP_TO = 40  # nodes


def add_flags(parser: Parser, kinds: tuple[str, ...]) -> None:
    group = parser.add_argument_group("picture")
    text = "draw the result, as .png, .svg or .pdf"
    group.add_argument("--plot", metavar="FILE", type=Output, help=text)
    add = partial(group.add_argument, default=argparse.SUPPRESS)
    add("--kind", choices=kinds, help="of picture")
    if "world" in kinds:
        add("--outlines", type=Input, metavar="FILE", help="GeoJSON, for the map")
    if "network" in kinds:
        add("--positions", nargs=2, metavar=("X", "Y"), help="two attributes that place the nodes")
        add("--shapes", metavar="ATTRIBUTE", help="that chooses the nodes' shapes")
        add("--edge-labels", action="store_true", help="write the weights on the edges")
        add("--names", type=int, metavar="N", help="how many nodes to name")


def check_flags(args: Arguments) -> None:
    """Refuse a mistake before any work is done."""
    path = args.get("plot")
    picture_flags = args.given("kind", *_NETWORK_FLAGS)
    if path is None and picture_flags:
        raise InputError(f"{flag_of(min(picture_flags))} is for a picture; add --plot FILE.png.")
    if path is not None and _format_of(path) not in _FORMATS:
        raise InputError(f"--plot {path}: end the name in .png, .svg or .pdf.")


def _format_of(path: str) -> str:
    return os.path.splitext(path)[1].lower().lstrip(".")


def draw(session: Session, **kinds: Drawing) -> None:
    """Draw the chosen kind of picture, if `--plot` was given. The first kind is the default."""
    path = session.args.plot
    if path is None:
        return
    import matplotlib.pyplot as plt

    default_kind = next(iter(kinds))
    if "network" in kinds and session.args.given(*_NETWORK_FLAGS):
        default_kind = "network"
    kind = session.args.get("kind", default_kind)
    if kind not in kinds:
        raise InputError(f"--kind {kind} does not suit these options; use one of {listed(kinds)}.")
    plt.switch_backend("agg")  # no window, and no need of a display
    figure = kinds[kind](importlib.import_module("netsway.plot")).figure
    try:
        with writing(path) as stream:
            figure.savefig(stream, format=_format_of(path), dpi=_DOTS_PER_INCH)
    finally:
        plt.close(figure)
    session.note(f"Wrote {path}.")


def top_rows(session: Session) -> dict[str, int]:
    """`--top`, as the argument `k` of a chart. Without it, the chart's own default holds."""
    if session.args.top is None:
        return {}
    return {"k": session.args.top}


def ranking(session: Session, scores: Any) -> Drawing:
    return lambda plot: plot.ranking(scores, **top_rows(session))


def world(session: Session, scores: Any) -> Drawing:
    return lambda plot: plot.world(scores, **session.args.given("outlines"))


def network(session: Session, scores: Any = None, *, influence: Any = None, **more: Any) -> Drawing:
    """The graph, or else an influence matrix on its nodes. `more` goes to `plot.network`."""

    def draw_network(plot: Any) -> Any:
        graph = session.graph
        options = session.args.given("positions", "shapes", "edge_labels") | more
        if session.args.given("names"):
            options["labels"] = session.args.names
        elif len(graph) <= _ALL_NAMED_UP_TO:
            options["labels"] = len(graph)
        if influence is None:
            return plot.network(graph, scores, **options)
        return plot.network(influence, scores, **_resolve_attributes(graph, options))

    return draw_network


def _resolve_attributes(graph: Graph, options: dict[str, Any]) -> dict[str, Any]:
    """Replace names of attributes by their values, since an influence matrix has no attributes."""
    from netsway.plot.drawing import read_positions, value_of_each_node

    resolved = dict(options)
    if "positions" in options:
        positions = read_positions(graph, options["positions"])
        resolved["positions"] = dict(zip(graph.nodes, positions, strict=True))
    if "shapes" in options:
        shapes = value_of_each_node(graph, options["shapes"], "shapes")
        resolved["shapes"] = dict(zip(graph.nodes, shapes, strict=True))
    return resolved
