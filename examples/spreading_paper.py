"""Kuikka (2018): influence spreading, and the communities that it reveals.

The paper's network of students is not ours to ship, so the default is the karate club.
"""

from command_line import karate, read_command_line

import netsway as ns

MOST_EDGES_FOR_SIMPLE_PATHS = 100  # a larger graph has too many, so walks are used instead
TIMES = [0.5, 1, 2, 3, 5, 10]

graph, save = read_command_line(__doc__, karate)
is_small = graph.edge_count <= MOST_EDGES_FOR_SIMPLE_PATHS
model = {"max_length": 6}
if is_small:
    model |= {"paths": "simple", "node_weight": 0.5}


def over_time(measure, **changes):
    """The measure at each of the times, with some arguments added to the model or changed."""
    return ns.sweep(measure, graph, "time", TIMES, **(model | changes))


centrality = over_time("spreading_centrality")
print("Table 5:", centrality, sep="\n")
save(ns.plot.sweep(centrality, 40), "spreading-centrality")
save(ns.plot.sweep(over_time("spreading_cohesion")), "spreading-cohesion")

# The leaders' betweenness, in the three forms of equations 12, 13 and 14.
at_time_1 = centrality[1]
leaders = [node for node, _ in at_time_1.top(8)]
for form in ("remainder", "ratio", "loss"):
    betweenness = over_time("spreading_betweenness", only=leaders, form=form)
    save(ns.plot.sweep(betweenness), f"spreading-{form}")

# Their ranks by betweenness, at the two node weights of Figures 7 and 8.
for figure, node_weight in ((7, 1.0), (8, 0.5)):
    if not is_small:
        node_weight /= 10  # walks are far more numerous than simple paths
    betweenness = over_time("spreading_betweenness", only=leaders, node_weight=node_weight)
    save(ns.plot.sweep(betweenness, ranks=True), f"spreading-ranks-figure-{figure}")

influence = ns.spreading_influence(graph, rate=0.5, **model)
divisions = ns.divisions(influence, restarts=100)
print("\nTable 9 and Figure 15:")
for division in divisions[:15]:
    print(division, "led by", [node for node, _ in ns.community_leaders(influence, division)])
if divisions:
    coloured_network = ns.plot.network(graph, division=divisions[:4], labels=40)
    save(coloured_network, "spreading-divisions")  # Figure 10
    save(ns.plot.membership(divisions), "spreading-membership")  # Table 9
    save(ns.plot.nesting(divisions), "spreading-nesting")  # Figures 13 and 14
