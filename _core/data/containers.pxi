# Moves data between arrays and Python containers.

from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsDouble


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
