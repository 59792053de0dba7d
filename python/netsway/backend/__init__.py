"""netsway as a backend of NetworkX; see docs/networkx.md. Only NetworkX calls these functions."""

from netsway.backend.conversion import convert_from_nx, convert_to_nx
from netsway.backend.cores import core_number, k_core, k_crust, k_shell
from netsway.backend.declining import can_run, should_run
from netsway.backend.degrees import degree_centrality, in_degree_centrality, out_degree_centrality
from netsway.backend.paths import (
    betweenness_centrality,
    closeness_centrality,
    current_flow_betweenness_centrality,
    edge_betweenness_centrality,
    harmonic_centrality,
)
from netsway.backend.walks import (
    eigenvector_centrality,
    eigenvector_centrality_numpy,
    katz_centrality,
    katz_centrality_numpy,
    pagerank,
)

__all__ = [
    "betweenness_centrality",
    "can_run",
    "closeness_centrality",
    "convert_from_nx",
    "convert_to_nx",
    "core_number",
    "current_flow_betweenness_centrality",
    "degree_centrality",
    "edge_betweenness_centrality",
    "eigenvector_centrality",
    "eigenvector_centrality_numpy",
    "harmonic_centrality",
    "in_degree_centrality",
    "k_core",
    "k_crust",
    "k_shell",
    "katz_centrality",
    "katz_centrality_numpy",
    "out_degree_centrality",
    "pagerank",
    "should_run",
]
