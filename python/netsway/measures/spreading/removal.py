"""The share of the spreading matrix's sum that is lost when a node is removed."""

from typing import NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints
from netsway.base.messages import arg
from netsway.execution import Run
from netsway.measures.spreading.model import Model, warn_if_saturated
from netsway.measures.spreading.proofs import Proof, Prover
from netsway.measures.spreading.short_cuts import (
    USUAL_TOLERANCE,
    WORTH_A_SHORT_CUT,
    advising_a_tolerance,
)


class _LossSums(NamedTuple):
    """For each removed node, sums over the slices other than its own, as the kernel gives them."""

    losses: Floats  # of what each slice's sum loses
    squares: Floats  # of the squares of those losses
    products: Floats  # of each loss times the slice's sum before


def lost_shares(run: Run, model: Model, removed: Ints) -> Floats:
    """The share lost with each of the nodes `removed`, within the model's tolerance."""
    n = len(model.graph)
    proof = None
    if model.tolerance > 0 and model.cost(n, len(removed)).work > WORTH_A_SHORT_CUT:
        proof = Prover(run, model, model.tolerance).losses(removed)
    if proof is None:
        shares, _ = sampled_lost_shares(run, model, removed, n)
        return shares

    doubtful = np.flatnonzero(proof.errors > model.tolerance)
    if len(doubtful):
        with advising_a_tolerance(lambda: proof):
            exact_shares, _ = _shares_by_kernel(run, model, doubtful, n)
        proof.values[doubtful] = exact_shares
    return proof.values[removed]


def sampled_lost_shares(
    run: Run, model: Model, removed: Ints, slice_count: int
) -> tuple[Floats, Floats]:
    """The shares lost and their standard errors, from `slice_count` random slices.

    With every slice, the shares are exact.
    """

    def prove() -> Proof | None:
        return Prover(run, model, USUAL_TOLERANCE).losses(removed)

    with advising_a_tolerance(prove):
        return _shares_by_kernel(run, model, removed, slice_count)


def _shares_by_kernel(
    run: Run, model: Model, removed: Ints, slice_count: int
) -> tuple[Floats, Floats]:
    """Compute some random slices with and without each removed node, and estimate from those."""
    n = len(model.graph)
    drawn = run.choose(n, slice_count)
    advice = f"{arg('only')}, {arg('samples')}, "
    core, order, cost = model.plan(run, drawn, len(removed), advice)
    drawn = drawn[order]

    known = np.union1d(drawn, removed)
    slice_sums = np.zeros(n)
    slice_sums[known] = run.fold(model.cost(len(known)), _core.spreading_sums, core, known)
    warn_if_saturated(slice_sums[known])

    cells = run.fold(cost, _core.spreading_losses, core, drawn, slice_sums[drawn], removed)
    sums = _LossSums(*cells.reshape(-1, len(_LossSums._fields)).T)
    return _estimate_shares(sums, slice_sums, drawn, removed, is_total_known=len(known) == n)


def _estimate_shares(
    sums: _LossSums, slice_sums: Floats, drawn: Ints, removed: Ints, *, is_total_known: bool
) -> tuple[Floats, Floats]:
    """The shares lost, and their standard errors.

    A removed node's own slice is lost in full. The slices `drawn` are a sample without replacement,
    and stand for all the others.
    """
    population = len(slice_sums) - 1
    own_sums = slice_sums[removed]
    own_draws = np.isin(removed, drawn).astype(int)  # 1 if the node's own slice was drawn
    sample_sizes = np.maximum(len(drawn) - own_draws, 1)
    other_sums = slice_sums[drawn].sum() - own_sums * own_draws
    if is_total_known:
        total = slice_sums.sum()
    else:
        total = own_sums + other_sums * population / sample_sizes
    shares = np.clip((own_sums + sums.losses * population / sample_sizes) / total, 0, 1)

    terms = sums.losses
    squares = sums.squares
    if not is_total_known:
        # A share is then a ratio of two estimates. By the delta method, its error is that of
        # the terms (loss - share * slice's sum).
        other_squares = (slice_sums[drawn] ** 2).sum() - own_sums**2 * own_draws
        terms = terms - shares * other_sums
        squares = squares - 2 * shares * sums.products + shares**2 * other_squares
    spread = np.maximum(squares - terms**2 / sample_sizes, 0)
    variance_of_mean = spread / np.maximum(sample_sizes - 1, 1) / sample_sizes
    not_drawn = np.maximum(population - sample_sizes, 0)
    return shares, np.sqrt(variance_of_mean * population * not_drawn) / total
