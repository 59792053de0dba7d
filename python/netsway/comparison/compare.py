"""Many measures on one graph, or on several."""

import html
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.display import grid_of, key_text, preview_of
from netsway.base.doubts import collected_doubts, each_doubt_once, merge_doubts, warn_of
from netsway.base.messages import arg
from netsway.comparison import judging
from netsway.comparison.agreement import correlations, rank_correlation
from netsway.comparison.dismantling import dismantle
from netsway.comparison.entrants import (
    IF_SUITED,
    check_taken,
    name_entrants,
    one_or_several,
    rate_arguments,
    score_all,
)
from netsway.comparison.judging import Leaders, Row, Truth, name_of
from netsway.epidemic.models import IC, SIR, Model, rate_on
from netsway.errors import InputError, errors_in
from netsway.execution import Progress, Rng, Run, long_call
from netsway.execution.run import seed_of
from netsway.graph import Graph, GraphLike, Labels, as_graph, labels_of
from netsway.measures import registry
from netsway.results import Influence, Scores, Table
from netsway.results.scores import as_scores, best_first, scores_at, table_of

LEADS = {"single": "tau", "set": "reach", "dismantle": "area"}
"""For each task, the column that decides."""

_GIVEN = "the given scores"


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
        repeatability: Kendall's tau between the outbreaks and a second, independent simulation; the
            lowest, with several models. A measure near it is as good as these runs can tell.
        networks: With several graphs, the comparison on each. The leaderboard then has a column for
            each and their `mean rank`, and the other fields are those of the first.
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
    repeatability: float | None = None
    networks: dict[Any, "Comparison"] = field(default_factory=dict)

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
        best = best_first(self.scores[measure])[: checks.integer("k", k)]
        columns = {
            name_of(model): scores_at(x, best) for model, x in self.outbreaks_by_model.items()
        }
        return Table(columns, self.tau.params | {"measure": measure})

    def _left_out(self) -> list[str]:
        return [f"Left out {name}: {reason}" for name, reason in self.skipped.items()]

    def _remarks(self) -> list[str]:
        if self.repeatability is None:
            return self._left_out()
        noise = (
            f"Two independent simulations agree with a tau of {self.repeatability:.3f}. A lead of "
            "less than twice tau_stderr is within their noise."
        )
        return [noise, *self._left_out()]

    def __repr__(self) -> str:
        main = preview_of(self.tau) if self.leaderboard is None else grid_of(self.leaderboard)
        return "\n".join([main.text(), *self._remarks()])

    def _repr_html_(self) -> str:
        main = grid_of(self.tau) if self.leaderboard is None else grid_of(self.leaderboard)
        return main.html() + "".join(f"<p>{html.escape(line)}</p>" for line in self._remarks())


@long_call
def compare(
    graph: GraphLike | Mapping[Any, GraphLike],
    measures: Any = None,
    *,
    against: Model | Sequence[Model] | Mapping[Any, Any] | None = None,
    k: int | Sequence[int] = 10,
    runs: int = 10_000,
    rng: Rng = None,
    threads: int | None = None,
    progress: Progress = None,
    arguments: Mapping[str, Any] | None = None,
    task: str = "single",
) -> Comparison:
    """Score a graph by many measures, and see how they agree with each other and with an epidemic.

    Args:
        graph: One graph, or a mapping from names to several.
        measures: A list of measure names, score mappings, tables, files of scores, and functions of
            a `Graph` or of a NetworkX graph; or a mapping from a name of your own to any of
            those. By default, all that suit the graph's kind and take seconds on it.
        against: One model or several, whose `outbreak_size` the `leaderboard` judges by. Or
            your own ground truth, as scores; for several graphs, a mapping from name to scores.
        k: The size of the top that the leaderboard compares, or several sizes.
        runs: How many epidemics to average over.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        arguments: For the measures given by name, such as `{"quota": 0.25}`. Each takes its own.
        task: `"single"` judges the order of single spreaders, `"set"` the outbreak that the top `k`
            start together, and `"dismantle"` the `area` when nodes are removed in that order.

    Examples:
        >>> import netsway as ns
        >>> result = compare([(1, 2), (2, 3), (3, 4)], ["harmonic", "pagerank"], against=ns.IC(1))
        >>> result.leaderboard["tau"].top(2)
        [('harmonic', 1.0), ('pagerank', -1.0)]
    """
    checks.choice("task", task, LEADS)
    how: dict[str, Any] = {"threads": threads, "progress": progress}
    trial = _Trial(
        measures, against, k, checks.integer("runs", runs), rng, how, arguments or {}, task
    )
    if isinstance(graph, Mapping) and not hasattr(graph, "data"):  # NetworkX's edges are a mapping
        return _on_several(graph, replace(trial, rng=seed_of(rng)))
    with each_doubt_once():
        return trial.on(as_graph(graph))


