"""Judging rankings by the outbreaks that their nodes would start."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from netsway.base.arrays import Floats, dot
from netsway.base.display import Grid, Shown
from netsway.comparison.agreement import (
    correlations,
    is_constant,
    monotonicity,
    places_in_top,
    top_jaccard,
)
from netsway.epidemic.models import Model, settings_of
from netsway.epidemic.simulation import outbreak_size, simulate
from netsway.errors import InputError
from netsway.execution.run import derived_seed
from netsway.graph import Graph, Labels, Node, labels_of
from netsway.results import Scores, Table
from netsway.results.scores import ranks_of, values_of

Row: TypeAlias = dict[str, float | None]

LOWER_IS_BETTER = ("area", "mean rank")
_BATCHES = 8


class Leaders(Shown, Mapping[str, list[tuple[Node, float]]]):
    """The top nodes of several rankings side by side: each name maps to a list of (node, value)."""

    def __init__(self, columns: dict[str, list[tuple[Node, float]]], value: str) -> None:
        self._columns, self._value = columns, value

    def __getitem__(self, name: str) -> list[tuple[Node, float]]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def _grid(self) -> Grid:
        header = ["rank", *(x for name in self for x in (name, f"{name} {self._value}"))]
        rows = enumerate(zip(*self.values(), strict=True), 1)
        return Grid(header, [(rank, *(x for pair in row for x in pair)) for rank, row in rows])

    def _preview(self) -> Grid:
        rows = enumerate(zip(*self.values(), strict=True), 1)
        cells = [(rank, *(f"{node} ({x:.4g})" for node, x in row)) for rank, row in rows]
        return Grid(["rank", *self], cells, f"Each node with its {self._value}:")


@dataclass(frozen=True)
class Truth:
    """What rankings are judged by. A simulated one has independent batches of further runs."""

    sizes: Scores
    batches: Sequence[Floats] = ()

    @classmethod
    def simulated(cls, graph: Graph, model: Model, runs: int, seed: int, **how: Any) -> "Truth":
        sizes = outbreak_size(graph, model, runs=runs, rng=seed, **how)
        if is_constant(sizes):
            raise InputError(
                f"Under {model} every node has the same outbreak, so there is nothing to judge by."
            )
        seeds = (derived_seed(seed, k) for k in range(1, _BATCHES + 1))
        each = math.ceil(runs / _BATCHES)
        batches = [outbreak_size(graph, model, runs=each, rng=own, **how) for own in seeds]
        return cls(sizes, [batch.to_numpy() for batch in batches])

    def _tau_with(self, scores: Scores, values: Floats) -> float:
        other = Scores(labels_of(self.sizes), values, {})
        return 0.0 if is_constant(other) else correlations(scores, other)[0]

    @property
    def repeatability(self) -> float | None:
        """Kendall's tau with a second truth of as many runs."""
        return self._tau_with(self.sizes, np.sum(self.batches, axis=0)) if self.batches else None

    def tau_error(self, scores: Scores) -> float:
        """By the jackknife: how far tau moves when each batch in turn is left out."""
        total = np.sum(self.batches, axis=0)
        taus = [self._tau_with(scores, total - batch) for batch in self.batches]
        return float(np.std(taus) * math.sqrt(len(taus) - 1))


def mean_reach(scores: Scores, outbreaks: Scores, k: int) -> float:
    """Of the top k. Nodes that tie for its last places share them, so node order plays no part."""
    return dot(places_in_top(scores, k), values_of(outbreaks)) / min(k, len(scores))


def judge_singly(scores: Scores, truth: Truth, seconds: float | None, ks: Sequence[int]) -> Row:
    outbreaks = truth.sizes

    def of_top(k: int) -> dict[str, float]:
        reach = mean_reach(scores, outbreaks, k)
        best = mean_reach(outbreaks, outbreaks, k)
        return {
            "jaccard": top_jaccard(scores, outbreaks, k),
            "imprecision": max(1 - reach / best, 0) if best > 0 else 0.0,
            "reach": reach,
        }

    first = of_top(ks[0])
    row: Row = {"tau": correlations(scores, outbreaks)[0], "jaccard": first["jaccard"]}
    row |= {"monotonicity": monotonicity(scores), "seconds": seconds, **first}
    row |= {f"{name}@{k}": x for k in ks if ks[1:] for name, x in of_top(k).items()}
    return row | ({"tau_stderr": truth.tau_error(scores)} if truth.batches else {})


def judge_as_set(
    graph: Graph, scores: Scores, model: Model, k: int, runs: int, seed: int, **how: Any
) -> Row:
    """Ties for the last places are drawn by lot."""
    lots = np.random.default_rng(seed).permutation(len(graph))
    top = lots[np.argsort(ranks_of(scores)[lots], kind="stable")[:k]]
    outbreak = simulate(graph, model, labels_of(graph).take(top).all, runs=runs, rng=seed, **how)
    return {"reach": outbreak.mean, "reach_stderr": outbreak.stderr}


def mean_rows(boards: Mapping[Any, Mapping[str, Row]], lead: str) -> dict[str, Row]:
    """Over the models, each of which also gets a column of its own."""
    means: dict[str, Row] = {}
    for name in next(iter(boards.values())):
        rows = [board[name] for board in boards.values()]
        means[name] = {title: _mean([row.get(title) for row in rows]) for title in rows[0]}
        if len(boards) > 1:
            means[name] |= {f"{lead} {name_of(x)}": own[name][lead] for x, own in boards.items()}
    return means


def _mean(values: Sequence[Any]) -> float | None:
    return None if None in values else float(np.mean(values))


def name_of(model: Any) -> str:
    if isinstance(model, str):
        return model
    settings = (f"{x:.4g}" if isinstance(x, float) else str(x) for x in settings_of(model).values())
    return f"{type(model).__name__}({', '.join(settings)})"


def board_of(
    rows: Mapping[str, Row], lead: str, params: dict[str, Any], caption: str = ""
) -> Table:
    """Best first. A figure that is `None` is a blank cell."""
    sign = 1 if lead in LOWER_IS_BETTER else -1
    names = sorted(rows, key=lambda name: sign * (rows[name][lead] or 0))
    titles = list(rows[names[0]]) if names else [lead]
    columns = {}
    for title in titles:
        cells = {name: rows[name][title] for name in names if rows[name].get(title) is not None}
        errors = [rows[name].get(f"{title}_stderr") for name in cells]
        stderr = None if None in errors or not errors else np.array(errors)
        columns[title] = Scores(Labels(cells), list(cells.values()), {"measure": title}, stderr)
    return Table(columns, params, "measure", caption=caption)
