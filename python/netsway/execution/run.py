"""One call of a measure: its seed, its limits, and where its jobs run."""

import math
import numbers
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ParamSpec, TypeAlias, Union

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
from netsway.execution.limits import Cost, Watch, require_work, work_limit
from netsway.execution.progress import Meter, Progress
from netsway.execution.scope import when_call_ends
from netsway.graph import Graph

if TYPE_CHECKING:
    from numpy.random import Generator

P = ParamSpec("P")
Rng: TypeAlias = Union[int, "Generator", None]
Executor: TypeAlias = Any
"""A `concurrent.futures.Executor` or a Dask `Client`."""

_BLOCK_STEPS = 5e5  # less is not worth a block
_STEPS_PER_SHARED_CELL = 200
_BLOCK_CELLS = 2**20
_SEED_STRIDE = 2**48 + 1  # keeps the rounds of one seed apart from those of the next
_MOST_BLOCKS = 2**20
_SMALL_RESULT = 2**12  # cells


def _chosen_isa() -> _core.Isa:
    supported = {isa.name: isa for isa in _core.Isa if _core.cpu_supports(isa)}
    name = os.environ.get("NETSWAY_SIMD") or list(supported)[-1]
    if name not in supported:
        raise InputError(f"NETSWAY_SIMD={name!r} cannot be used; this CPU has {listed(supported)}.")
    return supported[name]


ISA = _chosen_isa()

inherited_isa: ContextVar[_core.Isa | None] = ContextVar("isa", default=None)
"""That of the job of which this call is a unit. Each rounds in its own way, so all must agree."""


def seed_of(rng: Rng) -> int:
    if rng is None:
        return int.from_bytes(os.urandom(6))  # small enough to survive JSON
    if isinstance(rng, numbers.Integral) and not isinstance(rng, bool) and 0 <= int(rng) < 2**64:
        return int(rng)
    if isinstance(rng, np.random.Generator):
        return int(rng.integers(2**48))
    raise InputError(
        f"rng must be an integer from 0 to 2**64 - 1, a NumPy Generator or None, not {rng!r}."
    )


def derived_seed(seed: int, round_number: int) -> int:
    """For a call that draws in several rounds."""
    return (seed + round_number * _SEED_STRIDE) % 2**64


def grain_of(job: _core.Job, work: float) -> int:
    """Units per block. It must never depend on the threads, or results would."""
    by_work = work / (_BLOCK_STEPS + _STEPS_PER_SHARED_CELL * job.shared)
    by_size = 0 if job.shared else job.size / _BLOCK_CELLS
    at_least = 8 if work > _BLOCK_STEPS + 16 * job.shared else 1
    return max(1, math.ceil(job.units / min(max(by_work, by_size, at_least), _MOST_BLOCKS)))


