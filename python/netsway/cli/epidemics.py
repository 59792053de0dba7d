"""The commands that run epidemics. Each one's docstring is its help."""

from typing import Any

from netsway.base import checks
from netsway.base.display import Grid
from netsway.base.messages import arg
from netsway.cli import flags, pictures
from netsway.cli.scoring import split
from netsway.cli.session import Session
from netsway.comparison import dismantling
from netsway.epidemic import simulation
from netsway.epidemic.blockers import select_blockers
from netsway.epidemic.models import IC, LT, SIR, Model, rate_of, rate_on, settings_of
from netsway.epidemic.seeds import select_seeds
from netsway.errors import InputError
from netsway.execution.run import seed_of
from netsway.graph import Graph
from netsway.io import read_scores
from netsway.results import Table

MODELS = {
    "ic": ("probability", "per_weight"),
    "sir": ("probability", "recovery", "per_weight"),
    "lt": ("weights",),
}
"""With the flags that each takes."""

_SETTINGS = ("probability", "recovery", "weights", "per_weight")


def chosen_models(session: Session, *, needed: bool = False) -> list[Model]:
    """Each model that was named, at each rate that was given."""
    given, multiples = session.given(_SETTINGS), getattr(session.args, "multiples", None)
    if hasattr(session.args, "capital") and not session.args.model:
        given.pop("recovery", None)  # it is that of debts
    if multiples and "probability" in given:
        raise InputError("Give either --multiples or --probability, not both.")
    if not (needed or given or multiples or session.args.model):
        return []
    implied = "sir" if "recovery" in given else "lt" if "weights" in given else "ic"
    names = split(session.args.model or [implied])
    for name in names:
        checks.choice("model", name, MODELS)
    if extra := (given.keys() | {"probability"} if multiples else given.keys()) - {
        x for name in names for x in MODELS[name]
    }:
        stray = "multiples" if multiples and "probability" in extra else min(extra)
        raise InputError(f"{flags.flag(stray)} does not apply to the model {names[0]}.")
    rates = (
        [f"{x:g}x" for x in multiples] if multiples else given.get("probability", [IC.probability])
    )
    models: list[Model] = []
    for name in names:
        per_weight = given.get("per_weight", False)
        if name == "lt":
            models.append(LT(given.get("weights", LT.weights)))
        elif name == "ic":
            models += [IC(x, per_weight) for x in rates]
        else:
            models += [SIR(x, given.get("recovery", SIR.recovery), per_weight) for x in rates]
    for model in models:
        settings = "".join(f", {key} {value}" for key, value in settings_of(model).items())
        rate = rate_of(model) if session.wants_panel else rate_on(session.graph, model)
        meaning = f" That is a chance of {rate:.4g}." if rate != rate_of(model) else ""
        session.note(f"Model: {type(model).__name__}{settings}.{meaning}")
    return models


def chosen_model(session: Session) -> Model:
    if len(getattr(session.args, "probability", ())) > 1:
        raise InputError("This command takes one probability; compare takes several.")
    return chosen_models(session, needed=True)[-1]


def _limits(session: Session) -> dict[str, Any]:
    return {"immune": session.nodes(session.args.immune or []), "steps": session.args.steps}


def _trace(session: Session, model: Model) -> None:
    if not session.args.seeds:
        raise InputError("--trace follows one run from --seeds; name some.")
    seed, seeds = seed_of(getattr(session.args, "rng", None)), session.nodes(session.args.seeds)
    course = simulation.trace(session.graph, model, seeds, rng=seed, **_limits(session))
    session.note(f"One run, with {arg('rng', seed)}.")
    grid = Grid(["node", "step", "infected by"], [(node, *how) for node, how in course.items()])
    session.emit_grid(grid, {"measure": "trace", "model": model, "seeds": seeds, "rng": seed})
    tree = Graph([(by, v) for v, (_, by) in course.items() if by is not None], nodes=list(course))
    pictures.draw(session, network=lambda plot: plot.network(tree))


