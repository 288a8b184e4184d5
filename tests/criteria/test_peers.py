"""A partition has the score that the criterion's own program gives it."""

import networkx as nx
import numpy as np
import pytest

import genlouvain as gl


def with_weights(G):
    rng = np.random.default_rng(0)
    nx.set_edge_attributes(G, {edge: rng.uniform(0.5, 3) for edge in G.edges}, "weight")
    return G


@pytest.mark.parametrize("markov_time", [1, 0.7])
@pytest.mark.parametrize("directed", [False, True])
def test_infomap(directed, markov_time):
    infomap = pytest.importorskip("infomap")
    G = nx.planted_partition_graph(4, 10, 0.3, 0.02, seed=0, directed=directed)
    G.add_edges_from([(0, 0), (5, 5), (1, 40)])
    network = infomap.Network()
    network.add_nodes(G)
    network.add_links(with_weights(G).edges(data="weight"))
    theirs = infomap.run(network, two_level=True, directed=directed, markov_time=markov_time)
    assert len(set(theirs.modules().values())) > 1
    ours = gl.score(G, theirs.modules(), gl.MapEquation(markov_time))
    assert ours == pytest.approx(theirs.codelength, rel=1e-10)


def test_leidenalg(karate):
    leidenalg, ig = pytest.importorskip("leidenalg"), pytest.importorskip("igraph")
    g = ig.Graph.from_networkx(karate)
    theirs = leidenalg.find_partition(
        g, leidenalg.SurpriseVertexPartition, weights="weight", seed=0
    )
    assert gl.score(g, theirs.membership, "surprise") == pytest.approx(theirs.quality())
    theirs = leidenalg.find_partition(g, leidenalg.SignificanceVertexPartition, seed=0)
    ours = gl.score(g, theirs.membership, "significance", weight=None)
    assert ours == pytest.approx(theirs.quality())


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
@pytest.mark.parametrize("variant", ["negative_sym", "negative_asym"])
def test_bctpy(variant):
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(20, 6)))
    np.fill_diagonal(matrix, 0)
    labels, theirs = pytest.importorskip("bct").community_louvain(matrix, 1.2, B=variant, seed=0)
    criterion = gl.SignedModularity(asymmetric=variant == "negative_asym")
    assert gl.score(matrix, labels, criterion, resolution=1.2) == pytest.approx(theirs)


def test_igraph_with_node_weights(karate):
    g = pytest.importorskip("igraph").Graph.from_networkx(karate)
    counts = [1 + node % 3 for node in karate]
    theirs = g.community_leiden("CPM", "weight", resolution=0.05, node_weights=counts)
    assert gl.score(g, theirs, gl.CPM(counts), resolution=0.05) == pytest.approx(theirs.quality)
