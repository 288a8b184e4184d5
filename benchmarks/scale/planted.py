"""Draws a random planted-partition graph of any size, piece by piece.

Nodes are dealt into communities of one size, in order or at random. Edges are random pairs, drawn
within each community in turn and then over the whole graph, so a few are repeats or self-loops.
"""

import math
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numba
import numpy as np

import genlouvain as gl

MIXING = 0.3

_PIECE = 1 << 20
_PIECES_IN_A_FILE = 32
_STEP = np.uint64(0x9E3779B97F4A7C15)


class Planted:
    """A graph of about `n_edges` distinct edges."""

    def __init__(self, n_edges: int, degree: int, size: int, shuffled: bool) -> None:
        count = max(2, math.ceil(2 * n_edges / degree / size))
        self.size, self.members = size, np.arange(count * size, dtype=np.int32)
        if shuffled:
            np.random.default_rng(0).shuffle(self.members)
        # Enough draws that the pairs left after repeats give the inner degree.
        self.inner = math.ceil(-math.log1p(-(1 - MIXING) * degree / (size - 1)) * size**2 / 2)
        self.n_draws = count * self.inner + math.ceil(MIXING * degree * count * size / 2)

    def pieces(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for first in range(0, self.n_draws, _PIECE):
            source, target = np.empty((2, min(_PIECE, self.n_draws - first)), np.int32)
            _draw(self.members, self.size, self.inner, first, source, target)
            yield source, target

    def write_labels(self, folder: Path) -> None:
        labels = np.empty_like(self.members)
        labels[self.members] = np.arange(len(labels), dtype=np.int32) // self.size
        np.save(folder / "labels.npy", labels)

    def write_csr(self, folder: Path) -> None:
        """indptr.npy and indices.npy, without the repeats and self-loops."""
        pieces = ((u[u != v], v[u != v]) for u, v in self.pieces())
        graph = gl.Graph.from_batches(pieces, len(self.members), progress=False)
        np.save(folder / "indptr.npy", graph.indptr)
        np.save(folder / "indices.npy", graph.indices)

    def write_parquet(self, folder: Path) -> None:
        """Every draw, in plain int32 columns: random ids do not compress."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        schema = pa.schema([pa.field(name, pa.int32(), False) for name in ("source", "target")])
        plain = {"compression": "none", "use_dictionary": False, "write_statistics": False}
        files = groupby(enumerate(self.pieces()), lambda piece: piece[0] // _PIECES_IN_A_FILE)
        for number, pieces in files:
            with pq.ParquetWriter(folder / f"edges-{number:05}.parquet", schema, **plain) as writer:
                for _, columns in pieces:
                    writer.write_batch(pa.record_batch(list(columns), schema=schema))


@numba.njit(inline="always")
def _uniform(position: int, bound: int) -> int:
    """A number below `bound`, from this position of the SplitMix64 stream."""
    bits = np.uint64(position + 1) * _STEP
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(bits >> np.uint64(12)) * (bound * 2.0**-52))


@numba.njit
def _draw(
    members: np.ndarray, size: int, inner: int, first: int, source: np.ndarray, target: np.ndarray
) -> None:
    n = len(members)
    for k in range(len(source)):
        draw = first + k
        start = draw // inner * size
        if start < n:
            source[k] = members[start + _uniform(2 * draw, size)]
            target[k] = members[start + _uniform(2 * draw + 1, size)]
        else:
            source[k], target[k] = _uniform(2 * draw, n), _uniform(2 * draw + 1, n)
