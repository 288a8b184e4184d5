"""Turns what a user gives by node, or layer by layer, into values for the nodes searched."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._support.optional import is_instance
from ..graph.values import is_missing
from ..results.partition import Partition
from .copies import Copies


def by_copy(copies: Copies, given: Any) -> Any:
    """`given` in a form that the readers of a graph of copies take. They report what is wrong."""
    if is_instance(given, "pandas", "DataFrame"):
        return _from_table(given)
    if isinstance(given, Partition):
        if given.graph.n_nodes == len(copies) and given.graph.nodes == list(copies):
            return given
        given = given.to_dict()
    elif is_instance(given, "pandas", "Series") and given.index.is_unique:
        is_flat = len(given) == len(copies) != len(copies.nodes)
        if is_flat and list(given.index) == list(range(len(copies))):
            return given.to_numpy()
        given = given.to_dict()

    if isinstance(given, Mapping):
        if given and all(map(_is_keyed, given.values())):
            return _from_layers(copies, given)
        if list(given) == copies.names and _is_by_layer(copies, given.values()):
            return _from_layers(copies, given)
        return _spread(copies, given)
    if isinstance(given, str | bytes) or not isinstance(given, Collection) or not len(given):
        return given
    if _is_by_layer(copies, given):
        return _from_layers(copies, dict(zip(copies.names, given, strict=True)))
    if all(_is_collection(item) for item in given):
        return _spread_groups(copies, given)
    if len(given) == len(copies.nodes) != len(copies):
        if isinstance(given, np.ndarray):
            return given[copies.node_of]
        if isinstance(given, Sequence):
            return [given[node] for node in copies.node_of.tolist()]
    return given


def by_shared_node(given: Any) -> Any:
    """`given` in a form that the readers of shared layers take."""
    return of_nodes(_from_table(given)) if is_instance(given, "pandas", "DataFrame") else given


def of_nodes(of_copies: Mapping[Any, Any]) -> dict[Any, Any]:
    """Each node's value, on which the layers that give one must agree."""
    values: dict[Any, Any] = {}
    for (node, layer), value in of_copies.items():
        if not is_missing(value) and values.setdefault(node, value) != value:
            raise ValueError(
                f"shared layers have one copy of node {node!r}, but it has {value!r} in layer "
                f"{layer!r} and {values[node]!r} before; give it one value"
            )
    return values


def _is_keyed(item: Any) -> bool:
    return isinstance(item, Mapping | Partition)


def _is_collection(item: Any) -> bool:
    return isinstance(item, Collection) and not isinstance(item, str | bytes)


def _is_by_layer(copies: Copies, given: Collection[Any]) -> bool:
    """Whether each item is one layer's labels, rather than one community's nodes."""
    return len(given) == len(copies.names) and all(
        _is_keyed(item)
        or (
            isinstance(item, list | np.ndarray)
            and len(item) == size
            and not any(isinstance(label, tuple) for label in item[:1])
        )
        for item, size in zip(given, np.diff(copies.offsets), strict=True)
    )


def _from_layers(copies: Copies, given: Mapping[Hashable, Any]) -> dict[Any, Any]:
    places = {name: place for place, name in enumerate(copies.names)}
    values = {}
    for layer, item in given.items():
        if _is_keyed(item):
            by_node = item.to_dict() if isinstance(item, Partition) else item
            values.update({(node, layer): value for node, value in by_node.items()})
        else:
            values.update(zip(copies[copies.span(places[layer])], item, strict=True))
    return values


def _from_table(table: Any) -> dict[Any, Any]:
    """From a row for each node and a column for each layer."""
    return {
        (node, layer): value
        for layer, column in table.items()
        for node, value in column.items()
        if not is_missing(value)
    }


def _spread(copies: Copies, given: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """A node's value goes to each of its copies that has none of its own."""
    nodes = set(copies.nodes)
    spread = {copy: given[copy[0]] for copy in copies if copy[0] in given}
    return spread | {key: value for key, value in given.items() if key not in nodes}


def _spread_groups(copies: Copies, groups: Collection[Any]) -> list[list[Any]]:
    of_node: dict[Hashable, list[Any]] = {}
    for copy in copies:
        of_node.setdefault(copy[0], []).append(copy)

    def expanded(member: Any) -> list[Any]:
        return of_node.get(member, [member]) if isinstance(member, Hashable) else [member]

    return [[copy for member in group for copy in expanded(member)] for group in groups]
