"""Reads a table of pandas, Polars or Arrow as a matrix with labels."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.optional import is_instance
from .symmetry import precision_of
from .values import is_missing, read_column

Labels = list[Any] | None  # None where rows or columns are merely counted


def is_frame(thing: object) -> bool:
    kinds = ("pandas", "DataFrame"), ("polars", "DataFrame"), ("pyarrow", "Table")
    return any(is_instance(thing, *kind) for kind in kinds)


def columns_of(frame: Any) -> Iterator[Any]:
    if is_instance(frame, "pandas", "DataFrame"):
        return (column for _, column in frame.items())
    return iter(frame.get_columns() if is_instance(frame, "polars", "DataFrame") else frame.columns)


def frame_entries(frame: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], float]:
    """The row, column and value of each entry that may not be zero, and their precision."""
    parts = [_column_entries(column) for column in columns_of(frame)]
    rows, values = zip(*parts, strict=True) if parts else ([np.empty(0, int)], [np.empty(0)])
    columns = np.repeat(np.arange(len(rows)), [len(part) for part in rows])
    return np.concatenate(rows), columns, np.concatenate(values), max(map(precision_of, values))


def _column_entries(column: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    if is_instance(getattr(column, "dtype", None), "pandas", "SparseDtype"):
        array = column.array
        if is_missing(array.fill_value) or array.fill_value == 0:  # as `sparse.to_coo` reads it
            return array.sp_index.to_int_index().indices, read_column(array.sp_values, "a column")
    values = read_column(column, "a column")
    rows = np.flatnonzero(values) if values.dtype.kind in "biuf" else np.arange(len(values))
    return rows, values[rows]


def frame_labels(frame: Any) -> tuple[Labels, Labels]:
    """The labels of the rows, and of the columns."""
    if is_instance(frame, "pandas", "DataFrame"):
        return _index_labels(frame.index, "row"), _index_labels(frame.columns, "column")
    names = frame.columns if is_instance(frame, "polars", "DataFrame") else frame.column_names
    return None, _distinct(names, "column")


def _index_labels(index: Any, kind: str) -> Labels:
    is_default = is_instance(index, "pandas", "RangeIndex") and index.name is None
    if is_default and (index.start, index.step) == (0, 1):
        return None
    return _distinct(read_column(index, "labels").tolist(), kind)


def _distinct(labels: list[Any], kind: str) -> list[Any]:
    seen = set()
    for label in labels:
        if is_missing(label):
            raise ValueError(f"a {kind} of the table has the label {label!r}; give it a real one")
        if label in seen:
            raise ValueError(
                f"two {kind}s of the table have the label {label!r}; give each its own, or pass "
                "A.to_numpy() to go by position"
            )
        seen.add(label)
    return labels


def match_labels(rows: Labels, columns: Labels, n: int) -> tuple[Labels, NDArray[Any] | None]:
    """The nodes of a square table, and each column's place among them unless it is its own."""
    if rows is None and columns is None:
        return None, None
    nodes, others = (range(n) if labels is None else labels for labels in (rows, columns))
    # A header that was read from a text file is text, though the index is numbers.
    for key in (lambda label: label, str):
        places = {key(node): place for place, node in enumerate(nodes)}
        if len(places) == n and places.keys() == set(map(key, others)):
            if rows is None and key is str:
                break
            return rows, np.array([places[key(label)] for label in others], np.int32)
    if rows is None or columns is None:
        return rows or columns, None
    stranger = next(label for label in columns if label not in set(rows))
    raise ValueError(
        f"the table has a column {stranger!r} but no such row. If rows and columns are two kinds "
        "of node, use gl.Graph.from_biadjacency(A); if they are the same nodes in the same order, "
        "A.set_axis(A.index, axis=1); if each lacks some nodes, A.reindex(index=nodes, "
        "columns=nodes, fill_value=0) with nodes = A.index.union(A.columns)"
    )


def two_sided_nodes(rows: Labels, columns: Labels, shape: tuple[int, int]) -> range | list[Any]:
    """The rows and then the columns, marked as such if any label is on both sides."""
    if rows is None and columns is None:
        return range(sum(shape))
    first = range(shape[0]) if rows is None else rows
    second = range(shape[1]) if columns is None else columns
    if set(first).isdisjoint(second):
        return [*first, *second]
    return [("row", label) for label in first] + [("column", label) for label in second]
