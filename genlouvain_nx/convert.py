"""The hooks by which NetworkX converts graphs for a backend.

NetworkX would keep a conversion on the user's graph, where an edit in place makes it stale. So
the graph is handed over as it is, each function reads it afresh, and the cache is left empty.
"""

from typing import Any

import networkx as nx

import genlouvain as gl


def convert_from_nx(G: nx.Graph, *args: Any, **kwargs: Any) -> nx.Graph:
    # NetworkX has just made the dictionary for our result. Detached, it goes when the call ends.
    _detach_cache(G)
    return G


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    if not isinstance(result, gl.Graph):
        return result
    G, nodes = nx.DiGraph() if result.directed else nx.Graph(), result.nodes
    G.add_nodes_from(nodes)
    attributes = dict(result.node_attributes)
    if result.sides is not None:
        attributes.setdefault("bipartite", result.sides.astype(int).tolist())
    for key, values in attributes.items():
        pairs = zip(nodes, values, strict=True)
        nx.set_node_attributes(G, {node: value for node, value in pairs if value is not None}, key)
    names = {"weight", result.weight_name} - {None}
    edges = zip(
        *(a.tolist() for a in (result.sources, result.indices, result.weights)), strict=True
    )
    G.add_edges_from((nodes[i], nodes[j], dict.fromkeys(names, weight)) for i, j, weight in edges)
    return G


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
    """Always. NetworkX asks before it looks in the cache, where an old pickle has an entry."""
    _detach_cache(args[0] if args else kwargs.get("G"))
    return True


def _detach_cache(G: object) -> None:
    cache = getattr(G, "__networkx_cache__", None) or {}
    backends = cache.get("backends", {})
    backends.pop("genlouvain", None)
    if not backends:
        cache.pop("backends", None)


class BackendGraph:
    """What version 0.1.0 left in the cache, and so in pickled graphs. It holds nothing."""

    def __setstate__(self, state: object) -> None:
        pass

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()  # to NetworkX, an empty place in the cache
