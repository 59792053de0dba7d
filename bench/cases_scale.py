"""Reading a large edge list, converting from NetworkX, and importing netsway."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import netsway as ns
from harness import Row, assert_close, case, without_setup
from networks import load_network


def prepare_pandas(path):
    import pandas as pd

    return partial(pd.read_csv, path)


def prepare_pandas_with_codes(path):
    """This peer also numbers the labels, as netsway must."""
    import pandas as pd

    def read_and_factorize():
        frame = pd.read_csv(path)
        pd.factorize(pd.concat([frame.source, frame.target]))
        return frame

    return read_and_factorize


def assert_same_total_weight(graph, frame):
    without_loops = frame[frame.source != frame.target]
    total = len(without_loops)
    if "weight" in frame:
        total = without_loops.weight.sum()
    assert_close(graph.to_scipy().sum(), total)


def time_edge_list(kind, header, line):
    """`line` formats a source, a target and, if it has a place for one, a whole weight."""
    ends = np.random.default_rng(0).integers(1_000_000, size=(2, 10_000_000))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        with path.open("w") as stream:
            stream.write(header)
            for sources, targets in np.array_split(ends, 100, axis=1):
                weights = sources % 97  # any small numbers will do
                lines = map(line.format, sources.tolist(), targets.tolist(), weights.tolist())
                stream.writelines(lines)
        row = Row(f"read, 10,000,000 edges, {kind}", partial(ns.read, path), budget=5)
        row.time_peer("pandas.read_csv", partial(prepare_pandas, path), assert_same_total_weight)
        prepare = partial(prepare_pandas_with_codes, path)
        row.time_peer("read_csv and factorize", prepare, assert_same_total_weight, target=1)


@case
def input_edge_list():
    time_edge_list("integer labels", "source,target\n", "{},{}\n")
    time_edge_list("integer labels and weights", "source,target,weight\n", "{},{},{}.5\n")
    time_edge_list("text labels and weights", "source,target,weight\n", "n{},n{},{}.5\n")


@case
def input_networkx():
    import networkx as nx

    def check(graph, matrix):
        assert_close(abs(graph.to_scipy() - matrix).sum(), 0)

    for name in ("facebook", "trade"):
        networkx_graph = load_network(name).to_networkx()
        row = Row(f"Graph from NetworkX, {name}", partial(ns.Graph, networkx_graph))
        prepare = without_setup(nx.to_scipy_sparse_array, networkx_graph)
        row.time_peer("to_scipy_sparse_array", prepare, check, target=1)


def time_import(module):
    """Import a module in ten fresh processes, and return the least seconds."""
    code = (
        f"import time; start = time.perf_counter(); import {module}; "
        "print(time.perf_counter() - start)"
    )
    command = [sys.executable, "-c", code]
    return min(float(subprocess.check_output(command)) for _ in range(10))


@case
def input_import():
    seconds = time_import("netsway")
    ratio = seconds / time_import("numpy")
    print(f"import netsway: {seconds:.3f} s, {ratio:.2f} times import numpy (target: under 2)")
