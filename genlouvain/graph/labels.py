"""Reads a partition in any of the forms that users hold one."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from .. import _core, _csr
from .._support.types import CommunitiesLike, Ids
from ..results.partition import Partition
from .columns import is_missing
from .graph import Graph


def read_labels(
    graph: Graph, communities: CommunitiesLike, name: str, *, partial: bool = False
) -> tuple[Ids, int]:
    """Labels in node order, numbered as they first appear, and how many there are.

    A `partial` partition that is given by node may lack nodes, which are left alone, and name
    nodes that the graph does not have.
    """
    if isinstance(communities, Partition):
        if communities.graph.n_nodes == graph.n_nodes and (
            communities.graph is graph or communities.graph.nodes == graph.nodes
        ):
            return _from_sequence(graph, communities.labels, name)
        communities = communities.to_dict()
    elif hasattr(communities, "membership"):  # igraph's VertexClustering
        communities = communities.membership
    elif hasattr(communities, "to_dict") and hasattr(communities, "dtype"):  # a pandas Series
        is_numbered = list(communities.index) == list(range(graph.n_nodes))
        by_node = not is_numbered or set(communities.index) == set(graph.nodes)
        if not communities.index.is_unique:
            node = communities.index[communities.index.duplicated()].tolist()[0]
            raise ValueError(f"{name} has two rows for node {node!r}; keep one")
        communities = communities.to_dict() if by_node else communities.to_numpy()

    if isinstance(communities, Mapping):
        return _from_mapping(graph, communities, name, partial)
    if isinstance(communities, str | bytes) or not isinstance(communities, Iterable):
        raise TypeError(
            f"{name} must be a list of node sets, a mapping from node to label, labels in node "
            f"order or a Partition, not {communities!r}"
        )
    if hasattr(communities, "__array__") and not np.ma.is_masked(communities):
        array = np.asarray(communities)
        if array.ndim != 1:
            raise ValueError(f"{name} must be one-dimensional, not of shape {array.shape}")
        if array.dtype != object:
            return _from_sequence(graph, array, name)
    items = communities.tolist() if isinstance(communities, np.ndarray) else list(communities)
    if all(isinstance(item, Collection) and not isinstance(item, str | bytes) for item in items):
        return _from_mapping(graph, _by_node(items, name), name, partial)
    if isinstance(communities, Set):
        raise TypeError(f"{name} is one set of nodes; pass a list of sets, one a community")
    return _from_sequence(graph, items, name)


def _by_node(groups: list[Any], name: str) -> dict[Hashable, int]:
    labels: dict[Hashable, int] = {}
    for label, group in enumerate(groups):
        for node in group:
            try:
                first = labels.setdefault(node, label)
            except TypeError:
                raise TypeError(
                    f"{name} has a {type(node).__name__} where a node should be; "
                    "pass one list of node sets"
                ) from None
            if first != label:
                raise ValueError(f"{name} puts node {node!r} in two communities; keep it in one")
    return labels


def _from_mapping(
    graph: Graph, labels: Mapping[Any, Any], name: str, partial: bool
) -> tuple[Ids, int]:
    absent = [node for node in graph.nodes if node not in labels]
    if partial and labels and absent and len(absent) == graph.n_nodes:
        raise ValueError(
            f"{name} names none of the graph's nodes: it has {next(iter(labels))!r}, "
            f"and the graph has {absent[0]!r}"
        )
    if absent and not partial:
        raise ValueError(f"{name} leaves out node {absent[0]!r}; every node needs a community")
    if len(labels) > graph.n_nodes and not partial:
        nodes = set(graph.nodes)
        stranger = next(node for node in labels if node not in nodes)
        raise ValueError(f"{name} names {stranger!r}, which is not a node of the graph")
    return _from_sequence(
        graph, [labels[node] if node in labels else object() for node in graph.nodes], name
    )


def _from_sequence(graph: Graph, labels: Any, name: str) -> tuple[Ids, int]:
    n = graph.n_nodes
    if len(labels) != n:
        raise ValueError(
            f"{name} has {len(labels)} labels for {n} nodes; give one for each, in node order, "
            "or give them by node"
        )
    if isinstance(labels, np.ndarray):
        if labels.dtype.kind in "iu" and n:
            if labels.min() < 0 or labels.max() >= n:
                labels = np.unique(labels, return_inverse=True)[1]
            return _core.renumber(np.require(labels, np.int32, ["C", "A"]))
        labels = labels.tolist()
    numbers: dict[Hashable, int] = {}
    try:
        ids = _csr.number_items(labels, numbers)
    except TypeError as error:
        raise TypeError(f"{name} must hold hashable labels: {error}") from None
    for label, number in numbers.items():
        if is_missing(label):
            node = graph.nodes[int(np.argmax(ids == number))]
            raise ValueError(f"{name} gives node {node!r} the label {label!r}; give it a real one")
    return ids, len(numbers)
