"""The forms that layers, and what is given about them, come in."""

import networkx as nx
import numpy as np
import pytest

import genlouvain as gl

ROWS = {
    "source": ["b", "a", "c", "a", "a"],
    "target": ["c", "b", "d", "b", "c"],
    "layer": ["week 10", "week 9", "week 10", "week 9", "week 9"],
    "weight": [1, 2, 3, 4, 5],
}
PATHS = {"x": nx.path_graph("abc"), "y": nx.path_graph("dcb")}


def edges_of(layers):
    graph = layers.graph
    entries = zip(graph.sources, graph.indices, graph.weights.tolist(), strict=True)
    return {(graph.nodes[i], graph.nodes[j]): weight for i, j, weight in entries}


def test_every_kind_of_graph_is_a_layer():
    igraph, sparse = pytest.importorskip("igraph"), pytest.importorskip("scipy.sparse")
    G = nx.path_graph(4)
    A = nx.to_numpy_array(G)
    mixed = [G, A, sparse.csr_array(A), gl.Graph(G), igraph.Graph.from_networkx(G)]
    assert edges_of(gl.Layers(iter(mixed))) == edges_of(gl.Layers(np.array([A] * 5)))


def test_igraph_vertices_are_matched_by_name():
    igraph = pytest.importorskip("igraph")
    graphs = {name: igraph.Graph.TupleList(G.edges) for name, G in PATHS.items()}
    assert edges_of(gl.Layers(graphs)) == edges_of(gl.Layers(PATHS))
    found = gl.detect(gl.Layers(graphs, 0.1), resolution=2, seed=0)
    found.write_to(graphs)
    for name, graph in graphs.items():
        assert {v["name"]: v["community"] for v in graph.vs} == found.layer(name).to_dict()

    graphs["z"] = igraph.Graph.Ring(3)
    with pytest.raises(ValueError, match="layer 'z' have none"):
        gl.Layers(graphs)
    graphs["z"].vs["name"] = ["a", "a", "b"]
    with pytest.raises(ValueError, match="layer 'z': 2 nodes have the name 'a'"):
        gl.Layers(graphs)


@pytest.mark.parametrize("library", [None, "pandas.DataFrame", "polars.DataFrame", "pyarrow.table"])
def test_table(library):
    module, _, maker = (library or "builtins.dict").partition(".")
    layers = gl.Layers.from_table(getattr(pytest.importorskip(module), maker)(ROWS), coupling=2)
    assert (layers.names, layers.nodes, layers.coupling) == (["week 9", "week 10"], [*"abcd"], 2)
    first = nx.Graph([("a", "b", {"weight": 6}), ("a", "c", {"weight": 5})])
    second = nx.Graph([("b", "c", {"weight": 1}), ("c", "d", {"weight": 3})])
    assert edges_of(layers) == edges_of(gl.Layers({"week 9": first, "week 10": second}))


@pytest.mark.parametrize("ids", [[1, 2, 3], [-5, 0, 7], [10, 10**6, 10**12]])
def test_a_table_with_any_integer_ids(ids):
    layers = gl.Layers.from_edges(ids[:2], ids[1:], [1, 2])
    assert edges_of(layers) == edges_of(gl.Layers({1: nx.Graph([ids[:2]]), 2: nx.Graph([ids[1:]])}))
    with pytest.raises(TypeError, match="use weight"):
        gl.Layers.from_table(ROWS, weights="weight")


def test_order_of_a_tables_layers():
    pandas = pytest.importorskip("pandas")

    def names(column, **options):
        return gl.Layers.from_edges([0, 1, 2], [1, 2, 0], column, **options).names

    days = ["Tue", "Wed", "Mon"]
    assert names([2001, 1999, 2000]) == [1999, 2000, 2001]
    assert names(days) == days
    for in_order in (["Q4 2023", "Q1 2024", "Q2 2024"], ["30/01/2024", "02/02/2024", "01/03/2024"]):
        assert names(in_order) == in_order
    assert names(["2024-1", "2023-12", "2024-10"]) == ["2023-12", "2024-1", "2024-10"]
    assert names(days, order=["Sun", "Mon", "Tue", "Wed"]) == ["Sun", "Mon", "Tue", "Wed"]
    assert names(pandas.Categorical(days, ["Mon", "Tue", "Wed"], True)) == ["Mon", "Tue", "Wed"]
    dates = pandas.Series(pandas.to_datetime(["2020-03-01", "2019-01-01", "2020-01-01"]))
    assert names(dates) == sorted(dates)
    with pytest.raises(ValueError, match="order leaves out layer 'Wed'"):
        names(days, order=["Mon", "Tue"])


