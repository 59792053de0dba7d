"""Reruns the experiments of the MBA and DKIN papers, with every measure that suits in the race."""

import argparse
from pathlib import Path

import networkx as nx
import numpy as np

import netsway as ns
from harness import SETTINGS
from networks import network


def race(title, graph, p, watched):
    with ns.limits(work=1e10):
        result = ns.compare(graph, against=ns.SIR(p, 1), rng=0)
    board = result.leaderboard.to_pandas()[["tau", "tau_stderr", "jaccard"]]
    print(f"\n## {title}, infection {p}; two simulations agree at {result.repeatability:.3f}")
    print(board.round(3).to_string())
    print("left out:", ", ".join(result.skipped))
    for name in watched:
        if name in result.scores.columns:
            top = [node for node, _ in result.scores[name].top()]
            together = ns.simulate(graph, ns.IC(p), top, runs=2000, rng=0).mean
            each = np.mean([result.outbreaks[v] for v in top])
            print(f"top 10 by {name}: {each:.2f} each, {together:.1f} together")
    best = ns.select_seeds(graph, ns.IC(p), 10, rng=0)
    print(f"10 by select_seeds: {best.mean:.1f} together", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder that holds the real networks")
    SETTINGS["data"] = parser.parse_args().data
    # The MBA paper gives the sizes but not the degrees; these have a mean degree of 6.
    for title, other in {
        "small world": nx.watts_strogatz_graph(4000, 6, 0.1, seed=0),
        "random": nx.gnm_random_graph(5000, 15_000, seed=0),
        "scale-free": nx.barabasi_albert_graph(5000, 3, seed=0),
    }.items():
        race(title, ns.Graph(other), 0.1, ["mba", "degree"])
    for name in ("gnutella", "wiki-vote"):
        race(name, ns.Graph(network(name), directed=False), 0.05, ["dkin", "core_number", "degree"])
