"""Rank ranges, origins and shortfalls."""

import io
from functools import partial

import numpy as np

import netsway as ns
from harness import Row, agree, case, timed
from networks import firms, network, real_file


def fuels():
    """The stand-in is a trade network with a second report of most flows."""
    if path := real_file("comtrade-fuels-2017.csv"):
        return ns.read(path, countries=True, production="implied")
    rng = np.random.default_rng(0)
    lines = ["reporter,partner,flow,value"]
    for u, v, w in network("trade").to_networkx().edges(data="weight"):
        lines += [f"c{v},c{u},Import,{w}", f"c{u},c{v},Export,{w * rng.lognormal(0, 0.5)}"]
    return ns.read(io.StringIO("\n".join(lines)), production="implied")


@case
def supply_ranges():
    graph = fuels()
    one = timed(partial(ns.lric, graph))
    draws = partial(ns.rank_ranges, graph, noise="mirror", tolerance=1e-3)
    row = Row("rank_ranges, 1,000 mirror draws of lric, fuels", draws, budget=8)
    row.within(400, "one default lric", one.seconds)
    row.note(f"{row.core_seconds / row.seconds:.2f} cores busy")


@case
def supply_dense():
    flows = np.random.default_rng(0).lognormal(0, 1, (3000, 3000))
    np.fill_diagonal(flows, 0)
    made = flows.sum(axis=1) / 2
    supply = made + flows.sum(axis=0)
    system = np.eye(len(made)) - (flows / supply[:, None]).T
    use = 1 - flows.sum(axis=1) / supply

    row = Row(
        "origins, 3,000 dense nodes", partial(ns.origins, ns.Graph(flows, production=made)), 5
    )
    whole = timed(partial(np.linalg.solve, system, np.diag(made)), 5)
    agree(row.result, whole.result.T * use)
    row.within(2, "NumPy's solve for all origins", whole.seconds)

    graph = ns.Graph(flows, production=made)
    first = timed(partial(ns.shortfall, graph, 0), 0)  # which also turns the graph's edges
    row = Row("shortfall, 3,000 dense nodes", partial(ns.shortfall, graph, 0))
    system[1:, 0] = 0
    one = timed(partial(np.linalg.solve, system, flows[0]))
    agree(row.result["lost"], one.result * use)
    row.within(2, "NumPy's solve for one vector", one.seconds)
    row.note(f"the first call on a graph takes {first.seconds / one.seconds:.2g} times that solve")


@case
def supply_sparse():
    graph = firms().with_production("implied")
    largest = ns.degree(graph, "out", weighted=True).top(1)[0][0]
    Row("shortfall, firms", partial(ns.shortfall, graph, largest)).within(
        None, "pagerank", timed(partial(ns.pagerank, graph)).seconds
    )
