import importlib.util
from functools import partial

import numpy as np

import netsway as ns
from harness import SETTINGS, Row, agree, case, timed, verdict
from networks import heavy_tailed, network


def ratios(length):
    from scipy.stats import poisson

    chances = poisson.sf(np.arange(-1, length), 1)
    return chances[1:] / chances[:-1]


def scipy_columns(matrix, targets, node_weight=0.1, block=64):
    """The sum of each target's column, by blocked sparse products in log space."""
    sums, steps = [], ratios(20)[::-1]
    for chunk in np.array_split(targets, -(-len(targets) // block)):
        a = np.zeros((matrix.shape[0], len(chunk)))
        a[chunk, range(len(chunk))] = 1
        for ratio in steps:
            a = -np.expm1(matrix @ np.log1p(-node_weight * ratio * a))
            a[chunk, range(len(chunk))] = 1
        sums += a.sum(axis=0).tolist()
    return np.array(sums)


def cache_bandwidth(size):
    """Bytes a second that all cores together read, each from a buffer of its own of that size."""
    from concurrent.futures import ThreadPoolExecutor

    from netsway.base.threads import cpu_count

    repeats, cores = int(2e9 / size) + 1, cpu_count()
    buffers = [np.ones(size // 8 + 8) for _ in range(cores)]
    aligned = [x[-x.ctypes.data % 64 // 8 :][: size // 8] for x in buffers]
    views = [np.broadcast_to(x, (repeats, len(x))) for x in aligned]
    with ThreadPoolExecutor(cores) as pool:
        seconds = timed(lambda: list(pool.map(partial(np.max, axis=1), views))).seconds
    return cores * repeats * size / seconds


def centrality(name, graph, sample, target):
    n, ours = len(graph), partial(ns.spreading_centrality, graph, "in", node_weight=0.1)
    row = Row(f"spreading_centrality, walks, 20 steps, {name}", ours, 4)
    updates, bandwidth = 20 * n * 2 * graph.edge_count / row.seconds, cache_bandwidth(n * 256)
    row.note(
        f"{updates:.3g} edge updates/s; at 8 bytes each, {8 * updates / bandwidth:.0%} of the "
        f"cache's {bandwidth / 1e9:.0f} GB/s"
    )
    targets = np.linspace(0, n - 1, sample or n).astype(int)
    row.beside(
        "SciPy sparse products",
        lambda: partial(scipy_columns, graph.to_scipy(), targets),
        lambda ours, theirs: agree(ours.to_numpy()[targets] * n, theirs),
        scale=n / len(targets),
        target=target,
    )
    return row


@case
def spreading_facebook():
    centrality("Facebook", network("facebook"), None, 20)


@case
def spreading_enron():
    centrality("Enron", network("enron"), 512, 10)


@case
def spreading_cluster():
    """The two ways take turns, so that a slow spell of the machine hits both."""
    if not importlib.util.find_spec("distributed"):
        print("spreading on a cluster: not run, since distributed is not installed")
        return
    from distributed import Client

    call = partial(ns.spreading_centrality, network("enron"), node_weight=0.1)
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as dask:
        ways = (partial(call, threads=2), partial(call, executor=dask))
        rounds = [[timed(way, 0) for way in ways] for _ in range(2)]
    agree(rounds[0][0][0], rounds[0][1][0].to_numpy(), rtol=0)
    local, remote = np.min([[way.seconds for way in pair] for pair in rounds], axis=0)
    print(
        f"spreading, Enron: {local:.1f} s on 2 threads, and {remote:.1f} s on 2 Dask workers, "
        f"{remote / local:.2f} times as long; target 1.25: {verdict(1.25, remote / local)}"
    )


@case
def spreading_twitter():
    graph = heavy_tailed(81_000, 1_800_000)
    if SETTINGS["full"]:
        whole = partial(ns.spreading_centrality, graph, node_weight=0.1)
        Row("spreading_centrality, 81,000 nodes and 1,800,000 links", whole)
        return
    call = partial(ns.spreading_influence, graph, node_weight=0.1, sources=[0], targets=range(1600))
    row = Row("spreading, 81,000 nodes and 1,800,000 links, 1,600 targets", call)
    row.note(f"{row.seconds * 81_000 / 1600:.0f} s for all targets, scaled; --full runs them all")


@case
def spreading_simple():
    graph = network("dolphins")
    n, steps = len(graph), 0.5 * ratios(8)
    neighbours = [row.nonzero()[0].tolist() for row in graph.to_scipy().toarray()]

    def search(path):
        a = np.zeros(n)
        for v in neighbours[path[-1]] if len(path) <= 8 else ():
            if v not in path:
                p = steps[len(path) - 1] * search([*path, v])
                a += p - p * a
        a[path[-1]] = 1
        return a

    # The sample's share of the work is its share of the paths.
    paths = [ns.myerson(graph, k).to_numpy().sum() * 2 for k in range(1, 9)]

    def count(path):
        onward = [v for v in neighbours[path[-1]] if v not in path] if len(path) <= 8 else []
        return 1 + sum(count([*path, v]) for v in onward)

    sources = range(0, n, 16)
    ours = partial(ns.spreading_influence, graph, paths="simple", node_weight=0.5)
    row = Row("spreading, simple paths of length 8, dolphins", ours)
    row.beside(
        "NumPy depth-first search",
        lambda: lambda: [search([s]) for s in sources],
        lambda ours, theirs: agree(ours.to_numpy()[sources], theirs),
        scale=sum(paths) / sum(count([s]) for s in sources),
        target=100,
    )


@case
def spreading_betweenness():
    import networkx as nx

    graph = ns.Graph(nx.powerlaw_cluster_graph(500, 5, 0.5, seed=0))
    matrix, sample = graph.to_scipy(), range(0, 500, 50)
    whole = scipy_columns(matrix, np.arange(500)).sum()

    def by_scipy():
        rests = (np.delete(np.arange(500), v) for v in sample)
        totals = [scipy_columns(matrix[rest][:, rest], np.arange(499)).sum() for rest in rests]
        return 1 - np.array(totals) / whole

    ours = partial(ns.spreading_betweenness, graph, node_weight=0.1)
    row = Row("spreading_betweenness, exact, walks, 500 nodes", ours)
    row.beside(
        "SciPy, once for each node",
        lambda: by_scipy,
        lambda ours, theirs: agree(ours.to_numpy()[sample], theirs),
        scale=500 / len(sample),
        target=8,
    )


@case
def spreading_divisions():
    graph = network("facebook")
    influence = partial(ns.spreading_influence, graph, node_weight=0.1, max_length=6)
    matrix = Row("spreading_influence, length 6, Facebook", influence).result
    last = set(sorted(graph.nodes)[-59:])
    for restarts in (50, 1000):
        search = partial(ns.divisions, matrix, restarts=restarts)
        row = Row(f"divisions, {restarts} restarts, Facebook", search)
        place = next((k for k, found in enumerate(row.result, 1) if found.inside == last), None)
        row.note(f"{len(row.result)} divisions; the place of the last 59 nodes among them: {place}")
