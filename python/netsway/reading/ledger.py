"""The account of an input: each row, and each unit of weight, stands under one reason."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from netsway.base.display import Grid, Shown

_ROUNDING = 1e-9  # of all the weight, by which long sums in different orders may differ


class Reason(Enum):
    """What became of a row, and whether that is settled.

    It is settled if the user asked for it, or it was proved right. Any other loss is a warning.
    """

    KEPT = "kept", True
    NOT_CHOSEN = "not chosen by where", True
    DROPPED = "dropped by name", True
    NO_COUNTRY = "no country", False
    LIGHT = "lighter than min_weight", True
    NEGATIVE = "negative", True
    ZERO = "zero", True
    NO_WEIGHT = "no weight", True
    COMBINED = "repeats that were not added", True
    TOTAL = "total of other rows", True
    PART = "part of another row", True
    OTHER_SIDE = "the other side's report", True
    ATTRIBUTE = "attribute of a node", True
    SEEMS_A_TOTAL = "taken for a total", False
    NOT_A_FLOW = "neither import nor export", False
    OUTSIDE_SQUARE = "outside the square", False
    BLANK_END = "an end is blank", False
    BLANK_KEY = "no period", False
    LOOP = "self-loop", False
    UNEXPLAINED = "unexplained", False

    def __init__(self, title: str, is_settled: bool) -> None:
        self.title = title
        self.is_settled = is_settled


@dataclass(repr=False)
class Ledger(Shown):
    """Where the rows of the input went, and their weight. In a matrix, a row is a filled cell.

    Examples:
        >>> import netsway as ns
        >>> ns.Graph([("a", "b", 5), ("a", "x", 2)], drop="x").ledger
        reason           rows  weight
        kept                1       5
        dropped by name     1       2
    """

    _rows: int = 0  # that came in, counted apart from the entries so that those can be checked
    _weight: float = 0.0
    _size: float = 0.0  # the sum of the weights without their signs
    _entries: dict[Reason, tuple[int, float]] = field(default_factory=dict)

    def to_pandas(self) -> Any:
        """A DataFrame with the columns `rows` and `weight`, and a row for each reason."""
        import pandas as pd

        grid = ledger_grid(self)
        return pd.DataFrame(grid.rows, columns=grid.header).set_index("reason")

    def _preview(self) -> Grid:
        return ledger_grid(self)


def ledger_grid(ledger: Ledger) -> Grid:
    entries = {Reason.KEPT: (0, 0.0)} | ledger._entries
    rows = [(x.title, *entries[x]) for x in Reason if x in entries]
    return Grid(["reason", "rows", "weight"], rows)


def enter(ledger: Ledger, rows: int, weight: float, size: float) -> None:
    ledger._rows += rows
    ledger._weight += weight
    ledger._size += size


def book(ledger: Ledger, reason: Reason, rows: int, weight: float) -> None:
    if rows or weight:
        old_rows, old_weight = ledger._entries.get(reason, (0, 0.0))
        ledger._entries[reason] = old_rows + rows, old_weight + weight


def share_of(ledger: Ledger, weight: float) -> float:
    """Of the weight that is still in play: what has left already does not count."""
    booked = (abs(own) for reason, (_, own) in ledger._entries.items() if reason != Reason.KEPT)
    return min(abs(weight) / max(ledger._size - sum(booked), abs(weight), math.ulp(0)), 1)


def unbooked(ledger: Ledger) -> tuple[int, float]:
    """The rows and the weight that came in, and stand under no reason yet."""
    rows = ledger._rows - sum(rows for rows, _ in ledger._entries.values())
    weight = ledger._weight - math.fsum(weight for _, weight in ledger._entries.values())
    return rows, weight if abs(weight) > _ROUNDING * ledger._size else 0.0


def total(ledgers: Iterable[Ledger]) -> Ledger:
    whole = Ledger()
    for ledger in ledgers:
        enter(whole, ledger._rows, ledger._weight, ledger._size)
        for reason, (rows, weight) in ledger._entries.items():
            book(whole, reason, rows, weight)
    return whole


def close(ledger: Ledger) -> Ledger:
    """For a table whose remaining rows go on in ledgers of their own, one for each period."""
    closed = total([ledger])
    rows, weight = unbooked(ledger)
    enter(closed, -rows, -weight, -abs(weight))
    return closed
