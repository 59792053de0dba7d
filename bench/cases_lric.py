import itertools
import math
import sys
from functools import partial

import numpy as np

import netsway as ns
from harness import Row, agree, case
from networks import network


def slric(function, graph, **arguments):
    import SLRIC

    sys.path.insert(0, SLRIC.__path__[0])
    from SLRIC import slric

    return partial(getattr(slric, function), graph.to_networkx(), **arguments)


def same_shares(tolerance):
    def check(ours, theirs):
        agree(ours.shares(), [theirs[node] for node in ours], atol=tolerance)

    return check


@case
def lric_paths():
    for name, target in (("trade", 2000), ("flights", 500)):
        graph = network(name)
        row = Row(f"lric, {name}", partial(ns.lric, graph))
        row.beside("slric", partial(slric, "lric", graph), same_shares(1e-5), target=target)
    banks = network("banks")
    row = Row("lric, method pagerank, banks", partial(ns.lric, banks, "pagerank"))
    row.beside("slric", partial(slric, "lric", banks, models="pagerank"), same_shares(1e-4))


@case
def lric_groups():
    flights, trade = network("flights"), network("trade")
    small_groups = partial(ns.sric, quota=0.25, max_group=4, samples=None)
    row = Row("sric, quota 0.25, groups of 4, flights", partial(small_groups, flights))
    # slric's SRIC depends on the order of the edges, so it can only be near. Ours is tested against
    # brute force on this network.
    peer = partial(slric, "sric", flights, q=25, group_size=4)
    row.beside("slric", peer, same_shares(2e-3), target=300)
    Row("sric, quota 0.25, groups of 4, trade", partial(small_groups, trade))
    Row("sric, defaults, trade", partial(ns.sric, trade))


@case
def lric_path_sums():
    banks, trade = network("banks"), network("trade")

    def by_networkx():
        import networkx as nx

        c = ns.direct_influence(banks).to_numpy()
        direct, weights, sums = nx.DiGraph(c), c.tolist(), np.zeros(c.shape)
        for source in direct:
            for path in nx.all_simple_paths(direct, source, set(direct) - {source}, 5):
                steps = itertools.pairwise(path)
                sums[source, path[-1]] += math.prod(weights[u][v] for u, v in steps)
        return np.minimum(sums, 1)

    ours = partial(ns.lric_influence, banks, "sum_paths", max_length=5)
    row = Row("sum_paths, length 5, banks", ours)
    row.beside("NetworkX", lambda: by_networkx, partial(agree, rtol=1e-6), target=1000)
    best = Row("max_path, length 4, trade", partial(ns.lric, trade, max_length=4))
    row = Row("sum_paths, length 4, trade", partial(ns.lric, trade, "sum_paths", max_length=4))
    row.within(20, "max_path", best.seconds)


@case
def lric_cascades():
    graph = network("flights")
    n, w = len(graph), graph.to_scipy().toarray()
    needed = np.where(w.any(axis=0), w.sum(axis=0) / 2 * (1 - 1e-12), np.inf)
    rng = np.random.default_rng(0)
    groups = np.array([rng.choice(n, 3, replace=False) for _ in range(20_000)])

    def by_numpy(groups=groups):
        """One cascade for each group, leaving the credit aside, which flatters the baseline."""
        active, live = np.zeros((len(groups), n), bool), np.arange(len(groups))
        active[live[:, None], groups] = True
        while len(live):
            fresh = (active[live] @ w >= needed) & ~active[live]
            active[live] |= fresh
            live = live[fresh.any(axis=1)]
        return active

    def check(_, active):
        for group, fallen in zip(groups[:300], active, strict=False):
            ours = ns.threshold_cascade(graph, [graph.nodes[v] for v in group])
            assert ours.keys() == set(itertools.compress(graph.nodes, fallen))
        # With single seeds there is no credit to share, so the cascades are the whole matrix.
        alone = by_numpy(np.arange(n)[:, None]) & ~np.eye(n, dtype=bool)
        agree(ns.lric_sim_influence(graph, max_seeds=1, samples=None), alone)

    row = Row("lric_sim, all groups of up to 3, flights", partial(ns.lric_sim, graph, samples=None))
    scale = sum(math.comb(n, k) for k in (1, 2, 3)) / len(groups)
    row.beside("batched NumPy cascades", lambda: by_numpy, check, scale=scale, target=20)
