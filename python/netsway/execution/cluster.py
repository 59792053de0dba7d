"""Sending a job's blocks to an executor.

A job travels as a recipe: the name of its kernel and the kernel's arguments, pickled. A worker
keeps the job once it has built it, so most tasks carry only a key and a range of units. A worker
that lacks the job says so, and the task is sent again. Partial results are added in block order.
"""

import concurrent.futures as futures
import os
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

from netsway import _core
from netsway._version import __version__
from netsway.base.arrays import Floats
from netsway.base.messages import arg
from netsway.base.threads import cpu_count, thread_budget
from netsway.errors import ClusterError, InputError
from netsway.execution.checkpoint import Stage
from netsway.execution.progress import TICK_SECONDS, ignore_progress

Pieces: TypeAlias = list[tuple[int, Floats]]
"""What some blocks add to a job's result: pairs of an offset into it and the values to add."""

_TASK_SECONDS = 1.5  # long enough to hide the scheduler, short enough to lose
_TASK_CELLS = 2**21  # in a task's answer
_MOST_GROWTH = 4  # a task has at most so many times the blocks of the last one that returned
_CLOCK_STEP = 1e-6  # seconds, added to a task's time so that it is never 0
_LEAST_TASKS_AHEAD = 4  # for each worker: tasks shrink towards the end, so that all finish together
_TASKS_PER_WORKER = 3  # in flight, so that none waits for the scheduler
_BACKLOG_FACTOR = 2  # answers that may wait for an earlier one, for each task allowed in flight
_RECOUNT_SECONDS = 1.0  # between looks for workers that have joined
_UPLOAD_BYTES = 2**23  # in one task; Dask's warning starts at 10 MB
_KEPT_JOBS = 4  # on each worker
_KEY_BYTES = 16
_LONGEST_CAUSE = 200  # characters of another library's error that a message quotes

_kept_jobs: dict[str, _core.Job] = {}  # on a worker: by key, the oldest first


def require_version(version: str) -> None:
    """Refuse, on a worker, the task of a client that has another version of netsway."""
    if version != __version__:
        raise InputError(
            f"A worker has netsway {__version__}, and the client {version}. Install the same "
            "version on every machine."
        )


def require_isa(isa: str) -> None:
    """Refuse, on a worker, an instruction set that its CPU lacks."""
    if not _core.cpu_supports(_core.Isa[isa]):
        raise InputError(
            f"A worker's CPU lacks {isa}; set NETSWAY_SIMD on the client to a set that all have."
        )


def compute_blocks(
    key: str, recipe: bytes | None, first: int, last: int, grain: int, isa: str, version: str
) -> tuple[Pieces, float] | None:
    """Compute the units from `first` up to `last` on a worker, in blocks of `grain`.

    Returns their pieces and the seconds that they took, or None if the worker needs the recipe.
    """
    require_version(version)
    job = _kept_jobs.get(key)
    if job is None:
        if recipe is None:
            return None
        require_isa(isa)
        job = _build_and_keep_job(key, recipe)
    start = time.monotonic()
    threads = 1
    pieces = job.pieces(first, last, grain, threads, _core.Isa[isa], ignore_progress)
    return pieces, time.monotonic() - start


def _build_and_keep_job(key: str, recipe: bytes) -> _core.Job:
    kernel_name, arguments = pickle.loads(recipe)
    kernel = getattr(_core, kernel_name)
    with thread_budget(1):
        job: _core.Job = kernel(*arguments)
    _kept_jobs[key] = job
    for old_key in list(_kept_jobs)[:-_KEPT_JOBS]:
        _kept_jobs.pop(old_key, None)  # another thread of this worker may have dropped it
    return job


def _is_dask(executor: Any) -> bool:
    return hasattr(executor, "get_executor") and hasattr(executor, "scatter")


def worker_count(executor: Any) -> int:
    """How many tasks the executor can run at once."""
    if _is_dask(executor):
        return max(1, sum(executor.nthreads().values()))
    if not hasattr(executor, "submit"):
        raise InputError("executor must be a concurrent.futures.Executor or a Dask Client.")
    # The standard library's pools have no public way to tell their size.
    return int(getattr(executor, "_max_workers", cpu_count()))


