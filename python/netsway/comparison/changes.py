"""Who rose and fell over the periods of a panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter
from typing import Any, TypeAlias

from netsway.base import checks
from netsway.base.display import Grid, grid_of
from netsway.base.doubts import warn
from netsway.comparison.agreement import is_constant, kendall_tau, top_jaccard
from netsway.errors import InputError
from netsway.graph import Labels, Node
from netsway.results import Table
from netsway.results.scores import scores_among, set_rows, table_of

_Move: TypeAlias = tuple[Node, int, int]
"""A node, its rank in the first period, and its rank in the last."""

_SHOWN_DECIMALS = 2


@dataclass(frozen=True, repr=False)
class Changes:
    """How a ranking changed over several periods, as `changes` finds it.

    Attributes:
        steps: A row for each period but the first, which compares it with the one before. The
            columns are Kendall's `tau` and the `top_jaccard`, on the nodes that both have, and how
            many nodes `entered` and `left`. A ranking in which all nodes tie has no tau.
        ranks: Each node's rank in each period.
        rose: The nodes whose rank improved, as (node, rank in the first period, rank in the last),
            the furthest move first. Only nodes that are in both periods, and in the top `k` of
            either, are listed.
        fell: The same for the nodes whose rank got worse.
        params: The `params` of the table that was given, with `k` and the figures of `steps`.
    """

    steps: Table
    ranks: Table
    rose: list[tuple[Node, int, int]]
    fell: list[tuple[Node, int, int]]
    params: dict[str, Any]

    def __repr__(self) -> str:
        steps = grid_of(self.steps)
        steps.title = "Each ranking against the one before (1 is the same, 0 unrelated):"
        steps.rows = [(period, *map(_round_cell, cells)) for period, *cells in steps.rows]
        blocks = [steps.text()]
        for title, moves in (("Rose in rank:", self.rose), ("Fell in rank:", self.fell)):
            if moves:
                blocks.append(self._moves_grid(moves, title).text())
            else:
                blocks.append(f"{title} none of the top.")
        return "\n\n".join(blocks)

    def _repr_html_(self) -> str:
        steps = grid_of(self.steps)
        rose = self._moves_grid(self.rose, "Rose in rank")
        fell = self._moves_grid(self.fell, "Fell in rank")
        return steps.html() + rose.html() + fell.html()

    def _moves_grid(self, moves: Sequence[_Move], title: str) -> Grid:
        periods = self.ranks.columns
        return Grid(["node", periods[0], periods[-1]], moves, title)

    def _grid(self) -> Grid:
        """The table for a file: each node's ranks, and its rise from the first period to the last.

        The rows go by the last period's rank. The nodes that it lacks come at the end.
        """
        grid = grid_of(self.ranks)
        ranked_rows = []
        unranked_rows = []
        for node, *cells in grid.rows:
            ranks = [_whole_cell(cell) for cell in cells]
            first_rank = ranks[0]
            last_rank = ranks[-1]
            rise = None
            if first_rank is not None and last_rank is not None:
                rise = first_rank - last_rank
            if last_rank is None:
                unranked_rows.append((node, *ranks, rise))
            else:
                ranked_rows.append((node, *ranks, rise))
        last_rank_column = len(grid.header) - 1
        ranked_rows.sort(key=itemgetter(last_rank_column))
        return Grid([*grid.header, "rise"], ranked_rows + unranked_rows)


def _round_cell(cell: float | None) -> float | None:
    if cell is None:
        return None
    return round(cell, _SHOWN_DECIMALS)


def _whole_cell(cell: float | None) -> int | None:
    if cell is None:
        return None
    return int(cell)


def changes(table: Table, *, k: int = 10) -> Changes:
    """Find who rose and fell, and how far each period's ranking is from the one before.

    Args:
        table: The scores, with a column for each period, as `Panel.rank` gives them. Any table
            whose columns are in order will do, such as a sweep's.
        k: How many of the highest nodes to follow.

    Examples:
        >>> import netsway as ns
        >>> before, after = [("a", "b", 5), ("b", "c", 1)], [("a", "b", 1), ("b", "c", 5)]
        >>> panel = ns.Panel({2020: before, 2021: after})
        >>> changes(panel.rank("out_strength")).rose
        [('b', 2, 1)]
    """
    from netsway.reading.chronology import order_doubts  # here, to keep `import netsway` quick

    if not isinstance(table, Table) or len(table.columns) < 2:
        raise InputError("changes needs a table of at least two periods, as Panel.rank gives.")
    k = checks.integer("k", k)
    for doubt in order_doubts(table.params.get("parameter"), table.params.get("keys", ())):
        warn(doubt)

    steps = _compare_periods(table, k)
    ranks = {period: table[period].ranks() for period in table.columns}
    moves = _moves_of_top(table, ranks, k)
    rose = [(node, first, last) for node, first, last in moves if last < first]
    fell = [(node, first, last) for node, first, last in moves if last > first]

    params = table.params | {"k": k, "steps": steps}
    step_table = table_of(steps, params, str(params.get("parameter", "period")))
    set_rows(step_table, Labels(table.columns[1:]))
    return Changes(step_table, table_of(ranks, params, "node"), rose, fell, params)


def _compare_periods(table: Table, k: int) -> dict[str, dict[Any, float]]:
    """Compare each period with the one before. Returns the columns of `Changes.steps`."""
    steps: dict[str, dict[Any, float]] = {"tau": {}, "top_jaccard": {}, "entered": {}, "left": {}}
    for previous, period in pairwise(table.columns):
        old = table[previous]
        new = table[period]
        steps["entered"][period] = len(new.keys() - old.keys())
        steps["left"][period] = len(old.keys() - new.keys())
        common = old.keys() & new.keys()
        if not common:
            continue
        steps["top_jaccard"][period] = top_jaccard(old, new, k, nodes="common")
        if is_constant(scores_among(old, common)) or is_constant(scores_among(new, common)):
            continue
        steps["tau"][period] = kendall_tau(old, new, nodes="common")
    return steps


def _moves_of_top(table: Table, ranks: Mapping[Any, Mapping[Node, int]], k: int) -> list[_Move]:
    """The moves of the nodes in the top `k` of the first or the last period, the furthest first."""
    first_period = table.columns[0]
    last_period = table.columns[-1]
    first_ranks = ranks[first_period]
    last_ranks = ranks[last_period]
    leaders = dict(table[last_period].top(k) + table[first_period].top(k))
    in_both = [node for node in leaders if node in first_ranks and node in last_ranks]
    in_both.sort(key=lambda node: -abs(first_ranks[node] - last_ranks[node]))
    return [(node, first_ranks[node], last_ranks[node]) for node in in_both]
