"""One call of each kernel: short ones of several blocks, and ones that would run for minutes."""

from functools import partial

import numpy as np

import netsway as ns
from support import into, random_graph

SMALL, MEDIUM, LARGE = (
    random_graph(40, 500),
    random_graph(250, 1500),
    random_graph(1200, 5000, directed=False),
)

WIDE = random_graph(3000, 30_000, directed=False)

GOODS = ns.Panel({f"good {k}": random_graph(30, 700, k) for k in range(40)})

SHORT_JOBS = {
    "screen": partial(ns.screen, GOODS, 0),
    "direct": partial(ns.direct_influence, LARGE),
    "lric": partial(ns.lric, LARGE, direction="in"),
    "sum_paths": partial(ns.lric_influence, SMALL, "sum_paths", max_length=5),
    "pagerank": partial(ns.lric, MEDIUM, "pagerank"),
    "sric": partial(ns.sric, SMALL, samples=200),
    "sric matrix": partial(ns.sric_influence, SMALL),
    "bundle": partial(ns.bundle_index, SMALL, samples=200),
    "pivotal": partial(ns.pivotal_index, SMALL),
    "lric_sim": partial(ns.lric_sim, MEDIUM, samples=500),
    "lric_sim matrix": partial(ns.lric_sim_influence, SMALL, credit="minimal"),
    "walks": partial(ns.spreading_centrality, MEDIUM),
    "simple paths": partial(ns.spreading_influence, SMALL, paths="simple", max_length=4),
    "cohesion": partial(ns.spreading_cohesion, MEDIUM),
    "reach": partial(ns.spreading_reach, MEDIUM, [0, 1]),
    "losses": partial(ns.spreading_betweenness, SMALL, samples=20),
    "myerson": partial(ns.myerson, MEDIUM, 5, discount=0.3),
    "myerson walks": partial(ns.myerson, MEDIUM, 4, paths="walks"),
    "mba": partial(ns.mba, WIDE),
    "contraction": partial(ns.contraction, MEDIUM),
    "harmonic": partial(ns.harmonic, WIDE),
    "closeness": partial(ns.closeness, MEDIUM, distance="weight"),
    "betweenness": partial(ns.betweenness, LARGE, samples=300),
    "flow": partial(ns.flow_betweenness, SMALL),
    "edges": partial(ns.edge_betweenness, LARGE),
    "semi_local": partial(ns.semi_local, WIDE),
    "collective": partial(ns.collective_influence, WIDE),
    "gravity": partial(ns.gravity, WIDE),
    "debtrank": partial(ns.debtrank, MEDIUM, 12),
    "debtrank once": partial(ns.debtrank, MEDIUM, 12, variant="once"),
    "interdependence": partial(ns.interdependence, LARGE, "either"),
    "sampled harmonic": partial(ns.harmonic, WIDE, samples=600),
    "sampled mba": partial(ns.mba, WIDE, samples=600),
    "sampled myerson": partial(ns.myerson, MEDIUM, 5, samples=200),
    "sampled paths": partial(ns.betweenness, WIDE, tolerance=0.03),
    "proved spreading": partial(ns.spreading_centrality, WIDE, tolerance=1e-3),
    "simulate": partial(ns.simulate, MEDIUM, ns.SIR(0.2, 0.5), [0], runs=500, rng=1),
    "outbreaks": partial(ns.outbreak_size, MEDIUM, ns.IC(0.2), runs=500, rng=1),
}

# These take neither an executor nor a checkpoint.
LOCAL_JOBS = {
    "divisions": partial(ns.divisions, ns.spreading_influence(SMALL), restarts=20),
    "seeds": partial(ns.select_seeds, LARGE, ns.IC(0.1), 5, rng=1),
    "dkin": partial(ns.dkin, random_graph(20_000, 100_000)),
    "h_index": partial(ns.h_index, random_graph(20_000, 100_000)),
}


def complete(n):
    return ns.Graph(1 - np.eye(n))


LONG_JOBS = {
    "direct": lambda: partial(
        ns.direct_influence,
        ns.Graph(np.random.default_rng(0).uniform(1, 1.01, (400, 400)) * (1 - np.eye(400))),
        tolerance=0,
    ),
    "best paths": lambda: partial(
        ns.lric, random_graph(30_000, 150_000), "mult_t", max_length=None
    ),
    "path sums": lambda: partial(
        ns.lric, random_graph(600, 3000), "sum_paths", quota=1, max_length=20, tolerance=0
    ),
    "exact groups": lambda: partial(
        ns.sric, into(np.random.default_rng(0).uniform(1, 2, 42)), samples=None
    ),
    "sampled groups": lambda: partial(ns.sric, SMALL, samples=10**9),
    "cascades": lambda: partial(ns.lric_sim, MEDIUM, max_seeds=5, samples=None),
    "walks": lambda: partial(
        ns.spreading_centrality, LARGE, node_weight=0.1, time=np.inf, max_length=10**6
    ),
    "simple paths": lambda: partial(
        ns.spreading_centrality, complete(30), paths="simple", max_length=20
    ),
    "divisions": lambda: partial(ns.divisions, ns.direct_influence(LARGE), restarts=10**5),
    "myerson": lambda: partial(ns.myerson, complete(30), 15),
    "myerson walks": lambda: partial(ns.myerson, complete(30), 15, paths="walks"),
    "myerson value": lambda: partial(ns.myerson_value, complete(30), len, samples=None),
    "sweeps": lambda: partial(ns.mba, random_graph(150_000, 300_000)),
    "brandes": lambda: partial(ns.betweenness, random_graph(50_000, 200_000)),
    "dijkstra": lambda: partial(ns.closeness, random_graph(50_000, 200_000), distance="weight"),
    "debtrank": lambda: partial(ns.debtrank, random_graph(50_000, 200_000), 8),
    "flow": lambda: partial(ns.flow_betweenness, LARGE),
    "currents": lambda: partial(ns.random_walk_betweenness, random_graph(5000, 50_000)),
    "factorising": lambda: partial(
        lambda graph, threads: ns.bonacich(graph, beta=-0.9), random_graph(3500, 14_000)
    ),
    "simulate": lambda: partial(ns.simulate, LARGE, ns.IC(0.5), [0], runs=10**8),
    "outbreaks": lambda: partial(ns.outbreak_size, LARGE, ns.SIR(0.2, 0.5), runs=10**7),
    "seeds": lambda: partial(ns.select_seeds, LARGE, ns.IC(0.1), 20, epsilon=0.018),
    "blockers": lambda: partial(ns.select_blockers, LARGE, ns.IC(0.1), 200),
    "dismantle": lambda: partial(ns.dismantle, random_graph(50_000, 150_000)),
}


def bits(result):
    if isinstance(result, list):
        return np.array([x for d in result for x in (d.score, *sorted(d.inside))])
    if isinstance(result, ns.SeedSet):
        return np.array([*result.nodes, result.mean, result.stderr, result.guarantee])
    if isinstance(result, ns.Simulation):
        return np.concatenate((result.curve, bits(result.probability)))
    if isinstance(result, ns.Table):
        return np.concatenate([bits(result[name]) for name in ("imports", "origin_share", "sway")])
    if isinstance(result, float):
        return np.array([result])
    return np.append(result.to_numpy(), [] if result.stderr is None else result.stderr.to_numpy())
