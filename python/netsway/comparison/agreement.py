"""How far two rankings agree. Scores within 1e-12 of each other are tied."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats, Ints, dot
from netsway.base.doubts import warn
from netsway.errors import InputError
from netsway.graph import labels_of
from netsway.results import Scores
from netsway.results.ranks import rank_of
from netsway.results.scores import as_scores, ranks_of, scores_among, values_of

Ranking: TypeAlias = Mapping[Any, float] | Iterable[float]
"""Scores, a mapping or Series by label, or a sequence."""


def _aligned(a: Any, b: Any, nodes: str | None) -> tuple[Scores, Scores]:
    """A sequence has no labels, and is taken to be in the order of the ranking that has."""
    checks.choice("nodes", nodes, (None, "common"))
    if not hasattr(a, "items"):
        second = as_scores(b, "b")
        return as_scores(a, "a", labels_of(second)), second
    if nodes == "common" and hasattr(b, "items"):
        a, b = (as_scores(_without_gaps(x), name) for x, name in ((a, "a"), (b, "b")))
        common = [node for node in a if node in labels_of(b).index]
        if not common:
            raise InputError("The rankings have no node in common.")
        a, b = (scores_among(x, common) for x in (a, b))
    first = as_scores(a, "a")
    return first, as_scores(b, "b", labels_of(first))


def _without_gaps(ranking: Any) -> Any:
    """A column of a panel's frame has NaN for the nodes of other years."""
    return ranking.dropna() if hasattr(ranking, "dropna") else ranking


def _tied_pairs(ranks: Ints) -> int:
    sizes = np.unique(ranks, return_counts=True)[1]
    return int((sizes * (sizes - 1) // 2).sum())


def is_constant(scores: Scores) -> bool:
    return bool(ranks_of(scores).max(initial=1) == 1)


def _require_order(a: Scores, b: Scores) -> None:
    if is_constant(a) or is_constant(b):
        raise InputError("A ranking in which all nodes tie has no correlation with another.")


def correlations(a: Scores, b: Scores) -> tuple[float, float]:
    """Tau and gamma. Both are concordant less discordant pairs, over different totals."""
    from scipy.stats import kendalltau

    _require_order(a, b)
    x, y, n = ranks_of(a), ranks_of(b), len(a)
    pairs, x_ties, y_ties = n * (n - 1) // 2, _tied_pairs(x), _tied_pairs(y)
    scale = math.sqrt((pairs - x_ties) * (pairs - y_ties))
    tau = kendalltau(x, y, method="asymptotic" if n > 2 else "auto").statistic
    surplus = round(float(tau) * scale)
    return surplus / scale, surplus / (pairs - x_ties - y_ties + _tied_pairs(x * (n + 1) + y))


def kendall_tau(a: Ranking, b: Ranking, *, nodes: str | None = None) -> float:
    """Kendall's tau-b: 1 if two rankings agree, -1 if they are opposite. Nodes match by label.

    Both must score the same nodes, unless `nodes="common"` asks to compare those that they share.

    Args:
        a: One ranking. Scores, a mapping or Series by label, or a sequence.
        b: The other.
        nodes: `"common"` compares them on the nodes that both have; otherwise they must have the
            same.

    Examples:
        >>> kendall_tau({"x": 1, "y": 2, "z": 3}, {"z": 9, "y": 5, "x": 0})
        1.0

    References:
        Kendall (1945).
    """
    return correlations(*_aligned(a, b, nodes))[0]


def goodman_kruskal_gamma(a: Ranking, b: Ranking, *, nodes: str | None = None) -> float:
    """Like `kendall_tau`, but pairs that either ranking ties are left out.

    Args:
        a: One ranking. Scores, a mapping or Series by label, or a sequence.
        b: The other.
        nodes: `"common"` compares them on the nodes that both have; otherwise they must have the
            same.

    Examples:
        >>> goodman_kruskal_gamma([1, 1, 2], [1, 2, 3])
        1.0

    References:
        Goodman and Kruskal (1954).
    """
    return correlations(*_aligned(a, b, nodes))[1]


def spearman_rho(a: Ranking, b: Ranking, *, nodes: str | None = None) -> float:
    """Spearman's rho: the correlation of the ranks, where tied nodes share the mean of theirs.

    Args:
        a: One ranking. Scores, a mapping or Series by label, or a sequence.
        b: The other.
        nodes: `"common"` compares them on the nodes that both have; otherwise they must have the
            same.

    Examples:
        >>> round(spearman_rho([1, 2, 3], [1, 3, 2]), 9)
        0.5

    References:
        Spearman (1904).
    """
    return rank_correlation(*_aligned(a, b, nodes))


def rank_correlation(a: Scores, b: Scores) -> float:
    _require_order(a, b)
    best = (ranks_of(own) for own in (a, b))
    x, y = (r + (np.bincount(r)[r] - 1) / 2 - (len(r) + 1) / 2 for r in best)
    return dot(x, y) / math.sqrt(dot(x, x) * dot(y, y))


def top_jaccard(a: Ranking, b: Ranking, k: int = 10, *, nodes: str | None = None) -> float:
    """The nodes in both top `k`, over those in either.

    Nodes that tie for the last places share them, so the order of the nodes plays no part.

    Args:
        a: One ranking. Scores, a mapping or Series by label, or a sequence.
        b: The other.
        k: How many of the top to take.
        nodes: `"common"` compares them on the nodes that both have; otherwise they must have the
            same.

    Examples:
        >>> top_jaccard([3, 2, 1], [3, 1, 2], k=2)
        0.3333333333333333

    References:
        Jaccard (1901).
    """
    first, second = (places_in_top(x, checks.integer("k", k)) for x in _aligned(a, b, nodes))
    if not len(first):
        raise InputError("Rankings of no nodes cannot be compared.")
    return math.fsum(np.minimum(first, second)) / math.fsum(np.maximum(first, second))


def places_in_top(scores: Scores, k: int) -> Floats:
    """How much of one of the first `k` places each node has: 1, 0, or a tie's even share."""
    ranks = ranks_of(scores)
    if k >= len(ranks):
        return np.ones(len(ranks))
    last = np.sort(ranks)[k - 1]
    is_level = ranks == last
    places: Floats = (ranks < last).astype(float)
    places[is_level] = (k - places.sum()) / is_level.sum()
    return places


def monotonicity(a: Ranking) -> float:
    """How well a ranking tells nodes apart: the share of pairs that it does not tie, squared.

    Args:
        a: One ranking. Scores, a mapping or Series by label, or a sequence.

    Examples:
        >>> monotonicity([1, 2, 3]), monotonicity([1, 1, 1])
        (1.0, 0.0)

    References:
        Bae and Kim (2014).
    """
    ranks = rank_of(values_of(as_scores(a, "a")))
    return (1 - _tied_pairs(ranks) / max(len(ranks) * (len(ranks) - 1) // 2, 1)) ** 2


def warn_if_disjoint(a: Scores, b: Scores) -> None:
    if len(a) and len(b) and a.keys().isdisjoint(b):
        warn(
            f"The two graphs have no node in common: one has {next(iter(a))!r}, and the other "
            f"{next(iter(b))!r}. Nodes match by label, so spell them alike."
        )
