import math
from functools import partial

import networkx as nx
import numpy as np

import netsway as ns
from harness import Row, case
from networks import network

RUNS = 10_000


def cynetdiff(graph, p, seed_sets, runs):
    from cynetdiff.utils import networkx_to_ic_model

    model, _ = networkx_to_ic_model(nx.DiGraph(graph.to_scipy()), activation_prob=p, rng=0)

    def cascades():
        sizes = []
        for seeds in seed_sets:
            model.set_seeds(seeds)
            for _ in range(runs):
                model.reset_model()
                model.advance_until_completion()
                sizes.append(model.get_num_activated_nodes())
        return sizes

    return cascades


def pynetim_graph(graph, p):
    import pynetim

    cells = graph.to_scipy().tocoo()
    edges = list(zip(cells.row.tolist(), cells.col.tolist(), strict=True))
    return pynetim, pynetim.IMGraph(edges, p, True, False)


def pynetim_cascades(graph, p, seed_sets, runs):
    pynetim, other = pynetim_graph(graph, p)
    models = [pynetim.IndependentCascadeModel(other, set(seeds)) for seeds in seed_sets]
    return lambda: [
        model.run_monte_carlo_diffusion(runs, k, runs > 100, 2) for k, model in enumerate(models)
    ]


def numpy_sir(graph, model, seed_sets, runs):
    """No peer has recovery, so this steps through each cascade with sparse products."""
    matrix, rng = graph.to_scipy(), np.random.default_rng(0)

    def size(seeds):
        infected, reached = np.array(seeds), np.zeros(len(graph), bool)
        reached[infected] = True
        while len(infected):
            tried = matrix[infected].indices
            new = np.unique(tried[(rng.random(len(tried)) < model.infection) & ~reached[tried]])
            reached[new] = True
            infected = np.append(infected[rng.random(len(infected)) >= model.recovery], new)
        return reached.sum()

    return lambda: [size(seeds) for seeds in seed_sets for _ in range(runs)]


def within_noise(ours, sizes):
    noise = 5 * np.std(sizes) / math.sqrt(len(sizes)) + 0.01 * ours
    np.testing.assert_allclose(np.mean(sizes), ours, rtol=0, atol=noise)


def outbreaks(name, p, recovery, target):
    """The peers run two cascades from each of a thousand nodes."""
    graph, model = network(name), ns.SIR(p, recovery)
    title = f"outbreak_size, p = {p}, recovery {recovery}, {name}"
    row = Row(title, partial(ns.outbreak_size, graph, model, rng=0))
    sample = np.random.default_rng(0).choice(len(graph), 1000, replace=False)
    seeds, mean = sample[:, None].tolist(), row.result.to_numpy()[sample].mean()

    def beside(peer, prepare, argument, check=within_noise):
        call, scale = partial(prepare, graph, argument, seeds, 2), len(graph) * RUNS / 2000
        row.beside(peer, call, lambda _, sizes: check(mean, sizes), scale=scale, target=target)

    def smaller(ours, sizes):
        np.testing.assert_array_less(np.mean(sizes), ours)

    if recovery == 1:
        beside("CyNetDiff", cynetdiff, p)
        beside("PyNetIM", pynetim_cascades, p)
    else:
        beside("CyNetDiff's lighter cascades, with recovery 1", cynetdiff, p, smaller)
        beside("NumPy cascades", numpy_sir, model)


@case
def epidemic_outbreaks():
    outbreaks("facebook", 0.02, 1, target=2000)
    outbreaks("facebook", 0.1, 1, target=10_000)
    outbreaks("wiki-vote", 0.02, 1, target=200)
    outbreaks("wiki-vote", 0.1, 1, target=200)
    outbreaks("wiki-vote", 0.1, 0.5, target=200)


@case
def epidemic_cascades():
    graph, peer_runs = network("facebook"), 2000
    seeds = np.argsort(-ns.degree(graph).to_numpy())[:10].tolist()
    peers = (("CyNetDiff", cynetdiff, 4), ("PyNetIM, 2 threads", pynetim_cascades, 1))

    def check(ours, sizes):
        within_noise(ours.mean, sizes)

    for p in (0.02, 0.1):
        ours = partial(ns.simulate, graph, ns.IC(p), [graph.nodes[v] for v in seeds], rng=0)
        row = Row(f"simulate, 10 seeds, p = {p}, facebook", ours)
        for peer, prepare, target in peers:
            call = partial(prepare, graph, p, [seeds], peer_runs)
            row.beside(peer, call, check, scale=RUNS / peer_runs, target=target)


@case
def epidemic_seeds():
    graph, model = network("facebook"), ns.IC(0.01)

    def spread(seeds):
        return ns.simulate(graph, model, seeds, runs=100_000, rng=1).mean

    def imm():
        pynetim, other = pynetim_graph(graph, 0.01)
        return lambda: pynetim.IMMAlgorithm(other, "IC", 0.1, random_seed=0).run(50)

    def check(ours, positions):
        theirs = spread([graph.nodes[v] for v in positions])
        row.note(f"IMM's spread {theirs:.1f}")
        assert spread(ours) > 0.98 * theirs

    ours = partial(ns.select_seeds, graph, model, 50, rng=0)
    row = Row("select_seeds, k = 50, p = 0.01, facebook", ours)
    row.note(f"spread {spread(row.result):.1f}, guarantee {row.result.guarantee:.2f}")
    row.beside("PyNetIM's IMM, epsilon 0.1", imm, check, target=10)
