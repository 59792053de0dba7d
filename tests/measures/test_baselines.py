import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import netsway as ns
from reference import baselines as reference
from reference.graphs import symmetric
from support import close, formula_only, graphs, karate, random_graph, says

pytestmark = formula_only


@given(graphs(), st.integers(1, 4), st.sampled_from(["core", "degree"]))
def test_neighbourhoods(isa, case, radius, mass):
    graph, a = case[0], symmetric(case[1])
    close(ns.gravity(graph, radius=radius, mass=mass), reference.gravity(a, radius, mass))
    close(ns.collective_influence(graph, radius=radius), reference.collective_influence(a, radius))
    close(ns.semi_local(graph), reference.semi_local(a))
    close(ns.cluster_rank(graph), reference.cluster_rank(a))
    powers = [np.linalg.matrix_power(np.array(a), k) for k in range(1, radius + 1)]
    close(ns.neighbourhood_coreness(graph, depth=radius), powers[-1] @ reference.mixed_degree(a, 0))
    walks = sum(0.3**k * x.sum(axis=1) for k, x in enumerate(powers, 1))
    close(ns.dynamics_sensitive(graph, infection=0.3, steps=radius), walks)


def test_rings_over_several_tiles():
    other = nx.powerlaw_cluster_graph(1300, 2, 0.3, seed=0)
    found, degree = ns.gravity(other, mass="degree"), other.degree
    for v in list(other)[::100]:
        near = nx.single_source_shortest_path_length(other, v, 3).items()
        close(found[v], sum(degree[v] * degree[u] / d**2 for u, d in near if d))


@given(graphs(14), st.sampled_from(reference.EXHAUSTED))
def test_mixed_degree(case, exhausted):
    found = ns.mixed_degree(case[0], exhausted=float(exhausted))
    close(found, reference.mixed_degree(symmetric(case[1]), exhausted))


@given(graphs(14), st.sampled_from([None, 2]))
def test_vote_rank(case, k):
    elected = nx.voterank(nx.Graph(np.array(symmetric(case[1]))), k)
    expected = [len(elected) - elected.index(v) if v in elected else 0 for v in range(len(case[1]))]
    close(ns.vote_rank(case[0], k), expected)


@given(graphs(9))
def test_leader_rank(case):
    close(ns.leader_rank(case[0]), reference.leader_rank(case[1]), rtol=1e-10)


@given(graphs(10))
def test_non_backtracking(case):
    values, vector = reference.non_backtracking(symmetric(case[1]))
    assume(values[0] > max(values[1], 1) + 1e-3)
    close(ns.non_backtracking(case[0]), vector, rtol=1e-8, atol=1e-10)


def test_non_backtracking_where_there_are_few_cycles():
    with pytest.raises(ns.InputError, match="no cycle"):
        ns.non_backtracking(nx.balanced_tree(2, 3))
    close(ns.non_backtracking([(1, 2), (2, 3), (3, 1), (3, 4), (5, 6)]), [0.5] * 4 + [0, 0])
    with says("not unique"):
        ns.non_backtracking(nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(4)))
    for other in (
        nx.Graph([*nx.cycle_graph(450).edges, (0, 200)]),
        random_graph(450, 900, directed=False).to_networkx(),
    ):
        vector = reference.non_backtracking(nx.to_numpy_array(other, weight=None))[1]
        close(ns.non_backtracking(other), vector, rtol=1e-6, atol=1e-9)


@given(graphs(directed=False), st.sampled_from([0.01, 1, 50]))
def test_beta_current_flow(case, beta):
    close(
        ns.beta_current_flow(case[0], beta=beta),
        reference.beta_current_flow(case[1], beta),
        rtol=1e-9,
    )


def test_a_tiny_beta_loses_no_digits():
    close(ns.beta_current_flow([(1, 2, 1e9)], beta=1e-9), [0.5, 0.5])


@pytest.mark.filterwarnings("error::netsway.InputWarning")
@pytest.mark.parametrize("heavy", [1e17, 1e20, 1e40])
def test_a_beta_that_is_lost_in_rounding_is_reported(heavy):
    """Rounding decides whether the matrix is exactly singular, and so which of the two it is."""
    with pytest.raises((ns.InputError, ns.InputWarning), match="The weights dwarf beta"):
        ns.beta_current_flow([(0, 1, heavy), (1, 2, 1), (2, 3, heavy)])


def test_published_figures_of_the_karate_club():
    club = karate()
    rankings = (
        ns.core_number(club),
        ns.mixed_degree(club),
        *(ns.neighbourhood_coreness(club, depth=d) for d in (1, 2)),
    )
    close(list(map(ns.monotonicity, rankings)), [0.4958, 0.7536, 0.8526, 0.9472], atol=5e-5)
    close(ns.cluster_rank(club)[1], 60.175, atol=5e-4)
    close(ns.epidemic_threshold(club), 156 / (1212 - 156))
