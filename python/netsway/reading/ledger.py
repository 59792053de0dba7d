"""The account of an input: each row, and each unit of weight, stands under one reason.

Rows are first *entered*, as they come in. Later they are *booked* under the reason for which they
were kept or left out. Once a graph is built, everything that was entered must have been booked.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from netsway.base.display import Grid, Shown

_ROUNDING = 1e-9  # the share of all the weight by which sums in different orders may differ
_SMALLEST_FLOAT = math.ulp(0)


class Reason(Enum):
    """What became of a row, and whether that is settled.

    Each value is the title in the ledger, and then `is_settled`. A loss is settled if the user
    asked for it, or it was proved right. Any other loss is a warning.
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

    Each row is counted under one reason, such as "kept", "self-loop" or "total of other rows", so
    the lines add up to the whole input.

    Examples:
        >>> import netsway as ns
        >>> ns.Graph([("a", "b", 5), ("a", "x", 2)], drop="x").ledger
        reason           rows  weight
        kept                1       5
        dropped by name     1       2
    """

    # What came in is counted apart from the entries, so that those can be checked against it.
    _rows: int = 0
    _weight: float = 0.0
    _size: float = 0.0  # the sum of the weights without their signs
    _entries: dict[Reason, tuple[int, float]] = field(default_factory=dict)  # rows and weight

    def to_pandas(self) -> Any:
        """Return a DataFrame with the columns `rows` and `weight`, and a row for each reason."""
        import pandas as pd

        grid = ledger_grid(self)
        return pd.DataFrame(grid.rows, columns=grid.header).set_index("reason")

    def _preview(self) -> Grid:
        return ledger_grid(self)


def ledger_grid(ledger: Ledger) -> Grid:
    """Return the ledger as a table. It has a line for the kept rows even if there are none."""
    entries = {Reason.KEPT: (0, 0.0)} | ledger._entries
    rows = [(reason.title, *entries[reason]) for reason in Reason if reason in entries]
    return Grid(["reason", "rows", "weight"], rows)


def enter(ledger: Ledger, rows: int, weight: float, unsigned_weight: float) -> None:
    """Count rows that come in. `unsigned_weight` is the sum of their absolute weights."""
    ledger._rows += rows
    ledger._weight += weight
    ledger._size += unsigned_weight


def book(ledger: Ledger, reason: Reason, rows: int, weight: float) -> None:
    """Record what became of rows that were entered."""
    if rows or weight:
        old_rows, old_weight = ledger._entries.get(reason, (0, 0.0))
        ledger._entries[reason] = old_rows + rows, old_weight + weight


def share_of(ledger: Ledger, weight: float) -> float:
    """Return `weight` as a share, from 0 to 1, of all the weight that has not been left out yet."""
    losses = [entry for reason, entry in ledger._entries.items() if reason != Reason.KEPT]
    remaining = ledger._size - sum(abs(lost) for _, lost in losses)
    whole = max(remaining, abs(weight), _SMALLEST_FLOAT)  # never 0, and never less than the part
    return min(abs(weight) / whole, 1)


def unbooked(ledger: Ledger) -> tuple[int, float]:
    """Return the rows and the weight that were entered, and stand under no reason yet."""
    entries = ledger._entries.values()
    open_rows = ledger._rows - sum(rows for rows, _ in entries)
    open_weight = ledger._weight - math.fsum(weight for _, weight in entries)
    if abs(open_weight) > _ROUNDING * ledger._size:
        return open_rows, open_weight
    return open_rows, 0.0


def total(ledgers: Iterable[Ledger]) -> Ledger:
    """Return a new ledger that is the sum of these."""
    whole = Ledger()
    for ledger in ledgers:
        enter(whole, ledger._rows, ledger._weight, ledger._size)
        for reason, (rows, weight) in ledger._entries.items():
            book(whole, reason, rows, weight)
    return whole


def booked_part(ledger: Ledger) -> Ledger:
    """Return a copy without the unbooked rows, which each period will enter in its own ledger."""
    copy = total([ledger])
    rows, weight = unbooked(ledger)
    enter(copy, -rows, -weight, -abs(weight))
    return copy
