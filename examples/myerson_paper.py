"""Mazalov and Khitraya (2019): the Myerson value as a centrality.

The paper studies an ant colony before and after a change, and its data is not available. Here the
change is that the node of the second highest degree loses all its edges.
"""

from command_line import karate, read_command_line

import netsway as ns

graph, save = read_command_line(__doc__, karate)
by_length = ns.sweep("modified_myerson", graph, "length", [2, 3, 5, 10], relative=True)
print("As Table 5, in shares:", by_length, sep="\n")

isolated, _ = ns.degree(graph).top(2)[1]
networkx_graph = graph.to_networkx()
cut_edges = list(networkx_graph.edges(isolated))
change = ns.what_if(graph, "modified_myerson", without_edges=cut_edges, length=5)
print(f"\nAs Tables 1 to 4, before and after {isolated} is isolated:", change, sep="\n")
save(ns.plot.before_and_after(change), "myerson-change")

roles = dict.fromkeys(graph.nodes, "other")
roles[isolated] = "isolated later"
# If a table of the nodes (--nodes) has columns x and y, they place the nodes.
positions = None
if all("x" in row and "y" in row for row in networkx_graph.nodes.values()):
    positions = ("x", "y")
save(ns.plot.network(graph, change["before"], shapes=roles, positions=positions), "myerson-network")
