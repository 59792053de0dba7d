"""`netsway changes` and `netsway distance`, which take a graph for each period."""

from netsway.base.display import Grid, grid_of
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.measure_flags import add_measure_flags
from netsway.cli.scoring import (
    add_one_measure,
    add_scorer_flags,
    choose_measures,
    measure_options,
    score_panel,
)
from netsway.cli.session import Session
from netsway.comparison.changes import changes as find_changes
from netsway.comparison.distance import graph_distance
from netsway.results import Table


def _add_changes_flags(parser: Parser) -> None:
    add_one_measure(parser)
    parser.add_parameter(find_changes, "k", "N", "the top that is followed", type=int)
    add_scorer_flags(parser)


def changes(session: Session) -> None:
    """Say who rose and fell over time, and how far each ranking is from the last."""
    table = score_panel(session, choose_measures(session, [session.args.measure]))
    emit_changes(session, table, session.args.given_or_default(find_changes, "k"))


CHANGES = Command(
    changes,
    _add_changes_flags,
    examples=["trade.csv --by year --where good=wheat --plot ranks.png", "claims-*.csv"],
    files="several",
    panel="always",
    is_long_job=True,
    pictures=("ranks", "sweep"),
)


def emit_changes(session: Session, table: Table, k: int) -> None:
    session.results.emit_described(find_changes(table, k=k))
    pictures.draw(
        session,
        ranks=lambda plot: plot.sweep(table, k, ranks=True),
        sweep=lambda plot: plot.sweep(table, k),
    )


def _add_distance_flags(parser: Parser) -> None:
    add_measure_flags(parser, graph_distance)


def distance(session: Session) -> None:
    """Say how far each network is from the one before, in influence and in ranking."""
    panel = session.inputs.panel
    table = panel.distances(**measure_options(session, graph_distance), **session.jobs.local())
    grid = grid_of(table)
    earlier_periods = list(panel)[:-1]
    rows = [(*row, before) for row, before in zip(grid.rows, earlier_periods, strict=True)]
    session.results.emit_grid(Grid([*grid.header, "against"], rows), table.params)


DISTANCE = Command(
    distance,
    _add_distance_flags,
    examples=["trade.csv --by year", "before.csv after.csv"],
    files="several",
    panel="always",
)
