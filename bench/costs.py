"""Prints what the cost models predict for each kernel, beside its time on one core."""

import argparse
import time
import warnings
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import NamedTuple

import netsway as ns
from harness import SETTINGS
from netsway.execution import Run
from netsway.execution.limits import STEPS_PER_SECOND
from networks import heavy_tailed, load_network

GOAL = 3  # the factor by which a prediction may be off
SHORTEST = 0.02  # seconds; a quicker stage is mostly overhead, and is never refused


class KernelTime(NamedTuple):
    """A kernel's predicted and measured seconds."""

    name: str
    predicted: float
    measured: float

    @property
    def ratio(self):
        return float(self.predicted / self.measured)

    @property
    def error_factor(self):
        """How many times too high or too low the prediction is."""
        return max(self.ratio, 1 / self.ratio)


def calls_by_graph():
    trade = load_network("trade")
    flights = load_network("flights")
    facebook = load_network("facebook")
    votes = load_network("wiki-vote")
    dolphins = load_network("dolphins")
    enron = load_network("enron")
    firms = heavy_tailed(60_000, 300_000, weighted=True, exponent=2.4)
    people = heavy_tailed(300_000, 1_500_000, directed=False, exponent=2.4)
    roads = heavy_tailed(3000, 15_000, weighted=True, exponent=9)
    return {
        "trade": [
            partial(ns.lric, trade, "sum_paths", max_length=4),
            partial(ns.sric, trade, samples=2000),
            partial(ns.sric, trade, quota=0.25, max_group=4, samples=None),
        ],
        "flights": [
            partial(ns.lric, flights, "sum_paths", max_length=5),
            partial(ns.lric_sim, flights, samples=None),
            partial(ns.flow_betweenness, flights),
        ],
        "dolphins": [
            partial(ns.spreading_centrality, dolphins, paths="simple"),
            partial(ns.myerson, dolphins, 10),
            partial(ns.myerson, dolphins, 9, paths="walks"),
        ],
        "facebook": [
            partial(ns.lric, facebook, max_length=6),
            partial(ns.lric, facebook, "mult_t"),
            partial(ns.lric, facebook, "pagerank"),
            partial(ns.spreading_centrality, facebook),
            partial(ns.betweenness, facebook),
            partial(ns.contraction, facebook),
            partial(ns.myerson, facebook, 4),
            partial(ns.outbreak_size, facebook, ns.IC(0.1), runs=3000),
            partial(ns.outbreak_size, facebook, ns.LT(), runs=3000),
            partial(ns.simulate, facebook, ns.IC(0.1), facebook.nodes[:10], runs=3000),
        ],
        "wiki-vote": [
            partial(ns.outbreak_size, votes, ns.SIR(0.1, 0.5), runs=1000),
            partial(ns.betweenness, votes),
            partial(ns.spreading_centrality, votes, paths="simple", max_length=3),
        ],
        "enron": [
            partial(ns.mba, enron),
            partial(ns.betweenness, enron, samples=3000),
            partial(ns.myerson, enron, 6, samples=30),
            partial(ns.spreading_influence, enron, sources=[], targets=enron.nodes[:640]),
        ],
        "roads": [partial(ns.closeness, roads, distance="weight")],
        "firms": [partial(ns.lric, firms), partial(ns.lric_sim, firms, samples=200)],
        "people": [
            partial(ns.mba, people, samples=512),
            partial(ns.betweenness, people, samples=64),
            partial(ns.betweenness, people, tolerance=0.005),
            partial(ns.outbreak_size, people, ns.IC(0.1), runs=100),
            partial(ns.spreading_influence, people, sources=[], targets=range(32)),
        ],
    }


def time_kernels(call):
    """Run a call on one core. Returns a `KernelTime` for each kernel that it uses.

    Every kernel runs through `Run.fold`, so that is wrapped for the length of the call.
    """
    predicted = defaultdict(float)
    measured = defaultdict(float)
    plain_fold = Run.fold

    def timed_fold(run, cost, kernel, *args):
        start = time.perf_counter()
        result = plain_fold(run, cost, kernel, *args)
        measured[kernel.__name__] += time.perf_counter() - start
        predicted[kernel.__name__] += cost.work / STEPS_PER_SECOND
        return result

    Run.fold = timed_fold
    try:
        call(threads=1, progress=False)
    finally:
        Run.fold = plain_fold
    return [KernelTime(name, predicted[name], measured[name]) for name in predicted]


def print_line(kernel, graph_name):
    line = f"{kernel.name:<26}{graph_name:<12}"
    line += f"{kernel.predicted:>10.3f}{kernel.measured:>10.3f}{kernel.ratio:>8.2f}"
    if kernel.error_factor > GOAL:
        line += "  MISSED"
    print(line)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder with the real networks, at any depth")
    SETTINGS.data_folder = parser.parse_args().data
    warnings.simplefilter("ignore")
    factors = []
    print(f"{'kernel':<26}{'graph':<12}{'predicted':>10}{'measured':>10}{'ratio':>8}")
    for graph_name, calls in calls_by_graph().items():
        for call in calls:
            for kernel in time_kernels(call):
                if max(kernel.predicted, kernel.measured) > SHORTEST:
                    print_line(kernel, graph_name)
                    factors.append(kernel.error_factor)
    good_count = len([factor for factor in factors if factor <= GOAL])
    worst = max(factors)
    print(f"{good_count} of {len(factors)} within a factor of {GOAL}; the worst is {worst:.1f}.")


if __name__ == "__main__":
    main()
