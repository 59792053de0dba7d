"""`netsway myerson-value`, and the games that can be named without Python."""

import csv
import os
from collections.abc import Callable
from typing import Any

from netsway.base import checks
from netsway.base.messages import counted
from netsway.cli import flags
from netsway.cli.session import Session
from netsway.errors import InputError
from netsway.graph.access import labelled_edges
from netsway.measures import coalitions
from netsway.results import Table

Worth = Callable[[frozenset[Any]], float]


def myerson_value(session: Session) -> None:
    """Share out a worth fairly, where only linked nodes can cooperate."""
    options = session.options(coalitions.myerson_value) | session.locally
    scores = coalitions.myerson_value(session.graph, _worth(session), **options)
    session.note_sampling("myerson_value", scores)
    session.emit_ranked(
        Table({"myerson_value": scores}, scores.params | {"worth": session.args.worth})
    )


def _worth(session: Session) -> Worth:
    name = session.args.worth
    if name == "pairs":
        return lambda group: len(group) * (len(group) - 1) / 2
    if name == "edges":
        edges = list(labelled_edges(session.graph))
        return lambda group: sum(w for u, v, w in edges if u in group and v in group)
    if not os.path.isfile(name):
        raise InputError(f"--worth takes pairs, edges, or a file; there is no file {name!r}.")
    try:
        with open(name, newline="", encoding="utf-8-sig") as stream:
            rows = [
                cells
                for row in csv.reader(stream)
                if (cells := [x.strip() for x in row if x.strip()])
            ]
    except (UnicodeError, csv.Error):
        raise InputError(f"Cannot read {name}; save it as CSV in UTF-8.") from None
    worths = {
        frozenset(map(session.node, members)): checks.number(
            f"In {name}, the last cell of a line", flags.value(worth)
        )
        for *members, worth in rows
    }
    if len(worths) < len(rows) or frozenset() in worths or not rows:
        raise InputError(f"{name} must list each group once, on a line such as A,B,5.")
    session.note(f"Read the worth of {counted(len(worths), 'group')}; any other is worth 0.")
    return lambda group: worths.get(group, 0.0)
