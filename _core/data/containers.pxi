# Moves data between arrays and Python containers.

from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsDouble


def gather_ends(edges_of, int32_t n, int64_t m):
    """For each edge, the first and the last node for which `edges_of` lists it."""
    cdef int32_t[::1] first = np.full(m, -1, np.int32), last = np.full(m, -1, np.int32)
    cdef int64_t edge
    cdef int32_t node
    for node in range(n):
        for edge in <list?>edges_of(node):
            if not 0 <= edge < m:
                raise RuntimeError("the graph changed while it was being read")
            first[edge] = node if first[edge] < 0 else first[edge]
            last[edge] = node
        if node % 1024 == 0:
            PyErr_CheckSignals()
    return first.base, last.base


def gather_rows(neighbours_of, int32_t n, int64_t room):
    """CSR arrays from a function that lists a node's neighbours; None if they exceed `room`."""
    cdef int64_t[::1] indptr = np.zeros(n + <int64_t>1, np.int64)
    cdef int32_t[::1] indices = np.empty(room, np.int32)
    cdef int64_t size = 0
    cdef int32_t node, other
    cdef list row
    for node in range(n):
        row = neighbours_of(node)
        if size + len(row) > room:
            return None
        for other in row:
            if not 0 <= other < n:
                return None
            indices[size] = other
            size += 1
        indptr[node + 1] = size
        if node % 1024 == 0:
            PyErr_CheckSignals()
    return indptr.base, indices.base[:size]


def plain_floats(list values):
    """An array of the values, or None unless all are finite built-in numbers."""
    cdef int64_t i
    cdef double[::1] result = np.empty(len(values))
    for i in range(len(values)):
        value = values[i]
        if type(value) is int or type(value) is bool:
            try:
                result[i] = PyLong_AsDouble(value)
            except OverflowError:
                return None
        elif isinstance(value, float):
            result[i] = PyFloat_AS_DOUBLE(value)
        else:
            return None
        if not isfinite(result[i]):
            return None
    return result.base


def number_items(items, dict numbers):
    """Each item's number in `numbers`, which gives new items the next one."""
    cdef int64_t i = 0
    cdef int32_t[::1] result = np.empty(len(items), np.int32)
    for i, item in zip(range(result.shape[0]), items, strict=True):
        number = numbers.get(item)
        if number is None:
            number = numbers[item] = len(numbers)
        result[i] = number
        if i % 65536 == 0:
            PyErr_CheckSignals()
    return result.base


def group(const int32_t[::1] labels, Py_ssize_t count, nodes):
    """The sets of nodes with each label."""
    cdef list groups = [set() for _ in range(count)]
    cdef list items = nodes if type(nodes) is list else list(nodes)
    cdef Py_ssize_t i, n = labels.shape[0]
    for i in range(n):
        if len(items) != n or not 0 <= labels[i] < count:
            raise ValueError(f"expected a label from 0 to {count - 1} for each node")
        if i + 8 < n:
            prefetch(<void*>items[i + 8])
        (<set>groups[labels[i]]).add(items[i])
        if i % 65536 == 0:
            PyErr_CheckSignals()
    return groups
