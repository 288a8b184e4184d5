"""The map equation where the flow into a community is not the flow out of it."""

include "criteria/sums/logarithm.pxi"
include "criteria/sums/family.pxi"


cdef enum:
    WIDTH = 2       # visits, departures
    COUNT = 2
    PARAMETERS = 1  # the Markov time


cdef inline void terms_of(Objective* objective, double* totals, double* terms) noexcept nogil:
    cdef double time = parameters_of(objective)[0], inside = totals[0] / 2, visits = totals[1]
    cdef double entering = time * (visits - inside), leaving = time * (totals[2] - inside)
    terms[0], terms[1] = entering, x_log_x(leaving + visits) - x_log_x(entering) - x_log_x(leaving)


cdef inline double combine(Objective* objective, double* sums) noexcept nogil:
    return x_log_x(sums[0]) + sums[1]
