"""Wang: ranking by degree, k-shell and important neighbours."""

from command_line import karate, read_command_line

import netsway as ns

graph, save = read_command_line(__doc__, karate)

# The graph's basic figures, and its degree distribution as in Figures 3 and 4.
largest = {
    "degree": max(ns.degree(graph).values()),
    "core_number": max(ns.core_number(graph).values()),
}
print("Table III:", graph, largest)
save(ns.plot.degrees(graph), "dkin-degrees")

# The outbreaks that the top nodes start, at three chances of infection, as in Figures 5 to 8.
models = [ns.IC(chance) for chance in (0.05, 0.075, 0.1)]
comparison = ns.compare(graph, ["dkin", "core_number", "degree"], against=models, runs=1000, rng=0)
print("\nThe reach of the top ten:", comparison, sep="\n")
for measure in ("dkin", "core_number"):
    if measure not in comparison.skipped:
        save(ns.plot.reach(comparison, measure), f"dkin-reach-{measure}")
save(ns.plot.rates(comparison), "dkin-rates")

# The weights are those of the degree, the k-shell and the important neighbours.
weights = [(0.3, 0.4, 0.3), (0.6, 0.2, 0.2), (0.2, 0.6, 0.2), (0.2, 0.2, 0.6)]
by_weights = ns.sweep("dkin", graph, ("alpha", "beta", "gamma"), weights)
comparison = ns.compare(graph, by_weights, against=models[0], runs=1000, rng=0)
print("\nChoosing the weights:", comparison, sep="\n")
