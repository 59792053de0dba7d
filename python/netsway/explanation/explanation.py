"""Saying in plain words how one node sways another."""

import html
import itertools
import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import column_sums
from netsway.base.display import TEXT_WIDTH, Grid, cell_text
from netsway.base.messages import counted, percent
from netsway.errors import InputError
from netsway.execution import Progress, Run, long_call
from netsway.graph import GraphLike, Node, PerNode, csr_of, labels_of
from netsway.graph.access import has_production
from netsway.graph.blocs import Directory
from netsway.graph.merging import merge_nodes
from netsway.measures.lric.chains import Chains, InfluencePath
from netsway.measures.lric.critical import CriticalGroup, groups_of
from netsway.measures.lric.paths import (
    DEFAULT_TOLERANCE,
    GRADES,
    METHODS,
    checked_grades,
    direct_matrix,
    influence_row,
)
from netsway.measures.lric.rule import Rule, supply_of
from netsway.results import Scores

_GROUPS_SHOWN, _MEMBERS_SHOWN, _PATHS_SHOWN, _NODES_SHOWN = 5, 8, 5, 10
_CHOICES = {
    "max_path": "The strongest paths (* has the largest product, which is the influence):",
    "max_min": "The strongest paths (* has the strongest weakest link, which is the influence):",
    "mult_t": "The paths with the best grades (the product of * is the influence):",
    "max_t": "The paths with the best grades (the weakest link of * is the influence):",
    "sum_paths": "The strongest paths (the influence is the sum of all products, up to 1):",
    "pagerank": "The strongest paths by product (the method pagerank weighs them otherwise):",
}


@dataclass(frozen=True, repr=False, eq=False)
class Explanation:
    """What `explain` found. It prints as a few paragraphs.

    Attributes:
        source, target: The two nodes. The source may be a tuple of nodes, and the target `None`.
        influence, direct: The source's total and direct influence on the target.
        groups: A few of the groups that tip the target, and fall short without the source.
        paths: The best chains from the source to the target.
        swayed: (node, total, direct) for everyone whom the source sways, the most swayed first.
        text: The paragraphs, without their closing table.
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
    _amounts: Mapping[Node, tuple[float, float]] | None = None  # sent to each, and share of supply

    def _grid(self) -> Grid:
        if self.target is None and self._amounts is not None:
            swayed = [(*row, *self._amounts[row[0]]) for row in self.swayed]
            return Grid(["node", "total", "direct", "amount", "share of supply"], swayed)
        if self.target is None:
            return Grid(["node", "total", "direct"], self.swayed)
        rows = [
            (
                " -> ".join(map(str, x.nodes)),
                x.product,
                x.minimum,
                " ".join(map(str, x.grades)),
                "*" * x.chosen,
            )
            for x in self.paths
        ]
        return Grid(["path", "product", "weakest link", "grades", "chosen"], rows)

    def _table(self) -> Grid:
        grid = self._grid()
        return Grid(grid.header, grid.rows[: self.params["limit"] or _NODES_SHOWN])

    def __repr__(self) -> str:
        table = self._table()
        return f"{self.text}\n{textwrap.indent(table.text(), '  ')}" if table.rows else self.text

    def _repr_html_(self) -> str:
        blocks = (html.escape(x).replace("\n  ", "<br>&emsp;") for x in self.text.split("\n\n"))
        table = self._table()
        return "".join(f"<p>{x}</p>" for x in blocks) + (table.html() if table.rows else "")


@long_call
def explain(
    graph: GraphLike,
    source: Node,
    target: Node | None = None,
    *,
    method: str = "max_path",
    quota: PerNode | None = None,
    threshold: PerNode | None = None,
    max_group: int | None = None,
    max_length: int | None = 3,
    grades: Sequence[float] = GRADES,
    limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Explanation:
    """Say how `source` sways `target` under LRIC, or whom it sways most.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        source: The node that sways; or several that act as one, or a bloc such as `"EU27"`.
        target: The node that is swayed.
        method: How chains of direct influence combine; see `lric`.
        quota: The share of its in-weight, or with production of its supply, at which a node gives
            way; 0.5 by default: a number, the name of a node attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota: a number, the name of
            a node attribute, or a mapping by label.
        max_group: The most members that a group of partners may have; any number by default.
        max_length: The most edges in a chain of influence.
        grades: The rising limits that sort direct influences into grades.
        limit: How many paths or nodes to show; by default 5 or 10.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> explain([("a", "b", 1), ("b", "c", 1)], "a")
        a sways 2 nodes, most of all these (1 means that it decides alone):
          node  total  direct
          b         1       1
          c         1       0

    References:
        Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04.
    """
    checks.choice("method", method, METHODS)
    limits = checked_grades(grades)
    most = _PATHS_SHOWN if limit is None else checks.integer("limit", limit)
    rule = Rule.of(graph, quota, threshold, max_group)
    rule.warn_of_artefacts()
    members = Directory(labels_of(rule.graph)).members(source, "source")
    if not members:
        raise InputError("source is empty; name the node that sways.")
    if target is not None:
        labels_of(rule.graph).position(target, "target")
    if target in members:
        raise InputError("The two are the same node; name two different ones, or only one.")
    name = members[0]
    if len(members) > 1:
        name = source if isinstance(source, str) else " + ".join(map(str, members))
        rule = _with_coalition(rule, name, members)
    source = members[0] if len(members) == 1 else tuple(members)
    settings = {"method": method, **rule.arguments, "max_length": max_length, "grades": limits}
    settings |= {"tolerance": DEFAULT_TOLERANCE, "size": None, "direction": "out"}
    settings |= {"source": source, "target": target, "limit": limit}
    run = Run("explain", rule.graph, settings, threads, progress)

    labels = labels_of(rule.graph)
    i = labels.index[name]
    length = min(checks.limit("max_length", max_length), max(len(labels) - 1, 1))
    direct = direct_matrix(run, rule, DEFAULT_TOLERANCE, limits, length)
    row = Scores(labels, influence_row(run, direct, i, method, length, limits), {})
    reached = row.top(int(np.count_nonzero(row.to_numpy())))
    swayed = tuple((v, x, direct.weight(i, labels.index[v])) for v, x in reached)
    if target is None:
        ending = ", most of all these (1 means that it decides alone):" if swayed else "."
        text = f"{name} sways {counted(len(swayed), 'node')}{ending}"
        wants_amounts = has_production(rule.graph) or len(members) > 1
        amounts = _amounts(rule, i, [v for v, *_ in swayed]) if wants_amounts else None
        return Explanation(source, None, None, None, (), (), swayed, text, run.params, amounts)

    j = labels.index[target]
    paths = tuple(Chains(direct, length, method, limits).best(labels, i, j, most))
    own = direct.weight(i, j)
    found = groups_of(rule, j, False, i) if own else ()
    groups = list(itertools.islice(found, _GROUPS_SHOWN + 1))
    none = f"No path of pivotal links leads from {name} to {target} within the length limit."
    paragraphs = (
        f"{name}'s influence on {target} is {row[target]:.3g}, on a scale from 0 to 1."
        + _share_of_supply(rule, name, target),
        _directly(rule, name, target, own, groups),
        _CHOICES[method] if paths else none,
    )
    text = "\n\n".join(paragraphs)
    shown = tuple(groups[:_GROUPS_SHOWN])
    return Explanation(source, target, row[target], own, shown, paths, swayed, text, run.params)


def _with_coalition(rule: Rule, name: str, members: list[Node]) -> Rule:
    """The members become one node. Everyone else gives way when it did before."""
    merged = merge_nodes(rule.graph, {name: members})
    before = dict(zip(rule.graph.nodes, rule.thresholds.tolist(), strict=True))
    before[name] = math.inf
    thresholds = np.array([before[node] for node in merged.nodes])
    return Rule(merged, thresholds, rule.max_group, rule.arguments)


def _amounts(rule: Rule, i: int, targets: list[Node]) -> dict[Node, tuple[float, float]]:
    """What node i sends to each, and that as a share of the other's supply."""
    index = labels_of(rule.graph).index
    supply = supply_of(rule.graph)
    sent = {v: csr_of(rule.graph).weight(i, index[v]) for v in targets}
    return {v: (amount, amount and amount / float(supply[index[v]])) for v, amount in sent.items()}


