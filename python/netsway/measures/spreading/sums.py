"""The spreading matrix's row or column sums: exact, or as cheaply as a tolerance allows."""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, column_sums, degrees, row_sums, sums_by
from netsway.costs.spreading import LANES
from netsway.execution import Run
from netsway.measures.spreading.model import Model, step_chances
from netsway.measures.spreading.proofs import Proof, Prover
from netsway.measures.spreading.short_cuts import (
    USUAL_TOLERANCE,
    WORTH_A_SHORT_CUT,
    advising_a_tolerance,
)

_LEAST_SINGLE_TOLERANCE = 1e-5  # that single precision can meet
_LEAST_SINGLE_STEP = 1e-12  # its product with the least chance kept is still a normal float
_MOST_GROWTH = 1e100  # keeps sums finite
_PROBE_MARGIN = 4  # between the error that the probes show and the tolerance
_LEAST_SEEN = 1 / 30  # of a node's reach, as scaled up from the probes, for them to speak for it
_TOO_SHORT = 2  # steps; walks are never cut to so few


def matrix_sums(run: Run, model: Model, direction: str, *, only_total: bool = False) -> Floats:
    """The sums of the rows ("out") or columns ("in"), with the diagonal.

    With `only_total`, just the total of the sums need be right.
    """
    exact_work = model.cost(len(model.graph)).work
    if model.tolerance > 0 and exact_work >= WORTH_A_SHORT_CUT:
        return _sums_within_tolerance(run, model, direction, only_total)

    def prove() -> Proof | None:
        return Prover(run, model, USUAL_TOLERANCE).sums(direction)

    with advising_a_tolerance(prove):
        _require_exact_work(run, model)
    if only_total:
        return _kernel_sums(run, model, model.slice_direction)
    return _kernel_sums(run, model, direction)


def _require_exact_work(run: Run, model: Model) -> None:
    """Refuse the call if a slice for each family of twins is too much work."""
    run.require(model.cost(len(model.twins.firsts)))


def _kernel_sums(run: Run, model: Model, direction: str) -> Floats:
    """The sums by the exact kernel. Twins have equal sums, so the slice of one stands for all."""
    twins = model.twins
    core, order, cost = model.plan(run, twins.firsts)
    slices = twins.firsts[order]
    if direction == model.slice_direction:
        slice_sums = run.fold(cost, _core.spreading_sums, core, slices)
        by_family = slice_sums[np.argsort(order)]
    else:
        # A slice that stands for its twins' is right only in its total over each family.
        totals = run.fold(cost, _core.spreading_totals, core, slices, twins.sizes[order])
        by_family = sums_by(twins.families, totals, len(slices)) / twins.sizes
    return by_family[twins.families]


def _sums_within_tolerance(run: Run, model: Model, direction: str, only_total: bool) -> Floats:
    """The sums by a proof if one gets near enough, and otherwise by the kernel."""
    prover = Prover(run, model, model.tolerance)
    proof = prover.sums(direction, only_total=only_total)
    with advising_a_tolerance(lambda: proof):
        if proof is not None:
            sums = _complete_proof(run, model, direction, proof)
            if sums is not None:
                return sums
        _require_exact_work(run, model)
    if model.uses_walks:
        return _rough_sums(run, model, direction, prover)
    return _kernel_sums(run, model, direction)


def _complete_proof(run: Run, model: Model, direction: str, proof: Proof) -> Floats | None:
    """The proved sums, with exact ones for the nodes in doubt; None if that saves too little."""
    sums = 1 + proof.values
    doubtful = np.flatnonzero(proof.errors > model.tolerance)
    if len(doubtful) == 0:
        return sums
    needs_every_slice = direction != model.slice_direction
    if needs_every_slice or 2 * len(doubtful) >= len(sums):
        return None
    core, order, cost = model.plan(run, doubtful)
    slices = doubtful[order]
    sums[slices] = run.fold(cost, _core.spreading_sums, core, slices)
    return sums


