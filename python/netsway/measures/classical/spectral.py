"""The measures that score a node by its neighbours' scores. W is the matrix of weights."""

import math
import numbers
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, degrees, row_sums
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.execution import Run
from netsway.graph import Graph, GraphLike, PerNode, as_graph, labels_of, per_node
from netsway.graph.access import oriented_csr
from netsway.measures.artefacts import warn_on_ties
from netsway.measures.spectrum import Matrix, leading_cores, perron_vector, solve, spectral_radius
from netsway.results import Scores

NEAR_POLE = 1e-12
"""A discount that is relatively this near to 1 / the spectral radius cannot be told from it."""

_DEFAULT_SHARE = 0.85  # of the largest discount that converges; it is PageRank's usual damping
_EXTREME_STRENGTH = 1e100  # beyond this or its inverse, dividing a score by it is not safe


@warn_on_ties
def eigenvector(graph: GraphLike, direction: str = "out") -> Scores:
    """Score each node in proportion to the weighted sum of its neighbours' scores.

    The scores x solve W x = lambda x, where W is the matrix of weights and lambda is its largest
    eigenvalue. Their squares sum to 1. A graph with no cycle has no such scores, and is refused.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: With `"out"` a node gains from the nodes that it points to, and with `"in"` from
            those that point to it.

    Examples:
        >>> round(eigenvector([("a", "b"), ("b", "a")])["a"], 4)
        0.7071

    References:
        Bonacich (1972), Technique for analyzing overlapping memberships.
    """
    graph = as_graph(graph)
    csr = oriented_csr(graph, direction)
    run = Run("eigenvector", graph, {"direction": direction})
    if csr.n == 0:
        return Scores(labels_of(graph), np.zeros(0), run.params)
    cores = leading_cores(csr)
    if not cores:
        raise InputError(
            "The graph has no cycle, so it has no eigenvector centrality. Use Katz "
            "centrality (katz)."
        )
    return Scores(labels_of(graph), perron_vector(csr, cores), run.params)


def default_discount(graph: Graph, direction: str) -> float:
    """The `alpha` of `katz` and the `beta` of `bonacich`, if none is given."""
    csr = oriented_csr(graph, direction)
    return _safe_discount(csr, spectral_radius(csr))


def _safe_discount(csr: _core.Csr, radius: float) -> float:
    """A discount at which the sum over all walks converges, given the spectral radius."""
    if radius != 0:
        return _DEFAULT_SHARE / radius
    # Without cycles any discount converges. With this one, longer walks never outweigh shorter.
    largest_strength = float(row_sums(csr).max(initial=0))
    if largest_strength == 0:
        return 1.0
    return 1 / largest_strength


def _converges(discount: float, radius: float) -> bool:
    return abs(discount) * radius < 1 - NEAR_POLE


@warn_on_ties
def katz(
    graph: GraphLike, direction: str = "out", *, alpha: float | None = None, beta: PerNode = 1.0
) -> Scores:
    """Score each node by the walks that start at it, with longer walks counting less.

    The scores are (I - alpha W)^-1 beta, where W is the matrix of weights. The walk of no edges
    counts too, so a node without edges scores `beta`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` counts the walks that start at the node, and `"in"` those that end at it.
        alpha: The factor by which each edge discounts a walk. It must be below 1 / lambda, where
            lambda is the largest eigenvalue of W. The default is 0.85 / lambda, or in a graph
            without cycles 1 / the largest strength.
        beta: What a walk is worth, by the node at its other end: one number, or one for each node.

    Examples:
        >>> katz([("a", "b")], alpha=0.5)["a"]
        1.5

    References:
        Katz (1953), A new status index derived from sociometric analysis.
    """
    graph = as_graph(graph)
    csr = oriented_csr(graph, direction)
    radius = spectral_radius(csr)
    if isinstance(beta, numbers.Real):  # one number only rescales the scores
        beta = checks.number("beta", beta)
        scale = beta
        worth = np.ones(csr.n)
    else:
        scale = 1.0
        worth = per_node(graph, "beta", beta)
    if alpha is None:
        alpha = _safe_discount(csr, radius)
    else:
        checks.number("alpha", alpha, 0)
        alpha = float(alpha)

    walks = None
    if _converges(alpha, radius):
        walks = solve(Matrix(csr), alpha, worth, advice="a smaller alpha")
    if walks is None:
        raise InputError(
            f"Katz centrality diverges at {arg('alpha', alpha)}: alpha must be below "
            f"1/{radius:.6g} = {1 / radius:.6g}, the inverse of the spectral radius. Leave it out "
            "for a safe default."
        )
    run = Run("katz", graph, {"direction": direction, "alpha": alpha, "beta": beta})
    return Scores(labels_of(graph), scale * walks, run.params)


