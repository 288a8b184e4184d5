"""igraph graphs as `genlouvain.Graph`s, through igraph's public interface."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import igraph
import numpy as np

from genlouvain import Graph, _csr
from genlouvain._support.types import Floats, Ids
from genlouvain.graph import WeightsAsGiven
from genlouvain.graph.arrays import CSR, check_node_count
from genlouvain.graph.weights import read_weights, warn_of_missing_weight


def from_igraph(graph: igraph.Graph, weights: Any, *, optional: bool = False) -> Graph:
    """`weights` is as for `edge_weights`."""
    check_node_count(graph.vcount())
    values = edge_weights(graph, weights, optional=optional)
    if values is None and (simple := _from_rows(graph)) is not None:
        return simple
    names = None if values is None else _names(graph)
    nodes = range(graph.vcount())
    return Graph.from_positions(*_edge_ends(graph), values, nodes, graph.is_directed(), names)


def edge_weights(graph: igraph.Graph, weights: Any, *, optional: bool = False) -> Floats | None:
    """Numbers from None, a sequence, or the name of an attribute, which may be `optional`."""
    if isinstance(weights, str):
        name, weights = weights, None
        if name in graph.edge_attributes():
            weights = graph.es[name]
        elif graph.ecount() and not optional:
            warn_of_missing_weight(name, graph.edge_attributes())
    if weights is None:
        return None
    if hasattr(weights, "__array__") and np.asarray(weights).dtype == object:
        weights = np.asanyarray(weights).tolist()
    if isinstance(weights, list | tuple | Iterator):
        weights = [1 if weight is None else weight for weight in weights]  # None: never set

    def edge_name(edge: int) -> str:
        names = _names(graph) or range(graph.vcount())
        return repr(tuple(names[end] for end in graph.es[edge].tuple))

    return read_weights(weights, graph.ecount(), edge_name)


def _names(graph: igraph.Graph) -> list[Any] | None:
    return graph.vs["name"] if "name" in graph.vertex_attributes() else None


def _from_rows(graph: igraph.Graph) -> Graph | None:
    """The quick way, for a graph without parallel edges: igraph keeps its rows sorted."""
    n, directed = graph.vcount(), graph.is_directed()
    neighbours = partial(graph.neighbors, mode=igraph.OUT) if directed else graph.neighbors
    rows = _csr.gather_rows(neighbours, n, graph.ecount() * (1 if directed else 2))
    if rows is None or not _csr.inspect(*rows, None, False)[0]:
        return None
    return Graph._of(CSR(*rows, None), range(n), directed, WeightsAsGiven())


def _edge_ends(graph: igraph.Graph) -> tuple[Ids, Ids]:
    # Vertex by vertex: `get_edgelist` takes longer and far more memory, and ignores Ctrl-C.
    size = graph.vcount(), graph.ecount()
    if not graph.is_directed():
        return _csr.gather_ends(graph.incident, *size)
    sources, _ = _csr.gather_ends(partial(graph.incident, mode=igraph.OUT), *size)
    targets, _ = _csr.gather_ends(partial(graph.incident, mode=igraph.IN), *size)
    return sources, targets
