"""Rows and columns of the spreading matrix, and the reach of several seeds together."""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints
from netsway.base.memory import require_memory
from netsway.execution import Run
from netsway.measures.spreading.model import Model
from netsway.measures.spreading.proofs import Proof, Prover
from netsway.measures.spreading.short_cuts import (
    USUAL_TOLERANCE,
    WORTH_A_SHORT_CUT,
    advising_a_tolerance,
)

_BYTES_PER_CELL = 16  # the kernel's result, and its copy in the order asked for
_SEEDS_PER_PROOF = 10  # estimating the rows of so many seeds costs as much as the bounds do


def matrix_cells(run: Run, model: Model, rows: Ints, columns: Ints) -> Floats:
    """The exact influence of each of `rows` on each of `columns`."""
    advice = "fewer sources or targets, or spreading_centrality"
    require_memory(run.measure, _BYTES_PER_CELL * len(rows) * len(columns), advice)
    if model.uses_walks:
        slices, across = columns, rows
    else:
        slices, across = rows, columns
    core, order, cost = model.plan(run, slices)
    computed = run.fold(cost, _core.spreading_matrix, core, slices[order], across)
    cells = np.empty((len(rows), len(columns)))
    cells_by_slice = cells.T if model.uses_walks else cells
    cells_by_slice[order] = computed.reshape(len(slices), len(across))
    return cells


def reach_from(run: Run, model: Model, seeds: Ints) -> Floats:
    """Each node's chance to be reached from any of the seeds, within the model's tolerance."""
    n = len(model.graph)
    slice_count = n if model.uses_walks else len(seeds)
    cost = model.cost(slice_count)
    proof = None
    worth_a_proof = WORTH_A_SHORT_CUT * (1 + len(seeds) / _SEEDS_PER_PROOF)
    if model.tolerance > 0 and cost.work > worth_a_proof:
        proof = Prover(run, model, model.tolerance).reach(seeds)
        if proof is not None and proof.errors.max() <= model.tolerance:
            return proof.values

    def prove() -> Proof | None:
        if proof is not None:
            return proof
        return Prover(run, model, USUAL_TOLERANCE).reach(seeds)

    with advising_a_tolerance(prove):
        run.require(cost)
    reach = np.zeros(n)
    for row in matrix_cells(run, model, seeds, np.arange(n)):
        reach = reach * (1 - row) + row  # 1 - (1 - reach) * (1 - row) would lose tiny chances
    return reach
