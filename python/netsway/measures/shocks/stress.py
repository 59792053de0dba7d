"""What one shock does: who defaults, when, and through whose debt."""

import html
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats
from netsway.base.display import PREVIEW_ROWS, TEXT_WIDTH, Grid
from netsway.base.doubts import warn
from netsway.base.messages import counted, listed
from netsway.errors import InputError
from netsway.execution import Progress, Run, long_call
from netsway.graph import GraphLike, Node, PerNode, labels_of
from netsway.measures.shocks.losses import TOLERANCE, System, describe_direction, rounded_text
from netsway.measures.shocks.scenarios import Scenarios, shares_by_label, shock_shares
from netsway.results import Scores, Table
from netsway.results.scores import table_of

# Near the tipping point, rounds go on almost for ever. They are followed for so many steps:
_LEAST_STEPS = 1e7
_STEPS_PER_EDGE = 2000
_MOST_STEPS = 2e9

_FINEST_TOLERANCE = float(np.finfo(float).eps)
_ROWS_SHOWN = 2 * PREVIEW_ROWS
_SMALL_LEVELS = (0, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15)
_LEVELS = (*_SMALL_LEVELS, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1)


@dataclass(frozen=True, repr=False, eq=False)
class StressTest:
    """What `stress_test` found. It prints as an account in words.

    Attributes:
        stress: The share of its capital that each node has lost in the end; 1 is default.
        defaults: The round in which each node defaults, in order. Those made to fail have round 0.
        added: The stress that contagion adds to the shock, as a mean weighted by `size`.
        rounds: How many rounds pass before the losses settle.
        causes: For each later default, the debtor that had cost it most by then.
        losses: The capital that each node has lost.
        params: The arguments used.
    """

    stress: Scores
    defaults: dict[Node, int]
    added: float
    rounds: int
    causes: dict[Node, Node]
    losses: Scores
    params: dict[str, Any]
    _sentences: tuple[str, ...]  # the paragraphs above the table

    def _grid(self, row_limit: int | None = None) -> Grid:
        """The nodes that default, in that order, and then the others with a loss, by stress."""
        by_stress = self.stress.top(len(self.stress))
        survivors = [node for node, stress in by_stress if 0 < stress < 1]
        rows = []
        for node in [*self.defaults, *survivors]:
            default_round = self.defaults.get(node)
            cause = self.causes.get(node)
            rows.append((node, self.stress[node], self.losses[node], default_round, cause))
        header = ["node", "stress", "loss", "defaults in round", "mostly through"]
        return Grid(header, rows).first(row_limit)

    def _text(self, row_limit: int | None) -> str:
        paragraphs = [textwrap.fill(paragraph, TEXT_WIDTH) for paragraph in self._sentences]
        return "\n\n".join([*paragraphs, self._grid(row_limit).text()])

    def __repr__(self) -> str:
        return self._text(_ROWS_SHOWN)

    def _repr_html_(self) -> str:
        paragraphs = "".join(f"<p>{html.escape(paragraph)}</p>" for paragraph in self._sentences)
        return paragraphs + self._grid(_ROWS_SHOWN).html()


def sentences_of(result: StressTest) -> tuple[str, ...]:
    """The account in words, paragraph by paragraph and without the table."""
    return result._sentences


def text_of(result: StressTest, row_limit: int | None) -> str:
    """The account in words and then the table, with at most so many rows."""
    return result._text(row_limit)


class _Course(NamedTuple):
    """How the losses of one shock spread, round by round."""

    rounds: int
    default_rounds: Floats  # for each node; -1 if it does not default
    causes: Floats  # for each node, the debtor that had cost it most by its default; or -1


@long_call
def stress_test(
    graph: GraphLike,
    capital: PerNode,
    shocks: Iterable[Node] | Mapping[Node, float],
    *,
    model: str = "debtrank",
    recovery: float = 0.0,
    size: PerNode | None = None,
    tolerance: float = TOLERANCE,
    threads: int | None = None,
) -> StressTest:
    """Follow a shock through a system of debts. An edge u -> v is u's debt to v.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        capital: The loss that each node can bear, above 0. Give a number, the name of a node
            attribute, or a mapping by label.
        shocks: The nodes that fail, or a mapping from node to the share of its capital that it
            loses.
        model: How a debtor passes on its losses. Under `"debtrank"` it passes on every rise in its
            loss, under `"debtrank_once"` only its first loss, and under `"cascade"` nothing until
            it defaults.
        recovery: The share of each debt that is recovered whatever happens.
        size: How much each node's loss counts; by default its capital. Give a number, the name of a
            node attribute, or a mapping by label.
        tolerance: The relative error allowed in each node's loss.
        threads: How many threads to use; by default one per CPU. The result is the same.

    Examples:
        >>> result = stress_test([("a", "b", 12), ("b", "c", 5)], 10, ["a"], model="cascade")
        >>> result.defaults, result.stress["c"]
        ({'a': 0, 'b': 1}, 0.5)

    References:
        Battiston et al. (2012), Bardoscia et al. (2015), and Furfine (2003).
    """
    system = System(graph, capital, size, model, recovery, tolerance)
    graph = system.graph
    first = shock_shares(graph, shocks)
    arguments = {
        "capital": capital,
        "shocks": shares_by_label(graph, first),
        "model": model,
        "recovery": recovery,
        "size": size,
        "tolerance": tolerance,
    }
    run = Run("stress_test", graph, arguments, threads)
    last = system.final_stress(run, first)
    course = _follow_rounds(system, first, last)
    system.warn_if_unstable()

    nodes = graph.nodes
    defaulted = np.flatnonzero(last == 1)
    earliest_first = np.argsort(course.default_rounds[defaulted], kind="stable")
    defaults = {}
    causes = {}
    for v in defaulted[earliest_first].tolist():
        defaults[nodes[v]] = int(course.default_rounds[v])
        if course.causes[v] >= 0:
            causes[nodes[v]] = nodes[int(course.causes[v])]
    labels = labels_of(graph)
    return StressTest(
        stress=Scores(labels, last, run.params | {"measure": "stress"}),
        defaults=defaults,
        added=system.added_stress(first, last),
        rounds=course.rounds,
        causes=causes,
        losses=Scores(labels, last * system.capital, run.params | {"measure": "loss"}),
        params=run.params,
        _sentences=(describe_direction(graph), _describe_losses(system, first, last, course)),
    )


