"""Values by node: from and to the attributes of a user's graph, and as a pandas index."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

from .._support.optional import require
from .._support.types import GraphLike, Ids
from .graph import Graph, as_graph
from .readers import find_reader

if TYPE_CHECKING:
    import pandas as pd


def node_index(graph: Graph) -> "pd.Index":
    return require("pandas").Index(graph.nodes, name="node", tupleize_cols=False)


def read_attribute(source: GraphLike, name: str) -> Mapping[Any, Any]:
    """Each node's value, or None where it has none."""
    graph = as_graph(source, None, attributes=[name])
    return dict(zip(graph.nodes, graph.node_attributes[name], strict=True))


def write_attribute(target: GraphLike, name: Hashable, graph: Graph, labels: Ids) -> None:
    reader = find_reader(target)
    if reader is None:
        raise TypeError(
            f"only NetworkX and igraph graphs have node attributes, not {type(target).__name__}; "
            "use the partition's labels or to_frame()"
        )
    reader.write_node_attribute(target, name, graph.nodes, labels.tolist())
