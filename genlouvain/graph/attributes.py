"""Values by node: from and to the attributes of a user's graph, and as a pandas index."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

from .._support.optional import is_instance, require
from .._support.types import GraphLike, Ids
from .graph import Graph

if TYPE_CHECKING:
    import pandas as pd


def node_index(graph: Graph) -> "pd.Index":
    return require("pandas").Index(graph.nodes, name="node", tupleize_cols=False)


def read_attribute(source: GraphLike, name: str) -> Mapping[Any, Any]:
    """Each node's value, or None where it has none."""
    if is_instance(source, "networkx", "Graph"):
        names = {key for _, attributes in source.nodes(data=True) for key in attributes}
        if name in names:
            return dict(source.nodes(data=name))
    elif is_instance(source, "igraph", "Graph"):
        names = source.vertex_attributes()
        if name in names:
            return dict(enumerate(source.vs[name]))
    else:
        raise TypeError(
            f"{name!r} names a node attribute, which only NetworkX and igraph graphs have; "
            "pass the labels themselves"
        )
    known = ", ".join(sorted(map(repr, names))) or "none"
    raise ValueError(f"no node has the attribute {name!r}; the graph's node attributes: {known}")


def write_attribute(target: GraphLike, name: Hashable, graph: Graph, labels: Ids) -> None:
    if is_instance(target, "networkx", "Graph"):
        import networkx as nx

        for node in graph.nodes:
            if node not in target:
                raise ValueError(f"the graph has no node {node!r}; pass the one that was searched")
        nx.set_node_attributes(target, dict(zip(graph.nodes, labels.tolist(), strict=True)), name)
    elif is_instance(target, "igraph", "Graph"):
        if list(graph.nodes) != list(range(target.vcount())):
            raise ValueError(
                f"the partition's nodes are not this graph's {target.vcount():,} vertex ids; "
                "pass the graph that was searched"
            )
        if not isinstance(name, str):
            raise TypeError(f"an igraph attribute's name must be a string, not {name!r}")
        target.vs[name] = labels.tolist()
    else:
        raise TypeError(
            f"only NetworkX and igraph graphs have node attributes, not {type(target).__name__}; "
            "use the partition's labels or to_frame()"
        )
