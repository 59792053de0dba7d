"""The spreading matrix's row or column sums: exact, or as cheaply as a tolerance allows."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, column_sums, degrees, row_sums, sums_by
from netsway.base.messages import arg
from netsway.costs.spreading import LANES
from netsway.errors import TooLargeError
from netsway.execution import Run
from netsway.measures.spreading.model import Model, steps_of
from netsway.measures.spreading.proofs import Proof, Prover

WORTH_A_SHORT_CUT = 5e7
"""Steps. Less is simply done exactly."""

USUAL_TOLERANCE = 1e-2
"""What a refused call is tried with, to find the tolerance to advise."""

_LEAST_FOR_SINGLES = 1e-5  # tolerance
_LEAST_SINGLE_STEP = 1e-12  # its product with the least chance kept is still a normal float
_PROBE_MARGIN = 4  # between the error that the probes show and the tolerance
_LEAST_SEEN = 1 / 30  # of a node's reach, as scaled up from the probes, for them to speak for it


def rounded_up(tolerance: float) -> float:
    """To one digit, with room for the different length that another tolerance leads to."""
    unit = 10.0 ** math.floor(math.log10(1.1 * tolerance))
    return float(f"{math.ceil(1.1 * tolerance / unit) * unit:.1g}")


@contextmanager
def advising(prove: Callable[[], Proof | None]) -> Iterator[None]:
    """Adds to a refusal the tolerance that can be proved, if there is one."""
    try:
        yield
    except TooLargeError as refusal:
        try:
            proof = prove()
        except TooLargeError:
            proof = None
        if proof is None or not 0 < (worst := proof.errors.max(initial=0)) < 0.5:
            raise refusal from None
        raise TooLargeError(
            f"{refusal} With {arg('tolerance', rounded_up(worst))} it takes some hundred passes "
            "over the edges."
        ) from None


def matrix_sums(run: Run, model: Model, direction: str, *, only_total: bool = False) -> Floats:
    """With the diagonal. If `only_total`, just their total need be right."""
    n, tolerance = len(model.graph), model.tolerance
    by_slices = (direction == "out") != model.walks  # then each slice gives one sum
    exact_direction = ("in" if model.walks else "out") if only_total else direction
    cost = model.cost(n, 1, "")
    if not tolerance or cost.work < WORTH_A_SHORT_CUT:
        with advising(lambda: Prover(run, model, USUAL_TOLERANCE).sums(direction)):
            run.require(model.cost(len(model.twins[0]), 1, ""))
        return _exact(run, model, exact_direction)
    prover = Prover(run, model, tolerance)
    proof = prover.sums(direction, only_total=only_total)
    doubtful = np.arange(n) if proof is None else np.flatnonzero(proof.errors > tolerance)
    with advising(lambda: proof):
        if proof is not None and (not len(doubtful) or (by_slices and 2 * len(doubtful) < n)):
            sums = 1 + proof.values
            if len(doubtful):
                core, order, cost = model.prepare(run, doubtful)
                sums[doubtful[order]] = run.fold(cost, _core.spreading_sums, core, doubtful[order])
            return sums
        run.require(model.cost(len(model.twins[0]), 1, ""))
    return _rough(run, model, direction, prover) if model.walks else _exact(run, model, direction)


def _exact(run: Run, model: Model, direction: str) -> Floats:
    """Twins have equal sums, so the slice of one stands for them all."""
    slices, family, counts = model.twins
    core, order, cost = model.prepare(run, slices)
    if (direction == "out") == model.walks:
        totals = run.fold(cost, _core.spreading_totals, core, slices[order], counts[order])
        return (sums_by(family, totals, len(slices)) / counts)[family]
    return run.fold(cost, _core.spreading_sums, core, slices[order])[np.argsort(order)][family]


def _rough(run: Run, model: Model, direction: str, prover: Prover) -> Floats:
    """Where walks overlap too much for the bounds: the exact kernel, with less work for each edge.

    It drops the levels that are proved not to matter. One tile of targets, the probes, then shows
    whether single precision and still fewer levels would do.
    """
    n, allowed = len(model.graph), model.tolerance / _PROBE_MARGIN
    safe = model.cut_to(prover.safe_length(direction, allowed) or len(model.ratios), single=False)
    if not _suits_singles(safe, direction):
        return _exact(run, safe, direction)
    by_degree = np.argsort(degrees(model.links), kind="stable")
    probes = np.unique(by_degree[np.linspace(0, n - 1, LANES).astype(int)])
    reference = _probed(run, safe, probes, direction)

    def is_enough(length: int) -> bool:
        found = _probed(run, model.cut_to(length, single=True), probes, direction)
        return bool((abs(found - reference) <= allowed * reference).all())

    too_short, length = 2, len(safe.ratios)
    while direction == "out" and length - too_short > 1:  # one column says little of another
        middle = (too_short + 2 * length) // 3
        too_short, length = (too_short, middle) if is_enough(middle) else (middle, length)
    if length == len(safe.ratios) and not is_enough(length):
        return _exact(run, safe, direction)
    sums = _exact(run, model.cut_to(length, single=True), direction)
    if length < len(safe.ratios):  # the probes may have missed all that some node reaches
        is_seen = reference * n / len(probes) >= _LEAST_SEEN * (sums - 1)
        if not (is_seen | prover.is_settled_by(length, allowed * (sums - 1))).all():
            return _exact(run, safe, direction)
    return sums


def _probed(run: Run, model: Model, probes: Ints, direction: str) -> Floats:
    """What the probes' columns add to the sums, without the diagonal."""
    core, cost = model.core(), model.cost(len(probes), 1, "")
    if direction == "in":
        return run.probe(cost, _core.spreading_sums, core, probes) - 1
    totals = run.probe(cost, _core.spreading_totals, core, probes, np.ones(len(probes)))
    totals[probes] -= 1
    return totals


def _suits_singles(model: Model, direction: str) -> bool:
    """Whether the chances that single precision drops could not grow to matter."""
    links = model.links
    steps = steps_of(links, model.node_weights).without_zeros()
    if model.tolerance < _LEAST_FOR_SINGLES or steps.weights.min(initial=1) < _LEAST_SINGLE_STEP:
        return False
    growth, grown = np.ones(links.n), np.zeros(links.n)
    for ratio in model.ratios:
        growth = np.minimum(ratio * _core.multiply(steps, growth), 1e100)
        grown += growth
    first = (row_sums if direction == "out" else column_sums)(steps)
    least = model.ratios[0] * first[first > 0].min(initial=1)
    dropped = _core.LEAST_SINGLE * links.n * (1 + grown.max())
    return bool(dropped < least * model.tolerance / _PROBE_MARGIN)