def _follow_rounds(system: System, first: Floats, last: Floats) -> _Course:
    """Replay the shock `first` round by round, to learn when the defaults in `last` happen.

    Losses may creep up so slowly that the rounds seem to settle before a default. They are then
    replayed at the finest tolerance.
    """
    scenario = Scenarios.single(first).core()
    step_limit = min(_LEAST_STEPS + _STEPS_PER_EDGE * system.impacts.m, _MOST_STEPS)
    for tolerance in (max(system.tolerance, _FINEST_TOLERANCE), _FINEST_TOLERANCE):
        cells = _core.loss_rounds(system.impacts, scenario, system.passing, tolerance, step_limit)
        default_rounds, causes = cells[:-1].reshape(2, -1)
        rounds = int(cells[-1])
        missed = np.flatnonzero((last == 1) & (default_rounds < 0))
        if len(missed) == 0:
            return _Course(rounds, default_rounds, causes)

    default_rounds[missed] = rounds + 1
    names = listed([system.graph.nodes[v] for v in missed], 5)
    warn(
        f"Losses build up so slowly that {names} default only after the {rounds:,} rounds that "
        "were followed. They are listed for the next round."
    )
    return _Course(rounds + 1, default_rounds, causes)


def _describe_losses(system: System, first: Floats, last: Floats, course: _Course) -> str:
    by_shock = rounded_text((first * system.capital).sum())
    by_contagion = rounded_text(((last - first) * system.capital).sum())
    shocked = counted(int(np.count_nonzero(first)), "node")
    share = f"{100 * system.added_stress(first, last):.3g}% of the system"
    if not system.is_sized_by_capital:
        share += ", with each node's loss weighed by its size"
    defaults_later = (last == 1) & (first < _core.DEFAULT)
    defaults = _describe_defaults(course.default_rounds[defaults_later])
    return (
        f"The shock takes {by_shock} of capital from {shocked}. Contagion takes {by_contagion} "
        f"more. That is {share}. {defaults} Stress is the share of its capital that a node has "
        "lost."
    )


def _describe_defaults(default_rounds: Floats) -> str:
    if len(default_rounds) == 0:
        return "No other node defaults."
    nodes = counted(len(default_rounds), "more node")
    last_round = int(default_rounds.max())
    if len(default_rounds) == 1:
        return f"{nodes} defaults, in round {last_round:,}."
    return f"{nodes} default, the last in round {last_round:,}."


@long_call
def common_shock(
    graph: GraphLike,
    capital: PerNode,
    levels: Iterable[float] = _LEVELS,
    *,
    model: str = "debtrank",
    recovery: float = 0.0,
    size: PerNode | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Table:
    """The losses when every node loses the same share of its capital, for several such shares.

    An edge u -> v is u's debt to v.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        capital: The loss that each node can bear, above 0. Give a number, the name of a node
            attribute, or a mapping by label.
        levels: The shares of capital that are lost at first; by default 18 of them, from 0 to 1.
        model: How a debtor passes on its losses. Under `"debtrank"` it passes on every rise in its
            loss, under `"debtrank_once"` only its first loss, and under `"cascade"` nothing until
            it defaults.
        recovery: The share of each debt that is recovered whatever happens.
        size: How much each node's loss counts; by default its capital. Give a number, the name of a
            node attribute, or a mapping by label.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Returns:
        A row for each level. `total` is the share of the system that is lost in the end, `added`
        the part of that which contagion causes, and `defaults` the number of nodes that default.

    Examples:
        >>> common_shock([("a", "b", 10)], 10, [0.25])["total"][0.25]
        0.375

    References:
        Battiston et al. (2012), and Bardoscia et al. (2015).
    """
    system = System(graph, capital, size, model, recovery)
    shares: list[float] = []
    if isinstance(levels, Iterable):
        checked_levels = [checks.number("levels", level, 0, 1) for level in levels]
        shares = list(dict.fromkeys(checked_levels))
    if not shares or len(system.graph) == 0:
        raise InputError(
            "common_shock needs a graph with nodes, and a list of levels such as [0.05, 0.1]."
        )
    arguments = {"capital": capital, "model": model, "recovery": recovery, "size": size}
    run = Run("common_shock", system.graph, arguments, threads, progress)
    scenarios = Scenarios.from_rows(np.outer(shares, np.ones(len(system.graph))))
    added, defaults = system.outcomes(run, scenarios)
    system.warn_if_unstable()

    columns = {"total": np.minimum(shares + added, 1), "added": added, "defaults": defaults}
    by_level = {name: dict(zip(shares, cells, strict=True)) for name, cells in columns.items()}
    return table_of(by_level, run.params, key="shock")
