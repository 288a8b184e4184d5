# x log x, which comes from a table where x is small and whole, as counts of edges mostly are.

from libc.math cimport log
from libc.stdint cimport int64_t


cdef enum:
    TABULATED = 1 << 14


cdef double X_LOG_X[TABULATED]


cdef void fill_table() noexcept:
    cdef int x
    for x in range(1, TABULATED):
        X_LOG_X[x] = x * log(x)


fill_table()


cdef inline double x_log_x(double x) noexcept nogil:
    """0 for the x below 0 that rounding can leave."""
    if 0 <= x < TABULATED and <int64_t>x == x:
        return X_LOG_X[<int64_t>x]
    return 0 if x < 0 else x * log(x)
