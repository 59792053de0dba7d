"""The commands on amounts of goods. Each one's docstring is its help."""

from typing import Any

import numpy as np

from netsway import _core
from netsway.base.display import Grid, amount_text
from netsway.base.messages import percent
from netsway.cli import flags, pictures
from netsway.cli.session import Session
from netsway.errors import InputError
from netsway.graph import csr_of, labels_of
from netsway.measures import amounts

_NEGLIGIBLE = 1e-4


def shortfall(session: Session) -> None:
    """Say who loses how much if some suppliers or routes stop."""
    args = session.args
    if not (args.cut or args.cut_edge):
        raise InputError("Say who stops sending with --cut NODE, or --cut-edge A B.")
    cut: dict[Any, Any] = dict.fromkeys(session.nodes(args.cut or []), args.share)
    for sender, receiver in args.cut_edge or ():
        cut[session.node_or_bloc(sender), session.node_or_bloc(receiver)] = args.share
    table = amounts.shortfall(session.graph, cut)
    lost = table["lost"]
    total = f"In all, {amount_text(lost.to_numpy().sum())} is lost."
    title = f"{total} The share is of what a node uses itself. {amounts.NO_SUBSTITUTES}"
    session.emit_ranked(table, title)
    pictures.draw(
        session,
        ranking=lambda plot: plot.ranking(lost, args.top or 20),
        network=pictures.network(session, scores=lost),
        world=lambda plot: plot.world(table["share"], **session.given(["outlines"])),
    )


def origins(session: Session) -> None:
    """Say where the goods that each node uses were made, once re-exports are looked through."""
    graph = session.graph
    if session.args.node is None:
        matrix = amounts.origins(graph)
        session.note("What a row's node made is used in each column's node.")
        session.emit_matrix(matrix)
        return
    users = session.nodes([session.args.node])
    is_user = np.isin(np.arange(len(graph)), labels_of(graph).positions(users, "node"))
    economy = amounts.Economy.of(graph, "origins")
    made = economy.made_for(is_user.astype(float))
    use = float(economy.use[is_user].sum())
    if not use:
        raise InputError(
            f"{session.args.node} sends on all that it has, so it uses nothing. Implied production "
            f"is the least that the flows allow; give the real one with {flags.flag('production')}."
        )
    direct = _core.multiply(csr_of(graph), is_user) * ~is_user
    order = np.argsort(-made, kind="stable")
    rows = [
        (graph.nodes[v], float(made[v]), float(made[v] / use), float(direct[v]))
        for v in order.tolist()
        if made[v] or direct[v]
    ]
    title = f"The origins of the {amount_text(use)} that {session.args.node} uses."
    unknown = 1 - made.sum() / use
    if unknown > _NEGLIGIBLE:
        title += f" {percent(unknown)} of it comes from nodes that were left out."
    grid = Grid(["origin", "made there", "share", "sent directly"], rows)
    session.emit_grid(grid, {"measure": "origins", "node": users}, title)
