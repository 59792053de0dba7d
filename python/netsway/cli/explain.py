"""`netsway explain`: a score in plain words."""

import itertools
import math
import textwrap

from netsway.arrays import column_sums
from netsway.cli.session import Session
from netsway.errors import InputError, counted
from netsway.graph import Node
from netsway.measures import registry
from netsway.measures.lric.explain import InfluencePath, groups_of, influence_paths
from netsway.measures.lric.paths import direct_influence, lric
from netsway.measures.lric.rule import Rule
from netsway.results import Influence, Scores
from netsway.results.display import Grid, cell_text

_GROUPS_SHOWN = 5
_MEMBERS_SHOWN = 8
_PATHS_SHOWN = 5
_WIDTH = 88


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
    if b is None:
        opening, grid = _whom(a, row, direct)
    else:
        rule = Rule.of(graph, *map(options.get, ("quota", "threshold", "max_group")))
        options = registry.accepted(influence_paths, options)
        paths = influence_paths(graph, a, b, **options, limit=session.args.top or _PATHS_SHOWN)
        ending, grid = _through(a, b, paths, row.params["method"])
        headline = f"{a}'s influence on {b} is {row[b]:.3g}, on a scale from 0 to 1."
        opening = "\n\n".join((headline, _directly(rule, a, b, direct[a, b]), ending))

    table = Grid(grid.header, grid.rows[: session.args.top or 10]).text()
    text = f"{opening}\n{textwrap.indent(table, '  ')}" if grid.rows else opening
    own = {"measure": "explain", "size": None, "direction": "out", "source": a, "target": b}
    session.emit(lambda: grid, row.params | own, lambda _: text)


def _whom(a: Node, row: Scores, direct: Influence) -> tuple[str, Grid]:
    rows = [(node, value, direct[a, node]) for node, value in row.top(len(row)) if value > 0]
    ending = ", most of all these (1 means that it decides alone):" if rows else "."
    return f"{a} sways {counted(len(rows), 'node')}{ending}", Grid(
        ["node", "total", "direct"], rows
    )


def _through(a: Node, b: Node, paths: list[InfluencePath], method: str) -> tuple[str, Grid]:
    rows = [(" -> ".join(map(str, path.nodes)), path.product, path.minimum) for path in paths]
    text = "The strongest paths:"
    if not paths:
        text = f"No path of pivotal links leads from {a} to {b} within the length limit."
    elif method != "max_path":
        text = f"The strongest paths by product (the method {method} weighs them otherwise):"
    return text, Grid(["path", "product", "weakest link"], rows)


def _directly(rule: Rule, a: Node, b: Node, influence: float) -> str:
    csr, index = rule.graph._csr, rule.graph._labels.index
    i, j = index[a], index[b]
    weight, threshold = csr.weight(i, j), float(rule.thresholds[j])
    if not weight:
        return f"There is no edge from {a} to {b}, so it has no direct influence."
    if math.isinf(threshold):
        return f"{b} never gives way."
    text = (
        f"{b} gives way when partners worth {cell_text(threshold)} act together, out of "
        f"{cell_text(float(column_sums(csr)[j]))} in all. {a} brings {cell_text(weight)}. "
    )
    if not influence:
        return textwrap.fill(
            text + "That is never pivotal: no group needs it to get there.", _WIDTH
        )
    if influence == 1:
        return textwrap.fill(text + "That is enough alone, so its direct influence is 1.", _WIDTH)
    text += (
        f"The lightest group in which it is pivotal is worth {cell_text(weight / influence)}, and "
        f"its share of that, {influence:.3g}, is its direct influence."
    )
    groups = list(itertools.islice(groups_of(rule, j, False, i), _GROUPS_SHOWN + 1))
    if len(groups) > _GROUPS_SHOWN:
        text += f" Of the groups that fall short without {a}, these have fewest members:"
    elif groups:
        text += f" These groups fall short without {a}:"
    lines = [textwrap.fill(text, _WIDTH)]
    for group in groups[:_GROUPS_SHOWN]:
        others = sorted(group.members - {a}, key=lambda v: (-csr.weight(index[v], j), index[v]))
        names = " + ".join(map(str, [a, *others[:_MEMBERS_SHOWN]]))
        rest = f" + {len(others) - _MEMBERS_SHOWN} more" if len(others) > _MEMBERS_SHOWN else ""
        lines.append(f"  {names}{rest} = {cell_text(group.weight)}")
    return "\n".join(lines)
