"""How `compare` scores its entrants, and what it judges them by."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from netsway.base import checks
from netsway.base.messages import arg
from netsway.comparison.dismantling import dismantle
from netsway.comparison.entrants import Rankings, one_or_several, rate_arguments, score_all
from netsway.comparison.judging import Row, Truth, judge_as_set, judge_singly, simulate_truth
from netsway.epidemic.models import IC, SIR, Model, rate_on_graph
from netsway.errors import InputError
from netsway.execution import Rng
from netsway.graph import Graph, labels_of
from netsway.results import Scores
from netsway.results.scores import as_scores

_GIVEN = "the given scores"  # stands for the model, when the user gives the truth


@dataclass(frozen=True)
class Trial:
    """The arguments of `compare` other than the graph, and the steps that depend on them."""

    measures: Any
    against: Any
    k: int | Sequence[int]
    runs: int
    rng: Rng
    how: dict[str, Any]  # `threads` and `progress`
    arguments: Mapping[str, Any]
    task: str

    @property
    def has_given_truth(self) -> bool:
        """Whether `against` holds the user's own scores, and not models."""
        return hasattr(self.against, "items")

    @property
    def models(self) -> list[Model]:
        """The epidemic models in `against`, if it holds any."""
        if self.against is None or self.has_given_truth:
            return []
        return one_or_several(self.against)

    @property
    def ks(self) -> list[int]:
        """The sizes of the tops to compare."""
        ks = one_or_several(self.k)
        if not ks:
            ks = [self.k]  # so that the check below refuses the empty list
        return [checks.integer("k", k) for k in ks]

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments as the result's `params` record them."""
        settings = {"against": self.against, "k": self.k, "runs": self.runs, "rng": self.rng}
        if self.has_given_truth:
            settings["against"] = _GIVEN
        if self.arguments:
            settings["arguments"] = self.arguments
        settings["task"] = self.task
        return settings

    def check_task(self, graph: Graph) -> None:
        """Refuse arguments that do not fit the task."""
        if self.task == "set":
            if not self.models:
                raise InputError(
                    f"The task 'set' needs an epidemic; give a model with {arg('against')}."
                )
            if len(self.ks) > 1 or self.ks[0] > len(graph):
                raise InputError(
                    f"The task 'set' needs one k, of at most the {len(graph):,} nodes."
                )
        if self.task == "dismantle" and self.against is not None:
            raise InputError(f"Dismantling runs no epidemic; leave out {arg('against')}.")

    def find_truths(self, graph: Graph, seed: int) -> dict[Any, Truth]:
        """Find each node's outbreak under each model. Only the task "single" needs them."""
        if self.has_given_truth:
            return {_GIVEN: Truth(as_scores(self.against, "against", labels_of(graph)))}
        truths = {}
        if self.task == "single":
            for model in self.models:
                truths[model] = simulate_truth(graph, model, self.runs, seed, **self.how)
        return truths

    def score(self, graph: Graph, entrants: Mapping[str, Any]) -> Rankings:
        """Score the entrants. One that assumes a chance of infection gets the first model's."""
        first_model = next(iter(self.models), None)
        return self._score_for_model(graph, entrants, first_model)

    def judge(
        self,
        graph: Graph,
        entrants: Mapping[str, Any],
        rankings: Rankings,
        truths: Mapping[Any, Truth],
        seed: int,
    ) -> dict[Any, dict[str, Row]]:
        """Judge the rankings. Returns their leaderboard rows, by model and then by name."""
        models = list(truths)
        if self.task == "set":  # which has no truths, since each ranking starts its own epidemic
            models = self.models
        rows_by_model: dict[Any, dict[str, Row]] = {}
        for model in models:
            rescored = self._rescore(graph, entrants, rankings, model)
            rows = {}
            for name, scores in (rankings.scores | rescored).items():
                seconds = rankings.seconds[name]
                if self.task == "single":
                    row = judge_singly(scores, truths[model], seconds, self.ks)
                else:
                    row = judge_as_set(
                        graph, scores, model, self.ks[0], self.runs, seed, **self.how
                    )
                    row["seconds"] = seconds
                rows[name] = row
            rows_by_model[model] = rows
        return rows_by_model

    def _rescore(
        self, graph: Graph, entrants: Mapping[str, Any], rankings: Rankings, model: Any
    ) -> dict[str, Scores]:
        """Score again, at this model's chance of infection, the entrants that assume one.

        The first model needs no such scores, since `rankings` was made at its chance.
        """
        if model == _GIVEN or model in self.models[:1]:
            return {}
        names = [name for name in rate_arguments(entrants) if name in rankings.scores]
        affected = {name: entrants[name] for name in names}
        return self._score_for_model(graph, affected, model).scores

    def _score_for_model(self, graph: Graph, entrants: Mapping[str, Any], model: Any) -> Rankings:
        """Score at the model's chance of infection, unless the user's arguments set another."""
        chance = _chance_of_passing(graph, model)
        assumed = {}
        if chance is not None:
            assumed = dict.fromkeys(rate_arguments(entrants).values(), chance)
        return score_all(graph, entrants, {**assumed, **self.arguments, **self.how})


def judge_by_dismantling(graph: Graph, rankings: Rankings, seed: int) -> dict[str, Row]:
    """Judge each ranking by how fast the graph falls apart when nodes go in that order."""
    rows: dict[str, Row] = {}
    for name, scores in rankings.scores.items():
        area = dismantle(graph, scores, rng=seed).area
        rows[name] = {"area": area, "seconds": rankings.seconds[name]}
    return rows


def _chance_of_passing(graph: Graph, model: Any) -> float | None:
    """The chance that an infected node ever infects a given neighbour.

    It is None unless the model has one positive rate for all edges. Under SIR a node tries at each
    step until it recovers, and the formula is the sum of that geometric series.
    """
    if not isinstance(model, IC | SIR):
        return None
    rate = rate_on_graph(graph, model)
    if not (isinstance(rate, int | float) and rate > 0):
        return None
    recovery = getattr(model, "recovery", 1)
    if recovery < 1:
        return rate / (rate + recovery - rate * recovery)
    return rate
