"""`netsway compare`."""

from typing import Any

from netsway.base.display import Grid, grid_of, preview_of
from netsway.cli import pictures
from netsway.cli.command import Command, Parser, default_of
from netsway.cli.commands.periods import emit_changes
from netsway.cli.models import add_against_flags, choose_models
from netsway.cli.paths import Input
from netsway.cli.scoring import (
    DEFAULT_MEASURE,
    add_scorer_flags,
    add_several_measures,
    choose_measures,
    measure_options,
    score_panel,
)
from netsway.cli.session import Session
from netsway.cli.values import counts, flag_of, split_names
from netsway.comparison import compare as comparing
from netsway.comparison.compare import LEADS, Comparison, remarks_on, remarks_on_skipped
from netsway.comparison.entrants import IF_SUITED
from netsway.errors import InputError
from netsway.measures import registry
from netsway.results import Influence, Table

# Each of these means different things to different measures.
_AMBIGUOUS = {"alpha", "beta", "delta", "direction", "paths", "method"}
_LEAST_TOP_DRAWN = 50  # the picture of overlaps runs at least this far down the rankings
# These round only what is shown on the screen. Files get every digit.
_LEADERBOARD_DECIMALS = 3
_CORRELATION_DECIMALS = 2


def _add_flags(parser: Parser) -> None:
    add = parser.add_argument
    add_several_measures(parser, "may be repeated; by default, all that suit the graph")
    text = "the top that is compared, or several such as 10,50"
    parser.add_parameter(comparing.compare, "k", "N", text, type=counts)
    text = "your own: a column for each ranking"
    add("--scores", type=Input, action="append", metavar="FILE", help=text)
    add("--correlation", choices=("tau", "gamma", "rho"), help="between the measures (tau)")
    add("--leaders", action="store_true", help="show each measure's top k side by side")
    text = "judge single spreaders, the top k as a set, or dismantling"
    tasks = "|".join(LEADS)
    parser.add_parameter(comparing.compare, "task", tasks, text, type=str, choices=tuple(LEADS))
    add("--truth", type=Input, metavar="FILE", help="your own scores to judge by")
    add_against_flags(parser)
    add_scorer_flags(parser)


def compare(session: Session) -> None:
    """See how measures agree, or which best predicts an epidemic."""
    args = session.args
    names = split_names(args.measures or [])
    tops = args.get("k", [default_of(comparing.compare, "k")])
    if session.inputs.wants_panel:
        judges_measures = args.model or args.given("task") or args.multiples
        if not judges_measures:
            _compare_periods(session, names or [DEFAULT_MEASURE], tops[0])
            return
        if args.scores or args.truth or args.leaders or args.correlation:
            raise InputError("--scores, --truth, --leaders and --correlation are for one network.")

    graph = session.inputs.graph_or_panel
    entrants = _gather_entrants(session, names)
    arguments = _measure_arguments(session, names)
    k = tops[0] if len(tops) == 1 else tops
    result = comparing.compare(
        graph,
        entrants,
        against=_choose_truth(session),
        k=k,
        arguments=arguments,
        **args.given("task", "runs", "rng"),
        **session.jobs.local(),
    )
    # If a measure that `-m` names was skipped, a warning has said so already.
    already_said = remarks_on_skipped(result) if names else []
    for remark in remarks_on(result):
        if remark not in already_said:
            session.note(remark)
    _emit_comparison(session, result, tops)


COMPARE = Command(
    compare,
    _add_flags,
    examples=[
        "trade.csv -m lric -m sric -m out_strength",
        "friends.txt --undirected --against sir -p 0.05",
        "friends.txt --undirected --against sir --multiples 0.5 1 2 --scores mine.csv --plot "
        "tau.pdf",
    ],
    files="several",
    panel="optional",
    pictures=("correlations", "ranking", "rates", "jaccard", "reach"),
)


def _compare_periods(session: Session, names: list[str], k: int) -> None:
    if len(names) > 1:
        raise InputError(
            "With --by, periods are compared: name one measure. To judge several on each network, "
            "add --against or --task."
        )
    emit_changes(session, score_panel(session, choose_measures(session, names)), k)


