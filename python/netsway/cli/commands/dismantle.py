"""`netsway dismantle`."""

from typing import Any

from netsway.base.display import Grid
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.measure_flags import add_measure_flags
from netsway.cli.paths import Input
from netsway.cli.session import Session
from netsway.cli.values import split_names
from netsway.comparison import dismantling
from netsway.comparison.dismantling import SEARCH


def _add_flags(parser: Parser) -> None:
    add = parser.add_argument
    text = f"a measure, or {SEARCH}; may be repeated ({SEARCH})"
    add("--by", "-m", dest="orders", action="append", metavar="NAME", help=text)
    text = "your own: a column for each ranking"
    add("--scores", type=Input, action="append", metavar="FILE", help=text)
    text = "compute a measure once, and not again as nodes go"
    add("--static", "--no-adaptive", dest="adaptive", action="store_false", help=text)
    add_measure_flags(parser, dismantling.dismantle)


def dismantle(session: Session) -> None:
    """Remove the nodes in turn, and see how fast the network falls apart."""
    graph = session.graph
    options = session.args.given("adaptive", "rng") | session.jobs.local()
    results = {}
    for name, by in _choose_orders(session).items():
        results[name] = dismantling.dismantle(graph, by, **options)

    header = ["removed"]
    columns: list[Any] = [range(1, len(graph) + 1)]
    for name, result in results.items():
        header += [name, f"{name} largest"]
        columns += [result.order, result.curve[1:].tolist()]
    areas = {name: result.area for name, result in results.items()}
    listing = ", ".join(f"{name} {area:.4g}" for name, area in areas.items())
    caption = f"The area, which is the mean share of the largest component: {listing}."
    grid = Grid(header, list(zip(*columns, strict=True)))
    last = list(results.values())[-1]
    session.results.emit_grid(grid, last.params | {"areas": areas}, caption)
    pictures.draw(session, dismantling=lambda plot: plot.dismantling(results))


DISMANTLE = Command(
    dismantle,
    _add_flags,
    examples=["friends.txt --by search --by degree --plot curves.pdf"],
    pictures=("dismantling",),
)


def _choose_orders(session: Session) -> dict[Any, Any]:
    """What to remove the nodes by, under the title of its columns: a measure's name, or scores."""
    orders: dict[Any, Any] = {name: name for name in split_names(session.args.orders or [])}
    for path in session.args.scores or ():
        table = session.inputs.read_scores(path, session.graph)
        orders |= {name: table[name] for name in table}
    if not orders:
        return {SEARCH: SEARCH}
    return orders