@warn_on_ties
def bonacich(
    graph: GraphLike,
    direction: str = "out",
    *,
    beta: float | None = None,
    alpha: float | None = None,
) -> Scores:
    """Score each node by Bonacich's power, in which strong neighbours may help or harm.

    The scores are alpha (I - beta W)^-1 W 1, where W is the matrix of weights. A positive `beta`
    rewards ties to the strong. A negative one rewards ties to the weak, as in bargaining.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: With `"out"` a node's neighbours are those that it points to, and with `"in"`
            those that point to it.
        beta: How much the neighbours' scores add to a node's own. It may be any number but the
            inverse of an eigenvalue of W. The default is that of `alpha` in `katz`.
        alpha: A factor on all scores. By default it makes their squares sum to the number of nodes.

    Examples:
        >>> bonacich([("a", "b"), ("b", "c")], beta=0.5, alpha=1)["a"]
        1.5

    References:
        Bonacich (1987), Power and centrality: a family of measures.
    """
    graph = as_graph(graph)
    csr = oriented_csr(graph, direction)
    radius = spectral_radius(csr)
    if beta is None:
        beta = _safe_discount(csr, radius)
    else:
        checks.number("beta", beta)
        beta = float(beta)

    advice = "katz"
    if radius != 0:
        advice = f"a beta well between -{1 / radius:.3g} and {1 / radius:.3g}"
    power = solve(Matrix(csr), beta, row_sums(csr), advice, convergent=_converges(beta, radius))
    if power is None:
        raise InputError(
            f"Bonacich centrality is singular at {arg('beta', beta)}, the inverse of an "
            f"eigenvalue. Any beta between -{1 / radius:.6g} and {1 / radius:.6g} is safe."
        )
    if alpha is None:
        alpha = _normalising_factor(power)
    else:
        checks.number("alpha", alpha)
    run = Run("bonacich", graph, {"direction": direction, "beta": beta, "alpha": alpha})
    with np.errstate(all="ignore"):  # Scores reports an overflow
        return Scores(labels_of(graph), alpha * power, run.params)


def _normalising_factor(scores: Floats) -> float:
    """The factor that makes the squares of the scores sum to their number."""
    largest = float(abs(scores).max(initial=0))
    if largest == 0:
        return 1.0
    relative_norm = float(np.linalg.norm(scores / largest))  # the plain squares could overflow
    return math.sqrt(len(scores)) / largest / relative_norm


@warn_on_ties
def pagerank(
    graph: GraphLike,
    *,
    damping: float = 0.85,
    direction: str = "in",
    personalization: PerNode | None = None,
    dangling: PerNode | None = None,
) -> Scores:
    """Score each node by the share of its time that a random walk spends there.

    At each step the walk follows an edge, chosen in proportion to its weight, or else starts again
    at a random node. The scores sum to 1.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        damping: The chance at each step that the walk goes on, and does not start again.
        direction: With `"in"` the walk follows the edges, which rewards being pointed to. With
            `"out"` it goes against them, which rewards swaying others, as `lric` does.
        personalization: The odds that the walk starts at each node; by default they are equal. A
            mapping may leave out the nodes at which it never starts.
        dangling: The odds that the walk jumps to each node from a dead end; by default those of
            `personalization`.

    Examples:
        >>> pagerank([("a", "b"), ("b", "a")])["a"]
        0.5

    References:
        Brin and Page (1998), The anatomy of a large-scale hypertextual Web search engine.
    """
    graph = as_graph(graph)
    if checks.number("damping", damping, 0, 1) == 1:
        raise InputError("damping must be below 1, or the walk may never settle.")
    csr = oriented_csr(graph, direction).reversed()  # the edges as the walk follows them
    transitions = _transition_matrix(csr)

    visits = _count_visits(transitions, damping, _odds(graph, "personalization", personalization))
    if dangling is not None:  # otherwise a dead end is like a new start, which only rescales them
        # The walks that go on from dead ends add their visits, in the pattern of `later`. Each
        # makes 1 / (1 - damping) visits before it starts again, whatever dead ends it meets.
        later = _count_visits(transitions, damping, _odds(graph, "dangling", dangling))
        jumps = damping * visits[degrees(csr) == 0].sum()
        visits += jumps * later / ((1 - damping) * later.sum())

    arguments = {
        "damping": damping,
        "direction": direction,
        "personalization": personalization,
        "dangling": dangling,
    }
    run = Run("pagerank", graph, arguments)
    return Scores(labels_of(graph), visits / visits.sum(), run.params)


def _transition_matrix(csr: _core.Csr) -> Matrix:
    """The matrix whose column u holds the chances of a walk's next step from u."""
    strengths = row_sums(csr)
    strengths[strengths == 0] = 1  # a dead end has no weights to divide
    weakest = strengths.min(initial=1)
    strongest = strengths.max(initial=1)
    if weakest > 1 / _EXTREME_STRENGTH and strongest < _EXTREME_STRENGTH:
        # With the scale kept apart, a symmetric graph stays symmetric, and is solved faster.
        return Matrix(csr.reversed(), scale=1 / strengths)
    chances = csr.weights / np.repeat(strengths, degrees(csr))
    return Matrix(csr.with_weights(chances).reversed())


def _count_visits(transitions: Matrix, damping: float, starts: Floats) -> Floats:
    """The expected visits to each node, until a walk first starts again or meets a dead end."""
    return np.asarray(solve(transitions, damping, starts, advice="a smaller damping"))


def _odds(graph: Graph, name: str, argument: Any) -> Floats:
    """Turn the argument of that `name` into a number for each node, the largest being 1."""
    if argument is None:
        return np.ones(len(graph))
    if hasattr(argument, "items"):
        labels_of(graph).positions(list(argument.keys()), name)  # refuses a misspelt node
        argument = dict.fromkeys(graph.nodes, 0) | dict(argument.items())
    odds = per_node(graph, name, argument)
    if len(odds) > 0 and not odds.any():
        raise InputError(f"{name} is 0 for every node; give at least one some weight.")
    return odds / float(odds.max(initial=0))