def _gather_entrants(session: Session, names: list[str]) -> dict[Any, Any]:
    """The named measures, or else all that suit the graph; and the user's own scores."""
    entrants: dict[Any, Any] = {name: name for name in names}
    if not names:
        entrants = dict.fromkeys(registry.MEASURES, IF_SUITED)
    for path in session.args.scores or ():
        table = session.inputs.read_scores(path, session.graph)
        taken = set(entrants)
        for column in table:
            title = f"your {column}" if column in taken else column
            entrants[title] = table[column]
    return entrants


def _measure_arguments(session: Session, names: list[str]) -> dict[str, Any]:
    """The flags that are meant for the measures, without those that belong to the epidemic."""
    functions = [registry.find(name)[1].function for name in names or registry.MEASURES]
    arguments = measure_options(session, *functions, shared=["rng", "recovery"])
    arguments.pop("rng", None)
    if session.args.model or "capital" not in arguments:
        arguments.pop("recovery", None)  # it is the epidemic's, and not that of debts
    ambiguous = arguments.keys() & _AMBIGUOUS
    if ambiguous and not names:
        raise InputError(
            f"{flag_of(min(ambiguous))} means different things to different measures; name some "
            "with -m."
        )
    return arguments


def _choose_truth(session: Session) -> Any:
    """What the measures are judged by: epidemics, the user's scores, or None."""
    models = choose_models(session, needed=session.args.get("task") == "set")
    if not session.args.truth:
        return models or None
    table = session.inputs.read_scores(session.args.truth, session.graph)
    if models or len(table.columns) > 1:
        raise InputError("--truth takes a file with one column of scores, and no epidemic.")
    return table[table.columns[0]]


def _emit_comparison(session: Session, result: Comparison, tops: list[int]) -> None:
    args = session.args
    params = result.tau.params | {"skipped": result.skipped}
    matrix = getattr(result, args.correlation or "tau")
    if args.leaders:
        leaders = result.top(tops[0])
        session.results.emit(lambda: grid_of(leaders), params, lambda _: preview_of(leaders))
    elif result.leaderboard is not None and not args.correlation:
        _emit_leaderboard(session, result.leaderboard, params)
    else:
        _emit_correlations(session, matrix, params)
    kinds = _leaderboard_pictures(session, result, tops)
    pictures.draw(session, **kinds, correlations=lambda plot: plot.correlations(matrix))


def _emit_leaderboard(session: Session, board: Table, params: dict[str, Any]) -> None:
    whole = grid_of(board)
    rows = [(name, *_round_cells(cells, _LEADERBOARD_DECIMALS)) for name, *cells in whole.rows]
    shown = Grid(whole.header, rows).first(session.args.top)
    session.results.emit(lambda: whole, params | {"measure": "compare"}, lambda _: shown)


def _emit_correlations(session: Session, matrix: Influence, params: dict[str, Any]) -> None:
    """Give the correlations. The screen numbers the columns, whose names would be too wide."""
    coefficient = matrix.params["measure"]
    session.note(f"{coefficient} between the measures:")
    whole = grid_of(matrix)
    whole.header = ["measure", *whole.header[1:]]
    rows = []
    for number, (name, *cells) in enumerate(whole.rows, 1):
        rows.append((f"{number} {name}", *_round_cells(cells, _CORRELATION_DECIMALS)))
    shown = Grid(["measure", *range(1, len(rows) + 1)], rows).first(session.args.top)
    session.results.emit(lambda: whole, params | {"measure": coefficient}, lambda _: shown)


def _round_cells(cells: list[float | None], decimals: int) -> list[float | None]:
    return [None if cell is None else round(cell, decimals) for cell in cells]


def _leaderboard_pictures(
    session: Session, result: Comparison, tops: list[int]
) -> dict[str, pictures.Drawing]:
    """The pictures of a leaderboard, the default first: curves for several rates, or else bars."""
    board = result.leaderboard
    if board is None:
        return {}
    named = None
    first_named = None
    if session.args.measures:
        named = list(map(str, result.scores))
        first_named = named[0]
    kinds: dict[str, pictures.Drawing] = {
        "ranking": lambda plot: plot.ranking(board[board.columns[0]], len(board)),
        "rates": lambda plot: plot.rates(result, named),
        "jaccard": lambda plot: plot.jaccard(result, max(_LEAST_TOP_DRAWN, *tops), named),
        "reach": lambda plot: plot.reach(result, first_named, tops[0]),
    }
    if len(result.leaderboards) > 1:
        return {"rates": kinds.pop("rates"), **kinds}
    return kinds
