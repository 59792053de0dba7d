import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import netsway as ns
from support import close, edges_of, example2, karate, random_graph, says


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


def boxes(ax):
    ax.figure.draw_without_rendering()
    return [Text.get_window_extent(text) for text in ax.texts]


@pytest.mark.parametrize("n", [12, 150, 2000])
def test_no_name_sits_on_a_node_or_on_another(ax, n):
    graph = ns.Graph(
        [(f"Node number {u}", f"Node number {v}") for u, v in edges_of(random_graph(n, 3 * n))]
    )
    ns.plot.network(graph, ax=ax)
    names, dots = boxes(ax)[1:], ax.collections[-1]
    centres = ax.transData.transform(dots.get_offsets())
    radii = np.sqrt(dots.get_sizes()) / 2 * ax.figure.dpi / 72
    assert len(names) >= 8 and all(box.count_overlaps(names) == 1 for box in names)
    for box in names:
        assert (np.hypot(*(np.clip(centres, box.min, box.max) - centres).T) >= radii).all()


def test_given_positions_shapes_and_edge_labels(ax):
    places = {"a": (0, 0), "b": (30, 10), "c": (10, 20)}
    influence = ns.direct_influence([("a", "c", 3), ("b", "c", 3), ("a", "b", 1)], quota=0.9)
    ns.plot.network(
        influence, positions=places, shapes={"a": "bank", "b": "firm", "c": "firm"}, ax=ax
    )
    close(sorted(ax.collections[-1].get_offsets().tolist()), sorted(places.values()), atol=1e-9)
    assert sorted(labels(ax.texts)[1:]) == ["0.5", "0.5", "1", "a", "b", "c"]
    assert labels(ax.get_legend().get_texts()) == [" firm", " bank"]


def test_many_curves_leave_the_axes_their_room():
    ax = ns.plot.sweep(ns.sweep("spreading_centrality", karate(), "time", [1, 2, 3]), 34)
    names = boxes(ax)
    assert len(names) == 34 and all(box.padded(-1).count_overlaps(names) == 1 for box in names)
    assert min(ax.get_position().size) > 0.7


def test_world_shades_countries_and_dots_the_small():
    scores = ns.degree([("France", "Malta"), ("France", "Norway"), ("France", "Atlantis")])
    with says("no place on the map: 'Atlantis'"):
        ax = ns.plot.world(scores)
    dots = [x for x in ax.collections if type(x).__name__ == "PathCollection"]
    assert len(dots) == 1 and "no position" in ax.get_xlabel()


def test_world_takes_natural_earths_geojson():
    square = {"type": "Polygon", "coordinates": [[[0, 40], [9, 40], [9, 49], [0, 49], [0, 40]]]}
    features = [
        {"properties": {"ISO_A3": "-99", "ADM0_A3": code}, "geometry": square}
        for code in ("FRA", "NOR")
    ]
    ax = ns.plot.world(ns.degree([("France", "Norway")]), outlines={"features": features})
    assert len(ax.collections) == 2
    with pytest.raises(ns.InputError, match="GeoJSON"):
        ns.plot.world(ns.degree([("France", "Norway")]), outlines={"a": 1})


def test_rank_ranges_are_bars_from_low_to_high():
    ranges = ns.rank_ranges(karate(), "degree", missing=0.3, draws=50)
    bars = ns.plot.rank_ranges(ranges, 3).collections[0].get_segments()
    frame = ranges.to_pandas().sort_values(["median", "low"]).head(3)
    assert sorted(tuple(bar[:, 0]) for bar in bars) == sorted(
        zip(frame.low, frame.high, strict=True)
    )


def test_years_on_an_axis_have_no_offset():
    ax = ns.plot.sweep(ns.Panel({2020: karate(), 2021: karate()}).rank("degree"))
    ax.figure.canvas.draw()
    assert ax.xaxis.get_offset_text().get_text() == ""
    assert "2021" in [label.get_text() for label in ax.get_xticklabels()]
