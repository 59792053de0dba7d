"""Saying in plain words how one node sways another."""

import math
import textwrap
from collections.abc import Iterable

from netsway import _core
from netsway.base.arrays import column_sums
from netsway.base.display import TEXT_WIDTH, cell_text
from netsway.base.messages import counted, percent
from netsway.graph import Graph, Node, csr_of, labels_of
from netsway.graph.access import has_production
from netsway.measures.lric.critical import CriticalGroup
from netsway.measures.lric.rule import Rule, supply_of

GROUPS_SHOWN = 5

_MEMBERS_SHOWN = 8  # of a group, beside the source
_PATH_HEADINGS = {
    "max_path": "The strongest paths (* has the largest product, which is the influence):",
    "max_min": "The strongest paths (* has the strongest weakest link, which is the influence):",
    "mult_t": "The paths with the best grades (the product of * is the influence):",
    "max_t": "The paths with the best grades (the weakest link of * is the influence):",
    "sum_paths": "The strongest paths (the influence is the sum of all products, up to 1):",
    "pagerank": "The strongest paths by product (the method pagerank weighs them otherwise):",
}


def introduce_swayed(source: Node, count: int) -> str:
    """The line above the table of the nodes that the source sways."""
    opening = f"{source} sways {counted(count, 'node')}"
    if count == 0:
        return f"{opening}."
    return f"{opening}, most of all these (1 means that it decides alone):"


def introduce_paths(source: Node, target: Node, method: str, count: int) -> str:
    """The line above the table of the paths from the source to the target."""
    if count == 0:
        return f"No path of pivotal links leads from {source} to {target} within the length limit."
    return _PATH_HEADINGS[method]


def amounts_sent(
    graph: Graph, source: Node, targets: Iterable[Node]
) -> dict[Node, tuple[float, float]]:
    """What the source sends to each target, and that as a share of the target's supply."""
    csr = csr_of(graph)
    index = labels_of(graph).index
    supply = supply_of(graph)
    amounts = {}
    for target in targets:
        amount = csr.weight(index[source], index[target])
        share = 0.0
        if amount > 0:
            share = amount / float(supply[index[target]])
        amounts[target] = (amount, share)
    return amounts


def describe_total(graph: Graph, source: Node, target: Node, influence: float) -> str:
    """The paragraph on the total influence, and on what the source sends to the target."""
    opening = f"{source}'s influence on {target} is {influence:.3g}, on a scale from 0 to 1."
    amount, share = amounts_sent(graph, source, [target])[target]
    if amount == 0:
        return opening
    whole = f"all that {target} receives"
    if has_production(graph):
        whole = f"{target}'s supply"
    return (
        f"{opening}\nIt sends {target} {cell_text(amount)}, which is {percent(share)} of {whole}."
    )


def describe_direct(
    rule: Rule, source: Node, target: Node, influence: float, groups: list[CriticalGroup]
) -> str:
    """The paragraph on the direct influence.

    `groups` are those in which the source is pivotal. If there are too many to show, it says so.
    """
    csr = csr_of(rule.graph)
    index = labels_of(rule.graph).index
    weight = csr.weight(index[source], index[target])
    threshold = float(rule.thresholds[index[target]])
    if weight == 0:
        return f"There is no edge from {source} to {target}, so it has no direct influence."
    if math.isinf(threshold):
        return f"{target} never gives way."

    supply = float(supply_of(rule.graph)[index[target]])
    received = column_sums(csr)[index[target]]
    text = (
        f"{target} gives way when partners worth {cell_text(threshold)} act together, out of "
        f"{cell_text(supply)} in all. {source} brings {cell_text(weight)}. "
    )
    group_lines = []
    if received < threshold * (1 - _core.SLACK):
        text += "Even all its partners together fall short."
    elif influence == 0:
        text += "That is never pivotal: no group needs it to get there."
    elif influence == 1:
        text += "That is enough alone, so its direct influence is 1."
    else:
        text += (
            f"The lightest group in which it is pivotal is worth {cell_text(weight / influence)}, "
            f"and its share of that, {influence:.3g}, is its direct influence."
        )
        text += _introduce_groups(source, len(groups))
        for group in groups[:GROUPS_SHOWN]:
            group_lines.append(_group_line(rule.graph, source, target, group))
    return "\n".join([textwrap.fill(text, TEXT_WIDTH), *group_lines])


def _introduce_groups(source: Node, count: int) -> str:
    if count > GROUPS_SHOWN:
        return f" Of the groups that fall short without {source}, these have fewest members:"
    if count > 0:
        return f" These groups fall short without {source}:"
    return ""


def _group_line(graph: Graph, source: Node, target: Node, group: CriticalGroup) -> str:
    """A line such as "a + b + c = 500", with the source first and then the heaviest members."""
    csr = csr_of(graph)
    index = labels_of(graph).index

    def heaviest_first(member: Node) -> tuple[float, int]:
        return -csr.weight(index[member], index[target]), index[member]

    others = sorted(group.members - {source}, key=heaviest_first)
    terms = [str(member) for member in [source, *others[:_MEMBERS_SHOWN]]]
    if len(others) > _MEMBERS_SHOWN:
        terms.append(f"{len(others) - _MEMBERS_SHOWN} more")
    return f"  {' + '.join(terms)} = {cell_text(group.weight)}"
