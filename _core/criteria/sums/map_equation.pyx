"""The map equation on an undirected graph, in nats and in the weights' units."""

include "criteria/sums/entropy.pxi"
include "criteria/sums/family.pxi"


cdef enum:
    WIDTH = 1       # visits
    COUNT = 2
    PARAMETERS = 1  # the Markov time


cdef inline void terms_of(Objective* objective, double* totals, double* terms) noexcept nogil:
    cdef double inside = totals[0], visits = totals[1]
    cdef double leaving = parameters_of(objective)[0] * (visits - inside)
    terms[0], terms[1] = leaving, n_log_n(leaving + visits) - 2 * n_log_n(leaving)


cdef inline double combine(Objective* objective, double* sums) noexcept nogil:
    return x_log_x(sums[0]) + sums[1]
