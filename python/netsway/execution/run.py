"""One call of a measure: its seed, its limits, and where its jobs run."""

import math
import numbers
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, ParamSpec, TypeAlias

import numpy as np

from netsway import _core
from netsway._version import __version__
from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.base.files import PathLike
from netsway.base.memory import memory_limit, require_memory
from netsway.base.messages import listed
from netsway.base.threads import MOST_THREADS, cpu_count
from netsway.errors import ClusterError, InputError, TooLargeError
from netsway.execution.checkpoint import Checkpoint, Stage
from netsway.execution.fingerprint import Fingerprint
from netsway.execution.limits import Cost, OverdueAlarm, require_work, work_limit
from netsway.execution.progress import Meter, Progress, ignore_progress
from netsway.execution.scope import when_call_ends
from netsway.execution.seeds import seed_of
from netsway.graph import Graph

P = ParamSpec("P")
Executor: TypeAlias = Any
"""A `concurrent.futures.Executor` or a Dask `Client`."""

_BLOCK_STEPS = 5e5  # less is not worth a block
_STEPS_PER_SHARED_CELL = 200  # of work in a block, so that adding its shared cells costs little
_LEAST_STEPS_PER_SHARED_CELL = 16  # of work in the whole job, for it to be split at all
_LEAST_BLOCKS = 8  # of a job that is split
_MOST_BLOCKS = 2**20
_BLOCK_CELLS = 2**20  # the most cells of the result that one block should fill
_SMALL_RESULT = 2**12  # cells
_CELL_BYTES = 8


def _choose_isa() -> _core.Isa:
    """Choose the instruction set that `NETSWAY_SIMD` names, or else the widest of this CPU."""
    supported = {isa.name: isa for isa in _core.Isa if _core.cpu_supports(isa)}
    widest = list(supported)[-1]
    name = os.environ.get("NETSWAY_SIMD") or widest
    if name not in supported:
        raise InputError(f"NETSWAY_SIMD={name!r} cannot be used; this CPU has {listed(supported)}.")
    return supported[name]


ISA = _choose_isa()

inherited_isa: ContextVar[_core.Isa | None] = ContextVar("isa", default=None)
"""The instruction set of the larger job, if this call is one of its units.

Each set rounds in its own way, so all the units must use the same one."""


def grain_of(job: _core.Job, work: float) -> int:
    """The number of units in each block. It must never depend on the threads, or results would.

    `job.shared` counts the cells of the result to which every block adds. Each block keeps a copy
    of those, so the more there are, the larger a block must be to repay it.
    """
    blocks = work / (_BLOCK_STEPS + _STEPS_PER_SHARED_CELL * job.shared)
    if not job.shared:
        blocks = max(blocks, job.size / _BLOCK_CELLS)
    is_worth_splitting = work > _BLOCK_STEPS + _LEAST_STEPS_PER_SHARED_CELL * job.shared
    least_blocks = _LEAST_BLOCKS if is_worth_splitting else 1
    blocks = min(max(blocks, least_blocks), _MOST_BLOCKS)
    return max(1, math.ceil(job.units / blocks))


