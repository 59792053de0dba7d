"""Who holds sway in a network, over whom, and through what.

An edge u -> v means that u influences v. The names here and in `netsway.plot` are the public API;
every other module is internal.
"""

import importlib
from types import ModuleType

from netsway import _startup  # noqa: F401 (before anything that is slow to load)
from netsway._version import __version__
from netsway.communities import (
    Division,
    Nesting,
    community_leaders,
    divisions,
    nesting,
    spreading_divisions,
)
from netsway.comparison.agreement import (
    goodman_kruskal_gamma,
    kendall_tau,
    monotonicity,
    spearman_rho,
    top_jaccard,
)
from netsway.comparison.changes import Changes, changes
from netsway.comparison.compare import Comparison, compare
from netsway.comparison.dismantling import Dismantling, dismantle
from netsway.comparison.distance import GraphDistance, graph_distance
from netsway.comparison.judging import Leaders
from netsway.comparison.ranges import RankRanges, rank_ranges
from netsway.comparison.sweep import sweep
from netsway.comparison.what_if import before_and_after, what_if
from netsway.epidemic.blockers import select_blockers
from netsway.epidemic.models import IC, LT, SIR, epidemic_threshold
from netsway.epidemic.seeds import SeedSet, select_seeds
from netsway.epidemic.simulation import Simulation, outbreak_size, simulate, trace
from netsway.errors import ClusterError, InputError, InputWarning, TooLargeError
from netsway.execution.limits import limits
from netsway.explanation import Explanation, explain
from netsway.graph import Graph
from netsway.io import read, read_scores
from netsway.measures.amounts import origins, shortfall
from netsway.measures.baselines.neighbourhoods import (
    cluster_rank,
    collective_influence,
    dynamics_sensitive,
    gravity,
    neighbourhood_coreness,
    semi_local,
)
from netsway.measures.baselines.peeling import mixed_degree, vote_rank
from netsway.measures.baselines.walks import beta_current_flow, leader_rank, non_backtracking
from netsway.measures.classical.betweenness import betweenness, edge_betweenness
from netsway.measures.classical.currents import random_walk_betweenness
from netsway.measures.classical.degree import degree, degree_distribution
from netsway.measures.classical.flow import flow_betweenness
from netsway.measures.classical.nearness import closeness, harmonic
from netsway.measures.classical.spectral import bonacich, eigenvector, katz, pagerank
from netsway.measures.coalitions import myerson_value
from netsway.measures.dkin import core_number, dkin, h_index
from netsway.measures.lric.chains import InfluencePath, influence_paths
from netsway.measures.lric.critical import CriticalGroup, critical_groups
from netsway.measures.lric.direct import direct_influence
from netsway.measures.lric.groups import bundle_index, pivotal_index, sric, sric_influence
from netsway.measures.lric.interdependence import interdependence
from netsway.measures.lric.paths import lric, lric_influence, lric_weights
from netsway.measures.lric.simulation import lric_sim, lric_sim_influence, threshold_cascade
from netsway.measures.mba import attraction, contraction, mba, support_rate
from netsway.measures.myerson import myerson
from netsway.measures.shocks.clearing import Clearing, clearing
from netsway.measures.shocks.debtrank import debtrank, stability
from netsway.measures.shocks.reconstruction import reconstruct
from netsway.measures.shocks.stress import StressTest, common_shock, stress_test
from netsway.measures.spreading.measures import (
    spreading_betweenness,
    spreading_centrality,
    spreading_cohesion,
    spreading_influence,
    spreading_reach,
)
from netsway.measures.walk_counts import modified_myerson, walk_occurrences
from netsway.panel import Panel, read_panel
from netsway.reading.ledger import Ledger
from netsway.reading.recipe import Recipe
from netsway.reporting import report
from netsway.results import Influence, Scores, Table
from netsway.screening import screen

__all__ = [
    "IC",
    "LT",
    "SIR",
    "Changes",
    "Clearing",
    "ClusterError",
    "Comparison",
    "CriticalGroup",
    "Dismantling",
    "Division",
    "Explanation",
    "Graph",
    "GraphDistance",
    "Influence",
    "InfluencePath",
    "InputError",
    "InputWarning",
    "Leaders",
    "Ledger",
    "Nesting",
    "Panel",
    "RankRanges",
    "Recipe",
    "Scores",
    "SeedSet",
    "Simulation",
    "StressTest",
    "Table",
    "TooLargeError",
    "__version__",
    "attraction",
    "before_and_after",
    "beta_current_flow",
    "betweenness",
    "bonacich",
    "bundle_index",
    "changes",
    "clearing",
    "closeness",
    "cluster_rank",
    "collective_influence",
    "common_shock",
    "community_leaders",
    "compare",
    "contraction",
    "core_number",
    "critical_groups",
    "debtrank",
    "degree",
    "degree_distribution",
    "direct_influence",
    "dismantle",
    "divisions",
    "dkin",
    "dynamics_sensitive",
    "edge_betweenness",
    "eigenvector",
    "epidemic_threshold",
    "explain",
    "flow_betweenness",
    "goodman_kruskal_gamma",
    "graph_distance",
    "gravity",
    "h_index",
    "harmonic",
    "influence_paths",
    "interdependence",
    "katz",
    "kendall_tau",
    "leader_rank",
    "limits",
    "lric",
    "lric_influence",
    "lric_sim",
    "lric_sim_influence",
    "lric_weights",
    "mba",
    "mixed_degree",
    "modified_myerson",
    "monotonicity",
    "myerson",
    "myerson_value",
    "neighbourhood_coreness",
    "nesting",
    "non_backtracking",
    "origins",
    "outbreak_size",
    "pagerank",
    "pivotal_index",
    "random_walk_betweenness",
    "rank_ranges",
    "read",
    "read_panel",
    "read_scores",
    "reconstruct",
    "report",
    "screen",
    "select_blockers",
    "select_seeds",
    "semi_local",
    "shortfall",
    "simulate",
    "spearman_rho",
    "spreading_betweenness",
    "spreading_centrality",
    "spreading_cohesion",
    "spreading_divisions",
    "spreading_influence",
    "spreading_reach",
    "sric",
    "sric_influence",
    "stability",
    "stress_test",
    "support_rate",
    "sweep",
    "threshold_cascade",
    "top_jaccard",
    "trace",
    "vote_rank",
    "walk_occurrences",
    "what_if",
]


def __getattr__(name: str) -> ModuleType:
    """`netsway.plot` loads Matplotlib, so it waits until it is used."""
    if name == "plot":
        return importlib.import_module("netsway.plot")
    raise AttributeError(f"module 'netsway' has no attribute {name!r}")
