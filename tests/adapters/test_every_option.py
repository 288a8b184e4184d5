"""Every criterion and keyword of `detect` gives through an adapter what it gives on a matrix."""

import inspect
from concurrent.futures import ThreadPoolExecutor

import igraph
import networkx as nx
import numpy as np
import pytest

import genlouvain as gl
from genlouvain_ig import community_generic

pytestmark = pytest.mark.filterwarnings("error")

N = 40
NAMES = [f"v{(7 * node) % N}" for node in range(N)]
LOADS = [1 + node % 3 for node in range(N)]
SIDES = [node % 2 for node in range(N)]
START = {node: node // 4 for node in range(N)}
SET_BY_THE_TESTS = {"graph", "criterion", "weight", "seed"}
PINS = {0: "a", 39: "a", 1: "b", 2: "c"}


def four_groups():
    """Weighted, and with every edge between an even node and an odd one."""
    rng, (rows, columns) = np.random.default_rng(0), np.indices((N, N))
    is_edge = rng.random((N, N)) < np.where(rows // 10 == columns // 10, 0.8, 0.1)
    upper = np.triu(is_edge * ((rows + columns) % 2) * rng.integers(1, 4, (N, N)))
    return upper + upper.T


MATRIX = four_groups()


def as_networkx(matrix, directed=False):
    G = nx.from_numpy_array(matrix, create_using=nx.DiGraph if directed else nx.Graph)
    for node in G:
        G.nodes[node].update(load=LOADS[node], bipartite=SIDES[node], half=SIDES[node])
    return nx.relabel_nodes(G, dict(enumerate(NAMES)))


def through_networkx(G, criterion, method="louvain", **options):
    function = getattr(nx.community, f"{'leiden' if method == 'leiden' else 'louvain'}_communities")
    options |= {"criterion": criterion, "method": method, "backend": "genlouvain"}
    found = function(G, seed=0, **options)
    label_of = {node: label for label, group in enumerate(found) for node in group}
    resolution = options.get("resolution", 1)
    score = nx.community.modularity(
        G, found, resolution=resolution, criterion=criterion, threads=1, backend="genlouvain"
    )
    return [label_of[node] for node in G], score


def through_igraph(G, criterion, initial=None, **options):
    g = igraph.Graph.from_networkx(G, vertex_attr_hashable="name")
    g.vs["type"] = [bool(side) for side in SIDES]
    found = community_generic(
        g, criterion, weights="weight", initial_membership=initial, seed=0, **options
    )
    return found.membership, found.quality


every_adapter = pytest.mark.parametrize("adapter", [through_networkx, through_igraph])


def on_matrix(matrix, criterion, directed=False, **options):
    found = gl.detect(gl.Graph(matrix, directed=directed), criterion, seed=0, **options)
    return found.labels.tolist(), pytest.approx(found.score)


def named(by_position):
    return {NAMES[node]: value for node, value in reversed(by_position.items())}


@every_adapter
@pytest.mark.parametrize("criterion", gl.CRITERIA)
def test_every_criterion(adapter, criterion):
    matrix = np.sign(MATRIX)  # some are defined only without weights
    count = 3 if gl.get_criterion(criterion).needs_n_communities else None
    for options in (
        {"n_communities": count},
        {"n_communities": 5, "method": "leiden"},
        {"n_communities": count, "method": "ensemble", "rounds": 1},
    ):
        expected = on_matrix(matrix, criterion, **options)
        assert adapter(as_networkx(matrix), criterion, **options) == expected


@every_adapter
@pytest.mark.parametrize(
    ("given", "by_position"),
    [
        ("bipartite_modularity", gl.BipartiteModularity(SIDES)),
        (gl.BipartiteModularity("half"), gl.BipartiteModularity(SIDES)),
        (gl.BipartiteModularity(set(NAMES[::2])), gl.BipartiteModularity(SIDES)),
        (gl.CPM(node_weights="load"), gl.CPM(node_weights=LOADS)),
        (gl.CPM(node_weights=named(dict(enumerate(LOADS)))), gl.CPM(node_weights=LOADS)),
    ],
)
def test_criteria_that_read_values_by_node(adapter, given, by_position):
    expected = on_matrix(MATRIX, by_position, resolution=0.3)
    assert adapter(as_networkx(MATRIX), given, resolution=0.3) == expected


@every_adapter
@pytest.mark.parametrize(
    ("criterion", "matrix", "directed"),
    [
        (gl.MapEquation(markov_time=0.7), np.triu(MATRIX) + np.eye(N, k=-3), True),
        ("signed_modularity", MATRIX - 2 * (MATRIX == 1), False),
        (gl.SignedModularity(asymmetric=True), MATRIX - 2 * (MATRIX == 1), False),
    ],
)
def test_arcs_and_signs(adapter, criterion, matrix, directed):
    expected = on_matrix(matrix, criterion, directed)
    assert adapter(as_networkx(matrix, directed), criterion) == expected


BY_NODE = {"node_sizes": "load", "fixed": named(PINS), "initial": named(START)}
# Each case has a keyword that changes the result of the rest.
KEYWORDS = [
    ({"resolution": 3}, {}),
    ({"n_communities": 7}, {}),
    ({"min_size": 12}, {}),
    ({"max_size": 6}, {}),
    ({"max_size": 6}, {"method": "leiden"}),
    ({"node_sizes": LOADS}, {"max_size": 12}),
    ({"fixed": PINS}, {}),
    ({"fixed": PINS}, {"method": "ensemble", "rounds": 1, "max_size": 12}),
    ({"inertia": 50}, {"initial": START}),
    ({"max_level": 1}, {}),
    ({"threshold": 1}, {}),
]


@every_adapter
@pytest.mark.parametrize(("keyword", "rest"), KEYWORDS)
def test_keywords(adapter, keyword, rest):
    options = keyword | rest
    expected = on_matrix(MATRIX, "modularity", **options)
    assert expected != on_matrix(MATRIX, "modularity", **rest)
    by_name = {name: BY_NODE.get(name, value) for name, value in options.items()}
    assert adapter(as_networkx(MATRIX), "modularity", **by_name) == expected


@every_adapter
def test_an_executor_is_used(adapter):
    class Counting(ThreadPoolExecutor):
        jobs = 0

        def submit(self, *args, **kwargs):
            self.jobs += 1
            return super().submit(*args, **kwargs)

    options = {"method": "ensemble", "rounds": 3}
    with Counting(2) as executor:
        found = adapter(as_networkx(MATRIX), "modularity", executor=executor, **options)
    assert found == on_matrix(MATRIX, "modularity", **options)
    assert executor.jobs


@every_adapter
@pytest.mark.parametrize(
    "name", sorted({*inspect.signature(gl.detect).parameters} - SET_BY_THE_TESTS)
)
def test_no_keyword_is_dropped_on_the_way(adapter, name):
    with pytest.raises((TypeError, ValueError), match=name):
        adapter(as_networkx(MATRIX), "modularity", **{name: object()})
