"""Graphs and partitions survive pickling."""

import pickle

import networkx as nx
import numpy as np
import pytest

import genlouvain as gl


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph])
@pytest.mark.parametrize("weight", ["weight", None])
def test_a_round_trip_changes_nothing(karate, kind, weight):
    G = nx.relabel_nodes(kind(karate), str)
    G.add_edge("0", "1", weight=0)
    found = gl.detect(gl.Graph(G), seed=0)
    restored = pickle.loads(pickle.dumps(found))
    assert restored.communities == found.communities
    assert restored.scores == found.scores
    again = gl.detect(restored.graph, weight=weight, seed=0)
    assert again.score == gl.detect(G, weight=weight, seed=0).score


def test_borrowed_arrays_are_pickled_as_they_now_stand():
    weights = np.array([2.0, 2.0])
    graph = gl.Graph.from_csr(np.array([0, 1, 2]), np.array([1, 0], np.int32), weights)
    weights[:] = -3
    with pytest.raises(ValueError, match="negative"):
        gl.detect(pickle.loads(pickle.dumps(graph)))
