"""`rank --ranges`: how sure a ranking is."""

from typing import Any

from netsway.base.display import Grid
from netsway.base.doubts import collected_doubts, warn_of
from netsway.base.messages import arg
from netsway.cli import flags
from netsway.cli.session import Session
from netsway.comparison.ranges import describe_ranges, draw_ranges, usual_assumptions
from netsway.errors import InputError
from netsway.graph import labels_of
from netsway.results import Table
from netsway.results.scores import best_rows_first, ranked_grid, rows_grid
from netsway.running import BoundMeasure

_DRAW_TOLERANCE = 1e-3  # far below what the draws change, and several times quicker


def wants_ranges(session: Session) -> bool:
    args = session.args
    # Reading has a --missing too, for blank weights. None of its codes is a share.
    words = getattr(args, "missing", [])
    share = flags.value(words[0]) if len(words) == 1 else None
    if args.ranges and isinstance(share, float) and 0 < share < 1:
        args.missing_edges = share
        del args.missing
    return bool(args.ranges or session.given(flags.RANGES))


def emit_ranges(session: Session, table: Table, measure: BoundMeasure) -> Any:
    """The table of scores, with the ranges of its first measure."""
    options = session.given([*flags.RANGES, "rng"])
    if "missing_edges" in options:
        options["missing"] = options.pop("missing_edges")
    if "vary" in options:
        options["vary"] = dict(options["vary"])
    if not options.keys() & {"noise", "vary", "missing"}:
        options |= usual_assumptions(session.graph, measure)
    arguments = {name: value for name, value in measure.arguments.items() if name != "rng"}
    is_chosen = "tolerance" in {*arguments, *options.get("vary", ())}
    if measure.entry.family == "tipping" and measure.entry.takes("tolerance") and not is_chosen:
        arguments["tolerance"] = _DRAW_TOLERANCE
        session.note(f"The draws are computed with {arg('tolerance', _DRAW_TOLERANCE)}.")
    drawn = BoundMeasure(measure.name, measure.entry, arguments, session.long_job("ranges"))
    with collected_doubts() as doubts:
        ranges = draw_ranges(session.graph, drawn, **options)
    warn_of(doubt for doubt in doubts if not session.has_warned_of(doubt.topic))
    session.note(describe_ranges(ranges.params))
    columns = {"low": ranges.low, "median": ranges.median, "high": ranges.high}
    first = ranges.first
    nodes = labels_of(table).take(best_rows_first(table)).all

    def with_ranges(grid: Grid) -> Grid:
        rows = [
            (*row, *(int(x[node]) for x in columns.values()), first[node])
            for row, node in zip(grid.rows, nodes, strict=False)
        ]
        return Grid([*grid.header, *columns, "first"], rows, more=grid.more, beside=grid.beside)

    session.emit(
        lambda: with_ranges(rows_grid(table, best_rows_first(table))),
        table.params | {"ranges": ranges.params},
        lambda top: with_ranges(ranked_grid(table, top)),
    )
    return ranges


def refuse_panel(session: Session) -> None:
    if session.wants_panel:
        raise InputError("--ranges is for one graph. Choose a period with --where, not --by.")
