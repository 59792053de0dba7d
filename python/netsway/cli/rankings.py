"""The commands that score nodes. Each one's docstring is its help."""

from collections.abc import Callable
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.display import Grid, grid_of, preview_of
from netsway.base.messages import arg
from netsway.cli import flags, pictures
from netsway.cli.epidemics import chosen_models
from netsway.cli.panels import compare_periods, panel_table, what_if_by_period
from netsway.cli.ranges import emit_ranges, refuse_panel, wants_ranges
from netsway.cli.scoring import chosen_measure, chosen_measures, note_meaning, score_graph, split
from netsway.cli.session import Session
from netsway.comparison import compare as comparing
from netsway.comparison import what_if as changing
from netsway.comparison.entrants import IF_SUITED
from netsway.comparison.sweep import sweep_measure
from netsway.comparison.what_if import before_and_after
from netsway.errors import InputError
from netsway.graph.access import has_production, is_weighted
from netsway.graph.supply import IMPLIED
from netsway.io import read_scores
from netsway.measures import registry
from netsway.results import Table
from netsway.results.scores import column_ranks, column_values, rows_grid
from netsway.running import BoundMeasure


def rank(session: Session) -> None:
    """Rank the nodes by one or more measures."""
    names = split(session.args.measures or ["lric"])
    if wants_ranges(session):
        refuse_panel(session)
    measures = chosen_measures(session, names, *(["rng"] if wants_ranges(session) else []))
    if session.wants_panel:
        table = panel_table(session, measures)
        session.emit_ranked(table)
        pictures.draw(session, sweep=lambda plot: plot.sweep(table))
        return
    if any(measure.entry.of_edges for measure in measures):
        _rank_edges(session, measures)
        return
    table = Table(score_graph(session, measures))
    first = table[names[0]]
    kinds = {}
    if wants_ranges(session):
        ranges = emit_ranges(session, table, measures[0])
        kinds["rank_ranges"] = lambda plot: plot.rank_ranges(ranges, session.args.top or 15)
    else:
        session.emit_ranked(table)
    pictures.draw(
        session,
        **kinds,
        ranking=lambda plot: plot.ranking(first, session.args.top or 20),
        network=pictures.network(session, scores=first),
        world=lambda plot: plot.world(first, **session.given(["outlines"])),
    )


def _rank_edges(session: Session, measures: list[BoundMeasure]) -> None:
    if len(measures) > 1 or wants_ranges(session):
        raise InputError("A measure of edges takes no other -m and no --ranges; ask for it alone.")
    ((name, scores),) = score_graph(session, measures).items()
    rows = [(*edge, x) for edge, x in scores.top(len(scores))]
    session.emit_grid(Grid(["source", "target", name], rows), scores.params)
    pictures.draw(session, ranking=lambda plot: plot.ranking(scores))


def compare(session: Session) -> None:
    """See how measures agree, or which best predicts an epidemic."""
    args = session.args
    if session.wants_panel and not (args.model or args.task or args.multiples):
        compare_periods(session)
        return
    if session.wants_panel and (args.scores or args.truth or args.leaders or args.correlation):
        raise InputError("--scores, --truth, --leaders and --correlation are for one network.")
    graph: Any = session.panel if session.wants_panel else session.graph
    names = split(args.measures or [])
    entries: dict[Any, Any] = {x: x for x in names} or dict.fromkeys(registry.MEASURES, IF_SUITED)
    for path in args.scores or ():
        table = read_scores(path, graph, **session.given(["decimal"]))
        entries |= {f"your {x}" if x in entries else x: table[x] for x in table}
    functions = [registry.find(name)[1].function for name in names or registry.MEASURES]
    arguments = session.options(*functions, also=["rng", "recovery"])
    arguments.pop("rng", None)
    if session.args.model or "capital" not in arguments:  # then it is the epidemic's
        arguments.pop("recovery", None)
    if not names and (
        unclear := arguments.keys() & {"alpha", "beta", "delta", "direction", "paths", "method"}
    ):
        raise InputError(
            f"{flags.flag(min(unclear))} means different things to different measures; name some "
            "with -m."
        )
    options = session.given(("runs", "rng")) | session.locally
    result = comparing.compare(
        graph,
        entries,
        against=_ground_truth(session),
        task=args.task or "single",
        k=args.k[0] if len(args.k) == 1 else args.k,
        arguments=arguments,
        **options,
    )
    for line in result._remarks():
        if not names or line not in result._left_out():  # for a named measure that was a warning
            session.note(line)
    _emit_comparison(session, result)


def _ground_truth(session: Session) -> Any:
    models = chosen_models(session, needed=session.args.task == "set")
    if not session.args.truth:
        return models or None
    table = read_scores(session.args.truth, session.graph, **session.given(["decimal"]))
    if models or len(table.columns) > 1:
        raise InputError("--truth takes a file with one column of scores, and no epidemic.")
    return table[table.columns[0]]


