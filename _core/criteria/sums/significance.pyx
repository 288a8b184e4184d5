"""Significance, which is one sum."""

from libc.math cimport log1p

include "criteria/sums/entropy.pxi"
include "criteria/sums/family.pxi"


cdef enum:
    WIDTH = 1       # size
    COUNT = 1
    PARAMETERS = 3  # the graph's density p, log p and log(1 - p)


cdef inline void terms_of(Objective* objective, double* totals, double* terms) noexcept nogil:
    cdef const double* p = parameters_of(objective)
    cdef double edges = totals[0] / 2, pairs = totals[1] * (totals[1] - 1) / 2, divergence
    if pairs < TABULATED or not 0 < edges < pairs:
        divergence = n_log_n(edges) + n_log_n(pairs - edges) - n_log_n(pairs)
    else:  # where that difference would lose digits
        divergence = edges * log(edges / pairs) + (pairs - edges) * log1p(-edges / pairs)
    divergence -= edges * p[1] + (pairs - edges) * p[2]
    terms[0] = -divergence if edges < p[0] * pairs else divergence


cdef inline double combine(Objective* objective, double* sums) noexcept nogil:
    return sums[0]