def pool_of(executor: Any) -> Any:
    """The executor with the interface of `concurrent.futures`, which a Dask client lacks."""
    if _is_dask(executor):
        return _DaskPool(executor)
    return executor


class _DaskPool:
    """Dask's own `get_executor` fails a task whose worker dies just after sending the result."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def submit(self, function: Callable[..., Any], *arguments: Any) -> futures.Future[Any]:
        """Cancelling the returned future releases the task, and Dask then drops it."""
        import asyncio  # here, since it is slow to load

        task = self._client.submit(function, *arguments, pure=False)

        async def fetch_result() -> Any:
            try:
                return await task
            finally:
                task.release()

        return asyncio.run_coroutine_threadsafe(fetch_result(), self._client.loop.asyncio_loop)


@contextmanager
def report_lost_cluster(executor: Any) -> Iterator[None]:
    """Turn the many kinds of error that mean a lost scheduler or worker into a `ClusterError`."""
    try:
        if _is_closed(executor):
            raise ConnectionError("the connection to the scheduler is closed")
        yield
    except Exception as error:
        if not _means_lost_cluster(error, executor):
            raise
        first_line = str(error).partition("\n")[0]
        cause = first_line[:_LONGEST_CAUSE] or type(error).__name__
        raise ClusterError(
            f"The cluster was lost before the job was done ({cause}). Start it again and "
            f"repeat the call; with {arg('checkpoint')} the job resumes where it stopped."
        ) from error


def _is_closed(executor: Any) -> bool:
    return _is_dask(executor) and bool(executor.status != "running")


def _means_lost_cluster(error: Exception, executor: Any) -> bool:
    is_broken = isinstance(error, futures.CancelledError | futures.BrokenExecutor | OSError)
    is_from_dask = type(error).__module__.startswith("distributed")
    if is_broken or is_from_dask or _is_closed(executor):
        return True
    return "after shutdown" in str(error)  # a closed pool raises a plain RuntimeError


class _Task(NamedTuple):
    """The units from `first` up to `last`, on their way to a worker or back."""

    first: int
    last: int
    has_recipe: bool


class Dispatch:
    """Runs what is left of one stage on an executor, and adds the answers to the stage's result."""

    def __init__(self, executor: Any, stage: Stage, arguments: tuple[Any, ...], isa: _core.Isa):
        self._executor = executor
        self._is_dask = _is_dask(executor)
        self._pool = pool_of(executor)
        self._workers = worker_count(executor)
        self._last_count_time = time.monotonic()

        self._stage = stage
        self._isa = isa.name
        self._key = os.urandom(_KEY_BYTES).hex()
        self._recipe: Any = pickle.dumps((stage.kernel, arguments), pickle.HIGHEST_PROTOCOL)
        if self._is_dask:
            self._recipe = _upload(executor, self._recipe)

        self._running: dict[futures.Future[Any], _Task] = {}
        self._arrived: dict[int, tuple[int, Pieces]] = {}  # `last` and the pieces, by `first`
        self._next_unit = stage.done  # the first that has not been sent
        self._blocks_per_task = 1
        self._tasks_sent = 0

    def run(self, tick: Callable[[int], None]) -> None:
        """Finish the stage. `tick` is called every so often with the number of finished units."""
        try:
            while self._stage.done < self._stage.units:
                with report_lost_cluster(self._executor):
                    self._recount_workers()
                    self._send_tasks()
                    finished, _ = futures.wait(self._running, TICK_SECONDS, futures.FIRST_COMPLETED)
                    for future in finished:
                        self._receive(future)
                self._add_arrived_pieces()
                tick(self._stage.done)
        finally:
            for future in self._running:
                future.cancel()

    def _recount_workers(self) -> None:
        if time.monotonic() > self._last_count_time + _RECOUNT_SECONDS:
            self._workers = worker_count(self._executor)
            self._last_count_time = time.monotonic()

    def _send_tasks(self) -> None:
        """Send tasks until enough are in flight, or too many answers wait for an earlier one."""
        most_running = self._most_tasks_in_flight()
        if len(self._arrived) >= _BACKLOG_FACTOR * most_running:
            return
        while self._next_unit < self._stage.units and len(self._running) < most_running:
            last = self._end_of_next_task()
            is_first_round = self._tasks_sent < self._workers
            self._submit(self._next_unit, last, with_recipe=is_first_round)
            self._next_unit = last

    def _most_tasks_in_flight(self) -> int:
        """A pool starts with one task for each worker, so that each gets a copy of the recipe."""
        has_any_returned = self._tasks_sent > len(self._running)
        if self._is_dask or has_any_returned:
            return _TASKS_PER_WORKER * self._workers
        return self._workers

    def _end_of_next_task(self) -> int:
        stage = self._stage
        units_left = stage.units - self._next_unit
        fair_share = units_left // (stage.grain * _LEAST_TASKS_AHEAD * self._workers)
        blocks = max(1, min(self._blocks_per_task, fair_share))
        return min(self._next_unit + stage.grain * blocks, stage.units)

    def _submit(self, first: int, last: int, *, with_recipe: bool) -> None:
        recipe = None
        if with_recipe or self._is_dask:  # under Dask it is only a reference, and costs nothing
            recipe = self._recipe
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
        self._running[future] = _Task(first, last, has_recipe=recipe is not None)
        self._tasks_sent += 1

    def _receive(self, future: futures.Future[Any]) -> None:
        """Keep a task's answer, or send the task again if its worker lacked the job."""
        task = self._running.pop(future)
        answer = _answer_of(future)
        if answer is None:
            is_recipe_in_flight = any(other.has_recipe for other in self._running.values())
            self._submit(task.first, task.last, with_recipe=not is_recipe_in_flight)
            return
        pieces, seconds = answer
        self._arrived[task.first] = (task.last, pieces)
        self._resize_tasks(task, pieces, seconds)

    def _resize_tasks(self, task: _Task, pieces: Pieces, seconds: float) -> None:
        """Scale the next tasks from this one, to reach `_TASK_SECONDS` or `_TASK_CELLS`."""
        cells = sum(len(values) for _, values in pieces)
        growth_by_time = _TASK_SECONDS / (seconds + _CLOCK_STEP)
        growth_by_size = _TASK_CELLS / (cells + 1)
        growth = min(_MOST_GROWTH, growth_by_time, growth_by_size)
        units = growth * (task.last - task.first)
        self._blocks_per_task = max(1, int(units / self._stage.grain))

    def _add_arrived_pieces(self) -> None:
        """Add the answers that are next in order. Another order would round differently."""
        stage = self._stage
        while stage.done in self._arrived:
            last, pieces = self._arrived.pop(stage.done)
            for offset, values in pieces:
                stage.result[offset : offset + len(values)] += values
            stage.done = last


def _upload(client: Any, recipe: bytes) -> Any:
    """Put a recipe on a Dask cluster, and return the future that stands for it.

    It becomes the result of a task, which Dask moves to each worker once and can compute again.
    Scattered data would be lost with its workers. It goes in parts, since Dask warns of any one
    task that is large.
    """
    parts = []
    for start in range(0, len(recipe), _UPLOAD_BYTES):
        part = recipe[start : start + _UPLOAD_BYTES]
        parts.append(client.submit(bytes, part, pure=False))
    return client.submit(b"".join, parts, pure=False)


def _answer_of(future: futures.Future[Any]) -> Any:
    """What `compute_blocks` returned.

    A worker whose netsway is missing or much older fails before it can compare versions, since it
    cannot find that function or call it with these arguments.
    """
    try:
        return future.result()
    except (TypeError, ImportError, AttributeError) as error:
        is_about_netsway = "netsway" in str(error) or compute_blocks.__name__ in str(error)
        if not is_about_netsway:
            raise
        raise InputError(
            f"A worker has another version of netsway, or none ({error}). Install "
            f"{__version__} on every machine."
        ) from None
