import copy
import json
import math
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from python_calamine import CalamineWorkbook

import netsway as ns
from netsway.graph import csr_of, labels_of
from support import close, edges_of, example2

EDGES = [("a", "b", 2.0), ("b", "c", 3.0), ("c", "a", 0.5), ("b", "a", 1.0)]
MATRIX = np.array([[0, 2, 0], [1, 0, 3], [0.5, 0, 0]])
COLUMNS = dict(
    zip(("source", "target", "edgewidth"), map(list, zip(*EDGES, strict=True)), strict=True)
)
DIGRAPH = nx.DiGraph((u, v, {"weight": w}) for u, v, w in EDGES)


@pytest.mark.parametrize(
    "data",
    [
        EDGES,
        DIGRAPH,
        nx.MultiDiGraph(DIGRAPH),
        DIGRAPH.edges(data=True),
        igraph.Graph.TupleList(EDGES, directed=True, weights=True),
        pd.DataFrame(COLUMNS),
        pd.DataFrame(EDGES),
        pl.DataFrame(COLUMNS),
        pl.LazyFrame(COLUMNS),
        pa.table(COLUMNS),
        ns.Graph(EDGES),
        pd.DataFrame(COLUMNS)[["edgewidth", "target", "source"]],
        pd.DataFrame(MATRIX, list("abc"), list("abc"))[list("cab")],
        MATRIX,
        sp.csc_array(MATRIX),
        sp.lil_matrix(MATRIX),
    ],
    ids=lambda data: type(data).__name__,
)
def test_every_input_gives_the_same_graph(data):
    graph = ns.Graph(data, nodes=list("abc"))
    assert graph.nodes == ("a", "b", "c") and graph.directed
    assert (len(graph), graph.edge_count) == (3, 4)
    close(graph.to_scipy().toarray(), MATRIX)
    close(ns.Graph(data, reverse=True, weight=None).to_scipy().toarray(), MATRIX.T > 0)


def test_the_callers_graph_is_unchanged():
    other = nx.Graph([((0, 0), frozenset({1}), {"weight": 4}), ((0, 0), 2.5, {})])
    other.add_node("alone", gdp=3)
    before = copy.deepcopy(other)
    graph = ns.Graph(other)
    ns.lric(other)
    assert nx.utils.graphs_equal(other, before)
    assert not graph.directed and ns.degree(graph, weighted=True)[0, 0] == 5
    assert graph.to_networkx().nodes["alone"] == {"gdp": 3}


def test_merging():
    edges = [(1, 2, 1), (1, 2, 4), (2, 1, 3), (2, 3, 0)]
    for rule, weight in (("sum", 5), ("min", 1), ("max", 4)):
        assert edges_of(ns.Graph(edges, parallel=rule)) == {(1, 2): weight, (2, 1): 3}
    for rule, weight in (("sum", 8), ("min", 3)):
        assert edges_of(ns.Graph(edges).undirected(rule)) == {(1, 2): weight}
    with pytest.warns(ns.InputWarning, match="different weights"):
        assert edges_of(ns.Graph(edges, directed=False)) == {(1, 2): 5}
    assert edges_of(ns.Graph([(1, 2, 3), (2, 1, 3)], directed=False)) == {(1, 2): 3}
    assert edges_of(ns.Graph(nx.MultiGraph([(1, 2), (2, 1)]), directed=True)) == {
        (1, 2): 2,
        (2, 1): 2,
    }


