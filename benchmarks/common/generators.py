"""Generated graphs, as lists of edges."""

from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

import genlouvain as gl

from .command import peer


class Edges(NamedTuple):
    """An undirected simple graph: each edge once."""

    n: int
    source: np.ndarray
    target: np.ndarray
    weights: np.ndarray | None = None

    @classmethod
    def simplified(
        cls, n: int, source: np.ndarray, target: np.ndarray, weights: np.ndarray | None = None
    ) -> Self:
        """Without self-loops or repeats."""
        low, high = np.minimum(source, target), np.maximum(source, target)
        kept = np.unique(low.astype(np.int64) * n + high, return_index=True)[1]
        kept = kept[low[kept] != high[kept]]
        ends = low[kept].astype(np.int32), high[kept].astype(np.int32)
        return cls(n, *ends, None if weights is None else weights[kept])

    def shuffled(self) -> Self:
        ids = np.random.default_rng(0).permutation(self.n)
        return self.simplified(self.n, ids[self.source], ids[self.target], self.weights)

    def save(self, path: Path) -> None:
        np.savez(path, *(field for field in self if field is not None))

    def graph(self) -> gl.Graph:
        return gl.Graph.from_edges(self.source, self.target, self.weights, self.n)


def lfr(n: int) -> Edges:
    """Degrees of mean 20 and at most 200, communities of 50 to 2,000, and mixing 0.3."""
    networkit = peer("networkit")
    networkit.setNumberOfThreads(1)  # on more, a seed does not repeat
    networkit.setSeed(0, False)
    generator = networkit.generators.LFRGenerator(n)
    generator.generatePowerlawDegreeSequence(20, 200, -2)
    generator.generatePowerlawCommunitySizeSequence(50, min(2000, n // 2), -1)
    generator.setMu(0.3)
    ends = np.fromiter(generator.generate().iterEdges(), np.dtype((np.int32, 2)))
    return Edges.simplified(n, *ends.T)


def nearest_neighbours(n: int) -> Edges:
    """As single-cell studies make: 15 neighbours among clustered points, weighted by distance."""
    rng = np.random.default_rng(0)
    centres = rng.normal(scale=2, size=(30, 8))
    points = centres[np.sort(rng.integers(30, size=n))] + rng.normal(size=(n, 8))
    distances, neighbours = peer("scipy.spatial").KDTree(points).query(points, 16, workers=-1)
    weights = np.exp(-np.square(distances / distances[:, -1:]))
    return Edges.simplified(n, np.repeat(np.arange(n), 16), neighbours.ravel(), weights.ravel())


def grid2d(n: int) -> Edges:
    return _grid(n, 2)


def grid3d(n: int) -> Edges:
    return _grid(n, 3)


def _grid(n: int, dimensions: int) -> Edges:
    side = round(n ** (1 / dimensions))
    ids = np.arange(side**dimensions).reshape([side] * dimensions)
    source, target = (
        np.concatenate([np.delete(ids, face, axis).ravel() for axis in range(dimensions)])
        for face in (-1, 0)
    )
    return Edges.simplified(ids.size, source, target)


def ring(n: int) -> Edges:
    """Watts and Strogatz's, of degree 4, with one edge in twenty rewired."""
    rng = np.random.default_rng(0)
    source = np.repeat(np.arange(n), 2)
    target = (source + np.tile([1, 2], n)) % n
    rewired = rng.random(2 * n) < 0.05
    target[rewired] = rng.integers(n, size=rewired.sum())
    return Edges.simplified(n, source, target)


def tree(n: int) -> Edges:
    """Each node hangs from a random earlier one."""
    children = np.arange(1, n)
    return Edges.simplified(n, children, np.random.default_rng(0).integers(children))


def geometric(n: int) -> Edges:
    """Random points in a square, numbered from left to right, and joined within a radius that
    gives a mean degree of 10."""
    points = np.random.default_rng(0).random((n, 2))
    points = points[points[:, 0].argsort()]
    radius = np.sqrt(10 / (np.pi * n))
    pairs = peer("scipy.spatial").KDTree(points).query_pairs(radius, output_type="ndarray")
    return Edges.simplified(n, *pairs.T)


def stars(n: int) -> Edges:
    """Each node follows one or two of n / 200 centres, whose popularity is heavy-tailed."""
    rng = np.random.default_rng(0)
    followers = np.append(np.arange(n), rng.integers(n, size=n // 2))
    centres = (n // 200 * rng.random(len(followers)) ** 3).astype(int)
    return Edges.simplified(n, followers, centres)


def no_communities(n: int) -> Edges:
    """Uniformly random edges, of mean degree 10."""
    return Edges.simplified(n, *np.random.default_rng(0).integers(n, size=(2, 5 * n)))


def hubs(n: int) -> Edges:
    """Groups of 100 nodes of mean degree 10, and five hubs that each reach a third of all nodes."""
    rng = np.random.default_rng(0)
    source = rng.integers(n, size=5 * n)
    target = (source // 100 * 100 + rng.integers(100, size=5 * n)) % n
    reached = [rng.choice(n, n // 3, replace=False) for _ in range(5)]
    centres = np.repeat(n + np.arange(5), n // 3)
    return Edges.simplified(n + 5, np.append(source, centres), np.append(target, reached))
