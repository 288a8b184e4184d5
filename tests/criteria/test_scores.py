"""`score` against the definitions."""

import networkx as nx
import numpy as np
import pytest
from core.samples import assert_sound, blocks, random_labels, random_multigraph
from definitions import DIRECTED, LINEAR, NAMES, SIGNED, SPECIALISED, definition

import genlouvain as gl
from genlouvain.criteria import edges

EXAMPLE_EDGES = [
    *[(0, 1, 2), (0, 2, 1), (1, 2, 3), (2, 3, 0.5), (3, 4, 2)],
    *[(3, 5, 1), (4, 5, 1), (4, 5, 1.5), (5, 6, 1), (1, 1, 1)],
]
EXAMPLE_LABELS = [0, 0, 0, 1, 1, 1, 2, 2]
EXAMPLE_SCORES = {
    "modularity": 0.424107,
    "zahn_condorcet": 148,
    "owsinski_zadrozny": 44.6,
    "marcotorchino": 23.285714,
    "balanced_modularity": 0.931838,
    "deviation_to_indetermination": 0.495536,
    "deviation_to_uniformity": 0.549107,
    "cpm": 0.5,
    "goldberg": 8.333333,
    "profile_difference": -2.110517,
    "michalski_decaestecker": 55.166667,
    "shi_malik": 1.154483,
    "mancoridis_gansner": 3.851852,
}


def assert_scores_agree(name, resolution=None, **kind):
    rng = np.random.default_rng(0)
    parameters = {} if resolution is None else {"resolution": resolution}
    for _ in range(40):
        G = random_multigraph(rng, name, **kind)
        labels = random_labels(rng, len(G))
        expected = definition(name, G, labels, **parameters)
        assert gl.score(G, labels, name, **parameters) == pytest.approx(expected, 1e-10, 1e-10)


def test_every_criterion_has_a_definition():
    assert [*gl.CRITERIA, "bipartite_modularity"] == NAMES + SPECIALISED


@pytest.mark.parametrize("name", NAMES)
def test_worked_example(name):
    G = nx.empty_graph(8, nx.MultiGraph)
    G.add_weighted_edges_from(EXAMPLE_EDGES)
    parameters = {"owsinski_zadrozny": {"alpha": 0.2}, "cpm": {"resolution": 0.5}}.get(name, {})
    score = gl.score(
        G,
        EXAMPLE_LABELS,
        gl.OwsinskiZadrozny(0.2) if name == "owsinski_zadrozny" else name,
        weight=None if name == "marcotorchino" else "weight",
        resolution=parameters.get("resolution", 1),
    )
    expected = pytest.approx(EXAMPLE_SCORES[name], abs=1e-6)
    assert score == expected
    assert definition(name, G, EXAMPLE_LABELS, **parameters) == expected


@pytest.mark.parametrize(
    ("criterion", "change", "expected"),
    [
        ("map_equation", None, 2.100798),
        ("map_equation", "arcs", 2.441092),
        ("surprise", None, 12.993206),
        ("significance", "unweighted", 7.180106),
        ("planted_partition", "doubled", 47.704549),
        ("modularity_density", None, 7.166667),
        ("signed_modularity", "negated", 0.481667),
        (gl.SignedModularity(asymmetric=True), "negated", 0.534467),
    ],
)
def test_worked_example_with_a_change(criterion, change, expected):
    G = nx.empty_graph(8, nx.MultiDiGraph if change == "arcs" else nx.MultiGraph)
    for u, v, w in EXAMPLE_EDGES:
        negated = -w if (u, v) in [(2, 3), (5, 6)] else w
        G.add_edge(
            u, v, weight={"unweighted": 1, "doubled": 2 * w, "negated": negated}.get(change, w)
        )
    name, parameters = criterion, {}
    if not isinstance(criterion, str):
        name, parameters = criterion.name, {"asymmetric": True}
    assert gl.score(G, EXAMPLE_LABELS, criterion) == pytest.approx(expected, abs=1e-6)
    assert definition(name, G, EXAMPLE_LABELS, **parameters) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_random_multigraphs(name):
    assert_scores_agree(name)


@pytest.mark.parametrize("resolution", [0, 0.3, 2.5])
@pytest.mark.parametrize("name", LINEAR)
def test_resolution(name, resolution):
    assert_scores_agree(name, resolution)


@pytest.mark.parametrize("name", DIRECTED)
def test_directed(name):
    assert_scores_agree(name, 0.7, directed=True)


@pytest.mark.parametrize("name", SIGNED)
def test_negative_weights(name):
    assert_scores_agree(name, 0.7, signed=True)


def test_cpm_on_arcs_of_both_signs():
    assert_scores_agree("cpm", 0.7, directed=True, signed=True)


@pytest.mark.parametrize("directed", [False, True])
def test_cpm_with_node_weights(directed):
    rng = np.random.default_rng(2)
    for _ in range(10):
        G = random_multigraph(rng, "cpm", directed=directed)
        labels, counts = random_labels(rng, len(G)), rng.uniform(0, 3, len(G))
        by_node = dict(reversed(list(enumerate(counts))))
        nx.set_node_attributes(G, by_node, "count")
        expected = definition("cpm", G, labels, resolution=0.3, node_weights=counts)
        for given in (counts, by_node, "count"):
            assert gl.score(G, labels, gl.CPM(given), resolution=0.3) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["marcotorchino", "profile_difference"])
def test_edges_that_are_divided_as_they_are_read(name, monkeypatch):
    """As on a graph too large to store its quotients."""
    G = blocks()
    stored = gl.detect(G, name, method="leiden", seed=0)
    monkeypatch.setattr(edges, "_MOST_QUOTIENTS", 0)
    assert_scores_agree(name)
    found = gl.detect(G, name, method="leiden", seed=0)
    assert_sound(G, found, name)
    assert found.score == pytest.approx(stored.score, rel=1e-3)


@pytest.mark.parametrize("name", NAMES)
def test_graph_without_edges(name):
    G, labels = nx.empty_graph(4), [0, 0, 1, 2]
    assert gl.score(G, labels, name) == pytest.approx(definition(name, G, labels))


@pytest.mark.parametrize("loop", [0.5, 1], ids=["none missing", "less than none missing"])
def test_balanced_modularity_where_loops_leave_no_weight_missing(loop):
    G = nx.complete_graph(3)
    G.add_edges_from([(node, node) for node in G], weight=loop)
    expected = definition("balanced_modularity", G, [0, 0, 1], resolution=0.5)
    assert gl.score(G, [0, 0, 1], "bm", resolution=0.5) == pytest.approx(expected)


@pytest.mark.parametrize("directed", [False, True])
def test_modularity_is_that_of_networkx(directed):
    rng = np.random.default_rng(1)
    for _ in range(10):
        G = random_multigraph(rng, "modularity", directed=directed)
        labels = random_labels(rng, len(G))
        communities = list(nx.utils.groups(dict(enumerate(labels))).values())
        expected = nx.community.modularity(G, communities, resolution=1.3, backend="networkx")
        assert gl.score(G, communities, resolution=1.3) == pytest.approx(expected)
