"""Reruns the experiments of the MBA and DKIN papers, with every measure that suits in the race."""

import argparse
from pathlib import Path

import networkx as nx
import numpy as np

import netsway as ns
from harness import SETTINGS
from networks import load_network


def race(title, graph, infection, watched_measures):
    """Print how well each measure predicts the outbreaks, and how far some measures' tops reach."""
    with ns.limits(work=1e10):
        comparison = ns.compare(graph, against=ns.SIR(infection, recovery=1), rng=0)
    board = comparison.leaderboard.to_pandas()[["tau", "tau_stderr", "jaccard"]]
    agreement = comparison.repeatability
    print(f"\n## {title}, infection {infection}; two simulations agree at {agreement:.3f}")
    print(board.round(3).to_string())
    print("left out:", ", ".join(comparison.skipped))

    model = ns.IC(infection)
    for name in watched_measures:
        if name in comparison.scores.columns:
            top = [node for node, _ in comparison.scores[name].top(10)]
            together = ns.simulate(graph, model, top, runs=2000, rng=0).mean
            each = np.mean([comparison.outbreaks[node] for node in top])
            print(f"top 10 by {name}: {each:.2f} each, {together:.1f} together")
    best_seeds = ns.select_seeds(graph, model, 10, rng=0)
    print(f"10 by select_seeds: {best_seeds.mean:.1f} together", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder that holds the real networks")
    SETTINGS.data_folder = parser.parse_args().data

    # The MBA paper gives the sizes but not the degrees; these have a mean degree of 6.
    mba_graphs = {
        "small world": nx.watts_strogatz_graph(4000, 6, 0.1, seed=0),
        "random": nx.gnm_random_graph(5000, 15_000, seed=0),
        "scale-free": nx.barabasi_albert_graph(5000, 3, seed=0),
    }
    for title, networkx_graph in mba_graphs.items():
        race(title, ns.Graph(networkx_graph), 0.1, ["mba", "degree"])
    for name in ("gnutella", "wiki-vote"):
        graph = ns.Graph(load_network(name), directed=False)
        race(name, graph, 0.05, ["dkin", "core_number", "degree"])


if __name__ == "__main__":
    main()
