"""How far two rankings agree. Scores within 1e-12 of each other are tied."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats, Ints, dot
from netsway.base.doubts import warn
from netsway.errors import InputError
from netsway.graph import labels_of
from netsway.results import Scores
from netsway.results.scores import as_scores, ranks_of, scores_among

Ranking: TypeAlias = Mapping[Any, float] | Iterable[float]
"""Scores, a mapping or Series by label, or a sequence."""


def kendall_tau(a: Ranking, b: Ranking, *, nodes: str | None = None) -> float:
    """Kendall's tau-b: 1 if two rankings agree, -1 if they are opposite.

    It is the number of pairs of nodes that the rankings put in the same order, less the number that
    they put in opposite orders, scaled with a correction for ties. Nodes match by label.

    Args:
        a: The first ranking: a score for each node. It may be `Scores`, a mapping or a Series by
            label, or a sequence in the order of the other ranking.
        b: The second ranking, in any of the same forms.
        nodes: `"common"` compares the rankings on the nodes that both have. By default they must
            have the same nodes.

    Examples:
        >>> kendall_tau({"x": 1, "y": 2, "z": 3}, {"z": 9, "y": 5, "x": 0})
        1.0

    References:
        Kendall (1945).
    """
    first, second = _align(a, b, nodes)
    return correlations(first, second).tau


def goodman_kruskal_gamma(a: Ranking, b: Ranking, *, nodes: str | None = None) -> float:
    """Like `kendall_tau`, but pairs that either ranking ties are left out.

    Args:
        a: The first ranking: a score for each node. It may be `Scores`, a mapping or a Series by
            label, or a sequence in the order of the other ranking.
        b: The second ranking, in any of the same forms.
        nodes: `"common"` compares the rankings on the nodes that both have. By default they must
            have the same nodes.

    Examples:
        >>> goodman_kruskal_gamma([1, 1, 2], [1, 2, 3])
        1.0

    References:
        Goodman and Kruskal (1954).
    """
    first, second = _align(a, b, nodes)
    return correlations(first, second).gamma


def spearman_rho(a: Ranking, b: Ranking, *, nodes: str | None = None) -> float:
    """Spearman's rho: the correlation of the ranks, where tied nodes share the mean of theirs.

    Args:
        a: The first ranking: a score for each node. It may be `Scores`, a mapping or a Series by
            label, or a sequence in the order of the other ranking.
        b: The second ranking, in any of the same forms.
        nodes: `"common"` compares the rankings on the nodes that both have. By default they must
            have the same nodes.

    Examples:
        >>> round(spearman_rho([1, 2, 3], [1, 3, 2]), 9)
        0.5

    References:
        Spearman (1904).
    """
    first, second = _align(a, b, nodes)
    return rank_correlation(first, second)


def top_jaccard(a: Ranking, b: Ranking, k: int = 10, *, nodes: str | None = None) -> float:
    """The overlap of two tops: the number of nodes in both top `k`, over the number in either.

    Nodes that tie for the last places share them, so the order of the nodes plays no part.

    Args:
        a: The first ranking: a score for each node. It may be `Scores`, a mapping or a Series by
            label, or a sequence in the order of the other ranking.
        b: The second ranking, in any of the same forms.
        k: How many of the highest nodes of each ranking to compare.
        nodes: `"common"` compares the rankings on the nodes that both have. By default they must
            have the same nodes.

    Examples:
        >>> top_jaccard([3, 2, 1], [3, 1, 2], k=2)
        0.3333333333333333

    References:
        Jaccard (1901).
    """
    first, second = _align(a, b, nodes)
    k = checks.integer("k", k)
    if not len(first):
        raise InputError("Rankings of no nodes cannot be compared.")
    in_first = places_in_top(first, k)
    in_second = places_in_top(second, k)
    in_both = math.fsum(np.minimum(in_first, in_second))
    in_either = math.fsum(np.maximum(in_first, in_second))
    return in_both / in_either


def monotonicity(a: Ranking) -> float:
    """How well a ranking tells nodes apart: the share of pairs that it does not tie, squared.

    Args:
        a: The ranking: a score for each node. It may be `Scores`, a mapping, a Series or a
            sequence.

    Examples:
        >>> monotonicity([1, 2, 3]), monotonicity([1, 1, 1])
        (1.0, 0.0)

    References:
        Bae and Kim (2014).
    """
    ranks = ranks_of(as_scores(a, "a"))
    tied_share = _tied_pairs(ranks) / max(math.comb(len(ranks), 2), 1)
    return (1 - tied_share) ** 2


class Correlations(NamedTuple):
    tau: float  # Kendall's
    gamma: float  # Goodman and Kruskal's


def correlations(a: Scores, b: Scores) -> Correlations:
    """Tau and gamma, of two rankings that list the same nodes in the same order.

    A pair of nodes is concordant if both rankings order it alike, and discordant if they order it
    oppositely. Tau and gamma divide the surplus of concordant pairs by different totals. SciPy
    gives only tau, but the surplus is a whole number, so rounding recovers it exactly.
    """
    from scipy.stats import kendalltau

    _refuse_constant(a, b)
    n = len(a)
    ranks_a = ranks_of(a)
    ranks_b = ranks_of(b)
    pairs = math.comb(n, 2)
    tied_in_a = _tied_pairs(ranks_a)
    tied_in_b = _tied_pairs(ranks_b)
    # Ranks are at most n, so two nodes share this number just if they share both ranks.
    tied_in_both = _tied_pairs(ranks_a * (n + 1) + ranks_b)
    tau_total = math.sqrt((pairs - tied_in_a) * (pairs - tied_in_b))
    gamma_total = pairs - tied_in_a - tied_in_b + tied_in_both

    # The method is for the p-value, which is not used. The quick one needs at least three nodes.
    method = "asymptotic" if n > 2 else "auto"
    tau = float(kendalltau(ranks_a, ranks_b, method=method).statistic)
    surplus = round(tau * tau_total)
    return Correlations(tau=surplus / tau_total, gamma=surplus / gamma_total)


def rank_correlation(a: Scores, b: Scores) -> float:
    """Spearman's rho, of two rankings that list the same nodes in the same order."""
    _refuse_constant(a, b)
    ranks_a = _centred_ranks(a)
    ranks_b = _centred_ranks(b)
    return dot(ranks_a, ranks_b) / math.sqrt(dot(ranks_a, ranks_a) * dot(ranks_b, ranks_b))


