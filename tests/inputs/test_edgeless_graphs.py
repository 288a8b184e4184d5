"""Graphs with nothing in them are not errors."""

import igraph
import networkx as nx
import numpy as np
import pytest

import genlouvain as gl


@pytest.mark.parametrize("method", ["louvain", "leiden", "ensemble"])
@pytest.mark.parametrize("n", [0, 1, 3])
@pytest.mark.parametrize(
    "edgeless",
    [
        nx.empty_graph,
        lambda n: nx.empty_graph(n, nx.MultiDiGraph),
        igraph.Graph,
        lambda n: np.zeros((n, n)),
        lambda n: gl.Graph.from_edges([], [], n_nodes=n),
        lambda n: gl.Graph.from_csr([0] * (n + 1), [], []),
    ],
    ids=["networkx", "directed", "igraph", "dense", "from_edges", "from_csr"],
)
def test_no_edges_give_singletons(edgeless, n, method):
    found = gl.detect(edgeless(n), method=method)
    assert found.communities == [{node} for node in range(n)]
    assert found.score == gl.score(edgeless(n), found) == 0
