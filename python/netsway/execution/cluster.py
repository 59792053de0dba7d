"""Sending a job's blocks to an executor.

A worker keeps the job once it has it, so tasks carry only a key and a range of units. One that
lacks the job says so, and gets it with the next try. Partial results are added in block order.
"""

import concurrent.futures as futures
import os
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from netsway import _core
from netsway._version import __version__
from netsway.base.arrays import Floats
from netsway.base.messages import arg
from netsway.base.threads import cpu_count, thread_budget
from netsway.errors import ClusterError, InputError
from netsway.execution.checkpoint import Stage

Pieces: TypeAlias = list[tuple[int, Floats]]

_TASK_SECONDS = 1.5  # long enough to hide the scheduler, short enough to lose
_TASK_CELLS = 2**21
_KEPT_JOBS = 4
_PIECE_BYTES = 2**23  # Dask's warning starts at 10 MB
_TASKS_PER_WORKER = 3  # in flight, so that none waits for the scheduler
_RECOUNT_SECONDS = 1.0  # between looks for workers that have joined

_jobs: dict[str, _core.Job] = {}


def require_version(version: str) -> None:
    if version != __version__:
        raise InputError(
            f"A worker has netsway {__version__}, and the client {version}. Install the same "
            "version on every machine."
        )


def require_isa(isa: str) -> None:
    if not _core.cpu_supports(_core.Isa[isa]):
        raise InputError(
            f"A worker's CPU lacks {isa}; set NETSWAY_SIMD on the client to a set that all have."
        )


def compute_blocks(
    key: str, recipe: bytes | None, first: int, last: int, grain: int, isa: str, version: str
) -> tuple[Pieces, float] | None:
    """Runs on a worker. None means that it needs the recipe."""
    require_version(version)
    job = _jobs.get(key)
    if job is None:
        if recipe is None:
            return None
        require_isa(isa)
        kernel, arguments = pickle.loads(recipe)
        with thread_budget(1):
            job = _jobs[key] = getattr(_core, kernel)(*arguments)
        for old in list(_jobs)[:-_KEPT_JOBS]:
            _jobs.pop(old, None)
    start = time.monotonic()
    pieces = job.pieces(first, last, grain, 1, _core.Isa[isa], lambda _: None)
    return pieces, time.monotonic() - start


def _is_dask(executor: Any) -> bool:
    return hasattr(executor, "get_executor") and hasattr(executor, "scatter")


def worker_count(executor: Any) -> int:
    if _is_dask(executor):
        return max(1, sum(executor.nthreads().values()))
    if not hasattr(executor, "submit"):
        raise InputError("executor must be a concurrent.futures.Executor or a Dask Client.")
    return int(getattr(executor, "_max_workers", cpu_count()))


def pool_of(executor: Any) -> Any:
    """As a `concurrent.futures.Executor`."""
    return executor.get_executor(pure=False) if _is_dask(executor) else executor


@contextmanager
def reporting_loss(executor: Any) -> Iterator[None]:
    """Dask tells of a lost scheduler or worker by many kinds of error, none of them ours."""

    def is_closed() -> bool:
        return _is_dask(executor) and bool(executor.status != "running")

    try:
        if is_closed():
            raise ConnectionError("the connection to the scheduler is closed")
        yield
    except Exception as error:
        is_lost = isinstance(error, futures.CancelledError | futures.BrokenExecutor | OSError)
        is_dasks = type(error).__module__.startswith("distributed")
        if not (is_lost or is_dasks or is_closed() or "after shutdown" in str(error)):
            raise
        cause = str(error).partition("\n")[0][:200] or type(error).__name__
        raise ClusterError(
            f"The cluster was lost before the job was done ({cause}). Start it again and "
            f"repeat the call; with {arg('checkpoint')} the job resumes where it stopped."
        ) from error


