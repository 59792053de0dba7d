"""Who rose and fell over the periods of a panel."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from netsway.base import checks
from netsway.base.display import Grid, grid_of
from netsway.base.doubts import warn
from netsway.comparison.agreement import is_constant, kendall_tau, top_jaccard
from netsway.errors import InputError
from netsway.graph import Labels, Node
from netsway.results import Table
from netsway.results.scores import scores_among, set_rows, table_of


@dataclass(frozen=True, repr=False)
class Changes:
    """What `changes` finds.

    Attributes:
        steps: A row for each period but the first, which sets it against the one before: Kendall's
            `tau` and the `top_jaccard` on the nodes that both have, and how many nodes `entered`
            and `left`. A ranking in which all nodes tie has no tau.
        ranks: Each node's rank in each period.
        rose, fell: (node, rank in the first period, rank in the last), the furthest move first.
            They list the nodes that are in both periods, and in the top `k` of either.
    """

    steps: Table
    ranks: Table
    rose: list[tuple[Node, int, int]]
    fell: list[tuple[Node, int, int]]
    params: dict[str, Any]

    def __repr__(self) -> str:
        first, *_, last = self.ranks.columns
        steps = grid_of(self.steps)
        steps.title = "Each ranking against the one before (1 is the same, 0 unrelated):"
        steps.rows = [(key, *(x and round(x, 2) for x in row)) for key, *row in steps.rows]
        blocks = [steps.text()]
        for title, moves in (("Rose", self.rose), ("Fell", self.fell)):
            grid = Grid(["node", first, last], moves, f"{title} in rank:")
            blocks.append(grid.text() if moves else f"{title} in rank: none of the top.")
        return "\n\n".join(blocks)

    def _repr_html_(self) -> str:
        first, *_, last = self.ranks.columns
        moves = (
            Grid(["node", first, last], x, title)
            for title, x in (("Rose in rank", self.rose), ("Fell in rank", self.fell))
        )
        return "".join(grid.html() for grid in (grid_of(self.steps), *moves))

    def _grid(self) -> Grid:
        """For a file: the ranks, with each node's rise from the first period to the last."""
        grid = grid_of(self.ranks)
        rows = [(node, *(x and int(x) for x in row)) for node, *row in grid.rows]
        rows = [(*row, row[1] and row[-1] and row[1] - row[-1]) for row in rows]
        return Grid([*grid.header, "rise"], sorted(rows, key=lambda row: row[-2] or len(rows) + 1))


def changes(table: Table, *, k: int = 10) -> Changes:
    """Who rose and fell, and how far each period's ranking is from the last.

    Args:
        table: From `Panel.rank`, or any table whose columns are in order, such as a sweep's.
        k: The size of the top that is followed.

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
    steps: dict[str, dict[Any, float]] = {"tau": {}, "top_jaccard": {}, "entered": {}, "left": {}}
    for before, key in pairwise(table.columns):
        old, new = table[before], table[key]
        steps["entered"][key], steps["left"][key] = (
            len(new.keys() - old.keys()),
            len(old.keys() - new.keys()),
        )
        if common := old.keys() & new.keys():
            steps["top_jaccard"][key] = top_jaccard(old, new, k, nodes="common")
        if not any(is_constant(scores_among(x, common)) for x in (old, new)):
            steps["tau"][key] = kendall_tau(old, new, nodes="common")
    ranks = {key: table[key].ranks() for key in table.columns}
    first, *_, last = ranks.values()
    followed = [
        node for key in (table.columns[-1], table.columns[0]) for node, _ in table[key].top(k)
    ]
    moves = [(x, first[x], last[x]) for x in dict.fromkeys(followed) if x in first and x in last]
    moves.sort(key=lambda move: -abs(move[1] - move[2]))
    params = table.params | {"k": k, "steps": steps}
    step_table = table_of(steps, params, str(params.get("parameter", "period")))
    set_rows(step_table, Labels(table.columns[1:]))
    return Changes(
        step_table,
        table_of(ranks, params, "node"),
        [move for move in moves if move[2] < move[1]],
        [move for move in moves if move[2] > move[1]],
        params,
    )
