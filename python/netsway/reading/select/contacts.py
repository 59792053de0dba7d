"""Recognising SocioPatterns' lists of contacts, which have no header.

A row such as `140 1157 1232 MED ADM` holds a time in steps of 20 seconds, two people, and perhaps
the role of each. Read as a plain list, it would be an edge from 140 to 1157.
"""

from typing import Any

from netsway.reading.layouts import Layout
from netsway.reading.records import Column

_SECONDS_PER_STEP = 20
_TELLING_TIMES = 5  # fewer numbers may all be multiples of 20 by chance
_WITHOUT_ROLES = ["integer", "integer", "integer"]
_WITH_ROLES = [*_WITHOUT_ROLES, "text", "text"]


def headerless_layout(columns: list[Column]) -> Layout:
    """Return the layout of a list of contacts if the columns are one, and else a blank layout."""
    if not _are_contacts(columns):
        return Layout()
    # With no header, positions stand for headings.
    people: Any = [[1, 2]]
    time: Any = [0]
    roles = ["[34]"]
    return Layout(
        "a list of contacts", source_target=people, remarks=roles, pool=time, directed=False
    )


def _are_contacts(columns: list[Column]) -> bool:
    kinds = [column.kind for column in columns]
    if kinds not in (_WITHOUT_ROLES, _WITH_ROLES):
        return False
    times = [int(text) for text in columns[0].texts if text.isdecimal()]
    if any(time % _SECONDS_PER_STEP for time in times):
        return False
    if kinds == _WITH_ROLES:
        return True
    # In `20 40 7`, `40 60 3` the nodes are numbered in twenties, and the third column is a weight.
    are_nodes = bool(columns[0].texts & columns[1].texts)
    return len(times) >= _TELLING_TIMES and not are_nodes
