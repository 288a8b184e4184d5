"""Turns the two columns of an edge list into node positions."""

import importlib.util
import operator
from collections.abc import Hashable, Iterable, Mapping, Set
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _csr
from .._support.checks import integer
from .._support.types import Ids, Nodes
from .arrays import check_node_count, node_ids

_SLICE = 1 << 20


def number_nodes(source: Any, target: Any, n_nodes: int | None) -> tuple[Ids, Ids, Nodes]:
    """Both columns as positions, and the node at each position."""
    columns = [_Column("source", source), _Column("target", target)]
    first, second = (len(column) for column in columns)
    if first != second:
        raise ValueError(f"source has {first} entries but target has {second}; give one per edge")
    if n_nodes is not None:
        n = integer("n_nodes", n_nodes, 0)
        check_node_count(n)
        if first and not all(column.is_integer for column in columns):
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


class _Column:
    """Ids as `values`, or where Arrow has encoded them, as `codes` into `values`."""

    def __init__(self, name: str, column: Any) -> None:
        self.name = name
        self.codes: NDArray[Any] | None = None
        if isinstance(column, str | bytes | Mapping | Set) or not isinstance(column, Iterable):
            raise TypeError(f"{name} must be a sequence with a node for each edge, not {column!r}")
        if (encoded := _encode_text(column)) is not None:
            self.values, self.codes = encoded
        elif hasattr(column, "__array__") and not np.ma.is_masked(column):
            self.values = np.asarray(column)
        else:
            items = column.tolist() if isinstance(column, np.ndarray) else list(column)
            self.values = np.fromiter(items, object, len(items))
        if self.values.ndim != 1:
            raise ValueError(f"{name} must be one-dimensional, not of shape {self.values.shape}")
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
        elif values.dtype == object and all(
            isinstance(value, int | np.integer) and -(2**63) <= value < 2**63 for value in values
        ):
            self.values = values.astype(np.int64)


def _encode_text(column: Any) -> tuple[NDArray[Any], NDArray[Any]] | None:
    """Let Arrow find the distinct strings of its own columns, making no object for each edge."""
    if not hasattr(column, "__arrow_c_stream__") and not hasattr(column, "__arrow_c_array__"):
        return None
    is_numpy = isinstance(getattr(column, "dtype", None), np.dtype)
    if is_numpy or not importlib.util.find_spec("pyarrow"):
        return None
    import pyarrow as pa

    try:
        array = pa.chunked_array(column if hasattr(column, "__arrow_c_stream__") else [column])
        kind = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
        if array.null_count or str(kind) not in ("string", "large_string", "string_view"):
            return None
        encoded = array.cast(pa.large_string()).combine_chunks().dictionary_encode()
    except (pa.ArrowException, TypeError):  # as for categories of mixed types
        return None
    return encoded.dictionary.to_numpy(zero_copy_only=False), encoded.indices.to_numpy()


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
    for node in numbers:
        if is_missing(node):
            raise ValueError(f"an edge has {node!r} for an end; drop the rows with missing ids")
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


def is_missing(value: Any) -> bool:
    """None, NaN, or pandas' NA, which refuses to compare."""
    try:
        return value is None or bool(value != value)
    except TypeError:
        return True
