"""From the argument `rng` to the seeds that kernels take."""

import numbers
import os
from typing import TYPE_CHECKING, TypeAlias, Union

import numpy as np

from netsway.errors import InputError

if TYPE_CHECKING:  # NumPy loads its random module only when it is used
    from numpy.random import Generator

Rng: TypeAlias = Union[int, "Generator", None]

SEED_RANGE = 2**64
"""Seeds run from 0 up to this, as the kernels take them."""

_NEW_SEED_BYTES = 6  # few enough to survive JSON, whose readers may hold numbers as doubles
_NEW_SEED_RANGE: int = 256**_NEW_SEED_BYTES
_SEED_STRIDE = _NEW_SEED_RANGE + 1  # keeps the rounds of one seed apart from those of the next


def seed_of(rng: Rng) -> int:
    """The seed that an `rng` argument stands for. Unless it is a number, each call draws anew."""
    if rng is None:
        return int.from_bytes(os.urandom(_NEW_SEED_BYTES))
    if isinstance(rng, numbers.Integral) and not isinstance(rng, bool):
        seed = int(rng)
        if 0 <= seed < SEED_RANGE:
            return seed
    if isinstance(rng, np.random.Generator):
        return int(rng.integers(_NEW_SEED_RANGE))
    raise InputError(
        f"rng must be an integer from 0 to 2**64 - 1, a NumPy Generator or None, not {rng!r}."
    )


def derived_seed(seed: int, round_number: int) -> int:
    """The seed for one round of a call that draws random numbers in several."""
    return (seed + round_number * _SEED_STRIDE) % SEED_RANGE
