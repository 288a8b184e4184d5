"""Generated graphs, as lists of edges."""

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


def grid(n: int) -> Edges:
    side = int(n**0.5)
    ids = np.arange(side**2).reshape(side, side)
    source, target = np.append(ids[:, :-1], ids[:-1]), np.append(ids[:, 1:], ids[1:])
    return Edges.simplified(side**2, source, target)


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


def enlarged(edges: Edges, times: int) -> Edges:
    """So many copies, with the same degrees, and a tenth of the edges running between copies."""
    rng = np.random.default_rng(0)
    m, copies = len(edges.source), np.arange(times)[:, None]
    shift = rng.integers(1, times, size=m) * (rng.random(m) < 0.1)
    source = edges.source + edges.n * copies
    target = edges.target + edges.n * ((copies + shift) % times)
    return Edges.simplified(edges.n * times, source.ravel(), target.ravel())


def perturbed(edges: Edges, share: float, seed: int) -> Edges:
    """With a share of the edges replaced by random ones."""
    rng = np.random.default_rng(seed)
    ends = np.array([edges.source, edges.target])
    changed = rng.choice(len(edges.source), int(share * len(edges.source)), replace=False)
    ends[:, changed] = rng.integers(edges.n, size=(2, len(changed)))
    return Edges.simplified(edges.n, *ends)
