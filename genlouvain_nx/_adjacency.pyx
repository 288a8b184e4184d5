"""Reads the edges out of NetworkX's adjacency dictionaries."""

from cpython.dict cimport PyDict_Next
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint64_t, uintptr_t

from machine cimport prefetch

import numpy as np


cdef class Positions:
    """Finds a node's position: by its address where possible, which reads nothing behind it."""

    cdef list nodes
    cdef dict by_value
    cdef bint are_positions
    cdef uintptr_t[::1] addresses
    cdef int32_t[::1] positions
    cdef int shift

    def __init__(self, list nodes):
        cdef int32_t i
        cdef uint64_t slot
        self.nodes = nodes
        self.are_positions = True
        for i in range(len(nodes)):
            if type(nodes[i]) is not int or nodes[i] != i:
                self.are_positions = False
                break
        bits = 4 if self.are_positions else (4 * len(nodes) + 16).bit_length()
        self.shift = 64 - bits
        self.addresses = np.zeros(1 << bits, np.uintp)
        self.positions = np.empty(1 << bits, np.int32)
        for i in range(0 if self.are_positions else len(nodes)):
            slot = self.slot(nodes[i])
            self.addresses[slot] = <uintptr_t><PyObject*>nodes[i]
            self.positions[slot] = i

    cdef inline uint64_t slot(self, node) noexcept:
        return (<uintptr_t><PyObject*>node * 0x9E3779B97F4A7C15ULL) >> self.shift

    cdef inline int32_t find(self, node) except? -1:
        if self.are_positions and type(node) is int:
            return node
        cdef uint64_t slot = self.slot(node)
        if self.addresses[slot] == <uintptr_t><PyObject*>node:
            return self.positions[slot]
        if self.by_value is None:
            self.by_value = dict(zip(self.nodes, range(len(self.nodes))))
        return self.by_value[node]


cdef dict as_dict(mapping):
    return mapping if type(mapping) is dict else dict(mapping.items())


def read_edges(list nodes, adjacency, weight, bint directed, bint multi):
    """The ends of every edge as positions in `nodes`, and its attribute dictionary if `weight`."""
    cdef Positions positions = Positions(nodes)
    cdef list rows = [as_dict(adjacency[node]) for node in nodes], data = []
    cdef int64_t room = 0, m = 0, copies
    cdef int32_t u, v
    cdef Py_ssize_t cursor
    cdef PyObject* neighbour
    cdef PyObject* attributes
    for row in rows:
        room += sum(map(len, row.values())) if multi else len(row)
    cdef int32_t[::1] source = np.empty(room, np.int32), target = np.empty(room, np.int32)
    for u in range(len(rows)):
        cursor = 0
        while PyDict_Next(rows[u], &cursor, &neighbour, NULL):
            prefetch(neighbour)
        cursor = 0
        while PyDict_Next(rows[u], &cursor, &neighbour, &attributes):
            v = positions.find(<object>neighbour)
            if v < u and not directed:
                continue
            copies = len(<object>attributes) if multi else 1
            if m + copies > room:
                raise RuntimeError("the graph changed while it was being read")
            for _ in range(copies):
                source[m], target[m] = u, v
                m += 1
            if weight is None:
                continue
            if multi:
                data.extend((<object>attributes).values())
            else:
                data.append(<object>attributes)
        if u % 1024 == 0:
            PyErr_CheckSignals()
    return source.base[:m], target.base[:m], data


def read_attribute(list data, name):
    """The attribute of each edge, 1 where it is missing; None if no edge has it."""
    cdef list values = None
    cdef Py_ssize_t i, m = len(data)
    missing = object()
    for i in range(m):
        if i + 16 < m:
            prefetch(<PyObject*>data[i + 16])
        attributes = data[i]
        if type(attributes) is dict:
            if len(<dict>attributes) == 0:
                continue
            value = (<dict>attributes).get(name, missing)
        else:
            value = attributes.get(name, missing)
        if value is not missing:
            if values is None:
                values = [1] * m
            values[i] = value
        if i % 65536 == 0:
            PyErr_CheckSignals()
    return values
