"""Draws the README's picture. Run it from the root of the repository."""

import matplotlib.pyplot as plt

import netsway as ns

graph = ns.read("examples/example2.csv")
scores = ns.lric(graph)
figure, (left, right) = plt.subplots(
    1, 2, figsize=(9, 3.8), width_ratios=(3, 2), layout="constrained"
)
ns.plot.network(graph, scores, ax=left)
ns.plot.ranking(scores, ax=right)
figure.savefig("docs/example.png", dpi=110)