def test_table_options():
    layers = gl.Layers.from_table(ROWS, weight=None, all_nodes=True, directed=True)
    assert layers.graph.n_nodes == 8
    assert layers.graph.directed
    assert layers.graph.total_weight == 5


def test_weight_attribute():
    graphs = [nx.Graph([(0, 1, {"w": 5}), (1, 2, {"w": 1})])] * 2
    layers, labels = gl.Layers(graphs, weight="w"), [0, 0, 1]
    plain = gl.score(gl.Layers(graphs), labels)
    assert gl.score(layers, labels, weight="w") == gl.score(layers, labels) != plain
    assert gl.score(layers, labels, weight=None) == plain
    with pytest.raises(ValueError, match=r"gl.Layers\(graphs, weight='w'\)"):
        gl.detect(gl.Layers(graphs), weight="w")


def test_forms_of_a_partition():
    pandas = pytest.importorskip("pandas")
    layers = gl.Layers(PATHS)
    by_node = {"a": 0, "b": 0, "c": 1, "d": 1}
    forms = [
        by_node,
        pandas.Series(by_node),
        [0, 0, 1, 1],
        [{"a", "b"}, {"c", "d"}],
        [[0, 0, 1], [1, 1, 0]],
        {"x": {"a": 0, "b": 0, "c": 1}, "y": {"b": 0, "c": 1, "d": 1}},
        {"x": [0, 0, 1], "y": [1, 1, 0]},
        {(node, name): by_node[node] for name, G in PATHS.items() for node in G},
        by_node | {"d": 7, ("d", "y"): 1},
        [{("a", "x"), ("b", "x"), ("b", "y")}, {("c", "x"), ("c", "y"), ("d", "y")}],
        pandas.DataFrame({"x": [0, 0, 1, None], "y": [None, 0, 1, 1]}, [*"abcd"]),
    ]
    scores = [gl.score(layers, form) for form in forms]
    assert scores == [gl.score(layers, [0, 0, 1, 1, 1, 0])] * len(forms)


def test_resolution_by_name():
    layers, labels = gl.Layers(PATHS), [0, 0, 1, 1]
    by_name = gl.score(layers, labels, resolution={"y": 2, "x": 0.5})
    assert by_name == gl.score(layers, labels, resolution=[0.5, 2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gl.Layers([]), "no layers"),
        (lambda: gl.Layers(nx.path_graph(3)), r"pass \[graph\]"),
        (lambda: gl.Layers(np.eye(3)), r"pass \[graph\]"),
        (lambda: gl.Layers(np.ones((4, 4, 2))), "moveaxis"),
        (lambda: gl.Layers([np.eye(2), "edges.csv"]), "layer 1: a graph must be"),
        (lambda: gl.Layers([np.tri(2)]), "layer 0: .*directed=True"),
        (lambda: gl.Layers(PATHS, -1), "coupling must be"),
        (lambda: gl.Layers(PATHS, np.nan), "coupling must be"),
        (lambda: gl.detect(gl.Layers(PATHS, 1e308)), "too extreme"),
        (lambda: gl.Layers(PATHS, kind="temporal"), "kind must be"),
        (lambda: gl.Layers(PATHS, [1, -1], "shared"), "layer_weights"),
        (lambda: gl.Layers(PATHS, layer_weights={"x": 1}), "leaves out layer 'y'"),
        (lambda: gl.Layers.from_table(ROWS, layer="day"), "no column 'day'; set layer="),
        (lambda: gl.Layers.from_edges([0], [1], [None]), "None for its layer"),
        (lambda: gl.Layers.from_edges([0], [1], [0, 1]), "2 entries for 1 edges"),
        (lambda: gl.detect(gl.Layers(PATHS), resolution=[1, 1, 1]), "3 values for 2 layers"),
        (lambda: gl.detect(gl.Layers(PATHS), resolution={"z": 1}), "names 'z'"),
        (lambda: gl.detect(gl.Layers(PATHS), resolution=[1, -1]), "resolution of layer 'y'"),
        (lambda: gl.score(gl.Layers(PATHS), {"a": 0}), r"leaves out node \('b', 'x'\)"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
