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
    return pynetim, pynetim.IMGraph(
        list(zip(cells.row.tolist(), cells.col.tolist(), strict=True)), p, True, False
    )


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
    assert abs(ours - np.mean(sizes)) < 5 * np.std(sizes) / math.sqrt(len(sizes)) + 0.01 * ours, (
        ours,
        np.mean(sizes),
    )


@case
def epidemic_outbreaks():
    for name, p, recovery, target in (
        ("facebook", 0.02, 1, 2000),
        ("facebook", 0.1, 1, 10_000),
        ("wiki-vote", 0.02, 1, 200),
        ("wiki-vote", 0.1, 1, 200),
        ("wiki-vote", 0.1, 0.5, 200),
    ):
        graph, model = network(name), ns.SIR(p, recovery)
        row = Row(
            f"outbreak_size, p = {p}, recovery {recovery}, {name}",
            partial(ns.outbreak_size, graph, model, rng=0),
        )
        sample = np.random.default_rng(0).choice(len(graph), 1000, replace=False)
        seeds, mean = sample[:, None].tolist(), row.result.to_numpy()[sample].mean()
        peers = {
            "CyNetDiff": partial(cynetdiff, graph, p),
            "PyNetIM": partial(pynetim_cascades, graph, p),
        }
        if recovery < 1:
            peers = {"NumPy cascades": partial(numpy_sir, graph, model)}
            row.beside(
                "CyNetDiff's lighter cascades, with recovery 1",
                partial(cynetdiff, graph, p, seeds, 2),
                lambda _, sizes, mean=mean: np.testing.assert_array_less(np.mean(sizes), mean),
                scale=len(graph) * RUNS / 2000,
                target=target,
            )
        for peer, prepare in peers.items():
            row.beside(
                peer,
                partial(prepare, seeds, 2),
                lambda _, sizes, mean=mean: within_noise(mean, sizes),
                scale=len(graph) * RUNS / 2000,
                target=target,
            )


@case
def epidemic_cascades():
    graph = network("facebook")
    seeds = np.argsort(-ns.degree(graph).to_numpy())[:10].tolist()
    for p in (0.02, 0.1):
        row = Row(
            f"simulate, 10 seeds, p = {p}, facebook",
            partial(ns.simulate, graph, ns.IC(p), [graph.nodes[v] for v in seeds], rng=0),
        )
        for peer, prepare, target in (
            ("CyNetDiff", cynetdiff, 4),
            ("PyNetIM, 2 threads", pynetim_cascades, 1),
        ):
            row.beside(
                peer,
                partial(prepare, graph, p, [seeds], 2000),
                lambda ours, sizes: within_noise(ours.mean, sizes),
                scale=RUNS / 2000,
                target=target,
            )


@case
def epidemic_seeds():
    graph, model = network("facebook"), ns.IC(0.01)
    row = Row(
        "select_seeds, k = 50, p = 0.01, facebook",
        partial(ns.select_seeds, graph, model, 50, rng=0),
    )
    spread = ns.simulate(graph, model, row.result.nodes, runs=100_000, rng=1).mean
    row.note(f"spread {spread:.1f}, guarantee {row.result.guarantee:.2f}")

    def imm():
        pynetim, other = pynetim_graph(graph, 0.01)
        return lambda: pynetim.IMMAlgorithm(other, "IC", 0.1, random_seed=0).run(50)

    def check(_, seeds):
        theirs = ns.simulate(
            graph, model, [graph.nodes[v] for v in seeds], runs=100_000, rng=1
        ).mean
        row.note(f"IMM's spread {theirs:.1f}")
        assert spread > 0.98 * theirs

    row.beside("PyNetIM's IMM, epsilon 0.1", imm, check, target=10)
