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
# SuperLU's settings: an order that keeps the factors sparse, and always pivoting on the diagonal.
_MINIMUM_DEGREE_ORDER = "MMD_AT_PLUS_A"
_NO_ROW_EXCHANGES = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}


def require_factorable(csr: _core.Csr, why: str, advice: str, times: int = 1) -> None:
    """Refuse a graph whose matrix would take too long to factorise so many `times`.

    The work depends on the order in which nodes are eliminated. It is counted for two simple
    orders: one suits thin graphs such as roads, and the other suits graphs with hubs. The order
    that the solver then finds is as a rule better than both. `why` opens the message.
    """
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    most_work = short_limit(_MOST_WORK) / times
    work_if_dense = csr.n**3
    if work_if_dense < most_work or math.isinf(most_work):
        return
    symmetric, _ = _core.symmetrized(csr, _core.Combine.max)
    banded = reverse_cuthill_mckee(as_scipy(symmetric), symmetric_mode=True)
    hubs_last = np.argsort(degrees(symmetric), kind="stable")
    for order in (banded, hubs_last):
        if _core.elimination_work(symmetric, order, most_work) <= most_work:
            return
    raise TooLargeError(
        f"{why}, so the matrix of {csr.n:,} nodes must be factorised. That would take more than "
        f"{most_work * times:.0e} steps. Try {advice}, or lift the limit with {arg('work', None)}."
    )


def with_factors(system: Any, use: Callable[[Any], R], *, dominant: bool) -> R | None:
    """Factorise a SciPy matrix and return `use(factors)`, or None if it is exactly singular.

    A `dominant` system is I - B, where the powers of B shrink to 0. It needs no exchange of rows,
    and without one the smallest entries of a solution are as accurate as the largest.
    """
    from scipy.sparse.linalg import splu

    pivoting = _NO_ROW_EXCHANGES if dominant else {}

    def factorise_and_use() -> R | None:
        try:
            factors = splu(system.tocsc(), _MINIMUM_DEGREE_ORDER, **pivoting)
        except RuntimeError:  # which is how SciPy reports a singular matrix
            return None
        with np.errstate(all="ignore"):
            return use(factors)

    if system.shape[0] <= _SURELY_QUICK:
        return factorise_and_use()
    return _call_interruptibly(factorise_and_use)


def _call_interruptibly(work: Callable[[], R]) -> R:
    """Call `work` on a thread of its own, so that Ctrl-C can end the wait for it.

    SuperLU cannot be stopped, so after Ctrl-C that thread is left to end by itself.
    """
    outcome: Future[R] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not outcome.done():
        wait([outcome], _POLL_SECONDS)  # Python handles signals between the waits
    return outcome.result()
