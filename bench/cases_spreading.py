"""Kuikka's influence spreading: along walks and simple paths, on a cluster, and its divisions."""

import importlib.util
import math
from functools import partial

import numpy as np

import netsway as ns
from harness import (
    ONCE,
    SETTINGS,
    Row,
    assert_close,
    case,
    print_note,
    time_call,
    verdict,
    without_setup,
)
from networks import heavy_tailed, load_network

WALK_STEPS = 20  # netsway's default
NODE_WEIGHT = 0.1
TARGETS_AT_ONCE = 64  # for SciPy
FLOAT_BYTES = 8
CACHE_LINE_BYTES = 64
TILE_BYTES_PER_NODE = 256  # what the kernel keeps of a node for one tile of targets


def step_chances(length):
    """For each step, the chance that news makes it in time, given that it made those before."""
    from scipy.stats import poisson

    at_least_so_many = poisson.sf(np.arange(-1, length), 1)
    return at_least_so_many[1:] / at_least_so_many[:-1]


def column_sums_by_scipy(matrix, targets):
    """The sum of all nodes' influences on each target, along walks.

    The chance that no neighbour passes the news on is a product. In logarithms that is a sum, which
    a sparse matrix product can do.
    """
    last_step_first = step_chances(WALK_STEPS)[::-1]
    sums = []
    for block in np.array_split(targets, math.ceil(len(targets) / TARGETS_AT_ONCE)):
        on_itself = (block, range(len(block)))
        influences = np.zeros((matrix.shape[0], len(block)))
        influences[on_itself] = 1
        for chance in last_step_first:
            influences = -np.expm1(matrix @ np.log1p(-NODE_WEIGHT * chance * influences))
            influences[on_itself] = 1
        sums += influences.sum(axis=0).tolist()
    return np.array(sums)


