"""What one shock does: who defaults, when, and through whose debt."""

import html
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats
from netsway.base.display import PREVIEW_ROWS, TEXT_WIDTH, Grid, cell_text
from netsway.base.doubts import warn
from netsway.base.messages import counted, listed
from netsway.errors import InputError
from netsway.execution import Progress, Run, long_call
from netsway.graph import Graph, GraphLike, Node, PerNode, labels_of
from netsway.measures.shocks.losses import TOLERANCE, Scenarios, System, describe_direction
from netsway.results import Scores, Table
from netsway.results.scores import table_of

# Near the tipping point, rounds go on almost for ever. They are followed for so many steps:
_LEAST_STEPS = 1e7
_STEPS_PER_EDGE = 2000
_MOST_STEPS = 2e9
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
    _sentences: tuple[str, ...]

    def _grid(self, most: int | None = None) -> Grid:
        """Defaults in their order, and then the others by stress."""
        others = [node for node, x in self.stress.top(len(self.stress)) if 0 < x < 1]
        rows = [
            (v, self.stress[v], self.losses[v], self.defaults.get(v), self.causes.get(v))
            for v in [*self.defaults, *others]
        ]
        return Grid(["node", "stress", "loss", "defaults in round", "mostly through"], rows).first(
            most
        )

    def _text(self, most: int | None) -> str:
        return "\n\n".join(
            [*(textwrap.fill(x, TEXT_WIDTH) for x in self._sentences), self._grid(most).text()]
        )

    def __repr__(self) -> str:
        return self._text(2 * PREVIEW_ROWS)

    def _repr_html_(self) -> str:
        words = "".join(f"<p>{html.escape(x)}</p>" for x in self._sentences)
        return words + self._grid(2 * PREVIEW_ROWS).html()


