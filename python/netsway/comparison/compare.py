"""Many measures on one graph, or on several."""

import html
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.display import grid_of, preview_of
from netsway.base.doubts import collected_doubts, each_doubt_once, merge_doubts, warn_of
from netsway.base.messages import arg
from netsway.comparison.agreement import correlations, rank_correlation
from netsway.comparison.entrants import IF_SUITED, name_entrants, refuse_unused_arguments
from netsway.comparison.judging import Leaders, Truth, model_name
from netsway.comparison.leaderboards import combine_networks, make_leaderboard, mean_over_models
from netsway.comparison.trial import Trial, judge_by_dismantling
from netsway.epidemic.models import Model, rate_on_graph
from netsway.errors import InputError, errors_in
from netsway.execution import Progress, Rng, Run, long_call
from netsway.execution.seeds import seed_of
from netsway.graph import Graph, GraphLike, Labels, as_graph, labels_of
from netsway.measures import registry
from netsway.results import Influence, Scores, Table
from netsway.results.scores import best_first, scores_at

LEADS = {"single": "tau", "set": "reach", "dismantle": "area"}
"""For each task, the leaderboard's column that decides its order."""


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """How several measures agree, and how well each does, as `compare` finds it.

    Attributes:
        scores: A table with a row for each node and a column for each measure.
        tau: Kendall's tau between each two measures, as in `tau["lric", "degree"]`.
        gamma: Goodman and Kruskal's gamma between each two measures.
        leaderboard: A row for each measure, the best first. With several models it holds the means
            over them. It is `None` if there was nothing to judge by.
        outbreaks: The outbreak that each node starts alone, or the ground truth that you gave. With
            several models it is their mean. It is `None` unless single spreaders were judged.
        skipped: The measures that were left out, with the reasons.
        rho: Spearman's rho between each two measures.
        leaderboards: The leaderboard under each model.
        outbreaks_by_model: Each node's outbreak under each model.
        rates: Each model's chance of infection on this graph.
        repeatability: Kendall's tau between the outbreaks and a second, independent simulation; the
            lowest, with several models. A measure near it is as good as these runs can tell.
        networks: With several graphs, the comparison on each. The leaderboard then has a column for
            each and the measures' `mean rank`, `skipped` covers them all, and `repeatability` is
            `None`. The other fields are those of the first graph.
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
        """Each measure's highest nodes side by side, with their outbreaks if an epidemic was run.

        The true top comes last, as `"outbreak"`. Without an epidemic, each node has its score.

        Args:
            k: How many nodes to list for each measure.
        """
        tops = {str(name): self.scores[name].top(k) for name in self.scores}
        if self.outbreaks is None:
            return Leaders(tops, "score")
        columns = {}
        for name, top in tops.items():
            columns[name] = [(node, self.outbreaks[node]) for node, _ in top]
        columns["outbreak"] = self.outbreaks.top(k)
        return Leaders(columns, "reach")

    def reach(self, measure: str, k: int = 10) -> Table:
        """The outbreak of each of a measure's highest nodes, with a column for each model.

        Args:
            measure: The name of one of the compared measures.
            k: How many of its nodes to list.
        """
        if not self.outbreaks_by_model:
            raise InputError("No epidemic was run; give compare a model with against.")
        top = best_first(self.scores[measure])[: checks.integer("k", k)]
        columns = {}
        for model, outbreaks in self.outbreaks_by_model.items():
            columns[model_name(model)] = scores_at(outbreaks, top)
        return Table(columns, self.tau.params | {"measure": measure})

    def __repr__(self) -> str:
        grid = preview_of(self.tau) if self.leaderboard is None else grid_of(self.leaderboard)
        return "\n".join([grid.text(), *remarks_on(self)])

    def _repr_html_(self) -> str:
        grid = grid_of(self.tau) if self.leaderboard is None else grid_of(self.leaderboard)
        paragraphs = [f"<p>{html.escape(remark)}</p>" for remark in remarks_on(self)]
        return grid.html() + "".join(paragraphs)


def remarks_on(comparison: Comparison) -> list[str]:
    """The lines below a comparison's table: how noisy it is, and which measures were left out."""
    remarks = []
    if comparison.repeatability is not None:
        remarks.append(
            f"Two independent simulations agree with a tau of {comparison.repeatability:.3f}. A "
            "lead of less than twice tau_stderr is within their noise."
        )
    return remarks + remarks_on_skipped(comparison)


