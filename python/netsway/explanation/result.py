"""What `explain` returns, and how it prints."""

import html
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from netsway.base.display import Grid
from netsway.graph import Node
from netsway.measures.lric.chains import InfluencePath
from netsway.measures.lric.critical import CriticalGroup

_ROWS_SHOWN = 10


@dataclass(frozen=True, repr=False, eq=False)
class Explanation:
    """What `explain` found. It prints as a few paragraphs and a table.

    Attributes:
        source: The node that sways, or a tuple of the nodes that act as one.
        target: The node that is swayed, or `None` if none was named.
        influence: The source's total influence on the target, or `None` without a target.
        direct: The source's direct influence on the target, or `None` without a target.
        groups: A few of the groups that tip the target, and fall short without the source.
        paths: The best chains from the source to the target.
        swayed: For each node that the source sways, (node, total influence, direct influence). The
            most swayed come first.
        text: The paragraphs, without the table.
        params: The arguments used.
    """

    source: Node
    target: Node | None
    influence: float | None
    direct: float | None
    groups: tuple[CriticalGroup, ...]
    paths: tuple[InfluencePath, ...]
    swayed: tuple[tuple[Node, float, float], ...]
    text: str
    params: dict[str, Any]
    # For each swayed node: what the source sends it, and that as a share of its supply.
    _amounts: Mapping[Node, tuple[float, float]] | None = None

    def _grid(self) -> Grid:
        """The paths to the target, or without a target the nodes that are swayed."""
        if self.target is not None:
            header = ["path", "product", "weakest link", "grades", "chosen"]
            return Grid(header, [_path_row(path) for path in self.paths])
        header = ["node", "total", "direct"]
        if self._amounts is None:
            return Grid(header, self.swayed)
        rows = [(node, total, direct, *self._amounts[node]) for node, total, direct in self.swayed]
        return Grid([*header, "amount", "share of supply"], rows)

    def _shown_grid(self) -> Grid:
        limit = self.params["limit"]
        if limit is None:
            limit = _ROWS_SHOWN
        grid = self._grid()
        return Grid(grid.header, grid.rows[:limit])

    def __repr__(self) -> str:
        grid = self._shown_grid()
        if not grid.rows:
            return self.text
        return self.text + "\n" + textwrap.indent(grid.text(), "  ")

    def _repr_html_(self) -> str:
        blocks = []
        for paragraph in self.text.split("\n\n"):
            # An indented line is an item of a list, so it keeps its own line.
            markup = html.escape(paragraph).replace("\n  ", "<br>&emsp;")
            blocks.append(f"<p>{markup}</p>")
        grid = self._shown_grid()
        if grid.rows:
            blocks.append(grid.html())
        return "".join(blocks)


def _path_row(path: InfluencePath) -> tuple[Any, ...]:
    route = " -> ".join(map(str, path.nodes))
    grades = " ".join(map(str, path.grades))
    mark = "*" if path.chosen else ""
    return route, path.product, path.minimum, grades, mark
