"""`netsway stress`, `netsway clearing` and `netsway reconstruct`, for a system of debts."""

from functools import cache, partial
from typing import Any

from netsway.base.display import Grid, grid_of
from netsway.base.messages import listed
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.measure_flags import add_measure_flags
from netsway.cli.paths import Input
from netsway.cli.reading_flags import READING_FLAGS
from netsway.cli.scoring import measure_options
from netsway.cli.session import Session
from netsway.cli.values import parse_value
from netsway.errors import InputError
from netsway.graph import Node
from netsway.graph.access import labelled_edges
from netsway.measures.registry import supported_arguments
from netsway.measures.shocks import reconstruction
from netsway.measures.shocks.clearing import clearing as clear_debts
from netsway.measures.shocks.debtrank import stability
from netsway.measures.shocks.losses import describe_direction
from netsway.measures.shocks.stress import (
    StressTest,
    common_shock,
    sentences_of,
    stress_test,
    text_of,
)
from netsway.results import Scores, Table


def _add_shock_flags(parser: Parser, what: str) -> None:
    """Add the flags that name shocks. A shock takes a share of `what`, such as "capital"."""
    parser.add_nodes("--fail", f'it loses all its {what}; or a pattern such as "DE*"')
    text = f"a table of nodes and the shares of their {what} lost"
    parser.add_argument("--shocks", metavar="FILE", type=Input, help=text)
    text = "that every other node loses"
    parser.add_argument("--shock-all", type=parse_value, metavar="SHARE", help=text)


def _gather_shocks(session: Session) -> dict[Node, float]:
    """The share each node loses. `--fail` wins over `--shocks`, and that over `--shock-all`."""
    args = session.args
    shocks = {}
    if args.shock_all is not None:
        shocks = dict.fromkeys(session.graph.nodes, args.shock_all)
    if args.shocks:
        table = session.inputs.read_scores(args.shocks, session.graph)
        if len(table.columns) > 1:
            raise InputError(
                f"{args.shocks} has the columns {listed(table.columns)}; keep one, with the "
                "shares that are lost."
            )
        shocks |= table[table.columns[0]]
    return shocks | dict.fromkeys(session.names.nodes(args.fail), 1.0)


def _emit_with_direction(session: Session, grid: Grid, params: dict[str, Any]) -> None:
    """Give a grid, and say who owes whom, since debts are easily read the wrong way round."""
    direction = describe_direction(session.graph)
    grid.title = grid.title or direction
    if session.results.is_data_stream:
        session.note(grid.title)
    session.results.emit_grid(grid, params | {"direction": direction})


def _add_stress_flags(parser: Parser) -> None:
    _add_shock_flags(parser, "capital")
    text = "debtrank, debtrank_once or cascade"
    parser.add_parameter(stress_test, "model", "NAME", text, type=str)
    add_measure_flags(parser, stress_test, size="how much each node's loss counts (its capital)")


def stress(session: Session) -> None:
    """Say who defaults, and what is lost, if some nodes fail."""
    graph = session.graph
    shocks = _gather_shocks(session)
    options = measure_options(session, stress_test) | session.args.given("model")
    options.setdefault("capital", "capital")
    radius = stability(graph, **supported_arguments(stability, options))
    session.note(f"Stability: {radius:.3g}. Below 1, small losses die out; from 1 up they grow.")

    @cache
    def shock_all_alike() -> Table:
        arguments = supported_arguments(common_shock, options)
        return common_shock(graph, **arguments, **session.jobs.local())

    kinds = {"common_shock": lambda plot: plot.common_shock(shock_all_alike())}
    if shocks:
        result = stress_test(graph, shocks=shocks, **options, threads=session.args.threads)
        _emit_stress_test(session, result, radius)
        kinds["ranking"] = lambda plot: plot.ranking(result.losses)
        kinds["network"] = pictures.network(session, result.stress)
    else:
        session.note("No node was named with --fail, so every node is shocked alike.")
        table = shock_all_alike()
        _emit_with_direction(session, grid_of(table), table.params)
    pictures.draw(session, **kinds)


STRESS = Command(
    stress,
    _add_stress_flags,
    examples=[
        "loans.csv --nodes banks.csv --capital capital --fail A B",
        "loans.csv --nodes banks.csv --capital capital --shocks shocks.csv --plot loss.png",
    ],
    pictures=("common_shock", "ranking", "network"),
)


def _emit_stress_test(session: Session, result: StressTest, radius: float) -> None:
    if session.results.is_data_stream:
        session.note(" ".join(sentences_of(result)))
    totals = {
        "stability": radius,
        "added": result.added,
        "rounds": result.rounds,
        "direction": describe_direction(session.graph),
    }
    session.results.emit(lambda: grid_of(result), result.params | totals, partial(text_of, result))


def _add_clearing_flags(parser: Parser) -> None:
    _add_shock_flags(parser, "outside assets")
    text = "held outside the network"
    parser.add_argument("--assets", required=True, metavar="ATTRIBUTE", help=text)
    parser.add_parameter(clear_debts, "liabilities", "ATTRIBUTE", "owed outside it", type=str)
    parser.add_parameter(clear_debts, "alpha", "SHARE", "of its assets that a default leaves")
    parser.add_parameter(clear_debts, "beta", "SHARE", "of its receipts that a default leaves")


def clearing(session: Session) -> None:
    """Say who can pay how much, if all debts fall due at once."""
    options = {}
    for name, word in session.args.given("assets", "liabilities").items():
        options[name] = session.names.number_or_attribute(name, word)
    options |= session.args.given("alpha", "beta")
    result = clear_debts(session.graph, shocks=_gather_shocks(session) or None, **options)
    _emit_with_direction(session, grid_of(result), result.params)


CLEARING = Command(
    clearing,
    _add_clearing_flags,
    examples=["loans.csv --nodes banks.csv --assets cash --alpha 0.9"],
)


def _add_reconstruct_flags(parser: Parser) -> None:
    add = parser.add_argument
    add("--claims", default="claims", metavar="COLUMN", help="what each node is owed (%(default)s)")
    add("--debts", default="debts", metavar="COLUMN", help="what each node owes (%(default)s)")
    parser.add_group("reading", {"decimal": READING_FLAGS["decimal"]})


def reconstruct(session: Session) -> None:
    """Estimate who owes whom, from each node's total claims and debts."""
    args = session.args
    table = session.inputs.read_scores(args.file)
    claims = _find_column(table, args.claims, "--claims")
    debts = _find_column(table, args.debts, "--debts")
    graph = reconstruction.reconstruct(claims, debts)
    session.note(
        "Each edge runs from debtor to creditor. Debts spread this evenly tend to understate "
        "contagion."
    )
    grid = Grid(["debtor", "creditor", "amount"], list(labelled_edges(graph)))
    params = {"measure": "reconstruct", "claims": args.claims, "debts": args.debts}
    session.results.emit_grid(grid, params)


RECONSTRUCT = Command(
    reconstruct,
    _add_reconstruct_flags,
    examples=["totals.csv --claims lent --debts borrowed -o loans.csv"],
    reads_graph=False,
)


def _find_column(table: Table, name: str, flag: str) -> Scores:
    """The column of that name, in any letter case."""
    for column in table.columns:
        if str(column).casefold() == name.casefold():
            return table[column]
    raise InputError(
        f"There is no column of numbers called {name!r}. Choose from {listed(table.columns)} "
        f"with {flag}."
    )
