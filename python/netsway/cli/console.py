"""Speaking to the user on standard error, and keeping what was said for the output files."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from netsway.base.messages import arg, counted
from netsway.errors import topic_of
from netsway.reading.provenance import Provenance
from netsway.results import Influence, Scores
from netsway.results.export import Account
from netsway.results.influence import cells_of

_MOST_READING_NOTES = 20  # a panel may have some for each period


class Console:
    """Prints notes and warnings, each of them once, and remembers them."""

    def __init__(self, command_line: str, *, quiet: bool) -> None:
        self._command_line = command_line
        self._quiet = quiet
        self._notes: list[str] = []
        self._warnings: list[str] = []
        self._topics: set[str] = set()
        self._provenance: Provenance | None = None

    def note(self, text: str) -> None:
        if text in self._notes:
            return
        self._notes.append(text)
        if not self._quiet:
            print(text, file=sys.stderr)

    def show_warning(self, warning: Warning | str, *_: Any) -> None:
        """Print a warning. The command puts this in place of `warnings.showwarning`."""
        self._topics.add(topic_of(warning))
        text = str(warning)
        if text not in self._warnings:
            self._warnings.append(text)
            print(f"Warning: {text}", file=sys.stderr)

    def has_warned_of(self, topic: str) -> bool:
        return topic in self._topics

    def note_reading(self, source: str, result: str, notes: Sequence[str]) -> None:
        self.note(f"Read {source}: {result}.")
        for note in notes[:_MOST_READING_NOTES]:
            self.note(f"  {note}")
        unsaid = len(notes) - _MOST_READING_NOTES
        if unsaid > 0:
            self.note(f"  ... and {counted(unsaid, 'more note')}.")

    def note_sampling(self, name: str, result: Scores | Influence) -> None:
        """Say how to repeat a sampled result, and how exact it is. An exact one needs no note."""
        stderr = result.stderr
        if stderr is None:
            return
        self.note(
            f"{name} was sampled with {arg('rng', result.params['seed'])}; its largest standard "
            f"error is {_largest(stderr):.2g}."
        )

    def record_input(self, provenance: Provenance | None) -> None:
        """Remember how an input was read, unless an earlier input has been recorded."""
        if self._provenance is None:
            self._provenance = provenance

    @property
    def account(self) -> Account:
        """The input, the command, and all that was said so far."""
        notes = [note.strip() for note in self._notes]
        return Account(self._provenance, self._command_line, list(self._warnings), notes)


def _largest(result: Scores | Influence) -> float:
    if isinstance(result, Scores):
        return float(result.to_numpy().max(initial=0))
    cells = cells_of(result)
    if not isinstance(cells, np.ndarray):
        cells = cells.weights
    return float(cells.max(initial=0))
