"""Working out how one node sways another: the influences, and the groups and paths behind them."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from netsway.base import checks
from netsway.errors import InputError
from netsway.execution import Progress, Run, long_call
from netsway.explanation import paragraphs
from netsway.explanation.result import Explanation
from netsway.graph import Graph, GraphLike, Node, PerNode, labels_of
from netsway.graph.access import has_production
from netsway.graph.blocs import Directory
from netsway.graph.merging import merge_nodes
from netsway.measures.lric.chains import Chains
from netsway.measures.lric.critical import CriticalGroup, groups_needing
from netsway.measures.lric.direct import DEFAULT_TOLERANCE, direct_matrix
from netsway.measures.lric.methods import GRADES, METHODS, checked_grades, checked_length
from netsway.measures.lric.rule import Rule
from netsway.measures.lric.totals import influence_row
from netsway.results import Scores

_PATHS_SHOWN = 5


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
        target: The node that is swayed. Without one, the nodes that are swayed most are listed.
        method: How chains of direct influence combine. The choices are those of `lric`.
        quota: The share of its in-weight at which a node gives way; 0.5 by default. If the graph
            has a production, it is a share of the node's supply. Give a number, the name of a node
            attribute, or a mapping by label.
        threshold: The weight at which a node gives way, in place of a quota. `inf` makes a node
            immune. Give a number, the name of a node attribute, or a mapping by label.
        max_group: The most members that a critical group may have; any number by default.
        max_length: The most edges in a chain of influence. `None` allows any number.
        grades: The rising limits that sort direct influences into grades. The methods `"mult_t"`
            and `"max_t"` prefer the chain with the fewest edges of low grades.
        limit: How many rows the table shows; by default 5 paths, or without a target 10 nodes.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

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
    grades = checked_grades(grades)
    path_count = _PATHS_SHOWN
    if limit is not None:
        path_count = checks.integer("limit", limit)
    rule = Rule.of(graph, quota, threshold, max_group)
    rule.warn_of_artefacts()

    members = _checked_members(rule.graph, source, target)
    is_coalition = len(members) > 1
    if is_coalition:
        label: Node = _coalition_label(source, members)
        rule = _merge_coalition(rule, label, members)
        source = tuple(members)
    else:
        source = label = members[0]

    arguments = {
        "method": method,
        **rule.arguments,
        "max_length": max_length,
        "grades": grades,
        "tolerance": DEFAULT_TOLERANCE,
        "size": None,
        "direction": "out",
        "source": source,
        "target": target,
        "limit": limit,
    }
    run = Run("explain", rule.graph, arguments, threads, progress)
    explainer = _Explainer(run, rule, label)
    if target is None:
        return explainer.list_swayed(with_amounts=is_coalition or has_production(rule.graph))
    return explainer.explain_target(target, path_count)


def _checked_members(graph: Graph, source: Node, target: Node | None) -> list[Node]:
    """The nodes that `source` stands for. The target must be some other node of the graph."""
    labels = labels_of(graph)
    members = Directory(labels).members(source, "source")
    if not members:
        raise InputError("source is empty; name the node that sways.")
    if target is not None:
        labels.position(target, "target")  # raises if there is no such node
    if target in members:
        raise InputError("The two are the same node; name two different ones, or only one.")
    return members


def _coalition_label(source: Node, members: list[Node]) -> str:
    """A bloc keeps its name, such as "EU27". A list of nodes becomes "a + b"."""
    if isinstance(source, str):
        return source
    return " + ".join(map(str, members))


def _merge_coalition(rule: Rule, label: Node, members: list[Node]) -> Rule:
    """Make one node of the members, which never gives way. The others keep their thresholds."""
    merged = merge_nodes(rule.graph, {label: members})
    threshold_of = dict(zip(rule.graph.nodes, rule.thresholds.tolist(), strict=True))
    threshold_of[label] = math.inf
    thresholds = np.array([threshold_of[node] for node in merged.nodes])
    return Rule(merged, thresholds, rule.max_group, rule.arguments)


class _Explainer:
    """Computes one node's direct and total influence on every other, and makes explanations."""

    def __init__(self, run: Run, rule: Rule, source: Node) -> None:
        self._params = run.params
        self._rule = rule
        self._labels = labels_of(rule.graph)
        self._source = source
        self._start = self._labels.index[source]
        self._method = self._params["method"]
        self._grades = self._params["grades"]
        self._length = checked_length(self._params["max_length"], len(self._labels))
        self._direct = direct_matrix(run, rule, DEFAULT_TOLERANCE, self._grades, self._length)
        row = influence_row(
            run, self._direct, self._start, self._method, self._length, self._grades
        )
        self._totals = Scores(self._labels, row, {})

    def list_swayed(self, *, with_amounts: bool) -> Explanation:
        """Say whom the source sways, and `with_amounts` also what it sends to each of them."""
        swayed = self._swayed()
        amounts = None
        if with_amounts:
            targets = [node for node, _, _ in swayed]
            amounts = paragraphs.amounts_sent(self._rule.graph, self._source, targets)
        return Explanation(
            source=self._params["source"],
            target=None,
            influence=None,
            direct=None,
            groups=(),
            paths=(),
            swayed=swayed,
            text=paragraphs.introduce_swayed(self._source, len(swayed)),
            params=self._params,
            _amounts=amounts,
        )

    def explain_target(self, target: Node, path_count: int) -> Explanation:
        """Say how the source sways one node: in which groups, and along which paths."""
        total = self._totals[target]
        direct = self._direct_on(target)
        chains = Chains(self._direct, self._length, self._method, self._grades)
        paths = chains.best(self._labels, self._start, self._labels.index[target], path_count)
        # One group more than is shown tells the paragraph whether its list is complete.
        groups = self._pivotal_groups(target, paragraphs.GROUPS_SHOWN + 1)
        texts = [
            paragraphs.describe_total(self._rule.graph, self._source, target, total),
            paragraphs.describe_direct(self._rule, self._source, target, direct, groups),
            paragraphs.introduce_paths(self._source, target, self._method, len(paths)),
        ]
        return Explanation(
            source=self._params["source"],
            target=target,
            influence=total,
            direct=direct,
            groups=tuple(groups[: paragraphs.GROUPS_SHOWN]),
            paths=tuple(paths),
            swayed=self._swayed(),
            text="\n\n".join(texts),
            params=self._params,
        )

    def _direct_on(self, target: Node) -> float:
        return self._direct.weight(self._start, self._labels.index[target])

    def _swayed(self) -> tuple[tuple[Node, float, float], ...]:
        """(node, total influence, direct influence) for each swayed node, the most swayed first."""
        count = int(np.count_nonzero(self._totals.to_numpy()))
        most_swayed = self._totals.top(count)
        return tuple((node, total, self._direct_on(node)) for node, total in most_swayed)

    def _pivotal_groups(self, target: Node, count: int) -> list[CriticalGroup]:
        """Up to `count` of the groups that tip the target, and fall short without the source."""
        if self._direct_on(target) == 0:
            return []
        groups = groups_needing(self._rule, self._labels.index[target], self._start)
        return list(itertools.islice(groups, count))
