"""Scores of layers against the definition, a worked example and leidenalg."""

import networkx as nx
import numpy as np
import pytest
from layered_definition import TERMS, definition, random_layers

import genlouvain as gl

KINDS = ["ordinal", "categorical", "shared"]
EDGES = [(0, 1, 2), (0, 2, 1), (1, 2, 3), (2, 3, 0.5), (3, 4, 2), (3, 5, 1), (4, 5, 1)]
EDGES += [(4, 5, 1.5), (5, 6, 1), (1, 1, 1)]
SHAPES = {
    "modularity": {"directed": 0.4},
    "cpm": {"directed": 0.4, "weights": (-2, 1, 2)},
    "signed_modularity": {"weights": (-2, 1, 2.5)},
    "marcotorchino": {"weights": (1,)},
}


def random_labels(layers, seed):
    labels = np.random.default_rng(seed).integers(3, size=layers.graph.n_nodes)
    return dict(zip(layers.graph.nodes, labels.tolist(), strict=True))


def test_worked_example():
    graphs = [gl.Graph.from_edges(*zip(*edges, strict=True), 8) for edges in (EDGES, EDGES[:7])]
    labels = [[0, 0, 0, 1, 1, 1, 2, 2], [0, 0, 1, 1, 1, 1, 2, 2]]
    assert gl.score(gl.Layers(graphs, 0.5), labels) == pytest.approx(0.364557, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", TERMS)
def test_score_is_the_definition(name, kind):
    for seed in range(6):
        graphs = random_layers(seed, count=2 + seed, **SHAPES.get(name, {}))
        rng = np.random.default_rng(seed)
        resolution = rng.choice([0, 0.5, 1, 2], len(graphs))
        weights = rng.choice([-1, 0, 0.5, 2], len(graphs)) if seed % 2 else 1
        coupling = 1 if kind == "shared" else [0.3, 0, 2][seed % 3]
        layers = gl.Layers(graphs, coupling, kind, layer_weights=weights)
        labels = random_labels(layers, seed)
        true = definition(graphs, labels, kind, coupling, name, resolution, weights)
        assert gl.score(layers, labels, name, resolution=resolution) == pytest.approx(
            true, abs=1e-12
        )


def test_more_shared_layers_than_dense_masses_hold():
    graphs = random_layers(0, count=90, directed=0.3)
    weights = np.linspace(-0.5, 1, 90)
    found = gl.detect(gl.Layers(graphs, kind="shared", layer_weights=weights), seed=0)
    true = definition(graphs, found.to_dict(), "shared", 0, layer_weights=weights)
    assert found.score == pytest.approx(true, abs=1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("G", [nx.karate_club_graph(), nx.gnm_random_graph(20, 60, 1, True)])
def test_one_layer_gives_plain_modularity(G, kind):
    found = gl.detect(gl.Layers([G], kind=kind), resolution=1.3, seed=0)
    true = nx.community.modularity(G, found.layer(0).communities, resolution=1.3)
    assert found.score == pytest.approx(true, abs=1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_own_criterion_that_divides_by_an_empty_layers_weight(kind):
    class Newman(gl.LinearCriterion):
        def terms(self, graph):
            d, total = graph.degrees, graph.total_weight
            return gl.Terms([(1 / total, d, d)], edges=graph.weights, factor=1 / total)

    graphs = [*random_layers(1), nx.empty_graph(["v1", "v2"]), nx.Graph()]
    layers = gl.Layers(graphs, kind=kind)
    labels = random_labels(layers, 0)
    assert gl.score(layers, labels, Newman()) == pytest.approx(definition(graphs, labels, kind, 1))


@pytest.mark.parametrize("unit", [1e-150, 1e150])
def test_units_of_weight_do_not_matter(unit):
    arrays = np.random.default_rng(0).random((4, 12, 12)) ** 8
    plain, scaled = (gl.Layers(arrays * u, 0.1 * u, directed=True) for u in (1, unit))
    found = gl.detect(scaled, seed=0)
    assert found.score == pytest.approx(gl.score(plain, found))
    assert found.score == pytest.approx(gl.detect(plain, seed=0).score, abs=0.03)


def test_score_is_leidenalgs():
    leidenalg, igraph = pytest.importorskip("leidenalg"), pytest.importorskip("igraph")
    graphs = [igraph.Graph.from_networkx(nx.gnm_random_graph(12, 25, seed)) for seed in range(4)]
    for shift, graph in enumerate(graphs):
        graph.vs["id"], graph.es["weight"] = range(shift, shift + 12), [1, 2, 3, 4, 0.5] * 5
    layers = gl.Layers(graphs, 0.7, match_by="id")
    found = gl.detect(layers, resolution=0.8, seed=0)

    slices, between, _ = leidenalg.time_slices_to_layers(graphs, interslice_weight=0.7)
    shared = {"initial_membership": found.labels.tolist(), "weights": "weight"}
    value = leidenalg.CPMVertexPartition(between, resolution_parameter=0, **shared).quality()
    for part in slices:
        modularity = leidenalg.RBConfigurationVertexPartition
        value += modularity(part, resolution_parameter=0.8, **shared).quality()
    total = 2 * sum(sum(part.es["weight"]) for part in [*slices, between])
    assert found.score == pytest.approx(value / total, abs=1e-12)
