"""Telling the user how long a call will take, and how far it has come."""

import sys
import time
from collections.abc import Callable
from typing import Any, TypeAlias

from netsway.errors import InputError
from netsway.execution.limits import STEPS_PER_SECOND, duration

Progress: TypeAlias = Callable[[int, int], object] | bool | None
"""None: a bar on a terminal or in a notebook, and elsewhere a line now and then. True: a bar.
False: silence. A callable gets (done, total)."""

_QUIET_SECONDS = 1.0  # before a bar appears
_WORTH_TELLING = 20.0  # seconds: a longer job is announced, and gets its first line after this
_LONGEST_SILENCE = 300.0  # seconds between lines; up to this, each wait doubles the last


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


class Meter:
    """Counts blocks. A call may have several stages; `total` grows as each begins."""

    def __init__(self, title: str, progress: Progress) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError("progress must be None, True, False or a function of (done, total).")
        is_watched = progress is None and _is_watched()
        self._title = title
        self._report = progress if callable(progress) else None
        self._has_bar = progress is True or is_watched
        self._has_lines = progress is None and not is_watched
        self._bar_due = time.monotonic() + _QUIET_SECONDS
        self._silence = _WORTH_TELLING
        self._line_due = time.monotonic() + self._silence
        self._before = self._stage = 0
        self._first: tuple[float, int] | None = None  # the stage's first report: when, and how far
        self._bar: Any = None

    @property
    def has_callback(self) -> bool:
        return self._report is not None

    def begin(self, blocks: int, steps: float = 0) -> None:
        """`steps` is the work that each core has ahead."""
        self._before, self._stage, self._first = self._before + self._stage, blocks, None
        if (self._has_bar or self._has_lines) and steps > _WORTH_TELLING * STEPS_PER_SECOND:
            self._say(f"expected to take about {duration(steps / STEPS_PER_SECOND)}")

    def update(self, done: int) -> None:
        now = time.monotonic()
        self._first = self._first or (now, done)
        if self._report:
            self._report(self._before + done, self._before + self._stage)
        elif self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif self._has_bar and done < self._stage and now > self._bar_due:
            from tqdm.auto import tqdm

            layout = "{l_bar}{bar}| {elapsed}, {remaining} left"
            self._bar = tqdm(
                desc=self._title, initial=done, total=self._stage, leave=False, bar_format=layout
            )
        elif self._has_lines and done < self._stage and now > self._line_due:
            start, done_then = self._first
            seconds = (now - start) * (self._stage - done) / max(done - done_then, 1)
            rest = f", about {duration(seconds)} left" if done > done_then else ""
            self._say(f"{done / self._stage:.0%} done{rest}")
            self._silence = min(2 * self._silence, _LONGEST_SILENCE)
            self._line_due = now + self._silence

    def end(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def _say(self, text: str) -> None:
        if sys.stderr:
            print(f"{self._title}: {text}.", file=sys.stderr, flush=True)
