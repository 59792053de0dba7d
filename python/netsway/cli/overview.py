"""The commands that describe. Each one's docstring is its help."""

import sys

from netsway.base.display import Grid
from netsway.base.files import writing
from netsway.cli import flags
from netsway.cli.scoring import chosen_measure, chosen_measures, score_graph, split
from netsway.cli.screen import screened
from netsway.cli.session import Session
from netsway.errors import InputError
from netsway.measures import registry
from netsway.results.export import FORMATS
from netsway.screening.baci import Archive
from netsway.screening.goods import is_by_good


def convert(session: Session) -> None:
    """Write the graph for Gephi and other programs, with scores as attributes."""
    from netsway.graph.writing import graph_format

    if not session.path:
        raise InputError("Name the file to write with -o, such as -o graph.gexf.")
    graph_format(session.path)  # before any work is done
    scores = score_graph(session, chosen_measures(session, split(session.args.measures or [])))
    session.graph.write(session.path, scores, bom=session.args.bom)
    session.note(f"Wrote {session.path}.")


def measures(session: Session) -> None:
    """List the measures, and the question that each answers."""
    rows = [(name, measure.question) for name, measure in registry.MEASURES.items()]
    session.emit(lambda: Grid(["measure", "question"], rows), {})


def report(session: Session) -> None:
    """Write a page that ranks, explains and pictures the network."""
    from netsway.reporting.goods import render_goods
    from netsway.reporting.page import render
    from netsway.reporting.words import Wording

    args = session.args
    if args.output.lower().rpartition(".")[2] in (*FORMATS, "pdf", "docx", "png"):
        raise InputError(f"A report is a web page; end the name {args.output} in .html instead.")
    where = session.reading_options.get("where", {}).values()
    subject = ", ".join(
        x for values in where if isinstance(values, list) for x in values if isinstance(x, str)
    )
    if _is_about_goods(session):
        screening, table = screened(session, args.over)
        content = render_goods(screening, table, Wording(args.title, args.unit), session.account)
    else:
        if stray := session.given(["rule", "goods"]):
            raise InputError(f"--{min(stray)} is for a page of goods; add --by GOOD and --over.")
        data = session.panel if session.wants_panel else session.graph
        title = args.title or (f"Who holds sway: {subject}" if subject else None)
        wording = Wording(title, args.unit, args.nodes_are)
        content = render(data, chosen_measure(session), wording, session.account, args.outlines)
    if args.output == "-":
        sys.stdout.buffer.write(content)
        return
    with writing(args.output) as stream:
        stream.write(content)
    session.note(f"Wrote {args.output}.")


def _is_about_goods(session: Session) -> bool:
    """A screening knows only LRIC's quota, so with any other setting the page is the usual one."""
    given = session.given(flags.MEASURE).keys()
    if "over" not in given or given - {"over", "quota"} or session.args.measure != "lric":
        return False
    return bool(Archive.of(session.args.file)) or (
        session.wants_panel and is_by_good(session.panel)
    )
