"""The commands. The first line of each docstring is its help."""

import os
import shlex
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from netsway import _core, checks
from netsway.arrays import as_scipy, degrees
from netsway.cli import flags
from netsway.cli.session import Session
from netsway.communities import divisions, nesting
from netsway.comparison import compare as comparing
from netsway.epidemic import simulation
from netsway.epidemic.models import IC, LT, SIR, Model
from netsway.epidemic.seeds import select_seeds
from netsway.errors import InputError, counted, listed
from netsway.files import replacing
from netsway.measures import registry
from netsway.measures.lric.paths import direct_influence, lric
from netsway.results import Influence, Scores, Table
from netsway.results.display import Grid

MATRICES: dict[str, Callable[..., Influence]] = {"direct": direct_influence} | {
    name.removesuffix("_centrality"): measure.matrix
    for name, measure in registry.MEASURES.items()
    if measure.matrix
}


def info(session: Session) -> None:
    """Say what a file holds, and how it was read."""
    from scipy.sparse.csgraph import connected_components

    graph = session.graph
    csr, both = graph._csr, graph._both_ways()
    sizes = np.bincount(connected_components(as_scipy(both), directed=False)[1])
    facts: dict[str, Any] = {
        "nodes": len(graph),
        "edges": graph.edge_count,
        "directed": "yes" if graph.directed else "no",
        "isolated nodes": int((degrees(both) == 0).sum()),
        "components": len(sizes),
        "largest component": int(sizes.max(initial=0)),
        "first nodes": listed(graph.nodes, 5),
    }
    if csr.m:
        facts |= {
            "least weight": float(csr.weights.min()),
            "greatest weight": float(csr.weights.max()),
            "total weight": float(csr.weights.sum()) / (1 if graph.directed else 2),
        }
    if graph._attributes:
        facts["node attributes"] = listed(graph._attributes)
    session.emit(
        lambda: Grid(["fact", "value"], list(facts.items())),
        {"file": session.args.file, "notes": graph.notes},
    )


def measures(session: Session) -> None:
    """List the measures, and the question that each answers."""
    rows = [(name, measure.question) for name, measure in registry.MEASURES.items()]
    session.emit(lambda: Grid(["measure", "question"], rows), {})


def rank(session: Session) -> None:
    """Rank the nodes by one or more measures."""
    names = dict.fromkeys(
        name for word in session.args.measures or ["lric"] for name in word.split(",")
    )
    chosen = {name: registry.find(name) for name in names}
    options = session.options(*(measure.function for measure in chosen.values()))
    for name in options.keys() & set.intersection(
        *(set(measure.fixed) for measure in chosen.values())
    ):
        raise InputError(
            f"{flags.flag(name)} is fixed for this measure; use -m degree to choose it."
        )
    columns = {}
    for name, measure in chosen.items():
        how = session.running(measure.function, name if len(chosen) > 1 else "")
        scores = registry.score(name, session.graph, options | how)
        if "only" in options:
            rows = np.sort(scores._labels.positions(options["only"], "only"))
            errors = None if scores._stderr is None else scores._stderr[rows]
            scores = Scores(scores._labels.take(rows), scores._values[rows], scores.params, errors)
        _note_sampling(session, name, scores)
        columns[name] = scores
    session.emit_ranked(Table(columns))


def _note_sampling(session: Session, name: str, result: Scores | Influence) -> None:
    if result._stderr is not None:
        errors = result._stderr.weights if isinstance(result._stderr, _core.Csr) else result._stderr
        session.note(
            f"{name} was sampled with rng={result.params['seed']}; its largest standard error is "
            f"{errors.max(initial=0):.2g}."
        )


def _influence(session: Session, *also: str) -> Influence:
    name = session.args.measure.removesuffix("_influence").removesuffix("_centrality")
    checks.choice("measure", name, MATRICES)
    function = MATRICES[name]
    options = registry.accepted(function, session.options(function, also=also))
    influence = function(session.graph, **options, **session.running(function))
    _note_sampling(session, name, influence)
    return influence


def matrix(session: Session) -> None:
    """Give each node's influence on each other; rows influence columns."""
    influence = _influence(session)
    cut = sys.stdout.isatty() and len(influence.targets) > 12 and not session.path
    session.emit(
        influence._grid, influence.params, (lambda _: influence._preview()) if cut else None
    )


def communities(session: Session) -> None:
    """Find the ways in which the network divides in two."""
    influence = _influence(session, "rng")
    search = {"restarts": session.args.restarts, "rng": getattr(session.args, "rng", 0)}
    found = divisions(
        influence,
        **search,
        threads=session.args.threads,
        progress=False if session.args.quiet else None,
    )
    session.note(
        f"Found {counted(len(found), 'division')}."
        + ("" if found else " Weaker influence, as with a lower node_weight=, may show some.")
    )
    parent: dict[int, int] = {}  # the smallest side that holds it
    for inner, outer in sorted(nesting(found).within, key=lambda pair: len(found[pair[1]].inside)):
        parent.setdefault(inner, outer + 1)
    position = session.graph._labels.index.__getitem__

    def grid(top: int | None, most: int | None) -> Grid:
        rows = []
        for k, division in enumerate(found[:top]):
            side = sorted(division.inside, key=position)
            names = "; ".join(map(str, side[:most])) + (
                "; ..." if most and len(side) > most else ""
            )
            rows.append((k + 1, division.score, len(side), parent.get(k, ""), names))
        return Grid(
            ["division", "score", "size", "within", "smaller side"],
            rows,
            more=len(found) - len(rows),
        )

    session.emit(
        lambda: grid(None, None),
        influence.params | search,
        lambda top: grid(top, 30 if not sys.stdout.isatty() else 8),
    )


