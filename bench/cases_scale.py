"""Input, start-up and threads."""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import netsway as ns
from harness import Row, agree, case, timed, verdict
from networks import network


def edge_list(kind, header, line):
    def by_pandas():
        import pandas as pd

        return partial(pd.read_csv, path)

    def check(graph, frame):
        frame = frame[frame.source != frame.target]
        agree(graph.to_scipy().sum(), frame.weight.sum() if "weight" in frame else len(frame))

    ends = np.random.default_rng(0).integers(1_000_000, size=(2, 10_000_000))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        with path.open("w") as stream:
            stream.write(header)
            for chunk in np.array_split(ends, 100, axis=1):
                stream.writelines(map(line.format, *chunk.tolist(), (chunk[0] % 97).tolist()))
        row = Row(f"read, 10,000,000 edges, {kind}", partial(ns.read, path), 5)
        row.beside("pandas.read_csv", by_pandas, check, target=0.5)


@case
def input_edge_list():
    edge_list("integer labels", "source,target\n", "{},{}\n")
    edge_list("integer labels and weights", "source,target,weight\n", "{},{},{}.5\n")
    edge_list("text labels and weights", "source,target,weight\n", "n{},n{},{}.5\n")


@case
def input_networkx():
    import networkx as nx

    def check(ours, theirs):
        agree(abs(ours.to_scipy() - theirs).sum(), 0)

    for name in ("facebook", "trade"):
        other = network(name).to_networkx()
        row = Row(f"Graph from NetworkX, {name}", partial(ns.Graph, other))
        peer = partial(partial, nx.to_scipy_sparse_array, other)
        row.beside("to_scipy_sparse_array", peer, check, target=1)


@case
def input_import():
    def seconds(module):
        code = (
            f"import time; start = time.perf_counter(); import {module}; "
            "print(time.perf_counter() - start)"
        )
        return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(10))

    ours, numpy = seconds("netsway"), seconds("numpy")
    print(f"import netsway: {ours:.3f} s, {ours / numpy:.2f} times import numpy (target: under 2)")


@case
def threads():
    trade, flights, facebook, dolphins = map(network, ("trade", "flights", "facebook", "dolphins"))
    matrix = ns.spreading_influence(facebook, node_weight=0.1, max_length=6)
    ns.spreading_centrality(dolphins)  # loads SciPy, which must not be timed
    calls = {
        "lric, facebook": partial(ns.lric, facebook, max_length=6),
        "sum_paths, length 5, flights": partial(ns.lric, flights, "sum_paths", max_length=5),
        "sric, trade": partial(ns.sric, trade),
        "lric_sim, flights": partial(ns.lric_sim, flights),
        "spreading, walks, facebook": partial(ns.spreading_centrality, facebook, node_weight=0.1),
        "spreading, simple paths of 9, dolphins": partial(
            ns.spreading_centrality, dolphins, paths="simple", max_length=9
        ),
        "divisions, facebook": partial(ns.divisions, matrix, restarts=100),
        "myerson, length 10, dolphins": partial(ns.myerson, dolphins, 10),
        "mba, enron": partial(ns.mba, network("enron")),
        "betweenness, facebook": partial(ns.betweenness, facebook),
        "flow_betweenness, flights": partial(ns.flow_betweenness, flights),
        "outbreak_size, facebook": partial(ns.outbreak_size, facebook, ns.IC(0.1), rng=0),
        "simulate, facebook": partial(
            ns.simulate, facebook, ns.IC(0.1), facebook.nodes[:10], rng=0
        ),
    }
    for title, call in calls.items():
        second_thread(title, call)


def second_thread(title, call):
    """Two separate one-thread calls at once show the most that this machine gives the kernel."""
    with ThreadPoolExecutor(2) as pool:
        ways = (
            partial(call, threads=1),
            partial(call, threads=2),
            lambda: list(pool.map(lambda _: call(threads=1), range(2))),
        )
        one, two, pair = np.min([[timed(way, 0)[1] for way in ways] for _ in range(3)], axis=0)
    print(
        f"second thread, {title:<51}{two:>10.4g} s{one / two:>11.2f}x  target 1.8: "
        f"{verdict(one / two, 1.8)}; the machine's ceiling {2 * one / pair:.2f}x",
        flush=True,
    )
