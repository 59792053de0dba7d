"""What reading learns on the way. It is said once, at the end."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from netsway.base.doubts import Doubt, merge_doubts, warn_of
from netsway.base.messages import listed, percent
from netsway.reading import ledger as ledgers
from netsway.reading.ledger import Ledger, Reason

NO_NETWORK = "no network"
GUESSES = ("direction", "ends", "weight", "flow codes", "shape", "sheet", NO_NETWORK)
"""The topics of doubts about a decision. A recipe keeps them, lest a replay pass for certain."""


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)  # what was done
    doubts: list[Doubt] = field(default_factory=list)
    table: Any = None  # the records and their roles, as far as they are known, for `netsway info`
    non_reporters: frozenset[str] = frozenset()
    ledger: Ledger = field(default_factory=Ledger)
    decisions: dict[str, Any] = field(default_factory=dict)  # by the name of the option

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def doubt(self, topic: str, text: str, **answer: Any) -> None:
        if all(doubt.text != text for doubt in self.doubts):
            self.doubts.append(Doubt(topic, text, answer))

    def decide(self, **decisions: Any) -> None:
        self.decisions.update(decisions)

    def remove(
        self, reason: Reason, rows: int, weight: float, text: str = "", **answer: Any
    ) -> None:
        """The one way in which rows leave. The reason alone decides how loudly that is said."""
        share = 0 if reason.is_settled else ledgers.share_of(self.ledger, weight)
        ledgers.book(self.ledger, reason, rows, weight)
        if reason.is_settled:
            if text:
                self.note(text)
            return
        stake = f" That is {percent(share)} of the weight." if weight else ""
        self.doubt(reason.title, text + stake, **answer)

    def copy(self) -> "Log":
        """For a part of the data that goes its own way from here, with an account of its own."""
        lists: dict[str, Any] = {"notes": list(self.notes), "doubts": list(self.doubts)}
        return replace(self, **lists, ledger=Ledger(), decisions=dict(self.decisions))

    def absorb(self, other: "Log") -> None:
        self.notes += other.notes
        self.doubts += other.doubts
        self.decisions |= other.decisions

    def warn(self) -> None:
        warn_of(self.doubts)


def pass_over(log: Log, rows: int, weight: float) -> None:
    """For rows that `where` turns away before they become edges."""
    ledgers.enter(log.ledger, rows, weight, abs(weight))
    log.remove(Reason.NOT_CHOSEN, rows, weight)


def merged(logs: Mapping[Any, Log]) -> Log:
    """One log for several periods, sheets or files, in which nothing is said over and over."""
    first, *others = logs.values()
    if not others:
        return first
    places: dict[str, list[Any]] = {}
    for name, log in logs.items():
        for note in log.notes:
            places.setdefault(note, []).append(name)
    notes = [
        note if len(names) == len(logs) else f"In {listed(names, 3)}: {note}"
        for note, names in places.items()
    ]
    shared = {
        name: value
        for name, value in first.decisions.items()
        if all(other.decisions.get(name, value) == value for other in others)
    }
    doubts = merge_doubts({name: log.doubts for name, log in logs.items()})
    ledger = ledgers.total(log.ledger for log in logs.values())
    return Log(notes, doubts, ledger=ledger, decisions=shared)
