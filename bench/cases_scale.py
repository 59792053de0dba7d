"""Input and start-up."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import netsway as ns
from harness import Row, agree, case
from networks import network


def edge_list(kind, header, line):
    def by_pandas():
        import pandas as pd

        return partial(pd.read_csv, path)

    def with_codes():
        import pandas as pd

        def read_and_factorize():
            frame = pd.read_csv(path)
            pd.factorize(pd.concat([frame.source, frame.target]))
            return frame

        return read_and_factorize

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
        row.beside("pandas.read_csv", by_pandas, check)
        row.beside("read_csv and factorize", with_codes, check, target=1)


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
