"""`netsway myerson-value`, and the games that can be named without Python."""

import csv
import os
from collections.abc import Callable
from typing import TypeAlias

from netsway.base import checks
from netsway.base.messages import counted
from netsway.cli.command import Command, Parser
from netsway.cli.measure_flags import add_measure_flags
from netsway.cli.paths import Input
from netsway.cli.scoring import measure_options
from netsway.cli.session import Session
from netsway.cli.values import parse_value
from netsway.errors import InputError
from netsway.graph import Node
from netsway.graph.access import labelled_edges
from netsway.measures import coalitions
from netsway.results import Table

Worth: TypeAlias = Callable[[frozenset[Node]], float]
"""What a connected group of nodes can earn together."""


def _add_flags(parser: Parser) -> None:
    text = "of a connected group: its pairs, the weight of its edges, or a file of lines like A,B,5"
    parser.add_argument("--worth", required=True, type=Input, metavar="pairs|edges|FILE", help=text)
    add_measure_flags(parser, coalitions.myerson_value)


def myerson_value(session: Session) -> None:
    """Share out a worth fairly, where only linked nodes can cooperate."""
    options = measure_options(session, coalitions.myerson_value) | session.jobs.local()
    scores = coalitions.myerson_value(session.graph, _choose_worth(session), **options)
    session.console.note_sampling("myerson_value", scores)
    params = scores.params | {"worth": session.args.worth}
    session.results.emit_ranked(Table({"myerson_value": scores}, params))


MYERSON_VALUE = Command(
    myerson_value, _add_flags, examples=["links.csv --worth pairs", "links.csv --worth groups.csv"]
)


def _choose_worth(session: Session) -> Worth:
    name = session.args.worth
    if name == "pairs":
        return lambda group: len(group) * (len(group) - 1) / 2
    if name == "edges":
        edges = list(labelled_edges(session.graph))
        return lambda group: sum(weight for u, v, weight in edges if u in group and v in group)
    if not os.path.isfile(name):
        raise InputError(f"--worth takes pairs, edges, or a file; there is no file {name!r}.")
    worths = _read_worths(session, name)
    session.note(f"Read the worth of {counted(len(worths), 'group')}; any other is worth 0.")
    return lambda group: worths.get(group, 0.0)


def _read_worths(session: Session, path: str) -> dict[frozenset[Node], float]:
    """Read lines such as `A,B,5`, which give the members of a group and then its worth."""
    lines = _read_lines(path)
    worths = {}
    for *members, worth in lines:
        group = frozenset(map(session.names.node, members))
        worths[group] = checks.number(f"In {path}, the last cell of a line", parse_value(worth))
    repeats_a_group = len(worths) < len(lines)
    if not lines or repeats_a_group or frozenset() in worths:
        raise InputError(f"{path} must list each group once, on a line such as A,B,5.")
    return worths


def _read_lines(path: str) -> list[list[str]]:
    """The filled cells of each line that has any."""
    lines = []
    try:
        with open(path, newline="", encoding="utf-8-sig") as stream:
            for row in csv.reader(stream):
                cells = [cell.strip() for cell in row if cell.strip()]
                if cells:
                    lines.append(cells)
    except (UnicodeError, csv.Error):
        raise InputError(f"Cannot read {path}; save it as CSV in UTF-8.") from None
    return lines
