"""Aleskerov, Meshcheryakova and Shvydun (2016): long-range interaction centrality."""

from pathlib import Path

from command_line import read_command_line

import netsway as ns

MOST_NODES_FOR_LONG_PATHS = 30  # in a larger graph, sums over long paths take too long
MOST_LABELLED_EDGES = 60


def numerical_example_2():
    return ns.read(Path(__file__).with_name("example2.csv"))


graph, save = read_command_line(__doc__, numerical_example_2, directed=True)
max_length = 5 if len(graph) <= MOST_NODES_FOR_LONG_PATHS else 3

# The graph itself (Figure 4), its direct influences (Figure 5) and its total ones (Table 10).
has_few_edges = graph.edge_count <= MOST_LABELLED_EDGES
save(ns.plot.network(graph, edge_labels=has_few_edges), "lric-network")
save(ns.plot.network(ns.direct_influence(graph)), "lric-direct")
save(ns.plot.heatmap(ns.lric_influence(graph, max_length=max_length)), "lric-total")

# The paths from the node of the largest weight to that of the second largest.
weights = ns.lric_weights(graph)
source, target = [node for node, _ in weights.top(2)]
paths = ns.explain(graph, source, target, method="mult_t", limit=9)
print("Tables 6 to 8:", paths, sep="\n")
print("\nTable 14:", weights, sep="\n")

methods = ["sum_paths", "max_path", "max_min", "mult_t", "max_t"]
by_method = ns.sweep("lric", graph, "method", methods, max_length=max_length)
print("\nTable 15:", by_method, sep="\n")

other_measures = ["sric", "lric_sim", "out_strength", "betweenness", "pagerank"]
comparison = ns.compare(graph, [by_method, *other_measures])
print("\nTables 22 and 23:", comparison.tau, comparison.gamma, sep="\n")
save(ns.plot.correlations(comparison), "lric-correlations")
