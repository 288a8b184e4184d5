"""The part of the planted partition model's description length that depends on the partition."""

from libc.math cimport M_LN2

include "criteria/sums/factorials.pxi"
include "criteria/sums/family.pxi"


cdef enum:
    WIDTH = 2       # size, volume
    COUNT = 3
    PARAMETERS = 2  # the numbers of nodes and of edges


cdef inline void terms_of(Objective* objective, double* totals, double* terms) noexcept nogil:
    cdef double edges = totals[0] / 2, size = totals[1], volume = totals[2]
    cdef double degrees = log_factorial(size + volume - 1) - log_factorial(size - 1)
    terms[0], terms[1] = 1, edges
    terms[2] = degrees - edges * M_LN2 - log_factorial(edges) - log_factorial(size)


cdef inline double combine(Objective* objective, double* sums) noexcept nogil:
    cdef double n = parameters_of(objective)[0], m = parameters_of(objective)[1]
    cdef double k = sums[0], inner = sums[1]
    cdef double counts = log_choose(k + inner - 1, inner) + log_choose(n - 1, k - 1)
    if k > 1:
        counts += (m - inner) * log(k * (k - 1) / 2) + log(m + 1)
    return sums[2] + counts - log_factorial(m - inner)
