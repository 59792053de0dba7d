"""LRIC, SRIC and their variants, beside the package slric and plain Python."""

import itertools
import math
import sys
from functools import partial

import numpy as np

import netsway as ns
from harness import Row, assert_close, case, without_setup
from networks import load_network


def prepare_slric(function_name, graph, **arguments):
    import SLRIC

    sys.path.insert(0, SLRIC.__path__[0])  # its modules import each other by their bare names
    from SLRIC import slric

    return partial(getattr(slric, function_name), graph.to_networkx(), **arguments)


def check_of_shares(tolerance):
    """A check for slric, whose scores are shares by node."""

    def check(ours, theirs):
        assert_close(ours.shares(), [theirs[node] for node in ours], atol=tolerance)

    return check


@case
def lric_paths():
    for name, target in (("trade", 2000), ("flights", 500)):
        graph = load_network(name)
        row = Row(f"lric, {name}", partial(ns.lric, graph))
        prepare = partial(prepare_slric, "lric", graph)
        row.time_peer("slric", prepare, check_of_shares(1e-5), target=target)
    banks = load_network("banks")
    row = Row("lric, method pagerank, banks", partial(ns.lric, banks, "pagerank"))
    prepare = partial(prepare_slric, "lric", banks, models="pagerank")
    row.time_peer("slric", prepare, check_of_shares(1e-4))


@case
def lric_groups():
    flights = load_network("flights")
    trade = load_network("trade")
    small_groups = partial(ns.sric, quota=0.25, max_group=4, samples=None)
    row = Row("sric, quota 0.25, groups of 4, flights", partial(small_groups, flights))
    # slric's SRIC depends on the order of the edges, so it can only be near. Ours is tested against
    # brute force on this network.
    prepare = partial(prepare_slric, "sric", flights, q=25, group_size=4)
    row.time_peer("slric", prepare, check_of_shares(2e-3), target=300)
    Row("sric, quota 0.25, groups of 4, trade", partial(small_groups, trade))
    Row("sric, defaults, trade", partial(ns.sric, trade))


def path_sums_by_networkx(graph, max_length):
    """For each two nodes, the sum over all simple paths of the product of direct influences."""
    import networkx as nx

    matrix = ns.direct_influence(graph).to_numpy()
    direct = nx.DiGraph(matrix)
    influences = matrix.tolist()
    sums = np.zeros(matrix.shape)
    for source in direct:
        for path in nx.all_simple_paths(direct, source, set(direct) - {source}, max_length):
            steps = itertools.pairwise(path)
            sums[source, path[-1]] += math.prod(influences[tail][head] for tail, head in steps)
    return np.minimum(sums, 1)


@case
def lric_path_sums():
    banks = load_network("banks")
    trade = load_network("trade")
    call = partial(ns.lric_influence, banks, "sum_paths", max_length=5)
    row = Row("sum_paths, length 5, banks", call)
    prepare = without_setup(path_sums_by_networkx, banks, 5)
    row.time_peer("NetworkX", prepare, partial(assert_close, rtol=1e-6), target=1000)
    max_path = Row("max_path, length 4, trade", partial(ns.lric, trade, max_length=4))
    row = Row("sum_paths, length 4, trade", partial(ns.lric, trade, "sum_paths", max_length=4))
    row.relate_to("max_path", max_path.seconds, most_times=20)


def cascades_by_numpy(weights, thresholds, groups):
    """A row for each group of seeds, which marks the nodes that have fallen by the end.

    It does not share out the credit among the seeds, which flatters it beside netsway.
    """
    has_fallen = np.zeros((len(groups), len(weights)), bool)
    running = np.arange(len(groups))  # the cascades that have not yet stopped
    has_fallen[running[:, None], groups] = True
    while len(running):
        falls_now = (has_fallen[running] @ weights >= thresholds) & ~has_fallen[running]
        has_fallen[running] |= falls_now
        running = running[falls_now.any(axis=1)]
    return has_fallen


@case
def lric_cascades():
    graph = load_network("flights")
    n = len(graph)
    weights = graph.to_scipy().toarray()
    half_of_inflow = weights.sum(axis=0) / 2 * (1 - 1e-12)  # with netsway's slack for rounding
    thresholds = np.where(weights.any(axis=0), half_of_inflow, np.inf)
    rng = np.random.default_rng(0)
    groups = np.array([rng.choice(n, 3, replace=False) for _ in range(20_000)])

    def check(_, has_fallen):
        for group, fallen in zip(groups[:300], has_fallen, strict=False):
            ours = ns.threshold_cascade(graph, [graph.nodes[position] for position in group])
            assert ours.keys() == set(itertools.compress(graph.nodes, fallen))
        # With single seeds there is no credit to share, so the cascades are the whole matrix.
        single_seeds = np.arange(n)[:, None]
        fallen_by_seed = cascades_by_numpy(weights, thresholds, single_seeds)
        np.fill_diagonal(fallen_by_seed, False)
        assert_close(ns.lric_sim_influence(graph, max_seeds=1, samples=None), fallen_by_seed)

    row = Row("lric_sim, all groups of up to 3, flights", partial(ns.lric_sim, graph, samples=None))
    all_group_count = sum(math.comb(n, size) for size in (1, 2, 3))
    prepare = without_setup(cascades_by_numpy, weights, thresholds, groups)
    scale = all_group_count / len(groups)
    row.time_peer("batched NumPy cascades", prepare, check, scale=scale, target=20)
