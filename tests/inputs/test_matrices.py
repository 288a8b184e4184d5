"""Dense and sparse adjacency matrices."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import genlouvain as gl

FORMATS = ["csr", "csc", "coo", "bsr", "dia", "dok", "lil"]


@pytest.fixture
def looped(karate):
    karate.add_edge(3, 3, weight=5)
    karate.add_node(34)
    return karate


def assert_same(graph, expected):
    assert graph.directed == expected.directed
    for name in ("indptr", "indices", "weights", "degrees"):
        assert np.array_equal(getattr(graph, name), getattr(expected, name))


@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("dtype", [np.int8, np.uint64, np.float32, np.longdouble, bool])
def test_any_sparse_format_and_dtype(looped, kind, form, dtype):
    matrix = kind(nx.to_numpy_array(looped).astype(dtype)).asformat(form)
    assert_same(gl.Graph(matrix), gl.Graph(looped, None if dtype is bool else "weight"))


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "form",
    [
        np.asfortranarray,
        np.asmatrix,
        lambda matrix: matrix.astype(">f2"),
        lambda matrix: matrix.astype(object),
        lambda matrix: matrix.astype(str),
        lambda matrix: np.ma.masked_equal(np.where(matrix == 0, -1, matrix), -1),
    ],
    ids=["fortran", "matrix", "swapped", "objects", "text", "masked"],
)
def test_any_dense_form(looped, form):
    assert_same(gl.Graph(form(nx.to_numpy_array(looped))), gl.Graph(looped))


@pytest.mark.parametrize("width", [np.int32, np.int64])
@pytest.mark.parametrize("form", ["csr", "csc", "coo"])
def test_unsorted_and_repeated_entries_add_up_without_overflow(form, width):
    data, indices = np.array([1, 100, 100, 100, 100, 1], np.int8), [2, 1, 1, 0, 0, 0]
    if form == "coo":
        matrix = sparse.coo_array((data, (np.array([0, 0, 0, 1, 1, 2], width), indices)))
    else:
        matrix = getattr(sparse, f"{form}_array")((data, indices, [0, 3, 5, 6]))
        matrix.indices, matrix.indptr = matrix.indices.astype(width), matrix.indptr.astype(width)
    assert_same(gl.Graph(matrix), gl.Graph.from_edges([0, 0], [1, 2], [200, 1]))
    assert matrix.data.tolist() == [1, 100, 100, 100, 100, 1]


def test_a_diagonal_entry_is_a_self_loop_as_networkx_reads_it(looped):
    found = gl.detect(nx.to_numpy_array(looped), seed=0)
    assert found.score == pytest.approx(nx.community.modularity(looped, found))


@pytest.mark.parametrize("weight", ["weight", None])
def test_a_stored_zero_is_no_edge(weight):
    matrix = sparse.csr_array(([0.0], [1], [0, 1, 1]), shape=(2, 2))
    assert gl.detect(matrix, weight=weight).communities == [{0}, {1}]


@pytest.mark.parametrize("form", [*FORMATS, "dense"])
class TestAsymmetry:
    def matrix(self, form, rows):
        return (
            np.array(rows) if form == "dense" else sparse.coo_array(np.array(rows)).asformat(form)
        )

    @pytest.mark.parametrize("mirror", [0, 1, 2 + 1e-12])
    def test_it_is_never_read_as_undirected(self, form, mirror):
        with pytest.raises(ValueError, match=r"entry \(0, 1\) is 2.0.*directed=True"):
            gl.detect(self.matrix(form, [[0, 2], [mirror, 0]]))

    def test_rows_are_sources(self, form):
        graph = gl.Graph(self.matrix(form, [[0, 2], [0, 1]]), directed=True)
        assert_same(graph, gl.Graph(nx.DiGraph([(0, 1, {"weight": 2}), (1, 1)])))

    def test_a_bad_entry_is_named_by_row_and_column(self, form):
        with pytest.raises(ValueError, match=r"edge \(0, 1\) has weight inf"):
            gl.Graph(self.matrix(form, [[0, np.inf], [0, 0]]), directed=True)


@pytest.mark.parametrize(
    ("form", "part"),
    [("csr", "indices"), ("csr", "indptr"), ("csc", "indices"), ("csc", "indptr"), ("coo", "row")],
)
@pytest.mark.parametrize("value", [-5, 10**9])
def test_a_corrupted_matrix_is_an_error(karate, form, part, value):
    matrix = nx.to_scipy_sparse_array(karate, format=form)
    getattr(matrix, part)[3] = value
    with pytest.raises(ValueError, match=part):
        gl.detect(matrix)


@pytest.mark.parametrize(
    ("graph", "error", "message"),
    [
        (np.zeros((3, 2)), ValueError, "square.*from_biadjacency"),
        (np.zeros(3), ValueError, "square"),
        (sparse.csr_array((3, 2)), ValueError, "square"),
        (np.eye(2, dtype=complex), TypeError, "not a real number"),
        (sparse.coo_array((2**31, 2**31)), ValueError, "32-bit"),
        ([(0, 1), (1, 2)], TypeError, "not list.*from_edges"),
        (None, TypeError, "not NoneType"),
    ],
)
def test_what_is_no_graph(graph, error, message):
    with pytest.raises(error, match=message):
        gl.detect(graph)


def test_a_matrix_has_no_attributes():
    with pytest.raises(ValueError, match="weight='cost'"):
        gl.detect(np.eye(2), weight="cost")


def test_directed_cannot_contradict_a_graph(karate):
    with pytest.raises(ValueError, match="directed=True is for matrices"):
        gl.Graph(karate, directed=True)
