"""`netsway measures`."""

from netsway.base.display import Grid
from netsway.cli.command import Command
from netsway.cli.session import Session
from netsway.measures import registry


def measures(session: Session) -> None:
    """List the measures, and the question that each answers."""
    rows = [(name, measure.question) for name, measure in registry.MEASURES.items()]
    session.results.emit(lambda: Grid(["measure", "question"], rows), {})


MEASURES = Command(
    measures, add_flags=None, examples=[""], files="none", reads_graph=False, has_top=False
)
