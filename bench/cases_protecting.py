"""Blockers, dismantling, and the divisions of a large graph."""

from functools import partial

import numpy as np

import netsway as ns
from harness import Row, case, figure, timed, verdict
from networks import million, network


def net_shield(graph, k):
    """Tong et al. (2010): greedily, the nodes that lower the leading eigenvalue most."""
    from scipy.sparse.linalg import eigsh

    links = (graph.undirected().to_scipy() > 0).astype(float)
    (value,), vectors = eigsh(links, 1, which="LA")
    u = abs(vectors[:, 0])
    chosen = np.zeros(len(graph), bool)
    for _ in range(k):
        gains = 2 * value * u**2 - 2 * (links @ (u * chosen)) * u
        chosen[np.where(chosen, -np.inf, gains).argmax()] = True
    return [graph.nodes[v] for v in np.flatnonzero(chosen)]


def beside_rules(row, graph, model, k):
    def remaining(immune):
        return ns.outbreak_size(graph, model, runs=4000, rng=1, immune=immune).to_numpy().mean()

    rules = {
        "degree": dict(ns.degree(graph).top(k)),
        "strength": dict(ns.degree(graph, weighted=True).top(k)),
        "NetShield": net_shield(graph, k),
        "ours": row.result.nodes,
    }
    row.note("remaining: " + ", ".join(f"{x} {remaining(own):.4g}" for x, own in rules.items()))


@case
def protecting_blockers():
    enron, model = network("enron"), ns.IC(0.05)
    row = Row("50 blockers, Enron", partial(ns.select_blockers, enron, model, 50, rng=0))
    row.within(20, "outbreak_size", timed(partial(ns.outbreak_size, enron, model)).seconds)
    beside_rules(row, enron, model, 50)
    for name, p in (("facebook", 0.02), ("wiki-vote", 0.05), ("dolphins", 0.3)):
        graph, model = network(name), ns.IC(p)
        row = Row(f"10 blockers, {name}", partial(ns.select_blockers, graph, model, 10, rng=0), 0)
        beside_rules(row, graph, model, 10)

    graph, model = network("facebook"), ns.IC(0.02)
    seeds = graph.nodes[:10]
    choose = partial(ns.select_blockers, graph, model, 10, seeds=seeds, rng=0)
    row = Row("10 blockers from known seeds, facebook", choose, 0)
    sample = graph.nodes[10::100]

    def try_each():
        return [ns.simulate(graph, model, seeds, immune=[v], runs=1000).mean for v in sample]

    def check(ours, means):
        assert ours.mean <= min(means)

    scale = 10 * len(graph) / len(sample)
    name = "a greedy loop over simulate, 1,000 runs"
    row.beside(name, lambda: try_each, check, scale=scale, target=100, per_core=True)


@case
def protecting_dismantle():
    unit = timed(partial(ns.betweenness, network("enron")), 0).seconds
    for name, target in (("enron", 0.0295), ("gnutella31", 0.1015)):
        graph = network(name).largest_component()
        row = Row(f"dismantle by search, {name}", partial(ns.dismantle, graph), 0)
        row.within(10, "betweenness of Enron", unit)
        area = row.result.area
        row.note(f"area {area:.4f}; target {target}: {verdict(target, area)}")
    graph = million()
    by_degree = timed(partial(ns.dismantle, graph, "degree"), 0)
    row = Row("dismantle by search, million", partial(ns.dismantle, graph), 0)
    row.within(None, "adaptive degree", by_degree.seconds)
    row.note(f"area {row.result.area:.4f}, against {by_degree.result.area:.4f}")


@case
def protecting_divisions():
    graph, model = network("enron"), {"node_weight": 0.1, "max_length": 6}
    exact = timed(partial(ns.spreading_centrality, graph, **model), 0)
    row = Row("spreading_divisions, Enron", partial(ns.spreading_divisions, graph, **model), 0)
    row.within(10, "spreading_centrality", exact.seconds)
    giant = set(graph.largest_component().nodes)
    cutting = sum(not division.inside.isdisjoint(giant) for division in row.result)
    row.note(f"{figure(len(row.result))} divisions, of which {cutting} cut the largest component")
