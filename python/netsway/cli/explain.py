"""The commands that explain LRIC's ideas. Each one's docstring is its help."""

from netsway import explanation
from netsway.base.display import Grid, grid_of
from netsway.base.messages import counted
from netsway.cli.session import Session
from netsway.measures.lric.simulation import threshold_cascade


def explain(session: Session) -> None:
    """Say how A sways B, or whom A sways most."""
    args = session.args
    source = session.node_or_bloc(args.a)
    target = None if args.b is None else session.node(args.b)
    options = session.options(explanation.explain) | session.locally
    found = explanation.explain(session.graph, source, target, **options, limit=args.top)
    session.emit(lambda: grid_of(found), found.params, lambda _: repr(found))


def cascade(session: Session) -> None:
    """Say who gives way, and at which step, if some nodes do."""
    seeds, options = session.nodes(session.args.seeds), session.options(threshold_cascade)
    steps = threshold_cascade(session.graph, seeds, **options)
    session.note(
        f"{counted(len(steps), 'node')} of {len(session.graph):,} give way, the seeds included."
    )
    params = {"measure": "threshold_cascade", "seeds": seeds, **options}
    session.emit_grid(Grid(["node", "step"], list(steps.items())), params)
