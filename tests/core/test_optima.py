"""The search against optima found by brute force and by integer programming."""

import networkx as nx
import numpy as np
import pytest
from core.brute_force import connected_partitions, small_connected_graph
from definitions import FREE, NAMES, definition, fewest_communities, sign

import genlouvain as gl

KARATE_OPTIMA = {
    "modularity": 0.419789612,
    "zahn_condorcet": 1022,
    "marcotorchino": 260.351562095,
    "balanced_modularity": 0.846815253,
    "deviation_to_indetermination": 0.426049153,
    "deviation_to_uniformity": 0.461893355,
}


@pytest.fixture(scope="module")
def cases():
    graphs = [small_connected_graph(seed, most_nodes=8) for seed in range(15)]
    return [(G, connected_partitions(G)) for G in graphs]


def test_brute_force_counts_the_partitions():
    assert len(connected_partitions(nx.complete_graph(6))) == 203  # the sixth Bell number
    assert len(connected_partitions(nx.path_graph(6))) == 2**5


@pytest.mark.parametrize(
    ("name", "fixed"), [(name, False) for name in FREE] + [(name, True) for name in NAMES]
)
def test_ensemble_against_brute_force(cases, name, fixed):
    """It can never beat the optimum, and on average it closes most of the way there."""
    # At a resolution of 1, no edge of an unweighted graph gains anything under cpm.
    parameters = {"resolution": 0.4} if name == "cpm" else {}
    shortfalls = []
    for number, (G, partitions) in enumerate(cases):
        counts = partitions.max(axis=1) + 1
        k = 2 + number % (len(G) - 2) if fixed else None
        allowed = partitions[counts == k if fixed else counts >= fewest_communities(name)]
        scores = sign(name) * definition(name, G, allowed, **parameters)
        found = gl.detect(G, name, n_communities=k, method="ensemble", seed=0, **parameters)
        shortfalls.append((scores.max() - sign(name) * found.score) / max(np.ptp(scores), 1e-6))
    assert min(shortfalls) > -1e-6
    assert np.mean(shortfalls) < 0.05


@pytest.mark.parametrize("name", KARATE_OPTIMA)
def test_ensemble_reaches_the_proven_optimum_on_karate(name):
    graph = gl.Graph(nx.karate_club_graph(), weight=None)
    scores = [gl.detect(graph, name, method="ensemble", seed=seed).score for seed in range(3)]
    assert np.median(scores) == pytest.approx(KARATE_OPTIMA[name], abs=1e-8)
