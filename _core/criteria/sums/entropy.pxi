# x log x for counts of edges, which are mostly small and whole, and then come from a table.

from libc.stdint cimport int64_t

include "criteria/sums/logarithm.pxi"


cdef enum:
    TABULATED = 1 << 14


cdef double X_LOG_X[TABULATED]


cdef void fill_table() noexcept:
    cdef int x
    for x in range(1, TABULATED):
        X_LOG_X[x] = x_log_x(x)


fill_table()


cdef inline double n_log_n(double x) noexcept nogil:
    if 0 <= x < TABULATED and <int64_t>x == x:
        return X_LOG_X[<int64_t>x]
    return x_log_x(x)
