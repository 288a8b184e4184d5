"""Turns the two columns of an edge list into node positions."""

import operator
from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _csr
from .._support.checks import integer, warn
from .._support.optional import is_instance
from .._support.types import Ids, Nodes
from .arrays import check_node_count, node_ids
from .values import is_column, is_missing, read_coded

_SLICE = 1 << 20


def number_nodes(source: Any, target: Any, n_nodes: int | None) -> tuple[Ids, Ids, Nodes]:
    """Both columns as positions, and the node at each position."""
    source, target = _in_one_unit(source, target)
    columns = [_Column("source", source), _Column("target", target)]
    first, second = (len(column) for column in columns)
    if first != second:
        raise ValueError(f"source has {first} entries but target has {second}; give one per edge")
    if n_nodes is not None:
        n = integer("n_nodes", n_nodes, 0)
        check_node_count(n)
        if first and not all(column.is_integer for column in columns):
            for column in columns:
                _refuse_missing(column.values)
            raise TypeError(
                "with n_nodes, source and target must be integers from 0 to n_nodes - 1; "
                "leave n_nodes out to have other ids mapped"
            )
        source, target = (node_ids(column.name, column.values, n) for column in columns)
        return source, target, range(n)
    if first == 0:
        return np.empty(0, np.int32), np.empty(0, np.int32), range(0)
    source, target = (column.values for column in columns)
    if all(column.is_integer for column in columns) and np.result_type(source, target).kind != "f":
        return _number_integers(source, target)
    return _number_names(columns)


def warn_of_unaligned(*columns: Any) -> None:
    """pandas would pair rows by their index, and we pair them by position."""
    indexes = [column.index for column in columns if is_instance(column, "pandas", "Series")]
    for index in indexes[1:]:
        is_other = len(index) == len(indexes[0]) and not index.equals(indexes[0])
        if is_other and index.is_unique and index.isin(indexes[0]).all():
            warn(
                "the columns are Series with the same index in different orders, and are paired "
                "by position. To say so, pass their .to_numpy(); to pair them by index, take "
                "them from one DataFrame"
            )
            return


def _in_one_unit(source: Any, target: Any) -> tuple[Any, Any]:
    """NumPy equates a day with its midnight, but Python's date and datetime differ."""
    if all(isinstance(ids, np.ndarray) and ids.dtype.kind == "M" for ids in (source, target)):
        unit = np.result_type(source, target)
        return source.astype(unit, copy=False), target.astype(unit, copy=False)
    return source, target


class _Column:
    """Ids as `values`, or where their library has encoded them, as `codes` into `values`."""

    def __init__(self, name: str, column: Any) -> None:
        if not is_column(column):
            raise TypeError(f"{name} must be a sequence with a node for each edge, not {column!r}")
        self.name = name
        self.values, self.codes = read_coded(column, name)
        if self.codes is not None and (self.values.dtype != object or _are_integers(self.values)):
            self.values, self.codes = self.values[self.codes], None
        self._narrow()

    def __len__(self) -> int:
        return len(self.values if self.codes is None else self.codes)

    @property
    def is_integer(self) -> bool:
        return self.values.dtype.kind in "iu"

    def _narrow(self) -> None:
        """Hold whole numbers as integers, however they came."""
        values = self.values
        if values.dtype.kind == "f":
            whole = (np.abs(values) <= np.float64(2**53)) & (values == np.floor(values))
            if not whole.all():
                position = int(np.argmin(whole))
                raise ValueError(
                    f"{self.name}[{position}] is {values[position]}, which is not a node id; "
                    "use whole numbers or names, with none missing"
                )
            self.values = values.astype(np.int64)
        elif values.dtype == object and _are_integers(values):
            self.values = values.astype(np.int64)


def _are_integers(values: NDArray[Any]) -> bool:
    return all(
        isinstance(value, int | np.integer)
        and not isinstance(value, np.timedelta64)
        and -(2**63) <= value < 2**63
        for value in values
    )


def _refuse_missing(nodes: Iterable[Any]) -> None:
    for node in nodes:
        if is_missing(node):
            raise ValueError(f"an edge has {node!r} for an end; drop the rows with missing ids")


def _number_integers(source: NDArray[Any], target: NDArray[Any]) -> tuple[Ids, Ids, Nodes]:
    low, high = int(min(source.min(), target.min())), int(max(source.max(), target.max()))
    if low < 0 or high > 8 * len(source):
        return _number_sparse_integers(source, target)
    is_used = np.zeros(high + 1, bool)
    is_used[source] = is_used[target] = True
    if low == 0 and 2 * np.count_nonzero(is_used) > high:
        check_node_count(high + 1)
        source, target = (np.require(ids, np.int32, ["C", "A"]) for ids in (source, target))
        return source, target, range(high + 1)
    nodes = np.flatnonzero(is_used)
    check_node_count(len(nodes))
    positions = np.cumsum(is_used, dtype=np.int32) - np.int32(1)
    return positions[source], positions[target], nodes


def _number_sparse_integers(source: NDArray[Any], target: NDArray[Any]) -> tuple[Ids, Ids, Nodes]:
    """Sorts slice by slice: one sort of everything would keep Ctrl-C waiting for seconds."""
    ids = np.concatenate([source, target])
    positions = np.empty(len(ids), np.int32)
    step = max(_SLICE, len(ids) // 32)
    slices = [slice(start, start + step) for start in range(0, len(ids), step)]
    nodes, found = ids[:0], []
    for part in slices:
        distinct, positions[part] = np.unique(ids[part], return_inverse=True)
        found.append(distinct)
        nodes = np.sort(np.concatenate([nodes, distinct]), kind="stable")  # merges the two runs
        nodes = nodes[np.append(True, nodes[1:] != nodes[:-1])]
    check_node_count(len(nodes))
    for part, distinct in zip(slices, found, strict=True):
        positions[part] = np.searchsorted(nodes, distinct)[positions[part]]
    return positions[: len(source)], positions[len(source) :], nodes


def _number_names(columns: list[_Column]) -> tuple[Ids, Ids, Nodes]:
    numbers: dict[Hashable, int] = {}
    try:
        ends = [_csr.number_items(column.values.tolist(), numbers) for column in columns]
    except TypeError as error:
        raise TypeError(f"source and target must hold hashable node ids: {error}") from None
    _refuse_missing(numbers)
    nodes = _in_order(numbers)
    ranks = np.empty(len(nodes), np.int32)
    ranks[[numbers[node] for node in nodes]] = np.arange(len(nodes))
    source, target = (
        ranks[ids] if column.codes is None else ranks[ids][column.codes]
        for ids, column in zip(ends, columns, strict=True)
    )
    return source, target, nodes


def _in_order(nodes: Iterable[Any]) -> list[Any]:
    """Sorted, so that the order of the edges cannot change the order of the nodes."""
    with suppress(TypeError):
        ordered = sorted(nodes)
        if all(map(operator.lt, ordered, ordered[1:])):  # sets compare, but have no order
            return ordered
    return sorted(nodes, key=_description)


def _description(node: Any) -> tuple[str, Any]:
    """A sort key for any node, which depends on no hash and no address."""
    if isinstance(node, frozenset):
        return "frozenset", sorted(map(_description, node))
    if isinstance(node, tuple):
        return "tuple", list(map(_description, node))
    if isinstance(node, np.generic):
        node = node.item()
    has_text = type(node).__repr__ is not object.__repr__
    return type(node).__name__, repr(node) if has_text else ""