def remarks_on_skipped(comparison: Comparison) -> list[str]:
    """A line for each measure that was left out, with the reason."""
    return [f"Left out {name}: {reason}" for name, reason in comparison.skipped.items()]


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
        measures: The rankings to compare; by default all measures that suit the graph and take
            seconds on it. A list may hold names of measures, scores, tables, files of scores, and
            functions of a `Graph` or of a NetworkX graph. A mapping gives each a name of your own.
        against: The epidemic model whose `outbreak_size` the `leaderboard` judges by, or several.
            It may instead be your own ground truth, as scores; for several graphs, a mapping from
            each graph's name to its scores.
        k: How many of each measure's highest nodes the leaderboard judges, or several such numbers.
        runs: How many epidemics to average over.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        arguments: Arguments for the measures that are given by name, such as `{"quota": 0.25}`.
            Each measure gets those that it takes.
        task: What to judge the measures by: `"single"`, `"set"` or `"dismantle"`. `"single"` judges
            the order of single spreaders, `"set"` the outbreak that the top `k` start together,
            and `"dismantle"` the `area` when nodes are removed in the measure's order.

    Examples:
        >>> import netsway as ns
        >>> result = compare([(1, 2), (2, 3), (3, 4)], ["harmonic", "pagerank"], against=ns.IC(1))
        >>> result.leaderboard["tau"].top(2)
        [('harmonic', 1.0), ('pagerank', -1.0)]
    """
    checks.choice("task", task, LEADS)
    runs = checks.integer("runs", runs)
    how = {"threads": threads, "progress": progress}
    trial = Trial(measures, against, k, runs, rng, how, arguments or {}, task)
    # A NetworkX graph's `edges` are a mapping too, but one that has `data`.
    if isinstance(graph, Mapping) and not hasattr(graph, "data"):
        return _compare_on_several(graph, replace(trial, rng=seed_of(rng)))
    with each_doubt_once():
        return _compare_on_one(as_graph(graph), trial)


def _compare_on_one(graph: Graph, trial: Trial) -> Comparison:
    trial.check_task(graph)
    run = Run("compare", graph, trial.settings, trial.how["threads"])
    if trial.measures is None:
        entrants = dict.fromkeys(registry.MEASURES, IF_SUITED)
    else:
        entrants = name_entrants(trial.measures, graph)
    refuse_unused_arguments(trial.arguments, entrants)
    truths = trial.find_truths(graph, run.seed)
    rankings = trial.score(graph, entrants)
    unjudged = _correlate(rankings.scores, rankings.skipped, run.params)

    lead = LEADS[trial.task]
    if trial.task == "dismantle":
        rows = judge_by_dismantling(graph, rankings, run.seed)
        return replace(unjudged, leaderboard=make_leaderboard(rows, lead, run.params))
    rows_by_model = trial.judge(graph, entrants, rankings, truths, run.seed)
    if not rows_by_model:
        return unjudged
    leaderboards = {}
    for model, rows in rows_by_model.items():
        leaderboards[model] = make_leaderboard(rows, lead, run.params)
    return replace(
        unjudged,
        leaderboard=make_leaderboard(mean_over_models(rows_by_model, lead), lead, run.params),
        leaderboards=leaderboards,
        outbreaks=_mean_outbreaks(graph, list(truths.values()), run.params),
        outbreaks_by_model={model: truth.sizes for model, truth in truths.items()},
        rates={model: rate_on_graph(graph, model) for model in trial.models},
        repeatability=_lowest_repeatability(list(truths.values())),
    )


def _correlate(
    columns: dict[str, Scores], skipped: dict[str, str], params: dict[str, Any]
) -> Comparison:
    """Make a comparison that has the correlations of each two rankings, but no leaderboard."""
    names = Labels(columns)
    rankings = list(columns.values())
    shape = (len(names), len(names))
    tau = np.ones(shape)
    gamma = np.ones(shape)
    rho = np.ones(shape)
    for i, j in itertools.combinations(range(len(names)), 2):
        pair = correlations(rankings[i], rankings[j])
        tau[i, j] = tau[j, i] = pair.tau
        gamma[i, j] = gamma[j, i] = pair.gamma
        rho[i, j] = rho[j, i] = rank_correlation(rankings[i], rankings[j])
    return Comparison(
        scores=Table(columns),
        tau=Influence(names, names, tau, params | {"measure": "Kendall's tau"}),
        gamma=Influence(names, names, gamma, params | {"measure": "Goodman and Kruskal's gamma"}),
        rho=Influence(names, names, rho, params | {"measure": "Spearman's rho"}),
        leaderboard=None,
        outbreaks=None,
        skipped=skipped,
    )


def _mean_outbreaks(graph: Graph, truths: Sequence[Truth], params: dict[str, Any]) -> Scores | None:
    if not truths:
        return None
    if len(truths) == 1:
        return truths[0].sizes
    mean = np.mean([truth.sizes.to_numpy() for truth in truths], axis=0)
    return Scores(labels_of(graph), mean, params | {"measure": "outbreak_size"})


def _lowest_repeatability(truths: Sequence[Truth]) -> float | None:
    taus = [truth.repeatability for truth in truths]
    return min((tau for tau in taus if tau is not None), default=None)


def _compare_on_several(graphs: Mapping[Any, Any], trial: Trial) -> Comparison:
    """Compare on each graph in turn, and combine the leaderboards into one."""
    if not graphs:
        raise InputError("The mapping of graphs is empty.")
    is_empty_list = isinstance(trial.against, Sequence) and not trial.against
    if (trial.against is None or is_empty_list) and trial.task != "dismantle":
        raise InputError(f"Several graphs need something to judge by; give {arg('against')}.")
    networks = {}
    doubts_by_network = {}
    for key, graph in graphs.items():
        with collected_doubts() as doubts, errors_in(key), each_doubt_once():
            network_trial = _trial_for_network(trial, key)
            networks[key] = _compare_on_one(as_graph(graph), network_trial)
        doubts_by_network[key] = doubts
    warn_of(merge_doubts(doubts_by_network))

    lead = LEADS[trial.task]
    lead_columns = {}
    skipped = {}
    for key, comparison in networks.items():
        if comparison.leaderboard is not None:
            lead_columns[key] = comparison.leaderboard[lead]
        for name, reason in comparison.skipped.items():
            skipped[name] = f"on {key}, {reason}"
    first = next(iter(networks.values()))
    leaderboard = combine_networks(lead_columns, lead, first.tau.params)
    return replace(
        first, leaderboard=leaderboard, skipped=skipped, repeatability=None, networks=networks
    )


def _trial_for_network(trial: Trial, key: Any) -> Trial:
    """The trial for one of several graphs. A given truth is a mapping by their names."""
    if not trial.has_given_truth:
        return trial
    if key not in trial.against:
        raise InputError("against needs a ground truth under each graph's name.")
    return replace(trial, against=trial.against[key])
