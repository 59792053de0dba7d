"""`netsway simulate`, `netsway seeds` and `netsway blockers`, which run epidemics."""

from typing import Any

from netsway.base.display import Grid
from netsway.base.messages import arg
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.models import add_model_flags, choose_model
from netsway.cli.session import Session
from netsway.epidemic import simulation
from netsway.epidemic.blockers import select_blockers
from netsway.epidemic.models import Model
from netsway.epidemic.seeds import SeedSet, select_seeds
from netsway.errors import InputError
from netsway.execution.seeds import seed_of
from netsway.graph import Graph
from netsway.results import Table

_USUAL_COUNT = 10  # of seeds or blockers


def _add_simulate_flags(parser: Parser) -> None:
    parser.add_nodes("--seeds", "where it starts; by default, each node in turn")
    parser.add_argument("--trace", action="store_true", help="list who infected whom in one run")
    parser.add_nodes("--immune", "these are never infected")
    parser.add_argument("--steps", type=int, metavar="N", help="the most that it runs")
    add_model_flags(parser, "runs")


def simulate(session: Session) -> None:
    """Simulate an epidemic from given seeds, or from every node in turn."""
    graph = session.graph
    model = choose_model(session)
    if session.args.trace:
        _trace_one_run(session, graph, model)
        return
    options = session.args.given("runs", "rng") | session.jobs.long() | _outbreak_limits(session)
    if session.args.seeds is None:
        _start_from_each_node(session, graph, model, options)
    else:
        _start_from_seeds(session, graph, model, options)


SIMULATE = Command(
    simulate,
    _add_simulate_flags,
    examples=[
        "friends.txt --undirected --seeds Ann Bob -p 0.05",
        "friends.txt --model sir --recovery 0.5",
    ],
    is_long_job=True,
    pictures=("epidemic", "ranking", "network"),
)


def _outbreak_limits(session: Session) -> dict[str, Any]:
    return {"immune": session.names.nodes(session.args.immune), "steps": session.args.steps}


def _trace_one_run(session: Session, graph: Graph, model: Model) -> None:
    if not session.args.seeds:
        raise InputError("--trace follows one run from --seeds; name some.")
    rng = seed_of(session.args.get("rng"))
    seeds = session.names.nodes(session.args.seeds)
    course = simulation.trace(graph, model, seeds, rng=rng, **_outbreak_limits(session))
    session.note(f"One run, with {arg('rng', rng)}.")
    rows = [(node, step, infector) for node, (step, infector) in course.items()]
    params = {"measure": "trace", "model": model, "seeds": seeds, "rng": rng}
    session.results.emit_grid(Grid(["node", "step", "infected by"], rows), params)
    infections = [(infector, node) for node, _, infector in rows if infector is not None]
    pictures.draw(session, network=lambda plot: plot.network(Graph(infections, nodes=list(course))))


def _start_from_each_node(
    session: Session, graph: Graph, model: Model, options: dict[str, Any]
) -> None:
    sizes = simulation.outbreak_size(graph, model, **options)
    session.console.note_sampling("outbreak_size", sizes)
    session.results.emit_ranked(Table({"outbreak_size": sizes}, sizes.params))
    pictures.draw(
        session, ranking=lambda plot: plot.ranking(sizes), network=pictures.network(session, sizes)
    )


def _start_from_seeds(
    session: Session, graph: Graph, model: Model, options: dict[str, Any]
) -> None:
    result = simulation.simulate(graph, model, session.names.nodes(session.args.seeds), **options)
    summary = f"Mean outbreak: {result.mean:.6g} nodes (standard error {result.stderr:.2g})."
    if session.results.is_for_reading:
        print(summary)
    else:
        session.note(summary)
    session.console.note_sampling("probability", result.probability)
    totals = {"mean": result.mean, "stderr": result.stderr, "curve": result.curve}
    session.results.emit_ranked(Table({"probability": result.probability}, result.params | totals))
    pictures.draw(
        session,
        epidemic=lambda plot: plot.epidemic(result),
        ranking=lambda plot: plot.ranking(result.probability),
        network=pictures.network(session, result.probability),
    )


def _add_count_flag(parser: Parser) -> None:
    parser.add_argument("-k", type=int, metavar="N", help=f"how many ({_USUAL_COUNT})")


def _count_to_choose(session: Session, candidates: int) -> int:
    """`-k`, or else the usual count if there are that many candidates."""
    if session.args.k is None:
        return min(_USUAL_COUNT, candidates)
    return int(session.args.k)


def _in_order_chosen(chosen: SeedSet) -> Grid:
    return Grid(["order", "node"], list(enumerate(chosen.nodes, 1)))


def _add_seeds_flags(parser: Parser) -> None:
    _add_count_flag(parser)
    add_model_flags(parser, "epsilon")


def seeds(session: Session) -> None:
    """Choose the nodes that together start the largest epidemic."""
    graph = session.graph
    k = _count_to_choose(session, len(graph))
    options = session.args.given("epsilon", "rng") | session.jobs.local()
    best = select_seeds(graph, choose_model(session), k, **options)
    session.note(
        f"Expected outbreak: {best.mean:.5g} nodes (standard error {best.stderr:.2g}), "
        f"at least {best.guarantee:.0%} of the best possible, with "
        f"{arg('rng', best.params['seed'])}."
    )
    totals = {"mean": best.mean, "stderr": best.stderr, "guarantee": best.guarantee}
    session.results.emit_grid(_in_order_chosen(best), best.params | totals)


SEEDS = Command(seeds, _add_seeds_flags, examples=["friends.txt --undirected -k 5 -p 0.05"])


def _add_blockers_flags(parser: Parser) -> None:
    _add_count_flag(parser)
    parser.add_nodes("--seeds", "where it starts; by default, one node at random")
    add_model_flags(parser)


def blockers(session: Session) -> None:
    """Choose the nodes to protect, so that an epidemic stays small."""
    graph = session.graph
    seeds = session.names.nodes(session.args.seeds)
    k = _count_to_choose(session, len(graph) - len(seeds))
    options = session.args.given("rng") | session.jobs.local()
    best = select_blockers(graph, choose_model(session), k, seeds=seeds or None, **options)
    start = "the seeds" if seeds else "a random node"
    caption = (
        f"With these immune, the expected outbreak from {start} "
        f"is {best.mean:.5g} nodes (standard error {best.stderr:.2g}), with "
        f"{arg('rng', best.params['seed'])}."
    )
    totals = {"mean": best.mean, "stderr": best.stderr}
    session.results.emit_grid(_in_order_chosen(best), best.params | totals, caption)
    is_protected = {node: float(node in best.nodes) for node in graph.nodes}
    pictures.draw(session, network=pictures.network(session, is_protected))


BLOCKERS = Command(
    blockers,
    _add_blockers_flags,
    examples=["contacts.txt --undirected -k 8 -p 0.005 --per-weight"],
    pictures=("network",),
)
