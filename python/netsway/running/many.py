"""One measure on many graphs, or at many settings; see docs/large-jobs.md."""

import hashlib
import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.doubts import collected_doubts, merge_doubts, warn_of
from netsway.errors import errors_in
from netsway.execution import Run, long_call
from netsway.execution.fingerprint import Fingerprint
from netsway.execution.run import seed_of
from netsway.execution.units import Outcome, Work, run_units
from netsway.graph import Graph, labels_of
from netsway.results import Scores
from netsway.results.export import jsonable
from netsway.running.bound import BoundMeasure

MANY = 16
"""From so many cases on they are the units of one job. Fewer are each a job of their own."""

SMALL_GRAPH = 250_000
"""Edges, up to which one thread to a graph is quicker than all threads on each in turn."""


class Place(str):
    """Such as `year 2020`. A message shows it without quotes."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Case:
    place: Place
    graph: Graph
    measure: BoundMeasure
    position: int = 0

    def opened(self) -> "Case":
        return self


class Openable(Protocol):
    """A case whose graph may take room, and so is made only for as long as it is needed."""

    @property
    def place(self) -> Place: ...

    def opened(self) -> Case: ...


def score_cases(cases: Sequence[Openable], how: Mapping[str, Any], most_edges: int) -> list[Scores]:
    """The scores of each case. A warning that several of them cause is given once."""
    first = cases[0].opened().measure
    wanted = [name for name in ("executor", "checkpoint") if how.get(name) is not None]
    if len(cases) < MANY and all(map(first.takes, wanted)):
        outcomes = [_score_alone(case.opened(), how, len(cases)) for case in cases]
    else:
        outcomes = run_cases(_Scoring(how.get("checkpoint")), cases, most_edges, **how)
    warn_of_each(cases, outcomes)
    return [outcome.result for outcome in outcomes]


def warn_of_each(cases: Sequence[Openable], outcomes: Sequence[Outcome[Any]]) -> None:
    places = [cases[k].place if x.doubts else k for k, x in enumerate(outcomes)]
    warn_of(merge_doubts({place: x.doubts for place, x in zip(places, outcomes, strict=True)}))


def seeded(measure: BoundMeasure, count: int) -> list[BoundMeasure]:
    """The measure for each case, without the job's way of running.

    A `Generator` gives its seeds here, in order, and not as threads happen to ask for them.
    """
    measure = replace(measure, how={})
    rng = measure.arguments.get("rng")
    if rng is None or isinstance(rng, numbers.Integral):
        return [measure] * count
    return [measure.with_arguments(rng=seed_of(rng)) for _ in range(count)]


def _own_checkpoint(path: Any, position: int) -> str:
    return f"{os.fspath(path)}.{position}"


def _score_alone(case: Case, how: Mapping[str, Any], count: int) -> Outcome[Scores]:
    measure = replace(case.measure, how=how)
    path = how.get("checkpoint")
    if isinstance(path, str | os.PathLike):
        own = _own_checkpoint(path, case.position)
        # A sweep of one value saved to the path itself.
        measure = measure.running(checkpoint=path if count == 1 and os.path.isfile(path) else own)
    with collected_doubts() as doubts, errors_in(case.place):
        return Outcome(measure.scores(case.graph), doubts)


@long_call
def run_cases(
    work: Work[Any],
    cases: Sequence[Openable],
    most_edges: int,
    *,
    purpose: str = "",
    in_turn: bool = False,
    threads: int | None = None,
    progress: Any = None,
    executor: Any = None,
    checkpoint: Any = None,
) -> list[Outcome[Any]]:
    """As one job, whose units are the cases. `purpose` tells a checkpoint's work from scoring."""
    first = cases[0].opened()
    identity = {"cases": purpose + _digest(cases)} if checkpoint is not None else {}
    title = f"{purpose.partition(' ')[0] or first.measure.name} on {len(cases):,} graphs"
    run = Run(title, first.graph, identity, threads, progress, executor, checkpoint)
    side_by_side = first.measure.is_ours and most_edges <= SMALL_GRAPH and not in_turn
    return run_units(run, work, cases, side_by_side=side_by_side)


def as_a_unit(measure: BoundMeasure) -> BoundMeasure:
    """The job has the threads, the progress and the checkpoint; its units have none."""
    return replace(measure, how={"progress": False} if measure.is_ours else {})


def _digest(cases: Sequence[Openable]) -> str:
    digest = hashlib.sha256()
    for case in (unit.opened() for unit in cases):
        fields = Fingerprint(case.graph, case.measure.arguments, None).fields
        digest.update(f"{case.place} {fields}".encode(errors="replace"))
    return digest.hexdigest()


@dataclass(frozen=True)
class _Scoring:
    checkpoint: Any

    def compute(self, unit: Openable) -> Scores:
        case = unit.opened()
        measure = as_a_unit(case.measure)
        if self.checkpoint is not None and measure.takes("checkpoint"):
            own = _own_checkpoint(self.checkpoint, case.position)
            if os.path.isfile(own):  # as releases up to 1.1 wrote for a panel of any size
                measure = measure.running(checkpoint=own)
        with errors_in(case.place):
            return measure.scores(case.graph)

    def encode(self, unit: Openable, scores: Scores) -> tuple[Floats, Any]:
        case = unit.opened()
        errors = scores.stderr
        cells = np.append(scores.to_numpy(), () if errors is None else errors.to_numpy())
        params = scores.params
        details = {
            "params": jsonable({x: params[x] for x in params if not _is_given(case, x, params[x])}),
            "names": list(params),
        }
        if tuple(scores) != case.graph.nodes:
            details["nodes"] = labels_of(case.graph).positions(list(scores), "checkpoint").tolist()
        return cells, details

    def decode(self, unit: Openable, cells: Floats, details: Any) -> Scores:
        case = unit.opened()
        labels = labels_of(case.graph)
        if "nodes" in details:
            labels = labels.take(np.array(details["nodes"], np.int64))
        saved = details["params"]
        params = {x: saved[x] if x in saved else case.measure.value_of(x) for x in details["names"]}
        errors = cells[len(labels) :]
        return Scores(labels, cells[: len(labels)], params, errors if len(errors) else None)


def _is_given(case: Case, name: str, value: Any) -> bool:
    """Such a value need not be saved, and JSON might not keep its type."""
    given = case.measure.value_of(name)
    return value is given or (
        isinstance(value, tuple) and isinstance(given, tuple) and value == given
    )
