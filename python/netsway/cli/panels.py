"""The commands on a graph for each period. Each one's docstring is its help."""

from typing import Any

import numpy as np

from netsway.base.display import Grid, grid_of
from netsway.base.doubts import collected_doubts, each_doubt_once, merge_doubts, warn_of
from netsway.cli import pictures
from netsway.cli.scoring import chosen_measures, note_meaning, part_name, split
from netsway.cli.session import Session
from netsway.comparison import changes as changing
from netsway.comparison.distance import graph_distance
from netsway.comparison.what_if import what_if
from netsway.errors import InputError, errors_in
from netsway.graph import Graph, Node, csr_of, labels_of
from netsway.panel.panel import all_labels, rank_panel
from netsway.results import Table
from netsway.results.scores import rows_grid
from netsway.running import BoundMeasure


def panel_table(session: Session, measures: list[BoundMeasure]) -> Table:
    """Nodes by periods, ranked by the last. With several measures, each has all the periods."""
    panel = session.panel
    tables = {}
    with each_doubt_once():
        for measure in measures:
            how = session.long_job(part_name(measure, measures))
            table = tables[measure.name] = rank_panel(panel, measure.running(**how))
            note_meaning(session, measure, panel[list(panel)[-1]])
            for key in table.columns:
                session.note_sampling(f"{measure.name} of {key}", table[key])
    if len(measures) == 1:
        return table
    columns = {f"{name} {key}": table[key] for name, table in tables.items() for key in table}
    return Table(
        columns, {name: table.params for name, table in tables.items()}, lead=len(panel) - 1
    )


def changes(session: Session) -> None:
    """Say who rose and fell over time, and how far each ranking is from the last."""
    _emit_changes(session, panel_table(session, chosen_measures(session, [session.args.measure])))


def distance(session: Session) -> None:
    """Say how far each network is from the one before, in influence and in ranking."""
    table = session.panel.distances(**session.options(graph_distance), **session.locally)
    grid = grid_of(table)
    rows = [(*row, before) for row, before in zip(grid.rows, session.panel, strict=False)]
    session.emit_grid(Grid([*grid.header, "against"], rows), table.params)


def compare_periods(session: Session) -> None:
    names = split(session.args.measures or ["lric"])
    if len(names) > 1:
        raise InputError(
            "With --by, periods are compared: name one measure. To judge several on each network, "
            "add --against or --task."
        )
    _emit_changes(session, panel_table(session, chosen_measures(session, names)))


def _emit_changes(session: Session, table: Table) -> None:
    k = session.args.k[0] if isinstance(session.args.k, list) else session.args.k
    result = changing.changes(table, k=k)
    session.emit(lambda: grid_of(result), result.params, lambda _: repr(result))
    pictures.draw(
        session,
        ranks=lambda plot: plot.sweep(table, k, ranks=True),
        sweep=lambda plot: plot.sweep(table, k),
    )


def what_if_by_period(session: Session, measure: BoundMeasure, change: dict[str, Any]) -> None:
    """Each node's change of score. A period that lacks a node or an edge loses nothing there."""
    if session.args.after or session.args.plot:
        raise InputError("--after and --plot are for one graph; leave them out with --by.")
    columns = {}
    doubts = {}
    for key, graph in session.panel.items():
        with collected_doubts() as doubts[key], errors_in(key):
            own = measure.narrowed(graph, all_labels(session.panel))
            changed = what_if(graph, own.name, **_within(graph, change), **own.arguments, **own.how)
        columns[key] = changed["change"]
    warn_of(merge_doubts(doubts))
    table = Table(columns, changed.params | {"keys": list(columns)}, lead=-1)
    moved = np.argsort(-np.nansum(abs(np.array([x[1:] for x in grid_of(table).rows], float)), 1))
    session.emit_grid(
        rows_grid(table, moved), table.params, f"The change in {measure.name}, by period."
    )


def _within(graph: Graph, change: dict[str, Any]) -> dict[str, Any]:
    index = labels_of(graph).index

    def has_edge(edge: tuple[Node, Node]) -> bool:
        return set(edge) <= index.keys() and csr_of(graph).weight(*map(index.__getitem__, edge)) > 0

    return {
        "without": [node for node in change["without"] if node in index],
        "without_edges": list(filter(has_edge, change["without_edges"])),
        "scale": {edge: factor for edge, factor in change["scale"].items() if has_edge(edge)},
    }
