"""A job whose units are whole calls, such as one measure on each graph of a panel.

The kernels let go of the GIL, so Python's threads can each run a block of units. An executor gets
the same blocks, and a checkpoint keeps each once it is done.
"""

import concurrent.futures as futures
import json
import math
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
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
from netsway.execution.checkpoint import Stage
from netsway.execution.limits import chosen_limits, limits
from netsway.execution.run import Run, inherited_isa

T = TypeVar("T")

_MOST_BLOCKS = 256  # enough to share out evenly, and few enough to cost nothing
_BLOCKS_PER_WORKER = 3  # in flight, so that none waits for the next
_TICK_SECONDS = 0.05
_STAGE_NAME = "graphs"


class Work(Protocol[T]):
    """What is done to each unit, and how a checkpoint holds the result. It must pickle."""

    def compute(self, unit: Any) -> T: ...

    def encode(self, unit: Any, result: T) -> tuple[Floats, Any]:
        """Numbers, and whatever else as JSON."""

    def decode(self, unit: Any, cells: Floats, details: Any) -> T: ...


@dataclass
class Outcome(Generic[T]):
    result: T
    doubts: list[Doubt]


@dataclass(frozen=True)
class _Surroundings:
    """What the caller's context holds, for another thread or machine."""

    version: str
    isa: str
    threads: int
    limits: dict[str, Any]
    spelling: Spelling


def compute_units(
    work: Work[T],
    units: Sequence[Any],
    around: _Surroundings,
    is_stopped: Callable[[], bool] = bool,
) -> list[Outcome[T]]:
    """Runs on a thread or a worker."""
    cluster.require_version(around.version)
    cluster.require_isa(around.isa)
    outcomes = []
    with ExitStack() as stack:
        stack.enter_context(thread_budget(around.threads))
        stack.enter_context(limits(**around.limits))
        stack.enter_context(spelling(around.spelling))
        stack.callback(inherited_isa.reset, inherited_isa.set(_core.Isa[around.isa]))
        for unit in units:
            if is_stopped():
                break
            with collected_doubts() as doubts:
                outcomes.append(Outcome(work.compute(unit), doubts))
    return outcomes


def run_units(
    run: Run, work: Work[T], units: Sequence[Any], *, side_by_side: bool
) -> list[Outcome[T]]:
    """Without `side_by_side` the units take turns, and each has all the threads."""
    job = _Job(run, work, units)
    if run.executor is not None:
        finished = job.on_executor()
    elif side_by_side and run.threads > 1:
        finished = job.on_threads()
    else:
        finished = job.in_turn()
    run.meter.begin(len(job.starts))
    try:
        with closing(finished):
            for _ in finished:
                run.meter.update(len(job.done))
        run.meter.update(len(job.starts))
    finally:
        run.meter.end()
        if run.checkpoint:
            run.checkpoint.flush(now=True)
    return [outcome for first in job.starts for outcome in job.done[first]]


class _Job(Generic[T]):
    """A block is known by its first unit. Each way to run yields whenever there may be news."""

    def __init__(self, run: Run, work: Work[T], units: Sequence[Any]) -> None:
        self._run = run
        self._work = work
        self._units = units
        self._grain = math.ceil(len(units) / _MOST_BLOCKS)
        self.starts = range(0, len(units), self._grain)
        self.done: dict[int, list[Outcome[T]]] = {}
        for first in self.starts:
            saved = run.checkpoint and run.checkpoint.saved_stage(first)
            if saved:
                self.done[first] = self._decode(first, saved)
        self._to_do = [first for first in self.starts if first not in self.done]

    def in_turn(self) -> Generator[None, None, None]:
        for first in self._to_do:
            self._finish(first, self._task(first, self._run.threads)())
            yield

    def on_threads(self) -> Generator[None, None, None]:
        switch = _core.StopSwitch()

        def submit(first: int) -> futures.Future[Any]:
            return pool.submit(switch.call, partial(self._task(first, 1), switch.is_set))

        with futures.ThreadPoolExecutor(self._run.threads) as pool:
            try:
                yield from self._gather(submit, self._run.threads)
            finally:
                switch.set()

    def on_executor(self) -> Generator[None, None, None]:
        executor = self._run.executor
        pool = cluster.pool_of(executor)
        with cluster.reporting_loss(executor):
            yield from self._gather(
                lambda first: pool.submit(self._task(first, 1)), self._run.cores
            )

    def _gather(self, submit: Callable[[int], futures.Future[Any]], workers: int) -> Iterator[None]:
        """Blocks are taken in order, so that the error which is raised is always the first."""
        running: deque[tuple[int, futures.Future[Any]]] = deque()
        waiting = deque(self._to_do)
        try:
            while running or waiting:
                busy = [future for _, future in running if not future.done()]
                while waiting and len(busy) < _BLOCKS_PER_WORKER * workers:
                    first = waiting.popleft()
                    busy.append(submit(first))
                    running.append((first, busy[-1]))
                futures.wait(busy, _TICK_SECONDS, futures.FIRST_COMPLETED)
                while running and running[0][1].done():
                    first, future = running.popleft()
                    self._finish(first, future.result())
                yield
        finally:
            for _, future in running:
                future.cancel()

    def _block(self, first: int) -> Sequence[Any]:
        return self._units[first : first + self._grain]

    def _task(self, first: int, threads: int) -> Callable[..., list[Outcome[T]]]:
        around = _Surroundings(
            __version__, self._run.isa.name, threads, chosen_limits(), chosen_spelling()
        )
        return partial(compute_units, self._work, self._block(first), around)

    def _finish(self, first: int, outcomes: list[Outcome[T]]) -> None:
        self.done[first] = outcomes
        if self._run.checkpoint:
            self._run.checkpoint.resume(first, self._encode(first, outcomes))
            self._run.checkpoint.save(first)

    def _encode(self, first: int, outcomes: list[Outcome[T]]) -> Stage:
        pieces = []
        records = []
        for unit, outcome in zip(self._block(first), outcomes, strict=True):
            cells, details = self._work.encode(unit, outcome.result)
            pieces.append(cells)
            records.append([len(cells), details, [[x.topic, x.text] for x in outcome.doubts]])
        count = len(outcomes)
        return Stage(_STAGE_NAME, count, count, count, np.concatenate(pieces), json.dumps(records))

    def _decode(self, first: int, stage: Stage) -> list[Outcome[T]]:
        outcomes = []
        start = 0
        records = json.loads(stage.details)
        for unit, (size, details, doubts) in zip(self._block(first), records, strict=True):
            result = self._work.decode(unit, stage.result[start : start + size], details)
            outcomes.append(Outcome(result, [Doubt(*doubt) for doubt in doubts]))
            start += size
        return outcomes
