"""D_l, the chance that l steps are done in time, as the ratios D_(l+1) / D_l.

The ratios are computed directly, so they stay accurate where D_l itself underflows.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats
from netsway.errors import InputError

Timing: TypeAlias = str | Callable[[int, float], float]


def step_ratios(timing: Timing, time: float, rate: float, length: int) -> Floats:
    """At most `length` of them: the list ends before the first that is 0."""
    if not callable(timing):
        checks.choice("timing", timing, ("poisson", "uniform"))
    if math.isinf(time):
        return np.ones(length)
    if callable(timing):
        return _given(timing, time, length)
    if rate * time == 0:
        return np.ones(0)
    if timing == "poisson":
        return _poisson(rate * time, length)
    return _uniform(rate * time / 2, length)


def _poisson(mean: float, length: int) -> Floats:
    """With odds_l = P(more than l) / P(exactly l): odds_l = mean / (l + 1) * (1 + odds_(l+1))."""
    ratios, odds = np.ones(length), 0.0
    if mean < 2 * length + 800:
        for steps in range(int(max(length, 2 * mean)) + 60, -1, -1):
            odds = min(mean / (steps + 1) * (1 + odds), 1e300)
            if steps < length:
                ratios[steps] = odds / (1 + odds)
    return ratios


def _uniform(x: float, length: int) -> Floats:
    """Irwin-Hall, by l F_l(y) = y F_(l-1)(y) + (l - y) F_(l-1)(y - 1), which never cancels."""
    ratios = np.ones(length)
    if x >= length:
        return ratios
    y = x - np.arange(math.ceil(x))
    logs = np.zeros(len(y))
    for steps in range(1, length + 1):
        lower = np.append(logs[1:], -np.inf) + np.log(np.maximum(steps - y, 1e-300))
        new = np.where(y >= steps, 0, np.logaddexp(np.log(y) + logs, lower) - math.log(steps))
        ratios[steps - 1], logs = min(math.exp(new[0] - logs[0]), 1), new
    return ratios


def _given(chance: Callable[[int, float], float], time: float, length: int) -> Floats:
    ratios, before = [], 1.0
    for steps in range(1, length + 1):
        now = checks.number(f"timing({steps}, {time:g})", chance(steps, time), 0, 1)
        if now > before * (1 + 1e-12):
            raise InputError(
                f"timing({steps}, {time:g}) is {now:g}, more than the {before:g} for one step "
                "fewer. It must give the chance that at least so many steps are done."
            )
        if now == 0:
            break
        ratios.append(min(now / before, 1))
        before = now
    return np.array(ratios)
