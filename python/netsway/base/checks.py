"""Checks of scalar arguments. Each returns the value in the form that the kernels take."""

import math
import numbers
from collections.abc import Collection
from typing import cast

import numpy as np

from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError

UNLIMITED = 2**31 - 1
"""More edges, steps or members than any graph has nodes."""

_LARGEST_COUNT = 2**53


def choice(name: str, value: object, allowed: Collection[str | None]) -> None:
    if not (value is None or isinstance(value, str)) or value not in allowed:
        raise InputError(
            f"{arg(name, value)} is not known; use one of {listed(allowed, 50)}."
            + suggestion(value, allowed)
        )


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def integer(name: str, value: object, least: int = 1, also: str = "") -> int:
    if type(value) is int and least <= value <= _LARGEST_COUNT:  # the abstract types are slow
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}{also}, not {value!r}.")
    if int(value) > _LARGEST_COUNT:
        raise InputError(f"{arg(name, value)} is too large; use at most {_LARGEST_COUNT:,}{also}.")
    return int(value)


def limit(name: str, value: object, least: int = 1) -> int:
    """A bound that `None` lifts."""
    return UNLIMITED if value is None else min(integer(name, value, least, ", or None"), UNLIMITED)


def number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    above: bool = False,
    infinite: bool = False,
) -> float:
    """A number in [low, high], or with `above` in (low, high]."""
    is_real = isinstance(value, (float, numbers.Real)) and not isinstance(value, bool)
    x = float(cast(float, value)) if is_real else math.nan
    if low <= x <= high and not (above and x == low) and (infinite or math.isfinite(x)):
        return x
    kind = "a number" if infinite or math.isfinite(high) else "a finite number"
    raise InputError(f"{name} must be {kind}{range_text(low, high, above)}, not {value!r}.")


def range_text(low: float, high: float, above: bool) -> str:
    if math.isfinite(high):
        return f" in {'(' if above else '['}{low:g}, {high:g}]"
    return f" {'above' if above else 'of at least'} {low:g}" if math.isfinite(low) else ""


def samples(value: object) -> int | str | None:
    if value is None or (isinstance(value, str) and value == "auto"):
        return value
    return integer("samples", value, 2, ', "auto" or None')


def sampling(samples: object, rng: object) -> dict[str, object]:
    """The two arguments for a `Run`. An exact call has neither, as its checkpoints never had."""
    return (
        {}
        if samples is None
        else {"samples": integer("samples", samples, 2, ", or None"), "rng": rng}
    )
