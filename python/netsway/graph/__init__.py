"""From any input to the one graph type."""

from netsway.graph.access import csr_of
from netsway.graph.graph import Graph, GraphLike, as_graph
from netsway.graph.labels import Labels, Node, labels_of
from netsway.graph.per_node import PerNode, per_node

__all__ = [
    "Graph",
    "GraphLike",
    "Labels",
    "Node",
    "PerNode",
    "as_graph",
    "csr_of",
    "labels_of",
    "per_node",
]