def _share_of_supply(rule: Rule, a: Node, b: Node) -> str:
    """A line of its own, or nothing."""
    amount, share = _amounts(rule, labels_of(rule.graph).index[a], [b])[b]
    if not amount:
        return ""
    whole = f"{b}'s supply" if has_production(rule.graph) else f"all that {b} receives"
    return f"\nIt sends {b} {cell_text(amount)}, which is {percent(share)} of {whole}."


def _directly(rule: Rule, a: Node, b: Node, influence: float, groups: list[CriticalGroup]) -> str:
    csr, index = csr_of(rule.graph), labels_of(rule.graph).index
    i, j = index[a], index[b]
    weight, threshold = csr.weight(i, j), float(rule.thresholds[j])
    if not weight:
        return f"There is no edge from {a} to {b}, so it has no direct influence."
    if math.isinf(threshold):
        return f"{b} never gives way."
    text = (
        f"{b} gives way when partners worth {cell_text(threshold)} act together, out of "
        f"{cell_text(float(supply_of(rule.graph)[j]))} in all. {a} brings {cell_text(weight)}. "
    )
    if column_sums(csr)[j] < threshold * (1 - _core.SLACK):
        return textwrap.fill(text + "Even all its partners together fall short.", TEXT_WIDTH)
    if not influence:
        text += "That is never pivotal: no group needs it to get there."
        return textwrap.fill(text, TEXT_WIDTH)
    if influence == 1:
        return textwrap.fill(
            text + "That is enough alone, so its direct influence is 1.", TEXT_WIDTH
        )
    text += (
        f"The lightest group in which it is pivotal is worth {cell_text(weight / influence)}, and "
        f"its share of that, {influence:.3g}, is its direct influence."
    )
    if len(groups) > _GROUPS_SHOWN:
        text += f" Of the groups that fall short without {a}, these have fewest members:"
    elif groups:
        text += f" These groups fall short without {a}:"
    lines = [textwrap.fill(text, TEXT_WIDTH)]
    for group in groups[:_GROUPS_SHOWN]:
        others = sorted(group.members - {a}, key=lambda v: (-csr.weight(index[v], j), index[v]))
        names = " + ".join(map(str, [a, *others[:_MEMBERS_SHOWN]]))
        rest = f" + {len(others) - _MEMBERS_SHOWN} more" if len(others) > _MEMBERS_SHOWN else ""
        lines.append(f"  {names}{rest} = {cell_text(group.weight)}")
    return "\n".join(lines)
