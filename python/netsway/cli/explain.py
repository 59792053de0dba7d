"""`netsway explain`: a score in plain words."""

import itertools
import math
import textwrap

from netsway.arrays import column_sums
from netsway.cli.session import Session
from netsway.errors import InputError, counted
from netsway.graph import Node
from netsway.measures import registry
from netsway.measures.lric.explain import groups_of, influence_paths
from netsway.measures.lric.paths import direct_influence, lric
from netsway.measures.lric.rule import Rule
from netsway.results.display import Grid, cell_text

_GROUPS_SHOWN = 5
_MEMBERS_SHOWN = 8


def explain(session: Session) -> None:
    """Say how A sways B, or whom A sways most."""
    graph, a = session.graph, session.node(session.args.a)
    b = None if session.args.b is None else session.node(session.args.b)
    if a == b:
        raise InputError("A and B are the same node; name two different ones, or only one.")
    options = session.options(lric) | session.running(lric)
    # With all the size on A, how much each node is swayed is A's row of the matrix.
    row = lric(graph, **options, size=[float(node == a) for node in graph.nodes], direction="in")
    direct = direct_influence(graph, **registry.accepted(direct_influence, options))
    params = {
        **row.params,
        "measure": "explain",
        "size": None,
        "direction": "out",
        "source": a,
        "target": b,
    }
    if b is None:
        rows = [(node, value, direct[a, node]) for node, value in row.top(len(row)) if value > 0]
        grid = Grid(["node", "total", "direct"], rows)
        opening = f"{a} sways {counted(len(rows), 'node')}" + (
            ", most of all these (1 means that it decides alone):" if rows else "."
        )
    else:
        limit = session.args.top or 5
        paths = influence_paths(
            graph, a, b, **registry.accepted(influence_paths, options), limit=limit
        )
        grid = Grid(
            ["path", "product", "weakest link"],
            [(" -> ".join(map(str, p.nodes)), p.product, p.minimum) for p in paths],
        )
        rule = Rule.of(
            graph, options.get("quota"), options.get("threshold"), options.get("max_group")
        )
        ending = (
            "The strongest paths:"
            if paths
            else f"No path of pivotal links leads from {a} to {b} within the length limit."
        )
        headline = f"{a}'s influence on {b} is {row[b]:.3g}, on a scale from 0 to 1."
        opening = "\n\n".join((headline, _directly(rule, a, b, direct[a, b]), ending))

    def shown(top: int | None) -> str:
        table = Grid(grid.header, grid.rows[: session.args.top or 10]).text()
        return f"{opening}\n{textwrap.indent(table, '  ')}" if grid.rows else opening

    session.emit(lambda: grid, params, shown)


def _directly(rule: Rule, a: Node, b: Node, influence: float) -> str:
    i, j = (rule.graph._labels.index[node] for node in (a, b))
    weight, threshold = rule.graph._csr.weight(i, j), float(rule.thresholds[j])
    if not weight:
        return f"There is no edge from {a} to {b}, so it has no direct influence."
    if math.isinf(threshold):
        return f"{b} never gives way."
    text = (
        f"{b} gives way when partners worth {cell_text(threshold)} act together, out of "
        f"{cell_text(float(column_sums(rule.graph._csr)[j]))} in all. {a} brings "
        f"{cell_text(weight)}. "
    )
    if not influence:
        return textwrap.fill(text + "That is never pivotal: no group needs it to get there.", 88)
    text += (
        "That is enough alone, so its direct influence is 1."
        if influence == 1
        else (
            f"That is {influence:.3g} of the lightest group in which it is pivotal, which is its "
            "direct influence."
        )
    )
    groups = list(itertools.islice(groups_of(rule, j, False, i), _GROUPS_SHOWN + 1))
    if groups:
        text += (
            f" {'Some of the smallest' if len(groups) > _GROUPS_SHOWN else 'Such'} groups, which "
            f"fall short without {a}:"
        )
    lines = [textwrap.fill(text, 88)]
    for group in groups[:_GROUPS_SHOWN]:
        others = sorted(
            group.members - {a},
            key=lambda node: -rule.graph._csr.weight(rule.graph._labels.index[node], j),
        )
        names = " + ".join(map(str, [a, *others[:_MEMBERS_SHOWN]]))
        rest = f" + {len(others) - _MEMBERS_SHOWN} more" if len(others) > _MEMBERS_SHOWN else ""
        lines.append(f"  {names}{rest} = {cell_text(group.weight)}")
    return "\n".join(lines)
