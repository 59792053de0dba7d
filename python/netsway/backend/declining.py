"""What the backend leaves to NetworkX: what it cannot match, and what is too small to gain.

NetworkX asks `can_run` and `should_run` about each call, which it describes by the function's
`name` and its arguments. They answer True, or with the reason why not.
"""

import math
import numbers
import re
from typing import Any

import networkx as nx

from netsway.backend.arguments import arguments_by_name, unsupported_names
from netsway.backend.conversion import DEFAULT_WEIGHT, convert_to_nx, edge_attributes

_PATH_FUNCTIONS = (
    "betweenness_centrality",
    "edge_betweenness_centrality",
    "closeness_centrality",
    "harmonic_centrality",
)
_ALL_PAIRS_FUNCTIONS = (*_PATH_FUNCTIONS, "current_flow_betweenness_centrality")
_CORE_FUNCTIONS = ("core_number", "k_core", "k_crust", "k_shell")
_NEED_POSITIVE_WEIGHTS = (*_ALL_PAIRS_FUNCTIONS, "eigenvector_centrality_numpy")
_NEED_NO_LOOPS = ("eigenvector_centrality_numpy", "katz_centrality_numpy")

# From so many nodes on, a call saves more time than converting the graph takes.
_LEAST_NODES = 1000
_LEAST_NODES_FOR_ALL_PAIRS = 30
_LEAST_LENGTH = 1e-15  # as a share of the longest possible path; less could vanish in a sum


def can_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """Whether the backend would give the same answer as NetworkX."""
    arguments = arguments_by_name(name, args, kwargs)
    graph = convert_to_nx(arguments["G"])
    weight = arguments.get("weight", arguments.get("distance"))
    unsupported = unsupported_names(name, arguments)
    if unsupported:
        return f"the argument {unsupported[0]} is not supported"
    if weight is not None:
        fault = _fault_of_weights(name, graph, weight)
        if fault is not None:
            return fault
    if name in _NEED_NO_LOOPS and nx.number_of_selfloops(graph) > 0:
        return "self-loops are not supported here"
    if name in _CORE_FUNCTIONS and _has_opposite_edges(graph):
        return "NetworkX counts an edge and its opposite as two neighbours"

    is_sampled = arguments.get("k") is not None
    if name == "betweenness_centrality" and is_sampled and not arguments["endpoints"]:
        return _can_run_sampled(least_version=(3, 5))
    if name == "edge_betweenness_centrality" and is_sampled:
        return _can_run_sampled(least_version=(3, 6))
    return True


def _fault_of_weights(name: str, graph: Any, weight: Any) -> str | None:
    """Why the function of that `name` cannot take these weights, or None if it can."""
    if callable(weight):
        return "weights given by a function are not supported"
    weights = [edge.get(weight, DEFAULT_WEIGHT) for edge in edge_attributes(graph)]
    weight_types = set(map(type, weights))
    if not all(issubclass(weight_type, numbers.Real) for weight_type in weight_types):
        return "some weights are not real numbers"
    lightest = min(weights, default=DEFAULT_WEIGHT)
    heaviest = max(weights, default=DEFAULT_WEIGHT)
    if lightest < 0 or not math.isfinite(sum(weights) * len(graph)):
        return "some weights are negative or not finite"
    could_vanish = lightest <= _LEAST_LENGTH * heaviest * len(graph)
    if could_vanish and name in _NEED_POSITIVE_WEIGHTS:
        return "some weights are 0, or vanish beside the others"
    return None


def _has_opposite_edges(graph: Any) -> bool:
    if not graph.is_directed():
        return False
    return any(u != v and graph.has_edge(v, u) for u, v in graph.edges())


def _can_run_sampled(least_version: tuple[int, int]) -> bool | str:
    """Whether NetworkX is new enough to scale sampled betweenness as the backend does."""
    version_parts = re.findall(r"\d+", nx.__version__)
    installed = tuple(map(int, version_parts[:2]))
    if installed < least_version:
        major, minor = least_version
        return f"NetworkX before {major}.{minor} scales a sample in another way"
    return True


def should_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """Whether the backend would be faster than NetworkX."""
    arguments = arguments_by_name(name, args, kwargs)
    is_for_one_node = arguments.get("u") is not None  # as closeness can be
    if name.endswith("degree_centrality") or is_for_one_node:
        return "NetworkX needs no longer than the conversion"
    least_nodes = _LEAST_NODES_FOR_ALL_PAIRS if name in _ALL_PAIRS_FUNCTIONS else _LEAST_NODES
    if len(convert_to_nx(arguments["G"])) < least_nodes:
        return "the graph is too small to gain"
    return True
