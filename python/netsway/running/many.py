"""One measure on many graphs, or at many settings; see docs/large-jobs.md."""

import hashlib
import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.doubts import Doubt, collected_doubts, merge_doubts, warn_of
from netsway.errors import errors_in
from netsway.execution import Run, long_call
from netsway.execution.fingerprint import Fingerprint
from netsway.execution.seeds import seed_of
from netsway.execution.units import Outcome, Work, run_units
from netsway.graph import Graph, labels_of
from netsway.results import Scores
from netsway.results.export import jsonable
from netsway.running.bound import JOB_ARGUMENTS, BoundMeasure

MANY = 16
"""With at least so many cases, they are the units of one job. Fewer are each a job of their own."""

SMALL_GRAPH = 250_000
"""Up to so many edges, a thread for each graph is quicker than all threads on each in turn."""


class Place(str):
    """The name of a case, such as `year 2020`. A message shows it without quotes."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Case:
    """One graph, and the measure to run on it."""

    place: Place
    graph: Graph
    measure: BoundMeasure
    position: int = 0  # among all the cases

    def load(self) -> "Case":
        """Return itself, so that a ready case can serve as an `LazyCase`."""
        return self


class LazyCase(Protocol):
    """A case whose graph is built only when it is needed, so that not all are in memory at once."""

    @property
    def place(self) -> Place: ...

    def load(self) -> Case: ...


def score_cases(cases: Sequence[LazyCase], how: Mapping[str, Any], most_edges: int) -> list[Scores]:
    """Score each case. A warning that several of them cause is given once.

    `most_edges` is the number of edges in the largest of the graphs.
    """
    measure = cases[0].load().measure
    job_arguments = [name for name in JOB_ARGUMENTS if how.get(name) is not None]
    # A measure that takes no executor or checkpoint can still have them as the unit of a job.
    if len(cases) < MANY and all(map(measure.takes, job_arguments)):
        outcomes = [_score_alone(case.load(), how, len(cases)) for case in cases]
    else:
        outcomes = run_cases(_Scoring(how.get("checkpoint")), cases, most_edges, **how)
    warn_of_each(cases, outcomes)
    return [outcome.result for outcome in outcomes]


def warn_of_each(cases: Sequence[LazyCase], outcomes: Sequence[Outcome[Any]]) -> None:
    """Give the cases' warnings, one for each topic, with the places where it arose."""
    doubts_by_place: dict[Place | int, list[Doubt]] = {}
    for position, outcome in enumerate(outcomes):
        if outcome.doubts:
            doubts_by_place[cases[position].place] = outcome.doubts
        else:
            doubts_by_place[position] = []  # never named, but it shows that not all cases warned
    warn_of(merge_doubts(doubts_by_place))


def copies_with_seeds(measure: BoundMeasure, count: int) -> list[BoundMeasure]:
    """Make a copy of the measure for each case, without its `how`.

    If `rng` is a `Generator`, each copy gets a seed from it here, in order. Otherwise the result
    would depend on which thread happened to draw first.
    """
    measure = replace(measure, how={})
    rng = measure.arguments.get("rng")
    if rng is None or isinstance(rng, numbers.Integral):
        return [measure] * count
    return [measure.with_arguments(rng=seed_of(rng)) for _ in range(count)]


def _checkpoint_of_case(path: Any, case: Case) -> str:
    return f"{os.fspath(path)}.{case.position}"


def _score_alone(case: Case, how: Mapping[str, Any], case_count: int) -> Outcome[Scores]:
    """Score a case as a job of its own, with a checkpoint file of its own."""
    measure = replace(case.measure, how=how)
    path = how.get("checkpoint")
    if isinstance(path, str | os.PathLike):
        # A user may hold a checkpoint of a single case under the path itself. That one is resumed.
        is_saved_at_path = case_count == 1 and os.path.isfile(path)
        if not is_saved_at_path:
            measure = measure.with_how(checkpoint=_checkpoint_of_case(path, case))
    with collected_doubts() as doubts, errors_in(case.place):
        return Outcome(measure.scores(case.graph), doubts)


