import io

import pytest
from matplotlib.figure import Figure

import netsway as ns
from support import close, example2, karate, random_graph


@pytest.fixture
def ax():
    figure = Figure(layout="constrained")
    yield figure.add_subplot()
    figure.savefig(io.BytesIO())


def labels(texts):
    return [text.get_text() for text in texts]


def test_ranking_has_error_bars(ax):
    scores = ns.sric(example2(), samples=64)
    assert ns.plot.ranking(scores, 3, ax=ax) is ax
    close([bar.get_width() for bar in ax.patches], [value for _, value in scores.top(3)])
    assert labels(ax.get_yticklabels()) == ["2", "7", "4"]
    assert len(ax.collections[0].get_segments()) == 3


@pytest.mark.parametrize("measure", [ns.lric_influence, ns.direct_influence])
def test_heatmap(ax, measure):
    ns.plot.heatmap(measure(example2()), nodes=[3, 1], ax=ax)
    close(ax.images[0].get_array(), [[0, 0.6], [0, 0]])


def test_a_heatmap_leaves_out_influence_on_oneself(ax):
    ns.plot.heatmap(ns.spreading_influence(karate()), 5, ax=ax)
    assert 0 < ax.images[0].get_array().max() < 1


def test_large_results_show_their_top(ax):
    graph = random_graph(4000, 12_000)
    ns.plot.network(graph, ns.degree(graph), ax=ax)
    assert len(ax.collections[-1].get_offsets()) == 4000 and 1 < len(ax.texts) <= 16
    assert ns.plot.heatmap(ns.direct_influence(graph)).get_ylabel() == "who sways (top 25 of 4,000)"


def test_network_by_division(ax):
    best = ns.divisions(ns.spreading_influence(karate()))[0]
    ns.plot.network(karate(), division=best, ax=ax)
    colours = list(map(tuple, ax.collections[-1].get_facecolors()))
    assert sorted(map(colours.count, set(colours))) == [len(best.inside), len(best.outside)]


def test_sweep_with_awkward_labels(ax):
    table = ns.sweep("harmonic", [("_a", "$b_{$"), ("$b_{$", "c")], "delta", [2, 1])
    ns.plot.sweep(table, 2, ax=ax)
    close(ax.lines[0].get_xydata(), [[1, 0.75], [2, 0.625]])
    assert labels(ax.get_legend().get_texts()) == ["_a", "$b_{$"]


def test_correlations(ax):
    result = ns.compare(karate(), ["degree", "mba"])
    close(ns.plot.correlations(result, ax=ax).images[0].get_array(), result.tau.to_numpy())
    with pytest.raises(ns.InputError, match="compare"):
        ns.plot.correlations([1])
