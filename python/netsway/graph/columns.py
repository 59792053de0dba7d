"""Which columns of an edge table are the ends and the weight. Frames and files share the rules."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeAlias

from netsway.errors import InputError, listed, suggestion, warn

Column: TypeAlias = str | int | None
Kind: TypeAlias = Literal["integer", "number", "text", "empty"]

END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("fromnodeid", "tonodeid"),
    ("origin", "destination"),
    ("src", "dst"),
    ("orig", "dest"),
    ("exporter", "importer"),
    ("borrower", "lender"),
    ("exporting", "importing"),
    ("borrowing", "lending"),
    ("sending", "receiving"),
    ("debtor", "creditor"),
    ("sender", "receiver"),
    ("donor", "recipient"),
    ("supplier", "customer"),
    ("seller", "buyer"),
    ("node1", "node2"),
    ("u", "v"),
    ("i", "j"),
)
WEIGHT_NAMES = frozenset(
    "weight weights w value values count amount flow volume strength exposure claims".split()
)
_ROW_NUMBERS = frozenset({"", "id", "index", "edgeid", "unnamed0"})
_DATES = frozenset({"year", "month", "date", "time", "timestamp", "timeset", "period"})


def simplified(name: object) -> str:
    """Without letter case, punctuation or a unit in brackets."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", str(name).casefold())


def is_usual_name(name: object) -> bool:
    key = simplified(name)
    return len(key) > 1 and (key in WEIGHT_NAMES or any(key in pair for pair in END_NAMES))


@dataclass(frozen=True)
class Roles:
    source: int
    target: int
    weight: int | None
    kind: int | None  # Gephi's column that says Directed or Undirected
    ends: tuple[str, str]
    note: str


