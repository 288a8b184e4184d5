"""NetworkX graphs as `genlouvain.Graph`s."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx

from genlouvain import Graph
from genlouvain.graph.weights import warn_of_missing_weight

from ._adjacency import read_edges


def from_networkx(G: nx.Graph, weight: Hashable) -> Graph:
    nodes = list(G)
    source, target, weights = read_edges(nodes, G._adj, weight, G.is_directed(), G.is_multigraph())
    if weights is None and len(source) and weight not in (None, "weight"):
        warn_of_missing_weight(weight, (name for *_, data in G.edges(data=True) for name in data))
    return Graph.from_positions(source, target, weights, nodes, G.is_directed())


class BackendGraph:
    """What NetworkX caches: its own graph, and the conversions of it that have worked.

    Converting waits until an algorithm asks, for two reasons. NetworkX would remember a
    failure, even after the graph is corrected; and it offers one weight's conversion for another.
    """

    __networkx_backend__ = "genlouvain"

    def __init__(self, source: nx.Graph) -> None:
        self.source = source
        self._converted: dict[Hashable, Graph] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {"source": self.source, "_converted": {}}

    def is_directed(self) -> bool:
        return self.source.is_directed()

    def is_multigraph(self) -> bool:
        return self.source.is_multigraph()

    @contextmanager
    def converted(self, weight: Hashable) -> Iterator[Graph]:
        graph = self._converted.get(weight) or from_networkx(self.source, weight)
        try:
            yield graph
        except Exception:
            self._converted.pop(weight, None)
            raise
        # Nothing clears a view's cache when the graph behind it changes.
        if not hasattr(self.source, "_graph"):
            self._converted[weight] = graph
