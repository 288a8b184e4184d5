"""How often a random walk with teleportation visits each node of a directed graph."""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

import numpy as np

cdef double SETTLED = 1e-14  # of the visits


@cython.final
cdef class RandomWalk:
    """Solves visits = jumps + (1 - teleportation) * steps' visits, by Gauss and Seidel's sweeps.

    Only the visits' proportions matter, so each sweep rescales the jumps to leave a residual that
    sums to 0. It then fades as fast as the walk mixes, not only as fast as the walk teleports.
    """

    cdef const int64_t[::1] indptr
    cdef const int32_t[::1] indices
    cdef const double[::1] weights, out_degrees
    cdef double[::1] jumps, visits, residual
    cdef double teleportation

    def __init__(self, indptr, indices, weights, out_degrees, double teleportation):
        self.indptr, self.indices, self.weights = indptr, indices, weights
        self.out_degrees, self.teleportation = out_degrees, teleportation
        jumps = out_degrees / (out_degrees.sum() or 1)
        self.jumps, self.residual, self.visits = jumps, jumps.copy(), np.zeros(len(jumps))

    def sweep(self):
        """Pass each node's residual along its arcs; return whether the visits have settled."""
        cdef Py_ssize_t node, n = self.visits.shape[0]
        cdef double surplus = 0, unsettled = 0, total = 0
        with nogil:
            for node in range(n):
                if self.out_degrees[node] > 0:
                    self.push(node)
            # A node without arcs passes nothing on, so its own visits are of no account.
            for node in range(n):
                if self.out_degrees[node] > 0:
                    surplus += self.residual[node]
            for node in range(n):
                if self.out_degrees[node] > 0:
                    self.residual[node] -= surplus * self.jumps[node]
                    unsettled += fabs(self.residual[node])
                    total += self.visits[node]
        return unsettled <= SETTLED * total

    cdef inline void push(self, Py_ssize_t node) noexcept nogil:
        cdef double* residual = &self.residual[0]
        cdef double share = (1 - self.teleportation) * residual[node] / self.out_degrees[node]
        cdef int64_t entry
        self.visits[node] += residual[node]
        residual[node] = 0
        if self.weights is None:
            for entry in range(self.indptr[node], self.indptr[node + 1]):
                residual[self.indices[entry]] += share
        else:
            for entry in range(self.indptr[node], self.indptr[node + 1]):
                residual[self.indices[entry]] += share * self.weights[entry]

    def flows(self):
        """How often each arc is taken."""
        visits, degrees = np.maximum(self.visits, 0), np.asarray(self.out_degrees)
        np.divide(visits, degrees, out=visits, where=degrees > 0)
        flows = np.repeat(visits, np.diff(self.indptr))
        return flows if self.weights is None else flows * self.weights
