"""NetworkX's degrees and spectral measures.

Where it iterates, so does this, from the same start to the same test. Then `tol`, `max_iter` and
`nstart` keep their meaning, and so does the failure to converge.
"""

import math
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from netsway import _core
from netsway.backend.arguments import served
from netsway.backend.conversion import Converted
from netsway.base.arrays import Floats, dot, row_sums
from netsway.measures.classical.spectral import NEAR_POLE, perron_vector
from netsway.measures.spectrum import Matrix, leading_cores, solve, spectral_radius


def _per_other_node(graph: Converted, degrees: Any) -> dict[Any, Any]:
    return graph.labelled(
        degrees * (1 / (len(graph) - 1)) if len(graph) > 1 else np.ones(len(graph), int)
    )


@served
def degree_centrality(G: Converted) -> dict[Any, float]:
    tails, heads = G.ends
    counted = np.append(tails, heads if G.is_directed() else tails[tails == heads])
    return _per_other_node(G, np.bincount(counted, minlength=len(G)))


@served
def in_degree_centrality(G: Converted) -> dict[Any, float]:
    return _per_other_node(G, np.bincount(G.ends[1], minlength=len(G)))


@served
def out_degree_centrality(G: Converted) -> dict[Any, float]:
    return _per_other_node(G, np.bincount(G.ends[0], minlength=len(G)))


def _iterated(step: Callable[[Floats], Floats], x: Floats, max_iter: int, tol: float) -> Floats:
    with np.errstate(all="ignore"):  # a series that diverges ends in the error below
        for _ in range(max_iter):
            x, before = step(x), x
            if abs(x - before).sum() < len(x) * tol:
                return x
    raise nx.PowerIterationFailedConvergence(max_iter)


def _inflow(csr: _core.Csr, loops: Floats) -> Callable[[Floats], Floats]:
    into = csr.reversed()
    return lambda x: _core.multiply(into, x) + loops * x


def _unit(x: Floats) -> Floats:
    return x / (math.sqrt(dot(x, x)) or 1)


def _require_nodes(graph: Converted) -> None:
    if not len(graph):
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")


@served
def eigenvector_centrality(
    G: Converted, max_iter: int = 100, tol: float = 1e-6, nstart: Any = None, weight: Any = None
) -> dict[Any, float]:
    _require_nodes(G)
    start = np.ones(len(G)) if nstart is None else G.vector(nstart)
    if not start.any():
        raise nx.NetworkXError("initial vector cannot have all zero values")
    inflow = _inflow(*G.strengths(weight))
    return G.labelled(_iterated(lambda x: _unit(x + inflow(x)), start / start.sum(), max_iter, tol))


@served
def eigenvector_centrality_numpy(
    G: Converted, weight: Any = None, max_iter: int = 50, tol: float = 0
) -> dict[Any, float]:
    _require_nodes(G)
    if not (nx.is_strongly_connected if G.is_directed() else nx.is_connected)(G.graph):
        # Callers match these words of NetworkX's.
        raise nx.AmbiguousSolution("It does not give consistent results for disconnected graphs.")
    into = G.strengths(weight)[0].reversed()
    return G.labelled(perron_vector(into, leading_cores(into)) if into.m else np.ones(1))


def _betas(graph: Converted, beta: Any) -> Floats:
    if hasattr(beta, "keys"):
        if set(beta.keys()) != set(graph.nodes):
            raise nx.NetworkXError("beta dictionary must have a value for every node")
        return graph.vector(beta)
    try:
        return np.ones(len(graph)) * np.ravel(np.array(beta, np.float64))
    except (TypeError, ValueError):
        raise nx.NetworkXError("beta must be a number") from None


@served
def katz_centrality(
    G: Converted,
    alpha: float = 0.1,
    beta: Any = 1.0,
    max_iter: int = 1000,
    tol: float = 1e-6,
    nstart: Any = None,
    normalized: bool = True,
    weight: Any = None,
) -> dict[Any, float]:
    if not len(G):
        return {}
    inflow, own = _inflow(*G.strengths(weight)), _betas(G, beta)
    x = _iterated(lambda x: alpha * inflow(x) + own, G.vector(nstart or {}), max_iter, tol)
    return G.labelled(_unit(x) if normalized else x)


@served
def katz_centrality_numpy(
    G: Converted, alpha: float = 0.1, beta: Any = 1.0, normalized: bool = True, weight: Any = None
) -> dict[Any, float]:
    if not len(G):
        return {}
    into, own = G.strengths(weight)[0].reversed(), _betas(G, beta)
    growth = abs(alpha) * spectral_radius(into)
    if normalized and alpha > 0 and abs(growth - 1) <= NEAR_POLE and own.min() > 0:
        return G.labelled(perron_vector(into, leading_cores(into)))  # the limit at the pole
    converges = growth < 1 - NEAR_POLE
    if (x := solve(Matrix(into), alpha, own, "a smaller alpha", convergent=converges)) is None:
        raise np.linalg.LinAlgError("Singular matrix")
    return G.labelled(np.sign(x.sum()) * _unit(x) if normalized else x)


@served
def pagerank(
    G: Converted,
    alpha: float = 0.85,
    personalization: Any = None,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Any = None,
    weight: Any = "weight",
    dangling: Any = None,
) -> dict[Any, float]:
    if not len(G):
        return {}

    def shares(given: Any) -> Floats:
        odds = np.ones(len(G)) if given is None else G.vector(given)
        return odds * (1 / float(odds.sum()))  # NetworkX raises ZeroDivisionError too

    csr, loops = G.strengths(weight)
    inflow, strengths, starts = _inflow(csr, loops), row_sums(csr) + loops, shares(personalization)
    is_end, after_end = strengths == 0, starts if dangling is None else shares(dangling)
    strengths[is_end] = 1

    def step(x: Floats) -> Floats:
        return (
            alpha * (inflow(x / strengths) + float(x[is_end].sum()) * after_end)
            + (1 - alpha) * starts
        )

    return G.labelled(_iterated(step, shares(nstart), max_iter, tol))
