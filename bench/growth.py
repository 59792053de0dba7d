"""Time and peak memory of each kernel and reader at a usual size, and at ten times that."""

import io
import warnings
from functools import partial

import networkx as nx
import numpy as np
import scipy.io
import xlsxwriter

import netsway as ns
from harness import measured
from networks import edges_of


def sparse(n):
    """Of bounded degree, so that the job itself grows by the power of n stated below."""
    rng = np.random.default_rng(0)
    return ns.Graph(
        zip(*rng.integers(n, size=(2, 5 * n)).tolist(), rng.lognormal(0, 1, 5 * n), strict=True)
    )


def written(write):
    def prepare(graph):
        write(graph, stream := io.BytesIO())
        return lambda: ns.read(io.BytesIO(stream.getvalue()))

    return prepare


def lines(pattern, head=""):
    def write(graph, stream):
        ends, weights = edges_of(graph)
        body = "".join(map(pattern.format, *(ends.T + 1), (weights * 100).astype(int) + 1))
        stream.write((head.format(len(graph)) + body).encode())

    return written(write)


def workbook(graph, stream):
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, ends in enumerate(edges_of(graph)[0].tolist()):
            sheet.write_row(row, 0, ends)


def call(function, *args, **kwargs):
    return lambda graph: partial(function, graph, *args, **kwargs)


def by_networkx(write):
    return written(lambda graph, stream: write(graph.to_networkx(), stream))


JOBS = {  # usual number of nodes, the power of it that the job grows by, and the call
    "direct_influence": (20_000, 1, call(ns.direct_influence)),
    "lric": (20_000, 1, call(ns.lric)),
    "lric sum_paths": (20_000, 1, call(ns.lric, "sum_paths")),
    "lric pagerank": (5000, 1, call(ns.lric, "pagerank")),
    "sric": (5000, 1, call(ns.sric)),
    "lric_sim": (5000, 1, call(ns.lric_sim, samples=200)),
    "spreading walks": (1000, 2, call(ns.spreading_centrality, node_weight=0.1)),
    "spreading simple": (
        10_000,
        1,
        call(ns.spreading_centrality, node_weight=0.1, paths="simple", max_length=3),
    ),
    "divisions": (
        200,
        2,
        lambda graph: partial(ns.divisions, ns.lric_influence(graph), restarts=100),
    ),
    "myerson": (20_000, 1, call(ns.myerson, 4)),
    "modified_myerson": (20_000, 1, call(ns.modified_myerson)),
    "mba": (3000, 2, call(ns.mba)),
    "contraction": (200, 3, call(ns.contraction)),
    "dkin": (20_000, 1, call(ns.dkin)),
    "katz": (10_000, 1, call(ns.katz)),
    "harmonic": (4000, 2, call(ns.harmonic)),
    "betweenness": (1000, 2, call(ns.betweenness)),
    "betweenness, distances": (500, 2, call(ns.betweenness, distance="inverse")),
    "flow_betweenness": (40, 2.5, call(ns.flow_betweenness)),
    "random_walk_betweenness": (300, 3, call(ns.random_walk_betweenness)),
    "simulate": (10_000, 1, call(ns.simulate, ns.IC(0.3), range(10), runs=200)),
    "outbreak_size": (10_000, 1, call(ns.outbreak_size, ns.IC(0.3), runs=100)),
    "select_seeds": (10_000, 1, call(ns.select_seeds, ns.IC(0.1), 10)),
    "read plain CSV": (20_000, 1, lines("{},{},{}\n")),
    "read decimal commas": (2000, 1, lines("{};{};{},5\n")),
    "read XLSX": (1000, 1, written(workbook)),
    "read Matrix Market": (
        20_000,
        1,
        written(lambda graph, stream: scipy.io.mmwrite(stream, graph.to_scipy())),
    ),
    "read Pajek": (1000, 1, lines("{} {} {}\n", "*Vertices {}\n*Arcs\n")),
    "read DL": (1000, 1, lines("{} {} {}\n", "dl n={} format=el1\ndata:\n")),
    "read GML": (1000, 1, by_networkx(nx.write_gml)),
    "read GraphML": (1000, 1, by_networkx(nx.write_graphml)),
    "read GEXF": (1000, 1, by_networkx(nx.write_gexf)),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(" " * 26 + "  nodes  seconds   at 10x  growth  of job     MB  at 10x")
    for name, (n, power, prepare) in JOBS.items():
        (_, one, _, used), (_, ten, _, more) = (
            measured(prepare(sparse(size)), 0.3) for size in (n, 10 * n)
        )
        print(
            f"{name:<26}{n:>7}{one:>9.3f}{ten:>9.3f}{ten / one:>8.0f}"
            f"{10**power:>8.0f}{used:>7.1f}{more:>8.1f}",
            flush=True,
        )
