"""The commands on a graph for each period. Each one's docstring is its help."""

from netsway.cli import pictures
from netsway.cli.scoring import chosen_measures, note_meaning, part_name, split
from netsway.cli.session import Session
from netsway.comparison import changes as changing
from netsway.comparison.distance import graph_distance
from netsway.display import Grid
from netsway.errors import InputError, each_doubt_once
from netsway.panel import rank_panel
from netsway.results import Table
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
    grid = table._grid()
    rows = [(*row, before) for row, before in zip(grid.rows, session.panel, strict=False)]
    session.emit_grid(Grid([*grid.header, "against"], rows), table.params)


def compare_periods(session: Session) -> None:
    names = split(session.args.measures or ["lric"])
    if len(names) > 1 or session.args.model:
        raise InputError("With --by, periods are compared: name one measure, and no --against.")
    _emit_changes(session, panel_table(session, chosen_measures(session, names)))


def _emit_changes(session: Session, table: Table) -> None:
    k = session.args.k[0] if isinstance(session.args.k, list) else session.args.k
    result = changing.changes(table, k=k)
    session.emit(result._grid, result.params, lambda _: repr(result))
    pictures.draw(
        session,
        ranks=lambda plot: plot.sweep(table, k, ranks=True),
        sweep=lambda plot: plot.sweep(table, k),
    )
