"""Ties, rounding, extreme scales and nodes that nothing connects."""

import igraph
import networkx as nx
import numpy as np
import pytest
from core.samples import METHODS, assert_sound, blocks, brief, required
from definitions import DIRECTED, FREE, NAMES, NEED_A_COUNT, SIGNED

import genlouvain as gl

SYMMETRIC = [
    *(nx.cycle_graph(n) for n in (3, 12, 31)),
    *(nx.grid_2d_graph(5, 6, periodic) for periodic in (False, True)),
    *(nx.complete_graph(n) for n in (2, 11)),
    *(nx.complete_bipartite_graph(a, b) for a, b in ((1, 9), (6, 6), (3, 8))),
]


def weighted(G, weight):
    H = G.copy()
    nx.set_edge_attributes(H, weight, "weight")
    return H


def directed_forms(G):
    one_way = nx.empty_graph(G, nx.DiGraph)
    one_way.add_edges_from(G.edges(data=True))
    return [one_way, G.to_directed()]


def untiring(name, method):
    """Options under which only the lack of any gain ends a run."""
    if method == "leiden":
        return {"method": method, "n_iterations": -1} | required(name, 2)
    return brief(method) | (required(name, 2) or ({"threshold": 0} if method == "louvain" else {}))


def tied(name, weight):
    """For cpm, the resolution at which every edge ties."""
    return {"resolution": weight} if name == "cpm" else {}


@pytest.fixture(scope="module")
def atlas():
    graphs = [G for G in nx.graph_atlas_g() if len(G) >= 2]
    return [weighted(G, (0.1, 1 / 3)[number % 2]) for number, G in enumerate(graphs)]


def assert_connected_throughout(graphs, name, method):
    """All the results are checked at once, as one graph."""
    ready = [gl.Graph(G) for G in graphs]
    options = untiring(name, method)
    inner, n, n_parts = [], 0, 0
    for seed, (G, graph) in enumerate(zip(graphs, ready, strict=True)):
        found = gl.detect(graph, name, seed=seed, **options, **tied(name, graph.max_weight))
        edges = np.column_stack([graph.sources, graph.indices])
        inner.append(n + edges[found.labels[edges[:, 0]] == found.labels[edges[:, 1]]])
        n += len(G)
        n_parts += max(len(found), nx.number_connected_components(G) if name in NEED_A_COUNT else 0)
    union = igraph.Graph(n, np.concatenate(inner).tolist())
    assert len(union.connected_components()) == n_parts


@pytest.mark.parametrize("name", NAMES)
def test_atlas(atlas, name):
    assert_connected_throughout(atlas, name, "louvain")
    assert_connected_throughout(atlas[NAMES.index(name) :: len(NAMES)], name, "leiden")


@pytest.mark.parametrize("name", DIRECTED)
def test_directed_atlas(atlas, name):
    graphs = [directed_forms(G)[number // 2 % 2] for number, G in enumerate(atlas)]
    assert_connected_throughout(graphs, name, "louvain")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", NAMES)
def test_graphs_full_of_ties(name, method):
    options = untiring(name, method)
    for weight in (0.1, 1 / 3):
        for shape in SYMMETRIC:
            G = weighted(shape, weight)
            for form in [G, *directed_forms(G)] if name in DIRECTED else [G]:
                found = gl.detect(form, name, seed=0, **options, **tied(name, weight))
                assert_sound(form, found, name, **required(name, 2), **tied(name, weight))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", [name for name in NAMES if name != "cpm"])
def test_power_of_two_changes_no_partition(name, method):
    source, target = np.array(blocks(5, 10).edges).T
    weights = np.random.default_rng(0).choice([0.7, 1, 1.1], len(source))
    if name == "marcotorchino":
        weights[:] = 0.1

    def labels(exponent):
        graph = gl.Graph.from_edges(source, target, weights * 2.0**exponent)
        return gl.detect(graph, name, seed=0, **brief(method), **required(name, 5)).labels.tolist()

    unscaled = labels(0)
    for exponent in (-500, -41, 1, 500):
        assert labels(exponent) == unscaled


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", [name for name in NAMES if name != "marcotorchino"])
def test_weights_that_span_twelve_orders(name, method):
    rng = np.random.default_rng(0)
    G = blocks(5, 10)
    G = weighted(G, {edge: 10 ** rng.uniform(-6, 6) for edge in G.edges})
    found = gl.detect(G, name, seed=0, **brief(method), **required(name, 5))
    assert_sound(G, found, name, **required(name, 5))


@pytest.mark.parametrize("name", ["modularity", "goldberg", "profile_difference"])
def test_light_clique_is_found_beside_a_heavy_one(name):
    G = nx.disjoint_union(*(weighted(nx.complete_graph(5), weight) for weight in (1e6, 1e-6)))
    assert gl.detect(G, name, seed=0).communities == [set(range(5)), set(range(5, 10))]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", FREE)
def test_nodes_that_nothing_connects_stay_alone(name, method):
    G = nx.barbell_graph(4, 0)
    isolated, looped, weightless = 8, 9, 10
    G.add_node(isolated)
    G.add_edge(looped, looped)
    G.add_edges_from([(weightless, 0), (weightless, 1), (weightless, looped)], weight=0)
    for initial in (None, [0] * len(G)):
        found = gl.detect(G, name, initial=initial, seed=0, **brief(method))
        assert_sound(G, found, name)
        assert found.communities[-3:] == [{isolated}, {looped}, {weightless}]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", FREE)
def test_graphs_without_weight_give_singletons(name, method):
    for G in (nx.empty_graph(0), nx.empty_graph(3), weighted(nx.complete_graph(3), 0)):
        if len(G) or name != "mancoridis_gansner":
            assert gl.detect(G, name, **brief(method)).communities == [{node} for node in G]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", SIGNED)
def test_graphs_without_positive_weight_give_singletons(name, method):
    G = weighted(nx.complete_graph(4), -1)
    assert len(gl.detect(G, name, resolution=0, initial=[0] * 4, **brief(method))) == 4
