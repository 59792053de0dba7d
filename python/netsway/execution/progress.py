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

TICK_SECONDS = 0.05
"""How long to wait for other threads or workers before reporting progress again."""

_QUIET_SECONDS = 1.0  # before a bar appears
_WORTH_TELLING = 20.0  # seconds: a longer job is announced, and gets its first line after this
_LONGEST_SILENCE = 300.0  # seconds between lines; up to this, each wait doubles the last
_BAR_FORMAT = "{l_bar}{bar}| {elapsed}, {remaining} left"


def ignore_progress(_done: int) -> None:
    """The callback for a job whose progress nobody follows."""


def _can_show_bar() -> bool:
    """Whether the output goes to a notebook or a terminal, and not to a file."""
    if "ipykernel" in sys.modules:
        return True
    return bool(sys.stderr and sys.stderr.isatty())


class Meter:
    """Reports the finished blocks of a call: to a callback, as a bar, or in occasional lines.

    A call may have several stages. A bar or a line is about the current one. A callback gets the
    counts over all stages so far, so its total grows as each begins.
    """

    def __init__(self, title: str, progress: Progress) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError("progress must be None, True, False or a function of (done, total).")
        self._title = title
        self._callback = progress if callable(progress) else None
        self._has_bar = progress is True or (progress is None and _can_show_bar())
        self._has_lines = progress is None and not self._has_bar

        self._earlier_blocks = 0  # of the stages that are over
        self._stage_blocks = 0
        self._first_update: tuple[float, int] | None = None  # of this stage: when, and how far

        self._bar: Any = None
        self._bar_due = time.monotonic() + _QUIET_SECONDS
        self._seconds_between_lines = _WORTH_TELLING
        self._line_due = time.monotonic() + self._seconds_between_lines

    @property
    def has_callback(self) -> bool:
        return self._callback is not None

    def begin(self, blocks: int, steps: float = 0) -> None:
        """Start a stage, and announce it if it is long. `steps` is the work for each core."""
        self._earlier_blocks += self._stage_blocks
        self._stage_blocks = blocks
        self._first_update = None
        is_long = steps > _WORTH_TELLING * STEPS_PER_SECOND
        if is_long and (self._has_bar or self._has_lines):
            self._say(f"expected to take about {duration(steps / STEPS_PER_SECOND)}")

    def update(self, done: int) -> None:
        """Report that so many blocks of the current stage are finished."""
        now = time.monotonic()
        if self._first_update is None:
            self._first_update = (now, done)
        is_unfinished = done < self._stage_blocks
        if self._callback:
            self._callback(self._earlier_blocks + done, self._earlier_blocks + self._stage_blocks)
        elif self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif self._has_bar and is_unfinished and now > self._bar_due:
            self._open_bar(done)
        elif self._has_lines and is_unfinished and now > self._line_due:
            self._print_line(done, now, self._first_update)

    def end(self) -> None:
        """Take the bar off the screen, if there is one."""
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def _open_bar(self, done: int) -> None:
        from tqdm.auto import tqdm

        self._bar = tqdm(
            desc=self._title,
            initial=done,
            total=self._stage_blocks,
            leave=False,
            bar_format=_BAR_FORMAT,
        )

    def _print_line(self, done: int, now: float, first_update: tuple[float, int]) -> None:
        """Print the share that is done, and the time left at the pace since the first update."""
        start, done_at_start = first_update
        text = f"{done / self._stage_blocks:.0%} done"
        if done > done_at_start:
            blocks_left = self._stage_blocks - done
            seconds_left = (now - start) * blocks_left / (done - done_at_start)
            text += f", about {duration(seconds_left)} left"
        self._say(text)
        self._seconds_between_lines = min(2 * self._seconds_between_lines, _LONGEST_SILENCE)
        self._line_due = now + self._seconds_between_lines

    def _say(self, text: str) -> None:
        if sys.stderr:  # a program without a console has none
            print(f"{self._title}: {text}.", file=sys.stderr, flush=True)