def simulate(session: Session) -> None:
    """Simulate an epidemic from given seeds, or from every node in turn."""
    graph, model = session.graph, chosen_model(session)
    if session.args.trace:
        return _trace(session, model)
    options = session.given(("runs", "rng")) | session.running(simulation.simulate)
    options |= _limits(session)
    if session.args.seeds is None:
        sizes = simulation.outbreak_size(graph, model, **options)
        session.note_sampling("outbreak_size", sizes)
        session.emit_ranked(Table({"outbreak_size": sizes}, sizes.params))
        return pictures.draw(
            session,
            ranking=lambda plot: plot.ranking(sizes),
            network=pictures.network(session, scores=sizes),
        )
    result = simulation.simulate(graph, model, session.nodes(session.args.seeds), **options)
    summary = f"Mean outbreak: {result.mean:.6g} nodes (standard error {result.stderr:.2g})."
    if session.format == "table":
        print(summary)
    else:
        session.note(summary)
    session.note_sampling("probability", result.probability)
    totals = {"mean": result.mean, "stderr": result.stderr, "curve": result.curve}
    session.emit_ranked(Table({"probability": result.probability}, result.params | totals))
    return pictures.draw(
        session,
        epidemic=lambda plot: plot.epidemic(result),
        ranking=lambda plot: plot.ranking(result.probability),
        network=pictures.network(session, scores=result.probability),
    )


def seeds(session: Session) -> None:
    """Choose the nodes that together start the largest epidemic."""
    graph = session.graph
    k = min(10, len(graph)) if session.args.k is None else session.args.k
    options = session.given(("epsilon", "rng")) | session.running(select_seeds)
    best = select_seeds(graph, chosen_model(session), k, **options)
    session.note(
        f"Expected outbreak: {best.mean:.5g} nodes (standard error {best.stderr:.2g}), "
        f"at least {best.guarantee:.0%} of the best possible, with "
        f"{arg('rng', best.params['seed'])}."
    )
    totals = {"mean": best.mean, "stderr": best.stderr, "guarantee": best.guarantee}
    session.emit_grid(Grid(["order", "node"], list(enumerate(best.nodes, 1))), best.params | totals)


def blockers(session: Session) -> None:
    """Choose the nodes to protect, so that an epidemic stays small."""
    graph = session.graph
    seeds = session.nodes(session.args.seeds) if session.args.seeds else None
    k = min(10, len(graph) - len(seeds or ())) if session.args.k is None else session.args.k
    options = session.given(["rng"]) | session.locally
    best = select_blockers(graph, chosen_model(session), k, seeds=seeds, **options)
    start = "the seeds" if seeds else "a random node"
    caption = (
        f"With these immune, the expected outbreak from {start} "
        f"is {best.mean:.5g} nodes (standard error {best.stderr:.2g}), with "
        f"{arg('rng', best.params['seed'])}."
    )
    grid = Grid(["order", "node"], list(enumerate(best.nodes, 1)))
    session.emit_grid(grid, best.params | {"mean": best.mean, "stderr": best.stderr}, caption)
    chosen = {node: float(node in best.nodes) for node in graph.nodes}
    pictures.draw(session, network=pictures.network(session, scores=chosen))


def dismantle(session: Session) -> None:
    """Remove the nodes in turn, and see how fast the network falls apart."""
    graph = session.graph
    orders: dict[Any, Any] = {name: name for name in split(session.args.orders or [])}
    for path in session.args.scores or ():
        table = read_scores(path, graph)
        orders |= {name: table[name] for name in table}
    options = {"adaptive": session.args.adaptive, **session.given(["rng"]), **session.locally}
    results = {
        name: dismantling.dismantle(graph, by, **options)
        for name, by in (orders or {dismantling.SEARCH: dismantling.SEARCH}).items()
    }
    header = ["removed"]
    columns: list[Any] = [range(1, len(graph) + 1)]
    for name, result in results.items():
        header += [name, f"{name} largest"]
        columns += [result.order, result.curve[1:].tolist()]
    areas = {name: result.area for name, result in results.items()}
    listing = ", ".join(f"{name} {area:.4g}" for name, area in areas.items())
    caption = f"The area, which is the mean share of the largest component: {listing}."
    grid = Grid(header, list(zip(*columns, strict=True)))
    session.emit_grid(grid, result.params | {"areas": areas}, caption)
    pictures.draw(session, dismantling=lambda plot: plot.dismantling(results))
