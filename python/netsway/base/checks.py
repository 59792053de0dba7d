"""Checks of scalar arguments. Each returns the value in the form that the kernels take."""

import math
import numbers
from collections.abc import Collection

import numpy as np

from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError

UNLIMITED = 2**31 - 1
"""More edges, steps or members than any graph has nodes."""

_LARGEST_COUNT = 2**53  # up to which a float holds every whole number
_FEWEST_SAMPLES = 2  # that have a standard error


def choice(name: str, value: object, allowed: Collection[str | None]) -> None:
    is_word = value is None or isinstance(value, str)
    if not is_word or value not in allowed:
        raise InputError(
            f"{arg(name, value)} is not known; use one of {listed(allowed, 50)}."
            + suggestion(value, allowed)
        )


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def integer(name: str, value: object, least: int = 1, also: str = "") -> int:
    """A whole number. `also` tells in an error what else the argument may be, as `", or None"`."""
    if type(value) is int and least <= value <= _LARGEST_COUNT:  # the abstract types are slow
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}{also}, not {value!r}.")
    if int(value) > _LARGEST_COUNT:
        raise InputError(f"{arg(name, value)} is too large; use at most {_LARGEST_COUNT:,}{also}.")
    return int(value)


def limit(name: str, value: object, least: int = 1) -> int:
    """A bound that `None` lifts."""
    if value is None:
        return UNLIMITED
    return min(integer(name, value, least, ", or None"), UNLIMITED)


def number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    above: bool = False,
    infinite: bool = False,
) -> float:
    """A number in [low, high], or with `above` in (low, high]. It is finite unless `infinite`."""
    # `float` is named first because the test for an abstract type is slow.
    if isinstance(value, (float, numbers.Real)) and not isinstance(value, bool):
        x = float(value)
        is_high_enough = x > low if above else x >= low
        if is_high_enough and x <= high and (infinite or math.isfinite(x)):
            return x
    kind = "a finite number"
    if infinite or math.isfinite(high):
        kind = "a number"
    raise InputError(f"{name} must be {kind}{range_text(low, high, above)}, not {value!r}.")


def range_text(low: float, high: float, above: bool) -> str:
    """As in ` in (0, 1]` or ` of at least 0`, with the space; empty if there is no bound."""
    if math.isfinite(high):
        bracket = "(" if above else "["
        return f" in {bracket}{low:g}, {high:g}]"
    if not math.isfinite(low):
        return ""
    if above:
        return f" above {low:g}"
    return f" of at least {low:g}"


def samples(value: object) -> int | str | None:
    """A number of samples, `"auto"`, or None for an exact result."""
    if value is None or (isinstance(value, str) and value == "auto"):
        return value
    return integer("samples", value, _FEWEST_SAMPLES, ', "auto" or None')


def sampling(samples: object, rng: object) -> dict[str, object]:
    """The arguments `samples` and `rng` for a `Run`.

    An exact call records neither, so that its checkpoint matches one of a release without them.
    """
    if samples is None:
        return {}
    return {"samples": integer("samples", samples, _FEWEST_SAMPLES, ", or None"), "rng": rng}