class Run:
    """One call of a `long_call` function.

    `arguments` decide the result. `derived` is what a callable among them gave, and `solved` names
    one whose value came from a numerical solver.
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
        wanted = _core.thread_budget() if threads is None else threads
        self.threads = min(checks.integer("threads", wanted, 1, ", or None"), MOST_THREADS)
        self.cores = 1 if self.threads == 1 else min(self.threads, cpu_count())
        if executor is not None:
            from netsway.execution.cluster import worker_count

            self.cores = worker_count(executor)
        self.seed = seed_of(arguments.get("rng", 0))
        self.isa = inherited_isa.get() or ISA
        self.meter = Meter(measure, progress)
        self._stages = 0
        self.checkpoint: Checkpoint | None = None
        if checkpoint is not None and graph is not None:
            call = Fingerprint(graph, {**arguments, "rng": None, "also": derived}, solved)
            self._open(checkpoint, call)

    def _open(self, path: PathLike, call: Fingerprint) -> None:
        header = {
            "version": __version__,
            "measure": self.measure,
            **call.fields,
            "seed": self.seed,
            "isa": self.isa.name,
        }
        fixed_seed = isinstance(self._arguments.get("rng", 0), numbers.Integral)
        self.checkpoint = Checkpoint(path, header, call, any_seed=not fixed_seed)
        when_call_ends(self.checkpoint.close)
        self.seed = self.checkpoint.header["seed"]
        saved = _core.Isa.__members__.get(self.checkpoint.header["isa"], ISA)
        self.isa = saved if _core.cpu_supports(saved) else ISA

    @property
    def params(self) -> dict[str, Any]:
        """For the result. `rng` becomes the seed, so that passing it back repeats the call."""
        seed = {"rng": self.seed, "seed": self.seed} if "rng" in self._arguments else {}
        return {"measure": self.measure, **self._arguments, **seed, "version": __version__}

    def shuffled(self, population: int, stream: int = 0) -> Ints:
        """A random order, from raw bits: NumPy keeps those stable, but not its samplers."""
        keys = np.random.PCG64([self.seed, stream]).random_raw(population)
        return np.argsort(keys, kind="stable")

    def choose(self, population: int, count: int) -> Ints:
        """A sample without replacement, or everyone in order."""
        return np.arange(count) if count == population else self.shuffled(population)[:count]

    def require(self, cost: Cost) -> None:
        require_work(self.measure, cost.work, cost.advice, self.cores)
        require_memory(self.measure, cost.memory + cost.scratch * self.threads, cost.advice)

    @contextmanager
    def _guard(self, cost: Cost) -> Iterator[None]:
        self.require(cost)
        try:
            yield
        except MemoryError:
            raise TooLargeError(
                f"{self.measure} ran out of memory. Try {cost.advice}, or fewer threads."
            ) from None
        finally:
            self.meter.end()

    def _fresh_stage(self, job: _core.Job, kernel: Callable[..., Any], cost: Cost) -> Stage:
        memory = cost.memory + 8 * job.size + (cost.scratch + 8 * job.shared) * self.threads
        require_memory(self.measure, memory, cost.advice)
        return Stage(kernel.__name__, job.units, grain_of(job, cost.work), 0, np.zeros(job.size))

    def fold(
        self, cost: Cost, kernel: Callable[P, _core.Job], *args: P.args, **kwargs: P.kwargs
    ) -> Floats:
        """The result of a job, computed on threads or the executor, and saved on the way."""
        if cost.work < _BLOCK_STEPS and self._is_plain and cost.work <= work_limit(self.cores):
            job = kernel(*args, **kwargs)
            if job.size <= _SMALL_RESULT and grain_of(job, cost.work) >= job.units:
                return self._fold_at_once(job, Watch(cost))
        with self._guard(cost):
            job = kernel(*args, **kwargs)
            stage, index, log = self._fresh_stage(job, kernel, cost), self._stages, self.checkpoint
            self._stages += 1
            if log:
                stage = log.resume(index, stage)
            left = 1 - stage.done / max(stage.units, 1)
            self.meter.begin(-(-stage.units // stage.grain), left * cost.work / self.cores)
            saved = stage.done
            watch = Watch(cost)

            def tick(done: int) -> None:
                watch.check(done)
                stage.done = done
                if log and done > saved:
                    log.save(index, now=done == stage.units)
                try:
                    self.meter.update(-(-done // stage.grain))
                except BaseException:
                    if log and saved < done < stage.units:
                        log.save(index, now=True)
                    raise

            if self.executor is None or stage.done == stage.units:
                job.fold_into(stage.result, stage.done, stage.grain, self.threads, self.isa, tick)
                tick(stage.units)
            else:
                from netsway.execution.cluster import Dispatch

                try:
                    Dispatch(self.executor, stage, args, self.isa).run(tick)
                except ClusterError:
                    if log:
                        log.save(index, now=True)
                    raise
            return stage.result.copy() if log else stage.result  # the log may write it again

    @property
    def _is_plain(self) -> bool:
        """Whether nobody waits for a record of its blocks, and no limit on memory was set."""
        is_watched = self.checkpoint or self.executor is not None or self.meter.has_callback
        return not is_watched and memory_limit.get() is None

    def _fold_at_once(self, job: _core.Job, watch: Watch) -> Floats:
        """For a job of one block, which takes less time than keeping its books would."""
        result = np.zeros(job.size)
        job.fold_into(result, 0, max(job.units, 1), 1, self.isa, watch.check)
        return result

    def probe(
        self, cost: Cost, kernel: Callable[P, _core.Job], *args: P.args, **kwargs: P.kwargs
    ) -> Floats:
        """The result of a short job that only plans the real one: local, unsaved and silent."""
        with self._guard(cost):
            job = kernel(*args, **kwargs)
            stage = self._fresh_stage(job, kernel, cost)
            job.fold_into(stage.result, 0, stage.grain, self.threads, self.isa, lambda _: None)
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
            for offset, values in job.pieces(unit, unit + 1, 1, 1, self.isa, lambda _: None):
                result[offset : offset + len(values)] += values
            return result

    def collect(
        self, cost: Cost, kernel: Callable[P, _core.Job], *args: P.args, **kwargs: P.kwargs
    ) -> list[Floats]:
        """The outputs of a job's blocks, in order and not added up."""
        with self._guard(cost):
            job = kernel(*args, **kwargs)
            self.meter.begin(job.units, cost.work / self.cores)
            grain = grain_of(job, cost.work)
            pieces = job.pieces(0, job.units, grain, self.threads, self.isa, self.meter.update)
            self.meter.update(job.units)
            return [values for _, values in pieces]