@dataclass(frozen=True)
class _Trial:
    """The arguments of `compare`."""

    measures: Any
    against: Any
    k: int | Sequence[int]
    runs: int
    rng: Rng
    how: dict[str, Any]
    arguments: Mapping[str, Any]
    task: str

    @property
    def ks(self) -> list[int]:
        return [checks.integer("k", k) for k in one_or_several(self.k) or [self.k]]

    @property
    def models(self) -> list[Model]:
        return (
            []
            if self.against is None or hasattr(self.against, "items")
            else one_or_several(self.against)
        )

    def on(self, graph: Graph) -> Comparison:
        self._check(graph)
        against = _GIVEN if hasattr(self.against, "items") else self.against
        settings = {"against": against, "k": self.k, "runs": self.runs, "rng": self.rng}
        settings |= {"arguments": self.arguments} if self.arguments else {}
        run = Run("compare", graph, settings | {"task": self.task}, self.how["threads"])
        entries = name_entrants(
            list(registry.MEASURES) if self.measures is None else self.measures, graph
        )
        check_taken(self.arguments, entries)
        truths = self._truths(graph, run.seed)
        if self.measures is None:
            entries = dict.fromkeys(entries, IF_SUITED)
        columns, seconds, skipped = score_all(graph, entries, self._options(graph, entries, None))
        tau, gamma, rho = _agreement(columns, run.params)
        result = Comparison(Table(columns), tau, gamma, None, None, skipped, rho)
        if self.task == "dismantle":
            rows: dict[str, Row] = {
                name: {"area": dismantle(graph, own, rng=run.seed).area, "seconds": seconds[name]}
                for name, own in columns.items()
            }
            return replace(result, leaderboard=judging.board_of(rows, "area", run.params))
        boards = {}
        for model in self.models or truths:
            own = columns | self._at_the_rate_of(model, graph, entries, columns)
            boards[model] = {
                name: self._judge(graph, scores, model, truths, seconds[name], run.seed)
                for name, scores in own.items()
            }
        return self._with_boards(result, graph, boards, truths, run.params) if boards else result

    def _check(self, graph: Graph) -> None:
        if self.task == "set" and not self.models:
            raise InputError(
                f"The task 'set' needs an epidemic; give a model with {arg('against')}."
            )
        if self.task == "set" and (self.ks[1:] or self.ks[0] > len(graph)):
            raise InputError(f"The task 'set' needs one k, of at most the {len(graph):,} nodes.")
        if self.task == "dismantle" and self.against is not None:
            raise InputError(f"Dismantling runs no epidemic; leave out {arg('against')}.")

    def _truths(self, graph: Graph, seed: int) -> dict[Any, Truth]:
        if hasattr(self.against, "items"):
            return {_GIVEN: Truth(as_scores(self.against, "against", labels_of(graph)))}
        models = self.models if self.task == "single" else []
        return {x: Truth.simulated(graph, x, self.runs, seed, **self.how) for x in models}

    def _options(self, graph: Graph, entries: Mapping[str, Any], model: Any) -> dict[str, Any]:
        """A measure that assumes a chance of infection gets the model's, or the first model's."""
        model = model or next(iter(self.models), None)
        rate = rate_on(graph, model) if isinstance(model, IC | SIR) else None
        assumed = {}
        if isinstance(rate, int | float) and rate > 0:
            recovery = getattr(model, "recovery", 1)
            passing = rate / (rate + recovery - rate * recovery) if recovery < 1 else rate
            assumed = dict.fromkeys(rate_arguments(entries).values(), passing)
        return {**assumed, **self.arguments, **self.how}

    def _at_the_rate_of(
        self, model: Any, graph: Graph, entries: Mapping[str, Any], columns: Mapping[str, Scores]
    ) -> dict[str, Scores]:
        if model in (_GIVEN, *self.models[:1]):
            return {}
        sensitive = {name: entries[name] for name in rate_arguments(entries) if name in columns}
        return score_all(graph, sensitive, self._options(graph, entries, model))[0]

    def _judge(
        self,
        graph: Graph,
        scores: Scores,
        model: Any,
        truths: Mapping[Any, Truth],
        seconds: float | None,
        seed: int,
    ) -> Row:
        if self.task == "single":
            return judging.judge_singly(scores, truths[model], seconds, self.ks)
        row = judging.judge_as_set(graph, scores, model, self.ks[0], self.runs, seed, **self.how)
        return row | {"seconds": seconds}

    def _with_boards(
        self,
        result: Comparison,
        graph: Graph,
        boards: Mapping[Any, Mapping[str, Row]],
        truths: Mapping[Any, Truth],
        params: dict[str, Any],
    ) -> Comparison:
        lead = LEADS[self.task]
        outbreaks = {model: truth.sizes for model, truth in truths.items()}
        sizes = next(iter(outbreaks.values()), None)
        if len(outbreaks) > 1:
            mean = np.mean([own.to_numpy() for own in outbreaks.values()], axis=0)
            sizes = Scores(labels_of(graph), mean, params | {"measure": "outbreak_size"})
        repeatabilities = (truth.repeatability for truth in truths.values())
        return replace(
            result,
            leaderboard=judging.board_of(judging.mean_rows(boards, lead), lead, params),
            leaderboards={x: judging.board_of(own, lead, params) for x, own in boards.items()},
            outbreaks=sizes,
            outbreaks_by_model=outbreaks,
            rates={model: rate_on(graph, model) for model in self.models},
            repeatability=min((x for x in repeatabilities if x is not None), default=None),
        )


