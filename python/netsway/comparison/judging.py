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
from netsway.execution.seeds import derived_seed
from netsway.graph import Graph, Node, labels_of
from netsway.results import Scores
from netsway.results.scores import ranks_of, values_of

Row: TypeAlias = dict[str, float | None]
"""The figures of one ranking, by the titles of a leaderboard's columns. None is a blank."""

_BATCHES = 8  # into which the second simulation is split, to estimate the noise


class Leaders(Shown, Mapping[str, list[tuple[Node, float]]]):
    """The top nodes of several rankings side by side, as `Comparison.top` gives them.

    It maps each ranking's name to a list of (node, value), the highest node first. The value is the
    node's outbreak if an epidemic was run, and otherwise its score.
    """

    def __init__(self, columns: dict[str, list[tuple[Node, float]]], value: str) -> None:
        self._columns = columns
        self._value = value  # what the values are called

    def __getitem__(self, name: str) -> list[tuple[Node, float]]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def _by_rank(self) -> Iterator[tuple[int, tuple[tuple[Node, float], ...]]]:
        """Yield each rank, with the (node, value) that each ranking has there."""
        return enumerate(zip(*self.values(), strict=True), start=1)

    def _grid(self) -> Grid:
        header = ["rank"]
        for name in self:
            header += [name, f"{name} {self._value}"]
        rows = []
        for rank, leaders in self._by_rank():
            row: list[Any] = [rank]
            for node, value in leaders:
                row += [node, value]
            rows.append(tuple(row))
        return Grid(header, rows)

    def _preview(self) -> Grid:
        rows = []
        for rank, leaders in self._by_rank():
            cells = [f"{node} ({value:.4g})" for node, value in leaders]
            rows.append((rank, *cells))
        return Grid(["rank", *self], rows, f"Each node with its {self._value}:")


@dataclass(frozen=True)
class Truth:
    """The outbreaks that rankings are judged by.

    If they were simulated, `batches` holds a second, independent simulation of about as many runs,
    in equal parts. It shows how much of a result is noise.
    """

    sizes: Scores
    batches: Sequence[Floats] = ()

    @property
    def repeatability(self) -> float | None:
        """Kendall's tau between the two simulations, or None if the truth was given."""
        if not self.batches:
            return None
        return self._tau_with(self.sizes, np.sum(self.batches, axis=0))

    def tau_error(self, scores: Scores) -> float:
        """The standard error of a ranking's tau.

        It is the jackknife estimate: how far tau moves when each batch in turn is left out.
        """
        total = np.sum(self.batches, axis=0)
        taus = [self._tau_with(scores, total - batch) for batch in self.batches]
        return float(np.std(taus) * math.sqrt(len(taus) - 1))

    def _tau_with(self, scores: Scores, sizes: Floats) -> float:
        outbreaks = Scores(labels_of(self.sizes), sizes, {})
        if is_constant(outbreaks):
            return 0.0
        return correlations(scores, outbreaks).tau


def simulate_truth(graph: Graph, model: Model, runs: int, seed: int, **how: Any) -> Truth:
    """Simulate each node's outbreak, and then do so again in batches."""
    sizes = outbreak_size(graph, model, runs=runs, rng=seed, **how)
    if is_constant(sizes):
        raise InputError(
            f"Under {model} every node has the same outbreak, so there is nothing to judge by."
        )
    runs_per_batch = math.ceil(runs / _BATCHES)
    batches = []
    for number in range(1, _BATCHES + 1):  # round 0 would repeat the seed above
        batch_seed = derived_seed(seed, number)
        batch = outbreak_size(graph, model, runs=runs_per_batch, rng=batch_seed, **how)
        batches.append(batch.to_numpy())
    return Truth(sizes, batches)


def judge_singly(scores: Scores, truth: Truth, seconds: float | None, ks: Sequence[int]) -> Row:
    """Judge a ranking by the outbreak that each node would start alone.

    The plain columns are for the first of `ks`. If there are several, each also gets columns such
    as `reach@50`.
    """
    top = _judge_top(scores, truth.sizes, ks[0])
    row: Row = {
        "tau": correlations(scores, truth.sizes).tau,
        "jaccard": top["jaccard"],
        "monotonicity": monotonicity(scores),
        "seconds": seconds,
        "imprecision": top["imprecision"],
        "reach": top["reach"],
    }
    if len(ks) > 1:
        for k in ks:
            for title, figure in _judge_top(scores, truth.sizes, k).items():
                row[f"{title}@{k}"] = figure
    if truth.batches:
        row["tau_stderr"] = truth.tau_error(scores)
    return row


def _judge_top(scores: Scores, outbreaks: Scores, k: int) -> dict[str, float]:
    """Compare a ranking's top `k` with the `k` nodes that start the largest outbreaks."""
    reach = _mean_reach(scores, outbreaks, k)
    best_reach = _mean_reach(outbreaks, outbreaks, k)
    imprecision = 0.0
    if best_reach > 0:
        imprecision = max(1 - reach / best_reach, 0)
    jaccard = top_jaccard(scores, outbreaks, k)
    return {"jaccard": jaccard, "imprecision": imprecision, "reach": reach}


def _mean_reach(scores: Scores, outbreaks: Scores, k: int) -> float:
    """The mean outbreak of the top `k`. Nodes that tie for its last places share them."""
    return dot(places_in_top(scores, k), values_of(outbreaks)) / min(k, len(scores))


def judge_as_set(
    graph: Graph, scores: Scores, model: Model, k: int, runs: int, seed: int, **how: Any
) -> Row:
    """Judge a ranking by the outbreak that its top `k` start together. Ties are drawn by lot."""
    tie_order = np.random.default_rng(seed).permutation(len(graph))
    best_first = tie_order[np.argsort(ranks_of(scores)[tie_order], kind="stable")]
    spreaders = labels_of(graph).take(best_first[:k]).all
    outbreak = simulate(graph, model, spreaders, runs=runs, rng=seed, **how)
    return {"reach": outbreak.mean, "reach_stderr": outbreak.stderr}


def model_name(model: Any) -> str:
    """A short name for a model, such as `SIR(0.1, 1)`. A string stands for itself."""
    if isinstance(model, str):
        return model
    settings = ", ".join(map(_setting_text, settings_of(model).values()))
    return f"{type(model).__name__}({settings})"


def _setting_text(setting: Any) -> str:
    if isinstance(setting, float):
        return f"{setting:.4g}"
    return str(setting)
