"""`Graph.from_csr`."""

import copy

import networkx as nx
import numpy as np
import pytest

import genlouvain as gl


@pytest.fixture
def arrays(karate):
    matrix = nx.to_scipy_sparse_array(karate, dtype=float)
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data


def outcome(graph, **options):
    found = gl.detect(graph, seed=0, **options)
    return found.labels.tolist(), found.score


def misaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)


@pytest.mark.parametrize("method", ["louvain", "leiden", "ensemble"])
def test_memory_mapped_arrays_are_used_in_place(arrays, karate, tmp_path, method):
    for number, array in enumerate(arrays):
        np.save(tmp_path / f"{number}.npy", array)
    mapped = [np.load(tmp_path / f"{number}.npy", mmap_mode="r") for number in range(3)]
    graph = gl.Graph.from_csr(*mapped)
    assert all(map(np.shares_memory, (graph.indptr, graph.indices, graph.weights), mapped))
    assert outcome(graph, method=method) == outcome(karate, method=method)


def test_the_owner_keeps_its_arrays_writable_and_unchanged(arrays):
    before = copy.deepcopy(arrays)
    graph = gl.Graph.from_csr(*arrays)
    gl.detect(graph, method="leiden")
    assert all(map(np.array_equal, arrays, before))
    assert all(array.flags.writeable for array in arrays)
    assert not any(array.flags.writeable for array in graph.csr)


@pytest.mark.parametrize(
    "layout",
    [
        np.ndarray.tolist,
        misaligned,
        lambda array: np.repeat(array, 2)[::2],
        lambda array: array[::-1].copy()[::-1],
        lambda array: array.astype(array.dtype.newbyteorder()),
        lambda array: array.astype(np.uint8),
        lambda array: array.astype(np.uint64),
        np.ma.array,
    ],
    ids=["list", "misaligned", "strided", "reversed", "swapped", "uint8", "uint64", "unmasked"],
)
def test_any_layout(arrays, karate, layout):
    assert outcome(gl.Graph.from_csr(*map(layout, arrays))) == outcome(karate)


def test_rows_are_put_in_order_in_a_copy():
    indices, weights = np.array([2, 1, 1, 0, 0], np.int32), np.array([0, 1, 2, 3, 0.0])
    graph = gl.Graph.from_csr([0, 3, 4, 5], indices, weights)
    assert [part.tolist() for part in graph.csr] == [[0, 1, 2, 2], [1, 0], [3, 3]]
    assert (indices.tolist(), weights.tolist()) == ([2, 1, 1, 0, 0], [0, 1, 2, 3, 0])


def test_no_nodes():
    assert gl.detect(gl.Graph.from_csr([0], [])).communities == []


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([], []), ValueError, "indptr must start with 0"),
        (([1, 2], [0, 0]), ValueError, "indptr must start with 0"),
        (([0, 2, 1, 2], [1, 0]), ValueError, "indptr must not decrease.*row 1"),
        ((np.array([0, 2**63, 2], np.uint64), [1, 0]), ValueError, "indptr must not decrease"),
        (([0, 1, 3], [1, 0]), ValueError, "indptr must end"),
        (([0, 1, 1], [1, 0]), ValueError, "indptr must end"),
        (([0.0, 1.0, 2.0], [1, 0]), TypeError, "indptr must hold integers"),
        (([[0, 1, 2]], [1, 0]), ValueError, "indptr must be one-dimensional"),
        ((None, [1, 0]), ValueError, "indptr must be one-dimensional"),
        (([0, 1, 2], [1, 2]), ValueError, r"indices\[1\] is 2"),
        (([0, 1, 2], [-1, 0]), ValueError, r"indices\[0\] is -1"),
        (([0, 1, 2], [2**32 + 1, 0]), ValueError, r"indices\[0\] is 4294967297"),
        (([0, 1, 2], [True, False]), TypeError, "indices must hold integers"),
        (([0, 1, 2], np.ma.array([1, 0], mask=[1, 0])), ValueError, "indices has masked"),
        (([0, 1, 2], [1, 0], [1]), ValueError, "1 weights for 2"),
        (([0, 1, 2], [1, 0], np.ones((2, 1))), ValueError, "weights must be one-dimensional"),
        (([0, 1, 2], [1, 0], [1, np.nan]), ValueError, r"edge \(1, 0\)"),
        (([0, 1, 1], [1]), ValueError, "directed=True"),
        (([0, 1, 2], [1, 0], [1, 2]), ValueError, r"\(0, 1\) is 1.0 but entry \(1, 0\) is 2.0"),
        ((np.broadcast_to(np.int8(0), 2**31 + 1), []), ValueError, "32-bit"),
    ],
)
def test_broken_arrays(arguments, error, message):
    with pytest.raises(error, match=message):
        gl.Graph.from_csr(*arguments)


@pytest.mark.parametrize("handle", [lambda graph: graph, copy.copy, gl.Graph])
class TestBorrowedArrays:
    def test_an_edit_is_seen(self, arrays, handle):
        graph = handle(gl.Graph.from_csr(*arrays))
        before = outcome(graph)
        arrays[2][:] **= 3
        assert outcome(graph) == outcome(gl.Graph.from_csr(*arrays)) != before

    @pytest.mark.parametrize("weight", ["weight", None])
    @pytest.mark.parametrize(("part", "name"), [(0, "indptr"), (1, "indices")])
    def test_an_edit_that_breaks_them_is_an_error(self, arrays, handle, part, name, weight):
        graph = handle(gl.Graph.from_csr(*arrays))
        outcome(graph, weight=weight)
        arrays[part][5] = 10**9
        with pytest.raises(ValueError, match=name):
            outcome(graph, weight=weight)

    def test_degrees_do_not_trust_broken_offsets(self, arrays, handle):
        graph = handle(gl.Graph.from_csr(*arrays))
        arrays[0][5] = 10**9
        with pytest.raises(ValueError, match="indptr"):
            graph.degrees.sum()


def test_edits_that_cancel_in_a_linear_checksum_are_seen():
    for start in range(8):
        weights = np.full(12, 3.0)
        graph = gl.Graph.from_csr(
            np.arange(13), np.roll(np.arange(12, dtype=np.int32), 1), weights, directed=True
        )
        gl.detect(graph)
        weights[start : start + 3] += [0.25, -0.5, 0.25]
        fresh = gl.Graph.from_csr(*graph.csr, directed=True)
        assert outcome(graph) == outcome(fresh)
