# Reads the lists that igraph's public interface returns.

from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.list cimport PyList_GET_ITEM
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject
from libc.math cimport isfinite

from machine.system cimport prefetch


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


def plain_weights(list values):
    """An array of the values, with 1 for None; or None unless the rest are plain finite numbers."""
    cdef Py_ssize_t i, m = len(values)
    cdef double[::1] weights = np.empty(m)
    cdef PyObject* value
    cdef int overflow = 0
    if len(values) != m:
        return None
    for i in range(m):
        if i + 16 < m:
            prefetch(PyList_GET_ITEM(values, i + 16))
        value = PyList_GET_ITEM(values, i)
        if type(<object>value) is int:
            weights[i] = PyLong_AsLongLongAndOverflow(<object>value, &overflow)
        elif isinstance(<object>value, float):
            weights[i] = PyFloat_AS_DOUBLE(<object>value)
        elif value == <PyObject*>None:
            weights[i] = 1
        else:
            return None
        if overflow or not isfinite(weights[i]):
            return None
    return weights.base
