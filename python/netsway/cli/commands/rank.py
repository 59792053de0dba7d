"""`netsway rank`."""

from netsway.base.display import Grid
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.ranges import (
    add_range_flags,
    claim_missing_flag,
    compute_ranges,
    emit_with_ranges,
    wants_ranges,
)
from netsway.cli.scoring import (
    DEFAULT_MEASURE,
    add_scorer_flags,
    add_several_measures,
    choose_measures,
    score_graph,
    score_panel,
)
from netsway.cli.session import Session
from netsway.cli.values import split_names
from netsway.errors import InputError
from netsway.results import Table
from netsway.running import BoundMeasure


def _add_flags(parser: Parser) -> None:
    add_several_measures(parser, f"may be repeated; see netsway measures ({DEFAULT_MEASURE})")
    text = "the most that vote_rank elects"
    parser.add_argument("-k", "--k", dest="elected", type=int, metavar="N", help=text)
    add_scorer_flags(parser)
    add_range_flags(parser)


def rank(session: Session) -> None:
    """Rank the nodes by one or more measures."""
    args = session.args
    claim_missing_flag(args)
    shared = []
    if wants_ranges(args):
        if session.inputs.wants_panel:
            raise InputError("--ranges is for one graph. Choose a period with --where, not --by.")
        shared = ["rng"]  # it seeds the draws, even if no measure takes it
    measures = choose_measures(session, split_names(args.measures or [DEFAULT_MEASURE]), shared)
    if session.inputs.wants_panel:
        _rank_periods(session, measures)
    elif any(measure.entry.of_edges for measure in measures):
        _rank_edges(session, measures)
    else:
        _rank_nodes(session, measures)


RANK = Command(
    rank,
    _add_flags,
    examples=[
        "trade.csv",
        "trade.csv --countries --production implied --over EU27 --ranges",
        "trade.csv -m lric -m pagerank --quota 0.25 -o ranks.xlsx",
        "loans.csv --nodes banks.csv --size assets --threshold capital",
        "trade.csv --where good=wheat --by year --countries",
    ],
    files="several",
    panel="optional",
    is_long_job=True,
    pictures=("ranking", "network", "sweep", "rank_ranges", "world"),
)


def _rank_nodes(session: Session, measures: list[BoundMeasure]) -> None:
    """The ranges and the pictures are those of the first measure."""
    table = Table(score_graph(session, measures))
    kinds = {}
    if wants_ranges(session.args):
        ranges = compute_ranges(session, measures[0])
        emit_with_ranges(session, table, ranges)
        kinds["rank_ranges"] = lambda plot: plot.rank_ranges(ranges, **pictures.top_rows(session))
    else:
        session.results.emit_ranked(table)
    scores = table[table.columns[0]]
    pictures.draw(
        session,
        **kinds,
        ranking=pictures.ranking(session, scores),
        network=pictures.network(session, scores),
        world=pictures.world(session, scores),
    )


def _rank_periods(session: Session, measures: list[BoundMeasure]) -> None:
    table = score_panel(session, measures)
    session.results.emit_ranked(table)
    pictures.draw(session, sweep=lambda plot: plot.sweep(table))


def _rank_edges(session: Session, measures: list[BoundMeasure]) -> None:
    if len(measures) > 1 or wants_ranges(session.args):
        raise InputError("A measure of edges takes no other -m and no --ranges; ask for it alone.")
    name = measures[0].name
    scores = score_graph(session, measures)[name]
    rows = [(*edge, score) for edge, score in scores.top(len(scores))]
    session.results.emit_grid(Grid(["source", "target", name], rows), scores.params)
    pictures.draw(session, ranking=lambda plot: plot.ranking(scores))