@long_call
def run_cases(
    work: Work[Any],
    cases: Sequence[LazyCase],
    most_edges: int,
    *,
    purpose: str = "",
    in_turn: bool = False,
    threads: int | None = None,
    progress: Any = None,
    executor: Any = None,
    checkpoint: Any = None,
) -> list[Outcome[Any]]:
    """Do the work on each case, as one job whose units are the cases.

    `purpose` describes work other than scoring, as in "screen ['Chile'] in". All of it enters the
    checkpoint's fingerprint, and its first word titles the job. `in_turn` keeps the cases from
    running side by side.
    """
    first = cases[0].load()
    identity = {}
    if checkpoint is not None:
        identity["cases"] = purpose + _digest(cases)
    first_word, _, _ = purpose.partition(" ")
    name = first_word or first.measure.name
    title = f"{name} on {len(cases):,} graphs"
    run = Run(title, first.graph, identity, threads, progress, executor, checkpoint)
    side_by_side = first.measure.is_built_in and most_edges <= SMALL_GRAPH and not in_turn
    return run_units(run, work, cases, side_by_side=side_by_side)


def as_a_unit(measure: BoundMeasure) -> BoundMeasure:
    """The measure as one unit of a job, which itself has the threads, progress and checkpoint."""
    if measure.is_built_in:
        return replace(measure, how={"progress": False})
    return replace(measure, how={})


def _digest(cases: Sequence[LazyCase]) -> str:
    """Hash each case's place, graph and arguments. This is part of the checkpoint's format."""
    digest = hashlib.sha256()
    for unit in cases:
        case = unit.load()
        fields = Fingerprint(case.graph, case.measure.arguments, solved=None).fields
        digest.update(f"{case.place} {fields}".encode(errors="replace"))
    return digest.hexdigest()


@dataclass(frozen=True)
class _Scoring:
    """The `Work` of scoring one case."""

    checkpoint: Any  # the path of the job's checkpoint, or None

    def compute(self, unit: LazyCase) -> Scores:
        case = unit.load()
        measure = as_a_unit(case.measure)
        if self.checkpoint is not None and measure.takes("checkpoint"):
            # Releases up to 1.1 wrote a file for each case, however many. Such a file is resumed.
            path = _checkpoint_of_case(self.checkpoint, case)
            if os.path.isfile(path):
                measure = measure.with_how(checkpoint=path)
        with errors_in(case.place):
            return measure.scores(case.graph)

    def encode(self, unit: LazyCase, scores: Scores) -> tuple[Floats, Any]:
        """Return the scores followed by their standard errors, and the details.

        The details hold the `"names"` of all the params, the values of those `"params"` that the
        case cannot supply again, and the positions of the `"nodes"` unless they are the graph's.
        """
        case = unit.load()
        cells = scores.to_numpy()
        errors = scores.stderr
        if errors is not None:
            cells = np.append(cells, errors.to_numpy())
        params_to_save = {}
        for name, value in scores.params.items():
            if not _is_argument_of(case, name, value):
                params_to_save[name] = value
        details = {"params": jsonable(params_to_save), "names": list(scores.params)}
        if tuple(scores) != case.graph.nodes:
            details["nodes"] = labels_of(case.graph).positions(list(scores), "checkpoint").tolist()
        return cells, details

    def decode(self, unit: LazyCase, cells: Floats, details: Any) -> Scores:
        case = unit.load()
        labels = labels_of(case.graph)
        if "nodes" in details:
            labels = labels.take(np.array(details["nodes"], np.int64))
        params = {}
        for name in details["names"]:
            params[name] = details["params"].get(name, case.measure.value_of(name))
        errors = None
        if len(cells) > len(labels):
            errors = cells[len(labels) :]
        return Scores(labels, cells[: len(labels)], params, errors)


def _is_argument_of(case: Case, name: str, value: Any) -> bool:
    """Whether a param merely repeats an argument of the case.

    Such a param is not saved, since JSON might change its type, as from a tuple to a list.
    """
    argument = case.measure.value_of(name)
    if value is argument:
        return True
    return isinstance(value, tuple) and isinstance(argument, tuple) and value == argument
