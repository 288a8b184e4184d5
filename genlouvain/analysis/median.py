"""The partition that disagrees least with a set of runs, counted in pairs of nodes."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from .. import _core
from .._support.optional import require
from .._support.types import Ids
from ..criteria.incremental import IncrementalCriterion, Level
from ..detection import detect
from ..graph import Graph
from .similarity import cells


def median_partition(graph: Graph, runs: Sequence[Ids], quorum: float, counts: range) -> Ids:
    """Connected communities, as many as `counts` allows, that do no worse than any of the runs."""
    blocks, between = _undisputed_blocks(graph.undirected, runs)
    first_members = np.unique(blocks, return_index=True)[1]
    votes = [labels[first_members] for labels in runs]
    criterion = Votes(votes, np.bincount(blocks), quorum)
    found = detect(between, criterion, seed=0)
    if len(found) not in counts:
        nearest = min(max(len(found), counts[0]), counts[-1])
        found = detect(between, criterion, n_communities=nearest, initial=found, seed=0)
    best = max([found.labels, *votes], key=lambda labels: criterion.score(between, labels))
    return _core.renumber(best[blocks])[0]


def _undisputed_blocks(graph: Graph, runs: Sequence[Ids]) -> tuple[Ids, Graph]:
    """The connected groups that no run divides, and the graph of those that some run joins.

    The search is in Python, and this leaves it only what the runs dispute.
    """
    sources, targets = graph.sources, graph.indices
    ties = (sources < targets) & (graph.weights > 0)
    sources, targets = sources[ties], targets[ties]
    together = np.zeros(len(sources), np.int32)
    for labels in runs:
        together += labels[sources] == labels[targets]

    always = together == len(runs)
    agreed = require("scipy.sparse").coo_matrix(
        (together[always], (sources[always], targets[always])), shape=(graph.n_nodes,) * 2
    )
    count, blocks = require("scipy.sparse.csgraph").connected_components(agreed, directed=False)
    disputed = (together > 0) & ~always
    return blocks, Graph.from_edges(
        blocks[sources[disputed]], blocks[targets[disputed]], None, count
    )


class Votes(IncrementalCriterion):
    """Over the pairs of nodes that share a community: the runs that agree, minus a quorum.

    No pair is ever listed. A group of nodes keeps a tally of how many of them lie in each
    community of each run, and the votes between two groups are the dot product of their tallies.
    """

    def __init__(self, runs: Sequence[Ids], sizes: np.ndarray, quorum: float) -> None:
        offsets = np.cumsum([0, *(labels.max() + 1 for labels in runs[:-1])])
        self.ballots = np.stack(runs, axis=1) + offsets  # no two runs share a number
        self.sizes = sizes
        self.needed = quorum * len(runs)

    def init(self, level: Level) -> None:
        self.node_tallies: list[dict[int, int]] = [{} for _ in range(level.n_nodes)]
        keys, counts = self._tally(level.membership)
        for key, count in zip(keys.tolist(), counts.astype(int).tolist(), strict=True):
            self.node_tallies[key >> 32][key & 0xFFFFFFFF] = count
        self.tallies = [Counter(tally) for tally in self.node_tallies]
        self.node_sizes = level.total(self.sizes).tolist()
        self.community_sizes = self.node_sizes.copy()

    def remove(self, node: int, community: int, links: float) -> None:
        self.tallies[community].subtract(self.node_tallies[node])
        self.community_sizes[community] -= self.node_sizes[node]

    def insert(self, node: int, community: int, links: float) -> None:
        self.tallies[community].update(self.node_tallies[node])
        self.community_sizes[community] += self.node_sizes[node]

    def gain(self, node: int, community: int, links: float) -> float:
        theirs = self.tallies[community].get
        votes = sum(count * theirs(key, 0) for key, count in self.node_tallies[node].items())
        return 2 * (votes - self.needed * self.node_sizes[node] * self.community_sizes[community])

    def score(self, graph: Graph, labels: Ids) -> float:
        counts, sizes = self._tally(labels)[1], np.bincount(labels, self.sizes)
        return float(counts @ counts - self.needed * (sizes @ sizes))

    def _tally(self, labels: Ids) -> tuple[np.ndarray, np.ndarray]:
        keys, places = np.unique(cells(labels[:, None], self.ballots).ravel(), return_inverse=True)
        return keys, np.bincount(places, np.repeat(self.sizes, self.ballots.shape[1]))
