"""The notes, doubts and decisions that reading collects. The user hears them once, at the end."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from netsway.base.doubts import Doubt, merge_doubts, warn_of
from netsway.base.messages import listed, percent
from netsway.reading import ledger as ledgers
from netsway.reading.ledger import Ledger, Reason

NO_NETWORK = "no network"
"""The topic of the doubt that a table may hold figures about nodes, and no edges at all."""

GUESSES = ("direction", "ends", "weight", "flow codes", "shape", "sheet", NO_NETWORK)
"""The topics of doubts about a decision. A recipe keeps these, so that a replay warns again."""


@dataclass
class Log:
    """What the stages have learnt about one input, or about one part of it."""

    notes: list[str] = field(default_factory=list)  # what was done
    doubts: list[Doubt] = field(default_factory=list)  # what may be wrong
    table: Any = None  # the records, and their roles or None, for `netsway info`
    non_reporters: frozenset[str] = frozenset()  # nodes known only from their partners' reports
    ledger: Ledger = field(default_factory=Ledger)
    decisions: dict[str, Any] = field(default_factory=dict)  # by the name of the option

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def doubt(self, topic: str, text: str, **answer: Any) -> None:
        """Add a doubt, unless it is there. `answer` holds the arguments that likely settle it."""
        if all(doubt.text != text for doubt in self.doubts):
            self.doubts.append(Doubt(topic, text, answer))

    def decide(self, **decisions: Any) -> None:
        """Record for the recipe what some options were found to be, as in `decimal=","`."""
        self.decisions.update(decisions)

    def remove(
        self, reason: Reason, rows: int, weight: float, text: str = "", **answer: Any
    ) -> None:
        """Book rows that leave the data. Every row leaves this way.

        `text` becomes a note if the reason is settled, and otherwise a doubt.
        """
        if reason.is_settled:
            ledgers.book(self.ledger, reason, rows, weight)
            if text:
                self.note(text)
            return
        share = ledgers.share_of(self.ledger, weight)  # while these rows still count in the whole
        ledgers.book(self.ledger, reason, rows, weight)
        if weight:
            text += f" That is {percent(share)} of the weight."
        self.doubt(reason.title, text, **answer)

    def copy(self) -> "Log":
        """Return a log for one part of the data, with the same messages and an empty ledger."""
        return replace(
            self,
            notes=list(self.notes),
            doubts=list(self.doubts),
            ledger=Ledger(),
            decisions=dict(self.decisions),
        )

    def absorb(self, other: "Log") -> None:
        """Add the messages and decisions of another log, but not its ledger."""
        self.notes += other.notes
        self.doubts += other.doubts
        self.decisions |= other.decisions

    def warn(self) -> None:
        warn_of(self.doubts)


def book_unchosen(log: Log, rows: int, weight: float) -> None:
    """Enter and book at once the rows that `where` turns away before they become edges."""
    ledgers.enter(log.ledger, rows, weight, abs(weight))
    log.remove(Reason.NOT_CHOSEN, rows, weight)


def merge_logs(logs: Mapping[Any, Log]) -> Log:
    """Return one log for several periods, sheets or files, in which each message stands once."""
    first, *others = logs.values()
    if not others:
        return first
    undisputed = {}
    for option, value in first.decisions.items():
        if all(other.decisions.get(option, value) == value for other in others):
            undisputed[option] = value
    doubts = merge_doubts({place: log.doubts for place, log in logs.items()})
    ledger = ledgers.total(log.ledger for log in logs.values())
    return Log(_merge_notes(logs), doubts, ledger=ledger, decisions=undisputed)


def _merge_notes(logs: Mapping[Any, Log]) -> list[str]:
    """Return each note once. One that only some of the logs have names their places."""
    places_of: dict[str, list[Any]] = {}
    for place, log in logs.items():
        for note in log.notes:
            places_of.setdefault(note, []).append(place)
    notes = []
    for note, places in places_of.items():
        if len(places) == len(logs):
            notes.append(note)
        else:
            notes.append(f"In {listed(places, 3)}: {note}")
    return notes
