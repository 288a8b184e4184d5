"""`Source`: one graph or several layers, and the few steps in which the two differ."""

from typing import Any, TypeAlias

from .._support.checks import real
from ..criteria.base import Criterion, Problem
from ..graph import Graph
from .layers import Layers

Source: TypeAlias = Graph | Layers


def graph_of(source: Source) -> Graph:
    """The graph whose nodes a result labels."""
    return source.graph if isinstance(source, Layers) else source


def by_node(source: Source, given: Any) -> Any:
    """Values for the nodes of `graph_of(source)`: in layers, a node's value serves its copies."""
    return source.by_copy(given) if isinstance(source, Layers) and given is not None else given


def check_domain(criterion: Criterion, source: Source) -> None:
    if isinstance(source, Layers):
        source.check(criterion)
    else:
        criterion.check_graph(source)


def formulate(source: Source, criterion: Criterion, resolution: float) -> Problem:
    if isinstance(source, Layers):
        return source.formulate(criterion, resolution)
    resolution = real("resolution", resolution, 0)
    criterion.check_resolution(resolution)
    criterion.check_graph(source)
    return criterion.formulate(source, resolution)