def _emit_comparison(session: Session, result: comparing.Comparison) -> None:
    args, board = session.args, result.leaderboard
    params = result.tau.params | {"skipped": result.skipped}
    matrix = getattr(result, args.correlation or "tau")
    if args.leaders:
        leaders = result.top(args.k[0])
        session.emit(lambda: grid_of(leaders), params, lambda _: preview_of(leaders))
    elif board is not None and not args.correlation:
        whole = grid_of(board)
        shown = Grid(
            whole.header, [(name, *(x and round(x, 3) for x in row)) for name, *row in whole.rows]
        )
        session.emit(
            lambda: whole, params | {"measure": "compare"}, lambda _: shown.first(args.top)
        )
    else:
        session.note(f"{matrix.params['measure']} between the measures:")
        whole = grid_of(matrix)
        whole.header = ["measure", *whole.header[1:]]
        rows = [
            (f"{k} {name}", *(round(x, 2) for x in row))
            for k, (name, *row) in enumerate(whole.rows, 1)
        ]
        shown = Grid(["measure", *range(1, len(rows) + 1)], rows)
        session.emit(
            lambda: whole,
            params | {"measure": matrix.params["measure"]},
            lambda _: shown.first(args.top),
        )
    kinds: dict[str, Callable[[Any], Any]] = {}
    if board is not None:
        named = list(map(str, result.scores)) if args.measures else None
        if len(result.leaderboards) > 1:
            kinds["rates"] = lambda plot: plot.rates(result, named)
        kinds["ranking"] = lambda plot: plot.ranking(board[board.columns[0]], len(board))
        kinds["rates"] = lambda plot: plot.rates(result, named)
        kinds["jaccard"] = lambda plot: plot.jaccard(result, max(50, *args.k), named)
        kinds["reach"] = lambda plot: plot.reach(result, named and named[0], args.k[0])
    pictures.draw(session, **kinds, correlations=lambda plot: plot.correlations(matrix))


def what_if(session: Session) -> None:
    """See how the scores change without some nodes or edges."""
    args = session.args
    measure = chosen_measure(session)
    options = {**measure.arguments, **measure.how}
    change: dict[str, Any] = {
        "without": session.nodes(args.without or []),
        "without_edges": [tuple(map(session.node, edge)) for edge in args.without_edge or ()],
        "scale": {
            (session.node(u), session.node(v)): flags.value(x) for u, v, x in args.scale or ()
        },
    }
    if args.after and any(change.values()):
        raise InputError("--after is the whole change; leave out --without and --scale.")
    if not (args.after or any(change.values())):
        raise InputError(
            "Say what changes: --without, --without-edge or --scale; or else give --after FILE."
        )
    if session.wants_panel:
        what_if_by_period(session, measure, change)
        return
    graph = session.graph
    if args.after:
        table = before_and_after(graph, session.read(args.after), args.measure, **options)
    else:
        table = changing.what_if(graph, args.measure, **change, **options)
    session.note(f"Scores by {args.measure}, the largest change first:")
    note_meaning(session, measure, graph)
    session.note_sampling(measure.name, table["before"])
    if args.without and graph.directed and is_weighted(graph) and measure.entry.family != "debt":
        production = "" if has_production(graph) else f" {arg('production', IMPLIED)}"
        session.note(
            "These are shifts in rank. For who loses how much, use netsway shortfall with "
            f"{arg('cut', change['without'])}{production}."
        )
    moved = np.argsort(
        -np.nan_to_num(abs(column_values(table, "change")), nan=np.inf), kind="stable"
    )
    grid = rows_grid(table, moved)
    ranks = (column_ranks(table, when)[moved].tolist() for when in ("before", "after"))
    rows = [
        (*row, *(int(x) if x == x else None for x in own))
        for row, *own in zip(grid.rows, *ranks, strict=True)
    ]
    session.emit_grid(Grid([*grid.header, "rank before", "rank after"], rows), table.params)
    pictures.draw(session, before_and_after=lambda plot: plot.before_and_after(table))


def sweep(session: Session) -> None:
    """Score the nodes at several values of one parameter."""
    args = session.args
    entry = registry.find(args.measure)[1]
    names = [x.lstrip("-").replace("-", "_") for x in args.parameter.split(",")]
    for name in names:
        checks.choice(
            f"For {args.measure}, parameter", name, [x for x in flags.MEASURE if entry.takes(x)]
        )
    is_of_debts = entry.takes("recovery") and not args.model  # and not of an epidemic
    models = [] if is_of_debts else chosen_models(session)
    values = _swept_values(session, entry, names)
    measure = chosen_measure(session, *(["rng", "recovery"] if models else []))
    table = sweep_measure(measure, session.graph, names if names[1:] else names[0], values)
    if set(entry.shares) - {*names, *measure.arguments}:
        session.note(f"The weights of {measure.name} that were not given share what is left of 1.")
    params = table.params
    title = ",".join(names)
    named = Table(
        {f"{title}={','.join(map(str, x)) if names[1:] else x}": table[x] for x in values}, params
    )
    kinds = {
        "sweep": lambda plot: plot.sweep(table, args.top or 8),
        "ranks": lambda plot: plot.sweep(table, args.top or 8, ranks=True),
    }
    if models:
        how = session.given(("runs", "rng")) | session.locally
        board = comparing.compare(
            session.graph, {x: named[x] for x in named}, against=models, **how
        ).leaderboard
        assert board is not None
        session.emit_grid(
            Table({x: board[x] for x in board if x != "seconds"}, key="setting")._grid(),
            params | board.params,
        )
        kinds = {"ranking": lambda plot: plot.ranking(board[board.columns[0]], len(board)), **kinds}
    else:
        session.emit_ranked(named)
    pictures.draw(session, **kinds)


def _swept_values(session: Session, entry: registry.Measure, names: list[str]) -> list[Any]:
    def parsed(name: str, text: str) -> Any:
        return session.per_node(name, text) if entry.is_per_node(name) else flags.value(text)

    words = session.args.values
    if names[1:]:
        if any(word.count(",") != len(names) - 1 for word in words):
            raise InputError(
                f"Each of --values needs {len(names)} parts between commas, such as 0.3,0.4,0.3."
            )
        return [tuple(map(parsed, names, word.split(","))) for word in words]
    if len(words) > 1 and any("," in word for word in words):
        raise InputError("--values takes numbers with a decimal point, such as 0.25 0.5.")
    return [parsed(names[0], word) for word in split(words)]
