"""`netsway sweep`."""

from typing import Any

from netsway.base import checks
from netsway.base.display import grid_of
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.measure_flags import measure_arguments
from netsway.cli.models import add_against_flags, choose_models
from netsway.cli.scoring import add_one_measure, add_scorer_flags, choose_measure
from netsway.cli.session import Session
from netsway.cli.values import argument_of, parse_value, split_names
from netsway.comparison.compare import compare
from netsway.comparison.sweep import sweep_measure
from netsway.epidemic.models import Model
from netsway.errors import InputError
from netsway.measures import registry
from netsway.results import Table


def _add_flags(parser: Parser) -> None:
    add_one_measure(parser)
    parser.add_argument("--parameter", required=True, metavar="NAME", help="such as quota or time")
    parser.add_argument("--values", required=True, nargs="+", metavar="X", help="its values")
    add_scorer_flags(parser)
    add_against_flags(parser)


def sweep(session: Session) -> None:
    """Score the nodes at several values of one parameter."""
    args = session.args
    _, entry = registry.find(args.measure)
    names = [argument_of(word) for word in args.parameter.split(",")]
    allowed = [name for name in measure_arguments() if entry.takes(name)]
    for name in names:
        checks.choice(f"For {args.measure}, parameter", name, allowed)

    recovery_is_of_debts = entry.takes("recovery") and not args.model
    models = [] if recovery_is_of_debts else choose_models(session)
    values = _parse_swept_values(session, entry, names)
    epidemic_flags = ["rng", "recovery"] if models else []
    measure = choose_measure(session, shared=epidemic_flags)
    parameter = names if len(names) > 1 else names[0]
    table = sweep_measure(measure, session.graph, parameter, values)
    unset_shares = set(entry.shares) - {*names, *measure.arguments}
    if unset_shares:
        session.note(f"The weights of {measure.name} that were not given share what is left of 1.")

    titled = Table({_title(names, value): table[value] for value in values}, table.params)
    kinds = {}
    if models:
        board = _judge_settings(session, titled, models)
        kinds["ranking"] = lambda plot: plot.ranking(board[board.columns[0]], len(board))
    else:
        session.results.emit_ranked(titled)
    pictures.draw(
        session,
        **kinds,
        sweep=lambda plot: plot.sweep(table, **pictures.top_rows(session)),
        ranks=lambda plot: plot.sweep(table, **pictures.top_rows(session), ranks=True),
    )


SWEEP = Command(
    sweep,
    _add_flags,
    examples=[
        "trade.csv --parameter quota --values 0.25 0.5 0.75",
        "friends.txt -m spreading_centrality --parameter time --values 1 3 5",
        "friends.txt -m dkin --parameter alpha,beta,gamma --values 0.3,0.4,0.3 0.6,0.2,0.2",
        "friends.txt -m mba --parameter theta --values 0.2 0.6 2 --against sir",
    ],
    is_long_job=True,
    pictures=("sweep", "ranks", "ranking"),
)


def _parse_swept_values(session: Session, entry: registry.Measure, names: list[str]) -> list[Any]:
    """Read `--values`. If several parameters are swept at once, each value is a tuple."""

    def parse(name: str, word: str) -> Any:
        if entry.is_per_node(name):
            return session.names.number_or_attribute(name, word)
        return parse_value(word)

    words = session.args.values
    if len(names) > 1:
        if any(word.count(",") != len(names) - 1 for word in words):
            raise InputError(
                f"Each of --values needs {len(names)} parts between commas, such as 0.3,0.4,0.3."
            )
        return [tuple(map(parse, names, word.split(","))) for word in words]
    if len(words) > 1 and any("," in word for word in words):
        raise InputError("--values takes numbers with a decimal point, such as 0.25 0.5.")
    return [parse(names[0], word) for word in split_names(words)]


def _title(names: list[str], value: Any) -> str:
    """The title of one setting, as in `quota=0.5` or `alpha,beta=0.2,0.3`."""
    if len(names) > 1:
        value = ",".join(map(str, value))
    return f"{','.join(names)}={value}"


def _judge_settings(session: Session, table: Table, models: list[Model]) -> Table:
    """Show how well each setting's ranking predicts the epidemics, and return that leaderboard."""
    rankings = {title: table[title] for title in table}
    how = session.args.given("runs", "rng") | session.jobs.local()
    board = compare(session.graph, rankings, against=models, **how).leaderboard
    assert board is not None
    figures = {name: board[name] for name in board if name != "seconds"}
    session.results.emit_grid(grid_of(Table(figures, key="setting")), table.params | board.params)
    return board
