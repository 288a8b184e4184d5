"""Writes a random planted-partition graph of any size straight into CSR files.

Nodes are dealt into communities of one size, in order or at random. Edges are random pairs, drawn
within each community and over the whole graph; a pair that is drawn twice is one edge. The draws
are made twice from one stream, first to size the rows and then to fill them, so the only large
array is the result.
"""

import math
from pathlib import Path

import numba
import numpy as np

_BATCH = 1024
_STEP = np.uint64(0x9E3779B97F4A7C15)


def write_planted(
    folder: Path, n_edges: int, degree: int, size: int, mixing: float, shuffled: bool
) -> None:
    """Save indptr.npy, indices.npy and labels.npy, for a graph of about `n_edges` edges."""
    count = max(2, math.ceil(2 * n_edges / degree / size))
    n = count * size
    members = np.arange(n, dtype=np.int32)
    if shuffled:
        np.random.default_rng(0).shuffle(members)
    labels = np.empty(n, np.int32)
    labels[members.reshape(count, size)] = np.arange(count, dtype=np.int32)[:, None]
    np.save(folder / "labels.npy", labels)
    del labels

    # Enough draws that the pairs left after repeats give the inner degree.
    inner = math.ceil(-math.log1p(-(1 - mixing) * degree / (size - 1)) * size**2 / 2)
    outer = math.ceil(mixing * degree * n / 2)
    ends = np.zeros(n + 1, np.int64)
    _draw_edges(members, size, inner, outer, ends[1:], np.empty(0, np.int32))
    np.cumsum(ends, out=ends)
    indices = np.empty(ends[-1], np.int32)
    _draw_edges(members, size, inner, outer, ends[:-1], indices)
    indptr = _put_in_order(ends[:-1], indices)
    np.save(folder / "indptr.npy", indptr)
    np.save(folder / "indices.npy", indices[: indptr[-1]])


@numba.njit(inline="always")
def _uniform(position: int, bound: int) -> int:
    """A number below `bound`, from this position of the SplitMix64 stream."""
    bits = np.uint64(position + 1) * _STEP
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits >> np.uint64(12)) * (bound * 2.0**-52))


@numba.njit
def _draw_edges(
    members: np.ndarray, size: int, inner: int, outer: int, cursors: np.ndarray, indices: np.ndarray
) -> None:
    """Advance each node's cursor once for each of its edges, and store them if there is room."""
    n = len(members)
    n_inner = n // size * inner
    nodes, slots = np.empty(2 * _BATCH, np.int32), np.empty(2 * _BATCH, np.int64)
    draw = 0
    # Short loops that each do one thing let many cache misses overlap.
    while draw < n_inner + outer:
        if draw < n_inner:
            community = draw // inner
            length = 2 * min(_BATCH, (community + 1) * inner - draw)
            for k in range(length):
                nodes[k] = members[community * size + _uniform(2 * draw + k, size)]
        else:
            length = 2 * min(_BATCH, n_inner + outer - draw)
            for k in range(length):
                nodes[k] = _uniform(2 * draw + k, n)
        for k in range(length):
            slots[k] = cursors[nodes[k]]
            cursors[nodes[k]] += 1
        if len(indices):
            for k in range(length):
                indices[slots[k]] = nodes[k ^ 1]
        draw += length // 2


@numba.njit
def _put_in_order(ends: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """Sort each row, drop repeats and self-loops, close the gaps, and return the new offsets."""
    indptr = np.zeros(len(ends) + 1, np.int64)
    ranked = np.empty(max(ends[0], np.diff(ends).max()), np.int32)
    start = kept = 0
    for node in range(len(ends)):
        row = indices[start : ends[node]]
        start = ends[node]
        # On short rows counting beats comparing, having no branches. Repeats share a rank.
        ranked[: len(row)] = node
        for neighbour in row:
            rank = 0
            for k in range(len(row)):
                rank += row[k] < neighbour
            ranked[rank] = neighbour
        for k in range(len(row)):
            indices[kept] = ranked[k]
            kept += ranked[k] != node
        indptr[node + 1] = kept
    return indptr