def shock_shares(graph: Graph, shocks: Any, of: str = "capital") -> Floats:
    """By node, from the nodes that fail or from a mapping."""
    stress, labels = np.zeros(len(graph)), labels_of(graph)
    is_series_of_labels = hasattr(shocks, "iloc") and shocks.dtype.kind != "f"
    if hasattr(shocks, "items") and not hasattr(shocks, "columns") and not is_series_of_labels:
        for node, share in shocks.items():
            stress[labels.position(node, "shocks")] = checks.number(
                f"The shock to {node!r}, a share of its {of},", share, 0, 1
            )
    else:
        stress[labels.positions(() if shocks is None else shocks, "shocks")] = 1
    if not len(graph) or not (hasattr(shocks, "items") or stress.any()):
        raise InputError(
            f"shocks is empty; name the nodes that fail, or give each a share of {of} lost."
        )
    return stress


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
        capital: The loss that each node can bear, above 0: a number, the name of a node attribute,
            or a mapping by label.
        shocks: The nodes that fail, or a mapping from node to the share of its capital that it
        model: `"debtrank"` and `"debtrank_once"` are the variants of `debtrank`. Under `"cascade"`
            only a node that has defaulted passes on losses.
        recovery: The share of each debt that is recovered whatever happens.
        size, tolerance: As in `debtrank`.
        threads: How many to use; by default all CPUs. It does not change the result.

    Examples:
        >>> result = stress_test([("a", "b", 12), ("b", "c", 5)], 10, ["a"], model="cascade")
        >>> result.defaults, result.stress["c"]
        ({'a': 0, 'b': 1}, 0.5)

    References:
        Battiston et al. (2012), Bardoscia et al. (2015), and Furfine (2003).
    """
    system = System(graph, capital, size, model, recovery, tolerance)
    graph, nodes = system.graph, system.graph.nodes
    first = shock_shares(graph, shocks)
    given = {nodes[v]: float(first[v]) for v in np.flatnonzero(first)}
    arguments = {"capital": capital, "shocks": given, "model": model, "recovery": recovery}
    run = Run("stress_test", graph, arguments | {"size": size, "tolerance": tolerance}, threads)
    last = system.final_stress(run, first)
    rounds, when, through = _course(system, first, last)
    system.warn_if_unstable()
    fallen = np.flatnonzero(last == 1)
    fallen = fallen[np.argsort(when[fallen], kind="stable")].tolist()
    added = float((system.size * (last - first)).sum())
    return StressTest(
        Scores(labels_of(graph), last, run.params | {"measure": "stress"}),
        {nodes[v]: int(when[v]) for v in fallen},
        added,
        rounds,
        {nodes[v]: nodes[int(through[v])] for v in fallen if through[v] >= 0},
        Scores(labels_of(graph), last * system.capital, run.params | {"measure": "loss"}),
        run.params,
        (describe_direction(graph), _account(system, first, last, when, added)),
    )


def _course(system: System, first: Floats, last: Floats) -> tuple[int, Floats, Floats]:
    """The number of rounds; and for each node the round of its default, and the cause."""
    scenario = Scenarios.of(first[None]).core()
    finest = np.finfo(float).eps
    steps = _LEAST_STEPS + _STEPS_PER_EDGE * system.impacts.m
    for tolerance in (max(system.tolerance, finest), finest):
        cells = _core.loss_rounds(
            system.impacts, scenario, system.passing, tolerance, min(steps, _MOST_STEPS)
        )
        rounds, (when, through) = int(cells[-1]), cells[:-1].reshape(2, -1)
        if not len(late := np.flatnonzero((last == 1) & (when < 0))):
            return rounds, when, through
    when[late] = rounds + 1
    warn(
        f"Losses build up so slowly that {listed((system.graph.nodes[v] for v in late), 5)} "
        "default "
        f"only after the {rounds:,} rounds that were followed. They are listed for the next round."
    )
    return rounds + 1, when, through


def _account(system: System, first: Floats, last: Floats, when: Floats, added: float) -> str:
    shock, spread = (float(f"{(x * system.capital).sum():.4g}") for x in (first, last - first))
    further = when[(last == 1) & (first < _core.DEFAULT)]
    defaults = "No other node defaults."
    if len(further):
        verb = "defaults, in" if len(further) == 1 else "default, the last in"
        defaults = f"{counted(len(further), 'more node')} {verb} round {int(further.max()):,}."
    weighing = "" if system.is_by_capital else ", with each node's loss weighed by its size"
    return (
        f"The shock takes {cell_text(shock)} of capital from "
        f"{counted(int((first > 0).sum()), 'node')}. Contagion takes {cell_text(spread)} more. "
        "That "
        f"is {100 * added:.3g}% of the system{weighing}. {defaults} Stress is the share of its "
        "capital that a node has lost."
    )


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

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        capital: The loss that each node can bear, above 0: a number, the name of a node attribute,
            or a mapping by label.
        levels: The shares; by default 18 from 0 to 1.
        model, recovery, size: As in `stress_test`.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Returns:
        A row for each level, with the `total` stress, the part `added` by contagion, and the number
        of `defaults`.

    Examples:
        >>> common_shock([("a", "b", 10)], 10, [0.25])["total"][0.25]
        0.375

    References:
        Battiston et al. (2012), and Bardoscia et al. (2015).
    """
    system = System(graph, capital, size, model, recovery)
    shares = (
        list(dict.fromkeys(checks.number("levels", x, 0, 1) for x in levels))
        if isinstance(levels, Iterable)
        else []
    )
    if not (shares and len(system.graph)):
        raise InputError(
            "common_shock needs a graph with nodes, and a list of levels such as [0.05, 0.1]."
        )
    arguments = {"capital": capital, "model": model, "recovery": recovery, "size": size}
    run = Run("common_shock", system.graph, arguments, threads, progress)
    added, defaults = system.outcomes(
        run, Scenarios.of(np.outer(shares, np.ones(len(system.graph))))
    ).T
    system.warn_if_unstable()
    columns = {"total": np.minimum(shares + added, 1), "added": added, "defaults": defaults}
    return table_of(
        {x: dict(zip(shares, own, strict=True)) for x, own in columns.items()}, run.params, "shock"
    )
