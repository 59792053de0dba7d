"""What reading learns on the way. It is said once, at the end."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from netsway.errors import Doubt, listed, merge_doubts, warn_of


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)  # what was done
    doubts: list[Doubt] = field(default_factory=list)
    table: Any = None  # the records and their roles, as far as they are known, for `netsway info`

    silent: frozenset[str] = frozenset()  # the nodes that never report

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def doubt(self, topic: str, text: str, **answer: Any) -> None:
        if all(doubt.text != text for doubt in self.doubts):
            self.doubts.append(Doubt(topic, text, answer))

    def copy(self) -> "Log":
        """For a part of the data that goes its own way from here."""
        return Log(list(self.notes), list(self.doubts), self.table, self.silent)

    def warn(self) -> None:
        warn_of(self.doubts)


def merged(logs: Mapping[Any, Log]) -> Log:
    """One log for several periods, sheets or files, in which nothing is said over and over."""
    if len(logs) == 1:
        return next(iter(logs.values()))
    notes: dict[str, list[Any]] = {}
    for name, log in logs.items():
        for note in log.notes:
            notes.setdefault(note, []).append(name)
    return Log(
        [
            note if len(names) == len(logs) else f"In {listed(names, 3)}: {note}"
            for note, names in notes.items()
        ],
        merge_doubts({name: log.doubts for name, log in logs.items()}),
    )
