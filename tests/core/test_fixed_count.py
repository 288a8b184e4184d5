"""`n_communities`."""

import networkx as nx
import numpy as np
import pytest
from core.samples import METHODS, assert_sound, blocks, brief
from definitions import NAMES, definition, fewest_communities

import genlouvain as gl


@pytest.mark.parametrize("name", NAMES)
def test_every_count(name):
    G = nx.florentine_families_graph()
    for k in range(fewest_communities(name), len(G) + 1):
        assert_sound(G, gl.detect(G, name, n_communities=k, seed=k), name, k)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", NAMES)
def test_fewer_communities_than_components(name, method):
    G = nx.disjoint_union_all(nx.complete_graph(size) for size in (4, 1, 3, 1, 5, 2))
    for k in (2, 5, 6, 7):
        assert_sound(G, gl.detect(G, name, n_communities=k, seed=0, **brief(method)), name, k)


@pytest.mark.parametrize("name", NAMES)
def test_graph_without_edges(name):
    G = nx.empty_graph(7)
    assert_sound(G, gl.detect(G, name, n_communities=3, seed=0), name, 3)


@pytest.mark.parametrize("name", NAMES)
def test_star(name):
    G = nx.star_graph(200)
    found = gl.detect(G, name, n_communities=5, seed=0)
    assert sorted(found.sizes) == [1, 1, 1, 1, 197]


@pytest.mark.parametrize("name", NAMES)
def test_finds_the_cliques_of_a_ring(name):
    G = nx.ring_of_cliques(6, 6)
    runs = [gl.detect(G, name, n_communities=6, seed=seed) for seed in range(3)]
    assert (np.arange(36) // 6).tolist() in [run.labels.tolist() for run in runs]


def test_normalised_cut_is_no_worse_than_the_planted_partition():
    G = blocks()
    planted = definition("shi_malik", G, np.arange(len(G)) // 15)
    scores = [gl.detect(G, "sm", n_communities=8, seed=seed).score for seed in range(5)]
    assert np.median(scores) <= planted + 1e-12


def test_normalised_cut_matches_spectral_clustering_on_karate():
    G = nx.karate_club_graph()
    scores = [gl.detect(G, "sm", weight=None, n_communities=2, seed=s).score for s in range(5)]
    assert np.median(scores) <= 0.29288


def test_opposite_arcs_that_cancel_still_connect():
    arcs = gl.Graph.from_edges([1, 2], [2, 1], [1, -1], n_nodes=3, directed=True)
    for seed in range(8):
        assert gl.detect(arcs, "cpm", n_communities=2, seed=seed).communities == [{0}, {1, 2}]
