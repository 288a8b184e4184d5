"""What a graph knows of its nodes, in forms that nobody can change."""

from collections.abc import Hashable, Iterable, Mapping, MutableSequence, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._support.types import Nodes
from .values import is_missing


class FrozenList(list[Any]):
    """A list that refuses changes, since every result on a graph shares it. Copies are plain."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("this list belongs to a graph and cannot be changed; copy it with list()")

    append = extend = insert = remove = pop = clear = sort = reverse = _refuse
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (), None, iter(self)


class NodeData(NamedTuple):
    """The nodes, and what came with them. All is in node order."""

    nodes: Nodes
    names: FrozenList | None = None
    sides: NDArray[np.bool_] | None = None
    attributes: Mapping[Hashable, FrozenList] = MappingProxyType({})


def node_data(
    nodes: Nodes,
    names: Iterable[Any] | None = None,
    sides: Any = None,
    attributes: Mapping[Hashable, Iterable[Any]] | None = None,
) -> NodeData:
    """Frozen copies of the arguments."""
    if isinstance(nodes, np.ndarray):
        nodes = frozen(nodes.copy())
    elif isinstance(nodes, MutableSequence) or not isinstance(nodes, Sequence):
        nodes = _frozen_list(nodes)
    return NodeData(
        nodes,
        None if names is None else _frozen_list(names),
        None if sides is None else frozen(np.array(sides, bool)),
        MappingProxyType({key: _frozen_list(row) for key, row in (attributes or {}).items()}),
    )


def two_sides(values: Sequence[Any] | None) -> NDArray[np.bool_] | None:
    """The values as flags, if all are 0 or 1, or else if there are two: the first is False."""
    try:
        distinct = set(values or ())
    except TypeError:
        return None
    if not values or any(map(is_missing, distinct)):
        return None
    if distinct <= {0, 1}:
        return np.array(values, bool)
    return np.array([value != values[0] for value in values]) if len(distinct) == 2 else None


def edge_text(nodes: Nodes, i: Any, j: Any) -> str:
    if isinstance(nodes, np.ndarray):
        return repr(tuple(nodes[[i, j]].tolist()))
    return repr((nodes[i], nodes[j]))


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def _frozen_list(items: Iterable[Any]) -> FrozenList:
    return items if isinstance(items, FrozenList) else FrozenList(items)
