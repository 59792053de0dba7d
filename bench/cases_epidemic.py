"""Outbreaks from each node, cascades from given seeds, and the choice of seeds."""

import math
from functools import partial

import networkx as nx
import numpy as np

import netsway as ns
from harness import Row, case, print_note
from networks import edges_of, load_network

RUNS = 10_000  # netsway's default


def prepare_cynetdiff(graph, chance, seed_sets, runs):
    """The call returns the size of each run from each set of seeds."""
    from cynetdiff.utils import networkx_to_ic_model

    model, _ = networkx_to_ic_model(nx.DiGraph(graph.to_scipy()), activation_prob=chance, rng=0)

    def run_cascades():
        sizes = []
        for seeds in seed_sets:
            model.set_seeds(seeds)
            for _ in range(runs):
                model.reset_model()
                model.advance_until_completion()
                sizes.append(model.get_num_activated_nodes())
        return sizes

    return run_cascades


def as_pynetim(graph, chance):
    import pynetim

    cells = graph.to_scipy().tocoo()
    edges = list(zip(cells.row.tolist(), cells.col.tolist(), strict=True))
    directed = True
    renumber = False
    return pynetim.IMGraph(edges, chance, directed, renumber)


def prepare_pynetim(graph, chance, seed_sets, runs):
    """The call returns the mean size for each set of seeds."""
    import pynetim

    peer_graph = as_pynetim(graph, chance)
    models = [pynetim.IndependentCascadeModel(peer_graph, set(seeds)) for seeds in seed_sets]
    use_threads = runs > 100
    thread_count = 2

    def run_cascades():
        means = []
        for random_seed, model in enumerate(models):
            means.append(
                model.run_monte_carlo_diffusion(runs, random_seed, use_threads, thread_count)
            )
        return means

    return run_cascades


def prepare_scipy_percolation(graph, model, runs):
    """Undirected outbreaks are the components that are left when each edge is kept by chance."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    tails, heads = edges_of(graph).ends.T
    n = len(graph)
    rng = np.random.default_rng(0)

    def mean_size():
        live = np.flatnonzero(rng.random(len(tails)) < model.infection)
        kept = coo_array((np.ones(len(live)), (tails[live], heads[live])), shape=(n, n))
        _, component_of = connected_components(kept, directed=False)
        return np.bincount(component_of)[component_of].mean()

    return lambda: [mean_size() for _ in range(runs)]


def prepare_igraph_reach(graph, model, runs):
    """Directed outbreaks are what each node reaches along the edges that are kept."""
    import igraph

    ends = edges_of(graph).ends
    n = len(graph)
    rng = np.random.default_rng(0)

    def mean_size():
        # An edge is tried once in each step for which its tail is infectious.
        tries = rng.geometric(model.recovery, n)[ends[:, 0]]
        live = rng.random(len(ends)) < 1 - (1 - model.infection) ** tries
        kept = igraph.Graph(n, ends[live], directed=True)
        return np.mean(kept.neighborhood_size(order=n, mode="out"))

    return lambda: [mean_size() for _ in range(runs)]


def assert_within_noise(our_mean, their_sizes):
    """Allow five of their standard errors, and 1% for our own sampling."""
    noise = 5 * np.std(their_sizes) / math.sqrt(len(their_sizes)) + 0.01 * our_mean
    np.testing.assert_allclose(np.mean(their_sizes), our_mean, rtol=0, atol=noise)


def time_outbreaks(name, chance, recovery, target=None):
    graph = load_network(name)
    model = ns.SIR(chance, recovery)
    title = f"outbreak_size, p = {chance}"
    if recovery < 1:
        title += f", recovery {recovery}"
    row = Row(f"{title}, {name}", partial(ns.outbreak_size, graph, model, rng=0))

    def check(ours, theirs):
        assert_within_noise(ours.to_numpy().mean(), theirs)

    if not graph.directed:
        prepare = partial(prepare_scipy_percolation, graph, model, RUNS)
        row.time_peer("SciPy's connected_components", prepare, check, target=target, per_core=True)
        return
    peer_runs = 50
    prepare = partial(prepare_igraph_reach, graph, model, peer_runs)
    row.time_peer("igraph's neighborhood_size", prepare, check, scale=RUNS / peer_runs)
    if recovery == 1:  # then the model is the independent cascade, which CyNetDiff has
        time_cynetdiff_outbreaks(row, graph, chance)


def time_cynetdiff_outbreaks(row, graph, chance):
    """The peer runs two separate cascades from each of a thousand nodes."""
    peer_runs = 2
    sample = np.random.default_rng(0).choice(len(graph), 1000, replace=False)
    seed_sets = [[node] for node in sample.tolist()]

    def check(ours, theirs):
        assert_within_noise(ours.to_numpy()[sample].mean(), theirs)

    prepare = partial(prepare_cynetdiff, graph, chance, seed_sets, peer_runs)
    row.time_peer("CyNetDiff", prepare, check, scale=len(graph) * RUNS / (len(sample) * peer_runs))


@case
def epidemic_outbreaks():
    time_outbreaks("facebook", chance=0.02, recovery=1, target=30)
    time_outbreaks("facebook", chance=0.1, recovery=1, target=30)
    time_outbreaks("wiki-vote", chance=0.02, recovery=1)
    time_outbreaks("wiki-vote", chance=0.1, recovery=0.5)


@case
def epidemic_cascades():
    graph = load_network("facebook")
    seed_positions = np.argsort(-ns.degree(graph).to_numpy())[:10].tolist()
    seeds = [graph.nodes[position] for position in seed_positions]
    peer_runs = 2000
    scale = RUNS / peer_runs

    def check(ours, sizes):
        assert_within_noise(ours.mean, sizes)

    for chance in (0.02, 0.1):
        simulate = partial(ns.simulate, graph, ns.IC(chance), seeds, rng=0)
        row = Row(f"simulate, 10 seeds, p = {chance}, facebook", simulate)
        prepare = partial(prepare_cynetdiff, graph, chance, [seed_positions], peer_runs)
        row.time_peer("CyNetDiff", prepare, check, scale=scale, target=4)
        prepare = partial(prepare_pynetim, graph, chance, [seed_positions], peer_runs)
        row.time_peer("PyNetIM, 2 threads", prepare, check, scale=scale, target=1)


@case
def epidemic_seeds():
    graph = load_network("facebook")
    chance = 0.01
    seed_count = 50
    model = ns.IC(chance)

    def spread_of(seeds):
        return ns.simulate(graph, model, seeds, runs=100_000, rng=1).mean

    def prepare_opim():
        import pynetim

        peer_graph = as_pynetim(graph, chance)
        epsilon = 0.1
        return lambda: pynetim.OPIMCAlgorithm(peer_graph, "IC", random_seed=0).run(
            seed_count, epsilon
        )

    def check(our_seeds, their_positions):
        their_spread = spread_of([graph.nodes[position] for position in their_positions])
        print_note(f"PyNetIM's spread {their_spread:.1f}")
        assert spread_of(our_seeds) > 0.98 * their_spread

    select = partial(ns.select_seeds, graph, model, seed_count, rng=0)
    row = Row(f"select_seeds, k = {seed_count}, p = {chance}, facebook", select)
    print_note(f"spread {spread_of(row.result):.1f}, guarantee {row.result.guarantee:.2f}")
    row.time_peer("PyNetIM's OPIM-C", prepare_opim, check)