def test_nodes_and_drop():
    assert ns.Graph(EDGES, nodes=["z", "c"], drop="a").nodes == ("z", "c", "b")
    for table in (
        pd.DataFrame({"gdp": [1, 2, 3], "id": list("cba")}),
        pd.DataFrame({"gdp": [1, 2, 3]}, list("cba")),
    ):
        assert ns.lric(ns.Graph(EDGES, nodes=table), size="gdp") == ns.lric(
            ns.Graph(EDGES, nodes=list("cba")), size=[1, 2, 3]
        )


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([("a", "b", math.nan)], {}, "'a' -> 'b'"),
        ([("a", "b", math.inf)], {}, "inf"),
        ([("a", "b", -1)], {}, "negative='drop'"),
        ([("a", "b", "heavy")], {}, "not a number"),
        ([("a",)], {}, "not an edge"),
        ([([], "b")], {}, "hashable"),
        ("edges.csv", {}, "netsway.read"),
        (np.ones((2, 3)), {}, "square"),
        (7, {}, "int"),
        (EDGES, {"nodes": ["a", "a"]}, "twice"),
        (pd.DataFrame(COLUMNS), {"weight": "wieght"}, "edgewidth"),
        (DIGRAPH, {"weight": "wieght"}, "Did you mean 'weight'"),
        (pd.DataFrame({**COLUMNS, "tons": 1}), {}, "Several columns"),
        (EDGES, {"parallel": "mean"}, "'sum'"),
        ([(1, 2, 1e308)] * 2, {}, "unit"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(ns.InputError, match=message):
        ns.Graph(data, **options)


def test_doubts_are_warned_of():
    with pytest.warns(ns.InputWarning, match="'flow'") as caught:
        assert edges_of(ns.Graph(nx.DiGraph([(1, 2, {"flow": 5})]))) == {(1, 2): 1}
    assert caught[0].filename == __file__
    with pytest.warns(ns.InputWarning, match="lacks an end|no weight"):
        assert edges_of(
            ns.Graph(pl.DataFrame({"from": [1, None, 2], "to": [2, 3, 3], "w": [None, 1, 4]}))
        ) == {(1, 2): 1, (2, 3): 4}


def test_scores():
    scores = ns.degree(
        [("<b>", "x", 0.1), ("<b>", "y", 0.2), ("z", "x", 0.3)], "out", weighted=True
    )
    assert scores.ranks() == {"<b>": 1, "x": 3, "y": 3, "z": 1}
    assert [node for node, _ in scores.top(3)] == ["<b>", "z", "x"]
    close(scores.shares(), [0.5, 0, 0, 0.5])
    assert scores.to_pandas()["z"] == 0.3 and scores.params["version"] == ns.__version__
    assert "0.3" in repr(scores) and "&lt;b&gt;" in scores._repr_html_()
    scores.to_numpy()[0] = 9
    assert scores["<b>"] < 1
    for bad in (ns.degree(EDGES, "difference", weighted=True), ns.degree(np.zeros((2, 2)))):
        with pytest.raises(ns.InputError, match="Shares"):
            bad.shares()


def test_influence_and_pickles():
    graph = example2()
    for influence in (ns.direct_influence(graph), ns.lric_influence(graph)):
        again = pickle.loads(pickle.dumps(influence))
        assert again[3, 1] == again.to_pandas().loc[3, 1] == again.to_scipy()[2, 0] == 0.6
        assert "10 rows by 10 columns" in repr(again)
    assert ns.lric(pickle.loads(pickle.dumps(graph))) == pickle.loads(pickle.dumps(ns.lric(graph)))


def test_a_graph_pickled_part_by_part_still_loads():
    graph = ns.Graph(EDGES)
    state = {
        "_labels": labels_of(graph),
        "_csr": csr_of(graph),
        "_directed": True,
        "_attributes": {},
        "_notes": (),
        "_silent": frozenset(),
        "_seconds": None,
        "_derived": {},
    }
    again = ns.Graph.__new__(ns.Graph)
    again.__setstate__(state)
    assert edges_of(again) == edges_of(graph)


def test_tables_are_written_whole_and_formulas_stay_text(tmp_path):
    table = ns.sweep("harmonic", [("=SUM(A1)", "b"), ("b", "c"), ("c", "d")], "delta", [1])
    for suffix in ("csv", "json", "xlsx"):
        table.write(tmp_path / f"t.{suffix}")
    value = table[1]["=SUM(A1)"]
    assert (tmp_path / "t.csv").read_text("utf-8").splitlines()[:2] == [
        "node,1",
        f"'=SUM(A1),{value!r}",
    ]
    document = json.loads((tmp_path / "t.json").read_text("utf-8"))
    assert (document["format_version"], document["params"]["delta"]) == (1, [1])
    assert document["rows"][0] == ["=SUM(A1)", value]
    assert CalamineWorkbook.from_path(tmp_path / "t.xlsx").get_sheet_by_index(0).to_python()[1] == [
        "=SUM(A1)",
        pytest.approx(value, 1e-15),
        1,  # its rank
    ]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["t.csv", "t.json", "t.xlsx"]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "t.csv").write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(ns.InputError, match="No space"):
        ns.sweep("lric", example2(), "quota", [0.5]).write(path)
    assert (path.read_text("utf-8"), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.filterwarnings("ignore:Left out")
@pytest.mark.parametrize(("n", "m"), [(1, 5), (3, 70_000), (2048, 40_000), (70_000, 1_200_000)])
def test_rows_are_sorted_and_merged_whatever_the_order_of_the_edges(n, m):
    rng = np.random.default_rng(0)
    tails, heads = (n * rng.random((2, m)) ** 3).astype(int)
    weights = rng.random(m) * (rng.random(m) < 0.9)

    def built(order):
        cells = (weights[order], (tails[order], heads[order]))
        return ns.Graph(sp.coo_array(cells, shape=(n, n))).to_scipy()

    expected = sp.csr_array((weights * (tails != heads), (tails, heads)), shape=(n, n))
    graph = built(np.arange(m))
    assert abs(graph - expected).max() <= 1e-12 * expected.max()
    assert (graph != built(rng.permutation(m))).nnz == 0


def test_matrices_in_other_guises():
    table = pd.DataFrame({"country": ["a", "b"], "a": [0, 2], "b": [1, 0]})
    assert edges_of(ns.Graph(table)) == {("a", "b"): 1, ("b", "a"): 2}
    pivot = table.set_index("country").rename_axis(index="Importer", columns="Exporter")
    with pytest.warns(ns.InputWarning, match="other way round"):
        ns.Graph(pivot)
    with pytest.raises(ns.InputError, match="NumPy array"):
        ns.Graph([[0, 1, 1], [1, 0, 1], [1, 1, 0]])


def test_scores_are_numbers_to_numpy_and_pandas():
    scores = ns.degree([("a", "b"), ("b", "c")])
    assert pd.DataFrame({"x": scores})["x"].tolist() == np.array(scores).tolist() == [1, 2, 1]
    assert pd.Series(scores).to_dict() == dict(scores)
