"""What an analysis runs on: a `Graph` or `Layers`, converted once."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from .._support.types import GraphLike
from ..criteria.base import Criterion
from ..graph import Graph, as_graph
from ..layers import Layers

Source: TypeAlias = Graph | Layers

BY_NODE = ("truth", "initial", "fixed", "node_sizes")  # the arguments that give values by node


def attributes_for(criterion: Criterion, arguments: Mapping[str, Any]) -> list[Hashable]:
    """The node attributes that a conversion must keep."""
    named = [arguments[name] for name in BY_NODE if isinstance(arguments.get(name), str)]
    return [*criterion.node_attributes, *named]


def read_source(graph: GraphLike, weight: Hashable, attributes: Iterable[Hashable]) -> Source:
    source: Source
    if isinstance(graph, Layers):
        source = graph.reweighted(weight)
    else:
        source = as_graph(graph, weight, attributes=attributes)
    if graph_of(source).n_nodes == 0:
        raise ValueError("the graph has no nodes, so there is nothing to analyse")
    return source


def graph_of(source: Source) -> Graph:
    """The graph whose nodes a result labels."""
    return source.graph if isinstance(source, Layers) else source


def check_domain(criterion: Criterion, source: Source) -> None:
    if isinstance(source, Layers):
        source.check(criterion)
    else:
        criterion.check_graph(source)


def by_node(source: Source, given: Any) -> Any:
    """Values for the nodes of `graph_of(source)`: in layers, a node's value serves its copies."""
    return source.by_copy(given) if isinstance(source, Layers) else given
