"""Many measures on one graph."""

import html
import itertools
import os
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netsway import checks
from netsway.comparison.agreement import correlations, is_constant, rank_correlation
from netsway.comparison.judging import Leaders, leaderboards, name_of
from netsway.epidemic.models import Model, rate_on
from netsway.epidemic.simulation import outbreak_size
from netsway.errors import (
    InputError,
    TooLargeError,
    collected_doubts,
    each_doubt_once,
    listed,
    warn,
    warn_of,
)
from netsway.execution import Progress, Rng, Run, long_call
from netsway.execution.limits import limits, work_limit
from netsway.graph import Graph, GraphLike, Labels, as_graph, labels_of
from netsway.io import read_scores
from netsway.measures import registry
from netsway.results import Influence, Scores, Table
from netsway.results.scores import as_scores
from netsway.running.bound import bind, bind_what_applies

DEFAULT_STEPS = 2e10
"""The most work for a measure that the caller did not ask for by name."""

IF_SUITED = object()
"""As an entry of `measures`: the measure of that name, if it is among the graph's defaults."""


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """What `compare` found.

    Attributes:
        scores: A table of nodes by measures.
        tau, gamma, rho: The correlations of each two measures, as in `tau["lric", "degree"]`.
        leaderboard: A row for each measure, best first. With several models, the means over them.
        outbreaks: Each node's outbreak, which the leaderboard judges by; the mean, with several.
        skipped: The measures left out, with the reasons.
        leaderboards, outbreaks_by_model: The same two for each model.
        rates: Each model's chance of infection on this graph.
    """

    scores: Table
    tau: Influence
    gamma: Influence
    leaderboard: Table | None
    outbreaks: Scores | None
    skipped: dict[str, str]
    rho: Influence | None = None
    leaderboards: dict[Model, Table] = field(default_factory=dict)
    outbreaks_by_model: dict[Model, Scores] = field(default_factory=dict)
    rates: dict[Model, float | str | None] = field(default_factory=dict)

    def top(self, k: int = 10) -> Leaders:
        """Each measure's top `k` side by side, with their outbreaks if an epidemic was run.

        The true top comes last, as `"outbreak"`. Without an epidemic, each node has its score.
        """
        columns, sizes = {str(x): self.scores[x].top(k) for x in self.scores}, self.outbreaks
        if sizes is None:
            return Leaders(columns, "score")
        columns = {name: [(node, sizes[node]) for node, _ in top] for name, top in columns.items()}
        return Leaders(columns | {"outbreak": sizes.top(k)}, "reach")

    def reach(self, measure: str, k: int = 10) -> Table:
        """The outbreak of each of a measure's top `k` nodes, with a column for each model."""
        if not self.outbreaks_by_model:
            raise InputError("No epidemic was run; give compare a model with against.")
        best = self.scores[measure]._order()[: checks.integer("k", k)]
        columns = {name_of(model): x._take(best) for model, x in self.outbreaks_by_model.items()}
        return Table(columns, self.tau.params | {"measure": measure})

    def _left_out(self) -> list[str]:
        return [f"Left out {name}: {reason}" for name, reason in self.skipped.items()]

    def __repr__(self) -> str:
        main = self.tau._preview() if self.leaderboard is None else self.leaderboard._grid()
        return "\n".join([main.text(), *self._left_out()])

    def _repr_html_(self) -> str:
        main = self.tau._grid() if self.leaderboard is None else self.leaderboard._grid()
        return main.html() + "".join(f"<p>{html.escape(line)}</p>" for line in self._left_out())


@long_call
def compare(
    graph: GraphLike,
    measures: Any = None,
    *,
    against: Model | Sequence[Model] | None = None,
    k: int | Sequence[int] = 10,
    runs: int = 10_000,
    rng: Rng = None,
    threads: int | None = None,
    progress: Progress = None,
    arguments: Mapping[str, Any] | None = None,
) -> Comparison:
    """Score a graph by many measures, and see how they agree with each other and with an epidemic.

    Args:
        measures: A list of measure names, score mappings, tables, files of scores, and functions of
            a `Graph` (those of NetworkX get theirs); or a mapping from a name of your own to any of
            those. By default, all that suit the graph's kind and take seconds on it.
        against: One model or several, whose `outbreak_size` the `leaderboard` judges by.
        k: The size of the top that the leaderboard compares, or several sizes.
        arguments: For the measures given by name, such as `{"quota": 0.25}`. Each takes its own.

    >>> import netsway as ns
    >>> result = compare([(1, 2), (2, 3), (3, 4)], ["harmonic", "pagerank"], against=ns.IC(1))
    >>> result.leaderboard["tau"].top(2)
    [('harmonic', 1.0), ('pagerank', -1.0)]
    """
    graph, ks = as_graph(graph), [checks.integer("k", x) for x in _several(k) or [k]]
    settings = {"against": against, "k": k, "runs": checks.integer("runs", runs), "rng": rng}
    run = Run("compare", graph, settings | ({"arguments": arguments} if arguments else {}), threads)
    entries = _named(list(registry.MEASURES) if measures is None else measures, graph)
    _check_taken(arguments or {}, entries)
    how: dict[str, Any] = {"threads": threads, "progress": progress}
    outbreaks = {}
    for model in [] if against is None else _several(against):
        sizes = outbreak_size(graph, model, runs=runs, rng=run.seed, **how)
        if is_constant(sizes):
            raise InputError(
                f"Under {model} every node has the same outbreak, so there is nothing to judge by."
            )
        outbreaks[model] = sizes
    if measures is None:
        entries = dict.fromkeys(entries, IF_SUITED)
    with each_doubt_once():
        columns, seconds, skipped = _score_all(graph, entries, {**(arguments or {}), **how})
    tau, gamma, rho = _agreement(columns, run.params)
    if not outbreaks:
        return Comparison(Table(columns), tau, gamma, None, None, skipped, rho)
    board, boards = leaderboards(columns, seconds, outbreaks, ks, run.params)
    if len(outbreaks) > 1:
        mean = np.mean([x._values for x in outbreaks.values()], axis=0)
        sizes = Scores(labels_of(graph), mean, run.params | {"measure": "outbreak_size"})
    rates = {model: rate_on(graph, model) for model in outbreaks}
    return Comparison(
        Table(columns), tau, gamma, board, sizes, skipped, rho, boards, outbreaks, rates
    )