def _rough_sums(run: Run, model: Model, direction: str, prover: Prover) -> Floats:
    """The sums where walks overlap too much for a proof, as at node weight 0.1 on a dense graph.

    The exact kernel must serve, but with less work for each edge. It drops the steps that are
    proved not to matter. A few targets, the probes, then show whether single precision and still
    fewer steps would do.
    """
    allowed = model.tolerance / _PROBE_MARGIN
    safe_length = prover.safe_length(direction, allowed)
    if safe_length is None:
        safe_length = len(model.ratios)
    safe = model.cut_to(safe_length, single_precision=False)
    if not _suits_single_precision(safe, direction):
        return _kernel_sums(run, safe, direction)

    probes = _choose_probes(model.links)
    reference = _probe_sums(run, safe, probes, direction)
    length = _shortest_rough_length(run, safe, probes, direction, reference)
    if length is None:
        return _kernel_sums(run, safe, direction)
    sums = _kernel_sums(run, safe.cut_to(length, single_precision=True), direction)

    if length < safe_length:  # the probes may have missed all that some node reaches
        reach = sums - 1
        is_seen = reference * len(sums) / len(probes) >= _LEAST_SEEN * reach
        is_settled = prover.is_settled_by(length, allowed * reach)
        if not (is_seen | is_settled).all():
            return _kernel_sums(run, safe, direction)
    return sums


def _choose_probes(links: _core.Csr) -> Ints:
    """As many targets as the kernel takes side by side, from the lowest degree to the highest."""
    by_degree = np.argsort(degrees(links), kind="stable")
    evenly_spaced = np.linspace(0, links.n - 1, LANES).astype(int)
    return np.unique(by_degree[evenly_spaced])


def _shortest_rough_length(
    run: Run, safe: Model, probes: Ints, direction: str, reference: Floats
) -> int | None:
    """The fewest steps at which single precision matches the probes' `reference`, if any do."""
    allowed = safe.tolerance / _PROBE_MARGIN

    def is_enough(length: int) -> bool:
        rough = _probe_sums(run, safe.cut_to(length, single_precision=True), probes, direction)
        return bool((abs(rough - reference) <= allowed * reference).all())

    length = len(safe.ratios)
    # Every row crosses the probes' columns. But those say little of the other columns.
    if direction == "out":
        too_short = _TOO_SHORT
        while length - too_short > 1:
            trial = (too_short + 2 * length) // 3  # a bisection that leans to the longer end
            if is_enough(trial):
                length = trial
            else:
                too_short = trial
    if length < len(safe.ratios) or is_enough(length):
        return length
    return None


def _probe_sums(run: Run, model: Model, probes: Ints, direction: str) -> Floats:
    """What the probes' columns add to the sums, without the diagonal."""
    core = model.core()
    cost = model.cost(len(probes))
    if direction == "in":
        return run.probe(cost, _core.spreading_sums, core, probes) - 1
    totals = run.probe(cost, _core.spreading_totals, core, probes, np.ones(len(probes)))
    totals[probes] -= 1
    return totals


def _suits_single_precision(model: Model, direction: str) -> bool:
    """Whether the tiny chances that single precision drops could not grow to matter."""
    n = model.links.n
    steps = step_chances(model.links, model.node_weights).without_zeros()
    if model.tolerance < _LEAST_SINGLE_TOLERANCE:
        return False
    if steps.weights.min(initial=1) < _LEAST_SINGLE_STEP:
        return False

    growth = np.ones(n)  # by which the later steps multiply what is dropped
    total_growth = np.zeros(n)
    for ratio in model.ratios:
        growth = np.minimum(ratio * _core.multiply(steps, growth), _MOST_GROWTH)
        total_growth += growth
    most_dropped = _core.LEAST_SINGLE * n * (1 + total_growth.max())

    single_steps = row_sums(steps) if direction == "out" else column_sums(steps)
    least_sum = model.ratios[0] * single_steps[single_steps > 0].min(initial=1)
    return bool(most_dropped < least_sum * model.tolerance / _PROBE_MARGIN)