def _on_several(graphs: Mapping[Any, Any], trial: _Trial) -> Comparison:
    """A measure that some network leaves out has no mean rank, since it would not be fair."""
    from scipy.stats import rankdata

    if not graphs:
        raise InputError("The mapping of graphs is empty.")
    if trial.against is None and trial.task != "dismantle":
        raise InputError(f"Several graphs need something to judge by; give {arg('against')}.")
    results = {}
    doubts = {}
    for key, graph in graphs.items():
        own = trial
        with collected_doubts() as doubts[key], errors_in(key):
            if hasattr(trial.against, "items"):
                if key not in trial.against:
                    raise InputError("against needs a ground truth under each graph's name.")
                own = replace(trial, against=trial.against[key])
            with each_doubt_once():
                results[key] = own.on(as_graph(graph))
    warn_of(merge_doubts(doubts))
    lead = LEADS[trial.task]
    columns = {
        key: own.leaderboard[lead] for key, own in results.items() if own.leaderboard is not None
    }
    names = list(dict.fromkeys(name for column in columns.values() for name in column))
    everywhere = [name for name in names if all(name in column for column in columns.values())]
    sign = 1 if lead in judging.LOWER_IS_BETTER else -1
    ranks = [rankdata([sign * column[name] for name in everywhere]) for column in columns.values()]
    mean_ranks = dict(zip(everywhere, np.mean(ranks, axis=0).tolist(), strict=True))
    names = sorted(names, key=lambda name: mean_ranks.get(name, len(names) + 1))
    cells = {key_text(key): {x: own[x] for x in names if x in own} for key, own in columns.items()}
    cells["mean rank"] = {name: mean_ranks[name] for name in names if name in mean_ranks}
    first = next(iter(results.values()))
    board = table_of(cells, first.tau.params | {"measure": lead}, "measure")
    skipped = {
        name: f"on {key}, {reason}"
        for key, own in results.items()
        for name, reason in own.skipped.items()
    }
    return replace(first, leaderboard=board, skipped=skipped, repeatability=None, networks=results)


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
