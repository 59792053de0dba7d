"""Refusing work that cannot finish.

Work is counted in steps, each about a nanosecond of one core, and never read from a clock.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal

from netsway.base import checks
from netsway.base.doubts import warn
from netsway.base.memory import memory_limit
from netsway.base.messages import arg
from netsway.base.threads import cpu_count
from netsway.errors import TooLargeError

_OVERDUE_FACTOR = 30
_LEAST_OVERDUE_SECONDS = 10
STEPS_PER_SECOND = 1e9
STEPS_PER_CORE = 1e13
"""Nearly three hours, so that an estimate that is twice too high still lets an hour's job run."""

_work: ContextVar[float | None] = ContextVar("work", default=None)


@contextmanager
def limits(
    *,
    work: float | Literal["auto"] | None = "auto",
    memory: float | Literal["auto"] | None = "auto",
) -> Iterator[None]:
    """Set how much a call may take before it is refused with `TooLargeError`.


    `None` or `math.inf` lifts a limit, and `"auto"` leaves it as it is.

    Args:
        work: In steps, each about a nanosecond of one core. By default 1e13 for each core in use,
            counting at least two.
        memory: In bytes. By default what is free, within the limits of a container or `ulimit`.

    Examples:
        >>> with limits(work=None):
        ...     pass  # nothing in here is refused for its length
    """
    given = [(_work, work), (memory_limit, memory)]
    values = [
        (variable, math.inf if x is None else checks.number(variable.name, x, 0, infinite=True))
        for variable, x in given
        if x != "auto"
    ]
    tokens = [variable.set(value) for variable, value in values]
    try:
        yield
    finally:
        for token in tokens:
            token.var.reset(token)


def chosen_limits() -> dict[str, Any]:
    """The arguments of `limits` that would set the same ones in another thread or process."""
    chosen = {"work": _work.get(), "memory": memory_limit.get()}
    return {name: value for name, value in chosen.items() if value is not None}


@dataclass(frozen=True)
class Cost:
    """What a job is expected to take, and the arguments that would make it less."""

    work: float
    advice: str = "a smaller graph"
    memory: float = 0  # bytes, beside the result
    scratch: float = 0  # bytes for each thread
    if_overdue: str = ""  # the warning, for a job whose time the estimate cannot bound


def work_limit(cores: int = 0) -> float:
    chosen = _work.get()
    return STEPS_PER_CORE * max(2, min(cores, 2**20) or cpu_count()) if chosen is None else chosen


def short_limit(most: float) -> float:
    """For work that no checkpoint could save. A limit that the user sets replaces `most`."""
    return most if _work.get() is None else work_limit()


def require_short(what: str, steps: float, most: float, advice: str) -> None:
    if steps > short_limit(most):
        raise _refusal(what, steps, short_limit(most), advice)


def require_work(what: str, steps: float, advice: str, cores: int = 0) -> None:
    if steps > work_limit(cores):
        raise too_much_work(what, steps, advice, cores)


def too_much_work(what: str, steps: float, advice: str, cores: int = 0) -> TooLargeError:
    return _refusal(what, steps, work_limit(cores), advice)


def _refusal(what: str, steps: float, limit: float, advice: str) -> TooLargeError:
    estimate = "more than 1e+100 steps"
    if steps < 1e100:
        estimate = f"about {steps:.1e} steps ({duration(steps / STEPS_PER_SECOND)} on one core)"
    return TooLargeError(
        f"{what} would take {estimate}, and the limit is {limit:.1e}. "
        f"Try {advice}, or lift the limit with {arg('work', None)}."
    )


def duration(seconds: float) -> str:
    for unit, length in (("years", 3.156e7), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.2g} seconds"


class Watch:
    """Warns once if a search, whose time depends on the weights, runs far past its estimate."""

    def __init__(self, cost: Cost) -> None:
        self._warning = cost.if_overdue
        allowed = max(_OVERDUE_FACTOR * cost.work / STEPS_PER_SECOND, _LEAST_OVERDUE_SECONDS)
        self._deadline = time.monotonic() + allowed

    def check(self, _done: int) -> None:
        if self._warning and time.monotonic() > self._deadline:
            warn(self._warning, "slow search")
            self._warning = ""
