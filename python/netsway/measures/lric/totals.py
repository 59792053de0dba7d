"""Total influence: running the kernels that combine direct influences along chains."""

import math
from collections.abc import Sequence

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats
from netsway.base.messages import arg
from netsway.costs import lric as costs
from netsway.execution import Cost, Run
from netsway.execution.limits import work_limit, work_refusal
from netsway.measures.lric.direct import DEFAULT_TOLERANCE
from netsway.measures.lric.methods import BEST_PATHS, GRADES

_WORTH_PRUNING = 1e9  # steps; a smaller sum over paths is taken in full
_PRUNING_STEPS = 4  # to bound what a branch can add, for each source, edge and length
_SHORT_TRY = 1e9  # steps for each source, when listing all paths is out of reach
_UNDER_THE_LIMIT = 0.999  # so that rounding cannot get the short tries refused
_BYTES_PER_EDGE = 40
_BYTES_PER_NODE = 140  # on each thread


def best_paths(
    run: Run,
    direct: _core.Csr,
    length: int,
    summary: _core.Summary,
    method: str = "max_path",
    grades: Sequence[float] = GRADES,
    skipping: float = 0.0,
) -> Floats:
    """The value of the best path between each two nodes, or the sums that `summary` asks for.

    `skipping` is the share of each score that may be lost by skipping the weakest paths.
    """
    is_product, is_graded = BEST_PATHS[method]
    cost, one_by_one = costs.best_paths(direct, length, is_graded)
    search = _core.PathSearch(length, is_product, is_graded, grades, one_by_one, skipping)
    return run.fold(cost, _core.best_paths, direct, search, summary)


def restarted_pagerank(run: Run, direct: _core.Csr, summary: _core.Summary) -> Floats:
    """Where random walks that restart at each node spend their time, or sums of that."""
    cost = costs.restarted_pagerank(direct)
    return run.fold(cost, _core.restarted_pagerank, direct, summary)


def path_sums(
    run: Run,
    direct: _core.Csr,
    length: int,
    tolerance: float,
    summary: _core.Summary,
    source: int | None = None,
) -> Floats:
    """The sum of the products of all paths between each two nodes, capped at 1.

    With `source`, only the paths that start at that node are followed.
    """
    work = costs.path_sums(direct, length)
    lists_paths = length > costs.BULK_EDGES  # shorter paths are added up without being listed
    pruning_work = _PRUNING_STEPS * length * direct.n * direct.m
    prunes = lists_paths and work > max(_WORTH_PRUNING, pruning_work)

    budget = math.inf
    declared_work = work
    if lists_paths and work > work_limit(run.cores):
        # The search ends early if every sum reaches 1, so each source still gets a short try.
        budget = min(_SHORT_TRY, work_limit(run.cores) / direct.n)
        declared_work = _UNDER_THE_LIMIT * budget * direct.n

    advice = f"a smaller max_length, or {arg('method', 'max_path')}"
    cost = Cost(
        declared_work, advice, memory=_BYTES_PER_EDGE * direct.m, scratch=_BYTES_PER_NODE * direct.n
    )
    kernel_arguments = (direct, length, prunes, tolerance, budget, summary)
    try:
        if source is not None:
            return run.one_unit(source, cost, _core.path_sums, *kernel_arguments)
        return run.fold(cost, _core.path_sums, *kernel_arguments)
    except _core.OverBudget:
        raise work_refusal(run.measure, work, advice, run.cores) from None


def influence_row(
    run: Run, direct: _core.Csr, source: int, method: str, length: int, grades: Sequence[float]
) -> Floats:
    """The total influence of one node on each other."""
    # With all the size on the source, the weighted column sums are its row of the matrix.
    is_source = np.arange(direct.n) == source
    summary = _core.Summary(_core.Keep.column_sums, is_source)
    if method == "pagerank":
        cost = costs.restarted_pagerank(direct)
        return run.one_unit(source, cost, _core.restarted_pagerank, direct, summary)
    if method == "sum_paths":
        return path_sums(run, direct, length, DEFAULT_TOLERANCE, summary, source)

    is_product, is_graded = BEST_PATHS[method]
    cost, _ = costs.best_paths(direct, length, is_graded)
    one_by_one = False
    skipping = 0.0
    search = _core.PathSearch(length, is_product, is_graded, grades, one_by_one, skipping)
    unit = source // costs.LANES  # a unit of this job takes several sources side by side
    return run.one_unit(unit, cost, _core.best_paths, direct, search, summary)
