# Logarithms of factorials, without lgamma, which is slow and which threads cannot share.

from libc.math cimport lgamma
from libc.stdint cimport int64_t

include "criteria/sums/logarithm.pxi"


cdef enum:
    TABULATED = 1 << 14


cdef double LOG_FACTORIAL[TABULATED]


cdef void fill_table() noexcept:
    cdef int x
    for x in range(TABULATED):
        LOG_FACTORIAL[x] = lgamma(x + 1)


fill_table()


cdef inline double log_factorial(double whole) noexcept nogil:
    """Beyond the table, this much of Stirling's series is exact to rounding."""
    if whole < TABULATED:
        return LOG_FACTORIAL[<int64_t>max(whole, 0)]
    return (whole + 0.5) * log(whole) - whole + 0.9189385332046728 + 1 / (12 * whole)


cdef inline double log_choose(double n, double k) noexcept nogil:
    return log_factorial(n) - log_factorial(k) - log_factorial(n - k)


def sum_of_log_factorials(const double[::1] wholes):
    cdef Sum total = Sum(0, 0)
    cdef Py_ssize_t k
    with nogil:
        for k in range(wholes.shape[0]):
            add_term(&total, log_factorial(wholes[k]))
    return sum_of(&total)
