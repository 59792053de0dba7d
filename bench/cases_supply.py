"""Rank ranges, origins and shortfalls."""

import io
from functools import partial

import numpy as np

import netsway as ns
from harness import ONCE, Row, assert_close, case, print_note, time_call
from networks import find_real_file, firms, load_network


def load_fuels():
    """Trade in fuels. Its stand-in is a trade network with a second report of most flows."""
    path = find_real_file("comtrade-fuels-2017.csv")
    if path:
        return ns.read(path, countries=True, production="implied")
    rng = np.random.default_rng(0)
    lines = ["reporter,partner,flow,value"]
    for exporter, importer, value in load_network("trade").to_networkx().edges(data="weight"):
        lines.append(f"c{importer},c{exporter},Import,{value}")
        lines.append(f"c{exporter},c{importer},Export,{value * rng.lognormal(0, 0.5)}")
    return ns.read(io.StringIO("\n".join(lines)), production="implied")


@case
def supply_ranges():
    graph = load_fuels()
    lric_seconds = time_call(partial(ns.lric, graph)).seconds
    call = partial(ns.rank_ranges, graph, noise="mirror", tolerance=1e-3)
    row = Row("rank_ranges, 1,000 mirror draws of lric, fuels", call, budget=8)
    row.relate_to("one default lric", lric_seconds, most_times=400)
    print_note(f"{row.core_seconds / row.seconds:.2f} cores busy")


@case
def supply_dense():
    flows = np.random.default_rng(0).lognormal(0, 1, (3000, 3000))
    np.fill_diagonal(flows, 0)
    production = flows.sum(axis=1) / 2
    supply = production + flows.sum(axis=0)
    # Each node passes on fixed shares of its supply, which makes the amounts a linear system.
    system = np.eye(len(production)) - (flows / supply[:, None]).T
    share_used = 1 - flows.sum(axis=1) / supply

    graph = ns.Graph(flows, production=production)
    row = Row("origins, 3,000 dense nodes", partial(ns.origins, graph), budget=5)
    del graph  # or it would count towards the peak memory of the next row
    all_origins = time_call(partial(np.linalg.solve, system, np.diag(production)), budget=5)
    assert_close(row.result, all_origins.result.T * share_used)
    row.relate_to("NumPy's solve for all origins", all_origins.seconds, most_times=2)

    supplier = 0
    call = partial(ns.shortfall, ns.Graph(flows, production=production), supplier)
    first_call = time_call(call, ONCE)  # which also reverses the graph's edges, once for all
    row = Row("shortfall, 3,000 dense nodes", call)
    system[1:, supplier] = 0  # it passes nothing on
    one_vector = time_call(partial(np.linalg.solve, system, flows[supplier]))
    assert_close(row.result["lost"], one_vector.result * share_used)
    row.relate_to("NumPy's solve for one vector", one_vector.seconds, most_times=2)
    ratio = first_call.seconds / one_vector.seconds
    print_note(f"the first call on a graph takes {ratio:.2g} times that solve")


@case
def supply_sparse():
    graph = firms().with_production("implied")
    largest_supplier, _ = ns.degree(graph, "out", weighted=True).top(1)[0]
    row = Row("shortfall, firms", partial(ns.shortfall, graph, largest_supplier))
    row.relate_to("pagerank", time_call(partial(ns.pagerank, graph)).seconds)
