"""A job whose units are whole calls, such as one measure on each graph of a panel.

The kernels let go of the GIL, so Python's threads can each run a block of units. An executor gets
the same blocks, and a checkpoint keeps each once it is done.
"""

import concurrent.futures as futures
import json
import math
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from netsway import _core
from netsway._version import __version__
from netsway.base.arrays import Floats
from netsway.base.doubts import Doubt, collected_doubts
from netsway.base.messages import Spelling, chosen_spelling, spelling
from netsway.base.threads import thread_budget
from netsway.execution import cluster
from netsway.execution.checkpoint import Checkpoint, Stage
from netsway.execution.limits import chosen_limits, limits
from netsway.execution.progress import TICK_SECONDS
from netsway.execution.run import Run, inherited_isa

T = TypeVar("T")

_MOST_BLOCKS = 256  # enough to share out evenly, and few enough to cost nothing
_BLOCKS_PER_WORKER = 3  # in flight, so that none waits for the next
_STAGE_NAME = "graphs"  # stands in a checkpoint where other stages have their kernel's name


class Work(Protocol[T]):
    """What is done to each unit, and how a checkpoint holds the result. It must pickle."""

    def compute(self, unit: Any) -> T: ...

    def encode(self, unit: Any, result: T) -> tuple[Floats, Any]:
        """Split a result into its numbers and its other details, which must suit JSON."""

    def decode(self, unit: Any, cells: Floats, details: Any) -> T:
        """Rebuild a result from what `encode` returned."""


@dataclass
class Outcome(Generic[T]):
    """The result of one unit, and the warnings that were held back while it was computed."""

    result: T
    doubts: list[Doubt]


@dataclass(frozen=True)
class _Surroundings:
    """The caller's settings, which another thread or machine does not inherit."""

    version: str
    isa: str
    threads: int
    limits: dict[str, Any]
    spelling: Spelling


@contextmanager
def _adopt(surroundings: _Surroundings) -> Iterator[None]:
    """Apply the caller's settings in this thread, or refuse if this machine cannot."""
    cluster.require_version(surroundings.version)
    cluster.require_isa(surroundings.isa)
    with (
        thread_budget(surroundings.threads),
        limits(**surroundings.limits),
        spelling(surroundings.spelling),
    ):
        token = inherited_isa.set(_core.Isa[surroundings.isa])
        try:
            yield
        finally:
            inherited_isa.reset(token)


def compute_units(
    work: Work[T],
    units: Sequence[Any],
    surroundings: _Surroundings,
    is_stopped: Callable[[], bool] | None = None,
) -> list[Outcome[T]]:
    """Compute a block of units, on a thread or on a worker."""
    outcomes = []
    with _adopt(surroundings):
        for unit in units:
            if is_stopped is not None and is_stopped():
                break
            with collected_doubts() as doubts:
                result = work.compute(unit)
            outcomes.append(Outcome(result, doubts))
    return outcomes


def run_units(
    run: Run, work: Work[T], units: Sequence[Any], *, side_by_side: bool
) -> list[Outcome[T]]:
    """Do the work on every unit, and return the outcomes in the order of the units.

    With `side_by_side`, each thread takes units of its own. Without it the units take turns, and
    each has all the threads. If the run has an executor, that gets the units in either case.
    """
    job = _Job(run, work, units)
    if run.executor is not None:
        ticks = job.run_on_executor()
    elif side_by_side and run.threads > 1:
        ticks = job.run_on_threads()
    else:
        ticks = job.run_in_turn()
    run.meter.begin(len(job.starts))
    try:
        with closing(ticks):  # which stops the threads or the workers if this loop raises
            for _ in ticks:
                run.meter.update(len(job.done))
        run.meter.update(len(job.starts))
    finally:
        run.meter.end()
        if run.checkpoint is not None:
            run.checkpoint.flush(now=True)
    return job.outcomes()


