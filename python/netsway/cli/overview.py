"""The commands that describe. Each one's docstring is its help."""

import sys

from netsway.cli.scoring import chosen_measure, chosen_measures, score_graph, split
from netsway.cli.session import Session
from netsway.display import Grid
from netsway.errors import InputError
from netsway.files import replacing
from netsway.measures import registry
from netsway.results.export import FORMATS


def convert(session: Session) -> None:
    """Write the graph for Gephi and other programs, with scores as attributes."""
    from netsway.graph.writing import graph_format

    if not session.path:
        raise InputError("Name the file to write with -o, such as -o graph.gexf.")
    graph_format(session.path)  # before any work is done
    scores = score_graph(session, chosen_measures(session, split(session.args.measures or [])))
    session.graph.write(session.path, scores)
    session.note(f"Wrote {session.path}.")


def measures(session: Session) -> None:
    """List the measures, and the question that each answers."""
    rows = [(name, measure.question) for name, measure in registry.MEASURES.items()]
    session.emit(lambda: Grid(["measure", "question"], rows), {})


def report(session: Session) -> None:
    """Write a page that ranks, explains and pictures the network."""
    from netsway.reporting.page import render

    args = session.args
    if args.output.lower().rpartition(".")[2] in (*FORMATS, "pdf", "docx", "png"):
        raise InputError(f"A report is a web page; end the name {args.output} in .html instead.")
    data = session.panel if session.wants_panel else session.graph
    measure = chosen_measure(session)
    where = session.reading_options.get("where", {}).values()
    subject = ", ".join(
        x for values in where if isinstance(values, list) for x in values if isinstance(x, str)
    )
    title = args.title or (f"Who holds sway: {subject}" if subject else None)
    content = render(data, measure, title, args.unit, session.account)
    if args.output == "-":
        sys.stdout.buffer.write(content)
        return
    with replacing(args.output) as stream:
        stream.write(content)
    session.note(f"Wrote {args.output}.")
