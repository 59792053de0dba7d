import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsway as ns
from reference import centralities as reference
from support import close, data, graphs, karate, numbered, published

PAPER = published("myerson")


@pytest.mark.parametrize("kind", ["simple", "shortest", "walks"])
@given(graphs(), st.integers(1, 7), st.sampled_from([None, 0.5]))
def test_myerson(isa, kind, case, length, discount):
    graph, w = case
    length = min(length, 4) if kind == "walks" else length
    worth = {length: 1} if discount is None else {m: discount**m for m in range(1, length + 1)}
    close(
        ns.myerson(graph, length, paths=kind, discount=discount),
        reference.myerson(w, graph.directed, kind, worth),
    )


def test_shortest_paths_of_any_length():
    close(
        ns.myerson(karate(), None, paths="shortest", discount=0.5),
        ns.myerson(karate(), 5, paths="shortest", discount=0.5).to_numpy(),
    )


@given(graphs(6), st.integers(0, 4))
def test_walk_counts(case, length):
    graph, w = case
    expected = reference.occurrences(w, length, range(len(w)))
    assert list(ns.walk_occurrences(graph, length).values()) == expected
    assert list(ns.walk_occurrences(graph, length, start=0).values()) == reference.occurrences(
        w, length, [0]
    )
    close(ns.modified_myerson(graph, length), np.array(expected) / (length + 1))


@pytest.mark.parametrize("k", [2, 7, 100, 801])
def test_closed_forms_of_the_star_and_the_chain(k):
    n, star = 9, numbered([(1, leaf) for leaf in range(2, 10)])
    centre, leaf = (k + 1) * 8 ** ((k + 1) // 2), (k + 1) * 8 ** (k // 2)
    if k % 2 == 0:
        centre, leaf = 8 ** (k // 2) * (k // 2 * n + 1), 8 ** (k // 2 - 1) * ((k + 2) // 2 * n - 1)
    assert list(ns.walk_occurrences(star, k).values()) == [centre] + [leaf] * 8
    close(ns.modified_myerson(star, k, relative=True)[1], centre / (centre + 8 * leaf))
    chain = numbered([(i, i + 1) for i in range(1, 2 * k + 1)])
    assert ns.walk_occurrences(chain, k)[k + 1] == 2**k * (k + 1)


def test_overflow_names_the_way_out():
    close(ns.modified_myerson(karate(), 300)[1], ns.walk_occurrences(karate(), 300)[1] / 301)
    with pytest.raises(ns.InputError, match="relative=True"):
        ns.modified_myerson(karate(), 400)


def worth(group):
    return len(group) ** 2 + sum(group) % 3


@given(graphs(6))
def test_myerson_value_is_the_shapley_value(case):
    close(ns.myerson_value(case[0], worth), reference.shapley(case[1], worth), atol=1e-12)


def test_sampled_myerson_value():
    graph = numbered(PAPER["example_2"]["edges"])
    exact, sampled = ns.myerson_value(graph, worth), ns.myerson_value(graph, worth, samples=3000)
    assert exact.stderr is None
    assert (abs(sampled.to_numpy() - exact.to_numpy()) < 4 * sampled.stderr.to_numpy()).all()
    close(sum(sampled.values()), worth(graph.nodes))
    with pytest.raises(ns.TooLargeError, match="samples"):
        ns.myerson_value(1 - np.eye(60), worth, samples=None)
    with pytest.raises(ns.InputError, match="worth"):
        ns.myerson_value(graph, lambda group: math.nan)


def test_the_papers_examples():
    one, two, three = (PAPER[f"example_{k}"] for k in (1, 2, 3))
    scores = ns.myerson(numbered(one["edges"]), 3)
    close(
        [sum(scores.values()), scores[1]],
        [one["simple_paths_of_length_3"], one["myerson_of_node_1"]],
    )
    assert (
        ns.walk_occurrences(numbered(two["edges"]), 4, start=1)[1]
        == two["occurrences_of_node_1_in_walks_of_length_4_from_node_1"]
    )
    graph = numbered(three["edges"])
    assert list(ns.walk_occurrences(graph, 2).values()) == three["walk_occurrences"]["2"]
    for k in three["modified_myerson"]:
        close(ns.modified_myerson(graph, int(k)), three["modified_myerson"][k], atol=0.04)
        close(ns.myerson(graph, int(k), paths="walks"), three["myerson_of_walks"][k], atol=0.04)


def test_table_5_of_the_metro():
    metro = ns.read(data("papers/metro.edges"), directed=False)
    short, long = (sorted(ns.walk_occurrences(metro, k).values()) for k in (5, 10))
    assert (short[:9], short[-1]) == ([44] * 6 + [46] * 3, 2810)
    assert {1988, 2578} <= set(short)
    assert {1588, 1784, 1598, 1648, 2154, 1992, 2927, 4281, 3563, 964437, 1224429, 1342204} <= set(
        long
    )
