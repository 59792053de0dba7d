"""When a proof is tried in place of the exact kernel, and what a refused call is advised."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from netsway.base.messages import arg
from netsway.errors import TooLargeError
from netsway.measures.spreading.proofs import Proof

WORTH_A_SHORT_CUT = 5e7
"""A job of fewer steps is done exactly, whatever the tolerance."""

USUAL_TOLERANCE = 1e-2
"""What a refused call is tried with, to find the tolerance to advise."""

_USELESS_TOLERANCE = 0.5
_ADVICE_MARGIN = 1.1  # another tolerance follows walks to another length, and so proves a bit less


@contextmanager
def advising_a_tolerance(prove: Callable[[], Proof | None]) -> Iterator[None]:
    """If the block is refused as too large, add to the refusal a tolerance that can be proved."""
    try:
        yield
    except TooLargeError as refusal:
        tolerance = _tolerance_to_advise(prove)
        if tolerance is None:
            raise refusal from None
        raise TooLargeError(
            f"{refusal} With {arg('tolerance', tolerance)} it takes some hundred passes "
            "over the edges."
        ) from None


def _tolerance_to_advise(prove: Callable[[], Proof | None]) -> float | None:
    try:
        proof = prove()
    except TooLargeError:
        return None
    if proof is None:
        return None
    worst = proof.errors.max(initial=0)
    if 0 < worst < _USELESS_TOLERANCE:
        return _round_up(_ADVICE_MARGIN * worst)
    return None


def _round_up(number: float) -> float:
    """Round up to one digit, so that 0.0123 becomes 0.02."""
    unit = 10.0 ** math.floor(math.log10(number))
    rounded = math.ceil(number / unit) * unit
    return float(f"{rounded:.1g}")  # without the last bits that the product may have added
