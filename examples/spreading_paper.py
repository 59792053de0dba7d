"""Kuikka (2018): influence spreading, and the communities that it reveals.

The paper's students are not ours to ship, so the default is the karate club.
"""

from command_line import karate, start

import netsway as ns

graph, save = start(__doc__, karate)
is_sparse = graph.edge_count <= 100
model = {"paths": "simple", "max_length": 6, "node_weight": 0.5} if is_sparse else {"max_length": 6}
times = [0.5, 1, 2, 3, 5, 10]

closeness = ns.sweep("spreading_centrality", graph, "time", times, **model)
print("Table 5:", closeness, sep="\n")
save(ns.plot.sweep(closeness, 40), "spreading-centrality")
save(
    ns.plot.sweep(ns.sweep("spreading_cohesion", graph, "time", times, **model)),
    "spreading-cohesion",
)
leaders = [node for node, _ in closeness[1].top(8)]
for form in ("remainder", "ratio", "loss"):  # equations 12, 13 and 14
    table = ns.sweep(
        "spreading_betweenness", graph, "time", times, only=leaders, form=form, **model
    )
    save(ns.plot.sweep(table), f"spreading-{form}")
for figure, weight in ((7, 1.0), (8, 0.5)):  # the ranks by betweenness, at two activities
    activity = model | {"node_weight": weight if is_sparse else weight / 10}
    table = ns.sweep("spreading_betweenness", graph, "time", times, only=leaders, **activity)
    save(ns.plot.sweep(table, ranks=True), f"spreading-ranks-figure-{figure}")

influence = ns.spreading_influence(graph, rate=0.5, **model)
found = ns.divisions(influence, restarts=100)
print("\nTable 9 and Figure 15:")
for division in found[:15]:
    print(division, "led by", [node for node, _ in ns.community_leaders(influence, division)])
if found:
    save(ns.plot.network(graph, division=found[:4], labels=40), "spreading-divisions")  # Figure 10
    save(ns.plot.membership(found), "spreading-membership")  # Table 9
    save(ns.plot.nesting(found), "spreading-nesting")  # Figures 13 and 14