def _model(session: Session) -> Model:
    given = session.given(("probability", "recovery"))
    name = session.args.model or ("sir" if "recovery" in given else "ic")
    for extra in given.keys() - {"ic": {"probability"}, "sir": set(given), "lt": set()}[name]:
        raise InputError(f"{flags.flag(extra)} does not apply to the model {name}.")
    chance = given.get("probability", 0.1)
    model = (
        LT()
        if name == "lt"
        else IC(chance)
        if name == "ic"
        else SIR(chance, given.get("recovery", 1.0))
    )
    settings = "".join(f", {key} {value}" for key, value in vars(model).items())
    session.note(f"Model: {name.upper()}{settings}.")
    return model


def simulate(session: Session) -> None:
    """Simulate an epidemic from given seeds, or from every node in turn."""
    graph, model, options = session.graph, _model(session), session.given(("runs", "rng"))
    if session.args.seeds is None:
        sizes = simulation.outbreak_size(
            graph, model, **options, **session.running(simulation.outbreak_size)
        )
        _note_sampling(session, "outbreak_size", sizes)
        session.emit_ranked(Table({"outbreak_size": sizes}, sizes.params))
        return
    starts = session.nodes(session.args.seeds)
    result = simulation.simulate(
        graph, model, starts, **options, **session.running(simulation.simulate)
    )
    summary = f"Mean outbreak: {result.mean:.6g} nodes (standard error {result.stderr:.2g})."
    if session.format == "table":
        print(summary)
    else:
        session.note(summary)
    _note_sampling(session, "probability", result.probability)
    totals = {"mean": result.mean, "stderr": result.stderr, "curve": result.curve}
    session.emit_ranked(Table({"probability": result.probability}, result.params | totals))


def seeds(session: Session) -> None:
    """Choose the nodes that together start the largest epidemic."""
    graph = session.graph
    k = min(10, len(graph)) if session.args.k is None else session.args.k
    best = select_seeds(
        graph,
        _model(session),
        k,
        **session.given(("epsilon", "rng")),
        **session.running(select_seeds),
    )
    session.note(
        f"Expected outbreak: {best.mean:.5g} nodes (standard error {best.stderr:.2g}), "
        f"at least {best.guarantee:.0%} of the best possible, with rng={best.params['seed']}."
    )
    totals = {"mean": best.mean, "stderr": best.stderr, "guarantee": best.guarantee}
    session.emit_grid(Grid(["order", "node"], list(enumerate(best.nodes, 1))), best.params | totals)


def compare(session: Session) -> None:
    """See how measures agree, or which best predicts an epidemic."""
    args, graph = session.args, session.graph
    model = _model(session) if args.model or session.given(("probability", "recovery")) else None
    names = args.measures and list(
        dict.fromkeys(name for word in args.measures for name in word.split(","))
    )
    result = comparing.compare(
        graph,
        names,
        against=model,
        k=args.k,
        **session.given(("runs", "rng")),
        **session.running(comparing.compare),
    )
    for line in result._left_out() if names is None else ():
        session.note(line)
    params = result.tau.params | {"skipped": result.skipped}
    if result.leaderboard is not None:
        session.emit_grid(result.leaderboard._grid(), params | {"measure": "compare"})
        return
    session.note("Kendall's tau between the measures:")
    whole = result.tau._grid()
    whole.header = ["measure", *whole.header[1:]]
    numbered = [
        (f"{k} {row[0]}", *(round(x, 2) for x in row[1:])) for k, row in enumerate(whole.rows, 1)
    ]
    session.emit(
        lambda: whole,
        params,
        lambda top: Grid(["measure", *range(1, len(numbered) + 1)], numbered[:top]),
    )


def sweep(session: Session) -> None:
    """Score the nodes at several values of one parameter."""
    args = session.args
    measure, parameter = registry.find(args.measure), args.parameter.lstrip("-").replace("-", "_")
    checks.choice(
        f"For {args.measure}, parameter",
        parameter,
        registry.accepted(measure.function, flags.MEASURE),
    )
    options = session.options(measure.function)
    values = [flags.value(part) for word in args.values for part in word.split(",")]
    columns = {}
    for k, value in enumerate(values):
        how = session.running(measure.function, str(k))
        table = comparing.sweep(args.measure, session.graph, parameter, [value], **options, **how)
        columns[f"{parameter}={value}"] = table[value]
    session.emit_ranked(Table(columns, table.params | {parameter: values}))


def report(session: Session) -> None:
    """Write a page that ranks, explains and pictures the network."""
    from netsway.report.page import render

    args, graph = session.args, session.graph
    title = "this network" if args.file == "-" else os.path.basename(args.file)
    page = render(
        graph,
        session.options(lric) | session.running(lric),
        title=title,
        notes=session.said,
        command=shlex.join(["netsway", *session.words]),
    )
    if args.output == "-":
        sys.stdout.buffer.write(page.encode(errors="replace"))
        return
    path = args.output or "report.html"
    with replacing(path) as stream:
        stream.write(page.encode(errors="replace"))
    session.note(f"Wrote {path}.")