class _Job(Generic[T]):
    """The units in blocks. A block is known by `first`, the position of its first unit.

    The `run_...` methods are generators, which yield whenever more blocks may be done, so that the
    caller can report progress. In a checkpoint, each finished block is a stage with index `first`.
    """

    def __init__(self, run: Run, work: Work[T], units: Sequence[Any]) -> None:
        self._run = run
        self._work = work
        self._units = units
        self._grain = math.ceil(len(units) / _MOST_BLOCKS)
        self.starts = range(0, len(units), self._grain)  # the `first` of every block
        self.done: dict[int, list[Outcome[T]]] = {}
        if run.checkpoint is not None:
            self._load_saved_blocks(run.checkpoint)
        self._to_do = [first for first in self.starts if first not in self.done]

    def outcomes(self) -> list[Outcome[T]]:
        """The outcomes of all the units, in order, once the job is done."""
        outcomes = []
        for first in self.starts:
            outcomes.extend(self.done[first])
        return outcomes

    def run_in_turn(self) -> Generator[None, None, None]:
        for first in self._to_do:
            task = self._task(first, self._run.threads)
            self._finish_block(first, task())
            yield

    def run_on_threads(self) -> Generator[None, None, None]:
        switch = _core.StopSwitch()  # once it is set, the kernels under `switch.call` give up
        pool = futures.ThreadPoolExecutor(self._run.threads)

        def submit(first: int) -> futures.Future[Any]:
            task = partial(self._task(first, threads=1), is_stopped=switch.is_set)
            return pool.submit(switch.call, task)

        with pool:
            try:
                yield from self._run_blocks(submit, self._run.threads)
            finally:
                switch.set()

    def run_on_executor(self) -> Generator[None, None, None]:
        pool = cluster.pool_of(self._run.executor)

        def submit(first: int) -> Any:
            return pool.submit(self._task(first, threads=1))

        with cluster.report_lost_cluster(self._run.executor):
            yield from self._run_blocks(submit, self._run.cores)

    def _run_blocks(
        self, submit: Callable[[int], futures.Future[Any]], workers: int
    ) -> Iterator[None]:
        """Submit the blocks a few at a time, and collect their results.

        Results are collected in block order, so that of several errors the first is always raised.
        """
        unsent = deque(self._to_do)
        sent: deque[tuple[int, futures.Future[Any]]] = deque()
        try:
            while sent or unsent:
                busy = [future for _, future in sent if not future.done()]
                while unsent and len(busy) < _BLOCKS_PER_WORKER * workers:
                    first = unsent.popleft()
                    future = submit(first)
                    busy.append(future)
                    sent.append((first, future))
                futures.wait(busy, TICK_SECONDS, futures.FIRST_COMPLETED)
                while sent:
                    first, future = sent[0]
                    if not future.done():
                        break
                    sent.popleft()
                    self._finish_block(first, future.result())
                yield
        finally:
            for _, future in sent:
                future.cancel()

    def _block(self, first: int) -> Sequence[Any]:
        return self._units[first : first + self._grain]

    def _task(self, first: int, threads: int) -> Callable[..., list[Outcome[T]]]:
        """A function that computes one block, and that can be pickled."""
        surroundings = _Surroundings(
            __version__, self._run.isa.name, threads, chosen_limits(), chosen_spelling()
        )
        return partial(compute_units, self._work, self._block(first), surroundings)

    def _finish_block(self, first: int, outcomes: list[Outcome[T]]) -> None:
        self.done[first] = outcomes
        checkpoint = self._run.checkpoint
        if checkpoint is not None:
            checkpoint.resume(first, self._encode(first, outcomes))  # adopts it as a new stage
            checkpoint.save(first)

    def _load_saved_blocks(self, checkpoint: Checkpoint) -> None:
        for first in self.starts:
            stage = checkpoint.saved_stage(first)
            if stage is not None:
                self.done[first] = self._decode(first, stage)

    def _encode(self, first: int, outcomes: list[Outcome[T]]) -> Stage:
        """Turn a block into a finished stage.

        Its result is the units' numbers end to end. Its details are a JSON list with, for each
        unit, [the count of its numbers, its other details, its doubts].
        """
        pieces = []
        records = []
        for unit, outcome in zip(self._block(first), outcomes, strict=True):
            cells, details = self._work.encode(unit, outcome.result)
            doubts = [[doubt.topic, doubt.text] for doubt in outcome.doubts]
            pieces.append(cells)
            records.append([len(cells), details, doubts])
        count = len(outcomes)
        return Stage(
            kernel=_STAGE_NAME,
            units=count,
            grain=count,
            done=count,
            result=np.concatenate(pieces),
            details=json.dumps(records),
        )

    def _decode(self, first: int, stage: Stage) -> list[Outcome[T]]:
        """Rebuild a block's outcomes from the stage that `_encode` made."""
        outcomes = []
        start = 0
        records = json.loads(stage.details)
        for unit, (size, details, doubts) in zip(self._block(first), records, strict=True):
            result = self._work.decode(unit, stage.result[start : start + size], details)
            outcomes.append(Outcome(result, [Doubt(topic, text) for topic, text in doubts]))
            start += size
        return outcomes
