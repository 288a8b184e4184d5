"""Nothing that the user edits afterwards changes a result."""

import copy
import pickle
import random

import igraph
import networkx as nx
import numpy as np
import pytest

import genlouvain as gl

pd = pytest.importorskip("pandas")


def seen(found):
    graph = found.graph
    return (
        found.to_dict(),
        found.community_table().to_csv(),
        list(found.community_graph().edges(data=True)),
        graph.weights.tolist(),
        gl.score(graph, found),
    )


@pytest.fixture
def matrix(karate):
    matrix = nx.to_scipy_sparse_array(karate, dtype=float)
    matrix.indptr, matrix.indices = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
    return matrix


def test_a_matrix_is_copied(matrix, karate):
    others = (nx.to_scipy_sparse_array(karate, dtype=float, format=f) for f in ("csc", "coo"))
    for given in (matrix, *others):
        found = gl.detect(given, seed=0)
        before = seen(found)
        for name in ("data", "indices", "indptr", "row", "col"):
            getattr(given, name, np.empty(0))[:] = 1
        assert seen(found) == before


def test_columns_are_copied():
    columns = np.array([0, 1, 2], np.int32), np.array([1, 2, 3], np.int32), np.array([3, 1, 3.0])
    nodes = list("abcd")
    results = [
        gl.detect(gl.Graph.from_edges(*columns)),
        gl.detect(gl.Graph.from_positions(*columns, nodes, False)),
    ]
    before = list(map(seen, results))
    nodes.reverse()
    for column in columns:
        column[:] = 0
    assert list(map(seen, results)) == before


def test_names_and_attributes_are_copied():
    g = igraph.Graph(2, [(0, 1)], vertex_attrs={"name": ["a", "b"], "age": [1, 2], "type": [0, 1]})
    graph = gl.Graph(g, node_attributes="age")
    g.vs["name"] = g.vs["age"] = g.vs["type"] = [1, 0]
    assert (graph.names, graph.node_attributes["age"]) == (["a", "b"], [1, 2])
    assert graph.sides.tolist() == [False, True]


@pytest.mark.parametrize(
    "edit",
    ["sort", "reverse", "clear", "pop"],
)
@pytest.mark.parametrize("ids", [["b", "a"], [50, 70]])
def test_the_nodes_cannot_be_changed(ids, edit):
    graph = gl.Graph.from_edges(ids, ids[::-1])
    with pytest.raises(TypeError, match=r"copy it with list\(\)"):
        getattr(graph.nodes, edit)()
    with pytest.raises(TypeError):
        random.Random(0).shuffle(graph.nodes)
    for own in (list(graph.nodes), copy.copy(graph.nodes), graph.nodes[:]):
        getattr(own, edit)()
    assert graph.nodes == sorted(ids)


def test_no_array_of_a_graph_can_be_written():
    graphs = [gl.Graph.from_biadjacency(np.eye(2) * 2), gl.Graph(np.tri(2) * 2, directed=True)]
    names = "indptr indices weights degrees in_degrees out_degrees self_loops sides"
    for graph in graphs + pickle.loads(pickle.dumps(graphs)):
        arrays = [getattr(graph, name) for name in names.split()]
        assert not any(array.flags.writeable for array in arrays if array is not None)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int16])
class TestBorrowedArrays:
    """The indices are borrowed whatever the weights' dtype, so the weights must be watched too."""

    @pytest.mark.parametrize(
        "use",
        [gl.Partition.community_table, gl.Partition.community_graph, pickle.dumps],
    )
    def test_an_old_result_refuses_to_read_new_edges(self, matrix, dtype, use):
        weights = matrix.data.astype(dtype)
        found = gl.detect(gl.Graph.from_csr(matrix.indptr, matrix.indices, weights), seed=0)
        communities = found.communities_at(-1)
        use(found)
        weights *= 10
        with pytest.raises(ValueError, match="changed since this result"):
            use(found)
        assert found.communities == communities

    def test_the_graph_follows_an_edit_as_a_whole(self, matrix, dtype):
        weights = matrix.data.astype(dtype)
        graph = gl.Graph.from_csr(matrix.indptr, matrix.indices, weights)
        before = graph.degrees, graph.total_weight, graph.max_weight, graph.weights.copy()
        weights *= 10
        after = graph.degrees, graph.total_weight, graph.max_weight, graph.weights
        assert all(np.array_equal(10 * old, new) for old, new in zip(before, after, strict=True))
        assert seen(gl.detect(graph, seed=0)) == seen(gl.detect(matrix.toarray() * 10, seed=0))


def test_arrays_that_were_all_copied_are_not_watched(matrix):
    arrays = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int64), matrix.data.tolist()
    found = gl.detect(gl.Graph.from_csr(*arrays), seed=0)
    before = seen(found)
    arrays[1][:] = 0
    assert seen(found) == before


def test_an_unweighted_result_watches_the_edges():
    indices = np.array([1, 0, 3, 2], np.int32)
    found = gl.detect(gl.Graph.from_csr(np.arange(5), indices, np.full(4, 2.0)), weight=None)
    indices[:] = [2, 3, 0, 1]
    with pytest.raises(ValueError, match="changed since this result"):
        found.community_table()


def test_a_frame_is_copied():
    frame = pd.DataFrame([[0, 2.0], [2.0, 0]], ["a", "b"], ["a", "b"])
    found = gl.detect(frame)
    before = seen(found)
    frame.iloc[:, :] = 7.0
    assert seen(found) == before