def _centred_ranks(scores: Scores) -> Floats:
    """Each node's rank less the mean of all. Ties first get their mean: 1, 2.5, 2.5, 4."""
    ranks = ranks_of(scores)
    tie_sizes = np.bincount(ranks)[ranks]
    middle_ranks: Floats = ranks + (tie_sizes - 1) / 2
    return middle_ranks - (len(ranks) + 1) / 2


def places_in_top(scores: Scores, k: int) -> Floats:
    """How far each node is in the top `k`: 1 or 0, unless it ties for the last places.

    If three nodes tie for the last two places, each has 2/3.
    """
    ranks = ranks_of(scores)
    if k >= len(ranks):
        return np.ones(len(ranks))
    last_rank = np.sort(ranks)[k - 1]
    has_last_rank = ranks == last_rank
    places: Floats = (ranks < last_rank).astype(float)
    places_left = k - places.sum()
    places[has_last_rank] = places_left / has_last_rank.sum()
    return places


def is_constant(scores: Scores) -> bool:
    """Whether all the nodes tie. That includes rankings of one node or none."""
    return bool(ranks_of(scores).max(initial=1) == 1)


def warn_if_disjoint(a: Scores, b: Scores) -> None:
    """Warn if the scores of two graphs share no node, as when one has names and the other codes."""
    if len(a) and len(b) and a.keys().isdisjoint(b):
        warn(
            f"The two graphs have no node in common: one has {next(iter(a))!r}, and the other "
            f"{next(iter(b))!r}. Nodes match by label, so spell them alike."
        )


def _align(a: Any, b: Any, nodes: str | None) -> tuple[Scores, Scores]:
    """Convert two rankings to `Scores` with the same nodes in the same order.

    A sequence has no labels, so it is taken to be in the order of the other ranking.
    """
    checks.choice("nodes", nodes, (None, "common"))
    if not hasattr(a, "items"):
        second = as_scores(b, "b")
        return as_scores(a, "a", labels_of(second)), second
    if nodes == "common" and hasattr(b, "items"):
        return _keep_common_nodes(a, b)
    first = as_scores(a, "a")
    return first, as_scores(b, "b", labels_of(first))


def _keep_common_nodes(a: Any, b: Any) -> tuple[Scores, Scores]:
    first = as_scores(_drop_gaps(a), "a")
    second = as_scores(_drop_gaps(b), "b")
    in_second = labels_of(second).index
    common = [node for node in first if node in in_second]
    if not common:
        raise InputError("The rankings have no node in common.")
    return scores_among(first, common), scores_among(second, common)


def _drop_gaps(ranking: Any) -> Any:
    """Drop NaN from a pandas Series. A year's column has it for the nodes of other years."""
    if hasattr(ranking, "dropna"):
        return ranking.dropna()
    return ranking


def _tied_pairs(ranks: Ints) -> int:
    """The number of pairs of nodes that have the same rank."""
    _, tie_sizes = np.unique(ranks, return_counts=True)
    return int((tie_sizes * (tie_sizes - 1) // 2).sum())


def _refuse_constant(a: Scores, b: Scores) -> None:
    if is_constant(a) or is_constant(b):
        raise InputError("A ranking in which all nodes tie has no correlation with another.")
