import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsway as ns
from reference import centralities as reference
from support import close, data, graphs, karate, numbered, published, random_graph

MBA, DKIN = published("mba"), published("dkin")


@given(graphs(), st.sampled_from([0, 0.6, 2]))
def test_mba_and_contraction(isa, case, theta):
    close(ns.mba(case[0], theta), reference.mba(case[1], theta))
    close(ns.contraction(case[0]), reference.contraction(case[1]), atol=1e-15)


def test_mba_over_several_tiles(isa):
    from scipy.sparse.csgraph import shortest_path

    graph = random_graph(1100, 2500, directed=False)
    a = (graph.to_scipy().toarray() > 0) * 1.0
    d, pull = shortest_path(a) + np.diag(np.full(1100, np.inf)), (a.sum(axis=1) + 1) ** -0.3
    f = (a @ a + 1) * np.outer(pull, pull) / d**2
    close(
        ns.mba(graph),
        f.sum(axis=1) * np.exp((f > (1 + 1e-12) * f.mean(axis=1, keepdims=True)).mean(axis=1)),
    )


def test_a_tie_among_supporters_in_any_node_order():
    edges = [(0, 1), (0, 4), (1, 4), (2, 4), (2, 6), (3, 4), (3, 5), (5, 6)]
    for order in itertools.islice(itertools.permutations(range(7)), 0, None, 23):
        close(ns.mba(ns.Graph(edges, nodes=order))[4], 4.13385, atol=5e-6)


@pytest.mark.parametrize("table", ["table_1", "table_3_arpa"])
def test_mba_tables(table):
    graph = numbered(MBA[table]["edges"])
    found = {
        "betweenness": ns.betweenness(graph, normalized=True),
        "contraction": ns.contraction(graph),
        "mba_0.6": ns.mba(graph),
        "mba_2": ns.mba(graph, 2),
    }
    for name in MBA[table].keys() - {"edges"}:
        close(found[name], MBA[table][name], atol=0.01)


def test_karate_tables():
    top = MBA["table_2_karate_top_10"]
    assert [node for node, _ in ns.mba(karate()).top()] == top["mba_0.6"]
    sizes = ns.outbreak_size(karate(), ns.SIR(0.1, 1), runs=200_000, rng=0)
    assert {node for node, _ in sizes.top(9)} == set(top["sir"][:9])
    assert ns.core_number(karate()) == {
        v: int(k) for k, shell in DKIN["table_1_karate_shells"].items() for v in shell
    }


@given(graphs(8))
def test_dkin_and_its_parts(case):
    graph, w = case
    assert list(ns.core_number(graph).values()) == reference.shells(w)
    assert list(ns.h_index(graph).values()) == reference.h_index(w)
    close(ns.dkin(graph, alpha=0.2, beta=0.3, gamma=0.5), reference.dkin(w, 0.2, 0.3, 0.5))


def test_cores():
    graph = nx.powerlaw_cluster_graph(500, 6, 0.5, seed=0)
    graph.remove_edges_from(list(graph.edges)[::3])
    assert ns.core_number(graph) == nx.core_number(graph)
    with pytest.warns(ns.InputWarning, match="self-loop") as caught:
        assert ns.core_number([(0, 0), (0, 1)]) == {0: 1, 1: 1}
    assert len(caught) == 1
    with pytest.raises(ns.InputError, match="must be 1"):
        ns.dkin(graph, alpha=0.5)


def test_gnutella_top_nine():
    scores = ns.dkin(ns.read(data("large/gnutella08.txt.gz")))
    assert [node for node, _ in scores.top(9)] == DKIN["gnutella08_top_9"]
