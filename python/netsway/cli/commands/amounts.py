"""`netsway shortfall` and `netsway origins`, which answer in amounts of goods."""

from typing import Any

import numpy as np

from netsway import _core
from netsway.base.display import Grid, amount_text
from netsway.base.messages import percent
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.session import Session
from netsway.cli.values import parse_value
from netsway.errors import InputError
from netsway.graph import csr_of, labels_of
from netsway.measures import amounts

_NEGLIGIBLE_SHARE = 1e-4


def _add_shortfall_flags(parser: Parser) -> None:
    parser.add_nodes("--cut", "it stops sending")
    text = "A stops sending to B; either may be a bloc"
    parser.add_argument("--cut-edge", nargs=2, action="append", metavar=("A", "B"), help=text)
    text = "that is withheld (all)"
    parser.add_argument("--share", type=parse_value, default=1.0, metavar="SHARE", help=text)


def shortfall(session: Session) -> None:
    """Say who loses how much if some suppliers or routes stop."""
    args = session.args
    if not (args.cut or args.cut_edge):
        raise InputError("Say who stops sending with --cut NODE, or --cut-edge A B.")
    cut: dict[Any, Any] = dict.fromkeys(session.names.nodes(args.cut), args.share)
    for sender, receiver in args.cut_edge or ():
        route = (session.names.node_or_bloc(sender), session.names.node_or_bloc(receiver))
        cut[route] = args.share
    table = amounts.shortfall(session.graph, cut)
    lost = table["lost"]
    caption = (
        f"In all, {amount_text(lost.to_numpy().sum())} is lost. The share is of what a node uses "
        f"itself. {amounts.NO_SUBSTITUTES}"
    )
    session.results.emit_ranked(table, caption)
    pictures.draw(
        session,
        ranking=pictures.ranking(session, lost),
        network=pictures.network(session, lost),
        world=pictures.world(session, table["share"]),
    )


SHORTFALL = Command(
    shortfall,
    _add_shortfall_flags,
    examples=[
        "trade.csv --production implied --cut Russia",
        "trade.csv --production implied --cut-edge Russia EU27 --share 50%",
    ],
    pictures=("ranking", "network", "world"),
)


def _add_origins_flags(parser: Parser) -> None:
    parser.add_argument("node", metavar="NODE", nargs="?", help="or a bloc; by default, all nodes")


def origins(session: Session) -> None:
    """Say where the goods that each node uses were made, once re-exports are looked through."""
    if session.args.node is not None:
        _emit_origins_of(session, session.args.node)
        return
    matrix = amounts.origins(session.graph)
    session.note("What a row's node made is used in each column's node.")
    session.results.emit_matrix(matrix)


ORIGINS = Command(
    origins,
    _add_origins_flags,
    examples=["trade.csv Italy --production implied", "trade.csv --production implied -o all.csv"],
    operands="[NODE]",
)


def _emit_origins_of(session: Session, name: str) -> None:
    """Give the origins of what one node or bloc uses. That needs no n by n matrix."""
    graph = session.graph
    users = session.names.nodes([name])
    is_user = np.isin(np.arange(len(graph)), labels_of(graph).positions(users, "node"))
    economy = amounts.Economy.of(graph, "origins")
    made = economy.origins_of_use(is_user.astype(float))
    use = float(economy.use[is_user].sum())
    if not use:
        raise InputError(
            f"{name} sends on all that it has, so it uses nothing. Implied production is the least "
            "that the flows allow; give the real one with --production."
        )
    sent_directly = _core.multiply(csr_of(graph), is_user)
    sent_directly[is_user] = 0  # trade within a bloc is no import
    rows = []
    for v in np.argsort(-made, kind="stable").tolist():
        if made[v] or sent_directly[v]:
            amount = float(made[v])
            rows.append((graph.nodes[v], amount, amount / use, float(sent_directly[v])))

    caption = f"The origins of the {amount_text(use)} that {name} uses."
    unknown_share = 1 - made.sum() / use
    if unknown_share > _NEGLIGIBLE_SHARE:
        caption += f" {percent(unknown_share)} of it comes from nodes that were left out."
    grid = Grid(["origin", "made there", "share", "sent directly"], rows)
    session.results.emit_grid(grid, {"measure": "origins", "node": users}, caption)
