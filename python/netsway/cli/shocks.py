"""The commands on debts. Each one's docstring is its help."""

from functools import cache
from typing import Any

from netsway.base.display import Grid, grid_of
from netsway.base.messages import listed
from netsway.cli import pictures
from netsway.cli.session import Session
from netsway.errors import InputError
from netsway.graph.access import labelled_edges
from netsway.io import read_scores
from netsway.measures.shocks import clearing as clearings
from netsway.measures.shocks import reconstruction
from netsway.measures.shocks.debtrank import stability
from netsway.measures.shocks.losses import describe_direction
from netsway.measures.shocks.stress import common_shock, stress_test
from netsway.results import Scores, Table


def _shocks(session: Session) -> dict[Any, float]:
    args, graph = session.args, session.graph
    shocks = dict.fromkeys(graph.nodes, args.shock_all) if args.shock_all is not None else {}
    if args.shocks:
        table = read_scores(args.shocks, graph, **session.given(["decimal"]))
        if len(table.columns) > 1:
            raise InputError(
                f"{args.shocks} has the columns {listed(table.columns)}; keep one, with the "
                "shares that are lost."
            )
        shocks |= table[table.columns[0]]
    return shocks | dict.fromkeys(session.nodes(args.fail or []), 1.0)


def stress(session: Session) -> None:
    """Say who defaults, and what is lost, if some nodes fail."""
    graph, shocks = session.graph, _shocks(session)
    options = session.options(stress_test) | session.given(["model"])
    options.setdefault("capital", "capital")
    radius = stability(graph, options["capital"], recovery=options.get("recovery", 0))
    session.note(f"Stability: {radius:.3g}. Below 1, small losses die out; from 1 up they grow.")

    @cache
    def curve() -> Table:
        return common_shock(
            graph, **{x: options[x] for x in options if x != "tolerance"}, **session.locally
        )

    kinds = {"common_shock": lambda plot: plot.common_shock(curve())}
    if shocks:
        result = stress_test(graph, shocks=shocks, **options, threads=session.args.threads)
        if session.format != "table" and not session.path:
            session.note(" ".join(result._sentences))
        totals = {
            "stability": radius,
            "added": result.added,
            "rounds": result.rounds,
            "direction": describe_direction(graph),
        }
        session.emit(lambda: grid_of(result), result.params | totals, result._text)
        kinds["ranking"] = lambda plot: plot.ranking(result.losses)
        kinds["network"] = pictures.network(session, scores=result.stress)
    else:
        session.note("No node was named with --fail, so every node is shocked alike.")
        _emit_with_direction(session, (table := curve())._grid(), table.params)
    pictures.draw(session, **kinds)


def _emit_with_direction(session: Session, grid: Grid, params: dict[str, Any]) -> None:
    grid.title = grid.title or describe_direction(session.graph)
    if session.format != "table" and not session.path:
        session.note(grid.title)
    session.emit_grid(grid, params | {"direction": describe_direction(session.graph)})


def clearing(session: Session) -> None:
    """Say who can pay how much, if all debts fall due at once."""
    options = {
        x: session.per_node(x, text) for x, text in session.given(("assets", "liabilities")).items()
    }
    result = clearings.clearing(
        session.graph,
        shocks=_shocks(session) or None,
        **options,
        **session.given(("alpha", "beta")),
    )
    _emit_with_direction(session, grid_of(result), result.params)


def _column(table: Table, name: str, flag: str) -> Scores:
    alike = [x for x in table.columns if str(x).casefold() == name.casefold()]
    if not alike:
        raise InputError(
            f"There is no column of numbers called {name!r}. Choose from {listed(table.columns)} "
            f"with {flag}."
        )
    return table[alike[0]]


def reconstruct(session: Session) -> None:
    """Estimate who owes whom, from each node's total claims and debts."""
    args, table = session.args, read_scores(session.args.file, **session.given(["decimal"]))
    graph = reconstruction.reconstruct(
        _column(table, args.claims, "--claims"), _column(table, args.debts, "--debts")
    )
    session.note(
        "Each edge runs from debtor to creditor. Debts spread this evenly tend to understate "
        "contagion."
    )
    grid = Grid(["debtor", "creditor", "amount"], list(labelled_edges(graph)))
    session.emit_grid(grid, {"measure": "reconstruct", "claims": args.claims, "debts": args.debts})