class Run:
    """One call of a `long_call` function, which runs that call's jobs.

    `arguments` are those that decide the result. Two more things help a checkpoint to recognise the
    call: `derived` holds the numbers that a callable among the arguments gave, and `solved` names
    an argument whose value came from a numerical solver.
    """

    def __init__(
        self,
        measure: str,
        graph: Graph | None,
        arguments: dict[str, Any],
        threads: int | None = None,
        progress: Progress = False,
        executor: Executor = None,
        checkpoint: PathLike | None = None,
        *,
        derived: Floats | None = None,
        solved: str | None = None,
    ) -> None:
        self.measure = measure
        self.executor = executor
        self._arguments = arguments
        if threads is None:
            threads = _core.thread_budget()
        self.threads = min(checks.integer("threads", threads, 1, ", or None"), MOST_THREADS)
        self.cores = _count_cores(self.threads, executor)
        self.seed = seed_of(arguments.get("rng", 0))
        self.isa = inherited_isa.get() or ISA
        self.meter = Meter(measure, progress)
        self._stage_count = 0
        self.checkpoint: Checkpoint | None = None
        if checkpoint is not None and graph is not None:
            # The seed is left out of the fingerprint, since the header holds it.
            call = Fingerprint(graph, {**arguments, "rng": None, "also": derived}, solved)
            self._open_checkpoint(checkpoint, call)

    def _open_checkpoint(self, path: PathLike, call: Fingerprint) -> None:
        """Open or start the file, and take over the seed and instruction set that it holds."""
        header = {
            "version": __version__,
            "measure": self.measure,
            **call.fields,
            "seed": self.seed,
            "isa": self.isa.name,
        }
        has_fixed_seed = isinstance(self._arguments.get("rng", 0), numbers.Integral)
        self.checkpoint = Checkpoint(path, header, call, any_seed=not has_fixed_seed)
        when_call_ends(self.checkpoint.close)
        self.seed = self.checkpoint.header["seed"]
        saved_isa = _core.Isa.__members__.get(self.checkpoint.header["isa"], ISA)
        self.isa = saved_isa if _core.cpu_supports(saved_isa) else ISA

    @property
    def params(self) -> dict[str, Any]:
        """The `params` of the result. `rng` holds the seed, so passing it back repeats the call."""
        params = {"measure": self.measure, **self._arguments}
        if "rng" in self._arguments:
            params["rng"] = self.seed
            params["seed"] = self.seed
        params["version"] = __version__
        return params

    def random_order(self, population: int, stream: int = 0) -> Ints:
        """The numbers from 0 up to `population`, in a random order.

        It sorts raw bits, since NumPy keeps those the same across releases, but not its samplers.
        """
        keys = np.random.PCG64([self.seed, stream]).random_raw(population)
        return np.argsort(keys, kind="stable")

    def choose(self, population: int, count: int) -> Ints:
        """Draw a sample without replacement. A sample of everyone comes in order."""
        if count == population:
            return np.arange(count)
        return self.random_order(population)[:count]

    def require(self, cost: Cost) -> None:
        """Raise `TooLargeError` if the cost exceeds the limit on work or on memory."""
        require_work(self.measure, cost.work, cost.advice, self.cores)
        require_memory(self.measure, cost.memory + cost.scratch * self.threads, cost.advice)

    def fold(
        self, cost: Cost, kernel: Callable[P, _core.Job], *args: P.args, **kwargs: P.kwargs
    ) -> Floats:
        """Run the job that `kernel` makes, and return the sum of its blocks.

        The job runs on threads or on the executor, and is saved to the checkpoint on the way.
        """
        if self._may_skip_bookkeeping(cost):
            job = kernel(*args, **kwargs)
            if job.size <= _SMALL_RESULT and grain_of(job, cost.work) >= job.units:
                return self._fold_one_block(job, cost)
        with self._guard(cost):
            job = kernel(*args, **kwargs)
            return self._fold_stage(job, self._new_stage(job, kernel, cost), args, cost)

    def probe(
        self, cost: Cost, kernel: Callable[P, _core.Job], *args: P.args, **kwargs: P.kwargs
    ) -> Floats:
        """Like `fold`, for a short job that only plans the real one: local, unsaved and silent."""
        with self._guard(cost):
            job = kernel(*args, **kwargs)
            stage = self._new_stage(job, kernel, cost)
            self._fold_on_threads(job, stage, ignore_progress)
            return stage.result

    def one_unit(
        self,
        unit: int,
        cost: Cost,
        kernel: Callable[P, _core.Job],
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> Floats:
        """What a single unit adds to a job's result. `cost` is that of the whole job."""
        job = kernel(*args, **kwargs)
        with self._guard(replace(cost, work=cost.work / job.units)):
            result = np.zeros(job.size)
            grain = 1
            threads = 1
            pieces = job.pieces(unit, unit + 1, grain, threads, self.isa, ignore_progress)
            for offset, values in pieces:
                result[offset : offset + len(values)] += values
            return result

    def collect(
        self, cost: Cost, kernel: Callable[P, _core.Job], *args: P.args, **kwargs: P.kwargs
    ) -> list[Floats]:
        """Run a job on threads, and return the outputs of its blocks in order, not added up."""
        with self._guard(cost):
            job = kernel(*args, **kwargs)
            self.meter.begin(job.units, cost.work / self.cores)
            grain = grain_of(job, cost.work)
            pieces = job.pieces(0, job.units, grain, self.threads, self.isa, self.meter.update)
            self.meter.update(job.units)
            return [values for _, values in pieces]

    @contextmanager
    def _guard(self, cost: Cost) -> Iterator[None]:
        """Check the limits first, explain a lack of memory, and clear the bar at the end."""
        self.require(cost)
        try:
            yield
        except MemoryError:
            raise TooLargeError(
                f"{self.measure} ran out of memory. Try {cost.advice}, or fewer threads."
            ) from None
        finally:
            self.meter.end()

    def _may_skip_bookkeeping(self, cost: Cost) -> bool:
        """Whether a job is tiny, within the limits, and needs no record of its blocks."""
        if self.checkpoint is not None or self.executor is not None or self.meter.has_callback:
            return False
        is_tiny = cost.work < _BLOCK_STEPS
        return is_tiny and memory_limit.get() is None and cost.work <= work_limit(self.cores)

    def _fold_one_block(self, job: _core.Job, cost: Cost) -> Floats:
        """Run a job directly, since it takes less time than the bookkeeping of a stage would."""
        result = np.zeros(job.size)
        grain = max(job.units, 1)
        threads = 1
        job.fold_into(result, 0, grain, threads, self.isa, OverdueAlarm(cost).check)
        return result

    def _new_stage(self, job: _core.Job, kernel: Callable[..., Any], cost: Cost) -> Stage:
        """Check that a job's arrays fit in memory, and make a stage with nothing done."""
        bytes_per_thread = cost.scratch + _CELL_BYTES * job.shared
        memory = cost.memory + _CELL_BYTES * job.size + bytes_per_thread * self.threads
        require_memory(self.measure, memory, cost.advice)
        grain = grain_of(job, cost.work)
        return Stage(kernel.__name__, job.units, grain, done=0, result=np.zeros(job.size))

    def _fold_stage(
        self, job: _core.Job, stage: Stage, arguments: tuple[Any, ...], cost: Cost
    ) -> Floats:
        """Run a job as the call's next stage, from where the checkpoint left it."""
        index = self._stage_count
        self._stage_count += 1
        if self.checkpoint is not None:
            stage = self.checkpoint.resume(index, stage)
        share_left = 1 - stage.done / max(stage.units, 1)
        self.meter.begin(_block_count(stage.units, stage), share_left * cost.work / self.cores)
        tracker = _Tracker(stage, index, self.checkpoint, self.meter, OverdueAlarm(cost))

        if self.executor is None or stage.done == stage.units:
            self._fold_on_threads(job, stage, tracker.advance)
            tracker.advance(stage.units)
        else:
            self._fold_on_executor(stage, arguments, tracker)
        if self.checkpoint is not None:
            return stage.result.copy()  # the caller may change it, and it may be saved again
        return stage.result

    def _fold_on_threads(self, job: _core.Job, stage: Stage, tick: Callable[[int], None]) -> None:
        job.fold_into(stage.result, stage.done, stage.grain, self.threads, self.isa, tick)

    def _fold_on_executor(
        self, stage: Stage, arguments: tuple[Any, ...], tracker: "_Tracker"
    ) -> None:
        from netsway.execution.cluster import Dispatch

        try:
            Dispatch(self.executor, stage, arguments, self.isa).run(tracker.advance)
        except ClusterError:
            tracker.save(now=True)
            raise


def _count_cores(threads: int, executor: Executor) -> int:
    """Count the cores that will work at once, which may be fewer than the threads."""
    if executor is not None:
        from netsway.execution.cluster import worker_count

        return worker_count(executor)
    if threads == 1:
        return 1
    return min(threads, cpu_count())


def _block_count(units: int, stage: Stage) -> int:
    """How many of the stage's blocks so many units fill. A partial block counts too."""
    return (units + stage.grain - 1) // stage.grain


class _Tracker:
    """Passes a running stage's progress on to the alarm, the checkpoint and the meter."""

    def __init__(
        self,
        stage: Stage,
        index: int,
        checkpoint: Checkpoint | None,
        meter: Meter,
        alarm: OverdueAlarm,
    ) -> None:
        self._stage = stage
        self._index = index
        self._checkpoint = checkpoint
        self._meter = meter
        self._alarm = alarm
        self._done_at_start = stage.done

    def advance(self, done: int) -> None:
        """Record that the first `done` units are in the stage's result."""
        self._alarm.check(done)
        self._stage.done = done
        has_advanced = done > self._done_at_start
        is_finished = done == self._stage.units
        if has_advanced:
            self.save(now=is_finished)
        try:
            self._meter.update(_block_count(done, self._stage))
        except BaseException:
            # The user's callback may raise to stop the job, which should then lose no work.
            if has_advanced and not is_finished:
                self.save(now=True)
            raise

    def save(self, *, now: bool) -> None:
        if self._checkpoint is not None:
            self._checkpoint.save(self._index, now=now)