class Columns:
    """`names` is None without a header; `kind` tells what a column holds."""

    def __init__(self, names: Sequence[object] | None, count: int, kind: Callable[[int], Kind]):
        self.names, self.count, self.kind = names, count, cache(kind)
        self.keys = [simplified(name) for name in names] if names else ["?"] * count

    def roles(self, source: Column, target: Column, weight: Column) -> Roles:
        if self.count < 2:
            raise InputError(f"An edge list needs two columns, one for each end. {self._known()}")
        given = None if weight in ("auto", None) else self._find("weight", weight)
        tail, head = self._ends(self._find("source", source), self._find("target", target), given)
        if len({tail, head, given}) < 3:
            raise InputError("source=, target= and weight= must be different columns.")
        chosen = self._weight(tail, head) if weight == "auto" else given
        kind = self.keys.index("type") if "type" in self.keys else None
        note = "No weights: each edge counts 1."
        if chosen is not None:
            note = f"Weights: {self.title(chosen)}."
        return Roles(tail, head, chosen, kind, (self.title(tail), self.title(head)), note)

    def title(self, i: int) -> str:
        return f"column {self.names[i]!r}" if self.names else f"column {i} (counting from 0)"

    def _known(self) -> str:
        if self.names:
            return f"The columns are {listed(self.names, 30)}."
        return f"There is no header, so columns go by position, 0 to {self.count - 1}."

    def _find(self, argument: str, column: Column) -> int | None:
        if column is None:
            return None
        if isinstance(column, int) and not isinstance(column, bool) and 0 <= column < self.count:
            return column
        names = [str(name) for name in self.names or ()]
        for spelling in (str, lambda name: str(name).strip().casefold()):
            found = [i for i, name in enumerate(names) if spelling(name) == spelling(column)]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(
                    f"Columns {listed(found)} are all called {column!r}; give a position."
                )
        raise InputError(
            f"{argument}={column!r} is not a column. {self._known()}{suggestion(column, names)}"
        )

    def _holds_data(self, i: int) -> bool:
        return self.keys[i] not in _ROW_NUMBERS and self.kind(i) != "empty"

    def _named(self, side: int, free: list[int]) -> list[int]:
        """The columns with a usual name for one end, or else with such a word in their name."""
        usual = {pair[side] for pair in END_NAMES}
        whole = [i for i in free if self.keys[i] in usual]
        if whole or not self.names:
            return whole
        words = [re.findall(r"[A-Z]?[a-z]{2,}|[A-Z]{2,}", str(name)) for name in self.names]
        return [i for i in free if usual & {word.lower() for word in words[i]}]

    def _ends(self, tail: int | None, head: int | None, weight: int | None) -> tuple[int, int]:
        if tail is not None and head is not None:
            return tail, head
        free = [i for i in range(self.count) if i not in (tail, head, weight)]
        if tail is None and head is None:
            pairs = [p for p in END_NAMES if all(self.keys.count(name) == 1 for name in p)]
            if pairs:
                return self.keys.index(pairs[0][0]), self.keys.index(pairs[0][1])
        tails = self._named(0, free) if tail is None else [tail]
        heads = self._named(1, free) if head is None else [head]
        if len(tails) <= 1 and len(heads) <= 1:
            rest = [i for i in free if i not in tails + heads and self.keys[i] not in WEIGHT_NAMES]
            if len(rest) > 2 - len(tails + heads):
                rest = [i for i in rest if self._holds_data(i) and self.keys[i] not in _DATES]
            unnamed = iter(self._unnamed_ends(rest, tails + heads))
            tail, head = next(iter(tails or unnamed), None), next(iter(heads or unnamed), None)
            if tail is not None and head is not None and tail != head:
                return tail, head
        raise InputError(
            "Cannot tell which columns hold the two ends of an edge. "
            f"{self._known()} Name them with source= and target=, and the weight with weight=."
        )

    def _unnamed_ends(self, rest: list[int], known: list[int]) -> list[int]:
        """The columns for the ends that no name gives away; too few if they cannot be told."""
        needed = 2 - len(known)
        if len(rest) <= needed:
            return rest
        if known:
            alike = [i for i in rest if self.kind(i) == self.kind(known[0])]
            return alike if len(alike) == 1 or not self.names else []
        text = [i for i in rest if self.kind(i) == "text"]
        first = {self.kind(i) for i in rest[:2]}
        if first == {"text"} or (first == {"integer"} and not self.names):
            return rest
        if len(text) == 2:
            return text
        return rest if "number" not in first and (self.count == 3 or not self.names) else []

    def _weight(self, tail: int, head: int) -> int | None:
        rest = [i for i in range(self.count) if i not in (tail, head)]
        usual = [i for i in rest if self.keys[i] in WEIGHT_NAMES and self.kind(i) != "empty"]
        numeric = [i for i in rest if self._holds_data(i) and self.kind(i) != "text"]
        candidates = usual or numeric
        if len(candidates) > 1 and not self.names and 2 in candidates:
            return 2
        if len(candidates) > 1:
            names = listed(self.names[i] if self.names else i for i in candidates)
            raise InputError(
                f"Several columns could be the weight: {names}. {self._known()} Choose one with "
                f"weight=, or none with weight=None. The ends were taken to be {self.title(tail)} "
                f"and {self.title(head)}; source= and target= change that."
            )
        if candidates and self.keys[candidates[0]] in _DATES:
            warn(
                f"The only numbers, {self.title(candidates[0])}, were not taken as weights; "
                "name the column with weight= if they are, or confirm with weight=None."
            )
            return None
        return candidates[0] if candidates else None


def undirected_rows(kinds: Sequence[object]) -> list[bool] | None:
    """Which rows a Gephi `Type` column marks as undirected; None if it is some other column."""
    words = {kind: str(kind).casefold() for kind in set(kinds)}
    if words and set(words.values()) <= {"directed", "undirected", "mutual"}:
        return [words[kind] != "directed" for kind in kinds]
    return None


def warn_of_gaps(no_end: int, no_weight: int, example: str = "") -> None:
    if no_end:
        rows = "row that lacks" if no_end == 1 else "rows that lack"
        warn(f"Skipped {no_end:,} {rows} an end: the source or the target is blank{example}.")
    if no_weight:
        warn(f"{no_weight:,} of the edges have no weight, and count 1 each.")
