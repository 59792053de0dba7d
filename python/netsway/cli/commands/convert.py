"""`netsway convert`."""

import argparse

from netsway.cli.command import Command, Parser
from netsway.cli.paths import GraphOutput
from netsway.cli.scoring import add_scorer_flags, add_several_measures, choose_measures, score_graph
from netsway.cli.session import Session
from netsway.cli.values import split_names
from netsway.errors import InputError


def _add_flags(parser: Parser) -> None:
    parser.add_argument("out", nargs="?", type=GraphOutput, help=argparse.SUPPRESS)
    add_several_measures(parser, "scores to write as attributes of the nodes; may be repeated")
    add_scorer_flags(parser)


def convert(session: Session) -> None:
    """Write the graph for Gephi and other programs, with scores as attributes."""
    from netsway.graph.writing import graph_format

    path = session.results.path
    if not path:
        raise InputError("Name the file to write with -o, such as -o graph.gexf.")
    graph_format(path)  # refuses an unknown ending before any work is done
    measures = choose_measures(session, split_names(session.args.measures or []))
    scores = score_graph(session, measures)
    session.graph.write(path, scores, bom=session.args.bom)
    session.note(f"Wrote {path}.")


CONVERT = Command(
    convert,
    _add_flags,
    examples=["trade.xlsx --countries -m lric -o trade.gexf"],
    operands="-o OUT",
    output="graph",
    has_top=False,
)
