"""Reads NetworkX's graphs.

It goes to their dictionaries: `G.edges` and `G.nodes` would each leave a view on the graph.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import networkx as nx

import genlouvain as gl
from genlouvain.graph import warn_of_missing_weight

from ._adjacency import read_edges


class NetworkXReader(gl.Reader):
    side_attribute = "bipartite"

    def accepts(self, source: object) -> bool:
        return isinstance(source, nx.Graph)

    def read(self, source: nx.Graph, weight: Hashable) -> gl.Graph:
        nodes, directed = list(source), source.is_directed()
        *ends, weights = read_edges(nodes, source._adj, weight, directed, source.is_multigraph())
        if weights is None and len(ends[0]) and weight not in (None, "weight"):
            warn_of_missing_weight(weight, _edge_attribute_names(source))
        return gl.Graph.from_positions(ends[0], ends[1], weights, nodes, directed)

    def node_attribute_names(self, source: nx.Graph) -> Iterable[Hashable]:
        return set().union(*source._node.values())

    def read_node_attribute(self, source: nx.Graph, name: Hashable) -> list[Any] | None:
        attributes = source._node
        if not any(name in data for data in filter(None, attributes.values())):
            return None
        return [attributes[node].get(name) for node in source]

    def write_node_attribute(
        self, source: nx.Graph, name: Hashable, nodes: Sequence[Any], values: list[Any]
    ) -> None:
        for node in nodes:
            if node not in source:
                raise ValueError(f"the graph has no node {node!r}; pass the one that was searched")
        for node, value in zip(nodes, values, strict=True):
            source._node[node][name] = value
        # As NetworkX's own setters do, since another backend may have a conversion there.
        if cache := getattr(source, "__networkx_cache__", None):
            cache.clear()


def _edge_attribute_names(G: nx.Graph) -> Iterator[Hashable]:
    for row in G._adj.values():
        for entry in row.values():
            for attributes in entry.values() if G.is_multigraph() else [entry]:
                yield from attributes
