"""Zeng, Shao, Wang and Miao (2018): importance by the attraction between nodes."""

from command_line import karate, read_command_line

import netsway as ns

graph, save = read_command_line(__doc__, karate)

# The two parts of the measure: the attraction (equation 2), and the support rate.
leaders = [node for node, _ in ns.mba(graph).top(25)]
save(ns.plot.heatmap(ns.attraction(graph, sources=leaders)), "mba-attraction")
print("Equation 3:", ns.support_rate(graph), sep="\n")

# Each measure's top nodes, against those that start the largest epidemics.
model = ns.SIR(infection=0.1, recovery=1)
measures = ["degree", "betweenness", "contraction", "mba"]
comparison = ns.compare(graph, measures, against=model, rng=0)
print("\nTables 2 to 4:", comparison.top(10), sep="\n")
save(ns.plot.jaccard(comparison), "mba-jaccard")  # Figures 5 to 7

by_theta = ns.sweep("mba", graph, "theta", [0.2, 0.4, 0.6, 1, 2])
print("\nChoosing theta:", ns.compare(graph, by_theta, against=model, rng=0), sep="\n")
