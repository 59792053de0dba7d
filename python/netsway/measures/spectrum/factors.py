"""Sparse Gaussian elimination that is refused if it would take long, and that Ctrl-C can leave."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

import numpy as np

from netsway import _core
from netsway.base.arrays import as_scipy, degrees
from netsway.base.messages import arg
from netsway.errors import TooLargeError
from netsway.execution.limits import short_limit

R = TypeVar("R")

_MOST_WORK = 6e10  # multiplications; about half a minute, during which no progress can be shown
_SURELY_QUICK = 500  # nodes
_POLL_SECONDS = 0.05


def require_factorable(csr: _core.Csr, why: str, advice: str, times: int = 1) -> None:
    """The fill is counted in two simple orders, which suit thin graphs and those with hubs.

    The order that the solver then finds is as a rule better than both.
    """
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    most = short_limit(_MOST_WORK) / times
    if csr.n**3 < most or math.isinf(most):
        return
    both = _core.symmetrized(csr, _core.Combine.max)[0]
    by_degree = np.argsort(degrees(both), kind="stable")
    for order in (reverse_cuthill_mckee(as_scipy(both), True), by_degree):
        if _core.elimination_work(both, order, most) <= most:
            return
    raise TooLargeError(
        f"{why}, so the matrix of {csr.n:,} nodes must be factorised. That would take more than "
        f"{most * times:.0e} steps. Try {advice}, or lift the limit with {arg('work', None)}."
    )


def with_factors(system: Any, use: Callable[[Any], R], *, dominant: bool) -> R | None:
    """What `use` makes of the LU factors, or None if the system is exactly singular.

    A `dominant` system is I - B with a convergent B. It needs no exchange of rows, and without one
    the smallest entries of a solution are as accurate as the largest.
    """
    from scipy.sparse.linalg import splu

    def work() -> R | None:
        on_diagonal = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
        try:
            factors = splu(system.tocsc(), "MMD_AT_PLUS_A", **(on_diagonal if dominant else {}))
        except RuntimeError:
            return None
        with np.errstate(all="ignore"):
            return use(factors)

    return work() if system.shape[0] <= _SURELY_QUICK else _abandonable(work)


def _abandonable(work: Callable[[], R]) -> R:
    """SuperLU cannot be stopped, so it gets a thread that is left to end by itself."""
    outcome: Future[R] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([outcome], _POLL_SECONDS).done:
        continue
    return outcome.result()