class Dispatch:
    """One stage on its way through an executor."""

    def __init__(self, executor: Any, stage: Stage, arguments: tuple[Any, ...], isa: _core.Isa):
        self._client = executor if _is_dask(executor) else None
        self._pool = pool_of(executor)
        self._executor, self._workers = executor, worker_count(executor)
        self._counted = time.monotonic()
        self._stage, self._isa, self._key = stage, isa.name, os.urandom(16).hex()
        self._recipe = pickle.dumps((stage.kernel, arguments), pickle.HIGHEST_PROTOCOL)
        self._shared = self._share()
        self._running: dict[futures.Future[Any], tuple[int, int, Any]] = {}
        self._arrived: dict[int, tuple[int, Pieces]] = {}
        self._next, self._batch = stage.done, 1
        self._sent = 0

    def _share(self) -> Any:
        """Dask moves a task's result to each worker once. Scattered data would die with them.

        The recipe goes in pieces, since Dask warns of any one task that is large.
        """
        if self._client is None:
            return None
        starts = range(0, len(self._recipe), _PIECE_BYTES)
        pieces = [
            self._client.submit(bytes, self._recipe[k : k + _PIECE_BYTES], pure=False)
            for k in starts
        ]
        return self._client.submit(b"".join, pieces, pure=False)

    def run(self, tick: Callable[[int], None]) -> None:
        try:
            while self._stage.done < self._stage.units:
                with reporting_loss(self._executor):
                    self._recount()
                    self._fill()
                    for future in futures.wait(self._running, 0.05, futures.FIRST_COMPLETED).done:
                        self._receive(future)
                self._fold()
                tick(self._stage.done)
        finally:
            for future in self._running:
                future.cancel()

    def _recount(self) -> None:
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            self._workers, self._counted = worker_count(self._executor), time.monotonic()

    def _fill(self) -> None:
        stage = self._stage
        # Until some worker has the job, there is one task for each, so that each gets a copy.
        most = self._workers * (
            _TASKS_PER_WORKER if self._client or self._sent > len(self._running) else 1
        )
        while (
            self._next < stage.units and len(self._running) < most and len(self._arrived) < 2 * most
        ):
            fair_share = (stage.units - self._next) // (stage.grain * 4 * self._workers)
            last = min(self._next + stage.grain * max(1, min(self._batch, fair_share)), stage.units)
            self._submit(self._next, last, self._sent < self._workers)
            self._next = last

    def _submit(self, first: int, last: int, with_recipe: bool) -> None:
        recipe = self._shared if self._client else self._recipe if with_recipe else None
        future = self._pool.submit(
            compute_blocks,
            self._key,
            recipe,
            first,
            last,
            self._stage.grain,
            self._isa,
            __version__,
        )
        self._running[future] = first, last, recipe
        self._sent += 1

    def _receive(self, future: futures.Future[Any]) -> None:
        first, last, _ = self._running.pop(future)
        try:
            answer = future.result()
        except (TypeError, ImportError, AttributeError) as error:
            if not any(name in str(error) for name in ("netsway", compute_blocks.__name__)):
                raise
            raise InputError(  # it could not even be asked for its version
                f"A worker has another version of netsway, or none ({error}). Install "
                f"{__version__} on every machine."
            ) from None
        if answer is None:
            on_its_way = any(other is not None for *_, other in self._running.values())
            self._submit(first, last, not on_its_way)
            return
        pieces, seconds = answer
        self._arrived[first] = last, pieces
        cells = sum(len(values) for _, values in pieces)
        growth = min(4, _TASK_SECONDS / (seconds + 1e-6), _TASK_CELLS / (cells + 1))
        self._batch = max(1, int(growth * (last - first) / self._stage.grain))

    def _fold(self) -> None:
        stage = self._stage
        while stage.done in self._arrived:
            last, pieces = self._arrived.pop(stage.done)
            for offset, values in pieces:
                stage.result[offset : offset + len(values)] += values
            stage.done = last
