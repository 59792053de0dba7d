"""Telling the user how far a call has come."""

import sys
import time
from collections.abc import Callable
from typing import Any, TypeAlias

from netsway.errors import InputError

Progress: TypeAlias = Callable[[int, int], object] | bool | None
"""None: a bar after a second, on a terminal or in a notebook. A callable gets (done, total)."""

_QUIET_SECONDS = 1.0


class Meter:
    """Counts blocks. A call may have several stages; `total` grows as each begins."""

    def __init__(self, title: str, progress: Progress) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError("progress must be None, True, False or a function of (done, total).")
        if progress is None:
            progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self._title, self._progress = title, progress
        self._quiet_until = time.monotonic() + _QUIET_SECONDS
        self._before = self._stage = 0
        self._bar: Any = None

    def begin(self, blocks: int) -> None:
        self._before, self._stage = self._before + self._stage, blocks

    def update(self, done: int) -> None:
        if callable(self._progress):
            self._progress(self._before + done, self._before + self._stage)
        elif self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif self._progress and done < self._stage and time.monotonic() > self._quiet_until:
            from tqdm.auto import tqdm

            layout = "{l_bar}{bar}| {elapsed}, {remaining} left"
            self._bar = tqdm(
                desc=self._title, initial=done, total=self._stage, leave=False, bar_format=layout
            )

    def end(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
