"""Time and peak memory of each kernel and reader at a usual size, and at ten times that."""

import io
import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import networkx as nx
import numpy as np
import scipy.io
import xlsxwriter

import netsway as ns
from harness import ONCE, measure_call, time_call
from networks import edges_of

EDGES_PER_NODE = 5
LOCAL_REACH = 200  # how many positions apart the ends of a local edge may be
LONG_SECONDS = 3  # a call that takes longer is not repeated


class Job(NamedTuple):
    usual_nodes: int
    power: int  # of the number of nodes, by which the work should grow
    prepare: Callable  # from a graph to the call that is timed


def random_graph(n, is_local):
    """A sparse graph. Local edges keep the size of the CPU's caches out of the comparison."""
    rng = np.random.default_rng(0)
    m = EDGES_PER_NODE * n
    tails = rng.integers(n, size=m)
    if is_local:
        offsets = rng.integers(-LOCAL_REACH, LOCAL_REACH, m)
        heads = (tails + offsets) % n
    else:
        heads = rng.integers(n, size=m)
    edges = zip(tails.tolist(), heads.tolist(), rng.lognormal(0, 1, m), strict=True)
    return ns.Graph(edges, nodes=range(n))


def call_of(function, *args, **kwargs):
    """The `prepare` of a job that calls a function on the graph."""
    return lambda graph: partial(function, graph, *args, **kwargs)


def prepare_divisions(graph):
    return partial(ns.divisions, ns.lric_influence(graph), restarts=100)


def prepare_simulation(graph):
    seeds = graph.nodes[::100]
    return partial(ns.simulate, graph, ns.IC(0.3), seeds, runs=200)


def reader_of(write):
    """The `prepare` of a job that reads what `write(graph, stream)` has written."""

    def prepare(graph):
        stream = io.BytesIO()
        write(graph, stream)
        return lambda: ns.read(io.BytesIO(stream.getvalue()))

    return prepare


def text_reader(line, header=""):
    """Like `reader_of`, for text. `line` formats an edge, and `header` the number of nodes."""

    def write(graph, stream):
        ends, weights = edges_of(graph)
        tails, heads = ends.T + 1  # Pajek and DL number the nodes from 1
        whole_weights = (weights * 100).astype(int) + 1
        body = "".join(map(line.format, tails, heads, whole_weights))
        stream.write((header.format(len(graph)) + body).encode())

    return reader_of(write)


def networkx_reader(write):
    """Like `reader_of`, for one of NetworkX's writers."""
    return reader_of(lambda graph, stream: write(graph.to_networkx(), stream))


def write_workbook(graph, stream):
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, ends in enumerate(edges_of(graph).ends.tolist()):
            sheet.write_row(row, 0, ends)


def write_matrix_market(graph, stream):
    scipy.io.mmwrite(stream, graph.to_scipy())


SHORT_PATHS = {"node_weight": 0.1, "paths": "simple", "max_length": 3}
JOBS = {
    "direct_influence": Job(20_000, 1, call_of(ns.direct_influence)),
    "lric": Job(20_000, 1, call_of(ns.lric)),
    "lric sum_paths": Job(20_000, 1, call_of(ns.lric, "sum_paths")),
    "lric pagerank": Job(5000, 1, call_of(ns.lric, "pagerank")),
    "sric": Job(5000, 1, call_of(ns.sric)),
    "lric_sim": Job(5000, 1, call_of(ns.lric_sim, samples=200)),
    "spreading walks": Job(1000, 2, call_of(ns.spreading_centrality, node_weight=0.1)),
    "spreading simple": Job(10_000, 1, call_of(ns.spreading_centrality, **SHORT_PATHS)),
    "divisions": Job(200, 2, prepare_divisions),
    "myerson": Job(20_000, 1, call_of(ns.myerson, 4)),
    "modified_myerson": Job(20_000, 1, call_of(ns.modified_myerson)),
    "mba": Job(3000, 2, call_of(ns.mba)),
    "contraction": Job(200, 3, call_of(ns.contraction)),
    "dkin": Job(20_000, 1, call_of(ns.dkin)),
    "katz": Job(2000, 1, call_of(ns.katz)),
    "harmonic": Job(4000, 2, call_of(ns.harmonic)),
    "betweenness": Job(1000, 2, call_of(ns.betweenness)),
    "betweenness, distances": Job(500, 2, call_of(ns.betweenness, distance="inverse")),
    "flow_betweenness": Job(25, 3, call_of(ns.flow_betweenness)),
    "random_walk_betweenness": Job(300, 3, call_of(ns.random_walk_betweenness)),
    "simulate": Job(10_000, 1, prepare_simulation),
    "outbreak_size": Job(10_000, 1, call_of(ns.outbreak_size, ns.IC(0.3), runs=100)),
    "select_seeds": Job(2000, 1, call_of(ns.select_seeds, ns.IC(0.1), 10)),
    "read plain CSV": Job(20_000, 1, text_reader("{},{},{}\n")),
    "read decimal commas": Job(2000, 1, text_reader("{};{};{},5\n")),
    "read XLSX": Job(1000, 1, reader_of(write_workbook)),
    "read Matrix Market": Job(20_000, 1, reader_of(write_matrix_market)),
    "read Pajek": Job(1000, 1, text_reader("{} {} {}\n", "*Vertices {}\n*Arcs\n")),
    "read DL": Job(1000, 1, text_reader("{} {} {}\n", "dl n={} format=el1\ndata:\n")),
    "read GML": Job(1000, 1, networkx_reader(nx.write_gml)),
    "read GraphML": Job(1000, 1, networkx_reader(nx.write_graphml)),
    "read GEXF": Job(1000, 1, networkx_reader(nx.write_gexf)),
}


def measure_job(job, n):
    """Run a job on `n` nodes, and return its seconds and the megabytes that it adds.

    The first call also makes what a graph then keeps, such as its reverse. So the time is that of
    later calls, unless the first is so long that this hardly matters.
    """
    call = job.prepare(random_graph(n, is_local=job.power == 1))
    first = measure_call(call, ONCE)
    seconds = first.timing.seconds
    if seconds <= LONG_SECONDS:
        seconds = time_call(call, budget=0.5).seconds
    return seconds, first.added_megabytes


def main(name_parts):
    warnings.simplefilter("ignore")
    print(" " * 26 + "  nodes  seconds   at 10x  growth  of job     MB  at 10x")
    for name, job in JOBS.items():
        if name_parts and not any(part in name for part in name_parts):
            continue
        n = job.usual_nodes
        measure_job(job, n // 2)  # loads the libraries
        seconds, megabytes = measure_job(job, n)
        large_seconds, large_megabytes = measure_job(job, 10 * n)
        print(
            f"{name:<26}{n:>7}{seconds:>9.3f}{large_seconds:>9.3f}{large_seconds / seconds:>8.0f}"
            f"{10**job.power:>8.0f}{megabytes:>7.1f}{large_megabytes:>8.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1:])
