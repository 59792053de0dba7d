"""How likely it is that the next step of a path is done in time.

D_l is the chance that l steps are done within the time allowed. The kernels need only the ratios
D_(l+1) / D_l. These are computed directly, so they stay accurate where D_l itself underflows.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats
from netsway.errors import InputError

Timing: TypeAlias = str | Callable[[int, float], float]

_CERTAIN_MARGIN = 800  # if the mean is so far above twice the length, every ratio rounds to 1
_WARM_UP_STEPS = 60  # each at least halves the error of the recursion's start
_HUGE = 1e300
_TINY = 1e-300
_ROUNDING = 1e-12  # by which a user's function may seem to rise


def step_ratios(timing: Timing, time: float, rate: float, length: int) -> Floats:
    """D_(l+1) / D_l for l = 0, 1, ..., `length` - 1. The list ends early at a ratio of 0."""
    if not callable(timing):
        checks.choice("timing", timing, ("poisson", "uniform"))
    if math.isinf(time):
        return np.ones(length)
    if callable(timing):
        return _ratios_of_function(timing, time, length)
    mean_steps = rate * time
    if mean_steps == 0:
        return np.ones(0)
    if timing == "poisson":
        return _poisson_ratios(mean_steps, length)
    return _uniform_ratios(mean_steps / 2, length)  # the longest delay is twice the mean one


def _poisson_ratios(mean: float, length: int) -> Floats:
    """The ratios if the number of steps done in time is Poisson with this mean.

    Let odds_l = P(more than l steps) / P(exactly l). Then

        ratio_l = odds_l / (1 + odds_l),   odds_l = mean / (l + 1) * (1 + odds_(l+1)).

    The recursion starts so far out that it does not matter what it starts from.
    """
    ratios = np.ones(length)
    if mean >= 2 * length + _CERTAIN_MARGIN:
        return ratios
    odds = 0.0
    start = int(max(length, 2 * mean)) + _WARM_UP_STEPS
    for steps in range(start, -1, -1):
        odds = min(mean / (steps + 1) * (1 + odds), _HUGE)
        if steps < length:
            ratios[steps] = odds / (1 + odds)
    return ratios


def _uniform_ratios(time: float, length: int) -> Floats:
    """The ratios if each delay is uniform from 0 to 1.

    The chance F_l(t) that l such delays sum to at most t is the Irwin-Hall distribution:

        l F_l(t) = t F_(l-1)(t) + (l - t) F_(l-1)(t - 1).

    Unlike the closed formula, this adds only positive terms, so no digits cancel.
    """
    ratios = np.ones(length)
    if time >= length:
        return ratios
    times = time - np.arange(math.ceil(time))  # time, time - 1, ..., while above 0
    log_chances = np.zeros(len(times))  # of F_0 at those times
    for steps in range(1, length + 1):
        one_unit_earlier = np.append(log_chances[1:], -np.inf)
        first_term = np.log(times) + log_chances
        second_term = one_unit_earlier + np.log(np.maximum(steps - times, _TINY))
        by_recursion = np.logaddexp(first_term, second_term) - math.log(steps)
        is_certain = times >= steps
        next_log_chances = np.where(is_certain, 0, by_recursion)
        ratios[steps - 1] = min(math.exp(next_log_chances[0] - log_chances[0]), 1)
        log_chances = next_log_chances
    return ratios


def _ratios_of_function(timing: Callable[[int, float], float], time: float, length: int) -> Floats:
    """The ratios if the user's function gives D_l."""
    ratios = []
    previous = 1.0
    for steps in range(1, length + 1):
        call = f"timing({steps}, {time:g})"
        chance = checks.number(call, timing(steps, time), 0, 1)
        if chance > previous * (1 + _ROUNDING):
            raise InputError(
                f"{call} is {chance:g}, more than the {previous:g} for one step "
                "fewer. It must give the chance that at least so many steps are done."
            )
        if chance == 0:
            break
        ratios.append(min(chance / previous, 1))
        previous = chance
    return np.array(ratios)
