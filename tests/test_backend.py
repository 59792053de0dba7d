import os
import re
import subprocess
import sys

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netsway import backend
from support import ROOT

pytestmark = pytest.mark.skipif(
    not hasattr(nx, "config") or tuple(map(int, nx.__version__.split(".")[:2])) < (3, 6),
    reason="the comparisons follow the conventions of NetworkX 3.6",
)

CALLS = [
    ("betweenness_centrality", {}),
    ("betweenness_centrality", {"weight": "w", "endpoints": True, "normalized": False}),
    ("betweenness_centrality", {"k": 2, "seed": 1, "weight": "w"}),
    ("edge_betweenness_centrality", {"weight": "w"}),
    ("edge_betweenness_centrality", {"k": 2, "seed": 1, "normalized": False}),
    ("closeness_centrality", {"distance": "w", "wf_improved": False}),
    ("closeness_centrality", {"u": 0}),
    ("harmonic_centrality", {"nbunch": [0, 1, 99], "sources": [1, 2, 3], "distance": "w"}),
    ("degree_centrality", {}),
    ("in_degree_centrality", {}),
    ("pagerank", {"weight": "w", "personalization": {0: 1}, "dangling": {1: 1}}),
    ("eigenvector_centrality", {"weight": "w"}),
    ("katz_centrality", {"weight": "w", "alpha": 0.3}),
    ("katz_centrality_numpy", {"weight": "w", "alpha": 0.37}),
    ("core_number", {}),
]
EDGES = st.lists(
    st.tuples(st.integers(0, 6), st.integers(0, 6), st.sampled_from([0.1, 0.2, 0.3, 1, None])),
    max_size=18,
)


def outcome(function, graph, arguments):
    try:
        return function(graph, **arguments)
    except nx.NetworkXException as error:
        return type(error)


@pytest.mark.parametrize(("name", "arguments"), CALLS)
@given(EDGES, st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]))
def test_the_same_answers_with_loops_parallel_edges_and_rounding(name, arguments, edges, kind):
    graph = nx.empty_graph(4, kind)
    graph.add_edges_from((u, v, {} if w is None else {"w": w}) for u, v, w in edges)
    if backend.can_run(name, (graph,), arguments) is True:
        expected = outcome(getattr(nx, name), graph, arguments)
        found = outcome(getattr(nx, name), graph, arguments | {"backend": "netsway"})
        assert found == (
            expected if isinstance(expected, type) else pytest.approx(expected, abs=1e-12)
        )


def test_what_is_declined():
    graph = nx.Graph([(0, 1, {"w": 0}), (1, 2, {"w": 1})])
    assert "0" in backend.can_run("betweenness_centrality", (graph,), {"weight": "w"})
    assert "function" in backend.can_run("closeness_centrality", (graph,), {"distance": max})
    assert "small" in backend.should_run("pagerank", (graph,), {})
    assert backend.should_run("betweenness_centrality", (nx.path_graph(99),), {}) is True


def test_an_argument_of_a_later_networkx_is_dropped_or_declined(monkeypatch):
    graph = nx.path_graph(4)
    expected = nx.closeness_centrality(graph)

    def later(G, u=None, distance=None, wf_improved=True, novel=None, *, sp=None):
        raise AssertionError("only its signature is asked for")

    monkeypatch.setattr(nx, "closeness_centrality", later)
    arguments = backend.convert_from_nx(graph), None, None, True, None
    assert backend.can_run("closeness_centrality", arguments, {"sp": None}) is True
    assert backend.closeness_centrality(*arguments, sp=None) == pytest.approx(expected)
    assert "novel" in backend.can_run("closeness_centrality", (graph,), {"novel": 1})


def test_networkxs_own_tests(tmp_path):
    folders = ["centrality", "link_analysis", "tests.test_core", "bipartite.tests.test_centrality"]
    environment = os.environ | {
        "NETWORKX_TEST_BACKEND": "netsway",
        "NETWORKX_FALLBACK_TO_NX": "True",
    }
    environment["PYTHONPATH"] = str(ROOT / "tests" / "scripts")
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "counting_plugin",
        "-p",
        "no:cacheprovider",
        "--pyargs",
    ]
    result = subprocess.run(
        command + [f"networkx.algorithms.{x}" for x in folders],
        env=environment,
        cwd=tmp_path,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    assert result.returncode == 0, result.stdout[-5000:]
    print(result.stdout[-200:])
    assert int(re.search(r"(\d+) ran on netsway", result.stdout)[1]) >= 190


@pytest.mark.filterwarnings("ignore:Using cached graph")
def test_a_view_follows_its_parent():
    parent = nx.path_graph(6)
    views = parent.subgraph(range(5)), nx.restricted_view(parent, [0], []), parent.to_directed(True)
    for change in (lambda: None, lambda: parent.add_edge(1, 4), lambda: parent.remove_node(2)):
        change()
        for view in views:
            expected = nx.betweenness_centrality(view)
            assert nx.betweenness_centrality(view, backend="netsway") == pytest.approx(expected)
