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

STEPS_PER_SECOND = 1e9
STEPS_PER_CORE = 1e13
"""Nearly three hours, so that an estimate that is twice too high still lets an hour's job run."""

_LEAST_CORES = 2  # that the default limit counts
_MOST_CORES = 2**20
_LARGEST_ESTIMATE = 1e100  # steps that a message still spells out
_OVERDUE_FACTOR = 30  # times its estimate, after which a job is overdue
_LEAST_OVERDUE_SECONDS = 10
_SECONDS_IN = {"years": 3.156e7, "days": 86400, "hours": 3600, "minutes": 60}

_chosen_work: ContextVar[float | None] = ContextVar("work", default=None)


@contextmanager
def limits(
    *,
    work: float | Literal["auto"] | None = "auto",
    memory: float | Literal["auto"] | None = "auto",
) -> Iterator[None]:
    """Set how much a call may take before it is refused with `TooLargeError`.

    Use it in a `with` statement. `None` or `math.inf` lifts a limit, and `"auto"` leaves it as it
    is.

    Args:
        work: The most work, in steps of about a nanosecond of one core. By default it is 1e13 for
            each core in use, counting at least two.
        memory: The most memory, in bytes. By default it is what is free, within the limits of a
            container or `ulimit`.

    Examples:
        >>> with limits(work=None):
        ...     pass  # nothing in here is refused for its length
    """
    new_limits = {}
    if work != "auto":
        new_limits[_chosen_work] = _check_limit("work", work)
    if memory != "auto":
        new_limits[memory_limit] = _check_limit("memory", memory)
    tokens = [variable.set(limit) for variable, limit in new_limits.items()]
    try:
        yield
    finally:
        for token in tokens:
            token.var.reset(token)


def _check_limit(name: str, limit: Any) -> float:
    if limit is None:
        return math.inf
    return checks.number(name, limit, 0, infinite=True)


def chosen_limits() -> dict[str, Any]:
    """The arguments of `limits` that would set the same ones in another thread or process."""
    chosen = {"work": _chosen_work.get(), "memory": memory_limit.get()}
    return {name: value for name, value in chosen.items() if value is not None}


@dataclass(frozen=True)
class Cost:
    """What a job is expected to take, and the arguments that would make it less."""

    work: float  # steps
    advice: str = "a smaller graph"  # follows the word "Try" in a refusal
    memory: float = 0  # bytes, beside the result
    scratch: float = 0  # bytes for each thread
    if_overdue: str = ""  # the warning, for a job whose time the estimate cannot bound


def work_limit(cores: int = 0) -> float:
    """The most steps for a job on so many cores. 0 stands for all the CPUs of this machine."""
    chosen = _chosen_work.get()
    if chosen is not None:
        return chosen
    cores = min(cores, _MOST_CORES)
    if cores == 0:
        cores = cpu_count()
    return STEPS_PER_CORE * max(_LEAST_CORES, cores)


def short_limit(most: float) -> float:
    """The limit for work that no checkpoint could save: `most`, unless the user has set one."""
    chosen = _chosen_work.get()
    if chosen is None:
        return most
    return chosen


def require_short(what: str, steps: float, most: float, advice: str) -> None:
    """Raise `TooLargeError` if the steps exceed `short_limit`."""
    limit = short_limit(most)
    if steps > limit:
        raise _refusal(what, steps, limit, advice)


def require_work(what: str, steps: float, advice: str, cores: int = 0) -> None:
    """Raise `TooLargeError` if the steps exceed `work_limit`."""
    if steps > work_limit(cores):
        raise work_refusal(what, steps, advice, cores)


def work_refusal(what: str, steps: float, advice: str, cores: int = 0) -> TooLargeError:
    """The error of `require_work`, for a caller that makes the comparison itself."""
    return _refusal(what, steps, work_limit(cores), advice)


def _refusal(what: str, steps: float, limit: float, advice: str) -> TooLargeError:
    if steps < _LARGEST_ESTIMATE:
        estimate = f"about {steps:.1e} steps ({duration(steps / STEPS_PER_SECOND)} on one core)"
    else:
        estimate = f"more than {_LARGEST_ESTIMATE:.0e} steps"
    return TooLargeError(
        f"{what} would take {estimate}, and the limit is {limit:.1e}. "
        f"Try {advice}, or lift the limit with {arg('work', None)}."
    )


def duration(seconds: float) -> str:
    """A time in words, in the largest unit of which it has at least two: "90 minutes"."""
    for unit, length in _SECONDS_IN.items():
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.2g} seconds"


class OverdueAlarm:
    """Warns once if a search, whose time depends on the weights, runs far past its estimate."""

    def __init__(self, cost: Cost) -> None:
        self._warning = cost.if_overdue
        seconds = max(_OVERDUE_FACTOR * cost.work / STEPS_PER_SECOND, _LEAST_OVERDUE_SECONDS)
        self._deadline = time.monotonic() + seconds

    def check(self, _done: int) -> None:
        """Warn if the time is up. The unused argument lets a job call this with its progress."""
        if self._warning and time.monotonic() > self._deadline:
            warn(self._warning, "slow search")
            self._warning = ""
