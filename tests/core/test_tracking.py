"""`track`."""

from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest
from core.samples import METHODS, brief

import genlouvain as gl


def cliques(*groups):
    G = nx.Graph()
    for group in groups:
        G.add_edges_from(combinations(group, 2))
    return G


@pytest.mark.parametrize("method", METHODS)
def test_birth_death_merge_and_split(method):
    snapshots = [
        cliques("abcde", "fghi", "jkl"),
        cliques("mnop", "jkl", "fghi", "abcde"),
        cliques("mnop", "jkl", "fghiabcde"),
        cliques("mnop", "fgh", "iabcde"),
        cliques("xyz", "mnopq", "fgh", "iabcd"),
    ]
    tracking = gl.track(iter(snapshots), seed=0, **brief(method))
    assert tracking.births == [(1, "birth", (), (3,)), (4, "birth", (), (5,))]
    assert tracking.merges == [(2, "merge", (0, 1), (0,))]
    assert tracking.splits == [(3, "split", (0,), (0, 4))]
    assert tracking.deaths == [(3, "death", (2,), ())]
    assert [event.snapshot for event in tracking.events] == [1, 2, 3, 3, 4]
    last = {5: set("xyz"), 3: set("mnopq"), 4: set("fgh"), 0: set("iabcd")}
    assert tracking.communities(4) == last
    assert tracking.labels[1].tolist() == [3] * 4 + [2] * 3 + [1] * 4 + [0] * 5
    assert repr(tracking) == "<Tracking: 5 snapshots; births 2, deaths 1, merges 1, splits 1>"


def test_one_node_that_changes_sides_is_no_event():
    tracking = gl.track([cliques("abcde", "fghi"), cliques("efghi", "abcd")], seed=0)
    assert tracking.events == []
    assert tracking.communities(1) == {0: set("abcd"), 1: set("efghi")}


def test_overlap_decides_what_continues():
    snapshots = [cliques("abcde"), cliques("abxyz")]
    assert [event.kind for event in gl.track(snapshots).events] == ["death", "birth"]
    assert gl.track(snapshots, overlap=0.3).events == []


def test_label_is_not_used_again_after_an_empty_snapshot():
    tracking = gl.track([cliques("abc"), nx.Graph(), cliques("abc")])
    assert [labels.tolist() for labels in tracking.labels] == [[0, 0, 0], [], [1, 1, 1]]


def test_no_snapshots():
    assert len(gl.track([])) == 0


def test_igraph_vertices_are_matched_by_name():
    graphs = [cliques("abcd", "xyz"), cliques("xyz", "abcd")]
    tracking = gl.track(igraph.Graph.TupleList(G.edges) for G in graphs)
    assert tracking.labels[1].tolist() == [1, 1, 1, 0, 0, 0, 0]


def test_options_reach_every_snapshot():
    G = nx.karate_club_graph()
    tracking = gl.track([G, G], "shi_malik", weight=None, n_communities=3, seed=0)
    for found in tracking.partitions:
        assert len(found) == 3
        assert found.score == pytest.approx(gl.score(G, found, "shi_malik", weight=None))


def test_each_snapshot_starts_from_the_last():
    arcs = [{1, 2, 3}, {4, 5, 6}, {7, 8, 0}]  # one of three equal optima
    tracking = gl.track([nx.cycle_graph(9)] * 6, initial=arcs)
    assert all(set(map(frozenset, arcs)) == set(map(frozenset, p)) for p in tracking.partitions)


def test_labels_outlast_a_small_change():
    G = nx.planted_partition_graph(20, 30, 0.3, 0.005, seed=0)
    H = nx.empty_graph(np.random.default_rng(0).permutation(len(G)).tolist())
    H.add_edges_from(G.edges)
    nx.double_edge_swap(H, G.number_of_edges() // 200, max_tries=1000, seed=0)
    tracking = gl.track([G, H], seed=0)
    before, after = tracking.to_dict(0), tracking.to_dict(1)
    assert np.mean([before[node] == after[node] for node in G]) >= 0.95
    assert tracking.partitions[1].score >= 0.999 * gl.detect(H, seed=0).score


@pytest.mark.parametrize("one", [nx.path_graph(3), igraph.Graph.Ring(3), np.ones((3, 3)), 7])
def test_one_graph_is_not_a_sequence(one):
    with pytest.raises(TypeError, match="put the graphs in a list"):
        gl.track(one)


def test_overlap_out_of_range():
    with pytest.raises(ValueError, match="overlap must be"):
        gl.track([], overlap=1)


def test_repeated_vertex_names():
    with pytest.raises(ValueError, match="same name"):
        gl.track([igraph.Graph(2, vertex_attrs={"name": ["a", "a"]})])
