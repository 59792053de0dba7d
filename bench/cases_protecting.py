"""Blockers, dismantling, and the divisions of a large graph."""

from functools import partial

import numpy as np

import netsway as ns
from harness import ONCE, Row, case, print_note, round_text, time_call, verdict, without_setup
from networks import load_network, million_people


def net_shield(graph, k):
    """The `k` nodes of Tong et al. (2010), chosen greedily to lower the leading eigenvalue most."""
    from scipy.sparse.linalg import eigsh

    links = (graph.undirected().to_scipy() > 0).astype(float)
    (eigenvalue,), eigenvectors = eigsh(links, 1, which="LA")
    centrality = abs(eigenvectors[:, 0])
    is_chosen = np.zeros(len(graph), bool)
    for _ in range(k):
        chosen_neighbours = links @ (centrality * is_chosen)
        gains = 2 * eigenvalue * centrality**2 - 2 * chosen_neighbours * centrality
        gains[is_chosen] = -np.inf
        is_chosen[gains.argmax()] = True
    return [graph.nodes[position] for position in np.flatnonzero(is_chosen)]


def compare_with_rules(row, graph, model, k):
    """Print the mean outbreak that remains with our blockers, and with those of simple rules."""
    blockers_by_rule = {
        "degree": dict(ns.degree(graph).top(k)),
        "strength": dict(ns.degree(graph, weighted=True).top(k)),
        "NetShield": net_shield(graph, k),
        "ours": row.result.nodes,
    }
    texts = []
    for rule, blockers in blockers_by_rule.items():
        outbreaks = ns.outbreak_size(graph, model, runs=4000, rng=1, immune=blockers)
        texts.append(f"{rule} {outbreaks.to_numpy().mean():.4g}")
    print_note("remaining: " + ", ".join(texts))


def time_blockers_from_known_seeds():
    graph = load_network("facebook")
    model = ns.IC(0.02)
    blocker_count = 10
    seeds = graph.nodes[:10]
    select = partial(ns.select_blockers, graph, model, blocker_count, seeds=seeds, rng=0)
    row = Row("10 blockers from known seeds, facebook", select, ONCE)
    sample = graph.nodes[len(seeds) :: 100]

    def try_each():
        return [ns.simulate(graph, model, seeds, immune=[node], runs=1000).mean for node in sample]

    def check(ours, means):
        assert ours.mean <= min(means)

    # A greedy loop would try every node for each blocker.
    scale = blocker_count * len(graph) / len(sample)
    name = "a greedy loop over simulate, 1,000 runs"
    row.time_peer(name, without_setup(try_each), check, scale=scale, target=100, per_core=True)


@case
def protecting_blockers():
    enron = load_network("enron")
    model = ns.IC(0.05)
    row = Row("50 blockers, Enron", partial(ns.select_blockers, enron, model, 50, rng=0))
    outbreak_seconds = time_call(partial(ns.outbreak_size, enron, model)).seconds
    row.relate_to("outbreak_size", outbreak_seconds, most_times=20)
    compare_with_rules(row, enron, model, 50)
    for name, chance in (("facebook", 0.02), ("wiki-vote", 0.05), ("dolphins", 0.3)):
        graph = load_network(name)
        model = ns.IC(chance)
        select = partial(ns.select_blockers, graph, model, 10, rng=0)
        row = Row(f"10 blockers, {name}", select, ONCE)
        compare_with_rules(row, graph, model, 10)
    time_blockers_from_known_seeds()


@case
def protecting_dismantle():
    betweenness_seconds = time_call(partial(ns.betweenness, load_network("enron")), ONCE).seconds
    for name, most_area in (("enron", 0.0295), ("gnutella31", 0.1015)):
        graph = load_network(name).largest_component()
        row = Row(f"dismantle by search, {name}", partial(ns.dismantle, graph), ONCE)
        row.relate_to("betweenness of Enron", betweenness_seconds, most_times=10)
        area = row.result.area
        print_note(f"area {area:.4f}; target {most_area}: {verdict(area <= most_area)}")

    graph = million_people()
    by_degree = time_call(partial(ns.dismantle, graph, "degree"), ONCE)
    row = Row("dismantle by search, million", partial(ns.dismantle, graph), ONCE)
    row.relate_to("adaptive degree", by_degree.seconds)
    print_note(f"area {row.result.area:.4f}, against {by_degree.result.area:.4f}")


@case
def protecting_divisions():
    graph = load_network("enron")
    model = {"node_weight": 0.1, "max_length": 6}
    centrality_seconds = time_call(partial(ns.spreading_centrality, graph, **model), ONCE).seconds
    row = Row("spreading_divisions, Enron", partial(ns.spreading_divisions, graph, **model), ONCE)
    row.relate_to("spreading_centrality", centrality_seconds, most_times=10)
    giant = set(graph.largest_component().nodes)
    cutting = [division for division in row.result if not division.inside.isdisjoint(giant)]
    count = round_text(len(row.result))
    print_note(f"{count} divisions, of which {len(cutting)} cut the largest component")
