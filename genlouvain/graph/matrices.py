"""Reads dense and sparse adjacency matrices as CSR arrays."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _csr
from .arrays import check_node_count, checked_csr, node_ids
from .weights import read_weights

_EDGE_LIST_ADVICE = "for an edge list, use gl.Graph.from_edges(source, target)"


def is_matrix(thing: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return isinstance(thing, np.ndarray) or bool(sparse and sparse.issparse(thing))


def matrix_arrays(matrix: Any) -> tuple[Any, Any, Any]:
    """The `indptr`, `indices` and `weights` of a square matrix, perhaps with repeats.

    SciPy's own conversions are avoided where they would add repeats in the matrix's dtype,
    in which small integers overflow, or trust ids that nobody has checked.
    """
    sparse = sys.modules.get("scipy.sparse")
    is_dense = isinstance(matrix, np.ndarray)
    if not is_dense and not (sparse and sparse.issparse(matrix)):
        raise TypeError(
            "a graph must be a NetworkX or igraph graph, a SciPy sparse matrix, a square NumPy "
            f"array or a gl.Graph, not {type(matrix).__name__}; {_EDGE_LIST_ADVICE}"
        )
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; {_EDGE_LIST_ADVICE}"
        )
    n = matrix.shape[0]
    check_node_count(n)

    rows: NDArray[Any]
    columns: NDArray[Any]
    if is_dense:
        dense = np.asarray(matrix.filled(0) if np.ma.isMaskedArray(matrix) else matrix)
        rows, columns = np.nonzero(dense if dense.dtype.kind in "biuf" else np.ones((n, n), bool))
        values = dense[rows, columns]
    elif matrix.format in ("csr", "csc"):
        if len(matrix.indptr) != n + 1:
            raise ValueError(f"indptr must hold {n + 1} offsets, not {len(matrix.indptr)}")
        stored = slice(max(int(matrix.indptr[-1]), 0))  # SciPy allows unused room at the end
        indices, values = matrix.indices[stored], matrix.data[stored]
        if matrix.format == "csr":
            return matrix.indptr, indices, values
        by_column = checked_csr(matrix.indptr, indices, None)
        rows, columns = by_column.indices, by_column.sources()
    else:
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data

    rows, columns = node_ids("row", rows, n), node_ids("col", columns, n)
    weights = read_weights(values, len(rows), lambda entry: f"({rows[entry]}, {columns[entry]})")
    return _csr.assemble(n, rows, columns, weights, True)
