"""Graphs and partitions survive pickling, now and in later versions."""

import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import genlouvain as gl


def test_format_1_still_opens():
    """The file holds two triangles of weight 2, joined by two parallel edges of weight 0.5."""
    graph, partition = pickle.loads((Path(__file__).parent / "format-1.pickle").read_bytes())
    triangles = [set("abc"), set("def")]
    assert partition.communities == gl.detect(graph, seed=0).communities == triangles
    assert partition.criterion == "modularity"
    assert partition.score == pytest.approx(12 / 13 - 1 / 2)
    assert gl.score(partition.graph, partition) == pytest.approx(partition.score)
    assert gl.score(graph, triangles, weight=None) == pytest.approx(6 / 8 - 1 / 2)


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