def aligned_ones(size):
    """An array of `size` bytes that starts at the start of a cache line."""
    count = size // FLOAT_BYTES
    buffer = np.ones(count + CACHE_LINE_BYTES // FLOAT_BYTES)
    bytes_to_next_line = -buffer.ctypes.data % CACHE_LINE_BYTES
    start = bytes_to_next_line // FLOAT_BYTES
    return buffer[start : start + count]


def measure_cache_bandwidth(size):
    """The bytes a second that all cores together read, each from its own buffer of this size."""
    from concurrent.futures import ThreadPoolExecutor

    from netsway.base.threads import cpu_count

    bytes_per_core = 2e9
    repeats = int(bytes_per_core / size) + 1
    cores = cpu_count()
    buffers = [aligned_ones(size) for _ in range(cores)]
    # Every row of a view is the same memory, so one NumPy call reads the buffer many times.
    views = [np.broadcast_to(buffer, (repeats, len(buffer))) for buffer in buffers]
    read_rows = partial(np.max, axis=1)
    with ThreadPoolExecutor(cores) as pool:
        seconds = time_call(lambda: list(pool.map(read_rows, views))).seconds
    return cores * repeats * size / seconds


def time_centrality(name, graph, peer_target_count, target):
    n = len(graph)
    call = partial(ns.spreading_centrality, graph, "in", node_weight=NODE_WEIGHT)
    row = Row(f"spreading_centrality, walks, {WALK_STEPS} steps, {name}", call, budget=4)

    # Each step passes over every edge in both directions, for each of the n targets.
    updates_per_second = WALK_STEPS * n * 2 * graph.edge_count / row.seconds
    bandwidth = measure_cache_bandwidth(n * TILE_BYTES_PER_NODE)
    share_used = FLOAT_BYTES * updates_per_second / bandwidth
    print_note(
        f"{updates_per_second:.3g} edge updates/s; at {FLOAT_BYTES} bytes each, {share_used:.0%} "
        f"of the cache's {bandwidth / 1e9:.0f} GB/s"
    )

    sample = np.linspace(0, n - 1, peer_target_count).astype(int)

    def prepare():
        return partial(column_sums_by_scipy, graph.to_scipy(), sample)

    def check(ours, sums):
        assert_close(ours.to_numpy()[sample] * n, sums)

    row.time_peer("SciPy sparse products", prepare, check, scale=n / len(sample), target=target)


@case
def spreading_facebook():
    graph = load_network("facebook")
    time_centrality("Facebook", graph, peer_target_count=len(graph), target=20)


@case
def spreading_enron():
    time_centrality("Enron", load_network("enron"), peer_target_count=512, target=10)


@case
def spreading_cluster():
    """Threads and workers take turns, so that a slow spell of the machine hits both."""
    if not importlib.util.find_spec("distributed"):
        print("spreading on a cluster: not run, since distributed is not installed")
        return
    from distributed import Client

    call = partial(ns.spreading_centrality, load_network("enron"), node_weight=NODE_WEIGHT)
    on_threads = []
    on_workers = []
    client = Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with client:
        for _ in range(2):
            on_threads.append(time_call(partial(call, threads=2), ONCE))
            on_workers.append(time_call(partial(call, executor=client), ONCE))
    assert_close(on_threads[0].result, on_workers[0].result.to_numpy(), rtol=0)

    thread_seconds = min(timing.seconds for timing in on_threads)
    worker_seconds = min(timing.seconds for timing in on_workers)
    ratio = worker_seconds / thread_seconds
    print(
        f"spreading, Enron: {thread_seconds:.1f} s on 2 threads, and {worker_seconds:.1f} s on 2 "
        f"Dask workers, {ratio:.2f} times as long; target 1.25: {verdict(ratio <= 1.25)}"
    )


@case
def spreading_twitter():
    graph = heavy_tailed(81_000, 1_800_000)
    if SETTINGS.is_full:
        call = partial(ns.spreading_centrality, graph, node_weight=NODE_WEIGHT)
        Row("spreading_centrality, 81,000 nodes and 1,800,000 links", call)
        return
    targets = range(1600)
    call = partial(
        ns.spreading_influence, graph, node_weight=NODE_WEIGHT, sources=[0], targets=targets
    )
    row = Row("spreading, 81,000 nodes and 1,800,000 links, 1,600 targets", call)
    whole_seconds = row.seconds * len(graph) / len(targets)
    print_note(f"{whole_seconds:.0f} s for all targets, scaled; --full runs them all")


@case
def spreading_simple():
    graph = load_network("dolphins")
    n = len(graph)
    max_length = 8  # netsway's default for simple paths
    node_weight = 0.5
    chances = node_weight * step_chances(max_length)
    neighbours = [row.nonzero()[0].tolist() for row in graph.to_scipy().toarray()]

    def influences_from(path):
        """The chance that news at the end of this path goes on to reach each node."""
        reached = np.zeros(n)
        if len(path) <= max_length:
            for node in neighbours[path[-1]]:
                if node not in path:
                    through_node = chances[len(path) - 1] * influences_from([*path, node])
                    reached += through_node - through_node * reached
        reached[path[-1]] = 1
        return reached

    def count_paths(path):
        if len(path) > max_length:
            return 1
        next_nodes = [node for node in neighbours[path[-1]] if node not in path]
        return 1 + sum(count_paths([*path, node]) for node in next_nodes)

    sources = range(0, n, 16)

    def search_from_sources():
        return [influences_from([source]) for source in sources]

    def check(ours, theirs):
        assert_close(ours.to_numpy()[sources], theirs)

    # The sample's share of the work is its share of the paths. Myerson scores add up to the number
    # of paths of a length, and the search meets each path from both ends.
    lengths = range(1, max_length + 1)
    all_paths = sum(ns.myerson(graph, length).to_numpy().sum() * 2 for length in lengths)
    call = partial(ns.spreading_influence, graph, paths="simple", node_weight=node_weight)
    row = Row("spreading, simple paths of length 8, dolphins", call)
    scale = all_paths / sum(count_paths([source]) for source in sources)
    prepare = without_setup(search_from_sources)
    row.time_peer("NumPy depth-first search", prepare, check, scale=scale, target=100)


@case
def spreading_betweenness():
    import networkx as nx

    n = 500
    graph = ns.Graph(nx.powerlaw_cluster_graph(n, 5, 0.5, seed=0))
    matrix = graph.to_scipy()
    sample = range(0, n, 50)
    total = column_sums_by_scipy(matrix, np.arange(n)).sum()

    def share_lost_without(node):
        others = np.delete(np.arange(n), node)
        remaining = column_sums_by_scipy(matrix[others][:, others], np.arange(n - 1)).sum()
        return 1 - remaining / total

    def remove_each():
        return [share_lost_without(node) for node in sample]

    def check(ours, theirs):
        assert_close(ours.to_numpy()[sample], theirs)

    call = partial(ns.spreading_betweenness, graph, node_weight=NODE_WEIGHT)
    row = Row(f"spreading_betweenness, exact, walks, {n} nodes", call)
    prepare = without_setup(remove_each)
    row.time_peer("SciPy, once for each node", prepare, check, scale=n / len(sample), target=8)


def place_of_side(divisions, side):
    """The place, from 1, of the division that has this smaller side; None if there is none."""
    for place, division in enumerate(divisions, 1):
        if division.inside == side:
            return place
    return None


@case
def spreading_divisions():
    graph = load_network("facebook")
    call = partial(ns.spreading_influence, graph, node_weight=NODE_WEIGHT, max_length=6)
    influence = Row("spreading_influence, length 6, Facebook", call).result
    last_nodes = set(sorted(graph.nodes)[-59:])  # the paper's best division cuts these off
    for restarts in (50, 1000):
        search = partial(ns.divisions, influence, restarts=restarts)
        divisions = Row(f"divisions, {restarts} restarts, Facebook", search).result
        place = place_of_side(divisions, last_nodes)
        print_note(
            f"{len(divisions)} divisions; the place of the last 59 nodes among them: {place}"
        )