def _score_all(
    graph: Graph, entries: Mapping[str, Any], options: dict[str, Any]
) -> tuple[dict[str, Scores], dict[str, float], dict[str, str]]:
    """The rankings, the seconds that each took, and why the others were left out."""
    columns = {}
    seconds = {}
    skipped = {}
    for name, entry in entries.items():
        start = time.perf_counter()
        with collected_doubts() as doubts:
            if entry is IF_SUITED:
                result = scores_if_suited(graph, name, options)
            else:
                result = _scores(graph, name, entry, options)
        if isinstance(result, Scores) and not is_constant(result):
            columns[name] = result
            seconds[name] = time.perf_counter() - start
            warn_of(x for x in doubts if entry is not IF_SUITED or x.topic != "ties")
            continue
        skipped[name] = result if isinstance(result, str) else "it gives every node the same score."
        if entry is not IF_SUITED:
            warn(" ".join([f"Left out {name}: {skipped[name]}", *(x.text for x in doubts)]))
    return columns, seconds, skipped


def _several(given: Any) -> list[Any]:
    is_many = isinstance(given, Iterable) and not isinstance(given, str | Scores | Table)
    return list(given) if is_many else [given]


def _check_taken(arguments: Mapping[str, Any], entries: Mapping[str, Any]) -> None:
    names: list[Any] = [
        name if x is IF_SUITED else x
        for name, x in entries.items()
        if x is IF_SUITED or isinstance(x, str)
    ]
    found = [registry.find(name)[1] for name in names]
    stray = [x for x in arguments if not any(entry.takes(x) for entry in found)]
    for name, entry in zip(names, found, strict=True):  # a fixed one gets a message of its own
        bind(name, {x: arguments[x] for x in stray if x in entry.fixed})
    if stray := [x for x in stray if not any(x in entry.fixed for entry in found)]:
        raise InputError(f"None of the measures takes {listed(stray)}.")


def _agreement(columns: dict[str, Scores], params: dict[str, Any]) -> list[Influence]:
    names = Labels(columns)
    pairs = np.ones((3, len(names), len(names)))
    for (i, a), (j, b) in itertools.combinations(enumerate(columns.values()), 2):
        pairs[:, i, j] = pairs[:, j, i] = *correlations(a, b), rank_correlation(a, b)
    titles = "Kendall's tau", "Goodman and Kruskal's gamma", "Spearman's rho"
    return [
        Influence(names, names, x, params | {"measure": title})
        for x, title in zip(pairs, titles, strict=True)
    ]


def _named(measures: Any, graph: Graph) -> dict[str, Any]:
    pairs: Iterable[tuple[Any, Any]] = ((None, entry) for entry in _several(measures))
    is_frame = hasattr(measures, "iloc") and hasattr(measures, "columns")
    if is_frame or (isinstance(measures, Mapping) and not isinstance(measures, Scores)):
        pairs = measures.items()
    entries: dict[str, Any] = {}
    for stem, entry in (own for pair in pairs for own in _columns_of(*pair, graph)):
        name = stem
        for copy in itertools.count(2):
            if name not in entries:
                break
            name = f"{stem}_{copy}"
        entries[name] = entry
    if not entries:
        raise InputError("measures is empty; name some, or leave it out for the defaults.")
    return entries


def _columns_of(name: Any, entry: Any, graph: Graph) -> list[tuple[Any, Any]]:
    """A table or a file may hold several rankings."""
    is_path = isinstance(entry, str) and entry not in registry.MEASURES and os.path.isfile(entry)
    if is_path or isinstance(entry, os.PathLike):
        entry = read_scores(entry, graph)
    if isinstance(entry, Table):
        parameter = entry.params.get("parameter")
        titles = {x: f"{parameter}={x}" if parameter else str(x) for x in entry}
        if name is not None:
            titles = {
                x: f"{name} {title}" if titles.keys() - {x} else name for x, title in titles.items()
            }
        return [(title, entry[x]) for x, title in titles.items()]
    if isinstance(entry, str):
        registry.find(entry)
    own = entry._name if isinstance(entry, Scores) else getattr(entry, "__name__", "scores")
    return [
        (name if name is not None else entry if isinstance(entry, str) else own.strip("<>"), entry)
    ]


def _scores(graph: Graph, name: str, entry: Any, options: dict[str, Any]) -> Scores:
    if isinstance(entry, str):
        return bind_what_applies(entry, options).scores(graph)
    if callable(entry):
        entry = bind(entry, {}).call(graph)
    return as_scores(entry, name, labels_of(graph))


def scores_if_suited(graph: Graph, name: str, options: dict[str, Any]) -> Scores | str:
    """The scores of a measure that nobody asked for by name, or why there are none."""
    if reason := registry.find(name)[1].unsuited(graph):
        return f"{reason}."
    try:
        with limits(work=min(DEFAULT_STEPS, work_limit())):
            return bind_what_applies(name, options).scores(graph)
    except TooLargeError:
        return "it would take long on a graph of this size; name it to run it anyway."
    except InputError as error:
        return str(error)
