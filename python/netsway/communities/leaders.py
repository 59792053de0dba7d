"""The most central nodes of a community."""

from typing import Any

import numpy as np

from netsway.base import checks
from netsway.communities.division import Division
from netsway.communities.matrices import as_square_influence, column_of_each_source
from netsway.errors import InputError
from netsway.graph import GraphLike, Node, labels_of
from netsway.results import Influence, Scores
from netsway.results.influence import cells_of, source_labels
from netsway.results.scores import scores_at


def community_leaders(
    influence: Influence | GraphLike, division: Division, k: int = 3, *, direction: str = "out"
) -> list[tuple[Node, float]]:
    """The `k` most central nodes on the smaller side of a division, with their centrality.

    Args:
        influence: The matrix or graph that was given to `divisions`.
        division: One of the divisions that were found in it.
        k: How many nodes to return.
        direction: `"out"` scores a node's mean influence on all nodes, `"in"` theirs on it, and
            `"both"` the mean of the two.

    Examples:
        >>> import netsway as ns
        >>> edges = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)]
        >>> influence = ns.spreading_influence(ns.Graph(edges, directed=False))
        >>> community_leaders(influence, ns.divisions(influence)[0], 1)[0][0]
        3

    References:
        Kuikka (2018), Computational Social Networks 5:12.
    """
    scores = centralities(as_square_influence(influence), direction)
    return leaders_among(scores, division, k)


def centralities(influence: Influence, direction: str = "out") -> Scores:
    """The mean of each node's row ("out"), of its column ("in"), or of both."""
    checks.choice("direction", direction, ("out", "in", "both"))
    cells: Any = cells_of(influence)
    if not isinstance(cells, np.ndarray):
        cells = influence.to_scipy()
    columns = column_of_each_source(influence)
    row_sums = cells.sum(axis=1)
    column_sums = cells.sum(axis=0)[columns]
    if direction == "out":
        sums = row_sums
    elif direction == "in":
        sums = column_sums
    else:
        sums = (row_sums + column_sums) / 2
    return Scores(source_labels(influence), sums / max(len(columns), 1), influence.params)


def leaders_among(scores: Scores, division: Division, k: int) -> list[tuple[Node, float]]:
    """The `k` highest scores on the smaller side of the division."""
    if not isinstance(division, Division):
        raise InputError("division must be one of those that divisions returns.")
    members = labels_of(scores).positions(list(division.inside), "division")
    in_node_order = np.sort(members)  # so that ties do not depend on the order of a set
    return scores_at(scores, in_node_order).top(k)
