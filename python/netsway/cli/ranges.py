"""`rank --ranges`: how sure a ranking is."""

import argparse
from typing import Any

from netsway.base.display import Grid
from netsway.base.doubts import collected_doubts, warn_of
from netsway.base.messages import arg
from netsway.cli.command import Arguments, Parser, option, with_default
from netsway.cli.session import Session
from netsway.cli.values import argument_of, parse_value, split_items
from netsway.comparison.ranges import (
    RankRanges,
    describe_ranges,
    draw_ranges,
    rank_ranges,
    usual_assumptions,
)
from netsway.graph import labels_of
from netsway.results import Table
from netsway.results.scores import best_rows_first, ranked_grid, rows_grid
from netsway.running import BoundMeasure

_DRAW_TOLERANCE = 1e-3  # far below what the draws change, and several times quicker


def _parse_variation(text: str) -> tuple[str, Any]:
    """Read `--vary`: an argument's name, with a tuple for a range or a list for choices."""
    flag, equals, values = text.partition("=")
    if not (equals and values):
        raise argparse.ArgumentTypeError(
            f"write it like quota=0.25..0.75 or method=max_path,max_min, not {text!r}"
        )
    name = argument_of(flag.strip())
    if ".." in values:
        return name, tuple(map(parse_value, values.split("..")))
    return name, [parse_value(item) for item in split_items(values)]


RANGE_FLAGS = {
    "noise": option("SIGMA", "of a log-normal factor on each weight; or mirror, for both reports"),
    "vary": option(
        "NAME=VALUES",
        "such as quota=0.25..0.75 or method=max_path,max_min",
        type=_parse_variation,
        action="append",
    ),
    "missing_edges": option("SHARE", "of the edges that each draw leaves out"),
    "draws": option("N", with_default("how many networks to rank", rank_ranges, "draws")),
    "level": option(
        "SHARE", with_default("of the draws that a range covers", rank_ranges, "level")
    ),
}


def add_range_flags(parser: Parser) -> None:
    text = "add how far each rank can move; the flags below replace its own assumptions"
    parser.add_argument("--ranges", action="store_true", help=text)
    parser.add_group("ranges", RANGE_FLAGS)


def is_share_of_edges(missing: Any) -> bool:
    """Whether a value of `missing` is a share, for `rank_ranges`, and not a rule for `read`."""
    return isinstance(missing, float) and 0 < missing < 1


def claim_missing_flag(args: Arguments) -> None:
    """Take `--ranges --missing 5%` to mean `--missing-edges 5%`, as it does in Python."""
    words = args.get("missing", [])
    if args.ranges and len(words) == 1 and is_share_of_edges(parse_value(words[0])):
        args.missing_edges = parse_value(words[0])
        del args.missing


def wants_ranges(args: Arguments) -> bool:
    return bool(args.ranges or args.given(*RANGE_FLAGS))


def compute_ranges(session: Session, measure: BoundMeasure) -> RankRanges:
    """Rank many random variants of the graph, by the flags or else by the usual assumptions."""
    options = session.args.given(*RANGE_FLAGS, "rng")
    if "missing_edges" in options:
        options["missing"] = options.pop("missing_edges")
    if "vary" in options:
        options["vary"] = dict(options["vary"])
    if not options.keys() & {"noise", "vary", "missing"}:
        options |= usual_assumptions(session.graph, measure)

    arguments = {name: value for name, value in measure.arguments.items() if name != "rng"}
    has_tolerance = "tolerance" in arguments or "tolerance" in options.get("vary", ())
    if measure.entry.family == "tipping" and measure.entry.takes("tolerance") and not has_tolerance:
        arguments["tolerance"] = _DRAW_TOLERANCE
        session.note(f"The draws are computed with {arg('tolerance', _DRAW_TOLERANCE)}.")

    for_draws = BoundMeasure(measure.name, measure.entry, arguments, session.jobs.long("ranges"))
    with collected_doubts() as doubts:
        ranges = draw_ranges(session.graph, for_draws, **options)
    warn_of(doubt for doubt in doubts if not session.console.has_warned_of(doubt.topic))
    session.note(describe_ranges(ranges.params))
    return ranges


def emit_with_ranges(session: Session, table: Table, ranges: RankRanges) -> None:
    """Give the table of scores, with each node's range of ranks beside them."""
    order = best_rows_first(table)
    nodes = labels_of(table).take(order).all
    ranks = {"low": ranges.low, "median": ranges.median, "high": ranges.high}
    first = ranges.first

    def add_ranges(grid: Grid) -> Grid:
        rows = []
        for row, node in zip(grid.rows, nodes, strict=False):  # the grid may stop early
            node_ranks = [int(column[node]) for column in ranks.values()]
            rows.append((*row, *node_ranks, first[node]))
        return Grid([*grid.header, *ranks, "first"], rows, more=grid.more, beside=grid.beside)

    session.results.emit(
        lambda: add_ranges(rows_grid(table, order)),
        table.params | {"ranges": ranges.params},
        lambda top: add_ranges(ranked_grid(table, top)),
    )
