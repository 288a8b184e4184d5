"""Surprise, for each unit of weight."""

include "criteria/sums/logarithm.pxi"
include "criteria/sums/family.pxi"


cdef enum:
    WIDTH = 1       # size
    COUNT = 2
    PARAMETERS = 2  # the total weight, and the number of ordered pairs


cdef inline void terms_of(Objective* objective, double* totals, double* terms) noexcept nogil:
    terms[0], terms[1] = totals[0], totals[1] * (totals[1] - 1)


cdef inline double combine(Objective* objective, double* sums) noexcept nogil:
    cdef const double* whole = parameters_of(objective)
    cdef double q = sums[0] / whole[0], p = sums[1] / whole[1], divergence = 0
    if q > 0 and p > 0:
        divergence += q * log(q / p)
    if q < 1 and p < 1:
        divergence += (1 - q) * log((1 - q) / (1 - p))
    return -divergence if q < p else divergence
