"""`netsway explain` and `netsway cascade`, which show LRIC's ideas at work."""

from netsway import explanation
from netsway.base.display import Grid
from netsway.base.messages import counted
from netsway.cli.command import Command, Parser
from netsway.cli.measure_flags import add_measure_flags
from netsway.cli.scoring import measure_options
from netsway.cli.session import Session
from netsway.measures.lric.simulation import threshold_cascade


def _add_explain_flags(parser: Parser) -> None:
    text = "the node that sways; or a group, as in A,B or EU27"
    parser.add_argument("a", metavar="A", help=text)
    parser.add_argument("b", metavar="B", nargs="?", help="the node that is swayed")
    add_measure_flags(parser, explanation.explain)


def explain(session: Session) -> None:
    """Say how A sways B, or whom A sways most."""
    args = session.args
    source = session.names.node_or_bloc(args.a)
    target = None
    if args.b is not None:
        target = session.names.node(args.b)
    options = measure_options(session, explanation.explain) | session.jobs.local()
    result = explanation.explain(session.graph, source, target, **options, limit=args.top)
    session.results.emit_described(result)


EXPLAIN = Command(
    explain,
    _add_explain_flags,
    examples=["trade.csv China Japan", "trade.csv China"],
    operands="A [B]",
)


def _add_cascade_flags(parser: Parser) -> None:
    text = "those that give way first"
    parser.add_argument("--seeds", required=True, nargs="+", metavar="NODE", help=text)
    add_measure_flags(parser, threshold_cascade)


def cascade(session: Session) -> None:
    """Say who gives way, and at which step, if some nodes do."""
    seeds = session.names.nodes(session.args.seeds)
    options = measure_options(session, threshold_cascade)
    steps = threshold_cascade(session.graph, seeds, **options)
    session.note(
        f"{counted(len(steps), 'node')} of {len(session.graph):,} give way, the seeds included."
    )
    params = {"measure": "threshold_cascade", "seeds": seeds, **options}
    session.results.emit_grid(Grid(["node", "step"], list(steps.items())), params)


CASCADE = Command(cascade, _add_cascade_flags, examples=["trade.csv --seeds China --quota 0.25"])
